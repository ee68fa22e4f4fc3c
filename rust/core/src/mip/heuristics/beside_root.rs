//! The search for a first solution while the root's relaxation is being solved. Each time that the
//! solve's work has doubled, a feasibility jump gets a share of it, so that a limit which ends a
//! long solve seldom leaves the caller without a point.

use std::sync::Arc;

use super::feasibility_jump;
use crate::mip::model::{Model, Options};
use crate::mip::relaxation::NodeLp;
use crate::model::Bounds;
use crate::runtime::Watch;
use crate::runtime::random::Random;

/// A turn gets the solve's work divided by this. As that work doubles between turns, all turns
/// together get about a tenth of it.
const WORK_DIVISOR: u64 = 20;

pub(crate) struct BesideRoot {
    model: Arc<Model>,
    /// The reading of the work clock when the solve began, and the solve's work at the next turn.
    began: u64,
    next_turn: u64,
    random: Random,
    pub found: Option<Vec<f64>>,
}

impl BesideRoot {
    /// Its name in the statistics.
    pub const NAME: &str = feasibility_jump::NAME;

    /// For a solve of `node` that begins `now`, and whose first turn comes after `delay`. There is
    /// none if a solution is known, or the options forbid it.
    pub fn new(node: &NodeLp, options: &Options, now: u64, delay: u64) -> Option<Self> {
        let is_wanted = node.cutoff == f64::INFINITY && !node.has_callback;
        (is_wanted && options.heuristics && options.allows(Self::NAME)).then(|| Self {
            model: Arc::clone(&node.model),
            began: now,
            next_turn: delay,
            random: Random::new(options.seed),
            found: None,
        })
    }

    /// Takes a turn, if one is due before the work clock reads `then`.
    pub fn keep_up(&mut self, then: u64, watch: &mut Watch) {
        let work = then - self.began;
        if work >= self.next_turn && self.found.is_none() {
            self.next_turn = 2 * work;
            let start = self.model.lp.cols.iter().map(|bounds| bounds.nearest(0.0)).collect();
            self.found = feasibility_jump::search(
                &self.model,
                Bounds::FREE,
                start,
                work / WORK_DIVISOR,
                &mut self.random,
                watch,
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::model::fixture::{cycle, with_counter};
    use crate::runtime::MILLISECOND;

    #[test]
    fn finds_a_point_once_the_solve_has_taken_long() {
        let node = NodeLp::solved(&cycle::<7>());
        let mut beside = BesideRoot::new(&node, &Options::default(), 5, MILLISECOND).unwrap();
        with_counter(|counter| {
            beside.keep_up(MILLISECOND, &mut counter.watch);
            assert!(beside.found.is_none() && counter.work() == 0);
            beside.keep_up(MILLISECOND + 5, &mut counter.watch);
        });
        assert!(cycle::<7>().check_feasible(&beside.found.unwrap()).is_some());
    }

    #[test]
    fn is_off_with_the_heuristics() {
        let options = Options { heuristics: false, ..Options::default() };
        assert!(BesideRoot::new(&NodeLp::solved(&cycle::<7>()), &options, 0, 0).is_none());
    }
}
