//! Runs one rule on a small problem with integer columns.

use super::GlobalRule;
use crate::model::{Bounds, Lp};
use crate::presolve::workspace::Workspace;
use crate::runtime::{Unwatched, Watch};
use crate::sparse::{Entry, SparseMatrix};

pub const INF: f64 = f64::INFINITY;

/// A column's cost and upper bound, and whether it is integer. Its lower bound is zero.
pub type Col = (f64, f64, bool);
pub const BINARY: Col = (0.0, 1.0, true);

/// A row between its two sides.
pub type Row<const N: usize> = (f64, [f64; N], f64);

/// The rows that are left after `rule`, and the columns' upper bounds; `None` for a removed column.
pub fn after<const N: usize>(
    rule: GlobalRule,
    rows: &[Row<N>],
    cols: [Col; N],
) -> (Vec<Row<N>>, [Option<f64>; N]) {
    let mut matrix = SparseMatrix::with_capacity(N, rows.len(), 0);
    for row in rows {
        matrix.push_line((0..N).map(|j| Entry::new(j, row.1[j])).filter(|e| e.value() != 0.0));
    }
    let lp = Lp {
        matrix: matrix.transpose(),
        cost: cols.map(|col| col.0).into(),
        offset: 0.0,
        rows: rows.iter().map(|row| Bounds::new(row.0, row.2)).collect(),
        cols: cols.map(|col| Bounds::new(0.0, col.1)).into(),
    };
    let mut workspace = Workspace::new(&lp, &cols.map(|col| col.2), 1e-7);
    assert!(rule(&mut workspace, &mut Watch::new(&mut Unwatched, None)).is_ok());
    let dense = |i: usize| {
        let mut row = [0.0; N];
        workspace.row(i).iter().for_each(|e| row[e.index()] = e.value());
        (workspace.row_bounds(i).lower, row, workspace.row_bounds(i).upper)
    };
    let upper = |j: usize| workspace.has_col(j).then(|| workspace.col_bounds(j).upper);
    (workspace.remaining_rows().into_iter().map(dense).collect(), std::array::from_fn(upper))
}
