//! How far the objective of a relaxation may lie above its true minimum.
//!
//! The simplex method lets a reduced cost have the wrong sign within its tolerance. Next to a "big
//! M" its variable can move so far that this hides the optimum.

use crate::model::tolerances::FAR;
use crate::model::{Bounds, Lp, RowChange, Variable};
use crate::simplex::Simplex;
use crate::sparse::Entry;

/// For each row, about how far its activity can move.
#[derive(Clone)]
pub(super) struct RowRanges {
    rows: Vec<RowRange>,
    updates_stay_accurate: bool,
}

#[derive(Clone, Copy)]
struct RowRange {
    range: f64,
    /// Whether its bounds and its terms all stay below [`FAR`].
    is_near: bool,
}

impl RowRange {
    fn empty(bounds: Bounds) -> Self {
        Self { range: 0.0, is_near: extent(bounds) < FAR }
    }

    /// With the entry `e` of a column that has these `bounds`.
    fn with(self, e: &Entry, bounds: Bounds) -> Self {
        let range = self.range.max(e.value().abs() * width(bounds).unwrap_or(1.0));
        Self { range, is_near: self.is_near && range.max(e.value().abs() * extent(bounds)) < FAR }
    }
}

fn width(bounds: Bounds) -> Option<f64> {
    bounds.is_boxed().then_some(bounds.upper - bounds.lower)
}

/// The size of the larger bound that exists.
fn extent(bounds: Bounds) -> f64 {
    let sizes = [bounds.lower.abs(), bounds.upper.abs()];
    sizes.into_iter().filter(|size| size.is_finite()).fold(0.0, f64::max)
}

impl RowRanges {
    /// `lp` has the rows, and `cols` are bounds that hold at every node.
    pub fn new(lp: &Lp, cols: &[Bounds]) -> Self {
        let mut rows = Vec::from_iter(lp.rows.iter().copied().map(RowRange::empty));
        for (line, &bounds) in lp.matrix.lines().zip(cols) {
            line.iter().for_each(|e| rows[e.index()] = rows[e.index()].with(e, bounds));
        }
        Self { updates_stay_accurate: rows.iter().all(|row| row.is_near), rows }
    }

    pub fn change_rows(&mut self, change: &RowChange, cols: &[Bounds]) {
        let new = change.new.lines().zip(&change.new_bounds).map(|(line, &bounds)| {
            line.iter().fold(RowRange::empty(bounds), |row, e| row.with(e, cols[e.index()]))
        });
        change.apply(&mut self.rows, new);
        self.updates_stay_accurate = self.rows.iter().all(|row| row.is_near);
    }

    /// Whether values that are only updated, step by step, stay accurate.
    pub fn updates_stay_accurate(&self) -> bool {
        self.updates_stay_accurate
    }

    /// How far the objective could still fall along the reduced costs of the wrong sign in
    /// `engine`, which holds `lp`.
    pub fn hidden_gain(&self, lp: &Lp, engine: &Simplex) -> f64 {
        let range = |variable| match variable {
            Variable::Row(i) => width(lp.rows[i]).unwrap_or(f64::INFINITY).min(self.rows[i].range),
            Variable::Col(j) => width(lp.cols[j]).unwrap_or_else(|| {
                let line = lp.matrix.line(j).iter();
                line.map(|e| self.rows[e.index()].range / e.value().abs()).fold(1.0, f64::max)
            }),
        };
        engine.wrong_signs().map(|(variable, size)| size * range(variable)).sum()
    }
}
