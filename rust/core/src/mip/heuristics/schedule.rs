//! When each heuristic runs. Most earn a share of what the tree itself costs, and run while they
//! are not in debt. So an easy problem ends before the costly ones begin. A run that succeeds is
//! refunded, and all shares are larger while the incumbent is young.
//!
//! The neighbourhoods split one share, as the arms of a bandit: each gets a part that follows its
//! recent successes for its work (Hendel, "Adaptive large neighborhood search", 2022).
//!
//! Several workers divide the costly heuristics among all but the first, who is left free for the
//! root. Each is paid for the effort of all. A worker without nodes runs any heuristic, on *idle*
//! work that is not charged.

use super::{Candidate, Context, Cost, HEURISTICS, Heuristic, Registration};
use crate::mip::model::{Effort, Options};
use crate::runtime::{MILLISECOND, Stop};

/// A success earns this many times its work. A run is a full success if the share of the gap that
/// it closes is `FULL_SUCCESS_RATE` times its work over the tree's effort. Any improvement counts
/// as at least `LEAST_SUCCESS` of a full one.
const REFUND: f64 = 1.5;
const FULL_SUCCESS_RATE: f64 = 0.7;
const LEAST_SUCCESS: f64 = 0.3;

/// The factor on all shares: without an incumbent, with one that has just been found, and with one
/// that was found at the very start.
const WITHOUT_INCUMBENT: f64 = 4.0;
const FRESH: f64 = 3.0;
const STALE: f64 = 0.4;

/// If the tree will not end, better solutions are all that the search can give. So the factor
/// `STALE` grows to `STALLED` as the tree's finished share falls from `FAIR_PROGRESS` to a
/// hundredth of that. It has gone half of that way when the work is `STALL_WORK`.
const STALLED: f64 = 3.0;
const FAIR_PROGRESS: f64 = 0.1;
const STALL_WORK: u64 = 2000 * MILLISECOND;

/// The successes and the work of an arm count less by this factor after each of its runs. Every arm
/// is taken to have had at least this part of a success.
const MEMORY: f64 = 0.8;
const OPTIMISM: f64 = 0.2;

/// A run gets this share of the tree's effort on top of its least work, so that longer searches
/// take larger steps.
const RUN_SHARE: f64 = 0.004;

/// A heuristic that has run out of work in vain gets twice as much the next time, and so runs less
/// often. After any other run, its work shrinks by this share.
const SHRINKAGE: f64 = 0.1;

/// A run grows to at most this share of the tree's effort, or to all of it while there is no
/// incumbent.
const MAX_RUN_SHARE: f64 = 0.05;

/// More work than any solve does, yet safe to add to a reading of the clock.
const UNLIMITED: u64 = 1 << 56;

#[derive(Clone, Copy)]
pub(super) struct Budget {
    /// The heuristic's share of the tree's effort.
    pub share: f64,
    /// The heuristic first runs once the tree's effort is `delay.0` plus `delay.1` times the work
    /// of the first relaxation.
    pub delay: (u64, u64),
    /// Each run gets `least` work, and `root_share` of the work of the first relaxation.
    pub least: u64,
    pub root_share: f64,
}

/// The places in the work at a node where heuristics run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Moment {
    /// At a root whose relaxation must be solved from scratch.
    BeforeRelaxation,
    AfterSolve,
    /// At the root of an easy problem, while there is no incumbent.
    BeforeCuts,
    BeforeBranching,
}

/// What has come of a run.
#[derive(Clone, Copy, Default)]
pub(crate) struct Feedback {
    /// Whether the heuristic's point has lowered the cutoff.
    pub has_improved: bool,
    /// The cutoff after the run, and the share of the gap that it has closed.
    pub cutoff: f64,
    pub closed: f64,
}

/// A heuristic that is switched on, with its record.
struct Active {
    registration: &'static Registration,
    heuristic: Box<dyn Heuristic>,
    /// What it has earned less what it has spent.
    credit: f64,
    /// Its recent successes and work.
    successes: f64,
    work: f64,
    /// The factor on its share: the heuristic's own, or its part as an arm.
    factor: f64,
    /// The factor on the work of a run.
    stretch: f64,
    /// This worker's part of its share.
    duty: f64,
    idle_work: f64,
}

impl Active {
    /// Its present share of the tree's effort.
    fn share(&self) -> f64 {
        self.factor * self.registration.budget.map_or(0.0, |it| it.share)
    }
}

/// The heuristics of one worker. Each is known by its place in the order of running.
pub(crate) struct Heuristics {
    active: Vec<Active>,
    /// The tree's effort when shares were last paid, and when the cutoff last fell.
    paid_at: u64,
    improved_at: u64,
    cutoff: f64,
    has_incumbent: bool,
}

