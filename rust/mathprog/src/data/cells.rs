//! Data that come as cells: from a table, or from a program.

use std::sync::Arc;

use super::{Array, Loader};
use crate::error::{Place, Result, fault};
use crate::host::Cell;
use crate::model::{Kind, ObjectId};
use crate::text::numerals;
use crate::tuples::{Key, Tuples};
use crate::value::Value;

/// Members of an object, with the cells of all of them in a row.
#[derive(Default)]
pub struct Members<'a> {
    /// The subscripts.
    pub keys: Vec<Cell<'a>>,
    /// The values, or the components of the sets' tuples.
    pub values: Vec<Cell<'a>>,
    /// For each member, how many of the values are its own.
    pub counts: Vec<usize>,
}

impl Loader<'_, '_> {
    /// An infinite number is what the language calls `Infinity`, and NaN is no value.
    fn value_of(&mut self, cell: &Cell) -> Option<Value> {
        match cell {
            Cell::Number(x) if !x.is_nan() => Some(x.clamp(f64::MIN, f64::MAX).into()),
            Cell::Text(text) => Some(self.symbols.intern(text)),
            _ => None,
        }
    }

    fn key_of(&mut self, cells: &[Cell], place: Place) -> Result<Key> {
        let key: Option<Key> = cells.iter().map(|cell| self.value_of(cell)).collect();
        key.ok_or_else(|| fault(place, "a subscript or a member of a set is empty"))
    }

    /// The value of a parameter's member. A number may come as a string.
    fn value_for(&mut self, id: ObjectId, cell: &Cell) -> Option<Value> {
        let number = match cell {
            Cell::Text(text) if !self.is_symbolic(id) && text.trim().is_empty() => return None,
            Cell::Text(text) if !self.is_symbolic(id) => numerals::parse(text.trim()),
            _ => None,
        };
        number.map(Value::from).or_else(|| self.value_of(cell))
    }

    /// An empty cell leaves the member to the default.
    fn add_cell(&mut self, id: ObjectId, key: &[Value], cell: &Cell, place: Place) -> Result<()> {
        self.value_for(id, cell).map_or(Ok(()), |value| self.add_value(id, key, value, place))
    }

    /// Replaces the members of a parameter by values whose keys only the domain can tell.
    pub(crate) fn replace_by_array(
        &mut self,
        id: ObjectId,
        shape: Vec<usize>,
        cells: &[Cell],
        place: Place,
    ) -> Result<()> {
        self.replace(id, &Members::default(), place)?;
        let values = Vec::from_iter(cells.iter().map(|cell| self.value_for(id, cell)));
        values.iter().flatten().try_for_each(|&value| self.check_sort(id, &[], value, place))?;
        self.stores[id].array = Some(Arc::new(Array { shape, values, place }));
        Ok(())
    }

    /// Replaces the members of a set or a parameter.
    pub(crate) fn replace(&mut self, id: ObjectId, members: &Members, place: Place) -> Result<()> {
        let object = &self.model.objects[id];
        self.stores[id].clear();
        self.open(id, place)?;
        let (mut keys, mut values) = (&members.keys[..], &members.values[..]);
        for &count in &members.counts {
            let (key, own);
            ((key, keys), (own, values)) =
                (keys.split_at(object.dimension), values.split_at(count));
            let key = self.key_of(key, place)?;
            let Kind::Set(width) = object.kind else {
                self.add_cell(id, &key, &own[0], place)?;
                continue;
            };
            let mut set = Tuples::new(width);
            for cells in own.chunks_exact(width) {
                let tuple = self.key_of(cells, place)?;
                self.add_tuple(&mut set, &tuple, place)?;
            }
            self.add_set(id, &key, set, place)?;
        }
        Ok(())
    }

    /// Prepares these objects for the records of a table.
    pub(crate) fn open_all(&mut self, mut ids: impl Iterator<Item = ObjectId>) -> Result<()> {
        ids.try_for_each(|id| self.open(id, self.channel.place))
    }

    /// Takes records of `width` subscripts, and then one value for each parameter.
    pub(crate) fn add_records(
        &mut self,
        cells: &[Cell],
        width: usize,
        control: Option<ObjectId>,
        parameters: &[ObjectId],
    ) -> Result<()> {
        let (place, mut set) = (self.channel.place, Tuples::new(width));
        for (number, record) in (1..).zip(cells.chunks_exact(width + parameters.len())) {
            let mut add = || {
                let key = self.key_of(&record[..width], place)?;
                if control.is_some() {
                    self.add_tuple(&mut set, &key, place)?;
                }
                let mut values = parameters.iter().zip(&record[width..]);
                values.try_for_each(|(&id, cell)| self.add_cell(id, &key, cell, place))
            };
            add().map_err(|unwind| unwind.within(|| format!("record {number}")))?;
        }
        control.map_or(Ok(()), |id| self.add_set(id, &[], set, place))
    }
}
