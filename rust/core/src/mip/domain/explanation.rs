//! The earlier changes that explain a change or a conflict (Achterberg, 2007).

use super::{BoundLiteral, Cause, Domain, Failure, GLOBAL};
use crate::model::tolerances::{EXPLAINED_INTEGER_MARGIN, EXPLANATION_MARGIN};
use crate::sparse::Entry;

/// What an analysis knows of a change on the trail.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Standing {
    #[default]
    Unseen,
    /// It is part of the conflict's explanation.
    Taken,
    /// It follows from changes that are.
    Implied,
    /// It has been found not to follow from them.
    Independent,
}

#[derive(Default)]
pub(super) struct Explainer {
    /// The standing of each place on the trail, and the places that are not `Unseen`.
    standings: Vec<Standing>,
    seen: Vec<u32>,
    /// The explanations found so far, without the changes that cost nothing more.
    pub reasons: Vec<u32>,
    /// The changes that may be needed to explain a violated inequality. Each has what it adds to
    /// the activity, its coefficient, and its place on the trail.
    candidates: Vec<(f64, f64, u32)>,
    /// The literals and terms that it has gone through.
    pub visits: usize,
}

impl Explainer {
    /// Begins the analysis of a trail of this `length`.
    pub fn reset(&mut self, length: usize) {
        self.seen.drain(..).for_each(|place| self.standings[place as usize] = Standing::Unseen);
        self.standings.resize(length.max(self.standings.len()), Standing::Unseen);
        self.reasons.clear();
    }

    pub fn standing(&self, place: u32) -> Standing {
        self.standings[place as usize]
    }

    pub fn set_standing(&mut self, place: u32, standing: Standing) {
        self.standings[place as usize] = standing;
        self.seen.push(place);
    }

    /// Whether an explanation gets the change at `place` for nothing.
    #[inline]
    fn is_free(&self, place: u32) -> bool {
        place == GLOBAL || matches!(self.standing(place), Standing::Taken | Standing::Implied)
    }

    #[inline]
    fn add(&mut self, place: u32) {
        if !self.is_free(place) {
            self.reasons.push(place);
        }
    }
}

impl Domain {
    /// Explains the conflict that propagation has just met.
    pub(super) fn explain_failure(&self, explainer: &mut Explainer) {
        match self.failure {
            Failure::Of(cause) => self.explain(explainer, cause, None),
            Failure::Clash(vars) => {
                vars.iter().for_each(|&var| explainer.add(self.latest[var as usize]))
            }
        }
    }

    /// Adds the changes that made `cause` bring about the change at `place`, or a conflict if there
    /// is no `place`.
    pub(super) fn explain(&self, explainer: &mut Explainer, cause: Cause, place: Option<u32>) {
        let change = place.map(|place| self.trail[place as usize]);
        let denied = change.map(|change| change.var as usize ^ 1);
        match cause {
            Cause::Decision => unreachable!("a decision has no explanation"),
            Cause::Clique(var) => explainer.add(self.latest[var as usize]),
            Cause::Switch(place) => explainer.add(place),
            Cause::Clause(clause) => {
                let literals = self.clauses.literals(clause);
                explainer.visits += literals.len();
                for literal in literals.iter().filter(|it| Some(it.var()) != denied) {
                    let mut place = self.latest[literal.var()];
                    while place != GLOBAL && self.trail[place as usize].old >= literal.bound() {
                        place = self.trail[place as usize].previous;
                    }
                    explainer.add(place);
                }
            }
            Cause::Row(row) => {
                let (terms, inequality) = self.rows.get(row as usize);
                // The row must be violated if the variable lies beyond the bound that it was given.
                let assumed = place.zip(change).map(|(place, change)| {
                    let step = match self.model.is_integer(change.var as usize / 2) {
                        true if inequality.is_exact => 1.0,
                        true => 1.0 - EXPLAINED_INTEGER_MARGIN,
                        false => 0.0,
                    };
                    (place, BoundLiteral::new(change.var as usize ^ 1, step - change.bound))
                });
                let (terms, limit) =
                    (terms.iter().map(|it| it.entry), inequality.limit + inequality.tolerance());
                self.explain_excess(explainer, terms, limit, assumed);
            }
        }
    }

    /// Adds a small set of changes that makes `terms` exceed `limit`. If the bounds do not make
    /// them exceed it, adds all changes and returns false. With `assumed`, the bounds are those
    /// before that place on the trail, except that its literal holds.
    pub(super) fn explain_excess(
        &self,
        explainer: &mut Explainer,
        terms: impl ExactSizeIterator<Item = Entry>,
        limit: f64,
        assumed: Option<(u32, BoundLiteral)>,
    ) -> bool {
        explainer.visits += terms.len();
        let mut candidates = std::mem::take(&mut explainer.candidates);
        let (before, mut excess, mut size) = (assumed.map_or(GLOBAL, |a| a.0), -limit, 0.0);
        for e in terms {
            let (var, a) = (e.index(), e.value());
            let (mut place, mut bound) = (self.latest[var], self.lower_bounds[var]);
            while place != GLOBAL && place >= before {
                let change = &self.trail[place as usize];
                (place, bound) = (change.previous, change.old);
            }
            if let Some((_, literal)) = assumed.filter(|(_, literal)| literal.var() == var) {
                (place, bound) = (GLOBAL, literal.bound());
            }
            (excess, size) = (excess + a * bound, size + (a * bound).abs());
            if !explainer.is_free(place) {
                let global = self.global[var / 2];
                let floor = if var % 2 == 0 { global.lower } else { -global.upper };
                candidates.push((a * (bound - floor), a, place));
            }
        }
        excess -= EXPLANATION_MARGIN * size;
        let exceeds = excess > 0.0;
        // Only the changes that could be left out need an order.
        let is_needed = |&mut (_, a, place): &mut (f64, f64, u32)| {
            let change = &self.trail[place as usize];
            a * (change.bound - change.old) >= excess || !exceeds
        };
        explainer.reasons.extend(candidates.extract_if(.., is_needed).map(|it| it.2));
        explainer.visits += 4 * candidates.len();
        candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(b.2.cmp(&a.2)));
        for (_, a, mut place) in candidates.drain(..) {
            while !explainer.is_free(place) {
                let change = &self.trail[place as usize];
                let loss = a * (change.bound - change.old);
                if loss >= excess {
                    explainer.add(place);
                    break;
                }
                (excess, place) = (excess - loss, change.previous);
            }
        }
        explainer.candidates = candidates;
        exceeds
    }
}
