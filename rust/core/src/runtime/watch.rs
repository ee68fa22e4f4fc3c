//! What one thread of a solve consults in its loops.

use std::sync::Arc;
use std::time::Duration;

use super::{
    Event, Helper, HelperMonitor, Monitor, Record, Statistics, Stop, StopToken, Synchronizer,
    Threads, WorkClock,
};

/// The time between two calls of [`Monitor::should_stop`], which may have to wait for a lock.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// Looking at the time costs about as much as looking at one row or column, so a pass does it only
/// after so many.
const ITEMS_PER_CHECK: usize = 64;

/// One thread's view of a solve: the shared stop token, and a work clock, statistics and a monitor
/// of its own. Only the token crosses threads. No state of a solver holds a watch; it is lent to
/// each step.
pub struct Watch<'a> {
    monitor: &'a mut dyn Monitor,
    token: StopToken,
    clock: WorkClock,
    statistics: Statistics,
    next_poll: Duration,
    is_muted: bool,
    threads: Threads,
    synchronizer: Option<Arc<dyn Synchronizer>>,
}

impl<'a> Watch<'a> {
    /// The watch of a solve that starts now.
    pub fn new(monitor: &'a mut dyn Monitor, time_limit: Option<Duration>) -> Self {
        Self::joining(monitor, StopToken::new(time_limit))
    }

    /// Another watch of the solve that has this `token`.
    pub fn joining(monitor: &'a mut dyn Monitor, token: StopToken) -> Self {
        Self {
            monitor,
            token,
            clock: WorkClock::up_to(u64::MAX),
            statistics: Statistics::default(),
            next_poll: POLL_INTERVAL,
            is_muted: false,
            threads: Threads::ONE,
            synchronizer: None,
        }
    }

    /// The same watch, for a solve that may use these `threads`.
    pub fn with_threads(self, threads: Threads) -> Self {
        Self { threads, ..self }
    }

    /// The same watch with a new work clock, which stops the solve after so much `work`.
    pub fn with_work_limit(self, work: u64) -> Self {
        Self { clock: WorkClock::up_to(work), ..self }
    }

    /// The time since the start.
    pub fn elapsed(&self) -> Duration {
        self.token.elapsed()
    }

    /// Fails if the solve must stop, and from then on always fails. Every loop that takes long or
    /// allocates memory must call this as it goes.
    pub fn check(&mut self) -> Result<(), Stop> {
        self.check_solve()?;
        let is_called_off =
            self.synchronizer.as_ref().is_some_and(|it| it.is_called_off(self.clock.done()));
        if is_called_off { Err(Stop::Interrupted) } else { Ok(()) }
    }

    /// Like [`Self::check`], but does not fail if only this thread's part has been called off.
    #[inline]
    pub(crate) fn check_solve(&mut self) -> Result<(), Stop> {
        self.token.check()?;
        let now = self.elapsed();
        if now >= self.token.time_limit() {
            self.token.raise(Stop::TimeLimit);
        } else if self.monitor.lacks_memory() {
            self.token.raise(Stop::Interrupted);
        } else if now >= self.next_poll {
            if self.monitor.should_stop() {
                self.token.raise(Stop::Interrupted);
            }
            self.next_poll = self.elapsed() + POLL_INTERVAL;
        }
        self.token.check()
    }

    /// The `items` of a long pass, up to where the solve must stop.
    pub fn paced<I: IntoIterator>(&mut self, items: I) -> impl Iterator<Item = I::Item> {
        let goes_on = move |(k, _): &(usize, I::Item)| {
            !(k + 1).is_multiple_of(ITEMS_PER_CHECK) || self.check().is_ok()
        };
        items.into_iter().enumerate().take_while(goes_on).map(|(_, item)| item)
    }

    /// The work clock.
    #[inline]
    pub fn work(&self) -> WorkClock {
        self.clock
    }

    /// Advances the work clock. Once it has run out, [`Self::check`] fails.
    #[inline]
    pub fn spend(&mut self, work: usize) {
        self.clock.advance(work as u64);
        if self.clock.left() == 0 {
            self.token.raise(Stop::IterationLimit);
        }
    }

