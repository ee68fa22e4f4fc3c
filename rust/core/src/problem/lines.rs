//! All the rows, or all the columns: their order, their slots and their names.

use std::collections::TryReserveError;

use super::names::NameIndex;
use super::order::Order;
use super::{EditError, Line, Name};

/// A journal is given up once it is longer than this part of the lines, plus a few entries. Reading
/// it would then save little against a solve.
const JOURNAL_PART: usize = 8;
const JOURNAL_ALLOWANCE: usize = 16;

#[derive(Default)]
pub(super) struct Lines {
    order: Order,
    /// The slots that deleted lines have left, to be used again. They have no name.
    vacant: Vec<u32>,
    // The next two are indexed by slot.
    records: Vec<Line>,
    names: Vec<Option<Name>>,
    index: Option<NameIndex>,
    /// The position of each line that has been edited or appended, and what it was just before.
    /// Deleting a line, or a pass that may change all of them, ends the journal.
    pub journal: Option<Vec<(usize, Line)>>,
}

impl Lines {
    /// The lines `records`, each in the slot of its position.
    pub fn new(records: Vec<Line>, names: Vec<Option<Name>>) -> Self {
        Self { order: Order::identity(records.len()), records, names, ..Self::default() }
    }

    /// A copy with the same slots and no index.
    pub fn duplicate(&self, with_names: bool) -> Self {
        Self {
            order: self.order.clone(),
            vacant: self.vacant.clone(),
            records: self.records.clone(),
            names: if with_names { self.names.clone() } else { vec![None; self.names.len()] },
            index: None,
            journal: None,
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.order.len()
    }

    pub fn num_slots(&self) -> usize {
        self.records.len()
    }

    #[inline]
    pub fn slot(&self, position: usize) -> usize {
        self.order.slot(position)
    }

    #[inline]
    pub fn position(&self, slot: usize) -> usize {
        self.order.position(slot)
    }

    #[inline]
    pub fn get(&self, position: usize) -> &Line {
        &self.records[self.slot(position)]
    }

    #[inline]
    pub fn get_mut(&mut self, position: usize) -> &mut Line {
        self.note(position);
        &mut self.records[self.order.slot(position)]
    }

    /// Writes the line at `position` into the journal.
    #[inline]
    pub fn note(&mut self, position: usize) {
        if let Some(journal) = &mut self.journal {
            journal.push((position, self.records[self.order.slot(position)]));
            if journal.len() > JOURNAL_ALLOWANCE + self.order.len() / JOURNAL_PART {
                self.journal = None;
            }
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Line> {
        self.order.iter().map(|slot| &self.records[slot])
    }

    /// Calls `change` with every position and its line, in order.
    pub fn update(&mut self, mut change: impl FnMut(usize, &mut Line)) {
        self.journal = None;
        self.close_gaps();
        for (position, slot) in self.order.iter().enumerate() {
            change(position, &mut self.records[slot]);
        }
    }

    /// Prepares for a pass over the whole matrix, which asks for many positions.
    pub fn close_gaps(&mut self) {
        self.order.close_gaps();
    }

    /// Makes room for `count` more lines, and says how many of them need a new slot.
    pub fn try_reserve(&mut self, count: usize) -> Result<usize, TryReserveError> {
        let fresh = count.saturating_sub(self.vacant.len());
        self.records.try_reserve(fresh)?;
        self.names.try_reserve(fresh)?;
        self.order.try_reserve(count, fresh)?;
        Ok(fresh)
    }

    /// Gives back the room that no line uses.
    pub fn shrink_to_fit(&mut self) {
        self.records.shrink_to_fit();
        self.names.shrink_to_fit();
        self.order.shrink_to_fit();
    }

    /// Appends `count` nameless copies of `line`.
    pub fn append(&mut self, count: usize, line: Line) {
        let (first, reused) = (self.len(), count.min(self.vacant.len()));
        for slot in self.vacant.drain(self.vacant.len() - reused..).rev() {
            self.records[slot as usize] = line;
            self.order.push(slot as usize);
        }
        let slots = self.num_slots() + count - reused;
        (self.num_slots()..slots).for_each(|slot| self.order.push(slot));
        self.records.resize(slots, line);
        self.names.resize(slots, None);
        (first..first + count).for_each(|position| self.note(position));
    }

    /// Removes the lines at `doomed`, which are distinct positions, and renumbers the later ones.
    pub fn remove(&mut self, doomed: &[usize]) {
        let first = self.vacant.len();
        self.journal = None;
        for &position in doomed {
            self.set_name(position, None);
            self.vacant.push(self.slot(position) as u32);
        }
        self.order.remove(&self.vacant[first..]);
    }

    pub fn name(&self, position: usize) -> Option<&Name> {
        self.names[self.slot(position)].as_ref()
    }

    pub fn set_name(&mut self, position: usize, name: Option<Name>) {
        self.note(position);
        let slot = self.slot(position);
        if let Some(index) = &mut self.index {
            if let Some(old) = &self.names[slot] {
                index.remove(old, slot);
            }
            if let Some(new) = &name {
                index.insert(new, slot);
            }
        }
        self.names[slot] = name;
    }

    pub fn set_indexed(&mut self, indexed: bool) {
        if !indexed {
            self.index = None;
        } else if self.index.is_none() {
            let mut index = NameIndex::default();
            for position in 0..self.len() {
                if let Some(name) = self.name(position) {
                    index.insert(name, self.slot(position));
                }
            }
            self.index = Some(index);
        }
    }

    pub fn is_indexed(&self) -> bool {
        self.index.is_some()
    }

    pub fn find(&self, name: &str) -> Result<Option<usize>, EditError> {
        let index = self.index.as_ref().ok_or(EditError::NoIndex)?;
        Ok(index.find(name).map(|slot| self.position(slot)))
    }
}
