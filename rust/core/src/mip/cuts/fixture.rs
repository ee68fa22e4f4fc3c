//! Runs one separator on the root of a small problem.

use super::context::{Context, Shape};
use super::{Implications, Pool, Separator, efficacy};
use crate::mip::domain::Domain;
use crate::mip::model::fixture::{optimum, with_counter};
use crate::mip::model::{CutKind, Mip, Origin, Row};
use crate::mip::presolve::probing::{Plan, probe};
use crate::mip::relaxation::NodeLp;
use crate::model::Bounds;
use crate::sparse::{Entry, add_scaled};

/// The cuts of `separator`, each as its coefficients and then its upper bound, scaled to a largest
/// coefficient of one. Panics unless each cuts off the relaxation's optimum, and no solution.
pub(super) fn cuts(separator: &mut dyn Separator, mip: &Mip) -> Vec<Vec<f64>> {
    let (mut node, mut pool) = (NodeLp::solved(mip), Pool::default());
    pool.attribute_to("test", CutKind::Rounding);
    with_counter(|counter| {
        let (model, watch) = (&node.model, &mut counter.watch);
        let findings = probe(
            model,
            &mut Domain::of(model),
            Plan::thorough(&mut vec![0; mip.integer.len()]),
            watch,
        )
        .expect("the problem is feasible");
        let implications = Implications::new(model, &findings);
        let shapes: Vec<Shape> = model.rows.lines().map(|row| Shape::of(model, row)).collect();
        separator.separate(&mut Context::new(&mut node, &implications, &shapes, watch), &mut pool);
    });
    let cuts =
        with_counter(|counter| pool.select(&node.model, &node.x, usize::MAX, &mut counter.watch));
    let dense = cuts.into_iter().map(|cut| {
        assert!(efficacy(&cut.row, &node.x) > 0.0);
        let mut opposed = mip.clone();
        opposed.lp.cost.fill(0.0);
        add_scaled(&mut opposed.lp.cost, -1.0, &cut.row.entries);
        let greatest = -optimum(&opposed).expect("the problem is feasible").objective;
        assert!(greatest <= cut.row.bounds.upper + 1e-9, "{:?} reaches {greatest}", cut.row);
        let largest = opposed.lp.cost.iter().fold(0.0, |largest: f64, c| largest.max(c.abs()));
        let numbers = opposed.lp.cost.iter().map(|cost| -cost).chain([cut.row.bounds.upper]);
        numbers.map(|number| (number / largest * 1e6).round() / 1e6).collect()
    });
    dense.collect()
}

pub(super) fn cut(coefficients: [f64; 3], upper: f64) -> Row {
    let entries = (0..3).map(|j| Entry::new(j, coefficients[j])).filter(|e| e.value() != 0.0);
    let (bounds, origin) = (Bounds::new(f64::NEG_INFINITY, upper), Origin::Cut(CutKind::Cover));
    Row { entries: entries.collect(), bounds, origin, level: 0, name: None }
}
