//! Conflict analysis (Achterberg, "Conflict analysis in mixed integer programming", 2007).
//!
//! A conflict is explained by some changes of the trail. The latest of them is replaced by the
//! changes that explain it, until just one is left since the last decision. The changes that remain
//! form a clause. Changes of continuous columns and implied integers are always replaced.

use std::collections::BinaryHeap;

use super::clauses::BoundLiteral;
use super::rows::tolerance;
use super::{Cause, Domain, GLOBAL, on_variable};
use crate::model::tolerances::{
    EXPLAINED_INTEGER_MARGIN, EXPLANATION_MARGIN, IMPLIED_BOUND_MARGIN,
};
use crate::sparse::Entry;

/// A clause may have this many literals, and one more for every so many integer columns.
const FREE_LENGTH: usize = 12;
const COLUMNS_PER_LITERAL: usize = 10;

/// A longer clause seldom applies in another part of the tree, so other workers do not get it.
const SHARED_LENGTH: usize = 8;

/// Analysis goes on while it has had no more attempts than this, plus one for every so many
/// conflicts, plus one for every so many uses of a clause.
const FREE_ATTEMPTS: usize = 200;
const CONFLICTS_PER_ATTEMPT: usize = 50;
const USES_PER_ATTEMPT: usize = 2;

/// A term of an explanation costs as much as this many visits in propagation.
const VISITS_PER_TERM: usize = 4;

/// Each conflict counts this much more than the one before, until the scores are scaled down.
const SCORE_GROWTH: f64 = 1.02;
const MAX_INCREMENT: f64 = 1e100;

#[derive(Default)]
pub(super) struct Analysis {
    /// The places on the trail of the changes that explain the conflict, and for each place whether
    /// it has been among them.
    open: BinaryHeap<u32>,
    is_taken: Vec<bool>,
    /// The changes that may be needed to explain a violated inequality. Each has what it adds to
    /// the activity, its coefficient, and its place on the trail.
    candidates: Vec<(f64, f64, u32)>,
    /// The terms of the inequalities that the present analysis has gone through.
    terms: usize,
    conflicts: usize,
    attempts: usize,
    /// For each variable, how often it has appeared in recent conflicts.
    scores: Vec<f64>,
    total_score: f64,
    increment: f64,
}

impl Analysis {
    fn take(&mut self, place: u32) {
        if !std::mem::replace(&mut self.is_taken[place as usize], true) {
            self.open.push(place);
        }
    }

    fn credit(&mut self, var: usize) {
        self.scores[var] += self.increment;
        self.total_score += self.increment;
    }
}

impl Domain {
    /// Counts a conflict, and tells whether clauses have been useful enough to analyse it.
    pub fn wants_to_learn(&mut self) -> bool {
        let Analysis { conflicts, attempts, .. } = &mut self.analysis;
        *conflicts += 1;
        let earned = *conflicts / CONFLICTS_PER_ATTEMPT + self.clauses.uses / USES_PER_ATTEMPT;
        *attempts < FREE_ATTEMPTS + earned
    }

    /// How often column `j` has appeared in recent conflicts with a lowered upper bound, and with a
    /// raised lower bound, relative to an average integer column.
    pub fn conflict_scores(&self, j: usize) -> [f64; 2] {
        let Analysis { scores, total_score, .. } = &self.analysis;
        let mean = total_score / (2 * self.model.integers.len()) as f64;
        [2 * j + 1, 2 * j].map(|var| if mean > 0.0 { scores[var] / mean } else { 0.0 })
    }

    /// Learns from the conflict that propagation has just met.
    pub fn learn_from_failure(&mut self) {
        if self.failure != Cause::Decision {
            self.analyse(|domain, analysis| {
                domain.explain(analysis, domain.failure, None);
                true
            });
        }
    }

    /// Learns from `entries <= limit`, which every better solution meets, if the bounds violate it.
    pub fn learn_from_proof(&mut self, entries: &mut [Entry], limit: f64) {
        entries.iter_mut().for_each(|e| *e = on_variable(*e));
        let margin = IMPLIED_BOUND_MARGIN * (1.0 + limit.abs());
        self.analyse(|domain, analysis| {
            domain.explain_excess(analysis, entries, limit + margin, None)
        });
    }

    fn analyse(&mut self, start: impl FnOnce(&Self, &mut Analysis) -> bool) {
        let mut analysis = std::mem::take(&mut self.analysis);
        analysis.attempts += 1;
        analysis.open.clear();
        analysis.is_taken.clear();
        analysis.is_taken.resize(self.trail.len(), false);
        analysis.scores.resize(self.lower_bounds.len(), 0.0);
        analysis.increment = (analysis.increment * SCORE_GROWTH).max(1.0);
        if analysis.increment > MAX_INCREMENT {
            analysis.scores.iter_mut().for_each(|score| *score /= MAX_INCREMENT);
            analysis.total_score /= MAX_INCREMENT;
            analysis.increment /= MAX_INCREMENT;
        }
        if start(self, &mut analysis)
            && let Some(literals) = self.resolve(&mut analysis)
        {
            if let Some(unshared) =
                self.clauses.unshared.as_mut().filter(|_| literals.len() <= SHARED_LENGTH)
            {
                unshared.push(literals[..].into());
            }
            self.clauses.add(literals.into());
        }
        self.visits += VISITS_PER_TERM * std::mem::take(&mut analysis.terms);
        self.analysis = analysis;
    }

