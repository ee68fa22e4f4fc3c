//! The class `glp_prob`, and who may use it when.
//!
//! Short calls take turns at a [`CallLock`]. A solve does not hold that lock, but leaves its
//! thread's identity in the handle: other threads are refused, and the solving thread's own hooks
//! may read the problem. While the callback of a search runs, the handle stands for the current
//! node instead, which the callback may also amend.

use std::thread::{self, ThreadId};

use glprs_core::problem::{Amendment, Problem, Subproblem, Task};
use pyo3::prelude::*;

use crate::arguments::Arg;
use crate::call_lock::{CallLock, Guard};
use crate::error::{afford, guarded, no_memory, refusal, wrong_type};
use crate::memory::{Budget, Shortage};

const BUSY: &str = "the problem is in use by another thread";
const NESTED: &str = "the problem is in use by a call that has not returned";
const SOLVING: &str = "the problem cannot be changed while it is being solved";
const DELETED: &str = "the problem has been deleted";

const SUMMARY: &str = "glprs._routines.summary";
const PICKLING: &str = "glprs._routines.pickling";

struct State {
    /// `None` once it is deleted.
    problem: Option<Problem>,
    solving_thread: Option<ThreadId>,
    subproblem: Option<Box<Subproblem>>,
}

impl State {
    #[inline]
    fn shown(&self) -> Option<&Problem> {
        self.subproblem.as_deref().map(Subproblem::problem).or(self.problem.as_ref())
    }

    #[inline]
    fn problem_mut(&mut self) -> PyResult<&mut Problem> {
        self.problem.as_mut().ok_or_else(|| refusal(DELETED))
    }
}

/// A linear or mixed-integer program, with its basis and its latest solution.
///
/// Make one with `glp_create_prob`. Its memory is freed with the last reference to it, or earlier
/// by `glp_delete_prob` or at the end of a `with` block. A copy or a pickle keeps its names, its
/// basis and its solutions.
#[pyclass(frozen, weakref, module = "glprs", name = "glp_prob")]
pub struct Handle(CallLock<State>);

#[pymethods]
impl Handle {
    #[new]
    fn new() -> Self {
        Problem::default().into()
    }

    fn __repr__(this: &Bound<'_, Self>) -> PyResult<String> {
        match this.get().lock().map(|state| state.shown().is_some()) {
            Err(_) => Ok("<glp_prob: in use>".into()),
            Ok(false) => Ok("<glp_prob: deleted>".into()),
            Ok(true) => this.py().import(SUMMARY)?.call_method1("describe", (this,))?.extract(),
        }
    }

    fn __enter__<'py>(this: Bound<'py, Self>) -> PyResult<Bound<'py, Self>> {
        this.get().read(|_| Ok(()))?;
        Ok(this)
    }

    /// Deletes the problem, unless that has been done.
    fn __exit__(&self, _type: Arg, _value: Arg, _traceback: Arg) -> PyResult<()> {
        self.lock_idle().map_err(refusal)?.problem = None;
        Ok(())
    }

    fn __copy__(&self) -> PyResult<Self> {
        self.replica().map(Self::from)
    }

    fn __deepcopy__(&self, _memo: Arg) -> PyResult<Self> {
        self.__copy__()
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        this.py().import(PICKLING)?.call_method1("reduce", (this,))
    }

    fn __setstate__(this: &Bound<'_, Self>, state: Arg) -> PyResult<()> {
        this.py().import(PICKLING)?.call_method1("restore", (this, state)).map(drop)
    }
}

impl From<Problem> for Handle {
    fn from(problem: Problem) -> Self {
        Self(CallLock::new(State {
            problem: Some(problem),
            solving_thread: None,
            subproblem: None,
        }))
    }
}

impl Handle {
    /// The problem that the user passed as `argument`.
    #[inline]
    pub fn named<'a>(argument: &str, value: Arg<'a, '_>) -> PyResult<&'a Self> {
        let handle = value.cast::<Self>().map_err(|_| wrong_type(argument, value, "a glp_prob"))?;
        Ok(handle.get())
    }

    /// The problem that the user passed as `P`.
    #[inline]
    pub fn of<'a>(value: Arg<'a, '_>) -> PyResult<&'a Self> {
        Self::named("P", value)
    }

    #[inline]
    fn lock(&self) -> Result<Guard<'_, State>, &'static str> {
        let state = self.0.acquire().ok_or(NESTED)?;
        match state.solving_thread {
            Some(solver) if solver != thread::current().id() => Err(BUSY),
            _ => Ok(state),
        }
    }

    #[inline]
    fn lock_idle(&self) -> Result<Guard<'_, State>, &'static str> {
        let state = self.lock()?;
        if state.solving_thread.is_some() {
            return Err(SOLVING);
        }
        Ok(state)
    }

    /// Lets `look` read the problem.
    #[inline]
    pub fn read<T>(&self, look: impl FnOnce(&Problem) -> PyResult<T>) -> PyResult<T> {
        let state = self.lock().map_err(refusal)?;
        guarded(|| look(state.shown().ok_or_else(|| refusal(DELETED))?))
    }

