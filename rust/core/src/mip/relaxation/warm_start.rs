//! The optimum of an earlier relaxation, as the start of a new one: the caller's, the root's before
//! a restart, or a node's for a sub-MIP.
//!
//! Presolve leaves too many or too few of its basic variables, and those that are left can be far
//! from optimal. The duals of the remaining rows stay nearly feasible, though. So the statuses give
//! only a first basis, from which the pushes of a crossover lead to one that suits those duals.

use std::sync::Arc;

use crate::mip::model::{Root, Row};
use crate::model::tolerances::DUAL_TOLERANCE;
use crate::model::{Basis, Bounds, Lp, Origins, Solution, Status};

#[derive(Clone)]
pub(crate) struct WarmStart {
    pub basis: Basis,
    /// The columns' values and the duals of the problem's own rows. Both are empty if the
    /// objective has changed.
    pub x: Vec<f64>,
    pub duals: Vec<f64>,
    /// The cuts that were binding, each with its dual.
    pub cuts: Vec<(Arc<Row>, f64)>,
    /// Whether the problem has changed since, other than by bounds.
    pub has_moved: bool,
}

impl From<Root> for WarmStart {
    fn from(Root { basis, values, duals }: Root) -> Self {
        Self { basis, x: values, duals, cuts: Vec::new(), has_moved: false }
    }
}

impl WarmStart {
    /// Appends rows that are not binding, until there are so many `rows`.
    pub fn add_rows(&mut self, rows: usize) {
        self.basis.rows.resize(rows, Status::Basic);
        self.duals.resize(rows, 0.0);
    }

    /// Keeps only the statuses, for a problem with another objective.
    pub fn forget_point(&mut self) {
        (self.x, self.duals) = Default::default();
    }

    /// Moves to the rows and columns that a reduction has left. `project` does so for a point, and
    /// `carry` for a cut.
    pub fn follow(
        &mut self,
        origins: &Origins,
        project: impl Fn(&[f64]) -> Vec<f64>,
        mut carry: impl FnMut(&Row) -> Option<Arc<Row>>,
    ) {
        fn moved<T: Copy>(old: &[T], origins: &[Option<u32>], new: T) -> Vec<T> {
            origins.iter().map(|k| k.map_or(new, |k| old[k as usize])).collect()
        }
        self.basis = Basis {
            rows: moved(&self.basis.rows, &origins.rows, Status::Basic),
            cols: moved(&self.basis.cols, &origins.cols, Status::Lower),
        };
        if !self.x.is_empty() {
            (self.x, self.duals) = (project(&self.x), moved(&self.duals, &origins.rows, 0.0));
            self.has_moved = true;
        }
        self.cuts = self.cuts.iter().filter_map(|(cut, y)| Some((carry(cut)?, *y))).collect();
    }

    /// The statuses, with those of the cuts after the rows.
    pub(super) fn statuses(&self) -> Basis {
        let cuts = self.cuts.iter().map(|_| Status::Upper);
        let rows = self.basis.rows.iter().copied().chain(cuts).collect();
        Basis { rows, cols: self.basis.cols.clone() }
    }

    /// The point for a crossover in `lp`, which has the cuts as its last rows. Each variable with a
    /// clear dual lies on the bound that the dual asks for.
    pub(super) fn into_point(self, lp: &Lp) -> Solution {
        let duals = self.duals.into_iter().chain(self.cuts.iter().map(|cut| cut.1)).collect();
        let mut point = Solution::of(lp, self.x, duals);
        let rest = |values: &mut [f64], duals: &[f64], bounds: &[Bounds]| {
            for ((value, &dual), bounds) in values.iter_mut().zip(duals).zip(bounds) {
                let bound = if dual > 0.0 { bounds.lower } else { bounds.upper };
                let is_held = dual.abs() > DUAL_TOLERANCE && bound.is_finite();
                *value = if is_held { bound } else { bounds.nearest(*value) };
            }
        };
        rest(&mut point.col_value, &point.col_dual, &lp.cols);
        rest(&mut point.row_value, &point.row_dual, &lp.rows);
        point
    }
}
