//! Sums that know how large their rounding errors can be, for the checks of answers.

use super::Lp;
use super::tolerances::{CANCELLED, DATA_ERROR, ROUNDING};
use crate::sparse::Entry;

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

/// A sum with about twice the digits of a double (Ogita, Rump and Oishi, "Accurate sum and dot
/// product", 2005), so that a small term outlasts large ones that cancel.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Compensated {
    rounded: f64,
    /// What the roundings have lost.
    lost: f64,
}

impl Compensated {
    #[inline]
    pub fn from(value: f64) -> Self {
        Self { rounded: value, lost: 0.0 }
    }

    #[inline]
    pub fn plus(self, term: f64) -> Self {
        let rounded = self.rounded + term;
        let taken = rounded - self.rounded;
        Self { rounded, lost: self.lost + ((self.rounded - (rounded - taken)) + (term - taken)) }
    }

    #[inline]
    pub fn plus_product(self, a: f64, b: f64) -> Self {
        let sum = self.plus(a * b);
        Self { lost: sum.lost + a.mul_add(b, -(a * b)), ..sum }
    }

    /// The nearest double. An infinite term, or an overflow, leaves nothing to compensate.
    #[inline]
    pub fn value(self) -> f64 {
        if self.rounded.is_finite() { self.rounded + self.lost } else { self.rounded }
    }

    /// `minuend` minus this sum, which must be finite.
    #[inline]
    pub fn subtracted_from(self, minuend: f64) -> f64 {
        (minuend - self.rounded) - self.lost
    }

    /// The least double that is not below the sum.
    pub fn rounded_up(self) -> f64 {
        let value = self.value();
        if self.subtracted_from(value) < 0.0 { value.next_up() } else { value }
    }

    /// The greatest double that is not above the sum.
    pub fn rounded_down(self) -> f64 {
        -Self { rounded: -self.rounded, lost: -self.lost }.rounded_up()
    }
}

/// Whether `value` is a whole number that no rounding can have changed, or no bound at all.
#[inline]
pub(crate) fn is_exact(value: f64) -> bool {
    value.is_infinite() || (value.abs() < 2.0 / f64::EPSILON && super::floor(value) == value)
}

/// The rounding error of the datum `value` times an exact `factor`. It is zero if `value` is exact.
pub(crate) fn data_error(value: f64, factor: f64) -> f64 {
    if is_exact(value) { 0.0 } else { DATA_ERROR * (value * factor).abs() }
}

/// Whether `value` is a decimal of at most fifteen digits, as a person or a file would give it. Any
/// other is the rounded result of a calculation.
pub(crate) fn is_short_decimal(value: f64) -> bool {
    to_digits(value, 15) == value
}

/// The decimal of at most thirteen digits that `value` is but for a rounding error, or else
/// `value`. Few results of a calculation come that near to one by chance.
pub(crate) fn meant_decimal(value: f64) -> f64 {
    Some(to_digits(value, 13))
        .filter(|it| (it - value).abs() <= DATA_ERROR * value.abs())
        .unwrap_or(value)
}

/// How far `value` may be from the number that it stands for, if it is the result of a calculation.
/// The other half of [`ROUNDING`] is left for the sums that check an answer.
pub(crate) fn calculation_error(value: f64) -> f64 {
    0.5 * ROUNDING * value.abs()
}

/// How far `value` may be from the number that it stands for. A decimal of eight to thirteen digits
/// has been rounded to its last one. A shorter one stands for itself, but for the errors of sums.
/// So does one with four zeros or nines in a row, such as 5.00000001: rounding hardly ever gives
/// that, so its last digits are a small amount that was added to a round number.
pub(crate) fn written_error(value: f64) -> f64 {
    let (meant, least) = (meant_decimal(value), calculation_error(value));
    let has_run_after = |digits: usize| to_digits(meant, digits) == to_digits(meant, digits + 4);
    match (7..=13).find(|&digits| to_digits(meant, digits) == meant) {
        Some(digits @ 8..) if !(1..digits - 4).any(has_run_after) => {
            least.max(5.0 * 10f64.powi(meant.abs().log10().floor() as i32 - digits as i32))
        }
        _ => least,
    }
}

/// `value` rounded to so many significant `digits`, unless it is whole.
fn to_digits(value: f64, digits: usize) -> f64 {
    if is_exact(value) {
        value
    } else {
        format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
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

/// The largest magnitude among `values`.
pub(crate) fn largest(values: &[f64]) -> f64 {
    // The bits of magnitudes are in their order, and integers compare without delay.
    let bits = values.iter().map(|value| if value.is_nan() { 0 } else { value.abs().to_bits() });
    f64::from_bits(bits.max().unwrap_or(0))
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
