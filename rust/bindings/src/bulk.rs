//! A problem's data as 0-based NumPy arrays, named as in `glprs._base.bulk`.

use glprs_core::problem::{Axis, Columns, EditError, Name, Problem, Rejection, Revision, Sense};
use numpy::{Element, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::arguments::{self, Arg};
use crate::error::{guarded, no_memory, refusal, require_room, wrong_value};
use crate::export::{Export, Fields};
use crate::features::Given;
use crate::handle::Handle;

crate::exports!(load, set_vectors, export_model, export_vectors, magnitudes);

pub type Vector<'py, T> = Option<PyReadonlyArray1<'py, T>>;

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

pub fn slice<'a, T: Element>(vector: &'a Vector<'_, T>) -> PyResult<Option<&'a [T]>> {
    Ok(vector.as_ref().map(PyReadonlyArray1::as_slice).transpose()?)
}

impl Vectors<'_> {
    fn apply(&self, problem: &mut Problem) -> PyResult<()> {
        let (lower, upper) = (slice(&self.row_lower)?, slice(&self.row_upper)?);
        let rows = Revision { lower, upper, ..Revision::default() };
        let (lower, upper) = (slice(&self.col_lower)?, slice(&self.col_upper)?);
        let cols =
            Revision { lower, upper, cost: slice(&self.cost)?, integer: slice(&self.integer)? };
        problem.revise([rows, cols]).map_err(|rejection| match rejection.axis {
            Axis::Row => blame(rejection, "row_", rows),
            Axis::Col => blame(rejection, "col_", cols),
        })
    }
}

/// The error for a `rejection` of what is `given`, whose bounds have names with this `prefix`.
pub fn blame(Rejection { position, error, .. }: Rejection, prefix: &str, given: Revision) -> PyErr {
    let (name, values) = match error {
        EditError::LowerBound => (format!("{prefix}lower"), given.lower),
        EditError::UpperBound => (format!("{prefix}upper"), given.upper),
        _ => ("cost".into(), given.cost),
    };
    match position.zip(values) {
        Some((k, values)) => wrong_value(format_args!("{name}[{k}]"), values[k], error),
        None => refusal(error),
    }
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
    /// Of 32 or of 64 bits.
    indices: Bound<'py, PyAny>,
    values: PyReadonlyArray1<'py, f64>,
    row_names: Bound<'py, PyAny>,
    col_names: Bound<'py, PyAny>,
    features: Given,
}

pub fn names(names: Arg) -> PyResult<Vec<Option<Name>>> {
    // A place in a vector that may have just doubled, and a text of some forty bytes.
    const BYTES_FOR_A_NAME: usize = 96;
    require_room(names.len()?, BYTES_FOR_A_NAME)?;
    names.try_iter()?.map(|name| arguments::name(&name?)).collect()
}

impl Model<'_> {
    /// A problem with this model's matrix, whose indices are of the type `Index`, and its names.
    fn skeleton<Index: Element + Copy + Into<i64>>(&self) -> PyResult<Problem> {
        let names = [names(&self.row_names)?, names(&self.col_names)?];
        let (starts, values) = (self.starts.as_slice()?, self.values.as_slice()?);
        let indices: PyReadonlyArray1<Index> = self.indices.extract()?;
        let made =
            Problem::with_matrix(names, Columns { starts, indices: indices.as_slice()?, values });
        made.map_err(|error| match error {
            EditError::OutOfMemory => no_memory(),
            _ => refusal(error),
        })
    }
}

#[pyfunction]
fn load(p: Arg, model: Model<'_>, vectors: Vectors<'_>) -> PyResult<()> {
    let handle = Handle::of(p)?;
    let mut loaded = guarded(|| {
        let is_narrow = model.indices.is_instance_of::<PyArray1<i32>>();
        let mut loaded = if is_narrow { model.skeleton::<i32>() } else { model.skeleton::<i64>() }?;
        vectors.apply(&mut loaded).map(|()| loaded)
    })?;
    loaded.name = arguments::name(&model.name)?;
    loaded.objective_name = arguments::name(&model.objective_name)?;
    loaded.sense = if model.maximize { Sense::Maximize } else { Sense::Minimize };
    loaded.set_constant(model.constant).map_err(refusal)?;
    guarded(|| model.features.add_to(&mut loaded))?;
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
        collect_matrix(export)?;
        collect_names(export, "row_names", Axis::Row)?;
        collect_names(export, "col_names", Axis::Col)
    })
}

fn collect_matrix(export: &Export) -> PyResult<()> {
    let problem = export.problem;
    let (cols, nonzeros) = (problem.count(Axis::Col), problem.nonzeros());
    require_room(cols + 2 * nonzeros, size_of::<i64>())?;
    let mut starts = Vec::with_capacity(cols + 1);
    let (mut indices, mut values) = (Vec::with_capacity(nonzeros), Vec::with_capacity(nonzeros));
    starts.push(0);
    for j in 0..cols {
        for e in problem.entries(Axis::Col, j) {
            indices.push(e.index() as i64);
            values.push(e.value());
        }
        starts.push(values.len() as i64);
    }
    export.vector("starts", starts)?;
    export.vector("indices", indices)?;
    export.vector("values", values)
}

fn collect_names(export: &Export, key: &str, axis: Axis) -> PyResult<()> {
    // Bytes: a place in our vector and one in Python's list, a string's header, a wide character.
    const PLACES: usize = 24;
    const HEADER: usize = 96;
    const WIDE: usize = 4;
    let problem = export.problem;
    let names = (0..problem.count(axis)).map(|k| problem.line_name(axis, k).map(Name::as_str));
    let size = |name: &str| HEADER + name.len() * if name.is_ascii() { 1 } else { WIDE };
    require_room(names.clone().map(|name| PLACES + name.map_or(0, size)).sum(), 1)?;
    export.field(key, names.collect::<Vec<_>>())
}

/// The range of the coefficients, the costs, the columns' bounds and the rows' bounds.
#[pyfunction]
fn magnitudes(p: Arg) -> PyResult<[Option<(f64, f64)>; 4]> {
    Handle::of(p)?.read(|problem| Ok(problem.magnitudes()))
}
