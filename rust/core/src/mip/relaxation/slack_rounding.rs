//! Rounding within the slacks of the rows, as in ZI rounding (Wallace, "ZI round, a MIP rounding
//! heuristic", 2010). A fractional column that can be rounded in this way at no cost is no reason
//! to branch, however many rows lock it. Disjunctions with a "big M" leave many such columns.

use super::NodeLp;
use crate::model::tolerances::ROUNDING;
use crate::runtime::Watch;
use crate::sparse::add_scaled;

/// The work for each entry that is visited.
const VISIT_WORK: usize = 3;

/// The fractional columns of a point, split by whether the rows let them be rounded.
#[derive(Default)]
pub(crate) struct Rounding {
    /// Each column that can be rounded, with its new value.
    pub rounded: Vec<(usize, f64)>,
    pub blocked: Vec<usize>,
    /// By how much the objective rises.
    pub loss: f64,
}

impl Rounding {
    /// The point `x` with the columns rounded.
    pub fn applied_to(&self, x: &[f64]) -> Vec<f64> {
        let mut x = x.to_vec();
        self.rounded.iter().for_each(|&(j, value)| x[j] = value);
        x
    }
}

impl NodeLp {
    /// The `fractional` columns of the engine's solution `x` that cannot be rounded at no cost; all
    /// of them if there are none such.
    pub fn essential_cols(&self, x: &[f64], fractional: &[usize], watch: &mut Watch) -> Vec<usize> {
        let is_free = |j: usize| self.model.lp.cost[j] == 0.0;
        let (free, mut essential): (Vec<_>, Vec<_>) = fractional.iter().partition(|&&j| is_free(j));
        essential.extend(self.round(x, &free, usize::MAX, watch).blocked);
        if essential.is_empty() { fractional.to_vec() } else { essential }
    }

    /// Rounds all the `fractional` columns of the engine's solution `x`, if the rows let it.
    pub fn round_within_slacks(
        &self,
        x: &[f64],
        fractional: &[usize],
        watch: &mut Watch,
    ) -> Option<Rounding> {
        Some(self.round(x, fractional, 1, watch)).filter(|rounding| rounding.blocked.is_empty())
    }

    /// Rounds the columns `cols` one after the other, each the cheaper way that keeps the model's
    /// rows met, until `patience` of them have proved blocked.
    fn round(&self, x: &[f64], cols: &[usize], patience: usize, watch: &mut Watch) -> Rounding {
        let (lp, engine) = (&self.model.lp, &self.relaxation.engine);
        let (mut rounding, mut activities, mut visits) = (Rounding::default(), Vec::new(), 0);
        for &j in cols {
            let (column, cost, down) = (lp.matrix.line(j), lp.cost[j], x[j].floor());
            let goes_down = if cost == 0.0 { x[j] - down < 0.5 } else { cost > 0.0 };
            let mut values =
                if goes_down { [down, down + 1.0] } else { [down + 1.0, down] }.into_iter();
            let value = values.find(|value| {
                let step = value - x[j];
                // A row that is not basic has no slack, and that is quicker to look up.
                let may_fit = column.iter().all(|e| {
                    visits += 1;
                    engine.has_room(e.index(), e.value() * step)
                });
                if may_fit && activities.is_empty() {
                    activities = engine.row_activities();
                    visits += activities.len();
                }
                may_fit
                    && column.iter().all(|e| {
                        let (bounds, activity) = (lp.rows[e.index()], activities[e.index()]);
                        bounds.violation(activity + e.value() * step)
                            <= bounds.violation(activity) + ROUNDING * e.value().abs()
                    })
            });
            if let Some(value) = value {
                add_scaled(&mut activities, value - x[j], column);
                rounding.loss += cost * (value - x[j]);
                rounding.rounded.push((j, value));
            } else {
                rounding.blocked.push(j);
                if rounding.blocked.len() == patience {
                    break;
                }
            }
        }
        watch.spend(VISIT_WORK * visits);
        rounding
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::model::fixture::{BINARY, INF, mip, with_counter};

    /// Each binary column is pushed to one half by a row, and only the second is also held there.
    #[test]
    fn a_column_whose_rows_have_slack_is_not_essential() {
        let rows = [
            (-INF, [-2.0, 0.0, 1.0], 0.0),
            (-INF, [1.0, 0.0, 1.0], 2.0),
            (0.0, [0.0, -2.0, 1.0], 0.0),
        ];
        let node =
            NodeLp::solved(&mip([0.0, 0.0, -1.0], &rows, [BINARY, BINARY, (0.0, 1.0, false)]));
        assert_eq!(node.fractional, [0, 1]);
        assert_eq!(
            with_counter(|it| node.essential_cols(&node.x, &node.fractional, &mut it.watch)),
            [1]
        );
    }
}
