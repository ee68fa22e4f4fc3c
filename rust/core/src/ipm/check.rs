//! The check that an optimum must pass in the caller's own, unscaled data.

use crate::linalg::vector::norm;
use crate::model::sum::{Sum, activities, worse};
use crate::model::tolerances::{DUAL_TOLERANCE, FAR, INTERIOR_GAP, PRIMAL_TOLERANCE};
use crate::model::{Bounds, Lp, Solution};
use crate::runtime::InteriorProgress;

/// Whether `solution` has relative errors within `tolerance` or, without one, is optimal.
pub(crate) fn passes(lp: &Lp, solution: &Solution, tolerance: Option<f64>) -> bool {
    let Some(tolerance) = tolerance else { return is_optimal(lp, solution) };
    let fresh = Solution::of(lp, solution.col_value.clone(), solution.row_dual.clone());
    greatest_error(&relative_errors(lp, &fresh, lp.offset, 0)).is_some_and(|e| e <= tolerance)
}

/// The residuals and the gap of `solution`, relative to the norms of the sides and of the costs and
/// to the objectives without `constant` (Applegate and others, "Practical large-scale linear
/// programming using primal-dual hybrid gradient", 2021). A far bound that is also far from its
/// value counts as missing.
pub(crate) fn relative_errors(
    lp: &Lp,
    solution: &Solution,
    constant: f64,
    iteration: u64,
) -> InteriorProgress {
    let rows = lp.rows.iter().zip(solution.row_value.iter().zip(&solution.row_dual));
    let cols = lp.cols.iter().zip(solution.col_value.iter().zip(&solution.col_dual));
    let (mut primal, mut dual, mut bound) = (0.0, 0.0, lp.offset);
    rows.chain(cols).for_each(|(bounds, (&value, &own_dual))| {
        let backed = bounds.without_far(FAR + 2.0 * value.abs()).backed(own_dual);
        primal += bounds.violation(value).powi(2);
        dual += (own_dual - backed).powi(2);
        if backed != 0.0 {
            bound += backed * if backed > 0.0 { bounds.lower } else { bounds.upper };
        }
    });
    let sides: f64 = lp.rows.iter().map(|bounds| bounds.size().powi(2)).sum();
    let objective = lp.objective(&solution.col_value);
    InteriorProgress {
        iteration,
        objective,
        primal_infeasibility: primal.sqrt() / (1.0 + sides.sqrt()),
        dual_infeasibility: dual.sqrt() / (1.0 + norm(&lp.cost)),
        gap: (objective - bound).abs()
            / (1.0 + (objective - constant).abs() + (bound - constant).abs()),
    }
}

/// The greatest of the relative infeasibilities and the gap, unless one of them is not finite.
pub(crate) fn greatest_error(progress: &InteriorProgress) -> Option<f64> {
    let &InteriorProgress { primal_infeasibility: primal, dual_infeasibility: dual, gap, .. } =
        progress;
    (primal + dual + gap).is_finite().then(|| primal.max(dual).max(gap))
}

/// Whether `solution` is primal and dual feasible, with a relative gap of at most [`INTERIOR_GAP`].
/// It trusts only the column values and the row duals.
fn is_optimal(lp: &Lp, solution: &Solution) -> bool {
    let (mut violation, mut gap) = (0.0, 0.0);
    let mut add = |value: Sum, bounds: Bounds, dual: Sum, cost: f64| {
        let nearest = bounds.nearest(value.value);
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
