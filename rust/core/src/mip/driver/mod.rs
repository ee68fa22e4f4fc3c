//! The way from the caller's problem to one search or several, and back.
//!
//! As a rule it takes one search, which is in `single.rs`. It takes a `Series` of them to give the
//! other constraints a "big M" from a first solution, to split a relaxation that only they keep
//! bounded, and to list the best solutions.

mod extended;
mod far_bounds;
mod framed;
mod lazy_rows;
mod opening;
mod series;
mod single;
mod splitting;

use crate::mip::constraints::formulate;
use crate::mip::model::{Ending, Incumbent, Mip, Options, Report, Root, technique};
use crate::mip::search::Callback;
use crate::mip::{branching, cuts, heuristics};
use crate::model::Constraints;
use crate::model::tolerances::{OPTIMALITY_SHARE, POOL_GAP_MARGIN};
use crate::runtime::Monitor;
use series::Series;

/// The names that [`Options::disabled`] can hold.
pub fn techniques() -> impl Iterator<Item = &'static str> {
    technique::OPTIONAL
        .into_iter()
        .chain(cuts::names())
        .chain(heuristics::names())
        .chain(branching::names())
}

/// Minimizes `mip` under the other `constraints`. Its relaxation has the optimum `root`, if the
/// caller has solved it.
pub fn solve(
    mip: &Mip,
    constraints: &Constraints,
    root: Option<&Root>,
    options: &Options,
    monitor: &mut dyn Monitor,
    callback: Option<&mut dyn Callback>,
) -> Report {
    let callback = callback.map(|callback| callback as &mut dyn Callback);
    let mut series = Series::new(mip, options, monitor, callback);
    let mut report = if constraints.is_empty() {
        series.search(None, root, options)
    } else {
        solve_formulated(&mut series, constraints, options)
    };
    report.pool_bound = report.bound;
    let best = report.incumbent.as_ref().map(|best| best.objective);
    if let Some(best) =
        best.filter(|_| options.pool.is_exhaustive && report.ending == Ending::Complete)
    {
        (report.ending, report.pool_bound) = list(&mut series, constraints, root, options, best);
    }
    let limit = best.map_or(f64::INFINITY, |best| options.pool.limit(best));
    series.finish(report, limit + OPTIMALITY_SHARE * (1.0 + limit.abs()))
}

/// Solves a problem that has other `constraints`. Where the rows leave a column unbounded, the
/// objective of a first solution may bound it. Its switches then become rows, which give a far
/// better relaxation.
fn solve_formulated(series: &mut Series, constraints: &Constraints, options: &Options) -> Report {
    let (mip, mut options) = (series.mip, options.clone());
    let mut formulation = formulate(mip, constraints, f64::INFINITY);
    let has_costs = mip.lp.cost.iter().any(|&cost| cost != 0.0);
    if formulation.mip.switches.is_empty()
        || !has_costs
        || !options.presolve
        || series.has_callback()
    {
        return splitting::search(series, &formulation, &options);
    }
    let hasty = Options { absolute_gap: f64::INFINITY, ..options.clone() };
    let first = splitting::search(series, &formulation, &hasty);
    let Some(Incumbent { values, objective }) =
        first.incumbent.clone().filter(|_| first.ending == Ending::GapReached)
    else {
        return first;
    };
    let margin = POOL_GAP_MARGIN * (1.0 + mip.lp.objective_terms(&values));
    formulation = formulate(mip, constraints, objective + margin);
    options.start = Some(values.into_iter().map(Some).collect());
    let second = splitting::search(series, &formulation, &options);
    let bound = second.bound.max(first.bound);
    let points = second.incumbent.into_iter().chain(first.incumbent);
    Report::new(second.ending, points.min_by(|a, b| a.objective.total_cmp(&b.objective)), bound)
}

/// Fills the pool with the best solutions, of which the first has the objective `best`. Returns how
/// that has ended, and the bound on all the others.
fn list(
    series: &mut Series,
    constraints: &Constraints,
    root: Option<&Root>,
    options: &Options,
    best: f64,
) -> (Ending, f64) {
    let (mip, limit) = (series.mip, options.pool.limit(best));
    if !mip.integer.contains(&true) {
        return (Ending::Complete, f64::INFINITY);
    }
    let scale =
        mip.lp.cost.iter().fold((limit - mip.lp.offset).abs(), |it, cost| it.max(cost.abs()));
    // Presolve, and the searches in a new basis, keep only one of the best solutions.
    let mut options = Options {
        listing: Some((options.pool.size, mip.integer.len())),
        cutoff: limit + POOL_GAP_MARGIN * scale.max(f64::MIN_POSITIVE.sqrt()),
        presolve: false,
        heuristics: false,
        pump: false,
        proximity: None,
        start: None,
        lazy_rows: Vec::new(),
        gap: 0.0,
        absolute_gap: 0.0,
        ..options.clone()
    };
    options.disabled.push(technique::LATTICE.into());
    let report = if constraints.is_empty() {
        series.search(None, root, &options)
    } else {
        splitting::search(series, &formulate(mip, constraints, f64::INFINITY), &options)
    };
    (report.ending, report.bound.min(limit).max(best))
}
