//! A linear program in rationals. Its *variables* are the rows' activities and then the columns.

use dashu_ratio::{RBig, Relaxed};
use hashbrown::HashMap;

use super::number::rational;
use super::sum::Sum;
use crate::model::{Bounds, Lp, Status, Variable};
use crate::runtime::{Stop, Watch};

/// A nonzero of a row or a column.
#[derive(Clone, Copy)]
pub(crate) struct Term {
    /// The column or row that crosses here.
    pub index: u32,
    /// Its place among the distinct numbers.
    pub number: u32,
}

pub(crate) struct Data {
    /// Each distinct number once. Models repeat theirs, and a conversion is not cheap.
    numbers: Vec<RBig>,
    pub rows: Vec<Vec<Term>>,
    pub cols: Vec<Vec<Term>>,
    /// The objective, as one more row.
    pub objective: Vec<Term>,
    pub offset: RBig,
    costs: Vec<u32>,
    bounds: Vec<[Option<u32>; 2]>,
}

pub(super) static ZERO: RBig = RBig::ZERO;
pub(super) static ONE: RBig = RBig::ONE;
pub(super) static MINUS_ONE: RBig = RBig::NEG_ONE;

#[derive(Default)]
struct Interner {
    numbers: Vec<RBig>,
    places: HashMap<u64, u32>,
}

impl Interner {
    fn place(&mut self, value: f64, watch: &mut Watch) -> Result<u32, Stop> {
        let next = self.numbers.len() as u32;
        let place = *self.places.entry(value.to_bits()).or_insert(next);
        if place == next {
            watch.check()?;
            self.numbers.push(rational(value));
        }
        Ok(place)
    }
}

impl Data {
    pub fn new(lp: &Lp, watch: &mut Watch) -> Result<Self, Stop> {
        let mut interner = Interner::default();
        let counts = lp.matrix.cross_counts();
        let mut rows: Vec<_> = counts.iter().map(|&n| Vec::with_capacity(n as usize)).collect();
        let mut cols = Vec::with_capacity(lp.cols.len());
        let mut costs = vec![interner.place(0.0, watch)?; lp.rows.len()];
        let mut objective = Vec::new();
        for (j, (line, &cost)) in (0..).zip(lp.matrix.lines().zip(&lp.cost)) {
            watch.check()?;
            let mut col = Vec::with_capacity(line.len());
            for e in line {
                let number = interner.place(e.value(), watch)?;
                col.push(Term { index: e.index() as u32, number });
                rows[e.index()].push(Term { index: j, number });
            }
            cols.push(col);
            let number = interner.place(cost, watch)?;
            costs.push(number);
            objective.extend((cost != 0.0).then_some(Term { index: j, number }));
        }
        let mut bounds = Vec::with_capacity(costs.len());
        for &Bounds { lower, upper } in lp.rows.iter().chain(&lp.cols) {
            let mut place = |b: f64| b.is_finite().then(|| interner.place(b, watch)).transpose();
            bounds.push([place(lower)?, place(upper)?]);
        }
        let (numbers, offset) = (interner.numbers, rational(lp.offset));
        Ok(Self { numbers, rows, cols, objective, offset, costs, bounds })
    }

    pub fn number(&self, place: u32) -> &RBig {
        &self.numbers[place as usize]
    }

    /// `sum` plus the product of a line with `x`.
    pub(super) fn dot(
        &self,
        mut sum: Sum,
        line: &[Term],
        x: &[Relaxed],
        watch: &mut Watch,
    ) -> Result<Relaxed, Stop> {
        for term in line {
            sum.add(self.number(term.number), &x[term.index as usize], watch)?;
        }
        sum.total(watch)
    }

    pub fn cost(&self, k: usize) -> &RBig {
        self.number(self.costs[k])
    }

    pub fn lower(&self, k: usize) -> Option<&RBig> {
        self.bounds[k][0].map(|place| self.number(place))
    }

    pub fn upper(&self, k: usize) -> Option<&RBig> {
        self.bounds[k][1].map(|place| self.number(place))
    }

    /// The bound that `status` names, if variable `k` has it.
    pub fn bound(&self, k: usize, status: Status) -> Option<&RBig> {
        match status {
            Status::Lower | Status::Fixed => self.lower(k),
            Status::Upper => self.upper(k),
            Status::Basic | Status::Free => None,
        }
    }

    /// The row or column that is variable `k`.
    pub fn variable(&self, k: usize) -> Variable {
        k.checked_sub(self.rows.len()).map_or(Variable::Row(k), Variable::Col)
    }

    /// The number of `variable`, if the problem has it.
    pub fn index(&self, variable: Variable) -> Option<usize> {
        match variable {
            Variable::Row(i) => (i < self.rows.len()).then_some(i),
            Variable::Col(j) => (j < self.cols.len()).then_some(self.rows.len() + j),
        }
    }
}
