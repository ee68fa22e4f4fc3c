//! Which statement begins, and the statements `solve`, `check`, `display`, `printf` and `for`.

use super::expressions::Level;
use super::{Parser, mistyped};
use crate::error::Result;
use crate::model::{Action, Domain, Expr, Kind, Op, Sort, Statement, Type};

impl Parser<'_, '_, '_> {
    pub fn statement(&mut self) -> Result<()> {
        let mut statement = self.blank_statement();
        let (kind, keywords) = match (self.cursor.word, self.cursor.peek()) {
            ("set", _) => (Kind::Set(0), 1),
            ("param", _) => (Kind::Parameter(Sort::Real), 1),
            ("var", _) => (Kind::Variable(Sort::Real), 1),
            ("minimize", _) => (Kind::Objective { maximizes: false }, 1),
            ("maximize", _) => (Kind::Objective { maximizes: true }, 1),
            ("s.t.", _) => (Kind::Constraint, 1),
            ("subject" | "subj", "to") => (Kind::Constraint, 2),
            ("solve", _) => return self.solve(),
            ("table", _) => {
                self.table(&mut statement)?;
                self.model.statements.push(statement);
                return Ok(());
            }
            ("check" | "display" | "printf" | "for", _) => {
                let statement = self.command()?;
                self.model.statements.push(statement);
                return Ok(());
            }
            (_, next) if next.starts_with([':', '{', '"', '\'']) => (Kind::Constraint, 0),
            _ => return Err(self.cursor.expected("a statement")),
        };
        (0..keywords).try_for_each(|_| self.cursor.advance())?;
        let id = self.declaration(kind)?;
        if kind.makes_rows() {
            statement.action = Action::Generate(id);
            self.model.statements.push(statement);
        }
        Ok(())
    }

    /// An empty statement with the place and the line of the cursor, for the caller to fill.
    fn blank_statement(&mut self) -> Statement {
        let ((reached, line), at) = (self.line, self.cursor.at());
        let line = line + self.cursor.text()[reached..at as usize].matches('\n').count();
        self.line = (at as usize, line);
        let (domain, items, settings) = (Domain::default(), Vec::new(), Vec::new());
        Statement { action: Action::Check, at, line, domain, items, settings }
    }

    fn solve(&mut self) -> Result<()> {
        if self.model.solve.replace(self.model.statements.len()).is_some() {
            return Err(self.cursor.fault("a model has only one solve statement"));
        }
        self.cursor.advance()?;
        self.cursor.expect(";")
    }

    /// One of the statements that a `for` may hold.
    fn command(&mut self) -> Result<Statement> {
        let (keyword, mut statement) = (self.cursor.word, self.blank_statement());
        if !matches!(keyword, "check" | "display" | "printf" | "for") {
            return Err(self.cursor.expected("check, display, printf or for"));
        }
        self.cursor.advance()?;
        statement.domain = if keyword == "for" { self.domain()? } else { self.optional_domain()? };
        self.cursor.take(":")?;
        match keyword {
            "check" => statement.items.push(self.logical()?),
            "display" => {
                (statement.action, statement.items) = (Action::Display, self.list(Self::shown)?);
            }
            "printf" => statement.items = self.printed()?,
            _ => {
                let levels = 1 + statement.domain.entries.len() as u32;
                statement.action = Action::For(self.nested(levels, Self::block)?);
            }
        }
        self.close(&statement.domain);
        if keyword == "printf" {
            let appends = self.cursor.word == ">>";
            if self.cursor.take(">")? || self.cursor.take(">>")? {
                statement.settings.push(self.scalar()?);
            }
            statement.action = Action::Printf { appends };
        }
        if keyword != "for" {
            self.cursor.expect(";")?;
        }
        Ok(statement)
    }

    fn block(&mut self) -> Result<Vec<Statement>> {
        if !self.cursor.take("{")? {
            return Ok(vec![self.command()?]);
        }
        let mut block = Vec::new();
        while !self.cursor.take("}")? {
            block.push(self.command()?);
        }
        Ok(block)
    }

    /// An item of a `display` statement.
    fn shown(&mut self) -> Result<Expr> {
        let (name, at) = (self.cursor.word, self.cursor.at());
        if !(self.is_declared(name) && matches!(self.cursor.peek(), "," | ";")) {
            return self.expression(Level::Or);
        }
        let op = match self.scope.get(name) {
            Some(&slot) => Op::NamedDummy(slot),
            None => {
                let id = self.model.by_name[name];
                let object = &mut self.model.objects[id];
                if !object.kind.takes_data() && self.model.solve.is_none() {
                    return Err(self.cursor.fault(format!("{name} has values only after solve")));
                }
                object.is_displayed = true;
                Op::WholeObject(id)
            }
        };
        self.cursor.advance().map(|()| Expr::new(op, Type::Scalar, at, Vec::new()))
    }

    /// The format of a `printf` statement and its arguments, among which `>` is no relation.
    fn printed(&mut self) -> Result<Vec<Expr>> {
        let mut items = vec![self.scalar()?];
        while self.cursor.take(",")? {
            let item = self.expression(Level::Union)?;
            if !matches!(item.ty, Type::Scalar | Type::Logical) {
                return Err(mistyped(&item, "a number, a string or a logical value"));
            }
            items.push(item);
        }
        Ok(items)
    }
}
