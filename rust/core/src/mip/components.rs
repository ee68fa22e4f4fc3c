//! Parts of a problem that share no row are solved one by one (Gamrath and others, "Progress in
//! presolving for mixed integer programming", 2015). In one tree their sizes would multiply.

use super::classes::Classes;
use super::domain::Conflict;
use super::reduction::Reduction;
use super::search::{Legacy, Limits};
use super::{Ending, Mip, Model, Options, driver};
use crate::model::{Bounds, Lp};
use crate::simplex::Pace;
use crate::sparse::{Entry, SparseMatrix};

/// A part that takes more nodes than this stays in the problem, and so do all larger ones.
const NODES: u64 = 5000;

/// The columns' bounds with the integer ones of all parts but the largest fixed at an optimum, if
/// there are such parts.
pub(super) fn settle_small(
    model: &Model,
    options: &Options,
    pace: &mut Pace,
) -> Result<Option<Vec<Bounds>>, Conflict> {
    let mut classes = Classes::new(model.lp.cols.len());
    for pair in model.rows.lines().flat_map(|row| row.windows(2)) {
        classes.join(pair[0].index(), pair[1].index(), false);
    }
    let mut keyed: Vec<_> = (0..model.lp.cols.len()).map(|j| (classes.find(j).0, j)).collect();
    keyed.sort_unstable();
    let parts = keyed.chunk_by(|a, b| a.0 == b.0);
    let mut parts: Vec<Vec<usize>> = parts.map(|part| part.iter().map(|k| k.1).collect()).collect();
    parts.retain(|part| part.iter().any(|&j| model.is_integer(j) && !model.is_implied(j)));
    parts.sort_by_key(Vec::len);
    parts.pop();

    let (mut cols, options) = (model.lp.cols.clone(), options.for_subproblem());
    let limits = Limits { nodes: NODES, ..Limits::NONE };
    for part in parts {
        let mip = restricted_to(model, &part);
        let report =
            driver::run(Reduction::none(&mip), Legacy::default(), &options, limits, pace, None);
        if report.ending != Ending::Complete {
            break;
        }
        for (j, value) in part.into_iter().zip(report.incumbent.ok_or(Conflict)?.values) {
            if model.is_integer(j) {
                cols[j] = Bounds::new(value, value);
            }
        }
    }
    Ok((cols != model.lp.cols).then_some(cols))
}

fn restricted_to(model: &Model, part: &[usize]) -> Mip {
    let lp = model.lp;
    let entries = part.iter().flat_map(|&j| lp.matrix.line(j));
    let mut rows: Vec<usize> = entries.map(|e| e.index()).collect();
    rows.sort_unstable();
    rows.dedup();
    let mut matrix = SparseMatrix::with_capacity(rows.len(), part.len(), 0);
    for &j in part {
        let renumbered =
            |e: &Entry| Entry::new(rows.partition_point(|&i| i < e.index()), e.value());
        matrix.push_line(lp.matrix.line(j).iter().map(renumbered));
    }
    let lp = Lp {
        matrix,
        cost: part.iter().map(|&j| lp.cost[j]).collect(),
        offset: 0.0,
        rows: rows.iter().map(|&i| lp.rows[i]).collect(),
        cols: part.iter().map(|&j| lp.cols[j]).collect(),
    };
    Mip { lp, integer: part.iter().map(|&j| model.is_integer(j)).collect() }
}
