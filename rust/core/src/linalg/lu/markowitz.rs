//! Gaussian elimination of the nucleus.
//!
//! Each pivot has a small product of its row's and column's other nonzeros (Markowitz, 1957), among
//! the entries that are not small within their column. The search looks at a few of the shortest
//! lines only (Zlatev, 1980). Long columns wait until the others are done, since each pivot would
//! pass over all of their entries. When what is left has filled in, a dense kernel takes over.

use super::Controls;
use super::buckets::Buckets;
use super::dense::DenseKernel;
use crate::model::tolerances::LU_ZERO_PIVOT;
use crate::runtime::memory::has_vital_room;
use crate::sparse::{Entry, Lists, add_scaled};

/// The share of nonzeros from which dense elimination is quicker and adds little fill.
const DENSE_SHARE: f64 = 0.5;

/// A submatrix of at most this many rows is not worth loading into the dense kernel.
const MAX_SPARSE_ROWS: usize = 8;

/// A column is long if it has more entries than this, this many times the mean, and more than the
/// root of this many times the number of columns.
const LONG_COLUMN: usize = 100;
const LONG_RATIO: usize = 10;

/// The spare capacity of each line, so that its first fill does not move it.
const SPARE_ENTRIES: u32 = 4;

/// What a pivot and a line that it touches cost besides their entries, in operations of a solve.
const PIVOT_WORK: usize = 100;
const LINE_WORK: usize = 20;

/// Fill up to this many entries is not worth a check of the memory budget.
const FEW_ENTRIES: usize = 1 << 14;

/// The memory for an entry until the next check of the budget: in pools that double, and twice in
/// the triangles.
const BYTES_FOR_AN_ENTRY: usize = 40;

#[derive(Clone, Copy, Debug)]
pub(super) struct Pivot {
    pub row: usize,
    pub col: usize,
    pub value: f64,
}

/// The outcome, in the nucleus's own indices. No entry is divided by its pivot yet.
#[derive(Clone, Debug, Default)]
pub(super) struct Elimination {
    pub pivots: Vec<Pivot>,
    /// For each pivot, the entries below it.
    pub lower: Lists<Entry>,
    /// For each column, the entries above its pivot.
    pub upper: Lists<Entry>,
}

/// The active submatrix: values by column, and the pattern by row.
#[derive(Clone, Debug, Default)]
pub(super) struct Markowitz {
    cols: Lists<Entry>,
    rows: Lists<u32>,
    /// The largest magnitude in each column.
    col_max: Vec<f64>,
    /// The long columns, which have had no update and are in neither the pattern nor a bucket.
    waiting: Vec<usize>,
    col_buckets: Buckets,
    row_buckets: Buckets,
    /// Short rows whose entries are all too small. They wait among the empty ones until they
    /// change, so that not every search goes through them.
    pivotless_rows: Vec<usize>,
    nonzeros: usize,
    /// The pivot column over the pivot, by row; zero elsewhere.
    multipliers: Vec<f64>,
    /// For each row, the last column update that found an entry in it.
    seen: Vec<usize>,
    column_updates: usize,
    /// The entries for which there is known to be memory. The pools keep it for the next time.
    affordable: usize,
    controls: Controls,
    dense: DenseKernel,
    result: Elimination,
}

/// The best pivot so far in a search.
struct Search {
    best: Option<Pivot>,
    cost: usize,
    /// The best pivot over the largest magnitude of its column, which breaks ties.
    stability: f64,
    /// The lines yet to look at.
    lines: usize,
}

impl Search {
    #[inline]
    fn consider(&mut self, pivot: Pivot, cost: usize, col_max: f64, threshold: f64) {
        let size = pivot.value.abs();
        let better = cost < self.cost || (cost == self.cost && size > self.stability * col_max);
        if better && size >= threshold * col_max && size > LU_ZERO_PIVOT {
            (self.best, self.cost, self.stability) = (Some(pivot), cost, size / col_max);
        }
    }

    /// Counts a line; no line yet to come has a pivot cheaper than `least_cost`.
    #[inline]
    fn is_over(&mut self, least_cost: usize) -> bool {
        self.lines = self.lines.saturating_sub(1);
        self.best.is_some() && (self.lines == 0 || self.cost <= least_cost)
    }
}

impl Markowitz {
    pub fn result(&self) -> &Elimination {
        &self.result
    }

