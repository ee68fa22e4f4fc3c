//! When each heuristic runs. Most earn a share of what the tree itself costs, and run while they
//! are not in debt. So an easy problem ends before the costly ones begin. A run that succeeds is
//! refunded, and all shares are larger while the incumbent is young.
//!
//! The neighbourhoods split one share, as the arms of a bandit: each gets a part that follows its
//! recent successes for its work (Hendel, "Adaptive large neighborhood search", 2022).

use super::{Candidate, Context, Cost, HEURISTICS, Heuristic, Registration};
use crate::mip::model::{Effort, Options};
use crate::runtime::{MILLISECOND, Stop};

/// A success earns this many times its work. A run is a full success if it closes `FAIR_PACE` of
/// the gap for each time that it adds to the tree's effort, and any improvement is `LEAST_SUCCESS`
/// of one.
const REFUND: f64 = 1.5;
const FAIR_PACE: f64 = 0.7;
const LEAST_SUCCESS: f64 = 0.3;

/// The factor on all shares: without an incumbent, with one that has just been found, and with one
/// that was found at the very start.
const WITHOUT_INCUMBENT: f64 = 4.0;
const FRESH: f64 = 3.0;
const STALE: f64 = 0.4;

/// The last of those grows to `HOPELESS` as the tree's finished share falls from `FAIR_PROGRESS` to
/// a hundredth of that, and as the work passes `PATIENCE`. A tree that will not end is of little
/// use.
const HOPELESS: f64 = 3.0;
const FAIR_PROGRESS: f64 = 0.1;
const PATIENCE: u64 = 2000 * MILLISECOND;

/// The successes and the work of an arm count less by this factor after each of its runs. Every arm
/// is taken to have had at least this part of a success.
const MEMORY: f64 = 0.8;
const OPTIMISM: f64 = 0.2;

/// A run gets this share of the tree's effort on top of its least work, so that longer searches
/// take larger steps.
const RUN_SHARE: f64 = 0.004;

/// A heuristic that has run out of work in vain gets twice as much the next time, and so runs less
/// often. Any other run takes back this share of that. With an incumbent and without one, a run
/// grows to at most these shares of the tree's effort.
const SHRINKAGE: f64 = 0.1;
const MAX_RUN_SHARES: [f64; 2] = [0.05, 1.0];

/// More work than any solve does, yet safe to add to a reading of the clock.
const UNLIMITED: u64 = 1 << 56;

#[derive(Clone, Copy)]
pub(super) struct Budget {
    /// The heuristic's share of the tree's effort.
    pub share: f64,
    /// The work that the tree must have taken before the heuristic first runs, plus so many times
    /// that of the first relaxation.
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
            })
        };
        let active = allowed.filter_map(active).collect();
        Self { active, paid_at: 0, improved_at: 0, cutoff: f64::INFINITY, has_incumbent: false }
    }

    pub fn count(&self) -> usize {
        self.active.len()
    }

    pub fn name(&self, place: usize) -> &'static str {
        self.active[place].registration.name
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
        let despair =
            (FAIR_PROGRESS / share_done.max(f64::MIN_POSITIVE)).log10().clamp(0.0, 2.0) / 2.0;
        let stale = STALE + (HOPELESS - STALE) * despair * total as f64 / (total + PATIENCE) as f64;
        let factor = if has_incumbent {
            stale + (FRESH - stale).max(0.0) * youth
        } else {
            WITHOUT_INCUMBENT
        };
        let earned = factor * (total - std::mem::replace(&mut self.paid_at, total)) as f64;
        for active in self.active.iter_mut().filter(|active| active.credit < 0.0) {
            active.credit +=
                earned * active.factor * active.registration.budget.map_or(0.0, |it| it.share);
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
        let Active { registration, credit, stretch, .. } = self.active[place];
        let fits = match moment {
            Moment::BeforeRelaxation => registration.cost == Cost::NoSolve,
            Moment::AfterSolve => registration.cost == Cost::Glance,
            Moment::BeforeCuts => matches!(registration.cost, Cost::NoSolve | Cost::OneSolve),
            Moment::BeforeBranching => registration.cost != Cost::Glance,
        };
        fits.then_some(())?;
        let Some(budget) = registration.budget else { return Some(UNLIMITED) };
        let extra = RUN_SHARE * effort.total() as f64 + budget.root_share * effort.root as f64;
        let usual = budget.least as f64 + extra;
        let most = MAX_RUN_SHARES[usize::from(!self.has_incumbent)] * effort.total() as f64;
        (credit >= 0.0 && effort.total() >= budget.delay.0 + budget.delay.1 * effort.root)
            .then_some(usual.max(most.min(stretch * usual)) as u64)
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
        active.factor = active.heuristic.promise(context);
        found
    }

    /// Charges the heuristic at `place` what it has `spent`. Returns whether it wants to run again.
    pub fn note_result(&mut self, place: usize, spent: u64, feedback: Feedback) -> bool {
        let pace = feedback.closed * self.paid_at as f64 / spent.max(1) as f64;
        let success =
            if feedback.has_improved { (pace / FAIR_PACE).clamp(LEAST_SUCCESS, 1.0) } else { 0.0 };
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

    /// Gives each neighbourhood that has run its part of their share.
    fn split_share(&mut self) {
        let is_arm = |it: &Active| it.registration.cost == Cost::Neighbourhood && it.work > 0.0;
        let arms = || self.active.iter().filter(|it| is_arm(it));
        let usual = arms().map(|arm| arm.work).sum::<f64>() / arms().count() as f64;
        let weight = |arm: &Active| (arm.successes + OPTIMISM) / (arm.work + usual);
        let total: f64 = arms().map(weight).sum();
        self.active
            .iter_mut()
            .filter(|it| is_arm(it))
            .for_each(|arm| arm.factor = weight(arm) / total);
    }
}
