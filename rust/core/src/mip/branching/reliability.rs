//! Reliability branching (Achterberg, Koch and Martin, "Branching rules revisited", 2005): a column
//! gets strong branching until its pseudocosts can be trusted. A *trial* solves one child for a few
//! iterations.

use super::{BranchingRule, Choice, Context, Decision};
use crate::mip::model::Side;
use crate::mip::relaxation::{Bookmark, Limit, Verdict};
use crate::model::tolerances::NEGLIGIBLE_GAIN;
use crate::runtime::{MILLISECOND, Stop};

/// The search for the best column ends after this many candidates in a row have not been the best.
const LOOKAHEAD: usize = 6;

/// By default, so many observations on each side make a column's pseudocosts reliable.
pub(super) const OBSERVATIONS: u32 = 4;

/// The iterations of one trial: twice those of an average node, within this range.
const TRIAL_ITERATIONS: (u64, u64) = (10, 100);

/// All trials together may take this share of the nodes' work. On top of that they get as much as
/// the first relaxation and the nodes have taken, up to `FREE_WORK`.
const SHARE: f64 = 0.5;
const FREE_WORK: u64 = 45 * MILLISECOND;

/// `FREE_WORK` for a nested search, which needs less since it inherits pseudocosts.
const NESTED_FREE_WORK: u64 = 15 * MILLISECOND;

/// In a degenerate relaxation most trials leave the objective where it is. If fewer than this share
/// move it, their budget shrinks with the square of their share.
const INFORMATIVE_SHARE: f64 = 0.6;

/// The work of scoring and sorting one candidate.
const CANDIDATE_WORK: usize = 50;

/// The up child comes first if the column's fraction exceeds this. Raising a binary column usually
/// fixes more others than lowering it, so plunges end sooner.
const UP_FRACTION: f64 = 0.2;

pub(super) struct Reliability {
    /// The observations on each side that make a column's pseudocosts reliable.
    observations: u32,
    /// The trials so far, and those that have moved the objective or ended a child.
    trials: u32,
    informative_trials: u32,
}

impl Reliability {
    pub const fn new(observations: u32) -> Self {
        Self { observations, trials: 0, informative_trials: 0 }
    }

    fn has_budget(&self, context: &Context) -> bool {
        let effort = &context.effort;
        let free = if context.is_nested { NESTED_FREE_WORK } else { FREE_WORK };
        let success = f64::from(self.informative_trials + 1) / f64::from(self.trials + 1);
        let share = SHARE * (success / INFORMATIVE_SHARE).min(1.0).powi(2);
        effort.strong_branching
            < free.min(effort.root + effort.nodes) + (share * effort.nodes as f64) as u64
    }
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
        let may_try = candidates.len() > 1 && self.has_budget(context);
        let (mut best, mut bookmark, mut misses) = (None::<(Choice, [f64; 2])>, None, 0);
        for col in candidates {
            let mut choice = Choice::by_value(context.node, col);
            let mut losses = context.pseudocosts.losses(col, context.node.x[col]);
            if may_try && context.pseudocosts.observations(col) < self.observations {
                let bookmark = bookmark.get_or_insert_with(|| context.node.bookmark());
                for side in [Side::Down, Side::Up] {
                    let trial = try_child(context, &mut choice, side, bookmark)?;
                    let noise = NEGLIGIBLE_GAIN * (1.0 + context.node.objective.abs());
                    self.trials += 1;
                    self.informative_trials +=
                        u32::from(!matches!(trial, Trial::Loss(loss) if loss <= noise));
                    match trial {
                        Trial::Loss(loss) => losses[side as usize] = loss,
                        Trial::Decisive(decision) => return Ok(decision),
                    }
                }
            }
            // A trial changes the mean loss, by which scores are scaled, so the best column's score
            // is computed again.
            let to_beat = best.map(|(best, losses)| score_of(context, best.col, losses));
            if to_beat.is_none_or(|to_beat| score_of(context, col, losses) > to_beat) {
                (best, misses) = (Some((choice, losses)), 0);
            } else {
                misses += 1;
                if misses >= LOOKAHEAD {
                    break;
                }
            }
        }
        let (best, _) = best.expect("a column is fractional");
        let goes_up = context.node.x[best.col] - best.split > UP_FRACTION;
        Ok(Decision::Branch(Choice { side: if goes_up { Side::Up } else { Side::Down }, ..best }))
    }
}

