//! The lines of the active submatrix, grouped by their number of nonzeros.

/// Circular doubly linked lists. The nodes of the lines come first, then one head for each count.
#[derive(Clone, Debug, Default)]
pub(crate) struct Buckets {
    links: Vec<[u32; 2]>,
    lines: usize,
}

const PREVIOUS: usize = 0;
const NEXT: usize = 1;

impl Buckets {
    /// Empties the buckets, for `lines` lines with at most as many nonzeros each.
    pub fn reset(&mut self, lines: usize) {
        self.lines = lines;
        self.links.clear();
        self.links.extend((0..=2 * lines as u32).map(|node| [node; 2]));
    }

    /// Puts `line` first among those with `count` nonzeros.
    #[inline]
    pub fn insert(&mut self, line: usize, count: usize) {
        let head = self.lines + count;
        let next = self.links[head][NEXT];
        self.links[line] = [head as u32, next];
        self.links[head][NEXT] = line as u32;
        self.links[next as usize][PREVIOUS] = line as u32;
    }

    /// Takes `line` out of its bucket, if it is in one.
    #[inline]
    pub fn remove(&mut self, line: usize) {
        let [previous, next] = std::mem::replace(&mut self.links[line], [line as u32; 2]);
        self.links[previous as usize][NEXT] = next;
        self.links[next as usize][PREVIOUS] = previous;
    }

    /// The lines with `count` nonzeros.
    #[inline]
    pub fn with_count(&self, count: usize) -> impl Iterator<Item = usize> {
        let next =
            |&node: &usize| Some(self.links[node][NEXT] as usize).filter(|&n| n < self.lines);
        std::iter::successors(next(&(self.lines + count)), next)
    }
}
