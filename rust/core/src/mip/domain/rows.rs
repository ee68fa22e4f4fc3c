//! Propagation through inequalities `sum a y <= limit` with positive `a`, where each `y` is a
//! variable. They are the objective, whose limit is the cutoff, the sides of rows, and *proofs*:
//! the sums of rows that have shown a relaxation to be cut off (Witzig, Berthold and Heinz, 2017).
//! The *slack* of an inequality is what the bounds leave of its limit.

use std::collections::VecDeque;

use super::{Cause, Conflict, Domain, Failure};
use crate::mip::model::Model;
use crate::model::floor;
use crate::model::tolerances::{
    ACTIVITY_ERROR, HUGE_BOUND, IMPLIED_BOUND_MARGIN, PROPAGATION_TOLERANCE,
};
use crate::runtime::memory::make_room;
use crate::sparse::{Entry, Lists};

/// A column with a wide range is tightened only by at least this share of it; otherwise two rows
/// could go on tightening each other for ever. An integer column's range is narrow up to `NARROW`.
const WORTHWHILE_SHARE: f64 = 0.1;
const NARROW: f64 = 200.0;

/// For the same reason, a column with a wide range is tightened only so often after one decision.
const MAX_REPEATS: u32 = 6;

/// Sums of whole terms up to this size have no rounding errors, however often they are updated.
const MAX_EXACT_SUM: f64 = 1e12;

/// Inequalities with more terms wait until the shorter ones have nothing left to say.
const LONG_ROW: usize = 50;

/// With more proofs than this, the less useful half is dropped.
const MAX_PROOFS: usize = 100;

const OBJECTIVE: usize = 0;

#[derive(Clone, Copy)]
pub(super) struct Inequality {
    pub limit: f64,
    /// Whether all its terms are whole, bounded and of moderate size. Then so is the limit.
    pub is_exact: bool,
    /// The terms before this one are fixed.
    first_open: u32,
    /// How often it has tightened a bound or ended a node of late.
    uses: u32,
}

impl Inequality {
    pub fn new(model: &Model, terms: &[Entry], limit: f64, lower_bounds: &[f64]) -> Self {
        let is_whole = |e: &Entry| model.is_integer(e.index() / 2) && floor(e.value()) == e.value();
        let size = |e: &Entry| {
            e.value() * (lower_bounds[e.index()].abs() + lower_bounds[e.index() ^ 1].abs())
        };
        let is_exact =
            terms.iter().all(is_whole) && terms.iter().map(size).sum::<f64>() < MAX_EXACT_SUM;
        Self { limit, is_exact, first_open: 0, uses: 0 }.with_limit(limit)
    }

    fn with_limit(self, limit: f64) -> Self {
        let whole = floor(limit + PROPAGATION_TOLERANCE + IMPLIED_BOUND_MARGIN * limit.abs());
        Self { limit: if self.is_exact && limit.is_finite() { whole } else { limit }, ..self }
    }

    /// By how much it may be missed.
    #[inline]
    pub fn tolerance(self) -> f64 {
        if self.is_exact { 0.5 } else { PROPAGATION_TOLERANCE * (1.0 + self.limit.abs()) }
    }
}

/// A term, with at least its range. The terms of an inequality are sorted by that, widest first.
#[derive(Clone, Copy, Default)]
pub(super) struct Term {
    pub entry: Entry,
    range: f32,
}

/// The state of an inequality, updated at each change of a bound. Its rounding errors do no harm:
/// it only picks the rows to look at, which are then summed afresh unless they are exact.
#[derive(Clone, Copy, Default)]
struct Watched {
    /// The slack without the terms whose bound is infinite, and their number.
    slack: f64,
    infinite: u16,
    is_queued: bool,
    is_long: bool,
    /// No open term's range is wider than this. A row with more slack implies nothing.
    widest: f32,
}

impl Watched {
    #[inline]
    fn is_due(self) -> bool {
        self.slack < f64::from(self.widest) && !self.is_queued && self.infinite <= 1
    }
}

