//! The problem as the simplex method sees it: minimize `c' x` with `[A I] x = 0` and bounds on `x`.
//!
//! The variables are the scaled columns, then one *slack* for each row, which is minus the row's
//! scaled activity.

use crate::model::{Basis, Bounds, Lp, RowChange, Scaling, Status, Variable, nearest_power_of_two};
use crate::sparse::{Entry, SparseMatrix};

/// The mean magnitude of the nonzero costs is brought within this range. Below it the dual
/// tolerance would hide real gains; above it rounding errors would exceed that tolerance.
const COST_RANGE: (f64, f64) = (1.0, 1024.0);

#[derive(Clone, Debug, Default)]
pub(super) struct ScaledLp {
    pub columns: SparseMatrix,
    pub cost: Vec<f64>,
    pub bounds: Vec<Bounds>,
    pub scaling: Scaling,
    /// The factor of the whole objective.
    pub cost_scale: f64,
    offset: f64,
}

impl ScaledLp {
    pub fn new(lp: &Lp, scaling: Scaling) -> Self {
        let (rows, cols) = (lp.rows.len(), lp.cols.len());
        let mut columns =
            SparseMatrix::with_capacity(rows, cols + rows, lp.matrix.entries().len() + rows);
        for (line, factor) in lp.matrix.lines().zip(&scaling.cols) {
            let scaled =
                |e: &Entry| Entry::new(e.index(), e.value() * scaling.rows[e.index()] * factor);
            columns.push_line(line.iter().map(scaled));
        }
        for i in 0..rows {
            columns.push_line([Entry::new(i, 1.0)]);
        }
        let mut scaled = Self {
            columns,
            cost: Vec::new(),
            bounds: Vec::new(),
            scaling,
            cost_scale: 1.0,
            offset: 0.0,
        };
        scaled.load_vectors(lp);
        scaled
    }

    /// Follows `change`, and returns the scaled new rows by column.
    pub fn change_rows(&mut self, change: &RowChange) -> SparseMatrix {
        let factors = Vec::from_iter(change.new.lines().map(|row| self.scaling.row_factor(row)));
        let mut border = change.border.clone();
        for (j, col_factor) in self.scaling.cols.iter().enumerate() {
            for e in border.line_mut(j) {
                *e = Entry::new(e.index(), e.value() * factors[e.index()] * col_factor);
            }
        }
        change.apply(
            &mut self.bounds,
            change.new_bounds.iter().zip(&factors).map(|(b, r)| b.times(-r)),
        );
        change.apply(&mut self.scaling.rows, factors);
        self.cost.resize(self.bounds.len(), 0.0);
        self.columns.truncate(self.num_cols());
        self.columns.retain_indices(&change.successor);
        self.columns.widen(&border);
        (0..self.num_rows()).for_each(|i| self.columns.push_line([Entry::new(i, 1.0)]));
        border
    }

    /// Takes the costs and bounds of `lp`, whose matrix is the one that this was made from.
    pub fn load_vectors(&mut self, lp: &Lp) {
        let Scaling { rows, cols } = &self.scaling;
        self.bounds.clear();
        self.bounds.extend(lp.cols.iter().zip(cols).map(|(b, s)| b.over(*s)));
        self.bounds.extend(lp.rows.iter().zip(rows).map(|(b, r)| b.times(-r)));
        self.cost.clear();
        self.cost.extend(lp.cost.iter().zip(cols).map(|(c, s)| c * s));
        self.cost_scale = cost_scale(&self.cost);
        self.cost.iter_mut().for_each(|c| *c *= self.cost_scale);
        self.cost.resize(self.bounds.len(), 0.0);
        self.offset = lp.offset;
    }

    #[inline]
    pub fn num_rows(&self) -> usize {
        self.scaling.rows.len()
    }

    #[inline]
    pub fn num_cols(&self) -> usize {
        self.scaling.cols.len()
    }

    pub fn variable(&self, j: usize) -> Variable {
        j.checked_sub(self.num_cols()).map_or(Variable::Col(j), Variable::Row)
    }

    /// The status of each variable under `basis`.
    pub fn statuses(&self, basis: &Basis) -> impl Iterator<Item = Status> {
        let all = basis.cols.iter().copied().chain(basis.rows.iter().map(|s| s.mirrored()));
        all.zip(&self.bounds).map(|(status, &bounds)| status.fitted(bounds))
    }

    pub fn unscaled_objective(&self, scaled: f64) -> f64 {
        scaled / self.cost_scale + self.offset
    }
}

fn cost_scale(cost: &[f64]) -> f64 {
    // The exponent's bits are a logarithm that is good enough, and cheap.
    let (mut exponents, mut count) = (0, 0);
    for c in cost {
        exponents += c.abs().to_bits() >> 52;
        count += u64::from(*c != 0.0);
    }
    let mean = f64::from_bits((exponents / count.max(1)) << 52);
    if mean.is_normal() {
        nearest_power_of_two(mean.clamp(COST_RANGE.0, COST_RANGE.1) / mean).min(1e100)
    } else {
        1.0
    }
}
