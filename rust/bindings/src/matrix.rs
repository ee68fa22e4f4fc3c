//! The matrix and its dimensions.

use glprs_core::problem::{
    Amendment, Axis, EditError, MAX_LINES, MAX_NONZEROS, Problem, Task, first_repeat,
};
use glprs_core::runtime::memory::has_room;
use glprs_core::sparse::Entry;
use pyo3::prelude::*;

use crate::arguments::{self, Arg, Ordinal, count, out_of_range, position};
use crate::buffers::{Output, read};
use crate::error::{refusal, wrong_value};
use crate::handle::Handle;

crate::exports!(append, remove, entries, set_entries, set_triplets, check_triplets, sort_matrix);

/// An array argument of row or column numbers.
struct Numbers {
    argument: &'static str,
    axis: Axis,
    positions: Vec<usize>,
}

impl Numbers {
    fn read(argument: &'static str, axis: Axis, array: Arg, count: usize) -> PyResult<Self> {
        let positions = read(argument, array, count)?.into_iter().map(position).collect();
        Ok(Self { argument, axis, positions })
    }

    /// The name and the value of an item, as the user knows them.
    fn item(&self, place: usize) -> (String, i32) {
        (format!("{}[{}]", self.argument, place + 1), self.positions[place].wrapping_add(1) as i32)
    }

    fn blame(&self, error: EditError, problem: &Problem) -> PyErr {
        match error {
            EditError::OutOfRange(place) => {
                let (item, number) = self.item(place);
                out_of_range(item, number, self.axis, problem)
            }
            EditError::Duplicate(place) => {
                let (item, number) = self.item(place);
                wrong_value(item, number, error)
            }
            _ => refusal(error),
        }
    }
}

pub fn blame_coefficient(argument: &str, values: &[f64], place: usize) -> PyErr {
    let value = values[place].to_string().to_lowercase();
    wrong_value(format_args!("{argument}[{}]", place + 1), value, EditError::Coefficient(place))
}

fn count_argument(axis: Axis) -> &'static str {
    if axis == Axis::Row { "nrs" } else { "ncs" }
}

#[pyfunction]
fn append(p: Arg, is_col: bool, more: Arg) -> PyResult<usize> {
    let axis = arguments::axis(is_col);
    let more = count(count_argument(axis), more, 1, MAX_LINES)?;
    Handle::of(p)?.amend([Amendment::Append(axis)], |problem| {
        let first = problem.count(axis) + 1;
        problem.append(axis, more).map_err(|e| wrong_value(count_argument(axis), more, e))?;
        Ok(first)
    })
}

#[pyfunction]
fn remove(p: Arg, is_col: bool, len: Arg, num: Arg) -> PyResult<()> {
    let (handle, axis) = (Handle::of(p)?, arguments::axis(is_col));
    let most = handle.read(|problem| Ok(problem.count(axis)))?;
    let num = Numbers::read("num", axis, num, count(count_argument(axis), len, 1, most)?)?;
    let amendments = num.positions.iter().map(|&k| Amendment::Line(axis, k));
    handle.amend(amendments, |problem| {
        problem.remove(axis, &num.positions).map_err(|e| num.blame(e, problem))
    })
}

#[pyfunction]
fn entries(p: Arg, is_col: bool, k: Arg, ind: Arg, val: Arg) -> PyResult<usize> {
    let (handle, k) = (Handle::of(p)?, Ordinal::new(is_col, k)?);
    if ind.is_none() && val.is_none() {
        return handle.read(|problem| Ok(problem.entries(k.axis, k.within(problem)?).len()));
    }
    let line: Vec<_> =
        handle.read(|problem| Ok(problem.entries(k.axis, k.within(problem)?).collect()))?;
    let (ind, val) = (Output::new("ind", ind, line.len())?, Output::new("val", val, line.len())?);
    ind.fill(line.iter().map(|e| e.index() as i32 + 1))?;
    val.fill(line.iter().map(|e| e.value()))?;
    Ok(line.len())
}

/// The arguments `ind` and `val` that give a row or column.
pub struct Terms {
    ind: Numbers,
    val: Vec<f64>,
}

