//! Linear forms, the members of variables, and rows.
//!
//! Evaluating a form pushes its terms, one for each variable, and returns its constant. Terms are
//! added up at each sum and scaled at each product, so that every coefficient has glpsol's bits.

use smallvec::smallvec;

use super::Evaluator;
use super::scalars::{Operands, apply};
use crate::data::check_size;
use crate::error::{Result, fault, final_fault};
use crate::limits::MAX_NONZEROS;
use crate::model::{Expr, Kind, ObjectId, Op, Operator, Relation, Role, Type};
use crate::problem::{Element, FREE, Objective, Term};
use crate::value::Value;

/// A long sum is merged whenever it has doubled and grown by this many terms. Its memory then
/// follows the count of its variables, and a sum of the usual length is merged only at its end.
const UNMERGED_TERMS: usize = 1 << 16;

impl Evaluator<'_, '_> {
    /// Makes a member of a variable, whose domain has been entered.
    pub fn new_element(&mut self, id: ObjectId, key: &[Value]) -> Result<u32> {
        let bounds = self.bounds(id).map_err(|it| it.within(|| self.member_name(id, key)))?;
        let first_reference = self.first_reference(id, key);
        let matrix = &mut self.state.matrix;
        matrix.elements.push(Element { bounds, first_reference });
        matrix.places.push(0);
        check_size(matrix.elements.len(), self.model.objects[id].at)?;
        Ok(matrix.elements.len() as u32 - 1)
    }

    /// The bounds that the declaration of a variable or a row gives.
    fn bounds(&mut self, id: ObjectId) -> Result<[f64; 2]> {
        let (object, mut bounds) = (&self.model.objects[id], FREE);
        for relation in [Relation::Equal, Relation::AtLeast, Relation::AtMost] {
            if let Some(bound) = object.attribute(Role::Bound(relation)) {
                restrict(&mut bounds, relation, self.number(bound)?);
            }
        }
        Ok(bounds)
    }

    pub fn element(&mut self, expr: &Expr) -> Result<u32> {
        let Op::Member(reference) = expr.op else { unreachable!("the caller has matched it") };
        let position = self.position(reference, expr)?;
        Ok(self.state.stores[reference.object].elements[position])
    }

    fn linear(&mut self, expr: &Expr) -> Result<f64> {
        let start = self.terms.len();
        match expr.op {
            _ if expr.ty != Type::Linear => self.number(expr),
            Op::Member(_) => {
                let element = self.element(expr)?;
                self.terms.push(Term { element, coefficient: 1.0 });
                Ok(0.0)
            }
            Op::Plus => self.linear(&expr.args[0]),
            Op::Minus => {
                self.linear(&expr.args[0]).map(|constant| self.scale(start, -1.0, constant))
            }
            Op::If => self.chosen(expr)?.map_or(Ok(0.0), |arm| self.linear(arm)),
            Op::Iterated(_) => self.iterated_sum(expr),
            _ if matches!(expr.args[1].link, Operator::Add | Operator::Subtract) => {
                self.sum(&expr.args)
            }
            _ => {
                let mut constant = self.linear(&expr.args[0])?;
                for operand in &expr.args[1..] {
                    let factor = self.factor(operand)?;
                    constant = self.scale(start, factor, constant);
                }
                Ok(constant)
            }
        }
    }

    /// What an operand of a linear product multiplies by.
    pub fn factor(&mut self, operand: &Expr) -> Result<f64> {
        match (self.number(operand)?, operand.link) {
            (0.0, Operator::Divide) => Err(fault(operand.at, "the expression is divided by zero")),
            (divisor, Operator::Divide) => apply(Operator::Divide, 1.0, divisor, operand.at),
            (factor, _) => Ok(factor),
        }
    }

    /// Scales the terms from `start` on, and returns the scaled constant.
    #[inline]
    fn scale(&mut self, start: usize, factor: f64, constant: f64) -> f64 {
        if factor == 0.0 {
            self.terms.truncate(start);
        }
        self.terms[start..].iter_mut().for_each(|term| term.coefficient *= factor);
        constant * factor
    }

