//! In an inequality, an integer column's coefficient need not exceed the most by which the row can
//! be violated (Savelsbergh, 1994). A smaller one allows the same integer points and fewer others.
//! This is what tames a "big M".

use crate::model::{Bounds, Status};
use crate::presolve::postsolve::status_times;
use crate::presolve::workspace::{Contradiction, Workspace};

/// A coefficient changes only by more than this share of itself.
const WORTHWHILE_SHARE: f64 = 1e-6;

pub(super) fn apply(workspace: &mut Workspace) -> Result<(), Contradiction> {
    if workspace.is_mixed_integer() {
        workspace.remaining_rows().into_iter().for_each(|row| tighten(workspace, row));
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
    let reach = |workspace: &Workspace| -> f64 {
        workspace.row(row).iter().map(|e| e.value() * worst(workspace, e.index(), e.value())).sum()
    };
    if side.value(workspace.activity(row).range()).is_infinite() {
        return;
    }
    let excess = sign * (reach(workspace) - side.value(bounds));
    let is_loose =
        |j: usize, a: f64| workspace.is_integer(j) && a.abs() * (1.0 - WORTHWHILE_SHARE) > excess;
    let loose: Vec<_> =
        workspace.row(row).iter().copied().filter(|e| is_loose(e.index(), e.value())).collect();
    if loose.is_empty() || !workspace.clearly_exceeds(excess, 0.0) {
        return;
    }
    for e in loose {
        workspace.set_entry(row, e.index(), excess.copysign(e.value()));
    }
    // The excess stays, which gives the new bound without subtracting large numbers.
    let bound = reach(workspace) - sign * excess;
    workspace.set_row_bounds(row, Bounds::new(f64::NEG_INFINITY, sign * bound).times(sign));
}
