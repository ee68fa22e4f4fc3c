//! The branch-and-cut solver, run without the GIL, and its solution.

use std::time::Duration;

use glprs_core::lp::{self, Reporting};
use glprs_core::mip::{
    self, Branching, Callback, CutKind, Ending, Options, PoolRequest, Propagation, Selection,
};
use glprs_core::model::Variable;
use glprs_core::problem::{Axis, EditError, Fault, Problem, SearchRefusal, Subproblem, Task};
use glprs_core::runtime::Record;
use pyo3::prelude::*;

use crate::arguments::Arg;
use crate::callback::Visitor;
use crate::codes::{Coded, INTEGER_STATUSES, encode};
use crate::error::{afford, refusal, wrong_value};
use crate::handle::Handle;
use crate::settings::{setting, threads};
use crate::simplex::{Outcome, blaming};
use crate::watcher::Watcher;

crate::exports!(
    intopt,
    examine,
    keep_if_better,
    store_point,
    integer_summary,
    statistics,
    techniques
);

/// The iterations between two progress lines of the root relaxation, as in `glp_smcp`.
const RELAXATION_REPORT_INTERVAL: u64 = 500;

impl Coded for CutKind {
    const CODES: &[(Self, &str)] = &[
        (Self::Gomory, "GLP_RF_GMI"),
        (Self::Rounding, "GLP_RF_MIR"),
        (Self::Cover, "GLP_RF_COV"),
        (Self::Clique, "GLP_RF_CLQ"),
    ];
}

/// The core's options for the checked fields of `glp_iocp`.
fn options(settings: Arg, is_logged: bool) -> PyResult<Options> {
    let defaults = Options::default();
    let invalid = |field, code| Err(wrong_value(field, code, "invalid constant"));
    let heuristics = setting!(settings.auto);
    let report_interval =
        setting!(settings.out_frq as Option<u64>).filter(|_| is_logged).map(Duration::from_millis);
    // In the order of the codes of `CutKind`.
    let cuts: [Option<bool>; 4] = [
        setting!(settings.gmi_cuts),
        setting!(settings.mir_cuts),
        setting!(settings.cov_cuts),
        setting!(settings.clq_cuts),
    ];
    let proximity_time = Duration::from_millis(setting!(settings.ps_tm_lim));
    let delay = Duration::from_millis(setting!(settings.out_dly));
    Ok(Options {
        branching: match setting!(settings.br_tech as Option<u8>) {
            None => defaults.branching,
            Some(1) => Branching::First,
            Some(2) => Branching::Last,
            Some(3) => Branching::MostFractional,
            Some(4) => Branching::DriebeekTomlin,
            Some(5) => Branching::Pseudocost,
            Some(code) => return invalid("br_tech", code),
        },
        selection: match setting!(settings.bt_tech as Option<u8>) {
            None => defaults.selection,
            Some(1) => Selection::DepthFirst,
            Some(2) => Selection::BreadthFirst,
            Some(3) => Selection::BestBound,
            Some(4) => Selection::BestProjection,
            Some(code) => return invalid("bt_tech", code),
        },
        propagation: match setting!(settings.pp_tech as Option<u8>) {
            None => defaults.propagation,
            Some(0) => Propagation::Never,
            Some(1) => Propagation::Root,
            Some(2) => Propagation::Everywhere,
            Some(code) => return invalid("pp_tech", code),
        },
        presolve: setting!(settings.presolve as Option<bool>).unwrap_or(defaults.presolve),
        binarize: setting!(settings.binarize),
        cuts: (CutKind::CODES.iter().zip(cuts))
            .filter(|((kind, _), wanted)| wanted.unwrap_or(defaults.cuts.contains(kind)))
            .map(|(&(kind, _), _)| kind)
            .collect(),
        pump: setting!(settings.fp_heur as Option<bool>).unwrap_or(heuristics && defaults.pump),
        simple_rounding: setting!(settings.sr_heur as Option<bool>)
            .unwrap_or(heuristics && defaults.simple_rounding),
        proximity: (setting!(settings.ps_heur as Option<bool>)
            .unwrap_or(heuristics && defaults.proximity.is_some()))
        .then_some(proximity_time),
        long_steps: setting!(settings.flip),
        heuristics,
        integer_tolerance: setting!(settings.tol_int),
        objective_tolerance: setting!(settings.tol_obj),
        gap: setting!(settings.mip_gap),
        absolute_gap: setting!(settings.mip_abs_gap),
        node_limit: setting!(settings.node_lim as Option<u64>).unwrap_or(defaults.node_limit),
        time_limit: setting!(settings.tm_lim as Option<u64>).map(Duration::from_millis),
        seed: setting!(settings.seed),
        threads: threads(setting!(settings.threads)),
        pool: PoolRequest {
            size: setting!(settings.pool_size),
            gap: setting!(settings.pool_gap),
            absolute_gap: setting!(settings.pool_abs_gap),
            is_exhaustive: setting!(settings.pool_best),
        },
        report_interval,
        relaxation_reporting: report_interval
            .map(|_| Reporting { every: RELAXATION_REPORT_INTERVAL, delay }),
        ..defaults
    })
}

