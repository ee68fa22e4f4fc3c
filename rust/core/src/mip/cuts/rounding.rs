//! Complemented mixed-integer rounding (Marchand and Wolsey, "Aggregation and mixed integer
//! rounding to solve MIPs", 2001), and strong Chvatal-Gomory cuts (Letchford and Lodi, 2002).
//!
//! An equation `sum a z = b` is divided by some `delta`. With `f` the fraction of `b`, it implies
//! `sum F(a) z <= floor(b)`, where `F(a)` is `floor(a) + max(frac(a) - f, 0) / (1 - f)` for an
//! integer `z`, and `min(a, 0) / (1 - f)` otherwise. If no continuous term is negative, the part
//! after `floor(a)` may be replaced by a staircase of `k` steps, where `1 / (k + 1) <= f < 1 / k`.

use super::Context;
use super::equation::{Anchoring, Equation, Term};
use super::pool::Pool;
use crate::model::floor;
use crate::model::sum::Sum;
use crate::model::tolerances::{LEAST_EFFICACY, MAX_ROUNDED_QUOTIENT, STAIR_MARGIN, ZERO_DISTANCE};
use crate::sparse::Entry;

/// The fraction of the right-hand side lies within this range; nearer to an integer, rounding
/// magnifies errors.
const FRACTION_RANGE: (f64, f64) = (0.01, 0.99);

/// The most coefficients that are tried as `delta`. Each takes a pass over the terms.
const MAX_DIVISORS: usize = 8;

/// A cut counts as at least this long, so that its efficacy stays finite.
const LEAST_LENGTH: f64 = 1e-6;

/// A divisor replaces the best so far only if it is better by this share, and so not by a rounding
/// error.
const LEAST_IMPROVEMENT: f64 = 1e-6;

/// The rounding function for `delta` and a right-hand side.
#[derive(Clone, Copy)]
struct Rounding {
    reciprocal: f64,
    floor: f64,
    fraction: f64,
    /// The steps of the staircase; zero for mixed-integer rounding.
    steps: f64,
}

impl Rounding {
    /// A negative `delta` rounds the equation the other way.
    fn new(delta: f64, rhs: Sum) -> Option<Self> {
        let quotient = rhs.value / delta;
        let (floor, fraction) = (quotient.floor(), quotient - quotient.floor());
        let is_safe = (FRACTION_RANGE.0..=FRACTION_RANGE.1).contains(&fraction)
            && rhs.terms < MAX_ROUNDED_QUOTIENT * delta.abs();
        is_safe.then_some(Self { reciprocal: delta.recip(), floor, fraction, steps: 0.0 })
    }

    /// The strong Chvatal-Gomory function for the same `delta`, if `terms` allow it.
    fn staircase(self, terms: &[Term]) -> Option<Self> {
        let fraction = self.fraction + STAIR_MARGIN;
        let fits = |term: &Term| term.is_integer || term.coefficient * self.reciprocal >= 0.0;
        let steps = fraction.recip().ceil() - 1.0;
        terms.iter().all(fits).then_some(Self { fraction, steps, ..self })
    }

    #[inline]
    fn apply(self, term: &Term) -> f64 {
        let a = term.coefficient * self.reciprocal;
        if !term.is_integer {
            return a.min(0.0) / (1.0 - self.fraction);
        }
        // Counted down from the next integer, a tiny `a` keeps its digits for a huge distance.
        let whole = floor(a);
        let lack = (whole + 1.0 - a) / (1.0 - self.fraction);
        if self.steps == 0.0 || lack >= 1.0 {
            whole.max(whole + 1.0 - lack)
        } else {
            whole + (self.steps - floor(self.steps * lack + STAIR_MARGIN)) / (self.steps + 1.0)
        }
    }

    /// The violation of the cut, over its length in the distances.
    fn efficacy(self, equation: &mut Equation) -> f64 {
        let Equation { terms, positive, visits, .. } = equation;
        let activity: f64 = terms[..*positive].iter().map(|t| self.apply(t) * t.value).sum();
        *visits += *positive;
        if activity - self.floor <= LEAST_EFFICACY {
            return 0.0;
        }
        *visits += terms.len();
        let length = terms.iter().map(|t| self.apply(t).powi(2)).sum::<f64>().sqrt();
        (activity - self.floor) / length.max(LEAST_LENGTH)
    }
}

