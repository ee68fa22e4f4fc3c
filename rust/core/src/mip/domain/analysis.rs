//! Conflict analysis (Achterberg, "Conflict analysis in mixed integer programming", 2007).
//!
//! A conflict is explained by some changes of the trail. The latest of them is replaced by the
//! changes that explain it, until just one is left since the last decision. The changes that remain
//! form a clause, without those that follow from the others (Sörensson and Biere, "Minimizing
//! learned clauses", 2009). Changes of continuous columns are always replaced.

use std::collections::BinaryHeap;

use super::explanation::{Explainer, Standing};
use super::{BoundLiteral, Cause, Domain, Failure, GLOBAL, on_variable};
use crate::model::tolerances::IMPLIED_BOUND_MARGIN;
use crate::sparse::Entry;

/// In a tree, a clause or a proof may have this many literals or terms, and one more for every so
/// many integer columns.
const FREE_LENGTH: usize = 12;
const COLUMNS_PER_LITERAL: usize = 10;

/// A longer clause seldom applies in another part of the tree, so other workers do not get it.
const SHARED_LENGTH: usize = 8;

/// Analysis goes on while it has had no more attempts than this, plus one for every so many
/// conflicts, plus one for every so many uses of a clause.
const FREE_ATTEMPTS: usize = 200;
const CONFLICTS_PER_ATTEMPT: usize = 50;
const USES_PER_ATTEMPT: usize = 8;

/// A term of an explanation costs as much as this many visits in propagation.
const VISITS_PER_TERM: usize = 2;

/// The search for a proof that a literal is needless goes this deep, and through rows of at most
/// this many terms.
const MAX_DEPTH: usize = 20;
const MAX_SEARCHED_TERMS: usize = 30;

/// An analysis is given up once it has this many open changes for each literal that a clause may
/// have.
const CHANGES_PER_LITERAL: usize = 10;

#[derive(Default)]
pub(super) struct Analysis {
    explainer: Explainer,
    /// The places on the trail of the changes that explain the conflict.
    open: BinaryHeap<u32>,
    literals: Vec<BoundLiteral>,
    /// The integer variables and the clauses that have had a part in the latest conflict.
    variables: Vec<u32>,
    clauses: Vec<u32>,
    conflicts: usize,
    attempts: usize,
    /// Whether every conflict must give a clause, of any length and on implied integers too.
    is_exhaustive: bool,
}

/// What a learned clause tells a search.
#[derive(Clone, Copy, Default)]
pub(crate) struct Lesson {
    /// The clause denies its first literal once the trail has this length.
    pub mark: usize,
    pub glue: u32,
    pub length: usize,
}

impl Analysis {
    /// Makes the reasons that have been found part of the explanation.
    fn take_reasons(&mut self) {
        while let Some(place) = self.explainer.reasons.pop() {
            if self.explainer.standing(place) != Standing::Taken {
                self.explainer.set_standing(place, Standing::Taken);
                self.open.push(place);
            }
        }
    }
}

