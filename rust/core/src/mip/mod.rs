//! Branch and cut for mixed-integer programs (Achterberg, "Constraint integer programming", 2007).
//!
//! [`solve`] reduces the problem and hands it to a `Search`, which owns the [`Tree`], the `Domain`
//! of bounds and the linear `Relaxation`. Cuts, heuristics and branching rules are one file each in
//! their folders. Whatever finds a point, it counts only once [`Mip::admit`] has taken it in the
//! caller's own data.

mod branching;
mod callback;
mod careful;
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
use crate::model::FAR;
use crate::monitor::{Monitor, Watch};
use crate::simplex::Pace;
pub use callback::{Callback, NodeSolution, Origin, Reason, Reply, Row, Side, Visit};
use model::Model;
pub use problem::Mip;
use reduction::Reduction;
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
    let has_callback = callback.is_some();
    let mut report = search(mip, root, options, &mut pace, callback);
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

fn search(
    mip: &Mip,
    root: Option<&Root>,
    options: &Options,
    pace: &mut Pace,
    mut callback: Option<&mut dyn Callback>,
) -> Report {
    let has_callback = callback.is_some();
    let integral_root = root.filter(|_| !has_callback).and_then(|root| {
        let bound = mip.lp.objective(&root.values);
        let is_as_good = |point: &Incumbent| point.objective <= bound + options.tolerance_at(bound);
        mip.admit(&root.values).filter(is_as_good)
    });
    let is_far_out = |point: &Incumbent| point.values.iter().any(|value| value.abs() >= FAR);
    let settle = |incumbent: Option<Incumbent>, pace: &mut Pace| {
        incumbent.iter().for_each(|point| pace.watch.report_solution(&point.values));
        driver::without_search(Legacy { incumbent, ..Legacy::default() }, options, pace)
    };
    let integral_root = match integral_root {
        Some(point) if !is_far_out(&point) => return settle(Some(point), pace),
        far_out => far_out,
    };
    let findings = if !has_callback && careful::is_called_for(mip) {
        careful::search(mip, options, &mut pace.watch)
    } else {
        careful::Findings::default()
    };
    // A better point may break a lazy row, so a callback gets the caller's own.
    let own = options.start.as_ref().filter(|_| has_callback);
    let start = own.and_then(|x| start::as_given(mip, x)).or_else(|| {
        let start = options.start.as_ref().and_then(|x| start::complete(mip, x, options, pace));
        start.into_iter().chain(findings.best).min_by(|a, b| a.objective.total_cmp(&b.objective))
    });
    if findings.is_complete {
        return settle(start, pace);
    }
    // Only the callback knows all the rows, so it must see the point first.
    let (incumbent, candidate) = if has_callback { (None, start) } else { (start, None) };
    incumbent.iter().for_each(|point| pace.watch.report_solution(&point.values));
    let mut legacy = Legacy { incumbent, ..Legacy::default() };
    let mut attempt = |reduction: Reduction, is_bounded: bool, legacy: Legacy, pace: &mut Pace| {
        let basis = root.map(|root| root.basis.clone());
        let legacy = Legacy { basis, candidate: candidate.clone(), ..legacy };
        // Presolve argues from the duals of an optimum. If there is none, it may cut off the ray.
        let reduces = options.presolve && !has_callback;
        let is_unsafe = reduces && !is_bounded && reduction.original.has_ray(pace);
        let unreduced = is_unsafe.then(|| Options { presolve: false, ..options.clone() });
        let options = unreduced.as_ref().unwrap_or(options);
        let callback = callback.as_mut().map(|callback| &mut **callback as &mut dyn Callback);
        driver::run(reduction, legacy, options, Limits::NONE, pace, callback)
    };
    // The bounds come back tier by tier, and from the start again once lazy rows have been scouted.
    let (mut tiers, mut lazy_rows) = (mip.without_far_bounds(), Vec::new());
    loop {
        let near = tiers.next();
        let known = Legacy { lazy_rows: lazy_rows.clone(), ..legacy };
        let report = match &near {
            Some(near) => attempt(Reduction::guarded(near, mip), false, known, pace),
            None if integral_root.is_some() => return settle(integral_root, pace),
            None => attempt(Reduction::none(mip), root.is_some(), known, pace),
        };
        if !report.scouted_rows.is_empty() {
            (tiers, lazy_rows) = (mip.without_far_bounds(), report.scouted_rows);
        } else if near.is_none()
            || !matches!(report.ending, Ending::Failed | Ending::RelaxationUnbounded)
        {
            return report;
        }
        legacy = Legacy { incumbent: report.incumbent, nodes: report.nodes, ..Legacy::default() };
    }
}
