//! The rows and columns of a result, which become arrays only when they are asked for.

use std::sync::Arc;

use glprs_core::problem::{self, Name, Reading, SolutionKind};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::arguments::{self, Arg};
use crate::codes::Coded;
use crate::error::no_memory;
use crate::handle::Handle;

#[pyclass(frozen, module = "glprs._core")]
pub struct Snapshot(Arc<problem::Snapshot>);

impl Snapshot {
    fn readings(&self, is_col: bool) -> impl Iterator<Item = &Reading> {
        self.0.readings(arguments::axis(is_col)).into_iter()
    }
}

#[pymethods]
impl Snapshot {
    /// That of the integer solution of `p`, or else of its basic one.
    #[new]
    fn new(p: Arg, is_integer: bool) -> PyResult<Self> {
        let kind = if is_integer { SolutionKind::Integer } else { SolutionKind::Basic };
        Handle::of(p)?.edit(|problem| problem.snapshot(kind).map(Self).map_err(|_| no_memory()))
    }

    fn value<'py>(&self, py: Python<'py>, is_col: bool) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_iter(py, self.readings(is_col).map(|it| it.value))
    }

    fn dual<'py>(&self, py: Python<'py>, is_col: bool) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_iter(py, self.readings(is_col).map(|it| it.dual))
    }

    fn status<'py>(&self, py: Python<'py>, is_col: bool) -> Bound<'py, PyArray1<u8>> {
        PyArray1::from_iter(py, self.readings(is_col).map(|it| it.status.code()))
    }

    fn names(&self, is_col: bool) -> Vec<Option<&str>> {
        self.readings(is_col).map(|it| it.name.as_ref().map(Name::as_str)).collect()
    }
}