    /// The clause at the first unique implication point, unless it is too long.
    fn resolve(&self, analysis: &mut Analysis) -> Option<Vec<BoundLiteral>> {
        let longest = FREE_LENGTH + self.model.integers.len() / COLUMNS_PER_LITERAL;
        let (mut literals, mut is_resolving) = (Vec::<BoundLiteral>::new(), true);
        while let Some(place) = analysis.open.pop() {
            let change = self.trail[place as usize];
            let (var, is_integer) =
                (change.var as usize, self.model.is_integer(change.var as usize / 2));
            if change.decision == GLOBAL {
                break;
            }
            if is_integer {
                analysis.credit(var);
            }
            let is_alone = analysis.open.peek().is_none_or(|&next| next < change.decision);
            let is_decided = is_integer && !self.model.is_implied(var / 2);
            let stays =
                change.cause == Cause::Decision || (is_decided && (is_alone || !is_resolving));
            if !stays {
                self.explain(analysis, change.cause, Some(place));
            } else if literals.iter().all(|literal| literal.var != var) {
                literals.push(BoundLiteral { var, bound: change.bound });
                is_resolving = false;
            }
            if literals.len() > longest || analysis.open.len() > 10 * longest {
                return None;
            }
        }
        Some(literals)
    }

    /// Adds to the explanation the changes that made `cause` bring about the change at `place`, or
    /// a conflict if there is no `place`.
    fn explain(&self, analysis: &mut Analysis, cause: Cause, place: Option<u32>) {
        let change = place.map(|place| self.trail[place as usize]);
        let denied = change.map(|change| change.var as usize ^ 1);
        match cause {
            Cause::Decision => unreachable!("a decision has no explanation"),
            Cause::Clause(clause) => {
                for literal in
                    self.clauses.literals(clause).iter().filter(|f| Some(f.var) != denied)
                {
                    let (mut earliest, mut next) = (GLOBAL, self.latest[literal.var]);
                    while next != GLOBAL && self.trail[next as usize].bound >= literal.bound {
                        (earliest, next) = (next, self.trail[next as usize].previous);
                    }
                    if earliest != GLOBAL && self.trail[earliest as usize].old < literal.bound {
                        analysis.take(earliest);
                    }
                }
            }
            Cause::Row(row) => {
                let (terms, limit) = self.rows.get(row as usize);
                // The row must be violated if the variable lies beyond the bound that it was given.
                let assumed = place.zip(change).map(|(place, change)| {
                    let is_integer = self.model.is_integer(change.var as usize / 2);
                    let step = if is_integer { 1.0 - EXPLAINED_INTEGER_MARGIN } else { 0.0 };
                    (
                        place,
                        BoundLiteral { var: change.var as usize ^ 1, bound: step - change.bound },
                    )
                });
                self.explain_excess(analysis, terms, limit + tolerance(limit), assumed);
            }
        }
    }

    /// Adds to the explanation a small set of changes that makes `terms` exceed `limit`. If the
    /// bounds do not make them exceed it, adds all changes and returns false. With `assumed`, the
    /// bounds are those before that place on the trail, except that its literal holds.
    fn explain_excess(
        &self,
        analysis: &mut Analysis,
        terms: &[Entry],
        limit: f64,
        assumed: Option<(u32, BoundLiteral)>,
    ) -> bool {
        analysis.terms += terms.len();
        let mut candidates = std::mem::take(&mut analysis.candidates);
        let (before, mut excess, mut size) = (assumed.map_or(GLOBAL, |a| a.0), -limit, 0.0);
        for e in terms {
            let (var, a) = (e.index(), e.value());
            let (mut place, mut bound) = (self.latest[var], self.lower_bounds[var]);
            while place != GLOBAL && place >= before {
                let change = &self.trail[place as usize];
                (place, bound) = (change.previous, change.old);
            }
            if let Some((_, literal)) = assumed.filter(|(_, literal)| literal.var == var) {
                (place, bound) = (GLOBAL, literal.bound);
            }
            (excess, size) = (excess + a * bound, size + (a * bound).abs());
            if place != GLOBAL && !analysis.is_taken[place as usize] {
                let global = self.global[var / 2];
                let floor = if var % 2 == 0 { global.lower } else { -global.upper };
                candidates.push((a * (bound - floor), a, place));
            }
        }
        excess -= EXPLANATION_MARGIN * size;
        let exceeds = excess > 0.0;
        candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(b.2.cmp(&a.2)));
        for (_, a, mut place) in candidates.drain(..) {
            while place != GLOBAL {
                let change = &self.trail[place as usize];
                let loss = a * (change.bound - change.old);
                if loss < excess && !analysis.is_taken[place as usize] {
                    (excess, place) = (excess - loss, change.previous);
                } else {
                    analysis.take(place);
                    break;
                }
            }
        }
        analysis.candidates = candidates;
        exceeds
    }
}
