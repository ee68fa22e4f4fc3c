//! Calls a Python function from the search, and lends it the search's state for that long.

use glprs_core::mip::{Callback, Reply, Visit};
use glprs_core::problem::Subproblem;
use pyo3::prelude::*;

use crate::arguments::Arg;
use crate::error::refusal;
use crate::handle::Handle;
use crate::tree::{Call, TreeHandle};

/// The caller's `cb_func`.
pub struct Visitor {
    function: Py<PyAny>,
    info: Py<PyAny>,
    tree: Py<TreeHandle>,
    /// Here between two calls, and in the problem's handle during one.
    subproblem: Option<Box<Subproblem>>,
    /// What the function has raised. It ends the search.
    raised: Option<PyErr>,
}

impl Visitor {
    pub fn new(p: Arg, function: Py<PyAny>, info: Py<PyAny>, data_size: usize) -> PyResult<Self> {
        let problem = p.cast::<Handle>()?.clone().unbind();
        let tree = Py::new(p.py(), TreeHandle::new(problem, data_size))?;
        Ok(Self { function, info, tree, subproblem: None, raised: None })
    }

    /// Takes the problem that the function is to see. This comes before the first visit.
    pub fn host(&mut self, subproblem: Subproblem) {
        self.subproblem = Some(Box::new(subproblem));
    }

    /// Raises the exception that ended the search, if one did.
    pub fn finish(self) -> PyResult<()> {
        self.raised.map_or(Ok(()), Err)
    }

    /// Fills in `reply` even if the function fails, so that a solution that it has found is kept.
    fn call(&mut self, mut visit: Visit<'_>, reply: &mut Reply) -> PyResult<()> {
        let mut subproblem = self.subproblem.take().expect("the visitor hosts a subproblem");
        subproblem.show(&mut visit).map_err(refusal)?;
        let tree = self.tree.get();
        let called = Python::try_attach(|py| {
            let call =
                Call::new(visit.reason, std::mem::take(visit.tree), visit.fractional.to_vec());
            tree.problem().lend(subproblem, || {
                tree.lend(call, || self.function.call1(py, (&self.tree, &self.info)).map(drop))
            })
        });
        let (mut subproblem, (call, result)) =
            called.ok_or_else(|| refusal("the callback cannot run while Python shuts down"))?;
        (*visit.tree, *reply) = (call.tree, call.reply);
        result?;
        subproblem.take_amendments(reply).map_err(|i| {
            refusal(format_args!("the callback has given row {} incorrect bounds", i + 1))
        })?;
        self.subproblem = Some(subproblem);
        Ok(())
    }
}

impl Callback for Visitor {
    fn visit(&mut self, visit: Visit<'_>) -> Reply {
        let mut reply = Reply::default();
        if self.raised.is_none() {
            self.raised = self.call(visit, &mut reply).err();
        }
        reply.terminate |= self.raised.is_some();
        reply
    }
}
