//! The factorization of a simplex basis, with solves and Forrest-Tomlin updates.
//!
//! The basis matrix `B` has *rows*, and columns that are called *positions*. Elimination gives each
//! row and each position a *step*; numbered by steps, `B = L U D` with unit triangles `L` and `U`.
//!
//! An update (Forrest and Tomlin, 1972) retires the step of the leaving position and appends a new
//! one. The row operation that clears the retired row of `U` becomes a new last row of `L`, and the
//! partly solved entering column, the *spike*, a new last column of `U`. So both factors stay
//! triangular in the order of their indices, and every solve is two sweeps of one kernel.
//!
//! A solve takes up to [`MAX_LANES`] right-hand sides at once. They share one pass over the
//! factors, which costs little more than the pass for one.

mod buckets;
mod controls;
mod dense;
mod factorize;
mod history;
mod markowitz;
mod marks;
mod sweep;
#[cfg(test)]
mod tests;
mod triangle;

use crate::sparse::{Entry, Packed, SparseMatrix};
pub(crate) use buckets::Buckets;
pub use controls::Controls;
pub use factorize::Deficiency;
use factorize::Factorizer;
use history::History;
pub use history::Mark;
use sweep::Accumulator;
use triangle::Triangle;

/// Unless the caller sets a limit, the factors take this many updates, or one for so many rows.
const LEAST_UPDATE_LIMIT: usize = 2000;
const ROWS_PER_UPDATE: usize = 8;

/// The most right-hand sides of one solve.
pub const MAX_LANES: usize = 3;

/// The values that the solutions for `N` right-hand sides have at one index.
#[derive(Clone, Copy, Debug)]
pub struct Lanes<const N: usize> {
    /// One value for each right-hand side.
    pub values: [f64; N],
    /// A position after FTRAN, a row after BTRAN.
    pub index: usize,
}

impl<const N: usize> Lanes<N> {
    /// The entry of the solution in `lane`.
    #[inline]
    pub fn entry(&self, lane: usize) -> Entry {
        Entry::new(self.index, self.values[lane])
    }
}

impl<const N: usize> Default for Lanes<N> {
    fn default() -> Self {
        Self { values: [0.0; N], index: 0 }
    }
}

/// Whether a solve keeps the partial result of its first lane for the next [`Lu::update`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    /// The first lane is the entering column, or the unit vector of the leaving position.
    ForUpdate,
    /// The solve keeps nothing, and leaves what an earlier one has kept.
    Nothing,
}

/// The factors of a basis.
#[derive(Clone, Debug, Default)]
pub struct Lu {
    /// The rules for later factorizations and updates.
    pub controls: Controls,
    factors: Factors,
    /// Earlier factors that have a [`Mark`], and the memory of those that had one.
    shelf: Vec<Factors>,
    factorizer: Factorizer,
    work: Accumulator,
    /// The entering column after the sweep of `L`, by step.
    spike: Packed<Entry>,
    /// The leaving position's unit vector after the sweep of `U'`, by step.
    eta: Packed<Entry>,
    update_cost: UpdateCost,
    /// The operations of all factorizations and solves so far.
    pub total_work: u64,
}

/// The two triangles, and the maps between steps and the basis.
#[derive(Clone, Debug, Default)]
struct Factors {
    lower: Triangle,
    upper: Triangle,
    step_of_row: Vec<u32>,
    step_of_position: Vec<u32>,
    /// For each step its row, with the factor one; zero for the step of an update.
    row_of_step: Vec<Entry>,
    /// For each step its position, with the reciprocal of its pivot; zero for a retired step.
    position_of_step: Vec<Entry>,
    history: History,
}

/// What the updates since the last factorization have cost, in operations.
#[derive(Clone, Copy, Debug, Default)]
struct UpdateCost {
    updates: usize,
    factorization_work: f64,
    fresh_nonzeros: usize,
    added_nonzeros: usize,
    /// The work of the solves since the last update.
    recent_work: usize,
    /// The share of all solves' work that fresh factors would have saved.
    wasted_work: f64,
}

