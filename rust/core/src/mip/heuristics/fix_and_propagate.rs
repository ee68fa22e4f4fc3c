//! Fix and propagate: the integer columns are rounded one by one, with propagation after each, and
//! the relaxation is solved for the continuous ones (Gamrath, Berthold, Heinz and Winkler,
//! "Structure-driven fix-and-propagate heuristics for mixed integer programming", 2019).

use super::{Candidate, Context, Heuristic};
use crate::mip::domain::Domain;
use crate::mip::relaxation::{Limit, NodeLp, Verdict};
use crate::model::Bounds;
use crate::runtime::{Stop, Watch};

/// The work for each integer column that is sorted.
pub(super) const SORT_WORK: usize = 60;

/// Fixing all columns may take the visits of `MAX_PASSES` passes over the model, since propagation
/// can take quadratic time. The watch is checked after every `VISITS_PER_CHECK` visits.
const MAX_PASSES: usize = 60;
const VISITS_PER_CHECK: usize = 20_000;

#[derive(Default)]
pub(super) struct FixAndPropagate;

impl Heuristic for FixAndPropagate {
    fn run(&mut self, context: &mut Context, work: u64) -> Result<Option<Candidate>, Stop> {
        let node = &mut *context.node;
        let (bookmark, limit) = (node.bookmark(), Limit::Until(context.counter.work() + work));
        context.counter.watch.spend(SORT_WORK * node.model.integers.len());
        let order = fixing_order(node, &node.x);
        let mut point = None;
        if fix_in_turn(&mut node.domain, &order, &node.x, &mut context.counter.watch) {
            let mut x: Vec<f64> = node.domain.bounds().iter().map(|bounds| bounds.lower).collect();
            if !node.model.has_continuous() {
                point = Some(x);
            } else if let Verdict::Optimal(_) = node.solve(limit, context.counter)? {
                node.relaxation.engine.write_values(&mut x);
                point = Some(x);
            }
        }
        node.return_to(&bookmark);
        Ok(point.map(Candidate::as_it_is))
    }
}

/// The point `x` with its integer columns rounded, as consistently as propagation can.
pub(super) fn propagated_rounding(node: &mut NodeLp, x: &[f64], watch: &mut Watch) -> Vec<f64> {
    watch.spend(SORT_WORK * node.model.integers.len());
    let (mark, order, mut rounded) = (node.domain.mark(), fixing_order(node, x), x.to_vec());
    fix_in_turn(&mut node.domain, &order, x, watch);
    order.into_iter().for_each(|j| rounded[j] = node.domain.bounds()[j].nearest(x[j].round()));
    node.domain.backtrack(mark);
    rounded
}

/// Fixes the columns of `order` at the integers nearest to `target`, and propagates after each.
/// Where that fails it takes the next integer. Returns false if that fails too, or if
/// it takes too long.
pub(super) fn fix_in_turn(
    domain: &mut Domain,
    order: &[usize],
    target: &[f64],
    watch: &mut Watch,
) -> bool {
    let end = domain.visits + MAX_PASSES * domain.pass_visits();
    let mut next_check = 0;
    order.iter().all(|&j| {
        if domain.visits >= next_check {
            next_check = domain.visits + VISITS_PER_CHECK;
            if domain.visits > end || watch.check().is_err() {
                return false;
            }
        }
        let bounds = domain.bounds()[j];
        let first = bounds.nearest(target[j].round());
        let goes_up = first < bounds.upper && (target[j] >= first || first == bounds.lower);
        bounds.is_fixed()
            || [first, if goes_up { first + 1.0 } else { first - 1.0 }].into_iter().any(|value| {
                let mark = domain.mark();
                domain
                    .assume(j, Bounds::new(value, value))
                    .map_err(|_| domain.backtrack(mark))
                    .is_ok()
            })
    })
}

/// The integer columns in the order in which to fix them: first those that lie farthest above their
/// lower bounds in `x`, up to a distance of one, and among equals the cheapest.
pub(super) fn fixing_order(node: &NodeLp, x: &[f64]) -> Vec<usize> {
    let mut order = node.model.integers.clone();
    let excess = |j: usize| (x[j] - node.domain.bounds()[j].lower).min(1.0);
    order.sort_by(|&a, &b| {
        excess(b)
            .total_cmp(&excess(a))
            .then(node.model.lp.cost[a].total_cmp(&node.model.lp.cost[b]))
    });
    order
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::heuristics::fixture::proposal;
    use crate::mip::model::fixture::{BINARY, INF, cycle, mip};

    #[test]
    fn propagation_keeps_the_halves_of_a_cycle_from_all_rounding_up() {
        assert_eq!(
            proposal(&mut FixAndPropagate, &cycle::<5>(), None),
            Some(vec![1.0, 0.0, 1.0, 0.0, 0.0])
        );
    }

    #[test]
    fn solves_for_the_continuous_columns() {
        let problem = mip(
            [1.0, 4.0],
            &[(1.7, [1.0, 1.0], INF), (-INF, [1.0, -1.0], 0.0)],
            [(0.0, 9.0, false), BINARY],
        );
        let x = proposal(&mut FixAndPropagate, &problem, None).unwrap();
        assert!((x[0] - 0.7).abs() < 1e-9 && x[1] == 1.0, "{x:?}");
    }
}
