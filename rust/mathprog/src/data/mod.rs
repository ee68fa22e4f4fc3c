//! The members of each object, and the rules for giving data to sets and parameters.

mod blocks;
mod cells;

use std::sync::Arc;

pub(crate) use blocks::read_section;
pub use cells::Members;

use crate::channel::Channel;
use crate::error::{Place, Result, fault, final_fault};
use crate::limits::MAX_MEMBERS;
use crate::model::{Kind, Model, ObjectId, Role, Sort};
use crate::symbols::Symbols;
use crate::tuples::Tuples;
use crate::value::Value;

/// The values of a parameter in the order of its domain, as a program has given them.
pub(crate) struct Array {
    pub shape: Vec<usize>,
    pub values: Vec<Option<Value>>,
    pub place: Place,
}

/// The members of an object: first those that were given, then those that have been worked out.
#[derive(Default)]
pub(crate) struct Store {
    pub keys: Tuples,
    /// For each key a value, a set or an element of the matrix, by the kind of the object.
    pub values: Vec<Value>,
    pub sets: Vec<Arc<Tuples>>,
    pub elements: Vec<u32>,
    /// The row of the first key.
    pub first_row: usize,
    /// Where each given member was given.
    pub origins: Vec<Place>,
    /// How many of the given members have passed their checks.
    pub verified: usize,
    /// The given members have been checked, or are being checked.
    /// As in GLPK, data that nothing refers to are not checked.
    pub is_ready: bool,
    pub has_data: bool,
    /// Values without keys. They become the given members when the object is first needed.
    pub array: Option<Arc<Array>>,
    /// The default in the data section.
    pub default: Option<(Value, Place)>,
    /// The checked default of a uniform parameter.
    pub common: Option<Value>,
    /// The keys of the members that differ from [`Self::common`].
    pub exceptions: Option<Arc<Tuples>>,
    /// Each key, with its value as a further component.
    pub with_values: Option<Arc<Tuples>>,
    /// The count of the members in a domain that is a product.
    pub domain_size: Option<f64>,
    /// The sparse sums that have skipped members of this variable.
    pub sparse_sums: Vec<usize>,
}

impl Store {
    pub fn new(dimension: usize) -> Self {
        Self { keys: Tuples::new(dimension), ..Self::default() }
    }

    /// Forgets all but the given members.
    pub fn keep_given(&mut self) {
        let given = self.origins.len();
        self.keys.truncate(given);
        self.values.truncate(given);
        self.sets.truncate(given);
        (self.verified, self.is_ready, self.common, self.exceptions) = (0, false, None, None);
        (self.with_values, self.domain_size) = (None, None);
    }

    /// Forgets all members.
    pub fn clear(&mut self) {
        self.origins.clear();
        (self.has_data, self.array) = (false, None);
        self.keep_given();
    }
}

/// Fails if `count` members are more than a set or an object may have.
#[inline]
pub(crate) fn check_size(count: usize, place: impl Into<Place>) -> Result<()> {
    if count <= MAX_MEMBERS {
        return Ok(());
    }
    Err(final_fault(place, format!("the members exceed the limit of {MAX_MEMBERS}")))
}

/// Puts data into the stores.
pub(crate) struct Loader<'a, 'h> {
    pub model: &'a Model,
    pub stores: &'a mut [Store],
    pub symbols: &'a mut Symbols,
    pub channel: &'a mut Channel<'h>,
}

impl Loader<'_, '_> {
    /// Prepares an object for data. Only an array of sets may get its data in several parts.
    fn open(&mut self, id: ObjectId, place: Place) -> Result<()> {
        let (object, store) = (&self.model.objects[id], &mut self.stores[id]);
        let name = &object.name;
        if object.attribute(Role::Body).or(object.attribute(Role::Grouped)).is_some() {
            return Err(fault(place, format!("{name} takes no data, as the model computes it")));
        }
        let is_in_parts = matches!(object.kind, Kind::Set(_)) && object.dimension > 0;
        if store.has_data && !is_in_parts {
            return Err(fault(place, format!("{name} has been given data already")));
        }
        if !store.has_data {
            store.clear();
        }
        store.has_data = true;
        Ok(())
    }

    fn is_symbolic(&self, id: ObjectId) -> bool {
        self.model.objects[id].kind == Kind::Parameter(Sort::Symbolic)
    }

    fn check_sort(&self, id: ObjectId, key: &[Value], value: Value, place: Place) -> Result<()> {
        if value.number().is_some() || self.is_symbolic(id) {
            return Ok(());
        }
        let member = self.symbols.member(&self.model.objects[id].name, key);
        Err(fault(place, format!("{member} must be a number, not {}", self.symbols.quoted(value))))
    }

    fn add_key(&mut self, id: ObjectId, key: &[Value], place: Place) -> Result<()> {
        self.channel.tick()?;
        let store = &mut self.stores[id];
        if !store.keys.insert(key) {
            let member = self.symbols.member(&self.model.objects[id].name, key);
            return Err(fault(place, format!("{member} is given twice")));
        }
        store.origins.push(place);
        check_size(store.keys.len(), place)
    }

    fn add_value(&mut self, id: ObjectId, key: &[Value], value: Value, place: Place) -> Result<()> {
        self.check_sort(id, key, value, place)?;
        self.add_key(id, key, place).map(|()| self.stores[id].values.push(value))
    }

    fn add_set(&mut self, id: ObjectId, key: &[Value], set: Tuples, place: Place) -> Result<()> {
        self.add_key(id, key, place).map(|()| self.stores[id].sets.push(Arc::new(set)))
    }

    /// Adds a tuple to a set that is being given.
    fn add_tuple(&mut self, set: &mut Tuples, tuple: &[Value], place: Place) -> Result<()> {
        self.channel.tick()?;
        if !set.insert(tuple) {
            return Err(fault(place, format!("the set has {} twice", self.symbols.tuple(tuple))));
        }
        check_size(set.len(), place)
    }
}
