//! Checks of a solution, of a proof of infeasibility and of a ray, in the caller's unscaled data.
//! They share no arithmetic with the engine.

use crate::model::sum::{Sum, activities, largest, worse};
use crate::model::tolerances::{CERTIFICATE_RANGE, LARGE_RESIDUAL, ROUNDING};
use crate::model::{Basis, Bounds, Lp, Solution, Status};

/// The largest primal or dual errors of a basic solution, each relative to one plus its bound or
/// cost.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Errors {
    /// The error in the equations that define the solution.
    pub residual: f64,
    /// The violation of a bound, or of the sign that a dual must have.
    pub violation: f64,
}

impl Errors {
    pub fn are_within(self, tolerance: f64) -> bool {
        self.residual <= tolerance.max(LARGE_RESIDUAL) && self.violation <= tolerance
    }

    pub fn are_large(self) -> bool {
        self.residual > LARGE_RESIDUAL
    }
}

/// Completes a basic solution from its column values and row duals, and measures its primal and
/// its dual errors.
pub(super) fn evaluate(
    lp: &Lp,
    basis: &Basis,
    col_value: Vec<f64>,
    row_dual: Vec<f64>,
) -> (Solution, Errors, Errors) {
    let (mut primal, mut dual) = (Errors::default(), Errors::default());
    // An objective in tiny or huge units is checked like the same in ordinary ones.
    let unit = lp.least_cost().map_or(1.0, |least| least.max(1.0).min(largest(&lp.cost)));
    let mut row_value = Vec::with_capacity(lp.rows.len());
    for (i, sum) in activities(lp, &col_value).into_iter().enumerate() {
        let (status, bounds) = (basis.rows[i], lp.rows[i]);
        if status == Status::Basic {
            let nearest = bounds.nearest(sum.value);
            primal.violation = worse(primal.violation, sum.miss(nearest) / (1.0 + nearest.abs()));
            row_value.push(sum.value);
        } else {
            let value = status.value(bounds);
            primal.residual = worse(primal.residual, sum.miss(value) / (1.0 + value.abs()));
            dual.violation = worse(dual.violation, status.dual_violation(row_dual[i]) / unit);
            row_value.push(value);
        }
    }
    let mut col_dual = vec![0.0; lp.cols.len()];
    for (j, line) in lp.matrix.lines().enumerate() {
        let (status, cost, value) = (basis.cols[j], lp.cost[j], col_value[j]);
        let sum = Sum::of(line, &row_dual);
        if status == Status::Basic {
            let nearest = lp.cols[j].nearest(value);
            primal.violation =
                worse(primal.violation, (value - nearest).abs() / (1.0 + nearest.abs()));
            dual.residual = worse(dual.residual, sum.miss(cost) / (unit + cost.abs()));
        } else {
            col_dual[j] = cost - sum.value;
            let wrong = status.dual_violation(col_dual[j]) - ROUNDING * sum.terms;
            dual.violation = worse(dual.violation, wrong / (unit + cost.abs()));
        }
    }
    (Solution { row_value, col_value, row_dual, col_dual }, primal, dual)
}

/// The multipliers `y`, with zero for each that would need a bound which its row lacks.
fn usable_multipliers(lp: &Lp, y: &[f64]) -> Vec<f64> {
    y.iter().zip(&lp.rows).map(|(&y, row)| row.backed(y)).collect()
}

/// Whether `y' (A x - r)` is negative for all `x` and `r` within their bounds, so that `A x = r` is
/// impossible (Farkas's lemma). `near` is the point where the search ended.
pub(crate) fn proves_infeasibility(lp: &Lp, y: &[f64], near: &Solution) -> bool {
    let y = usable_multipliers(lp, y);
    // A large coefficient times a bound can call for a value of that size in another column.
    let mut largest_term: f64 = 0.0;
    for (line, bounds) in lp.matrix.lines().zip(&lp.cols) {
        let used = line.iter().filter(|e| y[e.index()] != 0.0).map(|e| e.value().abs());
        largest_term = largest_term.max(used.fold(0.0, f64::max) * bounds.size());
    }
    let mut greatest = Sum::default();
    let mut add = |coefficient: Sum, bounds: Bounds, value: f64| {
        let bound = if coefficient.value > 0.0 { bounds.upper } else { bounds.lower };
        let is_cancelled = coefficient.unless_cancelled() == 0.0;
        let horizon = if is_cancelled {
            1.0 + value.abs()
        } else {
            CERTIFICATE_RANGE * (1.0 + value.abs()) + 2.0 * largest_term
        };
        let far = horizon.copysign(coefficient.value);
        let reach = if bound.is_finite() { bound } else { far };
        greatest.value += coefficient.value * reach;
        greatest.terms += coefficient.terms * if bound.is_finite() { bound } else { value }.abs();
    };
    for (j, line) in lp.matrix.lines().enumerate() {
        add(Sum::of(line, &y), lp.cols[j], near.col_value[j]);
    }
    for (i, &multiplier) in y.iter().enumerate() {
        add(Sum::default().plus(-multiplier), lp.rows[i], near.row_value[i]);
    }
    greatest.value < -ROUNDING * greatest.terms
}

/// Whether the Farkas proof by `y` needs no missing bound, but for errors in the last digits.
pub(super) fn is_strict_proof(lp: &Lp, y: &[f64]) -> bool {
    let y = usable_multipliers(lp, y);
    lp.matrix.lines().zip(&lp.cols).all(|(line, bounds)| {
        let sum = Sum::of(line, &y);
        sum.miss(0.0) <= 0.0 || bounds.times(sum.value).has_upper()
    })
}

/// Whether the objective falls along `ray` and no bound blocks it within [`CERTIFICATE_RANGE`].
pub(super) fn proves_unboundedness(lp: &Lp, ray: &[f64]) -> bool {
    let length = ray.iter().fold(0.0, |length: f64, change| length.max(change.abs()));
    let is_open = |change: f64, bounds: Bounds, scale: f64| {
        change.abs() <= scale / (CERTIFICATE_RANGE * CERTIFICATE_RANGE)
            || if change > 0.0 { !bounds.has_upper() } else { !bounds.has_lower() }
    };
    let slope =
        lp.cost.iter().zip(ray).fold(Sum::default(), |sum, (c, change)| sum.plus(c * change));
    let mut rows = activities(lp, ray).into_iter().zip(&lp.rows);
    slope.unless_cancelled() < 0.0
        && ray.iter().zip(&lp.cols).all(|(&change, &bounds)| is_open(change, bounds, length))
        && rows.all(|(sum, &bounds)| is_open(sum.unless_cancelled(), bounds, length))
}

/// Whether no bound blocks `ray`, however far out, but for errors in the last digits.
pub(super) fn is_strict_ray(lp: &Lp, ray: &[f64]) -> bool {
    let is_open = |change: f64, bounds: &Bounds| change == 0.0 || !bounds.times(change).has_upper();
    let mut rows = activities(lp, ray).into_iter().zip(&lp.rows);
    ray.iter().zip(&lp.cols).all(|(&change, bounds)| is_open(change, bounds))
        && rows.all(|(sum, bounds)| sum.miss(0.0) <= 0.0 || is_open(sum.value, bounds))
}