#[derive(Default)]
pub(super) struct Rows {
    terms: Lists<Term>,
    by_variable: Lists<Entry>,
    inequalities: Vec<Inequality>,
    watched: Vec<Watched>,
    /// The short and the long inequalities that wait.
    queues: [VecDeque<u32>; 2],
    /// Each advance of a `first_open`: the length of the trail then, the row, and the old value.
    advances: Vec<[u32; 3]>,
    first_proof: usize,
    /// The proofs ever kept, and how often one has been of use.
    proofs: usize,
    proof_uses: usize,
}

impl Rows {
    /// Appends an inequality. `lower_bounds` must be global.
    pub fn push(&mut self, inequality: Inequality, terms: &[Entry], lower_bounds: &[f64]) {
        self.append(inequality, terms, |var| -lower_bounds[var ^ 1] - lower_bounds[var]);
        self.sum_afresh(self.count() - 1, lower_bounds);
        self.enqueue_if_due(self.count() - 1);
    }

    fn append(&mut self, inequality: Inequality, terms: &[Entry], width: impl Fn(usize) -> f64) {
        let row = self.count();
        if row == self.terms.num_lists() {
            self.terms.push_list([]);
        }
        self.terms.reserve(row, terms.len());
        for &entry in terms {
            let range = entry.value() * width(entry.index());
            let rounded = range as f32;
            let range = if f64::from(rounded) < range { rounded.next_up() } else { rounded };
            self.terms.push(row, Term { entry, range });
        }
        self.terms.get_mut(row).sort_by(|a, b| b.range.total_cmp(&a.range));
        self.inequalities.push(inequality);
        let (widest, is_long) = (self.range_from(row, 0), terms.len() > LONG_ROW);
        self.watched.push(Watched { widest, is_long, ..Watched::default() });
    }

    /// Sorts the terms by variable too, once the model's inequalities have come.
    pub fn index(&mut self, variables: usize) {
        let mut counts = vec![0; variables];
        let all = (0..self.count()).flat_map(|row| self.terms.get(row));
        all.for_each(|term| counts[term.entry.index()] += 1);
        self.by_variable.lay_out(counts);
        (0..self.count()).for_each(|row| self.index_row(row));
        self.first_proof = self.count();
    }

    fn index_row(&mut self, row: usize) {
        for Term { entry, .. } in self.terms.get(row) {
            self.by_variable.push(entry.index(), Entry::new(row, entry.value()));
        }
    }

    pub fn count(&self) -> usize {
        self.inequalities.len()
    }

    pub fn get(&self, row: usize) -> (&[Term], Inequality) {
        (self.terms.get(row), self.inequalities[row])
    }

    pub fn has_too_many_proofs(&self) -> bool {
        self.count() > self.first_proof + MAX_PROOFS
    }

    /// Makes the present state final, and drops idle proofs if there are too many. The trail must
    /// be empty.
    pub fn clean_up(&mut self, lower_bounds: &[f64]) {
        self.advances.clear();
        if !self.has_too_many_proofs() {
            return;
        }
        let first = self.first_proof;
        let entries =
            |row: usize| self.terms.get(row).iter().map(|it| it.entry).collect::<Vec<_>>();
        let mut proofs: Vec<_> =
            (first..self.count()).rev().map(|row| (self.inequalities[row], entries(row))).collect();
        // The proofs are the last entries of each variable.
        for e in proofs.iter().flat_map(|proof| &proof.1) {
            self.by_variable.swap_remove(e.index(), self.by_variable.len(e.index()) - 1);
        }
        (first..self.count()).for_each(|row| self.terms.clear(row));
        self.queues.iter_mut().for_each(|queue| queue.retain(|&row| (row as usize) < first));
        self.inequalities.truncate(first);
        self.watched.truncate(first);
        proofs.sort_by_key(|proof| std::cmp::Reverse(proof.0.uses));
        for (proof, terms) in proofs.into_iter().take(MAX_PROOFS / 2).filter(|it| it.0.uses > 0) {
            self.push(
                Inequality { first_open: 0, uses: proof.uses / 2, ..proof },
                &terms,
                lower_bounds,
            );
            self.index_row(self.count() - 1);
        }
    }

    /// Updates the slacks after the lower bound of `var` has risen. Returns the entries visited.
    #[inline]
    pub fn raise(&mut self, var: usize, old: f64, new: f64) -> usize {
        let (rise, found) = if old.is_finite() { (new - old, 0) } else { (new, 1) };
        let line = self.by_variable.get(var);
        for e in line {
            let row = &mut self.watched[e.index()];
            row.slack -= e.value() * rise;
            row.infinite = row.infinite.wrapping_sub(found);
            if row.is_due() {
                row.is_queued = true;
                self.queues[usize::from(row.is_long)].push_back(e.index() as u32);
            }
        }
        line.len()
    }

