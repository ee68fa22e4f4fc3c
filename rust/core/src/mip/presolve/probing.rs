//! Probing (Savelsbergh, 1994): each binary column is tried at both its values. One that fails is
//! ruled out, and what follows from both holds anyway. In the same way the solutions of a short
//! equation are enumerated, and what follows from all of them holds.

use crate::mip::domain::{BoundLiteral, Conflict, Domain};
use crate::mip::model::Model;
use crate::mip::model::cliques::Literal;
use crate::mip::model::technique::PROBING;
use crate::model::Bounds;
use crate::runtime::memory::make_room;
use crate::runtime::{HasWatch, MILLISECOND, Watch};
use crate::sparse::Entry;

/// Without any success, probing takes this share of the work that is at stake, and at least that of
/// so many passes over the problem, up to a limit.
const FREE_SHARE: f64 = 0.01;
const FREE_PASSES: (usize, u64) = (40, 10 * MILLISECOND);

/// The findings take no more entries than so many for each row, column and nonzero.
const FINDINGS_PER_ENTRY: usize = 20;

/// Enumeration gets this share of the free work.
const ENUMERATION_SHARE: f64 = 0.3;

/// Probing pauses once it has removed this share of the columns, since the other reductions may
/// then remove more at less cost.
const PAUSING_SHARE: f64 = 0.05;

/// An equation is enumerated if it has at most so many open columns, and given up after so many
/// steps.
const MAX_ENUMERATED_COLS: usize = 12;
const MAX_ENUMERATION_STEPS: usize = 60;

/// What probing has learned besides tighter bounds.
#[derive(Default)]
pub(crate) struct Findings {
    /// Pairs of literals that cannot both be true, and that share no row which says so.
    pub conflicts: Vec<[Literal; 2]>,
    /// Bounds of columns that are not binary, each of which holds if its literal is true.
    pub implications: Vec<(Literal, usize, Bounds)>,
    /// Equations that tie a column to a probed one.
    pub equivalences: Vec<([Entry; 2], Bounds)>,
}

/// How much probing is worth, and where it has been.
pub(crate) struct Plan<'a> {
    /// The work that the search is expected to take.
    pub stake: u64,
    /// The reading of the work clock at which to stop in any case.
    pub end: u64,
    /// For each column, how often it has been probed. Those probed least come first.
    pub counts: &'a mut [u8],
}

/// Tightens `domain`, which must be at the root.
pub(crate) fn probe(
    model: &Model,
    domain: &mut Domain,
    plan: Plan,
    watch: &mut Watch,
) -> Result<Findings, Conflict> {
    let findings = watch.measure(PROBING, |watch| {
        let cols = model.lp.cols.len();
        let mut prober = Prober {
            model,
            domain,
            findings: Findings::default(),
            hull: Hull { bounds: vec![(0, Bounds::FREE); cols], ..Hull::default() },
            is_tied: vec![false; cols],
            removed: 0,
        };
        let result = prober.run(plan, watch);
        prober.domain.charge(watch);
        result.map(|()| prober.findings)
    });
    let is_tightened = |&&j: &&usize| domain.bounds()[j] != model.lp.cols[j];
    watch.count(PROBING, |record| {
        record.bounds += model.integers.iter().filter(is_tightened).count() as u64
    });
    findings
}

/// The bounds that the integer columns meet in all of some cases.
#[derive(Default)]
struct Hull {
    /// For each column, the last case in a row that has changed it, and its bounds in all those.
    bounds: Vec<(u32, Bounds)>,
    /// The numbers of the first and of the latest case, and the columns that all have changed.
    first: u32,
    case: u32,
    common: Vec<usize>,
}

impl Hull {
    fn clear(&mut self) {
        self.first = self.case + 1;
        self.common.clear();
    }

    fn cases(&self) -> u32 {
        self.case + 1 - self.first
    }

    /// Adds the case that `domain` is in, whose global bounds are those without any.
    fn add(&mut self, domain: &Domain) {
        self.case += 1;
        self.common.clear();
        for j in domain.changed_since(0).filter(|&j| domain.is_integer(j)) {
            let ((case, old), new) = (self.bounds[j], domain.bounds()[j]);
            let is_first = self.case == self.first;
            if case != self.case && (is_first || case + 1 == self.case) {
                let hull = Bounds::new(old.lower.min(new.lower), old.upper.max(new.upper));
                self.bounds[j] = (self.case, if is_first { new } else { hull });
                self.common.push(j);
            }
        }
    }
}

