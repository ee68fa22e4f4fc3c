//! The column operations that make the held limits triangular. The parent module defines *held* and
//! *free*.

use super::is_wide;
use super::reduction::{reduce, shorten_by};
use crate::mip::model::Mip;
use crate::model::common_step;
use crate::model::sum::{Sum, is_exact, largest};
use crate::model::tolerances::{CANCELLED, LATTICE_EQUATION_WIDTH, MAX_LATTICE_ENTRY};

/// An integer column with a shorter range is quickly enumerated, and stays as it is.
const LEAST_RANGE: f64 = 10.0;

/// Whether the new basis may replace column `j`.
pub(super) fn takes_part(mip: &Mip, j: usize) -> bool {
    !mip.integer[j] || mip.lp.cols[j].upper - mip.lp.cols[j].lower >= LEAST_RANGE
}

/// The matrix `U` on the columns that take part.
pub(super) struct Basis {
    pub places: Vec<usize>,
    /// For each place, the combination of the old columns that goes there.
    pub vectors: Vec<Vec<f64>>,
    /// The places whose new columns are free.
    pub free: Vec<usize>,
}

/// A new column while the basis is sought.
pub(super) struct Column {
    /// Its entries in the held limits, each relative to the largest that the limit had.
    pub image: Vec<f64>,
    pub combination: Vec<f64>,
    is_integer: bool,
    /// Whether it began as a continuous column that its own bounds keep within a short range.
    is_short: bool,
    /// Whether its combination has lost digits on the way, so that `U` may miss integer points.
    has_lost_digits: bool,
}

impl Basis {
    /// Finds the basis. `is_held` says for each row of `mip`, and then for each column's bounds,
    /// whether that limit is held. Fails if numbers grow too large.
    pub fn find(mip: &Mip, is_held: &[bool]) -> Option<Self> {
        let (lp, rows) = (&mip.lp, mip.lp.rows.len());
        let places: Vec<usize> = (0..lp.cols.len()).filter(|&j| takes_part(mip, j)).collect();
        let (mut limits, inequalities): (Vec<usize>, Vec<usize>) = (0..rows)
            .filter(|&i| is_held[i])
            .partition(|&i| lp.rows[i].upper - lp.rows[i].lower < LATTICE_EQUATION_WIDTH);
        let equations = limits.len();
        limits.extend(
            inequalities.into_iter().chain(places.iter().map(|j| rows + j).filter(|&k| is_held[k])),
        );

        let mut left = unit_columns(mip, &places, &limits);
        let mut pivots = Vec::new();
        (0..equations).try_for_each(|i| eliminate(&mut left, i, &mut pivots))?;
        let fixed = pivots.iter().filter(|column| column.is_integer).count();
        pivots.extend(left.extract_if(.., |column| column.is_short));
        (equations..limits.len()).try_for_each(|i| eliminate(&mut left, i, &mut pivots))?;
        let bounded = pivots.iter().filter(|column| column.is_integer).count();
        let (mut integer, continuous): (Vec<_>, Vec<_>) =
            pivots.into_iter().chain(left).partition(|column| column.is_integer);
        improve(&mut integer, fixed, bounded);

        let (mut integer, mut continuous) =
            (integer.into_iter().enumerate(), continuous.into_iter());
        let (mut vectors, mut free) = (Vec::new(), Vec::new());
        for (place, &j) in places.iter().enumerate() {
            let (k, column) =
                if mip.integer[j] { integer.next()? } else { (0, continuous.next()?) };
            free.extend((column.is_integer && k >= bounded).then_some(place));
            vectors.push((!column.has_lost_digits).then_some(column.combination)?);
        }
        (largest(&vectors.concat()) < MAX_LATTICE_ENTRY).then_some(Self { places, vectors, free })
    }
}

