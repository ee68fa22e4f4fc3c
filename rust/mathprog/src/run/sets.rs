//! Set expressions. A test of membership builds no set where it can do without.

use std::sync::Arc;

use super::{CachedValue, Evaluator};
use crate::data::check_size;
use crate::error::{Result, fault, tentative};
use crate::model::{Domain, Expr, Op, Operator};
use crate::tuples::{ALL, Key, Tuples};
use crate::value::Value;

/// `first .. last by step`.
pub struct Range {
    first: f64,
    step: f64,
    pub count: f64,
}

impl Range {
    fn member(&self, position: f64) -> f64 {
        self.first + position * self.step
    }

    fn contains(&self, number: f64) -> bool {
        let position = ((number - self.first) / self.step).round();
        (0.0..self.count).contains(&position) && self.member(position) == number
    }
}

impl Evaluator<'_, '_> {
    pub fn set(&mut self, expr: &Expr) -> Result<Arc<Tuples>> {
        match expr.op {
            Op::Member(reference) => {
                let position = self.position(reference, expr)?;
                Ok(Arc::clone(&self.state.stores[reference.object].sets[position]))
            }
            Op::Cached(number) => {
                match self.cached(number, expr, |this, it| this.set(it).map(CachedValue::Set))? {
                    CachedValue::Set(set) => Ok(set),
                    _ => unreachable!("a cache keeps one type"),
                }
            }
            Op::If => {
                let arm = self.chosen(expr)?.expect("a conditional set has an else");
                self.set(arm)
            }
            Op::Chain => self.combination(&expr.args),
            Op::Range => self.range_members(expr),
            Op::Literal => self.literal(expr),
            _ => self.collection(expr),
        }
    }

    /// An empty set with the capacity for `count` members, if the limit and the memory allow it.
    fn allocate(&mut self, width: usize, count: usize, at: u32) -> Result<Tuples> {
        check_size(count, at)?;
        self.channel.check_memory(count, width * size_of::<Value>())?;
        Ok(Tuples::with_capacity(width, count))
    }

    pub fn range(&mut self, expr: &Expr) -> Result<Range> {
        let numbers = self.numbers(&expr.args)?;
        let (first, last, step) = (numbers[0], numbers[1], numbers.get(2).copied().unwrap_or(1.0));
        if step == 0.0 {
            return Err(fault(expr.at, "the step of the range is zero"));
        }
        Ok(Range { first, step, count: (((last - first) / step).floor() + 1.0).max(0.0) })
    }

    #[inline(never)]
    fn range_members(&mut self, expr: &Expr) -> Result<Arc<Tuples>> {
        let range = self.range(expr)?;
        let (mut set, mut last) = (self.allocate(1, range.count as usize, expr.at)?, None);
        for position in 0..range.count as usize {
            self.channel.tick()?;
            let member = range.member(position as f64);
            if last.replace(member) == Some(member) || member.is_infinite() {
                return Err(fault(expr.at, "the numbers of the range are too large for its step"));
            }
            set.push(&[member.into()]);
        }
        Ok(Arc::new(set))
    }

    #[inline(never)]
    fn literal(&mut self, expr: &Expr) -> Result<Arc<Tuples>> {
        let mut set = Tuples::new(expr.width());
        for member in &expr.args {
            self.channel.ticks(member.steps())?;
            let mut tuple = Key::new();
            self.fill(&mut tuple, member.components())?;
            if !set.insert(&tuple) {
                let tuple = self.state.symbols.tuple(&tuple);
                return Err(fault(member.at, format!("the set has {tuple} twice")));
            }
        }
        Ok(Arc::new(set))
    }

    /// The values of a domain's dummy indices.
    pub fn indices(&self, domain: &Domain) -> Key {
        domain.slots().map(|slot| self.slots[slot]).collect()
    }

    /// Refuses a domain that is a product of too many members, before a loop goes over them.
    pub fn check_product(&mut self, domain: &Domain, at: u32) -> Result<()> {
        let mut count = 1usize;
        for entry in &domain.entries {
            // A cache without a key, like a name without subscripts, depends on no index.
            let is_plain = entry.fixed == 0
                && matches!(
                    (entry.set.op, entry.set.args.len()),
                    (Op::Cached(_), 1) | (Op::Member(_), 0)
                );
            if !is_plain || !domain.conditions.is_empty() || count == 0 {
                return Ok(());
            }
            count = count.saturating_mul(tentative(self.set(&entry.set))?.map_or(0, |it| it.len()));
        }
        check_size(count, at)
    }

