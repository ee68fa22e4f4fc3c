//! A problem whose relaxation is unbounded may have an optimum all the same, if switches stop every
//! ray. No node of such a tree would have a bound. So the problem is split on the switches that
//! rays violate, until each piece has a bounded relaxation and gets a search of its own.

use super::series::Series;
use crate::lp::{self, Certificate};
use crate::mip::constraints::Formulation;
use crate::mip::model::{Ending, Incumbent, Mip, Options, Report, Switch};
use crate::model::Bounds;
use crate::simplex::IterationCounter;

enum Relaxation {
    Infeasible,
    Bounded,
    /// It has a ray, which violates this switch, if any.
    Unbounded(Option<Switch>),
}

fn classify(mip: &Mip, counter: &mut IterationCounter) -> Relaxation {
    match lp::solve_once(mip.lp.clone(), counter) {
        Some((lp::Ending::Infeasible, _)) => Relaxation::Infeasible,
        Some((lp::Ending::Unbounded, solution)) => {
            let rise = |it: &Switch| match &solution.certificate {
                Some(Certificate::Ray(ray)) => ray[it.slack],
                _ => 1.0,
            };
            let violated = mip.switches.iter().copied().filter(|it| rise(it) > 0.0);
            Relaxation::Unbounded(violated.max_by(|a, b| rise(a).total_cmp(&rise(b))))
        }
        _ => Relaxation::Bounded,
    }
}

/// Solves `formulation`, in pieces if need be.
pub(super) fn search(series: &mut Series, formulation: &Formulation, options: &Options) -> Report {
    let whole = &formulation.mip;
    let has_ray = |it: &mut IterationCounter| !whole.switches.is_empty() && whole.has_ray(it);
    if series.compute(options, has_ray) != Ok(true) {
        return series.search(Some((whole, formulation)), None, options);
    }
    // The gap and the progress lines of one piece would say nothing of the whole.
    let (gap, absolute_gap, report_interval) = (0.0, 0.0, None);
    let mut options = Options { gap, absolute_gap, report_interval, ..options.clone() };
    let (mut best, mut bound) = (None::<Incumbent>, f64::INFINITY);
    let mut waiting = vec![whole.lp.cols.clone()];
    while let Some(cols) = waiting.pop() {
        let mut piece = whole.clone();
        piece.lp.cols = cols;
        piece.resolve_switches();
        let ending = match series.compute(&options, |counter| classify(&piece, counter)) {
            Ok(Relaxation::Infeasible) => continue,
            Ok(Relaxation::Unbounded(Some(it))) => {
                let open = it.opened_bounds(piece.lp.cols[it.col]);
                for bounds in [open, Bounds::new(it.value, it.value)] {
                    piece.lp.cols[it.col] = bounds;
                    waiting.push(piece.lp.cols.clone());
                }
                continue;
            }
            Ok(Relaxation::Unbounded(None)) => find_any_point(series, piece, formulation, &options),
            Ok(Relaxation::Bounded) => {
                let report = series.search(Some((&piece, formulation)), None, &options);
                bound = bound.min(report.bound);
                if let Some(point) = report.incumbent.filter(|it| it.objective < options.cutoff) {
                    options.cutoff = point.objective;
                    best = Some(point);
                }
                report.ending
            }
            Err(ending) => ending,
        };
        match ending {
            Ending::Complete | Ending::RelaxationInfeasible => {}
            Ending::RelaxationUnbounded => return Report::new(ending, None, f64::NEG_INFINITY),
            _ => return Report::new(ending, best, f64::NEG_INFINITY),
        }
    }
    Report::new(Ending::Complete, best, bound)
}

/// The ending for a `piece` with a ray that no switch stops. Any of its points makes the whole
/// problem unbounded.
fn find_any_point(
    series: &mut Series,
    mut piece: Mip,
    formulation: &Formulation,
    options: &Options,
) -> Ending {
    piece.lp.cost.fill(0.0);
    let options = Options { cutoff: f64::INFINITY, listing: None, ..options.clone() };
    let report = series.search(Some((&piece, formulation)), None, &options);
    if report.incumbent.is_some() { Ending::RelaxationUnbounded } else { report.ending }
}
