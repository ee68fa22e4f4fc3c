//! Crashing: a starting basis in which columns take the place of fixed rows.
//!
//! A fixed row that is basic must leave the basis sooner or later, so each one that a crash
//! replaces saves an iteration or more. Rows that are not fixed stay basic, so only the *core*
//! matters: the part of the matrix in the fixed rows and the columns that are not fixed.

mod bixby;
pub(super) mod triangle;

pub use bixby::bixby;

use crate::model::{Basis, Lp, Scaling, Status};
use crate::sparse::{Entry, SparseMatrix};

/// A basis whose matrix is triangular, with every row that is not fixed and few that are.
pub fn triangular(lp: &Lp) -> Basis {
    exchanged(lp, triangle::pivots(&core_magnitudes(lp)))
}

/// The magnitudes of the core, by column and with the indices of `lp`, after the whole matrix is
/// scaled so that the greatest of each row and column is one.
fn core_magnitudes(lp: &Lp) -> SparseMatrix {
    let mut scaling = Scaling::identity(&lp.matrix);
    scaling.equilibrate(&lp.matrix);
    let mut core = SparseMatrix::with_capacity(lp.rows.len(), lp.cols.len(), 0);
    for (j, line) in lp.matrix.lines().enumerate() {
        let kept = line.iter().filter(|e| !lp.cols[j].is_fixed() && lp.rows[e.index()].is_fixed());
        core.push_line(kept.map(|e| {
            Entry::new(e.index(), e.value().abs() * scaling.rows[e.index()] * scaling.cols[j])
        }));
    }
    core
}

/// The slack basis, with the column of each `(row, column)` in the place of the row.
fn exchanged(lp: &Lp, pivots: impl IntoIterator<Item = (usize, usize)>) -> Basis {
    let mut basis = Basis::slack(lp);
    for (i, j) in pivots {
        basis.rows[i] = Status::Fixed;
        basis.cols[j] = Status::Basic;
    }
    basis
}

#[cfg(test)]
mod tests;
