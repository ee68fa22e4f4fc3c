//! The problem that a search works on, with what its parts look up again and again.

use super::Mip;
use crate::model::{Bounds, Lp, greatest_common_divisor};
use crate::sparse::{Entry, SparseMatrix};

/// Costs count as multiples of a step if they are whole numbers after scaling by one of these.
const DENOMINATORS: [f64; 5] = [1.0, 12.0, 600.0, 1e4, 1e6];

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
    /// The objectives of any two solutions differ by a multiple of this, if it is not zero.
    pub objective_step: f64,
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
            objective_step: objective_step(mip),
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

    /// Whether some column is continuous or an implied integer.
    pub fn has_continuous(&self) -> bool {
        self.integers.len() < self.lp.cols.len()
    }
}

fn objective_step(mip: &Mip) -> f64 {
    let costs = || mip.lp.cost.iter().zip(&mip.integer).filter(|&(&cost, _)| cost != 0.0);
    let is_whole =
        |x: f64| x.abs() < 1e15 && x.round() != 0.0 && (x - x.round()).abs() <= 1e-13 * x.abs();
    let fits = |&denominator: &f64| {
        costs().all(|(cost, &integer)| integer && is_whole(cost * denominator))
    };
    DENOMINATORS.into_iter().find(fits).map_or(0.0, |denominator| {
        let numerators = costs().map(|(cost, _)| (cost * denominator).abs().round() as u64);
        numerators.fold(0, greatest_common_divisor) as f64 / denominator
    })
}
