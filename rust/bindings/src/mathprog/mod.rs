//! The class `Translator`, which runs a MathProg model without the GIL.
//!
//! Each step takes a host of the class `glprs._mathprog.host.Host`, and returns the message of the
//! model's fault if there is one.

mod host;

use std::sync::{Mutex, MutexGuard, TryLockError};

use glprs_core::problem::{Axis, Columns, Line, Name, Problem, Revision, Sense};
use glprs_mathprog::{Bounds, Error, Host, Members, Outcome, Solution, Suffix};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::arguments::Arg;
use crate::codes::Coded;
use crate::error::{guarded, no_memory, refusal, require_room};
use crate::handle::Handle;
use host::{PythonHost, cells, list};

/// The bytes for a row or a column, and for a nonzero, on the way into a problem.
const BYTES_OF_A_LINE: usize = 64;
const BYTES_OF_A_NONZERO: usize = 12;

/// The host is polled once for so many names.
const NAMES_BETWEEN_POLLS: usize = 1 << 12;

/// The subscripts, the values, and how many of those each member has.
type Listed<'py> = (Bound<'py, PyList>, Bound<'py, PyList>, Vec<usize>);

/// The fields of a `Declaration`.
type Declared = (String, &'static str, usize, usize, bool);

#[pyclass(frozen, module = "glprs._core")]
#[derive(Default)]
pub struct Translator(Mutex<glprs_mathprog::Translator>);

impl Translator {
    fn lock(&self) -> PyResult<MutexGuard<'_, glprs_mathprog::Translator>> {
        self.0.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => refusal("the model is in use"),
            TryLockError::Poisoned(_) => refusal("the model has met an internal error"),
        })
    }

    fn step<T: Send>(
        &self,
        host: Arg,
        work: impl FnOnce(&mut glprs_mathprog::Translator, &mut PythonHost) -> Result<T, Error> + Send,
    ) -> PyResult<Result<T, String>> {
        guarded(|| {
            let (translator, py) = (&mut *self.lock()?, host.py());
            let mut host = PythonHost::new(host.clone().unbind());
            let done = py.detach(|| work(translator, &mut host));
            host.finish()?;
            Ok(done.map_err(|error| match error {
                Error::Fault(message) => message,
                Error::Stopped => unreachable!("the host stops only for an exception"),
            }))
        })
    }
}

fn copied(text: &str) -> PyResult<String> {
    require_room(text.len(), 1).map(|()| text.into())
}

#[pymethods]
impl Translator {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn seed(&self, seed: u64) -> PyResult<()> {
        self.lock().map(|mut translator| translator.seed(seed))
    }

    fn read_model(
        &self,
        host: Arg,
        name: &str,
        text: &str,
        skips_data: bool,
    ) -> PyResult<Option<String>> {
        let text = copied(text)?;
        Ok(self.step(host, |it, host| it.read_model(name, text, skips_data, host))?.err())
    }

    fn read_data(&self, host: Arg, name: &str, text: &str) -> PyResult<Option<String>> {
        let text = copied(text)?;
        Ok(self.step(host, |it, host| it.read_data(name, text, host))?.err())
    }

    fn declarations(&self) -> PyResult<Vec<Declared>> {
        let translator = self.lock()?;
        let all = translator.declarations();
        Ok(all
            .map(|it| (it.name.into(), it.noun, it.dimension, it.width, it.follows_solve))
            .collect())
    }

    fn give(
        &self,
        host: Arg,
        origin: &str,
        number: usize,
        members: Listed,
        shape: Option<Vec<usize>>,
    ) -> PyResult<Option<String>> {
        let (keys, values, counts) = members;
        let members =
            Members { keys: cells(origin, &keys)?, values: cells(origin, &values)?, counts };
        Ok(self.step(host, |it, host| it.give(origin, number, &members, shape, host))?.err())
    }

    fn generate(&self, host: Arg) -> PyResult<Option<String>> {
        Ok(self.step(host, |it, host| it.generate(host))?.err())
    }

