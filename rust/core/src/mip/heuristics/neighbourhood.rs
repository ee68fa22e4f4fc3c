//! Searches of a smaller problem in which most integer columns are fixed. How many adapts: fewer after
//! a search that was exhausted in vain, and more after one that ran out of work (Hendel, "Adaptive
//! large neighborhood search for mixed integer programming", 2022).

use super::rounding::fix_in_turn;
use crate::mip::reduction::Reduction;
use crate::mip::search::{Legacy, Limits, Search};
use crate::mip::{Ending, Mip, Options, Report, driver};
use crate::model::Bounds;

/// The share of the integer columns that stay open: at first, at least and at most.
const FIRST_OPEN: f64 = 0.3;
const OPEN_RANGE: (f64, f64) = (0.02, 0.7);

/// The factor by which that share changes.
const ADAPTATION: f64 = 1.3;

/// The nodes of such a search.
const NODES: u64 = 500;

/// What setting it up costs, in iterations.
pub(super) const SETUP: u64 = 300;

/// A solution must close this share of the gap.
const LEAST_IMPROVEMENT: f64 = 0.01;

/// A kind of neighbourhood, which has a size of its own.
#[derive(Clone, Copy)]
enum Kind {
    Relaxation,
    Incumbent,
    Region,
}

/// For each kind, how many times it has been widened, less the times that it has been narrowed.
#[derive(Default)]
pub(super) struct Sizes([i32; 3]);

fn open_share(search: &Search, kind: Kind) -> f64 {
    let share = FIRST_OPEN * ADAPTATION.powi(search.schedule.sizes.0[kind as usize]);
    share.clamp(OPEN_RANGE.0, OPEN_RANGE.1)
}

/// The integer columns that are not fixed for good.
fn unfixed(search: &Search) -> Vec<usize> {
    search
        .model
        .integers
        .iter()
        .copied()
        .filter(|&j| !search.domain.global()[j].is_fixed())
        .collect()
}

/// Those columns in ascending order of `key`, and how many of them to fix.
fn ranked(
    search: &mut Search,
    kind: Kind,
    key: impl Fn(&Search, usize) -> f64,
) -> (Vec<usize>, usize) {
    let keyed =
        unfixed(search).into_iter().map(|j| (key(search, j) + 1e-3 * search.random.unit(), j));
    let mut keyed: Vec<_> = keyed.collect();
    keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let count = ((1.0 - open_share(search, kind)) * keyed.len() as f64) as usize;
    (keyed.into_iter().map(|(_, j)| j).collect(), count)
}

/// A column with a high reduced cost is the safest to fix.
fn safety(search: &Search, j: usize) -> f64 {
    let cost = search.relaxation.engine.reduced_cost(j).abs();
    0.1 * cost / (cost + search.pseudocosts.mean())
}

/// RENS (Berthold, 2014): the columns that are nearest to integers are fixed there.
pub(super) fn around_relaxation(
    search: &mut Search,
    iterations: u64,
) -> Result<Option<u64>, Ending> {
    let distance = |s: &Search, j: usize| (s.x[j] - s.x[j].round()).abs() - safety(s, j);
    let (order, count) = ranked(search, Kind::Relaxation, distance);
    let mark = search.domain.mark();
    fix_in_turn(&mut search.domain, &order[..count], &search.x);
    let mut cols = search.model.lp.cols.clone();
    search.model.integers.iter().for_each(|&j| cols[j] = search.domain.bounds()[j]);
    search.domain.backtrack(mark);
    search_within(search, Kind::Relaxation, cols, iterations)
}

/// RINS (Danna, Rothberg and Le Pape, 2005): the columns on which the relaxation and the incumbent
/// agree best are fixed.
pub(super) fn around_incumbent(
    search: &mut Search,
    iterations: u64,
) -> Result<Option<u64>, Ending> {
    let Some(best) = search.best.clone() else { return Ok(None) };
    let distance = |s: &Search, j: usize| (s.x[j] - best[j]).abs() - safety(s, j);
    let (order, count) = ranked(search, Kind::Incumbent, distance);
    let cols = fixed_at(search, &order[..count], &best);
    search_within(search, Kind::Incumbent, cols, iterations)
}

