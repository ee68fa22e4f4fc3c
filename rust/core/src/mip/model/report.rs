//! What a search gives back.

use super::Row;
use crate::runtime::{Record, Stop};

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
    /// The gap is within [`super::Options::gap`] or [`super::Options::absolute_gap`].
    GapReached,
    /// [`super::Options::node_limit`] was reached.
    NodeLimit,
    /// [`super::Options::time_limit`] was reached.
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
    /// What each technique has cost and achieved.
    pub statistics: Vec<Record>,
    /// The step that first cut off [`super::Options::debug_solution`]. There should be none.
    pub debug_solution_lost_by: Option<&'static str>,
    /// The best solutions that differ in an integer column, the best first. A single search gives
    /// just the last few before its incumbent.
    pub pool: Vec<Incumbent>,
    /// No solution with other integer values than those of the pool has a lower objective.
    pub pool_bound: f64,
    /// The point that has ended the search by violating a row or a bound that was left out.
    pub(crate) rejected: Option<Vec<f64>>,
    /// The root's lazy rows, if the search has ended so that another can begin with them.
    pub(crate) collected_rows: Vec<Row>,
    /// The incumbent's values, if a search in a frame around them would be much more accurate.
    pub(crate) better_centre: Option<Vec<f64>>,
}

impl Report {
    /// The report of a search that has cost nothing. Points other than `incumbent` are no better
    /// than `bound`.
    pub(crate) fn new(ending: Ending, incumbent: Option<Incumbent>, bound: f64) -> Self {
        Self {
            ending,
            bound: incumbent.iter().fold(bound, |bound, best| bound.min(best.objective)),
            incumbent,
            iterations: 0,
            nodes: 0,
            statistics: Vec::new(),
            debug_solution_lost_by: None,
            pool: Vec::new(),
            pool_bound: f64::NEG_INFINITY,
            rejected: None,
            collected_rows: Vec::new(),
            better_centre: None,
        }
    }
}

impl From<Stop> for Ending {
    fn from(stop: Stop) -> Self {
        if stop == Stop::Interrupted { Self::Interrupted } else { Self::TimeLimit }
    }
}

/// The distance between an incumbent's objective and a bound, relative to the former.
pub fn relative_gap(incumbent: f64, bound: f64) -> f64 {
    (incumbent - bound).abs() / (incumbent.abs() + f64::EPSILON)
}
