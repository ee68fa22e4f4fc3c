//! The search tree. A node stores only how it differs from its parent, and is removed as soon as
//! its whole subtree is done.

use std::any::Any;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use ordered_float::OrderedFloat;

use crate::mip::model::{Row, Side};
use crate::mip::relaxation::SavedBasis;
use crate::mip::symmetry::Group;
use crate::model::Bounds;
use crate::model::frame::ObjectiveUnit;

/// A node's place in the tree. The root has 0, and a removed node's place is used again.
pub type NodeId = u32;

/// Bounds that a column must meet.
#[derive(Clone, Copy, Debug)]
pub(super) struct Restriction {
    pub col: usize,
    pub bounds: Bounds,
}

/// How a node came from its parent.
#[derive(Clone, Copy, Debug)]
pub(super) struct Branch {
    pub col: usize,
    pub side: Side,
    /// How far the column had to move.
    pub distance: f64,
    pub parent_objective: f64,
}

#[derive(Default)]
pub(super) struct Node {
    /// The first `branchings` restrictions define the node. The others were derived at the node, or
    /// added by the callback.
    pub restrictions: Vec<Restriction>,
    pub branchings: u32,
    pub rows: Vec<Arc<Row>>,
    /// The parent's optimal basis, until the node is processed.
    pub basis: Option<Arc<SavedBasis>>,
    pub branch: Option<Branch>,
    /// The symmetries that keep the branchings, until the node has branched.
    pub symmetry: Option<Arc<Group>>,
    pub bound: f64,
    /// What the backtracking rule ranks by; less is better.
    pub estimate: f64,
    /// How far the branchings have followed a column outward; see `worker/unbounded.rs`. A node of
    /// less remoteness ranks first whatever its estimate, and first among equal bounds.
    pub remoteness: u32,
    /// The sum of the fractionalities of the parent's solution.
    pub infeasibility: f64,
    /// The number of nodes made in this tree before this one. Unlike a [`NodeId`], it is never used
    /// again.
    pub serial: u64,
    pub parent: Option<NodeId>,
    pub level: u32,
    pub children: u8,
    pub data: Option<Box<dyn Any + Send + Sync>>,
}

/// The nodes that are *active*, which are the leaves, and their ancestors.
#[derive(Default)]
pub struct Tree {
    nodes: Vec<Option<Node>>,
    vacant: Vec<NodeId>,
    by_age: BTreeMap<u64, NodeId>,
    /// The active nodes other than the current one. Ties go to the newer node.
    by_bound: BTreeSet<Rank>,
    by_estimate: BTreeSet<Rank>,
    current: Option<NodeId>,
    created: u64,
    /// The number of nodes imported from other trees. Each import has made two nodes here.
    imports: u64,
    share_open: f64,
    /// The conversion with which [`Self::bound`] gives a callback bounds in the caller's units.
    pub(crate) unit: ObjectiveUnit,
}

/// The size of a tree, and its bound.
#[derive(Clone, Copy, Debug)]
pub(super) struct TreeSummary {
    /// The least bound of an active node.
    pub bound: f64,
    pub active: usize,
    pub created: u64,
    /// The nodes that are held: the active ones and their ancestors.
    pub held: u64,
    /// The share of the whole tree that the active nodes stand for, if each child is half of its
    /// parent.
    pub share_open: f64,
}

impl Default for TreeSummary {
    fn default() -> Self {
        Self { bound: f64::INFINITY, active: 0, created: 0, held: 0, share_open: 0.0 }
    }
}

impl TreeSummary {
    /// The summary of two parts of one tree.
    pub fn plus(self, other: Self) -> Self {
        Self {
            bound: self.bound.min(other.bound),
            active: self.active + other.active,
            created: self.created + other.created,
            held: self.held + other.held,
            share_open: self.share_open + other.share_open,
        }
    }
}

/// A waiting node on its way from one tree to another. It has the restrictions of its ancestors
/// too.
pub(super) struct Subtree(Box<Node>);

