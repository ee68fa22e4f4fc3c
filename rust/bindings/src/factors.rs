//! The factorization of the basis: its parameters, its header and solves with it.

use glprs_core::lp::Refusal;
use glprs_core::model::Variable;
use glprs_core::problem::{Axis, BasisError, EditError, FactorPlan, Problem, Task, Update};
use pyo3::prelude::*;

use crate::arguments::{Arg, Ordinal, integer, position};
use crate::buffers::{Output, read};
use crate::error::{afford, refusal, wrong_value};
use crate::handle::Handle;
use crate::matrix::blame_coefficient;
use crate::memory::was_refused;
use crate::simplex::refusal_name;
use crate::whole::variable_number;

crate::exports!(
    factor_plan,
    set_factor_plan,
    is_factorized,
    is_factorization_updated,
    factorize,
    warm_up,
    basic_variable,
    basic_position,
    solve_with_basis,
);

const GLP_BF_BTF: u8 = 0x10;

/// The updates by their codes, from `GLP_BF_FT`, which is one.
const UPDATES: [Update; 3] = [Update::ForrestTomlin, Update::BartelsGolub, Update::Givens];

/// The fields of `glp_bfcp`, whose values Python has checked. `None` is one that was left alone.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct Plan {
    r#type: u8,
    piv_tol: Option<f64>,
    piv_lim: Option<usize>,
    suhl: Option<bool>,
    eps_tol: Option<f64>,
    nfs_max: Option<usize>,
    upd_tol: Option<f64>,
    nrs_max: Option<usize>,
}

impl From<FactorPlan> for Plan {
    fn from(plan: FactorPlan) -> Self {
        Self {
            r#type: u8::from(plan.triangular_parts) * GLP_BF_BTF + plan.update as u8 + 1,
            piv_tol: plan.threshold,
            piv_lim: plan.searched_lines,
            suhl: plan.skip_unfit_columns,
            eps_tol: plan.drop_tolerance,
            nfs_max: plan.max_updates,
            upd_tol: plan.update_tolerance,
            nrs_max: plan.max_schur_updates,
        }
    }
}

impl TryFrom<Plan> for FactorPlan {
    type Error = PyErr;

    fn try_from(plan: Plan) -> PyResult<Self> {
        let update = UPDATES.get(position(i32::from(plan.r#type & !GLP_BF_BTF)));
        Ok(Self {
            update: *update.ok_or_else(|| wrong_value("type", plan.r#type, "invalid constant"))?,
            triangular_parts: plan.r#type & GLP_BF_BTF != 0,
            skip_unfit_columns: plan.suhl,
            threshold: plan.piv_tol,
            searched_lines: plan.piv_lim,
            drop_tolerance: plan.eps_tol,
            update_tolerance: plan.upd_tol,
            max_updates: plan.nfs_max,
            max_schur_updates: plan.nrs_max,
        })
    }
}

#[pyfunction]
fn factor_plan(p: Arg) -> PyResult<Plan> {
    Handle::of(p)?.read(|problem| Ok(problem.factor_plan.into()))
}

#[pyfunction]
fn set_factor_plan(p: Arg, plan: Plan) -> PyResult<()> {
    let plan = plan.try_into()?;
    Handle::of(p)?.update(|problem| problem.factor_plan = plan)
}

/// The exception for `error`, when no argument is to blame.
pub fn unanswered(error: BasisError) -> PyErr {
    match error {
        BasisError::NoFactors => refusal(format_args!("{error}; call glp_factorize")),
        BasisError::Unfit if was_refused() => refusal(BasisError::OutOfMemory),
        _ => refusal(error),
    }
}

#[pyfunction]
fn is_factorized(p: Arg) -> PyResult<bool> {
    Handle::of(p)?.read(|problem| Ok(problem.is_factorized()))
}

#[pyfunction]
fn is_factorization_updated(p: Arg) -> PyResult<bool> {
    Handle::of(p)?.consult(|problem| problem.is_factorization_updated().map_err(unanswered))
}

/// The name in `glprs._routines.factorization` of what is wrong with the basis, if anything is.
fn fault(p: Arg, work: fn(&mut Problem) -> Result<(), Refusal>) -> PyResult<Option<&'static str>> {
    Handle::of(p)?.consult(|problem| {
        afford(problem, &[Task::Simplex])?;
        match work(problem) {
            Err(_) if was_refused() => Err(refusal(BasisError::OutOfMemory)),
            result => Ok(result.err().map(refusal_name)),
        }
    })
}

#[pyfunction]
fn factorize(p: Arg) -> PyResult<Option<&'static str>> {
    fault(p, Problem::factorize)
}

#[pyfunction]
fn warm_up(p: Arg) -> PyResult<Option<&'static str>> {
    fault(p, Problem::warm_up)
}

#[pyfunction]
fn basic_variable(p: Arg, k: Arg) -> PyResult<usize> {
    let k = integer("k", k)?;
    Handle::of(p)?.consult(|problem| {
        let header = problem.header().map_err(unanswered)?;
        let variable = header.get(position(k)).copied().ok_or_else(|| {
            wrong_value("k", k, format_args!("out of range (the basis has {})", header.len()))
        })?;
        Ok(variable_number(problem, Some(variable)))
    })
}

#[pyfunction]
fn basic_position(p: Arg, is_col: bool, k: Arg) -> PyResult<usize> {
    let k = Ordinal::new(is_col, k)?;
    Handle::of(p)?.consult(|problem| {
        let k = k.within(problem)?;
        let variable = if is_col { Variable::Col(k) } else { Variable::Row(k) };
        let found = problem.header().map_err(unanswered)?.binary_search(&variable);
        Ok(found.map_or(0, |position| position + 1))
    })
}

#[pyfunction]
fn solve_with_basis(p: Arg, transposed: bool, x: Arg) -> PyResult<()> {
    let handle = Handle::of(p)?;
    let rows = handle.read(|problem| Ok(problem.count(Axis::Row)))?;
    let (given, output) = (read::<f64>("x", x, rows)?, Output::new("x", x, rows)?);
    if let Some(place) = given.iter().position(|value| !value.is_finite()) {
        return Err(blame_coefficient("x", &given, place));
    }
    let solved = handle.consult(|problem| {
        // Reading `x` may have run code of the caller's.
        if problem.count(Axis::Row) != rows {
            return Err(refusal(EditError::Shape));
        }
        if transposed { problem.btran(&given) } else { problem.ftran(&given) }.map_err(unanswered)
    })?;
    output.fill(solved.into_iter())
}
