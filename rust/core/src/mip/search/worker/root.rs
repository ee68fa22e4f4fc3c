//! What belongs to the root alone: probing, and the global bounds that follow from its reduced
//! costs.

use std::sync::Arc;

use super::Worker;
use super::node::Exit;
use crate::mip::cuts::Implications;
use crate::mip::domain::Conflict;
use crate::mip::model::Propagation;
use crate::mip::model::technique::{PROBING, REDUCED_COST_FIXING};
use crate::mip::presolve::probing::{self, Findings, Plan};
use crate::mip::relaxation::{NodeLp, ReducedCost, SavedBasis};
use crate::mip::search::shared::{RootPoint, RootSolution};
use crate::mip::search::{Host, Instance};
use crate::model::tolerances::PRIMAL_TOLERANCE;
use crate::runtime::Watch;

impl Worker {
    /// Adds the lazy rows that an earlier root has collected, probes unless presolve has done so,
    /// and sets up the separation of cuts.
    pub(super) fn prepare_root(&mut self, watch: &mut Watch) -> Result<(), Conflict> {
        self.add_collected_rows();
        let Instance { model, reduction, options, .. } = &*self.instance;
        let mut own = Findings::default();
        if reduction.findings.is_none()
            && options.propagation != Propagation::Never
            && options.allows(PROBING)
        {
            let counts = &mut vec![0; model.lp.cols.len()];
            let plan = Plan { stake: model.expected_work(0), end: u64::MAX, counts };
            own = probing::probe(model, &mut self.node.domain, plan, watch)?;
        }
        let findings = reduction.findings.as_ref().unwrap_or(&own);
        findings.teach(model, &mut self.node.domain);
        if !options.cuts.is_empty() {
            let implications = Implications::new(model, findings);
            let implications = self.outbox.root.implications.insert(Arc::new(implications));
            self.techniques.begin_separation(
                &self.instance,
                Arc::clone(implications),
                watch.work().done(),
            );
        }
        Ok(())
    }

    /// Keeps each reduced cost of the root's present optimum that would fix its column at a higher
    /// cutoff than the one kept so far, and applies them. Returns whether the optimum has become
    /// infeasible.
    pub(super) fn use_root_costs(&mut self, watch: &mut Watch) -> Result<bool, Conflict> {
        let NodeLp { model, relaxation, x, objective, .. } = &self.node;
        let kept = &mut self.known.root_costs;
        kept.resize(model.integers.len(), None);
        for (kept, &col) in kept.iter_mut().zip(&model.integers) {
            let new = ReducedCost {
                col,
                value: x[col],
                cost: relaxation.engine.reduced_cost(col),
                objective: *objective,
            };
            let reach = |it: ReducedCost| it.objective + it.cost.abs();
            if new.cost != 0.0 && kept.is_none_or(|old| reach(new) > reach(old)) {
                *kept = Some(new);
            }
        }
        let domain = &mut self.node.domain;
        let mark = domain.mark();
        kept.iter()
            .flatten()
            .try_for_each(|it| domain.restrict(it.col, it.bounds(self.node.cutoff)))?;
        watch.count(REDUCED_COST_FIXING, |record| record.bounds += (domain.mark() - mark) as u64);
        self.cuts_off_optimum(mark, watch)
    }

    /// Propagates the changes since `mark`. Returns whether they make the optimum infeasible.
    fn cuts_off_optimum(&mut self, mark: usize, watch: &mut Watch) -> Result<bool, Conflict> {
        self.node.propagate(watch)?;
        let NodeLp { domain, x, .. } = &self.node;
        Ok(domain
            .changed_since(mark)
            .any(|j| domain.is_integer(j) && domain.bounds()[j].violation(x[j]) > PRIMAL_TOLERANCE))
    }

    /// Passes the root's present optimum on to the helpers, whom it starts if that is due, and
    /// takes over what they have found. Returns whether the optimum has become infeasible.
    pub(super) fn confer_at_root(&mut self, host: &mut Host) -> Result<bool, Exit> {
        self.start_team_if_due(host);
        if host.is_alone() {
            return Ok(false);
        }
        self.node.domain.make_global();
        self.outbox.bounds = Some(self.node.domain.global().to_vec());
        self.outbox.root.latest =
            Some(self.root_point(Arc::new(self.node.relaxation.save_basis())));
        host.counter.watch.spend(self.instance.model.pass_work() / 3);
        self.post(host)?;
        self.listen(false, host)?;
        self.restrict_to_foreign_bounds()?;
        Ok(self.cuts_off_optimum(0, &mut host.counter.watch)?)
    }

    fn restrict_to_foreign_bounds(&mut self) -> Result<(), Conflict> {
        let mut bounds = self.known.foreign_bounds.drain(..);
        bounds.try_for_each(|it| self.node.domain.restrict(it.col, it.bounds))
    }

    fn root_point(&self, basis: Arc<SavedBasis>) -> Arc<RootPoint> {
        Arc::new(RootPoint { x: self.node.x.clone(), objective: self.node.objective, basis })
    }

    /// Records the solution of the root, which branches at this `basis`, and passes it on to the
    /// other workers.
    pub(super) fn publish_root(&mut self, basis: Arc<SavedBasis>) {
        let node = &mut self.node;
        let warm_start = (!node.fractional.is_empty()).then(|| node.relaxation.warm_start(&node.x));
        let root = Arc::new(RootSolution {
            point: self.root_point(basis),
            effort: self.effort,
            infeasibility: self.infeasibility(),
            warm_start,
            reduced_costs: std::mem::take(&mut self.known.root_costs)
                .into_iter()
                .flatten()
                .collect(),
        });
        for findings in [&mut self.known.root, &mut self.outbox.root] {
            findings.latest = Some(Arc::clone(&root.point));
            findings.branched = Some(Arc::clone(&root));
        }
        self.known.is_tightening_due = true;
    }

    /// Between two nodes, tightens the global bounds by the root's reduced costs, the cutoff, the
    /// unit clauses and the other workers' bounds. If no point is left, the cutoff falls to minus
    /// infinity, which prunes every node.
    pub(super) fn tighten_global_bounds(&mut self, watch: &mut Watch) {
        let is_due = self.known.is_tightening_due
            || !self.known.foreign_bounds.is_empty()
            || self.node.domain.needs_root_visit();
        if !is_due || self.known.root.latest.is_none() || self.node.cutoff == f64::NEG_INFINITY {
            return;
        }
        self.known.is_tightening_due = false;
        self.leave_path();
        let domain = &mut self.node.domain;
        domain.set_cutoff(self.node.cutoff);
        let mark = domain.mark();
        let mut result = (self.known.root.branched.iter())
            .flat_map(|root| &root.reduced_costs)
            .try_for_each(|it| domain.restrict(it.col, it.bounds(self.node.cutoff)));
        if domain.mark() > mark {
            watch.count(REDUCED_COST_FIXING, |record| {
                record.bounds += (domain.mark() - mark) as u64
            });
        }
        result = result.and(self.restrict_to_foreign_bounds());
        let domain = &mut self.node.domain;
        if self.instance.options.propagation != Propagation::Never {
            result = result.and_then(|()| domain.propagate());
        }
        if let Some(debug) = &self.instance.debug_solution {
            debug.check_node(
                self.known.best(),
                std::iter::empty(),
                result.is_ok().then(|| domain.bounds()),
            );
        }
        domain.make_global();
        domain.charge(watch);
        self.outbox.bounds = Some(domain.global().to_vec());
        if result.is_err() {
            self.node.cutoff = f64::NEG_INFINITY;
        }
    }
}
