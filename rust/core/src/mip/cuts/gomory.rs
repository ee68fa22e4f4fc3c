//! Gomory's mixed-integer cuts (1960): the rounding of a fractional column's row of the tableau.

use super::equation::Equation;
use super::pool::Pool;
use super::rounding::{round, round_as_is};
use super::{Context, Separator};
use crate::model::tolerances::LEAST_GOMORY_MULTIPLIER;
use crate::runtime::random::mix;
use crate::sparse::max_norm;

/// A column nearer to an integer than this gives a cut that is too unsafe.
const LEAST_DISTANCE: f64 = 0.01;

pub(super) struct Gomory;

impl Separator for Gomory {
    fn separate(&mut self, context: &mut Context, pool: &mut Pool) {
        let engine = &context.relaxation().engine;
        let distance = |j: usize| (context.x[j] - context.x[j].round()).abs();
        let basic = engine.basic_cols();
        // A short row of the inverse gives a deep and sparse cut. A round may not get through all
        // rows, so the order varies.
        let scored = basic
            .filter(|&(_, j)| context.is_integer(j) && distance(j) > LEAST_DISTANCE)
            .map(|(position, j)| {
                let noise = 1.0 + (mix(context.salt ^ j as u64) % 16) as f64 / 8.0;
                (distance(j) * noise / engine.inverse_row_weight(position).sqrt(), position)
            });
        let mut candidates: Vec<_> = scored.collect();
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut equation = Equation::new(context.x.len());
        for (_, position) in candidates {
            if equation.is_out_of_work(context) {
                break;
            }
            let mut multipliers = context.tableau_multipliers(position);
            let largest = max_norm(&multipliers);
            multipliers.retain(|y| y.value().abs() > LEAST_GOMORY_MULTIPLIER * largest);
            if round_as_is(&mut equation, context, &multipliers, pool) && context.is_aggressive {
                round(&mut equation, context, &multipliers, pool);
            }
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
            cuts(&mut Gomory, &mip([0.0, -1.0], &rows, [(0.0, 9.0, true); 2])),
            [[0.0, 1.0, 1.0]]
        );
    }
}
