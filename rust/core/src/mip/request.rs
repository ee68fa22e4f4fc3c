//! What a caller asks of the search, and what it gets back.

use std::time::Duration;

use super::Row;
use crate::lp::Reporting;
use crate::model::Basis;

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
    /// Complemented mixed-integer rounding of aggregated rows, and path, zero-half and implied bound cuts.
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
    /// Whether to round each relaxed solution in the ways that no row can object to.
    pub simple_rounding: bool,
    /// For how long to improve the first solution by proximity search, if at all.
    pub proximity: Option<Duration>,
    /// Whether the relaxations use the long-step ratio test.
    pub long_steps: bool,
    /// Values of some or all columns. If a solution agrees with the integer ones, the search starts
    /// with it.
    pub start: Option<Vec<Option<f64>>>,
    /// Whether to run the other heuristics.
    pub heuristics: bool,
    /// A value this near to an integer is not branched on, unless rounding it does harm.
    pub integer_tolerance: f64,
    /// A node must promise to beat the incumbent by this much, relative to one plus its objective.
    /// Unless that is more than the default, it is only a limit on the solver's own, finer tolerance.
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
    /// For testing: a feasible point that no step may cut off while it beats the incumbent. The
    /// reductions that keep just one of several optima are then left out.
    pub witness: Option<Vec<f64>>,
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
            heuristics: true,
            integer_tolerance: 1e-5,
            objective_tolerance: Self::DEFAULT_OBJECTIVE_TOLERANCE,
            gap: 0.0,
            absolute_gap: 0.0,
            node_limit: u64::MAX,
            time_limit: None,
            report_interval: None,
            relaxation_reporting: None,
            witness: None,
        }
    }
}

impl Options {
    pub(super) const DEFAULT_OBJECTIVE_TOLERANCE: f64 = 1e-7;

    /// The options for a silent search that is a step of this one. It obeys the same switches, and
    /// gets its limits and its goal from whoever starts it.
    pub(super) fn for_subproblem(&self) -> Self {
        Self {
            cuts: self.cuts.clone(),
            binarize: false,
            proximity: None,
            start: None,
            node_limit: u64::MAX,
            report_interval: None,
            relaxation_reporting: None,
            witness: None,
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
}

/// A point that is feasible in the caller's data, with its integer columns exactly integral.
#[derive(Clone, Debug, PartialEq)]
pub struct Incumbent {
    /// The value of each column.
    pub values: Vec<f64>,
    /// The objective, with its constant.
    pub objective: f64,
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The tree is exhausted: the incumbent is optimal, and without one no point is feasible.
    Complete,
    /// The linear relaxation has no feasible point.
    RelaxationInfeasible,
    /// The linear relaxation is unbounded.
    RelaxationUnbounded,
    /// The gap is within [`Options::gap`] or [`Options::absolute_gap`].
    GapReached,
    /// [`Options::node_limit`] was reached.
    NodeLimit,
    /// [`Options::time_limit`] was reached.
    TimeLimit,
    /// The monitor asked to stop.
    Interrupted,
    /// The callback asked to stop.
    Terminated,
    /// Rounding errors kept a relaxation from being solved.
    Failed,
}

/// The result of a search.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    /// Why it ended.
    pub ending: Ending,
    /// The best solution found.
    pub incumbent: Option<Incumbent>,
    /// No feasible point has a lower objective, by more than the solver's own tolerance.
    pub bound: f64,
    /// The simplex iterations that it took.
    pub iterations: u64,
    /// The nodes that it processed.
    pub nodes: u64,
    /// The root's lazy rows, if the search has ended so that another can begin with them.
    pub(super) scouted_rows: Vec<Row>,
    /// The step that first cut off [`Options::witness`]. There should be none.
    pub witness_lost_by: Option<&'static str>,
}
