//! Reliability branching (Achterberg, Koch and Martin, "Branching rules revisited", 2005): a
//! column's children are solved for a few iterations until its pseudocosts can be trusted.

use super::{Choice, Decision};
use crate::mip::relaxation::Verdict;
use crate::mip::search::{Bookmark, Search};
use crate::mip::{Ending, Side};

/// The observations on each side that make pseudocosts reliable.
pub(super) const RELIABLE: u32 = 4;

/// The trials end after this many in a row have not been the best.
const LOOKAHEAD: usize = 6;

/// The iterations of one trial: twice those of an average node, within this range.
const TRIAL_ITERATIONS: (u64, u64) = (10, 100);

/// All trials together may take as many iterations as the nodes do, up to this many, and a third as many
/// as the nodes besides.
const FREE_ITERATIONS: u64 = 1500;

pub(super) fn decide(search: &mut Search, reliable: u32) -> Result<Decision, Ending> {
    let score = |search: &Search, j: usize| {
        search.pseudocosts.score(
            j,
            search.pseudocosts.losses(j, search.x[j]),
            search.domain.conflict_scores(j),
        )
    };
    let mut candidates: Vec<_> = search.fractional.iter().map(|&j| (score(search, j), j)).collect();
    candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
    let free = if search.limits.is_inner() { FREE_ITERATIONS / 3 } else { FREE_ITERATIONS };
    let free = free.min(search.schedule.root_iterations + search.schedule.node_iterations);
    let may_try = candidates.len() > 1
        && search.schedule.trial_iterations < free + search.schedule.node_iterations / 3;

    let (mut best_score, mut best) = (f64::NEG_INFINITY, Choice::by_value(search, candidates[0].1));
    let (mut bookmark, mut misses) = (None, 0);
    for (mut score, col) in candidates {
        let mut choice = Choice::by_value(search, col);
        if may_try && search.pseudocosts.observations(col) < reliable {
            let bookmark = bookmark.get_or_insert_with(|| search.bookmark());
            let mut losses = [0.0; 2];
            for side in [Side::Down, Side::Up] {
                let Some((loss, is_integral)) = try_child(search, &mut choice, side, bookmark)?
                else {
                    return Ok(Decision::Restrict(col, side.other().bounds(choice.split)));
                };
                if is_integral {
                    return Ok(Decision::Branch(Choice { side, ..choice }));
                }
                losses[side as usize] = loss;
            }
            score = search.pseudocosts.score(col, losses, search.domain.conflict_scores(col));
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
    // Setting a binary column usually decides more than clearing it, so plunges end sooner.
    let leans_up = search.x[best.col] - best.split > 0.2;
    Ok(Decision::Branch(Choice { side: if leans_up { Side::Up } else { Side::Down }, ..best }))
}

/// What the objective loses in one child, and whether its optimum is integral; `None` if that child is hopeless.
fn try_child(
    search: &mut Search,
    choice: &mut Choice,
    side: Side,
    bookmark: &Bookmark,
) -> Result<Option<(f64, bool)>, Ending> {
    let iterations = (2 * search.schedule.node_iterations / search.nodes)
        .clamp(TRIAL_ITERATIONS.0, TRIAL_ITERATIONS.1);
    let before = search.counter.iterations();
    let verdict = search.try_bounds(choice.col, side.bounds(choice.split), iterations)?;
    search.schedule.trial_iterations += 1 + search.counter.iterations() - before;
    let mut integral = None;
    if matches!(verdict, Verdict::Optimal(_)) && !search.has_callback() {
        let mut x = search.x.clone();
        search.relaxation.engine.write_values(&mut x);
        integral = search.fractional_cols(&x).is_empty().then_some(x);
    }
    search.return_to(bookmark);
    let is_integral = integral.is_some();
    integral.map(|x| search.offer(&x)).transpose()?;
    let objective = match verdict {
        Verdict::Optimal(objective) if objective <= search.cutoff => {
            choice.bounds[side as usize] = objective;
            objective
        }
        Verdict::Optimal(_) | Verdict::Hopeless => {
            search.pseudocosts.record_cutoff(choice.col, side);
            return Ok(None);
        }
        Verdict::Unfinished(objective) => objective,
        Verdict::Unbounded | Verdict::Failed => search.objective,
    };
    if is_integral {
        return Ok(Some((0.0, true)));
    }
    let distance = (choice.split + f64::from(side as u8) - search.x[choice.col]).abs();
    search.pseudocosts.record(choice.col, side, objective - search.objective, distance);
    Ok(Some(((objective - search.objective).max(0.0), false)))
}
