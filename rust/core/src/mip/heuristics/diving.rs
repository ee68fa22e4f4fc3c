//! Diving: round one column, propagate, solve again, until the solution is integral. The calls take
//! turns among several ways to pick the column.

use crate::mip::relaxation::Verdict;
use crate::mip::search::Search;
use crate::mip::{Ending, Side};

/// Which way a fractional column at a value should go, and how unwelcome that is.
type Rule = fn(&Search, usize, f64) -> (Side, f64);

const RULES: [Rule; 5] =
    [by_pseudocosts, by_locks, by_vector_length, toward_incumbent, by_fraction];

fn distance(value: f64, side: Side) -> f64 {
    if side == Side::Down { value - value.floor() } else { value.ceil() - value }
}

fn side(goes_up: bool) -> Side {
    if goes_up { Side::Up } else { Side::Down }
}

fn by_fraction(_: &Search, _: usize, value: f64) -> (Side, f64) {
    let side = side(value - value.floor() >= 0.5);
    (side, distance(value, side))
}

/// The way that fewer rows can object to. A column that none can object to is left for the end.
fn by_locks(search: &Search, j: usize, value: f64) -> (Side, f64) {
    let [down, up] = search.model.locks[j];
    let side = side(if down == up {
        value - value.floor() >= 0.5
    } else {
        (up < down) != (down.min(up) == 0)
    });
    let locks = if down.min(up) == 0 { u32::MAX } else { down.min(up) };
    (side, f64::from(locks) + distance(value, side))
}

fn by_pseudocosts(search: &Search, j: usize, value: f64) -> (Side, f64) {
    let ([down, up], fraction) = (search.pseudocosts.losses(j, value), value - value.floor());
    let goes_up = fraction > 0.7 || (fraction >= 0.3 && up <= down);
    let (chosen, avoided) = if goes_up { (up, down) } else { (down, up) };
    // Raising a column settles more than lowering one.
    (side(goes_up), (1e-9 + chosen) / (1e-9 + avoided) * if goes_up { 1.0 } else { 1e3 })
}

/// The way that costs, at the least cost for each row that the column is in.
fn by_vector_length(search: &Search, j: usize, value: f64) -> (Side, f64) {
    let cost = search.model.lp.cost[j];
    let side = side(cost >= 0.0);
    (
        side,
        (1e-6 + cost.abs()) * distance(value, side)
            / (1 + search.model.lp.matrix.line(j).len()) as f64,
    )
}

fn toward_incumbent(search: &Search, j: usize, value: f64) -> (Side, f64) {
    let side = side(search.best.as_ref().is_none_or(|best| best[j] >= value));
    (side, distance(value, side))
}

pub(super) fn dive(search: &mut Search, iterations: u64) -> Result<Option<u64>, Ending> {
    let rule = RULES[search.schedule.dives % RULES.len()];
    search.schedule.dives += 1;
    let (bookmark, end) = (search.bookmark(), search.counter.iterations() + iterations);
    let (mut x, mut fractional, mut solves) = (search.x.clone(), search.fractional.clone(), 0);
    while let Some((j, (side, _))) = fractional
        .iter()
        .map(|&j| (j, rule(search, j, x[j])))
        .min_by(|a, b| a.1.1.total_cmp(&b.1.1))
    {
        let (mark, left) =
            (search.domain.mark(), end.saturating_sub(search.counter.iterations() + solves));
        let mut verdict = search.try_bounds(j, side.bounds(x[j].floor()), left)?;
        if verdict == Verdict::Hopeless {
            search.domain.backtrack(mark);
            verdict = search.try_bounds(j, side.other().bounds(x[j].floor()), left)?;
        }
        solves += 1;
        if !matches!(verdict, Verdict::Optimal(_)) || left == 0 {
            break;
        }
        search.relaxation.engine.write_values(&mut x);
        fractional = search.fractional_cols(&x);
    }
    search.return_to(&bookmark);
    if fractional.is_empty() {
        search.offer(&x)?;
    }
    Ok(Some(2 * solves))
}
