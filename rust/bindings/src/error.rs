//! The exceptions of a wrong call. Each message begins with the routine that the user called.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use glprs_core::problem::{Problem, Task};
use glprs_core::runtime::memory::has_room;
use pyo3::exceptions::{PyException, PyMemoryError, PyTypeError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(
    glprs,
    GlpError,
    PyValueError,
    "A wrong call, for which GLPK would end the process. The problem is as it was before."
);

crate::exports!(check_format);

/// How the names of the package's public functions begin.
const ROUTINE_PREFIXES: [&str; 18] = [
    "glp_",
    "lpx_",
    "get_",
    "set_arrays",
    "set_basis",
    "set_coefficients",
    "set_cols",
    "set_rows",
    "add_cols",
    "add_rows",
    "del_cols",
    "del_rows",
    "as_",
    "from_arrays",
    "find_iis",
    "farkas_",
    "feasibility_",
    "unbounded_ray",
];

/// The public function by which the user's code entered the package. Looking for it on
/// Python's stack after a failure spares every successful call from passing its name.
fn routine(py: Python<'_>) -> PyResult<Option<String>> {
    let mut routine = None;
    let mut frame = py.import("sys")?.call_method0("_getframe")?;
    while !frame.is_none() {
        let module = frame.getattr("f_globals")?.call_method1("get", ("__name__",))?;
        if !module.extract::<String>().is_ok_and(|module| module.starts_with("glprs.")) {
            break;
        }
        let name: String = frame.getattr("f_code")?.getattr("co_name")?.extract()?;
        if ROUTINE_PREFIXES.iter().any(|prefix| name.starts_with(prefix)) {
            routine = Some(name);
        }
        frame = frame.getattr("f_back")?;
    }
    Ok(routine)
}

fn attributed(message: impl Display) -> String {
    match Python::try_attach(routine) {
        Some(Ok(Some(routine))) => format!("{routine}: {message}"),
        _ => message.to_string(),
    }
}

/// A `GlpError` that says `cause`.
#[cold]
pub fn refusal(cause: impl Display) -> PyErr {
    GlpError::new_err(attributed(cause))
}

/// A `GlpError` that blames the `value` of `argument`.
#[cold]
pub fn wrong_value(argument: impl Display, value: impl Display, cause: impl Display) -> PyErr {
    refusal(format_args!("{argument} = {value}; {cause}"))
}

/// Like [`wrong_value`], for a `value` that is to be shown as the user gave it.
#[cold]
pub fn wrong_object(
    argument: impl Display,
    value: &Bound<'_, PyAny>,
    cause: impl Display,
) -> PyErr {
    showing(value, |value| wrong_value(argument, value, cause))
}

/// A `TypeError` that says what `argument` must be.
#[cold]
pub fn wrong_type(argument: impl Display, value: &Bound<'_, PyAny>, expected: &str) -> PyErr {
    let name = value.get_type().name();
    let found = name.as_ref().map_or("?".into(), |name| name.to_string_lossy());
    showing(value, |value| {
        PyTypeError::new_err(attributed(format_args!(
            "{argument} = {value}; must be {expected}, not {found}"
        )))
    })
}

/// The error that `blame` makes of the `repr` of `value`, cut short enough for a message.
///
/// Python's `repr` and `str` run the signal handlers, so a Ctrl-C may be raised in its place. For
/// the same reason no Python object may go through `Display`, which would drop that exception.
fn showing(value: &Bound<'_, PyAny>, blame: impl FnOnce(String) -> PyErr) -> PyErr {
    const MAX_CHARS: usize = 60;
    let mut text = match value.repr() {
        Ok(text) => text.to_string_lossy().into_owned(),
        Err(error) if error.is_instance_of::<PyException>(value.py()) => "?".into(),
        Err(interrupt) => return interrupt,
    };
    if let Some((end, _)) = text.char_indices().nth(MAX_CHARS) {
        text.replace_range(end.., "...");
    }
    blame(text)
}

/// A `MemoryError`, for the calls in which Python or NumPy may raise one as well.
#[cold]
pub fn no_memory() -> PyErr {
    PyMemoryError::new_err(attributed("not enough memory"))
}

/// Raises [`no_memory`] unless there is room for `count` items of `size` bytes.
pub fn require_room(count: usize, size: usize) -> PyResult<()> {
    if has_room(count, size) { Ok(()) } else { Err(no_memory()) }
}

/// Raises a `GlpError` unless there is room for `tasks` on `problem`.
pub fn afford(problem: &Problem, tasks: &[Task]) -> PyResult<()> {
    problem.check_room(tasks).map_err(refusal)
}

/// Raises a `GlpError` unless a pickle of the format `version` is one up to `newest`.
#[pyfunction]
pub fn check_format(version: i64, newest: i64) -> PyResult<()> {
    if (1..=newest).contains(&version) {
        return Ok(());
    }
    Err(refusal(format_args!(
        "the pickle has format {version}, and this glprs reads only up to {newest}"
    )))
}

/// Runs `work`, and turns a panic into a `GlpError`, which `except Exception` can catch.
#[inline]
pub fn guarded<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("unknown cause");
        Err(refusal(format_args!("internal error in glprs: {cause}")))
    })
}
