//! Path inequalities of fixed-charge flows (Van Roy and Wolsey, 1987). Those of lot sizing are a
//! special case.
//!
//! Balance rows are added up one by one. In distances `z >= 0` from bounds, and without its
//! negative terms, the `k`-th sum says that some inflows meet a demand: `sum a_k z >= b_k`. An
//! inflow may have a *switch*: a whole distance `y` that is at least one whenever `z` is positive.
//! Where the demands rise, `b_0 = 0 < b_1 < ... < b_K`, give each inflow either the term
//! `max(a_k) z`, or `y` times the rises `b_k - b_(k-1)` of the sums that it is in. The terms add up
//! to at least `b_K`: the last sum whose switches are all off has its demand met by flows, and each
//! later rise is met by a switch.

use super::equation::nearer_bound;
use super::pool::Pool;
use super::{Context, Separator};
use crate::model::sum::Sum;
use crate::model::tolerances::{AT_BOUND, LEAST_DEMAND_RISE, LEAST_EFFICACY, ROUNDING};
use crate::runtime::random::mix;
use crate::sparse::{Entry, SparseSum, dot, norm};

/// The most rows on a path. Each step passes over the whole sum, so the work grows with the square.
const MAX_ROWS: usize = 25;

/// The multipliers of the rows lie within this factor of one, which limits the digits that cancel.
const MAX_MULTIPLIER: f64 = 1e3;

/// Two terms whose values at the point differ by no more than this are tied.
const TIE: f64 = 1e-9;

/// The work for each entry that is visited.
const VISIT_WORK: usize = 12;

/// The entries that a round may visit: this many for each nonzero of the model, and this many more.
const VISITS_PER_NONZERO: usize = 60;
const FREE_VISITS: usize = 20_000;

/// `sign * (x_col - bound)`, and what that is at the point.
#[derive(Clone, Copy)]
struct Distance {
    col: usize,
    bound: f64,
    sign: f64,
    value: f64,
}

/// How a column is measured. One without bounds has an infinite distance.
#[derive(Clone, Copy)]
struct Flow {
    own: Distance,
    switch: Option<Distance>,
}

fn flow(context: &Context, j: usize) -> Flow {
    let distance = |col: usize, (bound, sign): (f64, f64)| Distance {
        col,
        bound,
        sign,
        value: (sign * (context.x[col] - bound)).max(0.0),
    };
    let bounds = context.bounds[j];
    let switch = context.switch(j).map(|(limit, off)| distance(limit.col, off));
    let side = switch.map_or(nearer_bound(bounds, context.x[j]), |_| Some((bounds.lower, 1.0)));
    let own = distance(j, side.unwrap_or((f64::NEG_INFINITY, 1.0)));
    Flow { own, switch: switch.or(context.model.is_integer(j).then_some(own)) }
}

/// Whether row `i` can be a balance: an equation, or a tight row of flows alone.
fn is_balance(context: &Context, i: usize) -> bool {
    let (bounds, activity) = (context.model.lp.rows[i], context.activities[i]);
    bounds.is_fixed()
        || ((activity - bounds.lower).min(bounds.upper - activity) <= AT_BOUND
            && context.model.rows.line(i).iter().all(|e| !context.is_integer(e.index())))
}

struct Walk<'a> {
    flows: &'a [Flow],
    is_balance: &'a [bool],
    /// The rows so far, and their sum: `sum x >= rhs`.
    rows: Vec<usize>,
    sum: SparseSum,
    rhs: f64,
    /// For each inflow its largest coefficient, and the rises of the sums that it is in.
    largest: SparseSum,
    rises: SparseSum,
    demand: f64,
    cut: SparseSum,
    visits: usize,
}

pub(super) struct FlowPath;

