//! A compressed sparse matrix that grows only by whole lines.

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
