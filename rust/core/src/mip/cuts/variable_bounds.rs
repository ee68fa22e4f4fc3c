//! Rows that bound a continuous column by a multiple of an integer one, such as `x <= 50 y`, and
//! the same from what probing has found.

use crate::mip::model::Model;
use crate::mip::model::cliques::Literal;
use crate::model::Bounds;
use crate::model::tolerances::MAX_VARIABLE_BOUND;
use crate::sparse::Lists;

/// A column gets no more bounds from probing once it has this many, since each round of cuts looks
/// at them all.
const MAX_BOUNDS: usize = 20;

/// `sign * (x - slope * y - constant) >= 0`, where `y` is the integer column `col`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct VariableBound {
    pub col: usize,
    pub slope: f64,
    pub constant: f64,
    /// 1 for a lower bound, -1 for an upper one.
    pub sign: f64,
}

impl VariableBound {
    /// How far `value` lies inside the bound at the point `x`.
    pub fn slack(self, value: f64, x: &[f64]) -> f64 {
        self.sign * (value - self.slope * x[self.col] - self.constant)
    }
}

/// The variable bounds of each column.
pub(super) struct VariableBounds(Lists<VariableBound>);

impl VariableBounds {
    pub fn new(model: &Model, implications: &[(Literal, usize, Bounds)]) -> Self {
        let mut lists = Lists::<VariableBound>::default();
        lists.lay_out(model.lp.cols.iter().map(|_| 0));
        for (row, bounds) in model.rows.lines().zip(&model.lp.rows) {
            let &[a, b] = row else { continue };
            for (x, y) in [(a, b), (b, a)] {
                if !model.is_decision(x.index()) && model.is_decision(y.index()) {
                    let (range, slope) = (bounds.over(x.value()), -y.value() / x.value());
                    for (constant, sign) in [(range.lower, 1.0), (range.upper, -1.0)] {
                        if constant.is_finite() {
                            lists.push(
                                x.index(),
                                VariableBound { col: y.index(), slope, constant, sign },
                            );
                        }
                    }
                }
            }
        }
        for &(literal, j, implied) in implications.iter().filter(|i| model.is_decision(i.0.col())) {
            let (own, col) = (model.lp.cols[j], literal.col());
            let at = literal.value(model.lp.cols[col]);
            for (old, new, sign) in
                [(own.lower, implied.lower, 1.0), (own.upper, implied.upper, -1.0)]
            {
                let slope = if literal.is_high() { new - old } else { old - new };
                if new != old && old.abs() < MAX_VARIABLE_BOUND && lists.len(j) < MAX_BOUNDS {
                    lists.push(j, VariableBound { col, slope, constant: new - slope * at, sign });
                }
            }
        }
        Self(lists)
    }

    pub fn of(&self, j: usize) -> &[VariableBound] {
        self.0.get(j)
    }

    pub fn has(&self, j: usize) -> bool {
        self.0.len(j) > 0
    }

    /// The variable bound of column `j` that is tightest at `x`, with its slack.
    pub fn nearest(&self, j: usize, x: &[f64]) -> Option<(VariableBound, f64)> {
        self.0
            .get(j)
            .iter()
            .map(|&bound| (bound, bound.slack(x[j], x)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
    }
}
