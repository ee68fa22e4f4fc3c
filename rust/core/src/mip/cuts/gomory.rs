//! Gomory's mixed-integer cuts (1960): the rounding of a fractional column's row of the tableau.

use super::pool::Pool;
use super::rounding::Rounder;
use super::{Context, Separator};
use crate::model::tolerances::LEAST_GOMORY_MULTIPLIER;

/// The most rows of the tableau in one round.
const MAX_ROWS: usize = 300;

pub(super) struct Gomory;

impl Separator for Gomory {
    fn separate(&mut self, context: &mut Context, pool: &mut Pool) {
        let distance = |j: usize| (context.x[j] - context.x[j].round()).abs();
        let basic = context.relaxation().engine.basic_cols();
        let mut candidates: Vec<_> =
            basic.filter(|&(_, j)| context.is_integer(j) && distance(j) > 0.01).collect();
        candidates.sort_by(|a, b| distance(b.1).total_cmp(&distance(a.1)));
        let mut rounder = Rounder::new(context.x.len());
        for (position, _) in candidates.into_iter().take(MAX_ROWS) {
            if rounder.is_out_of_work(context) {
                break;
            }
            let mut multipliers = context.tableau_multipliers(position);
            let largest =
                multipliers.iter().fold(0.0, |largest: f64, y| largest.max(y.value().abs()));
            multipliers.retain(|y| y.value().abs() > LEAST_GOMORY_MULTIPLIER * largest);
            rounder.round_as_is(context, &multipliers, pool);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::cuts::fixture::cuts;
    use crate::mip::model::fixture::{INF, mip};

    #[test]
    fn cuts_the_peak_off_a_triangle() {
        let rows = [(-INF, [3.0, 2.0], 6.0), (-INF, [-3.0, 2.0], 0.0)];
        assert_eq!(
            cuts(Gomory, &mip([0.0, -1.0], &rows, [(0.0, 9.0, true); 2])),
            [[0.0, 1.0, 1.0]]
        );
    }
}