/// Why the search ended, by its name in `glprs._solvers.intopt`, and any row or column to blame.
fn outcome(result: Result<Ending, SearchRefusal>) -> Outcome {
    let name = match result {
        Ok(Ending::Complete) => "complete",
        Ok(Ending::RelaxationInfeasible) => "infeasible relaxation",
        Ok(Ending::RelaxationUnbounded) => "unbounded relaxation",
        Ok(Ending::GapReached) => "gap",
        Ok(Ending::NodeLimit) => "node limit",
        Ok(Ending::TimeLimit) => "time limit",
        Ok(Ending::Terminated) => "terminated",
        // A watcher interrupts with an exception or a shortage, so that name is never seen.
        Ok(Ending::Failed | Ending::Interrupted) => "failed",
        Err(SearchRefusal::CrossedBounds(_)) => "bounds",
        Err(SearchRefusal::FractionalBound(_)) => "fractional bound",
        Err(SearchRefusal::NotBinary(_)) => "not binary",
        Err(SearchRefusal::NoRoot) => "no root",
    };
    let culprit = match result {
        Err(SearchRefusal::CrossedBounds(Variable::Row(i))) => Some((false, i + 1)),
        Err(
            SearchRefusal::CrossedBounds(Variable::Col(j))
            | SearchRefusal::FractionalBound(j)
            | SearchRefusal::NotBinary(j),
        ) => Some((true, j + 1)),
        _ => None,
    };
    (name, culprit)
}

/// What only the tests and the benchmarks ask of a search.
#[derive(FromPyObject)]
struct Experiment {
    disabled: Vec<String>,
    debug_solution: Option<Vec<f64>>,
}

/// Searches, and calls `saver` with each better point. Returns also the step that lost the
/// known solution of the `experiment`.
#[pyfunction]
fn intopt(
    p: Arg,
    settings: Arg,
    log: Option<Py<PyAny>>,
    saver: Option<Py<PyAny>>,
    start: Option<Arg>,
    experiment: Option<Experiment>,
) -> PyResult<(Outcome, Option<&'static str>)> {
    let handle = Handle::of(p)?;
    let function: Option<Py<PyAny>> = setting!(settings.cb_func);
    let has_callback = function.is_some();
    let options = options(settings, log.is_some())?;
    let use_sol = setting!(settings.use_sol);
    let tasks: &[_] = if has_callback { &[Task::Search, Task::Replica] } else { &[Task::Search] };
    let tolerance = lp::Options::default().primal_tolerance;
    let forgo = |problem: &mut Problem| problem.forgo_search(use_sol, tolerance);
    let budget = match handle.budget(p.py(), tasks, forgo)? {
        Ok(budget) => budget,
        Err(shortage) => return Ok(((shortage.name(), None), None)),
    };
    let mut options = Options { start: start.map(|x| x.extract()).transpose()?, ..options };
    if let Some(Experiment { disabled, debug_solution }) = experiment {
        options = Options { disabled, debug_solution, ..options };
    }
    let needs_root = setting!(settings.presolve as Option<bool>) != Some(true);
    let (info, size) = (setting!(settings.cb_info), setting!(settings.cb_size));
    let mut visitor = function.map(|function| Visitor::new(p, function, info, size)).transpose()?;
    let mut watcher = Watcher::new(log, budget).saving_with(saver);
    let result = handle.solve(
        p.py(),
        |problem| {
            let run = problem.begin_search(needs_root)?;
            // Another thread, or a hook, may have changed the columns since the start was read.
            options.start.take_if(|x| x.len() != problem.count(Axis::Col));
            Ok((has_callback.then(|| Subproblem::new(problem, &run)), run, options))
        },
        |begun| {
            let (subproblem, run, options) = begun?;
            let callback = visitor.as_mut().zip(subproblem).map(|(visitor, subproblem)| {
                visitor.host(subproblem);
                visitor as &mut dyn Callback
            });
            Ok(run.run(&options, &mut watcher, callback))
        },
        |problem, report| {
            let report = report?;
            problem.finish_search(&report);
            Ok((report.ending, report.debug_solution_lost_by))
        },
    )?;
    // The log is closed even if the callback has raised an exception.
    let watched = watcher.finish();
    let shortage = visitor.map_or(Ok(()), Visitor::finish).and(watched)?;
    let outcome = blaming(shortage, outcome(result.map(|(ending, _)| ending)));
    Ok((outcome, result.ok().and_then(|(_, step)| step)))
}

