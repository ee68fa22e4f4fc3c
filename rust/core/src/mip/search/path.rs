//! Moving from one node to another: back to their common ancestor, and down again.

use std::sync::Arc;

use super::Search;
use crate::mip::domain::Conflict;
use crate::mip::tree::Restriction;
use crate::mip::{NodeId, Origin, Propagation, Row};
use crate::model::Bounds;

/// The nodes below the root whose restrictions the domain holds.
#[derive(Default)]
pub(super) struct Path {
    /// Each stretch of nodes that was propagated as one: the level and the serial of its last node,
    /// and the domain's mark from before it.
    stretches: Vec<(usize, u64, usize)>,
    /// The node that branched last. Its children start from the basis that the engine has.
    pub last_branched: Option<u64>,
    /// The continuous columns that a callback has restricted at some node.
    restricted_continuous: Vec<usize>,
}

impl Search<'_, '_> {
    /// Gives the domain and the relaxation the bounds, rows and basis of `node`.
    pub(super) fn move_to(&mut self, node: NodeId) -> Result<(), Conflict> {
        let mut line: Vec<NodeId> =
            std::iter::successors(Some(node), |&id| self.tree.parent(id)).collect();
        line.reverse();
        let is_shared = |&&(level, serial, _): &&(usize, u64, usize)| {
            line.get(level).is_some_and(|&id| self.tree.node(id).serial == serial)
        };
        let shared = self.path.stretches.iter().take_while(is_shared).count();
        if let Some(&(.., mark)) = self.path.stretches.get(shared) {
            self.domain.backtrack(mark);
            self.path.stretches.truncate(shared);
        }
        // The node is a stretch of its own, so that its sibling finds the ancestors' in place.
        let (first, last) =
            (self.path.stretches.last().map_or(0, |stretch| stretch.0) + 1, line.len() - 1);
        for stretch in [first..last, last.max(first)..last + 1]
            .into_iter()
            .filter(|stretch| !stretch.is_empty())
        {
            let mark = self.domain.mark();
            let mut restrictions =
                line[stretch.clone()].iter().flat_map(|&id| &self.tree.node(id).restrictions);
            let result = restrictions.try_for_each(|r| self.domain.restrict(r.col, r.bounds));
            drop(restrictions);
            if result.and_then(|()| self.propagate()).is_err() {
                self.domain.backtrack(mark);
                return Err(Conflict);
            }
            let level = stretch.end - 1;
            self.path.stretches.push((level, self.tree.node(line[level]).serial, mark));
        }
        self.load_relaxation(&line);
        Ok(())
    }

    /// Takes the domain back to the root.
    pub(super) fn leave_path(&mut self) {
        if let Some(&(.., mark)) = self.path.stretches.first() {
            self.domain.backtrack(mark);
        }
        self.path.stretches.clear();
    }

    fn load_relaxation(&mut self, line: &[NodeId]) {
        let node = self.current();
        let basis = self.tree.node_mut(node).basis.take();
        self.relaxation.follow(&mut self.domain);
        if self.has_callback() {
            self.follow_continuous(line);
            let rows: Vec<Arc<Row>> =
                line.iter().flat_map(|&id| self.tree.node(id).rows.iter().cloned()).collect();
            let present = self.relaxation.added();
            let shared = present.iter().zip(&rows).take_while(|(a, b)| Arc::ptr_eq(a, b)).count();
            if shared < present.len().max(rows.len()) {
                return self.relaxation.change_rows(
                    |k| k < shared,
                    rows[shared..].to_vec(),
                    basis.as_ref().map(|saved| &saved.basis),
                );
            }
        }
        let parent = self.tree.parent(node).map(|parent| self.tree.node(parent).serial);
        if let Some(basis) = basis.filter(|_| parent != self.path.last_branched) {
            if self.has_callback() {
                self.relaxation.engine.set_basis(&basis.basis);
            } else {
                self.relaxation.load_basis(&basis);
            }
        }
    }

    fn follow_continuous(&mut self, line: &[NodeId]) {
        for &j in &self.path.restricted_continuous {
            let restrictions =
                line.iter().flat_map(|&id| &self.tree.node(id).restrictions).filter(|r| r.col == j);
            let bounds =
                restrictions.fold(self.model.lp.cols[j], |bounds, r| bounds.intersection(r.bounds));
            self.relaxation.set_col_bounds(j, bounds);
        }
    }

    /// Propagates, if the options allow it at this level.
    pub fn propagate(&mut self) -> Result<(), Conflict> {
        let result = match self.options.propagation {
            Propagation::Everywhere => self.domain.propagate(),
            Propagation::Root if self.level() == 0 => self.domain.propagate(),
            _ => Ok(()),
        };
        if result.is_err() && self.wants_to_learn() {
            self.domain.learn_from_failure();
        }
        result
    }

    /// Makes column `col` meet `bounds` in the whole subtree of the current node.
    pub fn restrict(&mut self, col: usize, bounds: Bounds) -> Result<(), Conflict> {
        self.domain.restrict(col, bounds)?;
        let node = self.current();
        self.tree.node_mut(node).restrictions.push(Restriction { col, bounds });
        if !self.model.is_integer(col) {
            if !self.path.restricted_continuous.contains(&col) {
                self.path.restricted_continuous.push(col);
            }
            self.relaxation
                .set_col_bounds(col, self.relaxation.lp().cols[col].intersection(bounds));
        }
        Ok(())
    }

    /// Drops the added rows for which `keep` fails, and adds `rows`. With a
    /// callback, all of them belong to the current node; without one, rows hold everywhere.
    pub fn change_rows(&mut self, keep: impl Fn(usize) -> bool, rows: Vec<Row>) {
        let (node, level) = (self.current(), self.level());
        let inherited = self.relaxation.added().len() - self.tree.node(node).rows.len();
        self.recheck.is_due |= rows.iter().any(|row| row.origin == Origin::Lazy);
        let rows = rows.into_iter().map(|row| Arc::new(Row { level, ..row })).collect();
        self.relaxation.change_rows(keep, rows, None);
        if self.has_callback() {
            self.tree.node_mut(node).rows = self.relaxation.added()[inherited..].to_vec();
        }
    }
}
