//! Running the engine until its answer passes the checks.
//!
//! The engine's tolerances apply to the scaled problem, and its values carry rounding errors. So
//! each answer is checked in the original data. One that fails tells which tolerance to change, and
//! the engine goes on from the same basis.

use super::check;
use super::{Answer, BasicSolution, Certificate, Ending, Feasibility, Options, Strategy, setup};
use crate::model::tolerances::{LEAST_TOLERANCE, NEGLIGIBLE_MOVE};
use crate::model::{Basis, Lp};
use crate::runtime::{Method, Stop};
use crate::simplex::{IterationCounter, Outcome, Settings, Simplex};

/// The most runs of the engine for one answer.
const MAX_ATTEMPTS: usize = 8;

/// A tolerance that proved too loose shrinks by this factor, down to [`LEAST_TOLERANCE`].
const TIGHTEN: f64 = 0.03;

/// An infeasibility that cannot be proved is taken for a rounding error, and the tolerance grows by
/// this factor.
const LOOSEN: f64 = 10.0;

/// The engine's solution after `outcome`, refined if its residuals are large.
pub(crate) fn basic_solution(
    lp: &Lp,
    engine: &mut Simplex,
    outcome: Outcome,
    options: &Options,
) -> BasicSolution {
    if matches!(outcome, Outcome::Stopped(_) | Outcome::Failed) {
        engine.recompute();
    }
    let (solution, has_large_residuals) = engine_solution(lp, engine, options, false);
    // Refining takes a factorization, which would delay a solve that has been told to stop.
    if !has_large_residuals
        || matches!(outcome, Outcome::Stopped(Stop::TimeLimit | Stop::Interrupted))
    {
        return solution;
    }
    engine.refactorize_and_refine();
    engine_solution(lp, engine, options, true).0
}

/// Whether the engine's factors give a solution with residuals large enough to be worth refining.
pub(crate) fn has_large_residuals(lp: &Lp, engine: &mut Simplex) -> bool {
    engine.recompute();
    engine_solution(lp, engine, &Options::default(), false).1
}

/// The engine's solution, and whether its residuals are large.
fn engine_solution(
    lp: &Lp,
    engine: &mut Simplex,
    options: &Options,
    refine: bool,
) -> (BasicSolution, bool) {
    let basis = engine.basis().fitted(lp);
    let mut x: Vec<f64> = basis.cols.iter().zip(&lp.cols).map(|(s, &b)| s.value(b)).collect();
    engine.basic_values().for_each(|(j, value)| x[j] = value);
    check_values(lp, basis, x, engine.row_duals(refine), options)
}

/// The solution with the column values `x` and the row `duals`, and whether its residuals are
/// large.
pub(super) fn check_values(
    lp: &Lp,
    basis: Basis,
    mut x: Vec<f64>,
    duals: Vec<f64>,
    options: &Options,
) -> (BasicSolution, bool) {
    move_onto_missed_bounds(lp, &mut x);
    let objective = lp.objective(&x);
    let (values, primal, dual) = check::evaluate(lp, &basis, x, duals);
    let state = |holds| if holds { Feasibility::Feasible } else { Feasibility::Infeasible };
    let solution = BasicSolution {
        basis,
        values,
        objective,
        primal: state(primal.are_within(options.primal_tolerance)),
        dual: state(dual.are_within(options.dual_tolerance)),
        ray: None,
        certificate: None,
    };
    (solution, primal.are_large() || dual.are_large())
}

/// The engine's solution as it stands, if the multipliers `y` prove `lp` infeasible.
pub(super) fn infeasible_solution(
    lp: &Lp,
    engine: &mut Simplex,
    y: Vec<f64>,
    options: &Options,
) -> Option<BasicSolution> {
    let (solution, _) = engine_solution(lp, engine, options, false);
    let is_proved = solution.primal != Feasibility::Feasible
        && check::proves_infeasibility(lp, &y, &solution.values);
    let certificate = Some(Certificate::Farkas(y));
    is_proved.then_some(BasicSolution { primal: Feasibility::Impossible, certificate, ..solution })
}

/// Puts each column that misses a bound by a rounding error onto that bound. Callers compare values
/// with bounds exactly, as cobrapy does when it makes a flux the new upper bound of its reaction.
fn move_onto_missed_bounds(lp: &Lp, x: &mut [f64]) {
    for (j, (value, bounds)) in x.iter_mut().zip(&lp.cols).enumerate() {
        let distance = bounds.violation(*value);
        let is_harmless = |coefficient: f64| distance * coefficient.abs() <= NEGLIGIBLE_MOVE;
        if distance > 0.0
            && is_harmless(1.0)
            && lp.matrix.line(j).iter().all(|e| is_harmless(e.value()))
        {
            *value = bounds.nearest(*value);
        }
    }
}

