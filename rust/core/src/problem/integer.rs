//! Solving the problem with its integer restrictions, in the three steps of a simplex solve:
//! [`Problem::begin_search`], [`SearchRun::run`] and [`Problem::finish_search`].

use std::sync::Arc;

use super::simplex::Oriented;
use super::{Axis, EditError, Line, Problem, Sense};
use crate::lp::Feasibility;
use crate::mip::{self, Callback, Ending, Incumbent, Mip, Options, Report, Root};
use crate::model::tolerances::{DUAL_TOLERANCE, LARGE_RESIDUAL, PRIMAL_TOLERANCE};
use crate::model::{Constraints, Kkt, Lp, Status, Variable};
use crate::runtime::{Monitor, Record};

/// What is known of the stored integer solution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum IntegerStatus {
    /// There is none.
    #[default]
    Undefined,
    /// It is feasible, but there may be a better one.
    Feasible,
    /// No point is feasible.
    Impossible,
    /// It is optimal.
    Optimal,
}

/// The stored integer solution as a whole. Its values are in each [`Line`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct IntegerSummary {
    /// What is known of it.
    pub status: IntegerStatus,
    /// The objective, with its constant.
    pub objective: f64,
    /// No feasible point has a better objective; `None` if there has been no search.
    pub bound: Option<f64>,
    /// The nodes that the search has processed.
    pub nodes: u64,
}

impl IntegerSummary {
    /// Whether there is a feasible solution.
    pub(super) fn has_solution(&self) -> bool {
        matches!(self.status, IntegerStatus::Feasible | IntegerStatus::Optimal)
    }

    /// The relative distance from the objective to the bound; infinite if either is missing.
    pub fn gap(&self) -> f64 {
        match (self.status, self.bound) {
            (IntegerStatus::Optimal, None) => 0.0,
            (IntegerStatus::Optimal | IntegerStatus::Feasible, Some(bound)) => {
                mip::relative_gap(self.objective, bound)
            }
            _ => f64::INFINITY,
        }
    }
}

/// Why a search cannot start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SearchRefusal {
    /// This variable has two bounds, of which the lower is not the lesser.
    CrossedBounds(Variable),
    /// This integer column has a bound that is not whole.
    FractionalBound(usize),
    /// This column of an indicator constraint is not binary.
    NotBinary(usize),
    /// The stored basic solution is not optimal.
    NoRoot,
}

/// A search that is ready to run.
pub struct SearchRun {
    pub(super) mip: Arc<Mip>,
    pub(super) constraints: Arc<Constraints>,
    priorities: Vec<i32>,
    lazy_rows: Vec<usize>,
    root: Option<Root>,
    sense: Sense,
}

impl Problem {
    /// The state of the stored integer solution.
    pub fn integer(&self) -> &IntegerSummary {
        &self.integer
    }

    /// What each technique has done in the last search.
    pub fn statistics(&self) -> &[Record] {
        &self.statistics
    }

    /// Drops the integer solution and prepares a search. If it `needs_root`, the last solve of the
    /// relaxation must have found an optimum, though edits may have followed. With other
    /// constraints than integrality it need not, as those change the relaxation and may keep it
    /// bounded.
    pub fn begin_search(&mut self, needs_root: bool) -> Result<SearchRun, SearchRefusal> {
        (self.integer, self.pool) = Default::default();
        self.statistics.clear();
        for lines in &mut self.lines {
            lines.update(|_, line| line.integer_value = 0.0);
        }
        if let Some(variable) = self.first_empty_interval() {
            return Err(SearchRefusal::CrossedBounds(variable));
        }
        if let Some(j) = self.lines(Axis::Col).position(has_fractional_bound) {
            return Err(SearchRefusal::FractionalBound(j));
        }
        let constraints = self.constraints();
        let is_binary =
            |col: &Line| col.integer && col.bounds.lower >= 0.0 && col.bounds.upper <= 1.0;
        if let Some(it) =
            constraints.indicators.iter().find(|it| !is_binary(self.line(Axis::Col, it.col)))
        {
            return Err(SearchRefusal::NotBinary(it.col));
        }
        let was_solved = [self.basic.primal, self.basic.dual] == [Some(Feasibility::Feasible); 2];
        if needs_root && !was_solved && constraints.is_empty() {
            return Err(SearchRefusal::NoRoot);
        }
        let mip = Arc::new(self.mip());
        let root = if was_solved { self.root(&mip.lp) } else { None };
        let (constraints, (priorities, lazy_rows)) = (Arc::new(constraints), self.search_hints());
        Ok(SearchRun { mip, constraints, priorities, lazy_rows, root, sense: self.sense })
    }

