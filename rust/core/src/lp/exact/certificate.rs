//! The proof of infeasibility or unboundedness, rounded to doubles.

use dashu_ratio::Relaxed;

use super::search::ProvedEnding;
use crate::exact::{Vertex, exponent, in_units};
use crate::lp::{Certificate, Ending};
use crate::model::Status;
use crate::runtime::Watch;

/// The certificate that `vertex` gives, if the `proved` ending has no optimum and there is time to
/// compute it.
pub(super) fn certificate(
    vertex: &Vertex,
    proved: ProvedEnding,
    watch: &mut Watch,
) -> Option<Certificate> {
    let rows = vertex.data.rows.len();
    match proved {
        (Ending::Infeasible, named) => {
            let mut violations = vertex.violations.clone();
            violations.retain(|&(k, _)| named.is_none_or(|named| named == k));
            let mut y = vertex.violation_duals(&violations, watch).ok()?;
            for (k, bound) in violations {
                y[k] = if bound == Status::Lower { Relaxed::ONE } else { Relaxed::NEG_ONE };
            }
            Some(Certificate::Farkas(rounded(&y[..rows])))
        }
        (Ending::Unbounded, Some(k)) => {
            let rates = vertex.rates(k, &vertex.duals[k], watch).ok()?;
            Some(Certificate::Ray(rounded(&rates[rows..])))
        }
        _ => None,
    }
}

/// A positive multiple of `vector` whose greatest entry is about one, so that none overflows.
fn rounded(vector: &[Relaxed]) -> Vec<f64> {
    let unit = vector.iter().filter(|x| !x.is_zero()).map(exponent).max().unwrap_or(0);
    vector.iter().map(|x| in_units(x, unit)).collect()
}
