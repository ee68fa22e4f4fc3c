//! The problem as its user edits it: names, bounds, costs, the matrix, a basis and its solution.
//!
//! An edit costs in proportion to what it touches, and one that fails changes nothing. A row or a
//! column is addressed by its *position*, which falls when an earlier one is deleted, and is stored
//! in a *slot*, which stays. The matrix and the name index refer to slots only.
//!
//! A position given on its own must be in range, as for a slice. Lists of positions are checked.
//! Edits leave the stored solution as it is: it is that of the last solve.

mod basis_repair;
mod batch;
mod bulk;
mod error;
mod exact;
mod factors;
mod feature_edits;
mod features;
mod forgo;
mod integer;
mod interior;
mod line;
mod lines;
mod matrix;
mod names;
mod nonzeros;
mod optimum;
mod order;
mod piecewise;
mod pool;
mod restore;
mod room;
mod scale;
mod sensitivity;
mod simplex;
mod snapshot;
mod start_point;
mod subproblem;
mod tableau;
mod view;

pub use bulk::{Columns, Rejection, Revision};
pub use error::EditError;
pub use exact::{ExactRun, ExactSolution};
pub use factors::{BasisError, FactorPlan, Update};
pub use feature_edits::FeatureKind;
pub use features::{Features, Function, NamedIndicator, NamedSos, Objective, Rank};
pub use integer::{IntegerStatus, IntegerSummary, SearchRefusal, SearchRun};
pub use interior::{InteriorStatus, InteriorSummary};
pub use line::{BoundType, Line};
pub use matrix::first_repeat;
pub use names::{MAX_NAME_CHARS, Name};
pub use room::{Demand, Task};
pub use scale::{ScalePlan, ScaleReport};
pub use sensitivity::Limit;
pub use simplex::{SimplexResult, SimplexRun};
pub use snapshot::{Reading, Snapshot, SolutionKind};
pub use start_point::Fault;
pub use subproblem::{Amendment, Subproblem};
pub use tableau::{Pivot, Term};

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::exact::Values;
use crate::lp::{BasisSource, Certificate, Feasibility, Solver};
use crate::model::{Basis, Bounds, Status, Variable};
use crate::runtime::Record;
use lines::Lines;
use nonzeros::Nonzeros;
use optimum::Optimum;
use pool::Pool;

/// The most rows, and the most columns, that a problem may have.
pub const MAX_LINES: usize = 100_000_000;

/// The most nonzeros that a problem may have.
pub const MAX_NONZEROS: usize = 500_000_000;

/// Rows or columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    /// The constraints.
    Row,
    /// The variables.
    Col,
}

impl Axis {
    /// The other axis.
    pub fn crossing(self) -> Self {
        match self {
            Self::Row => Self::Col,
            Self::Col => Self::Row,
        }
    }
}

/// The direction of optimization.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sense {
    /// Toward the least objective.
    #[default]
    Minimize,
    /// Toward the greatest objective.
    Maximize,
}

impl Sense {
    /// Turns a cost, a dual or an objective into that of the equivalent minimization, or back.
    #[inline]
    pub fn orient(self, value: f64) -> f64 {
        match self {
            Self::Minimize => value,
            // Unlike negation, this never makes a negative zero.
            Self::Maximize => 0.0 - value,
        }
    }
}

/// What is known of the stored basic solution as a whole. Its values are in each [`Line`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct BasicSummary {
    /// The state of the primal values; `None` if they are undefined.
    pub primal: Option<Feasibility>,
    /// The state of the dual values; `None` if they are undefined.
    pub dual: Option<Feasibility>,
    /// The objective, with its constant.
    pub objective: f64,
    /// The variable that shows the problem to be unbounded or infeasible.
    pub ray: Option<Variable>,
}

