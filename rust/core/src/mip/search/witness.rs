//! The test mode that follows a known solution through presolve and the search.

use super::{Legacy, Search};
use crate::mip::reduction::Reduction;
use crate::mip::{Incumbent, NodeId, Options, Origin, Row};
use crate::model::{Bounds, Lp};
use crate::sparse::dot;

/// How far the witness, itself the result of a solve, may miss a bound, relative to its size.
const TOLERANCE: f64 = 1e-6;

fn holds(bounds: Bounds, value: f64) -> bool {
    bounds.violation(value) <= TOLERANCE * (1.0 + value.abs())
}

fn all_hold(bounds: &[Bounds], values: &[f64]) -> bool {
    bounds.iter().zip(values).all(|(&bounds, &value)| holds(bounds, value))
}

/// Whether the row's terms at `x` explain by how much it is missed.
fn row_holds(entries: &[crate::sparse::Entry], bounds: Bounds, x: &[f64]) -> bool {
    let size: f64 = entries.iter().map(|e| (e.value() * x[e.index()]).abs()).sum();
    bounds.violation(dot(entries, x)) <= TOLERANCE * (1.0 + size)
}

/// The objective of the witness in `original`, while that beats the incumbent.
fn at_stake(options: &Options, original: &Lp, incumbent: Option<&Incumbent>) -> Option<f64> {
    let objective = original.objective(options.witness.as_ref()?);
    let to_beat = incumbent.map_or(f64::INFINITY, |best| best.objective);
    (objective + TOLERANCE * (1.0 + objective.abs()) < to_beat).then_some(objective)
}

impl Legacy {
    /// The witness must be a point of the reduced problem, if that `is_feasible`, at the same cost.
    pub fn check_witness(&mut self, options: &Options, reduction: &Reduction, is_feasible: bool) {
        let objective = at_stake(options, &reduction.original.lp, self.incumbent.as_ref());
        let (Some(witness), Some(objective)) = (&options.witness, objective) else { return };
        let (model, x) = (reduction.model(), reduction.project(witness));
        let mut rows = model.rows.lines().zip(&model.lp.rows);
        let survives = is_feasible
            && all_hold(&model.lp.cols, &x)
            && rows.all(|(row, &bounds)| row_holds(row, bounds, &x))
            && holds(Bounds::new(objective, objective), model.lp.objective(&x));
        self.witness_lost_by = self.witness_lost_by.or((!survives).then_some("presolve"));
    }
}

impl Search<'_, '_> {
    /// The witness in the model's columns, while it is of interest.
    fn witness(&self) -> Option<&[f64]> {
        let witness = self.witness.as_deref().filter(|_| self.witness_lost_by.is_none())?;
        at_stake(self.options, &self.reduction.original.lp, self.incumbent.as_ref())?;
        Some(witness)
    }

    pub(super) fn watch_cut(&mut self, cut: &Row) {
        if self.witness().is_some_and(|x| !row_holds(&cut.entries, cut.bounds, x)) {
            self.witness_lost_by = Some(match cut.origin {
                Origin::Cut(kind) => kind.name(),
                _ => "the callback",
            });
        }
    }

    /// If the branchings that lead to `node` allow the witness, it must have survived the node.
    pub(super) fn watch_node(&mut self, node: NodeId, survives: bool) {
        let Some(x) = self.witness() else { return };
        let is_allowed = self.tree.branchings(node).all(|r| holds(r.bounds, x[r.col]));
        if is_allowed && self.counter.watch.check().is_ok() {
            self.watch_bounds(survives);
        }
    }

    /// The witness must lie within the domain's bounds, which must have `survived`.
    pub(super) fn watch_bounds(&mut self, survives: bool) {
        let Some(x) = self.witness() else { return };
        if !survives {
            self.witness_lost_by = Some("the fathoming of a node");
        } else if !all_hold(self.domain.bounds(), x) {
            self.witness_lost_by = Some("a tightened bound");
        }
    }
}
