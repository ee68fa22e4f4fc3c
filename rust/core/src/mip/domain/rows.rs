//! Propagation through the rows. Each finite side of a row is an inequality `sum a y <= limit` with
//! positive `a`, where each `y` is a variable. So is the objective, whose limit is the cutoff. The
//! *slack* of an inequality is what the bounds leave of its limit.

use std::collections::VecDeque;

use super::{Cause, Conflict, Domain, on_variable};
use crate::mip::model::Model;
use crate::model::floor;
use crate::model::tolerances::{
    ACTIVITY_ERROR, HUGE_BOUND, IMPLIED_BOUND_MARGIN, PROPAGATION_TOLERANCE,
};
use crate::runtime::memory::make_room;
use crate::sparse::{Entry, SparseMatrix};

/// A column with a wide range is tightened only by at least this share of it; otherwise two rows
/// could go on tightening each other for ever.
const WORTHWHILE_SHARE: f64 = 0.1;

/// The state of an inequality, updated at each change of a bound. Its rounding errors do no harm:
/// it only picks the rows to look at, which are then summed afresh.
#[derive(Clone, Copy, Default)]
struct Watched {
    /// The slack without the terms whose bound is infinite, and their number.
    slack: f64,
    infinite: i32,
    is_queued: bool,
    /// No term's range is wider than this. A row with more slack implies nothing.
    widest: f64,
}

pub(super) struct Rows {
    /// The inequalities, with the objective last; and the same by variable.
    terms: SparseMatrix,
    by_variable: SparseMatrix,
    limits: Vec<f64>,
    watched: Vec<Watched>,
    queue: VecDeque<u32>,
}

/// By how much an inequality with this `limit` may be missed.
pub(super) fn tolerance(limit: f64) -> f64 {
    PROPAGATION_TOLERANCE * (1.0 + limit.abs())
}