/// A linear or mixed-integer program.
#[derive(Default)]
pub struct Problem {
    /// The problem's name.
    pub name: Option<Name>,
    /// The objective's name.
    pub objective_name: Option<Name>,
    /// The direction of optimization.
    pub sense: Sense,
    /// The simplex iterations of all solves so far.
    pub iterations: u64,
    /// The rules for the factors of the simplex method.
    pub factor_plan: FactorPlan,
    constant: f64,
    /// The rows and the columns, by [`Axis`].
    lines: [Lines; 2],
    /// Indexed by slots. The line of a vacant slot is empty.
    matrix: Nonzeros,
    /// Indexed by slots too.
    features: Features,
    /// By [`Axis`], the slots that a set, an indicator or an objective has had since their lines
    /// were added. Deleting any other line needs no search through those.
    listed: [BTreeSet<usize>; 2],
    /// The nonzeros added since the matrix was last packed.
    inserted: usize,
    /// The nonzeros removed since the matrix was last packed.
    discarded: usize,
    /// Whether the matrix or a dimension has changed since the last solve.
    reshaped: bool,
    /// The automatic scaling that made the scale factors, while it would make the same ones again.
    scaled: Option<(ScalePlan, ScaleReport)>,
    basis_source: BasisSource,
    basic: BasicSummary,
    /// What lets a solve confirm the last one's optimum from the journals of the lines.
    optimum: Option<Optimum>,
    /// The exact form of the last basic solution to be stored, if it has one.
    exact: Option<Arc<Values>>,
    /// The last solve's proof that there is no optimum, and the direction at that time. An edit
    /// that could spoil it drops it.
    certificate: Option<(Arc<Certificate>, Sense)>,
    interior: InteriorSummary,
    integer: IntegerSummary,
    pool: Pool,
    /// What each technique has done in the last search.
    statistics: Vec<Record>,
    /// That of the last solve, with its factorization and pricing weights.
    solver: Option<Solver>,
    /// Whether the basis is known to be regular.
    factorized: bool,
    /// The basic variables in order, for as long as the solver has their factors.
    header: Option<Vec<Variable>>,
}

impl Problem {
    /// A copy with the same data, basis and solution, but no name index and no iterations.
    pub fn duplicate(&self, with_names: bool) -> Self {
        Self {
            name: self.name.clone().filter(|_| with_names),
            objective_name: self.objective_name.clone().filter(|_| with_names),
            lines: self.lines.each_ref().map(|lines| lines.duplicate(with_names)),
            matrix: self.matrix.clone(),
            features: self.features.duplicate(with_names),
            listed: self.listed.clone(),
            pool: self.pool.clone(),
            iterations: 0,
            exact: self.exact.clone(),
            certificate: self.certificate.clone(),
            solver: None,
            optimum: None,
            factorized: false,
            header: None,
            statistics: Vec::new(),
            ..*self
        }
    }

    /// A copy that answers every question as this problem does.
    pub fn replica(&self) -> Self {
        let Self { iterations, factorized, .. } = *self;
        let mut copy = Self { iterations, factorized, ..self.duplicate(true) };
        copy.set_indexed(self.is_indexed());
        copy
    }

    #[inline]
    fn along(&self, axis: Axis) -> &Lines {
        &self.lines[axis as usize]
    }

    #[inline]
    fn along_mut(&mut self, axis: Axis) -> &mut Lines {
        &mut self.lines[axis as usize]
    }

    /// The number of rows or of columns.
    #[inline]
    pub fn count(&self, axis: Axis) -> usize {
        self.along(axis).len()
    }

    /// The row or column at `position`.
    #[inline]
    pub fn line(&self, axis: Axis, position: usize) -> &Line {
        self.along(axis).get(position)
    }

    /// Every row or every column, in order.
    pub fn lines(&self, axis: Axis) -> impl ExactSizeIterator<Item = &Line> {
        self.along(axis).iter()
    }

    /// The row or column of `variable`.
    #[inline]
    pub fn variable(&self, variable: Variable) -> &Line {
        match variable {
            Variable::Row(i) => self.line(Axis::Row, i),
            Variable::Col(j) => self.line(Axis::Col, j),
        }
    }

    /// Every row and then every column.
    pub fn variables(&self) -> impl Iterator<Item = Variable> + use<> {
        let rows = (0..self.count(Axis::Row)).map(Variable::Row);
        rows.chain((0..self.count(Axis::Col)).map(Variable::Col))
    }

    fn gather<T>(&self, axis: Axis, field: impl Fn(&Line) -> T) -> Vec<T> {
        self.lines(axis).map(field).collect()
    }

    /// The objective's constant.
    pub fn constant(&self) -> f64 {
        self.constant
    }

    /// Sets the objective's constant.
    pub fn set_constant(&mut self, constant: f64) -> Result<(), EditError> {
        self.constant = finite(constant)?;
        Ok(())
    }

    /// Sets the objective's coefficient of column `j`.
    pub fn set_cost(&mut self, j: usize, cost: f64) -> Result<(), EditError> {
        self.along_mut(Axis::Col).get_mut(j).cost = finite(cost)?;
        self.drop_ray();
        Ok(())
    }

