//! A sparse matrix that can be edited, and read by row and by column.

use std::collections::TryReserveError;

use super::{Entry, Lists, SparseMatrix};

/// Twice this many links fit in the second-level cache. It is no power of two, which would map the
/// ends of all bands to the same cache sets.
const BAND: usize = 20_004;

/// A nonzero as seen from its row or from its column.
#[derive(Clone, Copy, Debug, Default)]
pub struct Link {
    value: f64,
    index: u32,
    /// The place of the same nonzero in the crossing line.
    twin: u32,
}

impl Link {
    /// The crossing line: the column when seen from a row, the row when seen from a column.
    #[inline]
    pub fn index(self) -> usize {
        self.index as usize
    }

    /// The nonzero.
    #[inline]
    pub fn value(self) -> f64 {
        self.value
    }

    /// The nonzero as an entry of its line.
    #[inline]
    pub fn entry(self) -> Entry {
        Entry::new(self.index(), self.value)
    }
}

/// A link without a twin.
impl From<Entry> for Link {
    #[inline]
    fn from(e: Entry) -> Self {
        Self { value: e.value(), index: e.index() as u32, twin: 0 }
    }
}

/// Each nonzero is stored in its row and in its column, and each copy knows the other's place.
/// So adding or removing a nonzero takes constant time. Removal reorders the lines it touches.
#[derive(Clone, Debug, Default)]
pub struct CrossMatrix {
    rows: Lists<Link>,
    cols: Lists<Link>,
    nonzeros: usize,
}

impl CrossMatrix {
    /// The matrix whose columns are the lines of `columns`.
    pub fn from_columns(columns: &SparseMatrix) -> Self {
        let lines = columns.lines().map(|line| line.iter().copied());
        Self::from_entries(columns.width(), columns.entries().len(), lines)
    }

    /// The matrix with this many `rows`, and at most so many `nonzeros`, that has these `columns`.
    pub fn from_entries(
        rows: usize,
        nonzeros: usize,
        columns: impl Iterator<Item: Iterator<Item = Entry>>,
    ) -> Self {
        let cols = Lists::with_capacity(columns.size_hint().0, nonzeros);
        let mut matrix = Self { rows: Lists::with_capacity(rows, nonzeros), cols, nonzeros };
        let mut counts = vec![0; rows];
        for column in columns {
            matrix.cols.push_list(column.map(|e| {
                counts[e.index()] += 1;
                Link { value: e.value(), index: e.index() as u32, twin: counts[e.index()] - 1 }
            }));
        }
        let mut starts = Vec::with_capacity(rows);
        for count in counts {
            starts.push(matrix.rows.pool().len() as u32);
            matrix.rows.push_list(std::iter::repeat_n(Link::default(), count as usize));
        }
        fill_rows(matrix.rows.pool_mut(), &starts, &matrix.cols);
        Self { nonzeros: matrix.cols.pool().len(), ..matrix }
    }

    /// The nonzeros of each column. It frees the memory of the rows.
    pub fn into_columns(self) -> Lists<Link> {
        self.cols
    }

    /// The number of rows.
    pub fn num_rows(&self) -> usize {
        self.rows.num_lists()
    }

    /// The number of columns.
    pub fn num_cols(&self) -> usize {
        self.cols.num_lists()
    }

    /// The number of nonzeros.
    pub fn nonzeros(&self) -> usize {
        self.nonzeros
    }

    /// Appends so many empty rows, or else columns.
    pub fn try_push_empty(&mut self, are_rows: bool, count: usize) -> Result<(), TryReserveError> {
        if are_rows { &mut self.rows } else { &mut self.cols }.try_push_empty(count)
    }

    /// The nonzeros of row `i`.
    #[inline]
    pub fn row(&self, i: usize) -> &[Link] {
        self.rows.get(i)
    }

