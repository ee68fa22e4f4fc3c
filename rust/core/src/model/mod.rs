//! The plain data that solvers exchange: a linear program, a basis, a solution, scale factors.

mod activity;
mod basis;
pub(crate) mod colouring;
mod constraints;
pub(crate) mod frame;
mod kkt;
mod multiples;
pub(crate) mod parts;
mod row_change;
mod scaling;
pub(crate) mod sum;
pub(crate) mod tolerances;

pub(crate) use activity::Activity;
pub use basis::{Basis, Status};
pub use constraints::{Constraints, Indicator, Semi, Sos};
pub use kkt::{Kkt, Quality, Residual, Worst};
pub(crate) use multiples::common_step;
pub use parts::Part;
pub(crate) use row_change::RowChange;
pub use scaling::Scaling;
pub(crate) use scaling::nearest_power_of_two;

use crate::runtime::Dimensions;
use crate::sparse::{Entry, SparseMatrix, add_scaled, dot};
use sum::{Compensated, Sum, is_short_decimal};
use tolerances::{INTEGER_BOUND_ERROR, OBJECTIVE_CANCELLATION, ROUNDING};

/// The interval in which a row or a column must lie. A missing bound is infinite.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bounds {
    /// The least value, or minus infinity.
    pub lower: f64,
    /// The greatest value, or infinity.
    pub upper: f64,
}

impl Bounds {
    /// No bound at all.
    pub const FREE: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);

    /// The interval from `lower` to `upper`.
    #[inline]
    pub const fn new(lower: f64, upper: f64) -> Self {
        Self { lower, upper }
    }

    /// Whether the lower bound is finite.
    #[inline]
    pub fn has_lower(self) -> bool {
        self.lower > f64::NEG_INFINITY
    }

    /// Whether the upper bound is finite.
    #[inline]
    pub fn has_upper(self) -> bool {
        self.upper < f64::INFINITY
    }

    /// Whether the interval is one point.
    #[inline]
    pub fn is_fixed(self) -> bool {
        self.lower == self.upper
    }

    /// Whether both bounds are missing.
    #[inline]
    pub fn is_free(self) -> bool {
        !self.has_lower() && !self.has_upper()
    }

    /// Whether both bounds are finite.
    #[inline]
    pub fn is_boxed(self) -> bool {
        self.has_lower() && self.has_upper()
    }

    /// This interval without a lower bound up to `-far` and an upper one from `far` on.
    #[inline]
    pub fn without_far(self, far: f64) -> Self {
        Self::new(
            if self.lower <= -far && !self.is_fixed() { f64::NEG_INFINITY } else { self.lower },
            if self.upper >= far && !self.is_fixed() { f64::INFINITY } else { self.upper },
        )
    }

    /// The interval of `factor * x`, for a nonzero `factor` and `x` in this one.
    #[inline]
    pub fn times(self, factor: f64) -> Self {
        let (a, b) = (factor * self.lower, factor * self.upper);
        if factor > 0.0 { Self::new(a, b) } else { Self::new(b, a) }
    }

    /// The interval of `x / divisor`, for a nonzero `divisor` and `x` in this one.
    #[inline]
    pub fn over(self, divisor: f64) -> Self {
        let (a, b) = (self.lower / divisor, self.upper / divisor);
        if divisor > 0.0 { Self::new(a, b) } else { Self::new(b, a) }
    }

    /// The interval of `x + y`, for `x` in this one and `y` in `other`.
    #[inline]
    pub fn plus(self, other: Self) -> Self {
        Self::new(self.lower + other.lower, self.upper + other.upper)
    }

    /// The directions in which this interval has no end.
    pub fn directions(self) -> Self {
        let recede = |bound: f64| if bound.is_finite() { 0.0 } else { bound };
        Self::new(recede(self.lower), recede(self.upper))
    }

    /// The interval of `x + by`, for `x` in this one.
    #[inline]
    pub fn shifted(self, by: f64) -> Self {
        Self::new(self.lower + by, self.upper + by)
    }

    /// The point of the interval that is nearest to `value`. Unlike `clamp`, this never panics,
    /// whatever an overflow has made of the bounds.
    #[inline]
    pub fn nearest(self, value: f64) -> f64 {
        value.max(self.lower).min(self.upper)
    }

    /// The values that lie in this interval and in `other`; crossed bounds if there are none.
    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        Self::new(self.lower.max(other.lower), self.upper.min(other.upper))
    }

    /// The interval from the least to the greatest integer in this one, give or take a rounding
    /// error; crossed bounds if there is none.
    #[inline]
    pub fn integral(self) -> Self {
        Self::new(
            0.0 - floor(INTEGER_BOUND_ERROR - self.lower),
            floor(self.upper + INTEGER_BOUND_ERROR),
        )
    }

    /// The greatest magnitude of a finite bound; zero if there is none.
    #[inline]
    pub(crate) fn size(self) -> f64 {
        let finite = |bound: f64| if bound.is_finite() { bound.abs() } else { 0.0 };
        finite(self.lower).max(finite(self.upper))
    }

    /// The `dual` of a variable with these bounds, or zero if its sign needs a missing bound.
    #[inline]
    pub(crate) fn backed(self, dual: f64) -> f64 {
        let is_backed = if dual > 0.0 { self.has_lower() } else { self.has_upper() };
        if is_backed { dual } else { 0.0 }
    }

    /// How far `value` lies outside the interval; zero inside it.
    #[inline]
    pub fn violation(self, value: f64) -> f64 {
        (self.lower - value).max(value - self.upper).max(0.0)
    }
}

