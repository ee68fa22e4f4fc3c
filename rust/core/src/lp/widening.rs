//! Solving again with rows that are *widened*: relaxed on both sides by the rounding errors of
//! their data.
//!
//! Rows that should depend on each other do not quite, once their data are rounded. The simplex
//! method may then take the difference for a constraint, or find no feasible point at all. Once
//! each row is relaxed a little, such a difference constrains nothing. The origin is also moved to
//! the present point, so that the bounds which matter are small, however large the values are.

use super::{
    Answer, BasicSolution, Ending, Feasibility, Options, Sensitivity, certify, refinement, setup,
};
use crate::model::sum::activities;
use crate::model::tolerances::{RELAXED_SHARE, ROUNDING, WRITTEN_ERROR};
use crate::model::{Bounds, Lp, Status};
use crate::runtime::Method;
use crate::simplex::{IterationCounter, Outcome, Simplex};

/// A better answer than the failure or the optimum `from`, at which `engine` stands, if the widened
/// problem has one. The engine is left at the basis of the answer that stays.
pub(super) fn solve(
    lp: &Lp,
    engine: &mut Simplex,
    from: &Answer,
    first_method: Method,
    options: &Options,
    counter: &mut IterationCounter,
) -> Option<Answer> {
    let BasicSolution { basis, values, objective, .. } = &from.1;
    let origin = &values.col_value;
    objective.is_finite().then_some(())?;
    let relaxations = row_relaxations(lp, &from.1, options.primal_tolerance);
    let wide = widened(lp, origin, &relaxations);
    let (mut other, _) = setup::engine(&wide, engine.scaling().clone(), basis, options);
    let method =
        setup::method_to_continue(setup::mending_method(engine, options), first_method, options);
    let (ending, found) = certify::solve(&wide, &mut other, method, options, counter);
    let is_of_use = match ending {
        Ending::Optimal => true,
        Ending::Infeasible | Ending::Unbounded => from.0 == Ending::Failed,
        _ => false,
    };
    is_of_use.then_some(())?;
    let solution = restored(lp, engine, origin, found, options);
    let holds = match ending {
        // A gain that the relaxation of the rows explains by itself is no sign of a false
        // constraint.
        Ending::Optimal if from.0 == Ending::Optimal => {
            let sensitivity = Sensitivity::of(lp, &solution);
            let gains =
                solution.values.row_dual.iter().zip(&relaxations).map(|(y, by)| y.abs() * by);
            let explained_gain =
                if sensitivity.is_fragile() { sensitivity.noise() } else { gains.sum() };
            solution.is_optimal() && solution.loss(&from.1, lp) < -explained_gain
        }
        Ending::Optimal => solution.is_optimal(),
        Ending::Unbounded => solution.primal == Feasibility::Feasible,
        _ => true,
    };
    if !holds {
        engine.load(lp, basis);
    }
    holds.then_some((ending, solution))
}

/// How far to relax each row near `solution`.
fn row_relaxations(lp: &Lp, solution: &BasicSolution, tolerance: f64) -> Vec<f64> {
    let x = &solution.values.col_value;
    // A row whose terms are all zero at this point must allow for the terms that it has at a better
    // one.
    let usual = Sensitivity::of(lp, solution).mean_value;
    let sizes: Vec<f64> = x.iter().map(|value| value.abs().max(usual)).collect();
    let sums = activities(lp, x).into_iter().zip(activities(lp, &sizes));
    sums.map(|(sum, usual)| {
        let written = (WRITTEN_ERROR * usual.terms).min(RELAXED_SHARE * tolerance);
        written + RELAXED_SHARE * ROUNDING * sum.terms
    })
    .collect()
}

/// `lp` with its origin moved to `origin`, and each row relaxed on both sides by its `relaxations`.
fn widened(lp: &Lp, origin: &[f64], relaxations: &[f64]) -> Lp {
    let slacks = lp.slacks(origin).into_iter().zip(relaxations);
    let rows = slacks.map(|(slack, &by)| slack.plus(Bounds::new(-by, by)));
    Lp {
        matrix: lp.matrix.clone(),
        cost: lp.cost.clone(),
        offset: lp.objective(origin),
        rows: rows.collect(),
        cols: lp.cols.iter().zip(origin).map(|(bounds, &at)| bounds.shifted(-at)).collect(),
    }
}

/// The solution of `lp` for the one `found` in the widened problem, whose basis `engine` takes. It
/// has that basis's own values if they pass the checks, and otherwise the values of the widened
/// problem.
fn restored(
    lp: &Lp,
    engine: &mut Simplex,
    origin: &[f64],
    found: BasicSolution,
    options: &Options,
) -> BasicSolution {
    let basis = found.basis.fitted(lp);
    engine.load(lp, &basis);
    let unrefined = certify::basic_solution(lp, engine, Outcome::Optimal, options);
    let mut solution = refinement::refined(lp, engine, &unrefined, None, options);
    if solution.primal != Feasibility::Feasible || solution.basis != basis {
        let value = |j: usize| match basis.cols[j] {
            Status::Basic => origin[j] + found.values.col_value[j],
            status => status.value(lp.cols[j]),
        };
        let x = (0..origin.len()).map(value).collect();
        solution = certify::check_values(lp, basis, x, found.values.row_dual, options).0;
    }
    let or_impossible = |own, found| if found == Feasibility::Impossible { found } else { own };
    BasicSolution {
        primal: or_impossible(solution.primal, found.primal),
        dual: or_impossible(solution.dual, found.dual),
        ray: found.ray,
        certificate: found.certificate,
        ..solution
    }
}