impl Lu {
    /// Factorizes the matrix whose positions hold the lines `head` of `columns`. Each pivot is at
    /// least `threshold` times the largest entry of its column, or more if the controls say so.
    ///
    /// If the matrix is singular, the error names the unit columns that would make it nonsingular,
    /// and the factors must not be used.
    pub fn factorize(
        &mut self,
        columns: &SparseMatrix,
        head: &[u32],
        threshold: f64,
    ) -> Result<(), Vec<Deficiency>> {
        let controls =
            Controls { threshold: threshold.max(self.controls.threshold), ..self.controls };
        self.shelve_if_marked();
        let work = self.factorizer.run(columns, head, controls, &mut self.factors)?;
        self.work.resize(head.len());
        self.total_work += work as u64;
        self.update_cost = UpdateCost {
            factorization_work: work as f64,
            fresh_nonzeros: self.factors.lower.nonzeros()
                + self.factors.upper.nonzeros()
                + head.len(),
            ..UpdateCost::default()
        };
        Ok(())
    }

    /// The number of rows.
    pub fn size(&self) -> usize {
        self.factors.step_of_row.len()
    }

    /// The updates since the last factorization.
    pub fn updates(&self) -> usize {
        self.update_cost.updates
    }

    /// Whether the updates have slowed the solves by as much as it costs to factorize again and to
    /// do `other_work` operations besides. With a steadily growing slowdown, that moment gives the
    /// least work per iteration. The controls may ask for it sooner.
    pub fn needs_refactorization(&self, other_work: usize) -> bool {
        // Errors build up even where updates cost nothing. The limit grows with the basis, so that
        // each update's share of a factorization does not.
        let usual = LEAST_UPDATE_LIMIT.max(self.factors.step_of_row.len() / ROWS_PER_UPDATE);
        self.update_cost.updates >= self.controls.max_updates.unwrap_or(usual)
            || self.update_cost.wasted_work
                > self.update_cost.factorization_work + other_work as f64
    }

    /// Adds `entries`, indexed by row, to the right-hand side `lane` of the next [`Self::ftran`].
    #[inline]
    pub fn load_rows<const N: usize>(
        &mut self,
        lane: usize,
        entries: impl IntoIterator<Item = Entry>,
    ) {
        let step_of_row = &self.factors.step_of_row;
        let steps = entries.into_iter().map(|e| (step_of_row[e.index()] as usize, e.value()));
        self.work.add::<N>(lane, steps);
    }

    /// Adds `entries`, indexed by position, to the right-hand side `lane` of the next
    /// [`Self::btran`].
    #[inline]
    pub fn load_positions<const N: usize>(
        &mut self,
        lane: usize,
        entries: impl IntoIterator<Item = Entry>,
    ) {
        let Factors { step_of_position, position_of_step, .. } = &self.factors;
        let steps = entries.into_iter().map(|e| {
            let step = step_of_position[e.index()] as usize;
            (step, e.value() * position_of_step[step].value())
        });
        self.work.add::<N>(lane, steps);
    }

    /// Solves `B x = b` for the loaded right-hand sides.
    pub fn ftran<const N: usize>(&mut self, keep: Keep, result: &mut Packed<Lanes<N>>) {
        let factors = &self.factors;
        let mut work = self.work.sweep_forward::<N>(&factors.lower.by_col);
        if keep == Keep::ForUpdate {
            self.work.copy_first_lane::<N>(&mut self.spike);
        }
        work += self.work.sweep_backward::<N>(&factors.upper.by_col);
        self.work.drain(&factors.position_of_step, result);
        self.count(work + result.len());
    }

    /// Solves `B' y = c` for the loaded right-hand sides.
    pub fn btran<const N: usize>(&mut self, keep: Keep, result: &mut Packed<Lanes<N>>) {
        let factors = &self.factors;
        let mut work = self.work.sweep_forward::<N>(&factors.upper.by_row);
        if keep == Keep::ForUpdate {
            self.work.copy_first_lane::<N>(&mut self.eta);
        }
        work += self.work.sweep_backward::<N>(&factors.lower.by_row);
        self.work.drain(&factors.row_of_step, result);
        self.count(work + result.len());
    }

