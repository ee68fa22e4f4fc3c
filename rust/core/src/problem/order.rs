//! The order of the rows, or of the columns: which slot is at which position.
//!
//! Renumbering all later lines at each deletion would make deleting them one by one quadratic. So a
//! deleted line leaves a *gap* at its *place* in the sequence, and a position is a place less the
//! gaps before it. The gaps are closed together, once there are enough to pay for that.

use std::collections::TryReserveError;

/// What the sequence holds at a gap.
const GAP: u32 = u32::MAX;

/// The square of the number of gaps may reach this many times the places that closing them would
/// move. That balances the cost of closing with that of keeping the gaps sorted.
const PATIENCE: usize = 16;

#[derive(Clone, Default)]
pub(super) struct Order {
    /// The slot at each place.
    slots: Vec<u32>,
    /// The place of each slot that is in use.
    places: Vec<u32>,
    /// The places that are gaps, ascending.
    gaps: Vec<u32>,
}

impl Order {
    /// `count` lines, each in the slot of its position.
    pub fn identity(count: usize) -> Self {
        let slots: Vec<u32> = (0..count as u32).collect();
        Self { places: slots.clone(), slots, gaps: Vec::new() }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.slots.len() - self.gaps.len()
    }

    #[inline]
    pub fn slot(&self, position: usize) -> usize {
        self.slots[self.place(position)] as usize
    }

    #[inline]
    pub fn position(&self, slot: usize) -> usize {
        let place = self.places[slot];
        place as usize - self.gaps.partition_point(|&gap| gap < place)
    }

    /// The slots, by position.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = usize> {
        let mut slots = self.slots.iter().filter(|&&slot| slot != GAP);
        (0..self.len()).map(move |_| *slots.next().expect("the gaps are counted") as usize)
    }

    /// Makes room for `count` more lines, of which `fresh` have a slot that has never been used.
    pub fn try_reserve(&mut self, count: usize, fresh: usize) -> Result<(), TryReserveError> {
        self.places.try_reserve(fresh)?;
        self.slots.try_reserve(count)
    }

    pub fn shrink_to_fit(&mut self) {
        self.places.shrink_to_fit();
        self.slots.shrink_to_fit();
    }

    /// Appends the line in `slot`, which is vacant or the first never to have been used.
    pub fn push(&mut self, slot: usize) {
        let place = self.slots.len() as u32;
        match self.places.get_mut(slot) {
            Some(old) => *old = place,
            None => self.places.push(place),
        }
        self.slots.push(slot as u32);
    }

    /// Takes out the lines in `slots`, which are distinct and in use.
    pub fn remove(&mut self, slots: &[u32]) {
        let places = || slots.iter().map(|&slot| self.places[slot as usize]);
        let Some(first) = places().chain(self.gaps.first().copied()).min() else { return };
        places().for_each(|place| self.slots[place as usize] = GAP);
        let gaps = self.gaps.len() + slots.len();
        if gaps.saturating_mul(gaps) > PATIENCE * (self.slots.len() - first as usize - gaps) {
            return self.close_from(first as usize);
        }
        for place in places() {
            self.gaps.insert(self.gaps.partition_point(|&gap| gap < place), place);
        }
    }

    /// Makes each position a place, so that finding one takes no search.
    pub fn close_gaps(&mut self) {
        if let Some(&first) = self.gaps.first() {
            self.close_from(first as usize);
        }
    }

    fn close_from(&mut self, first: usize) {
        let mut kept = first;
        for place in first..self.slots.len() {
            let slot = self.slots[place];
            if slot != GAP {
                self.slots[kept] = slot;
                self.places[slot as usize] = kept as u32;
                kept += 1;
            }
        }
        self.slots.truncate(kept);
        self.gaps.clear();
    }

    #[inline]
    fn place(&self, position: usize) -> usize {
        // Gap `k` has `gaps[k] - k` lines before it.
        let (mut passed, mut end) = (0, self.gaps.len());
        while passed < end {
            let k = passed.midpoint(end);
            if self.gaps[k] as usize - k <= position {
                passed = k + 1;
            } else {
                end = k;
            }
        }
        position + passed
    }
}
