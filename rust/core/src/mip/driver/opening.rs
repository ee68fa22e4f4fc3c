//! What happens before the search: a look at the root, a second opinion on ill-conditioned parts,
//! and the caller's starting solution.

use crate::lp;
use crate::mip::model::technique::SECOND_OPINION;
use crate::mip::model::{Goal, Incumbent, Mip, Options, Root};
use crate::mip::relaxation::CheckedSolver;
use crate::mip::search::second_opinion::{self, Searcher};
use crate::mip::search::{RestartState, start};
use crate::model::sum::largest;
use crate::model::tolerances::{FAR, ROUNDED_OBJECTIVE_FACTOR};
use crate::runtime::{Event, HasWatch};
use crate::simplex::IterationCounter;

/// A bound of a size within this range may show that the solutions lie far from zero.
const LARGE_BOUNDS: (f64, f64) = (1e6, 1e18);

#[derive(Default)]
pub(super) struct Opening {
    pub state: RestartState,
    /// Whether the incumbent is optimal, and without one no point is feasible.
    pub is_solved: bool,
    /// How far the rounding errors of the data may lower the optimum of the parts that are solved.
    pub rounding_gain: f64,
}

impl Opening {
    /// Takes note that the optimal `point` of `mip` has this `bound` once rounding errors are
    /// allowed for. A difference within the usual leeway would show in no answer.
    fn allow_for(&mut self, bound: f64, point: &Incumbent, mip: &Mip, goal: Goal) {
        if point.objective - bound > goal.leeway(&mip.lp, point) {
            self.rounding_gain += point.objective - bound;
        }
    }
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
    let mut opening = Opening::default();
    if has_callback {
        // A better point may break a lazy row, so a callback gets the caller's own. Only it knows
        // all the rows, so it must see the point first.
        opening.state.candidate = options.start.as_ref().and_then(|start| {
            start::as_given(mip, start)
                .or_else(|| complete_start(mip, start, options, goal, counter))
        });
    } else if options.listing.is_none() {
        // These steps keep only one of the best solutions, which is not enough for a listing.
        let integral = root.as_ref().and_then(|root| integral_optimum(mip, root, goal, counter));
        // An optimum with far values does not end the solve, since an equally good point with
        // smaller and more accurate values may exist.
        match integral.filter(|(point, _)| largest(&point.values) < FAR) {
            Some((point, bound)) => {
                opening.allow_for(bound, &point, mip, goal);
                (opening.state.incumbent, opening.is_solved) = (Some(point), true);
            }
            None => opening = consult_second_opinion(mip, options, goal, counter),
        }
        let best = &mut opening.state.incumbent;
        let start = options.start.as_ref().filter(|_| !opening.is_solved);
        let start = start.and_then(|x| complete_start(mip, x, options, goal, counter));
        *best =
            start.into_iter().chain(best.take()).min_by(|a, b| a.objective.total_cmp(&b.objective));
        best.iter().for_each(|point| counter.watch.report_solution(&point.values));
    }
    opening.state.warm_start = root.filter(|_| !opening.is_solved).map(Into::into);
    opening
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

/// The point of `root` and a bound on all others, if it is integral and optimal. The caller's solve
/// may have had looser tolerances, so its basis is checked first.
fn integral_optimum(
    mip: &Mip,
    root: &Root,
    goal: Goal,
    counter: &mut IterationCounter,
) -> Option<(Incumbent, f64)> {
    mip.check_feasible(&root.values)?;
    let mut solver = CheckedSolver::new(&mip.lp, goal);
    let lp::Report { ending, solution, .. } = solver.solve(&root.basis, &mut counter.watch)?;
    let point = second_opinion::feasible_point(mip, &solution)?;
    let leeway = goal.tolerance(&mip.lp, &point, None) / ROUNDED_OBJECTIVE_FACTOR;
    (ending == lp::Ending::Optimal && point.objective <= solution.objective + leeway)
        .then(|| (point, solver.least_objective(&solution, &mip.integer)))
}

/// Searches the ill-conditioned parts of `mip`, and fixes each part that is solved to optimality.
/// The best points of the other parts are completed to an incumbent. A part without a solution
/// solves the whole problem.
fn consult_second_opinion(
    mip: &mut Mip,
    options: &Options,
    goal: Goal,
    counter: &mut IterationCounter,
) -> Opening {
    let parts = second_opinion::affordable_parts(mip, Mip::is_ill_conditioned);
    // The main search keeps at least half of the nodes.
    let mut searcher = Searcher::new(goal.for_parts(parts.len()), options.node_limit / 2);
    let (mut opening, mut unproved) = (Opening::default(), Vec::new());
    for part in parts {
        let own = mip.part(&part);
        let finding = counter.measure(SECOND_OPINION, |counter| searcher.search(&own, counter));
        opening.state.nodes = searcher.nodes;
        match (finding.best, finding.is_complete) {
            (Some(best), true) => {
                opening.allow_for(finding.bound, &best, &own, goal);
                second_opinion::fix(mip, &part, &best);
            }
            (Some(best), false) => unproved.push((part, best)),
            (None, true) => return Opening { is_solved: true, ..opening },
            (None, false) => {}
        }
    }
    if !unproved.is_empty() {
        let mut rest = mip.clone();
        unproved.iter().for_each(|(part, best)| second_opinion::fix(&mut rest, part, best));
        opening.state.incumbent =
            start::complete(&rest, &vec![None; mip.integer.len()], options, goal, counter);
    }
    opening
}
