//! The careful search as a heuristic. With a callback it cannot settle the problem beforehand, as the
//! rows that make the data hazardous may come at any node.

use super::Search;
use super::consult::Exposure;
use crate::lp;
use crate::mip::{Ending, Incumbent, careful};
use crate::model::Lp;

/// The most careful searches in one search.
const RUNS: u32 = 50;

/// When the careful search runs next.
pub(super) struct Recheck {
    /// Whether there are rows that it has not seen.
    pub is_due: bool,
    runs_left: u32,
}

impl Recheck {
    pub fn new(has_callback: bool, original: &Lp) -> Self {
        let runs_left = if has_callback && lp::is_small(original) { RUNS } else { 0 };
        Self { is_due: true, runs_left }
    }
}

impl Search<'_, '_> {
    /// Before a node is left for good, looks for a point that rounding errors may have hidden.
    pub(super) fn recheck(&mut self) -> Result<(), Ending> {
        while self.recheck.is_due && self.recheck.runs_left > 0 {
            self.recheck = Recheck { is_due: false, runs_left: self.recheck.runs_left - 1 };
            let whole = self.with_lazy_rows();
            if !lp::is_small(&whole.lp) {
                break;
            }
            // A far bound that was needed before the lazy rows came leaves values without digits.
            let near = whole.without_far_bounds().next();
            for mip in near.iter().chain(careful::is_called_for(&whole).then_some(&whole)) {
                let best = careful::search(mip, self.options, &mut self.pace.watch).best;
                self.pace.watch.check()?;
                let is_of_use = |point: &Incumbent| {
                    point.objective <= self.cutoff && whole.admit(&point.values).is_some()
                };
                let Some(point) = best.filter(is_of_use) else { continue };
                if self.passes_lazy_rows(&point.values, Exposure::Unseen)? {
                    self.accept(self.reduction.project(&point.values), point)?;
                }
            }
        }
        Ok(())
    }
}
