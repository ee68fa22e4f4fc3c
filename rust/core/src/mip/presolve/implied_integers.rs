//! Continuous columns that some optimum has at integers anyway.
//!
//! Those are a column that an equation gives as an integer combination of integer ones, and columns
//! whose matrix is a network's, or its transpose, in rows that are otherwise integral: such a
//! matrix is totally unimodular (Heller and Tompkins, 1956). Knowing them makes an objective
//! integral.

use crate::mip::model::Model;
use crate::runtime::Watch;
use crate::sparse::{Classes, Entry};

/// The passes over the equations; each may find what the one before has made possible.
const PASSES: usize = 3;

fn is_whole(value: f64) -> bool {
    value.is_infinite() || (value.fract() == 0.0 && value.abs() < 1e9)
}

/// The entries of row `i` in continuous columns, if they have one magnitude and all else in the row
/// is a multiple of it.
fn unit_part(model: &Model, integer: &[bool], i: usize) -> Option<Vec<Entry>> {
    let (row, bounds) = (model.rows.line(i), model.lp.rows[i]);
    let part: Vec<Entry> = row.iter().copied().filter(|e| !integer[e.index()]).collect();
    let unit = part.first()?.value().abs();
    let fits = part.iter().all(|e| e.value().abs() == unit)
        && row.iter().all(|e| is_whole(e.value() / unit))
        && is_whole(bounds.lower / unit)
        && is_whole(bounds.upper / unit);
    fits.then_some(part)
}

/// For each column, whether it is integer or may be taken to be.
pub(super) fn find(model: &Model, watch: &mut Watch) -> Vec<bool> {
    watch.spend(2 * (PASSES + 1) * model.pass_work());
    let mut integer = model.integer.clone();
    for _ in 0..PASSES {
        for i in (0..model.lp.rows.len()).filter(|&i| model.lp.rows[i].is_fixed()) {
            if let Some(&[only]) = unit_part(model, &integer, i).as_deref() {
                integer[only.index()] = true;
            }
        }
    }
    mark_networks(model, &mut integer);
    integer
}

fn mark_networks(model: &Model, integer: &mut [bool]) {
    let (rows, cols) = (model.lp.rows.len(), model.lp.cols.len());
    let (mut parts, mut col_signs, mut row_signs) =
        (Classes::new(cols), Classes::new(cols), Classes::new(rows));
    // For each column, whether it keeps its part from being a network's transpose, and a network.
    let spoils = model.lp.cols.iter().map(|b| [!(is_whole(b.lower) && is_whole(b.upper)); 2]);
    let mut spoils: Vec<[bool; 2]> = spoils.collect();
    // For each column, its entries in rows that have other continuous columns too.
    let mut shared: Vec<Vec<Entry>> = vec![Vec::new(); cols];
    let agree = |a: Entry, b: Entry| (a.value() > 0.0) == (b.value() > 0.0);
    for i in 0..rows {
        let mut continuous = model.rows.line(i).iter().filter(|e| !integer[e.index()]);
        let Some(first) = continuous.next().map(|e| e.index()) else { continue };
        continuous.for_each(|e| _ = parts.join(first, e.index(), false));
        match unit_part(model, integer, i).as_deref() {
            None => spoils[first] = [true; 2],
            Some([_]) => {}
            Some(part) => {
                let (a, b) = (part[0], part[1]);
                spoils[first][0] |=
                    part.len() > 2 || !col_signs.join(a.index(), b.index(), agree(a, b));
                part.iter().for_each(|e| shared[e.index()].push(Entry::new(i, e.value())));
            }
        }
    }
    for j in 0..cols {
        if let [a, b, ref more @ ..] = shared[j][..] {
            spoils[j][1] |= !more.is_empty() || !row_signs.join(a.index(), b.index(), agree(a, b));
        }
        let part = parts.find(j).0;
        spoils[part] = [0, 1].map(|kind| spoils[part][kind] | spoils[j][kind]);
    }
    for (j, integer) in integer.iter_mut().enumerate() {
        *integer |= spoils[parts.find(j).0] != [true; 2];
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::model::fixture::{INF, mip, model, with_counter};

    #[test]
    fn a_whole_equation_and_a_network_make_columns_whole_and_a_fractional_side_does_not() {
        let rows = [
            (3.0, [2.0, 1.0, 0.0, 0.0, 0.0], 3.0),
            (-INF, [1.0, 0.0, 1.0, -1.0, 0.0], 4.0),
            (-INF, [1.0, 0.0, 0.0, 0.0, 1.0], 2.5),
        ];
        let model = model(&mip([0.0; 5], &rows, std::array::from_fn(|j| (0.0, 9.0, j == 0))));
        assert_eq!(
            with_counter(|counter| find(&model, &mut counter.watch)),
            [true, true, true, true, false]
        );
    }
}
