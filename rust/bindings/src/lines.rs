//! The attributes of one row or column.

use glprs_core::model::{Bounds, Status};
use glprs_core::problem::{Amendment, Axis, BoundType, EditError, Line, Problem};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::arguments::{self, Arg, Ordinal, real};
use crate::codes::{Coded, Kind};
use crate::error::{refusal, wrong_object};
use crate::handle::Handle;

crate::exports!(
    line_name,
    set_line_name,
    find,
    bound_type,
    lower,
    upper,
    set_bounds,
    cost,
    set_cost,
    kind,
    set_kind,
    scale_factor,
    set_scale_factor,
    status,
    set_status,
    value,
    dual,
    interior_value,
    interior_dual,
    integer_value,
);

#[inline]
fn get<T>(p: Arg, is_col: bool, k: Arg, field: impl FnOnce(&Line) -> T) -> PyResult<T> {
    let k = Ordinal::new(is_col, k)?;
    Handle::of(p)?.read(|problem| Ok(field(problem.line(k.axis, k.within(problem)?))))
}

#[inline]
fn set<T>(
    p: Arg,
    is_col: bool,
    k: Arg,
    change: impl FnOnce(&mut Problem, Axis, usize) -> T,
) -> PyResult<T> {
    let k = Ordinal::new(is_col, k)?;
    Handle::of(p)?.edit(|problem| {
        let position = k.within(problem)?;
        Ok(change(problem, k.axis, position))
    })
}

/// Like [`set`], for the kinds of edit that a callback may be allowed to make.
#[inline]
fn amend<T>(
    p: Arg,
    is_col: bool,
    k: Arg,
    kind: fn(Axis, usize) -> Amendment,
    change: impl FnOnce(&mut Problem, Axis, usize) -> T,
) -> PyResult<T> {
    let k = Ordinal::new(is_col, k)?;
    Handle::of(p)?.amend([kind(k.axis, arguments::position(k.number))], |problem| {
        let position = k.within(problem)?;
        Ok(change(problem, k.axis, position))
    })
}

#[pyfunction]
fn line_name<'py>(p: Arg<'_, 'py>, is_col: bool, k: Arg) -> PyResult<Option<Bound<'py, PyString>>> {
    let k = Ordinal::new(is_col, k)?;
    Handle::of(p)?.read(|problem| {
        let name = problem.line_name(k.axis, k.within(problem)?);
        Ok(name.map(|name| PyString::new(p.py(), name.as_str())))
    })
}

#[pyfunction]
fn set_line_name(p: Arg, is_col: bool, k: Arg, name: Arg) -> PyResult<()> {
    let name = arguments::name(name)?;
    amend(p, is_col, k, Amendment::Line, |problem, axis, k| problem.set_line_name(axis, k, name))
}

#[pyfunction]
fn find(p: Arg, is_col: bool, name: Arg) -> PyResult<usize> {
    let name = arguments::text("name", name)?;
    let found = Handle::of(p)?.read(|problem| Ok(problem.find(arguments::axis(is_col), &name)))?;
    let found = found.map_err(|error| refusal(format_args!("{error}; call glp_create_index")))?;
    Ok(found.map_or(0, |position| position + 1))
}

#[pyfunction]
fn bound_type(p: Arg, is_col: bool, k: Arg) -> PyResult<u8> {
    get(p, is_col, k, |line| line.bound_type.code())
}

#[pyfunction]
fn lower(p: Arg, is_col: bool, k: Arg) -> PyResult<f64> {
    get(p, is_col, k, |line| line.bounds.lower.max(f64::MIN))
}

#[pyfunction]
fn upper(p: Arg, is_col: bool, k: Arg) -> PyResult<f64> {
    get(p, is_col, k, |line| line.bounds.upper.min(f64::MAX))
}

