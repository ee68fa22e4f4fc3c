//! Operators, by precedence climbing: Clarke, "The top-down parsing of expressions" (1986).

use super::{Parser, require, require_member, require_set, too_deep};
use crate::error::{Result, fault};
use crate::limits::{MAX_DIMENSION, MAX_NESTING};
use crate::model::{Expr, Op, Operator, Relation, Type};

/// The precedences, from the loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Or,
    And,
    Relation,
    Union,
    Inter,
    Cross,
    Range,
    Concatenation,
    Sum,
    Product,
    Power,
}

/// The operator that is spelled so, its precedence, and that of its right operand.
fn operator(word: &str) -> Option<(Operator, Level, Level)> {
    let product = |operator| (operator, Level::Product, Level::Power);
    let sum = |operator| (operator, Level::Sum, Level::Product);
    let union = |operator| (operator, Level::Union, Level::Inter);
    Some(match word {
        "^" | "**" => (Operator::Power, Level::Power, Level::Power),
        "*" => product(Operator::Multiply),
        "/" => product(Operator::Divide),
        "div" => product(Operator::Quotient),
        "mod" => product(Operator::Modulo),
        "+" => sum(Operator::Add),
        "-" => sum(Operator::Subtract),
        "less" => sum(Operator::Less),
        "&" => (Operator::Concatenate, Level::Concatenation, Level::Sum),
        "cross" => (Operator::Cross, Level::Cross, Level::Range),
        "inter" => (Operator::Inter, Level::Inter, Level::Cross),
        "union" => union(Operator::Union),
        "diff" => union(Operator::Diff),
        "symdiff" => union(Operator::Symdiff),
        "and" | "&&" => (Operator::And, Level::And, Level::Relation),
        "or" | "||" => (Operator::Or, Level::Or, Level::And),
        _ => return None,
    })
}

pub fn relation(word: &str) -> Option<Relation> {
    Some(match word {
        "<" => Relation::Below,
        "<=" => Relation::AtMost,
        "=" | "==" => Relation::Equal,
        ">=" => Relation::AtLeast,
        ">" => Relation::Above,
        "<>" | "!=" => Relation::Unequal,
        _ => return None,
    })
}

fn joined(mut operands: Vec<Expr>, ty: Type) -> Expr {
    match operands.len() {
        1 => operands.remove(0),
        _ => Expr::new(Op::Chain, ty, operands[0].at, operands),
    }
}

/// The type that results when `link` joins an operand of the type `ty` to `right`, and `right`
/// itself.
fn combine(ty: Type, link: Operator, right: Expr) -> Result<(Type, Expr)> {
    const NOT_LINEAR: &str = "the expression is not linear";
    match (link, ty, right.ty) {
        (Operator::And | Operator::Or, ..) => Ok((Type::Logical, require(right, Type::Logical)?)),
        (Operator::Cross, Type::Set(first), Type::Set(second)) => {
            if first + second > MAX_DIMENSION {
                let cause = format!("the product has more than {MAX_DIMENSION} components");
                return Err(fault(right.at, cause));
            }
            Ok((Type::Set(first + second), right))
        }
        (Operator::Cross, ..) => Ok((ty, require_set(right)?)),
        (_, Type::Set(_), _) => Ok((ty, require(right, ty)?)),
        (Operator::Add | Operator::Subtract, _, Type::Linear)
        | (Operator::Multiply, Type::Scalar, Type::Linear) => Ok((Type::Linear, right)),
        (Operator::Multiply, _, Type::Linear) => {
            Err(fault(right.at, format!("{NOT_LINEAR}: both factors have variables")))
        }
        (Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Divide, _, other)
            if other != Type::Linear =>
        {
            Ok((ty, require(right, Type::Scalar)?))
        }
        (_, Type::Linear, _) | (_, _, Type::Linear) => {
            Err(fault(right.at, format!("{NOT_LINEAR}: this operator cannot take variables")))
        }
        _ => Ok((ty, require(right, Type::Scalar)?)),
    }
}

