//! Turning what a member of an indexing expression must fulfil into [`Guide`]s for its entries.
//!
//! Each entry is narrowed by itself, given the entries before it, as in the generic join of Ngo, Ré
//! and Rudra, "Skew strikes back" (2013). A guide may let too many members through, since every
//! condition is still evaluated for them.

use super::{free_indices, is_closed, is_volatile};
use crate::limits::MAX_DIMENSION;
use crate::model::{
    Domain, Entry, Expr, Guide, Iteration, Kind, Lookup, LookupTable, Object, Op, Operator,
    Relation, Slot, Type,
};
use crate::tuples::has;
use crate::value::Value;

/// More guides than this would cost an entry more than they save.
const MOST_GUIDES: usize = 8;

/// What has been found of an [`Object`].
struct Traits {
    is_quiet: bool,
    is_variable: bool,
    is_uniform: bool,
    is_product: bool,
}

#[derive(Default)]
pub struct Guides {
    objects: Vec<Traits>,
    pub sparse_sums: usize,
}

/// An entry, with the dummy indices that it and the later entries introduce.
struct Level<'d> {
    entry: &'d Entry,
    unknown: &'d [Slot],
}

impl Level<'_> {
    /// Whether a guide can evaluate a copy of `expr` before the entry. An expression with a domain
    /// is never copied, since nested copies would grow exponentially.
    fn knows(&self, expr: &Expr) -> bool {
        !expr.any(&mut |part| match part.op {
            Op::Dummy(slot) => self.unknown.contains(&slot),
            _ => part.domain.is_some(),
        })
    }

    fn lookup(&self, table: LookupTable, components: &[Expr]) -> Option<Guide> {
        let place = |slot| components.iter().position(|it| it.op == Op::Dummy(slot));
        let wanted = self.entry.slots().map(place).collect::<Option<_>>()?;
        let known = (0..components.len()).filter(|&k| self.knows(&components[k]));
        let values = known.clone().map(|k| components[k].clone()).collect();
        let known = known.fold(0, |mask, k| mask | 1 << k);
        Some(Guide::Lookup(Lookup { table, known, values, wanted }))
    }

    /// Whether `expr` rises (1) or falls (-1) with the entry's first index, or neither (0).
    /// Rounding keeps a sum monotone.
    fn trend(&self, expr: &Expr) -> Option<i8> {
        match expr.op {
            _ if self.knows(expr) => Some(0),
            Op::Dummy(slot) => (slot == self.unknown[0]).then_some(1),
            Op::Minus => Some(-self.trend(&expr.args[0])?),
            Op::Chain => {
                expr.args[1..].iter().try_fold(self.trend(&expr.args[0])?, |trend, term| match term
                    .link
                {
                    Operator::Add => joint_trend(trend, self.trend(term)?),
                    Operator::Subtract => joint_trend(trend, -self.trend(term)?),
                    _ => None,
                })
            }
            _ => None,
        }
    }
}

fn joint_trend(first: i8, second: i8) -> Option<i8> {
    (first * second >= 0).then_some((first + second).signum())
}

/// The operands of a product that make it zero if they are.
fn factors<'e>(product: &'e Expr, found: &mut Vec<&'e Expr>) {
    let is_scaling = |it: &Expr| matches!(it.link, Operator::Multiply | Operator::Divide);
    match product.op {
        Op::Minus => factors(&product.args[0], found),
        Op::Chain if product.args[1..].iter().all(is_scaling) => {
            let operands = product.args.iter().enumerate();
            let operands = operands.filter(|(k, it)| *k == 0 || it.link == Operator::Multiply);
            operands.for_each(|(_, factor)| factors(factor, found));
        }
        _ => found.push(product),
    }
}

fn conjuncts(condition: &Expr) -> Vec<&Expr> {
    condition.chain_of(Operator::And).map_or(vec![condition], |all| all.iter().collect())
}

