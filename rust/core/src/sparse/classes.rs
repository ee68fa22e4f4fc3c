//! Disjoint sets in which each member also has one of two signs. A search halves its path (Tarjan
//! and van Leeuwen, "Worst-case analysis of set union algorithms", 1984).

pub(crate) struct Classes {
    /// Each member's parent, and whether their signs differ.
    parents: Vec<(u32, bool)>,
}

impl Classes {
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).map(|k| (k, false)).collect() }
    }

    /// The member that stands for the class of `k`, and whether their signs differ.
    pub fn find(&mut self, mut k: usize) -> (usize, bool) {
        let mut differs = false;
        while self.parents[k].0 as usize != k {
            let (parent, own) = self.parents[k];
            let (grandparent, parents) = self.parents[parent as usize];
            self.parents[k] = (grandparent, own ^ parents);
            (k, differs) = (grandparent as usize, differs ^ own ^ parents);
        }
        (k, differs)
    }

    /// Puts `a` and `b` in one class, with signs that differ or not. Returns false if they cannot.
    pub fn join(&mut self, a: usize, b: usize, differ: bool) -> bool {
        let ((a, a_differs), (b, b_differs)) = (self.find(a), self.find(b));
        let differ = differ ^ a_differs ^ b_differs;
        if a != b {
            self.parents[a.max(b)] = (a.min(b) as u32, differ);
        }
        a != b || !differ
    }
}
