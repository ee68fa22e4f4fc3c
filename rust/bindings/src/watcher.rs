//! The monitor of a solve that runs without the GIL: it feeds Python's log, looks for Ctrl-C and
//! keeps the memory budget.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use glprs_core::runtime::{
    Dimensions, Entrant, Event, Handover, HelperMonitor, Method, Monitor, Ordering,
};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::memory::{Budget, Shortage};

/// Taking the GIL from a busy thread takes 5 ms, so signals are looked for only this often.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

pub struct Watcher {
    /// The solver's log, of a class in `glprs._output.log`.
    log: Option<Py<PyAny>>,
    /// The function to call with each better integer solution.
    saver: Option<Py<PyAny>>,
    /// When to look for signals next; never in a thread that has nothing to look for.
    next_look: Option<Instant>,
    /// What a signal handler or the log has raised. It stops the solve.
    raised: Option<PyErr>,
    budget: Budget,
    /// The first shortage that a helper thread has met.
    helpers_shortage: Arc<OnceLock<Shortage>>,
}

impl Watcher {
    pub fn new(log: Option<Py<PyAny>>, budget: Budget) -> Self {
        Self {
            log,
            saver: None,
            next_look: Some(Instant::now()),
            raised: None,
            budget,
            helpers_shortage: Arc::default(),
        }
    }

    pub fn saving_with(self, saver: Option<Py<PyAny>>) -> Self {
        Self { saver, ..self }
    }

    /// Closes the log, and raises the exception that stopped the solve, if one did. Otherwise it
    /// returns the shortage that did.
    pub fn finish(self) -> PyResult<Option<Shortage>> {
        let shortage = self.budget.shortage().or(self.helpers_shortage.get().copied());
        drop(self.budget);
        let close = |log: Py<PyAny>| Python::attach(|py| log.call_method0(py, "close").map(drop));
        let closed = self.log.map_or(Ok(()), close);
        self.raised.map_or(closed, Err).map(|()| shortage)
    }

    /// Keeps what the log or the look for signals has raised. Their own lack of memory is the
    /// solve's.
    fn note(&mut self, raised: Option<PyErr>) {
        let is_shortage = |error: &PyErr| {
            Python::try_attach(|py| error.is_instance_of::<PyMemoryError>(py)) == Some(true)
        };
        if raised.as_ref().is_some_and(is_shortage) {
            self.budget.give_up(Shortage::System);
        } else {
            self.raised = raised;
        }
    }

    fn look_for_signals(&mut self, py: Python<'_>) -> PyResult<()> {
        py.check_signals()?;
        let again: bool = py.import("glprs._base.polling")?.call_method0("poll")?.extract()?;
        if let Some(log) = &self.log {
            log.call_method0(py, "tick")?;
        }
        self.next_look = (again || self.log.is_some()).then(|| Instant::now() + SIGNAL_INTERVAL);
        Ok(())
    }
}

impl Monitor for Watcher {
    fn should_stop(&mut self) -> bool {
        if self.raised.is_none() && self.next_look.is_some_and(|next| Instant::now() >= next) {
            let raised = attempt(|py| self.look_for_signals(py));
            self.note(raised);
        }
        // The container may fill up while the solve allocates nothing.
        self.raised.is_some() || self.budget.review()
    }

    #[inline]
    fn lacks_memory(&mut self) -> bool {
        self.budget.is_short()
    }

    fn for_helper(&self) -> HelperMonitor {
        let (demand, shortage) = (self.budget.demand(), Arc::clone(&self.helpers_shortage));
        Box::new(move || Box::new(HelperWatcher { budget: Budget::new(demand), shortage }))
    }

    fn found(&mut self, x: &[f64]) {
        if let (Some(saver), None) = (&self.saver, &self.raised) {
            self.raised = attempt(|py| saver.call1(py, (x,)).map(drop));
        }
    }

    fn report(&mut self, event: Event) {
        if let (Some(log), None) = (&self.log, &self.raised) {
            self.note(attempt(|py| tell(log.bind(py), event)));
        }
    }
}

/// The monitor of a helper thread, which keeps a budget like the solve's own.
struct HelperWatcher {
    budget: Budget,
    shortage: Arc<OnceLock<Shortage>>,
}

impl Monitor for HelperWatcher {
    fn should_stop(&mut self) -> bool {
        self.budget.review()
    }

    fn lacks_memory(&mut self) -> bool {
        self.budget.is_short()
    }

    fn report(&mut self, _: Event) {}
}

impl Drop for HelperWatcher {
    fn drop(&mut self) {
        if let Some(shortage) = self.budget.shortage() {
            self.shortage.get_or_init(|| shortage);
        }
    }
}

/// What `work` raises. It is left undone once the interpreter is shutting down, as it may be while
/// a daemon thread or a `__del__` solves.
fn attempt(work: impl FnOnce(Python<'_>) -> PyResult<()>) -> Option<PyErr> {
    Python::try_attach(work)?.err()
}

fn tell(log: &Bound<'_, PyAny>, event: Event) -> PyResult<()> {
    match event {
        Event::Presolved(Dimensions { rows, cols, nonzeros }) => {
            log.call_method1("presolved", (rows, cols, nonzeros))
        }
        Event::Folded(Dimensions { rows, cols, nonzeros }) => {
            log.call_method1("folded", (rows, cols, nonzeros))
        }
        Event::Scaled { least, greatest } => log.call_method1("scaled", (least, greatest)),
        Event::Chose(method) => log.call_method1("chose", (method == Method::Dual,)),
        Event::SwitchToInterior => log.call_method0("switch_to_interior"),
        Event::SwitchToFirstOrder => log.call_method0("switch_to_first_order"),
        Event::Concurrent(methods) => log.call_method1("concurrent", (methods,)),
        Event::Won(entrant) => {
            let name = match entrant {
                Entrant::Simplex(Method::Dual) => "dual simplex method",
                Entrant::Simplex(Method::Primal) => "primal simplex method",
                Entrant::Interior => "interior-point method",
                Entrant::FirstOrder => "first-order method",
                Entrant::Folding => "solve of the folded problem",
            };
            log.call_method1("won", (name,))
        }
        Event::Iteration(now) => log.call_method1(
            "iteration",
            (
                now.iteration,
                now.method == Method::Dual,
                now.optimizing,
                now.objective,
                now.infeasibility,
                now.fixed_basics,
            ),
        ),
        Event::Search(now) => log.call_method1(
            "searched",
            (now.iterations, now.incumbent, now.bound, now.active, now.fathomed, now.improved),
        ),
        Event::Started(has_solution) => log.call_method1("started", (has_solution,)),
        Event::Repaired(columns) => log.call_method1("repaired", (columns,)),
        Event::Ordered { ordering, dense_columns, nonzeros } => {
            let name = match ordering {
                Ordering::Natural => "natural",
                Ordering::QuotientMinimumDegree => "qmd",
                Ordering::ApproximateMinimumDegree => "amd",
                Ordering::SymmetricColumnMinimumDegree => "symamd",
                Ordering::ApproximateMinimumFill => "amf",
                Ordering::NestedDissection => "nd",
            };
            log.call_method1("ordered", (name, dense_columns, nonzeros))
        }
        Event::InteriorIteration(now) => log.call_method1(
            "iteration",
            (
                now.iteration,
                now.objective,
                now.primal_infeasibility,
                now.dual_infeasibility,
                now.gap,
            ),
        ),
        Event::HandedOver(Handover::Crossover) => log.call_method0("crossing_over"),
        Event::HandedOver(why) => log.call_method1("falling_back", (why == Handover::TooLarge,)),
    }
    .map(drop)
}
