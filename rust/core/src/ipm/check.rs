//! The check that an optimum must pass in the caller's own, unscaled data.

use crate::model::sum::{Sum, activities, worse};
use crate::model::tolerances::{DUAL_TOLERANCE, INTERIOR_GAP, PRIMAL_TOLERANCE};
use crate::model::{Bounds, Lp, Solution};

/// Whether `solution` is primal and dual feasible, with a relative gap of at most [`INTERIOR_GAP`].
/// It trusts only the column values and the row duals.
pub(crate) fn is_optimal(lp: &Lp, solution: &Solution) -> bool {
    let (mut violation, mut gap) = (0.0, 0.0);
    let mut add = |value: Sum, bounds: Bounds, dual: Sum, cost: f64| {
        let nearest = value.value.clamp(bounds.lower, bounds.upper);
        // Half of what rounding may explain is left for the error of this very sum.
        let miss = Sum { terms: 0.5 * value.terms, ..value }.miss(nearest);
        violation = worse(violation, miss / (1.0 + nearest.abs()));
        let bound = if dual.value > 0.0 { bounds.lower } else { bounds.upper };
        let mut distance = (value.value - bound).abs();
        if dual.miss(0.0) <= DUAL_TOLERANCE * (1.0 + cost.abs()) {
            // So small a dual may be a rounding error, rather than the dual of a far or missing
            // bound.
            distance = distance.min(value.value.abs());
        }
        gap += dual.miss(0.0).max(0.0) * distance;
    };
    let exactly = |value: f64| Sum::default().plus(value);
    for (i, activity) in activities(lp, &solution.col_value).into_iter().enumerate() {
        add(activity, lp.rows[i], exactly(solution.row_dual[i]), 0.0);
    }
    for (j, line) in lp.matrix.lines().enumerate() {
        let mut dual = Sum::of(line, &solution.row_dual).plus(-lp.cost[j]);
        dual.value = -dual.value;
        add(exactly(solution.col_value[j]), lp.cols[j], dual, lp.cost[j]);
    }
    let objective = lp.objective(&solution.col_value);
    let is_finite = objective.is_finite() && solution.row_dual.iter().all(|y| y.is_finite());
    is_finite && violation <= PRIMAL_TOLERANCE && gap <= INTERIOR_GAP * (1.0 + objective.abs())
}