fn tighten(tolerance: &mut f64) {
    *tolerance = tolerance.min((*tolerance * TIGHTEN).max(LEAST_TOLERANCE));
}

/// Solves `lp`, which `engine` holds, beginning with `method`.
pub(crate) fn solve(
    lp: &Lp,
    engine: &mut Simplex,
    method: Method,
    options: &Options,
    counter: &mut IterationCounter,
) -> Answer {
    let outcome = engine.solve(method, setup::settings(options), counter);
    verify_outcome(lp, engine, method, outcome, options, counter)
}

/// Checks the `outcome` of a first run of `method`. While the check fails, it adjusts the
/// tolerances and runs the engine again.
pub(super) fn verify_outcome(
    lp: &Lp,
    engine: &mut Simplex,
    mut method: Method,
    mut outcome: Outcome,
    options: &Options,
    counter: &mut IterationCounter,
) -> Answer {
    let mut settings = setup::settings(options);
    let mut attempts = 0;
    loop {
        let mut solution = basic_solution(lp, engine, outcome, options);
        attempts += 1;
        if let Some(ending) = verified_ending(lp, engine, outcome, &mut solution, &settings) {
            return (ending, solution);
        }
        let may_switch = !matches!(options.strategy, Strategy::Primal | Strategy::Dual);
        if attempts == MAX_ATTEMPTS || (outcome == Outcome::Failed && !may_switch) {
            return (Ending::Failed, solution);
        }
        let mending = setup::mending_method(engine, options);
        let suited = adjust(&mut settings, outcome, &solution, [method, mending], attempts);
        if may_switch {
            method = suited;
        }
        engine.refactorize_and_refine();
        outcome = engine.solve(method, settings, counter);
    }
}

/// The ending that `outcome` stands for, if the original data confirm it.
pub(super) fn verified_ending(
    lp: &Lp,
    engine: &mut Simplex,
    outcome: Outcome,
    solution: &mut BasicSolution,
    settings: &Settings,
) -> Option<Ending> {
    let is_primal_feasible = solution.primal == Feasibility::Feasible;
    match outcome {
        Outcome::ObjectiveLimit => {
            (solution.dual == Feasibility::Feasible).then_some(Ending::ObjectiveLimit)
        }
        Outcome::Stopped(stop) => Some(stop.into()),
        Outcome::Infeasible(position) => {
            let multipliers = engine.farkas_multipliers(position, settings.primal_tolerance);
            check::proves_infeasibility(lp, &multipliers, &solution.values).then(|| {
                solution.primal = Feasibility::Impossible;
                solution.ray = position.map(|position| engine.basic_variable(position));
                solution.certificate = Some(Certificate::Farkas(multipliers));
                Ending::Infeasible
            })
        }
        Outcome::Unbounded(j) => {
            let edge = engine.edge(j);
            (is_primal_feasible && check::proves_unboundedness(lp, &edge)).then(|| {
                solution.dual = Feasibility::Impossible;
                solution.ray = Some(engine.variable(j));
                solution.certificate = Some(Certificate::Ray(edge));
                Ending::Unbounded
            })
        }
        Outcome::Optimal | Outcome::Failed => solution.is_optimal().then_some(Ending::Optimal),
    }
}

/// Changes the settings that let a false `outcome` through, and returns the method that suits the
/// next attempt: the last `method`, the other, or the one for `mending` infeasible values.
fn adjust(
    settings: &mut Settings,
    outcome: Outcome,
    solution: &BasicSolution,
    [method, mending]: [Method; 2],
    attempts: usize,
) -> Method {
    let other = if method == Method::Dual { Method::Primal } else { Method::Dual };
    match outcome {
        Outcome::Failed => other,
        Outcome::Infeasible(_) => {
            // Either entries that were too small to be pivots can remove the infeasibility, or it
            // is itself a rounding error.
            tighten(&mut settings.pivot_tolerance);
            tighten(&mut settings.dual_tolerance);
            if attempts > 2 {
                settings.primal_tolerance *= LOOSEN;
            }
            other
        }
        _ if solution.primal != Feasibility::Feasible => {
            tighten(&mut settings.primal_tolerance);
            mending
        }
        Outcome::Unbounded(_) => {
            tighten(&mut settings.pivot_tolerance);
            if attempts > 2 {
                settings.dual_tolerance *= LOOSEN;
            }
            Method::Primal
        }
        _ => {
            tighten(&mut settings.dual_tolerance);
            Method::Primal
        }
    }
}
