//! The evaluator, which walks the planned expressions.
//!
//! Members of sets, parameters and variables are worked out when they are first referred to. As
//! glpsol's columns stand in that order, operands are evaluated in the order that glpsol shows:
//! those of arithmetic, of `&` and of set operators from right to left, all others from the left.

mod arithmetic;
mod checks;
mod display;
mod linear;
mod lookups;
mod loops;
mod members;
mod order;
mod results;
mod scalars;
mod sets;
mod statements;

use std::sync::Arc;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::channel::Channel;
use crate::data::Store;
use crate::error::Result;
use crate::model::{Expr, Model, ObjectId, Op};
use crate::problem::{Matrix, Solution, Term};
use crate::symbols::Symbols;
use crate::tuples::Tuples;
use crate::value::Value;

/// A model draws the same random numbers on each run, as it does in glpsol.
const DEFAULT_SEED: u64 = 1;

/// What a cache holds.
#[derive(Clone)]
enum CachedValue {
    Scalar(Value),
    Logical(bool),
    Set(Arc<Tuples>),
}

#[derive(Clone, Default)]
struct Cache {
    key: Vec<Value>,
    kept: Option<CachedValue>,
}

/// All that lasts from one step of the translator to the next.
pub(crate) struct State {
    pub symbols: Symbols,
    pub stores: Vec<Store>,
    pub matrix: Matrix,
    pub solution: Solution,
    random: Xoshiro256PlusPlus,
    order: order::Order,
    /// The objects that tables have filled after `solve`.
    late_inputs: Vec<ObjectId>,
}

impl State {
    pub fn new() -> Self {
        Self {
            symbols: Symbols::default(),
            stores: Vec::new(),
            matrix: Matrix::default(),
            solution: Solution::default(),
            random: Xoshiro256PlusPlus::seed_from_u64(DEFAULT_SEED),
            order: order::Order::default(),
            late_inputs: Vec::new(),
        }
    }

    pub fn seed(&mut self, seed: u64) {
        self.random = Xoshiro256PlusPlus::seed_from_u64(seed);
    }
}

pub(crate) struct Evaluator<'m, 'h> {
    model: &'m Model,
    state: &'m mut State,
    channel: &'m mut Channel<'h>,
    /// The value of each dummy index.
    slots: Vec<Value>,
    caches: Vec<Cache>,
    /// The caches that hold something. They are emptied after each statement.
    filled: Vec<usize>,
    /// The terms of the linear forms that are being evaluated, one form after the other.
    terms: Vec<Term>,
    /// The sum of [`Object::depth`](crate::model::Object::depth) over the members being worked out.
    depth: u32,
    /// A member at this depth takes up the deferred ones, as the outermost member does.
    catching_depth: u32,
}

impl<'m, 'h> Evaluator<'m, 'h> {
    pub fn new(model: &'m Model, state: &'m mut State, channel: &'m mut Channel<'h>) -> Self {
        Self {
            model,
            state,
            channel,
            slots: vec![Value::ZERO; model.slot_names.len()],
            caches: vec![Cache::default(); model.caches],
            filled: Vec::new(),
            terms: Vec::new(),
            depth: 0,
            catching_depth: 0,
        }
    }

    /// The value of the [`Op::Cached`] of this `number`, from `evaluate` if the key has changed.
    fn cached(
        &mut self,
        number: usize,
        expr: &Expr,
        evaluate: impl FnOnce(&mut Self, &Expr) -> Result<CachedValue>,
    ) -> Result<CachedValue> {
        let index = |slots: &[Value], dummy: &Expr| match dummy.op {
            Op::Dummy(slot) => slots[slot],
            _ => unreachable!("the key of a cache has only dummy indices"),
        };
        let (cache, dummies) = (&self.caches[number], &expr.args[1..]);
        let mut pairs = dummies.iter().zip(&cache.key);
        if let Some(kept) = &cache.kept
            && pairs.all(|(dummy, old)| index(&self.slots, dummy).is_identical(*old))
        {
            return Ok(kept.clone());
        }
        let kept = evaluate(self, &expr.args[0])?;
        let cache = &mut self.caches[number];
        cache.key.clear();
        cache.key.extend(dummies.iter().map(|dummy| index(&self.slots, dummy)));
        if cache.kept.replace(kept.clone()).is_none() {
            self.filled.push(number);
        }
        Ok(kept)
    }

    fn empty_caches(&mut self) {
        self.filled.drain(..).for_each(|number| self.caches[number].kept = None);
    }

    /// The arm of an [`Op::If`] that holds, unless none does and there is no `else`.
    fn chosen<'e>(&mut self, expr: &'e Expr) -> Result<Option<&'e Expr>> {
        let mut arms = expr.args.chunks_exact(2);
        for arm in &mut arms {
            if self.holds(&arm[0])? {
                return Ok(Some(&arm[1]));
            }
        }
        Ok(arms.remainder().first())
    }
}
