//! What a caller asks of the LP driver, and what it gets back.

use std::time::Duration;

use crate::linalg::lu::Controls;
use crate::model::tolerances::{DUAL_TOLERANCE, PIVOT_TOLERANCE, PRIMAL_TOLERANCE};
use crate::model::{Basis, Lp, Part, Scaling, Solution, Variable};
use crate::runtime::{Stop, Threads};
use crate::simplex::{Pricing, RatioTest, Reporting};

/// Which simplex method to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// Whichever suits the problem and the starting basis.
    Auto,
    /// The primal method.
    Primal,
    /// The dual method.
    Dual,
    /// The dual method, and the primal one if that fails.
    DualThenPrimal,
}

/// A switch that may be left to the solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    /// The solver decides.
    Auto,
    /// The switch is on.
    On,
    /// The switch is off.
    Off,
}

/// The settings of one solve. The default leaves every choice to the solver and sets no limit.
#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    /// The simplex method.
    pub strategy: Strategy,
    /// The pricing rule.
    pub pricing: Pricing,
    /// The ratio test.
    pub ratio_test: RatioTest,
    /// `On` ignores the starting basis. `Auto` presolves only when there is no basis to lose.
    pub presolve: Choice,
    /// Whether the solver may scale a problem that comes without scale factors.
    pub auto_scale: bool,
    /// How far a value may lie outside its bounds.
    pub primal_tolerance: f64,
    /// How far a reduced cost may have the wrong sign.
    pub dual_tolerance: f64,
    /// An entry of the tableau up to this size is never a pivot.
    pub pivot_tolerance: f64,
    /// The rules for the factors of the basis.
    pub factorization: Controls,
    /// The dual method stops once it has proved that the minimum lies above this.
    pub objective_limit: f64,
    /// Selects the random perturbations.
    pub seed: u64,
    /// The threads, which only a solve from scratch by a method of the solver's choice uses.
    pub threads: Threads,
    /// The most iterations to do.
    pub iteration_limit: u64,
    /// The longest time to take.
    pub time_limit: Option<Duration>,
    /// When to report iterations; never if `None`.
    pub reporting: Option<Reporting>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            strategy: Strategy::Auto,
            pricing: Pricing::SteepestEdge,
            ratio_test: RatioTest::LongStep,
            presolve: Choice::Auto,
            auto_scale: true,
            primal_tolerance: PRIMAL_TOLERANCE,
            dual_tolerance: DUAL_TOLERANCE,
            pivot_tolerance: PIVOT_TOLERANCE,
            factorization: Controls::default(),
            objective_limit: f64::INFINITY,
            seed: 0,
            threads: Threads::ONE,
            iteration_limit: u64::MAX,
            time_limit: None,
            reporting: None,
        }
    }
}

impl Options {
    /// Whether the caller wants the optimum itself, and has not loosened the dual tolerance.
    pub(super) fn wants_optimum(&self) -> bool {
        self.dual_tolerance <= Self::default().dual_tolerance
    }
}

/// Where a starting basis comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BasisSource {
    /// Nobody has chosen the basis, so the solver may start from another.
    #[default]
    Untouched,
    /// The caller has set the basis: the solve starts there, by the primal method unless it is dual
    /// feasible or another method is asked for.
    Caller,
    /// An earlier solve has left the basis.
    Solver,
}

/// The state from which a solve starts.
#[derive(Clone, Copy, Debug)]
pub struct Start<'a> {
    /// The starting basis.
    pub basis: &'a Basis,
    /// Who chose that basis.
    pub source: BasisSource,
    /// The caller's scale factors, if there are any.
    pub scaling: Option<&'a Scaling>,
}

/// Why a solve could not start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    /// The number of basic variables is not the number of rows.
    #[error("the initial basis is invalid")]
    BasisNotSquare,
    /// The basis matrix is singular to working precision.
    #[error("the initial basis is singular")]
    SingularBasis,
    /// The basis matrix has so large a condition number that no digit of a solution would hold.
    #[error("the initial basis is ill-conditioned")]
    IllConditionedBasis,
    /// A lower bound lies above its upper bound.
    #[error("a lower bound lies above its upper bound")]
    CrossedBounds(Variable),
}

