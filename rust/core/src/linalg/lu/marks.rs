//! The steps at which a vector under solution may be nonzero.

use crate::sparse::for_each_bit;

/// Up to this many words, looking at each costs less than keeping a summary of them.
const FEW_WORDS: usize = 96;

/// A bit set of two levels, so that a pass over it skips 4,096 clear bits at a time.
#[derive(Clone, Debug, Default)]
pub(super) struct Marks {
    /// One bit for each step.
    pub words: Vec<u64>,
    /// One bit for each word, clear only if the word is zero. In a small set all are set.
    pub summary: Vec<u64>,
}

impl Marks {
    /// Changes the number of steps of an empty set.
    pub fn resize(&mut self, steps: usize) {
        let words = steps.div_ceil(64);
        if words != self.words.len() {
            self.words.resize(words, 0);
            self.summary.clear();
            self.summary.resize(words.div_ceil(64), 0);
            if !self.is_large() {
                (0..words).for_each(|w| self.summary[w / 64] |= 1 << (w % 64));
            }
        }
    }

    /// Whether the summary is kept up.
    #[inline(always)]
    pub fn is_large(&self) -> bool {
        self.words.len() > FEW_WORDS
    }

    /// Visits the marked steps in ascending order.
    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (s, &used) in self.summary.iter().enumerate() {
            for_each_bit(s, used, |w| for_each_bit(w, self.words[w], &mut visit));
        }
    }

    /// Like [`Self::for_each`], and empties the set.
    #[inline(always)]
    pub fn drain(&mut self, mut visit: impl FnMut(usize)) {
        let is_large = self.is_large();
        for (s, used) in self.summary.iter_mut().enumerate() {
            for_each_bit(s, if is_large { std::mem::take(used) } else { *used }, |w| {
                for_each_bit(w, std::mem::take(&mut self.words[w]), &mut visit);
            });
        }
    }
}

/// Sets bit `k` of `words`.
#[inline(always)]
pub(super) fn set(words: &mut [u64], k: usize) {
    words[k / 64] |= 1 << (k % 64);
}
