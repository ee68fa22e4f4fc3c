//! An indicator constraint is one conditional row.

use super::Constraint;
use super::formulation::{Builder, Condition};
use crate::model::Indicator;
use crate::model::sum::Sum;
use crate::model::tolerances::{CONTINUOUS_TERM_ERROR, PRIMAL_TOLERANCE};

impl Constraint for Indicator {
    fn holds(&self, x: &[f64]) -> bool {
        let activity = Sum::of(&self.entries, x);
        x[self.col] != f64::from(self.value)
            || self.bounds.violation(activity.value)
                <= PRIMAL_TOLERANCE + CONTINUOUS_TERM_ERROR * activity.terms
    }

    fn formulate(&self, builder: &mut Builder) {
        builder.imply(Condition { col: self.col, value: self.value }, &self.entries, self.bounds);
    }
}
