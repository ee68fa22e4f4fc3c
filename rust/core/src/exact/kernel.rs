//! Exact solves with a basis.
//!
//! A basic row only reports its activity, so all the work is in the *kernel*: the square matrix in
//! which the nonbasic rows meet the basic columns. Values come from its rows, and duals from its
//! columns, in the same way.

use dashu_int::{IBig, UBig};
use dashu_ratio::{RBig, Relaxed};

use super::data::{Data, ONE, Term, ZERO};
use super::factors::{Factors, Sweeps};
use super::field::{Cell, Field};
use super::lifting::{self, Equation};
use super::number::Sum;
use super::reconstruct::Fractions;
use crate::model::Status;
use crate::monitor::{Stop, Watch};

/// The place of a row or column that is not in the kernel.
const OUTSIDE: u32 = u32::MAX;

/// The rows or the columns of the kernel.
struct Members {
    lines: Vec<usize>,
    /// The place in `lines` of each of the problem's rows or columns.
    places: Vec<u32>,
}

impl Members {
    fn new(lines: Vec<usize>, count: usize) -> Self {
        let mut places = vec![OUTSIDE; count];
        (0..).zip(&lines).for_each(|(place, &line)| places[line] = place);
        Self { lines, places }
    }

    /// Those `terms` that lie in the kernel, by their place in it.
    fn within<'a>(&'a self, terms: &'a [Term]) -> impl Iterator<Item = (u32, u32)> + 'a {
        let placed = terms.iter().map(|term| (self.places[term.index as usize], term.number));
        placed.filter(|&(place, _)| place != OUTSIDE)
    }

    fn select(&self, places: &[usize]) -> Self {
        Self::new(places.iter().map(|&place| self.lines[place]).collect(), self.places.len())
    }
}

/// A regular kernel with its factors. Its rows and columns are in the order of the pivots.
pub(super) struct Kernel<'a> {
    data: &'a Data,
    rows: Members,
    cols: Members,
    sweeps: [Sweeps; 2],
}

impl<'a> Kernel<'a> {
    /// The kernel of a square basis; `None` if it is exactly singular.
    pub fn new(data: &'a Data, basis: &[Status], watch: &mut Watch) -> Result<Option<Self>, Stop> {
        let members = |statuses: &[Status], basic: bool| {
            let lines = (0..statuses.len()).filter(|&k| (statuses[k] == Status::Basic) == basic);
            Members::new(lines.collect(), statuses.len())
        };
        let (rows, cols) = basis.split_at(data.rows.len());
        let (rows, cols) = (members(rows, false), members(cols, true));
        let mut field = Field::first();
        loop {
            if let Some(factors) = factorize(data, &rows, &cols, field, watch)? {
                if factors.rows.len() == rows.lines.len() {
                    return Ok(Some(Self::with_factors(data, &rows, &cols, factors)));
                }
                if is_singular(data, &rows, &cols, &factors, watch)? {
                    return Ok(None);
                }
            }
            // The prime divides a denominator or the determinant, as only a few can.
            field = field.next();
        }
    }

    fn with_factors(data: &'a Data, rows: &Members, cols: &Members, factors: Factors) -> Self {
        let (rows, cols) = (rows.select(&factors.rows), cols.select(&factors.cols));
        Self { data, rows, cols, sweeps: factors.into_sweeps() }
    }

    /// The value of every variable, and the objective without its constant, when each nonbasic
    /// variable has its value in `resting`. The entries of basic variables must be zero.
    pub fn values(
        &self,
        resting: &[&RBig],
        watch: &mut Watch,
    ) -> Result<(Vec<Relaxed>, Relaxed), Stop> {
        let (data, (targets, given)) = (self.data, resting.split_at(self.data.rows.len()));
        let mut x = Vector { data, given, members: &self.cols, solved: None };
        x.solve(&data.rows, &self.rows, targets, &self.sweeps[0], watch)?;
        let mut values = Vec::with_capacity(resting.len());
        for (i, row) in data.rows.iter().enumerate() {
            let is_basic = self.rows.places[i] == OUTSIDE;
            let value = if is_basic { x.dot(row, watch)? } else { targets[i].as_relaxed().clone() };
            values.push(value);
        }
        for j in 0..given.len() {
            values.push(x.entry(j, watch)?);
        }
        Ok((values, x.dot(&data.objective, watch)?))
    }

    /// The reduced cost of every variable, for these `costs`. That of a nonbasic row must be zero.
    pub fn duals(&self, costs: &[&RBig], watch: &mut Watch) -> Result<Vec<Relaxed>, Stop> {
        let (data, (row_costs, costs)) = (self.data, costs.split_at(self.data.rows.len()));
        let negated: Vec<RBig> = row_costs.iter().map(|&cost| -cost).collect();
        let given: Vec<&RBig> = negated.iter().collect();
        let mut y = Vector { data, given: &given, members: &self.rows, solved: None };
        y.solve(&data.cols, &self.cols, costs, &self.sweeps[1], watch)?;
        let mut duals = vec![Relaxed::ZERO; given.len() + costs.len()];
        for &i in &self.rows.lines {
            duals[i] = y.entry(i, watch)?;
        }
        for j in (0..costs.len()).filter(|&j| self.cols.places[j] == OUTSIDE) {
            duals[given.len() + j] = costs[j].as_relaxed() - y.dot(&data.cols[j], watch)?;
        }
        Ok(duals)
    }
}

