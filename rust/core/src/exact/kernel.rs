//! Exact solves with a basis.
//!
//! A basic row only reports its activity, so all the work is in the *kernel*: the square matrix in
//! which the nonbasic rows meet the basic columns. Values come from its rows, and duals in the same
//! way from its columns, in the opposite order. Singletons are solved by substitution and each
//! nucleus on its own, so that a value's denominator holds only what the value depends on.

use dashu_ratio::{RBig, Relaxed};

use super::data::{Data, MINUS_ONE};
use super::nucleus::Nucleus;
use super::order::{Order, Singleton};
use super::sum::Sum;
use crate::model::Status;
use crate::runtime::{Stop, Watch};

/// A fraction whose denominator has up to this many words is cheap to put in lowest terms.
const REDUCIBLE: usize = 3;

const ROWS: usize = 0;
const COLS: usize = 1;

/// A nonsingular kernel.
pub(super) struct Kernel<'a> {
    data: &'a Data,
    /// The singletons that come before the nuclei when solving by rows, and by columns.
    singletons: [Vec<Singleton>; 2],
    nuclei: Vec<Nucleus<'a>>,
    is_basic: Vec<bool>,
}

impl<'a> Kernel<'a> {
    /// The kernel of a square basis; `None` if it is exactly singular.
    pub fn new(data: &'a Data, basis: &[Status], watch: &mut Watch) -> Result<Option<Self>, Stop> {
        let Some(Order { first, components, last }) = Order::new(data, basis) else {
            return Ok(None);
        };
        let nuclei = components.iter().map(|lines| Nucleus::new(data, lines, watch));
        let nuclei: Option<Vec<_>> = nuclei.collect::<Result<_, _>>()?;
        let is_basic = basis.iter().map(|&status| status == Status::Basic).collect();
        Ok(nuclei.map(|nuclei| Self { data, singletons: [first, last], nuclei, is_basic }))
    }

    /// The value of every variable when each nonbasic one has its value in `resting`. The entries
    /// of basic variables must be zero.
    pub fn values(&self, resting: &[&RBig], watch: &mut Watch) -> Result<Vec<Relaxed>, Stop> {
        let data = self.data;
        let mut values: Vec<_> = resting.iter().map(|value| value.as_relaxed().clone()).collect();
        let (activities, x) = values.split_at_mut(data.rows.len());
        self.solve(ROWS, resting, x, watch)?;
        for i in (0..activities.len()).filter(|&i| self.is_basic[i]) {
            activities[i] = data.dot(Sum::default(), &data.rows[i], x, watch)?;
        }
        Ok(values)
    }

    /// The reduced cost of every variable, for these `costs`. That of a nonbasic row must be zero.
    pub fn duals(&self, costs: &[&RBig], watch: &mut Watch) -> Result<Vec<Relaxed>, Stop> {
        let (row_costs, costs) = costs.split_at(self.data.rows.len());
        let mut y: Vec<_> = row_costs.iter().map(|cost| -cost.as_relaxed()).collect();
        self.solve(COLS, costs, &mut y, watch)?;
        let mut reduced = vec![Relaxed::ZERO; costs.len()];
        for j in (0..costs.len()).filter(|&j| !self.is_basic[y.len() + j]) {
            reduced[j] = self.shortfall(COLS, j, costs[j], &y, watch)?;
        }
        (0..y.len()).filter(|&i| self.is_basic[i]).for_each(|i| y[i] = Relaxed::ZERO);
        y.append(&mut reduced);
        Ok(y)
    }

    /// Finds the kernel's entries of `x`, so far zero, that give its lines along `axis` their
    /// `targets`.
    fn solve(
        &self,
        axis: usize,
        targets: &[&RBig],
        x: &mut [Relaxed],
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let substitute = |singleton: &Singleton, x: &mut [Relaxed], watch: &mut Watch| {
            let (line, unknown) = (singleton.lines[axis], singleton.lines[1 - axis]);
            let pivot = self.data.number(singleton.number).as_relaxed();
            let value = self.shortfall(axis, line, targets[line], x, watch)? / pivot;
            let is_reducible = value.denominator().as_words().len() <= REDUCIBLE;
            x[unknown] = if is_reducible { value.canonicalize().relax() } else { value };
            Ok(())
        };
        self.singletons[axis].iter().try_for_each(|singleton| substitute(singleton, x, watch))?;
        for nucleus in &self.nuclei {
            let lines = nucleus.lines[axis].iter();
            let rights = lines.map(|&line| self.shortfall(axis, line, targets[line], x, watch));
            nucleus.solve(axis, &rights.collect::<Result<Vec<_>, _>>()?, x, watch)?;
        }
        let mut rest = self.singletons[1 - axis].iter().rev();
        rest.try_for_each(|singleton| substitute(singleton, x, watch))
    }

    /// `target` less the product of `x` with a line.
    fn shortfall(
        &self,
        axis: usize,
        line: usize,
        target: &RBig,
        x: &[Relaxed],
        watch: &mut Watch,
    ) -> Result<Relaxed, Stop> {
        let (data, mut sum) = (self.data, Sum::default());
        sum.add(&MINUS_ONE, target.as_relaxed(), watch)?;
        Ok(-data.dot(sum, &[&data.rows, &data.cols][axis][line], x, watch)?)
    }
}
