//! Telling a ray of the intended model from one that is only due to its rounded data.

use super::{BasicSolution, Certificate, Options, certify};
use crate::model::sum::{Sum, largest, written_error};
use crate::model::tolerances::{RAY_COST_ERROR, ROUNDING};
use crate::model::{Bounds, Lp};
use crate::sparse::dot;

/// Whether the ray of `unbounded` proves `optimal` wrong. It does not if changing the data within
/// their last written digits would make the objective constant along it, as when costs that should
/// add up to zero are rounded to eight digits.
pub(crate) fn ray_disproves_optimum(
    lp: &Lp,
    unbounded: &BasicSolution,
    optimal: &BasicSolution,
) -> bool {
    let Some(Certificate::Ray(ray)) = &unbounded.certificate else { return false };
    let duals = &optimal.values.row_dual;
    let slope_with_error = |j: usize| {
        let entries = lp.matrix.line(j).iter();
        let of_rows: f64 = entries.map(|e| written_error(e.value()) * duals[e.index()].abs()).sum();
        lp.cost[j] * ray[j] + (written_error(lp.cost[j]) + of_rows) * ray[j].abs()
    };
    (0..ray.len()).filter(|&j| ray[j] != 0.0).map(slope_with_error).sum::<f64>() < 0.0
}

/// Whether the objective falls along the ray of `unbounded` by more than the costs' last digits.
pub(crate) fn has_improving_ray(lp: &Lp, unbounded: &BasicSolution) -> bool {
    let Some(Certificate::Ray(ray)) = &unbounded.certificate else { return false };
    lp.cost.iter().zip(ray).fold(Sum::default(), |sum, (c, change)| sum.plus(c * change)).miss(0.0)
        > 0.0
}

/// Whether the duals of `optimal` bound the objective once the data change in their eighth digit.
/// If they do not, the problem may have a true ray besides one that is due to rounding.
pub(crate) fn has_bounding_duals(lp: &Lp, optimal: &BasicSolution) -> bool {
    let is_open =
        |bounds: &Bounds, slope: f64| slope != 0.0 && bounds.times(slope).lower.is_infinite();
    let given = &optimal.values.row_dual;
    let duals: Vec<f64> =
        given.iter().zip(&lp.rows).map(|(&y, row)| if is_open(row, y) { 0.0 } else { y }).collect();
    let noise = ROUNDING * largest(&duals);
    lp.matrix.lines().zip(&lp.cost).zip(&lp.cols).all(|((line, &cost), bounds)| {
        let slope = cost - dot(line, &duals);
        let allowed_error = RAY_COST_ERROR * Sum::of(line, given).plus(cost).terms
            + noise * line.iter().map(|e| e.value().abs()).sum::<f64>();
        slope.abs() <= allowed_error || !is_open(bounds, slope)
    })
}

/// The vertex at which the ray of `unbounded` starts, if it is optimal once the objective counts as
/// constant along the ray.
pub(crate) fn optimum_ignoring_ray(
    lp: &Lp,
    unbounded: &BasicSolution,
    options: &Options,
) -> Option<BasicSolution> {
    let BasicSolution { basis, values, objective, .. } = unbounded.clone();
    let (checked, _) = certify::check_values(lp, basis, values.col_value, values.row_dual, options);
    checked.is_optimal().then_some(BasicSolution { objective, ..checked })
}