/// The old columns at `places`. Each of the `limits` is a row, or a column counted on from the
/// rows.
fn unit_columns(mip: &Mip, places: &[usize], limits: &[usize]) -> Vec<Column> {
    let (lp, rows) = (&mip.lp, mip.lp.rows.len());
    let mut units = vec![f64::MIN_POSITIVE; rows];
    lp.matrix
        .entries()
        .iter()
        .for_each(|e| units[e.index()] = e.value().abs().max(units[e.index()]));
    let column = |&j: &usize| {
        let mut entries = vec![0.0; rows];
        lp.matrix.line(j).iter().for_each(|e| entries[e.index()] = e.value() / units[e.index()]);
        let entry =
            |&k: &usize| entries.get(k).copied().unwrap_or(f64::from(u8::from(k == rows + j)));
        Column {
            image: limits.iter().map(entry).collect(),
            combination: places.iter().map(|&k| f64::from(u8::from(k == j))).collect(),
            is_integer: mip.integer[j],
            is_short: !mip.integer[j] && !is_wide(lp.cols[j]),
            has_lost_digits: false,
        }
    };
    places.iter().map(column).collect()
}

/// Leaves one of the columns `left` with an entry in limit `i`, and moves it to `pivots`. A limit
/// whose integer entries have no common step is passed over. Fails if the numbers grow too large.
fn eliminate(left: &mut Vec<Column>, i: usize, pivots: &mut Vec<Column>) -> Option<()> {
    let size = |column: &Column| column.image[i].abs();
    let continuous = (0..left.len()).filter(|&k| !left[k].is_integer && size(&left[k]) > 0.0);
    if let Some(k) = continuous.max_by(|&a, &b| size(&left[a]).total_cmp(&size(&left[b]))) {
        let pivot = left.swap_remove(k);
        left.iter_mut().for_each(|other| other.subtract(other.image[i] / pivot.image[i], &pivot));
        pivots.push(pivot);
        return Some(());
    }
    let Some(step) = common_step(left.iter().map(size)) else { return Some(()) };
    loop {
        // Whole multiples keep the rounding errors out of the remainders.
        let multiple = |column: &Column| (column.image[i] / step).round();
        let nonzero = (0..left.len()).filter(|&k| size(&left[k]) > 0.0);
        let pivot =
            left.swap_remove(nonzero.min_by(|&a, &b| size(&left[a]).total_cmp(&size(&left[b])))?);
        for other in left.iter_mut() {
            let (own, factor) = (multiple(other), (multiple(other) / multiple(&pivot)).round());
            other.subtract(factor, &pivot);
            other.image[i] = (own - factor * multiple(&pivot)) * step;
            (largest(&other.combination) < MAX_LATTICE_ENTRY).then_some(())?;
        }
        if left.iter().all(|other| size(other) == 0.0) {
            pivots.push(pivot);
            left.sort_by_key(|column| !column.is_integer);
            let integers = left.partition_point(|column| column.is_integer);
            reduce(&mut left[..integers], |column| &column.combination);
            return Some(());
        }
        left.push(pivot);
    }
}

/// Makes the integer `columns` short. Equations fix the first `fixed` of them, and those from
/// `bounded` on are free. A column is shortened only by columns that keep this structure.
fn improve(columns: &mut [Column], fixed: usize, bounded: usize) {
    let (others, free) = columns.split_at_mut(bounded);
    let (fixed, middle) = others.split_at_mut(fixed);
    reduce(middle, |column| &column.image);
    fixed.iter_mut().for_each(|column| shorten_by(column, middle, |column| &column.image));
    others.iter_mut().for_each(|column| shorten_by(column, free, |column| &column.combination));
}

impl Column {
    pub fn subtract(&mut self, factor: f64, other: &Self) {
        if factor == 0.0 {
            return;
        }
        let difference = |own: f64, entry: f64| Sum::default().plus(own).plus(-factor * entry);
        let cleaned =
            |sum: Sum| if sum.value.abs() <= CANCELLED * sum.terms { 0.0 } else { sum.value };
        for (own, &entry) in self.image.iter_mut().zip(&other.image) {
            *own = cleaned(difference(*own, entry));
        }
        self.has_lost_digits |= other.has_lost_digits;
        for (own, &entry) in self.combination.iter_mut().zip(&other.combination) {
            let sum = difference(*own, entry);
            let is_whole = [*own, entry, factor, sum.terms].into_iter().all(is_exact);
            self.has_lost_digits |= !is_whole && sum.terms >= MAX_LATTICE_ENTRY;
            *own = if is_whole { sum.value } else { cleaned(sum) };
        }
    }
}