#[pyfunction]
fn set_bounds(p: Arg, is_col: bool, k: Arg, code: Arg, lb: Arg, ub: Arg) -> PyResult<()> {
    let bound_type = BoundType::decode("type", code)?;
    let bounds = Bounds::new(real("lb", lb)?, real("ub", ub)?);
    let done = amend(p, is_col, k, Amendment::Bounds, |problem, axis, k| {
        problem.set_bounds(axis, k, bound_type, bounds)
    });
    done?.map_err(|error| match error {
        EditError::UpperBound => wrong_object("ub", ub, error),
        _ => wrong_object("lb", lb, error),
    })
}

#[pyfunction]
fn cost(p: Arg, j: Arg) -> PyResult<f64> {
    let j = Ordinal::new(true, j)?;
    Handle::of(p)?.read(|problem| match j.number {
        0 => Ok(problem.constant()),
        _ => Ok(problem.line(Axis::Col, j.within(problem)?).cost),
    })
}

#[pyfunction]
fn set_cost(p: Arg, j: Arg, coef: Arg) -> PyResult<()> {
    let (j, cost) = (Ordinal::new(true, j)?, real("coef", coef)?);
    let done = Handle::of(p)?.edit(|problem| match j.number {
        0 => Ok(problem.set_constant(cost)),
        _ => Ok(problem.set_cost(j.within(problem)?, cost)),
    });
    done?.map_err(|error| wrong_object("coef", coef, error))
}

#[pyfunction]
fn kind(p: Arg, j: Arg) -> PyResult<u8> {
    get(p, true, j, |col| match (col.integer, col.is_binary()) {
        (false, _) => Kind::Continuous.code(),
        (true, false) => Kind::Integer.code(),
        (true, true) => Kind::Binary.code(),
    })
}

#[pyfunction]
fn set_kind(p: Arg, j: Arg, code: Arg) -> PyResult<()> {
    let kind = Kind::decode("kind", code)?;
    let done = set(p, true, j, |problem, axis, j| {
        problem.set_integer(j, kind != Kind::Continuous);
        match kind {
            Kind::Binary => problem.set_bounds(axis, j, BoundType::Double, Bounds::new(0.0, 1.0)),
            _ => Ok(()),
        }
    });
    done?.map_err(refusal)
}

#[pyfunction]
fn scale_factor(p: Arg, is_col: bool, k: Arg) -> PyResult<f64> {
    get(p, is_col, k, |line| line.scale)
}

#[pyfunction]
fn set_scale_factor(p: Arg, is_col: bool, k: Arg, value: Arg) -> PyResult<()> {
    let argument = if is_col { "sjj" } else { "rii" };
    let factor = real(argument, value)?;
    let done = set(p, is_col, k, |problem, axis, k| problem.set_scale(axis, k, factor))?;
    done.map_err(|error| wrong_object(argument, value, error))
}

#[pyfunction]
fn status(p: Arg, is_col: bool, k: Arg) -> PyResult<u8> {
    get(p, is_col, k, |line| line.status.code())
}

#[pyfunction]
fn set_status(p: Arg, is_col: bool, k: Arg, code: Arg) -> PyResult<()> {
    let status = Status::decode("stat", code)?;
    set(p, is_col, k, |problem, axis, k| problem.set_status(axis, k, status))
}

#[pyfunction]
fn value(p: Arg, is_col: bool, k: Arg) -> PyResult<f64> {
    get(p, is_col, k, |line| line.value)
}

#[pyfunction]
fn dual(p: Arg, is_col: bool, k: Arg) -> PyResult<f64> {
    get(p, is_col, k, |line| line.dual)
}

#[pyfunction]
fn interior_value(p: Arg, is_col: bool, k: Arg) -> PyResult<f64> {
    get(p, is_col, k, |line| line.interior_value)
}

#[pyfunction]
fn interior_dual(p: Arg, is_col: bool, k: Arg) -> PyResult<f64> {
    get(p, is_col, k, |line| line.interior_dual)
}

#[pyfunction]
fn integer_value(p: Arg, is_col: bool, k: Arg) -> PyResult<f64> {
    get(p, is_col, k, |line| line.integer_value)
}
