//! One-opt: each integer column of a new incumbent moves toward a lower cost, as far as its rows let
//! it. The dearest go first.

use crate::mip::Ending;
use crate::mip::search::Search;
use crate::model::Bounds;

pub(super) fn improve(search: &mut Search) -> Result<(), Ending> {
    let (Some(mut x), lp) = (search.best.clone(), search.model.lp) else { return Ok(()) };
    let room = |j: usize, x: &[f64]| lp.cols[j].plus(Bounds::new(-x[j], -x[j]));
    let gains = |&j: &usize| room(j, &x).times(lp.cost[j]).lower < 0.0 && lp.cost[j] != 0.0;
    let mut order: Vec<usize> = search.model.integers.iter().copied().filter(gains).collect();
    order.sort_by(|&a, &b| lp.cost[b].abs().total_cmp(&lp.cost[a].abs()));
    let (mut activities, mut has_moved) = (lp.activities(&x), false);
    for j in order {
        let steps = lp.matrix.line(j).iter().fold(room(j, &x), |steps, e| {
            let activity = activities[e.index()];
            let slack = lp.rows[e.index()].plus(Bounds::new(-activity, -activity));
            steps.intersection(slack.over(e.value()))
        });
        let steps = steps.integral();
        let step = if lp.cost[j] > 0.0 { steps.lower } else { steps.upper };
        if step * lp.cost[j] < 0.0 && step.is_finite() && steps.lower <= steps.upper {
            x[j] += step;
            crate::sparse::add_scaled(&mut activities, step, lp.matrix.line(j));
            has_moved = true;
        }
    }
    if has_moved {
        search.offer(&x)?;
    }
    Ok(())
}
