//! A problem's data as 0-based NumPy arrays, named as in `glprs._bulk`.

use glprs_core::memory::has_room;
use glprs_core::problem::{Axis, Columns, EditError, Name, Problem, Rejection, Revision, Sense};
use numpy::{Element, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::arguments::{self, Arg};
use crate::error::{guarded, no_memory, refusal, wrong_value};
use crate::export::{Export, Fields};
use crate::handle::Handle;

crate::exports!(load, set_vectors, export_model, export_vectors);

type Vector<'py, T> = Option<PyReadonlyArray1<'py, T>>;

/// `None` leaves a vector as it is.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Vectors<'py> {
    cost: Vector<'py, f64>,
    integer: Vector<'py, bool>,
    row_lower: Vector<'py, f64>,
    row_upper: Vector<'py, f64>,
    col_lower: Vector<'py, f64>,
    col_upper: Vector<'py, f64>,
}

fn slice<'a, T: Element>(vector: &'a Vector<'_, T>) -> PyResult<Option<&'a [T]>> {
    Ok(vector.as_ref().map(PyReadonlyArray1::as_slice).transpose()?)
}

impl Vectors<'_> {
    fn apply(&self, problem: &mut Problem) -> PyResult<()> {
        let (lower, upper) = (slice(&self.row_lower)?, slice(&self.row_upper)?);
        let rows = Revision { lower, upper, ..Revision::default() };
        let (lower, upper) = (slice(&self.col_lower)?, slice(&self.col_upper)?);
        let cols =
            Revision { lower, upper, cost: slice(&self.cost)?, integer: slice(&self.integer)? };
        problem.revise([rows, cols]).map_err(|Rejection { axis, position, error }| {
            let (prefix, given) = if axis == Axis::Row { ("row", rows) } else { ("col", cols) };
            let (name, values) = match error {
                EditError::LowerBound => (format!("{prefix}_lower"), given.lower),
                EditError::UpperBound => (format!("{prefix}_upper"), given.upper),
                _ => ("cost".into(), given.cost),
            };
            match position.zip(values) {
                Some((k, values)) => wrong_value(format_args!("{name}[{k}]"), values[k], error),
                None => refusal(error),
            }
        })
    }
}

#[derive(FromPyObject)]
enum Indices<'py> {
    Narrow(PyReadonlyArray1<'py, i32>),
    Wide(PyReadonlyArray1<'py, i64>),
}

/// What a model has besides its vectors.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Model<'py> {
    name: Bound<'py, PyAny>,
    objective_name: Bound<'py, PyAny>,
    maximize: bool,
    constant: f64,
    starts: PyReadonlyArray1<'py, usize>,
    indices: Indices<'py>,
    values: PyReadonlyArray1<'py, f64>,
    row_names: Bound<'py, PyAny>,
    col_names: Bound<'py, PyAny>,
}

fn names(names: Arg) -> PyResult<Vec<Option<Name>>> {
    // A place in a vector that may have just doubled, and a text of some forty bytes.
    const BYTES_FOR_A_NAME: usize = 96;
    if !has_room(names.len()?, BYTES_FOR_A_NAME) {
        return Err(no_memory());
    }
    names.try_iter()?.map(|name| arguments::name(&name?)).collect()
}

#[pyfunction]
fn load(p: Arg, model: Model<'_>, vectors: Vectors<'_>) -> PyResult<()> {
    let handle = Handle::of(p)?;
    let names = [names(&model.row_names)?, names(&model.col_names)?];
    let (starts, values) = (model.starts.as_slice()?, model.values.as_slice()?);
    let mut loaded = guarded(|| {
        let made = match &model.indices {
            Indices::Narrow(indices) => Problem::with_matrix(
                names,
                Columns { starts, indices: indices.as_slice()?, values },
            ),
            Indices::Wide(indices) => Problem::with_matrix(
                names,
                Columns { starts, indices: indices.as_slice()?, values },
            ),
        };
        let mut loaded = made.map_err(|error| match error {
            EditError::OutOfMemory => no_memory(),
            _ => refusal(error),
        })?;
        vectors.apply(&mut loaded).map(|()| loaded)
    })?;
    loaded.name = arguments::name(&model.name)?;
    loaded.objective_name = arguments::name(&model.objective_name)?;
    loaded.sense = if model.maximize { Sense::Maximize } else { Sense::Minimize };
    loaded.set_constant(model.constant).map_err(refusal)?;
    handle.update(|problem| *problem = loaded)
}

#[pyfunction]
fn set_vectors(p: Arg, vectors: Vectors<'_>) -> PyResult<()> {
    Handle::of(p)?.edit(|problem| vectors.apply(problem))
}

fn collect_vectors(export: &Export) -> PyResult<()> {
    export.array("cost", export.problem.lines(Axis::Col).map(|col| col.cost))?;
    export.array("integer", export.problem.lines(Axis::Col).map(|col| col.integer))?;
    export.both("lower", |line| line.bounds.lower)?;
    export.both("upper", |line| line.bounds.upper)
}

#[pyfunction]
fn export_vectors<'py>(p: Arg<'_, 'py>) -> Fields<'py> {
    Export::run(p, collect_vectors)
}

#[pyfunction]
fn export_model<'py>(p: Arg<'_, 'py>) -> Fields<'py> {
    Export::run(p, |export| {
        let problem = export.problem;
        export.field("name", problem.name.as_ref().map(Name::as_str))?;
        export.field("objective_name", problem.objective_name.as_ref().map(Name::as_str))?;
        export.field("maximize", problem.sense == Sense::Maximize)?;
        export.field("constant", problem.constant())?;
        collect_vectors(export)?;
        let columns = problem.columns();
        let ends = (0..columns.num_lines()).map(|j| columns.range(j).end as i64);
        export.array("starts", std::iter::once(0).chain(ends))?;
        export.array("indices", columns.entries().iter().map(|e| e.index() as i64))?;
        export.array("values", columns.entries().iter().map(|e| e.value()))?;
        for (key, axis) in [("row_names", Axis::Row), ("col_names", Axis::Col)] {
            let names =
                (0..problem.count(axis)).map(|k| problem.line_name(axis, k).map(Name::as_str));
            export.field(key, names.collect::<Vec<_>>())?;
        }
        Ok(())
    })
}