    /// Does only the half of an FTRAN of `column` that an update needs. Returns the pivot at the
    /// position of the last kept BTRAN.
    pub fn prepare_entering(&mut self, column: &[Entry]) -> f64 {
        self.load_rows::<1>(0, column.iter().copied());
        let work = self.work.sweep_forward::<1>(&self.factors.lower.by_col);
        self.count(work);
        self.work.take(&mut self.spike, &self.eta)
    }

    /// Does only the half of a BTRAN for `position` that an update needs. Returns the pivot of the
    /// column of the last kept FTRAN.
    pub fn prepare_leaving(&mut self, position: usize) -> f64 {
        self.load_positions::<1>(0, [Entry::new(position, 1.0)]);
        let work = self.work.sweep_forward::<1>(&self.factors.upper.by_row);
        self.count(work);
        self.work.take(&mut self.eta, &self.spike)
    }

    #[inline]
    fn count(&mut self, work: usize) {
        self.update_cost.recent_work += work;
        self.total_work += work as u64;
    }

    /// Replaces the column at `position` by the one last solved for. `pivot` is that solution's
    /// value at `position`, and the last kept BTRAN was of the unit vector of `position`.
    pub fn update(&mut self, position: usize, pivot: f64) {
        let factors = &mut self.factors;
        let retired = factors.step_of_position[position] as usize;
        let old_pivot = factors.position_of_step[retired].value().recip();
        let reciprocal = (old_pivot * pivot).recip();
        factors
            .history
            .retired
            .push(Entry::new(retired, factors.position_of_step[retired].value()));
        factors.position_of_step[retired] = Entry::new(position, 0.0);
        factors.upper.remove_step(retired);

        let step = factors.row_of_step.len();
        let eta = self.eta.iter().map(|e| Entry::new(e.index(), -e.value() * old_pivot));
        factors.lower.push_row(eta);
        let position_of_step = &factors.position_of_step;
        let live = self.spike.iter().filter(|e| position_of_step[e.index()].value() != 0.0);
        factors.upper.push_col(live.map(|e| Entry::new(e.index(), e.value() * reciprocal)));
        factors.row_of_step.push(Entry::new(0, 0.0));
        factors.position_of_step.push(Entry::new(position, reciprocal));
        factors.step_of_position[position] = step as u32;
        self.work.resize(step + 1);
        self.update_cost.record_update(self.eta.len() + self.spike.len());
        let tolerance = self.controls.update_tolerance * reciprocal.abs();
        if tolerance > 0.0 && self.spike.iter().any(|e| tolerance * e.value().abs() > 1.0) {
            self.update_cost.wasted_work = f64::INFINITY;
        }
    }

    /// Borders the basis with a last row that has the entries `row`, indexed by position, and a
    /// last position that holds the unit column of that row.
    pub fn append_row(&mut self, row: impl IntoIterator<Item = Entry>) {
        self.load_positions::<1>(0, row);
        let factors = &mut self.factors;
        self.work.sweep_forward::<1>(&factors.upper.by_row);
        self.work.take(&mut self.eta, &[]);

        let (step, last) = (factors.row_of_step.len(), factors.step_of_row.len());
        factors.lower.push_row(self.eta.iter().copied());
        factors.upper.push_col([]);
        factors.row_of_step.push(Entry::new(last, 1.0));
        factors.position_of_step.push(Entry::new(last, 1.0));
        factors.step_of_row.push(step as u32);
        factors.step_of_position.push(step as u32);
        self.work.resize(step + 1);
        self.update_cost.record_update(self.eta.len());
    }
}

impl UpdateCost {
    fn record_update(&mut self, nonzeros: usize) {
        let added = self.added_nonzeros as f64;
        let share = added / (added + self.fresh_nonzeros as f64 + 1.0);
        self.wasted_work += share * std::mem::take(&mut self.recent_work) as f64;
        self.added_nonzeros += nonzeros + 1;
        self.updates += 1;
    }
}
