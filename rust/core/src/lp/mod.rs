//! The driver for linear programs: it presolves, scales, picks a simplex method, and believes an
//! answer only when it holds in the caller's own data.

mod certify;
pub(crate) mod check;
mod crossover;
mod doubt;
mod far_bounds;
mod hazards;
mod race;
mod reduce;
mod request;
mod setup;
mod solver;

pub use crate::model::Origins;
pub use crate::simplex::{Pricing, RatioTest, Reporting};
pub(crate) use certify::{basic_solution, is_rough, solve as solve_checked};
pub(crate) use crossover::solve_from_point;
pub(crate) use doubt::{has_bounding_duals, has_clear_certificate, overturns};
pub(crate) use hazards::{is_small, is_small_and_nearly_parallel, is_small_and_wild};
pub use request::{
    BasicSolution, BasisSource, Certificate, Choice, Ending, Feasibility, Options, Refusal, Report,
    Start, Strategy,
};
pub(crate) use setup::{choose_scaling, settings};
pub(crate) use solver::solve_once;
pub use solver::{Solver, Vectors};
