//! The matrix by row, partitioned so that pricing touches only the variables that can enter.

use crate::model::tolerances::SOLVE_NOISE;
use crate::sparse::{BitSet, Entry, Packed, SparseMatrix, add_scaled};

/// With more operations than this share of the variables, a product is collected by looking at
/// every variable, and not through a list of those touched.
const DENSE_SHARE: f64 = 0.4;

/// Each row holds first the entries of its *active* variables: nonbasic and not fixed.
#[derive(Clone, Debug, Default)]
pub(super) struct RowMatrix {
    entries: Vec<Entry>,
    /// For each row, where it starts and where its active part ends.
    spans: Vec<[u32; 2]>,
    /// For each entry of the matrix by column, its place in `entries`; and the reverse.
    place: Vec<u32>,
    source: Vec<u32>,
    active: BitSet,
    /// The dense sums of a product. They are zero between products.
    sums: Vec<f64>,
    touched: Packed<u32>,
    /// The multiplications of all products so far.
    pub total_work: u64,
}

impl RowMatrix {
    /// Takes the rows from `first` on from `columns`. The earlier rows must be as they were, and so
    /// must be which of their variables are `active`.
    pub fn lay_out_from(&mut self, first: usize, columns: &SparseMatrix, active: BitSet) {
        let kept = self.spans.get(first).map_or(self.entries.len() as u32, |span| span[0]);
        let mut back = vec![0; columns.width() - first];
        for e in columns.entries().iter().filter(|e| e.index() >= first) {
            back[e.index() - first] += 1;
        }
        self.spans.truncate(first);
        let mut end = kept;
        for back in &mut back {
            self.spans.push([end; 2]);
            end += *back;
            *back = end;
        }
        self.entries.resize(end as usize, Entry::default());
        self.source.resize(end as usize, 0);
        let old_places = std::mem::replace(&mut self.place, Vec::with_capacity(end as usize));
        let mut kept_places = old_places.into_iter().filter(|&place| place < kept);
        for (j, line) in columns.lines().enumerate() {
            let is_active = active.contains(j);
            for e in line {
                let place = if let Some(later) = e.index().checked_sub(first) {
                    // Active entries fill each row from its start, and the others from its end.
                    let (front, back) = (&mut self.spans[e.index()][1], &mut back[later]);
                    let place = if is_active { *front } else { *back - 1 };
                    *front += u32::from(is_active);
                    *back -= u32::from(!is_active);
                    self.entries[place as usize] = Entry::new(j, e.value());
                    place
                } else {
                    kept_places.next().expect("the earlier rows have kept their entries")
                };
                self.source[place as usize] = self.place.len() as u32;
                self.place.push(place);
            }
        }
        self.sums.resize(columns.num_lines(), 0.0);
        self.active = active;
    }

    /// Moves variable `j` to the active or the inactive part of its rows.
    #[inline]
    pub fn set_active(&mut self, columns: &SparseMatrix, j: usize, active: bool) {
        if self.active.replace(j, active) == active {
            return;
        }
        for (k, e) in columns.range(j).zip(columns.line(j)) {
            let end = &mut self.spans[e.index()][1];
            let border = if active { *end } else { *end - 1 } as usize;
            *end = (border + usize::from(active)) as u32;
            let from = self.place[k] as usize;
            self.entries.swap(from, border);
            self.source.swap(from, border);
            self.place[self.source[from] as usize] = from as u32;
            self.place[k] = border as u32;
        }
    }

    /// The active variables, in ascending order.
    #[inline]
    pub fn active(&self) -> impl Iterator<Item = usize> {
        self.active.iter()
    }

    /// The entries of the active variables in row `i`.
    #[inline]
    pub fn active_row(&self, i: usize) -> &[Entry] {
        active_part(&self.entries, self.spans[i])
    }

    /// The nonzeros of `weights' A` at the active variables.
    pub fn price(
        &mut self,
        weights: impl Iterator<Item = Entry> + Clone,
        product: &mut Packed<Entry>,
    ) {
        let work: usize = weights.clone().map(|w| self.active_row(w.index()).len()).sum();
        self.total_work += work as u64;
        let sums = &mut self.sums[..];
        let rows = weights.map(|w| (w.value(), active_part(&self.entries, self.spans[w.index()])));
        let mut product = product.refill(sums.len());
        let mut collect = |j: usize, sum: &mut f64| {
            let value = std::mem::take(sum);
            product.push_if(Entry::new(j, value), value.abs() > SOLVE_NOISE);
        };
        if work as f64 > DENSE_SHARE * sums.len() as f64 {
            rows.for_each(|(weight, row)| add_scaled(sums, weight, row));
            sums.iter_mut().enumerate().for_each(|(j, sum)| collect(j, sum));
        } else {
            let mut touched = self.touched.refill(work);
            for (weight, row) in rows {
                for e in row {
                    let sum = &mut sums[e.index()];
                    touched.push_if(e.index() as u32, sum.to_bits() == 0);
                    *sum += weight * e.value();
                }
            }
            drop(touched);
            self.touched.iter().for_each(|&j| collect(j as usize, &mut sums[j as usize]));
        }
    }
}

#[inline]
fn active_part(entries: &[Entry], [start, end]: [u32; 2]) -> &[Entry] {
    &entries[start as usize..end as usize]
}
