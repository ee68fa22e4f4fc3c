//! Lifted cover inequalities. A *cover* is a set of a knapsack's items that do not fit together, so
//! one of them must stay out. The other items get coefficients by the superadditive function of
//! Letchford and Souli ("On lifted cover inequalities", 2019).
//!
//! Literals of one clique exclude each other, so those above some weight act as one item of that
//! weight. Covers of such items are GUB covers (Wolsey, "Valid inequalities for 0-1 knapsacks and
//! MIPs with generalised upper bound constraints", 1990).

use std::collections::HashMap;

use super::pool::Pool;
use super::{Context, Separator};
use crate::mip::model::cliques::{Cliques, Literal};
use crate::model::sum::Sum;
use crate::model::tolerances::{AT_BOUND, COVER_MARGIN, ROUNDING};
use crate::sparse::Entry;

/// A literal is looked up in only this many of its cliques, which keeps merging linear in the
/// items.
const CLIQUES_PER_LITERAL: usize = 4;

/// The work for each item of a knapsack that is searched for a cover.
const ITEM_WORK: usize = 50;

#[derive(Clone, Copy)]
struct Item {
    literal: Literal,
    weight: f64,
    /// How much of it the point takes.
    taken: f64,
}

/// The separator of plain covers, or of those that use the cliques.
pub(super) struct Cover {
    pub uses_cliques: bool,
}

impl Separator for Cover {
    fn separate(&mut self, context: &mut Context, pool: &mut Pool) {
        for (row, bounds) in context.model.rows.lines().zip(&context.model.lp.rows) {
            for (sign, bound) in [(1.0, bounds.upper), (-1.0, -bounds.lower)] {
                let Some((mut items, capacity)) = knapsack(context, row, sign, bound) else {
                    continue;
                };
                context.watch.spend(ITEM_WORK * items.len());
                let followers = match self.uses_cliques {
                    true => merge(&mut items, &context.implications.cliques),
                    false => HashMap::new(),
                };
                if self.uses_cliques != followers.is_empty() {
                    cut_knapsack(context, items, &followers, capacity, pool);
                }
            }
        }
    }
}

/// Merges the heaviest `items` of each clique, as many as keep most of their load at the point.
/// Returns, by the literal of each merged item, the other literals that it stands for.
fn merge(items: &mut Vec<Item>, cliques: &Cliques) -> HashMap<Literal, Vec<Literal>> {
    let holding = |item: &Item| cliques.holding(item.literal).iter().take(CLIQUES_PER_LITERAL);
    let mut loads: HashMap<u32, f64> = HashMap::new();
    for item in items.iter().filter(|item| item.taken > AT_BOUND) {
        holding(item)
            .for_each(|&clique| *loads.entry(clique).or_default() += item.taken * item.weight);
    }
    let fullest = |item: &Item| {
        let loaded = holding(item).filter_map(|clique| Some((*loads.get(clique)?, *clique)));
        loaded.max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    };
    let mut sorted: Vec<_> = items.drain(..).map(|item| (fullest(&item), item)).collect();
    sorted.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.weight.total_cmp(&a.1.weight)));
    let mut followers = HashMap::new();
    for group in sorted.chunk_by(|a, b| a.0 == b.0 && a.0.is_some()) {
        let (mut best, mut count, mut taken) = (group[0].1, 1, 0.0);
        for (k, (_, item)) in group.iter().enumerate() {
            taken += item.taken;
            if taken * item.weight >= best.taken * best.weight && taken > AT_BOUND {
                (best, count) = (Item { taken, ..*item }, k + 1);
            }
        }
        if count > 1 {
            followers
                .insert(best.literal, group[..count - 1].iter().map(|it| it.1.literal).collect());
        }
        items.push(best);
        items.extend(group[count..].iter().map(|it| it.1));
    }
    followers
}

