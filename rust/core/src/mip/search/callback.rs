//! The interface through which the caller steers a search.

use std::sync::Arc;

use super::{NodeId, Tree};
use crate::mip::model::{Incumbent, Row, Side};
use crate::model::{Basis, Bounds, Solution};

/// Steers a search.
pub trait Callback {
    /// Looks at the search, and says what to do.
    fn visit(&mut self, visit: Visit<'_>) -> Reply;
}

/// Why the callback is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// There is no current node. [`Reply::node`] may pick the next.
    Select,
    /// The current node's relaxation is about to be solved. [`Reply::bounds`] may tighten it.
    Preprocess,
    /// The relaxation has an optimum that beats the incumbent. [`Reply::rows`] may cut it off.
    LazyRows,
    /// That optimum is fractional. [`Reply::solution`] may offer a feasible point.
    Heuristic,
    /// That optimum is fractional. [`Reply::rows`] and [`Reply::pool`] may cut it off.
    Cuts,
    /// The search is about to branch. [`Reply::branch`] may say how.
    Branch,
    /// There is a new incumbent.
    Improved,
}

/// An optimal solution of the current node's relaxation, over the problem's rows and the added
/// ones.
#[derive(Clone, Debug, PartialEq)]
pub struct NodeSolution {
    /// Its basis.
    pub basis: Basis,
    /// Its values.
    pub values: Solution,
    /// Its objective, with the constant.
    pub objective: f64,
}

/// The state of the search, in the caller's own rows and columns.
pub struct Visit<'a> {
    /// Why the callback is called.
    pub reason: Reason,
    /// The tree. The callback may move it away for the length of the call, and change nodes' data.
    pub tree: &'a mut Tree,
    /// The bounds of the columns in the current, or else the latest, node.
    pub cols: &'a [Bounds],
    /// The rows that follow the problem's own there. A row is the same `Arc` for as long as it
    /// stays.
    pub rows: &'a [Arc<Row>],
    /// The relaxation's solution; `None` for `Select` and `Preprocess`.
    pub solution: Option<NodeSolution>,
    /// The columns that can be branched on, in ascending order.
    pub fractional: &'a [usize],
    /// The best solution so far.
    pub incumbent: Option<&'a Incumbent>,
}

/// What the callback wants. The search reads the fields that the [`Reason`] names.
#[derive(Clone, Debug, Default)]
pub struct Reply {
    /// Whether to end the search now; read for every reason.
    pub terminate: bool,
    /// The active node to process next.
    pub node: Option<NodeId>,
    /// Bounds that these columns must meet as well, in the current node's subtree.
    pub bounds: Vec<(usize, Bounds)>,
    /// Rows to add to the current node; read for `Preprocess` too.
    pub rows: Vec<Row>,
    /// Lazy rows that hold in the whole tree; read for every reason.
    pub tree_rows: Vec<Row>,
    /// Cuts of which the search adds those that it finds worthwhile.
    pub pool: Vec<Row>,
    /// A point that becomes the incumbent if it is feasible and it is better.
    pub solution: Option<Vec<f64>>,
    /// The fractional column to branch on, and perhaps the child to process first.
    pub branch: Option<(usize, Option<Side>)>,
}
