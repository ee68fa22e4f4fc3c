//! Far bounds in a search with lazy rows. Without those rows a problem may seem to need its far
//! bounds, next to which no sum can be trusted. So the first root that goes out there only collects
//! lazy rows. They hold everywhere, and with them the driver tries again to do without the far
//! bounds.

use super::Worker;
use crate::mip::model::{Ending, Row};
use crate::model::tolerances::{FAR, UNCHECKABLE_VALUE};

/// A value that is this many times the objective has not gone that far for the objective's sake.
const GAINLESS: f64 = 1e8;

#[derive(Default)]
pub(super) struct RowCollector {
    /// Whether this root may still end the search for the sake of its rows.
    is_collecting: bool,
    /// The rows of an earlier root, until this one has them.
    inherited: Vec<Row>,
}

impl RowCollector {
    pub fn new(inherited: Vec<Row>) -> Self {
        Self { is_collecting: inherited.is_empty(), inherited }
    }
}

impl Worker {
    /// Gives the root the rows that an earlier one has collected.
    pub(super) fn add_collected_rows(&mut self) {
        let mut rows = std::mem::take(&mut self.safeguards.collector.inherited);
        if self.instance.reduction.guard.is_some() {
            rows.iter_mut().for_each(|row| row.bounds = row.bounds.without_far(FAR));
        }
        if !rows.is_empty() {
            self.change_rows(|_| true, rows);
        }
    }

    /// Ends the search at a root that has its lazy rows, if it still lies at far bounds.
    pub(super) fn collect_rows_at_far_root(&mut self) -> Result<(), Ending> {
        if self.is_collecting() && self.lies_beyond(FAR) {
            self.outbox.collected_rows = self.lazy_rows().cloned().collect();
            self.safeguards.collector.is_collecting = false;
            self.require_digits()?;
        }
        if self.outbox.collected_rows.is_empty() { Ok(()) } else { Err(Ending::Failed) }
    }

    /// Gives up if far bounds have cost the node's values their digits, for no gain.
    pub(super) fn require_digits(&self) -> Result<(), Ending> {
        let too_far = UNCHECKABLE_VALUE.max(GAINLESS * self.node.objective.abs());
        if self.lies_beyond(too_far) && !self.is_collecting() {
            Err(Ending::Failed)
        } else {
            Ok(())
        }
    }

    fn is_collecting(&self) -> bool {
        self.safeguards.collector.is_collecting && self.node.level == 0
    }

    /// Whether far bounds and a lack of lazy rows may be why the node has a value of this `size`.
    fn lies_beyond(&self, size: f64) -> bool {
        self.node.has_callback
            && self.node.x.iter().any(|value| value.abs() >= size)
            && self.node.relaxation.lp().has_far_bounds(FAR)
    }
}
