//! Searching without the far bounds first. Next to such a bound no sum can be trusted, and as a
//! rule the optimum does not need it. If that search is unbounded or crosses a far bound, the
//! bounds come back in tiers, the smallest first.

use std::sync::Arc;

use crate::mip::model::{Ending, Mip, Options, Report};
use crate::mip::presolve::Reduction;
use crate::mip::search::{self, Callback, Limits, RestartState};
use crate::simplex::IterationCounter;

/// Solves `mip`, starting from the state `first`. A warm start in that state means that the
/// relaxation has an optimum.
pub(super) fn search(
    mip: &Arc<Mip>,
    first: RestartState,
    options: &Options,
    limits: Limits,
    counter: &mut IterationCounter,
    mut callback: Option<&mut dyn Callback>,
) -> Report {
    let (reduces, mut has_false_ray) = (options.presolve && callback.is_none(), false);
    let RestartState { mut incumbent, candidate, warm_start, mut nodes, debug_solution, .. } =
        first;
    let (mut remaining, mut lazy_rows) = (mip.without_far_bounds(), Vec::new());
    loop {
        let near = remaining.next().map(Arc::new);
        let reduction = match near.clone() {
            Some(near) => Reduction::guarded(near, Arc::clone(mip)),
            None => Reduction::none(Arc::clone(mip)),
        };
        // The dual reductions of presolve assume that an optimum exists. Otherwise they may cut off
        // the unbounded ray.
        let is_bounded = near.is_none() && warm_start.is_some();
        let is_unsafe = reduces && !is_bounded && reduction.original.has_ray(counter);
        let unreduced =
            (is_unsafe || has_false_ray).then(|| Options { presolve: false, ..options.clone() });
        let state = RestartState {
            incumbent,
            nodes,
            candidate: candidate.clone(),
            warm_start: warm_start.clone(),
            lazy_rows: lazy_rows.clone(),
            debug_solution: debug_solution.clone(),
            ..RestartState::default()
        };
        let callback = callback.as_mut().map(|callback| &mut **callback as &mut dyn Callback);
        let options = unreduced.as_ref().unwrap_or(options);
        let report = search::run(reduction, state, options, limits, counter, callback);
        if !report.collected_rows.is_empty() {
            // With these lazy rows, the far bounds may be needless after all.
            (remaining, lazy_rows) = (mip.without_far_bounds(), report.collected_rows);
        } else if is_bounded
            && reduces
            && !has_false_ray
            && report.ending == Ending::RelaxationUnbounded
        {
            // Presolve has left the rounding error of a cost, and the search took that for a ray.
            has_false_ray = true;
        } else if near.is_none()
            || !matches!(report.ending, Ending::Failed | Ending::RelaxationUnbounded)
        {
            return report;
        }
        (incumbent, nodes) = (report.incumbent, report.nodes);
    }
}
