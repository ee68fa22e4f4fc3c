//! The pattern of a symmetric matrix.

use faer::sparse::SymbolicSparseColMatRef;

/// An undirected graph without loops. Each edge is listed once, at its later node.
#[derive(Clone, Debug)]
pub struct Graph {
    starts: Vec<u32>,
    earlier: Vec<u32>,
}

impl Default for Graph {
    fn default() -> Self {
        Self { starts: vec![0], earlier: Vec::new() }
    }
}

impl Graph {
    /// Joins the node that is being added to an `earlier` one.
    #[inline]
    pub fn link(&mut self, earlier: usize) {
        self.earlier.push(earlier as u32);
    }

    /// Completes the node that is being added.
    pub fn close_node(&mut self) {
        self.starts.push(self.earlier.len() as u32);
    }

    pub fn num_nodes(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn num_edges(&self) -> usize {
        self.earlier.len()
    }

    /// Every edge, as its earlier and its later node.
    pub fn edges(&self) -> impl Iterator<Item = (u32, u32)> {
        self.starts.windows(2).zip(0..).flat_map(|(ends, node)| {
            self.earlier[ends[0] as usize..ends[1] as usize].iter().map(move |&other| (other, node))
        })
    }

    /// How many neighbours each node has.
    pub fn degrees(&self) -> Vec<usize> {
        let mut degrees: Vec<usize> =
            self.starts.windows(2).map(|w| (w[1] - w[0]) as usize).collect();
        self.earlier.iter().for_each(|&node| degrees[node as usize] += 1);
        degrees
    }

    /// The same graph with node `k` renamed `names[k]`.
    pub fn renamed(&self, names: &[u32]) -> Self {
        let (starts, mut earlier) = group(self.num_nodes(), || {
            self.edges().map(|(a, b)| {
                let (a, b) = (names[a as usize], names[b as usize]);
                (a.max(b), a.min(b))
            })
        });
        // faer's symbolic factorization does not promise to take unsorted columns.
        starts.windows(2).for_each(|w| earlier[w[0] as usize..w[1] as usize].sort_unstable());
        Self { starts, earlier }
    }

    /// The strict upper triangle of the matrix.
    pub fn upper_triangle(&self) -> SymbolicSparseColMatRef<'_, u32> {
        let size = self.num_nodes();
        SymbolicSparseColMatRef::new_unsorted_checked(size, size, &self.starts, None, &self.earlier)
    }
}

/// Sorts the `pairs` of a key below `keys` and an item by their key, keeping the order of equals.
/// Returns where each key's items start, and the items.
pub fn group<T: Copy + Default, I: Iterator<Item = (u32, T)>>(
    keys: usize,
    pairs: impl Fn() -> I,
) -> (Vec<u32>, Vec<T>) {
    let mut starts = vec![0; keys + 2];
    pairs().for_each(|(key, _)| starts[key as usize + 2] += 1);
    for k in 2..starts.len() {
        starts[k] += starts[k - 1];
    }
    let mut items = vec![T::default(); starts[keys + 1] as usize];
    pairs().for_each(|(key, item)| {
        let next = &mut starts[key as usize + 1];
        items[*next as usize] = item;
        *next += 1;
    });
    starts.pop();
    (starts, items)
}
