//! The steps from a model's text to its problem, and from a solution to its output.

use crate::channel::Channel;
use crate::data::{self, Loader, Members, Store};
use crate::error::{self, Error, Place, Source, Unwind};
use crate::host::Host;
use crate::model::{Kind, Model, Suffix};
use crate::plan;
use crate::problem::{Problem, Solution};
use crate::run::{Evaluator, State};
use crate::syntax;
use crate::syntax::cursor::{Cursor, Token};

/// What a model says of one of its objects.
pub struct Declaration<'a> {
    /// Its name.
    pub name: &'a str,
    /// "set", "parameter", "variable", "constraint" or "objective".
    pub noun: &'static str,
    /// The count of its subscripts.
    pub dimension: usize,
    /// The count of the components of a set's members, and otherwise 1.
    pub width: usize,
    /// Whether it is declared after `solve`.
    pub follows_solve: bool,
}

/// One model, with its data. The caller takes the steps in their order, and none after a failure
/// to read or to generate.
pub struct Translator {
    sources: Vec<Source>,
    model: Model,
    state: State,
}

impl Default for Translator {
    fn default() -> Self {
        Self { sources: Vec::new(), model: Model::default(), state: State::new() }
    }
}

impl Translator {
    /// Selects the random numbers. The seed is 1 at first.
    pub fn seed(&mut self, seed: u64) {
        self.state.seed(seed);
    }

    /// Runs `work`, passes on the output that it leaves, and words its fault.
    fn step<T>(
        &mut self,
        host: &mut dyn Host,
        work: impl FnOnce(&[Source], &mut Model, &mut State, &mut Channel) -> error::Result<T>,
    ) -> Result<T, Error> {
        let mut channel = Channel::new(host);
        let done = work(&self.sources, &mut self.model, &mut self.state, &mut channel);
        let flushed = channel.flush();
        done.and_then(|done| flushed.map(|()| done)).map_err(|unwind| match *unwind {
            Unwind::Fault(fault) => {
                Error::Fault(self.sources[fault.place.file as usize].describe(&fault))
            }
            Unwind::Stopped => Error::Stopped,
            Unwind::Deferred(..) => {
                unreachable!("the outermost member takes up each deferred one")
            }
        })
    }

    /// Keeps a text for the messages, and returns its number.
    fn add_source(&mut self, name: &str, text: String) -> Result<u32, Error> {
        if u32::try_from(text.len()).is_err() {
            return Err(Error::Fault(format!("{name}: the text exceeds the limit of 4 GiB")));
        }
        self.sources.push(Source { name: name.into(), text });
        Ok(self.sources.len() as u32 - 1)
    }

    /// Reads the model section, and the data section after it unless that is to be skipped.
    pub fn read_model(
        &mut self,
        name: &str,
        text: String,
        skips_data: bool,
        host: &mut dyn Host,
    ) -> Result<(), Error> {
        self.add_source(name, text)?;
        self.step(host, |sources, model, state, channel| {
            let source = &sources[0];
            channel.log(&format!("Reading model section from {name}..."))?;
            let mut cursor = syntax::parse(&source.text, model, &mut state.symbols, channel)?;
            if model.objects.is_empty() && model.statements.is_empty() {
                return Err(cursor.fault("the model has no statements"));
            }
            state.stores = model.objects.iter().map(|it| Store::new(it.dimension)).collect();
            if cursor.word == "data" && skips_data {
                let place = source.locate(cursor.at());
                return channel.log(&format!("{place}: warning: data section ignored"));
            }
            if cursor.word == "data" {
                cursor.is_in_data = true;
                read_data_section(source, &mut cursor, model, state, channel)?;
            }
            finish(source, cursor, channel)
        })
    }

    /// Reads a data section.
    pub fn read_data(
        &mut self,
        name: &str,
        text: String,
        host: &mut dyn Host,
    ) -> Result<(), Error> {
        let file = self.add_source(name, text)?;
        self.step(host, |sources, model, state, channel| {
            let source = &sources[file as usize];
            let mut cursor = Cursor::new(&source.text, file, true)?;
            read_data_section(source, &mut cursor, model, state, channel)?;
            finish(source, cursor, channel)
        })
    }

