//! Diving: round one column, propagate, solve again, until the solution is integral. The calls take
//! turns among the rules for picking the column in Berthold, "Primal heuristics for mixed integer
//! programs" (2006). A dive that would not end within its work rounds several columns for each
//! solve, and at last all that are left. While there is no solution, such a dive is followed by one
//! without the cuts, which can make a solve many times as costly.

use super::fix_and_propagate::propagated_rounding;
use super::{Candidate, Context, Heuristic};
use crate::mip::model::Side;
use crate::mip::relaxation::{Limit, Relaxation, Verdict};
use crate::runtime::Stop;

/// The work of scoring one column.
const SCORE_WORK: usize = 25;

/// A dive rounds more columns at once while, at its speed so far, it would need more than this
/// share of its work.
const PLANNED_SHARE: f64 = 0.8;

/// A dive counts as having done this share at the start, so that its first steps are not late.
const HEAD_START: f64 = 0.05;

/// One step rounds at most the open columns divided by this. After a failed step, it rounds at most
/// that step's columns divided by this.
const STEP_DIVISOR: usize = 4;

/// A column this near to an integer goes there, whatever its pseudocosts say.
const NEAR: f64 = 0.3;

/// These are added to a loss and to a cost, so that zeros still give a useful score.
const LEAST_LOSS: f64 = 1e-9;
const LEAST_COST: f64 = 1e-6;

/// Raising a column decides more others than lowering one does, so the score of a move down is
/// multiplied by this.
const DOWN_PENALTY: f64 = 1e3;

/// Until there is an incumbent, diving gets this many times its share.
const FIRST_SOLUTION_FACTOR: f64 = 3.0;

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
    let goes_up = fraction > 1.0 - NEAR || (fraction >= NEAR && up <= down);
    let (chosen, avoided) = if goes_up { (up, down) } else { (down, up) };
    let ratio = (LEAST_LOSS + chosen) / (LEAST_LOSS + avoided);
    (side(goes_up), ratio * if goes_up { 1.0 } else { DOWN_PENALTY })
}

/// The direction that raises the objective, at the least cost for each row that the column is in.
fn by_vector_length(context: &Context, j: usize, value: f64) -> (Side, f64) {
    let cost = context.node.model.lp.cost[j];
    let side = side(cost >= 0.0);
    (
        side,
        (LEAST_COST + cost.abs()) * distance(value, side)
            / (1 + context.node.model.lp.matrix.line(j).len()) as f64,
    )
}

fn toward_incumbent(context: &Context, j: usize, value: f64) -> (Side, f64) {
    let side = side(context.incumbent().is_none_or(|best| best[j] >= value));
    (side, distance(value, side))
}

#[derive(Default)]
pub(super) struct Diving {
    dives: usize,
    has_run_out: bool,
    /// The relaxation without cuts, as the latest dive in it has found it.
    uncut: Option<Relaxation>,
}

impl Diving {
    /// Solves the relaxation that the node has been lent, and dives with the rest of the `work`.
    fn solve_and_dive(
        &mut self,
        context: &mut Context,
        work: u64,
    ) -> Result<Option<Candidate>, Stop> {
        let end = context.counter.work() + work;
        match context.node.solve(Limit::Until(end), context.counter)? {
            Verdict::Optimal(objective) => {
                self.dive(context, objective, end.saturating_sub(context.counter.work()))
            }
            _ => Ok(None),
        }
    }

    /// Dives from the engine's optimum, which has this `objective`.
    fn dive(
        &mut self,
        context: &mut Context,
        objective: f64,
        work: u64,
    ) -> Result<Option<Candidate>, Stop> {
        let rule = RULES[self.dives % RULES.len()];
        self.dives += 1;
        let (bookmark, start) = (context.node.bookmark(), context.counter.work());
        let mut dive = Dive { x: context.node.x.clone(), open: Vec::new(), best: None };
        dive.take_optimum(context, objective);
        let (end, first_count, mut most) = (start + work, dive.open.len(), usize::MAX);
        let (mut count, mut is_stuck) = (1, false);
        while !dive.open.is_empty() && !is_stuck && context.counter.work() < end {
            let (mark, moves) =
                (context.node.domain.mark(), ranked(context, rule, &dive.open, &dive.x));
            match step(context, &moves[..count.min(moves.len())], end)? {
                Verdict::Optimal(objective) => dive.take_optimum(context, objective),
                verdict => {
                    context.node.domain.backtrack(mark);
                    is_stuck =
                        verdict == Verdict::Failed || (count == 1 && verdict == Verdict::Cutoff);
                    most = count / STEP_DIVISOR;
                }
            }
            let done = 1.0 - dive.open.len() as f64 / first_count as f64;
            let is_late = (context.counter.work() - start) as f64
                > (done + HEAD_START) * PLANNED_SHARE * work as f64;
            count = if is_late { 2 * count } else { count / 2 }
                .min(most)
                .min(dive.open.len() / STEP_DIVISOR)
                .max(1);
        }
        self.has_run_out = !dive.open.is_empty() && !is_stuck;
        let mut point = dive.best.map(|best| best.1);
        if self.has_run_out && point.is_none() && !context.node.model.has_continuous() {
            point = Some(propagated_rounding(context.node, &dive.x, &mut context.counter.watch));
        }
        context.node.return_to(&bookmark);
        Ok(point.map(Candidate::as_it_is))
    }
}

