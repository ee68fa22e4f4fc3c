//! What the tree itself has cost. The budgets of the techniques are shares of that.

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effort {
    /// About the iterations that the first relaxation takes from scratch.
    pub root: u64,
    /// The iterations of the nodes' own relaxations.
    pub nodes: u64,
    /// The iterations of strong branching.
    pub strong_branching: u64,
}

impl Effort {
    pub fn total(self) -> u64 {
        self.root + self.nodes + self.strong_branching
    }
}
