//! Setting up the engine, and following edits of its problem without losing what still holds.

use super::Simplex;
use super::scaled::ScaledLp;
use super::tableau::Tableau;
use crate::linalg::lu::Lu;
use crate::model::{Basis, Lp, Origins, RowChange, Scaling, Status};
use crate::sparse::{Entry, SparseMatrix};

/// Up to this many new rows are added to the factors; for more, factorizing is quicker.
const MAX_APPENDED_ROWS: usize = 32;

/// A change of rows in place counts as so many passes over the matrix.
const ROW_CHANGE_PASSES: u64 = 8;

fn basic_variables(status: &[Status]) -> Vec<u32> {
    (0..status.len() as u32).filter(|&j| status[j as usize] == Status::Basic).collect()
}

/// The positions in `head` whose variables have a `successor`, and those successors.
fn surviving(head: &[u32], successor: &[Option<usize>]) -> (Vec<usize>, Vec<u32>) {
    let survivor = |(position, &j): (usize, &u32)| Some((position, successor[j as usize]? as u32));
    head.iter().enumerate().filter_map(survivor).unzip()
}

impl Simplex {
    /// An engine for `lp` at the square `basis`. Slacks replace any dependent columns of the basis;
    /// their number is returned too.
    pub fn new(lp: &Lp, scaling: Scaling, basis: &Basis) -> (Self, usize) {
        let lp = ScaledLp::new(lp, scaling);
        let status: Vec<Status> = lp.statuses(basis).collect();
        let head = basic_variables(&status);
        let mut tableau = Tableau::new(lp, status, head, Lu::default());
        let replaced = tableau.factorize_and_repair();
        tableau.compute_values();
        tableau.compute_duals();
        let (dual, primal, stale, seed) = Default::default();
        (Self { tableau, dual, primal, stopped_in_primal: None, stale, seed }, replaced)
    }

    /// Takes the costs and bounds of `lp`, whose matrix is the engine's, and the square `basis`.
    /// The factors and weights stay if the same variables are basic. Returns how many dependent
    /// columns were replaced by slacks, or `None` if the factors stayed.
    pub fn load(&mut self, lp: &Lp, basis: &Basis) -> Option<usize> {
        let tableau = &mut self.tableau;
        tableau.lp.load_vectors(lp);
        tableau.restore_costs();
        tableau.bounds.copy_from_slice(&tableau.lp.bounds);
        let replaced = self.adopt(basis);
        self.recompute();
        replaced
    }

    /// Takes the statuses of `basis`, and factorizes if other variables are basic in it.
    pub(super) fn adopt(&mut self, basis: &Basis) -> Option<usize> {
        let tableau = &mut self.tableau;
        let status: Vec<Status> = tableau.lp.statuses(basis).collect();
        for (j, &status) in status.iter().enumerate() {
            tableau.set_status(j, status);
        }
        let is_new = tableau.head.iter().any(|&j| status[j as usize] != Status::Basic);
        is_new.then(|| {
            tableau.head = basic_variables(&status);
            tableau.version += 1;
            tableau.factorize_and_repair()
        })
    }

