//! A set of indices whose members are visited 64 places at a time.

/// One bit for each index.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct BitSet {
    words: Vec<u64>,
}

impl BitSet {
    /// The indices below `size` for which `is_member` holds.
    pub fn new(size: usize, is_member: impl Fn(usize) -> bool) -> Self {
        let mut set = Self { words: vec![0; size.div_ceil(64)] };
        (0..size).for_each(|k| _ = set.replace(k, is_member(k)));
        set
    }

    #[inline]
    pub fn contains(&self, k: usize) -> bool {
        self.words[k / 64] >> (k % 64) & 1 != 0
    }

    /// Sets whether `k` is a member, and returns whether it was one.
    #[inline]
    pub fn replace(&mut self, k: usize, is_member: bool) -> bool {
        let was_member = self.contains(k);
        self.words[k / 64] ^= u64::from(was_member != is_member) << (k % 64);
        was_member
    }

    /// The members, in ascending order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = usize> + Clone {
        self.words.iter().enumerate().flat_map(|(w, &(mut word))| {
            std::iter::from_fn(move || {
                let member = (word != 0).then(|| 64 * w + word.trailing_zeros() as usize);
                word &= word.wrapping_sub(1);
                member
            })
        })
    }
}

/// Visits the index of each set bit of word number `w` of a bit set.
#[inline(always)]
pub fn for_each_bit(w: usize, mut word: u64, mut visit: impl FnMut(usize)) {
    while word != 0 {
        visit(64 * w + word.trailing_zeros() as usize);
        word &= word - 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_its_members_across_words() {
        let mut set = BitSet::new(200, |k| k % 63 == 0);
        assert!(set.replace(63, false) && !set.replace(64, true) && set.replace(0, true));
        assert_eq!(Vec::from_iter(set.iter()), [0, 64, 126, 189]);
    }
}
