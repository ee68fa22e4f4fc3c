//! Checking members against their declaration.

use std::sync::Arc;

use super::Evaluator;
use crate::data::{Array, check_size};
use crate::error::{Place, Result, Unwind, fault, tentative};
use crate::model::{Expr, Kind, ObjectId, Op, Role, Sort};
use crate::tuples::{ALL, Key, Mask, Tuples};
use crate::value::Value;

impl Evaluator<'_, '_> {
    pub fn enter_domain(
        &mut self,
        id: ObjectId,
        key: &[Value],
        unproven: Mask,
        place: Place,
    ) -> Result<()> {
        if self.enter(&self.model.objects[id].domain, key, unproven)? {
            return Ok(());
        }
        Err(self.outside(id, key, place))
    }

    /// The fault of a key that the domain lacks. It names the subscript, where one is to blame.
    #[cold]
    pub fn outside(&mut self, id: ObjectId, key: &[Value], place: Place) -> Box<Unwind> {
        let object = &self.model.objects[id];
        let mut cause = format!("{} is outside its domain", self.member_name(id, key));
        let mut axes = object.domain.entries.iter().zip(key).filter(|_| object.is_product);
        let stray =
            axes.find(|(axis, value)| matches!(self.contains(&axis.set, &[**value]), Ok(false)));
        if let Some((axis, &value)) = stray
            && let (Op::Member(set), []) = (axis.set.op, &axis.set.args[..])
        {
            let set = &self.model.objects[set.object].name;
            cause += &format!(": {} is not in {set}", self.state.symbols.quoted(value));
        }
        fault(place, cause)
    }

    /// Checks the given members against the declaration.
    #[inline(never)]
    pub fn verify(&mut self, id: ObjectId) -> Result<()> {
        let object = &self.model.objects[id];
        self.state.stores[id].is_ready = true;
        let is_empty = self.state.stores[id].keys.len() == 0;
        if let Some(source) = object.attribute(Role::Grouped).filter(|_| is_empty) {
            self.distribute(id, source)?;
        }
        if let Some(array) = self.state.stores[id].array.clone() {
            self.assign_keys(id, &array)?;
        }
        loop {
            self.channel.tick()?;
            let store = &self.state.stores[id];
            let position = store.verified;
            let Some(&place) = store.origins.get(position) else { break };
            let key: Key = store.keys.get(position).iter().copied().collect();
            let (value, set) =
                (store.values.get(position).copied(), store.sets.get(position).cloned());
            self.enter_domain(id, &key, ALL, place)?;
            value.map_or(Ok(()), |value| self.check_value(id, &key, value, place))?;
            set.map_or(Ok(()), |set| self.check_set(id, &key, &set, place))?;
            self.state.stores[id].verified += 1;
        }
        if object.is_uniform {
            // A default that fails is a fault only of the member that needs it.
            self.state.stores[id].common = tentative(self.computed_value(id, &[], 0))?;
        }
        Ok(())
    }

    /// Gives the values of `array` their keys. The array is flat, or has an axis for each entry.
    fn assign_keys(&mut self, id: ObjectId, array: &Array) -> Result<()> {
        let (object, mut rest) = (&self.model.objects[id], array.values.iter());
        let (mut keys, mut values, mut count) = (Tuples::new(object.dimension), Vec::new(), 0);
        self.check_product(&object.domain, object.at)?;
        self.for_each(&object.domain, &mut |this| {
            if let Some(&Some(value)) = rest.next() {
                keys.push(&this.indices(&object.domain));
                values.push(value);
            }
            count += 1;
            check_size(count, object.at)
        })?;
        let mut shape = vec![count];
        if object.is_product && array.shape.len() > 1 {
            let axes =
                object.domain.entries.iter().map(|it| self.set(&it.set).map(|set| set.len()));
            shape = axes.collect::<Result<_>>()?;
        }
        if shape != array.shape {
            let (name, given) = (&object.name, &array.shape);
            let cause = format!("the values have the shape {given:?}, but {name} has {shape:?}");
            return Err(fault(array.place, cause));
        }
        let store = &mut self.state.stores[id];
        (store.origins, store.keys, store.values) = (vec![array.place; keys.len()], keys, values);
        store.array = None;
        Ok(())
    }

    /// Gives an array of sets the members that its attribute `data` stands for.
    fn distribute(&mut self, id: ObjectId, source: &Expr) -> Result<()> {
        let (object, tuples) = (&self.model.objects[id], self.set(source)?);
        let (mut keys, mut sets) = (Tuples::new(object.dimension), Vec::new());
        for tuple in tuples.iter() {
            self.channel.tick()?;
            let tuple: Key = object.grouping.iter().map(|&k| tuple[k]).collect();
            let (key, member) = tuple.split_at(object.dimension);
            let position = keys.find(key).unwrap_or_else(|| keys.push(key));
            sets.resize_with(keys.len(), || Tuples::new(member.len()));
            sets[position].push(member);
        }
        let store = &mut self.state.stores[id];
        (store.origins, store.keys) = (vec![source.at.into(); keys.len()], keys);
        store.sets = sets.into_iter().map(Arc::new).collect();
        Ok(())
    }

    #[inline(never)]
    pub fn check_set(
        &mut self,
        id: ObjectId,
        key: &[Value],
        set: &Tuples,
        place: Place,
    ) -> Result<()> {
        for (role, superset) in &self.model.objects[id].attributes {
            if *role == Role::Superset
                && let Some(position) = self.first_outside(set, superset)?
            {
                let tuple = self.state.symbols.tuple(set.get(position));
                let cause =
                    format!("has {tuple}, which is not within the set that it is declared in");
                return Err(fault(place, format!("{} {cause}", self.member_name(id, key))));
            }
        }
        Ok(())
    }

    #[inline(never)]
    pub fn check_value(
        &mut self,
        id: ObjectId,
        key: &[Value],
        value: Value,
        place: Place,
    ) -> Result<()> {
        let Some(wanted) = self.unmet_condition(id, value)? else { return Ok(()) };
        let (member, value) = (self.member_name(id, key), self.state.symbols.quoted(value));
        Err(fault(place, format!("{member} is {value}, but must be {wanted}")))
    }

    fn unmet_condition(&mut self, id: ObjectId, value: Value) -> Result<Option<String>> {
        let (object, number) = (&self.model.objects[id], value.number().unwrap_or(0.0));
        let Kind::Parameter(sort) = object.kind else {
            unreachable!("only parameters have values")
        };
        match sort {
            Sort::Integer if number.fract() != 0.0 => return Ok(Some("a whole number".into())),
            Sort::Binary if number != 0.0 && number != 1.0 => return Ok(Some("0 or 1".into())),
            _ => {}
        }
        for (role, expr) in &object.attributes {
            match *role {
                Role::Bound(relation) => {
                    let bound = match sort {
                        Sort::Symbolic => self.value(expr)?,
                        _ => self.number(expr)?.into(),
                    };
                    if !relation.holds(self.state.symbols.compare(value, bound)) {
                        let bound = self.state.symbols.quoted(bound);
                        return Ok(Some(format!("{} {bound}", relation.sign())));
                    }
                }
                Role::Superset if !self.contains(expr, &[value])? => {
                    return Ok(Some("in the set of its declaration".into()));
                }
                _ => {}
            }
        }
        Ok(None)
    }
}