    /// Updates the slacks after the lower bound of `var` has fallen. Returns the entries visited.
    #[inline]
    pub fn lower(&mut self, var: usize, old: f64, new: f64) -> usize {
        let (fall, lost) = if new.is_finite() { (old - new, 0) } else { (old, 1) };
        let line = self.by_variable.get(var);
        for e in line {
            let row = &mut self.watched[e.index()];
            row.slack += e.value() * fall;
            row.infinite = row.infinite.wrapping_add(lost);
        }
        line.len()
    }

    #[inline]
    pub fn next_queued(&mut self) -> Option<usize> {
        let row = self.queues.iter_mut().find_map(VecDeque::pop_front)? as usize;
        self.watched[row].is_queued = false;
        Some(row)
    }

    /// Forgets what has happened since the trail had the length `mark`, but for the slacks.
    pub fn backtrack(&mut self, mark: usize) {
        while self.next_queued().is_some() {}
        while let Some([_, row, old]) = self.advances.pop_if(|it| it[0] as usize > mark) {
            self.set_first_open(row as usize, old as usize);
        }
    }

    fn range_from(&self, row: usize, first: usize) -> f32 {
        self.terms.get(row).get(first).map_or(0.0, |term| term.range)
    }

    fn set_first_open(&mut self, row: usize, first: usize) {
        self.inequalities[row].first_open = first as u32;
        self.watched[row].widest = self.range_from(row, first);
    }

    /// Whether the updates have kept each row's count of infinite terms, and its place in the
    /// queues.
    pub fn are_consistent(&self, lower_bounds: &[f64]) -> bool {
        let is_infinite =
            |it: &&Term| !(it.entry.value() * lower_bounds[it.entry.index()]).is_finite();
        let infinite = |row: usize| self.terms.get(row).iter().filter(is_infinite).count() as u16;
        let queued = self.watched.iter().filter(|row| row.is_queued).count();
        (0..self.count()).all(|row| infinite(row) == self.watched[row].infinite)
            && queued == self.queues.iter().map(VecDeque::len).sum()
    }

    fn enqueue_if_due(&mut self, row: usize) {
        let watched = &mut self.watched[row];
        if watched.is_due() {
            watched.is_queued = true;
            self.queues[usize::from(watched.is_long)].push_back(row as u32);
        }
    }

    /// Computes the slack of `row` from scratch. Returns the total magnitude of its finite terms,
    /// and the number of the others. The watched count of those wraps around.
    #[inline]
    fn sum_afresh(&mut self, row: usize, lower_bounds: &[f64]) -> (f64, usize) {
        let (mut sum, mut size, mut infinite) = (0.0, 0.0, 0);
        for Term { entry, .. } in self.terms.get(row) {
            let term = entry.value() * lower_bounds[entry.index()];
            let finite = if term.is_finite() { term } else { 0.0 };
            (sum, size) = (sum + finite, size + finite.abs());
            infinite += usize::from(!term.is_finite());
        }
        let watched = &mut self.watched[row];
        (watched.slack, watched.infinite) = (self.inequalities[row].limit - sum, infinite as u16);
        (size, infinite)
    }
}

impl Domain {
    /// From now on, a point counts only if its objective is at most `cutoff`.
    pub fn set_cutoff(&mut self, cutoff: f64) {
        let objective = &mut self.rows.inequalities[OBJECTIVE];
        *objective = objective.with_limit(cutoff - self.model.lp.offset);
        self.rows.sum_afresh(OBJECTIVE, &self.lower_bounds);
        self.rows.enqueue_if_due(OBJECTIVE);
    }

