//! An equation with two entries eliminates one column, whose bounds pass to the other (Andersen and
//! Andersen, 1995).

use super::substitution::{keeps_digits, keeps_kind, substitute};
use super::tightening::Tightening;
use crate::model::Status;
use crate::model::tolerances::SUBSTITUTION_PIVOT_SHARE;
use crate::presolve::postsolve::{Recovery, Undo, side, status_times};
use crate::presolve::workspace::{Contradiction, Workspace};
use crate::sparse::{Entry, Link};

pub(super) fn apply(workspace: &mut Workspace, row: usize) -> Result<(), Contradiction> {
    let bounds = workspace.row_bounds(row);
    let (&[a, b], true) = (workspace.row(row), bounds.is_fixed()) else { return Ok(()) };
    let (short, long) = if workspace.col(a.index()).len() <= workspace.col(b.index()).len() {
        (a, b)
    } else {
        (b, a)
    };
    let can_go = |gone: Link, kept: Link| {
        gone.value().abs() >= SUBSTITUTION_PIVOT_SHARE * kept.value().abs()
            && keeps_kind(workspace, row, bounds.lower, gone.index(), gone.value())
            && keeps_digits(workspace, row, gone.index(), gone.value())
    };
    let order = [(short, long), (long, short)].into_iter().find(|&(gone, kept)| can_go(gone, kept));
    let Some((gone, kept)) = order.map(|(gone, kept)| (gone.entry(), kept.entry())) else {
        return Ok(());
    };

    let range = workspace.sum(bounds, workspace.col_bounds(gone.index()).times(-gone.value()));
    let implied = workspace.solved_for(kept.index(), kept.value(), range);
    let (tightened, tightening) =
        Tightening::intersect(workspace.col_bounds(kept.index()), implied);
    workspace.push(BoundTransfer { row, gone, kept, tightening });
    workspace.set_col_bounds(kept.index(), tightened);
    substitute(workspace, row, Status::Fixed, gone.index(), gone.value());
    Ok(())
}

struct BoundTransfer {
    row: usize,
    gone: Entry,
    kept: Entry,
    tightening: Tightening,
}

impl Undo for BoundTransfer {
    /// If the kept column rests on the other's bound, the two swap roles, through the row's dual.
    fn undo(&self, recovery: &mut Recovery) {
        let (gone, kept) = (self.gone.index(), self.kept.index());
        if self.tightening.binds(recovery.basis.cols[kept]) {
            let status = std::mem::replace(&mut recovery.basis.cols[kept], Status::Basic);
            recovery.basis.cols[gone] =
                status_times(status, -self.gone.value() / self.kept.value());
            let change = std::mem::take(&mut recovery.reduced_cost[kept]) / self.kept.value();
            recovery.reduced_cost[gone] = -self.gone.value() * change;
            recovery.y[self.row] += change;
            recovery.basis.rows[self.row] = side(recovery.y[self.row]);
        }
    }
}