/// Minimize `cost' x + offset` with `x` within `cols` and `matrix x` within `rows`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lp {
    /// The constraint matrix, by column, without explicit zeros.
    pub matrix: SparseMatrix,
    /// The objective's coefficient of each column.
    pub cost: Vec<f64>,
    /// The objective's constant.
    pub offset: f64,
    /// The bounds of each row's activity.
    pub rows: Vec<Bounds>,
    /// The bounds of each column.
    pub cols: Vec<Bounds>,
}

impl Lp {
    /// The objective at the point `x`.
    pub fn objective(&self, x: &[f64]) -> f64 {
        let terms = || self.cost.iter().zip(x);
        let sum = terms().fold(Sum::default().plus(self.offset), |sum, (c, x)| sum.plus(c * x));
        if sum.terms <= OBJECTIVE_CANCELLATION * sum.value.abs() {
            return sum.value;
        }
        terms().fold(Compensated::from(self.offset), |sum, (&c, &x)| sum.plus_product(c, x)).value()
    }

    /// The total magnitude of the objective's terms at the point `x`, without the constant.
    pub(crate) fn objective_terms(&self, x: &[f64]) -> f64 {
        self.cost.iter().zip(x).map(|(c, x)| (c * x).abs()).sum()
    }

    /// The least magnitude of a cost that is not zero, if there is one.
    pub(crate) fn least_cost(&self) -> Option<f64> {
        self.cost.iter().map(|cost| cost.abs()).filter(|&cost| cost > 0.0).reduce(f64::min)
    }

    /// The least difference between the magnitudes of two costs, of which one may be zero. Costs
    /// that differ by a rounding error count as one.
    pub(crate) fn cost_resolution(&self) -> Option<f64> {
        let mut sizes: Vec<f64> = self.cost.iter().map(|cost| cost.abs()).chain([0.0]).collect();
        sizes.sort_unstable_by(f64::total_cmp);
        let differences = sizes.windows(2).map(|pair| (pair[1] - pair[0], pair[1]));
        let real = differences.filter(|&(difference, size)| difference > ROUNDING * size);
        real.map(|(difference, _)| difference).reduce(f64::min)
    }

    /// Whether the rows and bounds have only short decimals, which stand for themselves.
    pub(crate) fn has_short_decimals(&self) -> bool {
        let bounds = self.rows.iter().chain(&self.cols).flat_map(|b| [b.lower, b.upper]);
        bounds.chain(self.matrix.entries().iter().map(|e| e.value())).all(is_short_decimal)
    }

    /// Its size, for a log.
    pub(crate) fn dimensions(&self) -> Dimensions {
        let nonzeros = self.matrix.entries().len();
        Dimensions { rows: self.rows.len(), cols: self.cols.len(), nonzeros }
    }

    /// The number of rows, columns and nonzeros.
    pub(crate) fn size(&self) -> usize {
        self.rows.len() + self.cols.len() + self.matrix.entries().len()
    }

    /// The first row or column whose bounds leave it no value.
    pub fn first_crossed_bounds(&self) -> Option<Variable> {
        let crossed = |all: &[Bounds]| {
            all.iter().position(|b| {
                b.lower > b.upper || b.lower == f64::INFINITY || b.upper == f64::NEG_INFINITY
            })
        };
        crossed(&self.rows).map(Variable::Row).or_else(|| crossed(&self.cols).map(Variable::Col))
    }

