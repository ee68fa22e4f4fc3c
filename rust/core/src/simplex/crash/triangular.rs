//! A triangular basis, found greedily: the largest one is NP-hard to find.
//!
//! A row with one nonzero left in the core takes that column as its pivot, which removes the column
//! and may leave other rows with one. When no row has one, the longest column is given up. The
//! pivots, in their order, form a lower triangular matrix. The same search on the transpose gives
//! an upper triangular one, and the larger of the two is used.

use std::cmp::Reverse;

use super::{core_magnitudes, exchanged};
use crate::model::{Basis, Lp};
use crate::sparse::SparseMatrix;

/// The limit on a bound for the norm of the inverse. A triangular matrix with fair pivots can still
/// be singular to working precision, as the chain `x[k + 1] = 2 x[k]` is.
const MAX_GROWTH: f64 = 1e7;

/// A basis whose matrix is triangular, with every row that is not fixed and few that are.
pub fn triangular(lp: &Lp) -> Basis {
    let cols = core_magnitudes(lp);
    let rows = cols.transpose();
    let lower = lower_triangle(&rows, &cols);
    let upper = lower_triangle(&cols, &rows);
    if lower.len() >= upper.len() {
        exchanged(lp, lower)
    } else {
        exchanged(lp, upper.into_iter().map(|(j, i)| (i, j)))
    }
}

/// The pivots `(row, column)` of a lower triangular part of a matrix that is given both ways.
fn lower_triangle(rows: &SparseMatrix, cols: &SparseMatrix) -> Vec<(usize, usize)> {
    let mut search = Search {
        cols,
        active: vec![true; cols.num_lines()],
        counts: rows.lines().map(<[_]>::len).collect(),
        loads: vec![1.0; rows.num_lines()],
        singletons: (0..rows.num_lines()).filter(|&i| rows.line(i).len() == 1).collect(),
    };
    let mut longest_first: Vec<usize> = (0..cols.num_lines()).collect();
    longest_first.sort_by_key(|&j| Reverse(cols.line(j).len()));

    let mut pivots = Vec::new();
    for victim in longest_first {
        while let Some(i) = search.singletons.pop() {
            let Some(pivot) = rows.line(i).iter().find(|e| search.active[e.index()]) else {
                continue;
            };
            let growth = search.loads[i] / pivot.value();
            if growth <= MAX_GROWTH {
                pivots.push((i, pivot.index()));
                search.remove(pivot.index(), growth);
            }
        }
        if search.active[victim] {
            search.remove(victim, 0.0);
        }
    }
    pivots
}

struct Search<'a> {
    cols: &'a SparseMatrix,
    /// Whether each column is neither a pivot nor given up.
    active: Vec<bool>,
    /// The active columns in each row.
    counts: Vec<usize>,
    /// For each row, the most that forward substitution can leave of a right-hand side up to one.
    loads: Vec<f64>,
    /// Rows that had one active column when they were listed.
    singletons: Vec<usize>,
}

impl Search<'_> {
    /// Removes column `j`, whose value in a forward substitution is at most `growth`.
    fn remove(&mut self, j: usize, growth: f64) {
        self.active[j] = false;
        for e in self.cols.line(j) {
            self.loads[e.index()] += e.value() * growth;
            self.counts[e.index()] -= 1;
            if self.counts[e.index()] == 1 {
                self.singletons.push(e.index());
            }
        }
    }
}