impl Separator for FlowPath {
    fn separate(&mut self, context: &mut Context, pool: &mut Pool) {
        let Context { model, x, .. } = *context;
        let flows: Vec<Flow> = (0..x.len()).map(|j| flow(context, j)).collect();
        let is_partly_open = |e: &Entry| {
            let switch = flows[e.index()].switch.filter(|switch| switch.col != e.index());
            switch.is_some_and(|switch| switch.value > AT_BOUND && switch.value < 1.0 - AT_BOUND)
        };
        let is_balance: Vec<bool> =
            (0..model.lp.rows.len()).map(|i| is_balance(context, i)).collect();
        let mut starts: Vec<usize> = (0..is_balance.len())
            .filter(|&i| is_balance[i] && model.rows.line(i).iter().any(is_partly_open))
            .collect();
        if starts.is_empty() {
            return;
        }
        // A round may not get through them all, so their order varies.
        starts.sort_by_key(|&i| mix(context.salt.wrapping_add(i as u64)));
        let mut walk = Walk::new(&flows, &is_balance);
        let budget = FREE_VISITS + VISITS_PER_NONZERO * model.rows.entries().len();
        for start in starts {
            for sign in [1.0, -1.0] {
                if let Some((entries, bound)) = walk.run(context, Entry::new(start, sign)) {
                    pool.add(context, entries, bound);
                }
            }
            if walk.visits > budget || context.watch.check().is_err() {
                break;
            }
        }
        context.watch.spend(VISIT_WORK * walk.visits);
    }
}

/// The lower bound of a row times the multiplier `row`.
fn least(context: &Context, row: Entry) -> f64 {
    context.model.lp.rows[row.index()].times(row.value()).lower
}

impl<'a> Walk<'a> {
    fn new(flows: &'a [Flow], is_balance: &'a [bool]) -> Self {
        let [sum, largest, rises, cut] = [(); 4].map(|()| SparseSum::new(flows.len()));
        let (rows, rhs, demand, visits) = Default::default();
        Self { flows, is_balance, rows, sum, rhs, largest, rises, demand, cut, visits }
    }

    /// The deepest cut on the way from the row `start`: its entries and its upper bound.
    fn run(&mut self, context: &Context, start: Entry) -> Option<(Vec<Entry>, f64)> {
        self.rows.clear();
        self.sum.clear();
        self.largest.clear();
        self.rises.clear();
        (self.rhs, self.demand) = (0.0, 0.0);
        let (mut best, mut to_beat) = (None, LEAST_EFFICACY);
        let mut next = Some(start).filter(|&row| least(context, row).is_finite());
        while let Some(row) = next.filter(|_| self.rows.len() < MAX_ROWS) {
            self.rows.push(row.index());
            self.sum.add_scaled(row.value(), context.model.rows.line(row.index()));
            self.rhs += least(context, row);
            self.visits += self.sum.touched() + self.rises.touched();
            if self.take_rise() && self.terms().map(value_at_point).sum::<f64>() < self.demand {
                let (entries, bound) = self.inequality();

                let efficacy = (dot(&entries, context.x) - bound) / norm(&entries);
                if efficacy > to_beat && entries.len() <= context.max_cut_length() {
                    (best, to_beat) = (Some((entries, bound)), efficacy);
                }
            }
            next = self.next_row(context);
        }
        best
    }

    /// Enters the present sum into the cut if its demand has risen, and returns whether it has.
    fn take_rise(&mut self) -> bool {
        let (mut demand, mut size) = (self.rhs, 1.0 + self.rhs.abs());
        for e in self.sum.entries().filter(|e| e.value() != 0.0) {
            let shift = e.value() * self.flows[e.index()].own.bound;
            (demand, size) = (demand - shift, size + shift.abs());
        }
        let rise = demand - self.demand;
        let has_risen = size.is_finite() && rise > LEAST_DEMAND_RISE * size;
        if has_risen {
            for e in self.sum.entries() {
                let (j, a) = (e.index(), e.value() * self.flows[e.index()].own.sign);
                if a > 0.0 {
                    self.largest.add(j, (a - self.largest.get(j)).max(0.0));
                    self.rises.add(j, rise);
                }
            }
            self.demand = demand;
        }
        has_risen
    }

