//! A column that costs something need not go beyond the value at which it meets, by itself, every
//! row that it helps. If it helps only one row, in which a binary column decides between needing it
//! in full and not at all, it is a function of that column (Achterberg and others, 2020, section
//! 4.4).

use crate::model::Bounds;
use crate::model::tolerances::HARMFUL_ERROR;
use crate::presolve::workspace::{Contradiction, Workspace, at_most};
use crate::runtime::Watch;
use crate::sparse::Link;

/// A continuous column's bound moves only by at least this share of its range.
const WORTHWHILE_SHARE: f64 = 0.1;

pub(super) fn apply(workspace: &mut Workspace, watch: &mut Watch) -> Result<(), Contradiction> {
    if workspace.is_mixed_integer() {
        for col in watch.paced(workspace.unpinned_cols()) {
            for sign in [1.0, -1.0] {
                if sign * workspace.cost(col) >= 0.0
                    && workspace.col_bounds(col).times(sign).has_lower()
                {
                    tighten(workspace, col, sign);
                    tie_to_switch(workspace, col, sign);
                }
            }
        }
    }
    Ok(())
}

/// The bounds of the row of `e`, turned so that `sign` times its column has a positive coefficient.
fn sides(workspace: &Workspace, e: &Link, sign: f64) -> Bounds {
    workspace.row_bounds(e.index()).times(sign * e.value().signum())
}

/// Lowers the upper bound of `sign` times column `col`.
fn tighten(workspace: &mut Workspace, col: usize, sign: f64) {
    let bounds = workspace.col_bounds(col).times(sign);
    let share = if workspace.is_integer(col) { 0.0 } else { WORTHWHILE_SHARE };
    let range = (1.0 - share) * (bounds.upper - bounds.lower);
    let mut helped = workspace.col(col).iter().filter(|e| sides(workspace, e, sign).has_lower());
    let needed = helped.try_fold(0.0, |needed: f64, e| {
        let least =
            workspace.accurate_activity(e.index())?.range().times(sign * e.value().signum());
        let lack = sides(workspace, e, sign).lower - least.lower;
        // An error must not leave the column short, nor take a whole step to the next.
        let lack = if lack.fract() == 0.0 { lack } else { lack + HARMFUL_ERROR };
        Some(needed.max(lack / e.value().abs())).filter(|&needed| needed < range)
    });
    if let Some(needed) = needed {
        let needed = if workspace.is_integer(col) { needed.ceil() } else { needed };
        workspace.set_col_bounds(col, Bounds::new(bounds.lower, bounds.lower + needed).times(sign));
    }
}

/// Turns the one row that `sign` times column `col` helps into an equation with a binary column.
fn tie_to_switch(workspace: &mut Workspace, col: usize, sign: f64) {
    let bounds = workspace.col_bounds(col).times(sign);
    let mut helped = workspace.col(col).iter().filter(|e| sides(workspace, e, sign).has_lower());
    let (Some(&own), None) = (helped.next(), helped.next()) else { return };
    let (row, sides) = (own.index(), sides(workspace, &own, sign));
    let &[a, b] = workspace.row(row) else { return };
    let switch = if a.index() == col { b } else { a };
    let states = workspace.col_bounds(switch.index());
    let is_binary = workspace.is_integer(switch.index()) && states.upper - states.lower == 1.0;
    if !is_binary || sides.has_upper() || workspace.accurate_activity(row).is_none() {
        return;
    }
    // The least value of the column for each state of the switch.
    let [low, high] = [states.lower, states.upper].map(|state| {
        let (need, size) =
            (sides.lower - sign * own.value().signum() * switch.value() * state, own.value().abs());
        // The tolerance is the row's, and must not be magnified by the coefficient.
        let leeway = workspace.tolerance() * size.min(1.0);
        let least =
            if workspace.is_integer(col) { ((need - leeway) / size).ceil() } else { need / size };
        least.max(bounds.lower)
    });
    if low != high && at_most(low.max(high), bounds.upper) {
        let side = low - (high - low) * states.lower;
        workspace.set_entry(row, col, sign);
        workspace.set_entry(row, switch.index(), low - high);
        workspace.set_row_bounds(row, Bounds::new(side, side));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::presolve::rules::fixture::{BINARY, INF, after};

    #[test]
    fn a_costly_column_ends_where_it_meets_its_rows_alone() {
        let rows = [(7.0, [2.0, 1.0, 1.0], INF), (2.0, [1.0, 1.0, -1.0], INF)];
        assert_eq!(after(apply, &rows, [(1.0, INF, true), BINARY, BINARY]).1[0], Some(4.0));
    }

    #[test]
    fn a_column_that_only_a_switch_asks_for_follows_that_switch() {
        let (rows, _) =
            after(apply, &[(-3.0, [1.0, -8.0], INF)], [(1.0, 5.0, false), (-1.0, 1.0, true)]);
        assert_eq!(rows, [(0.0, [1.0, -5.0], 0.0)]);
    }
}