    /// Moves to the edited problem `lp`, to be followed by [`Self::load`]. `scaling` agrees with
    /// the present one on what remains.
    ///
    /// The weights hold if only nonbasic columns and rows with basic slacks have changed, and so do
    /// the factors unless a row was deleted. If more has changed, nothing is worth keeping.
    pub fn reshape(mut self, lp: &Lp, scaling: Scaling, origins: &Origins) -> Option<Self> {
        let (old, lp) = (self.tableau, ScaledLp::new(lp, scaling));
        let mut successor = vec![None; old.status.len()];
        let slacks = origins.rows.iter().map(|i| i.map(|i| i as usize + old.lp.num_cols()));
        let mut status = Vec::with_capacity(lp.bounds.len());
        for (j, origin) in
            origins.cols.iter().map(|j| j.map(|j| j as usize)).chain(slacks).enumerate()
        {
            origin.into_iter().for_each(|origin| successor[origin] = Some(j));
            let fresh = if j < lp.num_cols() { Status::Fixed } else { Status::Basic };
            status.push(origin.map_or(fresh, |origin| old.status[origin]).fitted(lp.bounds[j]));
        }
        let kept_rows = origins.rows.iter().flatten().count();
        let is_deleted = |j: usize| successor[j].is_none();
        let is_harmless = |j: usize| (old.status[j] == Status::Basic) == (j >= old.lp.num_cols());
        if !(0..old.status.len()).filter(|&j| is_deleted(j)).all(is_harmless) {
            return None;
        }

        let (kept, mut head) = surviving(&old.head, &successor);
        let new_row = |i: usize| successor[old.lp.num_cols() + i].map(|j| j - lp.num_cols());
        let mut difference = vec![0.0; kept_rows];
        let mut border = SparseMatrix::with_capacity(lp.num_rows() - kept_rows, kept_rows, 0);
        for (&position, &j) in kept.iter().zip(&head) {
            let before = old.lp.columns.line(old.head[position] as usize).iter();
            let before = before.filter_map(|e| Some(Entry::new(new_row(e.index())?, e.value())));
            let now = lp.columns.line(j as usize).iter().copied();
            if !are_equal(before, now.clone().filter(|e| e.index() < kept_rows), &mut difference) {
                return None;
            }
            border.push_line(
                now.filter_map(|e| Some(Entry::new(e.index().checked_sub(kept_rows)?, e.value()))),
            );
        }

        head.extend((kept_rows..lp.num_rows()).map(|i| (lp.num_cols() + i) as u32));
        self.tableau = Tableau::new(lp, status, head, old.lu);
        self.follow_basis(old.version, &kept, &successor, &border).then_some(self)
    }

    /// Follows `change` in place, to be followed by [`Self::load`]. Returns false if a binding row
    /// leaves, or the basis proves singular; then only the scaling is of further use.
    pub(crate) fn change_rows(&mut self, change: &RowChange) -> bool {
        let tableau = &mut self.tableau;
        let (cols, scaled_rows) = (tableau.lp.num_cols(), tableau.lp.change_rows(change));
        let slacks = change.successor.iter().map(|i| i.map(|i| cols + i as usize));
        let successor: Vec<_> = (0..cols).map(Some).chain(slacks).collect();
        let mut old = successor.iter().zip(&tableau.status).skip(cols);
        if old.any(|(j, &status)| j.is_none() && status != Status::Basic) {
            return false;
        }
        let (kept, head) = surviving(&tableau.head, &successor);
        tableau.head = head;
        let mut border = SparseMatrix::with_capacity(scaled_rows.width(), kept.len(), 0);
        for j in tableau.head.iter().map(|&j| j as usize) {
            border.push_line(if j < cols { scaled_rows.line(j) } else { &[] }.iter().copied());
        }
        tableau.head.extend((cols + kept.len()..tableau.lp.bounds.len()).map(|j| j as u32));
        change.apply(&mut tableau.status, change.new_bounds.iter().map(|_| Status::Basic));
        tableau.derive_from(change.unmoved());
        tableau.other_work += ROW_CHANGE_PASSES * tableau.pass_work();
        self.follow_basis(self.tableau.version, &kept, &successor, &border)
    }

    /// Moves the factors, the weights and the perturbation from `old_version` of the basis to the
    /// present one. That has the old positions `kept`, and then the slacks of new rows, whose
    /// entries in those positions are the lines of `border`. Each old variable has this
    /// `successor`. Returns false if the basis is singular.
    fn follow_basis(
        &mut self,
        old_version: u64,
        kept: &[usize],
        successor: &[Option<usize>],
        border: &SparseMatrix,
    ) -> bool {
        let tableau = &mut self.tableau;
        tableau.version = old_version + 1;
        if kept.len() == tableau.lu.size() && border.width() <= MAX_APPENDED_ROWS {
            border.transpose().lines().for_each(|row| tableau.lu.append_row(row.iter().copied()));
        } else if tableau.factorize().is_err() {
            return false;
        }
        self.dual.weights.carry_over(old_version, kept, tableau);
        self.dual.standing.carry_over(successor, tableau.status.len());
        true
    }
}

/// Compares two sparse vectors in any order. `difference` is zero before, and after if they agree.
fn are_equal(
    a: impl Iterator<Item = Entry> + Clone,
    b: impl Iterator<Item = Entry> + Clone,
    difference: &mut [f64],
) -> bool {
    a.clone().for_each(|e| difference[e.index()] += e.value());
    b.clone().for_each(|e| difference[e.index()] -= e.value());
    a.chain(b).all(|e| difference[e.index()] == 0.0)
}