    #[inline(never)]
    fn sum(&mut self, operands: &[Expr]) -> Result<f64> {
        let (start, mut constants): (_, Operands<f64>) =
            (self.terms.len(), smallvec![0.0; operands.len()]);
        for (k, operand) in operands.iter().enumerate().rev() {
            let own = self.terms.len();
            constants[k] = self.linear(operand)?;
            if k > 0 && operand.link == Operator::Subtract {
                constants[k] = self.scale(own, -1.0, constants[k]);
            }
        }
        self.terms[start..].reverse();
        self.merge(start);
        Ok(constants.iter().fold(0.0, |sum, constant| sum + constant))
    }

    #[inline(never)]
    fn iterated_sum(&mut self, expr: &Expr) -> Result<f64> {
        let (start, mut constant, mut merged) = (self.terms.len(), 0.0, 0);
        let skips_terms = self.begin_sum(expr.domain())?;
        self.all(expr.domain(), skips_terms, &mut |this| {
            constant += this.linear(&expr.args[0])?;
            if this.terms.len() - start > 2 * merged + UNMERGED_TERMS {
                this.merge(start);
                merged = this.terms.len() - start;
            }
            Ok(true)
        })?;
        self.merge(start);
        Ok(constant)
    }

    /// Adds up the terms from `start` on that have the same variable, in their order.
    fn merge(&mut self, start: usize) {
        let (terms, places) = (&mut self.terms[start..], &mut self.state.matrix.places);
        let mut end = 0;
        for k in 0..terms.len() {
            let term = terms[k];
            // A place counts only if the term there confirms it, so none is ever reset, as in
            // Briggs and Torczon, "An efficient representation for sparse sets" (1993).
            let place = &mut places[term.element as usize];
            match terms[..end].get_mut(*place as usize).filter(|it| it.element == term.element) {
                Some(first) => first.coefficient += term.coefficient,
                None => {
                    (*place, terms[end]) = (end as u32, term);
                    end += 1;
                }
            }
        }
        self.terms.truncate(start + end);
    }

    /// Generates all rows of a constraint or an objective.
    pub fn generate(&mut self, id: ObjectId) -> Result<()> {
        let object = &self.model.objects[id];
        self.channel.log(&format!("Generating {}...", object.name))?;
        self.check_product(&object.domain, object.at)?;
        self.state.stores[id].first_row = self.state.matrix.row_bounds.len();
        self.for_each(&object.domain, &mut |this| {
            let key = this.indices(&object.domain);
            this.state.stores[id].keys.push(&key);
            this.row(id).map_err(|unwind| unwind.within(|| this.member_name(id, &key)))
        })
    }

    fn row(&mut self, id: ObjectId) -> Result<()> {
        let object = &self.model.objects[id];
        let mut constant = 0.0 + self.linear(&object.attributes[0].1)?;
        let mut bounds = self.bounds(id)?;
        if let Some((Role::Side(relation), side)) = object.attributes.get(1) {
            let start = self.terms.len();
            let own = self.linear(side)?;
            constant += self.scale(start, -1.0, own);
            self.merge(0);
            restrict(&mut bounds, *relation, -constant);
        } else {
            // The constant does not move an infinite bound.
            bounds = bounds.map(|it| if it.abs() == f64::MAX { it } else { it - constant });
        }
        let numbers = self.terms.iter().map(|term| term.coefficient);
        if !numbers.chain(bounds).chain([constant]).all(f64::is_finite) {
            return Err(fault(object.at, "a coefficient or a bound is too large"));
        }
        let matrix = &mut self.state.matrix;
        if let (Kind::Objective { maximizes }, None) = (object.kind, &matrix.objective) {
            matrix.objective =
                Some(Objective { row: matrix.row_bounds.len(), constant, maximizes });
        }
        matrix.add_row(bounds, self.terms.drain(..));
        self.channel.rows = matrix.row_bounds.len();
        if matrix.nonzeros() > MAX_NONZEROS {
            let cause = format!("the nonzeros exceed the limit of {MAX_NONZEROS}");
            return Err(final_fault(object.at, cause));
        }
        check_size(self.channel.rows, object.at)
    }
}

fn restrict(bounds: &mut [f64; 2], relation: Relation, value: f64) {
    if relation != Relation::AtMost {
        bounds[0] = value;
    }
    if relation != Relation::AtLeast {
        bounds[1] = value;
    }
}
