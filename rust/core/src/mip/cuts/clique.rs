//! Clique cuts: among literals that conflict in pairs, at most one is true (Atamturk, Nemhauser and
//! Savelsbergh, "Conflict graphs in solving integer programming problems", 2000). A clique grows
//! greedily from each fractional literal, first by the literals that are most true, then by any.

use std::collections::HashSet;

use super::pool::Pool;
use super::{Context, Separator};
use crate::mip::model::cliques::{Literal, Neighbours, inequality};
use crate::model::tolerances::AT_BOUND;

/// One round may visit this many members of cliques for each nonzero of the model, plus
/// `FREE_VISITS`.
const VISITS_PER_NONZERO: usize = 20;
const FREE_VISITS: usize = 300_000;

/// A clique is a cut if the truth values of its literals add up to more than this. The margin above
/// one leaves out cuts that would hardly move the point.
const VIOLATED: f64 = 1.02;

/// A clique grows only from a literal whose truth value is clearly fractional.
const SEED_TRUTH: std::ops::Range<f64> = 0.01..0.99;

pub(super) struct Clique;

impl Separator for Clique {
    fn separate(&mut self, context: &mut Context, pool: &mut Pool) {
        let cliques = &context.implications.cliques;
        if cliques.count() <= 1 {
            return;
        }
        let Context { model, x, .. } = *context;
        let truth =
            |literal: Literal| literal.truth(x[literal.col()], model.lp.cols[literal.col()]);
        let literals = model
            .integers
            .iter()
            .flat_map(|&j| [false, true].map(|is_high| Literal::new(j, is_high)));
        let mut seeds: Vec<_> = literals
            .filter(|&l| !cliques.holding(l).is_empty() && SEED_TRUTH.contains(&truth(l)))
            .collect();
        seeds.sort_by(|&a, &b| truth(b).total_cmp(&truth(a)));

        let budget = FREE_VISITS + VISITS_PER_NONZERO * model.rows.entries().len();
        let mut neighbours = Neighbours::new(cliques);
        let mut found = HashSet::new();
        for seed in seeds {
            if neighbours.visits > budget || context.watch.check().is_err() {
                break;
            }
            let (mut clique, mut total, mut candidates) =
                (vec![seed], truth(seed), neighbours.common(&[seed]));
            while let Some(&next) =
                candidates.iter().max_by(|&&a, &&b| truth(a).total_cmp(&truth(b)))
            {
                if (total <= VIOLATED && truth(next) < AT_BOUND) || neighbours.visits > 2 * budget {
                    break;
                }
                clique.push(next);
                total += truth(next);
                neighbours.keep_neighbours(next, &mut candidates);
            }
            clique.sort_unstable();
            if total > VIOLATED && found.insert(clique.clone()) {
                let (entries, upper) = inequality(&clique, &model.lp.cols);
                pool.add(context, entries, upper);
            }
        }
        neighbours.charge(context.watch);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::cuts::fixture::cuts;
    use crate::mip::model::fixture::cycle;

    #[test]
    fn finds_a_triangle_and_nothing_in_a_longer_cycle() {
        assert_eq!(cuts(&mut Clique, &cycle::<3>()), [[1.0; 4]]);
        assert!(cuts(&mut Clique, &cycle::<5>()).is_empty());
    }
}
