//! The driver of the interior-point and the first-order method. The simplex method comes in for a
//! crossover, to solve a problem on which the iterates diverge or stall, and to confirm an answer
//! where that is cheap.

use super::crossover::{ReducedPoint, solve_from_point};
use super::interior_run::{self, Run};
use super::{BasicSolution, exact};
use crate::ipm::{Ending, Method, Options, Outcome};
use crate::lp;
use crate::model::frame::{Frame, FramedMonitor};
use crate::model::tolerances::{CROSSOVER_ERROR, INTERIOR_GAP, VERTEX_OBJECTIVE_MARGIN};
use crate::model::{Lp, Part, Solution};
use crate::runtime::{Event, Handover, Monitor, Silenced, Watch};

/// An interior point that would keep less than this share of its distance from the optimal vertex
/// was not near the optimal face, and is replaced by the vertex.
const LEAST_KEPT_DISTANCE: f64 = 1e-4;

/// An independent part with at most this many rows, columns and nonzeros takes the simplex method
/// no longer than it has taken the interior-point method, so its optimum is confirmed.
const SMALL_PART: usize = 2500;

/// A few huge costs dominate the objective if they make it this many times what it would be with
/// the median cost in their place.
const DOMINANT_COST_RATIO: f64 = 1e3;

/// The iterations for confirming that a problem has no optimum: this many, and this many for each
/// row.
const CONFIRMING_ITERATIONS: u64 = 10_000;
const ITERATIONS_PER_ROW: u64 = 2;

/// The result of a solve.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    /// Why the solve ended.
    pub ending: Ending,
    /// Whether `solution` is optimal, as it also is when only the crossover failed to finish.
    pub is_optimal: bool,
    /// The best point, if the solve came as far as having one.
    pub solution: Option<Solution>,
    /// The objective of `solution`. That of a vertex is more accurate than a sum over its rounded
    /// values.
    pub objective: f64,
    /// The optimal basic solution, if a crossover was asked for and finished.
    pub basic: Option<BasicSolution>,
    /// The interior-point iterations.
    pub iterations: u64,
    /// The iterations of the simplex method, without the pushes of a crossover.
    pub simplex_iterations: u64,
    /// Those pushes.
    pub pushes: u64,
}

/// Solves `lp`.
pub fn solve(lp: &Lp, options: &Options, monitor: &mut dyn Monitor) -> Report {
    // A stated tolerance holds in the caller's own units.
    let frame =
        if options.tolerance.is_some() { Frame::identity(lp) } else { Frame::choose(lp, None) };
    let mut monitor = FramedMonitor { monitor, frame: &frame };
    let mut watch = Watch::new(&mut monitor, options.time_limit).with_threads(options.threads);
    // The last digits would take the first-order method far longer than they take a crossover.
    let is_rough = options.method == Method::FirstOrder
        && options.tolerance.is_none()
        && (options.fallback || options.crossover);
    let tolerance = options.tolerance.or(is_rough.then_some(CROSSOVER_ERROR));
    let Run { outcome, reduced } =
        interior_run::in_frame(&frame, &Options { tolerance, ..*options }, &mut watch);
    let is_near = outcome.is_nearly_optimal();
    let Outcome { ending, solution, iterations, .. } = outcome;
    let is_optimal = ending == Ending::Optimal && !is_rough;
    let objective = solution.as_ref().map_or(0.0, |point| lp.objective(&point.col_value));
    let mut report = Report {
        ending,
        is_optimal,
        solution,
        objective,
        basic: None,
        iterations,
        simplex_iterations: 0,
        pushes: 0,
    };
    let handover = match ending {
        Ending::Optimal if options.crossover || is_rough => Handover::Crossover,
        _ if !options.fallback => return report,
        Ending::Stalled | Ending::Unstable => Handover::NoProgress,
        Ending::TooLarge => Handover::TooLarge,
        Ending::Optimal if options.tolerance.is_some() => return report,
        Ending::Optimal => return confirm_optimum(lp, report, &mut watch),
        Ending::Infeasible | Ending::DualInfeasible if lp.first_crossed_bounds().is_none() => {
            return confirm_no_optimum(lp, report, options, &mut watch);
        }
        _ => return report,
    };
    watch.report(Event::HandedOver(handover));
    let start = report.solution.as_ref().filter(|_| is_near);
    let (simplex_ending, basic, steps) =
        run_simplex(lp, start, reduced.filter(|_| is_near), u64::MAX, &mut watch);
    [report.simplex_iterations, report.pushes] = steps;
    report.ending = match simplex_ending {
        Ending::Infeasible | Ending::DualInfeasible if options.fallback => {
            report.is_optimal = false;
            simplex_ending
        }
        // Two verified answers that disagree: the problem lies within the tolerances of both.
        Ending::Infeasible | Ending::DualInfeasible if is_optimal => Ending::Unstable,
        Ending::Unstable if ending != Ending::Optimal => ending,
        simplex_ending => simplex_ending,
    };
    if report.ending == Ending::Optimal { with_vertex(lp, report, basic, options) } else { report }
}

