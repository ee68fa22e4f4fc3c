//! Cutting planes that hold at every node. Each separator is one file, and puts its cuts into the pool.
//!
//! Every cut is derived from the rows and the bounds themselves. The factors only suggest which
//! rows to combine, so their errors can make a cut weak but not wrong.

mod aggregation;
mod clique;
mod cover;
mod gomory;
mod implied_bounds;
mod path;
mod pool;
mod rounding;
mod schedule;
mod variable_bounds;
mod zero_half;

use super::cliques::Cliques;
use super::probing::Findings;
use super::relaxation::Relaxation;
use super::search::Search;
use super::{CutKind, Model, Origin, Row};
use crate::model::{Bounds, floor};
use crate::runtime::Watch;
use crate::sparse::Entry;
use pool::Pool;
pub(super) use pool::efficacy;
use schedule::Schedule;
use variable_bounds::{VariableBound, VariableBounds};

/// In the tree a cut is old once it has been idle at this many nodes in a row.
const MAX_IDLE: u32 = 50;

/// Old cuts go with the next round, or once they are this many and this share of all rows.
const OLD_COUNT: usize = 5;
const OLD_SHARE: f64 = 0.05;

/// An implied integer with a wider range than this is a flow.
const WIDE: f64 = 20.0;

type Separator = fn(&mut Context, &mut Pool);

/// Each separator, with the family that switches it on.
const SEPARATORS: [(CutKind, Separator); 7] = [
    (CutKind::Gomory, gomory::separate),
    (CutKind::Rounding, aggregation::separate),
    (CutKind::Rounding, path::separate),
    (CutKind::Rounding, implied_bounds::separate),
    (CutKind::Rounding, zero_half::separate),
    (CutKind::Cover, cover::separate),
    (CutKind::Clique, clique::separate),
];

/// A separator that has found nothing `n` times in a row sits out `(n - 1)^2` rounds, and at most this many.
const MAX_REST: u64 = 30;

/// What separators ask of a row again and again.
#[derive(Clone, Copy)]
struct Shape {
    largest: f64,
    /// Whether it has only integer columns and whole coefficients.
    is_whole: bool,
}

impl Shape {
    fn of(model: &Model, row: &[Entry]) -> Self {
        let is_whole = |e: &Entry| model.is_integer(e.index()) && floor(e.value()) == e.value();
        let largest = row.iter().fold(0.0, |largest: f64, e| largest.max(e.value().abs()));
        Self { largest, is_whole: row.iter().all(is_whole) }
    }
}

/// What a separator works with.
struct Context<'a, 'm, 'w> {
    model: &'a Model<'m>,
    relaxation: &'a mut Relaxation<'m>,
    /// Bounds that every better solution meets.
    bounds: &'a [Bounds],
    /// The point to cut off, and the rows' activities there.
    x: &'a [f64],
    activities: Vec<f64>,
    variable_bounds: &'a VariableBounds,
    cliques: Option<&'a Cliques>,
    /// Each column's tightest variable bound at the point, with its slack.
    nearest: Vec<Option<(VariableBound, f64)>>,
    /// Of each row of the relaxation.
    shapes: &'a [Shape],
    /// The rounds before this one.
    round: u64,
    /// Whether cuts may be long, and take more work.
    is_lavish: bool,
    watch: &'a mut Watch<'w>,
}

impl CutKind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Gomory => "a Gomory cut",
            Self::Rounding => "a rounding cut",
            Self::Cover => "a cover cut",
            Self::Clique => "a clique cut",
        }
    }
}

/// The cuts outside the relaxation, and what separation knows.
pub(super) struct Separation {
    pool: Pool,
    schedule: Schedule,
    variable_bounds: VariableBounds,
    cliques: Option<Cliques>,
    shapes: Vec<Shape>,
    rounds: u64,
    is_lavish: bool,
    /// For each separator, its failures in a row and the round in which it runs next.
    rests: [(u64, u64); SEPARATORS.len()],
    /// For each added row, at how many solves in a row it has been idle.
    ages: Vec<u32>,
}

impl Separation {
    pub fn new(model: &Model, kinds: &[CutKind], findings: &Findings, is_lavish: bool) -> Self {
        let wants_cliques = kinds.contains(&CutKind::Clique);
        Self {
            pool: Pool::default(),
            schedule: Schedule::default(),
            variable_bounds: VariableBounds::new(model, &findings.implications),
            cliques: wants_cliques.then(|| Cliques::new(model, &findings.conflicts)),
            shapes: model.rows.lines().map(|row| Shape::of(model, row)).collect(),
            rounds: 0,
            is_lavish,
            rests: Default::default(),
            ages: Vec::new(),
        }
    }

