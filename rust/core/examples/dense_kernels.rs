//! Prints the speed of the interior-point method's factorization on a dense factor, beside that of
//! faer's own matrix product: `cargo run --release --example dense_kernels`.

use std::time::Instant;

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par};
use glprs_core::ipm::Options;
use glprs_core::lp::interior;
use glprs_core::model::{Bounds, Lp};
use glprs_core::runtime::{Ordering, Unwatched};
use glprs_core::sparse::{Entry, SparseMatrix};

const SIZES: [usize; 3] = [1000, 3000, 6000];
const ITERATIONS: u64 = 3;

/// The least of three times of `work`, in seconds.
fn seconds(mut work: impl FnMut()) -> f64 {
    let time = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    (0..3).map(time).fold(f64::INFINITY, f64::min)
}

/// A problem whose first row meets all others, which fills the factor in the natural order.
fn star(size: usize) -> Lp {
    let mut matrix = SparseMatrix::with_capacity(size, size, 2 * size);
    (1..size).for_each(|i| matrix.push_line([Entry::new(0, 1.0), Entry::new(i, 1.0)]));
    let at_least = |lower| Bounds::new(lower, f64::INFINITY);
    let cost = (1..size).map(|j| (1 + j % 7) as f64).collect();
    let (rows, cols) = (vec![at_least(1.0); size], vec![at_least(0.0); size - 1]);
    Lp { matrix, cost, offset: 0.0, rows, cols }
}

/// The operations for each second of a whole iteration, of which only the factorization's count.
fn factorization_rate(size: usize) -> f64 {
    let (lp, ordering) = (star(size), Some(Ordering::Natural));
    let plain = Options { ordering, presolve: false, fallback: false, ..Options::default() };
    let time = |iteration_limit| {
        let options = Options { iteration_limit, ..plain };
        seconds(|| {
            assert_eq!(interior::solve(&lp, &options, &mut Unwatched).iterations, iteration_limit)
        })
    };
    ITERATIONS as f64 * (size as f64).powi(3) / 3.0 / (time(ITERATIONS) - time(0))
}

fn product_rate(size: usize) -> f64 {
    let (factor, mut product) = (Mat::<f64>::ones(size, size), Mat::<f64>::zeros(size, size));
    let time = seconds(|| matmul(&mut product, Accum::Replace, &factor, &factor, 1.0, Par::Seq));
    2.0 * (size as f64).powi(3) / time
}

fn main() {
    println!("GFLOP/s of faer's product: {:.1}", product_rate(SIZES[1]) / 1e9);
    for size in SIZES {
        println!("GFLOP/s of a factor with {size} rows: {:.1}", factorization_rate(size) / 1e9);
    }
}
