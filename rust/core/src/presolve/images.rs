//! The columns of a problem as affine functions of those of a reduced one. With them, an inequality
//! that the solutions of the problem meet becomes one for the solutions of the reduced problem.

use crate::model::Bounds;
use crate::model::sum::Sum;
use crate::model::tolerances::ROUNDING;
use crate::sparse::{Entry, SparseSum};

/// A column whose image would have more terms counts as having none. Chains of substitutions could
/// otherwise take quadratic memory.
const MAX_TERMS: usize = 50;

#[derive(Clone, Copy)]
struct Image {
    constant: f64,
    /// Where its terms begin and end among all terms.
    terms: [u32; 2],
}

pub(crate) struct Images {
    images: Vec<Option<Image>>,
    terms: Vec<Entry>,
    /// The latest combination of images, by reduced column.
    sum: SparseSum,
}

impl Images {
    /// Each of so many `cols` as itself.
    pub fn identity(cols: usize) -> Self {
        let image = |j: u32| Some(Image { constant: 0.0, terms: [j, j + 1] });
        Self {
            images: (0..cols as u32).map(image).collect(),
            terms: (0..cols).map(|j| Entry::new(j, 1.0)).collect(),
            sum: SparseSum::new(cols),
        }
    }

    /// Gives the present columns the indices `places` among so many `cols`. The others have no
    /// image yet.
    pub fn spread(&mut self, cols: usize, places: impl Iterator<Item = usize>) {
        let present = std::mem::replace(&mut self.images, vec![None; cols]);
        places.zip(present).for_each(|(j, image)| self.images[j] = image);
    }

    /// Keeps only the first `cols` columns.
    pub fn truncate(&mut self, cols: usize) {
        self.images.truncate(cols);
    }

    /// The constant and the terms of the image of column `j`, if it has one.
    pub fn of(&self, j: usize) -> Option<(f64, &[Entry])> {
        let Image { constant, terms: [start, end] } = self.images[j]?;
        Some((constant, &self.terms[start as usize..end as usize]))
    }

    /// Takes note that column `j` is no affine function of the reduced ones.
    pub fn forget(&mut self, j: usize) {
        self.images[j] = None;
    }

    /// Takes note that column `j` is `constant` plus these `terms` in other columns.
    pub fn define(&mut self, j: usize, constant: f64, terms: impl Iterator<Item = Entry>) {
        let added = self.combine(terms).filter(|_| self.sum.touched() <= MAX_TERMS);
        self.images[j] = added.map(|added| {
            let start = self.terms.len() as u32;
            self.terms.extend(self.sum.entries().filter(|e| e.value() != 0.0));
            Image { constant: constant + added.value, terms: [start, self.terms.len() as u32] }
        });
    }

    /// The inequality `entries <= upper` in the reduced columns, which have the bounds `cols`.
    /// There is none if a column has no image.
    pub fn inequality(
        &mut self,
        entries: &[Entry],
        upper: f64,
        cols: &[Bounds],
    ) -> Option<(Vec<Entry>, f64)> {
        let constant = self.combine(entries.iter().copied())?;
        let images = entries.iter().filter_map(|e| Some((e.value(), self.of(e.index())?.1)));
        let is_rounded = |&(_, terms): &(f64, &[Entry])| !matches!(terms, [t] if t.value() == 1.0);
        let sizes = images.filter(is_rounded).flat_map(|(factor, terms)| {
            terms.iter().map(move |t| (factor * t.value()).abs() * cols[t.index()].size().max(1.0))
        });
        let error = ROUNDING * (constant.terms + sizes.sum::<f64>());
        let entries = self.sum.entries().filter(|e| e.value() != 0.0).collect();
        Some((entries, upper - constant.value + error))
    }

    /// Adds up the images of `terms`, and returns the constant.
    fn combine(&mut self, mut terms: impl Iterator<Item = Entry>) -> Option<Sum> {
        self.sum.clear();
        terms.try_fold(Sum::default(), |sum, e| {
            let Image { constant, terms: [start, end] } = self.images[e.index()]?;
            self.sum.add_scaled(e.value(), &self.terms[start as usize..end as usize]);
            Some(sum.plus(e.value() * constant))
        })
    }
}