impl Domain {
    /// Makes every conflict give a clause, for a search that has nothing else to go by.
    pub fn learn_exhaustively(&mut self) {
        self.analysis.is_exhaustive = true;
    }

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
        self.scores.relative(j, self.model.integers.len())
    }

    /// The integer columns that have had a part in the latest conflict.
    pub fn conflict_cols(&self) -> impl Iterator<Item = usize> {
        self.analysis.variables.iter().map(|&var| var as usize / 2)
    }

    /// Learns from the conflict that propagation has just met.
    pub fn learn_from_failure(&mut self) -> Option<Lesson> {
        match self.failure {
            Failure::Of(Cause::Decision) => return None,
            Failure::Of(Cause::Clause(clause)) => self.refresh_clause(clause),
            _ => {}
        }
        self.analyse(|domain, explainer| {
            domain.explain_failure(explainer);
            true
        })
    }

    /// Learns from `entries <= limit`, which every better solution meets, if the bounds violate it.
    pub fn learn_from_proof(&mut self, mut entries: Vec<Entry>, mut limit: f64) -> Option<Lesson> {
        let mut size = 1.0 + limit.abs();
        entries.retain_mut(|e| {
            let global = self.global[e.index()];
            if global.is_fixed() {
                (limit, size) =
                    (limit - e.value() * global.lower, size + (e.value() * global.lower).abs());
            }
            *e = on_variable(*e);
            !global.is_fixed()
        });
        limit += IMPLIED_BOUND_MARGIN * size;
        let lesson = self
            .analyse(|domain, it| domain.explain_excess(it, entries.iter().copied(), limit, None));
        if entries.len() <= self.longest() {
            self.keep_proof(&entries, limit);
        }
        lesson
    }

    fn longest(&self) -> usize {
        FREE_LENGTH + self.model.integers.len() / COLUMNS_PER_LITERAL
    }

    fn analyse(&mut self, start: impl FnOnce(&Self, &mut Explainer) -> bool) -> Option<Lesson> {
        let mut analysis = std::mem::take(&mut self.analysis);
        analysis.attempts += 1;
        analysis.open.clear();
        analysis.literals.clear();
        analysis.variables.clear();
        analysis.explainer.reset(self.trail.len());
        let lesson =
            start(self, &mut analysis.explainer).then(|| self.resolve(&mut analysis)).flatten();
        let lesson = lesson.filter(|it| self.clauses.add(&analysis.literals, it.glue));
        if let Some(unshared) = &mut self.clauses.unshared
            && lesson.is_some_and(|it| it.length <= SHARED_LENGTH)
        {
            unshared.push(analysis.literals[..].into());
        }
        self.scores.begin_conflict();
        analysis.variables.iter().for_each(|&var| self.scores.credit(var as usize));
        analysis.clauses.drain(..).for_each(|clause| self.refresh_clause(clause));
        self.visits += VISITS_PER_TERM * std::mem::take(&mut analysis.explainer.visits);
        self.analysis = analysis;
        lesson
    }

    /// Finds the clause at the first unique implication point, unless it is too long.
    fn resolve(&self, analysis: &mut Analysis) -> Option<Lesson> {
        let longest = if analysis.is_exhaustive { usize::MAX } else { self.longest() };
        let (mut lesson, mut last_decision) = (Lesson::default(), GLOBAL);
        analysis.take_reasons();
        while let Some(place) = analysis.open.pop() {
            let change = self.trail[place as usize];
            let (j, is_resolving) = (change.var as usize / 2, analysis.literals.is_empty());
            if change.decision == GLOBAL {
                break;
            }
            analysis.explainer.visits += 5;
            if analysis.explainer.standing(place) == Standing::Implied {
                continue;
            }
            analysis.variables.extend(self.model.is_integer(j).then_some(change.var));
            let is_alone = analysis.open.peek().is_none_or(|&next| next < change.decision);
            let is_decided =
                self.model.is_integer(j) && (analysis.is_exhaustive || !self.model.is_implied(j));
            if change.cause != Cause::Decision && !(is_decided && (is_alone || !is_resolving)) {
                if let Cause::Clause(clause) = change.cause {
                    analysis.clauses.push(clause);
                }
                self.explain(&mut analysis.explainer, change.cause, Some(place));
                analysis.take_reasons();
            } else if is_resolving || !self.follows(&mut analysis.explainer, place, MAX_DEPTH) {
                analysis.literals.push(BoundLiteral::new(change.var as usize, change.bound));
                lesson.mark =
                    if analysis.literals.len() == 2 { place as usize + 1 } else { lesson.mark };
                lesson.glue += u32::from(
                    std::mem::replace(&mut last_decision, change.decision) != change.decision,
                );
                let mut weaker = change.previous;
                while weaker != GLOBAL {
                    analysis.explainer.set_standing(weaker, Standing::Implied);
                    weaker = self.trail[weaker as usize].previous;
                }
            }
            if analysis.literals.len() > longest
                || analysis.open.len() / CHANGES_PER_LITERAL > longest
            {
                return None;
            }
        }
        Some(Lesson { length: analysis.literals.len(), ..lesson })
    }

    /// Whether the change at `place` follows from the earlier ones of the explanation, through at
    /// most `depth` causes.
    fn follows(&self, explainer: &mut Explainer, place: u32, depth: usize) -> bool {
        let change = self.trail[place as usize];
        match change.cause {
            _ if change.decision == GLOBAL => return true,
            Cause::Decision => return false,
            Cause::Row(row) if self.rows.get(row as usize).0.len() > MAX_SEARCHED_TERMS => {
                return false;
            }
            _ => {}
        }
        let first = explainer.reasons.len();
        self.explain(explainer, change.cause, Some(place));
        let follows = (first..explainer.reasons.len()).all(|k| {
            let reason = explainer.reasons[k];
            if explainer.standing(reason) == Standing::Unseen {
                explainer.visits += 3;
                let follows = depth > 0 && self.follows(explainer, reason, depth - 1);
                explainer.set_standing(
                    reason,
                    if follows { Standing::Implied } else { Standing::Independent },
                );
            }
            explainer.standing(reason) != Standing::Independent
        });
        explainer.reasons.truncate(first);
        follows
    }
}
