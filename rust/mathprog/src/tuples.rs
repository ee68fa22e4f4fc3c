//! An ordered set of tuples, with the indexes that are built when they are first needed.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use arrayvec::ArrayVec;
use hashbrown::HashTable;

use crate::limits::MAX_DIMENSION;
use crate::value::Value;

/// One tuple, on the stack.
pub(crate) type Key = ArrayVec<Value, MAX_DIMENSION>;

/// Some of the components of a tuple, as bits.
pub(crate) type Mask = u32;

/// The mask of all components, however many there are.
pub(crate) const ALL: Mask = Mask::MAX;

/// A set of at most this many tuples is scanned, which is quicker than hashing.
const MOST_SCANNED: usize = 4;

pub(crate) fn has(mask: Mask, component: usize) -> bool {
    mask == ALL || mask >> component & 1 == 1
}

pub(crate) fn project(tuple: &[Value], mask: Mask) -> Key {
    tuple.iter().enumerate().filter(|&(k, _)| has(mask, k)).map(|(_, &value)| value).collect()
}

/// Multiplicative hashing. Small whole numbers differ in their upper bits alone, so the two halves
/// of the product are folded together.
#[inline]
fn hash(tuple: &[Value]) -> u64 {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    tuple.iter().fold(GOLDEN_RATIO, |hash, value| {
        let product = u128::from(hash ^ value.identity()) * u128::from(GOLDEN_RATIO);
        product as u64 ^ (product >> 64) as u64
    })
}

/// An index with a cell for each tuple of a product. Loops go through it nearly in order, where a
/// large hash table would miss the processor's cache at each step.
struct Grid {
    axes: Vec<Arc<Tuples>>,
    /// One more than the tuple's position, or 0.
    cells: Vec<u32>,
}

impl Grid {
    fn cell(&self, tuple: &[Value]) -> Option<usize> {
        let mut parts = self.axes.iter().zip(tuple);
        parts.try_fold(0, |cell, (axis, &value)| {
            Some(cell * axis.len + axis.find_by_hash(&[value])?)
        })
    }

    /// Records the position of a tuple. Returns false for a tuple outside the product.
    fn record(&mut self, tuple: &[Value], position: usize) -> bool {
        self.cell(tuple).map(|cell| self.cells[cell] = position as u32 + 1).is_some()
    }
}

#[derive(Default)]
pub(crate) struct Tuples {
    width: usize,
    len: usize,
    values: Vec<Value>,
    index: OnceLock<HashTable<u32>>,
    /// If there is a grid, it takes the place of the hash index.
    grid: Option<Box<Grid>>,
    is_ascending: OnceLock<bool>,
    /// The results of [`Self::groups`] so far, each with its arguments.
    groups: Mutex<Vec<([Mask; 2], Arc<Groups>)>>,
}

impl Tuples {
    pub fn new(width: usize) -> Self {
        Self::with_capacity(width, 0)
    }

