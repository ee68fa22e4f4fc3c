//! One-opt: each integer column of a new incumbent moves toward a lower cost, as far as its rows
//! let it (Achterberg, "Constraint integer programming", 2007). The columns with the largest costs
//! go first.

use super::{Candidate, Context, Feedback, Heuristic};
use crate::runtime::Stop;
use crate::sparse::add_scaled;

#[derive(Default)]
pub(super) struct OneOpt {
    /// The cutoff after the latest run. A different cutoff means that there is a new incumbent.
    last_cutoff: Option<f64>,
}

impl Heuristic for OneOpt {
    fn applies(&self, context: &Context) -> bool {
        context.incumbent().is_some() && self.last_cutoff != Some(context.node.cutoff)
    }

    fn run(&mut self, context: &mut Context, _: u64) -> Result<Option<Candidate>, Stop> {
        let (Some(incumbent), model) = (context.incumbent(), &context.node.model) else {
            return Ok(None);
        };
        let (lp, mut x) = (&model.lp, incumbent.to_vec());
        let range = |j: usize, x: &[f64]| lp.cols[j].shifted(-x[j]);
        let gains = |&j: &usize| range(j, &x).times(lp.cost[j]).lower < 0.0 && lp.cost[j] != 0.0;
        let mut order: Vec<usize> = model.integers.iter().copied().filter(gains).collect();
        context.counter.watch.spend(model.pass_work());
        order.sort_by(|&a, &b| lp.cost[b].abs().total_cmp(&lp.cost[a].abs()));
        let (mut activities, mut has_moved) = (lp.activities(&x), false);
        for j in order {
            let steps = lp.matrix.line(j).iter().fold(range(j, &x), |steps, e| {
                let slack = lp.rows[e.index()].shifted(-activities[e.index()]);
                steps.intersection(slack.over(e.value()))
            });
            let steps = steps.integral();
            let step = if lp.cost[j] > 0.0 { steps.lower } else { steps.upper };
            if step * lp.cost[j] < 0.0 && step.is_finite() && steps.lower <= steps.upper {
                x[j] += step;
                add_scaled(&mut activities, step, lp.matrix.line(j));
                has_moved = true;
            }
        }
        Ok(has_moved.then(|| Candidate::as_it_is(x)))
    }

    fn note_result(&mut self, feedback: Feedback) -> bool {
        self.last_cutoff = Some(feedback.cutoff);
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::heuristics::fixture::proposal;
    use crate::mip::model::fixture::{INF, mip};

    #[test]
    fn lowers_the_dearest_column_first_and_waits_for_a_new_incumbent() {
        let problem = mip([1.0, 2.0], &[(5.0, [2.0, 2.0], INF)], [(0.0, 5.0, true); 2]);
        let mut heuristic = OneOpt::default();
        assert_eq!(proposal(&mut heuristic, &problem, Some(&[5.0, 5.0])), Some(vec![3.0, 0.0]));
        heuristic.note_result(Feedback {
            has_improved: false,
            cutoff: 14.5,
            ..Feedback::default()
        });
        assert_eq!(proposal(&mut heuristic, &problem, Some(&[5.0, 5.0])), None);
    }
}
