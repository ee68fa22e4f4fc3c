//! The use of a node's symmetries: orbital fixing and orbital branching (Ostrowski, Linderoth,
//! Rossi and Smriglio, "Orbital branching", 2011).

use std::sync::Arc;

use super::Worker;
use crate::mip::domain::Conflict;
use crate::mip::model::technique::SYMMETRY;
use crate::mip::search::NodeId;
use crate::mip::symmetry::{self, Group, OrbitalBranching};
use crate::runtime::{HasWatch, MILLISECOND, Watch};

/// The groups of the nodes may take this share of the tree's effort, and this much more. One
/// branching gets a part in `PARTS` of what is left.
const GROUP_SHARE: f64 = 0.1;
const FREE_WORK: u64 = 40 * MILLISECOND;
const PARTS: u64 = 8;

impl Worker {
    /// Gives each column of node `id` the tightest bounds of its orbit.
    pub(super) fn fix_orbits(&mut self, id: NodeId, watch: &mut Watch) -> Result<(), Conflict> {
        let Some(group) = &self.tree.node(id).symmetry else { return Ok(()) };
        watch.spend(2 * group.support());
        let tighter = symmetry::common_bounds(group, self.node.domain.bounds());
        if tighter.is_empty() {
            return Ok(());
        }
        watch.count(SYMMETRY, |record| record.bounds += tighter.len() as u64);
        tighter.into_iter().try_for_each(|(col, bounds)| self.restrict(col, bounds))?;
        self.node.propagate(watch)
    }

    /// The branching on the orbit of `col`, if `group`, which is that of node `id`, moves it.
    pub(super) fn orbital_branching(
        &mut self,
        id: NodeId,
        group: &Arc<Group>,
        col: usize,
        watch: &mut Watch,
    ) -> Option<OrbitalBranching> {
        let node = (self.node.relaxation.lp().cols.as_slice(), self.node.x.as_slice());
        let earned = FREE_WORK + (GROUP_SHARE * self.effort.total() as f64) as u64;
        let (work, start) =
            (earned.saturating_sub(self.effort.symmetry) / PARTS, watch.work().done());
        let branching = watch
            .measure(SYMMETRY, |watch| OrbitalBranching::new(group, col, node, work, watch))?;
        self.effort.symmetry += watch.work().done() - start;
        let [down, up] = branching.restricted().map(|cols| cols.len() as u64);
        watch.count(SYMMETRY, |record| record.bounds += down + up - 2);
        if let Some(debug) = &self.instance.debug_solution {
            let arrange = |x: &mut [f64]| branching.arrange(group, x);
            debug.permute(
                &self.instance,
                self.known.best(),
                self.tree.branchings(id),
                arrange,
                watch,
            );
        }
        Some(branching)
    }
}
