//! Arguments that are arrays in C: ours, NumPy's or any sequence, with item 0 unused.

use std::fmt::Display;

use glprs_core::runtime::memory::has_room;
use numpy::{Element, PyArray1, PyArrayMethods, PyUntypedArray};
use pyo3::exceptions::{PyLookupError, PyTypeError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyList, PyTuple};
use pyo3::{PyClass, intern};

use crate::arguments::{Arg, integer, real};
use crate::arrays::{DoubleArray, IntArray, Items, lock};
use crate::call_lock::CallLock;
use crate::error::{refusal, wrong_type};

crate::exports!(prepare_numpy);

/// C's `int` or `double`.
pub trait Item: Copy + Default + Element + for<'py> IntoPyObject<'py> {
    /// Our array of such items.
    type Array: PyClass<Frozen = pyo3::pyclass::boolean_struct::True> + Sync;
    /// The type that NumPy gives such numbers by default.
    type Wide: Element + Copy + From<Self> + TryInto<Self>;
    /// What an input must be.
    const INPUT: &str;
    /// What an output must be.
    const OUTPUT: &str;

    fn items(array: &Self::Array) -> &CallLock<Items<Self>>;
    fn convert(argument: impl Display, value: Arg) -> PyResult<Self>;
}

macro_rules! item {
    ($item:ty, $wide:ty, $array:ty, $convert:ident, $input:literal, $output:literal) => {
        impl Item for $item {
            type Array = $array;
            type Wide = $wide;
            const INPUT: &str = $input;
            const OUTPUT: &str = $output;

            fn items(array: &$array) -> &CallLock<Items<Self>> {
                &array.0
            }

            fn convert(argument: impl Display, value: Arg) -> PyResult<Self> {
                $convert(argument, value)
            }
        }
    };
}

item!(
    i32,
    i64,
    IntArray,
    integer,
    "an intArray or a sequence of integers",
    "an intArray, a list, or a writable NumPy vector of int32 or int64"
);
item!(
    f64,
    f64,
    DoubleArray,
    real,
    "a doubleArray or a sequence of numbers",
    "a doubleArray, a list, or a writable NumPy vector of float64"
);

fn check_length(argument: &str, len: usize, count: usize) -> PyResult<()> {
    if count > 0 && len <= count {
        let needed = count + 1;
        return Err(refusal(format_args!(
            "{argument} is too short: it has {len} elements and needs {needed}, as element 0 is unused"
        )));
    }
    Ok(())
}

/// An array may be far longer than the memory that it takes, as a new `intArray` is.
fn check_room(argument: &str, count: usize) -> PyResult<()> {
    // A copy that has doubled as it grew, or a copy and its conversion to positions.
    const BYTES_TO_READ: usize = 16;
    if has_room(count, BYTES_TO_READ) {
        return Ok(());
    }
    Err(refusal(format_args!("not enough memory for {count} elements of {argument}")))
}

/// Must come before the first use of the numpy crate. That use would otherwise run Python code to
/// find NumPy, and panic if Ctrl-C came meanwhile.
#[pyfunction]
pub fn prepare_numpy(py: Python<'_>) -> PyResult<()> {
    static FOUND: PyOnceLock<()> = PyOnceLock::new();
    FOUND.get_or_try_init(py, || numpy::get_array_module(py).map(drop)).copied()
}

/// Asking NumPy would import it, so first look for an attribute that all its arrays have.
fn is_numpy(array: Arg) -> PyResult<bool> {
    if array.is_instance_of::<PyList>()
        || array.is_instance_of::<PyTuple>()
        || !array.hasattr(intern!(array.py(), "dtype"))?
    {
        return Ok(false);
    }
    prepare_numpy(array.py())?;
    Ok(array.is_instance_of::<PyUntypedArray>())
}

/// `array` as a vector of `E` that Rust can address, if it is one.
fn vector<'a, 'py, E: Element>(array: Arg<'a, 'py>) -> Option<&'a Bound<'py, PyArray1<E>>> {
    use numpy::PyUntypedArrayMethods;
    array.cast::<PyArray1<E>>().ok().filter(|vector| vector.is_aligned())
}

