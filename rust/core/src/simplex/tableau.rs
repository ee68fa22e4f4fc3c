//! A basis with its factors and its values: the state that both methods work on.
//!
//! With `B` the basic columns of `[A I]`, the basic values are `-B^-1 N x_N`, the row duals are
//! `y = B^-T c_B`, and the reduced costs are `d = c - [A I]' y`.

use super::row_matrix::RowMatrix;
use super::scaled::ScaledLp;
use crate::linalg::lu::{Deficiency, Keep, Lanes, Lu};
use crate::model::{Bounds, Status};
use crate::runtime::Watch;
use crate::runtime::random::mix;
use crate::sparse::{BitSet, Entry, Packed, add_scaled};

/// The relative size of a pivot in a factorization: at first what the LU's controls say, and more
/// after signs of trouble.
const LU_THRESHOLDS: [f64; 3] = [0.0, 0.4, 0.9];

/// Factors that have lost their accuracy within this many updates were poor from the start.
const EARLY_LOSS: usize = 30;

/// What recomputing the values costs for each variable, in operations of a solve.
const RECOMPUTE_OPERATIONS: usize = 8;

/// The variable at a position of the basis.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Basic {
    pub value: f64,
    pub bounds: Bounds,
}

impl Basic {
    /// The distance to the bounds: positive outside them, negative inside.
    #[inline(always)]
    pub fn excess(self) -> f64 {
        let (below, above) = (self.bounds.lower - self.value, self.value - self.bounds.upper);
        if below > above { below } else { above }
    }
}

/// The dual side of a variable. Pricing keeps `cost` up to date for active variables only.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reduced {
    pub cost: f64,
    /// The way that a variable on a bound can move: 1 or -1. Zero for all others.
    pub direction: f64,
}

/// The exchange of a basic and a nonbasic variable.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exchange {
    pub position: usize,
    pub entering: usize,
    /// The entering column's entry at `position`.
    pub pivot: f64,
    /// By how much the entering variable moves.
    pub step: f64,
    /// Whether the leaving variable goes to its upper bound.
    pub to_upper: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Tableau {
    pub lp: ScaledLp,
    /// The costs in force: those of `lp` unless perturbed, shifted or replaced for phase 1.
    pub cost: Vec<f64>,
    pub costs_differ: bool,
    /// The bounds in force: those of `lp` unless perturbed, shifted or replaced for phase 1.
    /// Whoever changes those of a nonbasic variable must then set its status.
    pub bounds: Vec<Bounds>,
    pub bounds_differ: bool,
    /// The variable at each position.
    pub head: Vec<u32>,
    pub status: Vec<Status>,
    /// The nonbasic variables that rest away from zero. In a search they are often few.
    displaced: BitSet,
    pub basics: Vec<Basic>,
    pub reduced: Vec<Reduced>,
    /// The row duals as of the last [`Self::compute_duals`].
    pub row_duals: Packed<Lanes<1>>,
    /// How many variables have the status `Free`.
    pub free_nonbasics: usize,
    /// Counts changes of the basis, so that a method knows whether its weights still hold.
    pub version: u64,
    /// A hash of how the statuses differ from the first ones.
    pub signature: u64,
    pub lu: Lu,
    pub rows: RowMatrix,
    /// The work besides that of `lu` and `rows`, and how much of all three the clock has had.
    pub other_work: u64,
    charged: u64,
    lu_caution: usize,
    /// A dense work vector with one value for each row. It is zero between uses.
    scratch: Vec<f64>,
    solved: Packed<Lanes<1>>,
}

fn is_active(status: Status) -> bool {
    !matches!(status, Status::Basic | Status::Fixed)
}

fn displaced(status: &[Status], bounds: &[Bounds]) -> BitSet {
    BitSet::new(status.len(), |j| status[j].value(bounds[j]) != 0.0)
}

/// What variable `j` adds to a signature while it has `status`.
#[inline]
fn key(j: usize, status: Status) -> u64 {
    mix((j as u64) << 3 | status as u64)
}

fn direction(status: Status) -> f64 {
    f64::from(i8::from(status == Status::Lower) - i8::from(status == Status::Upper))
}

/// The work for each entry of a solve or of a pivot row, and for each entry of a new tableau.
const ENTRY_WORK: u64 = 2;
const SETUP_WORK: usize = 20;

/// The work for each variable in a pass over all of them.
const PASS_WORK: usize = 3;

impl Tableau {
    /// The work of one pass over the variables and about half of the matrix.
    pub fn pass_work(&self) -> u64 {
        (PASS_WORK * self.status.len() + self.lp.columns.entries().len() / 2) as u64
    }

    /// Advances the work clock by what has been done since the last call.
    #[inline]
    pub fn charge(&mut self, watch: &mut Watch) {
        let total = ENTRY_WORK * (self.lu.total_work + self.rows.total_work) + self.other_work;
        watch.spend(total.saturating_sub(std::mem::replace(&mut self.charged, total)) as usize);
    }

