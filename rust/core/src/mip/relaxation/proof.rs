//! The sum of rows that shows a relaxation to be infeasible or cut off.

use super::Relaxation;
use crate::model::sum::Sum;
use crate::model::tolerances::{CANCELLED, ROUNDING};
use crate::sparse::Entry;

impl Relaxation {
    /// Whether the proof of the blocked row holds in the unscaled data. Unlike the check of the LP
    /// driver, this reads only the rows that have a multiplier.
    pub(super) fn is_refuted(&mut self) -> bool {
        let (entries, limit) = self.proof(f64::INFINITY);
        let terms = entries.iter().map(|e| self.lp.cols[e.index()].times(e.value()).lower);
        let least = terms.fold(Sum::default().plus(-limit), Sum::plus);
        least.value > CANCELLED * least.terms
    }

    /// After the verdict `Cutoff`, the entries and the upper bound of an inequality that every
    /// point within `cutoff` meets, and that the present bounds should violate (Witzig, Berthold
    /// and Heinz, "Experiments with conflict analysis in mixed integer programming", 2017).
    pub fn proof(&mut self, cutoff: f64) -> (Vec<Entry>, f64) {
        let (mut sum, mut limit) = match self.blocked {
            Some(_) => (vec![0.0; self.lp.cols.len()], 0.0),
            None => (self.lp.cost.clone(), cutoff - self.lp.offset),
        };
        let (mut sizes, mut total) = (vec![0.0; sum.len()], 0.0);
        for y in self.engine.proof_multipliers(self.blocked) {
            let least = self.lp.rows[y.index()].times(y.value()).lower;
            if least.is_finite() {
                for e in self.row(y.index()) {
                    sum[e.index()] -= y.value() * e.value();
                    sizes[e.index()] += (y.value() * e.value()).abs();
                }
                limit -= least;
                total += least.abs();
            }
        }
        // Nearly parallel rows get huge multipliers. Their terms cancel, but their errors stay.
        for ((&value, size), bounds) in sum.iter().zip(&sizes).zip(&self.lp.cols) {
            let bound = if value > 0.0 { bounds.lower } else { bounds.upper };
            total += size * if bound.is_finite() { bound } else { bounds.nearest(0.0) }.abs();
        }
        limit += ROUNDING * total;
        let entries = sum.into_iter().enumerate().map(|(j, value)| Entry::new(j, value));
        let counts = |e: &Entry| {
            let is_unlimited = || self.lp.cols[e.index()].times(e.value()).lower.is_infinite();
            e.value().abs() > CANCELLED * sizes[e.index()] || (e.value() != 0.0 && !is_unlimited())
        };
        (entries.filter(counts).collect(), limit)
    }
}
