//! What the calling thread lends to a search: the work clock and iteration count, the callback and
//! the log.

use std::time::Duration;

use super::status::Status;
use super::{Callback, Instance};
use crate::mip::model::{Incumbent, Options};
use crate::runtime::{Event, HasWatch, SearchProgress, Watch};
use crate::simplex::IterationCounter;

pub(super) struct Host<'a, 'w> {
    pub counter: &'a mut IterationCounter<'w>,
    pub callback: Option<&'a mut dyn Callback>,
    /// The time between two progress lines, if there is a log, and the time of the next.
    report_interval: Option<Duration>,
    next_report: Duration,
}

impl<'w> HasWatch<'w> for Host<'_, 'w> {
    fn watch(&mut self) -> &mut Watch<'w> {
        &mut self.counter.watch
    }
}

impl<'a, 'w> Host<'a, 'w> {
    pub fn new(
        counter: &'a mut IterationCounter<'w>,
        callback: Option<&'a mut dyn Callback>,
        options: &Options,
    ) -> Self {
        Self {
            counter,
            callback,
            report_interval: options.report_interval,
            next_report: Duration::ZERO,
        }
    }

    /// Writes a progress line if its time has come.
    pub fn report_if_due(&mut self, status: &Status) {
        if self.report_interval.is_some() && self.counter.watch.elapsed() >= self.next_report {
            self.report(status, false);
        }
    }

    /// Tells the caller of a new incumbent.
    pub fn report_incumbent(&mut self, instance: &Instance, point: &Incumbent, status: &Status) {
        if !instance.limits.is_nested() {
            self.counter.watch.report_solution(&point.values);
        }
        self.report(status, true);
    }

    /// Writes a progress line. `improved` marks it as the line of a new incumbent.
    pub fn report(&mut self, status: &Status, improved: bool) {
        let Some(interval) = self.report_interval else { return };
        self.next_report = self.counter.watch.elapsed().saturating_add(interval);
        self.counter.watch.report(Event::Search(SearchProgress {
            iterations: self.counter.iterations(),
            incumbent: status.incumbent,
            bound: status.rounded_bound(),
            active: status.tree.active,
            fathomed: status.tree.created.saturating_sub(status.tree.held),
            improved,
        }));
    }
}
