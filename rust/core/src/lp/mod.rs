//! The driver for linear programs.

mod request;

pub use request::{
    BasicSolution, BasisSource, Choice, Ending, Feasibility, Options, Origins, Pricing, RatioTest,
    Refusal, Report, Reporting, Start, Strategy,
};
