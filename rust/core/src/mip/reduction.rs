//! Presolve for a search: the reductions in turn with probing, and the way back for a point.

use std::borrow::Cow;

use super::binarize::{Digits, binarize};
use super::domain::Domain;
use super::{Mip, Model, Options, Propagation, probing};
use crate::model::Basis;
use crate::monitor::Watch;
use crate::presolve::{Postsolve, presolve_mixed};

/// How far presolve lets a bound be missed before it calls the problem infeasible.
const TOLERANCE: f64 = 1e-7;

/// The most times that probing is followed by more reductions.
const MAX_PROBING_ROUNDS: usize = 3;

enum Step {
    Presolve(Postsolve),
    Binarize(Digits),
}

/// A problem with the same optimum as an original one.
pub struct Reduction<'a> {
    original: &'a Mip,
    reduced: Cow<'a, Mip>,
    steps: Vec<Step>,
}

impl<'a> Reduction<'a> {
    /// The problem as it is.
    pub(super) fn none(original: &'a Mip) -> Self {
        Self { original, reduced: Cow::Borrowed(original), steps: Vec::new() }
    }

    /// The problem after presolve; `None` if that finds it infeasible.
    pub fn presolved(original: &'a Mip, options: &Options, watch: &mut Watch) -> Option<Self> {
        let mut reduction = Self::none(original);
        reduction.presolve(watch)?;
        let rounds = if options.propagation == Propagation::Never { 0 } else { MAX_PROBING_ROUNDS };
        for _ in 0..rounds {
            let model = Model::new(&reduction.reduced);
            let mut domain = Domain::new(&model);
            let findings = probing::probe(&model, &mut domain, watch).ok()?;
            let integer_bounds =
                |j: usize| if model.is_integer(j) { domain.bounds()[j] } else { model.lp.cols[j] };
            let cols: Vec<_> = (0..model.lp.cols.len()).map(integer_bounds).collect();
            if cols == model.lp.cols && findings.equivalences.is_empty() {
                break;
            }
            let reduced = reduction.reduced.to_mut();
            reduced.lp.cols = cols;
            reduced.lp = reduced.lp.with_rows(
                findings.equivalences.iter().map(|(entries, bounds)| (&entries[..], *bounds)),
            );
            reduction.presolve(watch)?;
        }
        if options.binarize {
            let (mip, digits) = binarize(&reduction.reduced);
            reduction.reduced = Cow::Owned(mip);
            reduction.steps.push(Step::Binarize(digits));
        }
        Some(reduction)
    }

    fn presolve(&mut self, watch: &mut Watch) -> Option<()> {
        let (lp, postsolve) =
            presolve_mixed(&self.reduced.lp, &self.reduced.integer, TOLERANCE, watch)?;
        let integer = postsolve.cols().iter().map(|&j| self.reduced.integer[j]).collect();
        self.reduced = Cow::Owned(Mip { lp, integer });
        self.steps.push(Step::Presolve(postsolve));
        Some(())
    }

    pub(super) fn original(&self) -> &'a Mip {
        self.original
    }

    /// The reduced problem.
    pub fn reduced(&self) -> &Mip {
        &self.reduced
    }

    /// A basis of the original problem, if it is one of the reduced problem too.
    pub(super) fn basis<'b>(&self, basis: &'b Basis) -> Option<&'b Basis> {
        let shape = |mip: &Mip| (mip.lp.rows.len(), mip.lp.cols.len());
        (shape(self.original) == shape(&self.reduced)).then_some(basis)
    }

    /// The original point that belongs to a point of the reduced problem.
    pub(super) fn lift(&self, x: Vec<f64>) -> Vec<f64> {
        self.steps.iter().rev().fold(x, |x, step| match step {
            Step::Presolve(postsolve) => postsolve.point(&x),
            Step::Binarize(digits) => digits.point(&x),
        })
    }
}
