//! Flow cut-set inequalities (Bienstock and Gunluk, 1996; Atamturk, "On capacitated network design
//! cut-set polyhedra", 2002), for any inequality in which flows meet a demand.
//!
//! Without its negative terms it reads `sum a z >= d`. The flows that share a capacity row may be
//! replaced by that capacity. An integer term counts for at most `d`. Rounding to modules of size
//! `delta`, of which the last is needed only for the remainder `r`, then gives a whole module the
//! coefficient `r`, and the right-hand side `r * ceil(d / delta)`.

use super::Context;
use super::capacities::{Capacity, modules};
use super::equation::{Anchor, Equation, Term};
use super::pool::Pool;
use crate::model::floor;
use crate::model::sum::Sum;
use crate::model::tolerances::{AT_BOUND, LEAST_DEMAND_RISE, LEAST_EFFICACY};

/// The most sizes of modules that are tried. Each takes a pass over the terms.
const MAX_SIZES: usize = 6;

/// The remainder is at least this share of a module; a smaller one may be a rounding error.
const LEAST_REMAINDER: f64 = 1e-3;

#[derive(Clone, Copy)]
struct Rounding {
    demand: f64,
    module: f64,
    remainder: f64,
    needed: f64,
}

impl Rounding {
    fn new(demand: f64, module: f64) -> Self {
        let needed = (demand / module).ceil();
        Self { demand, module, remainder: demand - module * (needed - 1.0), needed }
    }

    fn apply(self, term: &Term) -> f64 {
        if !term.is_integer {
            return term.coefficient;
        }
        let size = term.coefficient.min(self.demand);
        let whole = floor(size / self.module);
        self.remainder * whole + self.remainder.min(size - whole * self.module)
    }

    fn at_point(self, terms: &[Term]) -> f64 {
        terms.iter().map(|term| self.apply(term) * term.value).sum()
    }
}

/// The terms of the inequality. Each group of flows stands before the capacity that may replace it.
#[derive(Default)]
struct Supply {
    terms: Vec<Term>,
    /// Where each group begins, where its capacity begins, and where that ends.
    groups: Vec<[usize; 3]>,
    /// The terms before the first group have no capacity.
    plain: usize,
}

impl Supply {
    fn new(equation: &Equation, context: &Context, sign: f64) -> Self {
        let (mut supply, mut limited) = (Self::default(), Vec::<(Capacity, Term)>::new());
        for term in equation.terms.iter().filter(|term| sign * term.coefficient > 0.0) {
            let term = Term { coefficient: term.coefficient.abs(), ..*term };
            match term.anchor {
                Anchor::Col { j, sign: 1.0, .. } if context.capacities[j].is_some() => {
                    limited.extend(context.capacities[j].map(|capacity| (capacity, term)));
                }
                _ => supply.terms.push(term),
            }
        }
        supply.plain = supply.terms.len();
        limited.sort_by_key(|(capacity, _)| (capacity.row, capacity.sign > 0.0));
        for group in limited.chunk_by(|a, b| (a.0.row, a.0.sign) == (b.0.row, b.0.sign)) {
            let start = supply.terms.len();
            supply.terms.extend(group.iter().map(|member| member.1));
            let factor = group.iter().map(|(it, term)| term.coefficient / it.coefficient);
            let (factor, Capacity { row, sign, .. }) = (factor.fold(0.0, f64::max), group[0].0);
            for e in modules(context.model.rows.line(row as usize), sign) {
                let (j, bounds) = (e.index(), context.bounds[e.index()]);
                supply.terms.push(Term {
                    coefficient: factor * e.value(),
                    value: context.x[j] - bounds.lower,
                    range: bounds.upper - bounds.lower,
                    is_integer: true,
                    anchor: Anchor::Col { j, bound: bounds.lower, sign: 1.0 },
                });
            }
            supply.groups.push([start, start + group.len(), supply.terms.len()]);
        }
        supply
    }

    /// The terms of the cut: for each group the flows or the capacity, whichever counts for less at
    /// the point. On a tie the capacity is the stronger.
    fn chosen(&self, rounding: Rounding) -> impl Iterator<Item = &Term> {
        let groups = self.groups.iter().flat_map(move |&[start, middle, end]| {
            let (flows, capacity) = (&self.terms[start..middle], &self.terms[middle..end]);
            let to_beat = rounding.at_point(flows) + AT_BOUND * rounding.remainder;
            if rounding.at_point(capacity) <= to_beat { capacity } else { flows }
        });
        self.terms[..self.plain].iter().chain(groups)
    }

    fn efficacy(&self, rounding: Rounding) -> f64 {
        let (mut lack, mut squares) = (rounding.remainder * rounding.needed, 0.0);
        for term in self.chosen(rounding) {
            let factor = rounding.apply(term);
            (lack, squares) = (lack - factor * term.value, squares + factor * factor);
        }
        if lack > LEAST_EFFICACY * rounding.remainder { lack / squares.sqrt() } else { 0.0 }
    }
}

/// Submits the cut-set inequality of `sign` times `equation`, whose flows are measured from below.
pub(super) fn cut(equation: &mut Equation, context: &Context, sign: f64, pool: &mut Pool) {
    let (demand, terms) = (sign * equation.rhs.value, equation.rhs.terms);
    if demand <= LEAST_DEMAND_RISE * terms {
        return;
    }
    let supply = Supply::new(equation, context, sign);
    let mut sizes = vec![demand];
    for term in supply.terms.iter().filter(|term| term.is_integer && term.value > AT_BOUND) {
        let size = term.coefficient;
        if sizes.len() < MAX_SIZES && size < demand && !sizes.contains(&size) {
            sizes.push(size);
        }
    }
    equation.visits += equation.terms.len() + (1 + sizes.len()) * supply.terms.len();
    let roundings = sizes.into_iter().map(|module| Rounding::new(demand, module));
    let safe = roundings
        .filter(|it| it.remainder >= (LEAST_REMAINDER * it.module).max(LEAST_DEMAND_RISE * terms));
    let best = safe.map(|it| (supply.efficacy(it), it)).max_by(|a, b| a.0.total_cmp(&b.0));
    let Some((_, rounding)) = best.filter(|best| best.0 > 0.0) else { return };
    let part = |term: &Term| (-rounding.apply(term) / rounding.remainder, term.anchor);
    let parts: Vec<_> = supply.chosen(rounding).map(part).collect();
    let upper =
        Sum { value: -rounding.needed, terms: rounding.needed * terms / rounding.remainder };
    equation.submit(context, &parts, upper, pool);
}

#[cfg(test)]
mod tests {
    use crate::mip::cuts::aggregation::Aggregation;
    use crate::mip::cuts::cut_flows;
    use crate::mip::cuts::fixture::cuts;
    use crate::mip::model::fixture::{INF, mip};

    #[test]
    fn a_demand_of_25_needs_three_modules_of_10() {
        let rows = [(25.0, [1.0, 1.0, 0.0], INF), (-INF, [1.0, 1.0, -10.0], 0.0)];
        let problem =
            mip([1.0, 2.0, 5.0], &rows, [(0.0, 40.0, false), (0.0, 40.0, false), (0.0, 9.0, true)]);
        assert_eq!(cuts(&mut Aggregation(cut_flows), &problem), [[0.0, 0.0, -1.0, -3.0]]);
    }
}
