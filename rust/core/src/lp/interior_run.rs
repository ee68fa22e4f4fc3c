//! One run of a method that works without a basis: presolve, folding, the method, and the way back.

use super::crossover::ReducedPoint;
use crate::ipm::{self, Ending, Method, Options, Outcome};
use crate::model::Lp;
use crate::model::frame::Frame;
use crate::model::tolerances::{FAR, PRIMAL_TOLERANCE};
use crate::pdhg;
use crate::presolve::{Infeasible, Reduction, fold, presolve};
use crate::runtime::{Event, Watch};

/// How a run has ended.
pub(super) struct Run {
    /// The outcome, with its point in the caller's problem.
    pub outcome: Outcome,
    /// That point in the smallest form of the problem, if there is one.
    pub reduced: Option<ReducedPoint>,
}

impl Run {
    fn without_point(ending: Ending) -> Self {
        Self { outcome: Outcome::without_point(ending), reduced: None }
    }
}

/// Runs the method in `frame`.
pub(super) fn in_frame(frame: &Frame, options: &Options, watch: &mut Watch) -> Run {
    if frame.is_identity() {
        return nearby_first(frame.original, options, watch);
    }
    let mut run = nearby_first(&frame.problem(), options, watch);
    let Outcome { ending, solution, .. } = &mut run.outcome;
    if let Some(point) = solution {
        frame.leave_solution(point);
        // The tolerance of a row grows with its side, which may be larger in the frame.
        if *ending == Ending::Optimal && !ipm::passes(frame.original, point, options.tolerance) {
            *ending = Ending::Unstable;
        }
    }
    run
}

/// Far bounds would draw the points far out, so the first try does without them.
fn nearby_first(lp: &Lp, options: &Options, watch: &mut Watch) -> Run {
    let Some(near) = lp.without_far_bounds(FAR) else { return run(lp, options, watch) };
    let first = run(&near, options, watch);
    let Outcome { ending, ref solution, iterations, .. } = first.outcome;
    let holds = match ending {
        Ending::Optimal => solution.as_ref().is_some_and(|s| ipm::passes(lp, s, options.tolerance)),
        Ending::DualInfeasible | Ending::Stalled | Ending::Unstable => false,
        _ => true,
    };
    if holds {
        return first;
    }
    drop((near, first));
    let iteration_limit = options.iteration_limit - iterations;
    let mut second = run(lp, &Options { iteration_limit, ..*options }, watch);
    second.outcome.iterations += iterations;
    second
}

fn run(lp: &Lp, options: &Options, watch: &mut Watch) -> Run {
    if lp.first_crossed_bounds().is_some() {
        return Run::without_point(Ending::Infeasible);
    }
    let mut reduction = Reduction::none(lp);
    if options.presolve && watch.check().is_ok() {
        reduction.presolved = match presolve(lp, PRIMAL_TOLERANCE, watch) {
            Err(Infeasible(y)) if ipm::farkas(lp, &y, &vec![0.0; lp.cols.len()]).is_some() => {
                return Run::without_point(Ending::Infeasible);
            }
            result => result.ok(),
        };
        if reduction.presolved.is_some() {
            watch.report(Event::Presolved(reduction.working_lp().dimensions()));
        }
        reduction.folded = fold(reduction.working_lp(), watch);
        if reduction.folded.is_some() {
            watch.report(Event::Folded(reduction.working_lp().dimensions()));
        }
    }
    let mut outcome = match (watch.check(), options.method) {
        (Err(stop), _) => return Run::without_point(Ending::Stopped(stop)),
        (_, Method::Barrier) => ipm::solve(&reduction, options, watch),
        (_, Method::FirstOrder) => pdhg::solve(&reduction, options, watch),
    };
    let working = outcome.solution.take();
    outcome.solution = working.as_ref().map(|point| reduction.restore(point));
    let Reduction { presolved, folded, .. } = reduction;
    let reduced =
        presolved.zip(working).map(|(presolved, point)| ReducedPoint { presolved, folded, point });
    Run { outcome, reduced }
}