impl Subtree {
    pub fn bound(&self) -> f64 {
        self.0.bound
    }

    /// What the node adds to the summary of the whole tree.
    pub fn summary(&self) -> TreeSummary {
        let share_open = 0.5f64.powi(self.0.level as i32);
        TreeSummary { bound: self.0.bound, active: 1, created: 0, held: 1, share_open }
    }
}

impl std::iter::Sum for TreeSummary {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), Self::plus)
    }
}

/// The order of the waiting nodes: by two keys, and then the newer node first.
type Rank = ([OrderedFloat<f64>; 2], Reverse<u64>, NodeId);

impl Node {
    fn rank_by_bound(&self, id: NodeId) -> Rank {
        ([self.bound, self.remoteness.into()].map(OrderedFloat), Reverse(self.serial), id)
    }

    fn rank_by_estimate(&self, id: NodeId) -> Rank {
        ([self.remoteness.into(), self.estimate].map(OrderedFloat), Reverse(self.serial), id)
    }
}

impl Tree {
    /// The number of active nodes, the current one included.
    pub fn active_count(&self) -> usize {
        self.by_age.len()
    }

    /// The number of nodes, active or not.
    pub fn node_count(&self) -> usize {
        self.nodes.len() - self.vacant.len()
    }

    /// The number of nodes ever made.
    pub fn created_count(&self) -> u64 {
        self.created
    }

    /// The node being processed.
    pub fn current(&self) -> Option<NodeId> {
        self.current
    }

    /// Whether there is such a node. The methods that take a node panic if there is not.
    pub fn contains(&self, id: NodeId) -> bool {
        self.nodes.get(id as usize).is_some_and(Option::is_some)
    }

    /// Whether the node is a leaf.
    pub fn is_active(&self, id: NodeId) -> bool {
        self.by_age.contains_key(&self.node(id).serial)
    }

    /// The oldest active node that is newer than `id`, or the oldest of all.
    pub fn next(&self, id: Option<NodeId>) -> Option<NodeId> {
        self.by_age.range(id.map_or(0, |id| self.node(id).serial + 1)..).next().map(|(_, &id)| id)
    }

    /// The newest active node that is older than `id`, or the newest of all.
    pub fn previous(&self, id: Option<NodeId>) -> Option<NodeId> {
        let end = id.map_or(u64::MAX, |id| self.node(id).serial);
        self.by_age.range(..end).next_back().map(|(_, &id)| id)
    }

    /// The node's parent.
    pub fn parent(&self, id: NodeId) -> Option<NodeId> {
        self.node(id).parent
    }

    /// The node's distance from the root.
    pub fn level(&self, id: NodeId) -> u32 {
        self.node(id).level
    }

    /// No feasible point of the node has a lower objective, in the caller's units.
    pub fn bound(&self, id: NodeId) -> f64 {
        self.unit.to_caller(self.node(id).bound)
    }

    /// The active node of least bound.
    pub fn best(&self) -> Option<NodeId> {
        let candidates = self.current.into_iter().chain(self.by_bound.first().map(|rank| rank.2));
        candidates.min_by(|&a, &b| self.node(a).bound.total_cmp(&self.node(b).bound))
    }

    /// What a callback keeps with the node.
    pub fn data_mut(&mut self, id: NodeId) -> &mut Option<Box<dyn Any + Send + Sync>> {
        &mut self.node_mut(id).data
    }

    pub(super) fn node(&self, id: NodeId) -> &Node {
        self.nodes[id as usize].as_ref().expect("the node is in the tree")
    }

    /// The bound and the estimate of a node that waits must not be changed.
    pub(super) fn node_mut(&mut self, id: NodeId) -> &mut Node {
        self.nodes[id as usize].as_mut().expect("the node is in the tree")
    }

    /// The restrictions that define the node and its ancestors.
    pub(super) fn branchings(&self, id: NodeId) -> impl Iterator<Item = &Restriction> {
        let line = std::iter::successors(Some(id), |&id| self.parent(id)).map(|id| self.node(id));
        line.flat_map(|node| &node.restrictions[..node.branchings as usize])
    }

