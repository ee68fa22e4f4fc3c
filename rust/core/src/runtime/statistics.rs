//! What each technique of a solve has cost and achieved.

use std::time::Duration;

/// The figures of one technique. What it does inside another technique, as in a heuristic's
/// sub-MIP, counts for the outer one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Record {
    /// The technique.
    pub name: &'static str,
    /// How often it has run.
    pub calls: u64,
    /// How far it has advanced the work clock.
    pub work: u64,
    /// How long it has taken.
    pub time: Duration,
    /// Its cuts that have entered the relaxation.
    pub cuts: u64,
    /// Its solutions that have become the incumbent.
    pub solutions: u64,
    /// The bounds that it has tightened, or the columns that it has removed.
    pub bounds: u64,
}

/// The records of one thread, in the order of their first use.
#[derive(Default)]
pub(crate) struct Statistics {
    pub records: Vec<Record>,
    /// Whether a technique is being measured, so that those which it calls are not.
    pub is_measuring: bool,
}

impl Statistics {
    pub fn record(&mut self, name: &'static str) -> &mut Record {
        let place = self.records.iter().position(|record| record.name == name);
        let place = place.unwrap_or_else(|| {
            self.records.push(Record { name, ..Record::default() });
            self.records.len() - 1
        });
        &mut self.records[place]
    }

    /// Adds the `records` of another thread.
    pub fn absorb(&mut self, records: &[Record]) {
        for more in records {
            let own = self.record(more.name);
            *own = Record {
                name: own.name,
                calls: own.calls + more.calls,
                work: own.work + more.work,
                time: own.time + more.time,
                cuts: own.cuts + more.cuts,
                solutions: own.solutions + more.solutions,
                bounds: own.bounds + more.bounds,
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::runtime::{HasWatch, Unwatched, Watch};

    #[test]
    fn a_technique_inside_another_counts_for_the_outer_one() {
        let mut monitor = Unwatched;
        let mut watch = Watch::new(&mut monitor, None);
        for _ in 0..2 {
            watch.measure("outer", |watch| {
                watch.spend(3);
                watch.measure("inner", |watch| watch.spend(4));
                watch.count("inner", |record| record.cuts += 1);
            });
        }
        watch.count("outer", |record| record.cuts += 5);
        let figures: Vec<_> =
            watch.records().iter().map(|r| (r.name, r.calls, r.work, r.cuts)).collect();
        assert_eq!(figures, [("outer", 2, 14, 5)]);
    }
}
