//! Branch and cut for mixed-integer programs (Achterberg, "Constraint integer programming", 2007).
//!
//! [`solve`] reduces the problem and hands it to a `Search`, which owns the [`Tree`], the `Domain`
//! of bounds and the linear `Relaxation`. Cuts, heuristics and branching rules are one file each in
//! their folders. Whatever finds a point, it counts only once [`Mip::admit`] has taken it in the
//! caller's own data.

mod branching;
mod callback;
mod classes;
mod cliques;
mod components;
mod cuts;
mod domain;
mod doubt;
mod driver;
mod heuristics;
mod model;
mod probing;
mod problem;
mod reduction;
mod relaxation;
mod request;
mod search;
mod squaring;
mod start;
mod symmetry;
mod tree;

use crate::lp;
use crate::monitor::{Monitor, Watch};
use crate::simplex::Pace;
pub use callback::{Callback, NodeSolution, Origin, Reason, Reply, Row, Side, Visit};
use model::Model;
pub use problem::Mip;
pub use request::{
    Branching, CutKind, Ending, Incumbent, Options, Propagation, Report, Root, Selection,
};
use search::{Legacy, Limits};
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
    let mut report = if integral_root.is_some() {
        integral_root.iter().for_each(|point| pace.watch.report_solution(&point.values));
        let legacy = Legacy { incumbent: integral_root, ..Legacy::default() };
        driver::without_search(legacy, options, &mut pace)
    } else {
        let start =
            options.start.as_ref().and_then(|x| start::complete(mip, x, options, &mut pace));
        // Only the callback knows all the rows, so it must see the point first.
        let (incumbent, candidate) = if has_callback { (None, start) } else { (start, None) };
        incumbent.iter().for_each(|point| pace.watch.report_solution(&point.values));
        let basis = root.map(|root| root.basis.clone());
        let legacy = Legacy { incumbent, candidate, basis, ..Legacy::default() };
        // Presolve argues from the duals of an optimum. If there is none, it may cut off the ray.
        let reduces = options.presolve && !has_callback;
        let is_unsafe = reduces && root.is_none() && mip.has_ray(&mut pace);
        let unreduced = is_unsafe.then(|| Options { presolve: false, ..options.clone() });
        let options = unreduced.as_ref().unwrap_or(options);
        driver::run(mip, legacy, options, Limits::NONE, &mut pace, callback)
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