impl Rows {
    pub fn new(model: &Model, lower_bounds: &[f64]) -> Self {
        let nonzeros = model.rows.entries().len() + model.lp.cols.len();
        let mut terms =
            SparseMatrix::with_capacity(lower_bounds.len(), model.lp.rows.len(), nonzeros);
        let mut limits = Vec::with_capacity(model.lp.rows.len() + 1);
        for (row, bounds) in model.rows.lines().zip(&model.lp.rows) {
            for (sign, limit) in [(1.0, bounds.upper), (-1.0, -bounds.lower)] {
                if limit.is_finite() {
                    let signed = row.iter().map(|e| Entry::new(e.index(), sign * e.value()));
                    terms.push_line(signed.map(on_variable));
                    limits.push(limit);
                }
            }
        }
        let costs = model.lp.cost.iter().enumerate().filter(|&(_, &cost)| cost != 0.0);
        terms.push_line(costs.map(|(j, &cost)| on_variable(Entry::new(j, cost))));
        limits.push(f64::INFINITY);
        let watched = terms.lines().map(|line| {
            let range =
                |e: &Entry| e.value() * (-lower_bounds[e.index() ^ 1] - lower_bounds[e.index()]);
            Watched { widest: line.iter().map(range).fold(0.0, f64::max), ..Watched::default() }
        });
        let (by_variable, watched) = (terms.transpose(), watched.collect());
        let mut rows = Self { terms, by_variable, limits, watched, queue: VecDeque::new() };
        for row in 0..rows.count() {
            rows.sum_afresh(row, lower_bounds);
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

    /// Updates the slacks after the lower bound of `var` has risen. Returns the entries visited.
    #[inline]
    pub fn raise(&mut self, var: usize, old: f64, new: f64) -> usize {
        let (rise, found) = if old.is_finite() { (new - old, 0) } else { (new, 1) };
        let line = self.by_variable.line(var);
        for e in line {
            let row = &mut self.watched[e.index()];
            row.slack -= e.value() * rise;
            row.infinite -= found;
            if row.slack < row.widest && !row.is_queued && row.infinite <= 1 {
                row.is_queued = true;
                self.queue.push_back(e.index() as u32);
            }
        }
        line.len()
    }

    /// Updates the slacks after the lower bound of `var` has fallen. Returns the entries visited.
    #[inline]
    pub fn lower(&mut self, var: usize, old: f64, new: f64) -> usize {
        let (fall, lost) = if new.is_finite() { (old - new, 0) } else { (old, 1) };
        let line = self.by_variable.line(var);
        for e in line {
            let row = &mut self.watched[e.index()];
            row.slack += e.value() * fall;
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

    /// Whether the updates have kept each row's count of infinite terms, and its place in the
    /// queue.
    pub fn are_consistent(&self, lower_bounds: &[f64]) -> bool {
        let infinite = |line: &[Entry]| {
            line.iter().filter(|e| !(e.value() * lower_bounds[e.index()]).is_finite()).count()
        };
        self.terms
            .lines()
            .zip(&self.watched)
            .all(|(line, row)| infinite(line) == row.infinite as usize)
            && self.watched.iter().filter(|row| row.is_queued).count() == self.queue.len()
    }

    fn enqueue_if_tight(&mut self, row: usize) {
        let watched = &mut self.watched[row];
        let is_tight = watched.slack < watched.widest && watched.infinite <= 1;
        if is_tight && !std::mem::replace(&mut watched.is_queued, true) {
            self.queue.push_back(row as u32);
        }
    }

    /// Computes the slack of `row` from scratch. Returns the total magnitude of its terms.
    #[inline]
    fn sum_afresh(&mut self, row: usize, lower_bounds: &[f64]) -> f64 {
        let (mut sum, mut size, mut infinite) = (0.0, 0.0, 0);
        for e in self.terms.line(row) {
            let term = e.value() * lower_bounds[e.index()];
            let finite = if term.is_finite() { term } else { 0.0 };
            (sum, size) = (sum + finite, size + finite.abs());
            infinite += i32::from(!term.is_finite());
        }
        let watched = &mut self.watched[row];
        (watched.slack, watched.infinite) = (self.limits[row] - sum, infinite);
        size
    }
}

impl Domain {
    /// From now on, a point counts only if its objective is at most `cutoff`.
    pub fn set_cutoff(&mut self, cutoff: f64) {
        let objective = self.rows.count() - 1;
        self.rows.limits[objective] = cutoff - self.model.lp.offset;
        self.rows.sum_afresh(objective, &self.lower_bounds);
        self.rows.enqueue_if_tight(objective);
    }

    /// The greatest value that the term `e` allows its variable, if that is worth a change.
    #[inline(always)]
    fn implied_upper(&self, e: Entry, watched: Watched, error: f64) -> Option<f64> {
        let (var, a) = (e.index(), e.value());
        let (lower, upper) = (self.lower_bounds[var], -self.lower_bounds[var ^ 1]);
        let width = upper - lower;
        let implied = match watched.infinite {
            0 if a * width > watched.slack && width > 0.0 => {
                lower + (watched.slack.max(0.0) + error) / a
            }
            1 if lower.is_infinite() => (watched.slack + error) / a,
            _ => return None,
        };
        let implied = if self.model.is_integer(var / 2) {
            floor(implied + PROPAGATION_TOLERANCE)
        } else {
            implied
        };
        let scale = implied.abs().clamp(PROPAGATION_TOLERANCE, 1.0);
        let scale = if width.is_finite() { width.max(scale) } else { scale };
        (upper - implied > WORTHWHILE_SHARE * scale && implied.abs() < HUGE_BOUND)
            .then_some(implied)
    }

    pub(super) fn propagate_row(&mut self, row: usize) -> Result<(), Conflict> {
        let (watched, range) = (self.rows.watched[row], self.rows.terms.range(row));
        self.visits += range.len();
        let mut terms = self.rows.terms.line(row).iter();
        let first = terms.position(|&e| self.implied_upper(e, watched, 0.0).is_some());
        let limit = self.rows.limits[row];
        if first.is_none() && (watched.slack >= -tolerance(limit) || watched.infinite > 0) {
            return Ok(());
        }
        let size = self.rows.sum_afresh(row, &self.lower_bounds);
        let watched = self.rows.watched[row];
        // The row may be missed a little, and a sum of large terms carries an error.
        let error = IMPLIED_BOUND_MARGIN * (1.0 + limit.abs()) + ACTIVITY_ERROR * size;
        if watched.infinite == 0 && watched.slack < -tolerance(limit) - error {
            return self.fail(Cause::Row(row as u32));
        }
        // The trail can outgrow the memory, as rows can tighten each other many times over. The
        // search is still right if propagation stops here.
        if !make_room(&mut self.trail, range.len()) {
            return Ok(());
        }
        for place in range.skip(first.unwrap_or(0)) {
            let e = self.rows.terms.entries()[place];
            if let Some(upper) = self.implied_upper(e, watched, error) {
                self.raise(e.index() ^ 1, -upper, Cause::Row(row as u32));
            }
        }
        Ok(())
    }
}
