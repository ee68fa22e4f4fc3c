//! Clique merging (Achterberg and others, "Presolve reductions in mixed integer programming",
//! 2020).
//!
//! A row that allows one of some literals is extended by literals that conflict with them all, and
//! then takes the place of the rows that it contains. The solutions stay the same, while the
//! relaxation grows both smaller and tighter.

use crate::mip::model::Model;
use crate::mip::model::cliques::{Cliques, Literal, Neighbours, inequality};
use crate::model::{Activity, Bounds};
use crate::runtime::Watch;
use crate::sparse::Entry;

/// The members of cliques that merging may visit: so many for each nonzero, and so many more for
/// each row that it has removed.
const VISITS_PER_NONZERO: usize = 20;
const VISITS_PER_REMOVAL: usize = 3000;

/// The rows to drop, and those to add.
#[derive(Default)]
pub(super) struct Merger {
    pub is_dropped: Vec<bool>,
    pub rows: Vec<(Vec<Entry>, Bounds)>,
}

/// The literals of row `i`, if all that it says is that at most one of them is true.
fn packing(model: &Model, i: usize) -> Option<Vec<Literal>> {
    let (row, bounds, cols) = (model.rows.line(i), model.lp.rows[i], &model.lp.cols);
    let unit = row.first()?.value().abs();
    let fits = |e: &Entry| e.value().abs() == unit && model.is_binary(e.index(), cols[e.index()]);
    if bounds.is_boxed() || !row.iter().all(fits) {
        return None;
    }
    let range = Activity::of(row.iter().map(|e| cols[e.index()].times(e.value()))).range();
    let slack = (bounds.upper - range.lower).min(range.upper - bounds.lower);
    let literal = |e: &Entry| Literal::new(e.index(), (e.value() > 0.0) == bounds.has_upper());
    (slack == unit).then(|| row.iter().map(literal).collect())
}

pub(super) fn merge(model: &Model, conflicts: &[[Literal; 2]], watch: &mut Watch) -> Merger {
    let packings: Vec<_> = (0..model.lp.rows.len()).map(|i| packing(model, i)).collect();
    watch.spend(4 * model.pass_work());
    let length = |i: usize| packings[i].as_ref().map_or(0, Vec::len);
    let mut order: Vec<usize> = (0..packings.len()).filter(|&i| length(i) > 1).collect();
    let mut merger = Merger { is_dropped: vec![false; packings.len()], rows: Vec::new() };
    if order.len() < 2 {
        return merger;
    }
    order.sort_by_key(|&i| std::cmp::Reverse(length(i)));
    let mut holding = vec![Vec::new(); 2 * model.lp.cols.len()];
    for &i in &order {
        packings[i].iter().flatten().for_each(|literal| holding[literal.index()].push(i));
    }
    let cliques = Cliques::new(model, conflicts);
    let mut neighbours = Neighbours::new(&cliques);
    let mut budget = VISITS_PER_NONZERO * model.rows.entries().len();
    // For each row, how many of its literals the clique lacks, once it has any of them.
    let mut lacking = vec![usize::MAX; packings.len()];
    let mut met = Vec::new();
    for i in order {
        if neighbours.visits > budget || watch.check().is_err() {
            break;
        }
        let Some(own) = packings[i].as_ref().filter(|_| !merger.is_dropped[i]) else { continue };
        let (mut clique, mut candidates) = (Vec::new(), neighbours.common(own));
        let mut joining = own.clone();
        while let Some(literal) = joining.pop() {
            clique.push(literal);
            holding[literal.index()].retain(|&k| !merger.is_dropped[k]);
            neighbours.visits += holding[literal.index()].len();
            for &k in &holding[literal.index()] {
                if lacking[k] == usize::MAX {
                    met.push(k);
                }
                lacking[k] = lacking[k].min(length(k)) - 1;
            }
            if joining.is_empty() {
                let completed = |literal: &Literal| {
                    neighbours.visits += holding[literal.index()].len();
                    let rows = holding[literal.index()].iter();
                    (rows.filter(|&&k| lacking[k] == 1).count(), *literal)
                };
                if let Some((_, best)) = candidates.iter().map(completed).max() {
                    neighbours.keep_neighbours(best, &mut candidates);
                    joining.push(best);
                }
            }
        }
        let contained: Vec<usize> = met.iter().copied().filter(|&k| lacking[k] == 0).collect();
        met.drain(..).for_each(|k| lacking[k] = usize::MAX);
        if contained.len() > 1 {
            budget += VISITS_PER_REMOVAL * (contained.len() - 1);
            contained.into_iter().for_each(|k| merger.is_dropped[k] = true);
            let (entries, upper) = inequality(&clique, &model.lp.cols);
            merger.rows.push((entries, Bounds::new(f64::NEG_INFINITY, upper)));
        }
    }
    neighbours.charge(watch);
    merger
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::model::fixture::{cycle, model, with_counter};

    #[test]
    fn the_edges_of_a_triangle_become_one_row() {
        let merger = with_counter(|counter| merge(&model(&cycle::<3>()), &[], &mut counter.watch));
        let [(entries, bounds)] = &merger.rows[..] else { panic!("{:?}", merger.rows) };
        assert_eq!((merger.is_dropped, entries.len(), bounds.upper), (vec![true; 3], 3, 1.0));
    }
}
