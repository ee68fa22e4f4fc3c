//! Local branching (Fischetti and Lodi, 2003): one more row lets only a few binary columns differ
//! from the incumbent.

use super::Context;
use super::neighbourhood::{Neighbourhood, fixed_at};
use crate::model::Bounds;
use crate::sparse::Entry;

/// The columns that may differ are this many times the neighbourhood's open share.
const MAX_DISTANCE: f64 = 50.0;

#[derive(Default)]
pub(super) struct LocalBranching;

impl Neighbourhood for LocalBranching {
    const SOLUTIONS_NEEDED: usize = 1;

    fn bounds(context: &mut Context, _: f64) -> Vec<Bounds> {
        fixed_at(context.node, &[], &[])
    }

    fn row(context: &Context, share: f64) -> Option<(Vec<Entry>, Bounds)> {
        let (best, model) = (context.solutions[0], &context.node.model);
        let mut limit = (MAX_DISTANCE * (1.0 - share)).ceil().max(2.0);
        let binaries = model.integers.iter().filter(|&&j| model.is_binary(j, model.lp.cols[j]));
        let term = |&j: &usize| {
            let Bounds { lower, upper } = model.lp.cols[j];
            let (sign, at) = if best[j] > lower { (-1.0, upper) } else { (1.0, lower) };
            limit += sign * at;
            Entry::new(j, sign)
        };
        Some((binaries.map(term).collect(), Bounds::new(f64::NEG_INFINITY, limit)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::heuristics::fixture::in_context;
    use crate::mip::model::fixture::cycle;

    #[test]
    fn the_row_counts_the_columns_that_differ() {
        let row =
            in_context(&cycle::<3>(), &[&[0.0, 1.0, 0.0]], |it| LocalBranching::row(it, 0.99));
        let entries = [1.0, -1.0, 1.0].into_iter().enumerate().map(|(j, sign)| Entry::new(j, sign));
        assert_eq!(row, Some((entries.collect(), Bounds::new(f64::NEG_INFINITY, 2.0 - 1.0))));
    }
}
