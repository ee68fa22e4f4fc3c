//! Implied bound cuts: a bound that follows from one value of a binary column holds in proportion to
//! that column.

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
