//! The exceptions of a wrong call. Each message begins with the routine that the user called.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::exceptions::{PyMemoryError, PyTypeError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(
    glprs,
    GlpError,
    PyValueError,
    "A wrong call, for which GLPK would end the process. The problem is as it was before."
);

/// How the names of the package's public functions begin.
const ROUTINE_PREFIXES: [&str; 9] = [
    "glp_",
    "lpx_",
    "get_",
    "set_arrays",
    "as_",
    "from_arrays",
    "find_iis",
    "farkas_",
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
    match Python::attach(routine) {
        Ok(Some(routine)) => format!("{routine}: {message}"),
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

/// A `TypeError` that says what `argument` must be.
#[cold]
pub fn wrong_type(argument: impl Display, value: &Bound<'_, PyAny>, expected: &str) -> PyErr {
    let found = value.get_type().name().map_or_else(|_| "?".into(), |name| name.to_string());
    let value = shown(value);
    PyTypeError::new_err(attributed(format_args!(
        "{argument} = {value}; must be {expected}, not {found}"
    )))
}

/// A `MemoryError`, for the calls in which NumPy may raise one as well.
#[cold]
pub fn no_memory() -> PyErr {
    PyMemoryError::new_err(attributed("not enough memory"))
}

/// The `repr` of `value`, cut short enough for a message.
pub fn shown(value: &Bound<'_, PyAny>) -> String {
    const MAX_CHARS: usize = 60;
    let mut text = value.repr().map_or_else(|_| "?".into(), |text| text.to_string());
    if let Some((end, _)) = text.char_indices().nth(MAX_CHARS) {
        text.replace_range(end.., "...");
    }
    text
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
