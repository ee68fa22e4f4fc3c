//! A column whose value is known moves into the rows' bounds.

use crate::model::Status;
use crate::presolve::Images;
use crate::presolve::postsolve::{Recovery, Saved, Stack, Undo, side};
use crate::presolve::workspace::Workspace;
use crate::sparse::dot;

pub(super) fn apply(workspace: &mut Workspace, col: usize) {
    if workspace.col_bounds(col).is_fixed() {
        fix(workspace, col, Status::Fixed);
    }
}

/// Removes `col` at the value that `status` gives it, unless that bound is missing.
pub(super) fn fix(workspace: &mut Workspace, col: usize, status: Status) {
    let bounds = workspace.col_bounds(col);
    let value = status.value(bounds);
    if value.is_finite() {
        let status = if bounds.is_fixed() { Status::Fixed } else { status };
        let entries = workspace.save_col(col);
        workspace.push(FixedCol { col, value, status, cost: workspace.cost(col), entries });
        workspace.remove_col(col, value);
    }
}

struct FixedCol {
    col: usize,
    value: f64,
    status: Status,
    cost: f64,
    entries: Saved,
}

impl Undo for FixedCol {
    fn express(&self, images: &mut Images, _: &Stack) {
        images.define(self.col, self.value, std::iter::empty());
    }

    fn undo(&self, recovery: &mut Recovery) {
        let dual =
            recovery.cost_weight * self.cost - dot(recovery.line(&self.entries), &recovery.y);
        recovery.x[self.col] = self.value;
        recovery.reduced_cost[self.col] = dual;
        recovery.basis.cols[self.col] =
            if self.status == Status::Fixed { side(dual) } else { self.status };
    }
}
