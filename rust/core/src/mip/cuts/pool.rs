//! The cuts that are not in the relaxation: cleaned when they come, chosen by efficacy and
//! parallelism (Andreello, Caprara and Fischetti, 2007), and dropped when they stay useless.

use std::sync::Arc;

use super::Context;
use super::cleaning::{cleaned, tightened};
use crate::mip::model::{CutKind, Model, Origin, Row};
use crate::model::tolerances::{CUT_MARGIN, LEAST_EFFICACY};
use crate::runtime::Watch;
use crate::sparse::{Entry, Lists, SparseSum, dot, norm};

/// Two cuts of one round have at most this cosine. A nearly parallel cut adds little, and makes the
/// basis ill-conditioned.
const MAX_PARALLELISM: f64 = 0.8;

/// The cuts of a round have at most as many nonzeros as the model, or this many if that is more.
const FREE_NONZEROS: usize = 2000;

/// A cut is chosen only if its score is at least this share of the mean of those chosen before.
const LEAST_SCORE_SHARE: f64 = 0.1;

/// A cut is dropped after this many rounds in which it was not chosen. A cut that has been in the
/// relaxation is the likelier to be needed again.
const MAX_NEW_AGE: u32 = 4;
const MAX_USED_AGE: u32 = 40;

/// The pool holds at most this many times the nonzeros of a round. The oldest cuts make way.
const CAPACITY: usize = 10;

/// The work for each entry that a selection visits.
const VISIT_WORK: usize = 2;

/// The distance by which `cut` cuts off `x`.
pub(crate) fn efficacy(cut: &Row, x: &[f64]) -> f64 {
    cut.bounds.violation(dot(&cut.entries, x)) / norm(&cut.entries).max(f64::MIN_POSITIVE)
}

pub(crate) struct Cut {
    pub row: Arc<Row>,
    /// The separator that has found it, until it first enters the relaxation.
    pub separator: Option<&'static str>,
    norm: f64,
    /// The rounds in which it has not been chosen.
    age: u32,
}

#[derive(Default)]
pub(super) struct Pool {
    cuts: Vec<Cut>,
    /// At least the nonzeros of the cuts.
    nonzeros: usize,
    /// The separator at work, and its family.
    source: Option<(&'static str, CutKind)>,
}

impl Pool {
    /// Says where the cuts that follow come from.
    pub fn attribute_to(&mut self, separator: &'static str, family: CutKind) {
        self.source = Some((separator, family));
    }

    /// Cleans the cut `entries <= bound`, and takes it if it then cuts off the point. Returns
    /// whether it was taken.
    pub fn add(&mut self, context: &Context, entries: Vec<Entry>, bound: f64) -> bool {
        let terms: f64 = entries.iter().map(|e| (e.value() * context.x[e.index()]).abs()).sum();
        let (separator, family) = self.source.expect("a separator is at work");
        let (bound, cols) = (
            bound + CUT_MARGIN * (terms + bound.abs()),
            (context.bounds, &context.model.integer[..]),
        );
        let is_useful = |row: &Row| {
            row.entries.len() <= context.max_cut_length()
                && efficacy(row, context.x) > LEAST_EFFICACY
        };
        let row = cleaned(entries, bound, cols, Origin::Cut(family), 0.0)
            .map(|row| tightened(row, cols))
            .filter(is_useful);
        row.map(|row| self.push(Arc::new(row), Some(separator))).is_some()
    }

    pub fn len(&self) -> usize {
        self.cuts.len()
    }

    /// The cuts that have been in the relaxation.
    pub fn used_cuts(&self) -> impl Iterator<Item = &Arc<Row>> {
        self.cuts.iter().filter(|cut| cut.separator.is_none()).map(|cut| &cut.row)
    }

    pub fn drop_longer_than(&mut self, length: usize) {
        self.cuts.retain(|cut| cut.row.entries.len() <= length);
    }

    /// Takes a cut that has been in a relaxation.
    pub fn keep(&mut self, row: Arc<Row>) {
        self.push(row, None);
    }

    fn push(&mut self, row: Arc<Row>, separator: Option<&'static str>) {
        debug_assert!(row.entries.iter().all(|e| e.value().is_finite() && e.value() != 0.0));
        debug_assert!(row.bounds.has_upper() && !row.bounds.has_lower(), "a cut is an upper bound");
        self.nonzeros += row.entries.len();
        self.cuts.push(Cut { norm: norm(&row.entries), row, separator, age: 0 });
    }

