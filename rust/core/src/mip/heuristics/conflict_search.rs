//! A search for any solution by propagation and learning alone, as in a satisfiability solver (Eén
//! and Sörensson, "An extensible SAT-solver", 2003). A conflict costs it about as much as one
//! simplex iteration, so it suits problems for which any feasible point is hard to find.

use super::{Candidate, Context, Heuristic};
use crate::mip::domain::Domain;
use crate::mip::model::Side;
use crate::mip::relaxation::NodeLp;
use crate::runtime::Stop;

/// The conflicts between two restarts.
const RESTART_CONFLICTS: usize = 100;

/// A branching, and the mark of the trail before it.
struct Decision {
    mark: usize,
    col: usize,
    side: Side,
    split: f64,
}

/// The heuristic runs on a domain of its own, since most of its clauses would only slow the tree
/// down.
#[derive(Default)]
pub(super) struct ConflictSearch;

impl Heuristic for ConflictSearch {
    fn applies(&self, context: &Context) -> bool {
        context.incumbent.is_none()
    }

    fn run(&mut self, context: &mut Context, work: u64) -> Result<Option<Candidate>, Stop> {
        let (node, mut point) = (&*context.node, None);
        let mut domain = Domain::new(&node.model);
        let (mut decisions, mut conflicts) = (Vec::<Decision>::new(), 0);
        let mut state = domain.propagate();
        let end = context.counter.work() + work;
        while context.counter.work() < end {
            domain.charge(&mut context.counter.watch);
            context.counter.watch.check()?;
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
                domain.make_global();
            }
            domain.visits += node.model.integers.len();
            let Some(decision) = decide(node, &domain) else {
                let values = domain.bounds().iter().zip(&node.x).map(|(b, &x)| b.nearest(x));
                point = Some(values.collect());
                break;
            };
            state = domain.assume(decision.col, decision.side.bounds(decision.split));
            decisions.push(decision);
        }
        domain.charge(&mut context.counter.watch);
        Ok(point.map(Candidate::to_complete))
    }
}

/// Branches on the unfixed column with the greatest sum of conflict scores and relaxed value. A
/// binary column goes to its upper bound, which as a rule fixes more others; any other column goes
/// toward the relaxed solution.
fn decide(node: &NodeLp, domain: &Domain) -> Option<Decision> {
    let open = node.model.integers.iter().filter(|&&j| !domain.bounds()[j].is_fixed());
    let score = |j: usize| domain.conflict_scores(j).iter().sum::<f64>() + node.x[j].abs().min(1.0);
    let (_, col) = open.map(|&j| (score(j), j)).max_by(|a, b| a.0.total_cmp(&b.0))?;
    let bounds = domain.bounds()[col];
    let is_binary = node.model.is_binary(col, node.model.lp.cols[col]);
    let target = if is_binary { bounds.upper } else { bounds.nearest(node.x[col].round()) };
    let (side, split) =
        if target > bounds.lower { (Side::Up, target - 1.0) } else { (Side::Down, target) };
    Some(Decision { mark: domain.mark(), col, side, split })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::heuristics::fixture::proposal;
    use crate::mip::model::fixture::{BINARY, mip};

    #[test]
    fn finds_the_only_solution_of_an_equation_unless_there_is_an_incumbent() {
        let sum = mip(
            [9.0, 1.0, 8.0, 1.0, 7.0],
            &[(41.0, [10.0, 11.0, 13.0, 16.0, 18.0], 41.0)],
            [BINARY; 5],
        );
        let only = [1.0, 0.0, 1.0, 0.0, 1.0];
        assert_eq!(proposal(&mut ConflictSearch, &sum, None), Some(only.into()));
        assert_eq!(proposal(&mut ConflictSearch, &sum, Some(&only)), None);
    }
}
