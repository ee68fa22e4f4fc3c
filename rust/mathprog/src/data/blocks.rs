//! The parser of a data section.

use super::Loader;
use crate::error::{Place, Result, counted, fault};
use crate::model::{Kind, ObjectId, Role};
use crate::syntax::cursor::{Cursor, Token};
use crate::tuples::{Key, Tuples};
use crate::value::Value;

/// Reads data blocks up to `end` or the end of the text.
pub(crate) fn read_section(cursor: &mut Cursor, loader: &mut Loader) -> Result<()> {
    let mut reader = Reader { cursor, loader };
    loop {
        reader.loader.channel.place = reader.cursor.place();
        match reader.cursor.word {
            "set" => reader.set_block()?,
            "param" => reader.parameter_block()?,
            "end" | "" => return Ok(()),
            _ => return Err(reader.cursor.expected("set, param or end")),
        }
    }
}

/// The components of a tuple, with `None` for each asterisk.
struct Slice {
    components: Vec<Option<Value>>,
    is_transposed: bool,
}

impl Slice {
    fn whole(width: usize) -> Self {
        Self { components: vec![None; width], is_transposed: false }
    }

    fn stars(&self) -> usize {
        self.components.iter().filter(|component| component.is_none()).count()
    }

    fn filled(&self, values: &[Value]) -> Key {
        let mut values = values.iter().copied();
        self.components.iter().filter_map(|component| component.or_else(|| values.next())).collect()
    }
}

struct Reader<'r, 't, 'a, 'h> {
    cursor: &'r mut Cursor<'t>,
    loader: &'r mut Loader<'a, 'h>,
}

impl Reader<'_, '_, '_, '_> {
    fn is_at_value(&self) -> bool {
        !matches!(self.cursor.token, Token::End | Token::Delimiter)
    }

    fn value(&mut self) -> Result<Value> {
        self.loader.channel.tick()?;
        self.cursor.value(self.loader.symbols)
    }

    /// Fails unless the record that began at `start` goes on with a value.
    fn require_value(&mut self, start: Place) -> Result<()> {
        self.cursor.take(",")?;
        if self.is_at_value() {
            return Ok(());
        }
        Err(fault(start, "the record that begins here lacks an item, or an earlier one does"))
    }

    fn values(&mut self, count: usize) -> Result<Key> {
        let start = self.cursor.place();
        (0..count).map(|_| self.require_value(start).and_then(|()| self.value())).collect()
    }

    /// Passes the name of a set or a parameter that is about to get data.
    fn object(&mut self, noun: &str) -> Result<ObjectId> {
        if !self.is_at_value() {
            return Err(self.cursor.expected(&format!("the name of a {noun}")));
        }
        let (model, name) = (self.loader.model, self.cursor.unquoted());
        let id =
            *model.by_name.get(&*name).ok_or_else(|| self.cursor.fault(model.undeclared(&name)))?;
        if model.objects[id].kind.noun() != noun {
            return Err(self.cursor.fault(format!("{name} is no {noun}")));
        }
        self.loader.open(id, self.cursor.place())?;
        self.cursor.advance().map(|()| id)
    }

    /// Reads from the opening bracket to `close`.
    fn slice(&mut self, width: usize, close: &str) -> Result<Slice> {
        let (start, mut components) = (self.cursor.place(), Vec::new());
        while components.is_empty() || self.cursor.word == "," {
            self.cursor.advance()?;
            components.push(if self.cursor.take("*")? { None } else { Some(self.value()?) });
        }
        self.cursor.expect(close)?;
        if components.len() != width {
            let (wanted, given) = (counted(width, "component"), components.len());
            return Err(fault(start, format!("expected {wanted}, but found {given}")));
        }
        Ok(Slice { components, is_transposed: false })
    }

    /// Passes `:` or `(tr)`, if a table begins here.
    fn is_at_table(&mut self, slice: &mut Slice) -> Result<bool> {
        let start = self.cursor.place();
        let mut ahead = self.cursor.clone();
        let is_transposed = ahead.take("(")? && ahead.take("tr")? && ahead.take(")")?;
        if is_transposed {
            (*self.cursor, slice.is_transposed) = (ahead, true);
        }
        let is_table = self.cursor.take(":")? || is_transposed;
        if is_table && slice.stars() != 2 {
            let cause = format!("a table needs a slice with 2 asterisks, not {}", slice.stars());
            return Err(fault(start, cause));
        }
        Ok(is_table)
    }

    /// Reads a table, and has `cell` read each of its cells.
    fn table(
        &mut self,
        slice: &Slice,
        mut cell: impl FnMut(&mut Self, &[Value]) -> Result<()>,
    ) -> Result<()> {
        let mut columns = Vec::new();
        while !self.cursor.take(":=")? {
            if !self.is_at_value() {
                return Err(self.cursor.expected("the name of a column or ':='"));
            }
            columns.push(self.value()?);
        }
        while self.is_at_value() {
            let (start, row) = (self.cursor.place(), self.value()?);
            for &column in &columns {
                if !self.is_at_value() {
                    let cause = "the row that begins here lacks an item, or an earlier one does";
                    return Err(fault(start, cause));
                }
                let pair = if slice.is_transposed { [column, row] } else { [row, column] };
                cell(self, &slice.filled(&pair))?;
            }
        }
        Ok(())
    }

