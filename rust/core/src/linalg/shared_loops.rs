//! Loops over long vectors, and products with sparse matrices, that the threads of a pool share.
//!
//! The parts depend only on the sizes and on the number of threads, and their results are combined
//! in their order. So the sums are the same on every run. Each part runs with the widest vector
//! instructions, for which its closure must be marked `#[inline(always)]`.

use std::ops::Range;

use super::vector::{self, vectorized};
use crate::runtime::ThreadPool;
use crate::sparse::SlicedMatrix;

/// The `N` vectors that a loop writes, or their parts.
type Outputs<'a, const N: usize> = [&'a mut [f64]; N];

impl ThreadPool {
    /// Does `work` for each part of the range up to `len`, with those parts of the `outputs`.
    #[inline(always)]
    pub fn each<const N: usize>(
        &self,
        len: usize,
        outputs: Outputs<N>,
        work: impl Fn(Range<usize>, Outputs<N>) + Sync,
    ) {
        self.fold(len, outputs, work, |(), ()| ());
    }

    /// Like [`Self::each`], and `combine`s the results of the parts.
    #[inline(always)]
    pub fn fold<const N: usize, R: Send>(
        &self,
        len: usize,
        outputs: Outputs<N>,
        work: impl Fn(Range<usize>, Outputs<N>) -> R + Sync,
        combine: impl Fn(R, R) -> R,
    ) -> R {
        let parts = self.jobs(len);
        self.in_parts(len, parts, |k| Some(len * k / parts), outputs, work, combine)
    }

    /// Like [`Self::each`] over the lines of `matrix`, in parts that it can multiply.
    #[inline(always)]
    pub fn each_line<const N: usize>(
        &self,
        matrix: &SlicedMatrix,
        outputs: Outputs<N>,
        work: impl Fn(Range<usize>, Outputs<N>) + Sync,
    ) {
        let (len, parts) = (outputs[0].len(), self.jobs(matrix.work()));
        self.in_parts(len, parts, |k| matrix.start_of_part(k, parts), outputs, work, |(), ()| ());
    }

    /// Part `k` begins at `start(k)`, and without a start it is empty.
    #[inline(always)]
    fn in_parts<const N: usize, R: Send>(
        &self,
        len: usize,
        parts: usize,
        start: impl Fn(usize) -> Option<usize>,
        mut outputs: Outputs<N>,
        work: impl Fn(Range<usize>, Outputs<N>) -> R + Sync,
        combine: impl Fn(R, R) -> R,
    ) -> R {
        let run = |range: Range<usize>, outputs: Outputs<N>| {
            vectorized(
                #[inline(always)]
                || work(range, outputs),
            )
        };
        if parts == 1 {
            return run(0..len, outputs.map(|output| &mut output[..len]));
        }
        let (mut results, mut from) = (Vec::from_iter((0..parts).map(|_| None)), 0);
        self.run(results.iter_mut().zip(1..).map(|(result, k)| {
            let to = if k < parts { start(k).unwrap_or(len) } else { len };
            let (range, run) = (std::mem::replace(&mut from, to)..to, &run);
            let own = outputs
                .each_mut()
                .map(|rest| rest.split_off_mut(..range.len()).expect("it is as long"));
            move || *result = Some(run(range, own))
        }));
        results.into_iter().flatten().reduce(combine).expect("there is a part")
    }

    /// Sets `products[k]` to the product of line `k` of `matrix` and the finite vector `x`, for each
    /// line that it has.
    pub fn multiply(&self, matrix: &SlicedMatrix, x: &[f64], products: &mut [f64]) {
        self.multiply_mapped(matrix, |value| value, x, products);
    }

    /// Like [`Self::multiply`], with each entry changed by `map`, which keeps zero.
    pub fn multiply_mapped(
        &self,
        matrix: &SlicedMatrix,
        map: impl Fn(f64) -> f64 + Sync,
        x: &[f64],
        products: &mut [f64],
    ) {
        self.each_line(
            matrix,
            [products],
            #[inline(always)]
            |lines, [products]| matrix.multiply(lines, &map, x, products),
        );
    }

    /// `target += factor * source`.
    pub fn add_multiple(&self, target: &mut [f64], factor: f64, source: &[f64]) {
        self.each(
            target.len().min(source.len()),
            [target],
            #[inline(always)]
            |part, [target]| vector::add_multiple(target, factor, &source[part]),
        );
    }

    pub fn inner_product(&self, a: &[f64], b: &[f64]) -> f64 {
        self.fold(
            a.len(),
            [],
            #[inline(always)]
            |part, []| vector::inner_product(&a[part.clone()], &b[part]),
            |a, b| a + b,
        )
    }

    pub fn norm(&self, a: &[f64]) -> f64 {
        self.inner_product(a, a).sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sparse::{Entry, SparseMatrix, dot};

    #[test]
    fn any_number_of_threads_gives_the_sums_and_products_of_whole_numbers() {
        let x = Vec::from_iter((0..50).map(f64::from));
        let mut matrix = SparseMatrix::with_capacity(x.len(), 5000, 0);
        (0..5000)
            .for_each(|k| matrix.push_line((0..k % 40).map(|i| Entry::new(i, (k % 7) as f64))));
        let odd = SlicedMatrix::of_lines(&matrix, (1..5000).step_by(2).collect());
        let expected =
            matrix.lines().enumerate().map(|(k, it)| if k % 2 == 1 { dot(it, &x) } else { -1.0 });
        let expected = Vec::from_iter(expected);
        for pool in [1, 2, 7].map(ThreadPool::eager) {
            let mut products = vec![-1.0; 5000];
            pool.multiply(&odd, &x, &mut products);
            assert_eq!(products, expected);
            assert_eq!(pool.inner_product(&x, &x), f64::from(49 * 50 * 99 / 6));
        }
    }
}
