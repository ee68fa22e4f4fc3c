//! An ordered partition of a graph's vertices, refined until the members of a cell look alike.
//!
//! Every choice in a refinement goes by position and by hash, never by a vertex's number. So two
//! partitions that a symmetry maps onto each other stay so, and leave the same *trace*.

use super::graph::Graph;
use crate::runtime::random::mix;

pub(crate) struct Partition<'a> {
    graph: &'a Graph,
    /// The vertices, cell by cell, and each one's position there.
    pub order: Vec<u32>,
    pub position: Vec<u32>,
    /// A cell is named by its first position. Each vertex's cell, and each cell's size.
    cell: Vec<u32>,
    size: Vec<u32>,
    /// The cells that have been split off, in turn.
    splits: Vec<u32>,
    queue: Vec<u32>,
    is_queued: Vec<bool>,
    /// For each vertex, a hash of its edges into the splitting cell; zero if it has none.
    hashes: Vec<u64>,
    touched: Vec<u32>,
    pub work: usize,
}

impl<'a> Partition<'a> {
    /// The vertices of each colour as a cell, not yet refined.
    pub fn by_colour(graph: &'a Graph) -> Self {
        let count = graph.colours.len();
        let mut partition = Self {
            graph,
            order: (0..count as u32).collect(),
            position: (0..count as u32).collect(),
            cell: vec![0; count],
            size: vec![count as u32; count],
            splits: Vec::new(),
            queue: vec![0],
            is_queued: (0..count).map(|cell| cell == 0).collect(),
            hashes: graph.colours.iter().map(|colour| colour | 1).collect(),
            touched: (0..count as u32).collect(),
            work: 0,
        };
        partition.split_touched();
        partition
    }

    pub fn num_cells(&self) -> usize {
        self.splits.len() + 1
    }

    pub fn members(&self, cell: u32) -> &[u32] {
        &self.order[cell as usize..][..self.size[cell as usize] as usize]
    }

    pub fn cell_of(&self, vertex: u32) -> u32 {
        self.cell[vertex as usize]
    }

    pub fn is_alone(&self, vertex: u32) -> bool {
        self.size[self.cell_of(vertex) as usize] == 1
    }

    pub fn mark(&self) -> usize {
        self.splits.len()
    }

    /// Merges the cells again that have been split since `mark`.
    pub fn backtrack(&mut self, mark: usize) {
        for cell in self.splits.drain(mark..).rev() {
            let (cell, size) = (cell as usize, self.size[cell as usize]);
            let before = self.cell[self.order[cell - 1] as usize];
            for &vertex in &self.order[cell..][..size as usize] {
                self.cell[vertex as usize] = before;
            }
            self.size[before as usize] += size;
        }
    }

    /// Gives `vertex` a cell of its own and refines. Returns the trace.
    pub fn single_out(&mut self, vertex: u32) -> u64 {
        self.hashes[vertex as usize] = 1;
        self.touched.push(vertex);
        self.split_touched();
        self.refine()
    }

    fn refine(&mut self) -> u64 {
        std::iter::from_fn(|| self.refine_once()).fold(0, |trace, step| mix(trace ^ step))
    }

    /// Splits the cells by their edges into one cell. Returns the trace, or `None` if the partition
    /// is refined.
    pub fn refine_once(&mut self) -> Option<u64> {
        let cell = self.queue.pop()?;
        self.is_queued[cell as usize] = false;
        for &vertex in &self.order[cell as usize..][..self.size[cell as usize] as usize] {
            let edges = self.graph.edges.line(vertex as usize);
            self.work += edges.len();
            for e in edges {
                let hash = &mut self.hashes[e.index()];
                if *hash == 0 {
                    self.touched.push(e.index() as u32);
                }
                *hash = hash.wrapping_add(mix(e.value().to_bits()) << 1) | 1;
            }
        }
        Some(self.split_touched())
    }

    /// Splits each cell by the hashes of its members, and clears those. Returns the trace.
    fn split_touched(&mut self) -> u64 {
        let mut touched = std::mem::take(&mut self.touched);
        let mut keyed: Vec<(u32, u64, u32)> = Vec::new();
        for vertex in touched.drain(..) {
            let hash = std::mem::take(&mut self.hashes[vertex as usize]);
            if !self.is_alone(vertex) {
                keyed.push((self.cell_of(vertex), hash, vertex));
            }
        }
        self.touched = touched;
        self.work += 4 * keyed.len();
        keyed.sort_unstable();
        let groups = keyed.chunk_by(|a, b| a.0 == b.0);
        groups.fold(0, |trace, group| mix(trace ^ self.split(group)))
    }

    /// Moves `group`, which is sorted by hash, to the end of its cell, and makes each run a cell.
    fn split(&mut self, group: &[(u32, u64, u32)]) -> u64 {
        let cell = group[0].0 as usize;
        let mut next = cell + self.size[cell] as usize - group.len();
        self.size[cell] = (next - cell) as u32;
        let (first_split, mut trace) = (self.splits.len(), cell as u64);
        for run in group.chunk_by(|a, b| a.1 == b.1) {
            let start = next;
            for &(.., vertex) in run {
                let (from, other) = (self.position[vertex as usize], self.order[next]);
                self.order.swap(from as usize, next);
                self.position[other as usize] = from;
                self.position[vertex as usize] = next as u32;
                self.cell[vertex as usize] = start as u32;
                next += 1;
            }
            self.size[start] = run.len() as u32;
            self.splits.extend((start > cell).then_some(start as u32));
            trace = mix(trace ^ run[0].1).wrapping_add(start as u64);
        }
        // The largest part need not be queued, unless the cell was: the whole cell and its other
        // parts together make every split that it would.
        let parts =
            || std::iter::once(cell as u32).chain(self.splits[first_split..].iter().copied());
        let largest = parts().max_by_key(|&part| self.size[part as usize]);
        let spared = largest.filter(|_| !self.is_queued[cell]);
        for part in parts().filter(|&part| Some(part) != spared) {
            if !std::mem::replace(&mut self.is_queued[part as usize], true) {
                self.queue.push(part);
            }
        }
        trace
    }
}
