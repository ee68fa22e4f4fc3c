//! Propagation through the rows. Each finite side of a row is an inequality `sum a y <= limit` with
//! positive `a`, where each `y` is an end. So is the objective, whose limit is the cutoff. The *room*
//! of an inequality is what the heights leave of its limit.

use std::collections::VecDeque;

use super::{Cause, Conflict, Domain, on_end};
use crate::mip::model::Model;
use crate::model::floor;
use crate::runtime::memory::make_room;
use crate::sparse::{Entry, SparseMatrix};

/// How far a row may be missed, relative to one plus its limit, before the node is infeasible.
const TOLERANCE: f64 = 1e-6;

/// A column with a wide range is tightened only by at least this share of it; otherwise two rows
/// could go on tightening each other for ever.
const WORTHWHILE_SHARE: f64 = 0.1;

/// An implied bound beyond this says little, and would cost sums their accuracy.
const HUGE: f64 = 1e9;

/// Updated term by term. It only picks the rows to look at, which are then summed afresh.
#[derive(Clone, Copy, Default)]
struct Watched {
    /// The room without the terms whose height is infinite, and their number.
    room: f64,
    infinite: i32,
    is_queued: bool,
    /// No term's range is wider than this. A row with more room implies nothing.
    widest: f64,
}

pub(super) struct Rows {
    /// The inequalities, with the objective last; and the same by end.
    terms: SparseMatrix,
    by_end: SparseMatrix,
    limits: Vec<f64>,
    watched: Vec<Watched>,
    queue: VecDeque<u32>,
}

/// By how much an inequality with this `limit` may be missed.
pub(super) fn tolerance(limit: f64) -> f64 {
    TOLERANCE * (1.0 + limit.abs())
}

impl Rows {
    pub fn new(model: &Model, heights: &[f64]) -> Self {
        let nonzeros = model.rows.entries().len() + model.lp.cols.len();
        let mut terms = SparseMatrix::with_capacity(heights.len(), model.lp.rows.len(), nonzeros);
        let mut limits = Vec::with_capacity(model.lp.rows.len() + 1);
        for (row, bounds) in model.rows.lines().zip(&model.lp.rows) {
            for (sign, limit) in [(1.0, bounds.upper), (-1.0, -bounds.lower)] {
                if limit.is_finite() {
                    let signed = row.iter().map(|e| Entry::new(e.index(), sign * e.value()));
                    terms.push_line(signed.map(on_end));
                    limits.push(limit);
                }
            }
        }
        let costs = model.lp.cost.iter().enumerate().filter(|&(_, &cost)| cost != 0.0);
        terms.push_line(costs.map(|(j, &cost)| on_end(Entry::new(j, cost))));
        limits.push(f64::INFINITY);
        let watched = terms.lines().map(|line| {
            let range = |e: &Entry| e.value() * (-heights[e.index() ^ 1] - heights[e.index()]);
            Watched { widest: line.iter().map(range).fold(0.0, f64::max), ..Watched::default() }
        });
        let (by_end, watched) = (terms.transpose(), watched.collect());
        let mut rows = Self { terms, by_end, limits, watched, queue: VecDeque::new() };
        for row in 0..rows.count() {
            rows.sum_afresh(row, heights);
            rows.enqueue_if_tight(row);
        }
        rows
    }

    pub fn count(&self) -> usize {
        self.limits.len()
    }

    pub fn get(&self, row: usize) -> (&[Entry], f64) {
        (self.terms.line(row), self.limits[row])
    }

    /// Follows a rise of `end`. Returns the work.
    #[inline]
    pub fn raise(&mut self, end: usize, old: f64, new: f64) -> usize {
        let (rise, found) = if old.is_finite() { (new - old, 0) } else { (new, 1) };
        let line = self.by_end.line(end);
        for e in line {
            let row = &mut self.watched[e.index()];
            row.room -= e.value() * rise;
            row.infinite -= found;
            if row.room < row.widest && !row.is_queued && row.infinite <= 1 {
                row.is_queued = true;
                self.queue.push_back(e.index() as u32);
            }
        }
        line.len()
    }

