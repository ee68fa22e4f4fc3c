//! The primal-dual interior-point method for linear programs.
//!
//! `iteration` steps on the reduced problem until an answer passes `check` or `certificate` in the
//! caller's data. `method` takes one step. `newton` computes its directions by solving the linear
//! `system`. `planning` chooses the ordering, and predicts the work.

mod certificate;
mod check;
mod form;
mod iteration;
mod method;
mod newton;
mod planning;
mod point;
mod request;
mod start;
mod system;

use crate::presolve::Reduction;
use crate::runtime::Watch;
pub(crate) use certificate::farkas;
pub(crate) use check::{greatest_error, passes, relative_errors};
use iteration::Task;
pub(crate) use planning::Plan;
pub(crate) use request::Outcome;
pub use request::{Ending, Method, Options};

/// Solves the working problem of `reduction`, without help from the simplex method.
pub(crate) fn solve(reduction: &Reduction, options: &Options, watch: &mut Watch) -> Outcome {
    let task = Task { reduction, options, is_for_crossover: false };
    Plan::new(reduction.working_lp(), options.ordering).solve(task, &mut |_| (), watch)
}
