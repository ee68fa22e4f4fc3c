//! The stack of reductions, and the walk back through it.

use std::ops::Range;

use super::Images;
use crate::model::{Basis, Bounds, Lp, Solution, Status};
use crate::sparse::{Entry, Link, add_scaled, dot};

/// The way back from one reduction.
pub(super) trait Undo: Send + Sync {
    /// Extends `recovery` from the problem after the reduction to the problem before.
    fn undo(&self, recovery: &mut Recovery);

    /// Takes a point from before the reduction to one after it. Most reductions only drop columns.
    fn project(&self, _x: &mut [f64]) {}

    /// Extends `images` as [`Self::undo`] extends a point, where that is an affine map.
    fn express(&self, _images: &mut Images, _stack: &Stack) {}
}

/// A row or column as it was at the time of a reduction.
pub(super) struct Saved(Range<usize>);

#[derive(Default)]
pub(super) struct Stack {
    undos: Vec<Box<dyn Undo>>,
    entries: Vec<Entry>,
}

impl Stack {
    pub fn push(&mut self, undo: impl Undo + 'static) {
        self.undos.push(Box::new(undo));
    }

    pub fn save(&mut self, line: &[Link]) -> Saved {
        let start = self.entries.len();
        self.entries.extend(line.iter().map(|link| link.entry()));
        Saved(start..self.entries.len())
    }

    pub fn line(&self, saved: &Saved) -> &[Entry] {
        &self.entries[saved.0.clone()]
    }
}

/// A basic solution in the making, under the original indices. What has not been restored yet has
/// zero values and duals.
///
/// No status is `Fixed` here: a fixed variable rests on the side that its dual asks for, since the
/// two sides may have come from different places.
pub(super) struct Recovery<'a> {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub reduced_cost: Vec<f64>,
    pub basis: Basis,
    /// One for a solution. Zero for a proof of infeasibility, which is a dual solution without
    /// costs.
    pub cost_weight: f64,
    /// Whether a nonbasic variable lies on its bound. If not, a status is just the sign of a dual.
    is_basic: bool,
    entries: &'a [Entry],
}

impl<'a> Recovery<'a> {
    pub fn line(&self, saved: &Saved) -> &'a [Entry] {
        &self.entries[saved.0.clone()]
    }

    fn finish(self, original: &Lp) -> (Basis, Solution) {
        let Self { x, y, reduced_cost, basis, .. } = self;
        let row_value = original.activities(&x);
        (basis, Solution { row_value, col_value: x, row_dual: y, col_dual: reduced_cost })
    }

    /// Splits the status and the value of `u + v` between the two, which have `bounds`.
    pub fn split(&self, sum: f64, status: Status, bounds: [Bounds; 2]) -> [(Status, f64); 2] {
        if self.is_basic {
            split(sum, status, bounds)
        } else {
            split(sum, Status::Basic, bounds).map(|(_, value)| (status, value))
        }
    }
}

/// The side on which a fixed variable with this dual rests.
pub(super) fn side(dual: f64) -> Status {
    if dual >= 0.0 { Status::Lower } else { Status::Upper }
}

/// The status of `factor * x`, where `x` has `status`.
pub(super) fn status_times(status: Status, factor: f64) -> Status {
    if factor > 0.0 { status } else { status.mirrored() }
}

/// Splits the value of `u + v` between the two, which have `bounds`. If the sum is basic then one
/// of them is, and if not then neither. If `u` is fixed, it is never the basic one.
fn split(sum: f64, status: Status, bounds: [Bounds; 2]) -> [(Status, f64); 2] {
    let rest = |status: Status, bounds: Bounds| {
        let status = if bounds.is_fixed() && status != Status::Free {
            status
        } else {
            status.fitted(bounds)
        };
        (status, status.value(bounds))
    };
    if status != Status::Basic {
        return bounds.map(|bounds| rest(status, bounds));
    }
    // Rest one of them on a bound, so that the other lies as far within its own as it can.
    let ways = [(0, Status::Lower), (0, Status::Upper), (1, Status::Lower), (1, Status::Upper)]
        .map(|(k, side)| {
            let mut parts = [rest(side, bounds[k]); 2];
            parts[1 - k] = (Status::Basic, sum - parts[k].1);
            (bounds[1 - k].violation(parts[1 - k].1), parts)
        });
    let is_better = |way: &(f64, _), best: &(f64, _)| way.0 < best.0 && !bounds[0].is_fixed();
    ways.into_iter().fold(ways[0], |best, way| if is_better(&way, &best) { way } else { best }).1
}