    /// How many restrictions of the node and its ancestors are on column `col`.
    pub(super) fn restrictions_on(&self, id: NodeId, col: usize) -> usize {
        let line = std::iter::successors(Some(id), |&id| self.parent(id)).map(|id| self.node(id));
        line.flat_map(|node| &node.restrictions).filter(|r| r.col == col).count()
    }

    pub(super) fn summary(&self) -> TreeSummary {
        let waiting = self.active_count() - usize::from(self.current.is_some());
        debug_assert_eq!([self.by_bound.len(), self.by_estimate.len()], [waiting; 2]);
        TreeSummary {
            bound: self.best().map_or(f64::INFINITY, |id| self.node(id).bound),
            active: self.active_count(),
            created: self.created - 2 * self.imports,
            held: self.node_count() as u64,
            share_open: self.share_open,
        }
    }

    /// See [`TreeSummary::share_open`].
    pub(super) fn share_open(&self) -> f64 {
        self.share_open
    }

    /// The waiting node of least estimate.
    pub(super) fn most_promising(&self) -> Option<NodeId> {
        self.by_estimate.first().map(|rank| rank.2)
    }

    /// The waiting nodes, in the order of their bounds or else of their estimates.
    pub(super) fn waiting(&self, by_bound: bool) -> impl Iterator<Item = NodeId> {
        if by_bound { &self.by_bound } else { &self.by_estimate }.iter().map(|rank| rank.2)
    }

    /// Adds a waiting node under `node.parent`.
    pub(super) fn add(&mut self, mut node: Node) -> NodeId {
        debug_assert!(!node.bound.is_nan() && node.branchings as usize <= node.restrictions.len());
        if let Some(parent) = node.parent {
            debug_assert!(node.bound >= self.node(parent).bound, "a child's bound is not lower");
            self.node_mut(parent).children += 1;
            node.level = self.level(parent) + 1;
        }
        node.serial = self.created;
        self.created += 1;
        self.share_open += 0.5f64.powi(node.level as i32);
        let id = self.vacant.pop().unwrap_or_else(|| {
            self.nodes.push(None);
            self.nodes.len() as NodeId - 1
        });
        self.by_age.insert(node.serial, id);
        self.by_bound.insert(node.rank_by_bound(id));
        self.by_estimate.insert(node.rank_by_estimate(id));
        self.nodes[id as usize] = Some(node);
        id
    }

    /// Takes the waiting node `id` out of the tree.
    pub(super) fn export(&mut self, id: NodeId) -> Subtree {
        let line = std::iter::successors(Some(id), |&id| self.parent(id)).map(|id| self.node(id));
        let derived = line.flat_map(|node| &node.restrictions[node.branchings as usize..]);
        let mut restrictions: Vec<Restriction> = self.branchings(id).copied().collect();
        let branchings = restrictions.len() as u32;
        restrictions.extend(derived);
        let Node { basis, symmetry, .. } = self.node(id);
        let (basis, symmetry, rows) = (basis.clone(), symmetry.clone(), Vec::new());
        let node =
            Node { restrictions, branchings, rows, basis, symmetry, data: None, ..*self.node(id) };
        self.dequeue(id);
        self.retire(id);
        Subtree(Box::new(node))
    }

    /// Adds a node from another tree. It gets a parent without restrictions, which stands in for
    /// all its ancestors.
    pub(super) fn import(&mut self, Subtree(node): Subtree) {
        let anchor = self.add(Node { bound: node.bound, level: node.level - 1, ..Node::default() });
        self.add(Node { parent: Some(anchor), ..*node });
        self.dequeue(anchor);
        self.retire(anchor);
        self.imports += 1;
    }

    /// Makes a waiting node the current one.
    pub(super) fn enter(&mut self, id: NodeId) {
        debug_assert!(self.current.is_none(), "one node is processed at a time");
        self.dequeue(id);
        self.current = Some(id);
    }

