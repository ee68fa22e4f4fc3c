//! Searches of a smaller problem in which most integer columns are fixed.

use crate::mip::search::{Limits, Search};
use crate::mip::{Ending, Mip, Options};
use crate::model::Bounds;

/// At least this share of the integer columns must be fixed, or the search is not much easier.
const LEAST_FIXED: f64 = 0.4;

/// The nodes of such a search.
const NODES: u64 = 500;

/// What setting it up costs, in iterations.
const SETUP: u64 = 300;

/// A solution must close this share of the gap.
const LEAST_IMPROVEMENT: f64 = 0.01;

/// RENS (Berthold, 2014): each integer column stays next to its relaxed value.
pub(super) fn around_relaxation(
    search: &mut Search,
    iterations: u64,
) -> Result<Option<u64>, Ending> {
    search_within(search, iterations, |search, j| {
        let value = search.x[j];
        let value = if search.is_fractional(value) { value } else { value.round() };
        Bounds::new(value.floor(), value.ceil())
    })
}

/// RINS (Danna, Rothberg and Le Pape, 2005): the columns on which the relaxation and the incumbent
/// agree are fixed.
pub(super) fn around_incumbent(
    search: &mut Search,
    iterations: u64,
) -> Result<Option<u64>, Ending> {
    if search.best.is_none() {
        return Ok(None);
    }
    search_within(search, iterations, |search, j| {
        let agreed = search
            .best
            .as_ref()
            .map(|best| best[j])
            .filter(|value| (value - search.x[j]).abs() < 0.01);
        agreed.map_or(Bounds::FREE, |value| Bounds::new(value, value))
    })
}

fn search_within(
    search: &mut Search,
    iterations: u64,
    bounds: impl Fn(&Search, usize) -> Bounds,
) -> Result<Option<u64>, Ending> {
    let model = search.model;
    let mut cols = model.lp.cols.clone();
    for &j in &model.integers {
        let wanted = bounds(search, j);
        cols[j] = Bounds::new(cols[j].nearest(wanted.lower), cols[j].nearest(wanted.upper));
    }
    let fixed = model.integers.iter().filter(|&&j| cols[j].is_fixed()).count();
    if (fixed as f64) < LEAST_FIXED * model.integers.len() as f64 {
        return Ok(Some(SETUP / 30));
    }
    let mut smaller: Mip = model.mip.clone();
    smaller.lp.cols = cols;
    let gap = search.cutoff - search.bound();
    let cutoff =
        if gap.is_finite() { search.cutoff - LEAST_IMPROVEMENT * gap } else { search.cutoff };
    let limits = Limits { cutoff, nodes: NODES, iterations: search.pace.iterations() + iterations };
    let options = Options { pump: false, ..Options::default() };
    let report = crate::mip::run(&smaller, None, &options, limits, search.pace, None);
    report.incumbent.map(|found| search.offer(&found.values)).transpose()?;
    search.pace.watch.check()?;
    Ok(Some(SETUP + report.nodes))
}
