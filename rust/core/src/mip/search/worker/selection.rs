//! Which node comes next.

use super::{Knowledge, Worker};
use crate::mip::branching::Choice;
use crate::mip::model::{Ending, Selection, Side};
use crate::mip::search::{Host, NodeId, Reason};

/// A backtrack goes to the best bound whenever the count of nodes is a multiple of this, so that
/// the gap closes.
const BEST_BOUND_PERIOD: u64 = 5;

/// A plunge goes on while the node's bound lies within this share of the gap above the least bound.
const PLUNGE_SHARE: f64 = 0.5;

/// An incumbent that has lasted for this share of the nodes is likely to be optimal. Then every
/// node below it must be processed anyway, and neighbours in the tree are the cheapest to take in
/// turn. So the search stays in one subtree for up to `SWEEP_SHARE` of the nodes so far less
/// `SWEEP_DELAY`, and at most `MAX_SWEEP`.
const SETTLED_SHARE: f64 = 0.4;
const SWEEP_SHARE: f64 = 0.03;
const SWEEP_DELAY: u64 = 100;
const MAX_SWEEP: u64 = 1000;

impl Worker {
    /// The child that the search plunges into, or else the node to backtrack to.
    pub(super) fn select(&mut self, host: &mut Host) -> Result<NodeId, Ending> {
        if let Some(child) = self.path.plunge.take() {
            return Ok(child);
        }
        if let Some(id) = self.consult(Reason::Select, host)?.node {
            return Ok(id);
        }
        let id = match self.instance.options.selection {
            Selection::DepthFirst => self.tree.previous(None),
            Selection::BreadthFirst => self.tree.next(None),
            Selection::BestBound => self.tree.best(),
            Selection::BestProjection => self.tree.most_promising(),
            Selection::BestEstimate => self.nearby().or_else(|| {
                self.path.sweep_start = (self.known.nodes, self.tree.created_count());
                if self.known.nodes.is_multiple_of(BEST_BOUND_PERIOD) {
                    self.tree.best()
                } else {
                    self.tree.most_promising()
                }
            }),
        };
        Ok(id.expect("a node is active"))
    }

    /// The child to go on with at once, if any.
    pub(super) fn plunge_into(&self, children: [NodeId; 2], choice: Choice) -> Option<NodeId> {
        let child = children[choice.side as usize];
        let plunges = match self.instance.options.selection {
            _ if choice.is_from_callback => true,
            Selection::DepthFirst => true,
            _ if self.is_farther_out(child) => false,
            Selection::BreadthFirst => false,
            Selection::BestEstimate => self.is_sweeping() || self.is_promising(child),
            // The remaining rules always plunge. With a callback, the test below allows a plunge
            // only into a child that it has named, so that it can select every other node.
            _ => true,
        };
        (plunges && (choice.is_from_callback || !self.node.has_callback)).then_some(child)
    }

    /// The newest node, if the search should stay near it.
    fn nearby(&self) -> Option<NodeId> {
        let id = self.tree.previous(None).filter(|&id| !self.is_farther_out(id))?;
        let is_in_sweep =
            self.is_sweeping() && self.tree.node(id).serial >= self.path.sweep_start.1;
        (is_in_sweep || (self.is_child_of_last_branched(id) && self.is_promising(id))).then_some(id)
    }

    fn is_sweeping(&self) -> bool {
        let Knowledge { nodes, improved_at, .. } = self.known;
        let length =
            ((SWEEP_SHARE * nodes as f64) as u64).saturating_sub(SWEEP_DELAY).min(MAX_SWEEP);
        self.known.incumbent.is_some()
            && (nodes - improved_at) as f64 > SETTLED_SHARE * nodes as f64
            && nodes < self.path.sweep_start.0 + length
    }

    /// Whether the node `id` is a child of the node that branched last.
    fn is_child_of_last_branched(&self, id: NodeId) -> bool {
        self.tree.parent(id).map(|parent| self.tree.node(parent).serial) == self.path.last_branched
    }

    /// Whether some waiting node has followed the columns less far outward than the node `id`.
    fn is_farther_out(&self, id: NodeId) -> bool {
        let remoteness = |id: NodeId| self.tree.node(id).remoteness;
        self.tree.most_promising().is_some_and(|nearest| remoteness(nearest) < remoteness(id))
    }

    fn is_promising(&self, id: NodeId) -> bool {
        let least = self.status().bound();
        self.tree.node(id).bound <= least + PLUNGE_SHARE * (self.node.cutoff - least)
    }

    /// The sum of the current solution's distances from integers.
    pub(super) fn infeasibility(&self) -> f64 {
        self.node.fractional.iter().map(|&j| self.node.fractionality(j)).sum()
    }

    /// The estimate of the child with this `bound` that moves `col` to `side`. Lower is better.
    pub(super) fn estimate(&self, bound: f64, col: usize, side: Side) -> f64 {
        if self.instance.options.selection == Selection::BestProjection {
            return self.projection()(bound, self.infeasibility());
        }
        let loss = |&j: &usize| {
            let [down, up] = self.known.pseudocosts.losses(j, self.node.x[j]);
            if j == col { [down, up][side as usize] } else { down.min(up) }
        };
        bound.max(self.node.objective + self.node.fractional.iter().map(loss).sum::<f64>())
    }

    /// The best projection rule (Hirst, 1969): a node's bound, plus its sum of fractionalities at
    /// the price that a unit of that sum has had between the root and the incumbent. Without an
    /// incumbent the most nearly integral node is the best.
    fn projection(&self) -> impl Fn(f64, f64) -> f64 + use<> {
        let ends = self.known.best().zip(self.known.root.branched.as_ref());
        let price = ends.map(|(best, root)| {
            (best.objective - root.point.objective) / root.infeasibility.max(1e-9)
        });
        move |bound, infeasibility| {
            price.map_or(infeasibility, |price| bound + price * infeasibility)
        }
    }

    /// Ranks the waiting nodes again after a new incumbent, if their ranks depend on it.
    pub(super) fn estimate_anew(&mut self) {
        if self.instance.options.selection == Selection::BestProjection {
            let projection = self.projection();
            self.tree.estimate_anew(|node| projection(node.bound, node.infeasibility));
        }
    }
}
