//! The problem while it is being reduced. Rows and columns keep their original indices.
//!
//! Every change goes through a method here, which keeps the rows' activities up to date and queues
//! the rows and columns that may have become reducible.

use std::collections::VecDeque;

use super::postsolve::{Postsolve, Saved, Stack, Undo};
use crate::model::parts::gather;
use crate::model::sum::{Compensated, data_error, is_exact};
use crate::model::tolerances::{
    DATA_ERROR, HARMFUL_CANCELLATION, HARMFUL_ERROR, MAX_TOLERANCE_SCALE, PRESOLVE_EQUAL,
    PRESOLVE_ZERO,
};
use crate::model::{Activity, Bounds, Lp};
use crate::sparse::{CrossMatrix, Entry, Link, SparseMatrix};

/// The error that `share` allows a number of this `size`.
#[inline]
pub(super) fn allowance(share: f64, size: f64) -> f64 {
    share * size.min(MAX_TOLERANCE_SCALE) + DATA_ERROR * size
}

/// Whether `a <= b`, or nearly so. Either may be infinite.
#[inline]
pub(super) fn at_most(a: f64, b: f64) -> bool {
    a <= b || a - b < PRESOLVE_EQUAL + allowance(PRESOLVE_EQUAL, a.abs().min(b.abs()))
}

/// `a + b`, or zero if only rounding error is left of it.
#[inline]
pub(super) fn clean_sum(a: f64, b: f64) -> f64 {
    let sum = a + b;
    if sum.abs() < allowance(PRESOLVE_ZERO, a.abs()) { 0.0 } else { sum }
}

/// Like [`clean_sum`], for costs, whose unit is arbitrary.
#[inline]
pub(super) fn clean_cost(a: f64, b: f64) -> f64 {
    let sum = a + b;
    if sum.abs() < PRESOLVE_ZERO * a.abs() { 0.0 } else { sum }
}

/// Whether the rounding errors of `a + b` can matter: it has lost its leading digits, or it is so
/// large that a later difference would be left with them.
pub(super) fn has_harmful_error(a: f64, b: f64) -> bool {
    let sum = clean_sum(a, b);
    let is_exact = is_exact(sum) && (sum == 0.0 || (is_exact(a) && is_exact(b)));
    !is_exact
        && (sum.abs() < HARMFUL_CANCELLATION * b.abs() || DATA_ERROR * sum.abs() > HARMFUL_ERROR)
}

/// The rounding error of the datum `value` times a whole `factor`, if a comparison can show it.
pub(super) fn visible_error(value: f64, factor: f64) -> f64 {
    let error = data_error(value, factor);
    if error >= PRESOLVE_EQUAL { error } else { 0.0 }
}

/// `sides`, wider by the rounding errors of those that are large.
pub(super) fn with_rounding_errors(sides: Bounds) -> Bounds {
    let error = |side: f64| {
        let error = data_error(side, 1.0);
        if error > HARMFUL_ERROR { error } else { 0.0 }
    };
    sides.plus(Bounds::new(-error(sides.lower), error(sides.upper)))
}

/// Multipliers of some rows whose combination cannot be satisfied. A positive one takes the row's
/// lower bound.
pub(super) struct Contradiction(pub Vec<Entry>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Unchanged,
    Queued,
    Removed,
}

/// The rows or the columns: which remain, and which wait to be looked at.
struct Worklist {
    states: Vec<State>,
    queue: VecDeque<u32>,
    remaining: usize,
}

impl Worklist {
    fn new(count: usize) -> Self {
        Self {
            states: vec![State::Queued; count],
            queue: (0..count as u32).collect(),
            remaining: count,
        }
    }

    #[inline]
    fn touch(&mut self, k: usize) {
        if self.states[k] == State::Unchanged {
            self.states[k] = State::Queued;
            self.queue.push_back(k as u32);
        }
    }

    fn next(&mut self) -> Option<usize> {
        loop {
            let k = self.queue.pop_front()? as usize;
            if self.states[k] == State::Queued {
                self.states[k] = State::Unchanged;
                return Some(k);
            }
        }
    }

    fn remove(&mut self, k: usize) {
        self.states[k] = State::Removed;
        self.remaining -= 1;
    }

    fn indices(&self) -> Vec<usize> {
        (0..self.states.len()).filter(|&k| self.states[k] != State::Removed).collect()
    }
}

/// Like [`gather`], and frees `all`.
fn select<T: Copy>(all: Vec<T>, indices: &[usize]) -> Vec<T> {
    gather(&all, indices)
}

