//! Mod-k cuts (Caprara, Fischetti and Letchford, 2000): a sum of integer rows, divided by a prime
//! `k`, whose coefficients are whole and whose right-hand side is not. With `k = 2` they are the
//! zero-half cuts, which include those of odd cycles. The sums are found by elimination modulo `k`
//! (Koster, Zymolka and Kutschka, 2009).

use super::equation::{Equation, nearer_bound};
use super::pool::Pool;
use super::rounding::round_as_is;
use super::{Context, Separator};
use crate::model::floor;
use crate::model::tolerances::AT_BOUND;
use crate::runtime::random::mix;
use crate::sparse::Entry;

/// A sum gives a cut only if its slacks and its remaining columns' distances add up to less than
/// this, over `k - 1`.
const MAX_SLACK: f64 = 0.9;

/// A sum of more rows, or with more columns left, is given up: its cut would be dense.
const MAX_ROWS: usize = 100;
const MAX_COLS: usize = 400;

/// The elimination may visit this many residues for each nonzero of the model, and this many more.
const VISITS_PER_NONZERO: usize = 40;
const FREE_VISITS: usize = 200_000;

/// The columns are eliminated farthest first, and at random within so many classes of distance.
const DISTANCE_CLASSES: f64 = 20.0;

/// Sparse sums are preferred: each residue of a pivot, and each row of a cut, counts as this much
/// slack.
const SLACK_PER_RESIDUE: f64 = 1e-4;
const SLACK_PER_ROW: f64 = 0.01;

/// The visits that looking at a sum costs, besides its columns.
const SUM_VISITS: usize = 30;

/// The nonzero residues of a vector, by ascending index.
type Residues = Vec<(u32, u8)>;

/// A sum of rows modulo `k`.
struct RowSum {
    /// Its coefficients of the columns that lie off their bounds, and its multipliers of the rows.
    cols: Residues,
    rows: Residues,
    side: u8,
    /// An upper bound on the total slack of its rows.
    slack: f64,
}

/// The separator for these primes, which take turns.
pub(super) struct Modular {
    primes: &'static [u8],
    rounds: usize,
}

impl Modular {
    pub fn new(primes: &'static [u8]) -> Self {
        Self { primes, rounds: 0 }
    }
}

impl Separator for Modular {
    fn separate(&mut self, context: &mut Context, pool: &mut Pool) {
        let k = self.primes[self.rounds % self.primes.len()];
        self.rounds += 1;
        let mut system = System::new(context, k);
        let mut found =
            system.eliminate(FREE_VISITS + VISITS_PER_NONZERO * context.model.rows.entries().len());
        context.watch.spend(2 * system.visits);
        found.sort_by(|a, b| a.0.total_cmp(&b.0).then_with(|| a.1.cmp(&b.1)));
        found.dedup();
        let mut equation = Equation::new(context.x.len());
        for (_, rows) in found {
            if equation.is_out_of_work(context) {
                break;
            }
            let centred =
                |residue: u8| f64::from(residue) / f64::from(k) - f64::from(2 * residue > k);
            let multipliers: Vec<_> =
                rows.iter().map(|&(i, it)| Entry::new(i as usize, centred(it))).collect();
            round_as_is(&mut equation, context, &multipliers, pool);
        }
    }
}

struct System {
    k: u8,
    max_slack: f64,
    sums: Vec<RowSum>,
    /// The distance from its bound of each column that has one, the farthest first.
    distances: Vec<f64>,
    visits: usize,
}

impl System {
    /// The nearly tight integer rows, with each column measured from its nearer bound.
    fn new(context: &Context, k: u8) -> Self {
        let Context { model, x, bounds, .. } = *context;
        let anchor = |j: usize| nearer_bound(bounds[j], x[j]).map_or(0.0, |(bound, _)| bound);
        let distance = |j: usize| (x[j] - anchor(j)).abs();
        let mut cols: Vec<usize> =
            (0..x.len()).filter(|&j| model.is_integer(j) && distance(j) > AT_BOUND).collect();
        // Among equal distances, the order varies from round to round.
        cols.sort_by_cached_key(|&j| {
            ((-DISTANCE_CLASSES * distance(j)) as i64, mix(context.salt ^ j as u64))
        });
        let mut places = vec![None; x.len()];
        (0..).zip(&cols).for_each(|(place, &j)| places[j] = Some(place));

        let max_slack = MAX_SLACK / f64::from(k - 1);
        let residue = |value: f64| (value as i64).rem_euclid(k.into()) as u8;
        let sum = |i: usize| {
            let (bound, _) = nearer_bound(model.lp.rows[i], context.activities[i])?;
            let (row, slack) = (model.rows.line(i), (context.activities[i] - bound).abs());
            (context.shapes[i].is_whole && floor(bound) == bound && slack < max_slack)
                .then_some(())?;
            let inside = row.iter().filter_map(|e| Some((places[e.index()]?, residue(e.value()))));
            let mut cols: Residues = inside.collect();
            (!cols.is_empty()).then_some(())?;
            cols.retain(|col| col.1 != 0);
            cols.sort_unstable();
            let side =
                residue(row.iter().fold(bound, |side, e| side - e.value() * anchor(e.index())));
            Some(RowSum { cols, rows: vec![(i as u32, 1)], side, slack })
        };
        let sums = (0..model.lp.rows.len()).filter_map(sum).collect();
        Self { k, max_slack, sums, distances: cols.into_iter().map(distance).collect(), visits: 0 }
    }

