//! The current node of a search, as a problem that a callback reads and amends.
//!
//! It is a copy of the caller's problem, which therefore never has to be restored. Before each call
//! [`Subproblem::show`] brings the copy up to date, and after it [`Subproblem::take_amendments`]
//! turns the callback's edits into a [`Reply`] and takes them back.

use std::sync::Arc;

use super::{Axis, BasicSummary, BoundType, EditError, Name, Problem, SearchRun};
use crate::lp::{BasicSolution, Feasibility};
use crate::mip::{self, Incumbent, Mip, Origin, Reason, Reply, Row, Tree, Visit};
use crate::model::{Bounds, Constraints};

/// An edit that a callback may be allowed to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Amendment {
    /// Appending rows or columns.
    Append(Axis),
    /// Naming, filling or deleting this row or column.
    Line(Axis, usize),
    /// Setting the bounds of this row or column.
    Bounds(Axis, usize),
    /// Building or dropping the name index.
    Index,
}

/// The caller's problem with the bounds, the added rows and the solutions of a node.
pub struct Subproblem {
    problem: Problem,
    mip: Arc<Mip>,
    constraints: Arc<Constraints>,
    reason: Reason,
    /// The rows that follow the caller's own, but for those that the present call has added.
    added: Vec<Arc<Row>>,
    /// The bounds of the columns at the start of the present call.
    cols: Vec<Bounds>,
    /// The objective of the stored integer solution, in the minimization.
    incumbent: Option<f64>,
}

impl Subproblem {
    /// The root of `run`, which `original` has just begun.
    pub fn new(original: &Problem, run: &SearchRun) -> Self {
        let mut problem = original.duplicate(true);
        problem.iterations = original.iterations;
        problem.set_indexed(original.is_indexed());
        let (mip, cols) = (run.mip.clone(), run.mip.lp.cols.clone());
        let constraints = Arc::clone(&run.constraints);
        Self {
            problem,
            mip,
            constraints,
            reason: Reason::Select,
            added: Vec::new(),
            cols,
            incumbent: None,
        }
    }

    /// The problem, to read.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The problem, if the reason of the present call allows all of `amendments`.
    pub fn amend(
        &mut self,
        amendments: impl IntoIterator<Item = Amendment>,
    ) -> Option<&mut Problem> {
        let is_allowed = amendments.into_iter().all(|amendment| match amendment {
            Amendment::Index => true,
            Amendment::Bounds(..) if self.reason == Reason::Preprocess => true,
            Amendment::Append(Axis::Row) => {
                matches!(self.reason, Reason::Preprocess | Reason::LazyRows | Reason::Cuts)
            }
            Amendment::Line(Axis::Row, i) | Amendment::Bounds(Axis::Row, i) => {
                i >= self.settled_rows()
            }
            _ => false,
        });
        is_allowed.then_some(&mut self.problem)
    }

    /// Takes on the state of the search.
    pub fn show(&mut self, visit: &mut Visit<'_>) -> Result<(), EditError> {
        self.reason = visit.reason;
        for (j, bounds) in visit.cols.iter().enumerate() {
            // The search may do without far bounds.
            let bounds = bounds.intersection(self.mip.lp.cols[j]);
            if std::mem::replace(&mut self.cols[j], bounds) != bounds {
                self.set_bounds(Axis::Col, j, bounds)?;
            }
        }
        self.show_rows(visit.rows)?;
        self.problem.basic = BasicSummary::default();
        if let Some(solution) = visit.solution.take() {
            self.problem.store(&BasicSolution {
                basis: solution.basis,
                values: solution.values,
                objective: solution.objective,
                primal: Feasibility::Feasible,
                dual: Feasibility::Feasible,
                ray: None,
                certificate: None,
            });
        }
        if let Some(incumbent) = visit.incumbent.filter(|new| Some(new.objective) != self.incumbent)
        {
            self.show_incumbent(incumbent);
        }
        self.show_bound(visit.tree);
        Ok(())
    }

    /// Stores the point `x` as the integer solution if it is feasible and better, and says so.
    pub fn submit(&mut self, x: &[f64]) -> bool {
        let best = self.incumbent.unwrap_or(f64::INFINITY);
        let better = self
            .mip
            .check_feasible(x)
            .filter(|point| point.objective < best && mip::hold(&self.constraints, &point.values));
        better.inspect(|point| self.show_incumbent(point)).is_some()
    }

    /// Who has added row `i`, and at which level; `None` for the caller's own rows. `level` is
    /// that of the current node.
    pub fn provenance(&self, i: usize, level: u32) -> Option<(Origin, u32)> {
        let added = self.added.get(i.checked_sub(self.mip.lp.rows.len())?);
        Some(added.map_or((self.origin(), level), |row| (row.origin, row.level)))
    }

