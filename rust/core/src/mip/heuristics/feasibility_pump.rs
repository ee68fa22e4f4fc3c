//! The objective feasibility pump (Fischetti, Glover and Lodi, 2005; Achterberg and Berthold,
//! 2007): round the relaxed solution, find the relaxed point nearest to the rounded one, and
//! repeat.

use super::fix_and_propagate::propagated_rounding;
use super::{Candidate, Context, Heuristic};
use crate::lp;
use crate::mip::model::{Model, Options};
use crate::mip::relaxation::NodeLp;
use crate::model::Lp;
use crate::model::parts::gather;
use crate::runtime::random::Random;
use crate::runtime::{MILLISECOND, Method, Stop};
use crate::simplex::Outcome;

/// By this round the true objective has lost all its weight, and the pump only wanders.
const MAX_ROUNDS: usize = 100;

/// The weight of the true objective falls by this factor in each round.
const DECAY: f64 = 0.85;

/// The pump may take this many times the work of the root relaxation, and this much more.
const ROOT_FACTOR: u64 = 3;
const FREE_WORK: u64 = 60 * MILLISECOND;

/// A rounding that has been seen before has about this many columns changed.
const FLIPS: f64 = 15.0;

/// The greatest cost that pulls a column toward a value between its bounds. It is small, since the
/// pull does not end at that value.
const INNER_PULL: f64 = 0.1;

/// The columns to change are ranked by their distance from the rounding, plus a random number up to
/// this.
const FLIP_NOISE: f64 = 0.3;

/// The pump runs once, before the first branching, if no other heuristic has found a solution.
struct FeasibilityPump {
    has_run: bool,
}

pub(super) fn create(options: &Options) -> Option<Box<dyn Heuristic>> {
    options.pump.then(|| Box::new(FeasibilityPump { has_run: false }) as _)
}

impl Heuristic for FeasibilityPump {
    fn applies(&self, context: &Context) -> bool {
        !self.has_run && context.incumbent().is_none()
    }

    fn run(&mut self, context: &mut Context, _: u64) -> Result<Option<Candidate>, Stop> {
        self.has_run = true;
        let Context { node, counter, random, effort, .. } = context;
        node.relaxation.follow(&mut node.domain);
        let (mut lp, mut engine) = (node.relaxation.lp().clone(), node.relaxation.engine.clone());
        let norm =
            lp.cost.iter().map(|cost| cost * cost).sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
        let mut weight = (node.model.integers.len() as f64).sqrt() / norm;
        let end = counter.work() + FREE_WORK + ROOT_FACTOR * effort.root;
        let (mut x, mut seen) = (node.x.clone(), Vec::new());
        for _ in 0..MAX_ROUNDS {
            let mut target =
                gather(&propagated_rounding(node, &x, &mut counter.watch), &node.model.integers);
            if seen.contains(&target) {
                perturb(node, random, &mut target, &x);
            }
            weight *= DECAY;
            aim_at(&mut lp, &node.model, weight, &target, &x);
            seen.push(target);
            engine.load(&lp, &engine.basis());
            let settings = lp::settings(&lp::Options::default());
            node.domain.charge(&mut counter.watch);
            let outcome =
                counter.until(end, |counter| engine.solve(Method::Primal, settings, counter));
            counter.watch.check()?;
            if outcome != Outcome::Optimal {
                break;
            }
            engine.write_values(&mut x);
            if node.model.integers.iter().all(|&j| !node.is_fractional(x[j])) {
                return Ok(Some(Candidate::to_complete(x)));
            }
        }
        Ok(None)
    }
}

/// Makes the objective of `lp` the distance from `target`, plus the model's own times `weight`.
fn aim_at(lp: &mut Lp, model: &Model, weight: f64, target: &[f64], x: &[f64]) {
    lp.cost.iter_mut().zip(&model.lp.cost).for_each(|(cost, own)| *cost = weight * own);
    for (&j, &value) in model.integers.iter().zip(target) {
        // The distance is linear at a bound. In between, the column is pulled the way it must go.
        lp.cost[j] += if value <= lp.cols[j].lower {
            1.0
        } else if value >= lp.cols[j].upper {
            -1.0
        } else {
            (x[j] - value).clamp(-INNER_PULL, INNER_PULL)
        };
    }
}

/// Moves some columns of `target` by one, mostly those from which `x` stays far.
fn perturb(node: &NodeLp, random: &mut Random, target: &mut [f64], x: &[f64]) {
    let integers = &node.model.integers;
    let mut scores: Vec<_> = (0..target.len())
        .map(|k| ((x[integers[k]] - target[k]).abs() + FLIP_NOISE * random.unit(), k))
        .collect();
    scores.sort_by(|a, b| b.0.total_cmp(&a.0));
    let count = (FLIPS * (0.5 + random.unit())) as usize;
    for &(_, k) in scores.iter().take(count.min(1 + target.len() / 4)) {
        let (j, bounds) = (integers[k], node.domain.bounds()[integers[k]]);
        let goes_up = x[j] > target[k] || target[k] <= bounds.lower;
        target[k] = bounds.nearest(target[k] + if goes_up { 1.0 } else { -1.0 });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::heuristics::fixture::proposal;
    use crate::mip::model::fixture::cycle;

    #[test]
    fn pumps_the_halves_of_a_cycle_to_a_largest_stable_set_and_runs_once() {
        let mut pump = FeasibilityPump { has_run: false };
        assert_eq!(proposal(&mut pump, &cycle::<7>(), None).map(|x| x.iter().sum()), Some(3.0));
        assert_eq!(proposal(&mut pump, &cycle::<7>(), None), None);
    }
}
