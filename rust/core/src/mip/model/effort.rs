//! What the tree itself has cost. The budgets of the techniques are shares of that.

/// The work that the tree has taken, by kind, in units of the work clock.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effort {
    /// About the work that the first relaxation takes from scratch.
    pub root: u64,
    /// The work of the nodes' own propagation and relaxations.
    pub nodes: u64,
    /// The simplex iterations of the nodes' own relaxations.
    pub node_iterations: u64,
    pub strong_branching: u64,
    /// The work of finding the nodes' symmetries. It does not count toward the total.
    pub symmetry: u64,
}

impl Effort {
    /// The effort of two workers on one tree.
    pub fn plus(self, other: Self) -> Self {
        Self {
            root: self.root.max(other.root),
            nodes: self.nodes + other.nodes,
            node_iterations: self.node_iterations + other.node_iterations,
            strong_branching: self.strong_branching + other.strong_branching,
            symmetry: self.symmetry + other.symmetry,
        }
    }

    /// What is left of this effort without the `part` of it that other workers have had.
    pub fn minus(self, part: Self) -> Self {
        Self {
            root: self.root,
            nodes: self.nodes - part.nodes,
            node_iterations: self.node_iterations - part.node_iterations,
            strong_branching: self.strong_branching - part.strong_branching,
            symmetry: self.symmetry - part.symmetry,
        }
    }

    pub fn total(self) -> u64 {
        self.root + self.nodes + self.strong_branching
    }
}
