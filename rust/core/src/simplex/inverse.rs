//! Solves with the basis for a caller outside the engine, in the unscaled variables.
//!
//! With `r` the rows' activities, the constraints are `r - A x = 0`. So here `B` holds the basic
//! columns of `[I -A]`.

use super::Simplex;
use crate::linalg::lu::{Controls, Keep, Lanes};
use crate::model::{Variable, nearest_power_of_two};
use crate::sparse::{Entry, Packed};

/// A solve drops results below an absolute size, so a right-hand side is magnified until its least
/// entry is about this.
const LEAST_ENTRY: f64 = 1e-3;

/// The greatest entry of a magnified right-hand side stays below this, far from an overflow.
const GREATEST_ENTRY: f64 = 1e150;

impl Simplex {
    /// Sets the rules of later factorizations and updates.
    pub fn set_controls(&mut self, controls: Controls) {
        self.tableau.lu.controls = controls;
    }

    /// Factorizes the basis afresh. Returns how many dependent columns were replaced by slacks.
    pub fn refactorize(&mut self) -> usize {
        let replaced = self.tableau.factorize_and_repair();
        self.recompute();
        replaced
    }

    /// Whether the factors have been updated since they were computed.
    pub fn is_updated(&self) -> bool {
        self.tableau.lu.updates() > 0
    }

    /// The nonzeros of the solution of `B x = b`, where `b` is indexed by row.
    pub fn ftran(&mut self, b: impl Iterator<Item = Entry>) -> Vec<(Variable, f64)> {
        let factors = &self.scaling().rows;
        let (b, zoom) = magnified(b.map(|e| Entry::new(e.index(), e.value() * factors[e.index()])));
        let mut solved = Packed::<Lanes<1>>::default();
        self.tableau.lu.load_rows::<1>(0, b);
        self.tableau.lu.ftran(Keep::Nothing, &mut solved);
        let unscaled = solved.iter().map(|e| {
            let variable = self.basic_variable(e.index);
            (variable, -e.values[0] / zoom * self.unit(variable))
        });
        unscaled.collect()
    }

    /// The nonzeros of the solution of `B' y = c`, where `c` gives each basic variable a number.
    pub fn btran(&mut self, c: impl Fn(Variable) -> f64) -> Vec<Entry> {
        let (c, zoom) = magnified((0..self.tableau.head.len()).map(|position| {
            let variable = self.basic_variable(position);
            Entry::new(position, c(variable) * self.unit(variable))
        }));
        let mut solved = Packed::<Lanes<1>>::default();
        self.tableau.lu.load_positions::<1>(0, c);
        self.tableau.lu.btran(Keep::Nothing, &mut solved);
        let factors = &self.scaling().rows;
        solved.iter().map(|y| Entry::new(y.index, -y.values[0] / zoom * factors[y.index])).collect()
    }

    /// The value that `variable` has when the engine's counterpart of it is one.
    fn unit(&self, variable: Variable) -> f64 {
        match variable {
            Variable::Row(i) => -self.scaling().rows[i].recip(),
            Variable::Col(j) => self.scaling().cols[j],
        }
    }
}

/// The nonzeros of `entries` times a power of two, and that factor.
fn magnified(entries: impl Iterator<Item = Entry>) -> (Vec<Entry>, f64) {
    let mut entries: Vec<Entry> = entries.filter(|e| e.value() != 0.0).collect();
    let sizes = || entries.iter().map(|e| e.value().abs());
    let (least, greatest) = (sizes().fold(1.0, f64::min), sizes().fold(0.0, f64::max));
    let zoom = (LEAST_ENTRY / least).min(GREATEST_ENTRY / greatest);
    let zoom = nearest_power_of_two(zoom.clamp(1.0, f64::MAX / 2.0));
    entries.iter_mut().for_each(|e| *e = Entry::new(e.index(), e.value() * zoom));
    (entries, zoom)
}
