//! Clique cuts: among literals that conflict in pairs, at most one is true. A clique grows greedily
//! from each fractional literal, first by the literals that are most true, then by any.

use std::collections::HashSet;

use super::Context;
use super::pool::Pool;
use crate::mip::CutKind;
use crate::mip::cliques::{Cliques, Literal};
use crate::sparse::Entry;

/// The work of one round for each nonzero of the model.
const WORK_PER_NONZERO: usize = 20;
const FREE_WORK: usize = 300_000;

/// A clique is a cut if its truths add up to more than this.
const VIOLATED: f64 = 1.02;

/// Finds the literals that conflict with a given one.
struct Neighbours<'a> {
    cliques: &'a Cliques,
    /// For each literal, the last search that met it.
    seen: Vec<usize>,
    searches: usize,
    work: usize,
}

impl Neighbours<'_> {
    /// Visits each neighbour of `literal` once; they then answer to [`Self::was_met`].
    fn visit(&mut self, literal: Literal, mut visit: impl FnMut(Literal)) {
        self.searches += 1;
        for &clique in self.cliques.holding(literal) {
            let members = self.cliques.members(clique);
            self.work += members.len();
            for &member in members.iter().filter(|member| member.col() != literal.col()) {
                if std::mem::replace(&mut self.seen[member.index()], self.searches) != self.searches
                {
                    visit(member);
                }
            }
        }
    }

    fn was_met(&self, literal: Literal) -> bool {
        self.seen[literal.index()] == self.searches
    }
}

pub(super) fn separate(context: &mut Context, pool: &mut Pool) {
    let Some(cliques) = context.cliques.filter(|cliques| cliques.count() > 1) else { return };
    let Context { model, x, .. } = *context;
    let truth = |literal: Literal| literal.truth(x[literal.col()], model.lp.cols[literal.col()]);
    let literals =
        model.integers.iter().flat_map(|&j| [false, true].map(|is_high| Literal::new(j, is_high)));
    let mut seeds: Vec<_> = literals
        .filter(|&l| !cliques.holding(l).is_empty() && (0.01..0.99).contains(&truth(l)))
        .collect();
    seeds.sort_by(|&a, &b| truth(b).total_cmp(&truth(a)));

    let budget = FREE_WORK + WORK_PER_NONZERO * model.rows.entries().len();
    let mut neighbours = Neighbours { cliques, seen: vec![0; 2 * x.len()], searches: 0, work: 0 };
    let mut found = HashSet::new();
    for seed in seeds {
        if neighbours.work > budget || context.watch.check().is_err() {
            break;
        }
        let (mut clique, mut total, mut candidates) = (vec![seed], truth(seed), Vec::new());
        neighbours.visit(seed, |literal| candidates.push(literal));
        while let Some(&next) = candidates.iter().max_by(|&&a, &&b| truth(a).total_cmp(&truth(b))) {
            if (total <= VIOLATED && truth(next) < 1e-6) || neighbours.work > 2 * budget {
                break;
            }
            clique.push(next);
            total += truth(next);
            neighbours.visit(next, |_| {});
            candidates.retain(|&literal| neighbours.was_met(literal));
        }
        clique.sort_unstable();
        if total > VIOLATED && found.insert(clique.clone()) {
            let sign = |literal: &Literal| if literal.is_high() { 1.0 } else { -1.0 };
            let shifts = clique.iter().map(|l| sign(l) * l.value(model.lp.cols[l.col()]) - 1.0);
            let entries = clique.iter().map(|l| Entry::new(l.col(), sign(l))).collect();
            pool.add(context, CutKind::Clique, entries, 1.0 + shifts.sum::<f64>());
        }
    }
}
