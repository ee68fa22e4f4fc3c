//! RENS (Berthold, "RENS: the optimal rounding", 2014): the columns that are nearest to integers in
//! the relaxation are fixed there.

use super::Context;
use super::fix_and_propagate::fix_in_turn;
use super::neighbourhood::{Neighbourhood, lowest, reduced_cost_bonus};
use crate::model::Bounds;

#[derive(Default)]
pub(super) struct Rens;

impl Neighbourhood for Rens {
    const SOLUTIONS_NEEDED: usize = 0;

    fn bounds(context: &mut Context, share: f64) -> Vec<Bounds> {
        let order =
            lowest(context, share, |it, j| it.node.fractionality(j) - reduced_cost_bonus(it, j));
        let node = &mut *context.node;
        let (mark, mut cols) = (node.domain.mark(), node.model.lp.cols.clone());
        fix_in_turn(&mut node.domain, &order, &node.x, &mut context.counter.watch);
        node.model.integers.iter().for_each(|&j| cols[j] = node.domain.bounds()[j]);
        node.domain.backtrack(mark);
        cols
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::heuristics::fixture::fixings;
    use crate::mip::model::fixture::{BINARY, INF, mip};

    #[test]
    fn fixes_the_columns_that_the_relaxation_has_at_integers() {
        let knapsack = mip([-9.0, -7.0, -5.0, -1.0], &[(-INF, [2.0; 4], 5.0)], [BINARY; 4]);
        assert_eq!(fixings::<Rens>(&knapsack, None, 0.5), [Some(1.0), None, None, Some(0.0)]);
    }
}
