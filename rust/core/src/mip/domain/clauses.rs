//! Clauses: sets of literals that no better solution meets all at once. Some are rows of the model,
//! and the others are learned. Each is watched at two literals that do not hold yet (Moskewicz and
//! others, "Chaff", 2001), so it costs nothing until then.
//!
//! The *glue* of a learned clause is the number of decisions that its literals went back to
//! (Audemard and Simon, 2009). Clauses of little glue are kept longest.

use super::{BoundLiteral, Cause, Conflict, Domain, Failure};
use crate::runtime::memory::make_room;

/// At first a domain keeps so many learned clauses for each nonzero of the model, within a range.
const CLAUSES_PER_NONZERO: usize = 3;
const FIRST_CAPACITY: (usize, usize) = (200, 4000);

/// The capacity grows by this many clauses whenever they have been used `USES_TO_GROW` times each.
const GROWTH: usize = 300;
const USES_TO_GROW: usize = 4;

/// When clauses are dropped, one of glue `n` counts as if it had last been used `GLUE_BONUS / n^2`
/// learned clauses later.
const GLUE_BONUS: usize = 200_000;

#[derive(Clone, Copy)]
struct Clause {
    /// Where its literals begin, and how many they are. The first two are watched.
    start: u32,
    len: u32,
    glue: u32,
    /// How many clauses had been learned when it was last of use.
    used: u32,
}

