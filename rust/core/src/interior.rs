//! The driver of the interior-point method. The simplex method comes in for a crossover, to confirm
//! the answer to a small problem, or to settle one on which the iterates diverge or stall.

use crate::exact;
use crate::ipm::{self, Ending, Found, Options};
use crate::lp::{self, BasicSolution};
use crate::model::{FAR, Lp, Solution};
use crate::monitor::{Event, Handover, Monitor, Silenced, Watch};

/// A vertex replaces the interior point if it is better by this share of one plus its objective.
const MARGIN: f64 = 1e-7;

/// The result of a solve.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    /// Why it ended.
    pub ending: Ending,
    /// Whether `solution` is optimal, as it also is when only the crossover failed to finish.
    pub is_optimal: bool,
    /// The best point, if the solve came as far as having one.
    pub solution: Option<Solution>,
    /// Its objective. That of a vertex is more accurate than a sum over its rounded values.
    pub objective: f64,
    /// The optimal basic solution, if a crossover was asked for and finished.
    pub basic: Option<BasicSolution>,
    /// The interior-point iterations.
    pub iterations: u64,
    /// The iterations of the simplex method, without the pushes of a crossover.
    pub simplex_iterations: u64,
}

/// Solves `lp`.
pub fn solve(lp: &Lp, options: &Options, monitor: &mut dyn Monitor) -> Report {
    let mut watch = Watch::new(monitor, options.time_limit);
    let found = find(lp, options, &mut watch);
    let is_near = found.is_nearly_optimal();
    let Found { ending, solution, iterations, .. } = found;
    let is_optimal = ending == Ending::Optimal;
    let objective = solution.as_ref().map_or(0.0, |point| lp.objective(&point.col_value));
    let mut report = Report {
        ending,
        is_optimal,
        solution,
        objective,
        basic: None,
        iterations,
        simplex_iterations: 0,
    };
    let handover = match ending {
        Ending::Optimal if options.crossover => Handover::Crossover,
        Ending::Stalled | Ending::Unstable if options.fallback => Handover::NoProgress,
        Ending::TooLarge if options.fallback => Handover::TooLarge,
        Ending::Optimal | Ending::Infeasible | Ending::DualInfeasible
            if options.fallback && lp::is_small(lp) && lp.first_crossed_bounds().is_none() =>
        {
            return confirm(lp, report, options, &mut watch);
        }
        _ => return report,
    };
    watch.report(Event::HandedOver(handover));
    let start = report.solution.as_ref().filter(|_| is_near);
    let (settled, basic, simplex_iterations) = settle(lp, start, &mut watch);
    report.simplex_iterations = simplex_iterations;
    report.ending = match settled {
        Ending::DualInfeasible if options.fallback && lp::is_small(lp) => {
            report.is_optimal = false;
            settled
        }
        // Two verified answers that disagree: the problem lies within the tolerances of both.
        Ending::Infeasible | Ending::DualInfeasible if is_optimal => Ending::Unstable,
        Ending::Unstable if !is_optimal => ending,
        settled => settled,
    };
    if report.ending == Ending::Optimal { with_vertex(report, basic, options) } else { report }
}

/// `report`, unless the simplex method finds a better vertex, or a ray in the place of an optimum. The
/// duals and the certificates of an interior point are too rough to show what lies far away.
fn confirm(lp: &Lp, report: Report, options: &Options, watch: &mut Watch) -> Report {
    match settle(lp, report.solution.as_ref().filter(|_| report.is_optimal), watch) {
        (Ending::Optimal, basic, _) => with_vertex(report, basic, options),
        (ending @ Ending::DualInfeasible, ..) if report.is_optimal => {
            Report { ending, is_optimal: false, ..report }
        }
        _ => report,
    }
}

/// `report`, once the simplex method has found the optimal `vertex`.
fn with_vertex(mut report: Report, vertex: BasicSolution, options: &Options) -> Report {
    let margin = MARGIN * (1.0 + vertex.objective.abs());
    if !report.is_optimal || vertex.objective + margin < report.objective {
        (report.solution, report.objective) = (Some(vertex.values.clone()), vertex.objective);
    }
    let basic = options.crossover.then_some(vertex);
    Report { ending: Ending::Optimal, is_optimal: true, basic, ..report }
}

/// Runs the interior-point method. Far bounds would draw its points far out, so it first tries to do
/// without them.
fn find(lp: &Lp, options: &Options, watch: &mut Watch) -> Found {
    let tolerance = lp::Options::default().primal_tolerance;
    let Some(near) = lp.without_far_bounds(FAR) else {
        return ipm::find(lp, options, tolerance, watch);
    };
    let first = ipm::find(&near, options, tolerance, watch);
    let holds = match first.ending {
        Ending::Optimal => first.solution.as_ref().is_some_and(|point| ipm::is_optimal(lp, point)),
        Ending::DualInfeasible | Ending::Stalled | Ending::Unstable => false,
        _ => true,
    };
    if holds {
        return first;
    }
    let iteration_limit = options.iteration_limit - first.iterations;
    let mut second = ipm::find(lp, &Options { iteration_limit, ..*options }, tolerance, watch);
    second.iterations += first.iterations;
    second
}

/// Runs the simplex method, from the point `start` if there is one. Also returns its iterations.
fn settle(lp: &Lp, start: Option<&Solution>, watch: &mut Watch) -> (Ending, BasicSolution, u64) {
    let report = lp::solve_from_point(lp, start, &mut Silenced(watch));
    let report = exact::review(lp, report, u64::MAX, watch);
    let ending = match report.ending {
        lp::Ending::Optimal => Ending::Optimal,
        lp::Ending::Infeasible => Ending::Infeasible,
        lp::Ending::Unbounded => Ending::DualInfeasible,
        _ => watch.check().map_or_else(Ending::Stopped, |()| Ending::Unstable),
    };
    (ending, report.solution, report.iterations)
}
