//! Lifted flow covers (Gu, Nemhauser and Savelsbergh, 1999), as covers of a knapsack with a
//! continuous part (Marchand and Wolsey, "The 0-1 knapsack problem with a single continuous
//! variable", 1999).
//!
//! Each term of an inequality is an *arc* whose flow lies between zero and a capacity times a
//! binary switch. Arcs with a positive coefficient fill the knapsack and the others empty it. The
//! *cover* is a set of arcs that, at their capacities, overfill it by an *excess*.

use super::Context;
use super::equation::{Anchor, Equation, Term};
use super::pool::Pool;
use crate::model::sum::Sum;
use crate::model::tolerances::{AT_BOUND, COVER_MARGIN, LEAST_EFFICACY};

/// The binary distance that opens an arc, and its value at the point.
#[derive(Clone, Copy)]
struct Switch {
    anchor: Anchor,
    value: f64,
}

struct Arc {
    /// The flow is this times the distance from `anchor`.
    size: f64,
    anchor: Anchor,
    fills: bool,
    flow: f64,
    capacity: f64,
    /// An arc without a switch is always open.
    switch: Option<Switch>,
    /// Whether the flow always equals the capacity times the switch.
    is_binary: bool,
    is_in_cover: bool,
}

impl Arc {
    fn new(context: &Context, term: &Term, sign: f64) -> Self {
        let (size, is_binary) = (term.coefficient.abs(), term.is_integer && term.range == 1.0);
        let (mut range, mut switch) = (term.range, None);
        match term.anchor {
            _ if is_binary => switch = Some(Switch { anchor: term.anchor, value: term.value }),
            Anchor::Col { j, sign: 1.0, .. } => {
                if let Some((limit, (bound, sign))) = context.switch(j)
                    && context.model.is_binary(limit.col, context.bounds[limit.col])
                {
                    let value = sign * (context.x[limit.col] - bound);
                    range = range.min(limit.slope.abs());
                    switch =
                        Some(Switch { anchor: Anchor::Col { j: limit.col, bound, sign }, value });
                }
            }
            _ => {}
        }
        let (fills, flow, capacity) =
            (sign * term.coefficient > 0.0, size * term.value, size * range);
        let is_in_cover = !fills && capacity.is_finite();
        Self { size, anchor: term.anchor, fills, flow, capacity, switch, is_binary, is_in_cover }
    }

    /// From zero to one, how strongly the point suggests that the arc raise the excess. It is one
    /// for a filling arc at its capacity, and for an emptying arc without flow.
    fn pressure(&self) -> f64 {
        if self.fills { self.flow / self.capacity } else { 1.0 - self.flow / self.capacity }
    }
}

/// The cut `sum parts <= upper` while it is built, and its left side at the point.
#[derive(Default)]
struct Cut {
    parts: Vec<(f64, Anchor)>,
    upper: Sum,
    activity: f64,
}

impl Cut {
    fn add_flow(&mut self, arc: &Arc, sign: f64) {
        self.parts.push((sign * arc.size, arc.anchor));
        self.activity += sign * arc.flow;
    }

    fn add_switch(&mut self, switch: Switch, factor: f64) {
        self.parts.push((factor, switch.anchor));
        self.activity += factor * switch.value;
    }
}

/// Submits the flow cover of `sign` times `equation`, whose flows are measured from below.
pub(super) fn cut(equation: &mut Equation, context: &Context, sign: f64, pool: &mut Pool) {
    let mut arcs: Vec<Arc> = equation.terms.iter().map(|it| Arc::new(context, it, sign)).collect();
    equation.visits += 2 * arcs.len();
    let is_fractional = |it: Switch| it.value > AT_BOUND && it.value < 1.0 - AT_BOUND;
    if !arcs.iter().any(|arc| arc.switch.is_some_and(is_fractional)) {
        return;
    }
    equation.visits += 3 * arcs.len();
    let start = Sum { value: -sign * equation.rhs.value, terms: equation.rhs.terms };
    let Some(cut) = choose_cover(&mut arcs, start).and_then(|excess| lifted(&arcs, excess)) else {
        return;
    };
    equation.submit(context, &cut.parts, cut.upper, pool);
}

