//! Continuous columns that stand in just one inequality fill it as a knapsack, the most profitable
//! first. Those that fit whatever the other columns do are fixed as taken, and those for which
//! there is never room as left (Gamrath and others, 2015).

use super::fixed_col;
use crate::model::{Activity, Status};
use crate::presolve::postsolve::status_times;
use crate::presolve::workspace::{Contradiction, Workspace, at_most};
use crate::runtime::Watch;
use crate::sparse::Link;

pub(super) fn apply(workspace: &mut Workspace, watch: &mut Watch) -> Result<(), Contradiction> {
    if workspace.is_mixed_integer() {
        for row in watch.paced(workspace.remaining_rows()) {
            if !workspace.row_bounds(row).is_boxed() && workspace.accurate_activity(row).is_some() {
                stuff(workspace, row);
            }
        }
    }
    Ok(())
}

fn stuff(workspace: &mut Workspace, row: usize) {
    let sign = if workspace.row_bounds(row).has_upper() { 1.0 } else { -1.0 };
    let term = |e: &Link| workspace.col_bounds(e.index()).times(sign * e.value());
    let profit = |e: &Link| -workspace.cost(e.index()) / (sign * e.value());
    let is_item = |e: &Link| {
        let j = e.index();
        !workspace.is_integer(j)
            && !workspace.is_pinned(j)
            && workspace.col(j).len() == 1
            && profit(e) > 0.0
            && term(e).has_lower()
    };
    let mut items: Vec<Link> = workspace.row(row).iter().copied().filter(is_item).collect();
    if items.is_empty() {
        return;
    }
    items.sort_by(|a, b| profit(b).total_cmp(&profit(a)));
    let others = Activity::of(workspace.row(row).iter().filter(|e| !is_item(e)).map(term));
    let mut load = others.range().shifted(items.iter().map(|e| term(e).lower).sum());
    let (capacity, mut fixings) = (workspace.row_bounds(row).times(sign).upper, Vec::new());
    for e in items {
        let (size, taken) =
            (term(&e).upper - term(&e).lower, status_times(Status::Upper, sign * e.value()));
        if at_most(load.upper + size, capacity) {
            fixings.push((e.index(), taken));
        } else if load.lower >= capacity {
            fixings.push((e.index(), taken.mirrored()));
        }
        load = load.shifted(size);
    }
    fixings.into_iter().for_each(|(col, status)| fixed_col::fix(workspace, col, status));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::presolve::rules::fixture::{BINARY, INF, after};

    /// The binary column takes up to 2 of 7. The best item always fits, and the worst never.
    #[test]
    fn fixes_the_items_that_the_other_columns_cannot_affect() {
        let cols = [(-3.0, 4.0, false), (-2.0, 4.0, false), (-1.0, 4.0, false), BINARY];
        let (rows, uppers) = after(apply, &[(-INF, [1.0, 1.0, 1.0, 2.0], 7.0)], cols);
        assert_eq!((rows[0].2, uppers), (3.0, [None, Some(4.0), None, Some(1.0)]));
    }
}
