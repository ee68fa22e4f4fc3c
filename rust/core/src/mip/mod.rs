//! Branch and cut for mixed-integer programs (Achterberg, "Constraint integer programming", 2007).
//!
//! A folder imports only from those above it in this list:
//!
//! - `model`: the problem, the options and the result, and tables that many techniques look up.
//! - `domain`: the columns' bounds at a node, their propagation, and conflict analysis.
//! - `constraints`: special ordered sets, indicators and semi-continuous columns.
//! - `relaxation`: the linear program of a node.
//! - `symmetry`, `presolve`, `lattice`: what is learned of the problem as a whole.
//! - `cuts`, `heuristics`, `branching`: the techniques, each kind behind a trait and in a table.
//! - `search`: the tree, the workers and their coordinator.
//! - `driver`: the way from the caller's problem to a search, and back.
//!
//! A point counts as a solution only once [`Mip::check_feasible`] has passed it in the unreduced
//! data, whichever technique has found it.

mod branching;
mod constraints;
mod cuts;
mod domain;
mod driver;
mod heuristics;
mod lattice;
mod model;
mod presolve;
mod relaxation;
mod search;
mod symmetry;

pub use constraints::hold;
pub use driver::{solve, techniques};
pub use model::{
    Branching, CutKind, Ending, Incumbent, Mip, Options, Origin, PoolRequest, Propagation, Report,
    Root, Row, Selection, Side, relative_gap,
};
pub use search::{Callback, NodeId, NodeSolution, Reason, Reply, Tree, Visit};
