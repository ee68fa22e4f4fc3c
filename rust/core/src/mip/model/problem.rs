//! A mixed-integer program, and the check of its solutions.

use super::{Incumbent, Switch};
use crate::lp;
use crate::model::parts::gather;
use crate::model::sum::{Compensated, activities, worse};
use crate::model::tolerances::{
    CONTINUOUS_TERM_ERROR, FAR, HARMLESS_VIOLATION, INTEGER_TERM_ERROR, PRIMAL_TOLERANCE, ROUNDING,
};
use crate::model::{Bounds, Lp, Part};
use crate::simplex::IterationCounter;

/// Far bounds that lie within this factor of each other are dropped and restored together.
const FAR_TIER: f64 = 100.0;

/// The factors by which the solves that complete a point magnify its distances from the bounds. A
/// row with small coefficients gets a smaller tolerance than the simplex method has.
const ZOOMS: [f64; 4] = [1.0, 1.0, 1024.0, 1_048_576.0];

/// A linear program in which some columns must be integral.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mip {
    /// The relaxation. Integer columns have integral bounds.
    pub lp: Lp,
    /// Whether each column must be integral.
    pub integer: Vec<bool>,
    pub(crate) switches: Vec<Switch>,
}

#[derive(Clone, Copy, Default)]
struct RowSum {
    value: Compensated,
    /// The total magnitudes of the terms of the continuous and of the integer columns.
    terms: [f64; 2],
    largest: f64,
}

impl RowSum {
    /// By how much the sum misses `bounds`, as a share of the miss that a feasible point may have,
    /// and as a share of the miss that a clean point may have (see [`Mip::examine`]).
    fn misses(self, bounds: Bounds) -> [f64; 2] {
        let (value, [continuous, integer]) = (self.value.value(), self.terms);
        let side = bounds.nearest(value);
        let scale = if self.largest > 0.0 { self.largest.min(1.0) } else { 1.0 };
        let excused = INTEGER_TERM_ERROR * integer
            + (CONTINUOUS_TERM_ERROR * continuous).min(PRIMAL_TOLERANCE * side.abs());
        [PRIMAL_TOLERANCE * scale + excused, HARMLESS_VIOLATION * scale]
            .map(|allowed| (value - side).abs() / (allowed + ROUNDING * continuous))
    }
}

impl Mip {
    /// The linear program `lp`, of which the columns marked `integer` must be integral.
    pub fn new(lp: Lp, integer: Vec<bool>) -> Self {
        Self { lp, integer, switches: Vec::new() }
    }

    /// This problem with another relaxation, which has the same columns.
    pub(crate) fn with_lp(&self, lp: Lp) -> Self {
        Self { lp, integer: self.integer.clone(), switches: self.switches.clone() }
    }

    /// The point `x` with its integer columns rounded, if that is feasible.
    pub fn check_feasible(&self, x: &[f64]) -> Option<Incumbent> {
        self.examine(x).map(|(point, _)| point)
    }

    /// Like [`Self::check_feasible`], and whether the point is *clean*: it does not need the
    /// tolerances.
    pub(crate) fn examine(&self, x: &[f64]) -> Option<(Incumbent, bool)> {
        let mut values = self.rounded(x);
        for it in &self.switches {
            if values[it.col] == it.value {
                (!it.forbids(values[it.slack])).then_some(())?;
                values[it.slack] = values[it.slack].min(it.rest);
            }
        }
        let mut sums = vec![RowSum::default(); self.lp.rows.len()];
        for (j, (value, line)) in values.iter_mut().zip(self.lp.matrix.lines()).enumerate() {
            let leeway = if self.integer[j] {
                0.0
            } else {
                PRIMAL_TOLERANCE + CONTINUOUS_TERM_ERROR * value.abs()
            };
            if !value.is_finite() || self.lp.cols[j].violation(*value) > leeway {
                return None;
            }
            *value = self.lp.cols[j].nearest(*value);
            for e in line {
                let (sum, term) = (&mut sums[e.index()], e.value() * *value);
                sum.value = sum.value.plus(term);
                sum.terms[usize::from(self.integer[j])] += term.abs();
                sum.largest = sum.largest.max(e.value().abs());
            }
        }
        let misses = sums.iter().zip(&self.lp.rows).map(|(sum, &bounds)| sum.misses(bounds));
        let [tolerated, clean] =
            misses.fold([0.0; 2], |old, new| [worse(old[0], new[0]), worse(old[1], new[1])]);
        let point = || Incumbent { objective: self.lp.objective(&values), values };
        (tolerated <= 1.0).then(point).map(|point| (point, clean <= 1.0))
    }

    /// The best feasible point that has the rounded integer values of `x`. They move into the rows'
    /// bounds, so no tolerance of the simplex method applies to them.
    pub(crate) fn complete(&self, x: &[f64], counter: &mut IterationCounter) -> Option<Incumbent> {
        self.complete_within(x, &vec![0.0; self.lp.rows.len()], counter)
    }

