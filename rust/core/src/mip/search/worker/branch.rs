//! The last steps at a node: the choice of a column, fixing by reduced costs, and the two children.

use std::sync::Arc;

use super::Worker;
use super::node::Exit;
use crate::mip::branching::{Choice, Decision};
use crate::mip::domain::Conflict;
use crate::mip::model::Side;
use crate::mip::model::technique::REDUCED_COST_FIXING;
use crate::mip::relaxation::{NodeLp, ReducedCost};
use crate::mip::search::tree::{Branch, Node, Restriction};
use crate::mip::search::{Host, NodeId, Reason};
use crate::runtime::{HasWatch, Watch};

impl Worker {
    /// Decides how to branch. Returns `None` if the rule has tightened a bound instead, so that the
    /// node must be solved again.
    pub(super) fn choose_branching(
        &mut self,
        id: NodeId,
        host: &mut Host,
    ) -> Result<Option<Choice>, Exit> {
        if !self.node.fractional.is_empty()
            && let Some((col, side)) = self.consult(Reason::Branch, host)?.branch
        {
            let choice = Choice::by_value(&self.node, col);
            return Ok(Some(Choice {
                is_from_callback: side.is_some(),
                side: side.unwrap_or(Side::Up),
                ..choice
            }));
        }
        let (decision, name) = (self.ask_branching_rule(host)?, self.techniques.branching.name);
        if let Decision::Solution(_, x) = &decision {
            self.submit(x, name, host)?;
        }
        let (col, bounds) = match decision {
            Decision::Restrict(col, bounds) => (col, bounds),
            Decision::Solution(Choice { col, split, side, bounds, .. }, _)
                if bounds[side as usize] > self.node.cutoff =>
            {
                self.known.pseudocosts.record_cutoff(col, side);
                (col, side.other().bounds(split))
            }
            Decision::Branch(choice) | Decision::Solution(choice, _) => {
                self.fix_by_reduced_costs(&mut host.counter.watch)?;
                return Ok(Some(choice));
            }
        };
        // A node that only tightened bounds could push a column outward for ever. So it branches
        // once the restriction would raise its remoteness.
        if self.remoteness(id, col, bounds) > self.tree.node(id).remoteness {
            return Ok(Some(Choice::by_value(&self.node, col)));
        }
        host.counter.watch.count(name, |record| record.bounds += 1);
        self.restrict(col, bounds)?;
        Ok(None)
    }

    /// Reduced cost fixing: no column may move so far that its reduced cost alone takes the
    /// objective past the cutoff. Implied integers take part, since their bounds round too.
    fn fix_by_reduced_costs(&mut self, watch: &mut Watch) -> Result<(), Conflict> {
        let gap = self.node.cutoff - self.node.objective;
        if gap < f64::INFINITY && self.instance.options.allows(REDUCED_COST_FIXING) {
            let mark = self.node.domain.mark();
            watch.measure(REDUCED_COST_FIXING, |watch| {
                let NodeLp { model, domain, relaxation, x, objective, cutoff, .. } = &self.node;
                watch.spend(4 * model.integers.len());
                let cols = relaxation.engine.movable_cols().filter(|&j| model.is_integer(j));
                let tighter = cols.filter_map(|col| {
                    let (cost, bounds) =
                        (relaxation.engine.reduced_cost(col), domain.bounds()[col]);
                    let it = ReducedCost { col, value: x[col], cost, objective: *objective };
                    (cost.abs() * (bounds.upper - bounds.lower) > gap)
                        .then(|| (col, it.bounds(*cutoff)))
                });
                Vec::from_iter(tighter)
                    .into_iter()
                    .try_for_each(|(j, bounds)| self.restrict(j, bounds))
            })?;
            watch.count(REDUCED_COST_FIXING, |record| {
                record.bounds += (self.node.domain.mark() - mark) as u64
            });
        }
        self.node.propagate(watch)
    }

    /// Makes the two children, and returns the one to go on with.
    pub(super) fn branch(
        &mut self,
        id: NodeId,
        choice: Choice,
        watch: &mut Watch,
    ) -> Option<NodeId> {
        let Choice { col, split, .. } = choice;
        let basis = Arc::new(self.node.relaxation.save_basis());
        if self.node.level == 0 {
            self.publish_root(Arc::clone(&basis));
        }
        let group = self.tree.node_mut(id).symmetry.take();
        let orbital =
            group.as_ref().and_then(|group| self.orbital_branching(id, group, col, watch));
        let (col, alone) = (orbital.as_ref().map_or(col, |it| it.pivot()), [col as u32]);
        let value = if col == choice.col { choice.value } else { self.node.x[col] };
        let children = [Side::Down, Side::Up].map(|side| {
            let distance = if side == Side::Down { value - split } else { split + 1.0 - value };
            let bound = self.tree.node(id).bound.max(choice.bounds[side as usize]);
            let cols = orbital.as_ref().map_or(&alone[..], |it| it.restricted()[side as usize]);
            let bounds = side.bounds(split);
            let remoteness = self.remoteness(id, col, bounds);
            if remoteness > 0 {
                self.safeguards.drift.note(col);
            }
            self.tree.add(Node {
                remoteness: remoteness.max(self.tree.node(id).remoteness),
                restrictions: cols
                    .iter()
                    .map(|&col| Restriction { col: col as usize, bounds })
                    .collect(),
                branchings: cols.len() as u32,
                basis: Some(Arc::clone(&basis)),
                branch: Some(Branch { col, side, distance, parent_objective: self.node.objective }),
                symmetry: orbital.as_ref().map_or(&group, |it| &it.groups[side as usize]).clone(),
                bound,
                estimate: self.estimate(bound, col, side),
                infeasibility: self.infeasibility(),
                parent: Some(id),
                ..Node::default()
            })
        });
        self.path.last_branched = Some(self.tree.node(id).serial);
        self.plunge_into(children, choice)
    }
}
