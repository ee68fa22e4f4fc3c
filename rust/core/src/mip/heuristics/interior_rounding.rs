//! Fix and propagate from the interior of the optimal face (Kempke and Koch, "Low-precision
//! first-order method-based fix-and-propagate heuristics", 2025). A vertex of a degenerate
//! relaxation takes sides at random, while an interior point tells how many of the optima want each
//! column. What propagation cannot make feasible, a feasibility jump repairs.

use super::feasibility_jump::jump;
use super::fix_and_propagate::propagated_rounding;
use super::{Candidate, Context, Heuristic};
use crate::ipm::Plan;
use crate::runtime::Stop;

/// From the second run on, the integer columns of the point move at random by up to this much.
const NOISE: f64 = 0.3;

/// The repair gets this share of a run's work.
const REPAIR_SHARE: f64 = 0.1;

#[derive(Default)]
pub(super) struct InteriorRounding {
    /// The interior point, once a run has been able to afford it.
    point: Vec<f64>,
    /// The work that the interior-point method is known to need.
    least_work: f64,
}

impl InteriorRounding {
    /// Solves the relaxation without its cuts, if that should take no more than `work`.
    fn solve(&mut self, context: &mut Context, work: f64) -> Result<Option<Vec<f64>>, Stop> {
        let (mut plan, watch) =
            (Plan::new(&context.node.model.lp, None), &mut context.counter.watch);
        while work >= self.least_work {
            let prediction = plan.prediction;
            if prediction.iterating + prediction.refining.unwrap_or(0.0) > work {
                self.least_work = prediction.iterating + prediction.refining.unwrap_or(0.0);
            } else if prediction.refining.is_some() {
                plan.refine(watch)?;
            } else {
                let point =
                    plan.solve_for_crossover(&mut |_| (), watch).map(|point| point.col_value);
                self.least_work = if point.is_some() { 0.0 } else { f64::INFINITY };
                return watch.check().map(|()| point);
            }
        }
        Ok(None)
    }
}

impl Heuristic for InteriorRounding {
    fn applies(&self, context: &Context) -> bool {
        context.incumbent().is_none() && self.least_work.is_finite()
    }

    fn run(&mut self, context: &mut Context, work: u64) -> Result<Option<Candidate>, Stop> {
        // A restart that removes a column makes the point useless.
        let is_new = self.point.len() != context.node.x.len();
        if is_new {
            self.point = self.solve(context, work as f64)?.unwrap_or_default();
        }
        if self.point.is_empty() {
            return Ok(None);
        }
        let mut x = self.point.clone();
        for &j in context.node.model.integers.iter().filter(|_| !is_new) {
            x[j] +=
                NOISE * (x[j] - x[j].round()).abs().sqrt() * (2.0 * context.random.unit() - 1.0);
        }
        let x = propagated_rounding(context.node, &x, &mut context.counter.watch);
        let repaired = jump(context, x.clone(), (REPAIR_SHARE * work as f64) as u64)?;
        // Other values of the continuous columns may make the rounded point feasible.
        Ok(repaired
            .or(context.node.model.has_continuous().then_some(x))
            .map(Candidate::to_complete))
    }

    fn has_run_out(&self) -> bool {
        self.point.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::heuristics::fixture::proposal;
    use crate::mip::model::fixture::cycle;

    #[test]
    fn rounds_the_centre_of_a_cycle_to_a_largest_stable_set() {
        let mut heuristic = InteriorRounding::default();
        let x = proposal(&mut heuristic, &cycle::<7>(), None).unwrap();
        assert_eq!(x.iter().sum::<f64>(), 3.0);
        assert!(heuristic.point.iter().all(|value| (value - 0.5).abs() < 1e-4));
    }
}
