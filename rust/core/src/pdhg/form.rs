//! The scaled problem, on which the speed of a first-order method depends.
//!
//! Passes of Ruiz's equilibration (2001) bring the greatest entry of each line near one. The
//! scaling of Pock and Chambolle (2011) then makes the norm of the matrix at most one. Last, the
//! sides and the costs each get a norm of about one.

use crate::linalg::vector::{greater, norm};
use crate::model::{Lp, Scaling, Solution};
use crate::runtime::{Stop, Watch};
use crate::sparse::{Entry, SparseMatrix};

/// Each pass halves the spread of the logarithms, and the last scaling evens out the rest.
const EQUILIBRATION_PASSES: usize = 4;

/// A problem whose matrix has a norm of at most one.
pub(super) struct ScaledLp(pub Lp);

/// The caller's value of one scaled unit: of each column, and of each row's dual.
pub(super) struct Units(Scaling);

impl ScaledLp {
    pub fn new(lp: &Lp, watch: &mut Watch) -> Result<(Self, Units), Stop> {
        let mut scaling = Scaling::identity(&lp.matrix);
        for _ in 0..EQUILIBRATION_PASSES {
            watch.check()?;
            divide_by_roots(&mut scaling, &lp.matrix, greater);
        }
        divide_by_roots(&mut scaling, &lp.matrix, |sum, size| sum + size);
        let Scaling { mut rows, mut cols } = scaling;
        let mut matrix =
            SparseMatrix::with_capacity(rows.len(), cols.len(), lp.matrix.entries().len());
        for (line, factor) in lp.matrix.lines().zip(&cols) {
            matrix.push_line(
                line.iter().map(|e| Entry::new(e.index(), e.value() * rows[e.index()] * factor)),
            );
        }

        let sides: Vec<f64> =
            lp.rows.iter().zip(&rows).map(|(b, factor)| b.size() * factor).collect();
        let mut cost: Vec<f64> = lp.cost.iter().zip(&cols).map(|(c, factor)| c * factor).collect();
        let [value_unit, cost_unit] =
            [norm(&sides), norm(&cost)].map(|norm| if norm.is_normal() { norm } else { 1.0 });
        cost.iter_mut().for_each(|cost| *cost /= cost_unit);
        cols.iter_mut().for_each(|factor| *factor *= value_unit);
        let scaled = Lp {
            matrix,
            cost,
            offset: 0.0,
            rows: lp
                .rows
                .iter()
                .zip(&rows)
                .map(|(b, factor)| b.times(factor / value_unit))
                .collect(),
            cols: lp.cols.iter().zip(&cols).map(|(b, &unit)| b.over(unit)).collect(),
        };
        rows.iter_mut().for_each(|factor| *factor *= cost_unit);
        Ok((Self(scaled), Units(Scaling { rows, cols })))
    }
}

/// Divides each row and column by the root of its size, which `combine` makes of its magnitudes.
fn divide_by_roots(
    scaling: &mut Scaling,
    matrix: &SparseMatrix,
    combine: impl Fn(f64, f64) -> f64,
) {
    let divide =
        |factor: &mut f64, size: f64| *factor /= if size.is_normal() { size.sqrt() } else { 1.0 };
    let mut row_sizes = vec![0.0; scaling.rows.len()];
    for (line, factor) in matrix.lines().zip(&mut scaling.cols) {
        let mut col_size = 0.0;
        for e in line {
            let size = e.value().abs() * scaling.rows[e.index()] * *factor;
            col_size = combine(col_size, size);
            row_sizes[e.index()] = combine(row_sizes[e.index()], size);
        }
        divide(factor, col_size);
    }
    scaling.rows.iter_mut().zip(row_sizes).for_each(|(factor, size)| divide(factor, size));
}

impl Units {
    /// The solution of `lp` that the scaled `x` and `y` stand for.
    pub fn solution(&self, lp: &Lp, [mut x, mut y]: [Vec<f64>; 2]) -> Solution {
        for ((x, unit), bounds) in x.iter_mut().zip(&self.0.cols).zip(&lp.cols) {
            *x = bounds.nearest(*x * unit);
        }
        for ((y, unit), bounds) in y.iter_mut().zip(&self.0.rows).zip(&lp.rows) {
            *y = bounds.backed(*y * unit);
        }
        Solution::of(lp, x, y)
    }
}