    /// Clears each column, the farthest from its bounds first, with the tightest and shortest sum
    /// that begins with it. Returns the multipliers of the violated sums, each with its rank.
    fn eliminate(&mut self, budget: usize) -> Vec<(f64, Residues)> {
        let (mut found, mut by_first_col) = (Vec::new(), Vec::new());
        by_first_col.resize_with(self.distances.len(), Vec::new);
        for sum in std::mem::take(&mut self.sums) {
            self.record(sum, &mut by_first_col, &mut found);
        }
        for place in 0..by_first_col.len() {
            let mut sums = std::mem::take(&mut by_first_col[place]);
            let cost =
                |it: &RowSum| it.slack + SLACK_PER_RESIDUE * (it.cols.len() + it.rows.len()) as f64;
            let best = (0..sums.len()).min_by(|&a, &b| cost(&sums[a]).total_cmp(&cost(&sums[b])));
            let Some(pivot) = best.filter(|_| self.visits < budget) else { continue };
            let pivot = sums.swap_remove(pivot);
            for sum in sums {
                let clears =
                    |factor: &u8| (sum.cols[0].1 + factor * pivot.cols[0].1).is_multiple_of(self.k);
                let factor = (1..self.k).find(clears).expect("k is prime");
                let sum = RowSum {
                    cols: self.added(&sum.cols, factor, &pivot.cols),
                    rows: self.added(&sum.rows, factor, &pivot.rows),
                    side: (sum.side + factor * pivot.side) % self.k,
                    slack: sum.slack + pivot.slack,
                };
                self.record(sum, &mut by_first_col, &mut found);
            }
        }
        found
    }

    /// Adds `sum` to `found` if it is violated, and lists it under its first column if it is still
    /// of use for the elimination.
    fn record(
        &mut self,
        sum: RowSum,
        by_first_col: &mut [Vec<RowSum>],
        found: &mut Vec<(f64, Residues)>,
    ) {
        self.visits += SUM_VISITS + sum.cols.len();
        let slack =
            sum.slack + sum.cols.iter().map(|col| self.distances[col.0 as usize]).sum::<f64>();
        if sum.side != 0 && slack < self.max_slack {
            let factor =
                (1..self.k).find(|it| it * sum.side % self.k == self.k - 1).expect("k is prime");
            found.push((
                slack + SLACK_PER_ROW * sum.rows.len() as f64,
                self.added(&[], factor, &sum.rows),
            ));
        }
        let is_usable =
            sum.slack < self.max_slack && sum.rows.len() <= MAX_ROWS && sum.cols.len() <= MAX_COLS;
        if let Some(&(first, _)) = sum.cols.first().filter(|_| is_usable) {
            by_first_col[first as usize].push(sum);
        }
    }

    /// `a + factor * b`.
    fn added(&mut self, a: &[(u32, u8)], factor: u8, b: &[(u32, u8)]) -> Residues {
        self.visits += 2 * (a.len() + b.len());
        let mut sum = Vec::with_capacity(a.len() + b.len());
        let mut a = a.iter().copied().peekable();
        for &(index, residue) in b {
            sum.extend(std::iter::from_fn(|| a.next_if(|it| it.0 < index)));
            let residue =
                (a.next_if(|it| it.0 == index).map_or(0, |it| it.1) + factor * residue) % self.k;
            sum.extend((residue != 0).then_some((index, residue)));
        }
        sum.extend(a);
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::cuts::fixture::cuts;
    use crate::mip::model::fixture::{BINARY, INF, cycle, mip};

    #[test]
    fn finds_an_odd_cycle() {
        assert_eq!(cuts(&mut Modular::new(&[2]), &cycle::<5>()), [[1.0, 1.0, 1.0, 1.0, 1.0, 2.0]]);
    }

    /// Each three of four columns hold one item. The rows add up to `3 sum x <= 4`.
    #[test]
    fn divides_a_sum_by_three() {
        let rows = [0, 1, 2, 3].map(|i| (-INF, std::array::from_fn(|j| f64::from(i != j)), 1.0));
        assert_eq!(cuts(&mut Modular::new(&[3]), &mip([-1.0; 4], &rows, [BINARY; 4])), [[1.0; 5]]);
    }
}
