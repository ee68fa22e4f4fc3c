//! Executing statements.

use std::iter::repeat_n;

use super::Evaluator;
use crate::data::Loader;
use crate::error::{Result, fault};
use crate::host::Table;
use crate::model::{Action, Expr, Kind, ObjectId, Sort, Statement, Type};
use crate::text::printf::{self, Conversion};

impl Evaluator<'_, '_> {
    /// Executes the statements before `solve`.
    pub fn before_solve(&mut self) -> Result<()> {
        let statements = &self.model.statements;
        self.run(&statements[..self.model.solve.unwrap_or(statements.len())])?;
        self.state.late_inputs.clear();
        self.state.matrix.number_columns(&self.state.stores);
        Ok(())
    }

    /// Executes the statements after `solve`, anew for each solution.
    pub fn after_solve(&mut self) -> Result<()> {
        let stores = &mut self.state.stores;
        self.state.late_inputs.drain(..).for_each(|id| stores[id].clear());
        for (store, _) in stores.iter_mut().zip(&self.model.objects).filter(|it| it.1.follows_solve)
        {
            store.keep_given();
        }
        let statements = &self.model.statements;
        self.run(&statements[self.model.solve.unwrap_or(statements.len())..])
    }

    fn run(&mut self, statements: &[Statement]) -> Result<()> {
        statements.iter().try_for_each(|it| self.execute(it).map(|()| self.empty_caches()))
    }

    fn execute(&mut self, statement: &Statement) -> Result<()> {
        let Statement { domain, items, line, .. } = statement;
        self.channel.place = statement.at.into();
        self.channel.tick()?;
        match &statement.action {
            Action::Generate(id) => self.generate(*id),
            Action::Check => {
                self.channel.log(&format!("Checking (line {line})..."))?;
                self.for_each(domain, &mut |this| this.check(statement))
            }
            Action::Display => {
                self.channel.select_display()?;
                self.write_line(&format!("Display statement at line {line}"))?;
                self.for_each(domain, &mut |this| items.iter().try_for_each(|it| this.display(it)))
            }
            Action::Printf { appends } => {
                match statement.settings.first().map(|file| self.text(file)).transpose()? {
                    Some(file) => self.channel.select_file(&file, *appends),
                    None => self.channel.select_display(),
                }?;
                self.for_each(domain, &mut |this| this.printf(&items[0], &items[1..]))
            }
            Action::For(block) => {
                self.for_each(domain, &mut |this| block.iter().try_for_each(|it| this.execute(it)))
            }
            Action::Read { name, fields, set, parameters } => {
                self.channel.log(&format!("Reading {name}..."))?;
                self.read_table(statement, fields, *set, parameters)
            }
            Action::Write { name, fields } => {
                self.channel.log(&format!("Writing {name}..."))?;
                self.write_table(statement, fields)
            }
        }
    }

    #[inline(never)]
    fn check(&mut self, statement: &Statement) -> Result<()> {
        let held = self.holds(&statement.items[0]);
        if matches!(held, Ok(true)) {
            return Ok(());
        }
        let key = Vec::from_iter(statement.domain.slots().map(|slot| self.slots[slot]));
        let name = self.state.symbols.member("check", &key);
        held.map_err(|unwind| unwind.within(|| name.clone()))?;
        Err(fault(statement.at, format!("{name} failed")))
    }

    /// As in glpsol, the text ends at a conversion that has no argument.
    #[inline(never)]
    fn printf(&mut self, format: &Expr, arguments: &[Expr]) -> Result<()> {
        let (text, blame) = (self.text(format)?, |cause| fault(format.at, cause));
        let (mut rest, mut arguments) = (&text[..], arguments.iter());
        while let Some(tail) = printf::copy_text(rest, &mut self.channel.text).map_err(blame)?
            && let Some(argument) = arguments.next()
        {
            let conversion;
            (conversion, rest) = Conversion::parse(tail).map_err(blame)?;
            let truth = (argument.ty == Type::Logical).then(|| self.holds(argument)).transpose()?;
            if conversion.takes_text() {
                let letter = |truth| Ok(if truth { "T" } else { "F" }.into());
                let text = truth.map_or_else(|| self.text(argument), letter)?;
                conversion.write_text(&text, &mut self.channel.text);
            } else {
                let number = truth.map_or_else(|| self.number(argument), |it| Ok(it.into()))?;
                conversion.write_number(number, &mut self.channel.text);
            }
            self.channel.flush_if_full()?;
        }
        self.channel.flush_if_full()
    }

    fn table<'s>(&mut self, statement: &Statement, fields: &'s [String]) -> Result<Table<'s>> {
        let arguments = statement.settings.iter().map(|argument| self.text(argument));
        Ok(Table {
            arguments: arguments.collect::<Result<_>>()?,
            fields,
            takes_numbers: Vec::new(),
        })
    }

    #[inline(never)]
    fn read_table(
        &mut self,
        statement: &Statement,
        fields: &[String],
        set: Option<ObjectId>,
        parameters: &[ObjectId],
    ) -> Result<()> {
        let (mut table, width) = (self.table(statement, fields)?, fields.len() - parameters.len());
        let is_numeric =
            |&id: &ObjectId| self.model.objects[id].kind != Kind::Parameter(Sort::Symbolic);
        table.takes_numbers.extend(repeat_n(false, width).chain(parameters.iter().map(is_numeric)));
        let super::State { stores, symbols, late_inputs, .. } = &mut *self.state;
        let mut loader = Loader { model: self.model, stores, symbols, channel: self.channel };
        let filled = set.into_iter().chain(parameters.iter().copied());
        loader.open_all(filled.clone())?;
        late_inputs.extend(filled);
        let cells = loader.channel.ask(|host| host.read_table(&table))?;
        loader.add_records(&cells, width, set, parameters)
    }

    /// All records are evaluated first, so that a fault leaves the table as it was.
    #[inline(never)]
    fn write_table(&mut self, statement: &Statement, fields: &[String]) -> Result<()> {
        let (table, mut values) = (self.table(statement, fields)?, Vec::new());
        self.check_product(&statement.domain, statement.at)?;
        self.for_each(&statement.domain, &mut |this| {
            statement.items.iter().try_for_each(|item| this.value(item).map(|it| values.push(it)))
        })?;
        let mut cells = values.iter().map(|&value| self.state.symbols.cell(value));
        self.channel.ask(|host| host.write_table(&table, &mut cells))
    }
}