    /// Sets the work clock, as when this thread goes on from where another has come to.
    pub(crate) fn set_work(&mut self, work: u64) {
        self.clock.set(work);
    }

    /// The threads that the step at hand may use.
    #[inline]
    pub(crate) fn threads(&self) -> Threads {
        self.threads
    }

    /// Changes the threads, and returns the previous ones.
    pub(crate) fn set_threads(&mut self, threads: Threads) -> Threads {
        std::mem::replace(&mut self.threads, threads)
    }

    /// Whether the thread works beside others.
    #[inline]
    pub(crate) fn has_synchronizer(&self) -> bool {
        self.synchronizer.is_some()
    }

    /// Ties this thread to others, or frees it again.
    pub(crate) fn set_synchronizer(&mut self, synchronizer: Option<Arc<dyn Synchronizer>>) {
        self.synchronizer = synchronizer;
    }

    /// What another thread needs to join the solve now, and keep this `synchronizer`.
    pub(crate) fn helper(&self, synchronizer: Arc<dyn Synchronizer>) -> Helper {
        let (token, monitor) = (self.token.clone(), self.monitor.for_helper());
        Helper { token, monitor, work: self.clock.done(), synchronizer }
    }

    /// Adds to the figures of the technique `name`. It does nothing while a technique is being
    /// measured.
    pub fn count(&mut self, name: &'static str, add: impl FnOnce(&mut Record)) {
        if !self.statistics.is_measuring {
            add(self.statistics.record(name));
        }
    }

    /// The figures of each technique so far.
    pub fn records(&self) -> &[Record] {
        &self.statistics.records
    }

    /// Replaces those figures by `records`, and returns them.
    pub(crate) fn replace_records(&mut self, records: Vec<Record>) -> Vec<Record> {
        std::mem::replace(&mut self.statistics.records, records)
    }

    /// Passes `event` to the monitor.
    pub fn report(&mut self, event: Event) {
        if !self.is_muted {
            self.monitor.report(event);
        }
    }

    /// Passes a better solution to the monitor.
    pub fn report_solution(&mut self, values: &[f64]) {
        self.monitor.found(values);
    }

    /// Sets whether events are withheld from the monitor, and returns the previous setting.
    pub fn set_muted(&mut self, is_muted: bool) -> bool {
        std::mem::replace(&mut self.is_muted, is_muted)
    }
}

/// A watch, or something that holds one.
pub(crate) trait HasWatch<'a> {
    fn watch(&mut self) -> &mut Watch<'a>;

    /// Makes one call of the technique `name`, and records its work and its time.
    fn measure<T>(&mut self, name: &'static str, call: impl FnOnce(&mut Self) -> T) -> T {
        let watch = self.watch();
        let is_outermost = !std::mem::replace(&mut watch.statistics.is_measuring, true);
        let before = is_outermost.then(|| (watch.clock.done(), watch.elapsed()));
        let result = call(self);
        if let Some((work, time)) = before {
            let watch = self.watch();
            let (work, time) = (watch.clock.done() - work, watch.elapsed() - time);
            watch.statistics.is_measuring = false;
            let record = watch.statistics.record(name);
            (record.calls, record.work, record.time) =
                (record.calls + 1, record.work + work, record.time + time);
        }
        result
    }
}

impl<'a> HasWatch<'a> for Watch<'a> {
    fn watch(&mut self) -> &mut Self {
        self
    }
}

/// The monitor for an inner solver: it stops that solver when this watch says so, and drops its
/// events. The inner solver has a work clock of its own.
pub(crate) struct Silenced<'a, 'w>(pub &'a mut Watch<'w>);

impl Monitor for Silenced<'_, '_> {
    fn should_stop(&mut self) -> bool {
        self.0.check().is_err()
    }

    fn lacks_memory(&mut self) -> bool {
        let is_short = self.0.monitor.lacks_memory();
        if is_short {
            self.0.token.raise(Stop::Interrupted);
        }
        is_short
    }

    fn report(&mut self, _: Event) {}

    fn for_helper(&self) -> HelperMonitor {
        self.0.monitor.for_helper()
    }
}
