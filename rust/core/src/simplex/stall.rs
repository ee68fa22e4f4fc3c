//! The signs that a method is getting nowhere, and needs a perturbation.

/// The balance that calls for the first perturbation. A short re-solve is better off without one,
/// since removing it has a price.
const FIRST_LIMIT: usize = 20;

/// The balance that shows a perturbation to have been too small.
const LATER_LIMIT: usize = 1000;

/// Watches for a run of steps that gain nothing, and for a return to an earlier vertex. Shifted
/// costs or bounds can make every step of such a cycle look like a gain.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stall {
    /// Up by one for each step without gain and down by one for each other, but never below zero.
    balance: usize,
    /// The perturbations of this run.
    cures: i32,
    steps: u64,
    /// The vertex at the last power of two of `steps` (Brent's cycle detection, 1980).
    landmark: Option<u64>,
}

impl Stall {
    /// Starts a run without a perturbation. The balance stays, since a series of short runs can
    /// stall as well as one long run.
    pub fn restart(&mut self) {
        *self = Self { balance: self.balance, ..Self::default() };
    }

    /// Records a step to the vertex with this `signature`.
    #[inline]
    pub fn record(&mut self, gained: bool, signature: u64) {
        self.balance = if gained { self.balance.saturating_sub(1) } else { self.balance + 1 };
        self.steps += 1;
        if self.landmark == Some(signature) {
            self.balance = LATER_LIMIT + 1;
        } else if self.steps.is_power_of_two() {
            self.landmark = Some(signature);
        }
    }

    #[inline]
    pub fn needs_cure(self) -> bool {
        self.balance > if self.cures == 0 { FIRST_LIMIT } else { LATER_LIMIT }
    }

    /// Counts a perturbation, and returns its size relative to the first.
    pub fn cure(&mut self) -> f64 {
        *self = Self { cures: self.cures + 1, ..Self::default() };
        2f64.powi((self.cures - 1).min(8))
    }
}
