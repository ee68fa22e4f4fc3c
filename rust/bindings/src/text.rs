//! Bulk handling of text for the file formats, whose grammars are in Python.
//!
//! A text is split at blanks, and each distinct word gets a number, so that a grammar can work on
//! arrays of integers. Nothing here knows any format.

use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::{PyIndexError, PyOverflowError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

/// The distance between tab stops.
const TAB_WIDTH: usize = 8;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// The fields of [`Split`], in their order.
type SplitArrays<'py> = (Array<'py, i32>, Array<'py, u8>, Array<'py, i64>, Array<'py, i64>);

/// Distinct words, numbered in the order of their first appearance. Number 0 is the empty word.
#[pyclass(module = "glprs._core")]
pub struct Vocabulary {
    /// All the words, end to end.
    letters: Vec<u8>,
    /// Word `id` is `letters[starts[id]..starts[id + 1]]`.
    starts: Vec<usize>,
    table: HashTable<i32>,
    hasher: DefaultHashBuilder,
}

/// A text as numbered words.
#[derive(Default)]
struct Split {
    /// The number of each word.
    ids: Vec<i32>,
    /// Where each word starts in its line, in bytes from 0 and at most 255.
    columns: Vec<u8>,
    /// The index of each line's first word, and then the count of all words.
    line_starts: Vec<i64>,
    /// The indices of the lines in which a tab precedes a word.
    tabbed_lines: Vec<i64>,
}

#[pymethods]
impl Vocabulary {
    #[new]
    fn new() -> PyResult<Self> {
        let mut vocabulary = Self {
            letters: Vec::new(),
            starts: vec![0],
            table: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
        };
        vocabulary.intern(b"")?;
        Ok(vocabulary)
    }

    /// The number of a word, which is added if it is new.
    fn intern(&mut self, word: &[u8]) -> PyResult<i32> {
        let Self { letters, starts, table, hasher } = self;
        let spelling = |id: &i32| &letters[starts[*id as usize]..starts[*id as usize + 1]];
        let entry = table.entry(
            hasher.hash_one(word),
            |id| spelling(id) == word,
            |id| hasher.hash_one(spelling(id)),
        );
        match entry {
            Entry::Occupied(known) => Ok(*known.get()),
            Entry::Vacant(slot) => {
                let id = i32::try_from(starts.len() - 1)
                    .map_err(|_| PyOverflowError::new_err("too many distinct words"))?;
                slot.insert(id);
                letters.extend_from_slice(word);
                starts.push(letters.len());
                Ok(id)
            }
        }
    }

    /// Splits blocks of whole lines into words, and returns the fields of [`Split`].
    fn split<'py>(&mut self, blocks: &Bound<'py, PyAny>) -> PyResult<SplitArrays<'py>> {
        let py = blocks.py();
        let mut split = Split { line_starts: vec![0], ..Split::default() };
        for block in blocks.try_iter()? {
            let block = block?;
            for line in block.extract::<&[u8]>()?.split_inclusive(|&byte| byte == b'\n') {
                self.split_line(line, &mut split)?;
            }
        }
        Ok((
            split.ids.into_pyarray(py),
            split.columns.into_pyarray(py),
            split.line_starts.into_pyarray(py),
            split.tabbed_lines.into_pyarray(py),
        ))
    }

    /// The words with these numbers, each followed by a newline.
    fn join<'py>(&self, ids: PyReadonlyArray1<'py, i32>) -> PyResult<Bound<'py, PyBytes>> {
        let mut text = Vec::new();
        for &id in ids.as_array() {
            text.extend_from_slice(self.word(id)?);
            text.push(b'\n');
        }
        Ok(PyBytes::new(ids.py(), &text))
    }

    /// The length of each word in bytes, at most `i32::MAX`.
    fn lengths<'py>(&self, ids: PyReadonlyArray1<'py, i32>) -> PyResult<Array<'py, i32>> {
        self.map(ids, |word| i32::try_from(word.len()).unwrap_or(i32::MAX))
    }

    /// The first byte of each word; 0 for the empty word.
    fn initials<'py>(&self, ids: PyReadonlyArray1<'py, i32>) -> PyResult<Array<'py, u8>> {
        self.map(ids, |word| word.first().copied().unwrap_or(0))
    }

    /// The correctly rounded value of each word; NaN where it is not a number.
    fn numbers<'py>(&self, ids: PyReadonlyArray1<'py, i32>) -> PyResult<Array<'py, f64>> {
        self.map(ids, |word| parse_number(word).unwrap_or(f64::NAN))
    }
}

impl Vocabulary {
    fn word(&self, id: i32) -> PyResult<&[u8]> {
        match usize::try_from(id).ok().and_then(|id| self.starts.get(id..id + 2)) {
            Some(span) => Ok(&self.letters[span[0]..span[1]]),
            None => Err(PyIndexError::new_err(format!("there is no word {id}"))),
        }
    }

    fn map<'py, T: numpy::Element>(
        &self,
        ids: PyReadonlyArray1<'py, i32>,
        property: impl Fn(&[u8]) -> T,
    ) -> PyResult<Array<'py, T>> {
        let view = ids.as_array();
        let mut values = Vec::with_capacity(view.len());
        for &id in view {
            values.push(property(self.word(id)?));
        }
        Ok(values.into_pyarray(ids.py()))
    }

    fn split_line(&mut self, line: &[u8], split: &mut Split) -> PyResult<()> {
        let mut rest = line.trim_ascii_end();
        let mut column = 0;
        let mut tabbed = false;
        while let Some(&byte) = rest.first() {
            let length = rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len());
            if length > 0 {
                split.ids.push(self.intern(&rest[..length])?);
                split.columns.push(u8::try_from(column).unwrap_or(u8::MAX));
            }
            let step = length.max(1);
            rest = &rest[step..];
            column += if byte == b'\t' { TAB_WIDTH - column % TAB_WIDTH } else { step };
            tabbed |= byte == b'\t';
        }
        if tabbed {
            split.tabbed_lines.push(split.line_starts.len() as i64 - 1);
        }
        split.line_starts.push(split.ids.len() as i64);
        Ok(())
    }
}

/// Reads a decimal number or an infinity. The exponent may have Fortran's letter `D`.
fn parse_number(word: &[u8]) -> Option<f64> {
    let text = std::str::from_utf8(word).ok()?;
    text.parse().ok().or_else(|| text.replace(['D', 'd'], "e").parse().ok())
}
