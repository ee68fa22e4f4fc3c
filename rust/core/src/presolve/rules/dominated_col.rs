//! A column that can move one way without harm to any row or to the objective is fixed at its bound
//! on that side (Brearley, Mitra and Williams, 1975). That includes an empty column.
//!
//! If there is no bound that way and the column costs nothing, it can satisfy all its rows, which
//! go with it. If it does cost, the problem has no optimum, and the simplex method will say why.

use super::fixed_col;
use crate::model::{Bounds, Status};
use crate::presolve::postsolve::{Recovery, Saved, Undo, status_times};
use crate::presolve::workspace::Workspace;
use crate::sparse::dot;

pub(super) fn apply(workspace: &mut Workspace, col: usize) {
    let (cost, bounds) = (workspace.cost(col), workspace.col_bounds(col));
    let (mut may_fall, mut may_rise) = (cost >= 0.0, cost <= 0.0);
    if workspace.is_pinned(col) {
        return;
    }
    for e in workspace.col(col) {
        let limits = workspace.row_bounds(e.index()).times(e.value().signum());
        may_fall &= !limits.has_lower();
        may_rise &= !limits.has_upper();
        if !may_fall && !may_rise {
            return;
        }
    }
    let toward = match (may_fall, may_rise) {
        (true, true) => Status::resting(bounds),
        (true, false) => Status::Lower,
        _ => Status::Upper,
    };
    if toward.value(bounds).is_finite() {
        fixed_col::fix(workspace, col, toward);
    } else if cost == 0.0 && !workspace.is_integer(col) {
        let mut rows = Vec::new();
        while let Some(&entry) = workspace.col(col).last() {
            let (row, coefficient) = (entry.index(), entry.value());
            rows.push(LooseRow {
                row,
                coefficient,
                bounds: workspace.row_bounds(row),
                entries: workspace.save_row(row),
            });
            workspace.remove_row(row);
        }
        workspace.push(LooseCol { col, bounds, limited_side: toward.mirrored(), rows });
        workspace.remove_col(col, 0.0);
    }
}

struct LooseRow {
    row: usize,
    coefficient: f64,
    bounds: Bounds,
    entries: Saved,
}

struct LooseCol {
    col: usize,
    bounds: Bounds,
    /// The side from which the rows, and perhaps a bound, limit the column.
    limited_side: Status,
    rows: Vec<LooseRow>,
}

impl Undo for LooseCol {
    /// The column rests against its tightest limit. All duals stay zero.
    fn undo(&self, recovery: &mut Recovery) {
        let side = self.limited_side;
        let (mut value, mut tightest) = (side.value(self.bounds), None);
        for row in &self.rows {
            let others = dot(recovery.line(&row.entries), &recovery.x);
            let limit =
                (status_times(side, row.coefficient).value(row.bounds) - others) / row.coefficient;
            if if side == Status::Lower { limit > value } else { limit < value } {
                (value, tightest) = (limit, Some(row));
            }
        }
        recovery.x[self.col] = value;
        recovery.basis.cols[self.col] = side;
        if let Some(row) = tightest {
            recovery.basis.cols[self.col] = Status::Basic;
            recovery.basis.rows[row.row] = status_times(side, row.coefficient);
        }
    }
}
