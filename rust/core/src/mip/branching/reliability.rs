//! Reliability branching (Achterberg, Koch and Martin, "Branching rules revisited", 2005): a
//! column gets strong branching until its pseudocosts can be trusted. A *trial* solves one child for a
//! few iterations.

use super::{BranchingRule, Choice, Context, Decision};
use crate::mip::model::Side;
use crate::mip::relaxation::{Bookmark, Limit, Verdict};
use crate::runtime::MILLISECOND;
use crate::runtime::Stop;

/// The trials end after this many in a row have not been the best.
const LOOKAHEAD: usize = 6;

/// The iterations of one trial: twice those of an average node, within this range.
const TRIAL_ITERATIONS: (u64, u64) = (10, 100);

/// All trials together may take as much work as the nodes do, up to this much, and a third as much
/// as the nodes besides.
const FREE_WORK: u64 = 30 * MILLISECOND;

/// The work of scoring and sorting one candidate.
const CANDIDATE_WORK: usize = 50;

/// The search goes up first from this fraction on. Setting a binary column usually decides more than
/// clearing it, so plunges end sooner.
const UP_FRACTION: f64 = 0.2;

pub(super) struct Reliability {
    /// The observations on each side that make a column's pseudocosts reliable.
    pub observations: u32,
}

enum Trial {
    /// The objective rises by about this much in the child.
    Loss(f64),
    /// The child is cut off or has an integral optimum, so no other column need be tried.
    Decisive(Decision),
}

impl BranchingRule for Reliability {
    fn decide(&mut self, context: &mut Context) -> Result<Decision, Stop> {
        let candidates = ranked_candidates(context);
        context.counter.watch.spend(CANDIDATE_WORK * candidates.len());
        let may_try = candidates.len() > 1 && has_budget(context);
        let mut best = Choice::by_value(context.node, candidates[0].1);
        let (mut best_score, mut bookmark, mut misses) = (f64::NEG_INFINITY, None, 0);
        for (mut score, col) in candidates {
            let mut choice = Choice::by_value(context.node, col);
            if may_try && context.pseudocosts.observations(col) < self.observations {
                let bookmark = bookmark.get_or_insert_with(|| context.node.bookmark());
                let mut losses = [0.0; 2];
                for side in [Side::Down, Side::Up] {
                    match try_child(context, &mut choice, side, bookmark)? {
                        Trial::Loss(loss) => losses[side as usize] = loss,
                        Trial::Decisive(decision) => return Ok(decision),
                    }
                }
                score = score_of(context, col, losses);
            }
            if score > best_score {
                (best_score, best, misses) = (score, choice, 0);
            } else {
                misses += 1;
                if misses >= LOOKAHEAD {
                    break;
                }
            }
        }
        let goes_up = context.node.x[best.col] - best.split > UP_FRACTION;
        Ok(Decision::Branch(Choice { side: if goes_up { Side::Up } else { Side::Down }, ..best }))
    }
}

fn score_of(context: &Context, col: usize, losses: [f64; 2]) -> f64 {
    context.pseudocosts.score(col, losses, context.node.domain.conflict_scores(col))
}

/// The fractional columns after their scores by pseudocosts, the best first.
fn ranked_candidates(context: &Context) -> Vec<(f64, usize)> {
    let scored =
        |&j: &usize| (score_of(context, j, context.pseudocosts.losses(j, context.node.x[j])), j);
    let mut candidates: Vec<_> = context.node.fractional.iter().map(scored).collect();
    candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
    candidates
}

fn has_budget(context: &Context) -> bool {
    let effort = &context.effort;
    let free = if context.is_nested { FREE_WORK / 3 } else { FREE_WORK };
    effort.strong_branching < free.min(effort.root + effort.nodes) + effort.nodes / 3
}

/// Solves the child on this `side`, and records what that shows in `choice` and in the pseudocosts.
fn try_child(
    context: &mut Context,
    choice: &mut Choice,
    side: Side,
    bookmark: &Bookmark,
) -> Result<Trial, Stop> {
    let Context { node, pseudocosts, effort, counter, .. } = context;
    let iterations =
        (2 * effort.node_iterations / context.nodes).clamp(TRIAL_ITERATIONS.0, TRIAL_ITERATIONS.1);
    let before = counter.work();
    let verdict = node.try_bounds(
        choice.col,
        side.bounds(choice.split),
        Limit::Iterations(iterations),
        counter,
    )?;
    effort.strong_branching += counter.work() - before;
    let mut integral = None;
    if matches!(verdict, Verdict::Optimal(_)) && !node.has_callback {
        let mut x = node.x.clone();
        node.relaxation.engine.write_values(&mut x);
        integral = node.fractional_cols(&x).is_empty().then_some(x);
    }
    node.return_to(bookmark);
    let objective = match verdict {
        Verdict::Optimal(objective) => {
            choice.bounds[side as usize] = objective;
            objective
        }
        Verdict::Cutoff => {
            pseudocosts.record_cutoff(choice.col, side);
            let other = side.other().bounds(choice.split);
            return Ok(Trial::Decisive(Decision::Restrict(choice.col, other)));
        }
        Verdict::Unfinished(objective) => objective,
        Verdict::Unbounded | Verdict::Failed => node.objective,
    };
    if let Some(x) = integral {
        return Ok(Trial::Decisive(Decision::Solution(Choice { side, ..*choice }, x)));
    }
    let distance = (choice.split + f64::from(side as u8) - node.x[choice.col]).abs();
    pseudocosts.record(choice.col, side, objective - node.objective, distance);
    Ok(Trial::Loss((objective - node.objective).max(0.0)))
}
