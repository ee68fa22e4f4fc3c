//! What happens before the search: a look at the root, a second opinion on ill-conditioned parts, and
//! the caller's starting solution.

use super::goal::{DISAGREEMENT, Goal};
use super::search::Legacy;
use super::second_opinion::{self, CheckedSolver, Searcher};
use super::{Incumbent, Mip, Options, Root, start};
use crate::lp;
use crate::model::tolerances::FAR;
use crate::simplex::IterationCounter;

/// A bound of a size within this range may show that the solutions lie far from zero.
const LARGE_BOUNDS: (f64, f64) = (1e6, 1e18);

pub(super) enum Opening {
    /// The incumbent is optimal, and without one no point is feasible.
    Settled(Legacy),
    Open(Legacy),
}

/// The optimum of the relaxation, if large bounds make it worth having for the choice of a frame.
pub(super) fn root_for_frame(mip: &Mip, counter: &mut IterationCounter) -> Option<Root> {
    let mut sizes = mip.lp.rows.iter().chain(&mip.lp.cols).flat_map(|b| [b.lower, b.upper]);
    sizes.any(|size| (LARGE_BOUNDS.0..LARGE_BOUNDS.1).contains(&size.abs())).then_some(())?;
    let (ending, solution) = lp::solve_once(mip.lp.clone(), counter)?;
    (ending == lp::Ending::Optimal)
        .then_some(Root { basis: solution.basis, values: solution.values.col_value })
}

/// Finds what a search of `mip` can begin with. Parts that it settles are fixed in `mip`.
pub(super) fn open(
    mip: &mut Mip,
    root: Option<Root>,
    options: &Options,
    goal: Goal,
    has_callback: bool,
    counter: &mut IterationCounter,
) -> Opening {
    let mut legacy = Legacy::default();
    if has_callback {
        // A better point may break a lazy row, so a callback gets the caller's own. Only it knows all
        // the rows, so it must see the point first.
        legacy.candidate = options.start.as_ref().and_then(|start| {
            start::as_given(mip, start)
                .or_else(|| start::complete(mip, start, options, goal, counter))
        });
        return Opening::Open(Legacy { basis: root.map(|root| root.basis), ..legacy });
    }
    let integral = root.as_ref().and_then(|root| integral_optimum(mip, root, goal, counter));
    // An optimum at far bounds may have an equal with more digits nearby.
    let is_near = |point: &Incumbent| point.values.iter().all(|value| value.abs() < FAR);
    let mut is_settled = integral.as_ref().is_some_and(is_near);
    if is_settled {
        legacy.incumbent = integral;
    } else {
        is_settled = !consult_second_opinion(mip, options, goal, &mut legacy, counter);
    }
    if !is_settled {
        let start =
            options.start.as_ref().and_then(|x| start::complete(mip, x, options, goal, counter));
        let points = start.into_iter().chain(legacy.incumbent);
        legacy.incumbent = points.min_by(|a, b| a.objective.total_cmp(&b.objective));
        legacy.basis = root.map(|root| root.basis);
    }
    legacy.incumbent.iter().for_each(|point| counter.watch.report_solution(&point.values));
    if is_settled { Opening::Settled(legacy) } else { Opening::Open(legacy) }
}

/// The point of `root`, if it is integral and optimal. The caller's solve may have had looser
/// tolerances, so its basis is checked first.
fn integral_optimum(
    mip: &Mip,
    root: &Root,
    goal: Goal,
    counter: &mut IterationCounter,
) -> Option<Incumbent> {
    mip.admit(&root.values)?;
    let report = CheckedSolver::new(&mip.lp, goal).solve(&root.basis, &mut counter.watch)?;
    second_opinion::admitted(mip, &report.solution).filter(|point| {
        let leeway = goal.tolerance(&mip.lp, point, None) / DISAGREEMENT;
        report.ending == lp::Ending::Optimal
            && point.objective <= report.solution.objective + leeway
    })
}

/// Searches the ill-conditioned parts of `mip`, and fixes those whose optimum that proves. The best
/// points of the others lead to an incumbent. Returns false if a part has no solution.
fn consult_second_opinion(
    mip: &mut Mip,
    options: &Options,
    goal: Goal,
    legacy: &mut Legacy,
    counter: &mut IterationCounter,
) -> bool {
    let parts = second_opinion::affordable_parts(mip, second_opinion::is_ill_conditioned);
    // The main search keeps at least half of the nodes.
    let mut searcher = Searcher::new(goal.for_parts(parts.len()), options.node_limit / 2);
    let mut unproved = Vec::new();
    for part in parts {
        let finding = searcher.search(&mip.part(&part), counter);
        legacy.nodes = searcher.nodes;
        match (finding.best, finding.is_complete) {
            (Some(best), true) => second_opinion::fix(mip, &part, &best),
            (Some(best), false) => unproved.push((part, best)),
            (None, true) => return false,
            (None, false) => {}
        }
    }
    if !unproved.is_empty() {
        let mut rest = mip.clone();
        unproved.iter().for_each(|(part, best)| second_opinion::fix(&mut rest, part, best));
        legacy.incumbent =
            start::complete(&rest, &vec![None; mip.integer.len()], options, goal, counter);
    }
    true
}
