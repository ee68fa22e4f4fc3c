//! The exact solution of a sparse rational system, by Dixon's `p`-adic lifting (1982).
//!
//! With the equations scaled to integers, `K x = b`, a step solves `K d = r` modulo `p` for the
//! next digit `d` of `x`, and replaces the residual `r`, at first `b`, by `(r - K d) / p`. All of
//! that is in machine words. Now and then the digits are turned into fractions, and the first that
//! satisfy the equations are the solution: the work follows its true size, not a bound on it.

use dashu_base::{BitTest, Gcd};
use dashu_int::{IBig, UBig};
use dashu_ratio::{RBig, Relaxed};

use super::factors::Sweeps;
use super::field::Field;
use super::reconstruct::{Expansion, Fractions};
use crate::runtime::{Stop, Watch};

/// A residual this short, less short coefficients times digits, stays below `p 2^64`.
const SHORT_RESIDUAL_BITS: usize = 2 * Field::BITS;

/// What a product with a coefficient of several words costs, in products of single words.
const LONG_PRODUCT_WORK: usize = 16;

/// The unknowns that an equation has, each with its coefficient.
pub(super) type Coefficients<'a> = Vec<(u32, &'a RBig)>;

/// An equation in integers.
struct Scaled {
    terms: Vec<(u32, IBig)>,
    /// The same terms, if their magnitudes add up to less than 2^63.
    short_terms: Option<Vec<(u32, i64)>>,
    right: IBig,
    /// The inverse of the scale, encoded twice. The factors are those of the unscaled equations.
    unscale: u64,
    residual: Residual,
}

enum Residual {
    Short(i128),
    Long(IBig),
}

impl Residual {
    fn new(value: IBig) -> Self {
        let short = i128::try_from(&value).ok().filter(|_| value.bit_len() <= SHORT_RESIDUAL_BITS);
        short.map_or(Self::Long(value), Self::Short)
    }
}

impl Scaled {
    /// `common` is a multiple of the right-hand side's denominator, and multiplies the unknowns.
    fn new(terms: &Coefficients, right: &Relaxed, common: &UBig, field: Field) -> Self {
        let mut scale = UBig::ONE;
        for (_, a) in terms {
            include_divisor(&mut scale, a.denominator());
        }
        let whole = |&(k, a): &(u32, &RBig)| (k, a.numerator() * (&scale / a.denominator()));
        let terms: Vec<_> = terms.iter().map(whole).collect();
        let mut headroom = i64::MAX;
        let short = |(k, a): &(u32, IBig)| {
            let a = i64::try_from(a).ok()?;
            headroom = headroom
                .checked_sub_unsigned(a.unsigned_abs())
                .filter(|&headroom| headroom >= 0)?;
            Some((*k, a))
        };
        let short_terms = terms.iter().map(short).collect();
        let right = right.numerator() * &scale * (common / right.denominator());
        let unscale = field.encode(field.inverse(scale % field.prime));
        Self { terms, short_terms, residual: Residual::new(right.clone()), right, unscale }
    }

    fn work_per_digit(&self) -> usize {
        self.terms.len() * if self.short_terms.is_some() { 1 } else { LONG_PRODUCT_WORK }
    }

    /// The right-hand side for the next digit.
    fn residue(&self, field: Field) -> u64 {
        let (magnitude, is_negative) = match &self.residual {
            Residual::Short(r) => (r.unsigned_abs(), *r < 0),
            Residual::Long(r) => (field.residue(r).into(), false),
        };
        let residue = field.mul(field.reduce(magnitude), self.unscale);
        if is_negative { field.sub(0, residue) } else { residue }
    }

    fn advance(&mut self, digits: &[u64], field: Field) {
        let short_product = self.short_terms.as_ref().map(|terms| {
            let product = |&(k, a): &(u32, i64)| i128::from(a) * i128::from(digits[k as usize]);
            terms.iter().map(product).sum::<i128>()
        });
        let mut residual = match (&mut self.residual, short_product) {
            (Residual::Short(r), Some(product)) => return *r = field.divide_exactly(*r - product),
            (Residual::Short(r), None) => IBig::from(*r),
            (Residual::Long(r), _) => std::mem::take(r),
        };
        match short_product {
            Some(product) => residual -= product,
            None => self.terms.iter().for_each(|(k, a)| residual -= a * digits[*k as usize]),
        }
        self.residual = Residual::new(residual / field.prime);
    }

    fn holds_at(&self, x: &Fractions, watch: &mut Watch) -> Result<bool, Stop> {
        let mut rest = &self.right * &x.denominator;
        for (k, a) in &self.terms {
            if self.short_terms.is_none() {
                watch.check()?;
            }
            rest -= a * &x.numerators[*k as usize];
        }
        watch.check().map(|()| rest.is_zero())
    }
}

/// Makes `multiple` the least common multiple of itself and `divisor`.
fn include_divisor(multiple: &mut UBig, divisor: &UBig) {
    let remainder = &*multiple % divisor;
    if !remainder.is_zero() {
        *multiple *= divisor / divisor.gcd(remainder);
    }
}

/// Solves `equations`, whose matrix has the factors `sweeps`.
pub(super) fn solve(
    equations: &[Coefficients],
    rights: &[Relaxed],
    sweeps: &Sweeps,
    watch: &mut Watch,
) -> Result<Fractions, Stop> {
    let (field, mut common) = (sweeps.field, UBig::ONE);
    for right in rights {
        watch.check()?;
        include_divisor(&mut common, right.denominator());
    }
    let scale = |(terms, right)| watch.check().map(|()| Scaled::new(terms, right, &common, field));
    let mut system = equations.iter().zip(rights).map(scale).collect::<Result<Vec<_>, _>>()?;
    let mut expansion = Expansion::new(field.prime);
    let work_per_digit: usize = system.iter().map(Scaled::work_per_digit).sum();
    loop {
        // Growing by a share keeps the failed guesses, together, about as cheap as the last.
        for _ in 0..1 + expansion.len() / 5 {
            // Turning the digits into fractions takes quadratic time.
            watch.spend(work_per_digit + system.len() * expansion.len());
            expansion.push(next_digits(&mut system, sweeps, watch)?);
        }
        if let Some(x) = expansion.guess(watch)?
            && is_solution(&system, &x, watch)?
        {
            return Ok(Fractions { denominator: x.denominator * common, ..x });
        }
    }
}

fn next_digits(
    system: &mut [Scaled],
    sweeps: &Sweeps,
    watch: &mut Watch,
) -> Result<Vec<u64>, Stop> {
    watch.check()?;
    let mut digits: Vec<_> = system.iter().map(|equation| equation.residue(sweeps.field)).collect();
    sweeps.solve(&mut digits);
    for equation in system {
        if equation.short_terms.is_none() {
            watch.check()?;
        }
        equation.advance(&digits, sweeps.field);
    }
    Ok(digits)
}

fn is_solution(system: &[Scaled], x: &Fractions, watch: &mut Watch) -> Result<bool, Stop> {
    for equation in system {
        if !equation.holds_at(x, watch)? {
            return Ok(false);
        }
    }
    Ok(true)
}
