//! The bounds that the rows imply for the columns, from which a formulation takes its "big M".

use std::collections::VecDeque;

use crate::model::tolerances::{DATA_ERROR, HARMFUL_ERROR, MAX_VARIABLE_BOUND};
use crate::model::{Activity, Bounds, Lp};
use crate::sparse::SparseMatrix;

/// The rows are visited at most this often, on average, since bounds can shrink without end.
const MAX_VISITS: usize = 20;

/// A finite bound moves only by at least this share of its column's range. A smaller move hardly
/// changes a "big M".
const WORTHWHILE_SHARE: f64 = 0.01;

/// The bounds of the columns of `lp`, whose matrix by row is `rows`. A bound that is too large to
/// give a "big M" counts as none.
pub(super) fn find(lp: &Lp, rows: &SparseMatrix) -> Vec<Bounds> {
    let mut cols: Vec<_> = lp.cols.iter().map(|it| it.without_far(MAX_VARIABLE_BOUND)).collect();
    let mut queue: VecDeque<usize> = (0..lp.rows.len()).collect();
    let mut is_queued = vec![true; lp.rows.len()];
    let mut visits_left = MAX_VISITS * lp.size();
    while let Some(i) = queue.pop_front().filter(|_| visits_left > 0) {
        let (row, sides) = (rows.line(i), lp.rows[i]);
        (is_queued[i], visits_left) = (false, visits_left.saturating_sub(1 + row.len()));
        let terms = row.iter().map(|e| cols[e.index()].times(e.value()));
        let size = terms.clone().map(Bounds::size).fold(sides.size(), f64::max);
        let activity = Activity::of(terms);
        if DATA_ERROR * size >= HARMFUL_ERROR || !activity.implies_anything(sides) {
            continue;
        }
        for e in row {
            let own = cols[e.index()];
            let implied = activity.implied(sides, e.value(), own).without_far(MAX_VARIABLE_BOUND);
            let least = WORTHWHILE_SHARE * (own.upper - own.lower).min(own.size()).max(1.0);
            if implied.lower > own.lower + least || implied.upper < own.upper - least {
                cols[e.index()] =
                    Bounds::new(own.nearest(implied.lower), own.nearest(implied.upper));
                let touched = lp.matrix.line(e.index()).iter().map(|e| e.index());
                queue.extend(touched.filter(|&k| !std::mem::replace(&mut is_queued[k], true)));
            }
        }
    }
    cols
}
