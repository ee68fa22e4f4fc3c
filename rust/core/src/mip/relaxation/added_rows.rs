//! The rows that a search adds to the relaxation, and the bases that remember them.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::Relaxation;
use super::basis_repair::repaired;
use crate::mip::model::Row;
use crate::model::{Basis, RowChange, Status};
use crate::simplex::Simplex;

/// A basis, with the added rows that it has statuses for.
pub(crate) struct SavedBasis {
    pub basis: Basis,
    pub rows: Arc<Vec<Arc<Row>>>,
    weights: Vec<u16>,
}

impl Relaxation {
    pub fn save_basis(&self) -> SavedBasis {
        SavedBasis {
            basis: self.engine.basis(),
            rows: Arc::clone(&self.added),
            weights: self.engine.compressed_weights(),
        }
    }

    /// Moves to a saved basis. The cuts that were binding there and have left since come back,
    /// since without them the basis would not be dual feasible.
    pub fn load_basis(&mut self, saved: &SavedBasis) {
        if Arc::ptr_eq(&saved.rows, &self.added) {
            return self.engine.set_basis(&saved.basis, &saved.weights);
        }
        let (own, added) = saved.basis.rows.split_at(self.model.lp.rows.len());
        let binding = || saved.rows.iter().zip(added).filter(|row| *row.1 != Status::Basic);
        let mut statuses: HashMap<_, _> =
            binding().map(|(row, s)| (Arc::as_ptr(row), *s)).collect();
        let status = |row| statuses.remove(&Arc::as_ptr(row)).unwrap_or(Status::Basic);
        let mut rows: Vec<_> = own.iter().copied().chain(self.added.iter().map(status)).collect();
        if !statuses.is_empty() {
            let missing = || binding().filter(|row| statuses.contains_key(&Arc::as_ptr(row.0)));
            rows.extend(missing().map(|row| *row.1));
            self.change_rows(|_| true, missing().map(|row| Arc::clone(row.0)).collect(), None);
        }
        let basic_cuts = added.iter().filter(|&&status| status == Status::Basic).count();
        let weights = &saved.weights[..saved.weights.len().saturating_sub(basic_cuts)];
        self.engine.set_basis(&Basis { rows, cols: saved.basis.cols.clone() }, weights);
    }

    /// Like [`Self::load_basis`], and leaves just those added rows that `saved` has.
    pub fn load_with_rows(&mut self, saved: &SavedBasis) {
        self.load_basis(saved);
        let mut missing: HashSet<_> = saved.rows.iter().map(Arc::as_ptr).collect();
        let stays = Vec::from_iter(self.added.iter().map(|row| missing.remove(&Arc::as_ptr(row))));
        if !missing.is_empty() || stays.contains(&false) {
            let new = saved.rows.iter().filter(|row| missing.contains(&Arc::as_ptr(row)));
            self.change_rows(|k| stays[k], new.cloned().collect(), None);
        }
    }

    /// This relaxation without its added rows. An `earlier` result serves again, with its basis,
    /// if it is of the same model.
    pub fn without_cuts(&self, earlier: Option<Self>) -> Self {
        let mut uncut =
            earlier.filter(|it| Arc::ptr_eq(&it.model, &self.model)).unwrap_or_else(|| {
                let mut copy = self.clone();
                copy.change_rows(|_| false, Vec::new(), None);
                copy
            });
        self.lp.cols.iter().enumerate().for_each(|(j, &bounds)| uncut.set_col_bounds(j, bounds));
        uncut
    }

    /// Keeps those added rows for which `keep` holds, and appends `new` ones. The basis goes on as
    /// far as it can, unless `basis` gives one for the new rows.
    pub fn change_rows(
        &mut self,
        keep: impl Fn(usize) -> bool,
        new: Vec<Arc<Row>>,
        basis: Option<&Basis>,
    ) {
        let own = self.model.lp.rows.len();
        let kept = (0..self.lp.rows.len()).map(|i| i < own || keep(i - own));
        let rows = new.iter().map(|row| (&row.entries[..], row.bounds));
        let change = RowChange::new(self.lp.cols.len(), kept, rows);
        let mut old = self.engine.basis();
        change.apply(&mut old.rows, new.iter().map(|_| Status::Basic));
        let kept = self.added.iter().enumerate().filter(|&(k, _)| keep(k));
        self.added = Arc::new(kept.map(|(_, row)| Arc::clone(row)).chain(new).collect());
        self.lp.change_rows(&change);
        self.row_ranges.change_rows(&change, &self.model.lp.cols);

        let old = if old.is_square() { old } else { repaired(&self.lp, old) };
        let basis = basis.unwrap_or(&old);
        if self.engine.change_rows(&change) {
            self.engine.load(&self.lp, basis);
        } else {
            self.engine = Simplex::new(&self.lp, self.engine.scaling().clone(), basis).0;
        }
    }
}
