//! Learned clauses: sets of *facts* that no better solution meets all at once. Each is watched at two
//! facts that do not hold yet (Moskewicz and others, "Chaff", 2001), so it costs nothing until then.

use super::{Cause, Conflict, Domain};

/// With more clauses than this, the half that has been idle longest goes.
const MAX_CLAUSES: usize = 4000;

/// In a small model clauses would soon cost more than the rows, so it keeps fewer.
const CLAUSES_PER_NONZERO: usize = 3;
const LEAST_CAPACITY: usize = 200;

/// A clause of `n` facts counts as used this much over `n` later than it was.
const SHORT_BONUS: usize = 20_000;

/// That an end has at least a height.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fact {
    pub end: usize,
    pub height: f64,
}

struct Clause {
    /// The first two are watched.
    facts: Box<[Fact]>,
    /// How many clauses had been learned when it was last of use.
    used: usize,
}

#[derive(Default)]
pub(super) struct Clauses {
    all: Vec<Clause>,
    /// For each end, the clauses that watch it, with the height at which they wake.
    watches: Vec<Vec<(u32, f64)>>,
    /// The clauses from here on are not watched yet.
    attached: usize,
    /// The changes of the trail from here on have not woken their clauses yet.
    seen: usize,
    learned: usize,
    capacity: usize,
    /// The clauses of at most one fact, which nothing wakes.
    units: Vec<u32>,
    /// How often a clause has tightened a bound or ended a node.
    pub uses: usize,
}

impl Clauses {
    pub fn new(nonzeros: usize) -> Self {
        let capacity = (CLAUSES_PER_NONZERO * nonzeros).clamp(LEAST_CAPACITY, MAX_CLAUSES);
        Self { capacity, ..Self::default() }
    }

    pub fn add(&mut self, facts: Box<[Fact]>) {
        self.learned += 1;
        if facts.len() <= 1 {
            self.units.push(self.all.len() as u32);
        }
        self.all.push(Clause { facts, used: self.learned });
    }

    pub fn facts(&self, clause: u32) -> &[Fact] {
        &self.all[clause as usize].facts
    }

    pub fn backtrack(&mut self, mark: usize) {
        self.seen = self.seen.min(mark);
    }

    /// Drops what is spent. The trail is empty, so no change has a clause as its cause.
    pub fn clean_up(&mut self) {
        self.seen = 0;
        if self.all.len() > self.capacity {
            self.all.retain(|clause| clause.facts.len() > 1);
            let worth = |clause: &Clause| clause.used + SHORT_BONUS / clause.facts.len();
            self.all.sort_by_key(|clause| std::cmp::Reverse(worth(clause)));
            self.all.truncate(self.capacity / 2);
            self.watches.iter_mut().for_each(Vec::clear);
            self.attached = 0;
        }
        self.units.clear();
    }
}

impl Domain {
    /// Whether clauses call for a visit to the root: to fix bounds there, or to be thinned out.
    pub fn has_news_for_root(&self) -> bool {
        !self.clauses.units.is_empty() || self.clauses.all.len() > self.clauses.capacity
    }

    #[inline]
    fn holds(&self, fact: Fact) -> bool {
        self.heights[fact.end] >= fact.height
    }

    #[inline]
    fn is_ruled_out(&self, fact: Fact) -> bool {
        -self.heights[fact.end ^ 1] < fact.height
    }

    /// All facts of `clause` but the first hold, so that one must not.
    fn deny_first(&mut self, clause: u32) -> Result<(), Conflict> {
        let first = self.clauses.facts(clause).first().copied();
        if first.is_some_and(|fact| self.is_ruled_out(fact)) {
            return Ok(());
        }
        self.clauses.uses += 1;
        self.clauses.all[clause as usize].used = self.clauses.learned;
        let Some(fact) = first.filter(|&fact| !self.holds(fact)) else {
            return self.fail(Cause::Clause(clause));
        };
        let step = f64::from(u8::from(self.model.is_integer(fact.end / 2)));
        self.raise(fact.end ^ 1, step - fact.height, Cause::Clause(clause));
        Ok(())
    }

    /// Applies the clauses that are not watched, and watches those that can be.
    pub(super) fn visit_new_clauses(&mut self) -> Result<(), Conflict> {
        for k in 0..self.clauses.units.len() {
            self.deny_first(self.clauses.units[k])?;
        }
        while let Some(clause) = self.clauses.all.get_mut(self.clauses.attached) {
            let (id, mut facts) = (self.clauses.attached, std::mem::take(&mut clause.facts));
            self.clauses.attached += 1;
            // Of the facts that hold, the latest is the first to be taken back.
            let age = |fact: &Fact| !self.latest[fact.end].wrapping_add(1);
            facts.sort_by_key(|fact| self.holds(*fact).then(|| age(fact)));
            let is_due = facts.get(1).is_some_and(|&second| self.holds(second));
            self.clauses.watches.resize_with(self.heights.len(), Vec::new);
            for fact in facts.get(..2).unwrap_or_default() {
                self.clauses.watches[fact.end].push((id as u32, fact.height));
            }
            self.clauses.all[id].facts = facts;
            if is_due {
                self.deny_first(id as u32)?;
            }
        }
        Ok(())
    }

    /// Wakes the clauses of each new change.
    #[inline]
    pub(super) fn propagate_clauses(&mut self) -> Result<(), Conflict> {
        while !self.clauses.watches.is_empty() && self.clauses.seen < self.trail.len() {
            let end = self.trail[self.clauses.seen].end as usize;
            self.clauses.seen += 1;
            let mut k = 0;
            while let Some(&(clause, height)) = self.clauses.watches[end].get(k) {
                if self.heights[end] >= height && self.wake(clause, end)? {
                    self.clauses.watches[end].swap_remove(k);
                } else {
                    k += 1;
                }
            }
            self.work += k;
        }
        Ok(())
    }

    /// The watched fact of `clause` at `end` holds. Returns whether another has taken its place.
    fn wake(&mut self, clause: u32, end: usize) -> Result<bool, Conflict> {
        let (heights, facts) = (&self.heights, &mut self.clauses.all[clause as usize].facts);
        if facts[0].end == end {
            facts.swap(0, 1);
        }
        if -heights[facts[0].end ^ 1] < facts[0].height {
            return Ok(false);
        }
        self.work += facts.len();
        let Some(k) = facts[2..].iter().position(|fact| heights[fact.end] < fact.height) else {
            return self.deny_first(clause).map(|()| false);
        };
        facts.swap(1, 2 + k);
        self.clauses.watches[facts[1].end].push((clause, facts[1].height));
        Ok(true)
    }
}