    /// A copy that answers every question as this problem does.
    pub fn replica(&self) -> PyResult<Problem> {
        self.read(|problem| {
            problem.check_room(&[Task::Replica]).map_err(|_| no_memory())?;
            Ok(problem.replica())
        })
    }

    /// Another thread holds the lock only for the moment it takes to be refused.
    fn lock_as_solver(&self) -> Guard<'_, State> {
        self.0.acquire_blocking()
    }

    /// Lets `change` edit the problem. A callback may do so too, if it may make `amendments`.
    #[inline]
    pub fn amend<T>(
        &self,
        amendments: impl IntoIterator<Item = Amendment>,
        change: impl FnOnce(&mut Problem) -> PyResult<T>,
    ) -> PyResult<T> {
        let mut state = self.lock().map_err(refusal)?;
        if state.solving_thread.is_none() {
            return guarded(|| change(state.problem_mut()?));
        }
        let subproblem = state.subproblem.as_mut().ok_or_else(|| refusal(SOLVING))?;
        let problem = subproblem.amend(amendments).ok_or_else(|| {
            refusal("the callback may not make this change for its present reason")
        })?;
        guarded(|| change(problem))
    }

    /// Lets `work` use the problem's factors, as a callback may for any reason.
    pub fn consult<T>(&self, work: impl FnOnce(&mut Problem) -> PyResult<T>) -> PyResult<T> {
        self.amend([], work)
    }

    /// Stands for `subproblem` while `work`, a part of this problem's solve, runs.
    pub fn lend<T>(
        &self,
        subproblem: Box<Subproblem>,
        work: impl FnOnce() -> T,
    ) -> (Box<Subproblem>, T) {
        self.lock_as_solver().subproblem = Some(subproblem);
        let done = work();
        (self.lock_as_solver().subproblem.take().expect("only the lender takes it"), done)
    }

    /// Lets `work` use what [`Self::lend`] has lent.
    pub fn with_subproblem<T>(&self, work: impl FnOnce(&mut Subproblem) -> T) -> PyResult<T> {
        let mut state = self.lock().map_err(refusal)?;
        let subproblem = state.subproblem.as_mut().ok_or_else(|| refusal("no callback runs"))?;
        guarded(|| Ok(work(subproblem)))
    }

    /// Lets `change` edit the problem.
    #[inline]
    pub fn edit<T>(&self, change: impl FnOnce(&mut Problem) -> PyResult<T>) -> PyResult<T> {
        let mut state = self.lock_idle().map_err(refusal)?;
        guarded(|| change(state.problem_mut()?))
    }

    /// Lets `change`, which cannot fail, edit the problem.
    #[inline]
    pub fn update(&self, change: impl FnOnce(&mut Problem)) -> PyResult<()> {
        self.edit(|problem| {
            change(problem);
            Ok(())
        })
    }

    /// Lets `change` edit the problem, if there is memory for `task`.
    pub fn undertake<T>(&self, task: Task, change: impl FnOnce(&mut Problem) -> T) -> PyResult<T> {
        self.edit(|problem| afford(problem, &[task]).map(|()| change(problem)))
    }

    /// The budget for a solve that consists of `tasks`. If there is no memory to begin, `forgo`
    /// edits the problem in its place.
    pub fn budget(
        &self,
        py: Python<'_>,
        tasks: &[Task],
        forgo: impl FnOnce(&mut Problem),
    ) -> PyResult<Result<Budget, Shortage>> {
        let mut budget = Budget::new(self.edit(|problem| Ok(problem.demand(tasks)))?);
        if budget.afford_step().is_err() {
            py.detach(|| budget.review());
        }
        match budget.shortage() {
            None => Ok(Ok(budget)),
            Some(shortage) => self.update(forgo).map(|()| Err(shortage)),
        }
    }

    /// Runs `work` without the GIL, between `begin` and `finish`, which edit the problem. Nothing
    /// else can edit it from the first to the last.
    pub fn solve<Job: Send, Done: Send, T>(
        &self,
        py: Python<'_>,
        begin: impl FnOnce(&mut Problem) -> Job,
        work: impl FnOnce(Job) -> Done + Send,
        finish: impl FnOnce(&mut Problem, Done) -> T,
    ) -> PyResult<T> {
        let mut state = self.lock_idle().map_err(refusal)?;
        let problem = state.problem_mut()?;
        let job = guarded(|| Ok(begin(problem)))?;
        state.solving_thread = Some(thread::current().id());
        drop(state);

        let done = guarded(|| Ok(py.detach(|| work(job))));

        let mut state = self.lock_as_solver();
        (state.solving_thread, state.subproblem) = (None, None);
        guarded(|| Ok(finish(state.problem_mut()?, done?)))
    }

    /// Frees the problem, and refuses every later call.
    pub fn delete(&self) -> PyResult<()> {
        let problem = self.lock_idle().map_err(refusal)?.problem.take();
        problem.map(drop).ok_or_else(|| refusal(DELETED))
    }
}
