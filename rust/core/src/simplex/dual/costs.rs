//! The changes of costs and of bounds in use that keep the dual method feasible and moving
//! (Koberstein, 2005).

use crate::model::Status;
use crate::runtime::random::Random;
use crate::simplex::tableau::Tableau;

/// A perturbation, relative to the cost: above the dual tolerance, so that it breaks ties, yet
/// small enough to leave most optimal bases optimal.
const PERTURBATION: f64 = 2e-6;

/// The sizes of a standing perturbation are spread over this factor, which leaves fewer near ties.
const STANDING_SPREAD: f64 = 40.0;

/// Raises each nonbasic cost at random in the direction that is feasible, so that ties in the ratio
/// test become rare. The basic costs stay, and so do the row duals.
pub(super) fn perturb(tableau: &mut Tableau, size: f64, is_standing: bool, random: &mut Random) {
    for j in 0..tableau.status.len() {
        let bounds = tableau.lp.bounds[j];
        let direction = match (tableau.status[j], bounds.has_lower(), bounds.has_upper()) {
            (Status::Basic | Status::Fixed, ..) | (_, false, false) => continue,
            (_, true, false) => 1.0,
            (_, false, true) => -1.0,
            (_, true, true) if tableau.gain(j) > 0.0 => -tableau.reduced[j].direction,
            (_, true, true) => tableau.reduced[j].direction,
        };
        let noise =
            if is_standing { STANDING_SPREAD * random.unit().powi(3) } else { random.unit() };
        let amount = size * PERTURBATION * (1.0 + tableau.lp.cost[j].abs()) * (1.0 + noise);
        shift(tableau, j, tableau.reduced[j].cost + direction * amount);
    }
}

/// Changes the cost of the nonbasic variable `j` so that its reduced cost becomes `target`.
#[inline]
pub(super) fn shift(tableau: &mut Tableau, j: usize, target: f64) {
    tableau.cost[j] += target - tableau.reduced[j].cost;
    tableau.reduced[j].cost = target;
    tableau.costs_differ = true;
}

/// Gives the nonbasic variable `j` a reduced cost of the right sign, a little over `tolerance`.
pub(super) fn shift_inside(tableau: &mut Tableau, j: usize, tolerance: f64, random: &mut Random) {
    shift(tableau, j, tableau.reduced[j].direction * tolerance * (1.0 + random.unit()));
}

/// Whether a reduced cost has a wrong sign that no flip can mend.
pub(super) fn needs_phase_one(tableau: &Tableau, tolerance: f64) -> bool {
    tableau.dual_infeasibilities(tolerance).any(|(j, _)| !tableau.bounds[j].is_boxed())
}

/// Mends each wrong sign by a flip, or else by a shift. Returns whether anything was flipped.
pub(super) fn make_feasible(tableau: &mut Tableau, tolerance: f64, random: &mut Random) -> bool {
    let mut flipped = false;
    let wrong: Vec<usize> = tableau.dual_infeasibilities(tolerance).map(|(j, _)| j).collect();
    for j in wrong {
        if tableau.bounds[j].is_boxed() {
            tableau.flip(j);
            flipped = true;
        } else {
            shift_inside(tableau, j, tolerance, random);
        }
    }
    flipped
}

/// The sum of the reduced costs that point to a bound which the problem lacks.
pub(super) fn infeasibility(tableau: &Tableau) -> f64 {
    let mut sum = 0.0;
    for (reduced, bounds) in tableau.reduced.iter().zip(&tableau.lp.bounds) {
        let is_unbounded =
            if reduced.cost > 0.0 { !bounds.has_lower() } else { !bounds.has_upper() };
        if reduced.direction != 0.0 && is_unbounded {
            sum += reduced.cost.abs();
        }
    }
    sum
}
