//! The changes of bounds that keep the primal method feasible and moving.

use crate::model::Bounds;
use crate::runtime::random::Random;
use crate::simplex::tableau::{Basic, Exchange, Tableau};

/// A perturbation, relative to the bound: above the primal tolerance, so that it breaks ties, yet
/// small enough to leave most optimal bases feasible.
const PERTURBATION: f64 = 1e-6;

/// A basic value that rounding has taken up to this many tolerances outside its bounds has the
/// bound moved after it. Farther out, phase 1 brings it back.
const DRIFT: f64 = 100.0;

fn set_bounds(tableau: &mut Tableau, position: usize, bounds: Bounds) {
    tableau.basics[position].bounds = bounds;
    tableau.bounds[tableau.head[position] as usize] = bounds;
    tableau.bounds_differ = true;
}

/// Widens the bounds of the basic variables at random, so that ties in the ratio test become rare.
/// A fixed variable stays fixed: it blocks one step, and then never returns.
pub(super) fn perturb(tableau: &mut Tableau, size: f64, random: &mut Random) {
    for position in 0..tableau.basics.len() {
        let bounds = tableau.basics[position].bounds;
        if !bounds.is_fixed() {
            let mut amount =
                |bound: f64| size * PERTURBATION * (1.0 + bound.abs()) * (1.0 + random.unit());
            let (lower, upper) =
                (bounds.lower - amount(bounds.lower), bounds.upper + amount(bounds.upper));
            set_bounds(tableau, position, Bounds::new(lower, upper));
        }
    }
}

/// Moves the bounds that freshly computed values overrun a little.
pub(super) fn absorb_drift(tableau: &mut Tableau, tolerance: f64, random: &mut Random) {
    for position in 0..tableau.basics.len() {
        let basic @ Basic { value, bounds } = tableau.basics[position];
        if basic.excess() > tolerance && basic.excess() <= DRIFT * tolerance * (1.0 + value.abs()) {
            let margin = tolerance * random.unit();
            set_bounds(
                tableau,
                position,
                Bounds::new(bounds.lower.min(value - margin), bounds.upper.max(value + margin)),
            );
        }
    }
}

/// The change of the entering variable that puts the leaving one on its bound. If Harris's test
/// has let that one pass the bound already, the bound moves to it, so that no step goes backward.
pub(super) fn step_to_bound(tableau: &mut Tableau, exchange: Exchange, direction: f64) -> f64 {
    let Basic { value, bounds } = tableau.basics[exchange.position];
    let step =
        (value - if exchange.to_upper { bounds.upper } else { bounds.lower }) / exchange.pivot;
    if step * direction >= 0.0 {
        return step;
    }
    let moved = match exchange.to_upper {
        _ if bounds.is_fixed() => Bounds::new(value, value),
        true => Bounds::new(bounds.lower.min(value), value),
        false => Bounds::new(value, bounds.upper.max(value)),
    };
    set_bounds(tableau, exchange.position, moved);
    0.0
}
