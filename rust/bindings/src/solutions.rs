//! The three stored solutions, each read or replaced as a whole, named as in `glprs._base.bulk`.

use glprs_core::lp::Certificate;
use glprs_core::model::{Basis, Solution, Status};
use glprs_core::problem::{BasicSummary, IntegerSummary, InteriorSummary};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::arguments::{self, Arg, integer};
use crate::codes::{self, Coded, INTEGER_STATUSES, INTERIOR_STATUSES};
use crate::error::{refusal, require_room};
use crate::export::{Export, Fields};
use crate::handle::Handle;
use crate::whole::variable_number;

crate::exports!(
    export_basic_solution,
    export_interior_solution,
    export_integer_solution,
    store_basic_solution,
    store_interior_solution,
    store_integer_solution,
    certificate,
    results,
);

#[pyfunction]
fn export_basic_solution<'py>(p: Arg<'_, 'py>) -> Fields<'py> {
    Export::run(p, |export| {
        let summary = export.problem.basic();
        export.field("primal_status", summary.primal.code())?;
        export.field("dual_status", summary.dual.code())?;
        export.field("objective", summary.objective)?;
        export.field("ray", variable_number(export.problem, summary.ray))?;
        export.both("status", |line| line.status.code())?;
        export.both("value", |line| line.value)?;
        export.both("dual", |line| line.dual)
    })
}

#[pyfunction]
fn export_interior_solution<'py>(p: Arg<'_, 'py>) -> Fields<'py> {
    Export::run(p, |export| {
        let summary = export.problem.interior();
        export.field("status", codes::encode(&INTERIOR_STATUSES, summary.status))?;
        export.field("objective", summary.objective)?;
        export.field("iterations", summary.iterations)?;
        export.both("value", |line| line.interior_value)?;
        export.both("dual", |line| line.interior_dual)
    })
}

#[pyfunction]
fn export_integer_solution<'py>(p: Arg<'_, 'py>) -> Fields<'py> {
    Export::run(p, |export| {
        let summary = export.problem.integer();
        export.field("status", codes::encode(&INTEGER_STATUSES, summary.status))?;
        export.field("objective", summary.objective)?;
        export.field("bound", summary.bound)?;
        export.field("nodes", summary.nodes)?;
        export.both("value", |line| line.integer_value)
    })
}

fn vector(fields: Arg, key: &str) -> PyResult<Vec<f64>> {
    copied(&fields.get_item(key)?.extract()?)
}

/// The items of `array`.
pub fn copied(array: &PyReadonlyArray1<f64>) -> PyResult<Vec<f64>> {
    let items = array.as_slice()?;
    require_room(items.len(), size_of::<f64>())?;
    Ok(items.to_vec())
}

fn solution(fields: Arg) -> PyResult<Solution> {
    Ok(Solution {
        row_value: vector(fields, "row_value")?,
        col_value: vector(fields, "col_value")?,
        row_dual: vector(fields, "row_dual")?,
        col_dual: vector(fields, "col_dual")?,
    })
}

pub fn statuses(fields: Arg, key: &str) -> PyResult<Vec<Status>> {
    let codes = fields.get_item(key)?.extract::<PyReadonlyArray1<i64>>()?;
    let numbered = codes.as_slice()?.iter().enumerate();
    require_room(numbered.len(), 2 * size_of::<Status>())?;
    numbered.map(|(k, &code)| Status::from_code(format_args!("{key}[{k}]"), code)).collect()
}

#[pyfunction]
fn store_basic_solution(p: Arg, fields: Arg) -> PyResult<()> {
    let state = |key| Coded::decode(key, &fields.get_item(key)?);
    let (primal, dual) = (state("primal_status")?, state("dual_status")?);
    let objective = fields.get_item("objective")?.extract()?;
    let ray = integer("ray", &fields.get_item("ray")?)?;
    let basis =
        Basis { rows: statuses(fields, "row_status")?, cols: statuses(fields, "col_status")? };
    let solution = solution(fields)?;
    Handle::of(p)?.edit(|problem| {
        let ray = (ray != 0).then(|| arguments::variable("ray", ray, problem)).transpose()?;
        let summary = BasicSummary { primal, dual, objective, ray };
        problem.store_basic(summary, &basis, &solution).map_err(refusal)
    })
}

#[pyfunction]
fn store_interior_solution(p: Arg, fields: Arg) -> PyResult<()> {
    let summary = InteriorSummary {
        pushes: 0,
        status: codes::decode(&INTERIOR_STATUSES, "status", &fields.get_item("status")?)?,
        objective: fields.get_item("objective")?.extract()?,
        iterations: fields.get_item("iterations")?.extract()?,
    };
    let solution = solution(fields)?;
    Handle::of(p)?.edit(|problem| problem.store_interior(summary, &solution).map_err(refusal))
}

#[pyfunction]
fn store_integer_solution(p: Arg, fields: Arg) -> PyResult<()> {
    let summary = IntegerSummary {
        status: codes::decode(&INTEGER_STATUSES, "status", &fields.get_item("status")?)?,
        objective: fields.get_item("objective")?.extract()?,
        bound: fields.get_item("bound")?.extract()?,
        nodes: fields.get_item("nodes")?.extract()?,
    };
    let (rows, cols) = (vector(fields, "row_value")?, vector(fields, "col_value")?);
    Handle::of(p)?.edit(|problem| problem.store_integer(summary, [&rows, &cols]).map_err(refusal))
}

/// The unbounded ray if `is_ray`, and otherwise the Farkas multipliers.
#[pyfunction]
fn certificate<'py>(p: Arg<'_, 'py>, is_ray: bool) -> PyResult<Option<Bound<'py, PyArray1<f64>>>> {
    Handle::of(p)?.read(|problem| {
        Ok(match (problem.certificate(), is_ray) {
            (Some(Certificate::Farkas(vector)), false) | (Some(Certificate::Ray(vector)), true) => {
                require_room(vector.len(), size_of::<f64>())?;
                Some(PyArray1::from_iter(p.py(), vector.iter().map(|value| value + 0.0)))
            }
            _ => None,
        })
    })
}

/// The basic solution's duals, or the values of the solution that suits the problem's kind.
#[pyfunction]
fn results(p: Arg, is_col: bool, dual: bool) -> PyResult<Vec<f64>> {
    Handle::of(p)?.read(|problem| {
        let is_mip = problem.is_mip();
        let lines = problem.lines(arguments::axis(is_col));
        // Our number, Python's, and a place in its list.
        require_room(lines.len(), 48)?;
        Ok(match (dual, is_mip) {
            (true, _) => lines.map(|line| line.dual).collect(),
            (false, true) => lines.map(|line| line.integer_value).collect(),
            (false, false) => lines.map(|line| line.value).collect(),
        })
    })
}
