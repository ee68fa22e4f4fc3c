//! The caller's starting solution.

use super::{Limits, RestartState, run_nested};
use crate::mip::model::technique::START;
use crate::mip::model::{Goal, Incumbent, Mip, Options};
use crate::model::Bounds;
use crate::runtime::HasWatch;
use crate::simplex::IterationCounter;

/// The node limit of the search for the values that the caller has left out.
const NODES: u64 = 500;

/// `start`, if it has a value for every column and is feasible.
pub(crate) fn as_given(mip: &Mip, start: &[Option<f64>]) -> Option<Incumbent> {
    mip.check_feasible(&start.iter().copied().collect::<Option<Vec<_>>>()?)
}

/// The best point found that agrees with `start` in the integer columns. If `start` has a value for
/// every column and is feasible, the result is at least as good.
pub(crate) fn complete(
    mip: &Mip,
    start: &[Option<f64>],
    options: &Options,
    goal: Goal,
    counter: &mut IterationCounter,
) -> Option<Incumbent> {
    let mut rest = mip.clone();
    for (j, value) in start.iter().enumerate().filter(|&(j, _)| mip.integer[j]) {
        let Some(value) = value.map(f64::round) else { continue };
        if mip.lp.cols[j].violation(value) > 0.0 {
            return None;
        }
        rest.lp.cols[j] = Bounds::new(value, value);
    }
    let state = RestartState { incumbent: as_given(mip, start), ..RestartState::default() };
    let limits = Limits { nodes: NODES, ..Limits::of(goal.for_parts(1)) };
    let options = options.for_subproblem();
    counter.measure(START, |counter| run_nested(rest, state, &options, limits, counter)).incumbent
}
