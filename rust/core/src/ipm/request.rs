//! What a caller asks of the interior-point solver, and how a solve can end.

use std::time::Duration;

use crate::runtime::Ordering;
use crate::runtime::Stop;

/// The settings of one solve. The default leaves every choice to the solver and sets no limit.
#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    /// The order of the factorization, unless the solver is to choose it.
    pub ordering: Option<Ordering>,
    /// Whether to presolve.
    pub presolve: bool,
    /// Whether the simplex method may take over a problem on which the iterates diverge or stall.
    pub fallback: bool,
    /// Whether to go on from an optimal point to an optimal basis.
    pub crossover: bool,
    /// The most threads that a factorization may use.
    pub threads: usize,
    /// The most iterations to do. Those of the simplex method do not count.
    pub iteration_limit: u64,
    /// The longest time to take.
    pub time_limit: Option<Duration>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            ordering: None,
            presolve: true,
            fallback: true,
            crossover: false,
            threads: 1,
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
