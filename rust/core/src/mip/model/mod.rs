//! The plain data of a search: the problem, the options and the result, and the tables that many
//! techniques look up.

pub(crate) mod cliques;
mod effort;
#[cfg(test)]
pub(crate) mod fixture;
mod goal;
mod options;
mod pool;
mod problem;
mod pseudocosts;
mod report;
mod row;
mod side;
mod switch;
pub(crate) mod technique;

use std::ops::Deref;
use std::sync::Arc;

use crate::model::Bounds;
use crate::sparse::{Entry, SparseMatrix};
pub(crate) use effort::Effort;
pub(crate) use goal::{Goal, Grid};
pub use options::{Branching, CutKind, Options, Propagation, Root, Selection};
pub(crate) use pool::Pool;
pub use pool::PoolRequest;
pub use problem::Mip;
pub(crate) use pseudocosts::{Observation, Pseudocosts};
pub use report::{Ending, Incumbent, Report, relative_gap};
pub use row::{Origin, Row};
pub use side::Side;
pub(crate) use switch::Switch;

/// A [`Mip`] with the tables that a search needs again and again.
pub(crate) struct Model {
    mip: Arc<Mip>,
    /// The matrix by row.
    pub rows: SparseMatrix,
    /// The integer columns, without the `implied` ones, which are whole once these are.
    pub integers: Vec<usize>,
    implied: Vec<bool>,
    /// For each column, its down-locks and its up-locks: the rows that a fall, and a rise, may
    /// violate.
    pub locks: Vec<[u32; 2]>,
    /// The values that the objective of a solution can take, if they are evenly spaced.
    pub grid: Option<Grid>,
    /// For each column, the places of the switches that it has a part in; no lines without a
    /// switch.
    switch_places: SparseMatrix,
    /// The branching priority of each column; empty if none has one.
    pub priorities: Vec<i32>,
}

impl Deref for Model {
    type Target = Mip;

    #[inline]
    fn deref(&self) -> &Mip {
        &self.mip
    }
}

impl Model {
    /// `implied` marks the integer columns that the caller has declared continuous.
    pub fn new(mip: Arc<Mip>, implied: Vec<bool>) -> Self {
        let lp = &mip.lp;
        let locks = lp.matrix.lines().map(|line| {
            line.iter().fold([0; 2], |[down, up], e| {
                let limits = lp.rows[e.index()].times(e.value().signum());
                [down + u32::from(limits.has_lower()), up + u32::from(limits.has_upper())]
            })
        });
        let mut locks: Vec<[u32; 2]> = locks.collect();
        let width = if mip.switches.is_empty() { 0 } else { lp.cols.len() };
        let mut switches = SparseMatrix::with_capacity(width, mip.switches.len(), 0);
        for it in &mip.switches {
            locks[it.col][usize::from(it.value > lp.cols[it.col].lower)] += 1;
            locks[it.slack][1] += 1;
            switches.push_line([it.col, it.slack].map(|j| Entry::new(j, 1.0)));
        }
        Self {
            switch_places: switches.transpose(),
            priorities: Vec::new(),
            rows: lp.matrix.transpose(),
            integers: (0..lp.cols.len()).filter(|&j| mip.integer[j] && !implied[j]).collect(),
            implied,
            locks,
            grid: Grid::of(lp, &mip.integer),
            mip,
        }
    }

    #[inline]
    pub fn is_integer(&self, j: usize) -> bool {
        self.mip.integer[j]
    }

    #[inline]
    pub fn is_implied(&self, j: usize) -> bool {
        self.implied[j]
    }

    /// Whether column `j` is an integer that the search must enforce, and not an implied one.
    #[inline]
    pub fn is_decision(&self, j: usize) -> bool {
        self.is_integer(j) && !self.is_implied(j)
    }

    /// The switches that column `j` has a part in.
    #[inline]
    pub fn switches_of(&self, j: usize) -> impl Iterator<Item = Switch> {
        let places = if self.switches.is_empty() { &[] } else { self.switch_places.line(j) };
        places.iter().map(|e| self.switches[e.index()])
    }

    /// Whether column `j` is an integer with two possible values under `bounds`.
    #[inline]
    pub fn is_binary(&self, j: usize, bounds: Bounds) -> bool {
        self.is_integer(j) && bounds.upper - bounds.lower == 1.0
    }

    /// The work of one simple pass over the rows, the columns and the nonzeros.
    pub fn pass_work(&self) -> usize {
        3 * self.lp.size()
    }

    /// A guess at the work of solving the relaxation from scratch: one iteration for each row,
    /// which in a larger matrix touches a smaller share of it, and some tens of passes.
    pub fn cold_start_work(&self) -> u64 {
        (self.lp.rows.len() * (2000 + 30 * self.lp.size().isqrt()) + 30 * self.pass_work()) as u64
    }

    /// A guess at the work that a search has before it, once it has `spent` so much.
    pub fn expected_work(&self, spent: u64) -> u64 {
        5 * (self.cold_start_work() + spent)
    }

    /// The problem with the implied integers continuous again.
    pub fn plain(&self) -> Mip {
        let mut integer = vec![false; self.lp.cols.len()];
        self.integers.iter().for_each(|&j| integer[j] = true);
        Mip { integer, ..self.with_lp(self.lp.clone()) }
    }

    /// [`Self::plain`] with one more row, which keeps the objective at or below `cutoff`.
    pub fn with_cutoff(&self, cutoff: f64) -> Mip {
        let costs = self.lp.cost.iter().enumerate().map(|(j, &cost)| Entry::new(j, cost));
        let (costs, limit) = (costs.collect::<Vec<_>>(), cutoff - self.lp.offset);
        let row = (&costs[..], Bounds::new(f64::NEG_INFINITY, limit));
        Mip { lp: self.lp.with_rows([row].into_iter()), ..self.plain() }
    }

    /// The least difference between the objectives of two solutions, if that is known.
    pub fn objective_step(&self) -> Option<f64> {
        self.grid.map(|grid| grid.step)
    }

    /// Whether some column is continuous or an implied integer.
    pub fn has_continuous(&self) -> bool {
        self.integers.len() < self.lp.cols.len()
    }
}