impl Guides {
    /// Whether the next object is quiet. With `shows_use`, a display shows which of its members
    /// have been referred to.
    pub fn is_quiet_object(&self, object: &Object, shows_use: bool) -> bool {
        object.kind.makes_rows()
            || !shows_use && !object.expressions().any(|it| self.affects_order(it))
    }

    /// Takes note of the next object.
    pub fn declare(&mut self, object: &Object) {
        self.objects.push(Traits {
            is_quiet: object.is_quiet,
            is_variable: matches!(object.kind, Kind::Variable(_)),
            is_uniform: object.is_uniform,
            is_product: object.is_product,
        });
    }

    /// Whether evaluating `expr` may change the order of the columns or of a display.
    fn affects_order(&self, expr: &Expr) -> bool {
        expr.any(&mut |part| {
            let (reference, may_order_columns) = match part.op {
                Op::Member(reference) => (reference, true),
                Op::Suffixed(reference, suffix) => (reference, !suffix.needs_solution()),
                _ => return false,
            };
            // An object that refers to itself has no entry yet.
            let object = self.objects.get(reference.object);
            object.is_some_and(|it| !it.is_quiet || (it.is_variable && may_order_columns))
        })
    }

    fn is_quiet(&self, expr: &Expr) -> bool {
        !self.affects_order(expr) && !is_volatile(expr)
    }

    /// Plans for the predicate.
    pub fn for_domain(&self, domain: &mut Domain) {
        if domain.conditions.is_empty() || !domain.expressions().all(|it| self.is_quiet(it)) {
            return;
        }
        let last = domain.entries.len() - 1;
        for (number, condition) in domain.conditions.iter().enumerate() {
            let free = free_indices(condition);
            let is_needed = |entry: &Entry| entry.slots().any(|slot| free.contains(&slot));
            let level = domain.entries.iter().rposition(is_needed).unwrap_or(0);
            if level < last {
                domain.entries[level].early.push(number);
            }
        }
        self.add(&mut domain.entries, &Vec::from_iter(&domain.conditions));
    }

    /// Plans for the members at which the integrand of an iterated expression is zero or false.
    pub fn for_integrand(&mut self, expr: &mut Expr) {
        let (Op::Iterated(iteration), Some(domain), [body]) =
            (expr.op, &mut expr.domain, &expr.args[..])
        else {
            return;
        };
        if !domain.expressions().all(|it| self.is_quiet(it)) {
            return;
        }
        let mut needs = Vec::new();
        match (iteration, body.op, &body.args[..]) {
            (Iteration::Sum, Op::If, [condition, _]) if self.is_quiet(condition) => {
                needs = conjuncts(condition);
            }
            (Iteration::Sum, ..) if body.ty == Type::Linear => return self.for_terms(domain, body),
            (Iteration::Sum, ..) if self.is_quiet(body) => factors(body, &mut needs),
            (Iteration::Exists, ..) if self.is_quiet(body) => needs = conjuncts(body),
            _ => {}
        }
        self.add(&mut domain.entries, &needs);
    }

    /// A term with a zero factor still refers to its variables. `run::order` says when it may be
    /// skipped all the same.
    fn for_terms(&mut self, domain: &mut Domain, term: &Expr) {
        let (mut needs, mut skipped) = (Vec::new(), Vec::new());
        let is_needed = term.any(&mut |part| {
            if let (Op::Member(reference), Type::Linear) = (part.op, part.ty) {
                skipped.push(reference.object);
            }
            part.ty != Type::Linear && !self.is_quiet(part)
        });
        factors(term, &mut needs);
        let form = needs.iter().copied().find(|it| it.ty == Type::Linear);
        needs.retain(|it| it.ty != Type::Linear && !is_needed);
        self.add(&mut domain.entries, &needs);
        domain.entries.iter_mut().for_each(|entry| entry.term_guides = entry.guides.len());
        if domain.entries.iter().all(|entry| entry.guides.is_empty()) {
            return;
        }
        skipped.sort_unstable();
        skipped.dedup();
        domain.skipped = skipped;
        if let Some(variable) = form.filter(|form| self.is_sparse_sum(domain, form)) {
            domain.sparse_sum = Some((self.sparse_sums, variable.clone()));
            self.sparse_sums += 1;
        }
    }