    /// The basis with the variables `head`, whose factors `lu` holds or is yet to compute.
    pub fn new(lp: ScaledLp, status: Vec<Status>, head: Vec<u32>, lu: Lu) -> Self {
        let mut tableau = Self {
            other_work: (SETUP_WORK * (lp.columns.entries().len() + status.len())) as u64,
            charged: lu.total_work * ENTRY_WORK,
            version: 1,
            lu,
            head,
            status,
            lp,
            ..Self::default()
        };
        tableau.derive_from(0);
        tableau
    }

    /// Sets up all that follows from the problem and the statuses, except the factors and the
    /// values. The rows before `first_row` have been set up, and have not changed.
    pub fn derive_from(&mut self, first_row: usize) {
        let Self { lp, status, .. } = self;
        self.cost.clone_from(&lp.cost);
        self.bounds.clone_from(&lp.bounds);
        self.displaced = displaced(status, &lp.bounds);
        self.basics.resize(lp.num_rows(), Basic::default());
        self.reduced.clear();
        self.reduced.extend(status.iter().map(|&s| Reduced { cost: 0.0, direction: direction(s) }));
        self.free_nonbasics = status.iter().filter(|&&s| s == Status::Free).count();
        let active = BitSet::new(status.len(), |j| is_active(status[j]));
        self.rows.lay_out_from(first_row, &lp.columns, active);
        self.scratch.resize(lp.num_rows(), 0.0);
        self.lu_caution = 0;
    }

    /// Changes a status, and all that follows from it except the values.
    #[inline]
    pub fn set_status(&mut self, j: usize, status: Status) {
        let old = std::mem::replace(&mut self.status[j], status);
        self.displaced.replace(j, self.resting_value(j) != 0.0);
        if old != status {
            self.signature ^= key(j, old) ^ key(j, status);
            self.free_nonbasics += usize::from(status == Status::Free);
            self.free_nonbasics -= usize::from(old == Status::Free);
            self.reduced[j].direction = direction(status);
            self.rows.set_active(&self.lp.columns, j, is_active(status));
        }
    }

    /// Moves a boxed nonbasic variable to its other bound, and returns the change of its value.
    #[inline]
    pub fn flip(&mut self, j: usize) -> f64 {
        let change = self.reduced[j].direction * (self.bounds[j].upper - self.bounds[j].lower);
        self.signature ^= key(j, Status::Lower) ^ key(j, Status::Upper);
        self.status[j] = self.status[j].mirrored();
        self.displaced.replace(j, self.resting_value(j) != 0.0);
        self.reduced[j].direction = -self.reduced[j].direction;
        change
    }

    /// Makes every status one that the bounds in force allow.
    pub fn fit_statuses(&mut self) {
        for j in 0..self.status.len() {
            self.set_status(j, self.status[j].fitted(self.bounds[j]));
        }
    }

    /// Puts the problem's own costs in force.
    pub fn restore_costs(&mut self) {
        self.cost.copy_from_slice(&self.lp.cost);
        self.costs_differ = false;
    }

    /// Puts the problem's own bounds in force.
    pub fn restore_bounds(&mut self) {
        self.bounds.copy_from_slice(&self.lp.bounds);
        self.bounds_differ = false;
        self.fit_statuses();
    }

    /// Factorizes the basis as it is.
    pub fn factorize(&mut self) -> Result<(), Vec<Deficiency>> {
        self.lu.factorize(&self.lp.columns, &self.head, LU_THRESHOLDS[self.lu_caution])
    }

    /// Factorizes, with slacks in place of any dependent columns. Returns how many those were.
    pub fn factorize_and_repair(&mut self) -> usize {
        let mut replaced = 0;
        while let Err(deficiencies) = self.factorize() {
            replaced += deficiencies.len();
            for deficiency in &deficiencies {
                let leaving = self.head[deficiency.position] as usize;
                let (bounds, value) =
                    (self.bounds[leaving], self.basics[deficiency.position].value);
                let near_upper = bounds.upper - value < value - bounds.lower;
                self.set_status(
                    leaving,
                    if near_upper { Status::Upper } else { Status::Lower }.fitted(bounds),
                );
            }
            for Deficiency { position, row } in deficiencies {
                self.head[position] = (self.lp.num_cols() + row) as u32;
                self.set_status(self.lp.num_cols() + row, Status::Basic);
            }
            self.version += 1;
            self.raise_pivot_threshold();
        }
        replaced
    }

    /// Makes the variables `head` basic, and factorizes.
    pub fn replace_basis(&mut self, head: Vec<u32>) {
        for j in std::mem::replace(&mut self.head, head) {
            self.set_status(j as usize, Status::resting(self.bounds[j as usize]));
        }
        for position in 0..self.head.len() {
            self.set_status(self.head[position] as usize, Status::Basic);
        }
        self.version += 1;
        self.factorize_and_repair();
    }

    /// Makes later factorizations favour accuracy over sparsity.
    pub fn raise_pivot_threshold(&mut self) {
        self.lu_caution = (self.lu_caution + 1).min(LU_THRESHOLDS.len() - 1);
    }

