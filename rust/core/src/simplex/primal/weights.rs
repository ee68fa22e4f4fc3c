//! Projected steepest-edge weights (Forrest and Goldfarb, 1992).
//!
//! A variable's weight is the squared length of its edge, counting only the *reference* variables.
//! With the nonbasic variables as the reference all weights are one, so any basis is a free start.

use super::EDGE;
use crate::linalg::lu::Lanes;
use crate::model::Status;
use crate::simplex::Pricing;
use crate::simplex::tableau::{Exchange, Tableau};
use crate::sparse::{Entry, dot};

/// The least weight. An edge may miss the reference variables altogether, and pricing divides by
/// its weight.
const LEAST_WEIGHT: f64 = 1e-4;

/// An updated weight that is off by this factor counts as wrong.
const WRONG: f64 = 3.0;

/// After this many wrong weights the reference starts anew.
const MAX_WRONG: usize = 30;

#[derive(Clone, Debug, Default)]
pub(super) struct Weights {
    /// The weight of each variable.
    pub values: Vec<f64>,
    /// The version of the basis that the weights belong to.
    pub version: u64,
    is_reference: Vec<bool>,
    wrong: usize,
    /// `B^-T` times the projected edge of the entering variable, by row. Zero between updates.
    edge_duals: Vec<f64>,
}

impl Weights {
    /// Keeps the weights if they belong to the basis and are sound, and otherwise starts anew.
    pub fn prepare(&mut self, tableau: &Tableau, pricing: Pricing) {
        if self.version != tableau.version || self.wrong > MAX_WRONG || pricing == Pricing::Textbook
        {
            self.values.clear();
            self.values.resize(tableau.status.len(), 1.0);
            self.is_reference.clear();
            self.is_reference.extend(tableau.status.iter().map(|&status| status != Status::Basic));
            self.edge_duals.resize(tableau.head.len(), 0.0);
            (self.version, self.wrong) = (tableau.version, 0);
        }
    }

    /// Loads the projected edge of the entering variable `q` for the next BTRAN, and makes its
    /// weight exact.
    pub fn load_edge(&mut self, tableau: &mut Tableau, q: usize, column: &[Lanes<1>]) {
        let mut exact = f64::from(u8::from(self.is_reference[q]));
        let projected = column.iter().filter(|e| self.is_reference[tableau.head[e.index] as usize]);
        let entries = projected.map(|e| e.entry(0)).inspect(|e| exact += e.value() * e.value());
        tableau.lu.load_positions::<2>(EDGE, entries);
        let (updated, floored) =
            (std::mem::replace(&mut self.values[q], exact), exact.max(LEAST_WEIGHT));
        self.wrong += usize::from(updated > WRONG * floored || floored > WRONG * updated);
        self.values[q] = floored;
    }

    /// Updates the weights for `exchange`, which the tableau has yet to make.
    pub fn update(
        &mut self,
        tableau: &Tableau,
        exchange: Exchange,
        pivot_row: &[Entry],
        solved: &[Lanes<2>],
    ) {
        for e in solved {
            self.edge_duals[e.index] = e.values[EDGE];
        }
        let (entering, reciprocal) = (self.values[exchange.entering], exchange.pivot.recip());
        let counts = |is_reference: bool| f64::from(u8::from(is_reference));
        let entering_counts = counts(self.is_reference[exchange.entering]);
        for e in pivot_row {
            let (j, ratio) = (e.index(), e.value() * reciprocal);
            let overlap = dot(tableau.lp.columns.line(j), &self.edge_duals);
            let updated = self.values[j] + ratio * (ratio * entering - 2.0 * overlap);
            let least = counts(self.is_reference[j]) + entering_counts * ratio * ratio;
            self.values[j] = updated.max(least).max(LEAST_WEIGHT);
        }
        let leaving = tableau.head[exchange.position] as usize;
        self.values[leaving] = (entering * reciprocal * reciprocal).max(LEAST_WEIGHT);
        for e in solved {
            self.edge_duals[e.index] = 0.0;
        }
    }
}