/// The optimal `report`, after the simplex method has looked for a better vertex or a ray in the
/// small parts of `lp`, or in all parts if huge costs dominate the gap. The duals of an interior
/// point are too inaccurate to show a gain that lies far away.
fn confirm_optimum(lp: &Lp, mut report: Report, watch: &mut Watch) -> Report {
    let whole = report.solution.as_mut().expect("an optimum has a point");
    let parts = if has_dominant_costs(lp, &whole.col_value) { Vec::new() } else { Part::split(lp) };
    let small = Part::rest(lp, parts.iter().filter(|part| part.size(lp) > SMALL_PART));
    let (own, mut point) = (small.of(lp), small.of_solution(whole));
    match run_simplex(&own, Some(&point), None, u64::MAX, watch) {
        (Ending::Optimal, vertex, _) => {
            let objective = move_toward_vertex(&own, &mut point, &vertex);
            small.put_solution(whole, &point);
            let mut others = whole.col_value.clone();
            small.cols.iter().for_each(|&j| others[j] = 0.0);
            Report { objective: lp.objective(&others) + objective, ..report }
        }
        (ending @ (Ending::Infeasible | Ending::DualInfeasible), ..) => {
            Report { ending, is_optimal: false, ..report }
        }
        _ => report,
    }
}

/// Whether a few huge costs make up the objective at `x`, so that its relative gap hides the
/// others.
fn has_dominant_costs(lp: &Lp, x: &[f64]) -> bool {
    let mut costs: Vec<f64> = lp.cost.iter().map(|cost| cost.abs()).filter(|&c| c > 0.0).collect();
    let middle = costs.len() / 2;
    !costs.is_empty() && {
        let usual = *costs.select_nth_unstable_by(middle, f64::total_cmp).1;
        let terms = lp.cost.iter().zip(x).map(|(cost, value)| cost.abs().min(usual) * value.abs());
        lp.objective_terms(x) > DOMINANT_COST_RATIO * terms.sum::<f64>()
    }
}

/// `report`, which says that there is no optimum, unless the simplex method finds one in a few
/// iterations.
fn confirm_no_optimum(lp: &Lp, report: Report, options: &Options, watch: &mut Watch) -> Report {
    match run_simplex(
        lp,
        None,
        None,
        CONFIRMING_ITERATIONS + ITERATIONS_PER_ROW * lp.rows.len() as u64,
        watch,
    ) {
        (Ending::Optimal, vertex, _) => with_vertex(lp, report, vertex, options),
        _ => report,
    }
}

/// `report` made optimal, since the simplex method has found the optimal `vertex`.
fn with_vertex(lp: &Lp, mut report: Report, vertex: BasicSolution, options: &Options) -> Report {
    match report.solution.as_mut().filter(|_| report.is_optimal) {
        Some(point) => report.objective = move_toward_vertex(lp, point, &vertex),
        None => {
            (report.solution, report.objective) = (Some(vertex.values.clone()), vertex.objective)
        }
    }
    let basic = options.crossover.then_some(vertex);
    Report { ending: Ending::Optimal, is_optimal: true, basic, ..report }
}

/// Moves the interior `point` toward the optimal `vertex` until their objectives agree, so that it
/// stays inside the optimal face. Returns its objective.
fn move_toward_vertex(lp: &Lp, point: &mut Solution, vertex: &BasicSolution) -> f64 {
    // A huge constant blurs the first measure, and huge values of the vertex the second.
    let changes = point.col_value.iter().zip(&vertex.values.col_value).map(|(a, b)| a - b);
    let by_objectives = lp.objective(&point.col_value) - vertex.objective;
    let by_changes: f64 = changes.zip(&lp.cost).map(|(change, cost)| change * cost).sum();
    let gap = if by_objectives.abs() > by_changes.abs() { by_objectives } else { by_changes };
    // What the bounds force on a column is a constant, and excuses no gap.
    let cols = vertex.values.col_value.iter().zip(&lp.cols);
    let terms = lp.objective_terms(&Vec::from_iter(cols.map(|(x, b)| x - b.nearest(0.0))));
    let most = if terms > 0.0 { INTERIOR_GAP * terms } else { f64::INFINITY };
    let margin = most.min(VERTEX_OBJECTIVE_MARGIN * lp.cost_resolution().unwrap_or(0.0));
    if gap.abs() <= margin {
        return vertex.objective + gap;
    }
    let kept = Some(margin / gap.abs()).filter(|&kept| kept >= LEAST_KEPT_DISTANCE).unwrap_or(0.0);
    let Solution { row_value, col_value, row_dual, col_dual } = &vertex.values;
    for (own, target) in [
        (&mut point.row_value, row_value),
        (&mut point.col_value, col_value),
        (&mut point.row_dual, row_dual),
        (&mut point.col_dual, col_dual),
    ] {
        own.iter_mut()
            .zip(target)
            .for_each(|(value, target)| *value = target + kept * (*value - target));
    }
    vertex.objective + kept * gap
}

/// Runs the simplex method and the exact review, from the point `start` if there is one, which may
/// also be known in a `reduced` problem. Returns the ending, the solution, and the iterations
/// and pushes.
fn run_simplex(
    lp: &Lp,
    start: Option<&Solution>,
    reduced: Option<ReducedPoint>,
    iteration_limit: u64,
    watch: &mut Watch,
) -> (Ending, BasicSolution, [u64; 2]) {
    let (report, pushes) =
        solve_from_point(lp, start, reduced, iteration_limit, &mut Silenced(watch));
    let report = exact::review(lp, report, iteration_limit, watch);
    let ending = match report.ending {
        lp::Ending::Optimal => Ending::Optimal,
        lp::Ending::Infeasible => Ending::Infeasible,
        lp::Ending::Unbounded => Ending::DualInfeasible,
        _ => watch.check().map_or_else(Ending::Stopped, |()| Ending::Unstable),
    };
    (ending, report.solution, [report.iterations, pushes])
}
