//! A basis from statuses that have come through a change of the problem, and may be too many, too
//! few or dependent.

use crate::linalg::lu::Lu;
use crate::model::{Basis, Lp, Status};
use crate::sparse::{Entry, SparseMatrix};

/// The usual threshold of Markowitz's rule: a pivot is at least this share of the largest candidate.
const THRESHOLD: f64 = 0.1;

/// A square basis with as many of the basic variables of `basis` as are independent.
pub(super) fn repaired(lp: &Lp, mut basis: Basis) -> Basis {
    let cols = lp.cols.len();
    let statuses = basis.cols.iter().chain(&basis.rows).enumerate();
    let basic: Vec<usize> = statuses.filter(|s| *s.1 == Status::Basic).map(|s| s.0).collect();
    // Empty rows or columns make the matrix square, and the factorization tells what is left over.
    let size = basic.len().max(lp.rows.len());
    let mut matrix = SparseMatrix::with_capacity(size, size, 0);
    for &j in &basic {
        match j.checked_sub(cols) {
            Some(i) => matrix.push_line([Entry::new(i, 1.0)]),
            None => matrix.push_line(lp.matrix.line(j).iter().copied()),
        }
    }
    (basic.len()..size).for_each(|_| matrix.push_line([]));
    let head: Vec<u32> = (0..size as u32).collect();
    let deficiencies = Lu::default().factorize(&matrix, &head, THRESHOLD).err().unwrap_or_default();
    for &j in deficiencies.iter().filter_map(|deficiency| basic.get(deficiency.position)) {
        *if j < cols { &mut basis.cols[j] } else { &mut basis.rows[j - cols] } = Status::Lower;
    }
    for deficiency in deficiencies.iter().filter(|deficiency| deficiency.row < lp.rows.len()) {
        basis.rows[deficiency.row] = Status::Basic;
    }
    if basis.is_square() { basis.fitted(lp) } else { Basis::slack(lp) }
}
