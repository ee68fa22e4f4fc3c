//! How much an optimum changes when the data change in their last digits.

use super::BasicSolution;
use crate::model::sum::Sum;
use crate::model::tolerances::{
    FRAGILE_AMPLIFICATION, LARGE_VALUES, NOTABLE_AMPLIFICATION, ROUNDING, VISIBLE_OBJECTIVE_ERROR,
};
use crate::model::{Lp, Status};

pub(crate) struct Sensitivity {
    /// By how much the objective changes for each relative change of the data.
    rate: f64,
    /// What `rate` would be if no basic value were smaller than the mean. It also counts the duals
    /// of rows whose terms are all zero.
    rate_at_mean: f64,
    /// The sum of the rows' residuals times their duals.
    residual: f64,
    /// The total magnitude of the objective's own terms.
    terms: f64,
    /// The magnitude of the objective, with or without its constant, whichever is less.
    objective: f64,
    least_cost: f64,
    /// The mean magnitude of the values that are not zero.
    pub(super) mean_value: f64,
}

impl Sensitivity {
    pub fn of(lp: &Lp, solution: &BasicSolution) -> Self {
        let (x, duals) = (&solution.values.col_value, &solution.values.row_dual);
        let used = x.iter().filter(|&&value| value != 0.0).count().max(1);
        let mean_value = x.iter().map(|value| value.abs()).sum::<f64>() / used as f64;
        let (mut rate, mut rate_at_mean) = (0.0, 0.0);
        let row_terms = duals.iter().zip(&solution.values.row_value).map(|(y, value)| y * value);
        let mut residual: f64 = row_terms.sum();
        for (j, &status) in solution.basis.cols.iter().enumerate() {
            if x[j] != 0.0 || status == Status::Basic {
                let dual_sum = Sum::of(lp.matrix.line(j), duals);
                let terms = dual_sum.plus(lp.cost[j]).terms;
                residual -= dual_sum.value * x[j];
                rate += terms * x[j].abs();
                rate_at_mean += terms * x[j].abs().max(mean_value);
            }
        }
        Self {
            rate,
            rate_at_mean,
            residual: residual.abs(),
            terms: lp.objective_terms(x),
            objective: solution.objective.abs().min((solution.objective - lp.offset).abs()),
            least_cost: lp.least_cost().unwrap_or(0.0),
            mean_value,
        }
    }

    /// Whether the optimum is *fragile*: the last digits of the data decide it. An objective whose
    /// terms are all zero is compared with the least cost times the mean value.
    pub fn is_fragile(&self) -> bool {
        self.rate_at_mean > FRAGILE_AMPLIFICATION * (self.terms + self.least_cost * self.mean_value)
    }

    /// Whether residuals may have moved the objective visibly.
    pub fn has_visible_residuals(&self) -> bool {
        self.is_visible(self.residual + self.last_digit_error())
    }

    /// Whether users might see this `error` of the objective.
    fn is_visible(&self, error: f64) -> bool {
        error > VISIBLE_OBJECTIVE_ERROR * self.least_cost
    }

    /// Whether the last digit of the data shows in the objective as it is reported.
    pub fn has_lost_digits(&self) -> bool {
        self.last_digit_error() > VISIBLE_OBJECTIVE_ERROR * self.objective
    }

    /// Whether the basis makes the last digit of the data visible in the objective.
    pub fn magnifies_errors(&self) -> bool {
        let is_visible = self.is_visible(self.last_digit_error());
        self.rate > NOTABLE_AMPLIFICATION * self.terms
            && if self.mean_value >= LARGE_VALUES {
                is_visible || (self.has_lost_digits() && self.objective > 0.0)
            } else {
                is_visible && self.has_lost_digits()
            }
    }

    /// How far the last digit of the data moves the objective.
    pub fn last_digit_error(&self) -> f64 {
        f64::EPSILON * self.rate
    }

    /// How far rounding errors may have moved the objective.
    pub fn noise(&self) -> f64 {
        ROUNDING * self.rate
    }
}