    /// Ends the work at the current node. The node stays in the tree only if it has children.
    pub(super) fn leave(&mut self) {
        if let Some(id) = self.current.take() {
            self.retire(id);
        }
    }

    /// Removes the waiting nodes whose bound exceeds `cutoff`.
    pub(super) fn prune(&mut self, cutoff: f64) {
        while let Some(&(.., id)) =
            self.by_bound.last().filter(|rank| self.node(rank.2).bound > cutoff)
        {
            self.dequeue(id);
            self.retire(id);
        }
    }

    /// Gives every waiting node a new estimate.
    pub(super) fn estimate_anew(&mut self, estimate: impl Fn(&Node) -> f64) {
        for (.., id) in std::mem::take(&mut self.by_estimate) {
            let node = self.node_mut(id);
            node.estimate = estimate(node);
            let rank = node.rank_by_estimate(id);
            self.by_estimate.insert(rank);
        }
    }

    fn dequeue(&mut self, id: NodeId) {
        let node = self.node(id);
        let (by_bound, by_estimate) = (node.rank_by_bound(id), node.rank_by_estimate(id));
        let was_waiting = self.by_bound.remove(&by_bound) & self.by_estimate.remove(&by_estimate);
        debug_assert!(was_waiting, "the keys of a waiting node have not changed");
    }

    /// Makes the node inactive, and removes it and each ancestor that is left without children.
    fn retire(&mut self, mut id: NodeId) {
        let serial = self.node(id).serial;
        self.by_age.remove(&serial);
        self.share_open -= 0.5f64.powi(self.level(id) as i32);
        while self.node(id).children == 0 && self.current != Some(id) {
            let parent = self.parent(id);
            self.nodes[id as usize] = None;
            self.vacant.push(id);
            let Some(parent) = parent else { break };
            self.node_mut(parent).children -= 1;
            id = parent;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn child(tree: &mut Tree, parent: NodeId, col: usize, bound: f64) -> NodeId {
        let restrictions =
            [col, 9].map(|col| Restriction { col, bounds: Bounds::new(0.0, 0.0) }).into();
        tree.add(Node {
            parent: Some(parent),
            bound,
            restrictions,
            branchings: 1,
            ..Node::default()
        })
    }

    /// A root whose first child has branched. The leaves have the bounds 5, 2 and 3.
    fn grown() -> (Tree, NodeId) {
        let mut tree = Tree::default();
        let root = tree.add(Node::default());
        tree.enter(root);
        let [inner, _] = [1.0, 5.0].map(|bound| child(&mut tree, root, 0, bound));
        tree.leave();
        tree.enter(inner);
        let [best, _] = [2.0, 3.0].map(|bound| child(&mut tree, inner, 1, bound));
        tree.leave();
        (tree, best)
    }

    #[test]
    fn pruning_removes_leaves_and_the_ancestors_that_have_none_left() {
        let (mut tree, best) = grown();
        assert_eq!((tree.best(), tree.active_count(), tree.node_count()), (Some(best), 3, 5));
        tree.prune(2.5);
        assert_eq!(
            (tree.active_count(), tree.node_count(), tree.summary().share_open),
            (1, 3, 0.25)
        );
        tree.prune(0.0);
        assert_eq!(tree.node_count(), 0);
    }

    #[test]
    fn a_node_keeps_its_branchings_and_its_share_in_another_tree() {
        let ((mut tree, best), mut other) = (grown(), Tree::default());
        other.import(tree.export(best));
        let moved = other.best().unwrap();
        assert_eq!(other.branchings(moved).map(|r| r.col).collect::<Vec<_>>(), [1, 0]);
        assert_eq!((other.level(moved), other.restrictions_on(moved, 9)), (2, 2));
        let both = tree.summary().plus(other.summary());
        assert_eq!((both.bound, both.active, both.created, both.share_open), (2.0, 3, 5, 1.0));
    }
}
