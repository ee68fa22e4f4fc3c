//! The driver for linear programs: it presolves, scales, picks a simplex method, and believes an
//! answer only when it holds in the caller's own data.
//!
//! The data are rounded, so an answer is wrong only if a *better point* exists that is feasible but
//! for rounding errors. Each later step looks for such a point, and none replaces an answer by a worse
//! one that it owes to the last digits: `certify` checks the answer, `cleanup` goes on with tighter
//! tolerances, `refinement` and `widening`, and `doubt` says what is left for [`exact`] to review.

mod certify;
pub(crate) mod check;
mod cleanup;
mod crossover;
mod doubt;
pub mod exact;
mod far_bounds;
mod ill_conditioning;
pub mod interior;
mod race;
mod rays;
mod reduce;
mod refinement;
mod request;
mod sensitivity;
mod setup;
mod solver;
mod widening;

pub use crate::model::Origins;
pub use crate::simplex::{Pricing, RatioTest, Reporting};
pub(crate) use certify::{basic_solution, is_rough, solve as solve_checked};
pub(crate) use crossover::solve_from_point;
pub(crate) use doubt::has_clear_certificate;
pub(crate) use ill_conditioning::is_ill_conditioned;
pub(crate) use rays::{has_bounding_duals, has_sloping_ray, levelled, overturns};
pub(crate) use request::Answer;
pub use request::{
    BasicSolution, BasisSource, Certificate, Choice, Doubt, Ending, Feasibility, Options, Refusal,
    Report, Start, Strategy,
};
pub(crate) use sensitivity::Sensitivity;
pub(crate) use setup::{choose_scaling, settings};
pub(crate) use solver::solve_once;
pub use solver::{Solver, Vectors};
