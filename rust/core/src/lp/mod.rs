//! The driver for linear programs: it presolves, scales, picks a simplex method, and returns an
//! answer only after checking it in the caller's unscaled data.
//!
//! The data are rounded, so an answer is wrong only if a *better point* exists that is feasible but
//! for rounding errors. Each step after the simplex method looks for such a point, and none
//! replaces an answer by a worse one that is due to the last digits of the data.
//!
//! In the order of a solve:
//!
//! - `solver`, `setup`, `presolved`: the main steps, the solver's own choices, and presolve.
//! - `method_switch`, `crossover`: the switch to the interior-point method, and the way back.
//! - `concurrent`: several methods side by side.
//! - `certify`, `check`: running the engine until its answer passes the checks.
//! - `cleanup`, with `far_bounds`, `widening`, `refinement`, `rays` and `sensitivity`: improving an
//!   answer that has passed.
//! - `pending_review`, `ill_conditioning`: choosing the parts for [`exact`] to solve again.
//!
//! [`interior`] is the driver of the interior-point method.

mod certify;
pub(crate) mod check;
mod cleanup;
mod concurrent;
mod crossover;
pub mod exact;
mod far_bounds;
mod ill_conditioning;
pub mod interior;
mod interior_run;
pub(crate) mod method_switch;
mod pending_review;
mod presolved;
mod race;
mod rays;
mod refinement;
mod request;
mod sensitivity;
mod setup;
mod solver;
mod widening;

pub use crate::model::Origins;
pub use crate::simplex::{Pricing, RatioTest, Reporting};
pub(crate) use certify::{basic_solution, has_large_residuals, solve as solve_checked};
pub(crate) use ill_conditioning::is_ill_conditioned;
pub(crate) use pending_review::has_strict_certificate;
pub(crate) use rays::{Levelled, ray_disproves_optimum};
pub(crate) use refinement::rounding_errors;
pub(crate) use request::Answer;
pub use request::{
    BasicSolution, BasisSource, Certificate, Choice, Ending, Feasibility, Options, PendingReview,
    Refusal, Report, Start, Strategy,
};
pub(crate) use sensitivity::Sensitivity;
pub(crate) use setup::{choose_scaling, settings};
pub(crate) use solver::solve_once;
pub use solver::{Solver, Vectors};
