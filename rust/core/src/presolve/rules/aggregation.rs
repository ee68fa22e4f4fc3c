//! An implied free column is eliminated by one of its equations, if that adds few nonzeros
//! (Achterberg and others, 2020, section 4.5).

use super::substitution::{is_implied_free, keeps_digits, keeps_kind, substitute};
use crate::model::Status;
use crate::model::tolerances::SUBSTITUTION_PIVOT_SHARE;
use crate::presolve::workspace::{Contradiction, Workspace};
use crate::runtime::Watch;
use crate::sparse::Link;

/// The most entries that one elimination may touch.
const MAX_TOUCHED: usize = 400;

/// The most nonzeros by which one elimination may grow the matrix: of a linear program, and of one
/// with integer columns, where cuts and propagation gain from seeing through the column.
const MAX_GROWTH: [usize; 2] = [3, 8];

pub(super) fn apply(workspace: &mut Workspace, watch: &mut Watch) -> Result<(), Contradiction> {
    let with_cost = |col| Some((cheapest_equation(workspace, col)?.0, col));
    let mut candidates: Vec<_> =
        workspace.remaining_cols().into_iter().filter_map(with_cost).collect();
    candidates.retain(|&(_, col)| is_implied_free(workspace, col));
    candidates.sort_unstable();
    for (_, col) in watch.paced(candidates) {
        if let Some((_, pivot)) = cheapest_equation(workspace, col)
            && is_stable(workspace, pivot, col)
            && keeps_kind(
                workspace,
                pivot.index(),
                workspace.row_bounds(pivot.index()).lower,
                col,
                pivot.value(),
            )
            && adds_little(workspace, pivot.index(), col)
            && is_implied_free(workspace, col)
            && keeps_digits(workspace, pivot.index(), col, pivot.value())
        {
            substitute(workspace, pivot.index(), Status::Fixed, col, pivot.value());
        }
    }
    Ok(())
}

/// The entry of `col` in its shortest equation, with the number of entries that it would touch.
fn cheapest_equation(workspace: &Workspace, col: usize) -> Option<(usize, Link)> {
    let entries = workspace.col(col);
    let equations = entries.iter().filter(|e| workspace.row_bounds(e.index()).is_fixed());
    let costs = equations.map(|&e| ((entries.len() - 1) * (workspace.row(e.index()).len() - 1), e));
    costs.min_by_key(|&(touched, _)| touched).filter(|&(touched, _)| touched <= MAX_TOUCHED)
}

fn is_stable(workspace: &Workspace, pivot: Link, col: usize) -> bool {
    let is_large_in = |line: &[Link]| {
        line.iter().all(|e| pivot.value().abs() >= SUBSTITUTION_PIVOT_SHARE * e.value().abs())
    };
    is_large_in(workspace.col(col)) || is_large_in(workspace.row(pivot.index()))
}

fn adds_little(workspace: &Workspace, row: usize, col: usize) -> bool {
    let (row_entries, col_entries) = (workspace.row(row), workspace.col(col));
    let allowed = row_entries.len() + col_entries.len() - 1
        + MAX_GROWTH[usize::from(workspace.is_mixed_integer())];
    let pairs = col_entries.iter().flat_map(|i| row_entries.iter().map(|j| (i.index(), j.index())));
    let mut fill =
        pairs.filter(|&(i, j)| i != row && j != col && workspace.matrix().find(i, j).is_none());
    (row_entries.len() - 1) * (col_entries.len() - 1) <= allowed || fill.nth(allowed).is_none()
}
