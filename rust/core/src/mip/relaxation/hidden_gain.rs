//! How far the objective of a relaxation may lie above its true minimum.
//!
//! The simplex method lets a reduced cost have the wrong sign within its tolerance. Next to a "big M"
//! its variable can move so far that this hides the optimum.

use crate::model::{Bounds, Lp, Variable};
use crate::simplex::Simplex;

/// A value that has been larger than this has lost digits that the tolerances need.
const MODEST: f64 = 1e8;

/// For each row, about how far its activity can move.
pub(super) struct Reaches {
    rows: Vec<f64>,
    are_modest: bool,
}

fn width(bounds: Bounds) -> Option<f64> {
    bounds.is_boxed().then_some(bounds.upper - bounds.lower)
}

/// The size of the larger bound that exists.
fn extent(bounds: Bounds) -> f64 {
    let sizes = [bounds.lower.abs(), bounds.upper.abs()];
    sizes.into_iter().filter(|size| size.is_finite()).fold(0.0, f64::max)
}

impl Reaches {
    /// `lp` has the rows, and `cols` are bounds that hold at every node.
    pub fn new(lp: &Lp, cols: &[Bounds]) -> Self {
        let mut reaches = vec![0.0; lp.rows.len()];
        let mut are_modest = lp.rows.iter().all(|&bounds| extent(bounds) < MODEST);
        for (line, &bounds) in lp.matrix.lines().zip(cols) {
            let (extent, width) = (extent(bounds), width(bounds).unwrap_or(1.0));
            for e in line {
                are_modest &= e.value().abs() * extent < MODEST;
                let reach = &mut reaches[e.index()];
                *reach = (e.value().abs() * width).max(*reach);
            }
        }
        Self {
            are_modest: are_modest && reaches.iter().all(|&reach| reach < MODEST),
            rows: reaches,
        }
    }

    /// Whether values that are only updated, step by step, stay accurate.
    pub fn are_modest(&self) -> bool {
        self.are_modest
    }

    /// The objective that the wrong signs of `engine`, which holds `lp`, may hide.
    pub fn hidden_gain(&self, lp: &Lp, engine: &Simplex) -> f64 {
        let reach = |variable| match variable {
            Variable::Row(i) => width(lp.rows[i]).unwrap_or(f64::INFINITY).min(self.rows[i]),
            Variable::Col(j) => width(lp.cols[j]).unwrap_or_else(|| {
                let line = lp.matrix.line(j).iter();
                line.map(|e| self.rows[e.index()] / e.value().abs()).fold(1.0, f64::max)
            }),
        };
        engine.wrong_signs().map(|(variable, size)| size * reach(variable)).sum()
    }
}
