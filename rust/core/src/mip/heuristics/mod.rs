//! Primal heuristics (Berthold, "Primal heuristics for mixed integer programs", 2006), one file
//! each, and when they run.
//!
//! Each may spend a share of the iterations that the tree itself has taken, and a larger share if it
//! has found solutions. So an easy problem ends before the costly ones begin.

mod diving;
mod jump;
mod neighbourhood;
mod pump;
mod rounding;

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
    /// Whether it searches a smaller problem, which such a search itself does not.
    recurses: bool,
}

const HEURISTICS: [Heuristic; 5] = [
    Heuristic {
        run: rounding::fix_and_propagate,
        share: 0.01,
        patience: 0,
        least_iterations: 500,
        recurses: false,
    },
    Heuristic {
        run: diving::dive,
        share: 0.06,
        patience: 0,
        least_iterations: 1000,
        recurses: false,
    },
    Heuristic {
        run: jump::jump,
        share: 0.01,
        patience: 200,
        least_iterations: 200,
        recurses: false,
    },
    Heuristic {
        run: neighbourhood::around_relaxation,
        share: 0.03,
        patience: 1000,
        least_iterations: 2000,
        recurses: true,
    },
    Heuristic {
        run: neighbourhood::around_incumbent,
        share: 0.06,
        patience: 2000,
        least_iterations: 2000,
        recurses: true,
    },
];

#[derive(Clone, Copy, Default)]
struct Account {
    spent: u64,
    calls: u32,
    successes: u32,
}

/// What the heuristics and strong branching have spent.
#[derive(Default)]
pub(super) struct Schedule {
    accounts: [Account; HEURISTICS.len()],
    has_pumped: bool,
    dives: usize,
    /// The iterations of strong branching.
    pub trial_iterations: u64,
}

/// Runs what is cheap enough to follow every solve.
pub(super) fn run_cheap(search: &mut Search) -> Result<(), Ending> {
    if search.options.heuristics { rounding::by_locks(search) } else { Ok(()) }
}

/// Runs the heuristics that have iterations to spend.
pub(super) fn run_due(search: &mut Search) -> Result<(), Ending> {
    let effort = search.node_iterations + search.schedule.trial_iterations + search.nodes;
    for (k, heuristic) in HEURISTICS.iter().enumerate() {
        let Account { spent, calls, successes } = search.schedule.accounts[k];
        let share = heuristic.share * (1.0 + 4.0 * f64::from(successes) / f64::from(calls + 1));
        let is_due = spent as f64 <= share * effort as f64 && effort >= heuristic.patience;
        if !search.options.heuristics
            || !is_due
            || (heuristic.recurses && search.is_inner())
            || search.objective > search.cutoff
        {
            continue;
        }
        let (before, cutoff) = (search.pace.iterations(), search.cutoff);
        let iterations =
            heuristic.least_iterations + (share * effort as f64) as u64 + search.root_iterations;
        if let Some(other_work) = (heuristic.run)(search, iterations)? {
            let spent = spent + other_work + search.pace.iterations() - before;
            let successes = successes + u32::from(search.cutoff < cutoff);
            search.schedule.accounts[k] = Account { spent, calls: calls + 1, successes };
        }
    }
    if search.options.pump
        && search.best.is_none()
        && !std::mem::replace(&mut search.schedule.has_pumped, true)
    {
        pump::pump(search)?;
    }
    Ok(())
}
