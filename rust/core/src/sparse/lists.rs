//! Many growable lists in one allocation.

use std::collections::TryReserveError;

/// Where a list lies in the pool.
#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: usize,
    len: u32,
    capacity: u32,
}

/// Numbered lists that share a pool.
///
/// A list that outgrows its place moves to the end of the pool and doubles, so the places that it
/// has left behind are together smaller than the one it holds. A cleared list keeps its place.
#[derive(Clone, Debug, Default)]
pub struct Lists<T> {
    spans: Vec<Span>,
    pool: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    /// No lists, with room for so many `lists` and `items`.
    pub fn with_capacity(lists: usize, items: usize) -> Self {
        Self { spans: Vec::with_capacity(lists), pool: Vec::with_capacity(items) }
    }

    /// Drops every list and keeps the memory.
    pub fn reset(&mut self) {
        self.spans.clear();
        self.pool.clear();
    }

    /// Replaces the contents by one empty list for each of `capacities`.
    pub fn lay_out(&mut self, capacities: impl IntoIterator<Item = u32>) {
        self.spans.clear();
        let mut end = 0;
        self.spans.extend(capacities.into_iter().map(|capacity| {
            let start = end;
            end += capacity as usize;
            Span { start, len: 0, capacity }
        }));
        self.pool.resize(end, T::default());
    }

    /// Appends `count` empty lists.
    pub fn try_push_empty(&mut self, count: usize) -> Result<(), TryReserveError> {
        self.spans.try_reserve(count)?;
        self.spans.resize(self.spans.len() + count, Span::default());
        Ok(())
    }

    /// Moves the lists side by side into a new pool, each with so many `more` default items. Those
    /// counts become the places of the new items.
    pub fn lengthen(&mut self, more: &mut [u32]) {
        let lengths = self.spans.iter().zip(&*more).map(|(span, more)| (span.len + more) as usize);
        let mut pool = Vec::with_capacity(lengths.sum());
        for (span, more) in self.spans.iter_mut().zip(more) {
            let (start, len) = (pool.len(), span.len + *more);
            pool.extend_from_slice(&self.pool[span.start..span.start + span.len as usize]);
            *more = pool.len() as u32;
            pool.resize(start + len as usize, T::default());
            *span = Span { start, len, capacity: len };
        }
        self.pool = pool;
    }

    /// Keeps the items of list `k` that `stay`, and returns how many those are.
    #[inline]
    pub fn retain(&mut self, k: usize, stay: impl Fn(T) -> bool) -> usize {
        let (items, mut kept) = (self.get_mut(k), 0);
        for place in 0..items.len() {
            items[kept] = items[place];
            kept += usize::from(stay(items[kept]));
        }
        self.spans[k].len = kept as u32;
        kept
    }

    /// Appends a list that holds `items`.
    #[inline]
    pub fn push_list(&mut self, items: impl IntoIterator<Item = T>) {
        let span = self.store(items);
        self.spans.push(span);
    }

    /// Makes list `k` hold `items`, at the end of the pool.
    #[inline]
    pub fn replace_list(&mut self, k: usize, items: impl IntoIterator<Item = T>) {
        self.spans[k] = self.store(items);
    }

    #[inline]
    fn store(&mut self, items: impl IntoIterator<Item = T>) -> Span {
        let start = self.pool.len();
        self.pool.extend(items);
        let len = (self.pool.len() - start) as u32;
        Span { start, len, capacity: len }
    }

    /// Makes room for so many more `items` at the end of the pool.
    pub fn reserve_pool(&mut self, items: usize) {
        self.pool.reserve(items);
    }

    /// Takes back the latest [`Self::push_list`]. No list may have moved since.
    pub fn pop_list(&mut self) {
        let span = self.spans.pop().expect("there is a list");
        debug_assert_eq!(span.start + span.capacity as usize, self.pool.len());
        self.pool.truncate(span.start);
    }

    /// The number of lists.
    #[inline]
    pub fn num_lists(&self) -> usize {
        self.spans.len()
    }

    /// The whole pool. It is just the lists' items if they all came through [`Self::push_list`].
    pub fn pool(&self) -> &[T] {
        &self.pool
    }

    /// The whole pool, to change in place.
    pub fn pool_mut(&mut self) -> &mut [T] {
        &mut self.pool
    }

    /// The length of list `k`.
    #[inline]
    pub fn len(&self, k: usize) -> usize {
        self.spans[k].len as usize
    }

    /// The items of list `k`.
    #[inline]
    pub fn get(&self, k: usize) -> &[T] {
        let span = self.spans[k];
        &self.pool[span.start..span.start + span.len as usize]
    }

    /// The items of list `k`, to change in place.
    #[inline]
    pub fn get_mut(&mut self, k: usize) -> &mut [T] {
        let span = self.spans[k];
        &mut self.pool[span.start..span.start + span.len as usize]
    }

    /// Appends `item` to list `k`.
    #[inline]
    pub fn push(&mut self, k: usize, item: T) {
        self.reserve(k, 1);
        let span = &mut self.spans[k];
        self.pool[span.start + span.len as usize] = item;
        span.len += 1;
    }

    /// Makes room for `extra` more items in list `k`.
    #[inline]
    pub fn reserve(&mut self, k: usize, extra: usize) {
        let span = self.spans[k];
        if span.len as usize + extra > span.capacity as usize {
            self.relocate(k, span.len as usize + extra);
        }
    }

    #[cold]
    fn relocate(&mut self, k: usize, needed: usize) {
        let span = &mut self.spans[k];
        let capacity = needed.max(2 * span.capacity as usize).max(4).min(u32::MAX as usize);
        let start = self.pool.len();
        self.pool.extend_from_within(span.start..span.start + span.len as usize);
        self.pool.resize(start + capacity, T::default());
        span.start = start;
        span.capacity = capacity as u32;
    }

    /// Removes the item at `place` of list `k` and puts the list's last item there.
    #[inline]
    pub fn swap_remove(&mut self, k: usize, place: usize) -> T {
        let span = &mut self.spans[k];
        debug_assert!(place < span.len as usize);
        span.len -= 1;
        let item = self.pool[span.start + place];
        self.pool[span.start + place] = self.pool[span.start + span.len as usize];
        item
    }

    /// Gives list `k` the length `len`. Items that [`Self::clear`] has dropped come back, unless
    /// others have been pushed since.
    #[inline]
    pub fn set_len(&mut self, k: usize, len: usize) {
        debug_assert!(len <= self.spans[k].capacity as usize);
        self.spans[k].len = len as u32;
    }

    /// Empties list `k`.
    #[inline]
    pub fn clear(&mut self, k: usize) {
        self.spans[k].len = 0;
    }
}
