//! The `table` statement.

use super::Parser;
use crate::error::{Result, counted, fault};
use crate::model::{Action, Expr, Kind, ObjectId, Statement};

impl Parser<'_, '_, '_> {
    pub fn table(&mut self, statement: &mut Statement) -> Result<()> {
        self.cursor.advance()?;
        let name = self.title("the name of the table")?.into();
        let is_read = self.cursor.take("IN")?;
        if !is_read {
            statement.domain = self.optional_domain()?;
            if !self.cursor.take("OUT")? {
                return Err(self.cursor.expected("IN or OUT"));
            }
        }
        // The driver's arguments are evaluated once, so they cannot name the indices.
        let scope = std::mem::take(&mut self.scope);
        statement.settings.push(self.scalar()?);
        while !self.cursor.take(":")? {
            self.cursor.take(",")?;
            statement.settings.push(self.scalar()?);
        }
        self.scope = scope;
        if is_read {
            statement.action = self.input(name)?;
        } else {
            let fields;
            (statement.items, fields) = self.list(Self::output)?.into_iter().unzip();
            statement.action = Action::Write { name, fields };
        }
        self.scope.clear();
        self.cursor.expect(";")
    }

    /// The name after a `~`, or else `default`. A string can name any field of a spreadsheet.
    fn field(&mut self, default: &str) -> Result<String> {
        if self.cursor.take("~")? { self.field_name() } else { Ok(default.into()) }
    }

    fn field_name(&mut self) -> Result<String> {
        if !self.cursor.is_name() && !self.cursor.word.starts_with(['"', '\'']) {
            return Err(self.cursor.expected("the name of a field"));
        }
        let name = self.cursor.unquoted().into_owned();
        self.cursor.advance().map(|()| name)
    }

    fn output(&mut self) -> Result<(Expr, String)> {
        let first = if self.cursor.is_name() { self.cursor.word } else { "" };
        Ok((self.scalar()?, self.field(first)?))
    }

    fn input(&mut self, name: String) -> Result<Action> {
        let at = self.cursor.at();
        let set = if self.cursor.word == "[" { None } else { Some(self.object()?) };
        if set.is_some() && !(self.cursor.take("<")? && self.cursor.take("-")?) {
            return Err(self.cursor.expected("'<-'"));
        }
        self.cursor.expect("[")?;
        let mut fields = self.list(Self::field_name)?;
        self.cursor.expect("]")?;
        let width = fields.len();
        if let Some(id) = set {
            self.model.objects[id].require_simple_set(width, at)?;
        }
        let mut parameters = Vec::new();
        while self.cursor.take(",")? {
            let name = self.cursor.word;
            parameters.push(self.parameter_with(width)?);
            fields.push(self.field(name)?);
        }
        if set.is_none() && parameters.is_empty() {
            return Err(fault(at, "the table is read into no set and no parameter"));
        }
        Ok(Action::Read { name, fields, set, parameters })
    }

    fn parameter_with(&mut self, dimension: usize) -> Result<ObjectId> {
        let at = self.cursor.at();
        let id = self.object()?;
        let object = &self.model.objects[id];
        if !matches!(object.kind, Kind::Parameter(_)) || object.dimension != dimension {
            let subscripts = counted(dimension, "subscript");
            return Err(fault(at, format!("{} is no parameter with {subscripts}", object.name)));
        }
        Ok(id)
    }
}
