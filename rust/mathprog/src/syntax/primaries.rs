//! The operands of an expression: literals, names, calls, iterated and conditional expressions.

use std::ops::RangeInclusive;

use super::cursor::Token;
use super::expressions::Level;
use super::{Parser, mistyped, require, require_member};
use crate::error::{Result, counted, fault};
use crate::limits::MAX_DIMENSION;
use crate::model::{Expr, Function, Iteration, Kind, Op, Reference, Suffix, Type};
use crate::tuples::ALL;

/// The function of this name, and how many arguments it takes.
fn function(name: &str) -> Option<(Function, RangeInclusive<usize>)> {
    Some(match name {
        "abs" => (Function::Abs, 1..=1),
        "atan" => (Function::Atan, 1..=2),
        "card" => (Function::Card, 1..=1),
        "ceil" => (Function::Ceil, 1..=1),
        "cos" => (Function::Cos, 1..=1),
        "exp" => (Function::Exp, 1..=1),
        "floor" => (Function::Floor, 1..=1),
        "gmtime" => (Function::Gmtime, 0..=0),
        "Irand224" => (Function::Irand224, 0..=0),
        "length" => (Function::Length, 1..=1),
        "log" => (Function::Log, 1..=1),
        "log10" => (Function::Log10, 1..=1),
        "max" => (Function::Max, 1..=usize::MAX),
        "min" => (Function::Min, 1..=usize::MAX),
        "Normal" => (Function::Normal, 2..=2),
        "Normal01" => (Function::Normal, 0..=0),
        "round" => (Function::Round, 1..=2),
        "sin" => (Function::Sin, 1..=1),
        "sqrt" => (Function::Sqrt, 1..=1),
        "str2time" => (Function::Str2time, 2..=2),
        "substr" => (Function::Substr, 2..=3),
        "tan" => (Function::Tan, 1..=1),
        "time2str" => (Function::Time2str, 2..=2),
        "trunc" => (Function::Trunc, 1..=2),
        "Uniform" => (Function::Uniform, 2..=2),
        "Uniform01" => (Function::Uniform, 0..=0),
        _ => return None,
    })
}

/// The iterated operator of this name, and the precedence of its integrand.
fn iteration(name: &str) -> Option<(Iteration, Level)> {
    Some(match name {
        "sum" => (Iteration::Sum, Level::Product),
        "prod" => (Iteration::Prod, Level::Product),
        "min" => (Iteration::Min, Level::Product),
        "max" => (Iteration::Max, Level::Product),
        "forall" => (Iteration::Forall, Level::And),
        "exists" => (Iteration::Exists, Level::And),
        "setof" => (Iteration::Setof, Level::Concatenation),
        _ => return None,
    })
}

