//! The cutting loop of one worker: it runs the separators, and takes idle cuts out of the
//! relaxation.

use std::sync::Arc;

use super::context::{Context, Shape};
use super::pool::{Cut, Pool};
use super::schedule::{Action, Paying, Progress, Schedule};
use super::{Implications, Registration, SEPARATORS, Separator};
use crate::mip::model::{Model, Options, Origin, Row};
use crate::mip::relaxation::NodeLp;
use crate::runtime::random::mix;
use crate::runtime::{HasWatch, Watch};

/// In the tree, a cut is old once its row has been basic at this many nodes in a row.
const MAX_IDLE: u32 = 50;

/// Old cuts are removed with the next round of cuts, or once there are `OLD_COUNT` of them and they
/// make up `OLD_SHARE` of all rows.
const OLD_COUNT: usize = 5;
const OLD_SHARE: f64 = 0.05;

/// A separator that has found nothing `n` times in a row skips `(n - 1)^2` rounds, and at most this
/// many.
const MAX_SKIPPED: u64 = 30;

/// The work of one call of a separator, however small the problem.
const SETUP_WORK: usize = 10_000;

/// A separator that is switched on.
struct Active {
    registration: &'static Registration,
    separator: Box<dyn Separator>,
    /// The separator's rounds in a row without a cut, and the round in which it runs next.
    failures: u64,
    next_round: u64,
}

/// A change of the relaxation's added rows.
pub(crate) struct Exchange {
    /// For each added row, whether it is removed.
    pub is_dropped: Vec<bool>,
    pub cuts: Vec<Cut>,
}

/// What a search hands on to the next after a restart.
#[derive(Default)]
pub(crate) struct Experience {
    /// The cuts that have been in the relaxation.
    pub rows: Vec<Arc<Row>>,
    paying: Option<Paying>,
}

pub(crate) struct Separation {
    separators: Vec<Active>,
    implications: Arc<Implications>,
    pool: Pool,
    schedule: Schedule,
    shapes: Vec<Shape>,
    seed: u64,
    rounds: u64,
    /// Whether the latest round allowed long cuts.
    was_aggressive: bool,
    /// For each added row, at how many solves in a row it has been basic.
    ages: Vec<u32>,
}

