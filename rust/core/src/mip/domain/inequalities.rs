//! The rows of a model as inequalities in variables, sorted into cliques, clauses and the rest.

use super::clauses::Clauses;
use super::cliques::Cliques;
use super::rows::{Inequality, Rows};
use super::{BoundLiteral, on_variable};
use crate::mip::model::Model;
use crate::runtime::Watch;
use crate::sparse::{Entry, Lists};

pub(super) fn sort_out(
    model: &Model,
    lower_bounds: &[f64],
    watch: &mut Watch,
) -> (Cliques, Clauses, Rows) {
    let mut clauses = Clauses::new(lower_bounds.len(), model.rows.entries().len());
    let (mut cliques, mut rows) = (Lists::default(), Rows::default());
    let costs = model.lp.cost.iter().enumerate().filter(|&(_, &cost)| cost != 0.0);
    let mut terms: Vec<Entry> = costs.map(|(j, &cost)| on_variable(Entry::new(j, cost))).collect();
    rows.push(Inequality::new(model, &terms, f64::INFINITY, lower_bounds), &terms, lower_bounds);
    for (row, bounds) in watch.paced(model.rows.lines().zip(&model.lp.rows)) {
        let sides = [(1.0, bounds.upper), (-1.0, -bounds.lower)];
        for (sign, limit) in sides.into_iter().filter(|side| side.1.is_finite()) {
            terms.clear();
            terms.extend(row.iter().map(|e| on_variable(Entry::new(e.index(), sign * e.value()))));
            let inequality = Inequality::new(model, &terms, limit, lower_bounds);
            let is_open = |e: &&Entry| lower_bounds[e.index()] + lower_bounds[e.index() ^ 1] < 0.0;
            let literals = (terms.iter().filter(is_open))
                .map(|e| BoundLiteral::new(e.index(), lower_bounds[e.index()] + 1.0));
            match inequality
                .is_exact
                .then(|| logic(&terms, inequality.limit, lower_bounds))
                .flatten()
            {
                Some(Logic::AtMostOne) => cliques.push_list(literals),
                Some(Logic::NotAll) => clauses.add_permanent(&literals.collect::<Vec<_>>()),
                None => rows.push(inequality, &terms, lower_bounds),
            }
        }
    }
    rows.index(lower_bounds.len());
    (Cliques::new(lower_bounds.len(), cliques), clauses, rows)
}

/// What a row says of the binary variables that are at their upper bounds.
enum Logic {
    AtMostOne,
    NotAll,
}

/// The logic of an exact inequality, if that is all that it says.
fn logic(terms: &[Entry], limit: f64, lower_bounds: &[f64]) -> Option<Logic> {
    let (mut slack, mut total, mut largest, mut least) = (limit, 0.0, 0.0f64, [f64::INFINITY; 2]);
    for e in terms {
        let (a, width) = (e.value(), -lower_bounds[e.index() ^ 1] - lower_bounds[e.index()]);
        slack -= a * lower_bounds[e.index()];
        if width > 1.0 {
            return None;
        } else if width > 0.0 {
            (total, largest) = (total + a, largest.max(a));
            least = [least[0].min(a), least[1].min(least[0].max(a))];
        }
    }
    if largest > slack || total <= slack {
        None
    } else if least[0] + least[1] > slack {
        Some(Logic::AtMostOne)
    } else {
        (total - least[0] <= slack).then_some(Logic::NotAll)
    }
}
