//! The objective feasibility pump (Fischetti, Glover and Lodi, 2005; Achterberg and Berthold, 2007):
//! round the relaxed solution, find the relaxed point nearest to the rounded one, and repeat.

use super::rounding::{fix_in_turn, fixing_order};
use crate::lp;
use crate::mip::Ending;
use crate::mip::search::Search;
use crate::runtime::Method;
use crate::simplex::Outcome;

const MAX_ROUNDS: usize = 100;

/// The weight of the true objective falls by this factor in each round.
const DECAY: f64 = 0.85;

/// The pump may take this many times the iterations of the root relaxation, and this many more.
const ITERATION_FACTOR: u64 = 3;
const FREE_ITERATIONS: u64 = 3000;

/// A rounding that has been seen before has about this many columns changed.
const FLIPS: f64 = 15.0;

pub(super) fn pump(search: &mut Search) -> Result<(), Ending> {
    let integers = &search.model.integers;
    search.relaxation.follow(&mut search.domain);
    let (mut lp, mut engine) = (search.relaxation.lp().clone(), search.relaxation.engine.clone());
    let norm = lp.cost.iter().map(|cost| cost * cost).sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
    let mut weight = (integers.len() as f64).sqrt() / norm;
    let end = search.counter.iterations()
        + FREE_ITERATIONS
        + ITERATION_FACTOR * search.schedule.root_iterations;
    let (mut x, mut seen) = (search.x.clone(), Vec::new());
    for _ in 0..MAX_ROUNDS {
        let mut target = rounded(search, &x);
        if seen.contains(&target) {
            perturb(search, &mut target, &x);
        }
        weight *= DECAY;
        lp.cost
            .iter_mut()
            .zip(&search.model.lp.cost)
            .for_each(|(cost, true_cost)| *cost = weight * true_cost);
        for (&j, &value) in integers.iter().zip(&target) {
            // The distance is linear at a bound. In between, the column is pulled the way it must go.
            let toward = if value <= lp.cols[j].lower {
                1.0
            } else if value >= lp.cols[j].upper {
                -1.0
            } else {
                (x[j] - value).clamp(-0.1, 0.1)
            };
            lp.cost[j] += toward;
        }
        seen.push(target);
        engine.load(&lp, &engine.basis());
        search.counter.allow(end.saturating_sub(search.counter.iterations()));
        let outcome =
            engine.solve(Method::Primal, lp::settings(&lp::Options::default()), search.counter);
        search.counter.allow(u64::MAX);
        search.counter.watch.check()?;
        if outcome != Outcome::Optimal {
            break;
        }
        engine.write_values(&mut x);
        if integers.iter().all(|&j| !search.is_fractional(x[j])) {
            search.offer_improvable(&x)?;
            break;
        }
    }
    Ok(())
}

/// A value for each integer column: near to `x`, and as consistent as propagation can make them.
fn rounded(search: &mut Search, x: &[f64]) -> Vec<f64> {
    let (mark, order) = (search.domain.mark(), fixing_order(search, x));
    fix_in_turn(&mut search.domain, &order, x);
    let target = search
        .model
        .integers
        .iter()
        .map(|&j| search.domain.bounds()[j].nearest(x[j].round()))
        .collect();
    search.domain.backtrack(mark);
    target
}

/// Moves some columns of `target` by one, mostly those from which `x` stays far.
fn perturb(search: &mut Search, target: &mut [f64], x: &[f64]) {
    let integers = &search.model.integers;
    let mut urges: Vec<_> = (0..target.len())
        .map(|k| ((x[integers[k]] - target[k]).abs() + 0.3 * search.random.unit(), k))
        .collect();
    urges.sort_by(|a, b| b.0.total_cmp(&a.0));
    let count = (FLIPS * (0.5 + search.random.unit())) as usize;
    for &(_, k) in urges.iter().take(count.min(1 + target.len() / 4)) {
        let (j, bounds) = (integers[k], search.domain.bounds()[integers[k]]);
        let goes_up = x[j] > target[k] || target[k] <= bounds.lower;
        target[k] = bounds.nearest(target[k] + if goes_up { 1.0 } else { -1.0 });
    }
}
