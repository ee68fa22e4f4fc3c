//! The elimination of a column by an equation, which several rules share.

use crate::model::{Bounds, Status};
use crate::presolve::Images;
use crate::presolve::postsolve::{Recovery, Saved, Stack, Undo, side};
use crate::presolve::workspace::{Workspace, at_most, has_harmful_error};
use crate::sparse::{Entry, Link, dot};

/// Whether the rows of `col`, with the other columns' bounds, keep it within its own.
pub(super) fn is_implied_free(workspace: &mut Workspace, col: usize) -> bool {
    !workspace.col(col).is_empty() && implied_sides(workspace, col) == [true; 2]
}

/// Whether the rows of `col` keep it above its lower bound, and whether below its upper one.
pub(super) fn implied_sides(workspace: &mut Workspace, col: usize) -> [bool; 2] {
    let bounds = workspace.col_bounds(col);
    let (mut lower_holds, mut upper_holds) = (!bounds.has_lower(), !bounds.has_upper());
    for place in 0..workspace.col(col).len() {
        let e = workspace.col(col)[place];
        let implied = workspace.activity(e.index()).implied(
            workspace.row_bounds(e.index()),
            e.value(),
            bounds,
        );
        lower_holds |= at_most(bounds.lower, implied.lower);
        upper_holds |= at_most(implied.upper, bounds.upper);
        if lower_holds && upper_holds {
            break;
        }
    }
    [lower_holds, upper_holds]
}

/// Whether `col` is continuous, or integral of itself when `row` equals `value` and the other
/// columns are what they must be. Its entry there is `pivot`. A pinned column never keeps its kind.
pub(super) fn keeps_kind(
    workspace: &Workspace,
    row: usize,
    value: f64,
    col: usize,
    pivot: f64,
) -> bool {
    let is_multiple = |a: f64| (a / pivot).fract() == 0.0;
    if workspace.is_pinned(col) {
        return false;
    }
    !workspace.is_integer(col)
        || (is_multiple(value)
            && workspace
                .row(row)
                .iter()
                .all(|e| workspace.is_integer(e.index()) && is_multiple(e.value())))
}

/// Whether the other rows of `col` stay accurate when `row`, with the entry `pivot`, eliminates it.
/// Of a row that is nearly parallel to `row`, little but rounding errors would be left, and a "big
/// M" would swallow the digits of a small entry. The simplex method corrects that afterward, but
/// branch and cut would take the errors for data.
pub(super) fn keeps_digits(workspace: &Workspace, row: usize, col: usize, pivot: f64) -> bool {
    let loses_digits = |target: &Link| {
        let (i, factor) = (target.index(), -target.value() / pivot);
        workspace.row(row).iter().filter(|e| e.index() != col).any(|e| {
            let place = workspace.matrix().find(i, e.index());
            has_harmful_error(
                place.map_or(0.0, |k| workspace.row(i)[k].value()),
                factor * e.value(),
            )
        })
    };
    !workspace.is_mixed_integer()
        || !workspace.col(col).iter().filter(|e| e.index() != row).any(loses_digits)
}

/// Solves `row`, at its bound `status`, for `col`, whose entry there is `pivot`. Puts the result in
/// place of `col` everywhere and removes both. The column's bounds are lost.
pub(super) fn substitute(
    workspace: &mut Workspace,
    row: usize,
    status: Status,
    col: usize,
    pivot: f64,
) {
    let bounds = workspace.row_bounds(row);
    let status = if bounds.is_fixed() { Status::Fixed } else { status };
    let value = status.value(bounds);
    let (row_entries, col_entries) = (workspace.save_row(row), workspace.save_col(col));
    let cost = workspace.cost(col);
    workspace.push(Substitution { row, status, value, col, pivot, cost, row_entries, col_entries });
    workspace.set_row_bounds(row, Bounds::new(value, value));
    workspace.clear_cost(col, row, pivot);
    for place in 0..workspace.col(col).len() {
        let e = workspace.col(col)[place];
        if e.index() != row {
            workspace.add_equation(e.index(), -e.value() / pivot, row, col);
        }
    }
    workspace.remove_row(row);
    workspace.remove_col(col, 0.0);
}

struct Substitution {
    row: usize,
    status: Status,
    /// The equation's right-hand side.
    value: f64,
    col: usize,
    pivot: f64,
    cost: f64,
    row_entries: Saved,
    col_entries: Saved,
}

impl Undo for Substitution {
    fn express(&self, images: &mut Images, stack: &Stack) {
        let others = stack.line(&self.row_entries).iter().filter(|e| e.index() != self.col);
        let terms = others.map(|e| Entry::new(e.index(), -e.value() / self.pivot));
        images.define(self.col, self.value / self.pivot, terms);
    }

    /// The column is basic: the equation gives its value, and its zero reduced cost the row's dual.
    fn undo(&self, recovery: &mut Recovery) {
        let others = dot(recovery.line(&self.row_entries), &recovery.x);
        recovery.x[self.col] = (self.value - others) / self.pivot;
        recovery.basis.cols[self.col] = Status::Basic;
        let others = dot(recovery.line(&self.col_entries), &recovery.y);
        let dual = (recovery.cost_weight * self.cost - others) / self.pivot;
        recovery.y[self.row] = dual;
        recovery.basis.rows[self.row] =
            if self.status == Status::Fixed { side(dual) } else { self.status };
    }
}
