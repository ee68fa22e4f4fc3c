//! Detecting data on which floating point can give a wrong answer that passes the checks.

use crate::model::tolerances::{NEARLY_PARALLEL, ROUNDING, WIDE_COEFFICIENT_RANGE};
use crate::model::{Lp, Part};
use crate::runtime::random::Random;
use crate::sparse::{Entry, SparseMatrix};

/// The independent parts of one matrix, smallest first, and what is known of their conditioning.
/// Both are worked out when they are first needed.
#[derive(Clone, Debug, Default)]
pub(super) struct Parts(Option<Vec<KnownPart>>);

#[derive(Clone, Debug)]
struct KnownPart {
    part: Part,
    size: usize,
    is_ill_conditioned: Option<bool>,
}

impl Parts {
    pub fn are_known(&self) -> bool {
        self.0.is_some()
    }

    /// The parts of `lp` that have nonzeros and at most this `size`.
    pub fn up_to(&mut self, lp: &Lp, size: usize) -> Vec<Part> {
        self.known(lp, size).map(|known| known.part.clone()).collect()
    }

    /// The parts of `lp` of at most this `size` that are [ill-conditioned](is_ill_conditioned).
    pub fn ill_conditioned_up_to(&mut self, lp: &Lp, size: usize) -> Vec<Part> {
        let flagged = self.known(lp, size).filter_map(|known| {
            let examine = || is_ill_conditioned(&known.part.of(lp), |_| true);
            known.is_ill_conditioned.get_or_insert_with(examine).then(|| known.part.clone())
        });
        flagged.collect()
    }

    fn known(&mut self, lp: &Lp, size: usize) -> impl Iterator<Item = &mut KnownPart> {
        let all = self.0.get_or_insert_with(|| {
            let parts = Part::split(lp).into_iter().filter(Part::has_nonzeros);
            let known =
                parts.map(|part| KnownPart { size: part.size(lp), part, is_ill_conditioned: None });
            let mut all: Vec<_> = known.collect();
            all.sort_by_key(|known| known.size);
            all
        });
        all.iter_mut().take_while(move |known| known.size <= size)
    }
}

/// Whether two rows or two columns of `lp` are nearly but not quite parallel, or the coefficients
/// of the columns that `count` differ by [`WIDE_COEFFICIENT_RANGE`].
pub(crate) fn is_ill_conditioned(lp: &Lp, count: impl Fn(usize) -> bool) -> bool {
    let lines = lp.matrix.lines().enumerate().filter(|&(j, _)| count(j));
    let sizes = lines.flat_map(|(_, line)| line).map(|e| e.value().abs());
    let (least, greatest) = sizes.fold((f64::INFINITY, 0.0), |(least, greatest), size| {
        (size.min(least), size.max(greatest))
    });
    greatest >= WIDE_COEFFICIENT_RANGE * least || {
        let rows = lp.matrix.transpose();
        has_nearly_parallel_lines(&rows) || has_nearly_parallel_lines(&rows.transpose())
    }
}

/// Whether two lines of `matrix`, each sorted by index, are nearly but not quite parallel. Lines of
/// nearly one direction have nearly the same product with a random vector, so sorting by that
/// product makes them neighbours.
fn has_nearly_parallel_lines(matrix: &SparseMatrix) -> bool {
    let weights: Vec<f64> = (0..matrix.width() as u64).map(|k| Random::new(k).unit()).collect();
    let product = |line: &[Entry]| {
        let terms = line.iter().map(|e| weights[e.index()] * e.value());
        terms.sum::<f64>() / line[0].value()
    };
    let long = matrix.lines().filter(|line| line.len() > 1);
    let mut lines: Vec<_> = long.map(|line| (product(line), line)).collect();
    lines.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    lines
        .windows(2)
        .any(|pair| (ROUNDING..NEARLY_PARALLEL).contains(&proportion_error(pair[0].1, pair[1].1)))
}

/// The largest relative difference between the proportions of two lines.
fn proportion_error(a: &[Entry], b: &[Entry]) -> f64 {
    if !a.iter().map(|e| e.index()).eq(b.iter().map(|e| e.index())) {
        return f64::INFINITY;
    }
    let ratio = a[0].value() / b[0].value();
    a.iter().zip(b).map(|(a, b)| (ratio * b.value() / a.value() - 1.0).abs()).fold(0.0, f64::max)
}
