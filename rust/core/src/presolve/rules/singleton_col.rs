//! A column with one entry. If it is implied free, it goes with its row (Andersen and Andersen,
//! 1995). Otherwise it may be just a slack of the row, and go into the row's bounds.

use super::substitution::{is_implied_free, keeps_kind, substitute};
use crate::model::{Bounds, Status};
use crate::presolve::postsolve::{Recovery, Saved, Undo, side, status_times};
use crate::presolve::workspace::{Contradiction, Workspace};
use crate::runtime::Watch;
use crate::sparse::dot;

/// Each slack saves a copy of its row, so an inequality gives up many only if it is this short.
const MAX_INEQUALITY_LENGTH: usize = 100;

pub(super) fn apply_free(workspace: &mut Workspace, col: usize) {
    let &[entry] = workspace.col(col) else { return };
    // The column will be basic, which determines the row's dual, and so the bound that binds.
    let (bounds, dual) = (workspace.row_bounds(entry.index()), workspace.cost(col) / entry.value());
    let status = if dual == 0.0 { Status::resting(bounds) } else { side(dual) };
    if !bounds.is_free()
        && status.value(bounds).is_finite()
        && is_implied_free(workspace, col)
        && keeps_kind(workspace, entry.index(), status.value(bounds), col, entry.value())
    {
        substitute(workspace, entry.index(), status, col, entry.value());
    }
}

pub(super) fn apply_slacks(workspace: &mut Workspace, _: &mut Watch) -> Result<(), Contradiction> {
    for col in workspace.unpinned_cols() {
        apply_free(workspace, col);
        let &[entry] = workspace.col(col) else { continue };
        let (row, coefficient) = (entry.index(), entry.value());
        let row_bounds = workspace.row_bounds(row);
        let is_short = workspace.row(row).len() <= MAX_INEQUALITY_LENGTH;
        let is_slack = workspace.cost(col) == 0.0 && (row_bounds.is_fixed() || is_short);
        if is_slack
            && !workspace.is_integer(col)
            && !row_bounds.is_free()
            && !workspace.col_bounds(col).is_fixed()
        {
            let term = workspace.col_bounds(col).times(-coefficient);
            let entries = workspace.save_row(row);
            workspace.push(Slack { row, col, coefficient, bounds: [row_bounds, term], entries });
            workspace.remove_col(col, 0.0);
            workspace.set_row_bounds(row, workspace.sum(row_bounds, term));
        }
    }
    Ok(())
}

/// The row's other terms add up to its activity plus `-coefficient * x`.
struct Slack {
    row: usize,
    col: usize,
    coefficient: f64,
    /// The bounds of those two parts.
    bounds: [Bounds; 2],
    entries: Saved,
}

impl Undo for Slack {
    fn undo(&self, recovery: &mut Recovery) {
        let others = dot(recovery.line(&self.entries), &recovery.x);
        let [(row_status, _), (status, term)] =
            recovery.split(others, recovery.basis.rows[self.row], self.bounds);
        recovery.x[self.col] = -term / self.coefficient;
        recovery.basis.cols[self.col] = status_times(status, -self.coefficient);
        recovery.reduced_cost[self.col] = -self.coefficient * recovery.y[self.row];
        let is_equation = self.bounds[0].is_fixed();
        recovery.basis.rows[self.row] =
            if is_equation { side(recovery.y[self.row]) } else { row_status };
    }
}