    /// Drops the oldest cuts if the pool is too large for `model`.
    pub fn thin_out(&mut self, model: &Model) {
        let mut left = CAPACITY * round_nonzeros(model);
        if self.nonzeros > left {
            left -= left / 4;
            self.cuts.reverse();
            self.cuts.sort_by_key(|cut| (cut.separator.is_some(), cut.age));
            self.nonzeros = left;
            self.cuts.retain(|cut| {
                left.checked_sub(cut.row.entries.len()).map(|rest| left = rest).is_some()
            });
        }
    }

    /// Takes out the best cuts for `x`, at `most` so many, and ages the rest.
    pub fn select(&mut self, model: &Model, x: &[f64], most: usize, watch: &mut Watch) -> Vec<Cut> {
        let scored = self.cuts.iter().enumerate().filter_map(|(k, Cut { row, norm, .. })| {
            let efficacy = (dot(&row.entries, x) - row.bounds.upper) / norm;
            // Of two equally deep cuts the shorter is the cheaper to keep.
            let score = efficacy * (1.0 + 2.0 / (row.entries.len() as f64).sqrt());
            (efficacy > LEAST_EFFICACY).then_some((score, k))
        });
        let mut ranked: Vec<_> = scored.collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut nonzeros_left, mut visits) = (round_nonzeros(model), self.nonzeros);
        let (mut is_chosen, mut count, mut total) = (vec![false; self.cuts.len()], 0, 0.0);
        // The chosen cuts at unit length, by column, so that only overlaps are compared.
        let mut by_col = Lists::<Entry>::default();
        by_col.lay_out(x.iter().map(|_| 0));
        let mut cosines = SparseSum::new(ranked.len());
        for (score, k) in ranked {
            let Cut { row, norm, .. } = &self.cuts[k];
            if count == most || score * (count as f64) < LEAST_SCORE_SHARE * total {
                break;
            }
            if row.entries.len() > nonzeros_left {
                continue;
            }
            cosines.clear();
            for e in &row.entries {
                cosines.add_scaled(e.value() / norm, by_col.get(e.index()));
                visits += 1 + by_col.len(e.index());
            }
            if cosines.entries().all(|cosine| cosine.value() <= MAX_PARALLELISM) {
                row.entries
                    .iter()
                    .for_each(|e| by_col.push(e.index(), Entry::new(count, e.value() / norm)));
                nonzeros_left -= row.entries.len();
                (is_chosen[k], count, total) = (true, count + 1, total + score);
            }
        }
        watch.spend(VISIT_WORK * visits);
        let mut marks = is_chosen.into_iter();
        let chosen = self.cuts.extract_if(.., |_| marks.next() == Some(true)).collect();
        self.cuts.retain_mut(|cut| {
            cut.age += 1;
            cut.age <= if cut.separator.is_some() { MAX_NEW_AGE } else { MAX_USED_AGE }
        });
        self.nonzeros = self.cuts.iter().map(|cut| cut.row.entries.len()).sum();
        self.thin_out(model);
        chosen
    }
}

/// The most nonzeros that one round adds to the relaxation of `model`.
fn round_nonzeros(model: &Model) -> usize {
    model.rows.entries().len().max(FREE_NONZEROS)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::cuts::fixture::cut;
    use crate::mip::model::fixture::{cycle, model, with_counter};

    fn selected(pool: &mut Pool, x: [f64; 3]) -> Vec<Row> {
        let model = model(&cycle::<3>());
        let cuts = with_counter(|counter| pool.select(&model, &x, usize::MAX, &mut counter.watch));
        cuts.into_iter().map(|cut| Row::clone(&cut.row)).collect()
    }

    #[test]
    fn selects_the_deeper_of_parallel_cuts_and_forgets_idle_ones() {
        let mut pool = Pool::default();
        let rows =
            [cut([1.0, 1.0, 0.0], 0.9), cut([1.0, 1.0, 0.0], 0.5), cut([0.0, 0.0, 1.0], 0.4)];
        rows.iter().for_each(|row| pool.keep(Arc::new(row.clone())));
        assert_eq!((&selected(&mut pool, [0.5; 3])[..], pool.len()), (&rows[1..], 1));
        (0..MAX_USED_AGE).for_each(|_| assert!(selected(&mut pool, [0.0; 3]).is_empty()));
        assert_eq!(pool.len(), 0);
    }
}
