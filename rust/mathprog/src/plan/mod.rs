//! What is worked out once, between reading the data and generating the problem.
//!
//! - [`proofs`] finds the subscripts that cannot leave their domain, which then need no check.
//! - [`guides`] finds the ways around the members of an indexing expression that cannot matter.
//! - [`cache`] marks the costly expressions that inner loops would repeat.
//!
//! None of this may change the problem or the output. Yet the order in which members are first
//! referred to shows in both: it is the order of the columns, and of a `display` of a whole object.
//! So work is skipped or moved only if it is *quiet*: it refers to no such member, and calls no
//! function whose value changes from call to call.

mod guides;
mod proofs;

use crate::channel::Channel;
use crate::data::Store;
use crate::error::Result;
use crate::model::{
    Action, Domain, Expr, Function, Kind, Model, Op, Operator, Role, Slot, Statement, Type,
};

pub(crate) fn prepare(model: &mut Model, stores: &[Store], channel: &mut Channel) -> Result<()> {
    let mut planner = Planner {
        proofs: proofs::Proofs::new(model.slot_names.len()),
        guides: guides::Guides::default(),
        caches: 0,
    };
    for (object, store) in model.objects.iter_mut().zip(stores) {
        channel.tick()?;
        planner.proofs.declare(object);
        let has_default = store.default.is_some() || object.attribute(Role::Default).is_some();
        // A display works out a computed object itself, so only the order of its members can show.
        let is_computed = object.attribute(Role::Body).is_some() && object.dimension > 0;
        let shows_use =
            object.is_displayed && (has_default || is_computed || !object.kind.takes_data());
        object.is_quiet = planner.guides.is_quiet_object(object, shows_use);
        object.is_uniform = matches!(object.kind, Kind::Parameter(_))
            && has_default
            && object.is_quiet
            && object.attributes.iter().all(|(_, expr)| is_closed(expr));
        planner.guides.declare(object);
        object.domain.count_steps(object.attributes.iter().map(|(_, expr)| expr));
        planner.domain(&mut object.domain);
        object.attributes.iter_mut().for_each(|(_, expr)| planner.expression(expr));
    }
    for statement in &mut model.statements {
        channel.tick()?;
        planner.statement(statement);
    }
    (model.caches, model.sparse_sums) = (planner.caches, planner.guides.sparse_sums);
    Ok(())
}

struct Planner {
    proofs: proofs::Proofs,
    guides: guides::Guides,
    caches: usize,
}

impl Planner {
    fn statement(&mut self, statement: &mut Statement) {
        self.proofs.mark_domain(&mut statement.domain);
        statement.domain.count_steps(statement.items.iter().chain(&statement.settings));
        self.domain(&mut statement.domain);
        for expr in statement.items.iter_mut().chain(&mut statement.settings) {
            self.proofs.mark(expr);
            self.expression(expr);
        }
        if let Action::For(block) = &mut statement.action {
            block.iter_mut().for_each(|statement| self.statement(statement));
        }
    }

    fn domain(&mut self, domain: &mut Domain) {
        self.guides.for_domain(domain);
        domain.expressions_mut().for_each(|expr| self.expression(expr));
    }

    fn expression(&mut self, expr: &mut Expr) {
        self.guides.for_integrand(expr);
        let key = (is_costly(expr) && !is_volatile(expr)).then(|| free_indices(expr));
        if let Some(domain) = &mut expr.domain {
            domain.count_steps(expr.args.iter());
            self.domain(domain);
        }
        expr.args.iter_mut().for_each(|arg| self.expression(arg));
        if let Some(key) = key {
            cache(expr, key, self.caches);
            self.caches += 1;
        }
    }
}

/// Wraps `expr` in the cache of this `number`, whose key is the values of these dummy indices.
fn cache(expr: &mut Expr, key: Vec<Slot>, number: usize) {
    let Expr { ty, at, link, .. } = *expr;
    let key = key.into_iter().map(|slot| Expr::new(Op::Dummy(slot), Type::Scalar, at, Vec::new()));
    let wrapper = Expr { link, ..Expr::new(Op::Cached(number), ty, at, key.collect()) };
    let inner = std::mem::replace(expr, wrapper);
    expr.args.insert(0, inner);
}

/// Whether evaluating `expr` takes longer than comparing the key of a cache.
fn is_costly(expr: &Expr) -> bool {
    match (expr.op, expr.ty) {
        (Op::Member(_) | Op::If, _) | (_, Type::Linear) => false,
        (Op::Iterated(_) | Op::Within | Op::Call(Function::Str2time), _) | (_, Type::Set(_)) => {
            true
        }
        _ => expr.chain_of(Operator::Power).or(expr.chain_of(Operator::Concatenate)).is_some(),
    }
}

/// Whether evaluating `expr` again may give another value.
fn is_volatile(expr: &Expr) -> bool {
    use Function::{Gmtime, Irand224, Normal, Uniform};
    expr.any(&mut |part| matches!(part.op, Op::Call(Gmtime | Irand224 | Normal | Uniform)))
}

/// The dummy indices from outside that `expr` depends on.
fn free_indices(expr: &Expr) -> Vec<Slot> {
    let (mut used, mut first_own) = (Vec::new(), Slot::MAX);
    expr.any(&mut |part| {
        match part.op {
            Op::Dummy(slot) => used.push(slot),
            Op::Bind(slot) => first_own = first_own.min(slot),
            _ => {}
        }
        false
    });
    // Indices are numbered as they are introduced, so those from outside come first.
    used.retain(|&slot| slot < first_own);
    used.sort_unstable();
    used.dedup();
    used
}

/// Whether `expr` has the same value wherever it is evaluated.
fn is_closed(expr: &Expr) -> bool {
    free_indices(expr).is_empty() && !is_volatile(expr)
}
