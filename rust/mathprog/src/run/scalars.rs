//! Numeric, symbolic and logical expressions.

use std::f64::consts::TAU;
use std::time::SystemTime;

use rand::RngExt;
use smallvec::{SmallVec, smallvec};

use super::{CachedValue, Evaluator, arithmetic};
use crate::error::{Result, Unwind, fault, final_fault};
use crate::limits::MAX_TEXT;
use crate::model::{Expr, Function, Iteration, Op, Operator, Type};
use crate::text::{calendar, numerals};
use crate::tuples::Key;
use crate::value::Value;

/// The operands of a chain.
pub type Operands<T> = SmallVec<[T; 8]>;

#[inline]
pub fn apply(operator: Operator, x: f64, y: f64, at: u32) -> Result<f64> {
    let result = arithmetic::apply(operator, x, y);
    if result.is_finite() {
        Ok(result)
    } else {
        Err(fault(at, arithmetic::failure(operator, x, y)))
    }
}

impl Evaluator<'_, '_> {
    #[inline]
    pub fn value(&mut self, expr: &Expr) -> Result<Value> {
        match expr.op {
            Op::Dummy(slot) => Ok(self.slots[slot]),
            Op::Constant(value) => Ok(value),
            _ => self.compound_value(expr),
        }
    }

    #[inline]
    pub fn number(&mut self, expr: &Expr) -> Result<f64> {
        let value = self.value(expr)?;
        value.number().map_or_else(|| self.to_number(value, expr.at), Ok)
    }

    #[cold]
    pub fn to_number(&self, value: Value, at: u32) -> Result<f64> {
        let symbols = &self.state.symbols;
        let number = value.number().or_else(|| numerals::parse(&symbols.text(value)));
        number
            .ok_or_else(|| fault(at, format!("the string {} is no number", symbols.quoted(value))))
    }

    pub fn text(&mut self, expr: &Expr) -> Result<String> {
        let value = self.value(expr)?;
        let text = self.state.symbols.text(value).into_owned();
        self.channel.tick_for_text(text.len()).map(|()| text)
    }

    /// Appends the values of `exprs` to `key`.
    #[inline]
    pub fn fill(&mut self, key: &mut Key, exprs: &[Expr]) -> Result<()> {
        exprs.iter().try_for_each(|expr| self.value(expr).map(|value| key.push(value)))
    }

    fn compound_value(&mut self, expr: &Expr) -> Result<Value> {
        match expr.op {
            Op::Member(reference) => self.parameter(reference, expr),
            Op::Suffixed(reference, suffix) => {
                self.suffixed(reference, suffix, expr).map(Value::from)
            }
            Op::Plus => self.number(&expr.args[0]).map(Value::from),
            Op::Minus => self.number(&expr.args[0]).map(|x| (-x).into()),
            Op::Chain if expr.args[1].link == Operator::Concatenate => self.concatenation(expr),
            Op::Chain => self.arithmetic(&expr.args).map(Value::from),
            Op::Call(function) => self.call(function, expr),
            Op::Iterated(iteration) => self.fold(iteration, expr).map(Value::from),
            Op::If => self.chosen(expr)?.map_or(Ok(Value::ZERO), |arm| self.value(arm)),
            Op::Cached(number) => {
                match self
                    .cached(number, expr, |this, it| this.value(it).map(CachedValue::Scalar))?
                {
                    CachedValue::Scalar(value) => Ok(value),
                    _ => unreachable!("a cache keeps one type"),
                }
            }
            _ => unreachable!("the parser has checked the types"),
        }
    }

    /// The values of `exprs`, evaluated from right to left.
    pub fn numbers(&mut self, exprs: &[Expr]) -> Result<Operands<f64>> {
        let mut numbers: Operands<f64> = smallvec![0.0; exprs.len()];
        for (number, expr) in numbers.iter_mut().zip(exprs).rev() {
            *number = self.number(expr)?;
        }
        Ok(numbers)
    }

    #[inline(never)]
    fn arithmetic(&mut self, operands: &[Expr]) -> Result<f64> {
        if let [left, right] = operands {
            let (y, x) = (self.number(right)?, self.number(left)?);
            return apply(right.link, x, y, right.at);
        }
        let numbers = self.numbers(operands)?;
        let mut rest = operands.iter().zip(&numbers).skip(1);
        rest.try_fold(numbers[0], |x, (operand, &y)| apply(operand.link, x, y, operand.at))
    }

    fn string(&mut self, text: &str, at: u32) -> Result<Value> {
        if text.len() > MAX_TEXT {
            return Err(too_long(at));
        }
        self.channel.tick_for_text(text.len()).map(|()| self.state.symbols.intern(text))
    }

    #[inline(never)]
    fn concatenation(&mut self, expr: &Expr) -> Result<Value> {
        let parts = expr.args.iter().rev().map(|part| self.value(part));
        let (parts, mut text) = (parts.collect::<Result<Operands<Value>>>()?, String::new());
        for &part in parts.iter().rev() {
            if text.len() <= MAX_TEXT {
                text.push_str(&self.state.symbols.text(part));
            }
        }
        self.string(&text, expr.at)
    }

    #[inline(never)]
    fn fold(&mut self, iteration: Iteration, expr: &Expr) -> Result<f64> {
        let (body, mut total) = (&expr.args[0], None);
        self.for_each(expr.domain(), &mut |this| {
            let next = this.number(body)?;
            total = Some(match (iteration, total) {
                (Iteration::Sum, _) => apply(Operator::Add, total.unwrap_or(0.0), next, expr.at)?,
                (Iteration::Prod, Some(x)) => apply(Operator::Multiply, x, next, expr.at)?,
                (Iteration::Min, Some(x)) if x <= next => x,
                (Iteration::Max, Some(x)) if x >= next => x,
                _ => next,
            });
            Ok(())
        })?;
        match (total, iteration) {
            (Some(total), _) => Ok(total),
            (None, Iteration::Sum) => Ok(0.0),
            (None, Iteration::Prod) => Ok(1.0),
            _ => Err(fault(expr.at, "an empty set has no least or greatest value")),
        }
    }