    /// Replaces all that `p` holds by the generated problem.
    fn build(&self, host: Arg, p: Arg, name: &str) -> PyResult<()> {
        let handle = Handle::of(p)?;
        handle.edit(|_| Ok(()))?;
        let [rows, cols, nonzeros] = self.lock()?.size();
        require_room((rows + cols) * BYTES_OF_A_LINE + nonzeros * BYTES_OF_A_NONZERO, 1)?;
        let built = self.step(host, |translator, host| Ok(build(translator, host)))?;
        let mut built = built.ok().flatten().ok_or_else(no_memory)?;
        built.name = Name::new(name).map_err(refusal)?;
        handle.update(|problem| *problem = built)
    }

    /// `kind` is "basic", "interior" or "integer". `duals` replace the solution's own.
    fn postsolve(
        &self,
        host: Arg,
        p: Arg,
        kind: &str,
        duals: Option<[Vec<f64>; 2]>,
    ) -> PyResult<Option<String>> {
        let [rows, cols, _] = self.lock()?.size();
        require_room(rows + cols, size_of::<Outcome>())?;
        let outcome = |line: &Line| match kind {
            "basic" => Outcome { value: line.value, dual: line.dual, status: line.status.code() },
            "interior" => {
                Outcome { value: line.interior_value, dual: line.interior_dual, status: 0 }
            }
            _ => Outcome { value: line.integer_value, dual: 0.0, status: 0 },
        };
        let mut outcomes = Handle::of(p)?.read(|problem| {
            let (m, n) = (problem.count(Axis::Row), problem.count(Axis::Col));
            if (m, n) != (rows, cols) {
                return Err(refusal(format_args!(
                    "the problem has {m} rows and {n} columns, but the model {rows} and {cols}"
                )));
            }
            Ok([Axis::Row, Axis::Col].map(|axis| Vec::from_iter(problem.lines(axis).map(outcome))))
        })?;
        for (outcome, dual) in
            outcomes.iter_mut().flatten().zip(duals.into_iter().flatten().flatten())
        {
            outcome.dual = dual;
        }
        let [rows, columns] = outcomes;
        Ok(self.step(host, |it, host| it.postsolve(Solution { rows, columns }, host))?.err())
    }

    /// The members of the object with this number, or the message of a fault.
    fn members<'py>(
        &self,
        host: Arg<'_, 'py>,
        number: usize,
        suffix: &str,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, suffix) = (host.py(), Suffix::named(suffix).ok_or_else(|| refusal("no suffix"))?);
        Ok(match self.step(host, |it, host| it.members(number, suffix, host))? {
            Ok(Members { keys, values, counts }) => {
                let listed: Listed = (list(py, keys)?, list(py, values)?, counts);
                listed.into_pyobject(py)?.into_any()
            }
            Err(message) => message.into_pyobject(py)?.into_any(),
        })
    }
}

/// The generated problem, unless the host stops the work or the memory runs short.
fn build(translator: &glprs_mathprog::Translator, host: &mut PythonHost) -> Option<Problem> {
    let [rows, cols, _] = translator.size();
    let mut names = Vec::with_capacity(rows + cols);
    let named = translator.names(|name| {
        // A string from a table may hold a line end.
        let blanked = |_| Name::new(&name.replace(|c: char| c.is_ascii_control(), " "));
        names.push(Name::new(name).or_else(blanked).expect("the translator keeps names short"));
        if names.len() % NAMES_BETWEEN_POLLS == 0 { host.poll(rows) } else { Ok(()) }
    });
    named.ok()?;
    let (col_names, made) = (names.split_off(rows), translator.problem());
    names.shrink_to_fit();
    let objective_name = made.objective_row.and_then(|row| names[row].clone());
    let columns = Columns { starts: &made.starts, indices: &made.indices, values: &made.values };
    let mut problem = Problem::with_matrix([names, col_names], columns).ok()?;
    fn bounding(Bounds { lower, upper }: &Bounds) -> Revision<'_> {
        Revision { lower: Some(lower), upper: Some(upper), ..Revision::default() }
    }
    let (cost, integer) = (Some(&made.costs[..]), Some(&made.integer[..]));
    let revised = problem
        .revise([bounding(&made.rows), Revision { cost, integer, ..bounding(&made.columns) }]);
    revised.ok().and(problem.set_constant(made.constant).ok()).expect("the numbers are finite");
    problem.objective_name = objective_name;
    problem.sense = if made.maximizes { Sense::Maximize } else { Sense::Minimize };
    Some(problem)
}