    /// Takes a square matrix.
    pub fn load(
        &mut self,
        row_counts: impl Iterator<Item = u32>,
        col_counts: impl Iterator<Item = u32> + Clone,
        columns: impl Iterator<Item = impl Iterator<Item = Entry>>,
    ) {
        self.rows.lay_out(row_counts.map(|count| count + SPARE_ENTRIES));
        self.cols.lay_out(col_counts.clone().map(|count| count + SPARE_ENTRIES));
        self.result.upper.lay_out(col_counts.clone().map(|count| count + SPARE_ENTRIES));
        self.result.lower.reset();
        self.result.pivots.clear();
        let size = self.rows.num_lists();
        self.col_buckets.reset(size);
        self.row_buckets.reset(size);
        self.multipliers.resize(size, 0.0);
        self.seen.resize(size, 0);
        self.col_max.clear();
        self.col_max.resize(size, 0.0);
        self.nonzeros = 0;
        self.waiting.clear();
        let mean = col_counts.map(|count| count as usize).sum::<usize>() / size.max(1);
        let long = LONG_COLUMN.max(LONG_RATIO * mean).max((LONG_RATIO * size).isqrt());
        for (j, column) in columns.enumerate() {
            column.for_each(|e| self.cols.push(j, e));
            if self.cols.len(j) > long {
                self.waiting.push(j);
            } else {
                self.activate(j);
            }
        }
        for k in (0..size).rev() {
            if self.cols.len(k) <= long {
                self.col_buckets.insert(k, self.cols.len(k));
            }
            self.row_buckets.insert(k, self.rows.len(k));
        }
    }

    /// Enters column `col` in the pattern.
    #[inline]
    fn activate(&mut self, col: usize) {
        let mut largest: f64 = 0.0;
        for e in self.cols.get(col) {
            self.rows.push(e.index(), col as u32);
            largest = largest.max(e.value().abs());
        }
        self.col_max[col] = largest;
        self.nonzeros += self.cols.len(col);
    }

    /// Applies all pivots so far to the long columns, which then join the `left` open ones. Returns
    /// the work.
    fn release_waiting(&mut self, left: usize) -> usize {
        let open_rows: Vec<_> =
            (0..=left).flat_map(|count| self.row_buckets.with_count(count)).collect();
        let (noise, mut work) = (self.controls.drop_tolerance, 0);
        while let Some(col) = self.waiting.pop() {
            let values = &mut self.multipliers[..];
            add_scaled(values, 1.0, self.cols.get(col));
            for (step, pivot) in self.result.pivots.iter().enumerate() {
                let above = std::mem::take(&mut values[pivot.row]);
                if above.abs() > noise {
                    self.result.upper.push(col, Entry::new(pivot.row, above));
                    add_scaled(values, -above / pivot.value, self.result.lower.get(step));
                    work += self.result.lower.len(step);
                }
            }
            self.cols.clear(col);
            for &row in &open_rows {
                let value = std::mem::take(&mut values[row]);
                if value.abs() > noise {
                    self.cols.push(col, Entry::new(row, value));
                }
            }
            work += values.len();
            self.activate(col);
            self.col_buckets.insert(col, self.cols.len(col));
            if !self.can_fill_to(self.entries()) {
                break;
            }
        }
        for row in open_rows {
            self.row_buckets.remove(row);
            self.row_buckets.insert(row, self.rows.len(row));
        }
        work
    }

    /// The entries in the pools of values.
    #[inline]
    fn entries(&self) -> usize {
        self.cols.pool().len() + self.result.lower.pool().len() + self.result.upper.pool().len()
    }

    /// Whether there is memory for the pools to have `entries`, and half as many again.
    #[inline]
    fn can_fill_to(&mut self, entries: usize) -> bool {
        if entries > self.affordable {
            if !has_vital_room(entries, BYTES_FOR_AN_ENTRY) {
                return false;
            }
            self.affordable = entries + entries / 2;
        }
        true
    }

    /// Eliminates until no pivot is left, or no memory for the fill. In that case the other columns
    /// pass for dependent, and the solve stops at its next check. Returns the work.
    pub fn run(&mut self, controls: Controls) -> usize {
        self.controls = controls;
        self.affordable = self.affordable.max(self.entries() + FEW_ENTRIES);
        let mut work = 0;
        while let left @ 1.. = self.rows.num_lists() - self.result.pivots.len() {
            let is_dense = self.nonzeros as f64 >= DENSE_SHARE * (left * left) as f64
                && left > MAX_SPARSE_ROWS;
            let pivot = if is_dense { None } else { self.find_pivot(left, controls.threshold) };
            if let Some(pivot) = pivot {
                work += PIVOT_WORK + self.eliminate(pivot);
            } else if !self.waiting.is_empty() {
                work += self.release_waiting(left);
            } else if is_dense && self.can_fill_to(self.entries() + left * left) {
                let by_count = |count| self.col_buckets.with_count(count);
                let open_rows = (0..=left).flat_map(|count| self.row_buckets.with_count(count));
                self.dense.load(open_rows, (0..=left).flat_map(by_count), &self.cols);
                return work + self.dense.run(controls, &mut self.result);
            } else {
                break;
            }
            if !self.can_fill_to(self.entries()) {
                break;
            }
        }
        work
    }

    fn find_pivot(&mut self, left: usize, threshold: f64) -> Option<Pivot> {
        let mut pivotless = std::mem::take(&mut self.pivotless_rows);
        let pivot = self.search(left, threshold, &mut pivotless);
        for row in pivotless.drain(..) {
            self.row_buckets.remove(row);
            self.row_buckets.insert(row, 0);
        }
        self.pivotless_rows = pivotless;
        pivot
    }

