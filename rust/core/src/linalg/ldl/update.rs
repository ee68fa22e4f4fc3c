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

/// The finished part of a factor, as the panel after it sees it.
#[derive(Clone, Copy)]
pub(super) struct Finished<'a> {
    pub structure: &'a Structure,
    pub values: &'a [f64],
    pub pivots: &'a [f64],
    /// Where the target panel has each of its rows.
    pub places: &'a [u32],
}

/// Some columns of the target panel.
pub(super) struct Strip<'a> {
    pub values: &'a mut [f64],
    pub columns: Range<usize>,
    pub height: usize,
}

impl Strip<'_> {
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

/// The rows of a source panel from the first that is a column of the strip.
struct Source<'a> {
    values: &'a [f64],
    height: usize,
    pivots: &'a [f64],
    rows: &'a [u32],
    /// How many of `rows` are columns of the strip.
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

impl Finished<'_> {
    /// About the multiplications that `update` takes.
    #[inline]
    pub fn work(&self, update: &Update) -> usize {
        let source = &self.structure.panels[update.source as usize];
        let area = (source.height - update.from) as usize * (update.to - update.from) as usize;
        area * source.width as usize
    }

    /// Applies to `strip` its share of `updates`.
    pub fn apply(&self, updates: &[Update], strip: &mut Strip, scratch: &mut Scratch) {
        for update in updates {
            let panel = &self.structure.panels[update.source as usize];
            let rows = self.structure.rows(panel);
            let (mut from, mut to) = (update.from as usize, update.to as usize);
            while from < to && (rows[from] as usize) < strip.columns.start {
                from += 1;
            }
            while from < to && rows[to - 1] as usize >= strip.columns.end {
                to -= 1;
            }
            let source = Source {
                values: &self.values[panel.block()],
                height: rows.len(),
                pivots: &self.pivots[panel.columns()],
                rows: &rows[from..],
                count: to - from,
            };
            match panel.width {
                _ if from == to => {}
                1 => self.apply_narrow::<1>(&source, strip),
                2 => self.apply_narrow::<2>(&source, strip),
                3 => self.apply_narrow::<3>(&source, strip),
                4 => self.apply_narrow::<4>(&source, strip),
                _ => self.apply_wide(&source, strip, scratch),
            }
        }
    }

    /// With so few columns, a product costs less than storing it would.
    #[inline(always)]
    fn apply_narrow<const WIDTH: usize>(&self, source: &Source, strip: &mut Strip) {
        let mut j = 0;
        while j + 1 < source.count {
            self.apply_to_pair::<WIDTH>(source, j, strip);
            j += 2;
        }
        if j < source.count {
            let (rows, columns) = source.tail::<WIDTH>(j);
            let factors = source.factors(columns, 0);
            let target = strip.column(rows[0]);
            for (i, &row) in rows.iter().enumerate() {
                target[self.places[row as usize] as usize] -= product(factors, columns, i);
            }
        }
    }

    /// Two columns at once share the loads of the source. The second gets an entry above its
    /// diagonal, where nothing is read.
    #[inline(always)]
    fn apply_to_pair<const WIDTH: usize>(&self, source: &Source, j: usize, strip: &mut Strip) {
        let (rows, columns) = source.tail::<WIDTH>(j);
        let factors = [source.factors(columns, 0), source.factors(columns, 1)];
        let [first, second] = strip.pair(rows[0], rows[1]);
        for (i, &row) in rows.iter().enumerate() {
            let place = self.places[row as usize] as usize;
            first[place] -= product(factors[0], columns, i);
            second[place] -= product(factors[1], columns, i);
        }
    }

    fn apply_wide(&self, source: &Source, strip: &mut Strip, scratch: &mut Scratch) {
        let Source { rows, count, pivots, height, .. } = *source;
        let lower = MatRef::from_column_major_slice(source.values, height, pivots.len());
        let lower = lower.get(height - rows.len().., ..);
        let place = |row: u32| self.places[row as usize] as usize;
        let top = place(rows[0]);
        if place(rows[rows.len() - 1]) - top == rows.len() - 1 {
            let left = rows[0] as usize - strip.columns.start;
            let (height, width) = (strip.height, strip.columns.len());
            let target = MatMut::from_column_major_slice_mut(strip.values, height, width);
            let target = target.submatrix_mut(top, left, rows.len(), count);
            return scratch.multiplier.schur_product(target, Accum::Add, lower, pivots);
        }
        let area = rows.len() * count;
        scratch.product.resize(scratch.product.len().max(area), 0.0);
        let product = &mut scratch.product[..area];
        let target = MatMut::from_column_major_slice_mut(product, rows.len(), count);
        scratch.multiplier.schur_product(target, Accum::Replace, lower, pivots);
        scratch.places.clear();
        scratch.places.extend(rows.iter().map(|&row| self.places[row as usize]));
        for (j, product) in product.chunks_exact(rows.len()).enumerate() {
            let target = strip.column(rows[j]);
            for (&place, value) in scratch.places[j..].iter().zip(&product[j..]) {
                target[place as usize] += value;
            }
        }
    }
}
