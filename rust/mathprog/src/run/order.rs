//! The order of the columns, which is that of the first references to a variable's members.
//!
//! A sum such as `sum{j in J} a[i,j] * x[i,j]` refers to `x[i,j]` also where `a[i,j]` is zero, and
//! a later constraint may make that member a column. Any sum may skip those terms once its
//! variables have all their members. A *sparse sum* skips them from the start: it only reserves one
//! tick of a clock for each term, and notes the first tick for the present `i`. When a member is
//! made at last, it gets the earliest tick at which a sum would have referred to it. The scheme is
//! our own.

use std::sync::Arc;

use super::Evaluator;
use crate::error::{Result, final_fault, tentative};
use crate::model::{Domain, Expr, ObjectId, Op};
use crate::tuples::{Key, Mask, Tuples, project};
use crate::value::Value;

/// A sum of fewer terms is evaluated in full, since reserving ticks costs about as much.
const LEAST_SPARSE: u64 = 16;

struct SparseSum {
    /// The set of each entry, and the subscript of the variable that runs over it, if one does.
    axes: Vec<(Arc<Tuples>, Option<usize>)>,
    terms: u64,
    /// The other subscripts, the values that they have had, and the first tick for each of those.
    outer: Mask,
    runs: Tuples,
    starts: Vec<u64>,
}

impl SparseSum {
    fn first_reference(&self, key: &[Value]) -> Option<u64> {
        let start = self.starts[self.runs.find(&project(key, self.outer))?];
        let term = self.axes.iter().try_fold(0, |term, (set, subscript)| {
            let position = subscript.map_or(Some(0), |k| set.find(&key[k..=k]))?;
            Some(term * set.len() as u64 + position as u64)
        })?;
        Some(start + term)
    }
}

#[derive(Default)]
pub struct Order {
    clock: u64,
    sums: Vec<Option<SparseSum>>,
}

impl Evaluator<'_, '_> {
    /// The tick of a new member of a variable.
    pub fn first_reference(&mut self, id: ObjectId, key: &[Value]) -> u64 {
        let order = &mut self.state.order;
        order.clock += 1;
        let sums = self.state.stores[id].sparse_sums.iter().flat_map(|&number| &order.sums[number]);
        sums.filter_map(|sum| sum.first_reference(key)).fold(order.clock, u64::min)
    }

    /// Returns whether the linear sum over `domain` may skip terms, and reserves its ticks if need
    /// be.
    #[inline(never)]
    pub fn begin_sum(&mut self, domain: &Domain) -> Result<bool> {
        let mut is_complete = true;
        for &id in &domain.skipped {
            is_complete = is_complete && tentative(self.is_complete(id))? == Some(true);
        }
        let (Some((number, variable)), false) = (&domain.sparse_sum, is_complete) else {
            return Ok(is_complete);
        };
        self.state.order.sums.resize_with(self.model.sparse_sums, || None);
        if self.state.order.sums[*number].is_none() {
            let Some(sum) = tentative(self.sparse_sum(domain, variable))? else { return Ok(false) };
            if let (Op::Member(reference), true) = (variable.op, sum.terms >= LEAST_SPARSE) {
                self.state.stores[reference.object].sparse_sums.push(*number);
            }
            self.state.order.sums[*number] = Some(sum);
        }
        let mut key = Key::new();
        self.fill(&mut key, &variable.args)?;
        let order = &mut self.state.order;
        let sum = order.sums[*number].as_mut().filter(|sum| sum.terms >= LEAST_SPARSE);
        let Some(sum) = sum else { return Ok(false) };
        if sum.runs.insert(&project(&key, sum.outer)) {
            sum.starts.push(order.clock + 1);
            // Half of the range is left for the single references.
            let clock = order.clock.checked_add(sum.terms).filter(|&clock| clock < u64::MAX / 2);
            order.clock =
                clock.ok_or_else(|| final_fault(variable.at, "the sums have over 2^63 terms"))?;
        }
        Ok(true)
    }

    fn sparse_sum(&mut self, domain: &Domain, variable: &Expr) -> Result<SparseSum> {
        let (mut axes, mut terms) = (Vec::new(), 1u64);
        let mut outer: Mask = (1 << variable.args.len()) - 1;
        for (entry, slot) in domain.entries.iter().zip(domain.slots()) {
            let set = self.set(&entry.set)?;
            let subscript = variable.args.iter().position(|it| it.op == Op::Dummy(slot));
            outer &= !subscript.map_or(0, |k| 1 << k);
            terms = terms.saturating_mul(set.len() as u64);
            axes.push((set, subscript));
        }
        let runs = Tuples::new(outer.count_ones() as usize);
        Ok(SparseSum { axes, terms, outer, runs, starts: Vec::new() })
    }
}
