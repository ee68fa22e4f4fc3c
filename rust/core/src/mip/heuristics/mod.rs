//! Primal heuristics (Berthold, "Primal heuristics for mixed integer programs", 2006), one file
//! each, and when they run.
//!
//! Each may spend a share of the iterations that the tree itself has taken, and a larger share if it
//! has found solutions. So an easy problem ends before the costly ones begin.

mod diving;
mod jump;
mod learning;
mod neighbourhood;
mod proximity;
mod pump;
mod rounding;
mod shifting;

use super::Ending;
use super::search::Search;

/// Looks for a solution from the current node, within about so many iterations. Returns the
/// iterations' worth of other work that it did, or `None` if it does not apply.
type Run = fn(&mut Search, u64) -> Result<Option<u64>, Ending>;

struct Heuristic {
    run: Run,
    /// Its share of the tree's iterations.
    share: f64,
    /// It waits for this many of those iterations.
    patience: u64,
    /// The least iterations that a call gets.
    least_iterations: u64,
    cost: Cost,
}

/// What a heuristic needs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cost {
    /// At most one solve. It may run before the cuts.
    Rounding,
    /// Many solves.
    Diving,
    /// A search of its own, which the search of a smaller problem does not start.
    Search,
}

const fn heuristic(run: Run, share: f64, patience: u64, least: u64, cost: Cost) -> Heuristic {
    Heuristic { run, share, patience, least_iterations: least, cost }
}

const HEURISTICS: [Heuristic; 7] = [
    heuristic(rounding::fix_and_propagate, 0.01, 0, 500, Cost::Rounding),
    heuristic(jump::jump, 0.01, 200, 200, Cost::Rounding),
    heuristic(diving::dive, 0.05, 0, 1000, Cost::Diving),
    heuristic(neighbourhood::around_relaxation, 0.02, 1000, 2000, Cost::Search),
    heuristic(neighbourhood::around_incumbent, 0.04, 2000, 2000, Cost::Search),
    heuristic(neighbourhood::around_column, 0.02, 10_000, 2000, Cost::Search),
    heuristic(learning::learn, 0.1, 3000, 3000, Cost::Search),
];

#[derive(Clone, Copy, Default)]
struct Account {
    spent: u64,
    calls: u32,
    successes: u32,
}

/// What the nodes, strong branching and the heuristics have spent.
#[derive(Default)]
pub(super) struct Schedule {
    accounts: [Account; HEURISTICS.len()],
    has_pumped: bool,
    has_approached: bool,
    /// The cutoff that the incumbent had set when its columns were last shifted.
    shifted_at: Option<f64>,
    dives: usize,
    sizes: neighbourhood::Sizes,
    /// The iterations of the nodes' own relaxations, which other budgets follow.
    pub node_iterations: u64,
    /// About the iterations that the first relaxation takes from scratch.
    pub root_iterations: u64,
    /// The iterations of strong branching.
    pub trial_iterations: u64,
}

impl Schedule {
    /// Takes note of the first relaxation, which may have had a good basis to start from.
    pub fn begin(&mut self, iterations: u64, rows: usize) {
        self.root_iterations = iterations.max(rows as u64);
    }

    /// The iterations that the tree has taken.
    pub fn effort(&self) -> u64 {
        self.root_iterations + self.node_iterations + self.trial_iterations
    }
}

/// Runs what is cheap enough to follow every solve.
pub(super) fn run_cheap(search: &mut Search) -> Result<(), Ending> {
    if search.options.simple_rounding {
        rounding::by_locks(search)?;
    }
    if search.options.heuristics && search.schedule.shifted_at != Some(search.cutoff) {
        shifting::improve(search)?;
        search.schedule.shifted_at = Some(search.cutoff);
    }
    if search.level() == 0 && search.best.is_none() { run(search, Cost::Rounding) } else { Ok(()) }
}

/// Runs the heuristics that have iterations to spend.
pub(super) fn run_due(search: &mut Search) -> Result<(), Ending> {
    run(search, if search.limits.is_inner() { Cost::Diving } else { Cost::Search })?;
    if search.options.pump
        && search.best.is_none()
        && !std::mem::replace(&mut search.schedule.has_pumped, true)
    {
        pump::pump(search)?;
    }
    if let Some(time) = search.options.proximity.filter(|_| search.best.is_some())
        && !std::mem::replace(&mut search.schedule.has_approached, true)
    {
        proximity::approach(search, time)?;
    }
    Ok(())
}

fn run(search: &mut Search, most: Cost) -> Result<(), Ending> {
    let effort = search.schedule.effort() + search.nodes;
    for (k, heuristic) in HEURISTICS.iter().enumerate() {
        let Account { spent, calls, successes } = search.schedule.accounts[k];
        let share = heuristic.share * (1.0 + 4.0 * f64::from(successes) / f64::from(calls + 1));
        let is_due = spent as f64 <= share * effort as f64 && effort >= heuristic.patience;
        let is_allowed = search.options.heuristics && heuristic.cost <= most;
        if !is_allowed || !is_due || search.objective > search.cutoff {
            continue;
        }
        let (before, cutoff) = (search.counter.iterations(), search.cutoff);
        let iterations = heuristic.least_iterations
            + (share * effort as f64) as u64
            + search.schedule.root_iterations;
        if let Some(other_work) = (heuristic.run)(search, iterations)? {
            let spent = spent + other_work + search.counter.iterations() - before;
            let successes = successes + u32::from(search.cutoff < cutoff);
            search.schedule.accounts[k] = Account { spent, calls: calls + 1, successes };
        }
    }
    Ok(())
}