pub(super) struct Workspace {
    matrix: CrossMatrix,
    row_bounds: Vec<Bounds>,
    col_bounds: Vec<Bounds>,
    cost: Vec<f64>,
    offset: f64,
    activities: Vec<Activity>,
    rows: Worklist,
    cols: Worklist,
    stack: Stack,
    tolerance: f64,
    /// Whether each column must be integral; empty for a linear program.
    integer: Vec<bool>,
    /// See [`super::presolve_mixed`].
    pub pinned: Vec<bool>,
    /// Whether some integer column has no integer within its bounds.
    pub lacks_integer: bool,
}

impl Workspace {
    pub fn new(lp: &Lp, integer: &[bool], tolerance: f64) -> Self {
        let mut activities = vec![Activity::default(); lp.rows.len()];
        for (line, bounds) in lp.matrix.lines().zip(&lp.cols) {
            line.iter().for_each(|e| activities[e.index()].add(bounds.times(e.value())));
        }
        Self {
            matrix: CrossMatrix::from_columns(&lp.matrix),
            row_bounds: lp.rows.clone(),
            col_bounds: lp.cols.clone(),
            cost: lp.cost.clone(),
            offset: lp.offset,
            activities,
            rows: Worklist::new(lp.rows.len()),
            cols: Worklist::new(lp.cols.len()),
            stack: Stack::default(),
            tolerance,
            integer: integer.to_vec(),
            pinned: Vec::new(),
            lacks_integer: false,
        }
    }

    /// The problem that is left, and the way back from it.
    pub fn finish(self) -> (Lp, Postsolve) {
        // Each part is freed once it has been copied, as this is the peak of many a solve's memory.
        let original_size = (self.row_bounds.len(), self.col_bounds.len());
        let (nonzeros, columns) = (self.matrix.nonzeros(), self.matrix.into_columns());
        let (rows, cols) = (self.rows.indices(), self.cols.indices());
        drop((self.activities, self.rows, self.cols));
        let mut new_row = vec![0; original_size.0];
        rows.iter().enumerate().for_each(|(new, &old)| new_row[old] = new);
        let mut matrix = SparseMatrix::with_capacity(rows.len(), cols.len(), nonzeros);
        for &j in &cols {
            matrix.push_line(
                columns.get(j).iter().map(|e| Entry::new(new_row[e.index()], e.value())),
            );
        }
        drop(columns);
        let lp = Lp {
            matrix,
            cost: select(self.cost, &cols),
            offset: self.offset,
            rows: select(self.row_bounds, &rows),
            cols: select(self.col_bounds, &cols),
        };
        (lp, Postsolve { stack: self.stack, rows, cols, original_size })
    }

    /// The rows and columns that remain.
    pub fn size(&self) -> usize {
        self.rows.remaining + self.cols.remaining
    }

    pub fn matrix(&self) -> &CrossMatrix {
        &self.matrix
    }

    pub fn remaining_rows(&self) -> Vec<usize> {
        self.rows.indices()
    }

    pub fn remaining_cols(&self) -> Vec<usize> {
        self.cols.indices()
    }

    /// The remaining columns that a rule may move, or replace by others.
    pub fn unpinned_cols(&self) -> Vec<usize> {
        let mut cols = self.remaining_cols();
        cols.retain(|&j| !self.is_pinned(j));
        cols
    }

    #[inline]
    pub fn is_pinned(&self, j: usize) -> bool {
        self.pinned.get(j) == Some(&true)
    }

    pub fn next_changed_row(&mut self) -> Option<usize> {
        self.rows.next()
    }

    pub fn next_changed_col(&mut self) -> Option<usize> {
        self.cols.next()
    }

    #[inline]
    pub fn has_row(&self, i: usize) -> bool {
        self.rows.states[i] != State::Removed
    }

    #[inline]
    pub fn has_col(&self, j: usize) -> bool {
        self.cols.states[j] != State::Removed
    }

    #[inline]
    pub fn row(&self, i: usize) -> &[Link] {
        self.matrix.row(i)
    }

    #[inline]
    pub fn col(&self, j: usize) -> &[Link] {
        self.matrix.col(j)
    }

    #[inline]
    pub fn row_bounds(&self, i: usize) -> Bounds {
        self.row_bounds[i]
    }

    #[inline]
    pub fn col_bounds(&self, j: usize) -> Bounds {
        self.col_bounds[j]
    }

