//! Branch and cut for mixed-integer programs (Achterberg, "Constraint integer programming", 2007).
//!
//! [`solve`] reduces the problem and hands it to a `Search`, which owns the [`Tree`], the `Domain`
//! of bounds and the linear `Relaxation`. Cuts, heuristics and branching rules are one file each in
//! their folders. Whatever finds a point, it counts only once [`Mip::admit`] has taken it in the
//! caller's own data.

mod binarize;
mod branching;
mod callback;
mod cliques;
mod cuts;
mod domain;
mod heuristics;
mod model;
mod probing;
mod problem;
mod reduction;
mod relaxation;
mod request;
mod search;
mod tree;

use crate::lp;
use crate::monitor::{Event, Monitor, SearchProgress, Watch};
use crate::simplex::Pace;
pub use callback::{Callback, NodeSolution, Origin, Reason, Reply, Row, Side, Visit};
use model::Model;
pub use problem::Mip;
pub use reduction::Reduction;
pub use request::{
    Branching, CutKind, Ending, Incumbent, Options, Propagation, Report, Root, Selection,
};
use search::{Limits, Search};
pub use tree::{NodeId, Tree};

/// The distance between an incumbent's objective and a bound, relative to the former.
pub fn relative_gap(incumbent: f64, bound: f64) -> f64 {
    (incumbent - bound).abs() / (incumbent.abs() + f64::EPSILON)
}

/// Minimizes `mip`, whose relaxation has the optimum `root` if the caller has solved it.
pub fn solve(
    mip: &Mip,
    root: Option<&Root>,
    options: &Options,
    monitor: &mut dyn Monitor,
    callback: Option<&mut dyn Callback>,
) -> Report {
    let mut pace = Pace::new(Watch::new(monitor, options.time_limit), u64::MAX, None);
    let integral_root = root.filter(|_| callback.is_none()).and_then(|root| {
        let bound = mip.lp.objective(&root.values);
        let is_as_good = |point: &Incumbent| point.objective <= bound + options.tolerance_at(bound);
        mip.admit(&root.values).filter(is_as_good)
    });
    let has_callback = callback.is_some();
    let mut report = match integral_root {
        Some(incumbent) => without_search(Some(incumbent), options, &mut pace),
        None => run(mip, root, options, Limits::NONE, &mut pace, callback),
    };
    // Continuous values that were found under cuts carry the cuts' safety margins.
    if report.nodes > 0
        && !has_callback
        && mip.integer.contains(&false)
        && pace.watch.check().is_ok()
    {
        let polished = report.incumbent.as_ref().and_then(|best| {
            let is_as_good = |point: &Incumbent| {
                point.objective <= best.objective + options.tolerance_at(best.objective)
            };
            mip.complete(&best.values, &mut pace).filter(is_as_good)
        });
        report.incumbent = polished.or(report.incumbent);
    }
    if root.is_none() && report.ending == Ending::Complete && report.incumbent.is_none() {
        match lp::solve_once(mip.lp.clone(), &mut pace) {
            Some((lp::Ending::Infeasible, _)) => report.ending = Ending::RelaxationInfeasible,
            Some((lp::Ending::Unbounded, _)) => report.ending = Ending::RelaxationUnbounded,
            _ => {}
        }
    }
    Report { iterations: pace.iterations(), ..report }
}

/// Reduces and searches; heuristics do the same with smaller problems.
fn run(
    mip: &Mip,
    root: Option<&Root>,
    options: &Options,
    limits: Limits,
    pace: &mut Pace,
    callback: Option<&mut dyn Callback>,
) -> Report {
    let presolves = options.presolve && callback.is_none();
    let reduction = if presolves {
        Reduction::presolved(mip, options, &mut pace.watch)
    } else {
        Some(Reduction::none(mip))
    };
    let Some(reduction) = reduction else { return without_search(None, options, pace) };
    if presolves && options.report_interval.is_some() {
        let lp = &reduction.reduced().lp;
        pace.watch.report(Event::Presolved {
            rows: lp.rows.len(),
            cols: lp.cols.len(),
            nonzeros: lp.matrix.entries().len(),
        });
    }
    let basis = root.and_then(|root| reduction.basis(&root.basis));
    let model = Model::new(reduction.reduced());
    let callback = callback.map(|callback| callback as &mut dyn Callback);
    Search::new(&model, &reduction, basis, options, limits, pace, callback).run()
}

/// The report of a problem that is settled before there is a tree.
fn without_search(incumbent: Option<Incumbent>, options: &Options, pace: &mut Pace) -> Report {
    let objective = incumbent.as_ref().map(|incumbent| incumbent.objective);
    if options.report_interval.is_some() {
        pace.watch.report(Event::Search(SearchProgress {
            iterations: 0,
            incumbent: objective,
            bound: f64::INFINITY,
            active: 0,
            fathomed: 1,
            improved: false,
        }));
    }
    let bound = objective.unwrap_or(f64::INFINITY);
    Report {
        ending: Ending::Complete,
        incumbent,
        bound,
        iterations: 0,
        nodes: 0,
        witness_lost_by: None,
    }
}
