//! The starting point: least-squares solutions of the equations, with the slacks and their duals
//! shifted well into the interior (Mehrotra, 1992, section 7).

use super::form::StandardForm;
use super::point::Point;
use super::system::{System, Unknowns};
use crate::linalg::vector::{inner_product, largest};
use crate::model::tolerances::DISTANT_BOUND_RATIO;
use crate::runtime::{Stop, Watch};

/// Every slack and dual is shifted by this multiple of the most negative one, or by the least
/// shift.
const SHIFT_FACTOR: f64 = 1.5;
const LEAST_SHIFT: f64 = 0.1;

pub(super) fn starting_point(
    form: &StandardForm,
    system: &mut System,
    watch: &mut Watch,
) -> Result<Point, Stop> {
    let (lowers, uppers) = (form.lower.len(), form.upper.len());
    system.factorize(&vec![1.0; form.num_cols()], watch)?;

    // The solution of the equations that is nearest to the least values within the bounds.
    let mut pull = vec![0.0; form.num_cols()];
    pull.iter_mut().zip(&form.lower).for_each(|(pull, lower)| *pull = -lower.max(0.0));
    pull.iter_mut().zip(&form.upper).for_each(|(pull, upper)| *pull = pull.max(-upper));
    let mut solved = Unknowns::zeros(form);
    system.solve(&pull, &form.rhs, &mut solved);
    let x = solved.dx.clone();
    let above = x.iter().zip(&form.lower).map(|(x, lower)| x - lower);
    let mut slack: Vec<f64> = above.chain(x.iter().zip(&form.upper).map(|(x, u)| u - x)).collect();

    // The row duals that leave the least reduced costs.
    system.solve(&form.cost, &vec![0.0; form.num_rows()], &mut solved);
    let y = solved.dy;
    system.multiply_transposed(&y, &mut pull);
    let reduced = |j: usize| form.cost[j] - pull[j];
    let share = |j: usize| if j < uppers { 0.5 } else { 1.0 };
    let of_lower = (0..lowers).map(|j| share(j) * reduced(j));
    let mut dual: Vec<f64> = of_lower.chain((0..uppers).map(|j| -0.5 * reduced(j))).collect();

    let far = DISTANT_BOUND_RATIO * (1.0 + largest(&x));
    let distances = slack.clone();
    slack.iter_mut().filter(|slack| **slack > far).for_each(|slack| *slack = 0.0);
    shift(&mut slack, &mut dual);
    let mu = inner_product(&slack, &dual) / slack.len() as f64;
    for (k, &distance) in distances.iter().enumerate().filter(|&(_, &distance)| distance > far) {
        (slack[k], dual[k]) = (distance, mu / distance);
    }
    Ok(Point { x, y, slack, dual })
}

/// Makes all slacks and duals positive, and their products not too unequal.
fn shift(slack: &mut [f64], dual: &mut [f64]) {
    let add = |values: &mut [f64], shift: f64| values.iter_mut().for_each(|value| *value += shift);
    for values in [&mut *slack, &mut *dual] {
        let least = values.iter().fold(0.0, |least: f64, &value| least.min(value));
        add(values, (-SHIFT_FACTOR * least).max(LEAST_SHIFT));
    }
    let half = 0.5 * inner_product(slack, dual);
    let (slacks, duals): (f64, f64) = (slack.iter().sum(), dual.iter().sum());
    add(slack, half / duals);
    add(dual, half / slacks);
}
