//! Why a step ends early, and the message that shows the place.

use std::fmt::Write;

use crate::model::ObjectId;
use crate::value::Value;

/// Why a step of the translator has failed.
#[derive(Debug)]
pub enum Error {
    /// A fault of the model or its data, as a message of several lines.
    Fault(String),
    /// The host has asked for it.
    Stopped,
}

/// A byte in one of the texts that have been read. The model is text 0.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    pub file: u32,
    pub offset: u32,
}

/// A place in the model.
impl From<u32> for Place {
    fn from(offset: u32) -> Self {
        Self { file: 0, offset }
    }
}

pub(crate) struct Fault {
    pub place: Place,
    pub cause: String,
    /// The member that was being worked out, or the record of a table.
    pub context: Option<String>,
    /// The fault comes from a limit or from the host, so [`tentative`] does not pass over it.
    pub is_final: bool,
}

/// A member to be worked out, or without a key the check of all that was given for the object.
pub(crate) struct Task {
    pub object: ObjectId,
    pub key: Option<Vec<Value>>,
    /// The reference that needs it.
    pub at: u32,
}

/// Why an evaluation unwinds.
pub(crate) enum Unwind {
    Fault(Fault),
    Stopped,
    /// The stack is too deep for the first task. Each of the others waits for the one before.
    Deferred(Vec<Task>),
}

impl Unwind {
    /// Adds the context to a fault that has none.
    #[cold]
    pub fn within(mut self: Box<Self>, context: impl FnOnce() -> String) -> Box<Self> {
        if let Self::Fault(fault) = &mut *self {
            fault.context.get_or_insert_with(context);
        }
        self
    }
}

pub(crate) type Result<T> = std::result::Result<T, Box<Unwind>>;

fn unwind(place: Place, cause: String, is_final: bool) -> Box<Unwind> {
    Box::new(Unwind::Fault(Fault { place, cause, context: None, is_final }))
}

#[cold]
pub(crate) fn fault(place: impl Into<Place>, cause: impl Into<String>) -> Box<Unwind> {
    unwind(place.into(), cause.into(), false)
}

#[cold]
pub(crate) fn final_fault(place: impl Into<Place>, cause: impl Into<String>) -> Box<Unwind> {
    unwind(place.into(), cause.into(), true)
}

/// Turns a fault into `None`. It is for work that is done ahead of need: the model is at fault
/// only if it comes to need that value.
pub(crate) fn tentative<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(unwind) if matches!(&*unwind, Unwind::Fault(fault) if !fault.is_final) => Ok(None),
        Err(unwind) => Err(unwind),
    }
}

/// "1 subscript", "2 subscripts".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(crate) struct Source {
    pub name: String,
    pub text: String,
}

/// How many characters of a line are shown on either side of the mark. Data can have huge lines.
const SHOWN: usize = 70;

impl Source {
    /// The name of the file, the line and the column.
    pub fn locate(&self, offset: u32) -> String {
        let before = &self.text[..offset as usize];
        let line = before.rsplit('\n').next().unwrap_or_default();
        format!("{}:{}:{}", self.name, before.matches('\n').count() + 1, line.chars().count() + 1)
    }

    pub fn describe(&self, fault: &Fault) -> String {
        // Data that a program has given have no text.
        if self.text.is_empty() {
            return format!("{}: {}", self.name, fault.cause);
        }
        let (before, after) = self.text.split_at(fault.place.offset as usize);
        let before = before.rsplit('\n').next().unwrap_or_default().trim_start();
        let after = after.split('\n').next().unwrap_or_default().trim_end();
        let before: String = shorten(before.chars().rev()).chars().rev().collect();
        let mut message = format!("{}: {}", self.locate(fault.place.offset), fault.cause);
        if let Some(context) = &fault.context {
            let _ = write!(message, ", in {context}");
        }
        let indent = " ".repeat(before.chars().count());
        let _ = write!(message, "\n    {before}{}\n    {indent}^", shorten(after.chars()));
        message
    }
}

/// The first characters, with nothing that would steer a terminal or move the mark.
fn shorten(mut characters: impl Iterator<Item = char>) -> String {
    let plain = |c: char| if c.is_control() { ' ' } else { c };
    let shown: String = characters.by_ref().take(SHOWN).map(plain).collect();
    if characters.next().is_some() { shown + "..." } else { shown }
}
