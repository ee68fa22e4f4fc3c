//! The range of a linear form over the bounds of its variables, kept up to date term by term.

use super::Bounds;
use super::sum::Compensated;
use super::tolerances::ACTIVITY_CANCELLATION;

/// One end of the range: a finite part, and a count of infinite terms.
#[derive(Clone, Copy, Debug, Default)]
struct End {
    finite: Compensated,
    infinite: i32,
}

impl End {
    #[inline]
    fn change(&mut self, term: f64, sign: i32) {
        let is_finite = term.is_finite();
        self.finite = self.finite.plus(if is_finite { f64::from(sign) * term } else { 0.0 });
        self.infinite += if is_finite { 0 } else { sign };
    }

    #[inline]
    fn or(self, infinity: f64) -> f64 {
        if self.infinite > 0 { infinity } else { self.finite.value() }
    }

    /// What this end leaves of `side`; `infinity` if either is infinite.
    #[inline]
    fn slack(self, side: f64, infinity: f64) -> f64 {
        if self.infinite > 0 { infinity } else { self.finite.subtracted_from(side) }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Activity {
    least: End,
    greatest: End,
    /// The largest finite term that has been taken out.
    removed: f64,
}

impl Activity {
    /// The activity of terms with the given ranges.
    #[inline]
    pub fn of(terms: impl Iterator<Item = Bounds>) -> Self {
        let mut activity = Self::default();
        terms.for_each(|term| activity.add(term));
        activity
    }

    #[inline]
    pub fn add(&mut self, term: Bounds) {
        self.least.change(term.lower, 1);
        self.greatest.change(term.upper, 1);
    }

    #[inline]
    pub fn remove(&mut self, term: Bounds) {
        self.least.change(term.lower, -1);
        self.greatest.change(term.upper, -1);
        for end in [term.lower.abs(), term.upper.abs()] {
            if end > self.removed && end.is_finite() {
                self.removed = end;
            }
        }
    }

    /// Whether removals have cost so much accuracy that the sums should be formed again.
    #[inline]
    pub fn is_inaccurate(&self) -> bool {
        self.removed > ACTIVITY_CANCELLATION
    }

    #[inline]
    pub fn range(&self) -> Bounds {
        Bounds::new(self.least.or(f64::NEG_INFINITY), self.greatest.or(f64::INFINITY))
    }

    /// Whether [`Self::implied`] can be finite for any variable.
    #[inline]
    pub fn implies_anything(&self, target: Bounds) -> bool {
        (target.has_upper() && self.least.infinite <= 1)
            || (target.has_lower() && self.greatest.infinite <= 1)
    }

    /// Where a variable must lie for the form to lie in `target`, given the other terms' ranges.
    /// The variable has `coefficient` and `bounds` in the form.
    #[inline]
    pub fn implied(mut self, target: Bounds, coefficient: f64, bounds: Bounds) -> Bounds {
        self.remove(bounds.times(coefficient));
        self.slack(target).over(coefficient)
    }

    /// What can be added to the form so that it can still lie in `target`.
    #[inline]
    pub fn slack(&self, target: Bounds) -> Bounds {
        Bounds::new(
            self.greatest.slack(target.lower, f64::NEG_INFINITY),
            self.least.slack(target.upper, f64::INFINITY),
        )
    }
}
