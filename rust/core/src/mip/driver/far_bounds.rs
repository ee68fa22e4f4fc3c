//! Searching without the far bounds first. Next to such a bound no sum can be trusted, and as a
//! rule the optimum does not need it. If that search is unbounded or crosses a far bound, the
//! bounds come back in tiers, the smallest first. A search is also repeated, without presolve, if
//! the rounding errors of presolve prove to have misled it.

use std::sync::Arc;

use crate::mip::model::technique::SECOND_OPINION;
use crate::mip::model::{Ending, Mip, Options, Report};
use crate::mip::presolve::Reduction;
use crate::mip::search::{self, Callback, Limits, RestartState};
use crate::runtime::{HasWatch, MILLISECOND};
use crate::simplex::IterationCounter;

/// The check of the verdict "infeasible" takes at most so many nodes, and this share of the work so
/// far with that much added.
const CHECK_NODES: u64 = 100;
const CHECK_WORK: (f64, u64) = (0.2, 20 * MILLISECOND);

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
    let (reduces, mut was_misled) = (options.presolve && callback.is_none(), false);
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
            (is_unsafe || was_misled).then(|| Options { presolve: false, ..options.clone() });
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
            && !was_misled
            && report.ending == Ending::RelaxationUnbounded
        {
            // Presolve has left the rounding error of a cost, and the search took that for a ray.
            was_misled = true;
        } else if reduces
            && unreduced.is_none()
            && report.ending == Ending::Complete
            && report.incumbent.is_none()
            && has_plain_solution(mip, options, limits, counter)
        {
            was_misled = true;
        } else if near.is_none()
            || !matches!(report.ending, Ending::Failed | Ending::RelaxationUnbounded)
        {
            return report;
        }
        (incumbent, nodes) = (report.incumbent, report.nodes);
    }
}

/// Whether a short search without presolve finds a solution. A chain of reductions can magnify a
/// rounding error until it cuts off the only one.
fn has_plain_solution(
    mip: &Arc<Mip>,
    options: &Options,
    limits: Limits,
    counter: &mut IterationCounter,
) -> bool {
    let now = counter.work();
    let limits = Limits {
        nodes: CHECK_NODES,
        cutoff: limits.cutoff,
        work: now + (CHECK_WORK.0 * now as f64) as u64 + CHECK_WORK.1,
        ..Limits::of(limits.goal.for_any_solution())
    };
    let options = Options { presolve: false, ..options.for_subproblem() };
    let (reduction, state) = (Reduction::none(Arc::clone(mip)), RestartState::default());
    let search =
        |it: &mut IterationCounter| search::run(reduction, state, &options, limits, it, None);
    counter.measure(SECOND_OPINION, search).incumbent.is_some()
}
