//! Scalar arguments, converted with errors that name them.

use std::borrow::Cow;
use std::fmt::Display;

use glprs_core::model::Variable;
use glprs_core::problem::{Axis, Name, Problem};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyUnicodeError};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::error::{wrong_object, wrong_type, wrong_value};

/// An argument as the user gave it.
pub type Arg<'a, 'py> = &'a Bound<'py, PyAny>;

#[cold]
fn unconverted(error: PyErr, argument: impl Display, value: Arg, expected: &str) -> PyErr {
    if error.is_instance_of::<PyOverflowError>(value.py()) {
        wrong_object(argument, value, "out of range")
    } else if error.is_instance_of::<PyTypeError>(value.py()) {
        wrong_type(argument, value, expected)
    } else {
        error
    }
}

/// An integer that fits C's `int`.
#[inline]
pub fn integer(argument: impl Display, value: Arg) -> PyResult<i32> {
    value.extract().map_err(|error| unconverted(error, argument, value, "an integer"))
}

/// A real number.
#[inline]
pub fn real(argument: impl Display, value: Arg) -> PyResult<f64> {
    value.extract().map_err(|error| unconverted(error, argument, value, "a number"))
}

/// An integer from `least` to `most`.
pub fn count(argument: &str, value: Arg, least: usize, most: usize) -> PyResult<usize> {
    let count = integer(argument, value)?;
    usize::try_from(count).ok().filter(|count| (least..=most).contains(count)).ok_or_else(|| {
        wrong_value(argument, count, format_args!("count out of range ({least} to {most})"))
    })
}

/// A string; the empty one for `None`.
pub fn text<'a>(argument: &str, value: Arg<'a, '_>) -> PyResult<Cow<'a, str>> {
    if value.is_none() {
        return Ok(Cow::Borrowed(""));
    }
    let text = value.cast::<PyString>().map_err(|_| wrong_type(argument, value, "a string"))?;
    text.to_cow().map_err(|error| {
        let is_wrong = error.is_instance_of::<PyUnicodeError>(value.py());
        if is_wrong { wrong_object(argument, value, "not valid Unicode") } else { error }
    })
}

/// A name; none for `None` or the empty string.
pub fn name(value: Arg) -> PyResult<Option<Name>> {
    Name::new(&text("name", value)?).map_err(|error| wrong_object("name", value, error))
}

/// The axis that Python calls `ROW` (false) or `COL` (true).
#[inline]
pub fn axis(is_col: bool) -> Axis {
    if is_col { Axis::Col } else { Axis::Row }
}

/// The 0-based position of a 1-based `number`; beyond every range if the number is below one.
#[inline]
pub fn position(number: i32) -> usize {
    (number as usize).wrapping_sub(1)
}

/// The error for a `number` that no row, or no column, of `problem` has.
#[cold]
pub fn out_of_range(argument: impl Display, number: i32, axis: Axis, problem: &Problem) -> PyErr {
    let noun = if axis == Axis::Row { "row" } else { "column" };
    let count = problem.count(axis);
    wrong_value(argument, number, format_args!("{noun} number out of range (there are {count})"))
}

/// The variable with GLPK's `number`, which counts the rows first.
pub fn variable(argument: impl Display, number: i32, problem: &Problem) -> PyResult<Variable> {
    let (rows, cols) = (problem.count(Axis::Row), problem.count(Axis::Col));
    match position(number) {
        k if k < rows => Ok(Variable::Row(k)),
        k if k < rows + cols => Ok(Variable::Col(k - rows)),
        _ => Err(wrong_value(
            argument,
            number,
            format_args!("variable number out of range (there are {rows} rows and {cols} columns)"),
        )),
    }
}

/// The 1-based number of a row, `i`, or of a column, `j`.
#[derive(Clone, Copy)]
pub struct Ordinal {
    pub axis: Axis,
    pub number: i32,
}

impl Ordinal {
    #[inline]
    pub fn new(is_col: bool, value: Arg) -> PyResult<Self> {
        let axis = axis(is_col);
        Ok(Self { axis, number: integer(Self::argument(axis), value)? })
    }

    fn argument(axis: Axis) -> char {
        if axis == Axis::Row { 'i' } else { 'j' }
    }

    /// The 0-based position, if `problem` has it.
    #[inline]
    pub fn within(self, problem: &Problem) -> PyResult<usize> {
        let position = position(self.number);
        if position < problem.count(self.axis) {
            Ok(position)
        } else {
            Err(out_of_range(Self::argument(self.axis), self.number, self.axis, problem))
        }
    }
}
