//! Proximity search (Fischetti and Monaci, 2014): the objective becomes a row that asks for an
//! improvement, and the search minimizes the distance from the incumbent instead.

use super::{Candidate, Context, Feedback, Heuristic};
use crate::mip::model::Options;
use crate::runtime::{MILLISECOND, Stop};

/// The work of one step, besides twice that of the root relaxation.
const STEP_WORK: u64 = 140 * MILLISECOND;

/// From the first incumbent on, the heuristic takes steps while they succeed and its work lasts.
struct Proximity {
    work_left: u64,
    has_failed: bool,
}

pub(super) fn create(options: &Options) -> Option<Box<dyn Heuristic>> {
    let work_left = (1e3 * options.proximity?.as_secs_f64() * MILLISECOND as f64) as u64;
    Some(Box::new(Proximity { work_left, has_failed: false }))
}

impl Heuristic for Proximity {
    fn applies(&self, context: &Context) -> bool {
        !self.has_failed && context.incumbent().is_some() && self.work_left > 0
    }

    fn run(&mut self, context: &mut Context, _: u64) -> Result<Option<Candidate>, Stop> {
        let start = context.counter.work();
        let (Some(best), model) = (context.incumbent(), &context.node.model) else {
            return Ok(None);
        };
        let mut mip = model.with_cutoff(context.node.cutoff);
        mip.lp.cost.fill(0.0);
        for &j in &model.integers {
            let bounds = model.lp.cols[j];
            mip.lp.cost[j] =
                f64::from(i8::from(best[j] <= bounds.lower) - i8::from(best[j] >= bounds.upper));
        }
        let work = self.work_left.min(STEP_WORK + 2 * context.effort.root);
        let report = context.solve_sub_mip(mip, None, work)?;
        self.work_left = self.work_left.saturating_sub(context.counter.work() - start);
        Ok(report.incumbent.map(|found| Candidate::to_complete(found.values)))
    }

    fn note_result(&mut self, feedback: Feedback) -> bool {
        self.has_failed = !feedback.has_improved;
        feedback.has_improved
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::mip::heuristics::fixture::proposal;
    use crate::mip::model::fixture::cycle;

    #[test]
    fn steps_to_the_nearest_better_point_until_it_fails() {
        let mut heuristic =
            create(&Options { proximity: Some(Duration::MAX), ..Options::default() }).unwrap();
        let (problem, start) = (cycle::<7>(), [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0]);
        let x = proposal(&mut *heuristic, &problem, Some(&start)).unwrap();
        assert_eq!((x[3], x.iter().sum()), (1.0, 2.0));
        assert!(heuristic.note_result(Feedback {
            has_improved: true,
            cutoff: -2.5,
            ..Feedback::default()
        }));
        assert!(!heuristic.note_result(Feedback {
            has_improved: false,
            cutoff: -2.5,
            ..Feedback::default()
        }));
        assert_eq!(proposal(&mut *heuristic, &problem, Some(&start)), None);
    }
}