    /// Moves the callback's edits into `reply`. Fails with a new row whose bounds are crossed.
    pub fn take_amendments(&mut self, reply: &mut Reply) -> Result<(), usize> {
        let new_rows = self.settled_rows()..self.problem.count(Axis::Row);
        let mut changed: Vec<usize> = new_rows.collect();
        if self.reason == Reason::Preprocess {
            reply.bounds = self.take_col_bounds();
            // The search cannot change a row, so one that was tightened is added once more.
            changed.extend((0..self.settled_rows()).filter(|&i| {
                let (old, new) = (self.settled_bounds(i), self.problem.line(Axis::Row, i).bounds);
                new.lower > old.lower || new.upper < old.upper
            }));
        }
        let rows: Result<Vec<Row>, usize> = changed.into_iter().map(|i| self.row(i)).collect();
        if self.reason == Reason::Preprocess {
            for i in 0..self.settled_rows() {
                self.restore_bounds(Axis::Row, i, self.settled_bounds(i));
            }
        }
        self.truncate_rows(self.settled_rows());
        reply.rows = rows?;
        Ok(())
    }

    /// The number of rows at the start of the present call.
    fn settled_rows(&self) -> usize {
        self.mip.lp.rows.len() + self.added.len()
    }

    fn settled_bounds(&self, i: usize) -> Bounds {
        let own = &self.mip.lp.rows;
        own.get(i).copied().unwrap_or_else(|| self.added[i - own.len()].bounds)
    }

    fn origin(&self) -> Origin {
        if self.reason == Reason::Cuts { Origin::UserCut(0) } else { Origin::Lazy }
    }

    fn row(&self, i: usize) -> Result<Row, usize> {
        let bounds = self.problem.line(Axis::Row, i).bounds;
        if bounds.lower > bounds.upper {
            return Err(i);
        }
        Ok(Row {
            entries: self.problem.entries(Axis::Row, i).collect(),
            bounds,
            origin: self.origin(),
            level: 0,
            name: self.problem.line_name(Axis::Row, i).map(|name| name.as_str().into()),
        })
    }

    fn take_col_bounds(&mut self) -> Vec<(usize, Bounds)> {
        let mut changes = Vec::new();
        for j in 0..self.cols.len() {
            let col = self.problem.line(Axis::Col, j);
            if col.bounds != self.cols[j] {
                let whole = Bounds::new(col.bounds.lower.ceil(), col.bounds.upper.floor());
                changes.push((j, if col.integer { whole } else { col.bounds }));
                self.restore_bounds(Axis::Col, j, self.cols[j]);
            }
        }
        changes
    }

    fn set_bounds(&mut self, axis: Axis, k: usize, bounds: Bounds) -> Result<(), EditError> {
        self.problem.set_bounds(axis, k, BoundType::of(bounds), bounds)
    }

    fn restore_bounds(&mut self, axis: Axis, k: usize, bounds: Bounds) {
        self.set_bounds(axis, k, bounds).expect("the line has had these bounds");
    }

    fn truncate_rows(&mut self, count: usize) {
        let surplus: Vec<usize> = (count..self.problem.count(Axis::Row)).collect();
        self.problem.remove(Axis::Row, &surplus).expect("the rows are distinct and in range");
    }

    fn show_rows(&mut self, rows: &[Arc<Row>]) -> Result<(), EditError> {
        let kept = self.added.iter().zip(rows).take_while(|(a, b)| Arc::ptr_eq(a, b)).count();
        self.added.truncate(kept);
        let first = self.settled_rows();
        self.truncate_rows(first);
        self.problem.append(Axis::Row, rows.len() - kept)?;
        for (i, row) in (first..).zip(&rows[kept..]) {
            let (indices, values): (Vec<_>, Vec<_>) =
                row.entries.iter().map(|e| (e.index(), e.value())).unzip();
            self.problem.set_entries(Axis::Row, i, &indices, &values)?;
            self.set_bounds(Axis::Row, i, row.bounds)?;
            let name = Name::new(row.name.as_deref().unwrap_or_default())?;
            self.problem.set_line_name(Axis::Row, i, name);
            self.added.push(row.clone());
        }
        self.problem.update_integer_activities(first);
        Ok(())
    }

    fn show_incumbent(&mut self, incumbent: &Incumbent) {
        self.problem.store_incumbent(incumbent);
        self.incumbent = Some(incumbent.objective);
        let Problem { sense, integer, .. } = &mut self.problem;
        integer.bound =
            integer.bound.map(|bound| sense.orient(sense.orient(bound).min(incumbent.objective)));
    }

    fn show_bound(&mut self, tree: &Tree) {
        let open = tree.best().map_or(f64::INFINITY, |node| tree.bound(node));
        let bound = open.min(self.incumbent.unwrap_or(f64::INFINITY));
        self.problem.integer.bound = Some(self.problem.sense.orient(bound));
    }
}
