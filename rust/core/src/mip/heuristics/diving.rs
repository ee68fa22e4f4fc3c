//! Diving: round one column, propagate, solve again, until the solution is integral. The calls take
//! turns among several ways to pick the column.

use super::{Candidate, Context, Heuristic};
use crate::mip::model::Side;
use crate::mip::relaxation::{Limit, Verdict};
use crate::runtime::Stop;

/// The work of scoring one column.
const SCORE_WORK: usize = 25;

/// Which way a fractional column at a value should go, and its score. The lowest goes first.
type Rule = fn(&Context, usize, f64) -> (Side, f64);

const RULES: [Rule; 5] =
    [by_pseudocosts, by_locks, by_vector_length, toward_incumbent, by_fraction];

fn distance(value: f64, side: Side) -> f64 {
    if side == Side::Down { value - value.floor() } else { value.ceil() - value }
}

fn side(goes_up: bool) -> Side {
    if goes_up { Side::Up } else { Side::Down }
}

fn by_fraction(_: &Context, _: usize, value: f64) -> (Side, f64) {
    let side = side(value - value.floor() >= 0.5);
    (side, distance(value, side))
}

/// The direction with fewer locks. A column that has none in one direction is left for the end.
fn by_locks(context: &Context, j: usize, value: f64) -> (Side, f64) {
    let [down, up] = context.node.model.locks[j];
    let side = side(if down == up {
        value - value.floor() >= 0.5
    } else {
        (up < down) != (down.min(up) == 0)
    });
    let locks = if down.min(up) == 0 { u32::MAX } else { down.min(up) };
    (side, f64::from(locks) + distance(value, side))
}

fn by_pseudocosts(context: &Context, j: usize, value: f64) -> (Side, f64) {
    let ([down, up], fraction) = (context.pseudocosts.losses(j, value), value - value.floor());
    let goes_up = fraction > 0.7 || (fraction >= 0.3 && up <= down);
    let (chosen, avoided) = if goes_up { (up, down) } else { (down, up) };
    // Raising a column decides more others than lowering one does.
    (side(goes_up), (1e-9 + chosen) / (1e-9 + avoided) * if goes_up { 1.0 } else { 1e3 })
}

/// The direction that raises the objective, at the least cost for each row that the column is in.
fn by_vector_length(context: &Context, j: usize, value: f64) -> (Side, f64) {
    let cost = context.node.model.lp.cost[j];
    let side = side(cost >= 0.0);
    (
        side,
        (1e-6 + cost.abs()) * distance(value, side)
            / (1 + context.node.model.lp.matrix.line(j).len()) as f64,
    )
}

fn toward_incumbent(context: &Context, j: usize, value: f64) -> (Side, f64) {
    let side = side(context.incumbent.is_none_or(|best| best[j] >= value));
    (side, distance(value, side))
}

#[derive(Default)]
pub(super) struct Diving {
    dives: usize,
}

impl Heuristic for Diving {
    fn run(&mut self, context: &mut Context, work: u64) -> Result<Option<Candidate>, Stop> {
        let rule = RULES[self.dives % RULES.len()];
        self.dives += 1;
        let (bookmark, end) = (context.node.bookmark(), context.counter.work() + work);
        let (mut x, mut fractional) = (context.node.x.clone(), context.node.fractional.clone());
        while let Some((j, side)) = pick(context, rule, &fractional, &x) {
            let Context { node, counter, .. } = context;
            let (mark, limit) = (node.domain.mark(), Limit::Until(end));
            counter.watch.spend(SCORE_WORK * fractional.len());
            let mut verdict = node.try_bounds(j, side.bounds(x[j].floor()), limit, counter)?;
            if verdict == Verdict::Cutoff {
                node.domain.backtrack(mark);
                verdict = node.try_bounds(j, side.other().bounds(x[j].floor()), limit, counter)?;
            }
            if !matches!(verdict, Verdict::Optimal(_)) || counter.work() >= end {
                break;
            }
            node.relaxation.engine.write_values(&mut x);
            fractional = node.fractional_cols(&x);
        }
        context.node.return_to(&bookmark);
        Ok(fractional.is_empty().then(|| Candidate::as_it_is(x)))
    }
}

/// The `fractional` column that `rule` scores lowest at `x`, and its direction.
fn pick(context: &Context, rule: Rule, fractional: &[usize], x: &[f64]) -> Option<(usize, Side)> {
    let scored = fractional.iter().map(|&j| (j, rule(context, j, x[j])));
    scored.min_by(|a, b| a.1.1.total_cmp(&b.1.1)).map(|(j, (side, _))| (j, side))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::heuristics::fixture::proposal;
    use crate::mip::model::fixture::cycle;

    #[test]
    fn each_rule_dives_to_a_largest_stable_set_of_a_cycle() {
        let (mut diving, problem) = (Diving::default(), cycle::<7>());
        for _ in RULES {
            assert_eq!(
                proposal(&mut diving, &problem, None).map(|x| problem.lp.objective(&x)),
                Some(-3.0)
            );
        }
    }
}