fn score_of(context: &Context, col: usize, losses: [f64; 2]) -> f64 {
    context.pseudocosts.score(col, losses, context.node.domain.conflict_scores(col))
}

/// The columns worth branching on, in the order of their scores by pseudocosts, the best first.
fn ranked_candidates(context: &mut Context) -> Vec<usize> {
    let Context { node, counter, .. } = context;
    let cols = node.essential_cols(&node.x, &node.fractional, &mut counter.watch);
    let scored =
        |&j: &usize| (score_of(context, j, context.pseudocosts.losses(j, context.node.x[j])), j);
    let mut candidates: Vec<_> = cols.iter().map(scored).collect();
    candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
    candidates.into_iter().map(|(_, j)| j).collect()
}

/// Solves the child on this `side`, and records what that shows in `choice` and in the pseudocosts.
fn try_child(
    context: &mut Context,
    choice: &mut Choice,
    side: Side,
    bookmark: &Bookmark,
) -> Result<Trial, Stop> {
    let Context { node, pseudocosts, effort, counter, .. } = context;
    let iterations = (2 * effort.node_iterations / context.nodes.max(1))
        .clamp(TRIAL_ITERATIONS.0, TRIAL_ITERATIONS.1);
    let before = counter.work();
    let verdict = node.try_bounds(
        choice.col,
        side.bounds(choice.split),
        Limit::Iterations(iterations),
        counter,
    )?;
    effort.strong_branching += counter.work() - before;
    pseudocosts.record_inferences(choice.col, side, node.inferences_since(bookmark));
    let mut integral = None;
    if matches!(verdict, Verdict::Optimal(_)) && !node.has_callback {
        let mut x = node.x.clone();
        node.relaxation.engine.write_values(&mut x);
        let is_solution = node.fractional_cols(&x).is_empty();
        integral = (is_solution && node.violated_switches(&x).is_empty()).then_some(x);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::branching::decision;
    use crate::mip::model::fixture::{cycle, targets};
    use crate::model::Bounds;

    const RULE: Reliability = Reliability::new(4);

    #[test]
    fn strong_branching_finds_the_dearest_column_and_the_bounds_of_its_children() {
        let Decision::Branch(Choice { col, bounds: [down, up], .. }) = decision(RULE, &targets())
        else {
            panic!("it does not branch")
        };
        assert!(
            col == 1 && (down - 10.0).abs() < 1e-9 && (up - 3.0).abs() < 1e-9,
            "{col} {down} {up}"
        );
    }

    #[test]
    fn without_strong_branching_it_takes_the_most_fractional_column() {
        let rule = Reliability::new(0);
        assert!(matches!(decision(rule, &targets()), Decision::Branch(Choice { col: 0, .. })));
    }

    #[test]
    fn an_infeasible_child_restricts_the_node() {
        let mut problem = targets();
        problem.lp.cols[2] = Bounds::new(0.0, 0.0);
        assert!(matches!(
            decision(RULE, &problem),
            Decision::Restrict(0, Bounds { lower: 1.0, .. })
        ));
    }

    #[test]
    fn an_integral_child_is_handed_over() {
        let Decision::Solution(_, x) = decision(RULE, &cycle::<5>()) else {
            panic!("there is no solution")
        };
        assert_eq!(cycle::<5>().check_feasible(&x).map(|point| point.objective), Some(-2.0));
    }
}