impl Clause {
    #[inline]
    fn range(self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

#[derive(Clone, Copy)]
struct Watcher {
    /// The bound at which the clause wakes, unless its literal `blocker` is ruled out.
    bound: f64,
    blocker: BoundLiteral,
    clause: u32,
}

#[derive(Default)]
pub(super) struct Clauses {
    /// The model's clauses, of which there are `permanent`, and then the learned ones.
    all: Vec<Clause>,
    permanent: usize,
    literals: Vec<BoundLiteral>,
    /// For each variable, the clauses that watch it.
    watchers: Vec<Vec<Watcher>>,
    /// The clauses from here on are not watched yet.
    attached: usize,
    learned: u32,
    capacity: usize,
    /// The clauses of at most one literal, which nothing wakes.
    units: Vec<u32>,
    /// How often a learned clause has tightened a bound or ended a node, in all and when clauses
    /// were last dropped.
    pub uses: usize,
    earlier_uses: usize,
    /// The short clauses that have been learned here and not yet passed on, if another domain wants
    /// them.
    pub unshared: Option<Vec<Box<[BoundLiteral]>>>,
}

impl Clauses {
    pub fn new(variables: usize, nonzeros: usize) -> Self {
        let capacity = (CLAUSES_PER_NONZERO * nonzeros).clamp(FIRST_CAPACITY.0, FIRST_CAPACITY.1);
        Self { capacity, watchers: vec![Vec::new(); variables], ..Self::default() }
    }

    /// Adds a clause of the model. Those come first.
    pub fn add_permanent(&mut self, literals: &[BoundLiteral]) {
        self.push(literals, 0);
        self.permanent = self.all.len();
    }

    /// Adds a learned clause, unless memory is short. Returns whether it did.
    pub fn add(&mut self, literals: &[BoundLiteral], glue: u32) -> bool {
        let fits = make_room(&mut self.literals, literals.len());
        if fits {
            self.learned = self.learned.saturating_add(1);
            self.push(literals, glue.max(1));
        }
        fits
    }

    fn push(&mut self, literals: &[BoundLiteral], glue: u32) {
        if literals.len() <= 1 {
            self.units.push(self.all.len() as u32);
        }
        let (start, len) = (self.literals.len() as u32, literals.len() as u32);
        self.all.push(Clause { start, len, glue, used: self.learned });
        self.literals.extend(literals);
    }

    #[inline]
    pub fn literals(&self, clause: u32) -> &[BoundLiteral] {
        &self.literals[self.all[clause as usize].range()]
    }

    fn is_full(&self) -> bool {
        self.all.len() > self.permanent + self.capacity
    }

    /// Forgets the unit clauses that `lower_bounds` meet, and drops idle clauses if there are too
    /// many. The trail must be empty, so that no change has a clause as its cause. Returns the
    /// entries visited.
    pub fn clean_up(&mut self, lower_bounds: &[f64]) -> usize {
        let is_met =
            |literals: &[BoundLiteral]| literals.iter().any(|it| it.is_ruled_out(lower_bounds));
        let (all, literals) = (&self.all, &self.literals);
        self.units.retain(|&unit| !is_met(&literals[all[unit as usize].range()]));
        if !self.is_full() || !self.units.is_empty() {
            return 0;
        }
        let mut learned = self.all.split_off(self.permanent);
        let old = self.literals.split_off(learned[0].start as usize);
        let first = self.literals.len() as u32;
        let of = |it: &Clause| &old[Clause { start: it.start - first, ..*it }.range()];
        learned.retain(|clause| !is_met(of(clause)));
        let score = |it: &Clause| it.used as usize + GLUE_BONUS / (it.glue as usize).pow(2);
        learned.sort_by_key(|clause| std::cmp::Reverse(score(clause)));
        learned.truncate(self.capacity / 2);
        for clause in learned {
            self.all.push(Clause { start: self.literals.len() as u32, ..clause });
            self.literals.extend(of(&clause));
        }
        let permanent = self.permanent as u32;
        self.watchers.iter_mut().for_each(|all| all.retain(|watcher| watcher.clause < permanent));
        self.attached = self.attached.min(self.permanent);
        let uses = self.uses - std::mem::replace(&mut self.earlier_uses, self.uses);
        self.capacity += if uses > USES_TO_GROW * self.capacity { GROWTH } else { 0 };
        old.len() + self.watchers.len()
    }

    #[inline]
    fn watch(&mut self, clause: u32, literal: BoundLiteral, blocker: BoundLiteral) {
        self.watchers[literal.var()].push(Watcher { bound: literal.bound(), blocker, clause });
    }
}

impl Domain {
    /// The short clauses that have been learned since the last call. The first call starts
    /// collecting them.
    pub fn drain_new_clauses(&mut self) -> impl Iterator<Item = Box<[BoundLiteral]>> {
        self.clauses.unshared.get_or_insert_default().drain(..)
    }

    /// The clauses that have been learned, and are still kept.
    pub fn learned_clauses(&self) -> impl Iterator<Item = &[BoundLiteral]> {
        (self.clauses.permanent..self.clauses.all.len()).map(|id| self.clauses.literals(id as u32))
    }

    /// Takes a clause that another domain has learned.
    pub fn add_clause(&mut self, literals: &[BoundLiteral]) {
        self.clauses.add(literals, literals.len() as u32);
    }

    /// Whether what has been learned calls for a visit to the root: to fix bounds there, or to be
    /// thinned out.
    pub fn needs_root_visit(&self) -> bool {
        !self.clauses.units.is_empty() || self.clauses.is_full() || self.rows.has_too_many_proofs()
    }

    /// All literals of `clause` but the first hold, so that one must not.
    #[inline]
    fn deny_first(&mut self, clause: u32) -> Result<(), Conflict> {
        let first = self.clauses.literals(clause).first().copied();
        if first.is_some_and(|literal| literal.is_ruled_out(&self.lower_bounds)) {
            return Ok(());
        }
        self.clauses.uses += usize::from(clause as usize >= self.clauses.permanent);
        let Some(literal) = first.filter(|literal| !literal.holds(&self.lower_bounds)) else {
            self.failure = Failure::Of(Cause::Clause(clause));
            return Err(Conflict);
        };
        let step = f64::from(u8::from(self.model.is_integer(literal.var() / 2)));
        self.raise(literal.var() ^ 1, step - literal.bound(), Cause::Clause(clause));
        Ok(())
    }

    /// Takes note that `clause` has had a part in a conflict.
    pub(super) fn refresh_clause(&mut self, clause: u32) {
        self.clauses.all[clause as usize].used = self.clauses.learned;
    }

    /// Applies the clauses that are not watched, and watches those that can be.
    pub(super) fn visit_new_clauses(&mut self) -> Result<(), Conflict> {
        for k in 0..self.clauses.units.len() {
            self.deny_first(self.clauses.units[k])?;
        }
        while let Some(clause) = self.clauses.all.get(self.clauses.attached) {
            let (id, literals) =
                (self.clauses.attached as u32, &mut self.clauses.literals[clause.range()]);
            self.clauses.attached += 1;
            self.visits += 2 * literals.len();
            if literals.len() < 2 {
                continue;
            }
            // Of the literals that hold, the latest is the first to be taken back.
            let age = |it: &BoundLiteral| !self.latest[it.var()].wrapping_add(1);
            literals
                .select_nth_unstable_by_key(1, |it| it.holds(&self.lower_bounds).then(|| age(it)));
            let (first, second) = (literals[0], literals[1]);
            self.clauses.watch(id, first, second);
            self.clauses.watch(id, second, first);
            if second.holds(&self.lower_bounds) {
                self.deny_first(id)?;
            }
        }
        Ok(())
    }

    /// Wakes the clauses that watch `var`, whose bound has risen.
    #[inline]
    pub(super) fn propagate_clauses(&mut self, var: usize) -> Result<(), Conflict> {
        if self.clauses.watchers[var].is_empty() {
            return Ok(());
        }
        let (mut watchers, mut result) = (std::mem::take(&mut self.clauses.watchers[var]), Ok(()));
        self.visits += watchers.len();
        watchers.retain_mut(|watcher| {
            let is_idle = result.is_err()
                || watcher.blocker.is_ruled_out(&self.lower_bounds)
                || self.lower_bounds[var] < watcher.bound;
            is_idle
                || self
                    .wake(watcher, var)
                    .map_err(|conflict| result = Err(conflict))
                    .unwrap_or(true)
        });
        self.clauses.watchers[var] = watchers;
        result
    }

    /// The literal of `watcher` at `var` holds. Returns whether it stays watched.
    #[inline]
    fn wake(&mut self, watcher: &mut Watcher, var: usize) -> Result<bool, Conflict> {
        let range = self.clauses.all[watcher.clause as usize].range();
        let (lower_bounds, literals) = (&self.lower_bounds, &mut self.clauses.literals[range]);
        if literals[0].var() == var {
            literals.swap(0, 1);
        }
        watcher.blocker = literals[0];
        self.visits += 3;
        if literals[0].is_ruled_out(lower_bounds) {
            return Ok(true);
        }
        let Some(k) = literals[2..].iter().position(|literal| !literal.holds(lower_bounds)) else {
            self.visits += literals.len() / 2;
            return self.deny_first(watcher.clause).map(|()| true);
        };
        self.visits += k / 2;
        // In a long clause the literal goes to the end, where the next search comes last.
        literals.swap(1, 2 + k);
        literals.swap(2 + k, literals.len() - 1);
        let new = literals[1];
        self.clauses.watch(watcher.clause, new, watcher.blocker);
        Ok(false)
    }
}
