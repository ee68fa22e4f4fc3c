//! Rows that bound a continuous column by a multiple of an integer one, such as `x <= 50 y`.

use crate::mip::Model;
use crate::sparse::Lists;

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
    pub fn new(model: &Model) -> Self {
        let mut lists = Lists::default();
        lists.lay_out(model.lp.cols.iter().map(|_| 0));
        for (row, bounds) in model.rows.lines().zip(&model.lp.rows) {
            let &[a, b] = row else { continue };
            for (x, y) in [(a, b), (b, a)] {
                if !model.is_integer(x.index()) && model.is_integer(y.index()) {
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
        Self(lists)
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
