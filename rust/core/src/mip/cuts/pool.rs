//! The cuts that are not in the relaxation: cleaned when they come, chosen by efficacy and
//! parallelism (Andreello, Caprara and Fischetti, 2007), and dropped when they stay useless.

use std::sync::Arc;

use super::Context;
use crate::mip::model::{CutKind, Mip, Model, Origin, Row};
use crate::model::sum::Sum;
use crate::model::tolerances::{CUT_MARGIN, LEAST_CUT_COEFFICIENT, LEAST_EFFICACY, ROUNDING};
use crate::model::{Bounds, floor};
use crate::presolve::Images;
use crate::runtime::Watch;
use crate::sparse::{Entry, Lists, SparseSum, dot};

/// Two cuts of one round have at most this cosine.
const MAX_PARALLELISM: f64 = 0.8;

/// The cuts of a round have at most as many nonzeros as the model, or this many if that is more.
const FREE_NONZEROS: usize = 2000;

/// A cut is chosen only if its score is at least this share of the mean of those chosen before.
const LEAST_SCORE_SHARE: f64 = 0.1;

/// A cut is dropped after so many rounds in which it was not chosen: if it has never been in the
/// relaxation, and if it has.
const MAX_AGES: [u32; 2] = [4, 40];

/// The pool holds at most this many times the nonzeros of a round. The oldest cuts make way.
const CAPACITY: usize = 10;

/// A cut is tightened only if it can be violated by this share of its largest coefficient.
const LEAST_EXCESS_SHARE: f64 = 1e-3;

/// The work for each entry that a selection visits.
const VISIT_WORK: usize = 2;

fn norm(entries: &[Entry]) -> f64 {
    entries.iter().map(|e| e.value() * e.value()).sum::<f64>().sqrt()
}

/// The distance by which `cut` cuts off `x`.
pub(crate) fn efficacy(cut: &Row, x: &[f64]) -> f64 {
    cut.bounds.violation(dot(&cut.entries, x)) / norm(&cut.entries).max(f64::MIN_POSITIVE)
}

/// The cut `entries <= bound` without fixed columns and tiny coefficients, if anything is left.
fn cleaned(
    mut entries: Vec<Entry>,
    mut bound: f64,
    (cols, integer): (&[Bounds], &[bool]),
    origin: Origin,
) -> Option<Row> {
    let open = entries.iter().filter(|e| !cols[e.index()].is_fixed());
    let largest = open.fold(0.0, |largest: f64, e| largest.max(e.value().abs()));
    entries.retain(|e| {
        let bounds = cols[e.index()];
        let stays = e.value().abs() > LEAST_CUT_COEFFICIENT * largest && !bounds.is_fixed();
        if !stays && e.value() != 0.0 {
            bound -= bounds.times(e.value()).lower;
        }
        stays
    });
    if entries.iter().all(|e| integer[e.index()] && floor(e.value()) == e.value()) {
        bound = Bounds::new(bound, bound).integral().upper;
    }
    let bounds = Bounds::new(f64::NEG_INFINITY, bound);
    (!entries.is_empty() && bound.is_finite()).then_some(Row {
        entries,
        bounds,
        origin,
        level: 0,
        name: None,
    })
}

/// `cut` with each integer column's coefficient lowered to the most by which it can be violated. That
/// magnifies the errors of its bound, so it suits only a new cut, whose bound has a margin.
fn tightened(mut cut: Row, (cols, integer): (&[Bounds], &[bool])) -> Row {
    let worst = cut.entries.iter().map(|e| cols[e.index()].times(e.value()).upper);
    let Sum { value, terms } = worst.fold(Sum::default().plus(-cut.bounds.upper), Sum::plus);
    let largest = cut.entries.iter().fold(0.0, |largest: f64, e| largest.max(e.value().abs()));
    if value.is_finite() && value > LEAST_EXCESS_SHARE * largest && value < largest {
        // The errors of a small sum do not count, so that whole coefficients stay whole.
        let error = Some(ROUNDING * terms).filter(|&error| error > CUT_MARGIN).unwrap_or(0.0);
        let excess = value + error;
        for e in cut.entries.iter_mut().filter(|e| integer[e.index()] && e.value().abs() > excess) {
            let new = excess.copysign(e.value());
            cut.bounds.upper -= cols[e.index()].times(e.value() - new).upper;
            *e = Entry::new(e.index(), new);
        }
        cut.bounds.upper += error;
    }
    cut
}

/// What `cut` says of the `reduced` problem, in which its columns have these `images`.
pub(crate) fn carried(cut: &Row, images: &mut Images, reduced: &Mip) -> Option<Row> {
    let cols = &reduced.lp.cols;
    let (entries, bound) = images.inequality(&cut.entries, cut.bounds.upper, cols)?;
    let can_bind = |row: &Row| {
        let terms = row.entries.iter().map(|e| cols[e.index()].times(e.value()).upper);
        terms.sum::<f64>() > row.bounds.upper
    };
    cleaned(entries, bound, (cols, &reduced.integer), cut.origin).filter(can_bind)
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
            row.entries.len() <= context.longest() && efficacy(row, context.x) > LEAST_EFFICACY
        };
        let row = cleaned(entries, bound, cols, Origin::Cut(family))
            .map(|row| tightened(row, cols))
            .filter(is_useful);
        row.map(|row| self.push(Arc::new(row), Some(separator))).is_some()
    }

    pub fn len(&self) -> usize {
        self.cuts.len()
    }

    /// The cuts that have been in the relaxation.
    pub fn proven(&self) -> impl Iterator<Item = &Arc<Row>> {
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
            cut.age <= MAX_AGES[usize::from(cut.separator.is_none())]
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
    use crate::mip::model::fixture::{cycle, model, with_counter};

    fn cut(coefficients: [f64; 3], upper: f64) -> Row {
        let entries = (0..3).map(|j| Entry::new(j, coefficients[j])).filter(|e| e.value() != 0.0);
        let (bounds, origin) = (Bounds::new(f64::NEG_INFINITY, upper), Origin::Cut(CutKind::Cover));
        Row { entries: entries.collect(), bounds, origin, level: 0, name: None }
    }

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
        (0..MAX_AGES[1]).for_each(|_| assert!(selected(&mut pool, [0.0; 3]).is_empty()));
        assert_eq!(pool.len(), 0);
    }

    #[test]
    fn a_coefficient_falls_to_the_most_by_which_the_cut_can_be_violated() {
        let cols = [Bounds::new(0.0, 1.0); 3];
        assert_eq!(
            tightened(cut([5.0, 1.0, 1.0], 5.0), (&cols, &[true; 3])),
            cut([2.0, 1.0, 1.0], 2.0)
        );
    }

    #[test]
    fn a_rounding_error_in_a_bound_is_not_magnified() {
        let (nearly_void, cols) = (cut([-1.0, 0.0, 0.0], -1e-15), [Bounds::new(0.0, 1.0); 3]);
        assert_eq!(tightened(nearly_void.clone(), (&cols, &[true; 3])), nearly_void);
    }
}
