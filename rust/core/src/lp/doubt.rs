//! Answers that pass the checks, and may still be wrong.
//!
//! A reduced cost may have the wrong sign within its tolerance, but its variable may be able to move
//! so far that this hides a better vertex, or a ray. A bound that is missed within its tolerance may
//! have a huge price. So the solver goes on with the least tolerances that rounding allows, and says
//! if doubt remains.

use super::hazards::{WILD_RANGE, is_small, is_small_and_nearly_parallel, is_small_and_wild};
use super::{
    BasicSolution, Certificate, Ending, Options, Report, certify, check, far_bounds, setup,
};
use crate::model::sum::{ROUNDING, Sum};
use crate::model::{Bounds, Lp, Status};
use crate::monitor::Method;
use crate::simplex::{Pace, Settings, Simplex};
use crate::sparse::dot;

/// The error of an objective that is of no concern, relative to one plus its size.
const NEGLIGIBLE: f64 = 1e-8;

/// The iterations for going on with a smaller tolerance, besides one for each row.
const ITERATIONS: u64 = 1000;

type Answer = (Ending, BasicSolution);

/// The report of a solve that `method` has brought to `answer`, at which `engine` stands. A caller who
/// has chosen a tolerance gets what that allows.
pub(super) fn report(
    lp: &Lp,
    engine: &mut Simplex,
    mut answer: Answer,
    method: Method,
    options: &Options,
    pace: &mut Pace,
) -> Report {
    let (defaults, may_go_on) = (Options::default(), options.iteration_limit > 0);
    let is_strict = may_go_on
        && options.primal_tolerance == defaults.primal_tolerance
        && options.dual_tolerance == defaults.dual_tolerance;
    if may_go_on {
        answer =
            far_bounds::come_closer(lp, engine, &answer, method, options, pace).unwrap_or(answer);
    }
    let mut has_chased_gain = false;
    if is_strict && answer.0 == Ending::Optimal {
        (answer, has_chased_gain) = sharpen(lp, engine, answer.1, method, options, pace);
    }
    let (ending, solution) = answer;
    // A tiny gain leads far out, from where rounding errors can throw the method back.
    let is_doubtful = (has_chased_gain && is_small(lp))
        || (is_strict && is_doubtful(lp, engine, ending, &solution));
    Report { ending, iterations: pace.iterations(), solution, is_doubtful }
}

fn is_negligible(error: f64, solution: &BasicSolution) -> bool {
    error <= NEGLIGIBLE * (1.0 + solution.objective.abs())
}

/// Goes on from the optimal `solution` until no bound is missed and no wrong sign matters. If no point
/// is that feasible, the one within the tolerance stays. Also tells whether a wrong sign did matter.
fn sharpen(
    lp: &Lp,
    engine: &mut Simplex,
    solution: BasicSolution,
    begun: Method,
    options: &Options,
    pace: &mut Pace,
) -> (Answer, bool) {
    let mut go_on = |engine: &mut Simplex, from: Answer, suited: Method, settings: Settings| {
        let (method, most) = (setup::method_to_go_on(suited, begun, options), lp.rows.len() as u64);
        let outcome = pace.within(most + ITERATIONS, |pace| engine.solve(method, settings, pace));
        let mut solution = certify::basic_solution(lp, engine, outcome, options);
        match certify::accept(lp, engine, outcome, &mut solution, &settings) {
            Some(Ending::Optimal) => (Ending::Optimal, solution),
            Some(Ending::Unbounded) if overturns(lp, &solution, &from.1) => {
                (Ending::Unbounded, solution)
            }
            _ => {
                engine.load(lp, &from.1.basis);
                from
            }
        }
    };
    let (mut answer, mut settings) = ((Ending::Optimal, solution), setup::settings(options));
    let strict = Settings { primal_tolerance: engine.primal_noise(), ..settings };
    if !engine.is_primal_feasible(strict.primal_tolerance) {
        answer = go_on(engine, answer, Method::Dual, strict);
    }
    if engine.is_primal_feasible(strict.primal_tolerance) {
        settings.primal_tolerance = strict.primal_tolerance.min(settings.primal_tolerance);
    }
    let hides_gain = answer.0 == Ending::Optimal && !is_negligible(engine.hidden_gain(), &answer.1);
    if hides_gain {
        settings.dual_tolerance = engine.dual_noise();
        answer = go_on(engine, answer, Method::Primal, settings);
    }
    (answer, hides_gain)
}

