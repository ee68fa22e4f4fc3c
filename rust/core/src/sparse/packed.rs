//! A list of known greatest length that can be filtered into without branching.

use std::ops::{Deref, DerefMut};

/// A reusable list. Whether a value of a solve is zero cannot be predicted, so the hot loops write
/// every item and advance the length only for those that count.
#[derive(Clone, Debug, Default)]
pub struct Packed<T> {
    items: Vec<T>,
    len: usize,
}

/// Writes the items of a [`Packed`] list, whose length it sets when dropped.
pub struct Packer<'a, T> {
    items: &'a mut [T],
    written: usize,
    len: &'a mut usize,
}

impl<T: Copy + Default> Packed<T> {
    /// Empties the list, and returns a writer for up to `most` items.
    #[inline]
    pub fn refill(&mut self, most: usize) -> Packer<'_, T> {
        if self.items.len() <= most {
            self.items.resize(most + 1, T::default());
        }
        Packer { items: &mut self.items, written: 0, len: &mut self.len }
    }
}

impl<T> Packer<'_, T> {
    /// Appends `item` if `keep` holds.
    #[inline(always)]
    pub fn push_if(&mut self, item: T, keep: bool) {
        self.items[self.written] = item;
        self.written += usize::from(keep);
    }
}

impl<T> Drop for Packer<'_, T> {
    #[inline]
    fn drop(&mut self) {
        *self.len = self.written;
    }
}

impl<T> Deref for Packed<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items[..self.len]
    }
}

impl<T> DerefMut for Packed<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items[..self.len]
    }
}