/// Why a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The solution is optimal.
    Optimal,
    /// There is no feasible point.
    Infeasible,
    /// The solution is feasible, and the objective falls without end.
    Unbounded,
    /// The minimum lies above [`Options::objective_limit`].
    ObjectiveLimit,
    /// [`Options::iteration_limit`] was reached.
    IterationLimit,
    /// [`Options::time_limit`] was reached.
    TimeLimit,
    /// The monitor asked to stop.
    Interrupted,
    /// Rounding errors kept the solver from an answer that passes its checks.
    Failed,
}

impl From<Stop> for Ending {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::IterationLimit => Self::IterationLimit,
            Stop::TimeLimit => Self::TimeLimit,
            Stop::Interrupted => Self::Interrupted,
        }
    }
}

/// What is known of the primal or of the dual side of a basic solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feasibility {
    /// This solution is feasible.
    Feasible,
    /// This solution is not feasible.
    Infeasible,
    /// No solution is feasible.
    Impossible,
}

/// A proof that a problem has no optimum, in the caller's own rows and columns.
#[derive(Clone, Debug, PartialEq)]
pub enum Certificate {
    /// A multiplier `y` for each row, such that `y' (A x - r)` is negative for all `x` and `r`
    /// within their bounds.
    Farkas(Vec<f64>),
    /// A change of each column that improves the objective, and that no bound blocks.
    Ray(Vec<f64>),
}

/// A valid basis of the caller's problem, and the unscaled values that belong to it.
#[derive(Clone, Debug, PartialEq)]
pub struct BasicSolution {
    /// The basis. A variable whose bounds are equal is `Basic` or `Fixed`.
    pub basis: Basis,
    /// The primal and dual values.
    pub values: Solution,
    /// The objective, with its constant.
    pub objective: f64,
    /// The state of the primal values.
    pub primal: Feasibility,
    /// The state of the dual values.
    pub dual: Feasibility,
    /// The nonbasic variable whose edge is unbounded, or the basic one that proves infeasibility.
    pub ray: Option<Variable>,
    /// The proof, if one side is `Impossible`.
    pub certificate: Option<Certificate>,
}

impl BasicSolution {
    /// Whether both sides are feasible.
    pub fn is_optimal(&self) -> bool {
        [self.primal, self.dual] == [Feasibility::Feasible; 2]
    }

    /// By how much its objective in `lp` exceeds that of `other`. The difference stays accurate
    /// even if the objective has a large constant.
    pub(crate) fn loss(&self, other: &Self, lp: &Lp) -> f64 {
        let (own, others) = (&self.values.col_value, &other.values.col_value);
        if lp.offset.abs() <= lp.objective_terms(own) {
            return self.objective - other.objective;
        }
        lp.cost.iter().zip(own).zip(others).map(|((cost, a), b)| cost * (a - b)).sum()
    }
}

/// The result of a solve that started.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    /// Why the solve ended.
    pub ending: Ending,
    /// The number of simplex iterations.
    pub iterations: u64,
    /// The basic solution at which the solve ended.
    pub solution: BasicSolution,
    /// The review that the answer still needs, if exact arithmetic might find a better point at an
    /// affordable cost.
    pub pending_review: Option<PendingReview>,
}

/// A check in exact arithmetic that [`super::exact::review`] has yet to make.
#[derive(Clone, Debug, PartialEq)]
pub struct PendingReview {
    /// The independent parts of the problem to review, smallest first.
    pub parts: Vec<Part>,
    /// The most work to spend on them, in operations on machine words.
    pub work: u64,
}

/// Why a solve has ended, and its last basic solution.
pub(crate) type Answer = (Ending, BasicSolution);
