//! Elimination of the last, filled-in part of the nucleus as a dense matrix.

use super::Controls;
use super::markowitz::{Elimination, Pivot};
use crate::model::tolerances::LU_ZERO_PIVOT;
use crate::sparse::{Entry, Lists};

/// How many dense operations take the time of one in a sparse solve.
const SPEED_UP: usize = 4;

/// A square matrix by column. The rows and columns that have a pivot are swapped to the front.
#[derive(Clone, Debug, Default)]
pub(super) struct DenseKernel {
    values: Vec<f64>,
    /// The nucleus's index of each row and column.
    rows: Vec<usize>,
    cols: Vec<usize>,
    place_of_row: Vec<usize>,
    /// The nonzeros that each row started with: sparse rows make better pivots.
    row_counts: Vec<u32>,
}

impl DenseKernel {
    /// Takes the submatrix `rows` by `cols` of `columns`. Columns are eliminated in this order.
    pub fn load(
        &mut self,
        rows: impl Iterator<Item = usize>,
        cols: impl Iterator<Item = usize>,
        columns: &Lists<Entry>,
    ) {
        self.rows.clear();
        self.rows.extend(rows);
        self.cols.clear();
        self.cols.extend(cols);
        let size = self.rows.len();
        self.place_of_row.resize(columns.num_lists(), 0);
        for (place, &row) in self.rows.iter().enumerate() {
            self.place_of_row[row] = place;
        }
        self.row_counts.clear();
        self.row_counts.resize(size, 0);
        self.values.clear();
        self.values.resize(size * size, 0.0);
        for (dense, &col) in self.values.chunks_exact_mut(size).zip(&self.cols) {
            for e in columns.get(col) {
                dense[self.place_of_row[e.index()]] = e.value();
                self.row_counts[self.place_of_row[e.index()]] += 1;
            }
        }
    }

    /// Adds the pivots and the factors' entries to `result`. Returns the work.
    pub fn run(&mut self, controls: Controls, result: &mut Elimination) -> usize {
        let Controls { threshold, drop_tolerance: noise, .. } = controls;
        let size = self.rows.len();
        let (mut rank, mut work) = (0, size * size);
        for k in 0..size {
            let (col, later) = self.values[k * size..].split_at_mut(size);
            let Some(chosen) = choose_row(&col[rank..], &self.row_counts[rank..], threshold) else {
                continue;
            };
            let chosen = rank + chosen;
            col.swap(rank, chosen);
            self.rows.swap(rank, chosen);
            self.row_counts.swap(rank, chosen);
            let (pivot, below) = (col[rank], &col[rank + 1..]);
            result.pivots.push(Pivot { row: self.rows[rank], col: self.cols[k], value: pivot });
            result.lower.push_list(nonzeros(&self.rows[rank + 1..], below, noise));
            for e in nonzeros(&self.rows, &col[..rank], noise) {
                result.upper.push(self.cols[k], e);
            }
            for other in later.chunks_exact_mut(size) {
                other.swap(rank, chosen);
                if other[rank].abs() > noise {
                    let factor = other[rank] / pivot;
                    for (target, source) in other[rank + 1..].iter_mut().zip(below) {
                        *target -= factor * source;
                    }
                    work += below.len() / SPEED_UP;
                }
            }
            rank += 1;
        }
        work
    }
}

/// The sparsest row among those whose entry in `col` is large enough.
fn choose_row(col: &[f64], row_counts: &[u32], threshold: f64) -> Option<usize> {
    let largest = col.iter().fold(0.0, |largest: f64, v| largest.max(v.abs()));
    let least = (threshold.sqrt() * largest).max(LU_ZERO_PIVOT);
    (0..col.len()).filter(|&i| col[i].abs() >= least).min_by_key(|&i| row_counts[i])
}

fn nonzeros(rows: &[usize], values: &[f64], noise: f64) -> impl Iterator<Item = Entry> {
    let entries = rows.iter().zip(values).map(|(&row, &value)| Entry::new(row, value));
    entries.filter(move |e| e.value().abs() > noise)
}
