//! All that the translator asks of the world outside, and the buffer for its output.

use std::borrow::Cow;

use hashbrown::HashSet;

use crate::error::{Place, Result, Trouble, final_fault};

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
    /// The work is to stop, for a reason that the host keeps.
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
    /// Is called before a single step takes so many bytes.
    fn afford(&mut self, bytes: usize) -> Reply;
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

/// A step takes some 50 ns, so this many are well under a millisecond.
const STEPS_BETWEEN_POLLS: u32 = 1 << 13;

/// Text is passed on once there are so many bytes of it.
const BUFFER_BYTES: usize = 1 << 16;

/// The way to the host during one step of the translator.
pub(crate) struct Channel<'h> {
    host: &'h mut dyn Host,
    steps: u32,
    /// The statement at work, which is blamed for what the host refuses.
    pub place: Place,
    pub rows: usize,
    /// The text that is yet to be passed on.
    pub text: String,
    /// The file that the text is for, and the statement that has named it.
    file: Option<(String, Place)>,
    /// The files that are known to be there.
    made: HashSet<String>,
}

fn answer<T>(reply: Reply<T>, place: Place) -> Result<T> {
    reply.map_err(|refusal| match refusal {
        Refusal::Stop => Box::new(Trouble::Stopped),
        Refusal::Cause(cause) => final_fault(place, cause),
    })
}

impl<'h> Channel<'h> {
    pub fn new(host: &'h mut dyn Host) -> Self {
        Self {
            host,
            steps: 0,
            place: Place::default(),
            rows: 0,
            text: String::new(),
            file: None,
            made: HashSet::new(),
        }
    }

    /// Counts a step of work.
    #[inline]
    pub fn tick(&mut self) -> Result<()> {
        self.steps += 1;
        if self.steps < STEPS_BETWEEN_POLLS { Ok(()) } else { self.poll() }
    }

    pub fn ticks(&mut self, steps: usize) -> Result<()> {
        self.steps += steps.min(STEPS_BETWEEN_POLLS as usize) as u32;
        self.tick()
    }

    /// Counts the steps of going over so many bytes.
    pub fn tick_for_text(&mut self, bytes: usize) -> Result<()> {
        const BYTES_IN_A_STEP: usize = 16;
        self.ticks(bytes / BYTES_IN_A_STEP)
    }

    #[cold]
    pub fn poll(&mut self) -> Result<()> {
        self.steps = 0;
        if self.file.is_none() {
            self.flush()?;
        }
        answer(self.host.poll(self.rows), self.place)
    }

    pub fn afford(&mut self, count: usize, size: usize) -> Result<()> {
        answer(self.host.afford(count.saturating_mul(size)), self.place)
    }

    /// Lets `call` use the host, which by then has all the text.
    pub fn ask<T>(&mut self, call: impl FnOnce(&mut dyn Host) -> Reply<T>) -> Result<T> {
        self.flush()?;
        answer(call(self.host), self.place)
    }

    pub fn log(&mut self, line: &str) -> Result<()> {
        self.ask(|host| host.log(line))
    }

    /// Sends the text from now on to the display.
    pub fn select_display(&mut self) -> Result<()> {
        if self.file.is_some() {
            self.flush()?;
            self.file = None;
        }
        Ok(())
    }

    /// Sends the text from now on to a file.
    pub fn select_file(&mut self, name: &str, appends: bool) -> Result<()> {
        if !(appends && self.file.as_ref().is_some_and(|file| file.0 == name)) {
            self.flush()?;
            if self.made.insert(name.into()) || !appends {
                self.ask(|host| host.write_file(name, appends, ""))?;
            }
            self.file = Some((name.into(), self.place));
        }
        Ok(())
    }

    /// Is called after adding to the text.
    pub fn wrote(&mut self) -> Result<()> {
        if self.text.len() >= BUFFER_BYTES {
            self.flush()?;
            self.poll()?;
        }
        Ok(())
    }

    pub fn flush(&mut self) -> Result<()> {
        if self.text.is_empty() {
            return Ok(());
        }
        let flushed = match &self.file {
            Some((name, place)) => answer(self.host.write_file(name, true, &self.text), *place),
            None => answer(self.host.display(&self.text), self.place),
        };
        self.text.clear();
        flushed
    }
}
