//! The columns' bounds at a node, their propagation, and the trail that takes changes back.
//!
//! Column `j` gives two signed *variables*: `2 j` stands for `x_j`, and `2 j + 1` for `-x_j`, so
//! that `var ^ 1` is the negation of `var`. Every bound of a column is then the lower bound of a
//! variable, and every tightening raises one. The trail keeps the cause of each change, from which
//! conflicts are analysed.

mod analysis;
mod clauses;
mod cliques;
mod explanation;
mod inequalities;
mod literal;
mod rows;
mod scores;
mod switches;

use std::sync::Arc;

use crate::mip::model::Model;
use crate::model::Bounds;
use crate::runtime::Watch;
use crate::sparse::Entry;
use analysis::Analysis;
pub(crate) use analysis::Lesson;
use clauses::Clauses;
use cliques::Cliques;
pub(crate) use literal::{BoundLiteral, carried};
use rows::Rows;
pub(crate) use scores::Scores;

/// One propagation visits each row at most this many times on average, and some more in a tiny
/// model.
const MAX_VISITS: usize = 20;

/// The work for each entry that is visited, and the visits for each entry of a new domain.
const VISIT_WORK: usize = 4;
const SETUP_VISITS: usize = 10;

/// Making a change and taking it back costs as much as this many visits.
const CHANGE_VISITS: usize = 4;

/// Stands for a place on the trail where a bound is global, so that no change has set it.
const GLOBAL: u32 = u32::MAX;

/// The bounds allow no point that beats the cutoff.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conflict;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cause {
    Decision,
    Row(u32),
    Clause(u32),
    /// A clique with this variable.
    Clique(u32),
    /// A switch, after the change at this place on the trail.
    Switch(u32),
}

/// What a conflict has run into.
#[derive(Clone, Copy)]
enum Failure {
    Of(Cause),
    /// The bounds of two variables of one clique, or of one switch, exclude each other.
    Clash([u32; 2]),
}

#[derive(Clone, Copy)]
struct Change {
    var: u32,
    bound: f64,
    old: f64,
    /// The place of the change that had set the old bound.
    previous: u32,
    /// The place of the latest decision up to this change.
    decision: u32,
    /// How often the variable has changed before, since that decision.
    repeats: u32,
    cause: Cause,
}

pub(crate) struct Domain {
    model: Arc<Model>,
    bounds: Vec<Bounds>,
    lower_bounds: Vec<f64>,
    /// The bounds before the trail, which hold at every node.
    global: Vec<Bounds>,
    trail: Vec<Change>,
    /// For each variable, the place of its latest change.
    latest: Vec<u32>,
    /// The changes from here on have not reached their cliques and clauses yet.
    seen: usize,
    cliques: Cliques,
    rows: Rows,
    clauses: Clauses,
    analysis: Analysis,
    /// How often each variable has appeared in recent conflicts.
    pub scores: Scores,
    failure: Failure,
    /// The integer columns whose bounds have changed since they were last asked for.
    changed: Vec<usize>,
    is_changed: Vec<bool>,
    /// The entries visited so far, and how many of them have been charged to the work clock.
    pub visits: usize,
    charged: usize,
}

/// The term `entry` as a positive multiple of a variable.
#[inline]
fn on_variable(entry: Entry) -> Entry {
    Entry::new(2 * entry.index() + usize::from(entry.value() < 0.0), entry.value().abs())
}

impl Domain {
    /// The domain at the root of `model`. It lacks some rows if `watch` says to stop.
    pub fn new(model: &Arc<Model>, watch: &mut Watch) -> Self {
        let bounds = model.lp.cols.clone();
        let lower_bounds: Vec<f64> = bounds.iter().flat_map(|b| [b.lower, -b.upper]).collect();
        let (cliques, clauses, rows) = inequalities::sort_out(model, &lower_bounds, watch);
        Self {
            model: Arc::clone(model),
            global: bounds.clone(),
            trail: Vec::new(),
            latest: vec![GLOBAL; lower_bounds.len()],
            seen: 0,
            cliques,
            rows,
            clauses,
            analysis: Analysis::default(),
            scores: Scores::new(bounds.len()),
            failure: Failure::Of(Cause::Decision),
            changed: Vec::new(),
            is_changed: vec![false; bounds.len()],
            visits: SETUP_VISITS * model.lp.size(),
            charged: 0,
            lower_bounds,
            bounds,
        }
    }