    /// Takes note that two solves with the factors disagree.
    pub fn note_inaccuracy(&mut self) {
        if self.lu.updates() < EARLY_LOSS {
            self.raise_pivot_threshold();
        }
    }

    /// Whether to factorize again before the next iteration.
    #[inline]
    pub fn needs_refactorization(&self) -> bool {
        let recomputing =
            self.lp.columns.entries().len() + RECOMPUTE_OPERATIONS * self.status.len();
        self.lu.needs_refactorization(recomputing)
    }

    /// The value of a nonbasic variable; zero for a basic one.
    #[inline]
    pub fn resting_value(&self, j: usize) -> f64 {
        self.status[j].value(self.bounds[j])
    }

    /// Each nonbasic variable that is not zero, with its value.
    pub fn resting_values(&self) -> impl Iterator<Item = (usize, f64)> {
        debug_assert_eq!(self.displaced, displaced(&self.status, &self.bounds));
        self.displaced.iter().map(|j| (j, self.resting_value(j)))
    }

    /// Each basic variable, with its value.
    fn basic_values(&self) -> impl Iterator<Item = (usize, f64)> {
        self.head.iter().zip(&self.basics).map(|(&j, basic)| (j as usize, basic.value))
    }

    /// Computes the basic values from the nonbasic ones.
    pub fn compute_values(&mut self) {
        for (basic, &j) in self.basics.iter_mut().zip(&self.head) {
            *basic = Basic { value: 0.0, bounds: self.bounds[j as usize] };
        }
        self.refine_values();
    }

    /// Corrects the basic values by one solve with their residual.
    pub fn refine_values(&mut self) {
        self.other_work += self.pass_work();
        let mut scratch = std::mem::take(&mut self.scratch);
        let values = self.resting_values().chain(self.basic_values().filter(|it| it.1 != 0.0));
        values.for_each(|(j, value)| add_scaled(&mut scratch, -value, self.lp.columns.line(j)));
        self.scratch = scratch;
        let residual = self.scratch.iter_mut().map(std::mem::take).enumerate();
        self.lu.load_rows::<1>(0, residual.filter(|r| r.1 != 0.0).map(|(i, r)| Entry::new(i, r)));
        self.lu.ftran(Keep::Nothing, &mut self.solved);
        for e in self.solved.iter() {
            self.basics[e.index].value += e.values[0];
        }
    }

    /// Computes the row duals and the reduced costs from the costs in force.
    pub fn compute_duals(&mut self) {
        self.other_work += self.pass_work();
        let costs =
            self.head.iter().enumerate().map(|(k, &j)| Entry::new(k, self.cost[j as usize]));
        self.lu.load_positions::<1>(0, costs.filter(|e| e.value() != 0.0));
        self.lu.btran(Keep::Nothing, &mut self.row_duals);
        self.rows.active().for_each(|j| self.reduced[j].cost = self.cost[j]);
        for y in self.row_duals.iter() {
            for e in self.rows.active_row(y.index) {
                self.reduced[e.index()].cost -= y.values[0] * e.value();
            }
        }
    }

    /// The rate at which moving variable `j` away from its nonbasic value lowers the objective.
    #[inline(always)]
    pub fn gain(&self, j: usize) -> f64 {
        let Reduced { cost, direction } = self.reduced[j];
        if self.free_nonbasics > 0 && self.status[j] == Status::Free {
            cost.abs()
        } else {
            -direction * cost
        }
    }

    /// Each basic variable's distance from its bounds, where that exceeds `tolerance`.
    pub fn primal_infeasibilities(&self, tolerance: f64) -> impl Iterator<Item = f64> {
        self.basics.iter().map(|basic| basic.excess()).filter(move |&excess| excess > tolerance)
    }

    /// Each reduced cost of the wrong sign that exceeds `tolerance`, with its variable.
    pub fn dual_infeasibilities(&self, tolerance: f64) -> impl Iterator<Item = (usize, f64)> {
        self.rows.active().map(|j| (j, self.gain(j))).filter(move |&(_, gain)| gain > tolerance)
    }

    /// The scaled objective under `cost`.
    pub fn objective(&self, cost: &[f64]) -> f64 {
        self.resting_values().chain(self.basic_values()).map(|(j, value)| cost[j] * value).sum()
    }

    /// How many basic variables are fixed in the problem.
    pub fn fixed_basics(&self) -> usize {
        self.head.iter().filter(|&&j| self.lp.bounds[j as usize].is_fixed()).count()
    }

    /// Changes the basis and its factors. The caller has moved the other basic values, and updates
    /// the reduced costs.
    pub fn exchange(&mut self, exchange: Exchange) {
        let Exchange { position, entering, pivot, step, to_upper } = exchange;
        let leaving = std::mem::replace(&mut self.head[position], entering as u32) as usize;
        self.basics[position] =
            Basic { value: self.resting_value(entering) + step, bounds: self.bounds[entering] };
        self.set_status(entering, Status::Basic);
        let side = if to_upper { Status::Upper } else { Status::Lower };
        self.set_status(leaving, side.fitted(self.bounds[leaving]));
        self.lu.update(position, pivot);
        self.version += 1;
    }
}
