//! All that the translator asks of the world outside.

use std::borrow::Cow;

/// A value that comes from a table or a program, or goes there.
#[derive(Clone, Debug, PartialEq)]
pub enum Cell<'a> {
    /// No value.
    Empty,
    /// A number.
    Number(f64),
    /// A string.
    Text(Cow<'a, str>),
}

impl Cell<'_> {
    pub(crate) fn into_owned(self) -> Cell<'static> {
        match self {
            Self::Empty => Cell::Empty,
            Self::Number(number) => Cell::Number(number),
            Self::Text(text) => Cell::Text(text.into_owned().into()),
        }
    }
}

/// What a `table` statement says of its table.
pub struct Table<'a> {
    /// The name of the driver, and then its arguments.
    pub arguments: Vec<String>,
    /// The fields that each record is to have, in their order.
    pub fields: &'a [String],
    /// For each field of a table that is read, whether only a number will do.
    pub takes_numbers: Vec<bool>,
}

/// Why the host has not done what it was asked.
pub enum Refusal {
    /// The work is to stop. The host keeps the reason, such as Ctrl-C.
    Stop,
    /// The cause, to be shown with the place in the model.
    Cause(String),
}

/// The answer of the host.
pub type Reply<T = ()> = std::result::Result<T, Refusal>;

/// The program that runs a model.
pub trait Host {
    /// Is called many times a second with the count of the rows so far, and may end the work.
    fn poll(&mut self, rows: usize) -> Reply;
    /// Is asked before a single step allocates this many bytes, and may refuse.
    fn check_memory(&mut self, bytes: usize) -> Reply;
    /// Takes a line about the progress.
    fn log(&mut self, line: &str) -> Reply;
    /// Takes the text of `display`, and of a `printf` without a file.
    fn display(&mut self, text: &str) -> Reply;
    /// Writes a file anew, or appends to it.
    fn write_file(&mut self, name: &str, appends: bool, text: &str) -> Reply;
    /// Returns the cells of all records, one record after the other.
    fn read_table(&mut self, table: &Table) -> Reply<Vec<Cell<'static>>>;
    /// Takes the cells of all records, one record after the other.
    fn write_table(&mut self, table: &Table, cells: &mut dyn Iterator<Item = Cell>) -> Reply;
}
