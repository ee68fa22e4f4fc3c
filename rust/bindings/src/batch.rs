//! The edits in bulk of `glprs._arrays.edits`, which count from 0.

use glprs_core::model::Basis;
use glprs_core::problem::{Amendment, Axis, Columns, EditError, Problem, Revision};
use numpy::{Element, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::arguments::{self, Arg};
use crate::bulk::{Vector, blame, names, slice};
use crate::codes::Coded;
use crate::error::{refusal, wrong_value};
use crate::export::{Export, Fields};
use crate::handle::Handle;
use crate::solutions::statuses;

crate::exports!(extend, remove_at, revise_at, set_coefficients, export_basis, store_basis);

/// The lower and the upper bounds, the costs and the integer marks. `None` leaves one as it is.
type Given<'py> = (Vector<'py, f64>, Vector<'py, f64>, Vector<'py, f64>, Vector<'py, bool>);

/// A negative index has become one that is far too large.
type Positions<'py> = PyReadonlyArray1<'py, usize>;

fn revision<'a>((lower, upper, cost, integer): &'a Given<'_>) -> PyResult<Revision<'a>> {
    Ok(Revision {
        lower: slice(lower)?,
        upper: slice(upper)?,
        cost: slice(cost)?,
        integer: slice(integer)?,
    })
}

/// The error for an `argument` that has these `positions` along `axis`.
fn blame_index(
    error: EditError,
    argument: &str,
    positions: &[usize],
    (problem, axis): (&Problem, Axis),
) -> PyErr {
    let item = |place: usize, cause| {
        wrong_value(format_args!("{argument}[{place}]"), positions[place] as isize, cause)
    };
    match error {
        EditError::OutOfRange(place) => {
            item(place, format!("{error} (there are {})", problem.count(axis)))
        }
        EditError::Duplicate(place) => item(place, error.to_string()),
        _ => refusal(error),
    }
}

/// Appends the lines of a compressed matrix, and returns the position of the first.
#[pyfunction]
fn extend<'py>(
    p: Arg,
    is_col: bool,
    matrix: (Positions<'py>, Bound<'py, PyAny>, PyReadonlyArray1<'py, f64>),
    given: Given,
    line_names: Arg,
) -> PyResult<usize> {
    fn with<Index: Element + Copy + Into<i64>>(
        p: Arg,
        axis: Axis,
        (starts, indices, values): (Positions, Bound<PyAny>, PyReadonlyArray1<f64>),
        given: Revision,
        line_names: Arg,
    ) -> PyResult<usize> {
        let (indices, line_names) =
            (indices.extract::<PyReadonlyArray1<Index>>()?, names(line_names)?);
        let (starts, indices, values) =
            (starts.as_slice()?, indices.as_slice()?, values.as_slice()?);
        Handle::of(p)?.amend([Amendment::Append(axis)], |problem| {
            let first = problem.count(axis);
            let done = problem.extend(axis, Columns { starts, indices, values }, given, line_names);
            done.map(|()| first).map_err(|rejection| match rejection.error {
                EditError::Coefficient(k) => {
                    wrong_value("an entry of matrix", values[k], rejection.error)
                }
                _ => blame(rejection, "", given),
            })
        })
    }
    let with = if matrix.1.is_instance_of::<PyArray1<i32>>() { with::<i32> } else { with::<i64> };
    with(p, arguments::axis(is_col), matrix, revision(&given)?, line_names)
}

#[pyfunction]
fn remove_at(p: Arg, is_col: bool, indices: Positions) -> PyResult<()> {
    let (axis, positions) = (arguments::axis(is_col), indices.as_slice()?);
    Handle::of(p)?.amend(positions.iter().map(|&k| Amendment::Line(axis, k)), |problem| {
        problem
            .remove(axis, positions)
            .map_err(|error| blame_index(error, "indices", positions, (problem, axis)))
    })
}

#[pyfunction]
fn revise_at(p: Arg, is_col: bool, indices: Positions, given: Given) -> PyResult<()> {
    let (axis, positions, given) =
        (arguments::axis(is_col), indices.as_slice()?, revision(&given)?);
    Handle::of(p)?.edit(|problem| {
        problem.revise_at(axis, positions, given).map_err(|rejection| match rejection.position {
            Some(_) => blame(rejection, "", given),
            None => blame_index(rejection.error, "indices", positions, (problem, axis)),
        })
    })
}

#[pyfunction]
fn set_coefficients(
    p: Arg,
    rows: Positions,
    cols: Positions,
    values: PyReadonlyArray1<f64>,
) -> PyResult<()> {
    let (rows, cols, values) = (rows.as_slice()?, cols.as_slice()?, values.as_slice()?);
    Handle::of(p)?.edit(|problem| {
        problem.set_coefficients(rows, cols, values).map_err(|error| match error {
            EditError::Coefficient(k) => wrong_value(format_args!("values[{k}]"), values[k], error),
            EditError::Duplicate(k) => {
                refusal(format_args!("row {} and column {} are given twice", rows[k], cols[k]))
            }
            EditError::OutOfRange(k) if rows[k] < problem.count(Axis::Row) => {
                blame_index(error, "cols", cols, (problem, Axis::Col))
            }
            _ => blame_index(error, "rows", rows, (problem, Axis::Row)),
        })
    })
}

#[pyfunction]
fn export_basis<'py>(p: Arg<'_, 'py>) -> Fields<'py> {
    Export::run(p, |export| export.both("status", |line| line.status.code()))
}

#[pyfunction]
fn store_basis(p: Arg, fields: Arg) -> PyResult<()> {
    let basis =
        Basis { rows: statuses(fields, "row_status")?, cols: statuses(fields, "col_status")? };
    Handle::of(p)?.edit(|problem| {
        let fits = [basis.rows.len(), basis.cols.len()]
            == [Axis::Row, Axis::Col].map(|it| problem.count(it));
        fits.then(|| problem.set_basis(&basis)).ok_or_else(|| refusal(EditError::Shape))
    })
}
