//! The classes `intArray` and `doubleArray`.

use glprs_core::problem::MAX_NONZEROS;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyType};

use crate::arguments::{Arg, count, integer, real};
use crate::call_lock::{CallLock, Guard};
use crate::error::{check_format, no_memory, refusal};

/// The version of [`State`].
const FORMAT: i64 = 1;

/// What a pickle or a copy of an array is made from, besides its length.
#[derive(IntoPyObject)]
struct State<'py> {
    version: i64,
    data: Bound<'py, PyBytes>,
}

/// A fixed number of items that start as zero. Only those up to the last one written are stored,
/// so making a long array to read a short row into takes constant time.
pub struct Items<T> {
    len: usize,
    written: Vec<T>,
}

impl<T: Copy + Default> Items<T> {
    fn new(nelements: Arg) -> PyResult<Self> {
        Ok(Self { len: count("nelements", nelements, 0, MAX_NONZEROS + 1)?, written: Vec::new() })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn get(&self, place: usize) -> T {
        self.written.get(place).copied().unwrap_or_default()
    }

    /// The first `end` items, to write to.
    #[inline]
    pub fn prefix_mut(&mut self, end: usize) -> PyResult<&mut [T]> {
        if end > self.written.len() {
            let more = self.written.try_reserve(end - self.written.len());
            more.map_err(|_| no_memory())?;
            self.written.resize(end, T::default());
        }
        Ok(&mut self.written[..end])
    }

    /// The state of a pickle: the items up to the last one written, as `encode` spells them.
    fn state<'py, const N: usize>(
        &self,
        py: Python<'py>,
        encode: fn(T) -> [u8; N],
    ) -> PyResult<State<'py>> {
        let data = PyBytes::new_with(py, N * self.written.len(), |data| {
            let places = data.as_chunks_mut().0.iter_mut();
            places.zip(&self.written).for_each(|(place, &item)| *place = encode(item));
            Ok(())
        })?;
        Ok(State { version: FORMAT, data })
    }

    fn restore<const N: usize>(&mut self, data: &[u8], decode: fn([u8; N]) -> T) -> PyResult<()> {
        let (items, rest) = data.as_chunks();
        if items.len() > self.len || !rest.is_empty() {
            return Err(refusal("the pickle's items do not fit the array"));
        }
        let places = self.prefix_mut(items.len())?.iter_mut();
        places.zip(items).for_each(|(place, &bytes)| *place = decode(bytes));
        self.written.truncate(items.len());
        Ok(())
    }

    #[inline]
    fn place(&self, index: i32) -> PyResult<usize> {
        usize::try_from(index).ok().filter(|&place| place < self.len).ok_or_else(|| {
            let len = self.len;
            PyIndexError::new_err(format!("index {index} is outside an array of {len} elements"))
        })
    }
}

/// The items of an array, for the length of one call.
#[inline]
pub fn lock<T: Send>(items: &CallLock<Items<T>>) -> PyResult<Guard<'_, Items<T>>> {
    items.acquire().ok_or_else(|| refusal("the array is in use by a call that has not returned"))
}

macro_rules! array_class {
    ($class:ident, $name:literal, $item:ty, $convert:ident, $doc:literal) => {
        #[doc = $doc]
        ///
        /// It has `nelements` items, numbered from 0 and at first zero. The `glp_*` routines leave
        /// item 0 unused, so `n` values need `n + 1` items. An index outside raises `IndexError`.
        #[pyclass(frozen, sequence, module = "glprs", name = $name)]
        pub struct $class(pub CallLock<Items<$item>>);

        #[pymethods]
        impl $class {
            #[new]
            fn new(nelements: Arg) -> PyResult<Self> {
                Items::new(nelements).map(|items| Self(CallLock::new(items)))
            }

            fn __len__(&self) -> PyResult<usize> {
                Ok(lock(&self.0)?.len)
            }

            // A conversion may run Python code that uses the array, so it comes before the lock.
            fn __getitem__(&self, index: Arg) -> PyResult<$item> {
                let index = integer("index", index)?;
                let items = lock(&self.0)?;
                Ok(items.get(items.place(index)?))
            }

            fn __setitem__(&self, index: Arg, value: Arg) -> PyResult<()> {
                let (index, value) = (integer("index", index)?, $convert("value", value)?);
                let mut items = lock(&self.0)?;
                let place = items.place(index)?;
                items.prefix_mut(place + 1)?[place] = value;
                Ok(())
            }

            /// The array itself, which serves wherever swiglpk has a pointer to its items.
            fn cast(this: Bound<'_, Self>) -> Bound<'_, Self> {
                this
            }

            /// The array `t` itself, since that is what `cast` returns.
            #[staticmethod]
            fn frompointer(t: Bound<'_, Self>) -> Bound<'_, Self> {
                t
            }

            fn __reduce__<'py>(
                &self,
                py: Python<'py>,
            ) -> PyResult<(Bound<'py, PyType>, (usize,), State<'py>)> {
                let items = lock(&self.0)?;
                Ok((py.get_type::<Self>(), (items.len,), items.state(py, <$item>::to_le_bytes)?))
            }

            fn __setstate__(&self, state: Arg) -> PyResult<()> {
                check_format(state.get_item("version")?.extract()?, FORMAT)?;
                let data = state.get_item("data")?;
                lock(&self.0)?.restore(data.cast::<PyBytes>()?.as_bytes(), <$item>::from_le_bytes)
            }

            fn __repr__(&self) -> PyResult<String> {
                Ok(format!("{}({})", $name, self.__len__()?))
            }
        }
    };
}

array_class!(IntArray, "intArray", i32, integer, "An array of C integers.");
array_class!(DoubleArray, "doubleArray", f64, real, "An array of C doubles.");
