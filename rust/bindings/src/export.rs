//! Collecting the fields of one of the dataclasses of `glprs._base.bulk` from a problem.

use glprs_core::problem::{Axis, Line, Problem};
use numpy::{Element, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arguments::Arg;
use crate::error::no_memory;
use crate::handle::Handle;

/// The fields by their names.
pub type Fields<'py> = PyResult<Bound<'py, PyDict>>;

pub struct Export<'a, 'py> {
    pub problem: &'a Problem,
    fields: Bound<'py, PyDict>,
}

impl<'py> Export<'_, 'py> {
    pub fn run(
        p: Arg<'_, 'py>,
        collect: impl FnOnce(&Export<'_, 'py>) -> PyResult<()>,
    ) -> Fields<'py> {
        Handle::of(p)?.read(|problem| {
            let export = Export { problem, fields: PyDict::new(p.py()) };
            collect(&export)?;
            Ok(export.fields)
        })
    }

    pub fn field(&self, key: &str, value: impl IntoPyObject<'py>) -> PyResult<()> {
        self.fields.set_item(key, value)
    }

    pub fn array<T: Element>(
        &self,
        key: &str,
        items: impl ExactSizeIterator<Item = T>,
    ) -> PyResult<()> {
        let mut vector = Vec::new();
        vector.try_reserve_exact(items.len()).map_err(|_| no_memory())?;
        vector.extend(items);
        self.vector(key, vector)
    }

    pub fn vector<T: Element>(&self, key: &str, items: Vec<T>) -> PyResult<()> {
        self.field(key, PyArray1::from_vec(self.fields.py(), items))
    }

    /// Adds the arrays `row_<key>` and `col_<key>`.
    pub fn both<T: Element>(&self, key: &str, field: impl Fn(&Line) -> T) -> PyResult<()> {
        self.array(&format!("row_{key}"), self.problem.lines(Axis::Row).map(&field))?;
        self.array(&format!("col_{key}"), self.problem.lines(Axis::Col).map(&field))
    }
}
