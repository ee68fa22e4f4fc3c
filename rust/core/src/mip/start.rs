//! The caller's starting solution.

use super::goal::Goal;
use super::reduction::Reduction;
use super::search::{Legacy, Limits};
use super::{Incumbent, Mip, Options, driver};
use crate::model::Bounds;
use crate::simplex::IterationCounter;

/// The nodes of the search for the values that the caller has left out.
const NODES: u64 = 500;

/// `start`, if it is a whole feasible point.
pub(super) fn as_given(mip: &Mip, start: &[Option<f64>]) -> Option<Incumbent> {
    mip.admit(&start.iter().copied().collect::<Option<Vec<_>>>()?)
}

/// The best point found that agrees with `start` in the integer columns. If `start` is a whole
/// feasible point, that is at least as good.
pub(super) fn complete(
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
    let legacy = Legacy { incumbent: as_given(mip, start), ..Legacy::default() };
    let limits = Limits { nodes: NODES, ..Limits::of(goal.for_parts(1)) };
    driver::run(Reduction::none(&rest), legacy, &options.for_subproblem(), limits, counter, None)
        .incumbent
}
