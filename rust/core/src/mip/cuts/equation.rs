//! A combination of rows as an equation in distances, from which several kinds of cuts are derived.
//!
//! The combination `sum y_i (a_i x - r_i) = 0` is rewritten in *distances* `z >= 0`: of each column
//! and each activity `r_i` from one of its bounds. That gives `sum a z = b`. A cut is found in the
//! distances, and then written in the columns again.

use super::Context;
use super::pool::Pool;
use super::variable_bounds::VariableBound;
use crate::model::sum::Sum;
use crate::model::tolerances::{CUT_ZERO, MAX_COVERING_NUMBER, ROUNDING, ZERO_DISTANCE};
use crate::model::{Bounds, floor};
use crate::sparse::{Entry, SparseSum};

/// The work for each entry that is visited.
const VISIT_WORK: usize = 6;

/// In a round of cuts a separator may visit `VISITS_PER_NONZERO` entries for each nonzero of the
/// model, plus `FREE_VISITS`. It gets that allowance again for every `CUTS_PER_ALLOWANCE` cuts that
/// it finds, up to `MAX_ALLOWANCES` in all. So a separator that finds nothing stays cheap. A round
/// that allows long cuts multiplies the allowance by `AGGRESSIVE_FACTOR`.
const VISITS_PER_NONZERO: usize = 5;
const FREE_VISITS: usize = 20_000;
const CUTS_PER_ALLOWANCE: usize = 4;
const MAX_ALLOWANCES: usize = 12;
const AGGRESSIVE_FACTOR: usize = 3;

/// What a distance is measured from.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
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

/// Which bound each column is measured from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Anchoring {
    /// The nearer of its own two.
    Simple,
    /// The nearest, which for a continuous column may be a variable bound.
    Nearest,
    /// The lower one for a flow that integer columns limit, and otherwise the nearer one.
    Flows,
}

#[derive(Clone, Copy)]
pub(super) struct Term {
    pub coefficient: f64,
    /// The distance at the point, and the greatest that it can be.
    pub value: f64,
    pub range: f64,
    pub is_integer: bool,
    pub anchor: Anchor,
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

pub(super) struct Equation {
    /// The first `positive` terms are those whose distance is positive at the point.
    pub terms: Vec<Term>,
    pub positive: usize,
    pub rhs: Sum,
    /// The entries visited so far, how many of them have been charged to the work clock, and the
    /// cuts found.
    pub visits: usize,
    charged: usize,
    cuts: usize,
    sum: SparseSum,
}

impl Equation {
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

    /// Fills the terms and the right-hand side. Fails if a row or a column of the combination has
    /// no bound.
    pub fn rewrite(
        &mut self,
        context: &Context,
        multipliers: &[Entry],
        anchoring: Anchoring,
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
                let counts_as_integer = if anchoring == Anchoring::Simple {
                    model.is_integer(j)
                } else {
                    context.is_integer(j)
                };
                if counts_as_integer != is_integer
                    || a.abs() <= CUT_ZERO * largest.min(MAX_COVERING_NUMBER)
                {
                    continue;
                }
                let bounds = context.bounds[j];
                let simple = match anchoring {
                    Anchoring::Flows if context.is_limited_flow(j) => Some((bounds.lower, 1.0)),
                    _ => nearer_bound(bounds, x[j]),
                };
                let distance = simple.map_or(f64::INFINITY, |(bound, sign)| sign * (x[j] - bound));
                let variable = context.nearest[j].filter(|&(bound, slack)| {
                    // On a tie, a bound is better if its term drops out of the cut.
                    anchoring == Anchoring::Nearest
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
                        is_integer: model.is_integer(j),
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

    /// Measures the column of term `k` from its other bound.
    pub fn complement(&mut self, k: usize) {
        let term = &mut self.terms[k];
        if let Anchor::Col { bound, sign, .. } = &mut term.anchor {
            self.rhs = self.rhs.plus(-term.coefficient * term.range);
            (*bound, *sign) = (*bound + *sign * term.range, -*sign);
            (term.coefficient, term.value) = (-term.coefficient, term.range - term.value);
        }
    }

    /// Submits to `pool` the cut `sum factor * distance <= upper` with these `parts`. Returns
    /// whether it was taken. The bound allows for the errors of terms that cancel, which the pool
    /// cannot see.
    pub fn submit(
        &mut self,
        context: &Context,
        parts: &[(f64, Anchor)],
        mut upper: Sum,
        pool: &mut Pool,
    ) -> bool {
        self.sum.clear();
        let mut largest = 0.0f64;
        for &(factor, anchor) in parts {
            match anchor {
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
        let least = CUT_ZERO * largest.min(MAX_COVERING_NUMBER);
        let entries: Vec<_> = self.sum.entries().filter(|e| e.value().abs() > least).collect();
        self.visits += parts.len() + 2 * entries.len();
        let is_taken = pool.add(context, entries, upper.value + ROUNDING * upper.terms);
        self.cuts += usize::from(is_taken);
        is_taken
    }
}
