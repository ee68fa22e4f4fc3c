//! A basis of the integer points in which branch and bound ends, though columns lack bounds.
//!
//! The columns `x` are written as `U w`. On the integer columns `U` is whole with a whole inverse,
//! so that `w` is integral exactly when `x` is. Euclid's algorithm on the columns first makes the
//! equations triangular (Aardal, Hurkens and Lenstra, "Solving a system of linear Diophantine
//! equations with lower and upper bounds on the variables", 2000): each then fixes one new column,
//! or shows that no whole value does. It goes on with the other *held* limits: the rows and bounds
//! that no ray without cost leaves. The new columns that none of those has are *free*: some ray
//! takes them as far from all other limits as rounding needs. So the optimum is that of the problem
//! in which they are continuous, and in that the other columns are bounded.

mod basis;
mod reduction;

use crate::lp;
use crate::mip::model::Mip;
use crate::model::parts::gather;
use crate::model::sum::{Sum, is_exact, largest};
use crate::model::tolerances::{LATTICE_ENTRY_ERROR, MAX_ROUNDED_LATTICE_ENTRY};
use crate::model::{Bounds, Lp, Part, common_step};
use crate::simplex::IterationCounter;
use crate::sparse::{Entry, SparseMatrix, dot, entries_of};
use basis::{Basis, takes_part};

/// To a search that moves a column by one at a time, a range of this width is as bad as an
/// unbounded one.
const WIDE: f64 = 1e4;

pub(crate) fn is_wide(bounds: Bounds) -> bool {
    bounds.upper - bounds.lower >= WIDE
}

/// A problem in a new basis. Each new column has the place of an old one of its kind.
pub(crate) struct Lattice {
    mip: Mip,
    /// The old point at which the new columns are zero.
    origin: Vec<f64>,
    /// The columns of `U`.
    columns: SparseMatrix,
    /// The places of the free columns.
    free: Vec<usize>,
    /// Whether the new entries have kept their digits. If not, a search finds points but proves
    /// nothing.
    pub is_accurate: bool,
}

impl Lattice {
    /// A new basis for the independent parts of `mip` that hold the `followed` columns, unless it
    /// takes more than `work` operations to find, or would not be sound. Its origin is the point
    /// `near`, rounded, since `U` magnifies large values and their rounding errors.
    pub fn find(
        mip: &Mip,
        near: &[f64],
        followed: &[usize],
        work: u64,
        counter: &mut IterationCounter,
    ) -> Option<Self> {
        let parts = Part::split(&mip.lp);
        let is_followed =
            |part: &&Part| followed.iter().any(|j| part.cols.binary_search(j).is_ok());
        let part = Part::rest(&mip.lp, parts.iter().filter(|part| !is_followed(part)));
        let own = mip.part(&part);
        let cols = (0..part.cols.len()).filter(|&j| takes_part(&own, j)).count() as u64;
        (cols.saturating_mul((cols + part.rows.len() as u64).pow(2)) <= work).then_some(())?;
        let Basis { places, vectors, free } = Basis::find(&own, &held_limits(&own, counter)?)?;
        let entries = own.lp.matrix.entries().iter().map(|e| e.value());
        let is_whole =
            entries.chain(own.lp.cost.iter().copied()).chain(vectors.concat()).all(is_exact);
        (is_whole || largest(&vectors.concat()) < MAX_ROUNDED_LATTICE_ENTRY).then_some(())?;

        let places = gather(&part.cols, &places);
        let (mut origin, mut columns) =
            (vec![0.0; near.len()], SparseMatrix::with_capacity(near.len(), 0, 0));
        for j in 0..near.len() {
            let Ok(k) = places.binary_search(&j) else {
                columns.push_line([Entry::new(j, 1.0)]);
                continue;
            };
            origin[j] = near[j].round();
            let entries = places.iter().zip(&vectors[k]).map(|(&l, &u)| Entry::new(l, u));
            columns.push_line(entries.filter(|e| e.value() != 0.0));
        }
        let lp = Lp { offset: mip.lp.objective(&origin), ..mip.lp.seen_from(&origin) };
        let (lp, is_accurate) = rewritten(&lp, &places, &columns);
        let mip = Mip::new(lp, mip.integer.clone());
        // A search proves nothing of a problem whose new rows are nearly parallel.
        let is_new = |part: &&Part| places.iter().any(|j| part.cols.binary_search(j).is_ok());
        let is_sound = |part: &Part| !mip.part(part).is_ill_conditioned();
        Part::split(&mip.lp).iter().filter(is_new).all(is_sound).then_some(())?;
        Some(Self { mip, origin, columns, free: gather(&places, &free), is_accurate })
    }

    /// The problem with its free columns continuous.
    pub fn relaxation(&self) -> Mip {
        let mut mip = self.mip.clone();
        self.free.iter().for_each(|&j| mip.integer[j] = false);
        mip
    }

    /// The problem with the other integer columns fixed at the solution `w` of the relaxation.
    pub fn around(&self, w: &[f64]) -> Mip {
        let mut mip = self.mip.clone();
        for j in (0..w.len()).filter(|j| mip.integer[*j] && !self.free.contains(j)) {
            mip.lp.cols[j] = Bounds::new(w[j], w[j]);
        }
        mip
    }

