//! A group of symmetries by its generators, and the stabilizer of a column in it (Seress,
//! "Permutation group algorithms", 2003).

use std::collections::HashSet;
use std::sync::Arc;

use super::permutation::Permutation;
use crate::sparse::{Classes, Lists};

/// The search for the generators of a stabilizer ends after this many candidates in a row, besides
/// two for each generator of the group, have joined no orbits.
const MAX_MISSES: usize = 20;

pub(crate) struct Group {
    pub(super) generators: Vec<Arc<Permutation>>,
    /// The orbits of more than one column, and each of their columns with its orbit, in ascending
    /// order.
    orbits: Lists<u32>,
    places: Vec<(u32, u32)>,
}

/// The orbits that some permutations make of a given set of columns.
struct Orbits<'a> {
    cols: &'a [(u32, u32)],
    classes: Classes,
}

impl<'a> Orbits<'a> {
    fn new(cols: &'a [(u32, u32)]) -> Self {
        Self { cols, classes: Classes::new(cols.len()) }
    }

    /// Returns whether `permutation` has joined two orbits.
    fn join(&mut self, permutation: &Permutation) -> bool {
        let place = |j: u32| self.cols.partition_point(|col| col.0 < j);
        permutation.moves().iter().fold(false, |has_joined, &(j, k)| {
            let (a, b) = (self.classes.find(place(j)).0, self.classes.find(place(k)).0);
            self.classes.join(a, b, false);
            has_joined || a != b
        })
    }
}

impl Group {
    /// The group of these `generators`, unless there are none.
    pub(super) fn new(generators: Vec<Arc<Permutation>>) -> Option<Arc<Self>> {
        let mut places: Vec<_> =
            generators.iter().flat_map(|it| it.moves()).map(|it| (it.0, 0)).collect();
        places.sort_unstable();
        places.dedup();
        let mut joined = Orbits::new(&places);
        generators.iter().for_each(|generator| _ = joined.join(generator));
        let mut members: Vec<_> =
            (0..places.len()).map(|k| (joined.classes.find(k).0, k)).collect();
        members.sort_unstable();
        let mut orbits = Lists::default();
        for orbit in members.chunk_by(|a, b| a.0 == b.0) {
            orbit.iter().for_each(|&(_, k)| places[k].1 = orbits.num_lists() as u32);
            orbits.push_list(orbit.iter().map(|&(_, k)| places[k].0));
        }
        (!places.is_empty()).then(|| Arc::new(Self { generators, orbits, places }))
    }

    /// The orbits of more than one column.
    pub fn orbits(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.orbits.num_lists()).map(|orbit| self.orbits.get(orbit))
    }

    /// The orbit of `col`, if the group moves it.
    pub fn orbit(&self, col: u32) -> Option<&[u32]> {
        let place = self.places.binary_search_by_key(&col, |it| it.0).ok()?;
        Some(self.orbits.get(self.places[place].1 as usize))
    }

    /// The number of columns that it moves.
    pub fn support(&self) -> usize {
        self.places.len()
    }

    /// The moves of all its generators.
    pub fn size(&self) -> usize {
        self.generators.iter().map(|generator| generator.moves().len()).sum()
    }

    /// The columns of the orbit of `col`, breadth first, each with a symmetry that takes `col`
    /// there. The list ends early once the symmetries have this many `moves` together.
    pub(super) fn transversal(&self, col: u32, mut moves: usize) -> Vec<(u32, Permutation)> {
        let (mut found, mut seen) = (vec![(col, Permutation::default())], HashSet::from([col]));
        let mut next = 0;
        while next < found.len() && moves > 0 {
            for generator in &self.generators {
                let image = generator.image(found[next].0);
                if moves > 0 && seen.insert(image) {
                    let way = found[next].1.then(generator);
                    moves = moves.saturating_sub(way.moves().len());
                    found.push((image, way));
                }
            }
            (next, moves) = (next + 1, moves.saturating_sub(self.generators.len()));
        }
        found
    }

    /// The symmetries that fix `col`, as far as Schreier's lemma finds them within so many `moves`,
    /// which it lowers by those that it makes.
    pub(super) fn stabilizer(&self, col: u32, moves: &mut usize) -> Option<Arc<Self>> {
        let mut generators = self.generators.clone();
        generators.retain(|generator| generator.image(col) == col);
        let mut orbits = Orbits::new(&self.places);
        generators.iter().for_each(|generator| _ = orbits.join(generator));
        let ways = self.transversal(col, *moves / 4);
        let (max_misses, mut misses) = (MAX_MISSES + 2 * self.generators.len(), 0);
        let pairs = ways.iter().flat_map(|way| self.generators.iter().map(move |it| (way, it)));
        for ((reached, way), generator) in pairs {
            if misses > max_misses || *moves == 0 {
                break;
            }
            let image = generator.image(*reached);
            let is_known =
                image == *reached && way.moves().iter().all(|it| generator.image(it.0) == it.0);
            let Some((_, back)) = ways.iter().find(|it| it.0 == image).filter(|_| !is_known) else {
                continue;
            };
            let candidate = way.then(generator).then(&back.inverse());
            *moves = moves.saturating_sub(4 * (way.moves().len() + generator.moves().len()));
            misses += 1;
            if orbits.join(&candidate) {
                generators.push(Arc::new(candidate));
                misses = 0;
            }
        }
        Self::new(generators)
    }
}
