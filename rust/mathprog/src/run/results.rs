//! What the solution says of a member, for the model's own statements and for a program.

use super::Evaluator;
use crate::data::Members;
use crate::error::Result;
use crate::host::Cell;
use crate::model::{Expr, Kind, ObjectId, Reference, Suffix};
use crate::tuples::Key;
use crate::value::Value;

impl Evaluator<'_, '_> {
    #[inline(never)]
    pub fn suffixed(&mut self, reference: Reference, suffix: Suffix, expr: &Expr) -> Result<f64> {
        let mut key = Key::new();
        self.fill(&mut key, &expr.args)?;
        self.suffix_of(reference, &key, suffix, expr.at)
    }

    pub fn suffix_of(
        &mut self,
        reference: Reference,
        key: &[Value],
        suffix: Suffix,
        at: u32,
    ) -> Result<f64> {
        let (id, object) = (reference.object, &self.model.objects[reference.object]);
        let position = match self.state.stores[id].keys.find(key) {
            Some(position) => position,
            None if object.kind.makes_rows() => return Err(self.outside(id, key, at.into())),
            // The member is no column, and nothing would show that it has been made.
            None if suffix.needs_solution() && reference.unproven == 0 && object.is_quiet => {
                return Ok(0.0);
            }
            None => self.position_of(reference, key, at)?,
        };
        Ok(self.suffix_at(id, position, suffix))
    }

    /// The suffix of the member at `position`. The solution of a variable that is no column is
    /// zero.
    pub fn suffix_at(&self, id: ObjectId, position: usize, suffix: Suffix) -> f64 {
        let super::State { stores, matrix, solution, .. } = &*self.state;
        let (bounds, results, line) = match stores[id].elements.get(position) {
            Some(&k) => (matrix.elements[k as usize].bounds, &solution.columns, matrix.column(k)),
            None => {
                let row = stores[id].first_row + position;
                (matrix.row_bounds[row], &solution.rows, Some(row))
            }
        };
        match suffix {
            Suffix::Lower => bounds[0],
            Suffix::Upper => bounds[1],
            _ => line.map_or(0.0, |line| results[line].get(suffix)),
        }
    }

    /// Works out all members of a set or a parameter, and returns their positions in its store.
    pub fn complete(&mut self, id: ObjectId) -> Result<Vec<usize>> {
        let (object, reference) = (&self.model.objects[id], Reference { object: id, unproven: 0 });
        self.check_product(&object.domain, object.at)?;
        let mut positions = Vec::new();
        self.for_each(&object.domain, &mut |this| {
            let key = this.indices(&object.domain);
            this.position_of(reference, &key, object.at).map(|position| positions.push(position))
        })?;
        Ok(positions)
    }

    /// The members of an object: of a variable its columns, and of a set or a parameter all that
    /// have a value, in the order of the domain.
    pub fn members(&mut self, id: ObjectId, suffix: Suffix) -> Result<Members<'static>> {
        let object = &self.model.objects[id];
        self.make_ready(id)?;
        let store = &self.state.stores[id];
        let mut positions: Vec<usize> = (0..store.keys.len()).collect();
        if object.kind.takes_data() && (object.formula().is_some() || store.default.is_some()) {
            positions = self.complete(id)?;
        } else if let Kind::Variable(_) = object.kind {
            let column = |&position: &usize| self.state.matrix.column(store.elements[position]);
            positions.retain(|position| column(position).is_some());
            positions.sort_unstable_by_key(column);
        }
        let mut members = Members::default();
        for position in positions {
            let (store, before) = (&self.state.stores[id], members.values.len());
            let cell = |value: &Value| self.state.symbols.cell(*value).into_owned();
            members.keys.extend(store.keys.get(position).iter().map(cell));
            match object.kind {
                Kind::Set(_) => {
                    members.values.extend(store.sets[position].iter().flatten().map(cell))
                }
                Kind::Parameter(_) => members.values.push(cell(&store.values[position])),
                _ => members.values.push(Cell::Number(self.suffix_at(id, position, suffix))),
            }
            members.counts.push(members.values.len() - before);
            self.channel.ticks(members.values.len() - before)?;
        }
        Ok(members)
    }
}
