//! The primal-dual interior-point method for linear programs.
//!
//! `solve` presolves, and `iteration` steps on the reduced problem until an answer passes `check`
//! or `certificate` in the caller's data. `method` takes one step. `newton` computes its directions
//! by solving the linear `system`. `cost_estimate` tells a long simplex solve whether switching to
//! this method would pay.

mod certificate;
mod check;
mod cost_estimate;
mod form;
mod iteration;
mod method;
mod newton;
mod point;
mod request;
mod start;
mod system;

use crate::model::Lp;
use crate::presolve::{Infeasible, presolve};
use crate::runtime::{Event, Watch};
pub(crate) use check::is_optimal;
pub(crate) use cost_estimate::CostEstimate;
pub(crate) use iteration::Outcome;
use iteration::Problems;
pub use request::{Ending, Options};

/// Solves `lp` without help from the simplex method. Presolve may violate a bound by `tolerance`.
pub(crate) fn solve(lp: &Lp, options: &Options, tolerance: f64, watch: &mut Watch) -> Outcome {
    if lp.first_crossed_bounds().is_some() {
        return Outcome::without_point(Ending::Infeasible);
    }
    let origin = vec![0.0; lp.cols.len()];
    let reduction = match options.presolve.then(|| presolve(lp, tolerance, watch)) {
        Some(Err(Infeasible(y))) if certificate::farkas(lp, &y, &origin).is_some() => {
            return Outcome::without_point(Ending::Infeasible);
        }
        result => result.and_then(Result::ok),
    };
    if let Some((reduced, _)) = &reduction {
        let (rows, cols) = (reduced.rows.len(), reduced.cols.len());
        watch.report(Event::Presolved { rows, cols, nonzeros: reduced.matrix.entries().len() });
    }
    match watch.check() {
        Ok(()) => {
            Problems { original: lp, reduction, wants_certificate: true }.solve(options, watch)
        }
        Err(stop) => Outcome::without_point(Ending::Stopped(stop)),
    }
}
