//! How far the objective of a relaxation may lie above its true minimum.
//!
//! The simplex method lets a reduced cost have the wrong sign within its tolerance. Next to a "big
//! M" its variable can move so far that this hides the optimum.

use crate::model::tolerances::FAR;
use crate::model::{Bounds, Lp, Variable};
use crate::simplex::Simplex;

/// For each row, about how far its activity can move.
pub(super) struct RowRanges {
    rows: Vec<f64>,
    updates_stay_accurate: bool,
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
        let mut ranges = vec![0.0; lp.rows.len()];
        let mut updates_stay_accurate = lp.rows.iter().all(|&bounds| extent(bounds) < FAR);
        for (line, &bounds) in lp.matrix.lines().zip(cols) {
            let (extent, width) = (extent(bounds), width(bounds).unwrap_or(1.0));
            for e in line {
                updates_stay_accurate &= e.value().abs() * extent < FAR;
                let range = &mut ranges[e.index()];
                *range = (e.value().abs() * width).max(*range);
            }
        }
        Self {
            updates_stay_accurate: updates_stay_accurate && ranges.iter().all(|&range| range < FAR),
            rows: ranges,
        }
    }

    /// Whether values that are only updated, step by step, stay accurate.
    pub fn updates_stay_accurate(&self) -> bool {
        self.updates_stay_accurate
    }

    /// How far the objective could still fall along the reduced costs of the wrong sign in
    /// `engine`, which holds `lp`.
    pub fn hidden_gain(&self, lp: &Lp, engine: &Simplex) -> f64 {
        let range = |variable| match variable {
            Variable::Row(i) => width(lp.rows[i]).unwrap_or(f64::INFINITY).min(self.rows[i]),
            Variable::Col(j) => width(lp.cols[j]).unwrap_or_else(|| {
                let line = lp.matrix.line(j).iter();
                line.map(|e| self.rows[e.index()] / e.value().abs()).fold(1.0, f64::max)
            }),
        };
        engine.wrong_signs().map(|(variable, size)| size * range(variable)).sum()
    }
}
