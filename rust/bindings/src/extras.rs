//! What a problem holds besides its data and its solutions, named as in `glprs._base.bulk.Extras`.

use glprs_core::lp::{BasisSource, Certificate};
use glprs_core::model::{Status, Variable};
use glprs_core::problem::{Axis, BoundType, EditError, Problem, Task};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::arguments::{self, Arg};
use crate::codes::{self, Coded};
use crate::error::{no_memory, refusal, require_room};
use crate::exact::parts;
use crate::export::{Export, Fields};
use crate::factors::Plan;
use crate::handle::Handle;
use crate::solutions::copied;
use crate::whole::variable_number;

crate::exports!(export_extras, store_extras);

/// The two parts of a short fraction, in Python's objects or in ours and those that they become.
const BYTES_FOR_A_FRACTION: usize = 256;

const SOURCES: [(BasisSource, u8); 3] =
    [(BasisSource::Untouched, 0), (BasisSource::Caller, 1), (BasisSource::Solver, 2)];

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Extras<'py> {
    row_scale: PyReadonlyArray1<'py, f64>,
    col_scale: PyReadonlyArray1<'py, f64>,
    pinched: Vec<(i32, i64)>,
    indexed: bool,
    iterations: u64,
    basis_source: Bound<'py, PyAny>,
    factorized: bool,
    bfcp: Plan,
    farkas: Option<PyReadonlyArray1<'py, f64>>,
    ray: Option<PyReadonlyArray1<'py, f64>>,
    exact: Option<Bound<'py, PyAny>>,
}

/// All fields but the certificates.
#[pyfunction]
fn export_extras<'py>(p: Arg<'_, 'py>) -> Fields<'py> {
    Export::run(p, |export| {
        let problem = export.problem;
        export.both("scale", |line| line.scale)?;
        let pinched = problem.variables().filter_map(|k| {
            let line = problem.variable(k);
            let is_pinched = line.bound_type == BoundType::Double && line.bounds.is_fixed();
            is_pinched.then(|| (variable_number(problem, Some(k)), line.status.code()))
        });
        export.field("pinched", pinched.collect::<Vec<_>>())?;
        export.field("indexed", problem.is_indexed())?;
        export.field("iterations", problem.iterations)?;
        export.field("basis_source", codes::encode(&SOURCES, problem.basis_source()))?;
        export.field("factorized", problem.is_factorized())?;
        export.field("bfcp", Plan::from(problem.factor_plan))?;
        let fractions = problem.exact().map_or(0, |exact| exact.numbers().count());
        require_room(fractions, BYTES_FOR_A_FRACTION)?;
        let exact = problem.exact().map(|exact| exact.numbers().map(|x| parts(p.py(), x)));
        export.field("exact", exact.map(Iterator::collect::<Vec<_>>))
    })
}

fn store_scale(problem: &mut Problem, axis: Axis, factors: &[f64]) -> Result<(), EditError> {
    if factors.len() != problem.count(axis) {
        return Err(EditError::Shape);
    }
    factors.iter().enumerate().try_for_each(|(k, &factor)| problem.set_scale(axis, k, factor))
}

fn fractions(list: Arg) -> PyResult<Vec<(Vec<u8>, Vec<u8>)>> {
    require_room(list.len()?, BYTES_FOR_A_FRACTION)?;
    list.extract()
}

#[pyfunction]
fn store_extras(p: Arg, extras: Extras<'_>) -> PyResult<()> {
    let source = codes::decode(&SOURCES, "basis_source", &extras.basis_source)?;
    let exact = extras.exact.as_ref().map(fractions).transpose()?;
    Handle::of(p)?.edit(|problem| {
        store_scale(problem, Axis::Row, extras.row_scale.as_slice()?).map_err(refusal)?;
        store_scale(problem, Axis::Col, extras.col_scale.as_slice()?).map_err(refusal)?;
        for (number, code) in extras.pinched {
            let (axis, k) = match arguments::variable("pinched", number, problem)? {
                Variable::Row(i) => (Axis::Row, i),
                Variable::Col(j) => (Axis::Col, j),
            };
            let bounds = problem.line(axis, k).bounds;
            problem.set_bounds(axis, k, BoundType::Double, bounds).map_err(refusal)?;
            problem.set_status(axis, k, Status::from_code("pinched", code)?);
        }
        if extras.indexed {
            problem.check_room(&[Task::Index]).map_err(|_| no_memory())?;
            problem.set_indexed(true);
        }
        problem.iterations = extras.iterations;
        problem.store_provenance(source, extras.factorized);
        problem.factor_plan = extras.bfcp.try_into()?;
        if let Some(y) = extras.farkas {
            problem.store_certificate(Certificate::Farkas(copied(&y)?)).map_err(refusal)?;
        }
        if let Some(ray) = extras.ray {
            problem.store_certificate(Certificate::Ray(copied(&ray)?)).map_err(refusal)?;
        }
        exact.map_or(Ok(()), |numbers| problem.store_exact(&numbers).map_err(refusal))
    })
}
