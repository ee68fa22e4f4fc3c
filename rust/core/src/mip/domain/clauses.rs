//! Learned clauses: sets of *literals* that no better solution meets all at once. Each is watched
//! at two literals that do not hold yet (Moskewicz and others, "Chaff", 2001), so it costs nothing
//! until then.

use super::{Cause, Conflict, Domain};

/// With more clauses than this, the half that has been idle longest is dropped.
const MAX_CLAUSES: usize = 4000;

/// In a small model clauses would soon cost more than the rows, so it keeps fewer.
const CLAUSES_PER_NONZERO: usize = 3;
const LEAST_CAPACITY: usize = 200;

/// When clauses are dropped, one of `n` literals counts as if it had last been used `SHORT_BONUS /
/// n` learned clauses later, so that short ones stay longer.
const SHORT_BONUS: usize = 20_000;

/// The statement that the variable `var` is at least `bound`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BoundLiteral {
    pub var: usize,
    pub bound: f64,
}

struct Clause {
    /// The first two are watched.
    literals: Box<[BoundLiteral]>,
    /// How many clauses had been learned when it was last of use.
    used: usize,
}

#[derive(Default)]
pub(super) struct Clauses {
    all: Vec<Clause>,
    /// For each variable, the clauses that watch it, with the bound at which they wake.
    watches: Vec<Vec<(u32, f64)>>,
    /// The clauses from here on are not watched yet.
    attached: usize,
    /// The changes of the trail from here on have not woken their clauses yet.
    seen: usize,
    learned: usize,
    capacity: usize,
    /// The clauses of at most one literal, which nothing wakes.
    units: Vec<u32>,
    /// How often a clause has tightened a bound or ended a node.
    pub uses: usize,
    /// The short clauses that have been learned here and not yet passed on, if another domain wants
    /// them.
    pub unshared: Option<Vec<Box<[BoundLiteral]>>>,
}

impl Clauses {
    pub fn new(nonzeros: usize) -> Self {
        let capacity = (CLAUSES_PER_NONZERO * nonzeros).clamp(LEAST_CAPACITY, MAX_CLAUSES);
        Self { capacity, ..Self::default() }
    }

    pub fn add(&mut self, literals: Box<[BoundLiteral]>) {
        debug_assert!(
            (1..literals.len())
                .all(|k| literals[..k].iter().all(|other| other.var != literals[k].var)),
            "a clause has one literal for a variable"
        );
        self.learned += 1;
        if literals.len() <= 1 {
            self.units.push(self.all.len() as u32);
        }
        self.all.push(Clause { literals, used: self.learned });
    }

    pub fn literals(&self, clause: u32) -> &[BoundLiteral] {
        &self.all[clause as usize].literals
    }

    pub fn backtrack(&mut self, mark: usize) {
        self.seen = self.seen.min(mark);
    }

    /// Forgets the unit clauses, and drops idle clauses if there are too many. The trail must be
    /// empty, so that no change has a clause as its cause.
    pub fn clean_up(&mut self) {
        self.seen = 0;
        if self.all.len() > self.capacity {
            self.all.retain(|clause| clause.literals.len() > 1);
            let score = |clause: &Clause| clause.used + SHORT_BONUS / clause.literals.len();
            self.all.sort_by_key(|clause| std::cmp::Reverse(score(clause)));
            self.all.truncate(self.capacity / 2);
            self.watches.iter_mut().for_each(Vec::clear);
            self.attached = 0;
        }
        self.units.clear();
    }
}

impl Domain {
    /// The short clauses that have been learned since the last call. The first call starts
    /// collecting them.
    pub fn drain_new_clauses(&mut self) -> impl Iterator<Item = Box<[BoundLiteral]>> {
        self.clauses.unshared.get_or_insert_default().drain(..)
    }

    /// Takes a clause that another domain of the same model has learned.
    pub fn add_clause(&mut self, literals: &[BoundLiteral]) {
        self.clauses.add(literals.into());
    }

    /// Whether clauses call for a visit to the root: to fix bounds there, or to be thinned out.
    pub fn needs_root_visit(&self) -> bool {
        !self.clauses.units.is_empty() || self.clauses.all.len() > self.clauses.capacity
    }

    #[inline]
    fn holds(&self, literal: BoundLiteral) -> bool {
        self.lower_bounds[literal.var] >= literal.bound
    }

    #[inline]
    fn is_ruled_out(&self, literal: BoundLiteral) -> bool {
        -self.lower_bounds[literal.var ^ 1] < literal.bound
    }

    /// All literals of `clause` but the first hold, so that one must not.
    fn deny_first(&mut self, clause: u32) -> Result<(), Conflict> {
        let first = self.clauses.literals(clause).first().copied();
        if first.is_some_and(|literal| self.is_ruled_out(literal)) {
            return Ok(());
        }
        self.clauses.uses += 1;
        self.clauses.all[clause as usize].used = self.clauses.learned;
        let Some(literal) = first.filter(|&literal| !self.holds(literal)) else {
            return self.fail(Cause::Clause(clause));
        };
        let step = f64::from(u8::from(self.model.is_integer(literal.var / 2)));
        self.raise(literal.var ^ 1, step - literal.bound, Cause::Clause(clause));
        Ok(())
    }

    /// Applies the clauses that are not watched, and watches those that can be.
    pub(super) fn visit_new_clauses(&mut self) -> Result<(), Conflict> {
        for k in 0..self.clauses.units.len() {
            self.deny_first(self.clauses.units[k])?;
        }
        while let Some(clause) = self.clauses.all.get_mut(self.clauses.attached) {
            let (id, mut literals) = (self.clauses.attached, std::mem::take(&mut clause.literals));
            self.clauses.attached += 1;
            // Of the literals that hold, the latest is the first to be taken back.
            let age = |literal: &BoundLiteral| !self.latest[literal.var].wrapping_add(1);
            literals.sort_by_key(|literal| self.holds(*literal).then(|| age(literal)));
            let is_due = literals.get(1).is_some_and(|&second| self.holds(second));
            self.clauses.watches.resize_with(self.lower_bounds.len(), Vec::new);
            for literal in literals.get(..2).unwrap_or_default() {
                self.clauses.watches[literal.var].push((id as u32, literal.bound));
            }
            self.clauses.all[id].literals = literals;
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
            let var = self.trail[self.clauses.seen].var as usize;
            self.clauses.seen += 1;
            let mut k = 0;
            while let Some(&(clause, bound)) = self.clauses.watches[var].get(k) {
                if self.lower_bounds[var] >= bound && self.wake(clause, var)? {
                    self.clauses.watches[var].swap_remove(k);
                } else {
                    k += 1;
                }
            }
            self.visits += k;
        }
        Ok(())
    }

    /// The watched literal of `clause` at `var` holds. Returns whether another has taken its place.
    fn wake(&mut self, clause: u32, var: usize) -> Result<bool, Conflict> {
        let (lower_bounds, literals) =
            (&self.lower_bounds, &mut self.clauses.all[clause as usize].literals);
        if literals[0].var == var {
            literals.swap(0, 1);
        }
        if -lower_bounds[literals[0].var ^ 1] < literals[0].bound {
            return Ok(false);
        }
        self.visits += literals.len();
        let Some(k) =
            literals[2..].iter().position(|literal| lower_bounds[literal.var] < literal.bound)
        else {
            return self.deny_first(clause).map(|()| false);
        };
        literals.swap(1, 2 + k);
        self.clauses.watches[literals[1].var].push((clause, literals[1].bound));
        Ok(true)
    }
}
