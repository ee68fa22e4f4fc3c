//! The problem that a search works on, with what its parts look up again and again.

use super::Mip;
use super::goal::Grid;
use crate::model::{Bounds, Lp};
use crate::sparse::{Entry, SparseMatrix};

pub(super) struct Model<'a> {
    pub mip: &'a Mip,
    pub lp: &'a Lp,
    /// The matrix by row.
    pub rows: SparseMatrix,
    /// The integer columns, without the `implied` ones, which follow when these are settled.
    pub integers: Vec<usize>,
    implied: &'a [bool],
    /// For each column, how many rows can object when it falls, and when it rises.
    pub locks: Vec<[u32; 2]>,
    /// The values that the objective of a solution can take, if they are evenly spaced.
    pub grid: Option<Grid>,
}

impl<'a> Model<'a> {
    pub fn new(mip: &'a Mip, implied: &'a [bool]) -> Self {
        let lp = &mip.lp;
        let locks = lp.matrix.lines().map(|line| {
            line.iter().fold([0; 2], |[down, up], e| {
                let limits = lp.rows[e.index()].times(e.value().signum());
                [down + u32::from(limits.has_lower()), up + u32::from(limits.has_upper())]
            })
        });
        Self {
            mip,
            lp,
            rows: lp.matrix.transpose(),
            integers: (0..lp.cols.len()).filter(|&j| mip.integer[j] && !implied[j]).collect(),
            implied,
            locks: locks.collect(),
            grid: Grid::of(lp, &mip.integer),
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

    /// Whether column `j` is an integer with two possible values under `bounds`.
    #[inline]
    pub fn is_binary(&self, j: usize, bounds: Bounds) -> bool {
        self.is_integer(j) && bounds.upper - bounds.lower == 1.0
    }

    /// The problem with the implied integers continuous again.
    pub fn plain(&self) -> Mip {
        let mut integer = vec![false; self.lp.cols.len()];
        self.integers.iter().for_each(|&j| integer[j] = true);
        Mip { lp: self.lp.clone(), integer }
    }

    /// The same with one more row, which keeps the objective at or below `cutoff`.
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
