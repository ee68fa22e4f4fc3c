//! With integer columns, the bounds that a row implies become the columns' own (Savelsbergh, 1994).
//!
//! For a linear program that would only add degeneracy. Here rounding gains from them, and so does
//! the tightening of coefficients, which needs finite activities.

use crate::model::Bounds;
use crate::model::tolerances::{HARMFUL_ERROR, HUGE_BOUND};
use crate::presolve::workspace::{Contradiction, Workspace, with_rounding_errors};
use crate::runtime::Watch;

/// A continuous column's finite bound moves only by at least this share of its range.
const WORTHWHILE_SHARE: f64 = 0.3;

pub(super) fn apply(workspace: &mut Workspace, watch: &mut Watch) -> Result<(), Contradiction> {
    if !workspace.is_mixed_integer() {
        return Ok(());
    }
    for row in watch.paced(workspace.remaining_rows()) {
        let target = with_rounding_errors(workspace.row_bounds(row));
        if !workspace.activity(row).implies_anything(target) {
            continue;
        }
        for place in 0..workspace.row(row).len() {
            let e = workspace.row(row)[place];
            let own = workspace.col_bounds(e.index());
            // Over a tiny coefficient, even an error that no comparison shows can change a
            // rounding.
            let error = if workspace.is_integer(e.index()) { HARMFUL_ERROR } else { 0.0 };
            let target = target.plus(Bounds::new(-error, error));
            let implied = workspace.activity(row).implied(target, e.value(), own);
            narrow(workspace, e.index(), implied);
        }
    }
    Ok(())
}

/// Gives column `j` the `implied` bounds, as far as they are worth a change.
pub(super) fn narrow(workspace: &mut Workspace, j: usize, implied: Bounds) {
    let own = workspace.col_bounds(j);
    let least = match workspace.is_integer(j) {
        true => 0.0,
        false if own.is_boxed() => WORTHWHILE_SHARE * (own.upper - own.lower).max(1.0),
        // Only an infinite bound gains this much.
        false => f64::MAX,
    };
    let pick = |new: f64, old: f64, gain: f64| {
        if gain > least && new.abs() < HUGE_BOUND { own.nearest(new) } else { old }
    };
    let lower = pick(implied.lower, own.lower, implied.lower - own.lower);
    let upper = pick(implied.upper, own.upper, own.upper - implied.upper);
    workspace.set_col_bounds(j, Bounds::new(lower.min(upper), upper));
}
