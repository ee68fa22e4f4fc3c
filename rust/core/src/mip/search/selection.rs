//! Which node comes next.

use super::Search;
use crate::mip::branching::Choice;
use crate::mip::{Ending, NodeId, Reason, Selection, Side};

/// Every so many backtracks go to the best bound, so that the gap closes.
const BEST_BOUND_PERIOD: u64 = 5;

/// A plunge goes on while its bound lies in this first share of the gap.
const PLUNGE_SHARE: f64 = 0.5;

impl Search<'_, '_> {
    /// The node to backtrack to.
    pub(super) fn select(&mut self) -> Result<NodeId, Ending> {
        if let Some(node) = self.consult(Reason::Select)?.node {
            return Ok(node);
        }
        let sibling = || {
            let newest = self.tree.previous(None).filter(|&node| !self.is_remote(node));
            newest.filter(|&node| self.is_near(node) && self.is_promising(node))
        };
        let node = match self.options.selection {
            Selection::DepthFirst => self.tree.previous(None),
            Selection::BreadthFirst => self.tree.next(None),
            Selection::BestBound => self.tree.best(),
            Selection::BestProjection => self.tree.most_promising(),
            Selection::BestEstimate => sibling().or_else(|| {
                if self.nodes.is_multiple_of(BEST_BOUND_PERIOD) {
                    self.tree.best()
                } else {
                    self.tree.most_promising()
                }
            }),
        };
        Ok(node.expect("a node is active"))
    }

    /// The child to go on with at once, if any.
    pub(super) fn plunge_into(&self, children: [NodeId; 2], choice: Choice) -> Option<NodeId> {
        let child = children[choice.side as usize];
        let plunges = match self.options.selection {
            _ if choice.is_callbacks => true,
            Selection::DepthFirst => true,
            _ if self.is_remote(child) => false,
            Selection::BreadthFirst => false,
            Selection::BestEstimate => self.is_promising(child),
            // A callback is to have its say on every node that it has not named.
            _ => true,
        };
        (plunges && (choice.is_callbacks || !self.has_callback())).then_some(child)
    }

    /// Whether `node` is a child of the node that branched last.
    fn is_near(&self, node: NodeId) -> bool {
        self.tree.parent(node).map(|parent| self.tree.node(parent).serial)
            == self.path.last_branched
    }

    /// Whether some waiting node has followed the columns less far outward than `node`.
    fn is_remote(&self, node: NodeId) -> bool {
        let remoteness = |node: NodeId| self.tree.node(node).remoteness;
        self.tree.most_promising().is_some_and(|nearest| remoteness(nearest) < remoteness(node))
    }

    fn is_promising(&self, node: NodeId) -> bool {
        let least = self.bound();
        self.tree.node(node).bound <= least + PLUNGE_SHARE * (self.cutoff - least)
    }

    /// The sum of the current solution's distances from integers.
    pub(super) fn infeasibility(&self) -> f64 {
        self.fractional.iter().map(|&j| (self.x[j] - self.x[j].round()).abs()).sum()
    }

    /// The rank of a child with `bound` that takes `col` to `side`.
    pub(super) fn estimate(&self, bound: f64, col: usize, side: Side) -> f64 {
        if self.options.selection == Selection::BestProjection {
            return self.projection()(bound, self.infeasibility());
        }
        let loss = |&j: &usize| {
            let [down, up] = self.pseudocosts.losses(j, self.x[j]);
            if j == col { [down, up][side as usize] } else { down.min(up) }
        };
        bound.max(self.objective + self.fractional.iter().map(loss).sum::<f64>())
    }

    /// Prices infeasibility at what it has cost between the root and the incumbent (Hirst, 1969).
    /// Without an incumbent the most nearly integral node is the best.
    fn projection(&self) -> impl Fn(f64, f64) -> f64 + use<> {
        let price = self
            .incumbent
            .as_ref()
            .map(|best| (best.objective - self.root.objective) / self.root.infeasibility.max(1e-9));
        move |bound, infeasibility| {
            price.map_or(infeasibility, |price| bound + price * infeasibility)
        }
    }

    /// Ranks the waiting nodes again after a new incumbent, if their ranks depend on it.
    pub(super) fn estimate_anew(&mut self) {
        if self.options.selection == Selection::BestProjection {
            let projection = self.projection();
            self.tree.estimate_anew(|node| projection(node.bound, node.infeasibility));
        }
    }
}
