//! How well a basic solution meets the Karush-Kuhn-Tucker conditions.
//!
//! With row activities `r`, column values `x`, row duals `y` and reduced costs `d`:
//!
//! | condition | error | relative to one plus |
//! |---|---|---|
//! | primal equality | `r - A x` | the size of `r` |
//! | primal bounds | the distance of a value from its bounds | the size of the value |
//! | dual equality | `A' y + d - c` | the size of `d - c` |
//! | dual bounds | a dual whose sign does not suit its status | the size of `d - c`, or of `y` |

use super::{Basis, Lp, Solution, Variable};
use crate::sparse::dot;

/// The greatest error of some kind.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Worst {
    /// Its magnitude; infinite for an error that is NaN.
    pub size: f64,
    /// The first variable that has it; `None` if it is zero.
    pub at: Option<Variable>,
}

impl Worst {
    fn note(&mut self, size: f64, at: Variable) {
        let size = if size.is_nan() { f64::INFINITY } else { size };
        if size > self.size {
            *self = Self { size, at: Some(at) };
        }
    }
}

/// A grade for a relative error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quality {
    /// At most 1e-9.
    High,
    /// At most 1e-6.
    Medium,
    /// At most 1e-3.
    Low,
    /// More than that.
    Wrong,
}

/// The errors in one condition.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Residual {
    /// The greatest absolute error.
    pub absolute: Worst,
    /// The greatest relative error.
    pub relative: Worst,
}

impl Residual {
    /// The grade of the greatest relative error.
    pub fn quality(&self) -> Quality {
        match self.relative.size {
            ..=1e-9 => Quality::High,
            ..=1e-6 => Quality::Medium,
            ..=1e-3 => Quality::Low,
            _ => Quality::Wrong,
        }
    }

    fn note(&mut self, error: f64, reference: f64, at: Variable) {
        self.absolute.note(error.abs(), at);
        self.relative.note(error.abs() / (1.0 + reference.abs()), at);
    }
}

/// The errors in all four conditions.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Kkt {
    /// Whether the activities are those of the column values.
    pub primal_equality: Residual,
    /// Whether the values lie within their bounds.
    pub primal_bounds: Residual,
    /// Whether the reduced costs are those of the row duals.
    pub dual_equality: Residual,
    /// Whether the duals have the signs of an optimum.
    pub dual_bounds: Residual,
}

impl Kkt {
    /// Measures `solution`, which belongs to `basis`.
    pub fn check(lp: &Lp, basis: &Basis, solution: &Solution) -> Self {
        let mut kkt = Self::default();
        for (i, activity) in lp.activities(&solution.col_value).into_iter().enumerate() {
            let (value, dual, at) = (solution.row_value[i], solution.row_dual[i], Variable::Row(i));
            kkt.primal_equality.note(value - activity, value, at);
            kkt.primal_bounds.note(lp.rows[i].violation(value), value, at);
            kkt.dual_bounds.note(basis.rows[i].dual_violation(dual), dual, at);
        }
        for (j, column) in lp.matrix.lines().enumerate() {
            let (value, dual, at) = (solution.col_value[j], solution.col_dual[j], Variable::Col(j));
            let shift = dual - lp.cost[j];
            kkt.primal_bounds.note(lp.cols[j].violation(value), value, at);
            kkt.dual_equality.note(dot(column, &solution.row_dual) + shift, shift, at);
            kkt.dual_bounds.note(basis.cols[j].dual_violation(dual), shift, at);
        }
        kkt
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Bounds, Status};
    use crate::sparse::{Entry, SparseMatrix};

    /// Checks a point of: minimize `3 x` with `2 x >= 4` and `0 <= x <= 5`, where `x` is basic.
    fn check(activity: f64, x: f64, row_dual: f64, col_dual: f64) -> Kkt {
        let mut matrix = SparseMatrix::with_capacity(1, 1, 1);
        matrix.push_line([Entry::new(0, 2.0)]);
        let (rows, cols) = (vec![Bounds::new(4.0, f64::INFINITY)], vec![Bounds::new(0.0, 5.0)]);
        let lp = Lp { matrix, cost: vec![3.0], offset: 0.0, rows, cols };
        let basis = Basis { rows: vec![Status::Lower], cols: vec![Status::Basic] };
        let [row_value, col_value, row_dual, col_dual] =
            [activity, x, row_dual, col_dual].map(|value| vec![value]);
        Kkt::check(&lp, &basis, &Solution { row_value, col_value, row_dual, col_dual })
    }

    #[test]
    fn the_optimum_has_no_error() {
        assert_eq!(check(4.0, 2.0, 1.5, 0.0), Kkt::default());
    }

    #[test]
    fn errors_are_measured_and_located() {
        let kkt = check(4.0, 7.0, -1.0, 0.0);
        let residual = |absolute, relative, at| Residual {
            absolute: Worst { size: absolute, at: Some(at) },
            relative: Worst { size: relative, at: Some(at) },
        };
        assert_eq!(kkt.primal_equality, residual(10.0, 2.0, Variable::Row(0)));
        assert_eq!(kkt.primal_bounds, residual(2.0, 0.25, Variable::Col(0)));
        assert_eq!(kkt.dual_equality, residual(5.0, 1.25, Variable::Col(0)));
        assert_eq!(kkt.dual_bounds, residual(1.0, 0.5, Variable::Row(0)));
    }

    #[test]
    fn quality_falls_as_the_error_grows() {
        let grade = |error: f64| check(4.0, 2.0 + error, 1.5, 0.0).primal_equality.quality();
        let expected = [Quality::High, Quality::Medium, Quality::Low, Quality::Wrong];
        assert_eq!([2e-9, 2e-6, 2e-3, 3e-3].map(grade), expected);
        assert_eq!(grade(f64::NAN), Quality::Wrong);
    }
}
