//! What happens at the root alone: probing, rounds of cuts, and fixing by its reduced costs
//! whenever the incumbent improves.

use super::Search;
use super::node::{Exit, within_reach};
use crate::mip::cliques::Cliques;
use crate::mip::cuts::Rounds;
use crate::mip::{CutKind, Propagation, probing};

/// The root relaxation's optimum, as far as fixing needs it.
#[derive(Default)]
pub(super) struct RootDuals {
    pub objective: f64,
    /// The sum of its fractionalities.
    pub infeasibility: f64,
    /// Each integer column that has a reduced cost, with its value and that cost.
    costs: Vec<(usize, f64, f64)>,
    /// Whether the cutoff has fallen since they were last used.
    pub is_due: bool,
}

impl Search<'_, '_> {
    /// Probes, and sets up the rounds of cuts.
    pub(super) fn prepare_root(&mut self) -> Result<Rounds, Exit> {
        let wants_cliques = self.options.cuts.contains(&CutKind::Clique);
        // Presolve has probed already, but has not kept the implications.
        let is_probed = self.options.presolve && !self.has_callback();
        let mut conflicts = Vec::new();
        if self.options.propagation != Propagation::Never && (wants_cliques || !is_probed) {
            conflicts =
                probing::probe(self.model, &mut self.domain, &mut self.pace.watch)?.conflicts;
        }
        Ok(Rounds::new(self.model, wants_cliques.then(|| Cliques::new(self.model, &conflicts))))
    }

    /// Does a round of cuts, if `rounds` are still going on. Returns whether the rows have changed.
    pub(super) fn cut_root(&mut self, rounds: &mut Option<Rounds>) -> Result<bool, Exit> {
        let Some(active) = rounds else { return Ok(false) };
        self.check_progress()?;
        let (cuts, idle) = active.next(self);
        cuts.iter().for_each(|cut| self.watch_cut(cut));
        if cuts.is_empty() {
            *rounds = None;
        }
        let changes = !cuts.is_empty() || idle.contains(&true);
        if changes {
            self.change_rows(|k| !idle[k], cuts);
        }
        Ok(changes)
    }

    pub(super) fn remember_root(&mut self) {
        let costs = self
            .model
            .integers
            .iter()
            .map(|&j| (j, self.x[j], self.relaxation.engine.reduced_cost(j)));
        self.root = RootDuals {
            objective: self.objective,
            infeasibility: self.infeasibility(),
            costs: costs.filter(|&(.., cost)| cost != 0.0).collect(),
            is_due: false,
        };
    }

    /// The domain must be at the root. If that leaves no point, no node is of any use.
    pub(super) fn fix_by_root_duals(&mut self) {
        self.root.is_due = false;
        let (mark, room) = (self.domain.mark(), self.cutoff - self.root.objective);
        let mut costs = self.root.costs.iter();
        let result = costs.try_for_each(|&(j, value, cost)| {
            self.domain.restrict(j, within_reach(value, cost, room))
        });
        if result.and_then(|()| self.propagate()).is_err() {
            self.domain.backtrack(mark);
            self.cutoff = f64::NEG_INFINITY;
        }
    }
}