    /// The best pivot in the shortest lines. Adds the rows that offer none to `pivotless`.
    fn search(&self, left: usize, threshold: f64, pivotless: &mut Vec<usize>) -> Option<Pivot> {
        let mut search = Search {
            best: None,
            cost: usize::MAX,
            stability: 0.0,
            lines: self.controls.searched_lines,
        };
        for count in 1..=left {
            let others = count - 1;
            for col in self.col_buckets.with_count(count) {
                for e in self.cols.get(col) {
                    let pivot = Pivot { row: e.index(), col, value: e.value() };
                    let cost = others * (self.rows.len(e.index()) - 1);
                    search.consider(pivot, cost, self.col_max[col], threshold);
                }
                if search.is_over(others * others) {
                    return search.best;
                }
            }
            for row in self.row_buckets.with_count(count) {
                for col in self.rows.get(row).iter().map(|&j| j as usize) {
                    let cost = others * (self.cols.len(col) - 1);
                    if cost < search.cost {
                        let value = self.cols.get(col)[self.place_in_col(col, row)].value();
                        search.consider(
                            Pivot { row, col, value },
                            cost,
                            self.col_max[col],
                            threshold,
                        );
                    }
                }
                if search.best.is_none() {
                    pivotless.push(row);
                }
                if search.is_over(others * count) {
                    return search.best;
                }
            }
        }
        search.best
    }

    #[inline]
    fn place_in_col(&self, col: usize, row: usize) -> usize {
        let place = self.cols.get(col).iter().position(|e| e.index() == row);
        place.expect("the pattern matches the values")
    }

    #[inline]
    fn remove_from_row(&mut self, row: usize, col: usize) {
        let place = self.rows.get(row).iter().position(|&j| j as usize == col);
        self.rows.swap_remove(row, place.expect("the pattern matches the values"));
    }

    /// Returns the work.
    fn eliminate(&mut self, pivot: Pivot) -> usize {
        let step = self.result.pivots.len();
        self.result.pivots.push(pivot);
        self.col_buckets.remove(pivot.col);
        self.row_buckets.remove(pivot.row);
        self.nonzeros -= self.cols.len(pivot.col) + self.rows.len(pivot.row) - 1;
        self.remove_from_row(pivot.row, pivot.col);
        let below = self.cols.get(pivot.col).iter().copied().filter(|e| e.index() != pivot.row);
        self.result.lower.push_list(below);

        let mut work = 0;
        for place in 0..self.result.lower.len(step) {
            let e = self.result.lower.get(step)[place];
            self.multipliers[e.index()] = e.value() / pivot.value;
            self.remove_from_row(e.index(), pivot.col);
            work += LINE_WORK + self.rows.len(e.index()) / 2;
        }
        for place in 0..self.rows.len(pivot.row) {
            let col = self.rows.get(pivot.row)[place] as usize;
            let above = self.cols.swap_remove(col, self.place_in_col(col, pivot.row));
            self.result.upper.push(col, above);
            self.update_col(col, above.value(), step);
            self.col_buckets.remove(col);
            self.col_buckets.insert(col, self.cols.len(col));
            work += LINE_WORK + 2 * self.cols.len(col) + self.result.lower.len(step);
        }
        for e in self.result.lower.get(step) {
            self.multipliers[e.index()] = 0.0;
            self.row_buckets.remove(e.index());
            self.row_buckets.insert(e.index(), self.rows.len(e.index()));
        }
        work
    }

    /// Subtracts `factor` times the multipliers of `step` from column `col`.
    #[inline]
    fn update_col(&mut self, col: usize, factor: f64, step: usize) {
        self.column_updates += 1;
        let noise = self.controls.drop_tolerance;
        let (mut largest, mut cancelled, mut found) = (0.0, false, 0);
        for e in self.cols.get_mut(col) {
            let multiplier = self.multipliers[e.index()];
            *e = Entry::new(e.index(), e.value() - factor * multiplier);
            self.seen[e.index()] = self.column_updates;
            let size = e.value().abs();
            largest = if size > largest { size } else { largest };
            cancelled |= size <= noise;
            found += usize::from(multiplier != 0.0);
        }
        let below = self.result.lower.get(step);
        if found < below.len() {
            for row in below.iter().map(|e| e.index()) {
                let fill = -factor * self.multipliers[row];
                if self.seen[row] != self.column_updates && fill.abs() > noise {
                    self.cols.push(col, Entry::new(row, fill));
                    self.rows.push(row, col as u32);
                    self.nonzeros += 1;
                    largest = if fill.abs() > largest { fill.abs() } else { largest };
                }
            }
        }
        self.col_max[col] = largest;
        if cancelled {
            self.drop_cancelled(col);
        }
    }

    fn drop_cancelled(&mut self, col: usize) {
        for place in (0..self.cols.len(col)).rev() {
            let e = self.cols.get(col)[place];
            if e.value().abs() <= self.controls.drop_tolerance && self.multipliers[e.index()] != 0.0
            {
                self.cols.swap_remove(col, place);
                self.remove_from_row(e.index(), col);
                self.nonzeros -= 1;
            }
        }
    }
}
