//! The test mode that follows a known solution through the search.

use super::Search;
use crate::mip::{NodeId, Origin, Row};
use crate::model::Bounds;
use crate::sparse::dot;

/// How far the witness, itself the result of a solve, may miss a bound, relative to its size.
const TOLERANCE: f64 = 1e-6;

fn holds(bounds: Bounds, value: f64) -> bool {
    bounds.violation(value) <= TOLERANCE * (1.0 + value.abs())
}

impl<'a> Search<'a, '_> {
    /// The witness, while it is of interest.
    fn witness(&self) -> Option<&'a [f64]> {
        let witness = self.options.witness.as_deref().filter(|_| !self.options.presolve)?;
        let objective = self.model.lp.objective(witness);
        let to_beat = self.incumbent.as_ref().map_or(f64::INFINITY, |best| best.objective);
        (objective + 2.0 * self.options.tolerance_at(objective) < to_beat
            && self.witness_lost_by.is_none())
        .then_some(witness)
    }

    pub(super) fn watch_cut(&mut self, cut: &Row) {
        let witness = self.options.witness.as_deref().filter(|_| !self.options.presolve);
        if witness.is_some_and(|x| !holds(cut.bounds, dot(&cut.entries, x)))
            && self.witness().is_some()
        {
            self.witness_lost_by = Some(match cut.origin {
                Origin::Cut(kind) => kind.name(),
                _ => "the callback",
            });
        }
    }

    /// If the branchings that lead to `node` allow the witness, it must have survived the node.
    pub(super) fn watch_witness(&mut self, node: NodeId, survives: bool) {
        let Some(x) = self.witness() else { return };
        let below_root = std::iter::successors(Some(node), |&id| self.tree.parent(id))
            .filter(|&id| self.tree.level(id) > 0);
        let mut branchings = below_root.map(|id| self.tree.node(id).restrictions[0]);
        if !branchings.all(|r| holds(r.bounds, x[r.col])) || self.pace.watch.check().is_err() {
            return;
        }
        if !survives {
            self.witness_lost_by = Some("the fathoming of a node");
        } else if !self.domain.bounds().iter().zip(x).all(|(&bounds, &value)| holds(bounds, value))
        {
            self.witness_lost_by = Some("a tightened bound");
        }
    }
}
