//! The primal-dual interior-point method for linear programs.
//!
//! `find` presolves, and `search` iterates on what is left until an answer holds in the caller's
//! own data. `method` takes one step, from directions that `newton` gets out of `system`, which
//! `ldl` factorizes in an order from `ordering`. `cost_estimate` offers the method to a simplex solve that is
//! getting long.

mod certificate;
mod check;
mod cost_estimate;
mod form;
mod method;
mod newton;
mod point;
mod request;
mod search;
mod start;
mod system;

use crate::model::Lp;
use crate::presolve::{Infeasible, presolve};
use crate::runtime::{Event, Watch};
pub(crate) use check::is_optimal;
pub(crate) use cost_estimate::CostEstimate;
pub use request::{Ending, Options};
pub(crate) use search::Found;
use search::Problems;

/// Solves `lp` as far as the method gets alone. Presolve may miss a bound by `tolerance`.
pub(crate) fn find(lp: &Lp, options: &Options, tolerance: f64, watch: &mut Watch) -> Found {
    if lp.first_crossed_bounds().is_some() {
        return Found::nothing(Ending::Infeasible);
    }
    let origin = vec![0.0; lp.cols.len()];
    let reduction = match options.presolve.then(|| presolve(lp, tolerance, watch)) {
        Some(Err(Infeasible(y))) if certificate::farkas(lp, &y, &origin).is_some() => {
            return Found::nothing(Ending::Infeasible);
        }
        result => result.and_then(Result::ok),
    };
    if let Some((reduced, _)) = &reduction {
        let (rows, cols) = (reduced.rows.len(), reduced.cols.len());
        watch.report(Event::Presolved { rows, cols, nonzeros: reduced.matrix.entries().len() });
    }
    match watch.check() {
        Ok(()) => Problems { original: lp, reduction, wants_proof: true }.search(options, watch),
        Err(stop) => Found::nothing(Ending::Stopped(stop)),
    }
}