    /// The point `w` in the old columns.
    pub fn point(&self, w: &[f64]) -> Vec<f64> {
        self.columns
            .transpose()
            .lines()
            .zip(&self.origin)
            .map(|(row, at)| at + dot(row, w))
            .collect()
    }
}

/// For each row and then each column, whether its value stays the same along every ray without
/// cost. One linear program finds a ray that leaves all the limits which any ray leaves.
fn held_limits(mip: &Mip, counter: &mut IterationCounter) -> Option<Vec<bool>> {
    let lp = &mip.lp;
    let units: Vec<[Entry; 1]> = (0..lp.cols.len()).map(|j| [Entry::new(j, 1.0)]).collect();
    let costs = entries_of(&lp.cost);
    let bounds = units.iter().zip(&lp.cols).map(|(unit, &bounds)| (&unit[..], bounds));
    let mut cone = lp.with_rows(bounds.chain([(&costs[..], Bounds::new(f64::NEG_INFINITY, 0.0))]));
    let (limits, cols) = (lp.rows.len() + lp.cols.len(), lp.cols.len());
    for bounds in &mut cone.rows {
        let is_loose = bounds.is_boxed() && is_wide(*bounds);
        *bounds = if is_loose { bounds.without_far(0.5 * WIDE) } else { *bounds }.directions();
    }
    (cone.cost, cone.cols) = (vec![0.0; cols], vec![Bounds::FREE; cols]);
    // Each limit gets a column for the distance, up to one, by which the ray leaves it.
    for (i, bounds) in cone.rows[..limits].iter().enumerate() {
        cone.matrix.push_line([Entry::new(i, if bounds.has_lower() { -1.0 } else { 1.0 })]);
        cone.cost.push(-1.0);
        cone.cols.push(Bounds::new(0.0, if bounds.is_fixed() { 0.0 } else { 1.0 }));
    }
    let (ending, solution) = lp::solve_once(cone, counter)?;
    let distances = &solution.values.col_value[cols..];
    (ending == lp::Ending::Optimal)
        .then(|| distances.iter().map(|&distance| distance < 0.5).collect())
}

/// `lp` in the new `columns`, and whether its entries are accurate. The bounds of the old columns
/// at `places` become rows.
fn rewritten(lp: &Lp, places: &[usize], columns: &SparseMatrix) -> (Lp, bool) {
    let units: Vec<[Entry; 1]> = places.iter().map(|&j| [Entry::new(j, 1.0)]).collect();
    let bounds = units.iter().zip(places).map(|(unit, &j)| (&unit[..], lp.cols[j]));
    let costs = entries_of(&lp.cost);
    let mut new = lp.with_rows(bounds.chain([(&costs[..], Bounds::FREE)]));
    let (old, objective) = (std::mem::take(&mut new.matrix), new.rows.len() - 1);
    let steps: Vec<_> =
        old.transpose().lines().map(|row| common_step(row.iter().map(|e| e.value()))).collect();
    new.rows.pop();
    new.matrix = SparseMatrix::with_capacity(objective, lp.cols.len(), 0);
    let (mut sums, mut is_accurate) = (vec![Sum::default(); objective + 1], true);
    for (j, column) in columns.lines().enumerate() {
        let terms = || {
            column.iter().flat_map(|u| {
                old.line(u.index()).iter().map(|e| (e.index(), u.value() * e.value()))
            })
        };
        terms().for_each(|(i, term)| sums[i] = sums[i].plus(term));
        let entries = terms().map(|(i, _)| {
            let sum = std::mem::take(&mut sums[i]);
            let multiple = snapped(sum, steps[i]);
            is_accurate &= multiple.is_some()
                || f64::EPSILON * sum.terms <= LATTICE_ENTRY_ERROR * sum.value.abs();
            Entry::new(i, multiple.unwrap_or(sum.value))
        });
        let (cost, entries): (Vec<_>, Vec<_>) =
            entries.filter(|e| e.value() != 0.0).partition(|e| e.index() == objective);
        new.cost[j] = cost.first().map_or(0.0, |e| e.value());
        new.matrix.push_line(entries.into_iter().filter(|e| !new.rows[e.index()].is_free()));
    }
    places.iter().for_each(|&j| new.cols[j] = Bounds::FREE);
    (new, is_accurate)
}

/// The multiple of `step` that `sum` equals but for rounding errors, if any. Without a `step`, only
/// zero counts as a multiple.
fn snapped(sum: Sum, step: Option<f64>) -> Option<f64> {
    let multiple = step.map_or(0.0, |step| (sum.value / step).round() * step);
    (sum.miss(multiple) <= 0.0).then_some(multiple)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::model::fixture::{INF, mip, with_counter};

    #[test]
    fn an_equation_keeps_one_column_whose_coefficient_is_the_common_divisor() {
        let problem = mip([0.0; 3], &[(4.0, [12.0, 20.0, 30.0], 4.0)], [(-INF, INF, true); 3]);
        let lattice =
            with_counter(|counter| Lattice::find(&problem, &[0.0; 3], &[0], u64::MAX, counter))
                .unwrap();
        let rows = lattice.mip.lp.matrix.transpose();
        let &[entry] = rows.line(0) else { panic!("{rows:?}") };
        assert_eq!((entry.value().abs(), lattice.free.len()), (2.0, 2));
        let mut w = [7.0, -3.0, 5.0];
        w[entry.index()] = 4.0 / entry.value();
        assert!(problem.check_feasible(&lattice.point(&w)).is_some());
    }
}
