//! Inequalities by which integer columns limit flows, such as `f + g <= 10 y + 40 z`.

use crate::mip::model::Model;
use crate::model::Bounds;
use crate::sparse::Entry;

/// The capacity row of a flow. Times `sign` it has the flows' positive terms and the integer
/// columns' negative ones, and with all of them at their lower bounds it has no slack.
#[derive(Clone, Copy)]
pub(super) struct Capacity {
    pub row: u32,
    pub sign: f64,
    /// The flow's coefficient there.
    pub coefficient: f64,
    /// By how much the flow could grow at the point.
    slack: f64,
    /// The sum of the integer columns' distances from their lower bounds at the point.
    pub opening: f64,
}

/// The integer columns of a capacity row with this `sign`, each with its positive coefficient.
pub(super) fn modules(row: &[Entry], sign: f64) -> impl Iterator<Item = Entry> {
    row.iter().map(move |e| Entry::new(e.index(), -sign * e.value())).filter(|e| e.value() > 0.0)
}

/// For each column, its tightest capacity row under `bounds` at the point `x`, if it has one.
pub(super) fn tightest(model: &Model, bounds: &[Bounds], x: &[f64]) -> Vec<Option<Capacity>> {
    let mut tightest: Vec<Option<Capacity>> = vec![None; x.len()];
    for (i, (row, sides)) in model.rows.lines().zip(&model.lp.rows).enumerate() {
        for (sign, limit) in [(1.0, sides.upper), (-1.0, -sides.lower)] {
            if limit.is_infinite()
                || sides.is_fixed()
                || !modules(row, sign).all(|e| model.is_decision(e.index()))
            {
                continue;
            }
            let least: f64 = row.iter().map(|e| sign * e.value() * bounds[e.index()].lower).sum();
            if !least.is_finite() || least < limit || modules(row, sign).next().is_none() {
                continue;
            }
            let opening = modules(row, sign).map(|e| x[e.index()] - bounds[e.index()].lower).sum();
            let left = limit - sign * crate::sparse::dot(row, x);
            for e in row.iter().filter(|e| sign * e.value() > 0.0) {
                let coefficient = sign * e.value();
                let new = Capacity {
                    row: i as u32,
                    sign,
                    coefficient,
                    slack: left / coefficient,
                    opening,
                };
                let key = |it: &Capacity| (it.opening, it.slack);
                if tightest[e.index()].is_none_or(|old| key(&new) < key(&old)) {
                    tightest[e.index()] = Some(new);
                }
            }
        }
    }
    tightest
}
