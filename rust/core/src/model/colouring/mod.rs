//! Colour refinement: sorting the rows and columns into classes whose members look alike (McKay,
//! "Practical graph isomorphism", 1981). Presolve folds an LP by these classes, and branch and cut
//! finds symmetries within them.

mod graph;
mod partition;

pub(crate) use graph::Graph;
pub(crate) use partition::Partition;
