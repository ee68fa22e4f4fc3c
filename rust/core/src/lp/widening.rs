//! Solving again with rows that give way by the rounding errors of their data.
//!
//! Rows that should depend on each other do not quite, once their data are rounded. The simplex
//! method may then take the difference for a constraint, or find no feasible point at all. With a
//! little room in each row, such a difference binds nothing. The problem is also measured from the
//! point at hand, so that the bounds which matter are small, however large the values are.

use super::{
    Answer, BasicSolution, Ending, Feasibility, Options, Sensitivity, certify, refinement, setup,
};
use crate::model::sum::activities;
use crate::model::tolerances::{ROUNDING, WRITTEN_ERROR};
use crate::model::{Bounds, Lp, Status};
use crate::runtime::Method;
use crate::simplex::{IterationCounter, Outcome, Simplex};

/// It uses at most this share of what the checks allow.
const SHARE_OF_TOLERANCE: f64 = 0.2;

/// A better answer than the failure or the optimum `from`, at which `engine` stands, if the widened
/// problem has one. The engine is left at the answer that holds.
pub(super) fn solve(
    lp: &Lp,
    engine: &mut Simplex,
    from: &Answer,
    begun: Method,
    options: &Options,
    counter: &mut IterationCounter,
) -> Option<Answer> {
    let BasicSolution { basis, values, objective, .. } = &from.1;
    let origin = &values.col_value;
    objective.is_finite().then_some(())?;
    let room = room_in_rows(lp, &from.1, options.primal_tolerance);
    let wide = widened(lp, origin, &room);
    let (mut other, _) = setup::engine(&wide, engine.scaling().clone(), basis, options);
    let method = setup::method_to_go_on(Method::Dual, begun, options);
    let (ending, found) = certify::solve(&wide, &mut other, method, options, counter);
    let is_of_use = match ending {
        Ending::Optimal => true,
        Ending::Infeasible | Ending::Unbounded => from.0 == Ending::Failed,
        _ => false,
    };
    is_of_use.then_some(())?;
    let solution = restored(lp, engine, origin, found, options);
    let holds = match ending {
        // A gain that the room itself can buy is no sign of a false constraint.
        Ending::Optimal if from.0 == Ending::Optimal => {
            let sensitivity = Sensitivity::of(lp, &solution);
            let prices = solution.values.row_dual.iter().zip(&room).map(|(y, room)| y.abs() * room);
            let bought = if sensitivity.is_fragile() { sensitivity.noise() } else { prices.sum() };
            solution.is_optimal() && solution.loss(&from.1, lp) < -bought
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

/// How far each row gives way near `solution`.
fn room_in_rows(lp: &Lp, solution: &BasicSolution, tolerance: f64) -> Vec<f64> {
    let x = &solution.values.col_value;
    // A row that has no terms at this point needs room for those of a better one.
    let usual = Sensitivity::of(lp, solution).mean_value;
    let sizes: Vec<f64> = x.iter().map(|value| value.abs().max(usual)).collect();
    let sums = activities(lp, x).into_iter().zip(activities(lp, &sizes));
    sums.map(|(sum, usual)| {
        let written = (WRITTEN_ERROR * usual.terms).min(SHARE_OF_TOLERANCE * tolerance);
        written + SHARE_OF_TOLERANCE * ROUNDING * sum.terms
    })
    .collect()
}

/// `lp` in the distances from `origin`, with `room` on both sides of its rows.
fn widened(lp: &Lp, origin: &[f64], room: &[f64]) -> Lp {
    let slacks = lp.slacks(origin).into_iter().zip(room);
    let rows = slacks.map(|(slack, &room)| slack.plus(Bounds::new(-room, room)));
    Lp {
        matrix: lp.matrix.clone(),
        cost: lp.cost.clone(),
        offset: lp.objective(origin),
        rows: rows.collect(),
        cols: lp.cols.iter().zip(origin).map(|(bounds, &at)| bounds.shifted(-at)).collect(),
    }
}

/// The solution of `lp` for the one `found` in the widened problem, whose basis `engine` takes. It has
/// that basis's own values if they pass the checks, and otherwise those that use the room.
fn restored(
    lp: &Lp,
    engine: &mut Simplex,
    origin: &[f64],
    found: BasicSolution,
    options: &Options,
) -> BasicSolution {
    let basis = found.basis.fitted(lp);
    engine.load(lp, &basis);
    let rough = certify::basic_solution(lp, engine, Outcome::Optimal, options);
    let mut solution = refinement::refined(lp, engine, &rough, None, options);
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