impl Terms {
    pub fn read(handle: &Handle, axis: Axis, len: Arg, ind: Arg, val: Arg) -> PyResult<Self> {
        let crossing = axis.crossing();
        let len = count("len", len, 0, handle.read(|problem| Ok(problem.count(crossing)))?)?;
        Ok(Self { ind: Numbers::read("ind", crossing, ind, len)?, val: read("val", val, len)? })
    }

    /// The nonzeros, for a row or column that is not to be stored in `problem`.
    pub fn entries(&self, problem: &Problem) -> PyResult<Vec<Entry>> {
        let axis = self.ind.axis.crossing();
        let entries = problem.checked_entries(axis, &self.ind.positions, &self.val);
        entries.map_err(|error| self.blame(error, problem))
    }

    fn blame(&self, error: EditError, problem: &Problem) -> PyErr {
        match error {
            EditError::Coefficient(place) => blame_coefficient("val", &self.val, place),
            _ => self.ind.blame(error, problem),
        }
    }
}

#[pyfunction]
fn set_entries(p: Arg, is_col: bool, k: Arg, len: Arg, ind: Arg, val: Arg) -> PyResult<()> {
    let (handle, k) = (Handle::of(p)?, Ordinal::new(is_col, k)?);
    let terms = Terms::read(handle, k.axis, len, ind, val)?;
    handle.amend([Amendment::Line(k.axis, position(k.number))], |problem| {
        let done =
            problem.set_entries(k.axis, k.within(problem)?, &terms.ind.positions, &terms.val);
        done.map_err(|error| terms.blame(error, problem))
    })
}

fn read_pairs(ne: Arg, ia: Arg, ja: Arg) -> PyResult<(Numbers, Numbers)> {
    let ne = count("ne", ne, 0, MAX_NONZEROS)?;
    Ok((Numbers::read("ia", Axis::Row, ia, ne)?, Numbers::read("ja", Axis::Col, ja, ne)?))
}

#[pyfunction]
fn set_triplets(p: Arg, ne: Arg, ia: Arg, ja: Arg, ar: Arg) -> PyResult<()> {
    let handle = Handle::of(p)?;
    let (ia, ja) = read_pairs(ne, ia, ja)?;
    let ar = read("ar", ar, ia.positions.len())?;
    handle.edit(|problem| {
        problem.set_triplets(&ia.positions, &ja.positions, &ar).map_err(|error| match error {
            EditError::Coefficient(place) => blame_coefficient("ar", &ar, place),
            EditError::Duplicate(place) => {
                let ((row_item, row), (col_item, col)) = (ia.item(place), ja.item(place));
                refusal(format_args!("{row_item} = {row}, {col_item} = {col}; {error}"))
            }
            EditError::OutOfRange(place) if ia.positions[place] < problem.count(Axis::Row) => {
                ja.blame(error, problem)
            }
            _ => ia.blame(error, problem),
        })
    })
}

#[pyfunction]
fn check_triplets(m: Arg, n: Arg, ne: Arg, ia: Arg, ja: Arg) -> PyResult<isize> {
    const ANY: usize = i32::MAX as usize;
    let (rows, cols) = (count("m", m, 0, ANY)?, count("n", n, 0, ANY)?);
    let (ia, ja) = read_pairs(ne, ia, ja)?;
    // Each pair is kept once as it is, and once with its place.
    if !has_room(ia.positions.len(), 5 * size_of::<usize>()) {
        return Err(wrong_value("ne", ia.positions.len(), EditError::OutOfMemory));
    }
    let pairs: Vec<_> = ia.positions.into_iter().zip(ja.positions).collect();
    Ok(match pairs.iter().position(|&(i, j)| i >= rows || j >= cols) {
        Some(place) => -(place as isize + 1),
        None => first_repeat(&pairs).map_or(0, |place| place as isize + 1),
    })
}

#[pyfunction]
fn sort_matrix(p: Arg) -> PyResult<()> {
    Handle::of(p)?.undertake(Task::Pass, Problem::sort_matrix)
}
