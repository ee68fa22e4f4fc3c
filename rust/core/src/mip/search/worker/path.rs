//! Moving from one node to another: back to their common ancestor, and down again.

use std::sync::Arc;

use super::Worker;
use crate::mip::domain::Conflict;
use crate::mip::model::{Origin, Row};
use crate::mip::search::NodeId;
use crate::mip::search::tree::Restriction;
use crate::model::Bounds;
use crate::runtime::Watch;

/// The nodes below the root whose restrictions the domain holds.
#[derive(Default)]
pub(super) struct Path {
    /// A *stretch* is a run of nodes on the path that were propagated together. This has, for each,
    /// its last node's depth in the worker's own tree, that node's serial, and the domain's mark
    /// from before the stretch.
    stretches: Vec<(usize, u64, usize)>,
    /// The serial of the node that branched last. Its children start from the basis that the engine
    /// has.
    pub last_branched: Option<u64>,
    /// The child of that node to process next, if the search plunges.
    pub plunge: Option<NodeId>,
    /// The nodes that had been processed, and those made, when the search last jumped.
    pub sweep_start: (u64, u64),
    /// The continuous columns that a callback has restricted at some node.
    restricted_continuous: Vec<usize>,
}

impl Worker {
    /// Gives the domain and the relaxation the bounds, rows and basis of the node `id`.
    pub(super) fn move_to(&mut self, id: NodeId, watch: &mut Watch) -> Result<(), Conflict> {
        let mut line: Vec<NodeId> =
            std::iter::successors(Some(id), |&id| self.tree.parent(id)).collect();
        line.reverse();
        let is_shared = |&&(level, serial, _): &&(usize, u64, usize)| {
            line.get(level).is_some_and(|&id| self.tree.node(id).serial == serial)
        };
        let shared = self.path.stretches.iter().take_while(is_shared).count();
        if let Some(&(.., mark)) = self.path.stretches.get(shared) {
            self.node.domain.backtrack(mark);
            self.path.stretches.truncate(shared);
        }
        // The node is a stretch of its own, so that the move to its sibling keeps the ancestors'
        // restrictions.
        let (first, last) =
            (self.path.stretches.last().map_or(0, |stretch| stretch.0) + 1, line.len() - 1);
        for stretch in [first..last, last.max(first)..last + 1]
            .into_iter()
            .filter(|stretch| !stretch.is_empty())
        {
            let mark = self.node.domain.mark();
            let mut restrictions =
                line[stretch.clone()].iter().flat_map(|&id| &self.tree.node(id).restrictions);
            let result = restrictions.try_for_each(|r| self.node.domain.restrict(r.col, r.bounds));
            drop(restrictions);
            if result.and_then(|()| self.node.propagate(watch)).is_err() {
                self.node.domain.backtrack(mark);
                return Err(Conflict);
            }
            let level = stretch.end - 1;
            if let Some(it) = self.tree.node(id).branch.filter(|_| level == last) {
                self.known.pseudocosts.record_inferences(
                    it.col,
                    it.side,
                    self.node.domain.mark() - mark,
                );
            }
            self.path.stretches.push((level, self.tree.node(line[level]).serial, mark));
        }
        self.load_relaxation(&line);
        Ok(())
    }

    /// Takes the domain back to the root.
    pub(super) fn leave_path(&mut self) {
        if let Some(&(.., mark)) = self.path.stretches.first() {
            self.node.domain.backtrack(mark);
        }
        self.path.stretches.clear();
    }

    fn load_relaxation(&mut self, line: &[NodeId]) {
        let id = self.current();
        let basis = self.tree.node_mut(id).basis.take();
        self.node.relaxation.follow(&mut self.node.domain);
        if self.node.has_callback {
            self.follow_continuous(line);
            let rows: Vec<Arc<Row>> =
                line.iter().flat_map(|&id| self.tree.node(id).rows.iter().cloned()).collect();
            let present = self.node.relaxation.added();
            let shared = present.iter().zip(&rows).take_while(|(a, b)| Arc::ptr_eq(a, b)).count();
            if shared < present.len().max(rows.len()) {
                return self.node.relaxation.change_rows(
                    |k| k < shared,
                    rows[shared..].to_vec(),
                    basis.as_ref().map(|saved| &saved.basis),
                );
            }
        }
        let parent = self.tree.parent(id).map(|parent| self.tree.node(parent).serial);
        if let Some(basis) = basis.filter(|_| parent != self.path.last_branched) {
            if self.node.has_callback {
                self.node.relaxation.engine.set_basis(&basis.basis, &[]);
            } else {
                self.node.relaxation.load_basis(&basis);
            }
        }
    }

    fn follow_continuous(&mut self, line: &[NodeId]) {
        for &j in &self.path.restricted_continuous {
            let restrictions =
                line.iter().flat_map(|&id| &self.tree.node(id).restrictions).filter(|r| r.col == j);
            let bounds = restrictions
                .fold(self.instance.model.lp.cols[j], |bounds, r| bounds.intersection(r.bounds));
            self.node.relaxation.set_col_bounds(j, bounds);
        }
    }

    /// Makes column `col` meet `bounds` in the whole subtree of the current node.
    pub(super) fn restrict(&mut self, col: usize, bounds: Bounds) -> Result<(), Conflict> {
        self.node.domain.restrict(col, bounds)?;
        let id = self.current();
        self.tree.node_mut(id).restrictions.push(Restriction { col, bounds });
        if !self.instance.model.is_integer(col) {
            if !self.path.restricted_continuous.contains(&col) {
                self.path.restricted_continuous.push(col);
            }
            self.node
                .relaxation
                .set_col_bounds(col, self.node.relaxation.lp().cols[col].intersection(bounds));
        }
        Ok(())
    }

    /// Adds the `rows` of a callback to the current node.
    pub(super) fn add_rows(&mut self, rows: Vec<Row>) {
        let level = self.node.level;
        self.safeguards.second_opinion.is_due |= rows.iter().any(|row| row.origin == Origin::Lazy);
        if !rows.is_empty() {
            let rows = rows.into_iter().map(|row| Arc::new(Row { level, ..row }));
            self.change_rows(|_| true, rows.collect());
        }
    }

    /// Drops the added rows for which `keep` fails, and adds `rows`. With a callback, all of them
    /// belong to the current node; without one, rows hold everywhere.
    pub(super) fn change_rows(&mut self, keep: impl Fn(usize) -> bool, rows: Vec<Arc<Row>>) {
        let id = self.current();
        let inherited = self.node.relaxation.added().len() - self.tree.node(id).rows.len();
        self.node.relaxation.change_rows(keep, rows, None);
        if self.node.has_callback {
            self.tree.node_mut(id).rows = self.node.relaxation.added()[inherited..].to_vec();
        }
    }
}