    /// An indexing expression as a set, or `setof`.
    #[inline(never)]
    fn collection(&mut self, expr: &Expr) -> Result<Arc<Tuples>> {
        let (domain, mut set) = (expr.domain(), Box::new(Tuples::new(expr.width())));
        if expr.op == Op::Build {
            self.check_product(domain, expr.at)?;
        }
        self.for_each(domain, &mut |this| {
            if let [member] = &expr.args[..] {
                let mut tuple = Key::new();
                this.fill(&mut tuple, member.components())?;
                set.insert(&tuple);
            } else {
                set.push(&this.indices(domain));
            }
            check_size(set.len(), expr.at)
        })?;
        Ok(set.into())
    }

    #[inline(never)]
    fn combination(&mut self, operands: &[Expr]) -> Result<Arc<Tuples>> {
        let sets = operands.iter().rev().map(|operand| self.set(operand));
        let mut sets = sets.collect::<Result<Vec<_>>>()?.into_iter().rev();
        let first = sets.next().expect("a chain has operands");
        let mut rest = operands[1..].iter().zip(sets);
        rest.try_fold(first, |left, (operand, right)| self.combine(left, operand, &right))
    }

    #[inline(never)]
    fn combine(
        &mut self,
        left: Arc<Tuples>,
        operand: &Expr,
        right: &Tuples,
    ) -> Result<Arc<Tuples>> {
        let (operator, at) = (operand.link, operand.at);
        if operator == Operator::Cross {
            let count = left.len().saturating_mul(right.len());
            let mut product = self.allocate(left.width() + right.width(), count, at)?;
            for (first, second) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
                self.channel.tick()?;
                product.push(&first.iter().chain(second).copied().collect::<Key>());
            }
            return Ok(Arc::new(product));
        }
        let mut set = Tuples::new(left.width());
        let is_kept = |tuple| match operator {
            Operator::Union => true,
            _ => right.contains(tuple) == (operator == Operator::Inter),
        };
        let adds_right = matches!(operator, Operator::Union | Operator::Symdiff);
        let kept = left.iter().map(|tuple| is_kept(tuple).then_some(tuple));
        let added = right.iter().take(if adds_right { right.len() } else { 0 });
        for tuple in kept.chain(added.map(|tuple| (!left.contains(tuple)).then_some(tuple))) {
            self.channel.tick()?;
            if let Some(tuple) = tuple {
                check_size(set.push(tuple) + 1, at)?;
            }
        }
        Ok(Arc::new(set))
    }

    pub fn contains(&mut self, set: &Expr, tuple: &[Value]) -> Result<bool> {
        let expr = set.uncached();
        match expr.op {
            Op::Member(reference) => {
                let position = self.position(reference, expr)?;
                Ok(self.state.stores[reference.object].sets[position].contains(tuple))
            }
            Op::Range => match tuple[0].number() {
                Some(number) => Ok(self.range(expr)?.contains(number)),
                None => Ok(false),
            },
            Op::Literal => self.is_listed(&expr.args, tuple),
            Op::Chain => self.combination_contains(&expr.args, tuple),
            Op::Build => self.enter(expr.domain(), tuple, ALL),
            Op::If => self.chosen(expr)?.map_or(Ok(false), |arm| self.contains(arm, tuple)),
            _ => Ok(self.set(set)?.contains(tuple)),
        }
    }

    #[inline(never)]
    fn is_listed(&mut self, members: &[Expr], tuple: &[Value]) -> Result<bool> {
        for member in members {
            self.channel.ticks(member.steps())?;
            let mut listed = Key::new();
            self.fill(&mut listed, member.components())?;
            if *listed == *tuple {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn combination_contains(&mut self, operands: &[Expr], tuple: &[Value]) -> Result<bool> {
        let (own, mut rest) = tuple.split_at(operands[0].width());
        let mut is_in = self.contains(&operands[0], own)?;
        for operand in &operands[1..] {
            is_in = match operand.link {
                Operator::Cross => {
                    let own = rest.split_off(..operand.width()).expect("the widths add up");
                    is_in && self.contains(operand, own)?
                }
                Operator::Inter => is_in && self.contains(operand, tuple)?,
                Operator::Union => is_in || self.contains(operand, tuple)?,
                Operator::Diff => is_in && !self.contains(operand, tuple)?,
                _ => is_in != self.contains(operand, tuple)?,
            };
        }
        Ok(is_in)
    }

    /// The position of the first member of `part` that `whole` lacks.
    pub fn first_outside(&mut self, part: &Tuples, whole: &Expr) -> Result<Option<usize>> {
        let steps = whole.steps();
        for (position, tuple) in part.iter().enumerate() {
            self.channel.ticks(steps)?;
            if !self.contains(whole, tuple)? {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }
}