    /// The objects of the model, in the order that numbers them.
    pub fn declarations(&self) -> impl Iterator<Item = Declaration<'_>> {
        self.model.objects.iter().map(|object| Declaration {
            name: &object.name,
            noun: object.kind.noun(),
            dimension: object.dimension,
            width: if let Kind::Set(width) = object.kind { width } else { 1 },
            follows_solve: object.follows_solve,
        })
    }

    /// Replaces the data of the set or parameter with this number. A fault is blamed on `origin`.
    /// Values with a `shape` have no keys: they are an array, in the order of the domain.
    pub fn give(
        &mut self,
        origin: &str,
        object: usize,
        members: &Members,
        shape: Option<Vec<usize>>,
        host: &mut dyn Host,
    ) -> Result<(), Error> {
        let place = Place { file: self.add_source(origin, String::new())?, offset: 0 };
        self.step(host, |_, model, State { stores, symbols, .. }, channel| {
            channel.place = place;
            let mut loader = Loader { model, stores, symbols, channel };
            match shape {
                Some(shape) => loader.replace_by_array(object, shape, &members.values, place),
                None => loader.replace(object, members, place),
            }
        })
    }

    /// Executes the statements before `solve`.
    pub fn generate(&mut self, host: &mut dyn Host) -> Result<(), Error> {
        self.step(host, |_, model, state, channel| {
            plan::prepare(model, &state.stores, channel)?;
            Evaluator::new(model, state, channel).before_solve()?;
            channel.log("Model has been successfully generated")
        })
    }

    /// The counts of the rows, the columns and the nonzeros that have been generated.
    pub fn size(&self) -> [usize; 3] {
        let matrix = &self.state.matrix;
        [matrix.row_bounds.len(), matrix.column_count(), matrix.nonzeros()]
    }

    /// The problem that has been generated.
    pub fn problem(&self) -> Problem {
        self.state.matrix.problem(&self.model, &self.state.stores)
    }

    /// Gives `take` the name of each row and then of each column, until it fails.
    pub fn names<E>(&self, take: impl FnMut(&str) -> Result<(), E>) -> Result<(), E> {
        self.state.matrix.names(&self.model, &self.state.stores, &self.state.symbols, take)
    }

    /// Takes a solution for the rows and columns of [`Self::size`], and executes the statements
    /// after `solve`. This may be repeated.
    pub fn postsolve(&mut self, solution: Solution, host: &mut dyn Host) -> Result<(), Error> {
        self.state.solution = solution;
        self.step(host, |_, model, state, channel| {
            Evaluator::new(model, state, channel).after_solve()?;
            model.solve.map_or(Ok(()), |_| channel.log("Model has been successfully processed"))
        })
    }

    /// The members of the object with this number. What follows from a solution needs one.
    pub fn members(
        &mut self,
        object: usize,
        suffix: Suffix,
        host: &mut dyn Host,
    ) -> Result<Members<'static>, Error> {
        self.step(host, |_, model, state, channel| {
            Evaluator::new(model, state, channel).members(object, suffix)
        })
    }
}

fn read_data_section(
    source: &Source,
    cursor: &mut Cursor,
    model: &Model,
    State { stores, symbols, .. }: &mut State,
    channel: &mut Channel,
) -> error::Result<()> {
    channel.log(&format!("Reading data section from {}...", source.name))?;
    if cursor.take("data")? {
        cursor.expect(";")?;
    }
    data::read_section(cursor, &mut Loader { model, stores, symbols, channel })
}

/// Passes `end;`, which may be missing, and warns of what follows it.
fn finish(source: &Source, mut cursor: Cursor, channel: &mut Channel) -> error::Result<()> {
    let place = source.locate(cursor.at());
    let is_clean = cursor.take("end").and_then(|_| cursor.take(";")).is_ok();
    if !is_clean || cursor.token != Token::End {
        channel.log(&format!("{place}: warning: the text after end is ignored"))?;
    }
    let lines = source.text.lines().count();
    channel.log(&format!("{} were read", error::counted(lines, "line")))
}
