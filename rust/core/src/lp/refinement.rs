//! Iterative refinement of an optimum in the caller's own data (Wilkinson, 1963).
//!
//! A residual that passes the checks can still move the objective visibly, if its row has large
//! terms or a large dual. Summed with twice the digits, the residual shows, and one more solve
//! removes it. Where even the last digit of the data shows in the objective, the rows are relaxed
//! by their rounding errors.

use super::{BasicSolution, Options, certify};
use crate::model::Lp;
use crate::model::sum::activities;
use crate::model::tolerances::ROW_DATA_ERROR;
use crate::simplex::Simplex;
use crate::sparse::add_scaled;

/// The steps of refinement. Each gains as many digits as the factors have.
const STEPS: usize = 2;

/// `solution`, at which `engine` stands, with its values as accurate as doubles can be. Each
/// nonbasic row is violated by its `relaxation`, on the side that lowers the objective.
pub(super) fn refined(
    lp: &Lp,
    engine: &mut Simplex,
    solution: &BasicSolution,
    relaxation: Option<&[f64]>,
    options: &Options,
) -> BasicSolution {
    let (basis, duals) = (solution.basis.clone(), solution.values.row_dual.clone());
    let mut x = solution.values.col_value.clone();
    for _ in 0..STEPS {
        let slacks = lp.slacks(&x).into_iter().zip(&basis.rows);
        let mut residuals: Vec<f64> = slacks.map(|(slack, status)| status.value(slack)).collect();
        for (i, relaxation) in
            relaxation.into_iter().flatten().enumerate().filter(|row| duals[row.0] != 0.0)
        {
            residuals[i] -= relaxation.copysign(duals[i]);
        }
        add_scaled(&mut x, 1.0, &engine.corrections(&residuals));
    }
    certify::check_values(lp, basis, x, duals, options).0
}

/// For each row, by how much the rounding of its data may have moved it at the point `x`.
pub(crate) fn rounding_errors(lp: &Lp, x: &[f64]) -> Vec<f64> {
    activities(lp, x).into_iter().map(|sum| ROW_DATA_ERROR * sum.terms).collect()
}
