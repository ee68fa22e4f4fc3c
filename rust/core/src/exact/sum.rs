//! Sums of fractions that are not reduced, since the gcd of two long numbers takes quadratic time.
//!
//! The long denominators of one solution mostly share all but a short factor. Euclid's algorithm
//! then ends after a few steps, so their least common multiple is cheap. Short denominators may be
//! many and unrelated: they are gathered into batches, which are joined by plain products.

use dashu_base::{DivRem, Gcd};
use dashu_int::{IBig, UBig};
use dashu_ratio::{RBig, Relaxed};

use crate::runtime::{Stop, Watch};

/// A denominator of more words is long.
const LONG: usize = 128;

/// What adding a term costs for each word of its denominator, in products of single words.
const WORK_PER_WORD: usize = 30;

/// A fraction over the least common multiple of its terms' denominators.
struct Partial {
    numerator: IBig,
    denominator: UBig,
}

impl Default for Partial {
    fn default() -> Self {
        Self { numerator: IBig::ZERO, denominator: UBig::ONE }
    }
}

impl Partial {
    fn add(&mut self, numerator: IBig, denominator: UBig) {
        if self.numerator.is_zero() {
            *self = Self { numerator, denominator };
        } else if denominator == self.denominator {
            self.numerator += numerator;
        } else {
            let (quotient, remainder) = (&self.denominator).div_rem(&denominator);
            if remainder.is_zero() {
                return self.numerator += numerator * quotient;
            }
            let shared = (&denominator).gcd(remainder);
            let factor = denominator / &shared;
            self.numerator *= &factor;
            self.numerator += numerator * (&self.denominator / shared);
            self.denominator *= factor;
        }
    }

    fn take(&mut self) -> Relaxed {
        let Self { numerator, denominator } = std::mem::take(self);
        Relaxed::from_parts(numerator, denominator)
    }
}

#[derive(Default)]
pub(super) struct Sum {
    short: Partial,
    long: Partial,
    batches: Vec<Relaxed>,
}

impl Sum {
    /// Adds `a x`.
    pub fn add(&mut self, a: &RBig, x: &Relaxed, watch: &mut Watch) -> Result<(), Stop> {
        if x.is_zero() {
            return Ok(());
        }
        let denominator = a.denominator() * x.denominator();
        watch.spend(WORK_PER_WORD * denominator.as_words().len());
        if is_long(&denominator) {
            self.long.add(a.numerator() * x.numerator(), denominator);
            return watch.check();
        }
        self.short.add(a.numerator() * x.numerator(), denominator);
        if self.short.denominator.as_words().len() > 2 * LONG {
            self.batches.push(self.short.take());
            watch.check()?;
        }
        Ok(())
    }

    pub fn total(mut self, watch: &mut Watch) -> Result<Relaxed, Stop> {
        watch.check()?;
        if self.long.numerator.is_zero() && self.batches.is_empty() {
            return Ok(self.short.take());
        }
        self.long.add(self.short.numerator, self.short.denominator);
        self.batches.push(self.long.take());
        balanced_sum(&self.batches, watch)
    }
}

fn is_long(denominator: &UBig) -> bool {
    denominator.as_words().len() > LONG
}

/// Adds halves of equal length, for which multiplication is fastest.
fn balanced_sum(terms: &[Relaxed], watch: &mut Watch) -> Result<Relaxed, Stop> {
    if let [only] = terms {
        return Ok(only.clone());
    }
    let (left, right) = terms.split_at(terms.len() / 2);
    let (left, right) = (balanced_sum(left, watch)?, balanced_sum(right, watch)?);
    let mut times = |a: &IBig, b: &UBig| watch.check().map(|()| a * b);
    let numerator = times(left.numerator(), right.denominator())?
        + times(right.numerator(), left.denominator())?;
    watch.check()?;
    Ok(Relaxed::from_parts(numerator, left.denominator() * right.denominator()))
}
