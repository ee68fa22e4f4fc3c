//! Detecting that a method stalls or cycles, and needs a perturbation.

/// The excess of degenerate steps that shows a perturbation to have been too small.
const LATER_LIMIT: usize = 1000;

/// Watches for a run of steps that gain nothing, and for a return to an earlier vertex. Shifted
/// costs or bounds can make every step of such a cycle look like a gain.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stall {
    /// The excess of degenerate steps: up by one for each step without gain and down by one for
    /// each other, but never below zero.
    degenerate_steps: usize,
    /// The perturbations of this run.
    perturbations: i32,
    steps: u64,
    /// The vertex at the last power of two of `steps` (Brent's cycle detection, 1980).
    remembered_vertex: Option<u64>,
}

impl Stall {
    /// Starts a run without a perturbation. The excess of degenerate steps stays, since a series of
    /// short runs can stall as well as one long run.
    pub fn restart(&mut self) {
        *self = Self { degenerate_steps: self.degenerate_steps, ..Self::default() };
    }

    /// Records a step to the vertex with this `signature`.
    #[inline]
    pub fn record(&mut self, gained: bool, signature: u64) {
        self.degenerate_steps = if gained {
            self.degenerate_steps.saturating_sub(1)
        } else {
            self.degenerate_steps + 1
        };
        self.steps += 1;
        if self.remembered_vertex == Some(signature) {
            self.degenerate_steps = LATER_LIMIT + 1;
        } else if self.steps.is_power_of_two() {
            self.remembered_vertex = Some(signature);
        }
    }

    /// Whether to perturb, which the first time takes an excess of more than `first` steps.
    #[inline]
    pub fn needs_perturbation(self, first: usize) -> bool {
        self.degenerate_steps > if self.perturbations == 0 { first } else { LATER_LIMIT }
    }

    /// Counts a perturbation, and returns its size relative to the first.
    pub fn count_perturbation(&mut self) -> f64 {
        *self = Self { perturbations: self.perturbations + 1, ..Self::default() };
        2f64.powi((self.perturbations - 1).min(8))
    }
}
