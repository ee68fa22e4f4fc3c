//! A mixed-integer program, and the judge of its solutions.

use super::Incumbent;
use crate::lp;
use crate::model::{Bounds, FAR, Lp};
use crate::simplex::Pace;
use crate::sparse::SparseMatrix;

/// How far a row may be violated, relative to its largest coefficient if that is under one; and how
/// far a continuous column may lie outside its bounds.
const FEASIBLE: f64 = 1e-6;

/// The error of a row's terms, relative to their size. Continuous values come from a solve. Integer
/// ones are exact, so a large coefficient of theirs excuses nothing but the rounding of the sum.
const CONTINUOUS_ERROR: f64 = 1e-11;
const INTEGER_ERROR: f64 = 1e-14;

/// Far bounds that lie within this factor of each other come back together.
const TIER: f64 = 100.0;

/// A linear program in which some columns must be integral.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mip {
    /// The relaxation. Integer columns have integral bounds.
    pub lp: Lp,
    /// Whether each column must be integral.
    pub integer: Vec<bool>,
}

#[derive(Clone, Copy, Default)]
struct RowSum {
    value: f64,
    error: f64,
    largest: f64,
}

impl Mip {
    /// The point `x` with its integer columns rounded, if that is feasible.
    pub fn admit(&self, x: &[f64]) -> Option<Incumbent> {
        let mut values = self.rounded(x);
        let mut sums = vec![RowSum::default(); self.lp.rows.len()];
        for (j, (value, line)) in values.iter_mut().zip(self.lp.matrix.lines()).enumerate() {
            if !value.is_finite()
                || self.lp.cols[j].violation(*value) > FEASIBLE + CONTINUOUS_ERROR * value.abs()
            {
                return None;
            }
            *value = self.lp.cols[j].nearest(*value);
            let error = if self.integer[j] { INTEGER_ERROR } else { CONTINUOUS_ERROR };
            for e in line {
                let (sum, term) = (&mut sums[e.index()], e.value() * *value);
                *sum = RowSum {
                    value: sum.value + term,
                    error: sum.error + error * term.abs(),
                    largest: sum.largest.max(e.value().abs()),
                };
            }
        }
        let holds = |(sum, bounds): (&RowSum, &Bounds)| {
            bounds.violation(sum.value) <= FEASIBLE * sum.largest.min(1.0) + sum.error
        };
        sums.iter()
            .zip(&self.lp.rows)
            .all(holds)
            .then(|| Incumbent { objective: self.lp.objective(&values), values })
    }

    /// The best feasible point that has the rounded integer values of `x`. They move into the rows'
    /// bounds, so no tolerance of the simplex method applies to them.
    pub(super) fn complete(&self, x: &[f64], pace: &mut Pace) -> Option<Incumbent> {
        let mut values = self.rounded(x);
        let continuous: Vec<usize> = (0..x.len()).filter(|&j| !self.integer[j]).collect();
        continuous.iter().for_each(|&j| values[j] = 0.0);
        let mut matrix = SparseMatrix::with_capacity(self.lp.rows.len(), continuous.len(), 0);
        continuous.iter().for_each(|&j| matrix.push_line(self.lp.matrix.line(j).iter().copied()));
        let activities = self.lp.activities(&values).into_iter();
        let rest = Lp {
            matrix,
            cost: continuous.iter().map(|&j| self.lp.cost[j]).collect(),
            offset: 0.0,
            rows: self
                .lp
                .rows
                .iter()
                .zip(activities)
                .map(|(bounds, used)| bounds.plus(Bounds::new(-used, -used)))
                .collect(),
            cols: continuous.iter().map(|&j| self.lp.cols[j]).collect(),
        };
        let (_, solution) = lp::solve_once(rest, pace)?;
        continuous.iter().zip(solution.values.col_value).for_each(|(&j, value)| values[j] = value);
        self.admit(&values)
    }

    /// Whether the objective falls along some direction that no bound of the relaxation stops.
    pub(super) fn has_ray(&self, pace: &mut Pace) -> bool {
        let can_gain = |(&cost, bounds): (&f64, &Bounds)| {
            (cost > 0.0 && !bounds.has_lower()) || (cost < 0.0 && !bounds.has_upper())
        };
        if !self.lp.cost.iter().zip(&self.lp.cols).any(can_gain) {
            return false;
        }
        let recede = |bound: f64| if bound.is_finite() { 0.0 } else { bound };
        let mut cone = self.lp.clone();
        for bounds in cone.rows.iter_mut().chain(&mut cone.cols) {
            *bounds = Bounds::new(recede(bounds.lower), recede(bounds.upper));
        }
        matches!(lp::solve_once(cone, pace), Some((lp::Ending::Unbounded, _)))
    }

    /// Relaxations of this problem that lack its far bounds, the loosest first. Next to such a bound
    /// no sum of a search can be trusted, and as a rule the optimum does without it.
    pub(super) fn without_far_bounds(&self) -> impl Iterator<Item = Self> {
        let sizes = self.lp.rows.iter().chain(&self.lp.cols).flat_map(|b| [-b.lower, b.upper]);
        let least_from = move |far: f64| {
            sizes.clone().filter(|size| (far..f64::INFINITY).contains(size)).reduce(f64::min)
        };
        let tiers = std::iter::successors(least_from(FAR), move |&far| least_from(far * TIER));
        tiers
            .filter_map(|far| self.lp.without_far_bounds(far))
            .map(|lp| Self { lp, integer: self.integer.clone() })
    }

    /// The point `x` with its integer columns rounded.
    pub(super) fn rounded(&self, x: &[f64]) -> Vec<f64> {
        x.iter()
            .zip(&self.integer)
            .map(|(&value, &integer)| if integer { value.round() } else { value } + 0.0)
            .collect()
    }
}