    /// Keeps the proof `terms <= limit`, as long as proofs have been of use.
    pub(super) fn keep_proof(&mut self, terms: &[Entry], limit: f64) {
        let Self { rows, global, lower_bounds, .. } = self;
        if rows.proofs < MAX_PROOFS + rows.proof_uses && !rows.has_too_many_proofs() {
            let (row, width) =
                (rows.count(), |var: usize| global[var / 2].upper - global[var / 2].lower);
            rows.append(
                Inequality { limit, is_exact: false, first_open: 0, uses: 0 },
                terms,
                width,
            );
            rows.index_row(row);
            rows.sum_afresh(row, lower_bounds);
            rows.proofs += 1;
            self.visits += 10 * terms.len();
        }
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
        let is_integer = self.model.is_integer(var / 2);
        let implied = if is_integer { floor(implied + PROPAGATION_TOLERANCE) } else { implied };
        if is_integer && width <= NARROW {
            return (implied < upper).then_some(implied);
        }
        let scale = implied.abs().clamp(PROPAGATION_TOLERANCE, 1.0);
        let scale = if width.is_finite() { width.max(scale) } else { scale };
        let is_creeping = || {
            let latest = self.trail.get(self.latest[var ^ 1] as usize).zip(self.trail.last());
            latest
                .is_some_and(|(it, last)| it.repeats >= MAX_REPEATS && it.decision == last.decision)
        };
        (upper - implied > WORTHWHILE_SHARE * scale && implied.abs() < HUGE_BOUND && !is_creeping())
            .then_some(implied)
    }

    /// Skips the fixed terms at the start of the long `row`, until the trail is shorter again.
    fn skip_fixed_terms(&mut self, row: usize) {
        let (terms, old) = (self.rows.terms.get(row), self.rows.inequalities[row].first_open);
        let is_fixed = |it: &&Term| {
            self.lower_bounds[it.entry.index()] == -self.lower_bounds[it.entry.index() ^ 1]
        };
        let fixed = terms[old as usize..].iter().take_while(is_fixed).count();
        if fixed > 0 {
            self.visits += fixed;
            self.rows.advances.push([self.trail.len() as u32, row as u32, old]);
            self.rows.set_first_open(row, old as usize + fixed);
        }
    }

    pub(super) fn propagate_row(&mut self, row: usize) -> Result<(), Conflict> {
        let (mut watched, inequality) = (self.rows.watched[row], self.rows.inequalities[row]);
        let (start, terms) = (inequality.first_open as usize, self.rows.terms.get(row));
        let is_wide = |term: &Term, it: Watched| f64::from(term.range) > it.slack.max(0.0);
        let mut wide = terms[start..].iter().take_while(|term| is_wide(term, watched));
        let is_violated = watched.slack < -inequality.tolerance() && watched.infinite == 0;
        let mut first = start;
        let is_due = is_violated
            || wide.any(|term| {
                first += 1;
                self.implied_upper(term.entry, watched, 0.0).is_some()
            });
        self.visits += 3 + first - start;
        if is_due {
            let mut error = 0.0;
            if !inequality.is_exact {
                self.visits += terms.len();
                let (size, infinite) = self.rows.sum_afresh(row, &self.lower_bounds);
                watched = Watched { infinite: infinite.min(2) as u16, ..self.rows.watched[row] };
                // The row may be missed a little, and a sum of large terms carries an error.
                error =
                    IMPLIED_BOUND_MARGIN * (1.0 + inequality.limit.abs()) + ACTIVITY_ERROR * size;
            }
            self.rows.inequalities[row].uses = inequality.uses.saturating_add(1);
            if watched.infinite == 0 && watched.slack < -inequality.tolerance() - error {
                self.rows.proof_uses += usize::from(row >= self.rows.first_proof);
                self.failure = Failure::Of(Cause::Row(row as u32));
                return Err(Conflict);
            }
            // The trail can outgrow the memory, as rows can tighten each other many times over. The
            // search is still right if propagation stops here.
            if !make_room(&mut self.trail, self.rows.terms.len(row)) {
                return Ok(());
            }
            let mut place = first.saturating_sub(1).max(start);
            while let Some(term) =
                self.rows.terms.get(row).get(place).filter(|it| is_wide(it, watched))
            {
                let e = term.entry;
                if let Some(upper) = self.implied_upper(e, watched, error) {
                    self.raise(e.index() ^ 1, -upper, Cause::Row(row as u32));
                }
                (place, self.visits) = (place + 1, self.visits + 1);
            }
        }
        if watched.is_long {
            self.skip_fixed_terms(row);
        }
        Ok(())
    }
}
