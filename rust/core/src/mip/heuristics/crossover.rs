//! Crossover (Rothberg, 2007): the columns on which the incumbent agrees with two earlier solutions
//! are fixed.

use super::Context;
use super::neighbourhood::{Neighbourhood, fixed_at, lowest};
use crate::model::Bounds;

/// Among the columns on which the solutions agree, the relaxation and chance have this weight.
const TIE_WEIGHT: f64 = 0.3;

#[derive(Default)]
pub(super) struct Crossover;

impl Neighbourhood for Crossover {
    const SOLUTIONS_NEEDED: usize = 2;

    fn bounds(context: &mut Context, share: f64) -> Vec<Bounds> {
        let (best, earlier) = (context.solutions[0], &context.solutions[1..]);
        let parents = [(); 2].map(|()| earlier[context.random.below(earlier.len())]);
        let fixed = lowest(context, share, |it, j| {
            let distance = |value: f64| (value - best[j]).abs().min(1.0);
            let tie = distance(it.node.x[j]) + it.random.unit();
            distance(parents[0][j]) + distance(parents[1][j]) + TIE_WEIGHT * tie
        });
        fixed_at(context.node, &fixed, best)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::heuristics::fixture::in_context;
    use crate::mip::model::fixture::cycle;

    #[test]
    fn fixes_the_columns_on_which_two_solutions_agree() {
        let solutions = [&[1.0, 0.0, 1.0, 0.0, 0.0][..], &[1.0, 0.0, 0.0, 1.0, 0.0]];
        let cols = in_context(&cycle::<5>(), &solutions, |it| Crossover::bounds(it, 0.6));
        assert_eq!(
            cols.iter().map(|it| it.is_fixed()).collect::<Vec<_>>(),
            [true, true, false, false, true]
        );
    }
}
