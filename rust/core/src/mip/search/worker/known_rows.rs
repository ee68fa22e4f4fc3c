//! The lazy rows that hold in the whole tree, and the search of the problem with just those.
//!
//! A callback forbids presolve, symmetry and restarts, as a row that is yet to come could make each
//! of them wrong. But the problem with the rows that are known is a relaxation, and a search of its
//! own may use all of them on that. Its bound holds for the whole tree. Its solution either passes
//! the callback, or brings new rows.

use std::collections::HashSet;
use std::sync::Arc;

use super::Worker;
use super::callback::cuts_off;
use crate::mip::model::technique::KNOWN_ROWS;
use crate::mip::model::{Ending, Row};
use crate::mip::search::Host;
use crate::model::Bounds;
use crate::model::tolerances::{FAR, LAZY_ROW_TOLERANCE};
use crate::runtime::MILLISECOND;

/// The first such search waits for this much work, and may take that much. Each later one may take
/// `GROWTH` times as much. The callback is not called meanwhile, so none takes more than
/// `MOST_WORK`.
const DELAY: u64 = MILLISECOND;
const FIRST_WORK: u64 = 30 * MILLISECOND;
const GROWTH: u64 = 4;
const MOST_WORK: u64 = 2000 * MILLISECOND;

/// Such searches are paid for by the tree, which first gets this many times their work.
const TREE_FACTOR: u64 = 2;

/// Only rows that come at the root are sure to hold everywhere. So searches follow each other there
/// while they bring rows (Pferschy and Staněk, 2017), for this many times the work so far.
const ROOT_FACTOR: u64 = 50;

/// How many solutions of each search the callback sees.
const SHOWN_SOLUTIONS: usize = 4;

/// Their node limit, which marks them as nested. Their work runs out first.
const NODES: u64 = 100_000;

#[derive(Default)]
pub(super) struct KnownRows {
    /// The rows that the callback has added for the whole tree. A node's relaxation takes them in
    /// once its solution violates them.
    pub rows: Vec<Arc<Row>>,
    addresses: HashSet<usize>,
    /// The bounds that the callback has set at the root.
    pub root_bounds: Vec<(usize, Bounds)>,
    /// The searches that have run out of work, and the reading of the clock for the next.
    failures: u32,
    next_try: u64,
    /// How many rows the latest search has had, if another one with those could show no more.
    exhausted_at: Option<usize>,
}

impl KnownRows {
    pub fn extend(&mut self, rows: Vec<Row>) {
        for row in rows.into_iter().map(Arc::new) {
            self.addresses.insert(Arc::as_ptr(&row).addr());
            self.rows.push(row);
        }
    }

    pub fn has(&self, row: &Arc<Row>) -> bool {
        self.addresses.contains(&Arc::as_ptr(row).addr())
    }

    pub fn are_root_bounds_met(&self, x: &[f64]) -> bool {
        let is_met = |value: f64, bounds: Bounds| {
            bounds.violation(value) <= LAZY_ROW_TOLERANCE * (1.0 + value.abs())
        };
        self.root_bounds.iter().all(|&(j, bounds)| is_met(x[j], bounds))
    }
}

impl Worker {
    /// Gives the node the rows of the whole tree that its solution violates. Returns whether there
    /// were any.
    pub(super) fn add_missed_tree_rows(&mut self) -> bool {
        let rows = self.safeguards.known_rows.rows.iter();
        let missed: Vec<_> = rows.filter(|row| cuts_off(row, &self.node.x)).cloned().collect();
        let has_missed = !missed.is_empty();
        if has_missed {
            self.safeguards.second_opinion.is_due = true;
            self.change_rows(|_| true, missed);
        }
        has_missed
    }

    /// Searches the problem with the known rows, if that is due.
    pub(super) fn search_known_rows(&mut self, host: &mut Host) -> Result<(), Ending> {
        let (options, start) = (&self.instance.options, host.counter.work());
        let is_allowed = self.node.has_callback && options.heuristics && options.allows(KNOWN_ROWS);
        let known = &self.safeguards.known_rows;
        if !is_allowed || start < DELAY.max(known.next_try) {
            return Ok(());
        }
        let share = FIRST_WORK.saturating_mul(GROWTH.saturating_pow(known.failures)).min(MOST_WORK);
        let goes_on = self.node.level == 0 && self.root_rows().next().is_some();
        let end = start + if goes_on { share.max(ROOT_FACTOR * start) } else { share };
        let mut now = start;
        while now < end && self.search_rows_once((end - now).min(MOST_WORK), host)? {
            now = host.counter.work();
        }
        let (known, now) = (&mut self.safeguards.known_rows, host.counter.work());
        known.next_try = known.next_try.max(now + TREE_FACTOR * (now - start));
        Ok(())
    }

    fn root_rows(&self) -> impl Iterator<Item = &Arc<Row>> {
        self.lazy_rows().filter(|row| row.level == 0)
    }

    /// Searches for at most this `work`. Returns whether that has brought rows for the whole tree.
    fn search_rows_once(&mut self, work: u64, host: &mut Host) -> Result<bool, Ending> {
        let rows: Vec<_> = self.root_rows().cloned().collect();
        let (original, known) = (&self.instance.reduction.original, &self.safeguards.known_rows);
        if known.exhausted_at == Some(rows.len()) {
            return Ok(false);
        }
        let sides = rows.iter().map(|row| (&row.entries[..], row.bounds));
        let mut mip = original.with_lp(original.lp.with_rows(sides));
        for &(j, bounds) in &known.root_bounds {
            mip.lp.cols[j] = mip.lp.cols[j].intersection(bounds);
        }
        // A nested search has none of the driver's safeguards against rounding errors.
        if mip.lp.has_far_bounds(FAR) || mip.is_ill_conditioned() {
            self.safeguards.known_rows.next_try = u64::MAX;
            return Ok(false);
        }
        if self.node.level == 0 {
            let fixed = self.node.domain.bounds().iter().zip(&mut mip.lp.cols).zip(&mip.integer);
            fixed.filter(|it| *it.1).for_each(|((ours, its), _)| *its = its.intersection(*ours));
        }
        let limits = (NODES, host.counter.work() + work);
        let report = self.search_as(KNOWN_ROWS, mip, limits, host)?;
        let is_cut_short = report.ending == Ending::NodeLimit;
        if is_cut_short || report.ending == Ending::Complete {
            self.raise_floor(report.bound.min(self.node.cutoff.next_up()));
        }
        let known = &mut self.safeguards.known_rows;
        known.failures += u32::from(is_cut_short && work < MOST_WORK);
        known.exhausted_at = (!is_cut_short || work == MOST_WORK).then_some(rows.len());
        for point in report.incumbent.iter().chain(&report.pool).take(SHOWN_SOLUTIONS) {
            self.submit(&point.values, KNOWN_ROWS, host)?;
        }
        self.check_gap(host)?;
        Ok(!is_cut_short && self.root_rows().count() > rows.len())
    }
}