/// Whether exact arithmetic might well come to another `ending`, or to another objective.
fn is_doubtful(lp: &Lp, engine: &mut Simplex, ending: Ending, solution: &BasicSolution) -> bool {
    match ending {
        Ending::Failed => true,
        Ending::Optimal => {
            let terms = objective_terms(lp, &solution.values.col_value, &solution.values.row_dual);
            !is_negligible(engine.hidden_gain() + f64::EPSILON * terms, solution)
                || is_small_and_wild(lp, |_| true)
                || (has_open_tie(lp, solution) && is_small_and_nearly_parallel(lp))
                || (is_small(lp)
                    && has_faint_wrong_sign(lp, solution, &solution.values.row_dual)
                    && has_faint_wrong_sign(lp, solution, &engine.row_duals(true)))
        }
        Ending::Infeasible | Ending::Unbounded => !has_clear_certificate(lp, solution),
        _ => false,
    }
}

/// Whether the certificate of `solution` holds however far out the points lie.
pub(crate) fn has_clear_certificate(lp: &Lp, solution: &BasicSolution) -> bool {
    solution.certificate.as_ref().is_some_and(|certificate| match certificate {
        Certificate::Ray(ray) => check::is_clear_ray(lp, ray),
        Certificate::Farkas(y) => check::is_clear_proof(lp, y),
    })
}

/// Whether a nonbasic variable that lacks a bound has a dual so small that its sign may be wrong.
fn has_open_tie(lp: &Lp, solution: &BasicSolution) -> bool {
    let (basis, values) = (&solution.basis, &solution.values);
    let rows = basis.rows.iter().zip(&values.row_dual).zip(&lp.rows);
    let cols = basis.cols.iter().zip(&values.col_dual).zip(&lp.cols);
    rows.chain(cols).any(|((&status, &dual), bounds)| {
        status != Status::Basic && dual.abs() < NEGLIGIBLE && !bounds.is_boxed()
    })
}

/// Whether a wrong sign that matters stands out from its own column's terms under these `duals`. The
/// engine measures by the largest dual, and overlooks it in one of two nearly parallel columns.
fn has_faint_wrong_sign(lp: &Lp, solution: &BasicSolution, duals: &[f64]) -> bool {
    let largest = duals.iter().fold(0.0, |largest, dual| dual.abs().max(largest));
    let mut nonbasic = (0..lp.cols.len()).filter(|&j| solution.basis.cols[j] != Status::Basic);
    nonbasic.any(|j| {
        let sum = Sum::of(lp.matrix.line(j), duals).plus(-lp.cost[j]);
        let wrong = solution.basis.cols[j].dual_violation(-sum.value) - ROUNDING * sum.terms;
        // Terms that are this small are themselves rounding errors.
        wrong > 0.0
            && WILD_RANGE * sum.terms > largest
            && !is_negligible(wrong * (lp.cols[j].upper - lp.cols[j].lower), solution)
    })
}

/// Whether the ray of `unbounded` holds up against `optimal`. It does not if the data only have to
/// change by the dual tolerance to level it, as when costs that should add up to zero are rounded.
pub(crate) fn overturns(lp: &Lp, unbounded: &BasicSolution, optimal: &BasicSolution) -> bool {
    let Some(Certificate::Ray(ray)) = &unbounded.certificate else { return false };
    let slope: f64 = lp.cost.iter().zip(ray).map(|(cost, change)| cost * change).sum();
    -slope > Options::default().dual_tolerance * objective_terms(lp, ray, &optimal.values.row_dual)
}

/// Whether the duals of `optimal` bound the objective once the data change by the dual tolerance. If
/// not, a ray that does not overturn it may hide one that does.
pub(crate) fn has_bounding_duals(lp: &Lp, optimal: &BasicSolution) -> bool {
    let is_open =
        |bounds: &Bounds, slope: f64| slope != 0.0 && bounds.times(slope).lower.is_infinite();
    let given = &optimal.values.row_dual;
    let duals: Vec<f64> =
        given.iter().zip(&lp.rows).map(|(&y, row)| if is_open(row, y) { 0.0 } else { y }).collect();
    let noise = ROUNDING * duals.iter().fold(0.0, |largest, dual| dual.abs().max(largest));
    lp.matrix.lines().zip(&lp.cost).zip(&lp.cols).all(|((line, &cost), bounds)| {
        let slope = cost - dot(line, &duals);
        let leeway = Options::default().dual_tolerance * Sum::of(line, given).plus(cost).terms
            + noise * line.iter().map(|e| e.value().abs()).sum::<f64>();
        slope.abs() <= leeway || !is_open(bounds, slope)
    })
}

/// How much the objective at `x` changes for each relative change of the data, under these `duals`.
fn objective_terms(lp: &Lp, x: &[f64], duals: &[f64]) -> f64 {
    let cols = lp.matrix.lines().zip(&lp.cost).zip(x).filter(|col| *col.1 != 0.0);
    cols.map(|((line, &cost), value)| Sum::of(line, duals).plus(cost).terms * value.abs()).sum()
}
