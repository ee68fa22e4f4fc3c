//! Proximity search (Fischetti and Monaci, 2014): the objective becomes a row that asks for an
//! improvement, and the search minimizes the distance from the incumbent instead.

use std::time::Duration;

use super::neighbourhood::{SETUP, search_smaller};
use crate::mip::goal::Goal;
use crate::mip::search::{Limits, Search};
use crate::mip::{Ending, Options};
use crate::model::frame::ObjectiveUnit;

/// The iterations of one step, besides those of the root relaxation.
const ITERATIONS: u64 = 30 * SETUP;

/// Takes steps while they succeed, and begins none after `time`.
pub(super) fn approach(search: &mut Search, time: Duration) -> Result<(), Ending> {
    let end = search.counter.watch.elapsed().saturating_add(time);
    while let Some(best) = search.best.as_ref().filter(|_| search.counter.watch.elapsed() < end) {
        let (model, cutoff) = (search.model, search.cutoff);
        let mut mip = model.with_cutoff(cutoff);
        mip.lp.cost.fill(0.0);
        for &j in &model.integers {
            let bounds = model.lp.cols[j];
            mip.lp.cost[j] =
                f64::from(i8::from(best[j] <= bounds.lower) - i8::from(best[j] >= bounds.upper));
        }
        let iterations = ITERATIONS + 2 * search.schedule.root_iterations;
        let goal = Goal::new(&mip.lp, ObjectiveUnit::default(), &Options::default());
        let report = search_smaller(search, &mip, Limits::of(goal), iterations)?;
        report.incumbent.map(|found| search.offer_improvable(&found.values)).transpose()?;
        if search.cutoff >= cutoff {
            break;
        }
    }
    Ok(())
}