/// Fails unless `x` has a place for each column, and there is the memory to look at it.
fn check_point(problem: &Problem, x: &[Option<f64>]) -> PyResult<()> {
    (x.len() == problem.count(Axis::Col)).then_some(()).ok_or_else(|| refusal(EditError::Shape))?;
    afford(problem, &[Task::Pass])
}

/// The verdict on `x` by its name in `glprs._output.search_log`, a position or a count, and the
/// objective or the size of the miss.
#[pyfunction]
fn examine(p: Arg, x: Vec<Option<f64>>) -> PyResult<(&'static str, usize, f64)> {
    Handle::of(p)?.read(|problem| {
        check_point(problem, &x)?;
        Ok(match problem.examine(&x) {
            Ok(objective) => ("feasible", 0, objective),
            Err(Fault::Bound(Axis::Row, i, miss)) => ("row", i, miss),
            Err(Fault::Bound(Axis::Col, j, miss)) => ("column", j, miss),
            Err(Fault::Fraction(j, miss)) => ("fraction", j, miss),
            Err(Fault::Missing(count)) => ("missing", count, 0.0),
            Err(Fault::Constraint) => ("constraint", 0, 0.0),
        })
    })
}

#[pyfunction]
fn keep_if_better(p: Arg, x: Vec<Option<f64>>) -> PyResult<()> {
    Handle::of(p)?.edit(|problem| check_point(problem, &x).map(|()| problem.keep_if_better(&x)))
}

#[pyfunction]
fn store_point(p: Arg, x: Vec<f64>) -> PyResult<()> {
    Handle::of(p)?.edit(|problem| problem.store_point(x).map_err(refusal))
}

/// The code of `glp_mip_status`, the objective, the bound, the gap and the number of nodes.
#[pyfunction]
fn integer_summary(p: Arg) -> PyResult<(u8, f64, f64, f64, u64)> {
    Handle::of(p)?.read(|problem| {
        let summary = problem.integer();
        let code = encode(&INTEGER_STATUSES, summary.status);
        let bound = summary.bound.unwrap_or(problem.sense.orient(f64::MIN));
        let (bound, gap) = (bound.clamp(f64::MIN, f64::MAX), summary.gap().min(f64::MAX));
        Ok((code, summary.objective, bound, gap, summary.nodes))
    })
}

/// A technique's name, calls, work, seconds, cuts, solutions and bounds.
type Figures = (&'static str, u64, u64, f64, u64, u64, u64);

#[pyfunction]
fn statistics(p: Arg) -> PyResult<Vec<Figures>> {
    let figures = |it: &Record| {
        (it.name, it.calls, it.work, it.time.as_secs_f64(), it.cuts, it.solutions, it.bounds)
    };
    Handle::of(p)?.read(|problem| Ok(problem.statistics().iter().map(figures).collect()))
}

/// The names of the techniques that an experiment can switch off.
#[pyfunction]
fn techniques() -> Vec<&'static str> {
    mip::techniques().collect()
}
