//! In an inequality, an integer column's coefficient need not exceed the most by which the row can
//! be violated (Savelsbergh, 1994). A smaller one allows the same integer points and fewer others.
//! This is what shrinks a "big M".

use crate::model::sum::Compensated;
use crate::model::{Bounds, Status};
use crate::presolve::postsolve::status_times;
use crate::presolve::workspace::{Contradiction, Workspace, visible_error};
use crate::runtime::Watch;

/// A coefficient changes only by more than this share of itself.
const WORTHWHILE_SHARE: f64 = 1e-6;

pub(super) fn apply(workspace: &mut Workspace, watch: &mut Watch) -> Result<(), Contradiction> {
    if workspace.is_mixed_integer() {
        watch.paced(workspace.remaining_rows()).for_each(|row| tighten(workspace, row));
    }
    Ok(())
}

fn tighten(workspace: &mut Workspace, row: usize) {
    let bounds = workspace.row_bounds(row);
    let (side, sign) = match (bounds.has_lower(), bounds.has_upper()) {
        (false, true) => (Status::Upper, 1.0),
        (true, false) => (Status::Lower, -1.0),
        _ => return,
    };
    // Each term at its worst for the row.
    let worst = |workspace: &Workspace, j: usize, a: f64| {
        status_times(side, a).value(workspace.col_bounds(j))
    };
    if side.value(workspace.activity(row).range()).is_infinite() {
        return;
    }
    // The small difference of a "big M" and a side that holds it must keep all its digits.
    let start = Compensated::from(-sign * side.value(bounds));
    let excess = workspace.row(row).iter().fold(start, |sum, e| {
        sum.plus_product(sign * e.value(), worst(workspace, e.index(), e.value()))
    });
    let excess = excess.rounded_up();
    let is_loose =
        |j: usize, a: f64| workspace.is_integer(j) && a.abs() * (1.0 - WORTHWHILE_SHARE) > excess;
    let loose: Vec<_> =
        workspace.row(row).iter().copied().filter(|e| is_loose(e.index(), e.value())).collect();
    if loose.is_empty() || !workspace.clearly_exceeds(excess, 0.0) {
        return;
    }
    // Where a column is at its worst, the row says what it did. The row is relaxed by the rounding
    // errors of the large numbers that are removed, since the tolerance on the small ones that stay
    // would not cover them.
    let mut limit = Compensated::from(sign * side.value(bounds));
    limit = limit.plus(visible_error(side.value(bounds), 1.0));
    for e in loose {
        let (new, at) = (excess.copysign(e.value()), worst(workspace, e.index(), e.value()));
        limit = limit.plus_product(-sign * e.value(), at).plus_product(sign * new, at);
        limit = limit.plus(visible_error(e.value(), at));
        workspace.set_entry(row, e.index(), new);
    }
    workspace.set_row_bounds(row, Bounds::new(f64::NEG_INFINITY, limit.rounded_up()).times(sign));
}