impl Heuristic for Diving {
    fn run(&mut self, context: &mut Context, work: u64) -> Result<Option<Candidate>, Stop> {
        let has_cuts = !context.node.relaxation.added().is_empty() && !context.node.has_callback;
        if context.incumbent().is_none() && self.has_run_out && has_cuts {
            let node = &mut *context.node;
            node.relaxation.follow(&mut node.domain);
            let uncut = node.relaxation.without_cuts(self.uncut.take());
            let own = std::mem::replace(&mut node.relaxation, uncut);
            let found = self.solve_and_dive(context, work);
            self.uncut = Some(std::mem::replace(&mut context.node.relaxation, own));
            return found;
        }
        self.dive(context, context.node.objective, work)
    }

    fn note_first_solution(&mut self) {
        self.uncut = None;
    }

    fn share_factor(&self, context: &Context) -> f64 {
        if context.incumbent().is_none() { FIRST_SOLUTION_FACTOR } else { 1.0 }
    }

    fn has_run_out(&self) -> bool {
        self.has_run_out
    }
}

struct Dive {
    /// The latest optimum, and those of its columns that have yet to be rounded.
    x: Vec<f64>,
    open: Vec<usize>,
    /// The best point that rounding has given on the way, after its objective.
    best: Option<(f64, Vec<f64>)>,
}

impl Dive {
    /// Goes on from the engine's solution, which has this `objective`.
    fn take_optimum(&mut self, context: &mut Context, objective: f64) {
        let (node, watch) = (&*context.node, &mut context.counter.watch);
        node.relaxation.engine.write_values(&mut self.x);
        let fractional = node.fractional_cols(&self.x);
        if let Some(rounding) = node.round_within_slacks(&self.x, &fractional, watch)
            && objective + rounding.loss <= self.best.as_ref().map_or(node.cutoff, |best| best.0)
        {
            self.best = Some((objective + rounding.loss, rounding.applied_to(&self.x)));
        }
        let is_done = self.best.as_ref().is_some_and(|best| best.0 <= objective);
        self.open =
            if is_done { Vec::new() } else { node.essential_cols(&self.x, &fractional, watch) };
    }
}

/// A column, the split next to its value, and the side of that to which it should go.
type Move = (usize, f64, Side);

/// The moves of the `fractional` columns at `x`, first those that `rule` scores lowest.
fn ranked(context: &mut Context, rule: Rule, fractional: &[usize], x: &[f64]) -> Vec<Move> {
    context.counter.watch.spend(SCORE_WORK * fractional.len());
    let mut scored: Vec<_> = fractional.iter().map(|&j| (j, rule(context, j, x[j]))).collect();
    scored.sort_by(|a, b| a.1.1.total_cmp(&b.1.1));
    scored.into_iter().map(|(j, (side, _))| (j, x[j].floor(), side)).collect()
}

/// Makes those of the `moves` that propagation allows, and solves. A single move that is cut off is
/// made the other way.
fn step(context: &mut Context, moves: &[Move], end: u64) -> Result<Verdict, Stop> {
    let Context { node, counter, .. } = context;
    let (mark, limit) = (node.domain.mark(), Limit::Until(end));
    if let &[(j, split, side)] = moves {
        let verdict = node.try_bounds(j, side.bounds(split), limit, counter)?;
        if verdict != Verdict::Cutoff {
            return Ok(verdict);
        }
        node.domain.backtrack(mark);
        return node.try_bounds(j, side.other().bounds(split), limit, counter);
    }
    for &(j, split, side) in moves {
        let mark = node.domain.mark();
        if node.domain.assume(j, side.bounds(split)).is_err() {
            node.domain.backtrack(mark);
        }
    }
    if node.domain.mark() == mark { Ok(Verdict::Cutoff) } else { node.solve(limit, counter) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::heuristics::fixture::{in_context, proposal};
    use crate::mip::model::fixture::cycle;
    use crate::mip::model::{Origin, Row};
    use crate::model::Bounds;
    use crate::runtime::MILLISECOND;
    use crate::sparse::Entry;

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

    #[test]
    fn a_dive_after_one_that_has_run_out_does_without_the_added_rows() {
        let (entries, bounds) = (vec![Entry::new(0, 1.0)], Bounds::new(0.0, 1.0));
        let row = Row { entries, bounds, origin: Origin::UserCut(0), level: 0, name: None };
        in_context(&cycle::<7>(), &[], |context| {
            context.node.relaxation.change_rows(|_| true, vec![row.into()], None);
            let mut diving = Diving::default();
            for has_run_out in [false, true, true] {
                diving.has_run_out = has_run_out;
                let point = diving.run(context, MILLISECOND).unwrap().unwrap();
                assert_eq!(cycle::<7>().lp.objective(&point.values), -3.0);
                let uncut_rows = diving.uncut.as_ref().map(|it| it.lp().rows.len());
                assert_eq!(uncut_rows, has_run_out.then_some(7));
                assert_eq!(context.node.relaxation.added().len(), 1);
            }
        });
    }
}
