//! A large triangular part of a matrix, found greedily: the largest one is NP-hard to find.
//!
//! A row or column with one nonzero left takes it as its pivot, which removes both lines through
//! the pivot and may leave other lines with one. When no line has one, the shortest line of the
//! scarcer kind keeps one crossing line, and the others are given up (Hellerman and Rarick, 1971).

use crate::linalg::lu::Buckets;
use crate::sparse::{Entry, SparseMatrix};

/// The limit on a bound for the norm of the inverse. A triangular matrix with fair pivots can still
/// be singular to working precision, as the chain `x[k + 1] = 2 x[k]` is.
const MAX_GROWTH: f64 = 1e6;

/// Where a line has the choice, its pivot is at least this share of its greatest open entry.
const PIVOT_SHARE: f64 = 0.1;

/// The rows or the columns. A line is *open* until it has a pivot, is given up, or is empty.
struct Side<'a> {
    lines: &'a SparseMatrix,
    /// The entries of each open line in open crossing lines; zero for all other lines.
    counts: Vec<u32>,
    by_count: Buckets,
    /// No open line has fewer entries than this.
    least: usize,
    open: usize,
    /// For each line, the most that substitution can leave of a right-hand side up to one.
    loads: Vec<f64>,
}

impl<'a> Side<'a> {
    fn new(lines: &'a SparseMatrix) -> Self {
        let counts: Vec<u32> = lines.lines().map(|line| line.len() as u32).collect();
        let mut by_count = Buckets::default();
        by_count.reset(counts.len().max(lines.width()));
        let open = counts.iter().enumerate().rev().filter(|&(_, &count)| count > 0);
        let open = open.map(|(k, &count)| by_count.insert(k, count as usize)).count();
        Self { lines, loads: vec![1.0; counts.len()], counts, by_count, least: 1, open }
    }

    /// The shortest open line, of which there must be one.
    fn shortest(&mut self) -> usize {
        loop {
            match self.by_count.with_count(self.least).next() {
                Some(k) => return k,
                None => self.least += 1,
            }
        }
    }

    fn set_count(&mut self, k: usize, count: u32) {
        self.counts[k] = count;
        self.by_count.remove(k);
        if count == 0 {
            self.open -= 1;
        } else {
            self.by_count.insert(k, count as usize);
            self.least = self.least.min(count as usize);
        }
    }

    /// Removes the open line `k`, whose value in a substitution is at most `growth`.
    fn close(&mut self, k: usize, growth: f64, crossing: &mut Self) {
        self.set_count(k, 0);
        for e in self.lines.line(k) {
            if let count @ 1.. = crossing.counts[e.index()] {
                crossing.loads[e.index()] += e.value().abs() * growth;
                crossing.set_count(e.index(), count - 1);
            }
        }
    }

    /// Closes the shortest line. Returns it and the crossing line of its pivot, if it gets one.
    fn pivot(&mut self, crossing: &mut Self) -> Option<(usize, usize)> {
        let k = self.shortest();
        let line = self.lines.line(k);
        let open = || line.iter().filter(|e| crossing.counts[e.index()] > 0);
        let greatest = open().fold(0.0, |greatest, e| e.value().abs().max(greatest));
        let large = open().filter(|e| e.value().abs() >= PIVOT_SHARE * greatest);
        let pivot: Entry = *large.min_by_key(|e| (crossing.counts[e.index()], e.index()))?;
        let growth = self.loads[k] / pivot.value().abs();
        if growth > MAX_GROWTH {
            self.close(k, 0.0, crossing);
            return None;
        }
        for other in line.iter().map(|e| e.index()) {
            if crossing.counts[other] > 0 {
                crossing.close(other, if other == pivot.index() { growth } else { 0.0 }, self);
            }
        }
        Some((k, pivot.index()))
    }
}

/// The pivots `(row, column)` of a triangular part of the matrix with the columns `cols`, whose
/// greatest entries are about one. Earlier columns are preferred.
pub(in crate::simplex) fn pivots(cols: &SparseMatrix) -> Vec<(usize, usize)> {
    let rows = cols.transpose();
    let (mut rows, mut cols) = (Side::new(&rows), Side::new(cols));
    let mut pivots = Vec::new();
    while cols.open > 0 {
        let (row, col) = (rows.shortest(), cols.shortest());
        if cols.counts[col] == 1 || (rows.counts[row] > 1 && cols.open < rows.open) {
            pivots.extend(cols.pivot(&mut rows).map(|(j, i)| (i, j)));
        } else {
            pivots.extend(rows.pivot(&mut cols));
        }
    }
    pivots
}
