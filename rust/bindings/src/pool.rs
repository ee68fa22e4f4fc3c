//! The solutions that the last search has kept, named as in `glprs._base.bulk.Pool`.

use glprs_core::problem::{Axis, Problem};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::arguments::{Arg, Ordinal, integer, position};
use crate::error::{refusal, require_room, wrong_value};
use crate::export::{Export, Fields};
use crate::handle::Handle;

crate::exports!(pool_summary, pool_objective, pool_value, export_pool, store_pool);

/// The number of solutions, and the bound on all others.
#[pyfunction]
fn pool_summary(p: Arg) -> PyResult<(usize, f64)> {
    Handle::of(p)?.read(|problem| {
        let bound = problem.pool_bound().unwrap_or(problem.sense.orient(f64::MIN));
        Ok((problem.pool_size(), bound.clamp(f64::MIN, f64::MAX)))
    })
}

fn place(problem: &Problem, number: i32) -> PyResult<usize> {
    let size = problem.pool_size();
    let cause = || wrong_value("k", number, format_args!("out of range (the pool has {size})"));
    Some(position(number)).filter(|&place| place < size).ok_or_else(cause)
}

#[pyfunction]
fn pool_objective(p: Arg, k: Arg) -> PyResult<f64> {
    let k = integer("k", k)?;
    Handle::of(p)?.read(|problem| Ok(problem.pool_objective(place(problem, k)?)))
}

#[pyfunction]
fn pool_value(p: Arg, k: Arg, j: Arg) -> PyResult<f64> {
    let (k, j) = (integer("k", k)?, Ordinal::new(true, j)?);
    Handle::of(p)?.read(|problem| Ok(problem.pool_value(place(problem, k)?, j.within(problem)?)))
}

#[pyfunction]
fn export_pool<'py>(p: Arg<'_, 'py>) -> Fields<'py> {
    Export::run(p, |export| {
        let problem = export.problem;
        let (size, cols) = (problem.pool_size(), problem.count(Axis::Col));
        export.field("bound", problem.pool_bound())?;
        export.array("objectives", (0..size).map(|k| problem.pool_objective(k)))?;
        export.array("values", (0..size * cols).map(|k| problem.pool_value(k / cols, k % cols)))
    })
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Pool<'py> {
    bound: Option<f64>,
    objectives: PyReadonlyArray1<'py, f64>,
    values: PyReadonlyArray1<'py, f64>,
}

#[pyfunction]
fn store_pool(p: Arg, pool: Pool<'_>) -> PyResult<()> {
    let (objectives, values) = (pool.objectives.as_slice()?, pool.values.as_slice()?);
    require_room(values.len(), size_of::<f64>())?;
    let cols = values.len() / objectives.len().max(1);
    let points = objectives.iter().enumerate().map(|(k, &it)| (it, &values[k * cols..][..cols]));
    Handle::of(p)?.edit(|problem| problem.store_pool(points, pool.bound).map_err(refusal))
}
