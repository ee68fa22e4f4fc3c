//! A compressed sparse matrix. A line is cheap to add; a change across the lines moves all entries.

use std::ops::Range;

use super::Entry;

/// Lines stored one after the other. The entries of a line are in no particular order.
#[derive(Clone, Debug, PartialEq)]
pub struct SparseMatrix {
    starts: Vec<u32>,
    entries: Vec<Entry>,
    width: usize,
}

impl Default for SparseMatrix {
    fn default() -> Self {
        Self::with_capacity(0, 0, 0)
    }
}

impl SparseMatrix {
    /// A matrix without lines, whose entries will have indices below `width`.
    pub fn with_capacity(width: usize, lines: usize, nonzeros: usize) -> Self {
        let mut starts = Vec::with_capacity(lines + 1);
        starts.push(0);
        Self { starts, entries: Vec::with_capacity(nonzeros), width }
    }

    /// Appends a line.
    pub fn push_line(&mut self, line: impl IntoIterator<Item = Entry>) {
        let start = self.entries.len();
        self.entries.extend(line);
        debug_assert!(self.entries[start..].iter().all(|e| e.index() < self.width));
        self.starts.push(u32::try_from(self.entries.len()).expect("under 2^32 nonzeros"));
    }

    /// Keeps only the first `lines`.
    pub fn truncate(&mut self, lines: usize) {
        self.starts.truncate(lines + 1);
        self.entries.truncate(self.starts[lines] as usize);
    }

    /// Gives each index its `successor`, or drops its entries if it has none. The successors count
    /// up from zero.
    pub fn retain_indices(&mut self, successor: &[Option<u32>]) {
        self.width = successor.iter().flatten().count();
        if self.width == successor.len() {
            return;
        }
        let (mut read, mut write) = (0, 0);
        for end in &mut self.starts[1..] {
            for k in std::mem::replace(&mut read, *end as usize)..*end as usize {
                let e = self.entries[k];
                if let Some(index) = successor[e.index()] {
                    self.entries[write] = Entry::new(index as usize, e.value());
                    write += 1;
                }
            }
            *end = write as u32;
        }
        self.entries.truncate(write);
    }

    /// Continues each line with that of `border`, whose indices come after the present ones.
    pub fn widen(&mut self, border: &Self) {
        let size = self.entries.len() + border.entries.len();
        assert!(u32::try_from(size).is_ok(), "under 2^32 nonzeros");
        // The entries from here on are in their new places.
        let mut moved = self.entries.len();
        self.entries.reserve_exact(border.entries.len());
        self.entries.resize(size, Entry::default());
        for k in (0..self.num_lines()).rev() {
            let (end, more) = (self.starts[k + 1] as usize, border.range(k));
            self.starts[k + 1] += more.end as u32;
            if !more.is_empty() {
                self.entries.copy_within(end..moved, end + more.end);
                moved = end;
                for (place, e) in self.entries[end + more.start..].iter_mut().zip(border.line(k)) {
                    *place = Entry::new(self.width + e.index(), e.value());
                }
            }
        }
        self.width += border.width;
    }

    /// The number of lines.
    #[inline]
    pub fn num_lines(&self) -> usize {
        self.starts.len() - 1
    }

    /// The length of a line when written densely.
    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    /// All nonzeros, line after line.
    #[inline]
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Where line `k` lies in [`Self::entries`].
    #[inline]
    pub fn range(&self, k: usize) -> Range<usize> {
        self.starts[k] as usize..self.starts[k + 1] as usize
    }

    /// The nonzeros of line `k`.
    #[inline]
    pub fn line(&self, k: usize) -> &[Entry] {
        &self.entries[self.range(k)]
    }

    /// The nonzeros of line `k`, to change in place.
    #[inline]
    pub(crate) fn line_mut(&mut self, k: usize) -> &mut [Entry] {
        let range = self.range(k);
        &mut self.entries[range]
    }

    /// Every line in turn.
    pub fn lines(&self) -> impl ExactSizeIterator<Item = &[Entry]> {
        self.starts.windows(2).map(|w| &self.entries[w[0] as usize..w[1] as usize])
    }

    /// How many lines have a nonzero at each index.
    pub fn cross_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.width];
        for e in &self.entries {
            counts[e.index()] += 1;
        }
        counts
    }

    /// The same matrix ordered the other way, each line sorted by index.
    pub fn transpose(&self) -> Self {
        let mut starts = vec![0; self.width + 1];
        let mut next = self.cross_counts();
        for (i, slot) in next.iter_mut().enumerate() {
            starts[i + 1] = starts[i] + *slot;
            *slot = starts[i];
        }
        let mut entries = vec![Entry::default(); self.entries.len()];
        for (k, line) in self.lines().enumerate() {
            for e in line {
                entries[next[e.index()] as usize] = Entry::new(k, e.value());
                next[e.index()] += 1;
            }
        }
        Self { starts, entries, width: self.num_lines() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::random::Random;

    /// Nine lines with the given indices of one endless matrix.
    fn part(indices: &[usize]) -> SparseMatrix {
        let mut matrix = SparseMatrix::with_capacity(indices.len(), 0, 0);
        for k in 0..9 {
            let value = |index: usize| Random::new((100 * index + k) as u64).unit();
            let line = indices.iter().enumerate().map(|(place, &i)| Entry::new(place, value(i)));
            matrix.push_line(line.filter(|e| e.value() > 0.6));
        }
        matrix
    }

    #[test]
    fn changes_across_the_lines_give_the_matrix_that_is_built_anew() {
        let mut matrix = part(&[0, 1, 2, 3, 4]);
        matrix.retain_indices(&[Some(0), None, Some(1), Some(2), None]);
        assert_eq!(matrix, part(&[0, 2, 3]));
        matrix.widen(&part(&[5, 6]));
        assert_eq!(matrix, part(&[0, 2, 3, 5, 6]));
    }
}
