//! Complemented mixed-integer rounding (Marchand and Wolsey, "Aggregation and mixed integer
//! rounding to solve MIPs", 2001).
//!
//! A combination of rows, `sum y_i (a_i x - r_i) = 0`, is rewritten in *distances* `z >= 0`: of
//! each column and each activity `r_i` from its nearest bound. That gives `sum a z = b`. Divided by
//! some `delta`, with `f` the fraction of `b`, it implies `sum F(a) z <= floor(b)`, where `F(a)` is
//! `floor(a) + max(frac(a) - f, 0) / (1 - f)` for an integer `z`, and `min(a, 0) / (1 - f)`
//! otherwise.

use super::Context;
use super::pool::Pool;
use super::variable_bounds::VariableBound;
use crate::model::sum::Sum;
use crate::model::tolerances::{
    CUT_ZERO, LEAST_EFFICACY, MAX_COVERING_NUMBER, MAX_ROUNDED_QUOTIENT, ROUNDING, ZERO_DISTANCE,
};
use crate::model::{Bounds, floor};
use crate::sparse::{Entry, SparseSum};

/// The fraction of the right-hand side lies within this range; nearer to an integer, rounding
/// magnifies errors.
const FRACTION_RANGE: (f64, f64) = (0.01, 0.99);

/// The most coefficients that are tried as `delta`.
const MAX_DIVISORS: usize = 8;

/// The work for each entry that is visited.
const VISIT_WORK: usize = 6;

/// In a round of cuts a separator may visit `VISITS_PER_NONZERO` entries for each nonzero of the
/// model, plus `FREE_VISITS`. It gets that allowance again for every `CUTS_PER_ALLOWANCE` cuts that
/// it finds, up to `MAX_ALLOWANCES` in all.
const VISITS_PER_NONZERO: usize = 5;
const FREE_VISITS: usize = 20_000;
const CUTS_PER_ALLOWANCE: usize = 4;
const MAX_ALLOWANCES: usize = 12;
const AGGRESSIVE_FACTOR: usize = 3;

/// What a distance is measured from.
#[derive(Clone, Copy)]
enum Anchor {
    /// `z = sign * (x_j - bound)`.
    Col {
        j: usize,
        bound: f64,
        sign: f64,
    },
    /// The same for the activity of a row.
    Row {
        i: usize,
        bound: f64,
        sign: f64,
    },
    Variable {
        j: usize,
        bound: VariableBound,
    },
}

#[derive(Clone, Copy)]
struct Term {
    coefficient: f64,
    /// The distance at the point, and the greatest that it can be.
    value: f64,
    range: f64,
    is_integer: bool,
    anchor: Anchor,
}

/// The nearer finite bound of `value`, with the sign of the distance from it.
pub(super) fn nearer_bound(bounds: Bounds, value: f64) -> Option<(f64, f64)> {
    let side = if value - bounds.lower <= bounds.upper - value {
        (bounds.lower, 1.0)
    } else {
        (bounds.upper, -1.0)
    };
    side.0.is_finite().then_some(side)
}

/// The rounding function for `delta` and a right-hand side.
#[derive(Clone, Copy)]
struct Rounding {
    reciprocal: f64,
    floor: f64,
    fraction: f64,
}

impl Rounding {
    /// A negative `delta` rounds the equation the other way.
    fn new(delta: f64, rhs: Sum) -> Option<Self> {
        let quotient = rhs.value / delta;
        let (floor, fraction) = (quotient.floor(), quotient - quotient.floor());
        let is_safe = (FRACTION_RANGE.0..=FRACTION_RANGE.1).contains(&fraction)
            && rhs.terms < MAX_ROUNDED_QUOTIENT * delta.abs();
        is_safe.then_some(Self { reciprocal: delta.recip(), floor, fraction })
    }

    #[inline]
    fn apply(self, term: &Term) -> f64 {
        let a = term.coefficient * self.reciprocal;
        if term.is_integer {
            // Counted down from the next integer, a tiny `a` keeps its digits for a huge distance.
            let floor = floor(a);
            floor.max(floor + 1.0 - (floor + 1.0 - a) / (1.0 - self.fraction))
        } else {
            a.min(0.0) / (1.0 - self.fraction)
        }
    }
}

/// The work space of rounding.
pub(super) struct Rounder {
    sum: SparseSum,
    /// The terms whose distance is positive at the point come first.
    terms: Vec<Term>,
    positive: usize,
    rhs: Sum,
    /// The entries visited so far, how many of them have been charged to the work clock, and the
    /// cuts found.
    visits: usize,
    charged: usize,
    cuts: usize,
}

impl Rounder {
    pub fn new(cols: usize) -> Self {
        Self {
            sum: SparseSum::new(cols),
            terms: Vec::new(),
            positive: 0,
            rhs: Sum::default(),
            visits: 0,
            charged: 0,
            cuts: 0,
        }
    }

