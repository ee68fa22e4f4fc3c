//! The parser of the model section. It resolves each name and checks each type as it goes.
//!
//! The language is that of A. Makhorin, "Modeling Language GNU MathProg: Language Reference".

pub mod cursor;
mod declarations;
mod expressions;
mod indexing;
mod primaries;
mod statements;
mod tables;

use hashbrown::HashMap;

use crate::channel::Channel;
use crate::error::{Result, Unwind, fault, final_fault};
use crate::limits::MAX_NESTING;
use crate::model::{Expr, Model, ObjectId, Slot, Type};
use crate::symbols::Symbols;
use cursor::{Cursor, Token};

struct Parser<'a, 't, 'h> {
    cursor: Cursor<'t>,
    model: &'a mut Model,
    symbols: &'a mut Symbols,
    channel: &'a mut Channel<'h>,
    /// The dummy indices that can be named here.
    scope: HashMap<&'t str, Slot>,
    nesting: u32,
    /// An offset that has been reached, and its line.
    line: (usize, usize),
}

/// Reads the model section, and returns the cursor at `data`, at `end` or at the end of the text.
pub(crate) fn parse<'t>(
    text: &'t str,
    model: &mut Model,
    symbols: &mut Symbols,
    channel: &mut Channel,
) -> Result<Cursor<'t>> {
    let (cursor, scope) = (Cursor::new(text, 0, false)?, HashMap::new());
    let mut parser = Parser { cursor, model, symbols, channel, scope, nesting: 0, line: (0, 1) };
    while parser.cursor.token != Token::End && !matches!(parser.cursor.word, "data" | "end") {
        parser.channel.place = parser.cursor.place();
        parser.channel.tick()?;
        parser.statement()?;
    }
    Ok(parser.cursor)
}

fn too_deep(at: u32) -> Box<Unwind> {
    final_fault(at, format!("the nesting exceeds the limit of {MAX_NESTING} levels"))
}

fn describe(ty: Type) -> String {
    match ty {
        Type::Scalar => "a number or a string".into(),
        Type::Logical => "a logical value".into(),
        Type::Linear => "an expression with variables".into(),
        Type::Tuple(width) => format!("a tuple of dimension {width}"),
        Type::Set(width) => format!("a set of dimension {width}"),
    }
}

/// The fault of finding `expr` in the place of `what`.
fn mistyped(expr: &Expr, what: &str) -> Box<Unwind> {
    fault(expr.at, format!("expected {what}, but found {}", describe(expr.ty)))
}

/// A scalar also serves as a logical value and as a linear form.
fn require(expr: Expr, ty: Type) -> Result<Expr> {
    let converts = expr.ty == Type::Scalar && matches!(ty, Type::Logical | Type::Linear);
    if expr.ty == ty || converts { Ok(expr) } else { Err(mistyped(&expr, &describe(ty))) }
}

fn require_set(expr: Expr) -> Result<Expr> {
    if matches!(expr.ty, Type::Set(_)) { Ok(expr) } else { Err(mistyped(&expr, "a set")) }
}

/// Requires what can be a member of a set.
fn require_member(expr: Expr) -> Result<Expr> {
    match expr.ty {
        Type::Scalar | Type::Tuple(_) => Ok(expr),
        _ => Err(mistyped(&expr, "a number, a string or a tuple")),
    }
}

impl<'t> Parser<'_, 't, '_> {
    /// Runs `parse` so many levels deeper.
    fn nested<T>(&mut self, levels: u32, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.nesting += levels;
        if self.nesting > MAX_NESTING {
            return Err(too_deep(self.cursor.at()));
        }
        let parsed = parse(self);
        self.nesting -= levels;
        parsed
    }

    fn is_declared(&self, name: &str) -> bool {
        self.scope.contains_key(name) || self.model.by_name.contains_key(name)
    }

    fn name(&mut self, what: &str) -> Result<&'t str> {
        if !self.cursor.is_name() {
            return Err(self.cursor.expected(what));
        }
        let name = self.cursor.word;
        self.cursor.advance().map(|()| name)
    }

    /// Passes the name of an object.
    fn object(&mut self) -> Result<ObjectId> {
        let at = self.cursor.at();
        let name = self.name("a name")?;
        let found = self.model.by_name.get(name).copied();
        found.ok_or_else(|| fault(at, self.model.undeclared(name)))
    }

    /// The items that `item` reads, with commas between them.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.cursor.take(",")? {
            items.push(item(self)?);
        }
        Ok(items)
    }
}

impl Model {
    /// The cause for a name that no object has.
    pub(crate) fn undeclared(&self, name: &str) -> String {
        match self.objects.iter().find(|object| object.name.eq_ignore_ascii_case(name)) {
            Some(alike) => format!("{name} is not declared; did you mean {}?", alike.name),
            None => format!("{name} is not declared"),
        }
    }
}
