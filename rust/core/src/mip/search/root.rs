//! What happens at the root alone: probing, and fixing by its reduced costs whenever the incumbent
//! improves.

use std::sync::Arc;

use super::node::within_reach;
use super::{Search, Stage};
use crate::mip::cuts::Separation;
use crate::mip::domain::Conflict;
use crate::mip::relaxation::SavedBasis;
use crate::mip::{Propagation, probing};

/// The root relaxation's optimum, as far as fixing and restarts need it.
#[derive(Default)]
pub(super) struct RootState {
    pub objective: f64,
    /// The sum of its fractionalities.
    pub infeasibility: f64,
    pub basis: Option<Arc<SavedBasis>>,
    /// Each integer column that has a reduced cost, with its value and that cost.
    costs: Vec<(usize, f64, f64)>,
    /// Whether the cutoff has fallen since they were last used.
    pub is_due: bool,
    /// How many integer columns are fixed for good.
    pub fixed: usize,
}

impl Search<'_, '_> {
    /// Adds the rows of an earlier root, probes unless presolve has, and sets up the separation of cuts.
    pub(super) fn prepare_root(&mut self) -> Result<(), Conflict> {
        self.add_scouted_rows();
        let mut own = probing::Findings::default();
        if self.reduction.findings.is_none() && self.options.propagation != Propagation::Never {
            own = probing::probe(self.model, &mut self.domain, &mut self.counter.watch)?;
        }
        let findings = self.reduction.findings.as_ref().unwrap_or(&own);
        let kinds = &self.options.cuts;
        self.separation = (!kinds.is_empty())
            .then(|| Separation::new(self.model, kinds, findings, self.stage == Stage::Lavish));
        Ok(())
    }

    pub(super) fn remember_root(&mut self, basis: Arc<SavedBasis>) {
        // Without a fractional column, the relaxation's solution has proved unreliable.
        let (engine, is_solved) = (&self.relaxation.engine, !self.fractional.is_empty());
        let costs = self.model.integers.iter().map(|&j| (j, self.x[j], engine.reduced_cost(j)));
        self.root = RootState {
            objective: self.objective,
            infeasibility: self.infeasibility(),
            basis: Some(basis),
            costs: costs.filter(|&(.., cost)| cost != 0.0 && is_solved).collect(),
            is_due: true,
            fixed: 0,
        };
    }

    /// Between two nodes, draws the conclusions from a better incumbent and from short clauses. If
    /// they leave no point, no node is of any use.
    pub(super) fn revisit_root(&mut self) {
        if self.root.basis.is_none() || !(self.root.is_due || self.domain.has_news_for_root()) {
            return;
        }
        self.root.is_due = false;
        self.leave_path();
        self.domain.set_cutoff(self.cutoff);
        let room = self.cutoff - self.root.objective;
        let mut result = self.root.costs.iter().try_for_each(|&(j, value, cost)| {
            self.domain.restrict(j, within_reach(value, cost, room))
        });
        if self.options.propagation != Propagation::Never {
            result = result.and_then(|()| self.domain.propagate());
        }
        self.watch_bounds(result.is_ok());
        if result.is_err() {
            self.cutoff = f64::NEG_INFINITY;
        }
        self.domain.settle();
        let bounds = self.domain.bounds();
        self.root.fixed = self.model.integers.iter().filter(|&&j| bounds[j].is_fixed()).count();
    }
}