    #[inline]
    pub fn bounds(&self) -> &[Bounds] {
        &self.bounds
    }

    /// About the visits of one pass over the model.
    pub fn pass_visits(&self) -> usize {
        self.model.lp.size()
    }

    pub fn is_integer(&self, j: usize) -> bool {
        self.model.is_integer(j)
    }

    /// The bounds as of the last [`Self::make_global`].
    pub fn global(&self) -> &[Bounds] {
        &self.global
    }

    /// Advances the work clock by what has been done since the last call.
    #[inline]
    pub fn charge(&mut self, watch: &mut Watch) {
        watch.spend(VISIT_WORK * (self.visits - std::mem::replace(&mut self.charged, self.visits)));
    }

    /// All the work that it has done.
    pub fn work(&self) -> usize {
        VISIT_WORK * self.visits
    }

    /// A point of the trail to return to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// The columns changed since `mark`, some perhaps several times.
    pub fn changed_since(&self, mark: usize) -> impl Iterator<Item = usize> {
        self.trail[mark..].iter().map(|change| change.var as usize / 2)
    }

    /// The columns changed since `mark`, but for those in a clique with the first of them.
    pub fn changed_indirectly_since(&self, mark: usize) -> impl Iterator<Item = usize> {
        let changes = &self.trail[mark..];
        let indirect =
            changes.iter().skip(1).filter(|it| it.cause != Cause::Clique(changes[0].var));
        indirect.map(|change| change.var as usize / 2)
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
            let j = change.var as usize / 2;
            (self.global[j], self.latest[change.var as usize]) = (self.bounds[j], GLOBAL);
        }
        self.seen = 0;
        self.visits += self.clauses.clean_up(&self.lower_bounds);
        self.rows.clean_up(&self.lower_bounds);
        debug_assert!(
            self.global == self.bounds && self.latest.iter().all(|&place| place == GLOBAL)
        );
        debug_assert!(self.rows.are_consistent(&self.lower_bounds));
    }

    /// Takes back all changes since `mark`, and forgets what was left to propagate.
    pub fn backtrack(&mut self, mark: usize) {
        debug_assert!(mark <= self.trail.len(), "the mark is from after the last global bounds");
        while self.trail.len() > mark {
            let change = self.trail.pop().expect("the trail is longer than the mark");
            let var = change.var as usize;
            self.latest[var] = change.previous;
            self.set_lower_bound(var, change.old);
            self.visits += self.rows.lower(var, change.bound, change.old);
        }
        self.rows.backtrack(mark);
        self.seen = self.seen.min(mark);
    }

    /// Makes column `j` meet `bounds` too.
    pub fn restrict(&mut self, j: usize, bounds: Bounds) -> Result<(), Conflict> {
        let old = self.bounds[j];
        let new =
            old.intersection(if self.model.is_integer(j) { bounds.integral() } else { bounds });
        if new.lower > new.upper {
            self.failure = Failure::Of(Cause::Decision);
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

    /// Tightens bounds by the cliques, the clauses, the switches and the rows until nothing more
    /// follows, or the rows have been visited too often.
    pub fn propagate(&mut self) -> Result<(), Conflict> {
        self.visit_new_clauses()?;
        for _ in 0..MAX_VISITS * (self.rows.count() + MAX_VISITS) {
            while let Some(var) = self.trail.get(self.seen).map(|change| change.var as usize) {
                self.seen += 1;
                self.propagate_cliques(var)?;
                self.propagate_clauses(var)?;
                if !self.model.switches.is_empty() {
                    self.propagate_switches(var / 2)?;
                }
            }
            let Some(row) = self.rows.next_queued() else { break };
            self.propagate_row(row)?;
        }
        Ok(())
    }

    /// Raises the lower bound of `var` to `bound`, which must not cross its upper one.
    #[inline]
    fn raise(&mut self, var: usize, bound: f64, cause: Cause) {
        let (old, place) = (self.lower_bounds[var], self.trail.len() as u32);
        if bound <= old {
            return;
        }
        debug_assert!(bound <= -self.lower_bounds[var ^ 1], "the bounds of a column do not cross");
        debug_assert!(
            !self.model.is_integer(var / 2) || bound == bound.floor(),
            "an integer bound is whole"
        );
        let decision = match cause {
            Cause::Decision => place,
            _ => self.trail.last().map_or(GLOBAL, |last| last.decision),
        };
        let previous = std::mem::replace(&mut self.latest[var], place);
        let earlier = self.trail.get(previous as usize).filter(|it| it.decision == decision);
        let repeats = earlier.map_or(0, |it| it.repeats + 1);
        self.trail.push(Change { var: var as u32, bound, old, previous, decision, repeats, cause });
        self.set_lower_bound(var, bound);
        self.visits += CHANGE_VISITS + self.rows.raise(var, old, bound);
    }

    #[inline]
    fn set_lower_bound(&mut self, var: usize, bound: f64) {
        let j = var / 2;
        self.lower_bounds[var] = bound;
        // Adding zero turns a negative zero into zero.
        self.bounds[j] =
            Bounds::new(self.lower_bounds[2 * j] + 0.0, 0.0 - self.lower_bounds[2 * j + 1]);
        if self.model.is_integer(j) && !std::mem::replace(&mut self.is_changed[j], true) {
            self.changed.push(j);
        }
    }
}

#[cfg(test)]
impl Domain {
    pub fn of(model: &Arc<Model>) -> Self {
        crate::mip::model::fixture::with_counter(|counter| Self::new(model, &mut counter.watch))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::model::fixture::{BINARY, INF, mip, model};

    #[test]
    fn propagates_along_a_chain_of_rows_and_takes_that_back() {
        let rows = [(-INF, [2.0, 3.0, 0.0], 12.0), (7.0, [0.0, 1.0, 1.0], INF)];
        let problem = mip([0.0; 3], &rows, [(0.0, 9.0, true); 3]);
        let mut domain = Domain::of(&model(&problem));
        domain.assume(0, Bounds::new(2.0, INF)).unwrap();
        assert_eq!(
            domain.bounds(),
            [Bounds::new(2.0, 6.0), Bounds::new(0.0, 2.0), Bounds::new(5.0, 9.0)]
        );
        assert!(domain.assume(2, Bounds::new(0.0, 4.0)).is_err());
        domain.backtrack(0);
        assert_eq!(domain.bounds(), problem.lp.cols);
    }

    /// The first column forces the second both up and down.
    #[test]
    fn a_learned_clause_rules_out_its_conflict_and_nothing_else_in_another_domain() {
        let rows = [(-INF, [1.0, -1.0], 0.0), (-INF, [1.0, 1.0], 1.0)];
        let model = model(&mip([0.0; 2], &rows, [BINARY; 2]));
        let [mut learner, mut other] = [(); 2].map(|()| Domain::of(&model));
        assert_eq!(learner.drain_new_clauses().count(), 0);
        assert!(learner.assume(0, Bounds::new(1.0, 1.0)).is_err());
        learner.learn_from_failure();
        other.propagate().unwrap();
        assert_eq!(other.bounds(), model.lp.cols);
        learner.drain_new_clauses().for_each(|clause| other.add_clause(&clause));
        other.propagate().unwrap();
        assert_eq!(other.bounds(), [Bounds::new(0.0, 0.0), Bounds::new(0.0, 1.0)]);
    }
}