/// Chooses the cover, and returns its excess. That is `start` for an empty cover.
fn choose_cover(arcs: &mut [Arc], start: Sum) -> Option<Sum> {
    let excess = |arcs: &[Arc]| {
        let members = arcs.iter().filter(|arc| arc.is_in_cover);
        members
            .fold(start, |sum, arc| sum.plus(if arc.fills { arc.capacity } else { -arc.capacity }))
    };
    let mut open = Vec::new();
    for (k, arc) in arcs.iter_mut().enumerate().filter(|(_, arc)| arc.capacity.is_finite()) {
        let pressure = arc.pressure();
        if pressure > 1.0 - AT_BOUND || (arc.switch.is_none() && pressure > 0.5) {
            arc.is_in_cover = arc.fills;
        } else if pressure > AT_BOUND {
            open.push((pressure, k));
        }
    }
    open.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    let Sum { mut value, terms } = excess(arcs);
    let (margin, mut taken) = (COVER_MARGIN * terms, 0);
    while value <= margin {
        let arc = &mut arcs[open.get(taken)?.1];
        (arc.is_in_cover, value, taken) = (arc.fills, value + arc.capacity, taken + 1);
    }
    for &(_, k) in open[..taken].iter().rev() {
        if value - arcs[k].capacity > margin {
            (arcs[k].is_in_cover, value) = (!arcs[k].fills, value - arcs[k].capacity);
        }
    }
    Some(excess(arcs)).filter(|excess| excess.value > COVER_MARGIN * excess.terms)
}

/// The lifted inequality of a cover with this `excess`, if the point violates it.
fn lifted(arcs: &[Arc], Sum { value: excess, terms }: Sum) -> Option<Cut> {
    let mut cut = Cut { upper: Sum { value: -excess, terms }, ..Cut::default() };
    let (mut large, mut outside) = (Vec::new(), Vec::new());
    for arc in arcs {
        let capped = arc.capacity.min(excess);
        match (arc.fills, arc.is_in_cover, arc.switch) {
            (true, true, Some(switch)) => {
                if arc.is_binary {
                    cut.add_switch(switch, capped);
                } else {
                    cut.add_flow(arc, 1.0);
                    cut.add_switch(switch, capped - arc.capacity);
                }
                cut.upper = cut.upper.plus(capped);
                large.push(arc.capacity);
            }
            (true, true, None) => {
                cut.add_flow(arc, 1.0);
                cut.upper = cut.upper.plus(arc.capacity);
            }
            (false, false, Some(switch))
                if capped * switch.value <= arc.flow + AT_BOUND * capped =>
            {
                cut.add_switch(switch, -capped);
                large.push(arc.capacity);
            }
            (false, false, _) => cut.add_flow(arc, -1.0),
            (.., Some(switch)) if arc.capacity.is_finite() => outside.push((arc, switch)),
            _ => {}
        }
    }
    let lifting = Lifting::new(large, excess)?;
    for (arc, switch) in outside {
        let factor = lifting.at(arc.capacity);
        if !arc.fills {
            cut.add_switch(switch, -factor);
            cut.upper = cut.upper.plus(-factor);
        } else if arc.is_binary {
            cut.add_switch(switch, factor);
        } else if arc.flow > (arc.capacity - factor) * switch.value + AT_BOUND * excess {
            cut.add_flow(arc, 1.0);
            cut.add_switch(switch, factor - arc.capacity);
        }
    }
    (cut.activity - cut.upper.value > LEAST_EFFICACY * excess).then_some(cut)
}

/// The superadditive lifting function of a cover.
struct Lifting {
    /// The sums of the first capacities that exceed the excess, in descending order.
    sums: Vec<f64>,
    excess: f64,
}

impl Lifting {
    fn new(mut sums: Vec<f64>, excess: f64) -> Option<Self> {
        sums.retain(|&capacity| capacity > excess);
        sums.sort_unstable_by(|a, b| b.total_cmp(a));
        (1..sums.len()).for_each(|k| sums[k] += sums[k - 1]);
        (!sums.is_empty()).then_some(Self { sums, excess })
    }

    fn at(&self, weight: f64) -> f64 {
        let passed = self.sums.partition_point(|&sum| sum <= weight).min(self.sums.len() - 1);
        passed as f64 * self.excess + (weight - self.sums[passed] + self.excess).max(0.0)
    }
}

#[cfg(test)]
mod tests {
    use crate::mip::cuts::aggregation::Aggregation;
    use crate::mip::cuts::cut_flows;
    use crate::mip::cuts::fixture::cuts;
    use crate::mip::model::fixture::{BINARY, INF, mip};

    /// Two arcs of capacity 6 share an outlet of 10. The excess is 2, so that the cover gives
    /// `f + g <= 10 - 4 (1 - y) - 4 (1 - z)`.
    #[test]
    fn finds_the_cover_of_two_switched_flows() {
        let rows = [
            (-INF, [1.0, 1.0, 0.0, 0.0], 10.0),
            (-INF, [1.0, 0.0, -6.0, 0.0], 0.0),
            (-INF, [0.0, 1.0, 0.0, -6.0], 0.0),
        ];
        let flow = (0.0, 6.0, false);
        let problem = mip([-2.0, -1.0, 1.0, 1.0], &rows, [flow, flow, BINARY, BINARY]);
        assert!(
            cuts(&mut Aggregation(cut_flows), &problem)
                .contains(&vec![0.25, 0.25, -1.0, -1.0, 0.5])
        );
    }
}
