//! The rule of Driebeek and Tomlin: the column whose worse child loses the most after one dual
//! pivot. The search goes on in the better child.

use super::{Choice, Decision, best_by};
use crate::mip::Side;
use crate::mip::search::Search;

/// If no penalty exceeds this, relative to one plus the objective, they tell nothing.
const NEGLIGIBLE: f64 = 1e-9;

pub(super) fn decide(search: &mut Search) -> Decision {
    let engine = &mut search.relaxation.engine;
    let candidates: Vec<_> =
        engine.basic_cols().filter(|(_, j)| search.fractional.binary_search(j).is_ok()).collect();
    let penalties = candidates.into_iter().map(|(position, j)| {
        let fraction = search.x[j] - search.x[j].floor();
        (j, engine.penalties(position, [fraction, 1.0 - fraction], &search.model.mip.integer))
    });
    let worst = penalties.max_by(|(_, a), (_, b)| a[0].max(a[1]).total_cmp(&b[0].max(b[1])));
    match worst
        .filter(|(_, [down, up])| down.max(*up) > NEGLIGIBLE * (1.0 + search.objective.abs()))
    {
        Some((col, [down, up])) => Decision::Branch(Choice {
            side: if down < up { Side::Down } else { Side::Up },
            ..Choice::by_value(search, col)
        }),
        None => best_by(search, |j| (search.x[j] - search.x[j].round()).abs()),
    }
}
