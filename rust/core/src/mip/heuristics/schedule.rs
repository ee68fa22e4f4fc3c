//! When each heuristic runs. Most may spend a share of what the tree itself has cost, and a larger
//! share if they have found solutions. So an easy problem ends before the costly ones begin.

use super::{Candidate, Context, Cost, HEURISTICS, Heuristic, Registration};
use crate::mip::model::{Effort, Options};
use crate::runtime::Stop;

/// The share of a heuristic is multiplied by one plus this times its rate of success.
const SUCCESS_BONUS: f64 = 4.0;

/// More work than any solve does, yet safe to add to a reading of the clock.
const UNLIMITED: u64 = 1 << 56;

#[derive(Clone, Copy)]
pub(super) struct Budget {
    /// The heuristic's share of the tree's effort.
    pub share: f64,
    /// The work that the tree must have taken before the heuristic first runs.
    pub delay: u64,
    /// Besides its share, each run gets `least` work, and `root_share` of the work of the first
    /// relaxation.
    pub least: u64,
    pub root_share: f64,
}

/// The places in the work at a node where heuristics run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Moment {
    AfterSolve,
    /// At the root, while there is no incumbent.
    BeforeCuts,
    BeforeBranching,
}

/// What has come of a run.
#[derive(Clone, Copy)]
pub(crate) struct Feedback {
    /// Whether the heuristic's point has lowered the cutoff.
    pub has_improved: bool,
    /// The cutoff after the run.
    pub cutoff: f64,
}

/// A heuristic that is switched on, with its work and its successes so far.
struct Active {
    registration: &'static Registration,
    heuristic: Box<dyn Heuristic>,
    spent: u64,
    calls: u32,
    successes: u32,
}

/// The heuristics of one worker. Each is known by its place in the order of running.
pub(crate) struct Heuristics(Vec<Active>);

impl Heuristics {
    /// The heuristics that `options` allow in a search that may be nested in another.
    pub fn new(options: &Options, is_nested: bool) -> Self {
        let allowed = HEURISTICS
            .iter()
            .filter(|it| options.allows(it.name) && !(is_nested && it.cost == Cost::Search));
        let active = |registration: &'static Registration| {
            let heuristic = (registration.create)(options)?;
            Some(Active { registration, heuristic, spent: 0, calls: 0, successes: 0 })
        };
        Self(allowed.filter_map(active).collect())
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn name(&self, place: usize) -> &'static str {
        self.0[place].registration.name
    }

    /// What the heuristic at `place` may spend, if it is due at this `moment`.
    pub fn allowance(&self, place: usize, moment: Moment, effort: Effort) -> Option<u64> {
        let Active { registration, spent, calls, successes, .. } = self.0[place];
        let fits = match moment {
            Moment::AfterSolve => registration.cost == Cost::Glance,
            Moment::BeforeCuts => registration.cost == Cost::OneSolve,
            Moment::BeforeBranching => registration.cost != Cost::Glance,
        };
        fits.then_some(())?;
        let Some(budget) = registration.budget else { return Some(UNLIMITED) };
        let total = effort.total();
        let share =
            budget.share * (1.0 + SUCCESS_BONUS * f64::from(successes) / f64::from(calls + 1));
        let earned = share * total as f64;
        (spent as f64 <= earned && total >= budget.delay)
            .then_some(budget.least + (earned + budget.root_share * effort.root as f64) as u64)
    }

    pub fn applies(&self, place: usize, context: &Context) -> bool {
        let active = &self.0[place];
        let is_cut_off = context.node.objective > context.node.cutoff;
        !(is_cut_off && active.registration.budget.is_some()) && active.heuristic.applies(context)
    }

    pub fn run(
        &mut self,
        place: usize,
        context: &mut Context,
        allowance: u64,
    ) -> Result<Option<Candidate>, Stop> {
        self.0[place].heuristic.run(context, allowance)
    }

    /// Charges the heuristic at `place` what it has `spent`. Returns whether it wants to run again.
    pub fn note_result(&mut self, place: usize, spent: u64, feedback: Feedback) -> bool {
        let active = &mut self.0[place];
        active.spent += spent;
        active.calls = active.calls.saturating_add(1);
        active.successes += u32::from(feedback.has_improved);
        active.heuristic.note_result(feedback)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heuristic_waits_until_the_tree_has_earned_what_it_has_spent() {
        let mut heuristics = Heuristics::new(&Options::default(), false);
        let place =
            (0..heuristics.count()).find(|&place| heuristics.name(place) == "diving").unwrap();
        let share = heuristics.0[place].registration.budget.unwrap().share;
        let is_due = |heuristics: &Heuristics, times: f64| {
            let effort = Effort { nodes: (times * 1e9 / share) as u64, ..Effort::default() };
            heuristics.allowance(place, Moment::BeforeBranching, effort).is_some()
        };
        heuristics.note_result(place, 1_000_000_000, Feedback { has_improved: false, cutoff: 0.0 });
        assert_eq!([0.9, 1.1].map(|times| is_due(&heuristics, times)), [false, true]);
        heuristics.note_result(place, 0, Feedback { has_improved: true, cutoff: 0.0 });
        assert!(is_due(&heuristics, 0.9));
    }
}
