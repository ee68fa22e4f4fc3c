//! How often each variable has appeared in conflicts, with recent ones counting most (Moskewicz and
//! others, "Chaff", 2001).

/// Each conflict counts this much more than the one before, until the scores are scaled down.
const GROWTH: f64 = 1.02;
const MAX_INCREMENT: f64 = 1e100;

#[derive(Clone)]
pub(crate) struct Scores {
    /// For each column, the scores of a lowered upper bound and of a raised lower bound.
    scores: Vec<[f64; 2]>,
    total: f64,
    increment: f64,
}

impl Scores {
    pub fn new(cols: usize) -> Self {
        Self { scores: vec![[0.0; 2]; cols], total: 0.0, increment: 1.0 }
    }

    pub(super) fn begin_conflict(&mut self) {
        self.increment *= GROWTH;
        if self.increment > MAX_INCREMENT {
            self.scores.as_flattened_mut().iter_mut().for_each(|score| *score /= MAX_INCREMENT);
            self.total /= MAX_INCREMENT;
            self.increment /= MAX_INCREMENT;
        }
    }

    pub(super) fn credit(&mut self, var: usize) {
        self.scores[var / 2][1 - var % 2] += self.increment;
        self.total += self.increment;
    }

    /// The two scores of column `j`, relative to the mean of so many `cols`.
    pub fn relative(&self, j: usize, cols: usize) -> [f64; 2] {
        let mean = self.total / (2 * cols) as f64;
        self.scores[j].map(|score| if mean > 0.0 { score / mean } else { 0.0 })
    }

    /// Maps the scores to the columns that a reduction has left. `origins` has each one's old
    /// index.
    pub fn follow(&mut self, origins: &[Option<u32>]) {
        let score = |j: &Option<u32>| j.map_or([0.0; 2], |j| self.scores[j as usize]);
        self.scores = origins.iter().map(score).collect();
        self.total = self.scores.as_flattened().iter().sum();
    }
}