    pub fn with_capacity(width: usize, count: usize) -> Self {
        Self { width, values: Vec::with_capacity(width * count), ..Self::default() }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn get(&self, position: usize) -> &[Value] {
        &self.values[position * self.width..][..self.width]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[Value]> {
        (0..self.len).map(|position| self.get(position))
    }

    #[inline]
    pub fn find(&self, tuple: &[Value]) -> Option<usize> {
        match &self.grid {
            Some(grid) => (grid.cells[grid.cell(tuple)?] as usize).checked_sub(1),
            None => self.find_by_hash(tuple),
        }
    }

    #[inline(always)]
    fn find_by_hash(&self, tuple: &[Value]) -> Option<usize> {
        if self.len <= MOST_SCANNED {
            return self.iter().position(|member| member == tuple);
        }
        let index = self.index.get_or_init(|| self.build_index());
        index.find(hash(tuple), |&k| self.get(k as usize) == tuple).map(|&k| k as usize)
    }

    #[inline]
    pub fn contains(&self, tuple: &[Value]) -> bool {
        self.find(tuple).is_some()
    }

    fn build_index(&self) -> HashTable<u32> {
        let mut index = HashTable::with_capacity(self.len);
        for (k, tuple) in self.iter().enumerate() {
            index.insert_unique(hash(tuple), k as u32, |&k| hash(self.get(k as usize)));
        }
        index
    }

    pub fn has_grid(&self) -> bool {
        self.grid.is_some()
    }

    /// Finds the members by their place in the product of `axes`, for as long as it holds them all.
    pub fn use_grid(&mut self, axes: Vec<Arc<Tuples>>) {
        self.index = OnceLock::new();
        let mut grid = Grid { cells: vec![0; axes.iter().map(|axis| axis.len).product()], axes };
        let holds_all =
            self.iter().enumerate().all(|(position, tuple)| grid.record(tuple, position));
        self.grid = holds_all.then(|| Box::new(grid));
    }

    /// Adds a tuple that is not yet a member, and returns its position.
    #[inline]
    pub fn push(&mut self, tuple: &[Value]) -> usize {
        let Self { width, len, values, index, grid, .. } = self;
        values.extend_from_slice(tuple);
        grid.take_if(|grid| !grid.record(tuple, *len));
        if let Some(index) = index.get_mut() {
            let rehash = |&k: &u32| hash(&values[k as usize * *width..][..*width]);
            index.insert_unique(hash(tuple), *len as u32, rehash);
        }
        *len += 1;
        *len - 1
    }

    /// Adds a tuple, and returns whether it is new.
    pub fn insert(&mut self, tuple: &[Value]) -> bool {
        let is_new = !self.contains(tuple);
        if is_new {
            self.push(tuple);
        }
        is_new
    }

    pub fn truncate(&mut self, len: usize) {
        self.values.truncate(len * self.width);
        (self.len, self.index, self.grid) = (len, OnceLock::new(), None);
    }

    /// Whether the members of this finished set are single numbers in rising order.
    pub fn is_ascending(&self) -> bool {
        *self.is_ascending.get_or_init(|| {
            let numbers = self.values.iter().map(|value| value.number());
            self.width == 1 && numbers.clone().all(|it| it.is_some()) && numbers.is_sorted()
        })
    }

    /// The members of this finished set by their `known` components. Of those that also agree in
    /// the `wanted` ones, only the first is listed.
    pub fn groups(&self, known: Mask, wanted: Mask) -> Arc<Groups> {
        let mut all = self.groups.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, groups)) = all.iter().find(|(masks, _)| *masks == [known, wanted]) {
            return Arc::clone(groups);
        }
        let groups = Arc::new(Groups::new(self, known, wanted));
        all.push(([known, wanted], Arc::clone(&groups)));
        groups
    }
}

/// The positions of a set's members, in their order, for each value of some of their components.
pub(crate) struct Groups {
    keys: Tuples,
    starts: Vec<u32>,
    positions: Vec<u32>,
}

impl Groups {
    fn new(set: &Tuples, known: Mask, wanted: Mask) -> Self {
        let width = |mask| (0..set.width).filter(|&k| has(mask, k)).count();
        let (mut keys, mut seen) = (Tuples::new(width(known)), Tuples::new(width(known | wanted)));
        let mut pairs = Vec::new();
        for (position, tuple) in set.iter().enumerate() {
            if seen.width == set.width || seen.insert(&project(tuple, known | wanted)) {
                let key = project(tuple, known);
                let group = keys.find(&key).unwrap_or_else(|| keys.push(&key));
                pairs.push((group as u32, position as u32));
            }
        }
        pairs.sort_unstable();
        let mut starts = vec![0; keys.len + 1];
        for (end, &(group, _)) in (1..).zip(&pairs) {
            starts[group as usize + 1] = end;
        }
        Self { keys, starts, positions: pairs.into_iter().map(|pair| pair.1).collect() }
    }

    pub fn get(&self, key: &[Value]) -> &[u32] {
        let span = |k: usize| self.starts[k] as usize..self.starts[k + 1] as usize;
        self.keys.find(key).map_or(&[], |k| &self.positions[span(k)])
    }
}
