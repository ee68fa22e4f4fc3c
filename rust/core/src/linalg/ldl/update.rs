//! What finished panels subtract from a later one.

use std::ops::Range;

use faer::{Accum, MatMut, MatRef};

use super::product::Multiplier;
use super::structure::{Structure, Update};

/// The work space of one thread.
#[derive(Clone, Default)]
pub(super) struct Scratch {
    pub multiplier: Multiplier,
    product: Vec<f64>,
    places: Vec<u32>,
}

/// The values and the pivots of some finished panels, each with the place of its first item in the
/// whole factor.
#[derive(Clone, Copy)]
pub(super) struct Finished<'a> {
    pub values: (usize, &'a [f64]),
    pub pivots: (usize, &'a [f64]),
}

/// The panel that gets the updates.
pub(super) struct Target<'a> {
    pub values: &'a mut [f64],
    pub columns: Range<usize>,
    pub height: usize,
    /// Where it has each of its rows.
    pub places: &'a [u32],
}

impl Target<'_> {
    #[inline(always)]
    fn column(&mut self, j: u32) -> &mut [f64] {
        &mut self.values[(j as usize - self.columns.start) * self.height..][..self.height]
    }

    /// The columns `j < k`.
    #[inline(always)]
    fn pair(&mut self, j: u32, k: u32) -> [&mut [f64]; 2] {
        let start = |column: u32| (column as usize - self.columns.start) * self.height;
        let (left, right) = self.values.split_at_mut(start(k));
        [&mut left[start(j)..][..self.height], &mut right[..self.height]]
    }
}

/// The rows of a source panel from the first that is a column of the target.
struct Source<'a> {
    values: &'a [f64],
    height: usize,
    pivots: &'a [f64],
    rows: &'a [u32],
    /// How many of `rows` are columns of the target.
    count: usize,
}

impl<'a> Source<'a> {
    /// The rows from number `j` on, and their entries in each column.
    #[inline(always)]
    fn tail<const WIDTH: usize>(&self, j: usize) -> (&'a [u32], [&'a [f64]; WIDTH]) {
        let (rows, mut columns) = (&self.rows[j..], [&[][..]; WIDTH]);
        for (k, column) in columns.iter_mut().enumerate() {
            *column = &self.values[(k + 1) * self.height - rows.len()..][..rows.len()];
        }
        (rows, columns)
    }

    /// Row `i` of `columns`, times the pivots.
    #[inline(always)]
    fn factors<const WIDTH: usize>(&self, columns: [&[f64]; WIDTH], i: usize) -> [f64; WIDTH] {
        std::array::from_fn(|k| columns[k][i] * self.pivots[k])
    }
}

#[inline(always)]
fn product<const WIDTH: usize>(factors: [f64; WIDTH], columns: [&[f64]; WIDTH], i: usize) -> f64 {
    (1..WIDTH).fold(factors[0] * columns[0][i], |sum, k| sum + factors[k] * columns[k][i])
}

impl Target<'_> {
    /// Applies `update`, whose source is one of the `finished` panels.
    #[inline]
    pub fn apply(
        &mut self,
        update: &Update,
        structure: &Structure,
        finished: Finished,
        scratch: &mut Scratch,
    ) {
        let panel = &structure.panels[update.source as usize];
        let (rows, Finished { values, pivots }) = (structure.rows(panel), finished);
        let source = Source {
            values: &values.1[panel.values - values.0..][..panel.block().len()],
            height: rows.len(),
            pivots: &pivots.1[panel.first as usize - pivots.0..][..panel.width as usize],
            rows: &rows[update.from as usize..],
            count: (update.to - update.from) as usize,
        };
        match panel.width {
            1 => self.apply_narrow::<1>(&source),
            2 => self.apply_narrow::<2>(&source),
            3 => self.apply_narrow::<3>(&source),
            4 => self.apply_narrow::<4>(&source),
            _ => self.apply_wide(&source, scratch),
        }
    }

    /// With so few columns, a product costs less than storing it would.
    #[inline(always)]
    fn apply_narrow<const WIDTH: usize>(&mut self, source: &Source) {
        let (mut j, places) = (0, self.places);
        while j + 1 < source.count {
            self.apply_to_pair::<WIDTH>(source, j);
            j += 2;
        }
        if j < source.count {
            let (rows, columns) = source.tail::<WIDTH>(j);
            let factors = source.factors(columns, 0);
            let target = self.column(rows[0]);
            for (i, &row) in rows.iter().enumerate() {
                target[places[row as usize] as usize] -= product(factors, columns, i);
            }
        }
    }

    /// Two columns at once share the loads of the source. The second gets an entry above its
    /// diagonal, where nothing is read.
    #[inline(always)]
    fn apply_to_pair<const WIDTH: usize>(&mut self, source: &Source, j: usize) {
        let (rows, columns) = source.tail::<WIDTH>(j);
        let factors = [source.factors(columns, 0), source.factors(columns, 1)];
        let places = self.places;
        let [first, second] = self.pair(rows[0], rows[1]);
        for (i, &row) in rows.iter().enumerate() {
            let place = places[row as usize] as usize;
            first[place] -= product(factors[0], columns, i);
            second[place] -= product(factors[1], columns, i);
        }
    }

    fn apply_wide(&mut self, source: &Source, scratch: &mut Scratch) {
        let Source { rows, count, pivots, height, .. } = *source;
        let lower = MatRef::from_column_major_slice(source.values, height, pivots.len());
        let lower = lower.get(height - rows.len().., ..);
        let places = self.places;
        let place = |row: u32| places[row as usize] as usize;
        let top = place(rows[0]);
        if place(rows[rows.len() - 1]) - top == rows.len() - 1 {
            let left = rows[0] as usize - self.columns.start;
            let (height, width) = (self.height, self.columns.len());
            let target = MatMut::from_column_major_slice_mut(self.values, height, width);
            let target = target.submatrix_mut(top, left, rows.len(), count);
            return scratch.multiplier.schur_product(target, Accum::Add, lower, pivots);
        }
        let area = rows.len() * count;
        scratch.product.resize(scratch.product.len().max(area), 0.0);
        let product = &mut scratch.product[..area];
        let target = MatMut::from_column_major_slice_mut(product, rows.len(), count);
        scratch.multiplier.schur_product(target, Accum::Replace, lower, pivots);
        scratch.places.clear();
        scratch.places.extend(rows.iter().map(|&row| places[row as usize]));
        for (j, product) in product.chunks_exact(rows.len()).enumerate() {
            let target = self.column(rows[j]);
            for (&place, value) in scratch.places[j..].iter().zip(&product[j..]) {
                target[place as usize] += value;
            }
        }
    }
}