    /// Follows a fall of `end`. Returns the work.
    #[inline]
    pub fn lower(&mut self, end: usize, old: f64, new: f64) -> usize {
        let (fall, lost) = if new.is_finite() { (old - new, 0) } else { (old, 1) };
        let line = self.by_end.line(end);
        for e in line {
            let row = &mut self.watched[e.index()];
            row.room += e.value() * fall;
            row.infinite += lost;
        }
        line.len()
    }

    #[inline]
    pub fn next_queued(&mut self) -> Option<usize> {
        let row = self.queue.pop_front()? as usize;
        self.watched[row].is_queued = false;
        Some(row)
    }

    pub fn clear_queue(&mut self) {
        while self.next_queued().is_some() {}
    }

    fn enqueue_if_tight(&mut self, row: usize) {
        let watched = &mut self.watched[row];
        let is_tight = watched.room < watched.widest && watched.infinite <= 1;
        if is_tight && !std::mem::replace(&mut watched.is_queued, true) {
            self.queue.push_back(row as u32);
        }
    }

    /// Returns the total magnitude of the terms.
    #[inline]
    fn sum_afresh(&mut self, row: usize, heights: &[f64]) -> f64 {
        let (mut sum, mut size, mut infinite) = (0.0, 0.0, 0);
        for e in self.terms.line(row) {
            let term = e.value() * heights[e.index()];
            let finite = if term.is_finite() { term } else { 0.0 };
            (sum, size) = (sum + finite, size + finite.abs());
            infinite += i32::from(!term.is_finite());
        }
        let watched = &mut self.watched[row];
        (watched.room, watched.infinite) = (self.limits[row] - sum, infinite);
        size
    }
}

impl Domain {
    /// From now on, a point counts only if its objective is at most `cutoff`.
    pub fn set_cutoff(&mut self, cutoff: f64) {
        let objective = self.rows.count() - 1;
        self.rows.limits[objective] = cutoff - self.model.lp.offset;
        self.rows.sum_afresh(objective, &self.heights);
        self.rows.enqueue_if_tight(objective);
    }

    /// The greatest value that the term `e` allows its end, if that is worth a change.
    #[inline(always)]
    fn implied_top(&self, e: Entry, watched: Watched, error: f64) -> Option<f64> {
        let (end, a) = (e.index(), e.value());
        let (bottom, top) = (self.heights[end], -self.heights[end ^ 1]);
        let width = top - bottom;
        let implied = match watched.infinite {
            0 if a * width > watched.room && width > 0.0 => {
                bottom + (watched.room.max(0.0) + error) / a
            }
            1 if bottom.is_infinite() => (watched.room + error) / a,
            _ => return None,
        };
        let implied =
            if self.model.is_integer(end / 2) { floor(implied + TOLERANCE) } else { implied };
        let scale = implied.abs().clamp(TOLERANCE, 1.0);
        let scale = if width.is_finite() { width.max(scale) } else { scale };
        (top - implied > WORTHWHILE_SHARE * scale && implied.abs() < HUGE).then_some(implied)
    }

    pub(super) fn propagate_row(&mut self, row: usize) -> Result<(), Conflict> {
        let (watched, range) = (self.rows.watched[row], self.rows.terms.range(row));
        self.work += range.len();
        let mut terms = self.rows.terms.line(row).iter();
        let first = terms.position(|&e| self.implied_top(e, watched, 0.0).is_some());
        let limit = self.rows.limits[row];
        if first.is_none() && (watched.room >= -tolerance(limit) || watched.infinite > 0) {
            return Ok(());
        }
        let size = self.rows.sum_afresh(row, &self.heights);
        let watched = self.rows.watched[row];
        // The row may be missed a little, and a sum of large terms carries an error.
        let error = 1e-9 * (1.0 + limit.abs()) + 1e-15 * size;
        if watched.infinite == 0 && watched.room < -tolerance(limit) - error {
            return self.fail(Cause::Row(row as u32));
        }
        // Rows can tighten each other many times over, and the search is right without that.
        if !make_room(&mut self.trail, range.len()) {
            return Ok(());
        }
        for place in range.skip(first.unwrap_or(0)) {
            let e = self.rows.terms.entries()[place];
            if let Some(top) = self.implied_top(e, watched, error) {
                self.raise(e.index() ^ 1, -top, Cause::Row(row as u32));
            }
        }
        Ok(())
    }
}