    #[inline]
    pub fn cost(&self, j: usize) -> f64 {
        self.cost[j]
    }

    pub fn is_mixed_integer(&self) -> bool {
        !self.integer.is_empty()
    }

    #[inline]
    pub fn is_integer(&self, j: usize) -> bool {
        self.integer.get(j) == Some(&true)
    }

    /// The values of column `j` for which `coefficient` times it lies in `range`. For an integer
    /// column the tolerance applies to the product, since a large coefficient magnifies any other.
    pub fn solved_for(&mut self, j: usize, coefficient: f64, range: Bounds) -> Bounds {
        if !self.is_integer(j) {
            return range.over(coefficient);
        }
        let slack = |bound: f64| {
            self.tolerance * coefficient.abs().min(1.0) + allowance(PRESOLVE_ZERO, bound.abs())
        };
        let wide =
            range.plus(Bounds::new(-slack(range.lower), slack(range.upper))).over(coefficient);
        let whole = Bounds::new(wide.lower.ceil(), wide.upper.floor());
        let possible = whole.intersection(self.col_bounds[j]);
        self.lacks_integer |= possible.lower > possible.upper;
        whole
    }

    /// Whether `a` exceeds `b` by more than the feasibility tolerance.
    pub fn clearly_exceeds(&self, a: f64, b: f64) -> bool {
        let size = a.abs().min(b.abs());
        // Only a linear program's tolerance is relative to its bounds.
        let share = if self.is_mixed_integer() { PRESOLVE_EQUAL } else { self.tolerance };
        a - b > self.tolerance + share * size
    }

    /// How far a side may be missed.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The activity of row `i` under the columns' bounds.
    #[inline]
    pub fn activity(&mut self, i: usize) -> Activity {
        if self.activities[i].is_inaccurate() {
            let terms = self.row(i).iter().map(|e| self.col_bounds[e.index()].times(e.value()));
            self.activities[i] = Activity::of(terms);
        }
        self.activities[i]
    }

    /// The same, if it is up to date and all its numbers are too small to have errors that show.
    pub fn accurate_activity(&self, i: usize) -> Option<Activity> {
        let activity = self.activities[i];
        let size = activity.range().size().max(self.row_bounds[i].size());
        (!activity.is_inaccurate() && DATA_ERROR * size < HARMFUL_ERROR).then_some(activity)
    }

    pub fn push(&mut self, undo: impl Undo + 'static) {
        self.stack.push(undo);
    }

    /// Keeps row `i` as it is now for an undo.
    pub fn save_row(&mut self, i: usize) -> Saved {
        self.stack.save(self.matrix.row(i))
    }

    /// Keeps column `j` as it is now for an undo.
    pub fn save_col(&mut self, j: usize) -> Saved {
        self.stack.save(self.matrix.col(j))
    }

    pub fn set_row_bounds(&mut self, i: usize, bounds: Bounds) {
        let old = std::mem::replace(&mut self.row_bounds[i], bounds);
        self.rows.touch(i);
        let kind = |b: Bounds| (b.has_lower(), b.has_upper(), b.is_fixed());
        if kind(old) != kind(bounds) {
            self.matrix.row(i).iter().for_each(|e| self.cols.touch(e.index()));
        }
    }

    pub fn set_col_bounds(&mut self, j: usize, mut bounds: Bounds) {
        if self.is_integer(j) {
            bounds = bounds.integral();
            self.lacks_integer |= bounds.lower > bounds.upper;
            bounds.lower = bounds.lower.min(bounds.upper);
        }
        let old = std::mem::replace(&mut self.col_bounds[j], bounds);
        if old == bounds {
            return;
        }
        self.cols.touch(j);
        for e in self.matrix.col(j) {
            self.activities[e.index()].remove(old.times(e.value()));
            self.activities[e.index()].add(bounds.times(e.value()));
            self.rows.touch(e.index());
        }
    }

    /// Removes row `i`. Unless an undo says otherwise it comes back basic, with a dual of zero.
    pub fn remove_row(&mut self, i: usize) {
        self.matrix.row(i).iter().for_each(|e| self.cols.touch(e.index()));
        self.matrix.clear_row(i);
        self.rows.remove(i);
    }