impl Parser<'_, '_, '_> {
    pub fn primary(&mut self) -> Result<Expr> {
        let (word, at) = (self.cursor.word, self.cursor.at());
        let leaf = |op| Expr::new(op, Type::Scalar, at, Vec::new());
        match (self.cursor.token, word) {
            (Token::Number | Token::Quoted, _) => {
                Ok(leaf(Op::Constant(self.cursor.value(self.symbols)?)))
            }
            (_, "(") => self.parenthesized(),
            (_, "{") => self.braced_set(),
            (_, "if") => self.conditional(),
            (_, "Infinity") => self.cursor.advance().map(|()| leaf(Op::Constant(f64::MAX.into()))),
            _ if !self.cursor.is_name() => Err(self.cursor.expected("an expression")),
            _ => match (self.cursor.peek(), iteration(word), self.scope.get(word)) {
                ("(", ..) => self.call(),
                ("{", Some((iteration, level)), _) => self.iterated(iteration, level),
                (.., Some(&slot)) => self.cursor.advance().map(|()| leaf(Op::Dummy(slot))),
                _ => self.reference(),
            },
        }
    }

    fn parenthesized(&mut self) -> Result<Expr> {
        let at = self.cursor.at();
        self.cursor.advance()?;
        let mut items = self.list(|this| this.expression(Level::Or))?;
        self.cursor.expect(")")?;
        if items.len() == 1 {
            return Ok(items.remove(0));
        }
        if items.len() > MAX_DIMENSION {
            return Err(fault(at, format!("the tuple has more than {MAX_DIMENSION} components")));
        }
        let ty = Type::Tuple(items.len());
        let items = items.into_iter().map(|item| require(item, Type::Scalar));
        Ok(Expr::new(Op::Tuple, ty, at, items.collect::<Result<_>>()?))
    }

    fn call(&mut self) -> Result<Expr> {
        let (name, at) = (self.cursor.word, self.cursor.at());
        let Some((function, counts)) = function(name) else {
            let advice = if self.is_declared(name) { "; subscripts stand in [ ]" } else { "" };
            return Err(fault(at, format!("there is no function {name}{advice}")));
        };
        self.cursor.advance()?;
        self.cursor.advance()?;
        let argument = if function == Function::Card { Self::set } else { Self::scalar };
        let args = if self.cursor.word == ")" { Vec::new() } else { self.list(argument)? };
        self.cursor.expect(")")?;
        if !counts.contains(&args.len()) {
            let given = counted(args.len(), "argument");
            return Err(fault(at, format!("{name} does not take {given}")));
        }
        Ok(Expr::new(Op::Call(function), Type::Scalar, at, args))
    }

    fn iterated(&mut self, iteration: Iteration, level: Level) -> Result<Expr> {
        let at = self.cursor.at();
        self.cursor.advance()?;
        let domain = self.domain()?;
        let body = self.expression(level)?;
        self.close(&domain);
        let (ty, body) = match iteration {
            Iteration::Sum => (body.ty, require(body, Type::Linear)?),
            Iteration::Forall | Iteration::Exists => (Type::Logical, require(body, Type::Logical)?),
            Iteration::Setof => (Type::Set(body.width()), require_member(body)?),
            _ => (Type::Scalar, require(body, Type::Scalar)?),
        };
        Ok(Expr::new(Op::Iterated(iteration), ty, at, vec![body]).over(domain))
    }

    fn conditional(&mut self) -> Result<Expr> {
        let (at, mut args, mut ty) = (self.cursor.at(), Vec::new(), None);
        let has_else = loop {
            let is_arm = self.cursor.take("if")?;
            if is_arm {
                args.push(self.logical()?);
                self.cursor.expect("then")?;
            }
            let value = self.expression(Level::Union)?;
            let wanted = match (ty.unwrap_or(value.ty), value.ty) {
                (Type::Logical | Type::Tuple(_), _) => {
                    return Err(mistyped(&value, "a number, a string, a set or a linear form"));
                }
                (Type::Scalar, Type::Linear) => Type::Linear,
                (wanted, _) => wanted,
            };
            args.push(require(value, wanted)?);
            ty = Some(wanted);
            if !is_arm || !self.cursor.take("else")? {
                break !is_arm;
            }
        };
        if !has_else && matches!(ty, Some(Type::Set(_))) {
            return Err(self.cursor.expected("'else', as the value is a set"));
        }
        Ok(Expr::new(Op::If, ty.unwrap_or(Type::Scalar), at, args))
    }

    pub fn reference(&mut self) -> Result<Expr> {
        let (name, at) = (self.cursor.word, self.cursor.at());
        let id = self.object()?;
        let mut subscripts = Vec::new();
        if self.cursor.take("[")? {
            subscripts = self.list(Self::scalar)?;
            self.cursor.expect("]")?;
        }
        let is_latest = id + 1 == self.model.objects.len();
        let object = &mut self.model.objects[id];
        if subscripts.len() != object.dimension {
            let (wanted, given) = (counted(object.dimension, "subscript"), subscripts.len());
            return Err(fault(at, format!("{name} has {wanted}, not {given}")));
        }
        // The depth is 0 only while the declaration is being read.
        object.is_recursive |= is_latest && object.depth == 0;
        if object.is_recursive && !object.kind.takes_data() {
            return Err(fault(at, format!("the {} {name} refers to itself", object.kind.noun())));
        }
        // A set that refers to itself before its dimension is known has single components.
        if object.kind == Kind::Set(0) {
            object.kind = Kind::Set(1);
        }
        let (kind, reference) = (object.kind, Reference { object: id, unproven: ALL });
        let is_solved = self.model.solve.is_some();
        let (op, ty) = match (kind, self.suffix()?) {
            (Kind::Set(width), None) => (Op::Member(reference), Type::Set(width)),
            (Kind::Parameter(_), None) => (Op::Member(reference), Type::Scalar),
            (Kind::Set(_) | Kind::Parameter(_), Some(_)) => {
                return Err(fault(at, format!("the {} {name} takes no suffix", kind.noun())));
            }
            (Kind::Variable(_), None) if !is_solved => (Op::Member(reference), Type::Linear),
            (_, suffix) => match suffix.unwrap_or(Suffix::Value) {
                suffix if suffix.needs_solution() && !is_solved => {
                    let cause = format!("{name}.{} is known only after solve", suffix.name());
                    return Err(fault(at, cause));
                }
                suffix => (Op::Suffixed(reference, suffix), Type::Scalar),
            },
        };
        Ok(Expr::new(op, ty, at, subscripts))
    }

    fn suffix(&mut self) -> Result<Option<Suffix>> {
        if !self.cursor.take(".")? {
            return Ok(None);
        }
        let suffix = Suffix::named(self.cursor.word);
        let suffix = suffix.ok_or_else(|| self.cursor.expected("lb, ub, val, dual or status"))?;
        self.cursor.advance().map(|()| Some(suffix))
    }
}
