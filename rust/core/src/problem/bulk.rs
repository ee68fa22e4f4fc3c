//! A whole problem made from arrays in one step.

use super::lines::Lines;
use super::matrix::{check_coefficients, check_range, collect_columns};
use super::{Axis, BoundType, EditError, Line, MAX_LINES, Name, Problem, finite};
use crate::model::Bounds;
use crate::sparse::Entry;

/// The rows, columns and matrix of a problem, as yet unchecked.
#[derive(Clone, Debug, Default)]
pub struct Contents<'a> {
    /// The bounds of each row, from which its type follows.
    pub rows: Vec<Bounds>,
    /// The bounds of each column, from which its type follows.
    pub cols: Vec<Bounds>,
    /// The name of each row.
    pub row_names: Vec<Option<Name>>,
    /// The name of each column.
    pub col_names: Vec<Option<Name>>,
    /// The objective's coefficient of each column.
    pub cost: &'a [f64],
    /// Whether each column must take whole values.
    pub integer: &'a [bool],
    /// Where each column begins in `indices` and `values`, and where the last one ends.
    pub starts: &'a [usize],
    /// The row of each coefficient.
    pub indices: &'a [usize],
    /// The coefficients. Zeros are not stored.
    pub values: &'a [f64],
}

impl TryFrom<Contents<'_>> for Problem {
    type Error = EditError;

    /// The minimization of `contents`, with the slack basis and no solution.
    fn try_from(contents: Contents<'_>) -> Result<Self, EditError> {
        let Contents { rows, cols, row_names, col_names, cost, integer, starts, indices, values } =
            contents;
        if rows.len().max(cols.len()) > MAX_LINES {
            return Err(EditError::TooManyLines);
        }
        let fits = row_names.len() == rows.len()
            && [col_names.len(), cost.len(), integer.len()] == [cols.len(); 3]
            && starts.len() == cols.len() + 1
            && starts.is_sorted()
            && (starts[0], starts[cols.len()]) == (0, indices.len());
        if !fits {
            return Err(EditError::Shape);
        }
        check_coefficients(values, indices.len())?;
        check_range(indices, rows.len())?;
        let columns = collect_columns(rows.len(), starts, |k| Entry::new(indices[k], values[k]))
            .map_err(EditError::Duplicate)?;

        let (rows, mut cols) = (records(Axis::Row, &rows)?, records(Axis::Col, &cols)?);
        for ((col, &cost), &integer) in cols.iter_mut().zip(cost).zip(integer) {
            col.cost = finite(cost)?;
            col.integer = integer;
        }
        let lines = [Lines::new(rows, row_names), Lines::new(cols, col_names)];
        let mut problem = Self { lines, ..Self::default() };
        problem.install(&columns);
        Ok(problem)
    }
}

fn records(axis: Axis, all_bounds: &[Bounds]) -> Result<Vec<Line>, EditError> {
    let mut lines = vec![Line::new(axis); all_bounds.len()];
    for (line, &bounds) in lines.iter_mut().zip(all_bounds) {
        let bound_type = if bounds.is_fixed() { BoundType::Fixed } else { BoundType::Double };
        line.set_bounds(bound_type, bounds)?;
    }
    Ok(lines)
}
