//! The ratio test of both methods.
//!
//! Along the step the objective is piecewise linear. Each candidate is a *breakpoint*, where the
//! rate of gain, the *slope*, drops. The long-step test (Fourer, 1994; Koberstein, 2005) passes
//! breakpoints while some slope is left. It then takes the largest pivot among those that come
//! first within the tolerance (Harris, 1973), or backs up if that pivot is small.

use super::RatioTest;

/// A pivot under this share of the largest passed one is worth giving up some of the step for.
const BACK_UP_SHARE: f64 = 0.1;

/// Up to this many breakpoints are sorted; more are split by selection.
const SORT_LIMIT: usize = 12;

#[derive(Clone, Copy, Debug)]
pub(super) struct Breakpoint {
    /// The step that reaches it: its gap over its size. Slightly negative if it is already passed.
    pub step: f64,
    /// The magnitude of its pivot.
    pub size: f64,
    /// What the slope loses there; infinite if it cannot be passed.
    pub drop: f64,
    /// The caller's index for this breakpoint.
    pub id: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Breakpoints {
    points: Vec<Breakpoint>,
    slope: f64,
    /// By how much a gap may be overrun.
    tolerance: f64,
    may_pass: bool,
    /// No step goes beyond this, so later breakpoints need not be added.
    pub reach: f64,
}

impl Breakpoints {
    /// Starts a test with the initial `slope`.
    #[inline]
    pub fn start(&mut self, test: RatioTest, slope: f64, tolerance: f64) {
        self.points.clear();
        self.slope = slope;
        self.tolerance = if test == RatioTest::Textbook { 0.0 } else { tolerance };
        self.may_pass = test == RatioTest::LongStep;
        self.reach = f64::INFINITY;
    }

    /// Adds a breakpoint that lies `gap / size` away.
    #[inline]
    pub fn add(&mut self, id: usize, gap: f64, size: f64, drop: f64) {
        let drop = if self.may_pass { drop } else { f64::INFINITY };
        let point = Breakpoint { step: gap / size, size, drop, id };
        if drop >= self.slope {
            self.reach = self.reach.min(self.overrun(&point));
        }
        self.points.push(point);
    }

    /// Adds each of the `(gap, size)` pairs that is within reach and has a size above `floor`, with
    /// its place as its index. Its drop is its size times its `range`.
    #[inline]
    pub fn add_all(
        &mut self,
        candidates: impl Iterator<Item = (f64, f64)>,
        floor: f64,
        range: impl Fn(usize) -> f64,
    ) {
        let mut reach = self.reach.min(f64::MAX);
        for (id, (gap, size)) in candidates.enumerate() {
            // One comparison that nearly always fails is predicted better than two that each fail
            // half the time.
            let (near, large) = (reach * size - gap, size - floor);
            if (if near < large { near } else { large }) >= 0.0 {
                self.add(id, gap, size, size * range(id));
                reach = self.reach.min(f64::MAX);
            }
        }
    }

    /// The step at which `point` is overrun by the whole tolerance.
    #[inline]
    fn overrun(&self, point: &Breakpoint) -> f64 {
        (point.step + self.tolerance / point.size).max(0.0)
    }

    /// The breakpoint to pivot on and those passed before it, or `None` if the slope never ends.
    pub fn choose(&mut self) -> Option<(Breakpoint, &[Breakpoint])> {
        let reach = self.reach;
        self.points.retain(|point| point.step <= reach);
        let passable = self.move_passable_to_front()?;
        let (passed, rest) = self.points.split_at(passable);
        let bound = rest.iter().fold(f64::INFINITY, |bound, point| bound.min(self.overrun(point)));
        let eligible = rest.iter().filter(|point| point.step <= bound);
        let mut chosen =
            *eligible.reduce(|best, point| if point.size > best.size { point } else { best })?;

        let largest = passed.iter().fold(0.0, |largest: f64, point| largest.max(point.size));
        let enough = (BACK_UP_SHARE * largest).min(1.0);
        if chosen.size < enough {
            let large = passed.iter().filter(|point| point.size >= enough);
            chosen =
                *large.max_by(|a, b| a.step.total_cmp(&b.step).then(a.size.total_cmp(&b.size)))?;
        }
        self.points.truncate(passable);
        self.points.retain(|point| point.step < chosen.step && chosen.step > 0.0);
        Some((chosen, &self.points))
    }

    /// Puts first the nearest breakpoints whose drops leave some slope, and counts them. Returns
    /// `None` if that is all of them.
    fn move_passable_to_front(&mut self) -> Option<usize> {
        let by_step = |a: &Breakpoint, b: &Breakpoint| a.step.total_cmp(&b.step);
        let (mut slope, mut low, mut high) = (self.slope, 0, self.points.len());
        if self.points.iter().all(|point| point.drop >= slope) {
            return (high > 0).then_some(0);
        }
        while high - low > SORT_LIMIT {
            let split = (high - low) / 4;
            let (near, ..) = self.points[low..high].select_nth_unstable_by(split, by_step);
            let drop: f64 = near.iter().map(|point| point.drop).sum();
            if drop < slope {
                slope -= drop;
                low += split;
            } else {
                high = low + split;
            }
        }
        self.points[low..high].sort_unstable_by(by_step);
        while low < high && self.points[low].drop < slope {
            slope -= self.points[low].drop;
            low += 1;
        }
        (low < self.points.len()).then_some(low)
    }
}
