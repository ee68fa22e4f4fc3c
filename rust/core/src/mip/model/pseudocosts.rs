//! What branching on each column has cost so far, per unit (Benichou and others, 1971).

use super::Side;

/// A *loss* is the rise of the objective from a node to its child. In a score it counts as at least
/// this share of the mean loss, so that a zero does not hide the other child's loss.
const LEAST_SHARE: f64 = 1e-4;

/// The weight in a score of how often a column's children were cut off.
const CUTOFF_WEIGHT: f64 = 1e-2;

/// The weight in a score of how often a column has appeared in recent conflicts.
const CONFLICT_WEIGHT: f64 = 1e-1;

/// The weight in a score of how many bounds a child's propagation has tightened.
const INFERENCE_WEIGHT: f64 = 1e-2;

/// A move shorter than this says nothing about the cost of a unit.
const LEAST_DISTANCE: f64 = 1e-4;

#[derive(Clone, Copy, Debug, Default)]
struct Record {
    sum: f64,
    count: u32,
    cutoffs: u32,
    /// The bounds that propagation has tightened, and in how many children.
    inferences: f32,
    propagations: u32,
}

impl Record {
    fn mean(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / f64::from(self.count))
    }

    fn mean_inferences(self) -> Option<f64> {
        (self.propagations > 0).then(|| f64::from(self.inferences) / f64::from(self.propagations))
    }

    fn cutoff_rate(self) -> f64 {
        f64::from(self.cutoffs) / (f64::from(self.count) + f64::from(self.cutoffs) + 1.0)
    }
}

/// What one child has shown.
#[derive(Clone, Copy)]
pub(crate) struct Observation {
    col: usize,
    side: Side,
    outcome: Outcome,
}

#[derive(Clone, Copy)]
enum Outcome {
    /// The rise of the objective for each unit that the column has moved.
    UnitLoss(f64),
    Cutoff,
    Inferences(f32),
}

#[derive(Clone, Default)]
pub(crate) struct Pseudocosts {
    /// The observations that have been recorded here and not yet passed on.
    pub unshared: Vec<Observation>,
    records: Vec<[Record; 2]>,
    /// The record of all columns together. It stands in for a column without observations.
    overall: Record,
}

impl Pseudocosts {
    /// These pseudocosts as the start of a search over so many `cols`.
    pub fn resized(mut self, cols: usize) -> Self {
        self.records.resize(cols, Default::default());
        self.unshared.clear();
        self
    }

    /// Maps the records to the columns that a reduction has left. `origins` has each one's old
    /// index.
    pub fn follow(&mut self, origins: &[Option<u32>]) {
        let record = |j: &Option<u32>| self.records.get((*j)? as usize).copied();
        self.records = origins.iter().map(|j| record(j).unwrap_or_default()).collect();
    }

    /// The mean loss for each unit of a move, over all columns.
    pub fn mean(&self) -> f64 {
        self.overall.mean().unwrap_or(1.0).max(1e-9)
    }

    /// Takes note that moving `col` by `distance` toward `side` has cost `loss`.
    pub fn record(&mut self, col: usize, side: Side, loss: f64, distance: f64) {
        if distance >= LEAST_DISTANCE {
            self.observe(Observation {
                col,
                side,
                outcome: Outcome::UnitLoss(loss.max(0.0) / distance),
            });
        }
    }

    /// Takes note that a child was cut off.
    pub fn record_cutoff(&mut self, col: usize, side: Side) {
        self.observe(Observation { col, side, outcome: Outcome::Cutoff });
    }

    /// Takes note that propagation has tightened so many `bounds` in a child.
    pub fn record_inferences(&mut self, col: usize, side: Side, bounds: usize) {
        self.observe(Observation { col, side, outcome: Outcome::Inferences(bounds as f32) });
    }

    fn observe(&mut self, observation: Observation) {
        self.apply(observation);
        self.unshared.push(observation);
    }

    /// Takes in an observation without passing it on.
    pub fn apply(&mut self, Observation { col, side, outcome }: Observation) {
        for record in [&mut self.records[col][side as usize], &mut self.overall] {
            match outcome {
                Outcome::UnitLoss(loss) => {
                    (record.sum, record.count) =
                        (record.sum + loss, record.count.saturating_add(1));
                }
                Outcome::Cutoff => record.cutoffs = record.cutoffs.saturating_add(1),
                Outcome::Inferences(bounds) => {
                    record.inferences += bounds;
                    record.propagations = record.propagations.saturating_add(1);
                }
            }
        }
    }

    /// The number of observations of `col` on the side that has fewer.
    pub fn observations(&self, col: usize) -> u32 {
        let [down, up] = self.records[col];
        down.count.min(up.count)
    }

    /// The expected losses of rounding `value` down and up.
    pub fn losses(&self, col: usize, value: f64) -> [f64; 2] {
        let fraction = value - value.floor();
        let [down, up] =
            self.records[col].map(|record| record.mean().or(self.overall.mean()).unwrap_or(1.0));
        [down * fraction, up * (1.0 - fraction)]
    }

    /// The score of a branching on `col` whose children have these `losses` and these scores from
    /// `conflicts` (Achterberg and Berthold, "Hybrid branching", 2009).
    pub fn score(&self, col: usize, losses: [f64; 2], conflicts: [f64; 2]) -> f64 {
        let usual = self.overall.mean_inferences().unwrap_or(1.0).max(1.0);
        let [down, up] = [0, 1].map(|side| {
            let inferences = self.records[col][side].mean_inferences().unwrap_or(usual);
            (losses[side] / self.mean()).max(LEAST_SHARE)
                + CUTOFF_WEIGHT * self.records[col][side].cutoff_rate()
                + INFERENCE_WEIGHT * inferences / (inferences + usual)
                + CONFLICT_WEIGHT * conflicts[side] / (conflicts[side] + 3.0)
        });
        down * up
    }
}
