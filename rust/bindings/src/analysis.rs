//! What is computed from a whole problem without solving it: scale factors, bases, KKT errors.

use glprs_core::model::{Kkt, Quality, Residual, Status, Variable, Worst};
use glprs_core::problem::{Axis, Problem, ScalePlan, Task};
use glprs_core::simplex::crash;
use pyo3::prelude::*;

use crate::arguments::Arg;
use crate::error::afford;
use crate::handle::Handle;
use crate::whole::variable_number;

crate::exports!(
    scale,
    unscale,
    set_triangular_basis,
    set_bixby_basis,
    check_kkt,
    check_kkt_by_bounds,
    check_interior_kkt,
    check_integer_kkt
);

/// The least and the greatest magnitude after each step taken, and whether all were skipped.
type ScaleLog = ([Option<(f64, f64)>; 4], bool);

#[pyfunction]
fn scale(
    p: Arg,
    skip_if_well_scaled: bool,
    geometric_mean: bool,
    equilibrate: bool,
    round: bool,
) -> PyResult<ScaleLog> {
    let plan = ScalePlan { skip_if_well_scaled, geometric_mean, equilibrate, round };
    let done = Handle::of(p)?.undertake(Task::Pass, |problem| problem.scale(plan))?;
    Ok(([Some(done.original), done.geometric_mean, done.equilibrated, done.rounded], done.skipped))
}

#[pyfunction]
fn unscale(p: Arg) -> PyResult<()> {
    Handle::of(p)?.update(Problem::unscale)
}

/// Returns how many basic variables are not fixed.
#[pyfunction]
fn set_triangular_basis(p: Arg) -> PyResult<usize> {
    Handle::of(p)?.undertake(Task::Pass, |problem| {
        problem.set_basis(&crash::triangular(&problem.lp()));
        let all = problem.lines(Axis::Row).chain(problem.lines(Axis::Col));
        all.filter(|line| line.status == Status::Basic && !line.bounds.is_fixed()).count()
    })
}

#[pyfunction]
fn set_bixby_basis(p: Arg) -> PyResult<()> {
    Handle::of(p)?.undertake(Task::Pass, |problem| problem.set_basis(&crash::bixby(&problem.lp())))
}

/// The fields of `LPXKKT` for one condition, in their order.
type Condition = (f64, usize, f64, usize, char);

fn condition(residual: Residual, number: impl Fn(Worst) -> usize) -> Condition {
    let Residual { absolute, relative } = residual;
    let quality = match residual.quality() {
        Quality::High => 'H',
        Quality::Medium => 'M',
        Quality::Low => 'L',
        Quality::Wrong => '?',
    };
    (absolute.size, number(absolute), relative.size, number(relative), quality)
}

#[pyfunction]
fn check_kkt(p: Arg, scaled: bool) -> PyResult<[Condition; 4]> {
    conditions(p, |problem| problem.check_kkt(scaled))
}

#[pyfunction]
fn check_kkt_by_bounds(p: Arg) -> PyResult<[Condition; 4]> {
    conditions(p, Problem::check_kkt_by_bounds)
}

#[pyfunction]
fn check_interior_kkt(p: Arg) -> PyResult<[Condition; 4]> {
    conditions(p, Problem::check_interior_kkt)
}

#[pyfunction]
fn check_integer_kkt(p: Arg) -> PyResult<[Condition; 4]> {
    conditions(p, Problem::check_integer_kkt)
}

fn conditions(p: Arg, check: impl FnOnce(&Problem) -> Kkt) -> PyResult<[Condition; 4]> {
    Handle::of(p)?.read(|problem| {
        afford(problem, &[Task::Pass])?;
        let kkt = check(problem);
        let among_all = |worst: Worst| variable_number(problem, worst.at);
        let on_its_axis = |worst: Worst| match worst.at {
            None => 0,
            Some(Variable::Row(k) | Variable::Col(k)) => k + 1,
        };
        Ok([
            condition(kkt.primal_equality, on_its_axis),
            condition(kkt.primal_bounds, among_all),
            condition(kkt.dual_equality, on_its_axis),
            condition(kkt.dual_bounds, among_all),
        ])
    })
}
