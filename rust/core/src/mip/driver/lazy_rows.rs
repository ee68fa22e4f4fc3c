//! Searching without the rows that the caller has marked as lazy. A solution that violates some of
//! them ends the search, and another begins with those rows too. So each search has all of
//! presolve, and every thread.

use std::sync::Arc;

use crate::mip::model::{Ending, Mip, Options, Report};
use crate::mip::presolve::Reduction;
use crate::mip::search::{self, Limits, RestartState};
use crate::model::tolerances::{FAR, HARMLESS_VIOLATION};
use crate::model::{Bounds, Status};
use crate::simplex::IterationCounter;

/// After so many searches in vain the rows have proved to be needed, and all of them come back.
const MAX_SEARCHES: usize = 5;

/// Solves `mip` without as many of its `lazy` rows as it can. Returns `None` if it takes a search
/// with all rows, which can then start from `state`.
pub(super) fn search(
    mip: &Arc<Mip>,
    lazy: &[usize],
    state: &mut RestartState,
    options: &Options,
    limits: Limits,
    counter: &mut IterationCounter,
) -> Option<Report> {
    let binds =
        |i: usize| state.warm_start.as_ref().is_some_and(|it| it.basis.rows[i] != Status::Basic);
    let mut left_out: Vec<usize> = lazy.iter().copied().filter(|&i| !binds(i)).collect();
    for _ in 0..MAX_SEARCHES {
        (!left_out.is_empty() && !mip.lp.has_far_bounds(FAR)).then_some(())?;
        let mut relaxed = Mip::clone(mip);
        left_out.iter().for_each(|&i| relaxed.lp.rows[i] = Bounds::FREE);
        (state.warm_start.is_some() || !relaxed.has_ray(counter)).then_some(())?;
        let first = RestartState {
            incumbent: state.incumbent.take(),
            warm_start: state.warm_start.clone(),
            nodes: state.nodes,
            ..RestartState::default()
        };
        let reduction = Reduction::guarded(Arc::new(relaxed), Arc::clone(mip));
        let report = search::run(reduction, first, options, limits, counter, None);
        let is_doubtful = matches!(report.ending, Ending::Failed | Ending::RelaxationUnbounded)
            || (report.ending == Ending::Complete && report.incumbent.is_none());
        if !is_doubtful {
            return Some(report);
        }
        (state.incumbent, state.nodes) = (report.incumbent, report.nodes);
        let activities = mip.lp.activities(&report.rejected?);
        left_out.retain(|&i| mip.lp.rows[i].violation(activities[i]) <= HARMLESS_VIOLATION);
    }
    None
}
