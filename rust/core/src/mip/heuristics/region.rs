//! A neighbourhood in the constraint graph: the columns that few and short rows link to a random
//! fractional one stay open, and the others keep the incumbent's values. It is akin to the
//! graph-induced neighbourhood search in Maher and others, "The SCIP Optimization Suite 4.0"
//! (2017).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::Context;
use super::neighbourhood::{Neighbourhood, fixed_at, lowest};
use crate::mip::model::Model;
use crate::model::Bounds;
use crate::runtime::random::Random;

#[derive(Default)]
pub(super) struct Region;

impl Neighbourhood for Region {
    const SOLUTIONS_NEEDED: usize = 1;

    fn bounds(context: &mut Context, share: f64) -> Vec<Bounds> {
        let best = context.solutions[0];
        let fractional = &context.node.fractional;
        let centre = fractional[context.random.below(fractional.len())];
        let distances = distances_from(centre, &context.node.model, context.random);
        context.counter.watch.spend(3 * context.node.model.pass_work());
        let fixed = lowest(context, share, |_, j| -distances[j]);
        fixed_at(context.node, &fixed, best)
    }
}

/// Each column's distance from `centre`, by Dijkstra's method. A step through a row costs the row's
/// number of entries, times a random factor near one.
fn distances_from(centre: usize, model: &Model, random: &mut Random) -> Vec<f64> {
    let mut distances = vec![f64::INFINITY; model.lp.cols.len()];
    let mut is_seen = vec![false; model.lp.rows.len()];
    let (mut queue, mut reached) = (BinaryHeap::new(), vec![(centre, 0.0)]);
    loop {
        for (j, distance) in reached.drain(..) {
            if distances[j].is_infinite() {
                distances[j] = distance;
                for i in model.lp.matrix.line(j).iter().map(|e| e.index()) {
                    if !std::mem::replace(&mut is_seen[i], true) {
                        let step = model.rows.line(i).len() as f64 * (0.5 + random.unit());
                        queue.push(Reverse((OrderedFloat(distance + step), i)));
                    }
                }
            }
        }
        let Some(Reverse((distance, i))) = queue.pop() else { return distances };
        reached.extend(model.rows.line(i).iter().map(|e| (e.index(), distance.0)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::heuristics::fixture::fixings;
    use crate::mip::model::fixture::cycle;

    #[test]
    fn leaves_one_stretch_of_a_cycle_open() {
        let fixed = fixings::<Region>(&cycle::<15>(), Some(&[0.0; 15]), 0.7);
        assert_eq!(fixed.iter().flatten().count(), 10);
        assert_eq!((0..15).filter(|&j| fixed[j] != fixed[(j + 1) % 15]).count(), 2);
    }
}
