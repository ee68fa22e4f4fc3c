//! The search for automorphisms (McKay, "Practical graph isomorphism", 1981).
//!
//! Vertices are singled out in turn until every cell has one member. Then each of those choices,
//! last first, is replaced by the others of its cell. A replacement that can be followed to the end
//! with the same traces pairs the vertices off by position.

use crate::model::colouring::{Graph, Partition};
use crate::runtime::Watch;
use crate::sparse::Classes;

/// The work of one visit of the refinement, and of building each edge of the graph.
const VISIT_WORK: usize = 5;
const EDGE_WORK: usize = 15;

/// The search may make this many visits for each edge and each vertex, plus `FREE_VISITS`.
const VISITS_PER_EDGE: usize = 100;
const FREE_VISITS: usize = 500_000;

/// The choices tried in one cell before a replacement is given up. That may miss a symmetry, but
/// avoids an exponential search.
const MAX_TRIES: usize = 8;

/// One choice of the first path.
#[derive(Clone, Copy)]
struct Level {
    vertex: u32,
    cell: u32,
    mark: usize,
    trace: u64,
}

struct Finder<'a> {
    partition: Partition<'a>,
    path: Vec<Level>,
    /// The order of the vertices at the end of the first path.
    leaf: Vec<u32>,
}

/// Permutations of the vertices that keep `graph`; perhaps too few to generate all such.
pub(super) fn find(graph: &Graph, watch: &mut Watch) -> Vec<Vec<u32>> {
    let count = graph.colours.len();
    let budget = FREE_VISITS + VISITS_PER_EDGE * (graph.edges.entries().len() + count);
    let (mut partition, mut path) = (Partition::by_colour(graph), Vec::new());
    while watch.check().is_ok() && partition.refine_once().is_some() {}
    for vertex in 0..count as u32 {
        if !partition.is_alone(vertex) {
            if watch.check().is_err() {
                return Vec::new();
            }
            let (cell, mark) = (partition.cell_of(vertex), partition.mark());
            path.push(Level { vertex, cell, mark, trace: partition.single_out(vertex) });
        }
    }
    let mut finder = Finder { leaf: partition.order.clone(), partition, path };
    let (mut orbits, mut generators) = (Classes::new(count), Vec::new());
    'levels: for depth in (0..finder.path.len()).rev() {
        let Level { vertex, cell, mark, .. } = finder.path[depth];
        finder.partition.backtrack(mark);
        for other in finder.partition.members(cell).to_vec() {
            if orbits.find(other as usize).0 == orbits.find(vertex as usize).0 {
                continue;
            }
            if finder.partition.work > budget || watch.check().is_err() {
                break 'levels;
            }
            let image = finder.follow(depth, other).filter(|image| graph.is_kept_by(image));
            finder.partition.backtrack(mark);
            for (v, &w) in image.iter().flatten().enumerate() {
                orbits.join(v, w as usize, false);
            }
            generators.extend(image);
        }
    }
    watch.spend(VISIT_WORK * finder.partition.work + EDGE_WORK * graph.edges.entries().len());
    generators
}

impl Finder<'_> {
    /// The permutation that results from choosing `vertex` at `depth`, if the traces agree.
    fn follow(&mut self, depth: usize, vertex: u32) -> Option<Vec<u32>> {
        if self.partition.single_out(vertex) != self.path[depth].trace {
            return None;
        }
        for &level in &self.path[depth + 1..] {
            let partition = &mut self.partition;
            // The same vertex, or else the one that swaps with it, keeps the permutation small.
            let partner = self.leaf[partition.position[level.vertex as usize] as usize];
            let first = partition.order[level.cell as usize];
            if partition.cell_of(first) != level.cell || partition.is_alone(first) {
                return None;
            }
            let preferred = [level.vertex, partner].into_iter();
            let preferred = preferred.filter(|&v| partition.cell_of(v) == level.cell);
            let members = partition.members(level.cell).iter().copied();
            let tries: Vec<u32> = preferred.chain(members).take(MAX_TRIES).collect();
            let mark = partition.mark();
            tries.into_iter().find(|&v| {
                partition.backtrack(mark);
                partition.single_out(v) == level.trace
            })?;
        }
        self.partition.work += 4 * self.leaf.len();
        let mut image = vec![0; self.leaf.len()];
        self.leaf.iter().zip(&self.partition.order).for_each(|(&v, &w)| image[v as usize] = w);
        Some(image)
    }
}