    /// Advances the work clock, and tells whether to give up for this round.
    pub fn is_out_of_work(&mut self, context: &mut Context) -> bool {
        context
            .watch
            .spend(VISIT_WORK * (self.visits - std::mem::replace(&mut self.charged, self.visits)));
        let allowance = FREE_VISITS + VISITS_PER_NONZERO * context.model.rows.entries().len();
        let allowance =
            if context.is_aggressive { AGGRESSIVE_FACTOR * allowance } else { allowance };
        self.visits > allowance * (1 + self.cuts / CUTS_PER_ALLOWANCE).min(MAX_ALLOWANCES)
            || context.watch.check().is_err()
    }

    /// Rounds the combination of rows with these `multipliers`, with the best divisor and the
    /// variable bounds. Returns whether `pool` took the cut.
    pub fn round(&mut self, context: &Context, multipliers: &[Entry], pool: &mut Pool) -> bool {
        let rounding =
            self.rewrite(context, multipliers, true).and_then(|()| self.best_rounding(true));
        rounding.is_some_and(|rounding| self.add(context, rounding, pool))
    }

    /// Like [`Self::round`], for a combination whose multipliers already give it a good scale. It
    /// uses no variable bounds, and tries no coefficient as the divisor.
    pub fn round_as_is(&mut self, context: &Context, multipliers: &[Entry], pool: &mut Pool) {
        if let Some(rounding) =
            self.rewrite(context, multipliers, false).and_then(|()| self.best_rounding(false))
        {
            self.add(context, rounding, pool);
        }
    }

    fn add(&mut self, context: &Context, rounding: Rounding, pool: &mut Pool) -> bool {
        let (entries, bound) = self.in_columns(context, rounding);
        self.visits += self.terms.len() + 2 * entries.len();
        let is_taken = pool.add(context, entries, bound);
        self.cuts += usize::from(is_taken);
        is_taken
    }

    /// Fills the terms and the right-hand side. Fails if a row or a column of the combination has
    /// no bound.
    fn rewrite(
        &mut self,
        context: &Context,
        multipliers: &[Entry],
        uses_variable_bounds: bool,
    ) -> Option<()> {
        let Context { model, x, .. } = *context;
        self.sum.clear();
        self.terms.clear();
        self.rhs = Sum::default();
        let mut largest: f64 = 0.0;
        for y in multipliers {
            let (i, row) = (y.index(), context.relaxation().row(y.index()));
            let bounds = context.relaxation().lp().rows[i];
            let (bound, sign) = nearer_bound(bounds, context.activities[i])?;
            self.sum.add_scaled(y.value(), row);
            let shape = context.shapes[i];
            largest = largest.max(y.value().abs() * shape.largest);
            self.visits += row.len();
            self.rhs = self.rhs.plus(y.value() * bound);
            if !bounds.is_fixed() {
                let is_integer = shape.is_whole && floor(bound) == bound;
                let value = sign * (context.activities[i] - bound);
                self.terms.push(Term {
                    coefficient: -y.value() * sign,
                    value,
                    range: f64::INFINITY,
                    is_integer,
                    anchor: Anchor::Row { i, bound, sign },
                });
            }
        }
        // The coefficients carry the errors of the largest terms, however much of those has
        // cancelled.
        self.rhs.terms += largest;
        // Continuous columns first, since their variable bounds add to integer ones.
        for is_integer in [false, true] {
            for place in 0..self.sum.touched() {
                let (j, a) = self.sum.at(place);
                let counts_as_integer =
                    if uses_variable_bounds { context.is_integer(j) } else { model.is_integer(j) };
                if counts_as_integer != is_integer
                    || a.abs() <= CUT_ZERO * largest.min(MAX_COVERING_NUMBER)
                {
                    continue;
                }
                let (bounds, simple) = (context.bounds[j], nearer_bound(context.bounds[j], x[j]));
                let distance = simple.map_or(f64::INFINITY, |(bound, sign)| sign * (x[j] - bound));
                let variable = context.nearest[j].filter(|&(bound, slack)| {
                    // On a tie, a bound is better if its term drops out of the cut.
                    uses_variable_bounds
                        && !is_integer
                        && !bounds.is_fixed()
                        && (slack < distance - ZERO_DISTANCE
                            || (slack <= distance + ZERO_DISTANCE
                                && bound.sign < 0.0
                                && x[bound.col] > ZERO_DISTANCE))
                });
                if let Some((bound, value)) = variable {
                    self.sum.add(bound.col, a * bound.slope);
                    self.rhs = self.rhs.plus(-a * bound.constant);
                    self.rhs.terms += (a * bound.slope).abs();
                    self.terms.push(Term {
                        coefficient: a * bound.sign,
                        value,
                        range: f64::INFINITY,
                        is_integer,
                        anchor: Anchor::Variable { j, bound },
                    });
                    continue;
                }
                let (bound, sign) = simple?;
                self.rhs = self.rhs.plus(-a * bound);
                if !bounds.is_fixed() {
                    let range = bounds.upper - bounds.lower;
                    self.terms.push(Term {
                        coefficient: a * sign,
                        value: distance,
                        range,
                        is_integer,
                        anchor: Anchor::Col { j, bound, sign },
                    });
                }
            }
        }
        self.visits += 2 * self.terms.len();
        self.positive = 0;
        for k in 0..self.terms.len() {
            if self.terms[k].value > ZERO_DISTANCE {
                self.terms.swap(k, self.positive);
                self.positive += 1;
            }
        }
        Some(())
    }

