//! What a caller asks of the interior-point solver, and how a solve can end.

use std::time::Duration;

use crate::model::Solution;
use crate::model::tolerances::NEARLY_OPTIMAL_ERROR;
use crate::runtime::{Ordering, Stop, Threads};

/// One of the two methods that work without a basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// The interior-point method, which factorizes a matrix in each iteration.
    Barrier,
    /// The first-order method, which only multiplies by the matrix.
    FirstOrder,
}

/// The settings of one solve. The default leaves every choice to the solver and sets no limit.
#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    /// The method.
    pub method: Method,
    /// The relative residuals and gap at which to stop, unless the optimum itself is wanted.
    pub tolerance: Option<f64>,
    /// The order of the factorization, unless the solver is to choose it.
    pub ordering: Option<Ordering>,
    /// Whether to presolve.
    pub presolve: bool,
    /// Whether the simplex method may take over a problem on which the iterates diverge or stall.
    pub fallback: bool,
    /// Whether to go on from an optimal point to an optimal basis.
    pub crossover: bool,
    /// The threads.
    pub threads: Threads,
    /// The most iterations to do. Those of the simplex method do not count.
    pub iteration_limit: u64,
    /// The longest time to take.
    pub time_limit: Option<Duration>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Barrier,
            tolerance: None,
            ordering: None,
            presolve: true,
            fallback: true,
            crossover: false,
            threads: Threads::ONE,
            iteration_limit: u64::MAX,
            time_limit: None,
        }
    }
}

/// Why a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The solution is optimal.
    Optimal,
    /// There is no feasible point.
    Infeasible,
    /// The dual has no feasible point: the problem is unbounded, unless it is infeasible too.
    DualInfeasible,
    /// A limit was reached, or the monitor asked to stop.
    Stopped(Stop),
    /// The iterates came no nearer to an answer.
    Stalled,
    /// The Newton system could not be solved, or no basis passed the checks.
    Unstable,
    /// The factor does not fit in memory.
    TooLarge,
}

/// How and where the iterations ended.
pub(crate) struct Outcome {
    pub ending: Ending,
    /// The best point, in the working problem.
    pub solution: Option<Solution>,
    /// The greatest of that point's relative infeasibilities and gap.
    pub error: f64,
    pub iterations: u64,
}

impl Outcome {
    /// The outcome of a solve that reached no point.
    pub fn without_point(ending: Ending) -> Self {
        Self { ending, solution: None, error: f64::INFINITY, iterations: 0 }
    }

    /// Whether the point is worth a crossover.
    pub fn is_nearly_optimal(&self) -> bool {
        self.ending == Ending::Optimal || self.error <= NEARLY_OPTIMAL_ERROR
    }
}
