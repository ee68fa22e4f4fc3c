//! A semi-continuous or semi-integer column gets a binary column for each sign that it can have.

use super::formulation::{Builder, Condition};
use super::{Constraint, is_nonzero};
use crate::model::tolerances::PRIMAL_TOLERANCE;
use crate::model::{Bounds, Semi};
use crate::sparse::Entry;

impl Constraint for Semi {
    fn holds(&self, x: &[f64]) -> bool {
        !is_nonzero(x[self.col]) || x[self.col].abs() >= self.threshold - PRIMAL_TOLERANCE
    }

    fn formulate(&self, builder: &mut Builder) {
        let (j, mut beyond) = (self.col, Bounds::new(self.threshold, f64::INFINITY));
        if builder.is_integer(j) {
            beyond = beyond.integral();
            if beyond.lower <= 1.0 {
                return;
            }
        }
        for sign in [1.0, -1.0] {
            if builder.bounds(j).times(sign).upper > 0.0 {
                let col = builder.add_binary(move |x| sign * x[j] > 0.5 * beyond.lower);
                let (term, off) = ([Entry::new(j, sign)], Bounds::new(f64::NEG_INFINITY, 0.0));
                builder.imply(Condition { col, value: false }, &term, off);
                builder.imply(Condition { col, value: true }, &term, beyond);
            }
        }
    }
}
