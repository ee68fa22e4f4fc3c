//! The scale factors that the caller sets or asks for. The stored data itself stays unscaled.

use super::{Axis, EditError, Problem};
use crate::model::Scaling;

/// Magnitudes within this factor of one need no scaling.
const WELL_SCALED: f64 = 10.0;

/// The geometric mean has all but converged after this many passes.
const GEOMETRIC_PASSES: usize = 15;

/// The steps of an automatic scaling, which are taken in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ScalePlan {
    /// Do nothing if the matrix is well scaled as it is.
    pub skip_if_well_scaled: bool,
    /// Bring the geometric mean of each line's extremes near one.
    pub geometric_mean: bool,
    /// Make each line's greatest magnitude one.
    pub equilibrate: bool,
    /// Round the factors to powers of two.
    pub round: bool,
}

/// The least and the greatest magnitude in the matrix before and after each step that was taken.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ScaleReport {
    /// Without scaling.
    pub original: (f64, f64),
    /// Whether the matrix was left as it is for being well scaled.
    pub skipped: bool,
    /// After the geometric mean.
    pub geometric_mean: Option<(f64, f64)>,
    /// After equilibration.
    pub equilibrated: Option<(f64, f64)>,
    /// After rounding.
    pub rounded: Option<(f64, f64)>,
}

impl Problem {
    /// Sets the scale factor of a row or column.
    pub fn set_scale(&mut self, axis: Axis, position: usize, factor: f64) -> Result<(), EditError> {
        if !(factor.is_normal() && factor > 0.0) {
            return Err(EditError::ScaleFactor);
        }
        self.along_mut(axis).get_mut(position).scale = factor;
        self.scaled = None;
        Ok(())
    }

    /// Sets every scale factor to one.
    pub fn unscale(&mut self) {
        self.scaled = None;
        for lines in &mut self.lines {
            lines.update(|_, line| line.scale = 1.0);
        }
    }

    /// Replaces the scale factors by those that `plan` gives the unscaled matrix.
    pub fn scale(&mut self, plan: ScalePlan) -> ScaleReport {
        // Some callers ask before every solve.
        if let Some((_, report)) = self.scaled.filter(|&(last, _)| last == plan) {
            return report;
        }
        let matrix = self.columns();
        let mut scaling = Scaling::identity(&matrix);
        let original @ (least, greatest) = scaling.magnitudes(&matrix);
        let well_scaled = least >= WELL_SCALED.recip() && greatest <= WELL_SCALED;
        let skipped = plan.skip_if_well_scaled && well_scaled;
        let mut step = |wanted: bool, apply: &dyn Fn(&mut Scaling)| {
            (wanted && !skipped).then(|| {
                apply(&mut scaling);
                scaling.magnitudes(&matrix)
            })
        };
        let report = ScaleReport {
            original,
            skipped,
            geometric_mean: step(plan.geometric_mean, &|scaling| {
                scaling.geometric_mean(&matrix, GEOMETRIC_PASSES);
            }),
            equilibrated: step(plan.equilibrate, &|scaling| scaling.equilibrate(&matrix)),
            rounded: step(plan.round, &Scaling::round_to_powers_of_two),
        };
        for (lines, factors) in self.lines.iter_mut().zip([&scaling.rows, &scaling.cols]) {
            lines.update(|position, line| line.scale = factors[position]);
        }
        self.scaled = Some((plan, report));
        report
    }

    /// The scale factors, unless they are all one.
    pub(super) fn scaling(&self) -> Option<Scaling> {
        let mut all = self.lines(Axis::Row).chain(self.lines(Axis::Col));
        let factors = |axis| self.gather(axis, |line| line.scale);
        all.any(|line| line.scale != 1.0)
            .then(|| Scaling { rows: factors(Axis::Row), cols: factors(Axis::Col) })
    }
}
