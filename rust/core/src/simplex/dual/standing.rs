//! A perturbation that stands from one solve of a tree search to the next.
//!
//! If many reduced costs are zero, a new perturbation for each solve sends the dual method to an
//! arbitrary one of many optima, often hundreds of iterations away. With the same perturbation, the
//! optimum moves only as far as the new bounds make it.

use super::costs;
use crate::runtime::random::Random;
use crate::simplex::tableau::Tableau;

/// A perturbation stands for this many solves after a stall. It costs each of them three passes
/// over the matrix, so a problem that seldom stalls does without.
const SOLVES: u32 = 2000;

/// Repeated stalls add to an offset up to this size, relative to the cost. A larger one would leave
/// much to clean up after each solve.
const MAX_OFFSET: f64 = 2e-4;

#[derive(Clone, Debug, Default)]
pub(in crate::simplex) struct Standing {
    /// What is added to the cost of each variable.
    offsets: Vec<f64>,
    solves_left: u32,
    /// Whether a solve has stalled since the offsets were saved.
    has_stalled: bool,
}

impl Standing {
    /// Takes note that a solve has stalled.
    pub(super) fn note_stall(&mut self) {
        (self.solves_left, self.has_stalled) = (SOLVES, true);
    }

    /// Remembers the costs with which a solve has ended, if it has had to perturb them further.
    pub(super) fn save(&mut self, tableau: &Tableau) {
        if tableau.costs_differ && std::mem::take(&mut self.has_stalled) {
            self.offsets.clear();
            self.offsets.extend(tableau.cost.iter().zip(&tableau.lp.cost).map(|(used, own)| {
                let most = MAX_OFFSET * (1.0 + own.abs());
                (used - own).clamp(-most, most)
            }));
        }
    }

    /// Perturbs the dual feasible `tableau`, if that is due. Returns whether it has.
    pub(super) fn apply(
        &mut self,
        tableau: &mut Tableau,
        tolerance: f64,
        random: &mut Random,
    ) -> bool {
        self.solves_left = self.solves_left.saturating_sub(1);
        if self.solves_left == 0 || self.offsets.is_empty() || tableau.costs_differ {
            return false;
        }
        tableau.cost.iter_mut().zip(&self.offsets).for_each(|(cost, offset)| *cost += offset);
        tableau.costs_differ = true;
        tableau.compute_duals();
        if costs::make_feasible(tableau, tolerance, random) {
            tableau.compute_values();
        }
        true
    }

    /// Moves to a problem of so many `variables`, in which each old one has this `successor`.
    pub fn carry_over(&mut self, successor: &[Option<usize>], variables: usize) {
        if !self.offsets.is_empty() {
            let old = std::mem::replace(&mut self.offsets, vec![0.0; variables]);
            for (offset, j) in old.into_iter().zip(successor) {
                j.iter().for_each(|&j| self.offsets[j] = offset);
            }
        }
    }
}
