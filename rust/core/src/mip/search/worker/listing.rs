//! A search that lists the best solutions (Danna, Fenelon, Gu and Wunderling, "Generating multiple
//! solutions for mixed integer programming problems", 2007). Its incumbent is the last solution of
//! a full pool, and a node ends with its solution only once that is the only one left in it.

use super::Worker;
use crate::mip::model::Incumbent;
use crate::mip::search::Host;
use crate::mip::search::shared::Solution;

impl Worker {
    /// Offers the feasible `point` to the pool.
    pub(super) fn list(&mut self, point: Incumbent, host: &mut Host) {
        let Some(pool) = &mut self.known.pool else { return };
        let values = point.values.clone();
        if !pool.insert(point) {
            return;
        }
        host.counter.watch.report_solution(&values);
        let last = pool.last_if_full().cloned();
        let is_better =
            |it: &Incumbent| self.known.best().is_none_or(|old| it.objective < old.objective);
        if let Some(last) = last.filter(is_better) {
            let solution = Solution::projected(last, &self.instance);
            self.outbox.solution = Some(solution.clone());
            self.adopt(solution);
        }
    }

    /// A column in which the node may still have other solutions for the pool than its best.
    pub(super) fn open_pool_col(&self) -> Option<usize> {
        let (cols, bounds) = (&self.known.pool.as_ref()?.cols, self.node.domain.bounds());
        let open = cols.iter().copied().filter(|&j| !bounds[j].is_fixed());
        // The child that moves such a column is the likeliest to be cut off. Columns without bounds
        // come last, since a search could follow them outward for ever.
        let key = |j: usize| {
            (bounds[j].is_boxed(), self.node.relaxation.engine.reduced_cost(j).abs().to_bits())
        };
        open.max_by_key(|&j| key(j))
    }
}
