//! Telling a ray of the intended model from one that is only due to its rounded data.

use super::{BasicSolution, Certificate, Options, certify, check};
use crate::model::sum::written_error;
use crate::model::{Basis, Bounds, Lp, Status};
use crate::sparse::Entry;

/// Whether the ray of `unbounded` proves `optimal` wrong. It does not if changing the data within
/// their last written digits would make the objective constant along it, as when costs that should
/// add up to zero are rounded to eight digits.
pub(crate) fn ray_disproves_optimum(
    lp: &Lp,
    unbounded: &BasicSolution,
    optimal: &BasicSolution,
) -> bool {
    let Some(Certificate::Ray(ray)) = &unbounded.certificate else { return false };
    let error = |j: usize| slope_error(lp, j, optimal, written_error);
    let slope = |j: usize| lp.cost[j] * ray[j] + error(j) * ray[j].abs();
    (0..ray.len()).filter(|&j| ray[j] != 0.0).map(slope).sum::<f64>() < 0.0
}

/// How far this `error` in each number of column `j` can move its reduced cost at `optimal`.
fn slope_error(lp: &Lp, j: usize, optimal: &BasicSolution, error: fn(f64) -> f64) -> f64 {
    let of_entry = |e: &Entry| error(e.value()) * optimal.values.row_dual[e.index()].abs();
    error(lp.cost[j]) + lp.matrix.line(j).iter().map(of_entry).sum::<f64>()
}

/// A problem without the rays that errors of the data explain: a step toward a missing bound also
/// costs the error of its slope. For that, each free column is the difference of itself and a
/// mirrored column, which both start at zero.
pub(crate) struct Levelled {
    pub lp: Lp,
    /// The free columns, in the order of their mirrored ones, which come last.
    free: Vec<usize>,
}

impl Levelled {
    /// The problem for an `original` that has seemed `optimal`, and this `error` in each number.
    pub fn new(original: &Lp, optimal: &BasicSolution, error: fn(f64) -> f64) -> Self {
        let (mut lp, mut free) = (original.clone(), Vec::new());
        for (j, bounds) in original.cols.iter().enumerate().filter(|it| !it.1.is_boxed()) {
            let error = slope_error(original, j, optimal, error);
            lp.cost[j] += if bounds.has_upper() { -error } else { error };
            if bounds.is_free() {
                let line = original.matrix.line(j).iter();
                lp.matrix.push_line(line.map(|e| Entry::new(e.index(), -e.value())));
                lp.cost.push(error - original.cost[j]);
                lp.cols[j].lower = 0.0;
                lp.cols.push(lp.cols[j]);
                free.push(j);
            }
        }
        Self { lp, free }
    }

    /// The basis of this problem that has the columns of the `original` one.
    pub fn basis(&self, original: &Basis) -> Basis {
        let mut basis = original.clone();
        basis.cols.resize(self.lp.cols.len(), Status::Lower);
        basis.fitted(&self.lp)
    }

    /// The `optimum` of this problem as one of the `original`, if it passes the checks there.
    pub fn restored(&self, original: &Lp, optimum: BasicSolution) -> Option<BasicSolution> {
        let (mut basis, mut x) = (optimum.basis, optimum.values.col_value);
        let count = original.cols.len();
        let mirrored = basis.cols.split_off(count).into_iter().zip(x.split_off(count));
        for (&j, (_, value)) in self.free.iter().zip(mirrored).filter(|it| it.1.0 == Status::Basic)
        {
            (basis.cols[j], x[j]) = (Status::Basic, -value);
        }
        let (basis, duals) = (basis.fitted(original), optimum.values.row_dual);
        let (checked, _) = certify::check_values(original, basis, x, duals, &Options::default());
        checked.is_optimal().then_some(checked)
    }
}

/// Takes the rounding errors that run into a column's bound out of the ray of `solution`, if it has
/// one and that remains a ray.
pub(super) fn clean_ray(lp: &Lp, solution: &mut BasicSolution) {
    let Some(Certificate::Ray(ray)) = &mut solution.certificate else { return };
    let unblocked = |(&change, bounds): (&f64, &Bounds)| bounds.directions().nearest(change);
    let clean: Vec<f64> = ray.iter().zip(&lp.cols).map(unblocked).collect();
    if check::proves_unboundedness(lp, &clean) {
        *ray = clean;
    }
}

/// The vertex at which the ray of `unbounded` starts, if it is optimal once the objective counts as
/// constant along the ray.
pub(super) fn optimum_ignoring_ray(
    lp: &Lp,
    unbounded: &BasicSolution,
    options: &Options,
) -> Option<BasicSolution> {
    let BasicSolution { basis, values, objective, .. } = unbounded.clone();
    let (checked, _) = certify::check_values(lp, basis, values.col_value, values.row_dual, options);
    checked.is_optimal().then_some(BasicSolution { objective, ..checked })
}
