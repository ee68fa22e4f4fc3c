//! RINS (Danna, Rothberg and Le Pape, "Exploring relaxation induced neighborhoods to improve MIP
//! solutions", 2005): the columns on which the relaxation and the incumbent agree best are fixed.

use super::Context;
use super::neighbourhood::{Neighbourhood, fixed_at, lowest, reduced_cost_bonus};
use crate::model::Bounds;

#[derive(Default)]
pub(super) struct Rins;

impl Neighbourhood for Rins {
    const SOLUTIONS_NEEDED: usize = 1;

    fn bounds(context: &mut Context, share: f64) -> Vec<Bounds> {
        let best = context.solutions[0];
        let fixed = lowest(context, share, |it, j| {
            (it.node.x[j] - best[j]).abs() - reduced_cost_bonus(it, j)
        });
        fixed_at(context.node, &fixed, best)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::heuristics::fixture::fixings;
    use crate::mip::model::fixture::{BINARY, INF, mip};

    /// The relaxation has its optimum at (1, 1, 0.5, 0).
    #[test]
    fn fixes_the_columns_on_which_the_incumbent_agrees_with_the_relaxation() {
        let knapsack = mip([-9.0, -7.0, -5.0, -1.0], &[(-INF, [2.0; 4], 5.0)], [BINARY; 4]);
        assert_eq!(
            fixings::<Rins>(&knapsack, Some(&[0.0, 1.0, 1.0, 0.0]), 0.5),
            [None, Some(1.0), None, Some(0.0)]
        );
    }
}
