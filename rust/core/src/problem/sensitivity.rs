//! How far a bound or a cost may move before an optimal basis has to change.

use super::{BasisError, Problem};
use crate::lp::Feasibility;
use crate::model::Variable;
use crate::model::tolerances::TABLEAU_NOISE;

/// One end of the range in which the basis stays optimal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limit {
    /// The bound or the cost there; infinite if there is no end.
    pub at: f64,
    /// The variable that leaves or enters the basis beyond it.
    pub variable: Option<Variable>,
}

impl Limit {
    fn none(direction: f64) -> Self {
        Self { at: direction * f64::INFINITY, variable: None }
    }
}

impl Problem {
    /// The least and the greatest value for the active bound of a nonbasic variable.
    pub fn bound_range(&mut self, nonbasic: Variable) -> Result<[Limit; 2], BasisError> {
        self.require_optimum()?;
        let (column, value) = (self.tableau_col(nonbasic)?, self.variable(nonbasic).value);
        let limit = |direction: f64| {
            let pivot = self.primal_ratio_test(&column, direction, TABLEAU_NOISE)?;
            Ok(pivot.map_or(Limit::none(direction), |pivot| Limit {
                at: value + direction * pivot.step,
                variable: Some(column[pivot.place].0),
            }))
        };
        Ok([limit(-1.0)?, limit(1.0)?])
    }

    /// The least and the greatest cost of a basic variable. With each comes the variable's value in
    /// the next basis, which is found as if it had no bounds.
    pub fn cost_range(&mut self, basic: Variable) -> Result<[(Limit, f64); 2], BasisError> {
        self.require_optimum()?;
        let (row, line) = (self.tableau_row(basic)?, *self.variable(basic));
        let mut limit = |direction: f64| {
            // The way in which the variable would rather move, once its cost has changed enough.
            let drift = -self.sense.orient(direction);
            let Some(pivot) = self.dual_ratio_test(&row, drift, TABLEAU_NOISE)? else {
                return Ok((Limit::none(direction), line.value));
            };
            let (entering, rate) = row[pivot.place];
            let mut column = self.tableau_col(entering)?;
            column.retain(|&(variable, _)| variable != basic);
            let block = self.primal_ratio_test(&column, drift * rate.signum(), TABLEAU_NOISE)?;
            let distance = block.map_or(f64::INFINITY, |block| block.step) * rate.abs();
            let at = line.cost + direction * pivot.step;
            Ok((Limit { at, variable: Some(entering) }, line.value + drift * distance))
        };
        Ok([limit(-1.0)?, limit(1.0)?])
    }

    fn require_optimum(&self) -> Result<(), BasisError> {
        match (self.basic.primal, self.basic.dual) {
            (Some(Feasibility::Feasible), Some(Feasibility::Feasible)) => Ok(()),
            (Some(Feasibility::Feasible), _) => Err(BasisError::NotDualFeasible),
            _ => Err(BasisError::NotPrimalFeasible),
        }
    }
}
