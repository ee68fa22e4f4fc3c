//! Bulk handling of text for the file formats, whose grammars are in Python.
//!
//! A text is split at blanks, and each distinct word gets a number, so that a grammar can work on
//! arrays of integers. Nothing here knows any format. A small file can decompress to any size, so
//! whatever grows with the text raises `MemoryError` when it cannot.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::{PyIndexError, PyOverflowError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffers::prepare_numpy;
use crate::error::no_memory;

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
    /// Each number with the hash of its word, so that the table can grow without reading the words.
    table: HashTable<(i32, u32)>,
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
    fn new(py: Python<'_>) -> PyResult<Self> {
        prepare_numpy(py)?;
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
    #[inline]
    fn intern(&mut self, word: &[u8]) -> PyResult<i32> {
        let Self { letters, starts, table, hasher } = self;
        let spelling = |id: i32| &letters[starts[id as usize]..starts[id as usize + 1]];
        let hash = hasher.hash_one(word) as u32;
        // Words are short, and a call of `memcmp` would take longer than this loop.
        let is_word = |&(id, other): &(i32, u32)| other == hash && spelling(id).iter().eq(word);
        if let Some(&(known, _)) = table.find(widened(hash), is_word) {
            return Ok(known);
        }
        let id = i32::try_from(starts.len() - 1)
            .map_err(|_| PyOverflowError::new_err("too many distinct words"))?;
        let rehash = |&(_, hash): &(i32, u32)| widened(hash);
        table.try_reserve(1, rehash).map_err(|_| no_memory())?;
        reserve(letters, word.len())?;
        reserve(starts, 1)?;
        letters.extend_from_slice(word);
        starts.push(letters.len());
        table.insert_unique(widened(hash), (id, hash), rehash);
        Ok(id)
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
            let word = self.word(id)?;
            reserve(&mut text, word.len() + 1)?;
            text.extend_from_slice(word);
            text.push(b'\n');
        }
        PyBytes::new_with(ids.py(), text.len(), |bytes| {
            bytes.copy_from_slice(&text);
            Ok(())
        })
    }

    /// The length of each word in bytes, at most `i32::MAX`.
    fn lengths<'py>(&self, ids: PyReadonlyArray1<'py, i32>) -> PyResult<Array<'py, i32>> {
        self.map(ids, |word| Ok(i32::try_from(word.len()).unwrap_or(i32::MAX)))
    }

    /// The first byte of each word; 0 for the empty word.
    fn initials<'py>(&self, ids: PyReadonlyArray1<'py, i32>) -> PyResult<Array<'py, u8>> {
        self.map(ids, |word| Ok(word.first().copied().unwrap_or(0)))
    }

    /// The correctly rounded value of each word; NaN where it is not a number.
    fn numbers<'py>(&self, ids: PyReadonlyArray1<'py, i32>) -> PyResult<Array<'py, f64>> {
        self.map(ids, |word| Ok(parse_number(word)?.unwrap_or(f64::NAN)))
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
        property: impl Fn(&[u8]) -> PyResult<T>,
    ) -> PyResult<Array<'py, T>> {
        let view = ids.as_array();
        let mut values = Vec::new();
        reserve(&mut values, view.len())?;
        for &id in view {
            values.push(property(self.word(id)?)?);
        }
        Ok(values.into_pyarray(ids.py()))
    }

    fn split_line(&mut self, line: &[u8], split: &mut Split) -> PyResult<()> {
        let mut rest = line.trim_ascii_end();
        let mut column = 0;
        let mut tabbed = false;
        while let Some(&byte) = rest.first() {
            let step = if byte.is_ascii_whitespace() {
                leading_blanks(rest).max(1)
            } else {
                let length = rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len());
                push(&mut split.ids, self.intern(&rest[..length])?)?;
                push(&mut split.columns, u8::try_from(column).unwrap_or(u8::MAX))?;
                length
            };
            rest = &rest[step..];
            column += if byte == b'\t' { TAB_WIDTH - column % TAB_WIDTH } else { step };
            tabbed |= byte == b'\t';
        }
        if tabbed {
            push(&mut split.tabbed_lines, split.line_starts.len() as i64 - 1)?;
        }
        push(&mut split.line_starts, split.ids.len() as i64)
    }
}

/// The table looks at both ends of a hash.
#[inline]
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// How many blanks `text` starts with, up to sixteen; none if it is shorter than that.
#[inline]
fn leading_blanks(text: &[u8]) -> usize {
    const BLANKS: u128 = u128::from_le_bytes([b' '; 16]);
    let differences = |head: &[u8; 16]| u128::from_le_bytes(*head) ^ BLANKS;
    text.first_chunk().map_or(0, |head| differences(head).trailing_zeros() as usize / 8)
}

#[inline]
fn reserve<T>(items: &mut Vec<T>, more: usize) -> PyResult<()> {
    items.try_reserve(more).map_err(|_| no_memory())
}

#[inline]
fn push<T>(items: &mut Vec<T>, item: T) -> PyResult<()> {
    reserve(items, 1)?;
    items.push(item);
    Ok(())
}

/// Reads a decimal number or an infinity. The exponent may have Fortran's letter `D`.
fn parse_number(word: &[u8]) -> PyResult<Option<f64>> {
    let parse = |word: &[u8]| std::str::from_utf8(word).ok()?.parse().ok();
    let number = parse(word);
    let exponent = || word.iter().position(|byte| matches!(byte, b'D' | b'd'));
    let Some(place) = number.is_none().then(exponent).flatten() else { return Ok(number) };
    let mut respelled = Vec::new();
    reserve(&mut respelled, word.len())?;
    respelled.extend_from_slice(word);
    respelled[place] = b'e';
    Ok(parse(&respelled))
}
