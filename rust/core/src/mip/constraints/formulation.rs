//! A problem whose other constraints have become rows, columns and switches.

use super::implied_bounds;
use crate::mip::model::{Mip, Switch};
use crate::model::tolerances::{HARMFUL_ERROR, MAX_BIG_M};
use crate::model::{Activity, Bounds};
use crate::sparse::{Entry, SparseMatrix, dot, entries_of};

pub(super) const BINARY: Bounds = Bounds::new(0.0, 1.0);

/// Gives a new column its value in a point that has those of all earlier columns.
type Rule = Box<dyn Fn(&[f64]) -> f64>;

/// The new rows and columns follow the problem's own.
pub(crate) struct Formulation {
    pub mip: Mip,
    rules: Vec<Rule>,
}

impl Formulation {
    /// The point `x` of the problem's own columns, with values for the new ones. It is feasible if
    /// `x` is.
    pub fn extend(&self, mut x: Vec<f64>) -> Vec<f64> {
        self.rules.iter().for_each(|rule| x.push(rule(&x)));
        x
    }
}

/// The statement that a binary column has a value.
#[derive(Clone, Copy)]
pub(super) struct Condition {
    pub col: usize,
    pub value: bool,
}

pub(super) struct Builder<'a> {
    original: &'a Mip,
    /// The problem's matrix by row, and the bounds that its rows imply.
    by_row: SparseMatrix,
    implied: Vec<Bounds>,
    result: Formulation,
    rows: Vec<(Vec<Entry>, Bounds)>,
}

impl<'a> Builder<'a> {
    /// The start of a formulation of `original` that need only have the points up to `cutoff`.
    pub fn new(original: &'a Mip, cutoff: f64) -> Self {
        let (lp, by_row) = (&original.lp, original.lp.matrix.transpose());
        let mut implied = implied_bounds::find(lp, &by_row);
        if cutoff.is_finite() {
            let mut costs = entries_of(&lp.cost);
            costs.retain(|e| e.value() != 0.0);
            let limit = Bounds::new(f64::NEG_INFINITY, cutoff - lp.offset);
            let lp = lp.with_rows([(&costs[..], limit)].into_iter());
            // A cutoff has arbitrary digits, which would hide that the other data are whole.
            for (old, new) in
                implied.iter_mut().zip(implied_bounds::find(&lp, &lp.matrix.transpose()))
            {
                *old = old.intersection(Bounds::new(new.lower.floor(), new.upper.ceil()));
            }
        }
        for (bounds, _) in implied.iter_mut().zip(&original.integer).filter(|it| *it.1) {
            let whole = bounds.integral();
            *bounds = if whole.lower <= whole.upper {
                whole
            } else {
                Bounds::new(whole.upper, whole.lower)
            };
        }
        let result = Formulation { mip: original.clone(), rules: Vec::new() };
        Self { original, by_row, implied, result, rows: Vec::new() }
    }

    /// Bounds that column `j` meets in every point that is wanted.
    pub fn bounds(&self, j: usize) -> Bounds {
        self.implied[j]
    }

    pub fn is_integer(&self, j: usize) -> bool {
        self.result.mip.integer[j]
    }

    /// Positive multiples of the nonnegative `cols` whose sum a row of the problem limits, and that
    /// limit. There must be a column.
    pub fn packing(&self, cols: &[usize]) -> Option<(Vec<f64>, f64)> {
        cols.iter().all(|&j| self.implied[j].lower >= 0.0).then_some(())?;
        let lp = &self.original.lp;
        lp.matrix.line(cols[0]).iter().find_map(|first| {
            let (i, sign) = (first.index(), first.value().signum());
            (self.by_row.line(i).len() == cols.len()).then_some(())?;
            let weight = |&j: &usize| {
                let entry = lp.matrix.line(j).iter().find(|e| e.index() == i)?;
                Some(sign * entry.value()).filter(|&weight| weight > 0.0)
            };
            let weights: Vec<f64> = cols.iter().map(weight).collect::<Option<_>>()?;
            let limit = lp.rows[i].times(sign).upper;
            let is_modest = |&weight: &f64| (1.0..=MAX_BIG_M).contains(&(limit / weight));
            weights.iter().all(is_modest).then_some((weights, limit))
        })
    }