/// The factors of the matrix of `rows` and `cols`; `None` if the prime divides a denominator.
fn factorize(
    data: &Data,
    rows: &Members,
    cols: &Members,
    field: Field,
    watch: &mut Watch,
) -> Result<Option<Factors>, Stop> {
    let mut residues = vec![None; data.numbers.len()];
    let mut matrix = Vec::with_capacity(rows.lines.len());
    for &i in &rows.lines {
        watch.check()?;
        let mut row: Vec<Cell> = Vec::new();
        for (place, number) in cols.within(&data.rows[i]) {
            let known = &mut residues[number as usize];
            *known = known.or_else(|| encoded_residue(data.number(number), field));
            let Some(residue) = *known else { return Ok(None) };
            row.extend((residue != 0).then_some((place, residue)));
        }
        matrix.push(row);
    }
    Factors::new(field, matrix, watch).map(Some)
}

fn encoded_residue(number: &RBig, field: Field) -> Option<u64> {
    let denominator = number.denominator() % field.prime;
    let numerator = field.encode(field.residue(number.numerator()));
    (denominator != 0).then(|| field.mul(numerator, field.inverse(denominator)))
}

/// Whether a column for which `factors` have no pivot is a combination of the pivots' columns, not
/// only modulo the prime but in the rationals.
fn is_singular(
    data: &Data,
    rows: &Members,
    cols: &Members,
    factors: &Factors,
    watch: &mut Watch,
) -> Result<bool, Stop> {
    let (pivot_rows, pivot_cols) = (rows.select(&factors.rows), cols.select(&factors.cols));
    let regular = factorize(data, &pivot_rows, &pivot_cols, factors.field, watch)?;
    let regular = regular.expect("a part of a matrix has no new denominators");
    let kernel = Kernel::with_factors(data, &pivot_rows, &pivot_cols, regular);
    let spare = cols.lines.iter().find(|&&j| pivot_cols.places[j] == OUTSIDE);
    let mut resting = vec![&ZERO; data.rows.len() + data.cols.len()];
    resting[data.rows.len() + spare.expect("a column without a pivot")] = &ONE;
    let (activities, _) = kernel.values(&resting, watch)?;
    Ok(rows.lines.iter().all(|&i| activities[i].is_zero()))
}

/// The columns' values or the rows' duals. Those outside the kernel are given, and short. Those
/// inside are long, and share a denominator, so that a product with them needs no long gcd.
struct Vector<'a> {
    data: &'a Data,
    given: &'a [&'a RBig],
    members: &'a Members,
    /// Until they are found, the entries inside the kernel count as zero.
    solved: Option<Fractions>,
}

impl Vector<'_> {
    /// Finds the entries that give each of the `tight` lines its target.
    fn solve(
        &mut self,
        lines: &[Vec<Term>],
        tight: &Members,
        targets: &[&RBig],
        sweeps: &Sweeps,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let mut equations: Vec<Equation> = Vec::with_capacity(tight.lines.len());
        for &k in &tight.lines {
            let terms = self.members.within(&lines[k]);
            let terms = terms.map(|(place, number)| (place, self.data.number(number))).collect();
            equations.push((terms, targets[k].as_relaxed() - self.dot(&lines[k], watch)?));
        }
        self.solved = Some(lifting::solve(&equations, sweeps, watch)?);
        Ok(())
    }

    fn numerator(&self, place: u32) -> Option<&IBig> {
        self.solved.as_ref().map(|solved| &solved.numerators[place as usize])
    }

    fn denominator(&self) -> &UBig {
        self.solved.as_ref().map_or(ONE.denominator(), |solved| &solved.denominator)
    }

    fn entry(&self, k: usize, watch: &mut Watch) -> Result<Relaxed, Stop> {
        let place = self.members.places[k];
        if place == OUTSIDE {
            return Ok(self.given[k].as_relaxed().clone());
        }
        watch.check()?;
        Ok(self.numerator(place).filter(|n| !n.is_zero()).map_or(Relaxed::ZERO, |numerator| {
            Relaxed::from_parts(numerator.clone(), self.denominator().clone())
        }))
    }

    fn dot(&self, terms: &[Term], watch: &mut Watch) -> Result<Relaxed, Stop> {
        watch.check()?;
        let (mut inside, mut outside) = (Sum::ZERO, Sum::ZERO);
        for term in terms {
            let (k, a) = (term.index as usize, self.data.number(term.number));
            let (place, x) = (self.members.places[k], self.given[k]);
            if place != OUTSIDE {
                if let Some(numerator) = self.numerator(place).filter(|n| !n.is_zero()) {
                    inside.add(a.numerator(), numerator, a.denominator());
                }
            } else if !x.is_zero() {
                outside.add(a.numerator(), x.numerator(), &(a.denominator() * x.denominator()));
            }
            if inside.is_long() || outside.is_long() {
                watch.check()?;
            }
        }
        let (inside, outside) = (inside.over(self.denominator()), outside.over(&UBig::ONE));
        Ok(if outside.is_zero() { inside } else { inside + outside })
    }
}
