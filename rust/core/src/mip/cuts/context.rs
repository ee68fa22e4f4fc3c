//! What a separator may look at.

use super::Implications;
use super::capacities::{self, Capacity};
use super::variable_bounds::VariableBound;
use crate::mip::model::Model;
use crate::mip::relaxation::{NodeLp, Relaxation};
use crate::model::{Bounds, floor};
use crate::runtime::{HasWatch, Watch};
use crate::sparse::{Entry, max_norm};

/// An implied integer with a wider range than this is treated as a continuous flow.
const FLOW_RANGE: f64 = 20.0;

/// A *short* cut has at most `SHORT_NONZEROS` nonzeros, plus one for every `COLS_PER_NONZERO`
/// columns.
const SHORT_NONZEROS: usize = 30;
const COLS_PER_NONZERO: usize = 40;

/// This many rows of the inverse cost as much as one pass over the model.
const INVERSE_ROWS_PER_PASS: usize = 30;

/// The most nonzeros of a short cut among so many `cols`. Longer cuts slow every later node, and
/// must earn their place.
pub(super) fn short_length(cols: usize) -> usize {
    SHORT_NONZEROS + cols / COLS_PER_NONZERO
}

/// What separators ask of a row again and again.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// The largest magnitude of a coefficient.
    pub largest: f64,
    /// Whether the row has only integer columns and whole coefficients.
    pub is_whole: bool,
}

impl Shape {
    pub fn of(model: &Model, row: &[Entry]) -> Self {
        let is_whole = |e: &Entry| model.is_integer(e.index()) && floor(e.value()) == e.value();

        Self { largest: max_norm(row), is_whole: row.iter().all(is_whole) }
    }
}

pub(super) struct Context<'a, 'w> {
    pub model: &'a Model,
    relaxation: &'a mut Relaxation,
    /// Bounds that every better solution meets.
    pub bounds: &'a [Bounds],
    /// The point to cut off, and the rows' activities there.
    pub x: &'a [f64],
    pub activities: Vec<f64>,
    pub implications: &'a Implications,
    /// Each column's tightest variable bound at the point, with its slack.
    pub nearest: Vec<Option<(VariableBound, f64)>>,
    pub capacities: Vec<Option<Capacity>>,
    /// The shape of each row of the relaxation.
    pub shapes: &'a [Shape],
    /// A different number in each round, for orders that should vary.
    pub salt: u64,
    /// Whether cuts may be long, and take more work.
    pub is_aggressive: bool,
    pub watch: &'a mut Watch<'w>,
}

impl<'a, 'w> HasWatch<'w> for Context<'a, 'w> {
    fn watch(&mut self) -> &mut Watch<'w> {
        self.watch
    }
}

impl<'a, 'w> Context<'a, 'w> {
    pub fn new(
        node: &'a mut NodeLp,
        implications: &'a Implications,
        shapes: &'a [Shape],
        watch: &'a mut Watch<'w>,
    ) -> Self {
        let NodeLp { model, domain, relaxation, x, .. } = node;
        Self {
            capacities: capacities::tightest(model, domain.global(), x),
            model,
            activities: relaxation.lp().activities(x),
            relaxation,
            bounds: domain.global(),
            implications,
            nearest: (0..x.len()).map(|j| implications.variable_bounds.nearest(j, x)).collect(),
            x,
            shapes,
            salt: 0,
            is_aggressive: false,
            watch,
        }
    }

    pub fn relaxation(&self) -> &Relaxation {
        self.relaxation
    }

    /// The multipliers of the rows that give the row of the tableau at `position`.
    pub fn tableau_multipliers(&mut self, position: usize) -> Vec<Entry> {
        self.watch.spend(self.model.pass_work() / INVERSE_ROWS_PER_PASS);
        self.relaxation.engine.row_multipliers(position)
    }

    /// The most nonzeros of a cut.
    pub fn max_cut_length(&self) -> usize {
        if self.is_aggressive { usize::MAX } else { short_length(self.x.len()) }
    }

    /// A variable upper bound that holds column `j` at its lower bound while the integer column is
    /// at one of its own bounds. Of several, the one whose integer column is nearest to that bound.
    /// Also returns that bound, and the sign of a move away from it.
    pub fn switch(&self, j: usize) -> Option<(VariableBound, (f64, f64))> {
        let switches = self.implications.variable_bounds.of(j).iter().filter_map(|&limit| {
            let range = self.bounds[limit.col];
            let off = if limit.slope > 0.0 { (range.lower, 1.0) } else { (range.upper, -1.0) };
            let shuts = limit.slope * off.0 + limit.constant <= self.bounds[j].lower;
            (limit.sign < 0.0 && shuts && off.0.is_finite()).then_some((limit, off))
        });
        let opening = |it: &(VariableBound, (f64, f64))| (self.x[it.0.col] - it.1.0).abs();
        switches.min_by(|a, b| opening(a).total_cmp(&opening(b)))
    }

    /// Whether integer columns limit how far column `j` can lie above its lower bound.
    pub fn is_limited_flow(&self, j: usize) -> bool {
        self.capacities[j].is_some() || self.switch(j).is_some()
    }

    /// Whether column `j` counts as integer. A flow gives better cuts through its balances and its
    /// variable bounds, even if it is an implied integer.
    #[inline]
    pub fn is_integer(&self, j: usize) -> bool {
        let is_flow = || {
            self.implications.variable_bounds.has(j)
                || self.bounds[j].upper - self.bounds[j].lower > FLOW_RANGE
        };
        self.model.is_integer(j) && !(self.model.is_implied(j) && is_flow())
    }
}
