//! Bounds on the duals show which bounds bind at every optimum (Brearley, Mitra and Williams,
//! 1975).
//!
//! A row's dual has a sign if the row lacks a bound, and so has a column's reduced cost. Those
//! conditions are propagated like constraints. A column whose reduced cost then cannot be zero is
//! fixed, and a row whose dual cannot be zero becomes an equation.

use super::fixed_col;
use crate::model::tolerances::{
    ACCURATE_DUAL_BOUND, DATA_ERROR, DUAL_BOUND_ERROR, DUAL_SIGN_MARGIN, HUGE_DUAL_BOUND,
};
use crate::model::{Activity, Bounds, Status};
use crate::presolve::workspace::{Contradiction, Workspace};
use crate::runtime::Watch;
use crate::sparse::Link;

/// Later passes of propagation seldom add anything.
const PASSES: usize = 2;

/// Where the dual of a variable with these bounds can lie.
fn dual_range(bounds: Bounds) -> Bounds {
    let reach = |has_bound: bool| if has_bound { f64::INFINITY } else { 0.0 };
    Bounds::new(-reach(bounds.has_upper()), reach(bounds.has_lower()))
}

/// The bound that binds when the dual lies in `range`, if that is certain.
fn binding_side(range: Bounds, scale: f64) -> Option<Status> {
    let margin = DUAL_SIGN_MARGIN * (1.0 + scale.abs());
    (range.lower > margin)
        .then_some(Status::Lower)
        .or((range.upper < -margin).then_some(Status::Upper))
}

fn dual_activity(workspace: &Workspace, col: usize, duals: &[Bounds]) -> Activity {
    Activity::of(workspace.col(col).iter().map(|e| duals[e.index()].times(e.value())))
}

pub(super) fn apply(workspace: &mut Workspace, _: &mut Watch) -> Result<(), Contradiction> {
    let cols = workspace.unpinned_cols();
    let Some(duals) = propagate(workspace, &cols) else { return Ok(()) };
    for col in cols {
        let cost = workspace.cost(col);
        let reduced_cost =
            Bounds::new(cost, cost).plus(dual_activity(workspace, col, &duals).range().times(-1.0));
        let is_clear = |side: &Status| {
            let term = |e: &Link| side.mirrored().value(duals[e.index()].times(e.value())).abs();
            let terms: f64 = workspace.col(col).iter().map(term).sum();
            side.value(reduced_cost).abs() > DUAL_BOUND_ERROR * terms
        };
        if let Some(side) = binding_side(reduced_cost, cost).filter(is_clear) {
            fixed_col::fix(workspace, col, side);
        }
    }
    for row in workspace.remaining_rows() {
        // Bounds on a dual that cross within the margin can creep to a side that the row lacks.
        let bound = binding_side(duals[row], 0.0).map(|side| side.value(workspace.row_bounds(row)));
        if let Some(value) = bound.filter(|value| value.is_finite()) {
            workspace.set_row_bounds(row, Bounds::new(value, value));
        }
    }
    Ok(())
}

/// Bounds on each row's dual; `None` if they contradict each other.
fn propagate(workspace: &Workspace, cols: &[usize]) -> Option<Vec<Bounds>> {
    let rows = 0..workspace.matrix().num_rows();
    let mut duals: Vec<Bounds> = rows.map(|i| dual_range(workspace.row_bounds(i))).collect();
    let mut sources: Vec<usize> = cols
        .iter()
        .copied()
        .filter(|&j| !workspace.col_bounds(j).is_boxed() && !workspace.is_integer(j))
        .collect();
    sources.sort_by_key(|&j| workspace.col(j).len() > 1);
    for &col in std::iter::repeat_n(&sources, PASSES).flatten() {
        let cost = workspace.cost(col);
        let target =
            Bounds::new(cost, cost).plus(dual_range(workspace.col_bounds(col)).times(-1.0));
        let activity = dual_activity(workspace, col, &duals);
        if !activity.implies_anything(target) {
            continue;
        }
        for e in workspace.col(col) {
            let dual = &mut duals[e.index()];
            let implied = activity.implied(target, e.value(), *dual);
            // Of a cost that the other terms cancel, only a rounding error is left.
            let error = DATA_ERROR * (cost / e.value()).abs();
            let outward =
                |bound: f64| if bound.abs() < ACCURATE_DUAL_BOUND * error { error } else { 0.0 };
            let implied =
                implied.plus(Bounds::new(-outward(implied.lower), outward(implied.upper)));
            if implied.lower > dual.lower && implied.lower.abs() < HUGE_DUAL_BOUND {
                dual.lower = implied.lower;
            }
            if implied.upper < dual.upper && implied.upper.abs() < HUGE_DUAL_BOUND {
                dual.upper = implied.upper;
            }
            if dual.lower > dual.upper + DUAL_SIGN_MARGIN * (1.0 + dual.upper.abs()) {
                return None;
            }
            *dual = Bounds::new(dual.lower.min(dual.upper), dual.upper.max(dual.lower));
        }
    }
    Some(duals)
}
