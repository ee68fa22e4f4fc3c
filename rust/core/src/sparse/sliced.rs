//! A sparse matrix that is laid out for products with dense vectors.
//!
//! A loop over short lines of uneven length spends most of its time on mispredicted branches. So
//! neighbouring lines are sorted by length and taken four at a time, entry by entry (Kreutzer and
//! others, "A unified sparse matrix data format for efficient general sparse matrix-vector
//! multiplication on modern processors with wide SIMD units", 2014).

use std::ops::Range;

use super::{Entry, SparseMatrix};

/// The doubles in a vector register of AVX2.
const LANES: usize = 4;

/// So many lines are sorted together: few enough that their products stay in the cache.
const WINDOW: usize = 1024;

/// A longer line is spread over all lanes, as it may have no neighbours of its length.
const LONG: usize = 24;

/// One entry for each lane. A lane whose line has ended has the value zero.
#[derive(Clone, Copy)]
struct Block {
    values: [f64; LANES],
    indices: [u32; LANES],
}

/// Lines that share `len` blocks. They are all the same line if `len` exceeds [`LONG`].
#[derive(Clone, Copy)]
struct Slice {
    lines: [u32; LANES],
    len: u32,
}

/// Where a window of lines begins.
#[derive(Clone, Copy)]
struct Window {
    line: usize,
    slice: usize,
    block: usize,
}

/// Some lines of a matrix.
pub(crate) struct SlicedMatrix {
    windows: Vec<Window>,
    slices: Vec<Slice>,
    blocks: Vec<Block>,
    width: usize,
}

impl SlicedMatrix {
    /// The whole of `matrix`.
    pub fn new(matrix: &SparseMatrix) -> Self {
        Self::of_lines(matrix, (0..matrix.num_lines() as u32).collect())
    }

    /// Only these `lines` of `matrix`, which ascend.
    pub fn of_lines(matrix: &SparseMatrix, mut lines: Vec<u32>) -> Self {
        let line = |k: u32| matrix.line(k as usize);
        let nonzeros: usize = lines.iter().map(|&k| line(k).len()).sum();
        let blocks = Vec::with_capacity((nonzeros + nonzeros / 16) / LANES + LONG);
        let slices = Vec::with_capacity(lines.len() / LANES + 1);
        let mut sliced = Self { windows: Vec::new(), slices, blocks, width: matrix.width() };
        for window in lines.chunks_mut(WINDOW) {
            let (slice, block) = (sliced.slices.len(), sliced.blocks.len());
            sliced.windows.push(Window { line: window[0] as usize, slice, block });
            window.sort_by_key(|&k| line(k).len().min(LONG + 1));
            let (short, long) = window.split_at(window.partition_point(|&k| line(k).len() <= LONG));
            for group in short.chunks(LANES) {
                let lines = std::array::from_fn(|lane| group[lane.min(group.len() - 1)]);
                let (entries, len) = (lines.map(line), line(lines[LANES - 1]).len());
                sliced.slices.push(Slice { lines, len: len as u32 });
                (0..len).for_each(|k| sliced.push_block(|lane| entries[lane].get(k)));
            }
            for &k in long {
                sliced.slices.push(Slice { lines: [k; LANES], len: line(k).len() as u32 });
                line(k).chunks(LANES).for_each(|chunk| sliced.push_block(|lane| chunk.get(lane)));
            }
        }
        sliced
    }

    fn push_block<'a>(&mut self, entry: impl Fn(usize) -> Option<&'a Entry>) {
        let mut block = Block { values: [0.0; LANES], indices: [0; LANES] };
        for lane in 0..LANES {
            let e = entry(lane).copied().unwrap_or_default();
            assert!(e.index() < self.width);
            (block.values[lane], block.indices[lane]) = (e.value(), e.index() as u32);
        }
        self.blocks.push(block);
    }

    /// About the work of a product.
    pub fn work(&self) -> usize {
        LANES * (self.blocks.len() + self.slices.len()) / 2
    }

    /// The line at which part `k` of so many `parts` of about equal work begins, if there is one.
    pub fn start_of_part(&self, k: usize, parts: usize) -> Option<usize> {
        let goal = (self.blocks.len() + self.slices.len()) * k / parts;
        self.windows
            .get(self.windows.partition_point(|it| it.block + it.slice < goal))
            .map(|it| it.line)
    }

    /// Sets `products[k - range.start]` to the product of line `k` and the finite vector `x`, for
    /// each line here that lies in `range`, which must be made of whole parts. Each entry is
    /// changed by `map`, which keeps zero.
    #[inline(always)]
    pub fn multiply(
        &self,
        range: Range<usize>,
        map: impl Fn(f64) -> f64,
        x: &[f64],
        products: &mut [f64],
    ) {
        assert_eq!(x.len(), self.width);
        let [first, end] = [range.start, range.end].map(|line| {
            let window = self.windows.get(self.windows.partition_point(|it| it.line < line));
            window.map_or((self.slices.len(), self.blocks.len()), |it| (it.slice, it.block))
        });
        let mut rest = &self.blocks[first.1..];
        for &Slice { lines, len } in &self.slices[first.0..end.0] {
            let (len, blocks) = (len as usize, rest);
            let (blocks, later) =
                blocks.split_at(if len > LONG { len.div_ceil(LANES) } else { len });
            rest = later;
            let mut sums = [0.0; LANES];
            for block in blocks {
                for (lane, sum) in sums.iter_mut().enumerate() {
                    // SAFETY: `push_block` has checked each index against the length of `x`.
                    let factor = unsafe { x.get_unchecked(block.indices[lane] as usize) };
                    *sum += map(block.values[lane]) * factor;
                }
            }
            if len > LONG {
                products[lines[0] as usize - range.start] =
                    (sums[0] + sums[1]) + (sums[2] + sums[3]);
            } else {
                (0..LANES)
                    .for_each(|lane| products[lines[lane] as usize - range.start] = sums[lane]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::random::Random;
    use crate::sparse::dot;

    #[test]
    fn products_agree_with_those_of_the_plain_matrix() {
        let mut random = Random::new(1);
        for lines in [0, 1, 5, 2 * WINDOW + 3] {
            let mut whole = |most: f64| (random.unit() * most).floor();
            let x: Vec<f64> = (0..3 * LONG).map(|_| whole(100.0)).collect();
            let mut matrix = SparseMatrix::with_capacity(x.len(), lines, 0);
            for _ in 0..lines {
                let len = whole(x.len() as f64) as usize;
                matrix.push_line((0..len).map(|i| Entry::new(i, whole(9.0) - 4.0)));
            }
            let mut products = vec![f64::NAN; lines];
            SlicedMatrix::new(&matrix).multiply(0..lines, |a| a, &x, &mut products);
            assert_eq!(products, matrix.lines().map(|line| dot(line, &x)).collect::<Vec<_>>());
        }
    }
}