/// Rounds the combination of rows with these `multipliers`, with the best divisor and the variable
/// bounds. Returns whether `pool` took the cut.
pub(super) fn round(
    equation: &mut Equation,
    context: &Context,
    multipliers: &[Entry],
    pool: &mut Pool,
) -> bool {
    equation.rewrite(context, multipliers, Anchoring::Nearest).is_some()
        && best_rounding(equation, true).is_some_and(|best| submit(equation, context, best, pool))
}

/// Like [`round`], for a combination whose multipliers already give it a good scale. It uses no
/// variable bounds, and tries no coefficient as the divisor.
pub(super) fn round_as_is(
    equation: &mut Equation,
    context: &Context,
    multipliers: &[Entry],
    pool: &mut Pool,
) -> bool {
    equation.rewrite(context, multipliers, Anchoring::Simple).is_some()
        && best_rounding(equation, false).is_some_and(|best| submit(equation, context, best, pool))
}

fn submit(equation: &mut Equation, context: &Context, rounding: Rounding, pool: &mut Pool) -> bool {
    let terms = equation.rhs.terms * rounding.reciprocal.abs() / (1.0 - rounding.fraction);
    let parts: Vec<_> = equation.terms.iter().map(|t| (rounding.apply(t), t.anchor)).collect();
    equation.submit(context, &parts, Sum { value: rounding.floor, terms }, pool)
}

/// The best divisor so far.
struct Best {
    delta: f64,
    efficacy: f64,
}

impl Best {
    /// Takes `delta` if it is better, and returns whether it is.
    fn consider(&mut self, equation: &mut Equation, delta: f64) -> bool {
        let efficacy = Rounding::new(delta, equation.rhs).map_or(0.0, |it| it.efficacy(equation));
        let is_better = efficacy > self.efficacy * (1.0 + LEAST_IMPROVEMENT);
        if is_better {
            *self = Self { delta, efficacy };
        }
        is_better
    }
}

/// One, and the coefficients of the integer terms that lie off their bounds.
fn divisors(equation: &Equation) -> Vec<f64> {
    let mut divisors = vec![1.0];
    let inside = equation.terms[..equation.positive].iter().filter(|t| t.is_integer);
    for divisor in inside.map(|t| t.coefficient.abs()).filter(|&size| size > ZERO_DISTANCE) {
        if divisors.len() < MAX_DIVISORS && !divisors.contains(&divisor) {
            divisors.push(divisor);
        }
    }
    let integers = equation.terms.iter().filter(|t| t.is_integer);
    divisors.push(1.0 + integers.fold(0.0, |largest: f64, t| largest.max(t.coefficient.abs())));
    divisors
}

fn best_rounding(equation: &mut Equation, searches: bool) -> Option<Rounding> {
    let mut best = Best { delta: 1.0, efficacy: 0.0 };
    for divisor in if searches { divisors(equation) } else { vec![1.0] } {
        best.consider(equation, divisor);
        best.consider(equation, -divisor);
    }
    if best.efficacy == 0.0 {
        return None;
    }
    for delta in [2.0, 4.0, 8.0].map(|factor| best.delta / factor) {
        best.consider(equation, delta);
    }
    for k in (0..equation.positive).filter(|_| searches) {
        if equation.terms[k].is_integer && equation.terms[k].range.is_finite() {
            // The old term is restored from a copy, since complementing twice would lose digits if
            // the range is wide.
            let before = (equation.terms[k], equation.rhs);
            equation.complement(k);
            if !best.consider(equation, best.delta) {
                (equation.terms[k], equation.rhs) = before;
            }
        }
    }
    let rounding = Rounding::new(best.delta, equation.rhs)?;
    let staircase = rounding.staircase(&equation.terms);
    Some(staircase.filter(|it| it.efficacy(equation) > best.efficacy).unwrap_or(rounding))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::cuts::equation::Anchor;

    /// For a fraction of 0.3 the staircase has three steps. They split the fractions above 0.3
    /// evenly.
    #[test]
    fn the_staircase_rises_in_quarters_and_allows_no_negative_continuous_term() {
        let anchor = Anchor::Col { j: 0, bound: 0.0, sign: 1.0 };
        let term =
            |coefficient| Term { coefficient, value: 0.0, range: 9.0, is_integer: true, anchor };
        let rounding = Rounding::new(1.0, Sum::default().plus(5.3)).unwrap();
        let staircase = rounding.staircase(&[]).unwrap();
        assert_eq!([2.2, 2.4, 2.6, 2.9].map(|a| staircase.apply(&term(a))), [2.0, 2.25, 2.5, 2.75]);
        assert!(rounding.staircase(&[Term { is_integer: false, ..term(-1.0) }]).is_none());
    }
}