    /// Says whether column `j` must take whole values.
    pub fn set_integer(&mut self, j: usize, integer: bool) {
        self.along_mut(Axis::Col).get_mut(j).integer = integer;
    }

    /// Sets those of `bounds` that `bound_type` uses. One that is infinite, or the largest finite
    /// number, is no bound, and the stored type says so. A nonbasic status follows the bounds.
    pub fn set_bounds(
        &mut self,
        axis: Axis,
        position: usize,
        bound_type: BoundType,
        bounds: Bounds,
    ) -> Result<(), EditError> {
        self.along_mut(axis).get_mut(position).set_bounds(bound_type, bounds)?;
        self.certificate = None;
        Ok(())
    }

    /// The name of a row or column.
    pub fn line_name(&self, axis: Axis, position: usize) -> Option<&Name> {
        self.along(axis).name(position)
    }

    /// Sets or erases the name of a row or column. Names need not differ.
    pub fn set_line_name(&mut self, axis: Axis, position: usize, name: Option<Name>) {
        self.along_mut(axis).set_name(position, name);
    }

    /// Builds the name index, unless there is one, or drops it.
    pub fn set_indexed(&mut self, indexed: bool) {
        for lines in &mut self.lines {
            lines.set_indexed(indexed);
        }
    }

    /// Whether the name index exists.
    pub fn is_indexed(&self) -> bool {
        self.along(Axis::Row).is_indexed()
    }

    /// The position of the row or column that the index has known by `name` the longest.
    pub fn find(&self, axis: Axis, name: &str) -> Result<Option<usize>, EditError> {
        self.along(axis).find(name)
    }

    /// Makes a row or column basic or nonbasic. Only one with two bounds has a choice of where to
    /// rest: on the upper bound if `status` says so, otherwise on the lower one.
    pub fn set_status(&mut self, axis: Axis, position: usize, status: Status) {
        let line = self.along_mut(axis).get_mut(position);
        let was_basic = line.status == Status::Basic;
        line.status = line.fitted(match status {
            Status::Basic | Status::Upper => status,
            _ => Status::Lower,
        });
        if was_basic != (status == Status::Basic) {
            self.drop_factors();
        }
        (self.basis_source, self.optimum) = (BasisSource::Caller, None);
    }

    /// The status of every row and column.
    pub fn basis(&self) -> Basis {
        let statuses = |axis| self.gather(axis, |line| line.status);
        Basis { rows: statuses(Axis::Row), cols: statuses(Axis::Col) }
    }

    /// Sets the status of every row and column.
    pub fn set_basis(&mut self, basis: &Basis) {
        let mut is_new = false;
        for (lines, statuses) in self.lines.iter_mut().zip([&basis.rows, &basis.cols]) {
            lines.update(|position, line| {
                is_new |= (line.status == Status::Basic) != (statuses[position] == Status::Basic);
                line.status = line.fitted(statuses[position]);
            });
        }
        if is_new {
            self.drop_factors();
        }
        self.basis_source = BasisSource::Caller;
    }

    /// Who has chosen the basis.
    pub fn basis_source(&self) -> BasisSource {
        self.basis_source
    }

    /// Makes every row basic and every column nonbasic.
    pub fn set_slack_basis(&mut self) {
        self.set_basis(&Basis {
            rows: vec![Status::Basic; self.count(Axis::Row)],
            cols: self.gather(Axis::Col, |col| Status::resting(col.bounds)),
        });
    }

    /// The state of the stored basic solution.
    pub fn basic(&self) -> &BasicSummary {
        &self.basic
    }

    /// The last solve's proof that there is no optimum, if it still holds.
    pub fn certificate(&self) -> Option<&Certificate> {
        let (certificate, sense) = self.certificate.as_ref()?;
        let holds = *sense == self.sense || matches!(**certificate, Certificate::Farkas(_));
        holds.then_some(certificate)
    }

    fn keep_certificate(&mut self, certificate: Option<Certificate>) {
        self.certificate = certificate.map(|certificate| (Arc::new(certificate), self.sense));
    }

    /// Takes note of new costs, which do not matter to a proof of infeasibility.
    fn drop_ray(&mut self) {
        self.certificate.take_if(|(certificate, _)| matches!(**certificate, Certificate::Ray(_)));
    }
}

fn finite(value: f64) -> Result<f64, EditError> {
    if value.is_finite() { Ok(value) } else { Err(EditError::NotFinite) }
}

#[cfg(test)]
mod tests;