fn read_numpy<E: Element + Copy + TryInto<T>, T>(array: Arg, count: usize) -> Option<Vec<T>> {
    let vector = vector::<E>(array)?.try_readonly().ok()?;
    vector.as_array().iter().skip(1).take(count).map(|&item| item.try_into().ok()).collect()
}

/// Items 1 to `count` of `array`, which may be `None` if there are none.
pub fn read<T: Item>(argument: &str, array: Arg, count: usize) -> PyResult<Vec<T>> {
    if let Ok(own) = array.cast::<T::Array>() {
        let items = lock(T::items(own.get()))?;
        check_length(argument, items.len(), count)?;
        check_room(argument, count)?;
        return Ok((1..=count).map(|place| items.get(place)).collect());
    }
    if count == 0 && array.is_none() {
        return Ok(Vec::new());
    }
    let not_an_array = |error: PyErr| {
        let py = array.py();
        let is_wrong =
            error.is_instance_of::<PyTypeError>(py) || error.is_instance_of::<PyLookupError>(py);
        if is_wrong { wrong_type(argument, array, T::INPUT) } else { error }
    };
    check_length(argument, array.len().map_err(not_an_array)?, count)?;
    check_room(argument, count)?;
    if is_numpy(array)?
        && let Some(items) =
            read_numpy::<T::Wide, T>(array, count).or_else(|| read_numpy::<T, T>(array, count))
    {
        return Ok(items);
    }
    (1..=count)
        .map(|place| {
            let item = array.get_item(place).map_err(not_an_array)?;
            T::convert(format_args!("{argument}[{place}]"), &item)
        })
        .collect()
}

/// An output array that has been found fit, so that a call can check them all before it fills one.
pub enum Output<'a, 'py, T: Item> {
    Unwanted,
    Own(&'a Bound<'py, T::Array>),
    List(&'a Bound<'py, PyList>),
    Narrow(&'a Bound<'py, PyArray1<T>>),
    Wide(&'a Bound<'py, PyArray1<T::Wide>>),
}

impl<'a, 'py, T: Item> Output<'a, 'py, T> {
    /// Checks that `array` is `None` or can take items 1 to `count`.
    pub fn new(argument: &str, array: Arg<'a, 'py>, count: usize) -> PyResult<Self> {
        if array.is_none() {
            return Ok(Self::Unwanted);
        }
        let output = if let Ok(own) = array.cast() {
            Some(Self::Own(own))
        } else if let Ok(list) = array.cast() {
            Some(Self::List(list))
        } else if is_numpy(array)? {
            writable(array).map(Self::Narrow).or_else(|| writable(array).map(Self::Wide))
        } else {
            None
        };
        let output = output.ok_or_else(|| wrong_type(argument, array, T::OUTPUT))?;
        check_length(argument, array.len()?, count)?;
        Ok(output)
    }

    /// Stores `items` from place 1 on.
    pub fn fill(self, items: impl ExactSizeIterator<Item = T>) -> PyResult<()> {
        match self {
            Self::Unwanted => {}
            // It may have no element 0 either.
            Self::Own(_) if items.len() == 0 => {}
            Self::Own(own) => {
                store(lock(T::items(own.get()))?.prefix_mut(items.len() + 1)?, items);
            }
            Self::List(list) => {
                for (item, place) in items.zip(1..) {
                    list.set_item(place, item)?;
                }
            }
            Self::Narrow(vector) => store(vector.try_readwrite()?.as_array_mut(), items),
            Self::Wide(vector) => store(vector.try_readwrite()?.as_array_mut(), items),
        }
        Ok(())
    }
}

fn writable<'a, 'py, E: Element>(array: Arg<'a, 'py>) -> Option<&'a Bound<'py, PyArray1<E>>> {
    vector(array).filter(|vector| vector.try_readwrite().is_ok())
}

fn store<'a, T, E: From<T> + 'a>(
    places: impl IntoIterator<Item = &'a mut E>,
    items: impl Iterator<Item = T>,
) {
    for (place, item) in places.into_iter().skip(1).zip(items) {
        *place = item.into();
    }
}