    /// The violation of the cut for `delta`, over its length in the distances.
    fn efficacy(&mut self, delta: f64) -> f64 {
        let Some(rounding) = Rounding::new(delta, self.rhs) else { return 0.0 };
        let violation =
            self.terms[..self.positive].iter().map(|t| rounding.apply(t) * t.value).sum::<f64>()
                - rounding.floor;
        self.visits += self.positive;
        if violation <= LEAST_EFFICACY {
            return 0.0;
        }
        self.visits += self.terms.len();
        violation
            / self.terms.iter().map(|t| rounding.apply(t).powi(2)).sum::<f64>().sqrt().max(1e-6)
    }

    fn best_rounding(&mut self, searches: bool) -> Option<Rounding> {
        let mut divisors = vec![1.0];
        if searches {
            let inside = self.terms[..self.positive]
                .iter()
                .filter(|t| t.is_integer && t.coefficient.abs() > ZERO_DISTANCE);
            for divisor in inside.map(|t| t.coefficient.abs()) {
                if divisors.len() < MAX_DIVISORS && !divisors.contains(&divisor) {
                    divisors.push(divisor);
                }
            }
            let integers = self.terms.iter().filter(|t| t.is_integer);
            divisors
                .push(1.0 + integers.fold(0.0, |largest: f64, t| largest.max(t.coefficient.abs())));
        }
        let mut best = (0.0, 1.0);
        for delta in divisors.into_iter().flat_map(|divisor| [divisor, -divisor]) {
            self.consider(delta, &mut best);
        }
        if best.0 == 0.0 {
            return None;
        }
        for delta in [2.0, 4.0, 8.0].map(|factor| best.1 / factor) {
            self.consider(delta, &mut best);
        }
        for k in (0..self.positive).filter(|_| searches) {
            if self.terms[k].is_integer && self.terms[k].range.is_finite() {
                // The old term is restored from a copy, since complementing twice would lose digits
                // if the range is wide.
                let before = (self.terms[k], self.rhs);
                self.complement(k);
                if !self.consider(best.1, &mut best) {
                    (self.terms[k], self.rhs) = before;
                }
            }
        }
        Rounding::new(best.1, self.rhs)
    }

    /// Makes `delta` the `best` divisor if it is better, and returns whether it is.
    fn consider(&mut self, delta: f64, best: &mut (f64, f64)) -> bool {
        let efficacy = self.efficacy(delta);
        let is_better = efficacy > best.0 * (1.0 + 1e-6);
        if is_better {
            *best = (efficacy, delta);
        }
        is_better
    }

    /// Measures the column of term `k` from its other bound.
    fn complement(&mut self, k: usize) {
        let term = &mut self.terms[k];
        if let Anchor::Col { bound, sign, .. } = &mut term.anchor {
            self.rhs = self.rhs.plus(-term.coefficient * term.range);
            (*bound, *sign) = (*bound + *sign * term.range, -*sign);
            (term.coefficient, term.value) = (-term.coefficient, term.range - term.value);
        }
    }

    /// The rounded inequality in the columns: its entries and its upper bound. That allows for the
    /// errors of terms that have cancelled, which the pool cannot see.
    fn in_columns(&mut self, context: &Context, rounding: Rounding) -> (Vec<Entry>, f64) {
        self.sum.clear();
        let terms = self.rhs.terms * rounding.reciprocal.abs() / (1.0 - rounding.fraction);
        let (mut upper, mut largest) = (Sum { value: rounding.floor, terms }, 0.0f64);
        for term in &self.terms {
            let factor = rounding.apply(term);
            match term.anchor {
                _ if factor == 0.0 => continue,
                Anchor::Col { j, bound, sign } => {
                    self.sum.add(j, factor * sign);
                    upper = upper.plus(factor * sign * bound);
                }
                Anchor::Row { i, bound, sign } => {
                    self.sum.add_scaled(factor * sign, context.relaxation().row(i));
                    self.visits += context.relaxation().row(i).len();
                    upper.terms += factor.abs() * context.shapes[i].largest;
                    upper = upper.plus(factor * sign * bound);
                }
                Anchor::Variable { j, bound } => {
                    self.sum.add(j, factor * bound.sign);
                    self.sum.add(bound.col, -factor * bound.sign * bound.slope);
                    upper = upper.plus(factor * bound.sign * bound.constant);
                }
            }
            largest = largest.max(factor.abs());
        }
        (
            self.sum
                .entries()
                .filter(|e| e.value().abs() > CUT_ZERO * largest.min(MAX_COVERING_NUMBER))
                .collect(),
            upper.value + ROUNDING * upper.terms,
        )
    }
}
