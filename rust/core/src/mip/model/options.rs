//! What a caller asks of the search.

use std::time::Duration;

use super::PoolRequest;
use crate::lp::Reporting;
use crate::model::Basis;
use crate::model::tolerances::{INTEGER_TOLERANCE, OBJECTIVE_TOLERANCE};
use crate::runtime::Threads;

/// How the column to branch on is picked among the fractional ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Branching {
    /// Pseudocosts, with strong branching until they are reliable.
    Reliability,
    /// The one of least index.
    First,
    /// The one of greatest index.
    Last,
    /// The one nearest to a half.
    MostFractional,
    /// The largest loss after one dual pivot.
    DriebeekTomlin,
    /// Pseudocosts, each begun with one strong branching.
    Pseudocost,
}

/// Where the search goes on when it cannot go deeper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    /// The best estimate, now and then the best bound; a plunge ends when its bound grows poor.
    BestEstimate,
    /// The newest node.
    DepthFirst,
    /// The oldest node.
    BreadthFirst,
    /// The least bound.
    BestBound,
    /// The least bound plus a price for its parent's sum of fractionalities.
    BestProjection,
}

/// Where bounds are tightened from the rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Propagation {
    /// Nowhere.
    Never,
    /// At the root, with probing.
    Root,
    /// At every node as well.
    Everywhere,
}

/// A family of cuts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CutKind {
    /// Gomory's mixed-integer cuts.
    Gomory,
    /// Complemented mixed-integer rounding of aggregated rows, and path, zero-half and implied
    /// bound cuts.
    Rounding,
    /// Lifted covers of knapsacks.
    Cover,
    /// Cliques of conflicting binary columns.
    Clique,
}

/// The settings of a search. The default is the solver's own choice, without limits.
#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    /// The branching rule.
    pub branching: Branching,
    /// The backtracking rule.
    pub selection: Selection,
    /// Where to propagate bounds.
    pub propagation: Propagation,
    /// Whether to presolve. A search with a callback never does.
    pub presolve: bool,
    /// Whether presolve replaces each bounded general integer by binary digits.
    pub binarize: bool,
    /// The families of cuts to separate.
    pub cuts: Vec<CutKind>,
    /// Whether to run the feasibility pump at the root, if there is no incumbent by then.
    pub pump: bool,
    /// Whether to round each relaxed solution in the directions in which its columns have no locks.
    pub simple_rounding: bool,
    /// For about how long to improve the first solution by proximity search, if at all. The work
    /// clock measures that.
    pub proximity: Option<Duration>,
    /// Whether the relaxations use the long-step ratio test.
    pub long_steps: bool,
    /// Values of some or all columns. If a solution agrees with the integer ones, the search starts
    /// with it.
    pub start: Option<Vec<Option<f64>>>,
    /// The branching priority of each column; empty if none has one. The highest goes first.
    pub priorities: Vec<i32>,
    /// Rows that are left out of the relaxations for as long as no solution violates them.
    pub lazy_rows: Vec<usize>,
    /// The solutions to keep besides the best.
    pub pool: PoolRequest,
    /// Only a solution with a lower objective is of use.
    pub cutoff: f64,
    /// Makes the search list this many of the best solutions that differ in an integer column among
    /// so many first columns. Its incumbent is then the last of them. The solver sets this itself.
    pub listing: Option<(usize, usize)>,
    /// Whether to run the other heuristics.
    pub heuristics: bool,
    /// A value this near to an integer is not branched on, unless rounding it does harm.
    pub integer_tolerance: f64,
    /// A node must be able to beat the incumbent by this much, relative to one plus the incumbent's
    /// objective. A value up to the default only caps the solver's own, finer tolerance.
    pub objective_tolerance: f64,
    /// The search ends once the relative gap is at most this, if that is positive.
    pub gap: f64,
    /// The same for the absolute gap.
    pub absolute_gap: f64,
    /// The most nodes to process.
    pub node_limit: u64,
    /// The longest time to take.
    pub time_limit: Option<Duration>,
    /// The time between two reports of the search; none are made if `None`. The start, each better
    /// solution and the end are reported too.
    pub report_interval: Option<Duration>,
    /// When to report the iterations of the root relaxation.
    pub relaxation_reporting: Option<Reporting>,
    /// The threads. A callback allows the tree only one.
    pub threads: Threads,
    /// Selects the random choices. Each seed gives the same search on every run.
    pub seed: u64,
    /// The names of techniques to leave out, of those in [`crate::mip::techniques`].
    pub disabled: Vec<String>,
    /// For testing: a feasible point that the search follows while it beats the incumbent. No step
    /// may cut it off without keeping a point that is as good. It changes nothing in the search.
    pub debug_solution: Option<Vec<f64>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            branching: Branching::Reliability,
            selection: Selection::BestEstimate,
            propagation: Propagation::Everywhere,
            presolve: true,
            binarize: false,
            cuts: vec![CutKind::Gomory, CutKind::Rounding, CutKind::Cover, CutKind::Clique],
            pump: true,
            simple_rounding: true,
            proximity: None,
            long_steps: true,
            start: None,
            priorities: Vec::new(),
            lazy_rows: Vec::new(),
            pool: PoolRequest::default(),
            cutoff: f64::INFINITY,
            listing: None,
            heuristics: true,
            integer_tolerance: INTEGER_TOLERANCE,
            objective_tolerance: OBJECTIVE_TOLERANCE,
            gap: 0.0,
            absolute_gap: 0.0,
            node_limit: u64::MAX,
            time_limit: None,
            report_interval: None,
            relaxation_reporting: None,
            threads: Threads::ONE,
            seed: 0,
            disabled: Vec::new(),
            debug_solution: None,
        }
    }
}

impl Options {
    /// Whether the technique of this `name` may run.
    pub(crate) fn allows(&self, name: &str) -> bool {
        !self.disabled.iter().any(|disabled| disabled == name)
    }

    /// The options for a silent search that is a step of this one. It obeys the same switches, and
    /// gets its limits and its goal from whoever starts it.
    pub(crate) fn for_subproblem(&self) -> Self {
        Self {
            cuts: self.cuts.clone(),
            binarize: false,
            proximity: None,
            start: None,
            priorities: Vec::new(),
            lazy_rows: Vec::new(),
            listing: None,
            node_limit: u64::MAX,
            report_interval: None,
            relaxation_reporting: None,
            disabled: self.disabled.clone(),
            debug_solution: None,
            ..*self
        }
    }
}

/// An optimal solution of the linear relaxation.
#[derive(Clone, Debug, PartialEq)]
pub struct Root {
    /// Its basis.
    pub basis: Basis,
    /// The value of each column.
    pub values: Vec<f64>,
    /// The dual value of each row.
    pub duals: Vec<f64>,
}