    /// The nonzeros of column `j`.
    #[inline]
    pub fn col(&self, j: usize) -> &[Link] {
        self.cols.get(j)
    }

    /// Stores a nonzero where there is none yet.
    #[inline]
    pub fn insert(&mut self, i: usize, j: usize, value: f64) {
        let (in_row, in_col) = (self.rows.len(i) as u32, self.cols.len(j) as u32);
        self.rows.push(i, Link { value, index: j as u32, twin: in_col });
        self.cols.push(j, Link { value, index: i as u32, twin: in_row });
        self.nonzeros += 1;
    }

    /// Gives the nonzero at `place` of row `i` another `value`, which is not zero.
    pub fn replace(&mut self, i: usize, place: usize, value: f64) {
        let link = &mut self.rows.get_mut(i)[place];
        link.value = value;
        self.cols.get_mut(link.index())[link.twin as usize].value = value;
    }

    /// The place of column `j` in row `i`. Searches the shorter of the two lines.
    pub fn find(&self, i: usize, j: usize) -> Option<usize> {
        let (row, col) = (self.row(i), self.col(j));
        if row.len() <= col.len() {
            row.iter().position(|link| link.index() == j)
        } else {
            col.iter().find(|link| link.index() == i).map(|link| link.twin as usize)
        }
    }

    /// Removes the nonzero at `place` of row `i`.
    pub fn remove(&mut self, i: usize, place: usize) {
        let link = self.row(i)[place];
        unlink(&mut self.rows, &mut self.cols, i, place);
        unlink(&mut self.cols, &mut self.rows, link.index(), link.twin as usize);
        self.nonzeros -= 1;
    }

    /// Removes every nonzero of row `i`.
    pub fn clear_row(&mut self, i: usize) {
        self.nonzeros -= clear_line(&mut self.rows, &mut self.cols, i);
    }

    /// Removes every nonzero of column `j`.
    pub fn clear_col(&mut self, j: usize) {
        self.nonzeros -= clear_line(&mut self.cols, &mut self.rows, j);
    }
}

/// Writes the twin of each link of `cols` into `pool`, where the rows begin at `starts`.
///
/// Going straight to its place would miss the cache for each link of a large matrix. So a link is
/// first appended to its band of the pool, and then each band is put in order.
fn fill_rows(pool: &mut [Link], starts: &[u32], cols: &Lists<Link>) {
    let mut ends: Vec<usize> = (0..pool.len()).step_by(BAND).collect();
    let mut offsets = vec![0_u16; pool.len()];
    for j in 0..cols.num_lists() {
        for (link, twin) in cols.get(j).iter().zip(0..) {
            let place = (starts[link.index()] + link.twin) as usize;
            let end = &mut ends[place / BAND];
            pool[*end] = Link { value: link.value, index: j as u32, twin };
            offsets[*end] = (place % BAND) as u16;
            *end += 1;
        }
    }
    let mut unordered = Vec::new();
    for (band, offsets) in pool.chunks_mut(BAND).zip(offsets.chunks(BAND)) {
        band.clone_into(&mut unordered);
        unordered.iter().zip(offsets).for_each(|(&link, &offset)| band[offset as usize] = link);
    }
}

/// Takes one copy of a nonzero out of line `k`, and tells the twin of the link that fills the gap.
#[inline]
fn unlink(lines: &mut Lists<Link>, crossing: &mut Lists<Link>, k: usize, place: usize) {
    lines.swap_remove(k, place);
    if let Some(moved) = lines.get(k).get(place) {
        crossing.get_mut(moved.index())[moved.twin as usize].twin = place as u32;
    }
}

fn clear_line(lines: &mut Lists<Link>, crossing: &mut Lists<Link>, k: usize) -> usize {
    let len = lines.len(k);
    for place in 0..len {
        let link = lines.get(k)[place];
        unlink(crossing, lines, link.index(), link.twin as usize);
    }
    lines.clear(k);
    len
}