    /// The smaller of the two terms that the inflow `j` can have. On a tie, the switch is stronger.
    fn term(&self, j: usize) -> (f64, Distance) {
        let Flow { own, switch } = self.flows[j];
        let by_flow = (self.largest.get(j), own);
        let by_switch = switch.map(|switch| (self.rises.get(j), switch));
        let is_better = |&term: &(f64, Distance)| {
            if term.1.col == j {
                term.0 < by_flow.0
            } else {
                value_at_point(term) <= value_at_point(by_flow) + TIE
            }
        };
        by_switch.filter(is_better).unwrap_or(by_flow)
    }

    fn terms(&self) -> impl Iterator<Item = (f64, Distance)> {
        self.rises.entries().map(|e| self.term(e.index()))
    }

    /// The cut in the columns: its entries and its upper bound. That allows for the errors of terms
    /// that cancel, as those of a column and of a flow that it switches can.
    fn inequality(&mut self) -> (Vec<Entry>, f64) {
        self.cut.clear();
        let mut upper = Sum::default().plus(-self.demand);
        for place in 0..self.rises.touched() {
            let (coefficient, distance) = self.term(self.rises.at(place).0);
            self.cut.add(distance.col, -coefficient * distance.sign);
            upper = upper.plus(-coefficient * distance.sign * distance.bound);
            upper.terms += coefficient * (1.0 + distance.value);
        }
        self.visits += 3 * self.cut.touched();
        (self.cut.entries().collect(), upper.value + ROUNDING * upper.terms)
    }

    /// The multiple of a balance that cancels the largest outflow of the sum.
    fn next_row(&self, context: &Context) -> Option<Entry> {
        let (mut best, mut to_beat) = (None, AT_BOUND);
        for e in self.sum.entries().filter(|e| e.value() != 0.0 && !context.is_integer(e.index())) {
            let (j, own) = (e.index(), self.flows[e.index()].own);
            let is_outflow = e.value() * own.sign < 0.0 || own.value.is_infinite();
            let outflow = e.value().abs() * own.value;
            if is_outflow && outflow > to_beat {
                let rows = context.model.lp.matrix.line(j).iter();
                let usable =
                    rows.map(|a| Entry::new(a.index(), -e.value() / a.value())).filter(|&y| {
                        self.is_balance[y.index()]
                            && (MAX_MULTIPLIER.recip()..MAX_MULTIPLIER).contains(&y.value().abs())
                            && least(context, y).is_finite()
                            && !self.rows.contains(&y.index())
                    });
                let length = |y: &Entry| context.model.rows.line(y.index()).len();
                if let Some(row) =
                    usable.min_by_key(|y| (!context.model.lp.rows[y.index()].is_fixed(), length(y)))
                {
                    (best, to_beat) = (Some(row), outflow);
                }
            }
        }
        best
    }
}

/// What a term is at the point.
fn value_at_point((coefficient, distance): (f64, Distance)) -> f64 {
    coefficient * distance.value
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::cuts::fixture::cuts;
    use crate::mip::model::fixture::{BINARY, INF, mip};

    /// The columns are the stock at the start, the lot, the stock at the end, and the setup.
    #[test]
    fn a_demand_is_met_from_stock_or_pays_for_a_whole_setup() {
        let rows = [(2.0, [1.0, 1.0, -1.0, 0.0], 2.0), (-INF, [0.0, 1.0, 0.0, -10.0], 0.0)];
        let cols = [(0.0, 10.0, false), (0.0, 10.0, false), (0.0, 10.0, false), BINARY];
        assert_eq!(
            cuts(&mut FlowPath, &mip([3.0, 0.0, 1.0, 5.0], &rows, cols)),
            [[-0.5, 0.0, 0.0, -1.0, -1.0]]
        );
    }
}
