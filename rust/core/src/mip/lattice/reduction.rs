//! Short and nearly orthogonal bases (Lenstra, Lenstra and Lovász, "Factoring polynomials with
//! rational coefficients", 1982). Floating point only picks the operations, which are whole.

use super::basis::Column;

/// The factor in Lovász's condition: two neighbours change places if that shrinks the squared
/// length of the first to this share. The nearer to one, the shorter the basis.
const LOVASZ_FACTOR: f64 = 0.99;

/// The most steps for each pair of columns. Rounding errors could make them go on for ever.
const STEPS_PER_PAIR: usize = 100;

/// The part of a column whose length counts.
type Vector = fn(&Column) -> &[f64];

fn product(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// How many times `axis` is in `vector`.
fn coordinate(vector: &[f64], axis: &[f64]) -> f64 {
    product(vector, axis) / product(axis, axis).max(f64::MIN_POSITIVE)
}

/// What is left of `vector` without its parts along the orthogonal `axes`.
fn orthogonal(vector: &[f64], axes: &[Vec<f64>]) -> Vec<f64> {
    axes.iter().fold(vector.to_vec(), |mut rest, axis| {
        let share = coordinate(&rest, axis);
        rest.iter_mut().zip(axis).for_each(|(rest, axis)| *rest -= share * axis);
        rest
    })
}

/// Subtracts from `column` the whole combination of `others` that is nearest along their `axes`
/// (Babai, 1986).
fn shorten(column: &mut Column, others: &[Column], axes: &[Vec<f64>], vector: Vector) {
    for (other, axis) in others.iter().zip(axes).rev() {
        column.subtract(coordinate(vector(column), axis).round(), other);
    }
}

/// Shortens `column` by whole multiples of the reduced `others`.
pub(super) fn shorten_by(column: &mut Column, others: &[Column], vector: Vector) {
    let mut axes = Vec::new();
    others.iter().for_each(|other| axes.push(orthogonal(vector(other), &axes)));
    shorten(column, others, &axes, vector);
}

/// Replaces `columns` by a reduced basis of their whole combinations.
pub(super) fn reduce(columns: &mut [Column], vector: Vector) {
    let mut axes: Vec<Vec<f64>> = Vec::new();
    for _ in 0..STEPS_PER_PAIR * columns.len().pow(2) {
        let k = axes.len();
        let (done, [column, ..]) = columns.split_at_mut(k) else { return };
        shorten(column, done, &axes, vector);
        let own = orthogonal(vector(column), &axes);
        let is_shorter = axes.last().is_some_and(|last| {
            let share = coordinate(vector(column), last);
            product(&own, &own) < (LOVASZ_FACTOR - share * share) * product(last, last)
        });
        if is_shorter {
            columns.swap(k - 1, k);
            axes.pop();
        } else {
            axes.push(own);
        }
    }
}