struct Prober<'a> {
    model: &'a Model,
    domain: &'a mut Domain,
    findings: Findings,
    hull: Hull,
    /// Whether an equivalence gives each column.
    is_tied: Vec<bool>,
    /// The columns that have been tightened or tied.
    removed: usize,
}

impl Prober<'_> {
    fn run(
        &mut self,
        Plan { stake, end: last, counts }: Plan,
        watch: &mut Watch,
    ) -> Result<(), Conflict> {
        let model = self.model;
        self.domain.propagate()?;
        self.domain.make_global();
        self.domain.charge(watch);
        let free = (FREE_SHARE * stake as f64)
            .max(FREE_PASSES.1.min((FREE_PASSES.0 * model.pass_work()) as u64) as f64);
        // Removing a share of the integer columns is taken to save that share of the work at stake.
        // Probing goes on while it has saved more than it has cost.
        let reward = stake as f64 / model.integers.len().max(1) as f64;
        let mut pays = |prober: &mut Self, end: f64| {
            prober.domain.charge(watch);
            let work = watch.work().done() as f64;
            (work < (end + reward * prober.removed as f64).min(last as f64)
                && watch.check().is_ok())
            .then_some(work)
        };
        let Some(start) = pays(self, f64::INFINITY) else { return Ok(()) };
        let mut order: Vec<usize> = model.integers.clone();
        order.sort_by_key(|&j| (counts[j], std::cmp::Reverse(model.lp.matrix.line(j).len())));
        for j in order {
            if model.is_binary(j, self.domain.bounds()[j]) && !self.is_tied[j] {
                let Some(work) = pays(self, start + free) else { break };
                if work > start + free && self.removed as f64 > PAUSING_SHARE * counts.len() as f64
                {
                    return Ok(());
                }
                counts[j] = counts[j].saturating_add(1);
                self.probe(j)?;
            }
        }
        self.removed = 0;
        let Some(start) = pays(self, f64::INFINITY) else { return Ok(()) };
        for i in (0..model.lp.rows.len()).filter(|&i| model.lp.rows[i].is_fixed()) {
            let row = model.rows.line(i);
            let is_short = (3..=MAX_ENUMERATED_COLS).contains(&row.len());
            if is_short && row.iter().all(|e| model.is_binary(e.index(), model.lp.cols[e.index()]))
            {
                if pays(self, start + ENUMERATION_SHARE * free).is_none() {
                    break;
                }
                self.hull.clear();
                let mut steps = MAX_ENUMERATION_STEPS;
                if self.enumerate(row, &mut steps) {
                    self.apply_hull()?;
                }
            }
        }
        Ok(())
    }

    fn probe(&mut self, j: usize) -> Result<(), Conflict> {
        self.hull.clear();
        let own = self.domain.bounds()[j];
        for literal in [false, true].map(|is_high| Literal::new(j, is_high)) {
            let value = literal.value(own);
            if self.domain.assume(j, Bounds::new(value, value)).is_ok() {
                if self.hull.cases() == 1 {
                    self.find_equivalences(j, own);
                }
                self.hull.add(self.domain);
                self.record_implications(literal);
            }
            self.domain.visits += self.domain.mark();
            self.domain.backtrack(0);
        }
        self.apply_hull()
    }

    /// Adds to the hull each way to fix the columns of `row`. Returns false if that takes more than
    /// so many `steps`.
    fn enumerate(&mut self, row: &[Entry], steps: &mut usize) -> bool {
        let Some(j) = row.iter().map(|e| e.index()).find(|&j| !self.domain.bounds()[j].is_fixed())
        else {
            self.hull.add(self.domain);
            return !self.hull.common.is_empty();
        };
        let (mark, bounds) = (self.domain.mark(), self.domain.bounds()[j]);
        [bounds.upper, bounds.lower].into_iter().all(|value| {
            *steps = steps.saturating_sub(1);
            let is_done = *steps > 0
                && (self.domain.assume(j, Bounds::new(value, value)).is_err()
                    || self.enumerate(row, steps));
            self.domain.backtrack(mark);
            is_done
        })
    }

    /// Makes the bounds of the hull global.
    fn apply_hull(&mut self) -> Result<(), Conflict> {
        if self.hull.cases() == 0 {
            return Err(Conflict);
        }
        self.hull
            .common
            .iter()
            .try_for_each(|&k| self.domain.restrict(k, self.hull.bounds[k].1))?;
        self.domain.propagate()?;
        self.removed += self.domain.changed_since(0).filter(|&k| self.model.is_integer(k)).count();
        self.domain.make_global();
        Ok(())
    }

    /// With column `j`, whose bounds are `own`, at its upper one, ties those to it that have
    /// another fixed value than at its lower one.
    fn find_equivalences(&mut self, j: usize, own: Bounds) {
        for &k in self.hull.common.iter().filter(|&&k| k != j) {
            let (low, high) = (self.hull.bounds[k].1, self.domain.bounds()[k]);
            let differs = low.is_fixed() && high.is_fixed() && low != high;
            if differs && !std::mem::replace(&mut self.is_tied[k], true) {
                let slope = high.lower - low.lower;
                let value = low.lower - slope * own.lower;
                let entries = [Entry::new(k, 1.0), Entry::new(j, -slope)];
                self.findings.equivalences.push((entries, Bounds::new(value, value)));
                self.removed += 1;
            }
        }
    }

    /// Records what `literal`, which has just been assumed, implies.
    fn record_implications(&mut self, literal: Literal) {
        let Self { model, domain, findings: Findings { conflicts, implications, .. }, .. } = self;
        let is_binary = |k: usize| model.is_binary(k, model.lp.cols[k]);
        let has_room = conflicts.len() + implications.len() < FINDINGS_PER_ENTRY * model.lp.size()
            && make_room(conflicts, domain.mark())
            && make_room(implications, domain.mark());
        for k in domain.changed_indirectly_since(0).filter(|_| has_room && is_binary(literal.col()))
        {
            let bounds = domain.bounds()[k];
            if is_binary(k) {
                conflicts.push([literal, Literal::new(k, bounds.lower == model.lp.cols[k].lower)]);
            } else {
                implications.push((literal, k, bounds));
            }
        }
    }
}