    /// If the rows should change now: the cuts to add, and for each added row whether it should go.
    pub fn next(&mut self, search: &mut Search) -> Option<(Vec<Row>, Vec<bool>)> {
        let (own, is_root) = (search.model.lp.rows.len(), search.level() == 0);
        if search.has_callback() && !is_root {
            return None;
        }
        self.ages.resize(search.relaxation.added().len(), 0);
        for (k, (age, row)) in self.ages.iter_mut().zip(search.relaxation.added()).enumerate() {
            let is_cut = matches!(row.origin, Origin::Cut(_));
            let is_idle = is_cut && search.relaxation.engine.is_row_basic(own + k);
            *age = if is_idle { *age + 1 } else { 0 };
        }
        let cuts = if self.schedule.is_due(search) { self.round(search) } else { Vec::new() };
        if is_root && self.is_lavish && self.schedule.has_disappointed(search) {
            return Some((Vec::new(), self.give_up_long_cuts(search)));
        }
        let old_age = if is_root { 1 } else { MAX_IDLE };
        let old = self.ages.iter().filter(|&&age| age >= old_age).count();
        let many = OLD_COUNT.max((OLD_SHARE * (own + self.ages.len()) as f64) as usize);
        if cuts.is_empty() && old < if is_root { 1 } else { many } {
            return None;
        }
        let is_dropped: Vec<bool> = self.ages.iter().map(|&age| age >= old_age).collect();
        for (row, _) in search.relaxation.added().iter().zip(&is_dropped).filter(|row| *row.1) {
            self.pool.keep(Row::clone(row));
        }
        self.ages.retain(|&age| age < old_age);
        Some((cuts, is_dropped))
    }

    /// Returns for each added row whether it is a long cut.
    fn give_up_long_cuts(&mut self, search: &Search) -> Vec<bool> {
        let longest = pool::longest(search.x.len(), false);
        self.is_lavish = false;
        self.pool.drop_longer_than(longest);
        self.ages.clear();
        search.relaxation.added().iter().map(|row| row.entries.len() > longest).collect()
    }

    fn round(&mut self, search: &mut Search) -> Vec<Row> {
        self.shapes.truncate(search.model.lp.rows.len());
        let added = search.relaxation.added().iter();
        self.shapes.extend(added.map(|row| Shape::of(search.model, &row.entries)));
        let nearest = (0..search.x.len()).map(|j| self.variable_bounds.nearest(j, &search.x));
        let mut context = Context {
            model: search.model,
            activities: search.relaxation.lp().activities(&search.x),
            relaxation: &mut search.relaxation,
            bounds: search.domain.global(),
            x: &search.x,
            variable_bounds: &self.variable_bounds,
            cliques: self.cliques.as_ref(),
            nearest: nearest.collect(),
            shapes: &self.shapes,
            round: self.rounds,
            is_lavish: self.is_lavish,
            watch: &mut search.counter.watch,
        };
        self.rounds += 1;
        for ((kind, separate), (failures, next)) in SEPARATORS.into_iter().zip(&mut self.rests) {
            if search.options.cuts.contains(&kind) && self.rounds >= *next {
                let before = self.pool.len();
                separate(&mut context, &mut self.pool);
                *failures = if self.pool.len() > before { 0 } else { *failures + 1 };
                *next = self.rounds + 1 + failures.saturating_sub(1).pow(2).min(MAX_REST);
            }
        }
        let cuts = self.pool.select(search.model, &search.x);
        if cuts.is_empty() {
            self.schedule.note_failure();
        }
        cuts
    }
}

impl Context<'_, '_, '_> {
    /// The most nonzeros of a cut.
    fn longest(&self) -> usize {
        pool::longest(self.x.len(), self.is_lavish)
    }

    /// Whether column `j` counts as integer. A flow gives better cuts through its balances and its
    /// variable bounds, even if it is an implied integer.
    #[inline]
    fn is_integer(&self, j: usize) -> bool {
        let is_flow =
            || self.variable_bounds.has(j) || self.bounds[j].upper - self.bounds[j].lower > WIDE;
        self.model.is_integer(j) && !(self.model.is_implied(j) && is_flow())
    }
}
