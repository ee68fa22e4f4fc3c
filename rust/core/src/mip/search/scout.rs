//! Without its lazy rows a problem may seem to need far bounds, next to which no sum can be trusted.
//! So the first root that goes out there only collects such rows. They hold everywhere, and with them
//! the search tries again to do without those bounds.

use super::Search;
use crate::mip::{Ending, Row};
use crate::model::tolerances::FAR;

/// A value of this size has too few digits after the point to tell whether it meets a row.
const BLURRED: f64 = 1e12;

/// A value that is this many times the objective has not gone that far for the objective's sake.
const GAINLESS: f64 = 1e8;

pub(super) struct Scout {
    is_active: bool,
    /// The rows of an earlier root, until this one has them.
    inherited: Vec<Row>,
    pub found: Vec<Row>,
}

impl Scout {
    pub fn new(inherited: Vec<Row>) -> Self {
        Self { is_active: inherited.is_empty(), inherited, found: Vec::new() }
    }
}

impl Search<'_, '_> {
    /// Gives the root the rows that an earlier one has collected.
    pub(super) fn add_scouted_rows(&mut self) {
        let mut rows = std::mem::take(&mut self.scout.inherited);
        if self.reduction.guard.is_some() {
            rows.iter_mut().for_each(|row| row.bounds = row.bounds.without_far(FAR));
        }
        if !rows.is_empty() {
            self.change_rows(|_| true, rows);
        }
    }

    /// Ends the search at a root that has its lazy rows, if it still lies at far bounds.
    pub(super) fn scout(&mut self) -> Result<(), Ending> {
        if self.is_scouting() && self.lies_beyond(FAR) {
            self.scout.found = self.lazy_rows().cloned().collect();
            self.scout.is_active = false;
            self.require_digits()?;
        }
        if self.scout.found.is_empty() { Ok(()) } else { Err(Ending::Failed) }
    }

    /// Gives up if far bounds have blurred the node's values for no gain.
    pub(super) fn require_digits(&self) -> Result<(), Ending> {
        let too_far = BLURRED.max(GAINLESS * self.objective.abs());
        if self.lies_beyond(too_far) && !self.is_scouting() { Err(Ending::Failed) } else { Ok(()) }
    }

    fn is_scouting(&self) -> bool {
        self.scout.is_active && self.level() == 0
    }

    /// Whether far bounds and a lack of lazy rows may be why the node has a value of this `size`.
    fn lies_beyond(&self, size: f64) -> bool {
        self.has_callback()
            && self.x.iter().any(|value| value.abs() >= size)
            && self.relaxation.lp().has_far_bounds(FAR)
    }
}
