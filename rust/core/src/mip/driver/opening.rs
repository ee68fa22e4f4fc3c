//! What happens before the search: a look at the root, a second opinion on ill-conditioned parts,
//! and the caller's starting solution.

use crate::lp;
use crate::mip::model::technique::SECOND_OPINION;
use crate::mip::model::{Goal, Incumbent, Mip, Options, Root};
use crate::mip::relaxation::CheckedSolver;
use crate::mip::search::second_opinion::{self, Searcher};
use crate::mip::search::{RestartState, start};
use crate::model::tolerances::{FAR, ROUNDED_OBJECTIVE_FACTOR};
use crate::runtime::{Event, HasWatch};
use crate::simplex::IterationCounter;

/// A bound of a size within this range may show that the solutions lie far from zero.
const LARGE_BOUNDS: (f64, f64) = (1e6, 1e18);

pub(super) enum Opening {
    /// The incumbent is optimal, and without one no point is feasible.
    Solved(RestartState),
    Open(RestartState),
}

/// The optimum of the relaxation, if large bounds make it worth having for the choice of a frame.
pub(super) fn root_for_frame(mip: &Mip, counter: &mut IterationCounter) -> Option<Root> {
    let mut sizes = mip.lp.rows.iter().chain(&mip.lp.cols).flat_map(|b| [b.lower, b.upper]);
    sizes.any(|size| (LARGE_BOUNDS.0..LARGE_BOUNDS.1).contains(&size.abs())).then_some(())?;
    let (ending, solution) = lp::solve_once(mip.lp.clone(), counter)?;
    let (values, duals) = (solution.values.col_value, solution.values.row_dual);
    (ending == lp::Ending::Optimal).then_some(Root { basis: solution.basis, values, duals })
}

/// Finds what a search of `mip` can begin with. Parts that it solves are fixed in `mip`.
pub(super) fn open(
    mip: &mut Mip,
    root: Option<Root>,
    options: &Options,
    goal: Goal,
    has_callback: bool,
    counter: &mut IterationCounter,
) -> Opening {
    let mut state = RestartState::default();
    if has_callback {
        // A better point may break a lazy row, so a callback gets the caller's own. Only it knows
        // all the rows, so it must see the point first.
        state.candidate = options.start.as_ref().and_then(|start| {
            start::as_given(mip, start)
                .or_else(|| complete_start(mip, start, options, goal, counter))
        });
        return Opening::Open(RestartState { warm_start: root.map(Into::into), ..state });
    }
    if options.listing.is_some() {
        // What follows would keep only one of the best solutions.
        return Opening::Open(RestartState { warm_start: root.map(Into::into), ..state });
    }
    let integral = root.as_ref().and_then(|root| integral_optimum(mip, root, goal, counter));
    // An optimum with far values does not end the solve, since an equally good point with smaller
    // and more accurate values may exist.
    let is_near = |point: &Incumbent| point.values.iter().all(|value| value.abs() < FAR);
    let mut is_solved = integral.as_ref().is_some_and(is_near);
    if is_solved {
        state.incumbent = integral;
    } else {
        is_solved = !consult_second_opinion(mip, options, goal, &mut state, counter);
    }
    if !is_solved {
        let start =
            options.start.as_ref().and_then(|x| complete_start(mip, x, options, goal, counter));
        let points = start.into_iter().chain(state.incumbent);
        state.incumbent = points.min_by(|a, b| a.objective.total_cmp(&b.objective));
        state.warm_start = root.map(Into::into);
    }
    state.incumbent.iter().for_each(|point| counter.watch.report_solution(&point.values));
    if is_solved { Opening::Solved(state) } else { Opening::Open(state) }
}

fn complete_start(
    mip: &Mip,
    start: &[Option<f64>],
    options: &Options,
    goal: Goal,
    counter: &mut IterationCounter,
) -> Option<Incumbent> {
    let point = start::complete(mip, start, options, goal, counter);
    if counter.watch.check().is_ok() || point.is_some() {
        counter.watch.report(Event::Started(point.is_some()));
    }
    point
}

/// The point of `root`, if it is integral and optimal. The caller's solve may have had looser
/// tolerances, so its basis is checked first.
fn integral_optimum(
    mip: &Mip,
    root: &Root,
    goal: Goal,
    counter: &mut IterationCounter,
) -> Option<Incumbent> {
    mip.check_feasible(&root.values)?;
    let report = CheckedSolver::new(&mip.lp, goal).solve(&root.basis, &mut counter.watch)?;
    second_opinion::feasible_point(mip, &report.solution).filter(|point| {
        let leeway = goal.tolerance(&mip.lp, point, None) / ROUNDED_OBJECTIVE_FACTOR;
        report.ending == lp::Ending::Optimal
            && point.objective <= report.solution.objective + leeway
    })
}

/// Searches the ill-conditioned parts of `mip`, and fixes each part that is solved to optimality.
/// The best points of the other parts are completed to an incumbent. Returns false if a part has no
/// solution.
fn consult_second_opinion(
    mip: &mut Mip,
    options: &Options,
    goal: Goal,
    state: &mut RestartState,
    counter: &mut IterationCounter,
) -> bool {
    let parts = second_opinion::affordable_parts(mip, Mip::is_ill_conditioned);
    // The main search keeps at least half of the nodes.
    let mut searcher = Searcher::new(goal.for_parts(parts.len()), options.node_limit / 2);
    let mut unproved = Vec::new();
    for part in parts {
        let finding =
            counter.measure(SECOND_OPINION, |counter| searcher.search(&mip.part(&part), counter));
        state.nodes = searcher.nodes;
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
        state.incumbent =
            start::complete(&rest, &vec![None; mip.integer.len()], options, goal, counter);
    }
    true
}
