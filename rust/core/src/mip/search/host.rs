//! What a thread lends to its worker: the work clock and iteration count, and the link to the
//! others. The calling thread also has the callback and the log.

use std::time::Duration;

use super::coordinator::Coordinator;
use super::status::Status;
use super::team::{Member, Team};
use super::{Callback, Instance};
use crate::mip::model::{Incumbent, Options};
use crate::runtime::{Event, HasWatch, SearchProgress, Watch};
use crate::simplex::IterationCounter;

pub(super) struct Host<'a, 'w> {
    pub counter: &'a mut IterationCounter<'w>,
    pub callback: Option<&'a mut dyn Callback>,
    /// A lone worker has the coordinator, and one of several a link to their team.
    pub coordinator: Option<Coordinator>,
    pub member: Option<Member>,
    /// The team, if this thread has started one.
    pub team: Option<Team>,
    /// The time between two progress lines, if there is a log, and the time of the next.
    report_interval: Option<Duration>,
    next_report: Duration,
    /// The objective of the latest solution that the caller knows of.
    reported: f64,
}

impl<'w> HasWatch<'w> for Host<'_, 'w> {
    fn watch(&mut self) -> &mut Watch<'w> {
        &mut self.counter.watch
    }
}

impl<'a, 'w> Host<'a, 'w> {
    /// The host on the calling thread.
    pub fn new(
        counter: &'a mut IterationCounter<'w>,
        callback: Option<&'a mut dyn Callback>,
        coordinator: Coordinator,
        options: &Options,
    ) -> Self {
        Self {
            counter,
            callback,
            reported: coordinator.status().incumbent.unwrap_or(f64::INFINITY),
            coordinator: Some(coordinator),
            member: None,
            team: None,
            report_interval: options.report_interval,
            next_report: Duration::ZERO,
        }
    }

    /// The host on a helper thread, which reports nothing.
    pub fn of_helper(counter: &'a mut IterationCounter<'w>, member: Member) -> Self {
        Self {
            counter,
            callback: None,
            coordinator: None,
            member: Some(member),
            team: None,
            report_interval: None,
            next_report: Duration::ZERO,
            reported: f64::NEG_INFINITY,
        }
    }

    /// Whether no other worker searches the tree.
    pub fn is_alone(&self) -> bool {
        self.member.is_none()
    }

    /// Writes a progress line if its time has come.
    pub fn report_if_due(&mut self, status: &Status) {
        if self.report_interval.is_some() && self.counter.watch.elapsed() >= self.next_report {
            self.report(status, false);
        }
    }

    /// Tells the caller of the incumbent `point`, unless it knows as good a one.
    pub fn report_if_better(&mut self, instance: &Instance, point: &Incumbent, status: &Status) {
        if point.objective < self.reported {
            self.report_incumbent(instance, point, status);
        }
    }

    /// Tells the caller of a new incumbent.
    pub fn report_incumbent(&mut self, instance: &Instance, point: &Incumbent, status: &Status) {
        self.reported = point.objective;
        if !instance.limits.is_nested() {
            self.counter.watch.report_solution(&point.values);
        }
        self.report(status, true);
    }

    /// Writes a progress line. `improved` marks it as the line of a new incumbent.
    pub fn report(&mut self, status: &Status, improved: bool) {
        let Some(interval) = self.report_interval else { return };
        self.next_report = self.counter.watch.elapsed().saturating_add(interval);
        let iterations = self.member.as_ref().map_or(self.counter.iterations(), |it| it.iterations);
        self.counter.watch.report(Event::Search(SearchProgress {
            iterations,
            incumbent: status.incumbent,
            bound: status.rounded_bound(),
            active: status.tree.active,
            fathomed: status.tree.created.saturating_sub(status.tree.held),
            improved,
        }));
    }
}