    /// Removes column `j`, and moves what it contributes at `value` into the rows' bounds and the
    /// objective's constant.
    pub fn remove_col(&mut self, j: usize, value: f64) {
        for e in self.matrix.col(j) {
            let i = e.index();
            self.activities[i].remove(self.col_bounds[j].times(e.value()));
            self.row_bounds[i] = self.shifted_row(i, -e.value() * value);
            self.rows.touch(i);
        }
        self.offset += self.cost[j] * value;
        self.matrix.clear_col(j);
        self.cols.remove(j);
    }

    /// Subtracts the multiple of the equation `row` from the objective that clears column `j`,
    /// whose entry there is `pivot`.
    pub fn clear_cost(&mut self, j: usize, row: usize, pivot: f64) {
        let factor = self.cost[j] / pivot;
        if factor != 0.0 {
            for e in self.matrix.row(row) {
                self.cost[e.index()] = clean_cost(self.cost[e.index()], -factor * e.value());
                self.cols.touch(e.index());
            }
            self.cost[j] = 0.0;
            self.offset += factor * self.row_bounds[row].lower;
        }
    }

    /// Adds `factor` times the equation `source` to row `target`, leaving out column `skipped`.
    pub fn add_equation(&mut self, target: usize, factor: f64, source: usize, skipped: usize) {
        for place in 0..self.row(source).len() {
            let e = self.row(source)[place];
            if e.index() != skipped {
                self.change_entry(target, e.index(), |old| clean_sum(old, factor * e.value()));
            }
        }
        self.row_bounds[target] = self.shifted_row(target, factor * self.row_bounds[source].lower);
        self.rows.touch(target);
    }

    pub fn set_entry(&mut self, i: usize, j: usize, value: f64) {
        self.change_entry(i, j, |_| value);
    }

    fn change_entry(&mut self, i: usize, j: usize, change: impl FnOnce(f64) -> f64) {
        let bounds = self.col_bounds[j];
        let mut old = 0.0;
        if let Some(place) = self.matrix.find(i, j) {
            old = self.row(i)[place].value();
            self.activities[i].remove(bounds.times(old));
            self.matrix.remove(i, place);
        }
        let value = change(old);
        if value != 0.0 {
            self.matrix.insert(i, j, value);
            self.activities[i].add(bounds.times(value));
        }
        self.cols.touch(j);
    }

    /// The interval of the sums of two values from `a` and `b`. With integer columns it is wider by
    /// large rounding errors.
    pub fn sum(&self, a: Bounds, b: Bounds) -> Bounds {
        let shifted = |a: f64, b: f64| {
            let is_large = DATA_ERROR * a.abs().max(b.abs()) > HARMFUL_ERROR && (a + b).is_finite();
            let is_widened =
                is_large && self.is_mixed_integer() && b != 0.0 && has_harmful_error(a, b);
            if is_widened { widened_sum(a, b) } else { Bounds::new(a + b, a + b) }
        };
        Bounds::new(shifted(a.lower, b.lower).lower, shifted(a.upper, b.upper).upper)
    }

    /// The bounds of row `i` plus `by`. Branch and cut would take the rounding errors of the sum
    /// for data, so it gets bounds that are wider by as much where those can matter. An equation
    /// stays one if the tolerance of each of its columns covers them.
    fn shifted_row(&self, i: usize, by: f64) -> Bounds {
        let bounds = self.row_bounds[i];
        let plain = Bounds::new(clean_sum(bounds.lower, by), clean_sum(bounds.upper, by));
        if !self.is_mixed_integer() || by == 0.0 {
            return plain;
        }
        let is_covered = |error: f64| {
            error <= HARMFUL_ERROR
                && self.row(i).iter().all(|e| error <= self.tolerance * e.value().abs())
        };
        let outward = |bound: f64, sum: f64| {
            let widens = bound.is_finite()
                && has_harmful_error(bound, by)
                && !(bounds.is_fixed() && is_covered(DATA_ERROR * bound.abs().max(by.abs())));
            if widens { widened_sum(bound, by) } else { Bounds::new(sum, sum) }
        };
        Bounds::new(
            outward(bounds.lower, plain.lower).lower,
            outward(bounds.upper, plain.upper).upper,
        )
    }
}

/// The values that `side + by` can stand for. A large side has been relaxed by its own error
/// already.
fn widened_sum(side: f64, by: f64) -> Bounds {
    let own = Some(visible_error(side, 1.0)).filter(|&own| own <= HARMFUL_ERROR).unwrap_or(0.0);
    let error = own + data_error(by, 1.0);
    let exact = Compensated::from(side).plus(by);
    Bounds::new(exact.plus(-error).rounded_down(), exact.plus(error).rounded_up())
}
