//! Far bounds in a search with lazy rows. Without those rows a problem may seem to need its far
//! bounds, next to which no sum can be trusted. So the first root whose solution lies at far bounds
//! only collects lazy rows, and ends the search. The rows hold everywhere, and with them the driver
//! tries again to do without the far bounds.

use super::Worker;
use crate::mip::model::{Ending, Row};
use crate::model::tolerances::{FAR, UNCHECKABLE_VALUE};

/// A value that is this many times the objective is too large for the objective to be the reason.
const GAINLESS: f64 = 1e8;

#[derive(Default)]
pub(super) struct RowCollector {
    /// Whether this root may still end the search, so that another begins with its lazy rows.
    is_collecting: bool,
    /// The lazy rows that an earlier root has collected, until they are added to this one.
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
        self.add_rows(rows);
    }

    /// Ends the search if the root's solution still lies at far bounds after the callback has added
    /// lazy rows, and hands those rows to the driver.
    pub(super) fn collect_rows_at_far_root(&mut self) -> Result<(), Ending> {
        if self.is_collecting() && self.lies_beyond(FAR) {
            self.outbox.collected_rows = self.lazy_rows().map(|row| Row::clone(row)).collect();
            self.safeguards.collector.is_collecting = false;
            self.require_digits()?;
        }
        if self.outbox.collected_rows.is_empty() { Ok(()) } else { Err(Ending::Failed) }
    }

    /// Whether far bounds have made the node's values too large to check, and far larger than their
    /// `objective`.
    pub(super) fn lacks_digits(&self, objective: f64) -> bool {
        self.lies_beyond(UNCHECKABLE_VALUE.max(GAINLESS * objective.abs())) && !self.is_collecting()
    }

    /// Ends the search as failed if the node's solution [lacks digits](Self::lacks_digits).
    pub(super) fn require_digits(&self) -> Result<(), Ending> {
        if self.lacks_digits(self.node.objective) { Err(Ending::Failed) } else { Ok(()) }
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