    #[inline(never)]
    fn call(&mut self, function: Function, expr: &Expr) -> Result<Value> {
        let (args, at) = (&expr.args[..], expr.at);
        let number = match function {
            Function::Card => self.set(&args[0])?.len() as f64,
            Function::Length => self.text(&args[0])?.chars().count() as f64,
            Function::Substr | Function::Str2time | Function::Time2str => {
                return self.call_on_text(function, args, at);
            }
            Function::Max | Function::Min => {
                let mut best = self.number(&args[0])?;
                for arg in &args[1..] {
                    let next = self.number(arg)?;
                    if next != best && (next > best) == (function == Function::Max) {
                        best = next;
                    }
                }
                best
            }
            Function::Gmtime => {
                SystemTime::UNIX_EPOCH.elapsed().map_or(0, |it| it.as_secs()) as f64
            }
            _ => {
                let numbers = self.numbers(args)?;
                let number = self.call_on_numbers(function, &numbers);
                if !number.is_finite() {
                    let numbers = Vec::from_iter(numbers.into_iter().map(numerals::plain));
                    let cause = format!("the function has no value for {}", numbers.join(" and "));
                    return Err(fault(at, cause));
                }
                number
            }
        };
        Ok(number.into())
    }

    fn call_on_numbers(&mut self, function: Function, numbers: &[f64]) -> f64 {
        let random = &mut self.state.random;
        let [x, y] = numbers.try_into().unwrap_or([0.0, 1.0]);
        match function {
            Function::Irand224 => random.random_range(0..1 << 24).into(),
            Function::Uniform if x >= y => f64::NAN,
            Function::Uniform => {
                let share: f64 = random.random();
                (x * (1.0 - share) + y * share).clamp(x, y.next_down())
            }
            // Box and Muller, "A note on the generation of random normal deviates" (1958).
            Function::Normal => {
                let radius = (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt();
                x + y * radius * (TAU * random.random::<f64>()).cos()
            }
            _ => arithmetic::call(function, numbers[0], numbers.get(1).copied()),
        }
    }

    #[inline(never)]
    fn call_on_text(&mut self, function: Function, args: &[Expr], at: u32) -> Result<Value> {
        let text = match function {
            Function::Str2time => {
                let time = calendar::parse(&self.text(&args[0])?, &self.text(&args[1])?);
                return time.map(Value::from).map_err(|cause| fault(at, cause));
            }
            Function::Time2str => calendar::format(self.number(&args[0])?, &self.text(&args[1])?),
            _ => {
                let (text, start) = (self.text(&args[0])?, self.number(&args[1])?);
                substring(&text, start, args.get(2).map(|it| self.number(it)).transpose()?)
            }
        };
        self.string(&text.map_err(|cause| fault(at, cause))?, at)
    }

    /// The value of a logical expression, or whether a number is not zero.
    pub fn holds(&mut self, expr: &Expr) -> Result<bool> {
        let args = &expr.args[..];
        match expr.op {
            _ if expr.ty != Type::Logical => Ok(self.number(expr)? != 0.0),
            Op::Compare(relation) => {
                let (left, right) = (self.value(&args[0])?, self.value(&args[1])?);
                Ok(relation.holds(self.state.symbols.compare(left, right)))
            }
            Op::Not => self.holds(&args[0]).map(|holds| !holds),
            Op::Chain => {
                let decisive = args[1].link == Operator::Or;
                for operand in args {
                    if self.holds(operand)? == decisive {
                        return Ok(decisive);
                    }
                }
                Ok(!decisive)
            }
            Op::In => self.is_in(&args[0], &args[1]),
            Op::Within => {
                let part = self.set(&args[0])?;
                self.first_outside(&part, &args[1]).map(|outside| outside.is_none())
            }
            Op::Iterated(iteration) => {
                let all = iteration == Iteration::Forall;
                let mut is_undecided = |this: &mut Self| Ok(this.holds(&args[0])? == all);
                self.all(expr.domain(), true, &mut is_undecided).map(|undecided| undecided == all)
            }
            Op::Cached(number) => {
                let kept =
                    self.cached(number, expr, |this, it| this.holds(it).map(CachedValue::Logical))?;
                Ok(matches!(kept, CachedValue::Logical(true)))
            }
            _ => unreachable!("the parser has checked the types"),
        }
    }

    #[inline(never)]
    fn is_in(&mut self, member: &Expr, set: &Expr) -> Result<bool> {
        let mut tuple = Key::new();
        self.fill(&mut tuple, member.components())?;
        self.contains(set, &tuple)
    }
}

fn too_long(at: u32) -> Box<Unwind> {
    final_fault(at, format!("the string exceeds the limit of {MAX_TEXT} bytes"))
}

fn substring(text: &str, start: f64, length: Option<f64>) -> std::result::Result<String, String> {
    let total = text.chars().count() as f64;
    let (skipped, length) = (start - 1.0, length.unwrap_or(total - start + 1.0));
    let is_count = |count: f64| count >= 0.0 && count.fract() == 0.0;
    if !(is_count(skipped) && is_count(length) && skipped + length <= total) {
        let [start, length, total] = [start, length, total].map(numerals::plain);
        return Err(format!("a string of length {total} has no part of {length} from {start} on"));
    }
    Ok(text.chars().skip(skipped as usize).take(length as usize).collect())
}
