//! The tables in which the guides of a loop look up its members.

use std::sync::Arc;

use super::Evaluator;
use crate::error::Result;
use crate::model::{Lookup, LookupTable, ObjectId, Op, Reference};
use crate::tuples::{Key, Tuples, has};
use crate::value::Value;

impl Evaluator<'_, '_> {
    /// The table of a lookup whose known components are `key`, if it lists all that can matter.
    pub fn lookup_table(&mut self, lookup: &Lookup, key: &[Value]) -> Result<Option<Arc<Tuples>>> {
        match &lookup.table {
            LookupTable::Set(set) => self.set(set).map(Some),
            LookupTable::Exceptions(reference, relation, limit) => {
                let (is_inside, limit) =
                    (self.is_inside(*reference, lookup, key)?, self.value(limit)?);
                let default = self.state.stores[reference.object].common;
                let fails = |default| !relation.holds(self.state.symbols.compare(default, limit));
                Ok((is_inside && default.is_some_and(fails))
                    .then(|| self.exceptions(reference.object)))
            }
            LookupTable::Values(reference) => {
                let (id, is_inside) = (reference.object, self.is_inside(*reference, lookup, key)?);
                let is_listed = match self.state.stores[id].common {
                    Some(default) => Some(&default) != key.last(),
                    None => self.is_complete(id)?,
                };
                Ok((is_inside && is_listed).then(|| self.with_values(id)))
            }
        }
    }

    /// Whether the known subscripts are in the parameter's domain. The parameter is made ready
    /// first.
    fn is_inside(&mut self, reference: Reference, lookup: &Lookup, key: &[Value]) -> Result<bool> {
        self.make_ready(reference.object)?;
        let axes = self.model.objects[reference.object].domain.entries.iter().enumerate();
        for ((k, axis), &value) in axes.filter(|(k, _)| has(lookup.known, *k)).zip(key) {
            if has(reference.unproven, k) && !self.contains(&axis.set, &[value])? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn exceptions(&mut self, id: ObjectId) -> Arc<Tuples> {
        let store = &mut self.state.stores[id];
        Arc::clone(store.exceptions.get_or_insert_with(|| {
            let mut table = Tuples::new(store.keys.width());
            let members = store.keys.iter().zip(&store.values);
            for (key, _) in members.filter(|member| Some(*member.1) != store.common) {
                table.push(key);
            }
            Arc::new(table)
        }))
    }

    fn with_values(&mut self, id: ObjectId) -> Arc<Tuples> {
        let store = &mut self.state.stores[id];
        Arc::clone(store.with_values.get_or_insert_with(|| {
            let mut table = Tuples::new(store.keys.width() + 1);
            for (key, value) in store.keys.iter().zip(&store.values) {
                table.push(&key.iter().chain([value]).copied().collect::<Key>());
            }
            Arc::new(table)
        }))
    }

    /// Whether an object is known to have all the members of its domain.
    pub fn is_complete(&mut self, id: ObjectId) -> Result<bool> {
        Ok(self.domain_size(id)? == Some(self.state.stores[id].keys.len() as f64))
    }

    /// The count of the members in a domain that is a product, once the object has one of them.
    pub fn domain_size(&mut self, id: ObjectId) -> Result<Option<f64>> {
        let (object, store) = (&self.model.objects[id], &self.state.stores[id]);
        if store.domain_size.is_none() && object.is_product && store.keys.len() > 0 {
            let mut size = 1.0;
            for axis in object.domain.entries.iter().map(|entry| entry.set.uncached()) {
                size *= match axis.op {
                    Op::Range => self.range(axis)?.count,
                    Op::Member(_) | Op::Literal => self.set(axis)?.len() as f64,
                    // Any other set has only been tested for members, and may be too large to
                    // build.
                    _ => f64::INFINITY,
                };
            }
            self.state.stores[id].domain_size = Some(size);
        }
        Ok(self.state.stores[id].domain_size)
    }
}
