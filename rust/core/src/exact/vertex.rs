//! A basis with its exact solution, the proofs that it may give, and the step to a neighbour.

use dashu_base::{Abs, Sign};
use dashu_ratio::{RBig, Relaxed};

use super::data::{Data, MINUS_ONE, ONE, ZERO};
use super::kernel::Kernel;
use super::number::exponent;
use super::sum::Sum;
use crate::model::Status;
use crate::runtime::{Stop, Watch};

/// A basic variable that lies outside its bounds, and the bound that it has passed.
pub(crate) type Violation = (usize, Status);

pub(crate) struct Vertex<'a> {
    pub data: &'a Data,
    kernel: Kernel<'a>,
    pub basis: Vec<Status>,
    pub values: Vec<Relaxed>,
    pub duals: Vec<Relaxed>,
    pub objective: Relaxed,
    pub violations: Vec<Violation>,
}

/// Where an edge ends.
pub(crate) struct Block {
    /// The variable that reaches a bound first. It may be the entering one.
    pub variable: usize,
    pub bound: Status,
    /// How far the entering variable moves.
    pub step: Relaxed,
}

impl<'a> Vertex<'a> {
    /// The solution of a square basis; `None` if it is singular.
    pub fn new(data: &'a Data, basis: &[Status], watch: &mut Watch) -> Result<Option<Self>, Stop> {
        let Some(kernel) = Kernel::new(data, basis, watch)? else { return Ok(None) };
        let all = 0..basis.len();
        let resting: Vec<_> =
            all.clone().map(|k| data.bound(k, basis[k]).unwrap_or(&ZERO)).collect();
        let values = kernel.values(&resting, watch)?;
        let x = &values[data.rows.len()..];
        let objective = data.dot(Sum::default(), &data.objective, x, watch)?;
        let duals = kernel.duals(&all.clone().map(|k| data.cost(k)).collect::<Vec<_>>(), watch)?;
        let mut violations = Vec::new();
        for k in all.filter(|&k| basis[k] == Status::Basic) {
            watch.check()?;
            if data.lower(k).is_some_and(|lower| values[k] < *lower.as_relaxed()) {
                violations.push((k, Status::Lower));
            } else if data.upper(k).is_some_and(|upper| values[k] > *upper.as_relaxed()) {
                violations.push((k, Status::Upper));
            }
        }
        let (basis, objective) = (basis.to_vec(), objective + data.offset.as_relaxed());
        Ok(Some(Self { data, kernel, basis, values, duals, objective, violations }))
    }

    pub fn is_feasible(&self) -> bool {
        self.violations.is_empty()
    }

    pub fn is_dual_feasible(&self) -> bool {
        self.improving(&self.duals).next().is_none()
    }

    /// The signed distance from variable `k` to its `bound`, if it has that.
    pub fn gap(&self, k: usize, bound: Status) -> Option<Relaxed> {
        self.data.bound(k, bound).map(|bound| bound.as_relaxed() - &self.values[k])
    }

    /// The signed distance of each violated variable to its bound.
    pub fn shortfalls(&self) -> impl Iterator<Item = Relaxed> {
        self.violations.iter().filter_map(|&(k, bound)| self.gap(k, bound))
    }

    /// The nonbasic variables that can lower an objective with the reduced costs `duals`.
    pub fn improving(&self, duals: &[Relaxed]) -> impl Iterator<Item = usize> {
        (0..duals.len()).filter(|&k| !duals[k].is_zero()).filter(|&k| {
            let sign = if duals[k].sign() == Sign::Negative { -1.0 } else { 1.0 };
            self.basis[k].dual_violation(sign) > 0.0
        })
    }

    /// The improving variable with about the largest reduced cost.
    pub fn most_improving(&self, duals: &[Relaxed]) -> Option<usize> {
        self.improving(duals).max_by_key(|&k| exponent(&duals[k]))
    }

    /// The reduced costs for the sum of `violations`. If no variable improves that sum, it is at
    /// its least here, and positive: the problem is infeasible.
    pub fn violation_duals(
        &self,
        violations: &[Violation],
        watch: &mut Watch,
    ) -> Result<Vec<Relaxed>, Stop> {
        let mut costs: Vec<&RBig> = vec![&ZERO; self.basis.len()];
        for &(k, bound) in violations {
            costs[k] = if bound == Status::Lower { &MINUS_ONE } else { &ONE };
        }
        self.kernel.duals(&costs, watch)
    }

    /// The change of every variable when `entering` moves by one against its reduced cost `dual`.
    pub fn rates(
        &self,
        entering: usize,
        dual: &Relaxed,
        watch: &mut Watch,
    ) -> Result<Vec<Relaxed>, Stop> {
        let mut moves: Vec<&RBig> = vec![&ZERO; self.basis.len()];
        moves[entering] = if dual.sign() == Sign::Negative { &ONE } else { &MINUS_ONE };
        self.kernel.values(&moves, watch)
    }

    /// The textbook ratio test for `entering`, which moves against its reduced cost `dual`. A
    /// violated variable blocks when it becomes feasible. Of equal steps the first variable's wins.
    pub fn block(
        &self,
        entering: usize,
        dual: &Relaxed,
        watch: &mut Watch,
    ) -> Result<Option<Block>, Stop> {
        let rates = self.rates(entering, dual, watch)?;
        let mut first: Option<Block> = None;
        for (variable, rate) in rates.iter().enumerate().filter(|(_, rate)| !rate.is_zero()) {
            watch.check()?;
            let ahead = if rate.sign() == Sign::Negative { Status::Lower } else { Status::Upper };
            let bound = match self.violations.binary_search_by_key(&variable, |&(k, _)| k) {
                Ok(place) if self.violations[place].1 == ahead => continue,
                Ok(_) => ahead.mirrored(),
                Err(_) => ahead,
            };
            let Some(gap) = self.gap(variable, bound) else { continue };
            let step = (gap / rate).abs();
            if first.as_ref().is_none_or(|first| step < first.step) {
                first = Some(Block { variable, bound, step });
            }
        }
        Ok(first)
    }
}
