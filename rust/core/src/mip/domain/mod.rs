//! The columns' bounds at a node, their propagation, and the trail that takes changes back.
//!
//! Column `j` has two *ends*: `2 j` stands for `x_j`, and `2 j + 1` for `-x_j`. The *height* of an
//! end is its lower bound. So every bound is a height, every tightening raises one, and `end ^ 1` is
//! the opposite end. The trail keeps the cause of each change, from which conflicts are analysed.

mod analysis;
mod clauses;
mod rows;

use std::sync::Arc;

use crate::mip::model::Model;
use crate::model::Bounds;
use crate::sparse::Entry;
use analysis::Analysis;
use clauses::Clauses;
use rows::Rows;

/// One propagation visits each row at most this many times on average, and some more in a tiny model.
const MAX_VISITS: usize = 20;

/// The place on the trail of what held before it began.
const GLOBAL: u32 = u32::MAX;

/// The bounds allow no point that beats the cutoff.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conflict;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cause {
    Decision,
    Row(u32),
    Clause(u32),
}

#[derive(Clone, Copy)]
struct Change {
    end: u32,
    height: f64,
    old: f64,
    /// The place of the change that had set the old height.
    previous: u32,
    /// The place of the latest decision up to this change.
    decision: u32,
    cause: Cause,
}

pub(crate) struct Domain {
    model: Arc<Model>,
    bounds: Vec<Bounds>,
    heights: Vec<f64>,
    /// The bounds before the trail, which hold at every node.
    global: Vec<Bounds>,
    trail: Vec<Change>,
    /// For each end, the place of its latest change.
    latest: Vec<u32>,
    rows: Rows,
    clauses: Clauses,
    analysis: Analysis,
    /// What the latest conflict ran into.
    failure: Cause,
    /// The integer columns whose bounds have changed since they were last asked for.
    changed: Vec<usize>,
    is_changed: Vec<bool>,
    /// The entries visited so far.
    pub work: usize,
}

/// The term `entry` as a positive multiple of an end.
#[inline]
fn on_end(entry: Entry) -> Entry {
    Entry::new(2 * entry.index() + usize::from(entry.value() < 0.0), entry.value().abs())
}

impl Domain {
    pub fn new(model: &Arc<Model>) -> Self {
        let bounds = model.lp.cols.clone();
        let heights: Vec<f64> = bounds.iter().flat_map(|b| [b.lower, -b.upper]).collect();
        Self {
            model: Arc::clone(model),
            global: bounds.clone(),
            trail: Vec::new(),
            latest: vec![GLOBAL; heights.len()],
            rows: Rows::new(model, &heights),
            clauses: Clauses::new(model.rows.entries().len()),
            analysis: Analysis::default(),
            failure: Cause::Decision,
            changed: Vec::new(),
            is_changed: vec![false; bounds.len()],
            work: 0,
            heights,
            bounds,
        }
    }

    #[inline]
    pub fn bounds(&self) -> &[Bounds] {
        &self.bounds
    }

    /// The bounds as of the last [`Self::make_global`].
    pub fn global(&self) -> &[Bounds] {
        &self.global
    }

    /// A point of the trail to return to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// The columns changed since `mark`, some perhaps several times.
    pub fn changed_since(&self, mark: usize) -> impl Iterator<Item = usize> {
        self.trail[mark..].iter().map(|change| change.end as usize / 2)
    }

    /// Passes each integer column that has changed since the last call to `visit`.
    pub fn drain_changes(&mut self, mut visit: impl FnMut(usize, Bounds)) {
        for j in self.changed.drain(..) {
            self.is_changed[j] = false;
            visit(j, self.bounds[j]);
        }
    }

    /// Declares that the present bounds hold at every node. All marks are void after this.
    pub fn make_global(&mut self) {
        for change in self.trail.drain(..) {
            let j = change.end as usize / 2;
            (self.global[j], self.latest[change.end as usize]) = (self.bounds[j], GLOBAL);
        }
        self.clauses.clean_up();
    }

    /// Takes back all changes since `mark`, and forgets what was left to propagate.
    pub fn backtrack(&mut self, mark: usize) {
        while self.trail.len() > mark {
            let change = self.trail.pop().expect("the trail is longer than the mark");
            let end = change.end as usize;
            self.latest[end] = change.previous;
            self.set_height(end, change.old);
            self.work += self.rows.lower(end, change.height, change.old);
        }
        self.rows.clear_queue();
        self.clauses.backtrack(mark);
    }

    /// Makes column `j` meet `bounds` too.
    pub fn restrict(&mut self, j: usize, bounds: Bounds) -> Result<(), Conflict> {
        let old = self.bounds[j];
        let new =
            old.intersection(if self.model.is_integer(j) { bounds.integral() } else { bounds });
        if new.lower > new.upper {
            self.failure = Cause::Decision;
            return Err(Conflict);
        }
        self.raise(2 * j, new.lower, Cause::Decision);
        self.raise(2 * j + 1, -new.upper, Cause::Decision);
        Ok(())
    }

    /// Restricts and propagates.
    pub fn assume(&mut self, j: usize, bounds: Bounds) -> Result<(), Conflict> {
        self.restrict(j, bounds)?;
        self.propagate()
    }

    /// Tightens bounds by the rows and the learned clauses until nothing more follows.
    pub fn propagate(&mut self) -> Result<(), Conflict> {
        self.visit_new_clauses()?;
        for _ in 0..MAX_VISITS * (self.rows.count() + MAX_VISITS) {
            self.propagate_clauses()?;
            let Some(row) = self.rows.next_queued() else { break };
            self.propagate_row(row)?;
        }
        Ok(())
    }

    /// Gives `end` at least `height`, which must not cross the opposite end.
    #[inline]
    fn raise(&mut self, end: usize, height: f64, cause: Cause) {
        let (old, place) = (self.heights[end], self.trail.len() as u32);
        if height <= old {
            return;
        }
        let decision = match cause {
            Cause::Decision => place,
            _ => self.trail.last().map_or(GLOBAL, |last| last.decision),
        };
        let previous = std::mem::replace(&mut self.latest[end], place);
        self.trail.push(Change { end: end as u32, height, old, previous, decision, cause });
        self.set_height(end, height);
        self.work += self.rows.raise(end, old, height);
    }

    #[inline]
    fn set_height(&mut self, end: usize, height: f64) {
        let j = end / 2;
        self.heights[end] = height;
        // Adding zero turns a negative zero into zero.
        self.bounds[j] = Bounds::new(self.heights[2 * j] + 0.0, 0.0 - self.heights[2 * j + 1]);
        if self.model.is_integer(j) && !std::mem::replace(&mut self.is_changed[j], true) {
            self.changed.push(j);
        }
    }

    fn fail(&mut self, cause: Cause) -> Result<(), Conflict> {
        self.failure = cause;
        Err(Conflict)
    }
}
