//! The cuts that are not in the relaxation: cleaned when they come, chosen by efficacy and
//! parallelism (Andreello, Caprara and Fischetti, 2007), and dropped when they stay useless.

use super::Context;
use crate::mip::{CutKind, Model, Origin, Row};
use crate::model::{Bounds, floor};
use crate::sparse::{Entry, dot};

/// A cut must lie at least this far from the point.
pub(super) const LEAST_EFFICACY: f64 = 1e-4;

/// A coefficient under this share of the largest is relaxed away, so that the basis stays sound.
const LEAST_COEFFICIENT: f64 = 1e-6;

/// A cut's bound is relaxed by this share of its terms, to cover the rounding of its derivation.
const SAFETY: f64 = 1e-11;

/// A short cut has at most this many nonzeros, and one more for every so many columns; and the same
/// for a long one. Dense cuts slow every later node.
const SHORT: (usize, usize) = (12, 40);
const LONG: (usize, usize) = (50, 5);

/// Two cuts of one round have at most this cosine.
const MAX_PARALLELISM: f64 = 0.8;

/// A round adds at most this many cuts, and at most as many nonzeros as the model has, or this many.
const MAX_CUTS: usize = 300;
const FREE_NONZEROS: usize = 2000;

/// A cut is dropped after this many rounds in which it was not chosen.
const MAX_AGE: u32 = 4;

/// The most nonzeros of a cut among so many `cols`.
pub(super) fn longest(cols: usize, may_be_long: bool) -> usize {
    let (free, share) = if may_be_long { LONG } else { SHORT };
    free + cols / share
}

fn norm(entries: &[Entry]) -> f64 {
    entries.iter().map(|e| e.value() * e.value()).sum::<f64>().sqrt()
}

/// The distance by which `cut` cuts off `x`.
pub(in crate::mip) fn efficacy(cut: &Row, x: &[f64]) -> f64 {
    cut.bounds.violation(dot(&cut.entries, x)) / norm(&cut.entries).max(f64::MIN_POSITIVE)
}

#[derive(Default)]
pub(super) struct Pool {
    /// Each cut with its age.
    cuts: Vec<(Row, u32)>,
}

impl Pool {
    /// Takes the cut `entries <= bound` if, once cleaned, it cuts off the point. Returns whether so.
    pub fn add(
        &mut self,
        context: &Context,
        kind: CutKind,
        mut entries: Vec<Entry>,
        mut bound: f64,
    ) -> bool {
        let is_open = |e: &&Entry| !context.bounds[e.index()].is_fixed();
        let largest = entries
            .iter()
            .filter(is_open)
            .fold(0.0, |largest: f64, e| largest.max(e.value().abs()));
        let mut terms = bound.abs();
        entries.retain(|e| {
            let bounds = context.bounds[e.index()];
            let stays = e.value().abs() > LEAST_COEFFICIENT * largest && !bounds.is_fixed();
            terms += (e.value() * context.x[e.index()]).abs();
            if !stays && e.value() != 0.0 {
                bound -= bounds.times(e.value()).lower;
            }
            stays
        });
        if entries.is_empty() || !bound.is_finite() || entries.len() > context.longest() {
            return false;
        }
        let is_whole =
            |e: &Entry| context.model.is_integer(e.index()) && floor(e.value()) == e.value();
        bound += SAFETY * terms;
        if entries.iter().all(is_whole) {
            bound = Bounds::new(bound, bound).integral().upper;
        }
        let bounds = Bounds::new(f64::NEG_INFINITY, bound);
        let cut = Row { entries, bounds, origin: Origin::Cut(kind), level: 0, name: None };
        let is_useful = efficacy(&cut, context.x) > LEAST_EFFICACY;
        if is_useful {
            self.keep(cut);
        }
        is_useful
    }

    pub fn len(&self) -> usize {
        self.cuts.len()
    }

    pub fn drop_longer_than(&mut self, length: usize) {
        self.cuts.retain(|(cut, _)| cut.entries.len() <= length);
    }

    /// Takes a cut that is clean already.
    pub fn keep(&mut self, cut: Row) {
        self.cuts.push((cut, 0));
    }

    /// Takes out the best cuts for `x`, and ages the rest.
    pub fn select(&mut self, model: &Model, x: &[f64]) -> Vec<Row> {
        // Of two equally deep cuts the shorter is the cheaper to keep.
        let worth = |cut: &Row| efficacy(cut, x) * (1.0 + 2.0 / (cut.entries.len() as f64).sqrt());
        let mut ranked: Vec<_> =
            self.cuts.drain(..).map(|(cut, age)| (worth(&cut), cut, age)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut room = model.rows.entries().len().max(FREE_NONZEROS);
        let mut chosen: Vec<Row> = Vec::new();
        // The chosen cuts at unit length, by column, so that only overlaps are compared.
        let mut by_col: Vec<Vec<Entry>> = vec![Vec::new(); x.len()];
        let mut cosines = Vec::new();
        for (worth, cut, age) in ranked {
            let mut is_taken =
                worth > LEAST_EFFICACY && chosen.len() < MAX_CUTS && cut.entries.len() <= room;
            let length = norm(&cut.entries);
            if is_taken {
                cosines.clear();
                cosines.resize(chosen.len(), 0.0);
                cut.entries.iter().for_each(|e| {
                    crate::sparse::add_scaled(&mut cosines, e.value() / length, &by_col[e.index()])
                });
                is_taken = cosines.iter().all(|&cosine| cosine <= MAX_PARALLELISM);
            }
            if is_taken {
                room -= cut.entries.len();
                cut.entries.iter().for_each(|e| {
                    by_col[e.index()].push(Entry::new(chosen.len(), e.value() / length))
                });
                chosen.push(cut);
            } else if age < MAX_AGE {
                self.cuts.push((cut, age + 1));
            }
        }
        chosen
    }
}