impl Heuristics {
    /// The heuristics that `options` allow in a search that may be nested in another.
    pub fn new(options: &Options, is_nested: bool) -> Self {
        let is_search = |it: &Registration| matches!(it.cost, Cost::Search | Cost::Neighbourhood);
        let allowed =
            HEURISTICS.iter().filter(|it| options.allows(it.name) && !(is_nested && is_search(it)));
        let active = |registration: &'static Registration| {
            let heuristic = (registration.create)(options)?;
            Some(Active {
                registration,
                heuristic,
                credit: 0.0,
                successes: 0.0,
                work: 0.0,
                factor: 1.0,
                stretch: 1.0,
                duty: 1.0,
                idle_work: 0.0,
            })
        };
        let active = allowed.filter_map(active).collect();
        Self { active, paid_at: 0, improved_at: 0, cutoff: f64::INFINITY, has_incumbent: false }
    }

    /// Leaves the part of the duties that falls to worker `id` of so many `workers`.
    pub fn divide(&mut self, id: usize, workers: usize) {
        let is_costly = |it: &Active| it.registration.cost != Cost::Negligible;
        let (helpers, costly) =
            (workers - 1, self.active.iter().filter(|it| is_costly(it)).count());
        for (k, active) in self.active.iter_mut().filter(|it| is_costly(it)).enumerate() {
            let is_owner = |&helper: &usize| helper % costly == k % helpers;
            active.duty = match id.checked_sub(1) {
                Some(own) if is_owner(&own) => 1.0 / (0..helpers).filter(is_owner).count() as f64,
                _ => f64::from(helpers == 0),
            };
        }
    }

    pub fn count(&self) -> usize {
        self.active.len()
    }

    pub fn name(&self, place: usize) -> &'static str {
        self.active[place].registration.name
    }

    pub fn has_budget(&self, place: usize) -> bool {
        self.active[place].registration.budget.is_some()
    }

    /// Pays each heuristic its share of the effort since the last call. `share_done` is that of the
    /// tree.
    pub fn pay(&mut self, effort: Effort, cutoff: f64, has_incumbent: bool, share_done: f64) {
        let total = effort.total().max(self.paid_at).max(1);
        if cutoff < self.cutoff {
            (self.cutoff, self.improved_at) = (cutoff, total);
        }
        if has_incumbent && !self.has_incumbent {
            self.active.iter_mut().for_each(|active| active.heuristic.note_first_solution());
        }
        self.has_incumbent = has_incumbent;
        let youth = (self.improved_at as f64 / total as f64).powi(2);
        let stall =
            (FAIR_PROGRESS / share_done.max(f64::MIN_POSITIVE)).log10().clamp(0.0, 2.0) / 2.0;
        let stale = STALE + (STALLED - STALE) * stall * total as f64 / (total + STALL_WORK) as f64;
        let factor = if has_incumbent {
            stale + (FRESH - stale).max(0.0) * youth
        } else {
            WITHOUT_INCUMBENT
        };
        let earned = factor * (total - std::mem::replace(&mut self.paid_at, total)) as f64;
        for active in self.active.iter_mut().filter(|active| active.credit < 0.0) {
            active.credit += earned * active.duty * active.share();
        }
    }

    /// Forgives the debts of the heuristics that start from the relaxation's optimum, which cuts
    /// have changed.
    pub fn renew(&mut self) {
        let is_early =
            |it: &&mut Active| it.registration.budget.is_some_and(|budget| budget.delay.1 == 0);
        for active in self.active.iter_mut().filter(is_early) {
            if matches!(active.registration.cost, Cost::ManySolves | Cost::Neighbourhood) {
                active.credit = active.credit.max(0.0);
            }
        }
    }

    /// What the heuristic at `place` may spend, if it is due at this `moment`.
    pub fn allowance(&self, place: usize, moment: Moment, effort: Effort) -> Option<u64> {
        let Active { registration, credit, duty, .. } = self.active[place];
        let fits = match moment {
            Moment::BeforeRelaxation => registration.cost == Cost::NoSolve,
            Moment::AfterSolve => registration.cost == Cost::Negligible,
            Moment::BeforeCuts => matches!(registration.cost, Cost::NoSolve | Cost::OneSolve),
            Moment::BeforeBranching => registration.cost != Cost::Negligible,
        };
        (fits && duty > 0.0).then_some(())?;
        let Some(budget) = registration.budget else { return Some(UNLIMITED) };
        (credit >= 0.0 && effort.total() >= budget.delay.0 + budget.delay.1 * effort.root)
            .then(|| self.run_work(place, budget, effort))
    }

    /// The places of the heuristics that idle work can go to, with what each may spend. The first
    /// has had the least of it for its share and its successes. Among equals, the `turn` decides.
    pub fn for_idle_work(&self, turn: usize, effort: Effort) -> Vec<(usize, u64)> {
        let mut runs = Vec::from_iter((0..self.count()).filter_map(|place| {
            Some((place, self.run_work(place, self.active[place].registration.budget?, effort)))
        }));
        let first = turn % runs.len().max(1);
        runs.rotate_left(first);
        let had = |it: &Active| (it.idle_work + it.work) / (it.share() * (1.0 + it.successes));
        runs.sort_by(|a, b| had(&self.active[a.0]).total_cmp(&had(&self.active[b.0])));
        runs
    }

    fn run_work(&self, place: usize, budget: Budget, effort: Effort) -> u64 {
        let extra = RUN_SHARE * effort.total() as f64 + budget.root_share * effort.root as f64;
        let usual = budget.least as f64 + extra;
        let most = if self.has_incumbent { MAX_RUN_SHARE } else { 1.0 } * effort.total() as f64;
        usual.max(most.min(self.active[place].stretch * usual)) as u64
    }

    /// Takes note that the latest run at `place`, which has `spent` so much, was idle work.
    pub fn waive_charge(&mut self, place: usize, spent: u64) {
        self.active[place].credit += spent as f64;
        self.active[place].idle_work += spent as f64;
    }

    pub fn applies(&self, place: usize, context: &Context) -> bool {
        let active = &self.active[place];
        let is_cut_off = context.node.objective > context.node.cutoff;
        !(is_cut_off && active.registration.budget.is_some()) && active.heuristic.applies(context)
    }

    pub fn run(
        &mut self,
        place: usize,
        context: &mut Context,
        allowance: u64,
    ) -> Result<Option<Candidate>, Stop> {
        let active = &mut self.active[place];
        let found = active.heuristic.run(context, allowance);
        active.factor = active.heuristic.share_factor(context);
        found
    }

    /// Charges the heuristic at `place` what it has `spent`. Returns whether it wants to run again.
    pub fn note_result(&mut self, place: usize, spent: u64, feedback: Feedback) -> bool {
        let rate = feedback.closed * self.paid_at as f64 / spent.max(1) as f64;
        let success = if feedback.has_improved {
            (rate / FULL_SUCCESS_RATE).clamp(LEAST_SUCCESS, 1.0)
        } else {
            0.0
        };
        let active = &mut self.active[place];
        active.credit += spent as f64 * (REFUND * success - 1.0);
        active.successes = MEMORY * active.successes + success;
        active.work = MEMORY * active.work + spent as f64;
        let is_short = active.heuristic.has_run_out() && !feedback.has_improved;
        active.stretch = (active.stretch * if is_short { 2.0 } else { 1.0 - SHRINKAGE }).max(1.0);
        let runs_again = active.heuristic.note_result(feedback);
        if active.registration.cost == Cost::Neighbourhood {
            self.split_share();
        }
        runs_again
    }

    /// Gives each neighbourhood that has run its part of their share. One that only other workers
    /// have run counts as having had the usual work, and no success.
    fn split_share(&mut self) {
        let is_arm = |it: &Active| it.registration.cost == Cost::Neighbourhood && it.work > 0.0;
        let arms = || self.active.iter().filter(|it| is_arm(it));
        let usual = arms().map(|arm| arm.work).sum::<f64>() / arms().count() as f64;
        let weight = |arm: &Active| (arm.successes + OPTIMISM) / (arm.work + usual);
        let is_foreign = |it: &&Active| {
            it.registration.cost == Cost::Neighbourhood && it.work == 0.0 && it.duty == 0.0
        };
        let foreign = self.active.iter().filter(is_foreign).count() as f64;
        let total = arms().map(weight).sum::<f64>() + foreign * OPTIMISM / (2.0 * usual);
        self.active
            .iter_mut()
            .filter(|it| is_arm(it))
            .for_each(|arm| arm.factor = weight(arm) / total);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_duties_of_all_workers_add_up_to_each_share_and_the_first_has_none() {
        for workers in [2, 3, 8, 32] {
            let duties = |id: usize| {
                let mut heuristics = Heuristics::new(&Options::default(), false);
                heuristics.divide(id, workers);
                let costly =
                    heuristics.active.iter().filter(|it| it.registration.cost != Cost::Negligible);
                costly.map(|it| it.duty).collect::<Vec<_>>()
            };
            assert!(duties(0).iter().all(|&duty| duty == 0.0));
            for k in 0..duties(0).len() {
                assert!(((0..workers).map(|id| duties(id)[k]).sum::<f64>() - 1.0).abs() < 1e-12);
            }
        }
    }
}