impl Parser<'_, '_, '_> {
    /// An expression with no operator looser than `level`.
    pub fn expression(&mut self, level: Level) -> Result<Expr> {
        self.channel.tick()?;
        let expr = self.nested(1, |this| {
            let mut left = this.prefixed()?;
            while let Some(found) = this.infix().filter(|&found| found >= level) {
                left = match found {
                    Level::Relation => this.comparison(left),
                    Level::Range => this.range(left),
                    _ => this.chain(left, found),
                }?;
            }
            Ok(left)
        })?;
        if expr.depth > MAX_NESTING { Err(too_deep(expr.at)) } else { Ok(expr) }
    }

    pub fn scalar(&mut self) -> Result<Expr> {
        require(self.expression(Level::Concatenation)?, Type::Scalar)
    }

    pub fn linear(&mut self) -> Result<Expr> {
        require(self.expression(Level::Concatenation)?, Type::Linear)
    }

    pub fn set(&mut self) -> Result<Expr> {
        require_set(self.expression(Level::Union)?)
    }

    pub fn logical(&mut self) -> Result<Expr> {
        require(self.expression(Level::Or)?, Type::Logical)
    }

    fn prefixed(&mut self) -> Result<Expr> {
        let (op, level, ty) = match self.cursor.word {
            "+" => (Op::Plus, Level::Power, Type::Linear),
            "-" => (Op::Minus, Level::Power, Type::Linear),
            "not" | "!" => (Op::Not, Level::Relation, Type::Logical),
            _ => return self.primary(),
        };
        let at = self.cursor.at();
        self.cursor.advance()?;
        let operand = require(self.expression(level)?, ty)?;
        Ok(Expr::new(op, if op == Op::Not { ty } else { operand.ty }, at, vec![operand]))
    }

    /// The precedence of the operator at the cursor, if there is one.
    fn infix(&self) -> Option<Level> {
        let is_membership = |word| matches!(word, "in" | "within");
        match self.cursor.word {
            ".." => Some(Level::Range),
            "not" | "!" if is_membership(self.cursor.peek()) => Some(Level::Relation),
            word if is_membership(word) || relation(word).is_some() => Some(Level::Relation),
            word => operator(word).map(|(_, level, _)| level),
        }
    }

    fn chain(&mut self, first: Expr, level: Level) -> Result<Expr> {
        let first = match level {
            Level::Or | Level::And => require(first, Type::Logical),
            Level::Union | Level::Inter | Level::Cross => require_set(first),
            _ if first.ty == Type::Linear => Ok(first),
            _ => require(first, Type::Scalar),
        }?;
        let (mut ty, mut operands) = (first.ty, vec![first]);
        while let Some((link, _, tighter)) = operator(self.cursor.word).filter(|it| it.1 == level) {
            self.cursor.advance()?;
            let (joint, right) = combine(ty, link, self.expression(tighter)?)?;
            if joint == Type::Linear && ty != Type::Linear {
                let numbers = joined(operands, ty);
                operands = match level {
                    Level::Product => vec![right, Expr { link, ..numbers }],
                    _ => vec![numbers, Expr { link, ..right }],
                };
            } else {
                operands.push(Expr { link, ..right });
            }
            ty = joint;
        }
        Ok(joined(operands, ty))
    }

    fn range(&mut self, first: Expr) -> Result<Expr> {
        self.cursor.advance()?;
        let (at, mut args) = (first.at, vec![require(first, Type::Scalar)?, self.scalar()?]);
        if self.cursor.take("by")? {
            args.push(self.scalar()?);
        }
        Ok(Expr::new(Op::Range, Type::Set(1), at, args))
    }

    fn comparison(&mut self, left: Expr) -> Result<Expr> {
        let is_negated = self.cursor.take("not")? || self.cursor.take("!")?;
        let (word, at) = (self.cursor.word, left.at);
        self.cursor.advance()?;
        let right = self.expression(Level::Union)?;
        let (op, left, wanted) = match relation(word) {
            Some(relation) => (Op::Compare(relation), require(left, Type::Scalar)?, Type::Scalar),
            None => {
                let wanted = Type::Set(left.width());
                match word {
                    "in" => (Op::In, require_member(left)?, wanted),
                    _ => (Op::Within, require_set(left)?, wanted),
                }
            }
        };
        let test = Expr::new(op, Type::Logical, at, vec![left, require(right, wanted)?]);
        Ok(if is_negated { Expr::new(Op::Not, Type::Logical, at, vec![test]) } else { test })
    }
}
