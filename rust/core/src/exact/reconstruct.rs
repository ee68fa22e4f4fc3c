//! From digits to the base `p` back to fractions, by Wang's rational reconstruction (1981).

use dashu_base::{BitTest, DivRem, UnsignedAbs};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::{IBig, UBig};

use crate::runtime::random::mix;
use crate::runtime::{Stop, Watch};

/// A result must be this many bits shorter than its modulus allows, so that few are accidents.
const MARGIN: usize = 24;

/// Up to this many digits, Horner's rule is faster than splitting.
const HORNER_DIGITS: usize = 32;

/// Fractions over one denominator, which need not be the least.
pub(super) struct Fractions {
    pub numerators: Vec<IBig>,
    pub denominator: UBig,
}

/// The leading terms of the `p`-adic expansion of a vector of fractions.
pub(super) struct Expansion {
    prime: u64,
    /// The vector of each digit, the least significant first.
    digits: Vec<Vec<u64>>,
    /// `p^(2^k)`, as far as the digits need it.
    squares: Vec<UBig>,
    /// `p` to the number of digits.
    modulus: UBig,
    /// A random combination of the entries. Its denominator lacks few factors of the common one.
    probe: UBig,
}

impl Expansion {
    pub fn new(prime: u64) -> Self {
        let squares = vec![prime.into()];
        Self { prime, digits: Vec::new(), squares, modulus: UBig::ONE, probe: UBig::ZERO }
    }

    pub fn len(&self) -> usize {
        self.digits.len()
    }

    /// Appends the next digit of every entry.
    pub fn push(&mut self, digits: Vec<u64>) {
        let weighted = (1..).zip(&digits).map(|(k, &d)| u128::from(mix(k) >> 52) * u128::from(d));
        self.probe += &self.modulus * weighted.sum::<u128>();
        self.modulus *= self.prime;
        self.digits.push(digits);
        if self.digits.len() > 1 << self.squares.len() {
            self.squares.push(self.squares[self.squares.len() - 1].sqr());
        }
    }

    /// Short fractions that have these digits, if there are any. With enough digits they are the
    /// true ones; the caller must check that.
    pub fn guess(&self, watch: &mut Watch) -> Result<Option<Fractions>, Stop> {
        let probe = &self.probe % &self.modulus;
        let Some((_, mut denominator)) = fraction(probe, &self.modulus, watch)? else {
            return Ok(None);
        };
        // With the denominator known, a numerator shows in half of the digits.
        let half = self.len().min(self.len() / 2 + 1);
        let half_modulus = UBig::from(self.prime).pow(half);
        let divisor = ConstDivisor::new(half_modulus.clone());
        let mut numerators: Vec<IBig> = Vec::with_capacity(self.digits[0].len());
        for k in 0..self.digits[0].len() {
            watch.check()?;
            let residue = self.entry(k, &self.digits[..half]) * &denominator % &divisor;
            if let Some(numerator) = integer(residue, &half_modulus) {
                numerators.push(numerator);
                continue;
            }
            let residue = self.entry(k, &self.digits) * &denominator % &self.modulus;
            let Some((numerator, factor)) = fraction(residue, &self.modulus, watch)? else {
                return Ok(None);
            };
            if !factor.is_one() {
                for earlier in &mut numerators {
                    watch.check()?;
                    *earlier *= &factor;
                }
                denominator *= factor;
            }
            numerators.push(numerator);
        }
        Ok(Some(Fractions { numerators, denominator }))
    }

    /// The number that entry `k` of `digits` spells.
    fn entry(&self, k: usize, digits: &[Vec<u64>]) -> UBig {
        if digits.len() <= HORNER_DIGITS {
            return digits.iter().rev().fold(UBig::ZERO, |sum, digit| sum * self.prime + digit[k]);
        }
        let level = (digits.len() - 1).ilog2() as usize;
        let (low, high) = digits.split_at(1 << level);
        self.entry(k, high) * &self.squares[level] + self.entry(k, low)
    }
}

/// The short integer with this residue, if there is one.
fn integer(residue: UBig, modulus: &UBig) -> Option<IBig> {
    let is_short = |x: &UBig| x.bit_len() + MARGIN < modulus.bit_len();
    if is_short(&residue) {
        return Some(residue.into());
    }
    Some(modulus - residue).filter(is_short).map(|magnitude| -IBig::from(magnitude))
}

/// The numerator and denominator with this residue that are both shorter than half the modulus, if
/// there are any. Euclid's algorithm keeps `a = s residue` and `b = t residue`, and stops halfway.
pub(super) fn fraction(
    residue: UBig,
    modulus: &UBig,
    watch: &mut Watch,
) -> Result<Option<(IBig, UBig)>, Stop> {
    let bits = (modulus.bit_len() - MARGIN) / 2;
    let (mut a, mut b) = (IBig::from(modulus.clone()), IBig::from(residue));
    let (mut s, mut t) = (IBig::ZERO, IBig::ONE);
    while b.bit_len() > bits {
        // A batch shortens `b` by less than two words, so it cannot pass the halfway point.
        let batch = (b.bit_len() > bits + 128).then(|| batch_of_steps(&a, &b)).flatten();
        if let Some([[p, q], [u, v]]) = batch {
            watch.check()?;
            (a, b) = (&a * p + &b * q, a * u + b * v);
            (s, t) = (&s * p + &t * q, s * u + t * v);
        } else {
            let (quotient, remainder) = a.div_rem(&b);
            (a, b) = (b, remainder);
            s -= quotient * &t;
            std::mem::swap(&mut s, &mut t);
        }
    }
    let (sign, denominator) = t.into_parts();
    Ok((denominator.bit_len() <= bits).then(|| (b * sign, denominator)))
}

/// The matrix of as many of Euclid's steps as the leading bits of `a > b` decide (Lehmer, 1938).
fn batch_of_steps(a: &IBig, b: &IBig) -> Option<[[i64; 2]; 2]> {
    let shift = a.bit_len() - 120;
    let leading = |x: &IBig| i128::try_from((x >> shift).unsigned_abs()).ok();
    let (mut x, mut y) = (leading(a)?, leading(b)?);
    let [[mut p, mut q], [mut u, mut v]] = [[1i128, 0], [0, 1]];
    while y >> 62 > 0 {
        let quotient = (x + p) / (y + u);
        if quotient != (x + q) / (y + v) {
            break;
        }
        (x, y) = (y, x - quotient * y);
        (p, q, u, v) = (u, v, p - quotient * u, q - quotient * v);
    }
    (q != 0).then_some([[p as i64, q as i64], [u as i64, v as i64]])
}