    /// Whether a row or column has a [far](Bounds::without_far) bound.
    pub fn has_far_bounds(&self, far: f64) -> bool {
        self.rows.iter().chain(&self.cols).any(|&bounds| bounds.without_far(far) != bounds)
    }

    /// This problem without its far bounds, if it has any.
    pub fn without_far_bounds(&self, far: f64) -> Option<Self> {
        let near = |all: &[Bounds]| all.iter().map(|bounds| bounds.without_far(far)).collect();
        self.has_far_bounds(far).then(|| Self {
            rows: near(&self.rows),
            cols: near(&self.cols),
            ..self.clone()
        })
    }

    /// The columns and the objective alone.
    pub fn without_rows(&self) -> Self {
        let mut matrix = SparseMatrix::with_capacity(0, self.cols.len(), 0);
        self.cols.iter().for_each(|_| matrix.push_line([]));
        let (cost, cols) = (self.cost.clone(), self.cols.clone());
        Self { matrix, cost, offset: self.offset, rows: Vec::new(), cols }
    }

    /// This problem with more rows, each given by its entries and its bounds.
    pub fn with_rows<'a>(&self, rows: impl Iterator<Item = (&'a [Entry], Bounds)>) -> Self {
        let mut lp = self.clone();
        lp.change_rows(&RowChange::new(self.cols.len(), self.rows.iter().map(|_| true), rows));
        lp
    }

    /// Deletes and appends rows, in place.
    pub(crate) fn change_rows(&mut self, change: &RowChange) {
        self.matrix.retain_indices(&change.successor);
        self.matrix.widen(&change.border);
        change.apply(&mut self.rows, change.new_bounds.iter().copied());
    }

    /// The bounds of the rows less their activities at the point `x`, accurate to the last digit.
    pub(crate) fn slacks(&self, x: &[f64]) -> Vec<Bounds> {
        let mut sums = vec![Compensated::default(); self.rows.len()];
        for (line, &value) in self.matrix.lines().zip(x).filter(|&(_, &value)| value != 0.0) {
            for e in line {
                sums[e.index()] = sums[e.index()].plus_product(-e.value(), value);
            }
        }
        let slack = |(sum, b): (Compensated, &Bounds)| {
            Bounds::new(sum.plus(b.lower).value(), sum.plus(b.upper).value())
        };
        sums.into_iter().zip(&self.rows).map(slack).collect()
    }

    /// The activity of each row at the point `x`.
    pub fn activities(&self, x: &[f64]) -> Vec<f64> {
        let mut activities = vec![0.0; self.rows.len()];
        for (line, &value) in self.matrix.lines().zip(x).filter(|&(_, &value)| value != 0.0) {
            add_scaled(&mut activities, value, line);
        }
        activities
    }
}

/// Primal and dual values, with `col_dual = cost - matrix' row_dual`.
///
/// At an optimum the dual of a row or column is at least zero on its lower bound, at most zero on
/// its upper bound, and zero in between.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Solution {
    /// The activity of each row.
    pub row_value: Vec<f64>,
    /// The value of each column.
    pub col_value: Vec<f64>,
    /// The dual value of each row.
    pub row_dual: Vec<f64>,
    /// The reduced cost of each column.
    pub col_dual: Vec<f64>,
}

impl Solution {
    /// The solution of `lp` with these values of the columns and duals of the rows.
    pub(crate) fn of(lp: &Lp, col_value: Vec<f64>, row_dual: Vec<f64>) -> Self {
        let costs = lp.matrix.lines().zip(&lp.cost);
        let col_dual = costs.map(|(line, cost)| cost - dot(line, &row_dual)).collect();
        Self { row_value: lp.activities(&col_value), col_value, row_dual, col_dual }
    }
}

/// A row or a column, as a variable of the simplex method. Rows are ordered before columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variable {
    /// The activity of a row.
    Row(usize),
    /// A column.
    Col(usize),
}

/// For each row and column of an edited problem, its index before the edits; `None` if it is new.
/// Those that remain keep their order, and the new ones come last.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Origins {
    /// The earlier index of each row.
    pub rows: Vec<Option<u32>>,
    /// The earlier index of each column.
    pub cols: Vec<Option<u32>>,
}

pub(crate) fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

/// `value.floor()`, which on the oldest x86-64 is a call into the C library, by a conversion.
#[inline]
pub(crate) fn floor(value: f64) -> f64 {
    let truncated = if value.abs() < 1e18 { value as i64 as f64 } else { value };
    truncated - f64::from(u8::from(truncated > value))
}
