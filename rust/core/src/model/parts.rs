//! The independent parts of a problem: sets of rows and columns that share no nonzero with the
//! rest.

use super::{Basis, Lp, Solution};
use crate::sparse::{Classes, Entry, SparseMatrix};

/// Some rows, and some columns that have nonzeros in no other row. Both are in ascending order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Part {
    pub(crate) rows: Vec<usize>,
    pub(crate) cols: Vec<usize>,
}

/// The items of `all` at these `places`.
pub(crate) fn gather<T: Copy>(all: &[T], places: &[usize]) -> Vec<T> {
    places.iter().map(|&k| all[k]).collect()
}

/// Writes `items` to their `places` in `all`.
pub(crate) fn scatter<T: Copy>(all: &mut [T], places: &[usize], items: &[T]) {
    places.iter().zip(items).for_each(|(&k, &item)| all[k] = item);
}

impl Part {
    /// The parts of `lp` that cannot be divided further, in the order of their first columns. An
    /// empty row is a part too.
    pub(crate) fn split(lp: &Lp) -> Vec<Self> {
        let (rows, cols) = (lp.rows.len(), lp.cols.len());
        let mut classes = Classes::new(cols + rows);
        for (j, line) in lp.matrix.lines().enumerate() {
            line.iter().for_each(|e| _ = classes.join(j, cols + e.index(), false));
        }
        let (mut parts, mut places) = (Vec::<Self>::new(), vec![0; cols + rows]);
        for k in 0..cols + rows {
            // The least member stands for its class, so it comes first.
            let first = classes.find(k).0;
            if first == k {
                places[k] = parts.len();
                parts.push(Self::default());
            }
            let part = &mut parts[places[first]];
            k.checked_sub(cols).map_or_else(|| part.cols.push(k), |i| part.rows.push(i));
        }
        parts
    }

    /// All of `lp` that is in none of `parts`.
    pub(crate) fn rest<'a>(lp: &Lp, parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let (mut rows, mut cols) = (vec![true; lp.rows.len()], vec![true; lp.cols.len()]);
        for part in parts {
            part.rows.iter().for_each(|&i| rows[i] = false);
            part.cols.iter().for_each(|&j| cols[j] = false);
        }
        let left = |is_left: Vec<bool>| (0..is_left.len()).filter(|&k| is_left[k]).collect();
        Self { rows: left(rows), cols: left(cols) }
    }

    /// Whether a part that cannot be divided is more than an empty row or column.
    pub(crate) fn has_nonzeros(&self) -> bool {
        !self.rows.is_empty() && !self.cols.is_empty()
    }

    /// Whether this is all of `lp`.
    pub(crate) fn covers(&self, lp: &Lp) -> bool {
        (self.rows.len(), self.cols.len()) == (lp.rows.len(), lp.cols.len())
    }

    /// The number of this part's rows, columns and nonzeros in `lp`.
    pub(crate) fn size(&self, lp: &Lp) -> usize {
        self.rows.len() + self.cols.iter().map(|&j| 1 + lp.matrix.line(j).len()).sum::<usize>()
    }

    /// This part of `lp` as a problem of its own, without a constant.
    pub(crate) fn of(&self, lp: &Lp) -> Lp {
        let mut matrix = SparseMatrix::with_capacity(self.rows.len(), self.cols.len(), 0);
        let has_all_rows = self.rows.len() == lp.rows.len();
        let place = |i: usize| if has_all_rows { i } else { self.rows.partition_point(|&k| k < i) };
        let renumbered = |e: &Entry| Entry::new(place(e.index()), e.value());
        self.cols.iter().for_each(|&j| matrix.push_line(lp.matrix.line(j).iter().map(renumbered)));
        Lp {
            matrix,
            cost: gather(&lp.cost, &self.cols),
            offset: 0.0,
            rows: gather(&lp.rows, &self.rows),
            cols: gather(&lp.cols, &self.cols),
        }
    }

    /// This part of `basis`. It is square if the whole is nonsingular.
    pub(crate) fn of_basis(&self, basis: &Basis) -> Basis {
        Basis { rows: gather(&basis.rows, &self.rows), cols: gather(&basis.cols, &self.cols) }
    }

    /// This part of `solution`.
    pub(crate) fn of_solution(&self, solution: &Solution) -> Solution {
        Solution {
            row_value: gather(&solution.row_value, &self.rows),
            col_value: gather(&solution.col_value, &self.cols),
            row_dual: gather(&solution.row_dual, &self.rows),
            col_dual: gather(&solution.col_dual, &self.cols),
        }
    }

    /// Writes the solution `own` of this part into one of the `whole` problem.
    pub(crate) fn put_solution(&self, whole: &mut Solution, own: &Solution) {
        scatter(&mut whole.row_value, &self.rows, &own.row_value);
        scatter(&mut whole.col_value, &self.cols, &own.col_value);
        scatter(&mut whole.row_dual, &self.rows, &own.row_dual);
        scatter(&mut whole.col_dual, &self.cols, &own.col_dual);
    }
}