/// Turns results for a reduced problem into results for the original one.
pub struct Postsolve {
    pub(super) stack: Stack,
    /// The original index of each remaining row and column.
    pub(super) rows: Vec<usize>,
    pub(super) cols: Vec<usize>,
    pub(super) original_size: (usize, usize),
}

impl Postsolve {
    /// The basic solution of `original` that belongs to one of the reduced problem.
    pub fn solution(&self, original: &Lp, basis: &Basis, values: &Solution) -> (Basis, Solution) {
        let (basis, solution) = self.recover(Some(basis), values, 1.0).finish(original);
        (basis.fitted(original), solution)
    }

    /// Like [`Self::solution`], for a solution of the reduced problem that has no basis.
    pub fn interior(&self, original: &Lp, values: &Solution) -> Solution {
        self.recover(None, values, 1.0).finish(original).1
    }

    /// The original point that belongs to the point `x` of the reduced problem.
    pub fn point(&self, x: &[f64]) -> Vec<f64> {
        let (row_dual, col_dual) = (vec![0.0; self.rows.len()], vec![0.0; x.len()]);
        let values = Solution { col_value: x.to_vec(), row_dual, col_dual, row_value: Vec::new() };
        self.recover(None, &values, 0.0).x
    }

    /// The values that the original point `x` has in the reduced problem's columns. A dual
    /// reduction may have made them infeasible there.
    pub fn project(&self, mut x: Vec<f64>) -> Vec<f64> {
        self.stack.undos.iter().for_each(|undo| undo.project(&mut x));
        self.cols.iter().map(|&j| x[j]).collect()
    }

    /// Turns `images` of the reduced problem's columns into those of the original ones.
    pub(crate) fn express(&self, images: &mut Images) {
        images.spread(self.original_size.1, self.cols.iter().copied());
        self.stack.undos.iter().rev().for_each(|undo| undo.express(images, &self.stack));
    }

    /// The original index of each row of the reduced problem.
    pub fn rows(&self) -> &[usize] {
        &self.rows
    }

    /// The original index of each column of the reduced problem.
    pub fn cols(&self) -> &[usize] {
        &self.cols
    }

    /// Turns multipliers that prove `reduced` infeasible into ones for the original rows. With such
    /// a `y`, `y' (A x - r)` is negative for all `x` and `r` within their bounds.
    pub fn multipliers(&self, reduced: &Lp, y: &[f64]) -> Vec<f64> {
        let col_dual: Vec<f64> = reduced.matrix.lines().map(|line| -dot(line, y)).collect();
        let col_value = vec![0.0; col_dual.len()];
        let values = Solution { col_value, row_dual: y.to_vec(), col_dual, row_value: Vec::new() };
        self.recover(None, &values, 0.0).y
    }

    /// Values given for some original rows, as a dense vector over the remaining ones.
    pub(super) fn select_rows(&self, entries: &[Entry]) -> Vec<f64> {
        let mut values = vec![0.0; self.original_size.0];
        add_scaled(&mut values, 1.0, entries);
        self.rows.iter().map(|&i| values[i]).collect()
    }

    fn recover(&self, basis: Option<&Basis>, values: &Solution, cost_weight: f64) -> Recovery<'_> {
        let (rows, cols) = self.original_size;
        let mut recovery = Recovery {
            x: vec![0.0; cols],
            y: vec![0.0; rows],
            reduced_cost: vec![0.0; cols],
            basis: Basis { rows: vec![Status::Basic; rows], cols: vec![Status::Lower; cols] },
            cost_weight,
            is_basic: basis.is_some(),
            entries: &self.stack.entries,
        };
        let sided = |status: Option<Status>, dual: f64| match status {
            None if dual == 0.0 => Status::Basic,
            None | Some(Status::Fixed) => side(dual),
            Some(status) => status,
        };
        for (k, &i) in self.rows.iter().enumerate() {
            recovery.y[i] = values.row_dual[k];
            recovery.basis.rows[i] = sided(basis.map(|b| b.rows[k]), values.row_dual[k]);
        }
        for (k, &j) in self.cols.iter().enumerate() {
            recovery.x[j] = values.col_value[k];
            recovery.reduced_cost[j] = values.col_dual[k];
            recovery.basis.cols[j] = sided(basis.map(|b| b.cols[k]), values.col_dual[k]);
        }
        self.stack.undos.iter().rev().for_each(|undo| undo.undo(&mut recovery));
        recovery
    }
}