impl Findings {
    /// Lets `domain` propagate the conflicts, as far as they are no more than the nonzeros of its
    /// `model`. The rows imply each of them, but propagate it in one direction only.
    pub fn teach(&self, model: &Model, domain: &mut Domain) {
        let bound = |it: Literal| {
            BoundLiteral::on_col(it.col(), it.is_high(), it.value(model.lp.cols[it.col()]))
        };
        if self.conflicts.len() <= model.rows.entries().len() {
            self.conflicts.iter().for_each(|pair| domain.add_conflict(pair.map(bound)));
        }
    }
}

#[cfg(test)]
impl<'a> Plan<'a> {
    pub fn thorough(counts: &'a mut [u8]) -> Self {
        Self { stake: 1 << 40, end: u64::MAX, counts }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::model::fixture::{BINARY, INF, mip, model, with_counter};

    /// The third column must be at least the first, and at least one minus the first.
    #[test]
    fn fixes_what_follows_from_both_values_and_ties_equivalent_columns() {
        let rows = [
            (0.0, [-1.0, 0.0, 1.0], INF),
            (1.0, [1.0, 0.0, 1.0], INF),
            (1.0, [1.0, 1.0, 0.0], 1.0),
        ];
        let model = model(&mip([0.0; 3], &rows, [BINARY; 3]));
        let mut domain = Domain::of(&model);
        let findings = with_counter(|counter| {
            probe(&model, &mut domain, Plan::thorough(&mut [0; 3]), &mut counter.watch)
        })
        .unwrap();
        assert_eq!(domain.global()[2], Bounds::new(1.0, 1.0));
        assert_eq!(
            findings.equivalences,
            [([Entry::new(1, 1.0), Entry::new(0, 1.0)], Bounds::new(1.0, 1.0))]
        );
    }

    /// The equation takes two of four columns, and each two switch the last column on.
    #[test]
    fn what_follows_from_every_solution_of_an_equation_holds() {
        let pairs = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)];
        let switch = |(a, b)| {
            (-INF, std::array::from_fn(|j| f64::from(j == a || j == b) - f64::from(j == 4)), 1.0)
        };
        let mut rows: Vec<_> = pairs.map(switch).into();
        rows.push((2.0, [1.0, 1.0, 1.0, 1.0, 0.0], 2.0));
        let model = model(&mip([0.0; 5], &rows, [BINARY; 5]));
        let mut domain = Domain::of(&model);
        with_counter(|counter| {
            probe(&model, &mut domain, Plan::thorough(&mut [0; 5]), &mut counter.watch)
        })
        .unwrap();
        assert_eq!(domain.global()[4], Bounds::new(1.0, 1.0));
    }
}
