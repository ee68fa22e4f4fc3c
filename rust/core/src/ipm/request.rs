//! What a caller asks of the interior-point solver, and what it gets back.

use std::time::Duration;

use crate::lp::BasicSolution;
use crate::model::{Ordering, Solution};
use crate::monitor::Stop;

/// The settings of one solve. The default leaves every choice to the solver and sets no limit.
#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    /// The order of the factorization, unless the solver is to choose it.
    pub ordering: Option<Ordering>,
    /// Whether to presolve.
    pub presolve: bool,
    /// Whether the simplex method may settle a problem on which the iterates diverge or stall.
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

/// The result of a solve.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    /// Why it ended.
    pub ending: Ending,
    /// Whether `solution` is optimal, as it also is when only the crossover failed to finish.
    pub is_optimal: bool,
    /// The best point, if the solve came as far as having one.
    pub solution: Option<Solution>,
    /// The optimal basic solution, if a crossover was asked for and finished.
    pub basic: Option<BasicSolution>,
    /// The interior-point iterations.
    pub iterations: u64,
    /// The iterations of the simplex method, without the pushes of a crossover.
    pub simplex_iterations: u64,
}
