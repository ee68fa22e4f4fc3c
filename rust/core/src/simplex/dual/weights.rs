//! Dual steepest-edge weights: the squared length of each row of `B^-1` (Forrest and Goldfarb,
//! "Steepest-edge simplex algorithms for linear programming", 1992).

use crate::linalg::lu::{Keep, Lanes};
use crate::runtime::Watch;
use crate::simplex::Pricing;
use crate::simplex::tableau::Tableau;
use crate::sparse::{Entry, Packed};

/// Cancellation can drive an updated weight to zero or below; no true one is much smaller than this
/// in a scaled problem.
const LEAST_WEIGHT: f64 = 1e-4;

/// A position whose weight was under this share of the true one was chosen by mistake.
const UNDERESTIMATE: f64 = 0.25;

/// Exact weights take one solve for each row. Guesses serve until the method has done one
/// iteration for every so many rows, so that a short re-solve never pays for them.
const ROWS_PER_GUESSED_ITERATION: usize = 20;

/// Weights that have missed no more iterations than this are not worth computing again.
const HARMLESS_STEPS: usize = 20;

#[derive(Clone, Debug, Default)]
pub(in crate::simplex) struct Weights {
    /// The weight of each position of the basis.
    pub values: Vec<f64>,
    /// The version of the basis that the weights belong to.
    version: u64,
    /// If the weights began as guesses, the iterations done with them.
    guessed_for: Option<usize>,
}

/// The change of the weights in one iteration.
#[derive(Clone, Copy)]
pub(super) struct Update {
    /// The weight of the entering variable.
    pub entering: f64,
    tau_factor: f64,
    quadratic_factor: f64,
}

impl Update {
    /// The new weight at a position where the pivot column is `alpha`, and `B^-1 rho` is `tau`.
    #[inline(always)]
    pub fn apply(self, weight: f64, alpha: f64, tau: f64) -> f64 {
        let weight = weight + alpha * (self.quadratic_factor * alpha + self.tau_factor * tau);
        if weight > LEAST_WEIGHT { weight } else { LEAST_WEIGHT }
    }
}

fn squared_length(row: &[Lanes<1>]) -> f64 {
    row.iter().map(|e| e.values[0] * e.values[0]).sum::<f64>().max(f64::MIN_POSITIVE)
}

impl Weights {
    /// Keeps the weights if they belong to the basis, and otherwise starts from ones.
    pub fn prepare(&mut self, tableau: &Tableau, pricing: Pricing) {
        if self.version != tableau.version || pricing == Pricing::Textbook {
            self.values.clear();
            self.values.resize(tableau.head.len(), 1.0);
            let all_slack = tableau.head.iter().all(|&j| j as usize >= tableau.lp.num_cols());
            self.guessed_for = (!all_slack || pricing == Pricing::Textbook).then_some(0);
            self.version = tableau.version;
        }
    }

    /// Replaces guessed weights once enough iterations have used them.
    pub(super) fn replace_guesses(&mut self, tableau: &mut Tableau, watch: &mut Watch) {
        let rows = self.values.len();
        if self.guessed_for.is_some_and(|done| done > rows / ROWS_PER_GUESSED_ITERATION) {
            self.compute(tableau, (0..rows).take_while(|_| watch.check().is_ok()));
            self.guessed_for = None;
        }
    }

    fn compute(&mut self, tableau: &mut Tableau, positions: impl Iterator<Item = usize>) {
        let mut row = Packed::default();
        for position in positions {
            tableau.lu.load_positions::<1>(0, [Entry::new(position, 1.0)]);
            tableau.lu.btran(Keep::Nothing, &mut row);
            self.values[position] = squared_length(&row);
        }
    }

    /// Follows the basis into `new`, where the positions `kept` of `old` come first. Adding or
    /// deleting a row whose slack is basic leaves the other rows of `B^-1` as they are.
    pub fn carry_over(&mut self, old_version: u64, kept: &[usize], new: &mut Tableau) {
        if self.version == old_version {
            self.values = kept.iter().map(|&position| self.values[position]).collect();
            self.values.resize(new.head.len(), 1.0);
            self.compute(new, kept.len()..self.values.len());
            self.version = new.version;
        }
    }

    /// Moves to the tableau's basis from a near one, in which the variables were `head`. Those that
    /// stay basic keep their weights as guesses.
    pub fn guess_from(&mut self, head: &[u32], version: u64, tableau: &Tableau) {
        if self.version == version {
            let mut by_variable = vec![1.0; tableau.status.len()];
            head.iter()
                .zip(&self.values)
                .for_each(|(&j, &weight)| by_variable[j as usize] = weight);
            for (weight, &j) in self.values.iter_mut().zip(&tableau.head) {
                *weight = by_variable[j as usize];
            }
            (self.version, self.guessed_for) = (tableau.version, None);
        }
    }

    /// Follows the basis from `version` through some iterations of the primal method.
    pub fn keep_as_guesses(&mut self, version: u64, tableau: &Tableau) {
        let steps = (tableau.version - version) as usize;
        if self.version == version && steps > 0 {
            self.version = tableau.version;
            self.guessed_for = self.guessed_for.or((steps > HARMLESS_STEPS).then_some(0));
        }
    }

    /// The upper half of each weight's bits in single precision, in the order of the variables.
    pub fn compressed(&self, tableau: &Tableau) -> Vec<u16> {
        if self.version != tableau.version || self.guessed_for.is_some() {
            return Vec::new();
        }
        let mut by_variable = vec![0; tableau.status.len()];
        for (&j, &weight) in tableau.head.iter().zip(&self.values) {
            by_variable[j as usize] = ((weight as f32).to_bits() >> 16).clamp(1, 0x7f00) as u16;
        }
        by_variable.iter().copied().filter(|&weight| weight > 0).collect()
    }

    /// Gives the first positions, whose variables must be in ascending order, the `compressed`
    /// weights.
    pub fn expand(&mut self, compressed: &[u16]) {
        for (weight, &bits) in self.values.iter_mut().zip(compressed) {
            *weight = f32::from_bits(u32::from(bits) << 16 | 0x8000).into();
        }
    }

    /// Takes the `saved` weights if they belonged to version `old` of the basis, now called `new`.
    pub fn restore(&mut self, saved: &Self, old: u64, new: u64) {
        if saved.version == old {
            self.values.clone_from(&saved.values);
            (self.version, self.guessed_for) = (new, saved.guessed_for);
        }
    }

    /// Makes the weight at `position` exact, and tells whether the old one was close enough.
    #[inline]
    pub(super) fn confirm(&mut self, position: usize, inverse_row: &[Lanes<1>]) -> bool {
        let exact = squared_length(inverse_row);
        std::mem::replace(&mut self.values[position], exact) >= UNDERESTIMATE * exact
            || exact.is_nan()
    }

    #[inline]
    pub(super) fn update_for(&self, position: usize, pivot: f64, steepest: bool) -> Update {
        if steepest {
            let entering = self.values[position] / (pivot * pivot);
            Update { entering, tau_factor: -2.0 / pivot, quadratic_factor: entering }
        } else {
            Update { entering: 1.0, tau_factor: 0.0, quadratic_factor: 0.0 }
        }
    }

    /// Records that the weights have been updated for the tableau's new basis.
    #[inline]
    pub(super) fn note_exchange(&mut self, tableau: &Tableau) {
        self.version = tableau.version;
        self.guessed_for = self.guessed_for.map(|done| done + 1);
    }
}
