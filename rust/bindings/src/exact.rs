//! The exact solver, run without the GIL, and its results as numerators and denominators.

use std::time::Duration;

use glprs_core::exact::{Fraction, rational};
use glprs_core::problem::{ExactSolution, Problem, Task};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::arguments::{Arg, Ordinal, real};
use crate::error::{refusal, wrong_value};
use crate::handle::Handle;
use crate::simplex::{Outcome, blaming, outcome};
use crate::watcher::Watcher;

crate::exports!(exact, exact_objective, exact_value, exact_number);

/// A numerator in two's complement and a denominator, each with its least significant byte first.
pub type Parts<'py> = (Bound<'py, PyBytes>, Bound<'py, PyBytes>);

pub fn parts<'py>(py: Python<'py>, value: &Fraction) -> Parts<'py> {
    let (numerator, denominator) = (value.numerator(), value.denominator());
    (PyBytes::new(py, &numerator.to_le_bytes()), PyBytes::new(py, &denominator.to_le_bytes()))
}

fn solution(problem: &Problem) -> PyResult<ExactSolution<'_>> {
    problem.exact().ok_or_else(|| refusal("the basic solution does not come from glp_exact"))
}

#[pyfunction]
fn exact(
    p: Arg,
    it_lim: Option<u64>,
    tm_lim: Option<u64>,
    log: Option<Py<PyAny>>,
) -> PyResult<Outcome> {
    let (it_lim, tm_lim) = (it_lim.unwrap_or(u64::MAX), tm_lim.map(Duration::from_millis));
    let handle = Handle::of(p)?;
    let mut watcher = match handle.budget(p.py(), &[Task::Solve], Problem::forgo_basic_solve)? {
        Ok(budget) => Watcher::new(log, budget),
        Err(shortage) => return Ok((shortage.name(), None)),
    };
    let result = handle.solve(
        p.py(),
        Problem::begin_exact,
        |run| run.map(|run| run?.run(it_lim, tm_lim, &mut watcher)),
        |problem, ran| match ran {
            Some(ran) => outcome(ran.map(|report| problem.finish_exact(report)), problem.sense),
            None => ("empty", None),
        },
    )?;
    Ok(blaming(watcher.finish()?, result))
}

#[pyfunction]
fn exact_objective<'py>(p: Arg<'_, 'py>) -> PyResult<Parts<'py>> {
    Handle::of(p)?.read(|problem| Ok(parts(p.py(), solution(problem)?.objective())))
}

#[pyfunction]
fn exact_value<'py>(p: Arg<'_, 'py>, is_col: bool, k: Arg, dual: bool) -> PyResult<Parts<'py>> {
    let (handle, k) = (Handle::of(p)?, Ordinal::new(is_col, k)?);
    handle.read(|problem| {
        let position = k.within(problem)?;
        let both = solution(problem)?.line(k.axis, position);
        Ok(parts(p.py(), both[usize::from(dual)]))
    })
}

#[pyfunction]
fn exact_number<'py>(x: Arg<'_, 'py>) -> PyResult<Parts<'py>> {
    let value = real("x", x)?;
    if !value.is_finite() {
        return Err(wrong_value("x", value, "not a finite number"));
    }
    Ok(parts(x.py(), rational(value).as_relaxed()))
}