    fn add_col(&mut self, bounds: Bounds, is_integer: bool, rule: Rule) -> usize {
        let Formulation { mip: Mip { lp, integer, .. }, rules } = &mut self.result;
        lp.matrix.push_line([]);
        lp.cost.push(0.0);
        lp.cols.push(bounds);
        integer.push(is_integer);
        rules.push(rule);
        self.implied.push(bounds);
        lp.cols.len() - 1
    }

    /// Adds a binary column. For any feasible point, `rule` must give it a value that suits.
    pub fn add_binary(&mut self, rule: impl Fn(&[f64]) -> bool + 'static) -> usize {
        self.add_col(BINARY, true, Box::new(move |x| rule(x).into()))
    }

    pub fn add_row(&mut self, entries: Vec<Entry>, bounds: Bounds) {
        self.rows.push((entries, bounds));
    }

    /// Keeps the sum of `entries` within `bounds` while the `condition` holds.
    pub fn imply(&mut self, condition: Condition, entries: &[Entry], bounds: Bounds) {
        let (own, others): (Vec<Entry>, Vec<Entry>) =
            entries.iter().partition(|e| e.index() == condition.col);
        let known = own.first().map_or(0.0, |e| e.value() * f64::from(condition.value));
        for sign in [1.0, -1.0] {
            let limit = bounds.shifted(-known).times(sign).upper;
            if limit < f64::INFINITY {
                let terms = others.iter().map(|e| Entry::new(e.index(), sign * e.value()));
                self.imply_upper(condition, terms.collect(), limit);
            }
        }
    }

    /// Keeps the sum of `entries` at most `limit` while the condition holds: by a row with a "big
    /// M" if that is modest, and otherwise by a switch.
    fn imply_upper(
        &mut self,
        Condition { col, value }: Condition,
        mut entries: Vec<Entry>,
        limit: f64,
    ) {
        let terms = entries.iter().map(|e| self.implied[e.index()].times(e.value()));
        let most = Activity::of(terms).range().upper;
        let largest = entries.iter().map(|e| e.value().abs()).reduce(f64::max).unwrap_or(1.0);
        let cols = &mut self.result.mip.lp.cols;
        for j in entries.iter().map(|e| e.index()).filter(|_| most.is_finite()) {
            cols[j] = Bounds::new(
                cols[j].nearest(self.implied[j].lower),
                cols[j].nearest(self.implied[j].upper),
            );
        }
        let at_most = |limit| Bounds::new(f64::NEG_INFINITY, limit);
        let excess = most - limit;
        if excess <= HARMFUL_ERROR * largest.min(1.0) {
            // The bounds hold the row already.
        } else if excess / largest <= MAX_BIG_M {
            entries.push(Entry::new(col, if value { excess } else { -excess }));
            self.add_row(entries, at_most(if value { most } else { limit }));
        } else {
            let terms = entries.clone();
            let rule = move |x: &[f64]| ((dot(&terms, x) - limit) / largest).max(0.0);
            let slack = self.add_col(Bounds::new(0.0, f64::INFINITY), false, Box::new(rule));
            entries.push(Entry::new(slack, -largest));
            self.add_row(entries, at_most(limit));
            self.result.mip.switches.push(Switch { col, value: value.into(), slack, rest: 0.0 });
        }
    }

    pub fn finish(mut self) -> Formulation {
        let mip = &mut self.result.mip;
        mip.lp =
            mip.lp.with_rows(self.rows.iter().map(|(entries, bounds)| (&entries[..], *bounds)));
        let is_feasible = mip.resolve_switches();
        debug_assert!(is_feasible, "a new slack can rest");
        self.result
    }
}
