//! The attributes of a problem as a whole.

use glprs_core::model::Variable;
use glprs_core::problem::{Amendment, Axis, Name, Problem, Sense, Task};
use pyo3::prelude::*;

use crate::arguments::{self, Arg, count};
use crate::codes::{self, Coded};
use crate::error::afford;
use crate::handle::Handle;

crate::exports!(
    erase,
    delete,
    copy,
    replicate,
    names,
    set_problem_name,
    set_objective_name,
    sense,
    set_sense,
    num_lines,
    nonzeros,
    num_integers,
    num_binaries,
    set_indexed,
    set_slack_basis,
    basic_status,
    basic_states,
    objective,
    ray,
    iterations,
    set_iterations,
);

#[inline]
fn get<T>(p: Arg, look: impl FnOnce(&Problem) -> T) -> PyResult<T> {
    Handle::of(p)?.read(|problem| Ok(look(problem)))
}

#[pyfunction]
fn erase(p: Arg) -> PyResult<()> {
    Handle::of(p)?.update(|problem| *problem = Problem::default())
}

#[pyfunction]
fn delete(p: Arg) -> PyResult<()> {
    Handle::of(p)?.delete()
}

#[pyfunction]
fn copy(dest: Arg, prob: Arg, with_names: bool) -> PyResult<()> {
    let (dest, prob) = (Handle::named("dest", dest)?, Handle::named("prob", prob)?);
    let copy = prob.read(|problem| {
        afford(problem, &[Task::Duplicate])?;
        Ok(problem.duplicate(with_names))
    })?;
    dest.update(|problem| *problem = copy)
}

/// Makes `dest` what `copy.copy` would make of `prob`.
#[pyfunction]
fn replicate(dest: Arg, prob: Arg) -> PyResult<()> {
    let copy = Handle::named("prob", prob)?.replica()?;
    Handle::named("dest", dest)?.update(|problem| *problem = copy)
}

#[pyfunction]
fn names(p: Arg) -> PyResult<(Option<String>, Option<String>)> {
    let text = |name: &Option<Name>| name.as_ref().map(|name| name.as_str().to_owned());
    get(p, |problem| (text(&problem.name), text(&problem.objective_name)))
}

#[pyfunction]
fn set_problem_name(p: Arg, name: Arg) -> PyResult<()> {
    let name = arguments::name(name)?;
    Handle::of(p)?.update(|problem| problem.name = name)
}

#[pyfunction]
fn set_objective_name(p: Arg, name: Arg) -> PyResult<()> {
    let name = arguments::name(name)?;
    Handle::of(p)?.update(|problem| problem.objective_name = name)
}

#[pyfunction]
fn sense(p: Arg) -> PyResult<u8> {
    get(p, |problem| problem.sense.code())
}

#[pyfunction]
fn set_sense(p: Arg, code: Arg) -> PyResult<()> {
    let sense = Sense::decode("dir", code)?;
    Handle::of(p)?.update(|problem| problem.sense = sense)
}

#[pyfunction]
fn num_lines(p: Arg, is_col: bool) -> PyResult<usize> {
    get(p, |problem| problem.count(arguments::axis(is_col)))
}

#[pyfunction]
fn nonzeros(p: Arg) -> PyResult<usize> {
    get(p, Problem::nonzeros)
}

#[pyfunction]
fn num_integers(p: Arg) -> PyResult<usize> {
    get(p, |problem| problem.lines(Axis::Col).filter(|col| col.integer).count())
}

#[pyfunction]
fn num_binaries(p: Arg) -> PyResult<usize> {
    get(p, |problem| problem.lines(Axis::Col).filter(|col| col.is_binary()).count())
}

#[pyfunction]
fn set_indexed(p: Arg, indexed: bool) -> PyResult<()> {
    Handle::of(p)?.amend([Amendment::Index], |problem| {
        if indexed && !problem.is_indexed() {
            afford(problem, &[Task::Index])?;
        }
        problem.set_indexed(indexed);
        Ok(())
    })
}

#[pyfunction]
fn set_slack_basis(p: Arg) -> PyResult<()> {
    Handle::of(p)?.update(Problem::set_slack_basis)
}

#[pyfunction]
fn basic_status(p: Arg) -> PyResult<u8> {
    get(p, |problem| codes::basic_status(problem.basic()))
}

#[pyfunction]
fn basic_states(p: Arg) -> PyResult<(u8, u8)> {
    get(p, |problem| (problem.basic().primal.code(), problem.basic().dual.code()))
}

#[pyfunction]
fn objective(p: Arg) -> PyResult<f64> {
    get(p, |problem| problem.basic().objective)
}

/// GLPK's number for a variable, which counts the rows first; 0 for none.
pub fn variable_number(problem: &Problem, variable: Option<Variable>) -> usize {
    match variable {
        None => 0,
        Some(Variable::Row(i)) => i + 1,
        Some(Variable::Col(j)) => problem.count(Axis::Row) + j + 1,
    }
}

#[pyfunction]
fn ray(p: Arg) -> PyResult<usize> {
    get(p, |problem| variable_number(problem, problem.basic().ray))
}

#[pyfunction]
fn iterations(p: Arg) -> PyResult<u64> {
    get(p, |problem| problem.iterations)
}

#[pyfunction]
fn set_iterations(p: Arg, it_cnt: Arg) -> PyResult<()> {
    let iterations = count("it_cnt", it_cnt, 0, i32::MAX as usize)?;
    Handle::of(p)?.update(|problem| problem.iterations = iterations as u64)
}