/// The columns that few and short rows link to a random one stay open, and the rest keep the
/// incumbent's values.
pub(super) fn around_column(search: &mut Search, iterations: u64) -> Result<Option<u64>, Ending> {
    let (Some(best), model) = (search.best.clone(), search.model) else { return Ok(None) };
    let pick = (search.random.unit() * search.fractional.len() as f64) as usize;
    let mut distances = vec![f64::INFINITY; model.lp.cols.len()];
    let mut is_seen = vec![false; model.lp.rows.len()];
    // A positive double's bits are ordered as it is.
    let mut queue = std::collections::BinaryHeap::new();
    let mut reached = vec![(search.fractional[pick], 0.0)];
    loop {
        for (j, distance) in reached.drain(..) {
            if distances[j].is_infinite() {
                distances[j] = distance;
                for i in model.lp.matrix.line(j).iter().map(|e| e.index()) {
                    if !std::mem::replace(&mut is_seen[i], true) {
                        let step = model.rows.line(i).len() as f64 * (0.5 + search.random.unit());
                        queue.push(std::cmp::Reverse(((distance + step).to_bits(), i)));
                    }
                }
            }
        }
        let Some(std::cmp::Reverse((bits, i))) = queue.pop() else { break };
        reached.extend(model.rows.line(i).iter().map(|e| (e.index(), f64::from_bits(bits))));
    }
    let (order, count) = ranked(search, Kind::Region, |_, j| -distances[j]);
    let cols = fixed_at(search, &order[..count], &best);
    search_within(search, Kind::Region, cols, iterations)
}

/// The bounds with the columns `fixed` at their `values`, as far as those are still allowed.
fn fixed_at(search: &Search, fixed: &[usize], values: &[f64]) -> Vec<Bounds> {
    let mut cols = search.model.lp.cols.clone();
    search.model.integers.iter().for_each(|&j| cols[j] = search.domain.global()[j]);
    for &j in fixed {
        if cols[j].violation(values[j]) == 0.0 {
            cols[j] = Bounds::new(values[j], values[j]);
        }
    }
    cols
}

fn search_within(
    search: &mut Search,
    kind: Kind,
    cols: Vec<Bounds>,
    iterations: u64,
) -> Result<Option<u64>, Ending> {
    let mut smaller = search.model.plain();
    smaller.lp.cols = cols;
    let (before, gap) = (search.cutoff, search.cutoff - search.bound());
    let cutoff = if gap.is_finite() { before - LEAST_IMPROVEMENT * gap } else { before };
    let goal = search.limits.goal.for_heuristic(search.rounded_bound());
    let report =
        search_smaller(search, &smaller, Limits { cutoff, ..Limits::of(goal) }, iterations)?;
    report.incumbent.map(|found| search.offer(&found.values)).transpose()?;
    let share = open_share(search, kind);
    if search.cutoff == before {
        search.schedule.sizes.0[kind as usize] += match report.ending {
            Ending::Complete => i32::from(share < OPEN_RANGE.1),
            _ => -i32::from(share > OPEN_RANGE.0),
        };
    }
    Ok(Some(SETUP + report.nodes))
}

/// Searches `mip`, which has the model's columns and at least its rows, within `limits`.
pub(super) fn search_smaller(
    search: &mut Search,
    mip: &Mip,
    limits: Limits,
    iterations: u64,
) -> Result<Report, Ending> {
    let mut basis = search.relaxation.engine.basis();
    basis.rows.truncate(search.model.lp.rows.len());
    basis.rows.resize(mip.lp.rows.len(), crate::model::Status::Basic);
    let legacy =
        Legacy { basis: Some(basis), pseudocosts: search.pseudocosts.clone(), ..Legacy::default() };
    let limits = Limits {
        nodes: NODES,
        iterations: search.counter.iterations() + iterations,
        may_change_basis: false,
        ..limits
    };
    let options = Options { pump: false, ..search.options.for_subproblem() };
    let report = driver::run(Reduction::none(mip), legacy, &options, limits, search.counter, None);
    search.counter.watch.check()?;
    Ok(report)
}
