//! The interior-point solver, run without the GIL, and the state of its solution.

use std::time::Duration;

use glprs_core::ipm::{Ending, Method, Options};

use glprs_core::problem::{Problem, Task};
use glprs_core::runtime::Stop;
use pyo3::prelude::*;

use crate::arguments::Arg;
use crate::codes::{INTERIOR_STATUSES, ORDERINGS, encode};
use crate::error::wrong_value;
use crate::handle::Handle;
use crate::memory::Shortage;
use crate::settings::{setting, threads};
use crate::watcher::Watcher;

crate::exports!(interior, interior_summary, crossover_pushes);

/// The value of `GLP_PDHG`.
const PDHG: u8 = 5;

/// The core's options for the checked fields of `glp_iptcp`.
fn options(settings: Arg) -> PyResult<Options> {
    let decode = |code: usize| {
        ORDERINGS.get(code).copied().ok_or_else(|| wrong_value("ord_alg", code, "invalid constant"))
    };
    let method = |code: u8| if code == PDHG { Method::FirstOrder } else { Method::Barrier };
    Ok(Options {
        method: method(setting!(settings.meth)),
        tolerance: Some(setting!(settings.tol_kkt)).filter(|&tolerance| tolerance > 0.0),
        ordering: setting!(settings.ord_alg as Option<usize>).map(decode).transpose()?,
        presolve: setting!(settings.auto),
        fallback: setting!(settings.auto),
        crossover: setting!(settings.crossover),
        threads: threads(setting!(settings.threads)),
        iteration_limit: setting!(settings.it_lim as Option<u64>).unwrap_or(u64::MAX),
        time_limit: setting!(settings.tm_lim as Option<u64>).map(Duration::from_millis),
    })
}

/// The name of `ending` in `glprs._solvers.interior`.
fn name(ending: Ending, shortage: Option<Shortage>) -> &'static str {
    match ending {
        Ending::Optimal => "optimal",
        Ending::Infeasible | Ending::DualInfeasible => "infeasible",
        Ending::Stopped(Stop::IterationLimit) => "iteration limit",
        Ending::Stopped(Stop::TimeLimit) => "time limit",
        Ending::Stalled => shortage.map_or("stalled", Shortage::name),
        // A watcher interrupts with a shortage, or else with an exception that hides this name.
        Ending::Unstable | Ending::Stopped(Stop::Interrupted) => {
            shortage.map_or("unstable", Shortage::name)
        }
        Ending::TooLarge => "too large",
    }
}

#[pyfunction]
fn interior(p: Arg, settings: Arg, log: Option<Py<PyAny>>) -> PyResult<&'static str> {
    let options = options(settings)?;
    let handle = Handle::of(p)?;
    let mut watcher = match handle.budget(p.py(), &[Task::Solve], Problem::forgo_interior_solve)? {
        Ok(budget) => Watcher::new(log, budget),
        Err(shortage) => return Ok(shortage.name()),
    };
    let ending = handle.solve(
        p.py(),
        |problem| problem.begin_interior(),
        |lp| lp.map(|lp| glprs_core::lp::interior::solve(&lp, &options, &mut watcher)),
        |problem, solved| {
            let report = solved?;
            problem.finish_interior(&report);
            Some(report.ending)
        },
    )?;
    let shortage = watcher.finish()?;
    Ok(ending.map_or("empty", |ending| name(ending, shortage)))
}

/// The code of `glp_ipt_status`, the objective and the iterations.
#[pyfunction]
fn interior_summary(p: Arg) -> PyResult<(u8, f64, u64)> {
    let summary = Handle::of(p)?.read(|problem| Ok(*problem.interior()))?;
    let code = encode(&INTERIOR_STATUSES, summary.status);
    Ok((code, summary.objective, summary.iterations))
}

#[pyfunction]
fn crossover_pushes(p: Arg) -> PyResult<u64> {
    Handle::of(p)?.read(|problem| Ok(problem.interior().pushes))
}
