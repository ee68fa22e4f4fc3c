//! What makes a cut fit for the relaxation: no fixed columns, no tiny coefficients, and no loose
//! ones.

use crate::mip::model::{Mip, Origin, Row};
use crate::model::sum::Sum;
use crate::model::tolerances::{CUT_MARGIN, LEAST_CUT_COEFFICIENT, ROUNDING};
use crate::model::{Bounds, floor};
use crate::presolve::Images;
use crate::sparse::{Entry, max_norm};

/// A cut is tightened only if it can be violated by this share of its largest coefficient. A
/// smaller violation may be a rounding error, which tightening would magnify.
const LEAST_EXCESS_SHARE: f64 = 1e-3;

/// The cut `entries <= bound` without fixed columns and tiny coefficients, if anything is left. If
/// the coefficients are sums of terms up to the size `cancelled`, a coefficient is also measured
/// against that size.
pub(super) fn cleaned(
    mut entries: Vec<Entry>,
    mut bound: f64,
    (cols, integer): (&[Bounds], &[bool]),
    origin: Origin,
    cancelled: f64,
) -> Option<Row> {
    let open = entries.iter().filter(|e| !cols[e.index()].is_fixed());
    let largest = open.fold(cancelled, |largest: f64, e| largest.max(e.value().abs()));
    entries.retain(|e| {
        let bounds = cols[e.index()];
        let stays = e.value().abs() > LEAST_CUT_COEFFICIENT * largest && !bounds.is_fixed();
        if !stays && e.value() != 0.0 {
            bound -= bounds.times(e.value()).lower;
        }
        stays
    });
    if entries.iter().all(|e| integer[e.index()] && floor(e.value()) == e.value()) {
        bound = Bounds::new(bound, bound).integral().upper;
    }
    let bounds = Bounds::new(f64::NEG_INFINITY, bound);
    (!entries.is_empty() && bound.is_finite()).then_some(Row {
        entries,
        bounds,
        origin,
        level: 0,
        name: None,
    })
}

/// `cut` with each integer column's coefficient lowered to the most by which it can be violated.
/// That magnifies the errors of its bound, so it suits only a new cut, whose bound has a margin.
pub(super) fn tightened(mut cut: Row, (cols, integer): (&[Bounds], &[bool])) -> Row {
    let worst = cut.entries.iter().map(|e| cols[e.index()].times(e.value()).upper);
    let Sum { value, terms } = worst.fold(Sum::default().plus(-cut.bounds.upper), Sum::plus);
    let largest = max_norm(&cut.entries);
    if value.is_finite() && value > LEAST_EXCESS_SHARE * largest && value < largest {
        // The errors of a small sum do not count, so that whole coefficients stay whole.
        let error = Some(ROUNDING * terms).filter(|&error| error > CUT_MARGIN).unwrap_or(0.0);
        let excess = value + error;
        for e in cut.entries.iter_mut().filter(|e| integer[e.index()] && e.value().abs() > excess) {
            let new = excess.copysign(e.value());
            cut.bounds.upper -= cols[e.index()].times(e.value() - new).upper;
            *e = Entry::new(e.index(), new);
        }
        cut.bounds.upper += error;
    }
    cut
}

/// What `cut` says of the `reduced` problem, in which its columns have these `images`.
pub(crate) fn carried(cut: &Row, images: &mut Images, reduced: &Mip) -> Option<Row> {
    let cols = &reduced.lp.cols;
    let (entries, bound) = images.inequality(&cut.entries, cut.bounds.upper, cols)?;
    let can_bind = |row: &Row| {
        let terms = row.entries.iter().map(|e| cols[e.index()].times(e.value()).upper);
        terms.sum::<f64>() > row.bounds.upper
    };
    cleaned(entries, bound, (cols, &reduced.integer), cut.origin, max_norm(&cut.entries))
        .filter(can_bind)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::cuts::fixture::cut;
    use crate::mip::model::fixture::{INF, mip};

    #[test]
    fn a_cut_whose_terms_cancel_is_not_carried_on() {
        let mut images = Images::identity(1);
        images.spread(3, [0].into_iter());
        (1..3).for_each(|j| images.define(j, 0.0, [Entry::new(0, 1.0)].into_iter()));
        let reduced = mip([1.0], &[], [(0.0, INF, false)]);
        assert_eq!(carried(&cut([0.1, 0.2, -0.3], 1e-11), &mut images, &reduced), None);
    }

    #[test]
    fn a_coefficient_falls_to_the_most_by_which_the_cut_can_be_violated() {
        let cols = [Bounds::new(0.0, 1.0); 3];
        assert_eq!(
            tightened(cut([5.0, 1.0, 1.0], 5.0), (&cols, &[true; 3])),
            cut([2.0, 1.0, 1.0], 2.0)
        );
    }

    #[test]
    fn a_rounding_error_in_a_bound_is_not_magnified() {
        let (nearly_void, cols) = (cut([-1.0, 0.0, 0.0], -1e-15), [Bounds::new(0.0, 1.0); 3]);
        assert_eq!(tightened(nearly_void.clone(), (&cols, &[true; 3])), nearly_void);
    }
}
