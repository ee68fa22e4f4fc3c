//! The cuts that are not in the relaxation: cleaned when they come, chosen by efficacy and
//! parallelism (Andreello, Caprara and Fischetti, 2007), and dropped when they stay useless.

use super::Context;
use crate::mip::model::{CutKind, Model, Origin, Row};
use crate::model::tolerances::{CUT_MARGIN, LEAST_CUT_COEFFICIENT, LEAST_EFFICACY};
use crate::model::{Bounds, floor};
use crate::sparse::{Entry, add_scaled, dot};

/// The limits on the length of a short and of a long cut. With `(a, b)`, a cut has at most `a`
/// nonzeros, plus one for every `b` columns. Dense cuts slow every later node.
const SHORT: (usize, usize) = (12, 40);
const LONG: (usize, usize) = (50, 5);

/// Two cuts of one round have at most this cosine.
const MAX_PARALLELISM: f64 = 0.8;

/// A round adds at most `MAX_CUTS` cuts. Together they have at most as many nonzeros as the model,
/// or `FREE_NONZEROS` if that is more.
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
pub(crate) fn efficacy(cut: &Row, x: &[f64]) -> f64 {
    cut.bounds.violation(dot(&cut.entries, x)) / norm(&cut.entries).max(f64::MIN_POSITIVE)
}

pub(crate) struct Cut {
    pub row: Row,
    /// The separator that has found it, until it first enters the relaxation.
    pub separator: Option<&'static str>,
    /// The rounds in which it has not been chosen.
    age: u32,
}

#[derive(Default)]
pub(super) struct Pool {
    cuts: Vec<Cut>,
    /// The separator at work, and its family.
    source: Option<(&'static str, CutKind)>,
}

impl Pool {
    /// Says where the cuts that follow come from.
    pub fn attribute_to(&mut self, separator: &'static str, family: CutKind) {
        self.source = Some((separator, family));
    }

    /// Cleans the cut `entries <= bound` of fixed columns and tiny coefficients, and takes it if it
    /// then cuts off the point. Returns whether it was taken.
    pub fn add(&mut self, context: &Context, mut entries: Vec<Entry>, mut bound: f64) -> bool {
        let is_open = |e: &&Entry| !context.bounds[e.index()].is_fixed();
        let largest = entries
            .iter()
            .filter(is_open)
            .fold(0.0, |largest: f64, e| largest.max(e.value().abs()));
        let mut terms = bound.abs();
        entries.retain(|e| {
            let bounds = context.bounds[e.index()];
            let stays = e.value().abs() > LEAST_CUT_COEFFICIENT * largest && !bounds.is_fixed();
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
        bound += CUT_MARGIN * terms;
        if entries.iter().all(is_whole) {
            bound = Bounds::new(bound, bound).integral().upper;
        }
        let bounds = Bounds::new(f64::NEG_INFINITY, bound);
        let (separator, family) = self.source.expect("a separator is at work");
        let row = Row { entries, bounds, origin: Origin::Cut(family), level: 0, name: None };
        let is_useful = efficacy(&row, context.x) > LEAST_EFFICACY;
        if is_useful {
            self.push(row, Some(separator));
        }
        is_useful
    }

    pub fn len(&self) -> usize {
        self.cuts.len()
    }

    pub fn drop_longer_than(&mut self, length: usize) {
        self.cuts.retain(|cut| cut.row.entries.len() <= length);
    }

    /// Takes a cut that is clean already.
    pub fn keep(&mut self, row: Row) {
        self.push(row, None);
    }

    fn push(&mut self, row: Row, separator: Option<&'static str>) {
        debug_assert!(row.entries.iter().all(|e| e.value().is_finite() && e.value() != 0.0));
        debug_assert!(row.bounds.has_upper() && !row.bounds.has_lower(), "a cut is an upper bound");
        self.cuts.push(Cut { row, separator, age: 0 });
    }

    /// Takes out the best cuts for `x`, and ages the rest.
    pub fn select(&mut self, model: &Model, x: &[f64]) -> Vec<Cut> {
        // Of two equally deep cuts the shorter is the cheaper to keep.
        let score = |row: &Row| efficacy(row, x) * (1.0 + 2.0 / (row.entries.len() as f64).sqrt());
        let mut ranked: Vec<_> = self.cuts.drain(..).map(|cut| (score(&cut.row), cut)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut nonzeros_left = model.rows.entries().len().max(FREE_NONZEROS);
        let mut chosen: Vec<Cut> = Vec::new();
        // The chosen cuts at unit length, by column, so that only overlaps are compared.
        let mut by_col: Vec<Vec<Entry>> = vec![Vec::new(); x.len()];
        let mut cosines = Vec::new();
        for (score, cut) in ranked {
            let (entries, length) = (&cut.row.entries, norm(&cut.row.entries));
            let mut is_taken =
                score > LEAST_EFFICACY && chosen.len() < MAX_CUTS && entries.len() <= nonzeros_left;
            if is_taken {
                cosines.clear();
                cosines.resize(chosen.len(), 0.0);
                for e in entries {
                    add_scaled(&mut cosines, e.value() / length, &by_col[e.index()]);
                }
                is_taken = cosines.iter().all(|&cosine| cosine <= MAX_PARALLELISM);
            }
            if is_taken {
                nonzeros_left -= entries.len();
                for e in entries {
                    by_col[e.index()].push(Entry::new(chosen.len(), e.value() / length));
                }
                chosen.push(cut);
            } else if cut.age < MAX_AGE {
                self.cuts.push(Cut { age: cut.age + 1, ..cut });
            }
        }
        chosen
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::model::fixture::{cycle, model};

    fn cut(coefficients: [f64; 3], upper: f64) -> Row {
        let entries = (0..3).map(|j| Entry::new(j, coefficients[j])).filter(|e| e.value() != 0.0);
        let (bounds, origin) = (Bounds::new(f64::NEG_INFINITY, upper), Origin::Cut(CutKind::Cover));
        Row { entries: entries.collect(), bounds, origin, level: 0, name: None }
    }

    #[test]
    fn selects_the_deeper_of_parallel_cuts_and_forgets_idle_ones() {
        let (model, mut pool) = (model(&cycle::<3>()), Pool::default());
        let rows =
            [cut([1.0, 1.0, 0.0], 0.9), cut([1.0, 1.0, 0.0], 0.5), cut([0.0, 0.0, 1.0], 0.4)];
        rows.iter().for_each(|row| pool.keep(row.clone()));
        let chosen: Vec<Row> =
            pool.select(&model, &[0.5; 3]).into_iter().map(|cut| cut.row).collect();
        assert_eq!((&chosen[..], pool.len()), (&rows[1..], 1));
        (0..MAX_AGE).for_each(|_| assert!(pool.select(&model, &[0.0; 3]).is_empty()));
        assert_eq!(pool.len(), 0);
    }
}
