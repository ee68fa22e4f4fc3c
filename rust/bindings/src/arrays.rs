//! The classes `intArray` and `doubleArray`.

use glprs_core::problem::MAX_NONZEROS;
use pyo3::exceptions::{PyIndexError, PyMemoryError};
use pyo3::prelude::*;

use crate::arguments::{Arg, count, integer, real};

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
            more.map_err(|error| PyMemoryError::new_err(error.to_string()))?;
            self.written.resize(end, T::default());
        }
        Ok(&mut self.written[..end])
    }

    #[inline]
    fn place(&self, index: Arg) -> PyResult<usize> {
        let index = integer("index", index)?;
        usize::try_from(index).ok().filter(|&place| place < self.len).ok_or_else(|| {
            let len = self.len;
            PyIndexError::new_err(format!("index {index} is outside an array of {len} elements"))
        })
    }
}

macro_rules! array_class {
    ($class:ident, $name:literal, $item:ty, $convert:ident, $doc:literal) => {
        #[doc = $doc]
        ///
        /// It has `nelements` items, numbered from 0 and at first zero. The `glp_*` routines leave
        /// item 0 unused, so `n` values need `n + 1` items. An index outside raises `IndexError`.
        #[pyclass(module = "glprs", name = $name)]
        pub struct $class(pub Items<$item>);

        #[pymethods]
        impl $class {
            #[new]
            fn new(nelements: Arg) -> PyResult<Self> {
                Items::new(nelements).map(Self)
            }

            fn __len__(&self) -> usize {
                self.0.len
            }

            fn __getitem__(&self, index: Arg) -> PyResult<$item> {
                Ok(self.0.get(self.0.place(index)?))
            }

            fn __setitem__(&mut self, index: Arg, value: Arg) -> PyResult<()> {
                let (place, value) = (self.0.place(index)?, $convert("value", value)?);
                self.0.prefix_mut(place + 1)?[place] = value;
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

            fn __repr__(&self) -> String {
                format!("{}({})", $name, self.0.len)
            }
        }
    };
}

array_class!(IntArray, "intArray", i32, integer, "An array of C integers.");
array_class!(DoubleArray, "doubleArray", f64, real, "An array of C doubles.");