/// The binary part of `sign * row <= bound`, with the rest at its least, if the point is fractional
/// there.
fn knapsack(context: &Context, row: &[Entry], sign: f64, bound: f64) -> Option<(Vec<Item>, f64)> {
    let is_binary = |e: &&Entry| context.model.is_binary(e.index(), context.bounds[e.index()]);
    // Equal weights have no cover that is stronger than the row.
    let is_uniform =
        row.iter().all(|e| e.value().abs() == 1.0 && context.model.is_integer(e.index()));
    if bound.is_infinite()
        || is_uniform
        || row.iter().filter(is_binary).all(|e| context.x[e.index()].fract().abs() < AT_BOUND)
    {
        return None;
    }
    let least = row.iter().map(|e| context.bounds[e.index()].times(sign * e.value()).lower);
    let slack = least.fold(Sum::default().plus(bound), |slack, term| slack.plus(-term));
    let capacity = slack.value + ROUNDING * slack.terms;
    let items = row.iter().filter(is_binary).map(|e| {
        let (j, literal) = (e.index(), Literal::new(e.index(), sign * e.value() > 0.0));
        Item {
            literal,
            weight: e.value().abs(),
            taken: literal.truth(context.x[j], context.bounds[j]),
        }
    });
    (capacity.is_finite() && capacity > 0.0).then(|| (items.collect(), capacity))
}

fn cut_knapsack(
    context: &Context,
    mut items: Vec<Item>,
    followers: &HashMap<Literal, Vec<Literal>>,
    capacity: f64,
    pool: &mut Pool,
) {
    let margin = COVER_MARGIN * capacity.max(1.0);
    // The cover takes first what the point leaves least of, for its weight.
    items.sort_by(|a, b| {
        ((1.0 - a.taken) / a.weight)
            .total_cmp(&((1.0 - b.taken) / b.weight))
            .then(b.taken.total_cmp(&a.taken))
    });
    let mut total = 0.0;
    let mut in_cover = vec![false; items.len()];
    for (k, item) in items.iter().enumerate().filter(|(_, item)| item.taken > AT_BOUND) {
        if total <= capacity + margin {
            total += item.weight;
            in_cover[k] = true;
        }
    }
    if total <= capacity + margin {
        return;
    }
    for (k, item) in items.iter().enumerate().rev() {
        if in_cover[k] && total - item.weight > capacity + margin {
            total -= item.weight;
            in_cover[k] = false;
        }
    }
    let mut weights: Vec<f64> = items
        .iter()
        .zip(&in_cover)
        .filter(|(_, is_in)| **is_in)
        .map(|(item, _)| item.weight)
        .collect();
    weights.sort_by(|a, b| b.total_cmp(a));

    // The cap that makes the cover's weights add up to the capacity exactly.
    let (mut below, mut cap) = (total, 0.0);
    for (k, weight) in weights.iter().enumerate() {
        below -= weight;
        cap = (capacity - below) / (k + 1) as f64;
        if cap >= weights.get(k + 1).copied().unwrap_or(0.0) {
            break;
        }
    }
    let sums: Vec<f64> = weights
        .iter()
        .scan(0.0, |sum, weight| {
            *sum += weight.min(cap);
            Some(*sum)
        })
        .collect();
    let mut upper = weights.len() as f64 - 1.0;
    let mut entries = Vec::new();
    for (item, is_in) in items.iter().zip(in_cover) {
        let lifted = sums.partition_point(|&sum| sum + margin < item.weight) as f64;
        let coefficient = if is_in { lifted.max(1.0) } else { lifted };
        for literal in followers.get(&item.literal).into_iter().flatten().chain([&item.literal]) {
            let (j, sign) = (literal.col(), if literal.is_high() { 1.0 } else { -1.0 });
            upper += sign * coefficient * literal.value(context.bounds[j]) - coefficient;
            entries.push(Entry::new(j, sign * coefficient));
        }
    }
    pool.add(context, entries, upper);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::cuts::fixture::cuts;
    use crate::mip::model::fixture::{BINARY, INF, mip};

    #[test]
    fn finds_a_cover_and_lifts_a_heavy_item_into_it() {
        let knapsack = mip([-1.0; 4], &[(-INF, [4.0, 4.0, 4.0, 9.0], 10.0)], [BINARY; 4]);
        assert_eq!(
            cuts(&mut Cover { uses_cliques: false }, &knapsack),
            [[0.5, 0.5, 0.5, 1.0, 1.0]]
        );
    }

    /// No three items fit, unless they include the first two, which exclude each other.
    #[test]
    fn the_items_of_a_clique_share_their_place_in_a_cover() {
        let rows = [(-INF, [3.0, 3.0, 5.0, 5.0], 12.0), (-INF, [1.0, 1.0, 0.0, 0.0], 1.0)];
        let knapsack = mip([-5.0, -4.0, -7.0, -6.0], &rows, [BINARY; 4]);
        assert_eq!(cuts(&mut Cover { uses_cliques: true }, &knapsack), [[1.0, 1.0, 1.0, 1.0, 2.0]]);
    }
}
