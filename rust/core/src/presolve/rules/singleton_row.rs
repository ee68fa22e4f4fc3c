//! A row with one entry becomes bounds on its column (Brearley, Mitra and Williams, 1975).

use super::tightening::Tightening;
use crate::model::Status;
use crate::presolve::postsolve::{Recovery, Undo, status_times};
use crate::presolve::workspace::{Contradiction, Workspace};

pub(super) fn apply(workspace: &mut Workspace, row: usize) -> Result<(), Contradiction> {
    if let &[entry] = workspace.row(row) {
        let (col, coefficient) = (entry.index(), entry.value());
        let implied = workspace.solved_for(col, coefficient, workspace.row_bounds(row));
        let (bounds, tightening) = Tightening::intersect(workspace.col_bounds(col), implied);
        workspace.push(SingletonRow { row, col, coefficient, tightening });
        workspace.remove_row(row);
        workspace.set_col_bounds(col, bounds);
    }
    Ok(())
}

struct SingletonRow {
    row: usize,
    col: usize,
    coefficient: f64,
    tightening: Tightening,
}

impl Undo for SingletonRow {
    /// If the column rests on the row's bound, the row takes over its status and its dual.
    fn undo(&self, recovery: &mut Recovery) {
        if self.tightening.binds(recovery.basis.cols[self.col]) {
            let status = std::mem::replace(&mut recovery.basis.cols[self.col], Status::Basic);
            recovery.basis.rows[self.row] = status_times(status, self.coefficient);
            recovery.y[self.row] =
                std::mem::take(&mut recovery.reduced_cost[self.col]) / self.coefficient;
        }
    }
}