    /// Whether the members that `form` refers to in a sum can be told from their keys alone.
    fn is_sparse_sum(&self, domain: &Domain, form: &Expr) -> bool {
        let Op::Member(reference) = form.op else { return false };
        let uses = |slot| form.args.iter().filter(|it| it.op == Op::Dummy(slot)).count();
        reference.unproven == 0
            && self.objects[reference.object].is_quiet
            && domain.conditions.is_empty()
            && domain.entries.iter().all(|it| it.parts.len() == 1 && is_closed(&it.set))
            && domain.slots().all(|slot| uses(slot) <= 1)
    }

    /// Adds the guides for `needs`, each of which must be true or nonzero.
    fn add(&self, entries: &mut [Entry], needs: &[&Expr]) {
        let mut unknown: Vec<Slot> = entries.iter().flat_map(Entry::slots).collect();
        for entry in entries {
            let level = Level { entry, unknown: &unknown };
            let guides = needs.iter().filter_map(|need| self.guide(&level, need));
            let guides: Vec<Guide> = guides.take(MOST_GUIDES).collect();
            entry.guides.extend(guides);
            unknown.drain(..entry.slots().count());
        }
    }

    fn guide(&self, level: &Level, need: &Expr) -> Option<Guide> {
        match (need.op, &need.args[..]) {
            (Op::In, [member, set]) if matches!(set.op, Op::Member(_)) && level.knows(set) => {
                level.lookup(LookupTable::Set(set.clone()), member.components())
            }
            (Op::Compare(relation), [left, right]) => self
                .comparison(level, left, relation, right)
                .or_else(|| self.comparison(level, right, relation.mirrored(), left)),
            _ => {
                let zero = Expr::new(Op::Constant(Value::ZERO), Type::Scalar, need.at, Vec::new());
                self.by_parameter(level, need, Relation::Unequal, &zero)
            }
        }
    }

    fn comparison(&self, level: &Level, left: &Expr, how: Relation, right: &Expr) -> Option<Guide> {
        let component = level.entry.indices().find(|&(_, slot)| left.op == Op::Dummy(slot));
        if let (Some((component, _)), Relation::Equal, true) = (component, how, level.knows(right))
        {
            return Some(Guide::Equal(component, right.clone()));
        }
        self.by_parameter(level, left, how, right).or_else(|| {
            let rises = joint_trend(level.trend(left)?, -level.trend(right)?)? == 1;
            (rises && how != Relation::Unequal && level.entry.parts.len() == 1)
                .then(|| Guide::Monotone(how, [left.clone(), right.clone()]))
        })
    }

    fn by_parameter(
        &self,
        level: &Level,
        left: &Expr,
        how: Relation,
        right: &Expr,
    ) -> Option<Guide> {
        let Op::Member(reference) = left.op else { return None };
        // A subscript outside the domain is an error, which skipping must not hide.
        let mut subscripts = left.args.iter().enumerate();
        let is_safe = subscripts.all(|(k, it)| !has(reference.unproven, k) || level.knows(it));
        let object =
            self.objects.get(reference.object).filter(|_| is_safe && level.knows(right))?;
        if how == Relation::Equal && object.is_product && left.args.len() < MAX_DIMENSION {
            let components = [&left.args[..], std::slice::from_ref(right)].concat();
            return level.lookup(LookupTable::Values(reference), &components);
        }
        let table = LookupTable::Exceptions(reference, how, right.clone());
        level.lookup(table, &left.args).filter(|_| object.is_uniform && object.is_product)
    }
}
