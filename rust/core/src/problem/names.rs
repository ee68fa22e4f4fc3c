//! Names, and the index that finds a slot by its name.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use super::EditError;

/// The most characters in a name.
pub const MAX_NAME_CHARS: usize = 255;

/// From 1 to 255 characters, none of them an ASCII control character.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name(Arc<str>);

impl Name {
    /// The name `text`, or `None` if that is empty.
    pub fn new(text: &str) -> Result<Option<Self>, EditError> {
        if text.len() > MAX_NAME_CHARS && text.chars().count() > MAX_NAME_CHARS {
            Err(EditError::LongName)
        } else if text.bytes().any(|byte| byte.is_ascii_control()) {
            Err(EditError::ControlCharacter)
        } else {
            Ok((!text.is_empty()).then(|| Self(text.into())))
        }
    }

    /// The text.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

#[derive(Clone, Copy, Default)]
struct Neighbours {
    previous: u32,
    next: u32,
}

/// The slots that share a name form a ring, oldest first, so that every operation takes constant
/// time however many share it.
#[derive(Default)]
pub(super) struct NameIndex {
    oldest: HashMap<Arc<str>, u32>,
    rings: Vec<Neighbours>,
}

impl NameIndex {
    pub fn find(&self, name: &str) -> Option<usize> {
        self.oldest.get(name).map(|&slot| slot as usize)
    }

    pub fn insert(&mut self, name: &Name, slot: usize) {
        if self.rings.len() <= slot {
            self.rings.resize(slot + 1, Neighbours::default());
        }
        let own = slot as u32;
        match self.oldest.entry(name.0.clone()) {
            Entry::Vacant(entry) => {
                entry.insert(own);
                self.rings[slot] = Neighbours { previous: own, next: own };
            }
            Entry::Occupied(entry) => {
                let next = *entry.get();
                let previous = std::mem::replace(&mut self.rings[next as usize].previous, own);
                self.rings[previous as usize].next = own;
                self.rings[slot] = Neighbours { previous, next };
            }
        }
    }

    pub fn remove(&mut self, name: &Name, slot: usize) {
        let Neighbours { previous, next } = self.rings[slot];
        if next as usize == slot {
            self.oldest.remove(name.as_str());
            return;
        }
        self.rings[previous as usize].next = next;
        self.rings[next as usize].previous = previous;
        if let Some(oldest) = self.oldest.get_mut(name.as_str())
            && *oldest as usize == slot
        {
            *oldest = next;
        }
    }
}
