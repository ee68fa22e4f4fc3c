//! A row that can only just be satisfied fixes each of its columns on a bound (Brearley, Mitra and
//! Williams, 1975).

use super::fixed_col;
use crate::model::Status;
use crate::presolve::postsolve::{Recovery, Saved, Undo, status_times};
use crate::presolve::workspace::{Contradiction, Workspace, at_most};
use crate::sparse::{Link, add_scaled};

pub(super) fn apply(workspace: &mut Workspace, row: usize) -> Result<(), Contradiction> {
    let (bounds, range) = (workspace.row_bounds(row), workspace.activity(row).range());
    let side = if at_most(bounds.upper, range.lower) {
        Status::Upper
    } else if at_most(range.upper, bounds.lower) {
        Status::Lower
    } else {
        return Ok(());
    };
    // A slack that is too small to tell from zero may still let a column with a small coefficient
    // move far. The simplex method corrects such a mistake afterward, but branch and cut cannot.
    let slack = (side.value(bounds) - side.mirrored().value(range))
        * if side == Status::Upper { 1.0 } else { -1.0 };
    let has_room = |e: &Link| !at_most(slack / e.value().abs(), 0.0);
    if workspace.is_mixed_integer() && workspace.row(row).iter().any(has_room) {
        return Ok(());
    }
    // A product that overflows can make the activity's count of missing bounds wrong.
    let rest = |e: &Link| status_times(side.mirrored(), e.value());
    if workspace
        .row(row)
        .iter()
        .any(|e| !rest(e).value(workspace.col_bounds(e.index())).is_finite())
    {
        return Ok(());
    }
    let entries = workspace.save_row(row);
    workspace.push(ForcingRow { row, side, entries });
    while let Some(&entry) = workspace.row(row).last() {
        fixed_col::fix(workspace, entry.index(), rest(&entry));
    }
    workspace.remove_row(row);
    Ok(())
}

struct ForcingRow {
    row: usize,
    /// The bound that the row only just meets.
    side: Status,
    entries: Saved,
}

impl Undo for ForcingRow {
    /// The row gets the least dual that gives every column's reduced cost the right sign. The
    /// column that needs the most becomes basic.
    fn undo(&self, recovery: &mut Recovery) {
        let entries = recovery.line(&self.entries);
        let sign = if self.side == Status::Lower { 1.0 } else { -1.0 };
        let (mut dual, mut basic) = (0.0, None);
        for e in entries {
            recovery.basis.cols[e.index()] = status_times(self.side.mirrored(), e.value());
            let needed = recovery.reduced_cost[e.index()] / e.value();
            if sign * needed > sign * dual {
                (dual, basic) = (needed, Some(e.index()));
            }
        }
        if let Some(col) = basic {
            add_scaled(&mut recovery.reduced_cost, -dual, entries);
            (recovery.y[self.row], recovery.basis.rows[self.row]) = (dual, self.side);
            (recovery.reduced_cost[col], recovery.basis.cols[col]) = (0.0, Status::Basic);
        }
    }
}
