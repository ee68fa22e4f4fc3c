//! A search for any solution by propagation and learning alone, as in a satisfiability solver (Eén
//! and Sörensson, "An extensible SAT-solver", 2003). It meets a conflict in the time of a simplex
//! iteration, so it suits problems whose difficulty is to be feasible at all.

use crate::mip::domain::Domain;
use crate::mip::search::Search;
use crate::mip::{Ending, Side};

/// The visits of entries that take as long as an iteration on such a problem.
const WORK_PER_ITERATION: usize = 4000;

/// The conflicts between two restarts.
const RESTART_CONFLICTS: usize = 100;

/// A branching, and the mark of the trail before it.
struct Decision {
    mark: usize,
    col: usize,
    side: Side,
    split: f64,
}

/// Runs on a domain of its own, since most of its clauses would only slow the tree down.
pub(super) fn learn(search: &mut Search, iterations: u64) -> Result<Option<u64>, Ending> {
    if search.best.is_some() {
        return Ok(None);
    }
    let mut domain = Domain::new(search.model);
    let (mut decisions, mut conflicts) = (Vec::<Decision>::new(), 0);
    let mut state = domain.propagate();
    while domain.work < iterations as usize * WORK_PER_ITERATION {
        search.counter.watch.check()?;
        if state.is_err() {
            domain.learn_from_failure();
            conflicts += 1;
            let is_restart = conflicts % RESTART_CONFLICTS == 0 && decisions.len() > 1;
            decisions.truncate(if is_restart { 1 } else { decisions.len() });
            let Some(Decision { mark, col, side, split }) = decisions.pop() else { break };
            domain.backtrack(mark);
            state = domain.propagate();
            if state.is_ok() && !is_restart {
                state = domain.assume(col, side.other().bounds(split));
            }
            continue;
        }
        if decisions.is_empty() {
            domain.settle();
        }
        domain.work += search.model.integers.len();
        let Some(decision) = decide(search, &domain) else {
            let values = domain.bounds().iter().zip(&search.x).map(|(b, &x)| b.nearest(x));
            search.offer_improvable(&values.collect::<Vec<_>>())?;
            break;
        };
        state = domain.assume(decision.col, decision.side.bounds(decision.split));
        decisions.push(decision);
    }
    Ok(Some(1 + (domain.work / WORK_PER_ITERATION) as u64))
}

/// Takes the open column that has the most part in conflicts and in the relaxed solution. A binary
/// one is set, which settles the most; any other goes toward that solution.
fn decide(search: &Search, domain: &Domain) -> Option<Decision> {
    let open = search.model.integers.iter().filter(|&&j| !domain.bounds()[j].is_fixed());
    let urge =
        |j: usize| domain.conflict_scores(j).iter().sum::<f64>() + search.x[j].abs().min(1.0);
    let (_, col) = open.map(|&j| (urge(j), j)).max_by(|a, b| a.0.total_cmp(&b.0))?;
    let bounds = domain.bounds()[col];
    let is_binary = search.model.is_binary(col, search.model.lp.cols[col]);
    let target = if is_binary { bounds.upper } else { bounds.nearest(search.x[col].round()) };
    let (side, split) =
        if target > bounds.lower { (Side::Up, target - 1.0) } else { (Side::Down, target) };
    Some(Decision { mark: domain.mark(), col, side, split })
}
