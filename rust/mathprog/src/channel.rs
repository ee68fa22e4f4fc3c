//! The translator's side of the [`Host`]: it counts work to poll in time, and buffers the output.

use hashbrown::HashSet;

use crate::error::{Place, Result, Unwind, final_fault};
use crate::host::{Host, Refusal, Reply};

/// A step takes some 50 ns, so this many are well under a millisecond.
const STEPS_BETWEEN_POLLS: u32 = 1 << 13;

/// Text is passed on once there are this many bytes of it, so that calls of the host are rare.
const BUFFER_BYTES: usize = 1 << 16;

/// The way to the host during one call of the translator.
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
    /// The files that have been opened, and so are known to exist.
    made: HashSet<String>,
}

fn answer<T>(reply: Reply<T>, place: Place) -> Result<T> {
    reply.map_err(|refusal| match refusal {
        Refusal::Stop => Box::new(Unwind::Stopped),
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

    /// Counts a step of work, and `steps` more.
    #[inline]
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

    /// Fails unless the host grants memory for `count` items of `size` bytes.
    pub fn check_memory(&mut self, count: usize, size: usize) -> Result<()> {
        answer(self.host.check_memory(count.saturating_mul(size)), self.place)
    }

    /// Passes on the buffered text, and then lets `call` use the host.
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

    /// Passes the text on if the buffer is full. Whoever adds to the text calls this.
    pub fn flush_if_full(&mut self) -> Result<()> {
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

// Whole models are compared with glpsol, so all other tests are Python's.
#[cfg(test)]
mod tests {
    use crate::{Cell, Host, Reply, Table, Translator};

    struct CountsPolls(usize);

    impl Host for CountsPolls {
        fn poll(&mut self, _rows: usize) -> Reply {
            self.0 += 1;
            Ok(())
        }
        fn check_memory(&mut self, _bytes: usize) -> Reply {
            Ok(())
        }
        fn log(&mut self, _line: &str) -> Reply {
            Ok(())
        }
        fn display(&mut self, _text: &str) -> Reply {
            Ok(())
        }
        fn write_file(&mut self, _name: &str, _appends: bool, _text: &str) -> Reply {
            unreachable!("the models write no file")
        }
        fn read_table(&mut self, _table: &Table) -> Reply<Vec<Cell<'static>>> {
            unreachable!("the models have no table")
        }
        fn write_table(&mut self, _table: &Table, _: &mut dyn Iterator<Item = Cell>) -> Reply {
            unreachable!("the models have no table")
        }
    }

    #[test]
    fn a_short_loop_over_a_long_expression_polls_in_each_pass() {
        const PASSES: usize = 10;
        let long = vec!["i < 0"; 20_000].join(" or ");
        for statement in [
            format!("check{{i in I}}: {long} or i > 0;"),
            format!("for{{i in I}} check: {long} or i > 0;"),
            format!("display card({{i in I: {long}}});"),
            format!("display sum{{i in I}} if {long} then 1;"),
            format!("param p{{i in I}} := if {long} then 1; display sum{{i in I}} p[i];"),
            format!("var x; c{{i in I}}: x >= if {long} then 1;"),
        ] {
            let (mut translator, mut host) = (Translator::default(), CountsPolls(0));
            let text = format!("set I := 1..{PASSES}; {statement}");
            translator.read_model("model", text, false, &mut host).unwrap();
            host.0 = 0;
            translator.generate(&mut host).unwrap();
            assert!(host.0 >= PASSES, "{} polls for {}", host.0, &statement[..30]);
        }
    }
}