    fn set_block(&mut self) -> Result<()> {
        self.cursor.advance()?;
        let start = self.cursor.place();
        let id = self.object("set")?;
        let object = &self.loader.model.objects[id];
        let Kind::Set(width) = object.kind else { unreachable!("the noun tells the kind") };
        let key = match self.cursor.word {
            "[" => self.slice(object.dimension, "]")?.filled(&[]),
            _ => Key::new(),
        };
        if key.len() != object.dimension {
            let subscripts = counted(object.dimension, "subscript");
            return Err(fault(start, format!("{} has {subscripts}", object.name)));
        }
        let (mut set, mut slice) = (Tuples::new(width), Slice::whole(width));
        while !self.cursor.take(";")? {
            let place = self.cursor.place();
            if self.is_at_value() {
                if slice.stars() == 0 {
                    return Err(self.cursor.expected("a tuple in parentheses or ';'"));
                }
                let tuple = slice.filled(&self.values(slice.stars())?);
                self.loader.add_tuple(&mut set, &tuple, place)?;
            } else if self.is_at_table(&mut slice)? {
                self.table(&slice, |this, tuple| this.mark(&mut set, tuple))?;
            } else if self.cursor.word == "(" {
                slice = self.slice(width, ")")?;
                if slice.stars() == 0 {
                    self.loader.add_tuple(&mut set, &slice.filled(&[]), place)?;
                }
            } else if !self.cursor.take(",")? && !self.cursor.take(":=")? {
                return Err(self.cursor.expected("a member, a slice, a table or ';'"));
            }
        }
        self.loader.add_set(id, &key, set, start)
    }

    /// Reads a cell in the table of a set.
    fn mark(&mut self, set: &mut Tuples, tuple: &[Value]) -> Result<()> {
        match &*self.cursor.unquoted() {
            "+" => self.loader.add_tuple(set, tuple, self.cursor.place())?,
            "-" => self.loader.channel.tick()?,
            _ => return Err(self.cursor.expected("'+' or '-'")),
        }
        self.cursor.advance()
    }

    fn default(&mut self) -> Result<Option<(Value, Place)>> {
        if !self.cursor.take("default")? {
            return Ok(None);
        }
        let place = self.cursor.place();
        Ok(Some((self.value()?, place)))
    }

    fn set_default(&mut self, id: ObjectId, default: Option<(Value, Place)>) -> Result<()> {
        if let Some((value, place)) = default {
            let object = &self.loader.model.objects[id];
            if object.attribute(Role::Default).is_some() {
                return Err(fault(place, format!("{} has a default in the model", object.name)));
            }
            self.loader.check_sort(id, &[], value, place)?;
        }
        self.loader.stores[id].default = default;
        Ok(())
    }

    /// Reads the value of a member. A point means "no value", except for a symbolic
    /// parameter outside a table.
    fn member(&mut self, id: ObjectId, key: &[Value], is_in_table: bool) -> Result<()> {
        if self.cursor.unquoted() == "." && (is_in_table || !self.loader.is_symbolic(id)) {
            self.loader.channel.tick()?;
            return self.cursor.advance();
        }
        let (place, value) = (self.cursor.place(), self.value()?);
        self.loader.add_value(id, key, value, place)
    }

    fn parameter_block(&mut self) -> Result<()> {
        self.cursor.advance()?;
        if matches!(self.cursor.word, "default" | ":") {
            return self.tabbing_block();
        }
        let id = self.object("parameter")?;
        let default = self.default()?;
        self.set_default(id, default)?;
        let dimension = self.loader.model.objects[id].dimension;
        let mut slice = Slice::whole(dimension);
        while !self.cursor.take(";")? {
            if self.is_at_value() {
                let start = self.cursor.place();
                let key = slice.filled(&self.values(slice.stars())?);
                self.require_value(start)?;
                self.member(id, &key, false)?;
            } else if self.is_at_table(&mut slice)? {
                self.table(&slice, |this, key| this.member(id, key, true))?;
            } else if self.cursor.word == "[" {
                slice = self.slice(dimension, "]")?;
            } else if !self.cursor.take(",")? && !self.cursor.take(":=")? {
                return Err(self.cursor.expected("a value, a slice, a table or ';'"));
            }
        }
        Ok(())
    }

    /// `param : S : p q := ...`, with one record for all parameters.
    fn tabbing_block(&mut self) -> Result<()> {
        let default = self.default()?;
        self.cursor.expect(":")?;
        let (start, objects) = (self.cursor.place(), &self.loader.model.objects);
        let control = if self.cursor.peek() == ":" { Some(self.object("set")?) } else { None };
        self.cursor.take(":")?;
        self.cursor.take(",")?;
        let mut parameters = Vec::new();
        while parameters.is_empty() || !self.cursor.take(":=")? {
            let place = self.cursor.place();
            let id = self.object("parameter")?;
            parameters.push(id);
            if objects[id].dimension != objects[parameters[0]].dimension.max(1) {
                return Err(fault(place, "the parameters must have subscripts, and equally many"));
            }
            self.set_default(id, default)?;
            self.cursor.take(",")?;
        }
        let width = objects[parameters[0]].dimension;
        if let Some(id) = control {
            objects[id].require_simple_set(width, start)?;
        }
        let mut set = Tuples::new(width);
        while self.cursor.take(",").and_then(|_| self.cursor.take(";")).map(|ends| !ends)? {
            let (place, key) = (self.cursor.place(), self.values(width)?);
            if control.is_some() {
                self.loader.add_tuple(&mut set, &key, place)?;
            }
            for &id in &parameters {
                self.require_value(place)?;
                self.member(id, &key, true)?;
            }
        }
        control.map_or(Ok(()), |id| self.loader.add_set(id, &[], set, start))
    }
}