    /// Like [`Self::complete`], for the solution of a node whose integer columns are all fixed. No
    /// branching is left to decide such a node, so if need be the rows are relaxed by their
    /// rounding errors.
    pub(crate) fn complete_leaf(
        &self,
        x: &[f64],
        counter: &mut IterationCounter,
    ) -> Option<Incumbent> {
        self.complete(x, counter).or_else(|| {
            let sums = activities(&self.lp, x);
            let margins: Vec<f64> =
                sums.iter().map(|sum| 0.5 * INTEGER_TERM_ERROR * sum.terms).collect();
            self.complete_within(x, &margins, counter)
        })
    }

    /// Completes `x` with each row relaxed by its `margins` on both sides.
    fn complete_within(
        &self,
        x: &[f64],
        margins: &[f64],
        counter: &mut IterationCounter,
    ) -> Option<Incumbent> {
        let mut values = self.rounded(x);
        let cols: Vec<usize> = (0..x.len()).filter(|&j| !self.integer[j]).collect();
        cols.iter().for_each(|&j| values[j] = 0.0);
        let continuous = Part { rows: (0..self.lp.rows.len()).collect(), cols };
        let mut rest = continuous.of(&self.lp);
        let mut bounds = self.lp.cols.clone();
        for it in self.switches.iter().filter(|it| values[it.col] == it.value) {
            bounds[it.slack] = it.closed_bounds(bounds[it.slack]);
        }
        // The simplex method's tolerance grows with the size of a row's bound. So each further
        // solve takes the previous point as its origin, from which the bounds of the tight rows are
        // small.
        for zoom in ZOOMS {
            let slacks = self.lp.slacks(&values).into_iter().zip(margins);
            let relaxed = slacks.map(|(slack, &margin)| slack.plus(Bounds::new(-margin, margin)));
            rest.rows = relaxed.map(|slack| slack.times(zoom)).collect();
            let room = |&j: &usize| bounds[j].shifted(-values[j]).times(zoom);
            rest.cols = continuous.cols.iter().map(room).collect();
            let (ending, solution) = lp::solve_once(rest.clone(), counter)?;
            for (&j, change) in continuous.cols.iter().zip(solution.values.col_value) {
                values[j] += change / zoom;
            }
            let point = self.check_feasible(&values);
            if point.is_some() || ending != lp::Ending::Optimal {
                return point;
            }
        }
        None
    }

    /// The parts that share no row. A switch may tie any two together, so with one there are none.
    pub(crate) fn independent_parts(&self) -> Vec<Part> {
        if self.switches.is_empty() { Part::split(&self.lp) } else { Vec::new() }
    }

    /// This `part` as a problem of its own, without switches.
    pub(crate) fn part(&self, part: &Part) -> Self {
        Self::new(part.of(&self.lp), gather(&self.integer, &part.cols))
    }

    /// Whether a rounding error in a reduction or a cut could remove the only solution. A "big M"
    /// does not count, since the search allows for it.
    pub(crate) fn is_ill_conditioned(&self) -> bool {
        lp::is_ill_conditioned(&self.lp, |j| !self.is_binary_col(j))
    }

    /// Relaxations that lack the far bounds: first all of them, and then only ever larger ones.
    pub(crate) fn without_far_bounds(&self) -> impl Iterator<Item = Self> {
        let sizes = self.lp.rows.iter().chain(&self.lp.cols).flat_map(|b| [-b.lower, b.upper]);
        let least_from = move |far: f64| {
            sizes.clone().filter(|size| (far..f64::INFINITY).contains(size)).reduce(f64::min)
        };
        std::iter::successors(least_from(FAR), move |&far| least_from(far * FAR_TIER))
            .filter_map(|far| self.lp.without_far_bounds(far))
            .map(|lp| self.with_lp(lp))
    }

    /// Whether column `j` is an integer with two possible values.
    fn is_binary_col(&self, j: usize) -> bool {
        self.integer[j] && self.lp.cols[j].upper - self.lp.cols[j].lower == 1.0
    }

    /// Whether the objective falls along some direction that no bound of the relaxation stops.
    pub(crate) fn has_ray(&self, counter: &mut IterationCounter) -> bool {
        let can_gain = |(&cost, bounds): (&f64, &Bounds)| {
            (cost > 0.0 && !bounds.has_lower()) || (cost < 0.0 && !bounds.has_upper())
        };
        if !self.lp.cost.iter().zip(&self.lp.cols).any(can_gain) {
            return false;
        }
        let mut cone = self.lp.clone();
        cone.rows.iter_mut().chain(&mut cone.cols).for_each(|bounds| *bounds = bounds.directions());
        matches!(lp::solve_once(cone, counter), Some((lp::Ending::Unbounded, _)))
    }

    /// The point `x` with its integer columns rounded.
    pub(crate) fn rounded(&self, x: &[f64]) -> Vec<f64> {
        x.iter()
            .zip(&self.integer)
            .map(|(&value, &integer)| if integer { value.round() } else { value } + 0.0)
            .collect()
    }
}
