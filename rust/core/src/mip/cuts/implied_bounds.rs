//! Implied bound cuts: a bound that follows from one value of a binary column holds in proportion
//! to that column (Savelsbergh, "Preprocessing and probing techniques for mixed integer programming
//! problems", 1994).

use super::pool::Pool;
use super::{Context, Separator};
use crate::model::tolerances::LEAST_EFFICACY;
use crate::sparse::Entry;

pub(super) struct ImpliedBounds;

impl Separator for ImpliedBounds {
    fn separate(&mut self, context: &mut Context, pool: &mut Pool) {
        for (j, nearest) in context.nearest.iter().enumerate() {
            if let Some((bound, _)) = nearest.filter(|&(_, slack)| slack < -LEAST_EFFICACY) {
                let entries = vec![
                    Entry::new(j, -bound.sign),
                    Entry::new(bound.col, bound.sign * bound.slope),
                ];
                pool.add(context, entries, -bound.sign * bound.constant);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::cuts::fixture::cuts;
    use crate::mip::model::fixture::{BINARY, INF, mip};

    #[test]
    fn a_flow_gets_its_own_bound_times_the_switch_of_the_sum() {
        let cols = [(0.0, 5.0, false), (0.0, 5.0, false), BINARY];
        let problem = mip([-1.0, 1.0, 2.0], &[(-INF, [1.0, 1.0, -10.0], 0.0)], cols);
        assert_eq!(cuts(&mut ImpliedBounds, &problem), [[0.2, 0.0, -1.0, 0.0]]);
    }
}
