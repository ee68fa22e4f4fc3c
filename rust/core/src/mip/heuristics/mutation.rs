//! Mutation (Rothberg, "An evolutionary algorithm for polishing mixed integer programming
//! solutions", 2007): a random part of the incumbent is kept. Only the columns that it has above
//! their lower bounds are fixed, as those are the choices from which the others follow.

use super::Context;
use super::neighbourhood::{Neighbourhood, fixed_at};
use crate::model::Bounds;

#[derive(Default)]
pub(super) struct Mutation;

impl Neighbourhood for Mutation {
    const SOLUTIONS_NEEDED: usize = 1;

    fn bounds(context: &mut Context, share: f64) -> Vec<Bounds> {
        let (best, model) = (context.solutions[0], &context.node.model);
        let chosen = model.integers.iter().copied().filter(|&j| best[j] > model.lp.cols[j].lower);
        let kept: Vec<usize> = chosen.filter(|_| context.random.unit() < share).collect();
        fixed_at(context.node, &kept, best)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::heuristics::fixture::fixings;
    use crate::mip::model::fixture::cycle;

    #[test]
    fn fixes_only_what_the_incumbent_has_chosen() {
        let fixed =
            |share| fixings::<Mutation>(&cycle::<5>(), Some(&[1.0, 0.0, 1.0, 0.0, 0.0]), share);
        assert_eq!(fixed(1.0), [Some(1.0), None, Some(1.0), None, None]);
        assert_eq!(fixed(0.0), [None; 5]);
    }
}
