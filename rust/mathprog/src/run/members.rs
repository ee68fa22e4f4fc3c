//! Finding a member of an object, and working it out when it is first referred to.
//!
//! A member may need others, to any depth. So that the stack stays small, a member that would be
//! too deep is *deferred*: the work unwinds to the outermost member, and from there the deferred
//! one is worked out, and then each that was given up. Members that were finished stay stored.
//!
//! A sum over many deep members would then begin anew for each of them. So during a second attempt
//! the work unwinds only to the members that the attempt refers to directly. The scheme is our own.

use std::sync::Arc;

use hashbrown::HashSet;

use super::Evaluator;
use crate::data::check_size;
use crate::error::{Result, Task, Unwind, fault, final_fault, tentative};
use crate::limits::{MAX_MEMBERS, MAX_NESTING, MAX_RECURSION};
use crate::model::{Expr, Kind, ObjectId, Reference, Relation, Role, Sort};
use crate::tuples::{ALL, Key, Mask, Tuples};
use crate::value::Value;

/// The hash table of fewer members stays in the processor's cache.
const LEAST_IN_GRID: usize = 1 << 14;

/// With this many cells of four bytes for each member, a grid takes memory of the members' own
/// order.
const MOST_CELLS_PER_MEMBER: usize = 32;

impl<'m> Evaluator<'m, '_> {
    /// The value of the parameter's member that `expr` names.
    #[inline(never)]
    pub fn parameter(&mut self, reference: Reference, expr: &Expr) -> Result<Value> {
        let mut key = Key::new();
        self.fill(&mut key, &expr.args)?;
        let store = &self.state.stores[reference.object];
        if store.is_ready {
            match (store.keys.find(&key), store.common) {
                (Some(position), _) => return Ok(store.values[position]),
                (None, Some(default)) if reference.unproven == 0 => return Ok(default),
                _ => {}
            }
        }
        let position = self.position_of(reference, &key, expr.at)?;
        Ok(self.state.stores[reference.object].values[position])
    }

    /// The position in its store of the member that `expr` names.
    #[inline(never)]
    pub fn position(&mut self, reference: Reference, expr: &Expr) -> Result<usize> {
        let mut key = Key::new();
        self.fill(&mut key, &expr.args)?;
        self.position_of(reference, &key, expr.at)
    }

    #[inline]
    pub fn position_of(&mut self, reference: Reference, key: &[Value], at: u32) -> Result<usize> {
        let id = reference.object;
        self.make_ready(id)?;
        if let Some(position) = self.state.stores[id].keys.find(key) {
            return Ok(position);
        }
        self.demand(id, Some(key), reference.unproven, at)?;
        // A member is stored when it is finished, which is after all that it needs.
        Ok(self.state.stores[id].keys.len() - 1)
    }

    /// Checks the data that an object was given, unless that is done.
    #[inline]
    pub fn make_ready(&mut self, id: ObjectId) -> Result<()> {
        if self.state.stores[id].is_ready { Ok(()) } else { self.demand(id, None, ALL, 0) }
    }

    /// Performs a [`Task`] for the reference at `at`, now or after unwinding.
    #[inline(never)]
    fn demand(
        &mut self,
        id: ObjectId,
        key: Option<&[Value]>,
        unproven: Mask,
        at: u32,
    ) -> Result<()> {
        let task = || Task { object: id, key: key.map(<[Value]>::to_vec), at };
        if self.depth > 0 && self.depth + self.model.objects[id].depth > MAX_NESTING {
            return Err(Box::new(Unwind::Deferred(vec![task()])));
        }
        let Err(mut unwind) = self.perform(id, key, unproven, at) else { return Ok(()) };
        if let Unwind::Deferred(tasks) = &mut *unwind {
            tasks.push(task());
            if self.depth == 0 || self.depth == self.catching_depth {
                let (outer, mut waiting) = (self.catching_depth, Vec::new());
                let done = self.catch_up(std::mem::take(tasks), &mut waiting);
                self.catching_depth = outer;
                for given_up in waiting.iter().filter(|task| task.key.is_none()) {
                    self.state.stores[given_up.object].is_ready = false;
                }
                return done;
            }
        }
        Err(unwind)
    }

    /// Performs the tasks of a [`Unwind::Deferred`], and those that are deferred meanwhile. A
    /// failure leaves the unfinished ones in `waiting`.
    #[cold]
    fn catch_up(&mut self, mut deferred: Vec<Task>, waiting: &mut Vec<Task>) -> Result<()> {
        let mut begun = HashSet::new();
        loop {
            let is_second_attempt = deferred.is_empty();
            if let Some(Task { object, key, at }) = deferred.first() {
                let member = self.member_name(*object, key.as_deref().unwrap_or(&[]));
                if !begun.insert((*object, key.clone())) {
                    return Err(final_fault(*at, format!("{member} depends on itself")));
                }
                if waiting.len() > MAX_RECURSION {
                    let cause = format!("the recursion exceeds the limit of {MAX_RECURSION}");
                    return Err(final_fault(*at, format!("at {member} {cause}")));
                }
            }
            waiting.extend(deferred.drain(..).rev());
            let Some(task) = waiting.last() else { return Ok(()) };
            let inner = self.depth + self.model.objects[task.object].depth;
            // Half of the stack is left for the members that are caught up on there.
            self.catching_depth =
                if is_second_attempt && inner <= MAX_NESTING / 2 { inner } else { 0 };
            match self.perform(task.object, task.key.as_deref(), ALL, task.at).map_err(|it| *it) {
                Ok(()) => drop(waiting.pop()),
                Err(Unwind::Deferred(tasks)) => deferred = tasks,
                Err(unwind) => return Err(Box::new(unwind)),
            }
        }
    }

    fn perform(
        &mut self,
        id: ObjectId,
        key: Option<&[Value]>,
        unproven: Mask,
        at: u32,
    ) -> Result<()> {
        self.channel.tick()?;
        let object = &self.model.objects[id];
        let saved = object.is_recursive.then(|| self.slots[object.slots.clone()].to_vec());
        self.depth += object.depth;
        let done = match key {
            Some(key) => self.work_out(id, key, unproven, at),
            // Checks that are deferred stay under way, as they may need members of the same object.
            None => self.verify(id).inspect_err(|unwind| {
                self.state.stores[id].is_ready = matches!(**unwind, Unwind::Deferred(_));
            }),
        };
        self.depth -= object.depth;
        if let Some(saved) = saved {
            self.slots[object.slots.clone()].copy_from_slice(&saved);
        }
        done
    }

    pub fn member_name(&self, id: ObjectId, key: &[Value]) -> String {
        self.state.symbols.member(&self.model.objects[id].name, key)
    }

    fn work_out(&mut self, id: ObjectId, key: &[Value], unproven: Mask, at: u32) -> Result<()> {
        self.enter_domain(id, key, unproven, at.into())?;
        let count = self.state.stores[id].keys.len();
        if count >= LEAST_IN_GRID && count.is_power_of_two() {
            tentative(self.consider_grid(id))?;
        }
        match self.model.objects[id].kind {
            Kind::Set(_) => {
                self.computed_set(id, key, at).map(|it| self.state.stores[id].sets.push(it))
            }
            Kind::Parameter(_) => {
                self.computed_value(id, key, at).map(|it| self.state.stores[id].values.push(it))
            }
            _ => self.new_element(id, key).map(|it| self.state.stores[id].elements.push(it)),
        }?;
        check_size(self.state.stores[id].keys.push(key) + 1, at)
    }

    /// Indexes an object's members by a grid, if they fill enough of its domain.
    #[cold]
    fn consider_grid(&mut self, id: ObjectId) -> Result<()> {
        let (entries, keys) = (&self.model.objects[id].domain.entries, &self.state.stores[id].keys);
        let most = MAX_MEMBERS.min(MOST_CELLS_PER_MEMBER * keys.len()) as f64;
        // With one axis, its own hash table would be as large.
        if entries.len() > 1
            && !keys.has_grid()
            && let Some(cells) = self.domain_size(id)?.filter(|&cells| cells <= most)
        {
            self.channel.check_memory(cells as usize, size_of::<u32>())?;
            let axes = entries.iter().map(|entry| self.set(&entry.set)).collect::<Result<_>>()?;
            self.state.stores[id].keys.use_grid(axes);
        }
        Ok(())
    }

    /// The expression for a member that was not given.
    fn formula(&self, id: ObjectId, key: &[Value], at: u32) -> Result<&'m Expr> {
        let object = &self.model.objects[id];
        // A condition with `=` is often a mistyped `:=`.
        let condition = object.attribute(Role::Bound(Relation::Equal));
        let hint = condition.map_or("", |_| "; its = only checks a value, and := assigns one");
        object
            .formula()
            .ok_or_else(|| fault(at, format!("{} has no value{hint}", self.member_name(id, key))))
    }

    fn computed_set(&mut self, id: ObjectId, key: &[Value], at: u32) -> Result<Arc<Tuples>> {
        let formula = self.formula(id, key, at)?;
        let set = self.set(formula).map_err(|it| it.within(|| self.member_name(id, key)))?;
        self.check_set(id, key, &set, formula.at.into()).map(|()| set)
    }

    pub fn computed_value(&mut self, id: ObjectId, key: &[Value], at: u32) -> Result<Value> {
        let (value, place) = match self.state.stores[id].default {
            Some(default) => default,
            None => {
                let formula = self.formula(id, key, at)?;
                let value = match self.model.objects[id].kind {
                    Kind::Parameter(Sort::Symbolic) => self.value(formula),
                    _ => self.number(formula).map(Value::from),
                };
                (value.map_err(|it| it.within(|| self.member_name(id, key)))?, formula.at.into())
            }
        };
        self.check_value(id, key, value, place).map(|()| value)
    }
}