    /// Stores what a search has found. The basis and the basic solution stay as they are.
    pub fn finish_search(&mut self, report: &Report) {
        self.iterations += report.iterations;
        if let Some(incumbent) = &report.incumbent {
            self.store_incumbent(incumbent);
        }
        let bound = match (report.ending, &report.incumbent) {
            (Ending::Complete, Some(_)) => {
                self.integer.status = IntegerStatus::Optimal;
                report.bound
            }
            (Ending::Complete | Ending::RelaxationInfeasible, None) => {
                self.integer.status = IntegerStatus::Impossible;
                f64::INFINITY
            }
            _ => report.bound,
        };
        self.integer.bound = Some(self.sense.orient(bound) + 0.0);
        self.integer.nodes = report.nodes;
        let sense = self.sense;
        let points = report.pool.iter().map(|it| (sense.orient(it.objective), &it.values[..]));
        let pool_bound = sense.orient(report.pool_bound.max(bound)) + 0.0;
        self.store_pool(points, Some(pool_bound)).expect("the points are this problem's");
        self.statistics.clone_from(&report.statistics);
    }

    /// Measures the stored integer solution against the present data. It has no duals, so only the
    /// primal conditions mean anything.
    pub fn check_integer_kkt(&self) -> Kkt {
        Kkt::check(&self.lp(), &self.basis(), &self.solution(|line| line.integer_value, |_| 0.0))
    }

    /// Makes `values`, one for each column, the integer solution. It is taken to be feasible.
    pub fn store_point(&mut self, values: Vec<f64>) -> Result<(), EditError> {
        if values.len() != self.count(Axis::Col) {
            return Err(EditError::Shape);
        }
        let terms = self.lines(Axis::Col).zip(&values).map(|(col, value)| col.cost * value);
        let objective = self.sense.orient(terms.fold(self.constant, |sum, term| sum + term));
        self.store_incumbent(&Incumbent { values, objective });
        Ok(())
    }

    pub(super) fn store_incumbent(&mut self, incumbent: &Incumbent) {
        // Adding zero turns a negative zero into zero.
        self.along_mut(Axis::Col).update(|j, col| col.integer_value = incumbent.values[j] + 0.0);
        self.update_integer_activities(0);
        self.integer.status = IntegerStatus::Feasible;
        self.integer.objective = self.sense.orient(incumbent.objective) + 0.0;
    }

    /// Computes the rows' values in the integer solution, from row `first` on.
    pub(super) fn update_integer_activities(&mut self, first: usize) {
        for i in first..self.count(Axis::Row) {
            let activity = self.entries(Axis::Row, i).fold(0.0, |sum, e| {
                sum + e.value() * self.line(Axis::Col, e.index()).integer_value
            });
            self.along_mut(Axis::Row).get_mut(i).integer_value = activity;
        }
    }

    /// The stored basic solution, if it is an optimal vertex of `lp`, which is the present data.
    fn root(&self, lp: &Lp) -> Option<Root> {
        let all = || self.lines(Axis::Row).chain(self.lines(Axis::Col));
        let is_basic = |line: &&Line| line.status == Status::Basic;
        let is_vertex = all().filter(is_basic).count() == lp.rows.len()
            && all().all(|line| is_basic(&line) || line.value == line.status.value(line.bounds));
        let basis = self.basis();
        let solution = self.solution(|line| line.value, |line| line.dual);
        let kkt = Kkt::check(lp, &basis, &solution);
        let is_optimal = [
            (kkt.primal_equality, LARGE_RESIDUAL),
            (kkt.dual_equality, LARGE_RESIDUAL),
            (kkt.primal_bounds, PRIMAL_TOLERANCE),
            (kkt.dual_bounds, DUAL_TOLERANCE),
        ]
        .iter()
        .all(|(residual, tolerance)| residual.relative.size <= *tolerance);
        (is_vertex && is_optimal).then_some(Root {
            basis,
            values: solution.col_value,
            duals: solution.row_dual,
        })
    }
}

fn has_fractional_bound(col: &Line) -> bool {
    col.integer && [col.bounds.lower, col.bounds.upper].iter().any(|&bound| bound != bound.floor())
}

impl SearchRun {
    /// Searches. `monitor` hears of objectives with the sign that they have in the problem.
    pub fn run(
        &self,
        options: &Options,
        monitor: &mut dyn Monitor,
        callback: Option<&mut dyn Callback>,
    ) -> Report {
        let mut monitor = Oriented { monitor, sense: self.sense };
        let (priorities, lazy_rows) = (self.priorities.clone(), self.lazy_rows.clone());
        let options = Options { priorities, lazy_rows, ..options.clone() };
        mip::solve(
            &self.mip,
            &self.constraints,
            self.root.as_ref(),
            &options,
            &mut monitor,
            callback,
        )
    }
}
