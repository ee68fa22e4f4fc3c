//! What steers a run of the simplex method, and how a run ends.

use std::time::Duration;

use crate::runtime::{Stop, Watch};

/// How the next pivot is picked among those that make progress.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pricing {
    /// The largest infeasibility: Dantzig's rule.
    Textbook,
    /// The largest infeasibility per length of the edge.
    SteepestEdge,
}

/// How the length of a step is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RatioTest {
    /// The first bound in the way.
    Textbook,
    /// The largest pivot among the bounds that are first within the tolerance.
    Harris,
    /// Harris's test, passing bounds for as long as that gains.
    LongStep,
}

/// How often the iterations are reported to the monitor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reporting {
    /// The iterations between two reports, at least one. Each phase also reports its two ends.
    pub every: u64,
    /// No iteration is reported until the solve has run this long.
    pub delay: Duration,
}

/// The rules and tolerances of a run. The tolerances apply to the scaled problem.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// The pricing rule.
    pub pricing: Pricing,
    /// The ratio test.
    pub ratio_test: RatioTest,
    /// How far a value may lie outside its bounds.
    pub primal_tolerance: f64,
    /// How far a reduced cost may have the wrong sign.
    pub dual_tolerance: f64,
    /// An entry of the tableau up to this size is never a pivot.
    pub pivot_tolerance: f64,
    /// The dual method stops once it has proved that the unscaled minimum lies above this.
    pub objective_limit: f64,
    /// Whether the infeasibilities that remain after removing a perturbation go to the other
    /// method, which suits them.
    pub mix_methods: bool,
    /// Whether an ending holds without computing the values afresh. A tree search saves that time
    /// on each node, and checks the answers that matter itself.
    pub trust_updates: bool,
    /// Whether a perturbation of the dual method is used again by the next solves.
    pub keeps_perturbation: bool,
    /// Selects the random perturbations.
    pub seed: u64,
}

/// What a solve has cost, and how far it is from its end.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    /// The iterations so far.
    pub iterations: u64,
    /// The variables that violate a bound or whose reduced cost has the wrong sign.
    pub infeasibilities: usize,
}

/// Is called with the effort, and returns the work until its next call, or `None` to stop the solve
/// in favour of another method.
pub type SwitchTest<'a> = &'a mut dyn FnMut(Effort, &mut Watch) -> Option<u64>;

/// How a run ended. In every case the basis is valid, and the values belong to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The basis is primal and dual feasible.
    Optimal,
    /// No point is feasible. The dual method names the basis position whose row shows that.
    Infeasible(Option<usize>),
    /// The basis is primal feasible, and nothing blocks this nonbasic variable.
    Unbounded(usize),
    /// The basis is dual feasible, with an objective above the limit.
    ObjectiveLimit,
    /// A limit was reached, or the caller asked to stop.
    Stopped(Stop),
    /// Rounding errors kept the method from making progress.
    Failed,
}