impl Separation {
    /// In a nested search, no round begins once the work clock reads `nested_end`.
    pub fn new(
        model: &Model,
        options: &Options,
        seed: u64,
        implications: Arc<Implications>,
        experience: Experience,
        nested_end: Option<u64>,
    ) -> Self {
        let wanted = SEPARATORS
            .iter()
            .filter(|it| options.cuts.contains(&it.family) && options.allows(it.name));
        let active = |registration: &'static Registration| Active {
            registration,
            separator: (registration.create)(),
            failures: 0,
            next_round: 0,
        };
        let mut pool = Pool::default();
        experience.rows.into_iter().for_each(|row| pool.keep(row));
        Self {
            separators: wanted.map(active).collect(),
            implications,
            pool,
            schedule: Schedule::new(experience.paying, nested_end),
            shapes: model.rows.lines().map(|row| Shape::of(model, row)).collect(),
            seed,
            rounds: 0,
            was_aggressive: false,
            ages: Vec::new(),
        }
    }

    /// How the rows of the solved `node` should change now, if at all.
    pub fn next(
        &mut self,
        node: &mut NodeLp,
        progress: Progress,
        watch: &mut Watch,
    ) -> Option<Exchange> {
        let is_root = node.level == 0;
        if node.has_callback && !is_root {
            return None;
        }
        self.age_rows(node);
        let mut cuts = Vec::new();
        while cuts.is_empty() {
            match self.schedule.next_action(node, progress, watch.work().done()) {
                Action::Separate if watch.check().is_ok() => cuts = self.separate(node, watch),
                Action::DropCuts(longest) => return Some(self.give_up_cuts(node, longest)),
                _ => break,
            }
        }
        self.pool.thin_out(&node.model);
        let old_age = if is_root { 1 } else { MAX_IDLE };
        let old = self.ages.iter().filter(|&&age| age >= old_age).count();
        let many = OLD_COUNT.max((OLD_SHARE * node.relaxation.lp().rows.len() as f64) as usize);
        let is_worthwhile = !cuts.is_empty() || old >= if is_root { 1 } else { many };
        is_worthwhile.then(|| Exchange { is_dropped: self.retire_rows(node, old_age), cuts })
    }

    /// Takes a cut from another worker into the pool.
    pub fn keep(&mut self, row: Arc<Row>) {
        self.pool.keep(row);
    }

    pub fn experience(&self) -> Experience {
        Experience { rows: self.pool.used_cuts().cloned().collect(), paying: self.schedule.paying }
    }

    fn age_rows(&mut self, node: &NodeLp) {
        let (own, relaxation) = (node.model.lp.rows.len(), &node.relaxation);
        self.ages.resize(relaxation.added().len(), 0);
        for (k, (age, row)) in self.ages.iter_mut().zip(relaxation.added()).enumerate() {
            let is_cut = matches!(row.origin, Origin::Cut(_));
            *age = if is_cut && relaxation.engine.is_row_basic(own + k) { *age + 1 } else { 0 };
        }
    }

    /// Moves the added rows that have reached `old_age` into the pool. Returns for each added row
    /// whether it was moved.
    fn retire_rows(&mut self, node: &NodeLp, old_age: u32) -> Vec<bool> {
        let is_dropped: Vec<bool> = self.ages.iter().map(|&age| age >= old_age).collect();
        for (row, _) in node.relaxation.added().iter().zip(&is_dropped).filter(|row| *row.1) {
            self.pool.keep(Arc::clone(row));
        }
        self.ages.retain(|&age| age < old_age);
        is_dropped
    }

    fn give_up_cuts(&mut self, node: &NodeLp, longest: usize) -> Exchange {
        self.pool.drop_longer_than(longest);
        self.ages.clear();
        let is_long =
            |row: &Arc<Row>| matches!(row.origin, Origin::Cut(_)) && row.entries.len() > longest;
        Exchange {
            is_dropped: node.relaxation.added().iter().map(is_long).collect(),
            cuts: Vec::new(),
        }
    }

    /// Runs the separators that are due, and selects from the pool, whatever the schedule says.
    pub fn separate(&mut self, node: &mut NodeLp, watch: &mut Watch) -> Vec<Cut> {
        let start = watch.work().done();
        self.shapes.truncate(node.model.lp.rows.len());
        let added = node.relaxation.added().iter();
        self.shapes.extend(added.map(|row| Shape::of(&node.model, &row.entries)));
        let mut context = Context::new(node, &self.implications, &self.shapes, watch);
        (context.salt, context.is_aggressive) =
            (mix(self.seed) ^ (self.rounds << 32), self.schedule.is_aggressive);
        self.rounds += 1;
        if std::mem::replace(&mut self.was_aggressive, context.is_aggressive)
            != context.is_aggressive
        {
            self.separators.iter_mut().for_each(|it| (it.failures, it.next_round) = (0, 0));
        }
        for active in self.separators.iter_mut().filter(|active| self.rounds >= active.next_round) {
            let (before, name) = (self.pool.len(), active.registration.name);
            self.pool.attribute_to(name, active.registration.family);
            context.measure(name, |context| {
                // Every separator looks at each row at least once.
                context.watch.spend(SETUP_WORK + context.model.pass_work());
                active.separator.separate(context, &mut self.pool);
            });
            active.failures = if self.pool.len() > before { 0 } else { active.failures + 1 };
            let skipped = active.failures.saturating_sub(1).pow(2).min(MAX_SKIPPED);
            active.next_round = self.rounds + 1 + skipped;
        }
        watch.spend(2 * node.model.pass_work());
        let cuts = self.pool.select(&node.model, &node.x, self.schedule.most_cuts, watch);
        for name in cuts.iter().filter_map(|cut| cut.separator) {
            watch.count(name, |record| record.cuts += 1);
        }
        self.schedule.round_work = watch.work().done() - start;
        if cuts.is_empty() {
            self.schedule.note_failure();
        }
        cuts
    }
}
