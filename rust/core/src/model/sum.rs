//! Sums that know how large their rounding errors can be, for the checks of answers.

use super::Lp;
use crate::sparse::Entry;

/// The rounding error that a sum may carry, relative to the magnitudes of its terms. No choice of
/// doubles could do much better.
pub(crate) const ROUNDING: f64 = 1e-14;

/// A sum that has cancelled to this share of its terms counts as zero in a certificate.
pub(crate) const CANCELLED: f64 = 1e-11;

/// A sum, with the total magnitude of its terms.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sum {
    pub value: f64,
    pub terms: f64,
}

impl Sum {
    #[inline]
    pub fn plus(self, term: f64) -> Self {
        Self { value: self.value + term, terms: self.terms + term.abs() }
    }

    pub fn of(line: &[Entry], dense: &[f64]) -> Self {
        line.iter().fold(Self::default(), |sum, e| sum.plus(e.value() * dense[e.index()]))
    }

    /// How far the sum is from `target`, beyond what rounding explains.
    #[inline]
    pub fn miss(self, target: f64) -> f64 {
        (self.value - target).abs() - ROUNDING * self.terms
    }

    pub fn unless_cancelled(self) -> f64 {
        if self.value.abs() <= CANCELLED * self.terms { 0.0 } else { self.value }
    }
}

pub(crate) fn activities(lp: &Lp, x: &[f64]) -> Vec<Sum> {
    let mut sums = vec![Sum::default(); lp.rows.len()];
    for (line, &value) in lp.matrix.lines().zip(x).filter(|&(_, &value)| value != 0.0) {
        for e in line {
            sums[e.index()] = sums[e.index()].plus(e.value() * value);
        }
    }
    sums
}

/// The greater of two errors. Not a number is the greatest.
#[inline]
pub(crate) fn worse(old: f64, new: f64) -> f64 {
    if new <= old {
        old
    } else if new.is_nan() {
        f64::INFINITY
    } else {
        new
    }
}
