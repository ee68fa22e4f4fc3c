//! Zero-half cuts (Caprara and Fischetti, 1996), which include those of odd cycles: half the sum of
//! some integer rows, if its coefficients are whole and its right-hand side is not. The rows are
//! found by elimination modulo two (Koster, Zymolka and Kutschka, 2009).

use super::pool::Pool;
use super::rounding::{Rounder, nearer_bound};
use super::{Context, Separator};
use crate::model::floor;
use crate::model::tolerances::AT_BOUND;
use crate::sparse::{Entry, for_each_bit};

/// The most rows in the elimination, and the most sums that are rounded.
const MAX_ROWS: usize = 2000;
const MAX_CUTS: usize = 100;

/// A sum gives a cut only if its slacks and its odd columns' distances add up to less than this.
const MAX_SLACK: f64 = 0.9;

/// A sum of rows modulo two.
struct Parity {
    /// A bit for each odd column, and then one for each row that is part of the sum.
    bits: Vec<u64>,
    is_odd: bool,
    slack: f64,
}

fn is_odd(value: f64) -> bool {
    value as i64 & 1 == 1
}

pub(super) struct ZeroHalf;

impl Separator for ZeroHalf {
    fn separate(&mut self, context: &mut Context, pool: &mut Pool) {
        let Context { model, x, bounds, .. } = *context;
        let anchor = |j: usize| nearer_bound(bounds[j], x[j]).map_or(0.0, |(bound, _)| bound);
        let distance = |j: usize| (x[j] - anchor(j)).abs();
        let tight_side = |i: usize| {
            let (bound, _) = nearer_bound(model.lp.rows[i], context.activities[i])?;
            let slack = (context.activities[i] - bound).abs();
            let has_inside_col =
                || model.rows.line(i).iter().any(|e| distance(e.index()) > AT_BOUND);
            (context.shapes[i].is_whole
                && floor(bound) == bound
                && slack < MAX_SLACK
                && has_inside_col())
            .then_some((slack, i, bound))
        };
        let mut rows: Vec<_> = (0..model.lp.rows.len()).filter_map(tight_side).collect();
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        rows.truncate(MAX_ROWS);
        let mut cols: Vec<usize> =
            (0..x.len()).filter(|&j| model.is_integer(j) && distance(j) > AT_BOUND).collect();
        cols.sort_by(|&a, &b| distance(b).total_cmp(&distance(a)));
        let mut place = vec![None; x.len()];
        cols.iter().enumerate().for_each(|(k, &j)| place[j] = Some(k));

        let col_words = cols.len().div_ceil(64);
        let parity = |(r, &(slack, i, bound)): (usize, &(f64, usize, f64))| {
            let mut bits = vec![0u64; col_words + rows.len().div_ceil(64)];
            bits[col_words + r / 64] = 1 << (r % 64);
            let mut odd = is_odd(bound);
            for e in model.rows.line(i).iter().filter(|e| is_odd(e.value())) {
                odd ^= is_odd(anchor(e.index()));
                place[e.index()].into_iter().for_each(|k| bits[k / 64] |= 1 << (k % 64));
            }
            Parity { bits, is_odd: odd, slack }
        };
        let mut sums: Vec<Parity> = rows.iter().enumerate().map(parity).collect();
        eliminate(&mut sums, cols.len());
        context.watch.spend(2 * sums.len() * cols.len());

        let members = |bits: &[u64]| {
            let mut members = Vec::new();
            for (w, &word) in bits.iter().enumerate() {
                for_each_bit(w, word, |k| members.push(k));
            }
            members
        };
        let violated = sums.iter().filter(|sum| sum.is_odd).filter_map(|sum| {
            let (odd_cols, parts) =
                (members(&sum.bits[..col_words]), members(&sum.bits[col_words..]));
            let slack = odd_cols.iter().map(|&k| distance(cols[k])).sum::<f64>()
                + parts.iter().map(|&r| rows[r].0).sum::<f64>();
            (slack < MAX_SLACK).then_some((slack + 0.01 * parts.len() as f64, parts))
        });
        let mut violated: Vec<_> = violated.collect();
        violated.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut rounder = Rounder::new(x.len());
        for (_, parts) in violated.into_iter().take(MAX_CUTS) {
            if rounder.is_out_of_work(context) {
                break;
            }
            let multipliers: Vec<_> = parts.iter().map(|&r| Entry::new(rows[r].1, 0.5)).collect();
            rounder.round_as_is(context, &multipliers, pool);
        }
    }
}

/// Clears each column, farthest from its bounds first, with the tightest and shortest sum.
fn eliminate(sums: &mut [Parity], cols: usize) {
    let mut used = 0;
    for k in 0..cols {
        let has = |sum: &Parity| sum.bits[k / 64] >> (k % 64) & 1 == 1;
        let cost = |sum: &Parity| {
            sum.slack + 1e-4 * f64::from(sum.bits.iter().map(|w| w.count_ones()).sum::<u32>())
        };
        let candidates = (used..sums.len()).filter(|&r| has(&sums[r])).map(|r| (cost(&sums[r]), r));
        let Some((_, pivot)) = candidates.min_by(|a, b| a.0.total_cmp(&b.0)) else { continue };
        sums.swap(used, pivot);
        used += 1;
        let (done, rest) = sums.split_at_mut(used);
        let (pivot, done) = done.split_last_mut().expect("the pivot is there");
        let done = if pivot.slack <= AT_BOUND { done } else { &mut [] };
        for sum in done.iter_mut().chain(rest).filter(|sum| has(sum)) {
            sum.bits.iter_mut().zip(&pivot.bits).for_each(|(word, other)| *word ^= other);
            sum.is_odd ^= pivot.is_odd;
            sum.slack += pivot.slack;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::cuts::fixture::cuts;
    use crate::mip::model::fixture::cycle;

    #[test]
    fn finds_an_odd_cycle() {
        assert_eq!(cuts(ZeroHalf, &cycle::<5>()), [[1.0, 1.0, 1.0, 1.0, 1.0, 2.0]]);
    }
}
