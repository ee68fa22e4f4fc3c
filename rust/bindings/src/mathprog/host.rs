//! The translator's way to Python: signals, the memory budget, output and tables.

use std::time::{Duration, Instant};

use glprs_core::problem::Demand;
use glprs_core::runtime::Monitor;
use glprs_core::runtime::memory::has_room;
use glprs_mathprog::{Cell, Host, Refusal, Reply, Table};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use crate::error::{require_room, wrong_type};
use crate::memory::Budget;
use crate::watcher::Watcher;

/// What a model may allocate between two polls, before its own course shows more.
const FIRST_DEMAND: Demand = Demand { bytes: 4 << 20, blocks: 0 };

/// A statement that says nothing for so long shows its progress.
const SILENCE: Duration = Duration::from_secs(2);

/// A cell, with a short text.
const BYTES_OF_A_CELL: usize = 64;

const NO_MEMORY: &str = "there is not enough memory for this";

pub struct PythonHost {
    object: Py<PyAny>,
    /// `None` once it has stopped the work.
    watcher: Option<Watcher>,
    raised: Option<PyErr>,
    next_progress: Instant,
}

impl PythonHost {
    pub fn new(object: Py<PyAny>) -> Self {
        let watcher = Some(Watcher::new(None, Budget::new(FIRST_DEMAND)));
        Self { object, watcher, raised: None, next_progress: Instant::now() + SILENCE }
    }

    /// Raises the exception that has stopped the work, if one has.
    pub fn finish(self) -> PyResult<()> {
        self.raised.map_or(Ok(()), Err)
    }

    fn stop(&mut self, raised: PyErr) -> Refusal {
        self.raised.get_or_insert(raised);
        Refusal::Stop
    }

    /// Makes a `call` of the host's method, which returns a string for the cause of a failure.
    fn call<T>(
        &mut self,
        call: impl for<'py> FnOnce(&Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>>,
        convert: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>,
    ) -> Reply<T> {
        let reply = Python::attach(|py| {
            let returned = call(self.object.bind(py))?;
            Ok(match returned.cast::<PyString>() {
                Ok(cause) => Err(Refusal::Cause(cause.to_string_lossy().into())),
                Err(_) => Ok(convert(&returned)?),
            })
        });
        reply.unwrap_or_else(|raised| Err(self.stop(raised)))
    }

    fn tell(
        &mut self,
        call: impl for<'py> FnOnce(&Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>>,
    ) -> Reply {
        self.call(call, |_| Ok(()))
    }
}

impl Host for PythonHost {
    fn poll(&mut self, rows: usize) -> Reply {
        if let Some(watcher) = self.watcher.take_if(Watcher::should_stop) {
            return Err(match watcher.finish() {
                Ok(shortage) => {
                    let whose = shortage.map_or("memory", |shortage| shortage.name());
                    Refusal::Cause(format!("{NO_MEMORY}; the {whose} is used up"))
                }
                Err(raised) => self.stop(raised),
            });
        }
        if Instant::now() < self.next_progress {
            return Ok(());
        }
        self.next_progress = Instant::now() + SILENCE;
        self.tell(|host| host.call_method1("progress", (rows,)))
    }

    fn check_memory(&mut self, bytes: usize) -> Reply {
        if has_room(bytes, 1) { Ok(()) } else { Err(Refusal::Cause(NO_MEMORY.into())) }
    }

    fn log(&mut self, line: &str) -> Reply {
        self.next_progress = Instant::now() + SILENCE;
        self.tell(|host| host.call_method1("log", (line,)))
    }

    fn display(&mut self, text: &str) -> Reply {
        self.next_progress = Instant::now() + SILENCE;
        self.tell(|host| host.call_method1("display", (text,)))
    }

    fn write_file(&mut self, name: &str, appends: bool, text: &str) -> Reply {
        self.tell(|host| host.call_method1("write_file", (name, appends, text)))
    }

    fn read_table(&mut self, table: &Table) -> Reply<Vec<Cell<'static>>> {
        let arguments = (&table.arguments, table.fields, &table.takes_numbers);
        self.call(
            |host| host.call_method1("read_table", arguments),
            |it| cells("a cell", it.cast()?),
        )
    }

    fn write_table(&mut self, table: &Table, cells: &mut dyn Iterator<Item = Cell>) -> Reply {
        self.tell(|host| {
            host.call_method1(
                "write_table",
                (&table.arguments, table.fields, list(host.py(), cells)?),
            )
        })
    }
}

/// The cells for None, numbers and strings. Anything else is blamed on `origin`.
pub fn cells(origin: &str, items: &Bound<'_, PyList>) -> PyResult<Vec<Cell<'static>>> {
    require_room(items.len(), BYTES_OF_A_CELL)?;
    let cell = |item: Bound<'_, PyAny>| match item.cast::<PyString>() {
        Ok(text) => {
            let text = text.to_cow()?;
            require_room(text.len(), 2).map(|()| Cell::Text(text.into_owned().into()))
        }
        Err(_) if item.is_none() => Ok(Cell::Empty),
        Err(_) => {
            let wrong =
                |_| wrong_type(format_args!("an item of {origin}"), &item, "a number or a str");
            item.extract().map(Cell::Number).map_err(wrong)
        }
    };
    items.iter().map(cell).collect()
}

pub fn list<'py, 'c>(
    py: Python<'py>,
    cells: impl IntoIterator<Item = Cell<'c>>,
) -> PyResult<Bound<'py, PyList>> {
    let (list, cells) = (PyList::empty(py), cells.into_iter());
    require_room(cells.size_hint().0, BYTES_OF_A_CELL)?;
    for cell in cells {
        match cell {
            Cell::Empty => list.append(py.None()),
            Cell::Number(number) => list.append(number),
            Cell::Text(text) => list.append(PyString::from_bytes(py, text.as_bytes())?),
        }?;
    }
    Ok(list)
}
