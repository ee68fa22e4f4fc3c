//! The modelling language GNU MathProg: text in, arrays out. It knows no solver and opens no file.
//!
//! A [`Translator`] takes these steps, and each imports only from those before it:
//!
//! 1. `syntax` parses the model into the expressions of `model`.
//! 2. `data` reads data sections, tables and a program's values into one store for each object.
//! 3. `plan` works out what the evaluator may skip or keep.
//! 4. `run` executes the statements, and so fills the matrix of `problem`.

mod channel;
mod data;
mod error;
mod host;
mod limits;
mod model;
mod plan;
mod problem;
mod run;
mod symbols;
mod syntax;
mod text;
mod translator;
mod tuples;
mod value;

pub use data::Members;
pub use error::Error;
pub use host::{Cell, Host, Refusal, Reply, Table};
pub use model::Suffix;
pub use problem::{Bounds, Outcome, Problem, Solution};
pub use translator::{Declaration, Translator};
