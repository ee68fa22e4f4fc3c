//! The columns' bounds at a node, their propagation through the rows, and the trail that takes
//! changes back.

use std::collections::VecDeque;

use super::Model;
use crate::model::{Activity, Bounds};

/// How far a row may be missed, relative to one plus its bound, before the node is infeasible.
const TOLERANCE: f64 = 1e-6;

/// A column with a wide range is tightened only by at least this share of it; otherwise two rows
/// could go on tightening each other for ever.
const WORTHWHILE_SHARE: f64 = 0.15;

/// An implied bound beyond this says little, and would cost sums their accuracy.
const HUGE: f64 = 1e9;

/// One propagation visits each row at most this many times on average, and some more in a tiny model.
const MAX_VISITS: usize = 20;

/// The bounds allow no feasible point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Conflict;

pub(super) struct Domain<'a> {
    model: &'a Model<'a>,
    bounds: Vec<Bounds>,
    /// Each change, as its column and the bounds before.
    trail: Vec<(usize, Bounds)>,
    /// Updated term by term. They only pick the rows to look at, which are then summed afresh.
    activities: Vec<Activity>,
    /// For each row, no term's range is wider than this. A row with more room implies nothing.
    widest: Vec<f64>,
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    /// The integer columns whose bounds have changed since they were last asked for.
    changed: Vec<usize>,
    is_changed: Vec<bool>,
    /// The entries visited so far.
    pub work: usize,
}

impl<'a> Domain<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let bounds = model.lp.cols.clone();
        let terms = |i| model.rows.line(i).iter().map(|e| bounds[e.index()].times(e.value()));
        let rows = model.lp.rows.len();
        Self {
            model,
            activities: (0..rows).map(|i| Activity::of(terms(i))).collect(),
            widest: (0..rows)
                .map(|i| terms(i).fold(0.0, |widest: f64, t| widest.max(t.upper - t.lower)))
                .collect(),
            queue: (0..rows as u32).collect(),
            is_queued: vec![true; rows],
            trail: Vec::new(),
            changed: Vec::new(),
            is_changed: vec![false; bounds.len()],
            work: 0,
            bounds,
        }
    }

    #[inline]
    pub fn bounds(&self) -> &[Bounds] {
        &self.bounds
    }

    /// A point of the trail to return to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// The columns changed since `mark`, some perhaps several times.
    pub fn changed_since(&self, mark: usize) -> impl Iterator<Item = usize> {
        self.trail[mark..].iter().map(|&(j, _)| j)
    }

    /// Passes each integer column that has changed since the last call to `visit`.
    pub fn drain_changes(&mut self, mut visit: impl FnMut(usize, Bounds)) {
        for j in self.changed.drain(..) {
            self.is_changed[j] = false;
            visit(j, self.bounds[j]);
        }
    }

    /// Takes back all changes since `mark`, and forgets what was left to propagate.
    pub fn backtrack(&mut self, mark: usize) {
        while self.trail.len() > mark {
            let (j, bounds) = self.trail.pop().expect("the trail is longer than the mark");
            self.set::<false>(j, bounds);
        }
        self.queue.drain(..).for_each(|i| self.is_queued[i as usize] = false);
    }

    /// Makes column `j` meet `bounds` too.
    pub fn restrict(&mut self, j: usize, bounds: Bounds) -> Result<(), Conflict> {
        let old = self.bounds[j];
        let new =
            old.intersection(if self.model.is_integer(j) { bounds.integral() } else { bounds });
        if new.lower > new.upper {
            return Err(Conflict);
        }
        if new != old {
            self.trail.push((j, old));
            self.set::<true>(j, new);
        }
        Ok(())
    }

    /// Restricts and propagates.
    pub fn assume(&mut self, j: usize, bounds: Bounds) -> Result<(), Conflict> {
        self.restrict(j, bounds)?;
        self.propagate()
    }

    #[inline]
    fn set<const QUEUE: bool>(&mut self, j: usize, new: Bounds) {
        let old = std::mem::replace(&mut self.bounds[j], new);
        if self.model.is_integer(j) && !std::mem::replace(&mut self.is_changed[j], true) {
            self.changed.push(j);
        }
        let column = self.model.lp.matrix.line(j);
        self.work += column.len();
        for e in column {
            let (i, old, new) = (e.index(), old.times(e.value()), new.times(e.value()));
            self.activities[i].replace(old, new);
            if QUEUE && !self.is_queued[i] {
                let (range, target) = (self.activities[i].finite_part(), self.model.lp.rows[i]);
                let presses_upper =
                    new.lower > old.lower && target.upper - range.lower < self.widest[i];
                if presses_upper
                    || (new.upper < old.upper && range.upper - target.lower < self.widest[i])
                {
                    self.is_queued[i] = true;
                    self.queue.push_back(i as u32);
                }
            }
        }
    }

    /// Tightens bounds by the rows until nothing more follows.
    pub fn propagate(&mut self) -> Result<(), Conflict> {
        for _ in 0..MAX_VISITS * (self.is_queued.len() + MAX_VISITS) {
            let Some(i) = self.queue.pop_front() else { break };
            let result = self.propagate_row(i as usize);
            self.is_queued[i as usize] = false;
            result?;
        }
        Ok(())
    }

    fn propagate_row(&mut self, i: usize) -> Result<(), Conflict> {
        let (model, target) = (self.model, self.model.lp.rows[i]);
        let row = model.rows.line(i);
        self.work += row.len();
        let activity = Activity::of(row.iter().map(|e| self.bounds[e.index()].times(e.value())));
        self.activities[i] = activity;
        let range = activity.range();
        let room = (target.upper - range.lower).min(range.upper - target.lower);
        let size = target.lower.abs().min(target.upper.abs());
        if room < -TOLERANCE * (1.0 + size) {
            return Err(Conflict);
        }
        if !activity.implies_anything(target) {
            return Ok(());
        }
        for e in row {
            let (j, own) = (e.index(), self.bounds[e.index()]);
            let width = own.upper - own.lower;
            if e.value().abs() * width <= room.max(0.0) && width < f64::INFINITY {
                continue;
            }
            // The row may be missed a little, and a large term taken out of a sum leaves an error.
            let term = own.times(e.value());
            let taken_out =
                [term.lower, term.upper].map(|end| if end.is_finite() { end.abs() } else { 0.0 });
            let error =
                (1e-9 * (1.0 + size) + 1e-15 * taken_out[0].max(taken_out[1])) / e.value().abs();
            let implied = activity.implied(target, e.value(), own).plus(Bounds::new(-error, error));
            let implied = if model.is_integer(j) { implied.integral() } else { implied };
            let least = if width.is_finite() { WORTHWHILE_SHARE * width } else { 0.0 };
            let pick = |new: f64, old: f64, gain: f64| {
                let counts = gain > least.max(WORTHWHILE_SHARE * new.abs().clamp(TOLERANCE, 1.0))
                    && new.abs() < HUGE;
                if counts { own.nearest(new) } else { old }
            };
            let lower = pick(implied.lower, own.lower, implied.lower - own.lower);
            let upper = pick(implied.upper, own.upper, own.upper - implied.upper);
            self.restrict(j, Bounds::new(lower, upper))?;
        }
        Ok(())
    }
}
