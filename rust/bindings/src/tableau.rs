//! Rows and columns of the simplex tableau, ratio tests and sensitivity analysis.

use glprs_core::model::Variable;
use glprs_core::problem::{Axis, BasisError, Limit, Problem, Term};
use pyo3::prelude::*;

use crate::arguments::{self, Arg, count, integer, real};
use crate::buffers::{Output, read};
use crate::error::wrong_value;
use crate::factors::unanswered;
use crate::handle::Handle;
use crate::matrix::{Terms, blame_coefficient};
use crate::whole::variable_number;

crate::exports!(tableau_line, transform, ratio_test, bound_range, cost_range);

/// Asks `question` about the variable with the number `k`, and lets `tell` number its answer.
fn ask<Answer, T>(
    p: Arg,
    k: Arg,
    question: fn(&mut Problem, Variable) -> Result<Answer, BasisError>,
    tell: impl FnOnce(&Problem, Answer) -> T,
) -> PyResult<T> {
    let k = integer("k", k)?;
    Handle::of(p)?.consult(|problem| {
        let variable = arguments::variable("k", k, problem)?;
        let answer = question(problem, variable).map_err(|error| match error {
            BasisError::NotBasic(_) | BasisError::NotNonbasic(_) => wrong_value("k", k, error),
            _ => unanswered(error),
        })?;
        Ok(tell(problem, answer))
    })
}

fn numbered(problem: &Problem, terms: Vec<Term>) -> Vec<(i32, f64)> {
    let number = |variable| variable_number(problem, Some(variable)) as i32;
    terms.into_iter().map(|(variable, value)| (number(variable), value)).collect()
}

fn deliver(terms: &[(i32, f64)], ind: Arg, val: Arg) -> PyResult<usize> {
    let (ind, val) = (Output::new("ind", ind, terms.len())?, Output::new("val", val, terms.len())?);
    ind.fill(terms.iter().map(|term| term.0))?;
    val.fill(terms.iter().map(|term| term.1))?;
    Ok(terms.len())
}

#[pyfunction]
fn tableau_line(p: Arg, is_col: bool, k: Arg, ind: Arg, val: Arg) -> PyResult<usize> {
    let question = if is_col { Problem::tableau_col } else { Problem::tableau_row };
    deliver(&ask(p, k, question, numbered)?, ind, val)
}

#[pyfunction]
fn transform(p: Arg, is_col: bool, len: Arg, ind: Arg, val: Arg) -> PyResult<usize> {
    let handle = Handle::of(p)?;
    let given = Terms::read(handle, arguments::axis(is_col), len, ind, val)?;
    let terms = handle.consult(|problem| {
        let entries = given.entries(problem)?;
        let transform = if is_col { Problem::transform_col } else { Problem::transform_row };
        let terms = transform(problem, &entries).map_err(unanswered)?;
        Ok(numbered(problem, terms))
    })?;
    deliver(&terms, ind, val)
}

/// The primal test on a column of the tableau, or the dual test on a row.
#[pyfunction]
fn ratio_test(
    p: Arg,
    is_col: bool,
    terms: [Bound<PyAny>; 3],
    dir: Arg,
    eps: Arg,
) -> PyResult<usize> {
    let (handle, [len, ind, val]) = (Handle::of(p)?, terms.each_ref());
    let (dir, eps) = (integer("dir", dir)?, real("eps", eps)?);
    if !matches!(dir, 1 | -1) {
        return Err(wrong_value("dir", dir, "must be 1 or -1"));
    }
    if !(eps > 0.0 && eps < 1.0) {
        return Err(wrong_value("eps", eps, "must lie between 0 and 1"));
    }
    let most = handle.read(|problem| Ok(problem.count(Axis::Row) + problem.count(Axis::Col)))?;
    let len = count("len", len, 0, most)?;
    let (ind, val) = (read::<i32>("ind", ind, len)?, read::<f64>("val", val, len)?);
    handle.read(|problem| {
        let term = |place: usize| {
            let variable =
                arguments::variable(format_args!("ind[{}]", place + 1), ind[place], problem)?;
            let is_finite = val[place].is_finite();
            is_finite
                .then_some((variable, val[place]))
                .ok_or_else(|| blame_coefficient("val", &val, place))
        };
        let terms = (0..len).map(term).collect::<PyResult<Vec<Term>>>()?;
        let test = if is_col { Problem::primal_ratio_test } else { Problem::dual_ratio_test };
        let pivot = test(problem, &terms, dir.into(), eps).map_err(|error| match error {
            BasisError::NotBasic(place) | BasisError::NotNonbasic(place) => {
                wrong_value(format_args!("ind[{}]", place + 1), ind[place], error)
            }
            _ => unanswered(error),
        })?;
        Ok(pivot.map_or(0, |pivot| pivot.place + 1))
    })
}

/// GLPK writes infinity as the largest finite number.
fn narrowed(value: f64) -> f64 {
    value.clamp(f64::MIN, f64::MAX) + 0.0
}

fn described(problem: &Problem, limit: Limit) -> (f64, usize) {
    (narrowed(limit.at), variable_number(problem, limit.variable))
}

#[pyfunction]
fn bound_range(p: Arg, k: Arg) -> PyResult<[(f64, usize); 2]> {
    ask(p, k, Problem::bound_range, |problem, ends| ends.map(|end| described(problem, end)))
}

#[pyfunction]
fn cost_range(p: Arg, k: Arg) -> PyResult<[(f64, usize, f64); 2]> {
    ask(p, k, Problem::cost_range, |problem, ends| {
        ends.map(|(end, value)| {
            let (cost, variable) = described(problem, end);
            (cost, variable, narrowed(value))
        })
    })
}
