//! The factorization of the basis, as the caller sees it.
//!
//! It *exists* from a solve or [`Problem::factorize`] until an edit changes the basis matrix `B`,
//! which holds the basic columns of `[I -A]`. The factors themselves are the kept solver's, and are
//! brought up to date only when they are used.

use super::{Axis, BasicSummary, Problem, Task};
use crate::linalg::lu::Controls;
use crate::lp::{BasisSource, Options, Refusal, Start};
use crate::model::{Status, Variable};
use crate::simplex::Simplex;
use crate::sparse::Entry;

/// How the caller wants the factors updated. The LU has only Forrest and Tomlin's way, so this
/// decides no more than which limit on the updates holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Update {
    /// In place.
    #[default]
    ForrestTomlin,
    /// In a Schur complement, by elimination.
    BartelsGolub,
    /// In a Schur complement, by rotations.
    Givens,
}

/// What the caller has asked of the factorization. `None` is the solver's choice.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct FactorPlan {
    /// The kind of update.
    pub update: Update,
    /// Whether to split off the triangular parts first, as the LU does in any case.
    pub triangular_parts: bool,
    /// Whether to pass over columns without a fit pivot. The LU never has such a column.
    pub skip_unfit_columns: Option<bool>,
    /// See [`Controls::threshold`].
    pub threshold: Option<f64>,
    /// See [`Controls::searched_lines`].
    pub searched_lines: Option<usize>,
    /// See [`Controls::drop_tolerance`].
    pub drop_tolerance: Option<f64>,
    /// See [`Controls::update_tolerance`].
    pub update_tolerance: Option<f64>,
    /// The most updates, if they are to be made in place.
    pub max_updates: Option<usize>,
    /// The most updates, if they are to be made in a Schur complement.
    pub max_schur_updates: Option<usize>,
}

impl FactorPlan {
    pub(super) fn controls(&self) -> Controls {
        let own = Controls::default();
        let is_in_place = self.update == Update::ForrestTomlin;
        let max_updates = if is_in_place { self.max_updates } else { self.max_schur_updates };
        Controls {
            threshold: self.threshold.unwrap_or(own.threshold),
            searched_lines: self.searched_lines.unwrap_or(own.searched_lines),
            drop_tolerance: self.drop_tolerance.unwrap_or(own.drop_tolerance),
            update_tolerance: self.update_tolerance.unwrap_or(own.update_tolerance),
            max_updates,
        }
    }
}

/// Why a question about the basis has no answer. A `usize` is a place in the list that was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BasisError {
    /// There is no factorization.
    #[error("the basis factorization does not exist")]
    NoFactors,
    /// A basis that an exact solve or another problem has left is of no use in floating point.
    #[error("the basis cannot be factorized in floating point")]
    Unfit,
    /// The factors would have to be computed again, and there is no room for them.
    #[error("not enough memory")]
    OutOfMemory,
    /// A variable is nonbasic and should not be.
    #[error("the variable must be basic")]
    NotBasic(usize),
    /// A variable is basic and should not be.
    #[error("the variable must be nonbasic")]
    NotNonbasic(usize),
    /// The stored basic solution is not primal feasible.
    #[error("the basic solution must be primal feasible")]
    NotPrimalFeasible,
    /// The stored basic solution is not dual feasible.
    #[error("the basic solution must be dual feasible")]
    NotDualFeasible,
}

impl Problem {
    /// Whether the factorization exists.
    pub fn is_factorized(&self) -> bool {
        self.factorized || self.count(Axis::Row) == 0
    }

    /// Computes the factorization from scratch.
    pub fn factorize(&mut self) -> Result<(), Refusal> {
        self.prepare_factors(true)
    }

    /// Stores the basic solution of the present basis, which is factorized if it has to be.
    pub fn warm_up(&mut self) -> Result<(), Refusal> {
        self.basic = BasicSummary::default();
        self.prepare_factors(false)?;
        let source = self.basis_source;
        let solution = self.solver.as_mut().expect("it has the factors").evaluate();
        self.store(&solution);
        self.basis_source = source;
        Ok(())
    }

    /// Whether the factors have been updated since they were computed.
    pub fn is_factorization_updated(&mut self) -> Result<bool, BasisError> {
        Ok(self.engine()?.is_updated())
    }

    /// The basic variables in the order of the columns of `B`: rows first, each kind ascending.
    pub fn header(&mut self) -> Result<&[Variable], BasisError> {
        if !self.is_factorized() {
            return Err(BasisError::NoFactors);
        }
        if self.header.is_none() {
            self.check_room(&[Task::Simplex]).map_err(|_| BasisError::OutOfMemory)?;
            let (was_factorized, prepared) = (self.factorized, self.prepare_factors(false));
            // The basis is nonsingular all the same, and a question that is refused changes
            // nothing.
            self.factorized |= was_factorized;
            prepared.map_err(|_| BasisError::Unfit)?;
        }
        Ok(self.header.as_deref().expect("the factors are ready"))
    }

    /// The solution of `B x = b`.
    pub fn ftran(&mut self, b: &[f64]) -> Result<Vec<f64>, BasisError> {
        let solved = self.engine()?.ftran(b.iter().enumerate().map(|(i, &b)| Entry::new(i, b)));
        let (header, mut x) = (self.header()?, vec![0.0; b.len()]);
        for (variable, value) in solved {
            x[header.partition_point(|&basic| basic < variable)] = value;
        }
        Ok(x)
    }

    /// The solution of `B' y = c`.
    pub fn btran(&mut self, c: &[f64]) -> Result<Vec<f64>, BasisError> {
        let (header, mut y) = (self.header()?.to_vec(), vec![0.0; c.len()]);
        for e in self.engine()?.btran(|variable| c[header.partition_point(|&k| k < variable)]) {
            y[e.index()] = e.value();
        }
        Ok(y)
    }

    /// The engine that has the factors of the present basis.
    pub(super) fn engine(&mut self) -> Result<&mut Simplex, BasisError> {
        self.header()?;
        Ok(self.solver.as_mut().and_then(|solver| solver.engine_mut()).expect("it has the factors"))
    }

    /// Takes note of an edit that has changed the basis matrix.
    pub(super) fn drop_factors(&mut self) {
        (self.factorized, self.header) = (false, None);
    }

    /// Brings the kept solver to the present data and basis.
    fn prepare_factors(&mut self, afresh: bool) -> Result<(), Refusal> {
        // A basis that is known to be nonsingular is not refused for its condition number.
        let source =
            if self.factorized && !afresh { BasisSource::Solver } else { BasisSource::Caller };
        self.drop_factors();
        let (basis, scaling) = (self.basis(), self.scaling());
        let options = Options { factorization: self.factor_plan.controls(), ..Options::default() };
        let solver = self.take_engine().into_solver();
        let start = Start { basis: &basis, source, scaling: scaling.as_ref() };
        self.solver.insert(solver).factorize(start, &options, afresh)?;
        let basic = |k: &Variable| self.variable(*k).status == Status::Basic;
        (self.factorized, self.header) = (true, Some(self.variables().filter(basic).collect()));
        Ok(())
    }
}
