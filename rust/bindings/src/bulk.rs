//! Whole problems and solutions as 0-based NumPy arrays, named as in `glprs._bulk`.

use glprs_core::model::Bounds;
use glprs_core::problem::{Axis, Contents, EditError, Line, Name, Problem, Sense};
use numpy::{Element, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};

use crate::arguments::{self, Arg};
use crate::codes::Coded;
use crate::error::{guarded, refusal};
use crate::handle::Handle;

crate::exports!(
    load,
    export_model,
    export_basic_solution,
    export_interior_solution,
    export_integer_solution
);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Model<'py> {
    name: Bound<'py, PyAny>,
    objective_name: Bound<'py, PyAny>,
    maximize: bool,
    constant: f64,
    cost: PyReadonlyArray1<'py, f64>,
    integer: PyReadonlyArray1<'py, bool>,
    row_lower: PyReadonlyArray1<'py, f64>,
    row_upper: PyReadonlyArray1<'py, f64>,
    col_lower: PyReadonlyArray1<'py, f64>,
    col_upper: PyReadonlyArray1<'py, f64>,
    starts: PyReadonlyArray1<'py, usize>,
    indices: PyReadonlyArray1<'py, usize>,
    values: PyReadonlyArray1<'py, f64>,
    row_names: Bound<'py, PyAny>,
    col_names: Bound<'py, PyAny>,
}

fn bounds(lower: &[f64], upper: &[f64]) -> PyResult<Vec<Bounds>> {
    if lower.len() != upper.len() {
        return Err(refusal(EditError::Shape));
    }
    Ok(lower.iter().zip(upper).map(|(&lower, &upper)| Bounds::new(lower, upper)).collect())
}

fn names(names: Arg) -> PyResult<Vec<Option<Name>>> {
    names.try_iter()?.map(|name| arguments::name(&name?)).collect()
}

#[pyfunction]
fn load(p: Arg, model: Model<'_>) -> PyResult<()> {
    let handle = Handle::of(p)?;
    let contents = Contents {
        row_names: names(&model.row_names)?,
        col_names: names(&model.col_names)?,
        rows: bounds(model.row_lower.as_slice()?, model.row_upper.as_slice()?)?,
        cols: bounds(model.col_lower.as_slice()?, model.col_upper.as_slice()?)?,
        cost: model.cost.as_slice()?,
        integer: model.integer.as_slice()?,
        starts: model.starts.as_slice()?,
        indices: model.indices.as_slice()?,
        values: model.values.as_slice()?,
    };
    let mut loaded = guarded(|| Problem::try_from(contents).map_err(refusal))?;
    loaded.name = arguments::name(&model.name)?;
    loaded.objective_name = arguments::name(&model.objective_name)?;
    loaded.sense = if model.maximize { Sense::Maximize } else { Sense::Minimize };
    loaded.set_constant(model.constant).map_err(refusal)?;
    handle.update(|problem| *problem = loaded)
}

/// Collects the fields of one of Python's dataclasses from a problem.
struct Export<'a, 'py> {
    problem: &'a Problem,
    fields: Bound<'py, PyDict>,
}

impl<'py> Export<'_, 'py> {
    fn run(
        p: Arg<'_, 'py>,
        collect: impl FnOnce(&Export<'_, 'py>) -> PyResult<()>,
    ) -> PyResult<Bound<'py, PyDict>> {
        Handle::of(p)?.read(|problem| {
            let export = Export { problem, fields: PyDict::new(p.py()) };
            collect(&export)?;
            Ok(export.fields)
        })
    }

    fn array<T: Element>(&self, key: &str, items: impl Iterator<Item = T>) -> PyResult<()> {
        self.fields.set_item(key, PyArray1::from_iter(self.fields.py(), items))
    }

    /// Adds the arrays `row_<key>` and `col_<key>`.
    fn both<T: Element>(&self, key: &str, field: impl Fn(&Line) -> T) -> PyResult<()> {
        self.array(&format!("row_{key}"), self.problem.lines(Axis::Row).map(&field))?;
        self.array(&format!("col_{key}"), self.problem.lines(Axis::Col).map(&field))
    }

    fn names(&self, key: &str, axis: Axis) -> PyResult<()> {
        let positions = 0..self.problem.count(axis);
        let names = positions.map(|k| self.problem.line_name(axis, k).map(Name::as_str));
        self.fields.set_item(key, PyList::new(self.fields.py(), names)?)
    }
}

#[pyfunction]
fn export_model<'py>(p: Arg<'_, 'py>) -> PyResult<Bound<'py, PyDict>> {
    Export::run(p, |export| {
        let Export { problem, fields } = export;
        fields.set_item("name", problem.name.as_ref().map(Name::as_str))?;
        fields.set_item("objective_name", problem.objective_name.as_ref().map(Name::as_str))?;
        fields.set_item("maximize", problem.sense == Sense::Maximize)?;
        fields.set_item("constant", problem.constant())?;
        export.array("cost", problem.lines(Axis::Col).map(|col| col.cost))?;
        export.array("integer", problem.lines(Axis::Col).map(|col| col.integer))?;
        export.both("lower", |line| line.bounds.lower)?;
        export.both("upper", |line| line.bounds.upper)?;
        let columns = problem.columns();
        let ends = (0..columns.num_lines()).map(|j| columns.range(j).end as i64);
        export.array("starts", std::iter::once(0).chain(ends))?;
        export.array("indices", columns.entries().iter().map(|e| e.index() as i64))?;
        export.array("values", columns.entries().iter().map(|e| e.value()))?;
        export.names("row_names", Axis::Row)?;
        export.names("col_names", Axis::Col)
    })
}

#[pyfunction]
fn export_basic_solution<'py>(p: Arg<'_, 'py>) -> PyResult<Bound<'py, PyDict>> {
    Export::run(p, |export| {
        export.both("status", |line| line.status.code())?;
        export.both("value", |line| line.value)?;
        export.both("dual", |line| line.dual)
    })
}

#[pyfunction]
fn export_interior_solution<'py>(p: Arg<'_, 'py>) -> PyResult<Bound<'py, PyDict>> {
    Export::run(p, |export| {
        export.both("value", |line| line.interior_value)?;
        export.both("dual", |line| line.interior_dual)
    })
}

#[pyfunction]
fn export_integer_solution<'py>(p: Arg<'_, 'py>) -> PyResult<Bound<'py, PyDict>> {
    Export::run(p, |export| export.both("value", |line| line.integer_value))
}
