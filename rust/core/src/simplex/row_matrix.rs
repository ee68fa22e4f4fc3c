//! The matrix by row, partitioned so that pricing touches only the variables that can enter.

use crate::model::tolerances::SOLVE_NOISE;
use crate::sparse::{Entry, Packed, SparseMatrix, add_scaled};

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
    active: Vec<bool>,
    /// The dense sums of a product. They are zero between products.
    sums: Vec<f64>,
    touched: Packed<u32>,
    /// The multiplications of all products so far.
    pub total_work: u64,
}

impl RowMatrix {
    pub fn new(columns: &SparseMatrix, active: Vec<bool>) -> Self {
        let mut end = 0;
        let spans = columns.cross_counts().into_iter().map(|count| {
            end += count;
            [end - count; 2]
        });
        let mut spans: Vec<_> = spans.collect();
        // Active entries fill each row from its start, and the others from its end.
        let mut back: Vec<u32> = spans.iter().skip(1).map(|span| span[0]).chain([end]).collect();
        let size = columns.entries().len();
        let (mut entries, mut place, mut source) =
            (vec![Entry::default(); size], vec![0; size], vec![0; size]);
        for (j, &is_active) in active.iter().enumerate() {
            for (k, e) in columns.range(j).zip(columns.line(j)) {
                let i = e.index();
                place[k] = if is_active { spans[i][1] } else { back[i] - 1 };
                spans[i][1] += u32::from(is_active);
                back[i] -= u32::from(!is_active);
                entries[place[k] as usize] = Entry::new(j, e.value());
                source[place[k] as usize] = k as u32;
            }
        }
        let sums = vec![0.0; active.len()];
        Self {
            entries,
            spans,
            place,
            source,
            active,
            sums,
            touched: Packed::default(),
            total_work: 0,
        }
    }

    /// Moves variable `j` to the active or the inactive part of its rows.
    #[inline]
    pub fn set_active(&mut self, columns: &SparseMatrix, j: usize, active: bool) {
        if std::mem::replace(&mut self.active[j], active) == active {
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
