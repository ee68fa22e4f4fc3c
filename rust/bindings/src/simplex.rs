//! The simplex solver, run without the GIL.

use std::time::Duration;

use glprs_core::lp::{Choice, Ending, Options, Pricing, RatioTest, Refusal, Reporting, Strategy};
use glprs_core::model::{Bounds, Variable};
use glprs_core::problem::{Problem, Sense, Task};
use pyo3::prelude::*;

use crate::arguments::Arg;
use crate::error::wrong_value;
use crate::handle::Handle;
use crate::memory::Shortage;
use crate::settings::{setting, threads};
use crate::watcher::Watcher;

crate::exports!(simplex);

/// The core's options for the checked fields of `glp_smcp`.
fn options(settings: Arg) -> PyResult<Options> {
    let defaults = Options::default();
    let delay = Duration::from_millis(setting!(settings.out_dly));
    Ok(Options {
        strategy: match setting!(settings.meth as Option<u8>) {
            None => Strategy::Auto,
            Some(1) => Strategy::Primal,
            Some(2) => Strategy::DualThenPrimal,
            Some(3) => Strategy::Dual,
            Some(code) => return Err(wrong_value("meth", code, "invalid constant")),
        },
        pricing: match setting!(settings.pricing) {
            0x11_u8 => Pricing::Textbook,
            0x22 => Pricing::SteepestEdge,
            code => return Err(wrong_value("pricing", code, "invalid constant")),
        },
        ratio_test: match setting!(settings.r_test as Option<u8>) {
            Some(0x11) => RatioTest::Textbook,
            Some(0x22) => RatioTest::Harris,
            Some(0x33) | None => RatioTest::LongStep,
            Some(code) => return Err(wrong_value("r_test", code, "invalid constant")),
        },
        seed: setting!(settings.seed),
        threads: threads(setting!(settings.threads)),
        presolve: match setting!(settings.presolve as Option<bool>) {
            None => Choice::Auto,
            Some(true) => Choice::On,
            Some(false) => Choice::Off,
        },
        auto_scale: setting!(settings.auto),
        primal_tolerance: setting!(settings.tol_bnd),
        dual_tolerance: setting!(settings.tol_dj),
        pivot_tolerance: setting!(settings.tol_piv),
        iteration_limit: setting!(settings.it_lim as Option<u64>)
            .unwrap_or(defaults.iteration_limit),
        time_limit: setting!(settings.tm_lim as Option<u64>).map(Duration::from_millis),
        reporting: setting!(settings.out_frq as Option<u64>)
            .map(|every| Reporting { every, delay }),
        ..defaults
    })
}

/// Why the solve ended, by its name in `glprs._solvers.simplex`, and any row or column to blame.
pub type Outcome = (&'static str, Option<(bool, usize)>);

pub fn refusal_name(refusal: Refusal) -> &'static str {
    match refusal {
        Refusal::BasisNotSquare => "invalid basis",
        Refusal::SingularBasis => "singular basis",
        Refusal::IllConditionedBasis => "ill-conditioned basis",
        Refusal::CrossedBounds(_) => "bounds",
    }
}

pub fn outcome(result: Result<Ending, Refusal>, sense: Sense) -> Outcome {
    let name = match result {
        Ok(Ending::Optimal) => "optimal",
        Ok(Ending::Infeasible) => "infeasible",
        Ok(Ending::Unbounded) => "unbounded",
        Ok(Ending::ObjectiveLimit) if sense == Sense::Maximize => "lower limit",
        Ok(Ending::ObjectiveLimit) => "upper limit",
        Ok(Ending::IterationLimit) => "iteration limit",
        Ok(Ending::TimeLimit) => "time limit",
        // A watcher interrupts with an exception or a shortage, so that name is never seen.
        Ok(Ending::Failed | Ending::Interrupted) => "failed",
        Err(refusal) => refusal_name(refusal),
    };
    let culprit = match result {
        Err(Refusal::CrossedBounds(Variable::Row(i))) => Some((false, i + 1)),
        Err(Refusal::CrossedBounds(Variable::Col(j))) => Some((true, j + 1)),
        _ => None,
    };
    (name, culprit)
}

/// `outcome`, unless it is a failure that `shortage` explains. A factorization that gets no memory
/// takes its basis for singular.
pub fn blaming(shortage: Option<Shortage>, outcome: Outcome) -> Outcome {
    match (shortage, outcome.0) {
        (Some(shortage), "failed" | "singular basis") => (shortage.name(), None),
        _ => outcome,
    }
}

/// With `repairs_basis`, the solve refuses no basis.
#[pyfunction]
fn simplex(
    p: Arg,
    settings: Arg,
    log: Option<Py<PyAny>>,
    repairs_basis: bool,
) -> PyResult<Outcome> {
    let mut options = options(settings)?;
    options.reporting = options.reporting.filter(|_| log.is_some());
    let objective_range = Bounds::new(setting!(settings.obj_ll), setting!(settings.obj_ul));
    let handle = Handle::of(p)?;
    if handle.edit(|problem| Ok(problem.confirm_optimum(&options, objective_range)))? {
        return Ok(("optimal", None));
    }
    let mut watcher = match handle.budget(p.py(), &[Task::Simplex], Problem::forgo_basic_solve)? {
        Ok(budget) => Watcher::new(log, budget),
        Err(shortage) => return Ok((shortage.name(), None)),
    };
    let result = handle.solve(
        p.py(),
        |problem| problem.begin_simplex(options, objective_range, repairs_basis),
        |run| run.map(|run| run.run(&mut watcher)),
        |problem, ran| outcome(ran.and_then(|ran| problem.finish_simplex(ran)), problem.sense),
    )?;
    let shortage = watcher.finish()?;
    if shortage.is_some() {
        // What the caller does next needs the memory more than a later solve needs the factors.
        handle.update(Problem::release_solver)?;
    }
    Ok(blaming(shortage, result))
}
