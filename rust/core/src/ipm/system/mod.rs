//! The linear system of a Newton step, for a positive diagonal `H`:
//!
//! ```text
//! -H dx + A' dy = g
//!  A dx         = r
//! ```
//!
//! Eliminating every `dx[j]` gives the normal equations `A H^-1 A'`. A dense column would fill
//! them, so it is *kept* as an unknown instead, and the matrix is quasi-definite (Vanderbei,
//! "Symmetric quasidefinite matrices", 1995). The factor is that of a slightly regularized matrix.
//! Generalized conjugate residuals (Eisenstat, Elman and Schultz, 1983), with the factor as the
//! preconditioner, take that error and the rounding errors out again.

mod analysis;
mod assembly;
mod layout;

use super::form::StandardForm;
use crate::linalg::ldl::Ldl;
use crate::linalg::ordering::inverse;
use crate::runtime::{Event, Stop, ThreadPool, Watch};
use crate::sparse::SlicedMatrix;
use analysis::Analysis;
use assembly::Assembly;
pub(super) use layout::Layout;

/// Added to the diagonal of each row: a constant, and a share of a few rounding errors, so that
/// the pivots of dependent rows stay positive.
const REGULARIZATION: f64 = 1e-12;
const RELATIVE_REGULARIZATION: f64 = 1e-15;

/// With kept columns a row's pivot may be little else than its regularization, and those columns
/// lose as many digits as its reciprocal has. So the constant grows by this factor, up to this
/// limit, whenever the corrections leave a residual that is this many times too large.
const REGULARIZATION_GROWTH: f64 = 10.0;
const MAX_REGULARIZATION: f64 = 1e-8;
const FAILED_RESIDUAL_RATIO: f64 = 10.0;

/// The most corrections of one solution. Each costs a solve, and keeps two vectors.
const MAX_CORRECTIONS: usize = 8;

/// A correction that leaves more than this share of the residual is the last.
const STAGNATION: f64 = 0.9;

/// A solution, or a correction of one.
#[derive(Clone, Default)]
pub(super) struct Unknowns {
    pub dx: Vec<f64>,
    pub dy: Vec<f64>,
}

impl Unknowns {
    pub fn zeros(form: &StandardForm) -> Self {
        Self { dx: vec![0.0; form.num_cols()], dy: vec![0.0; form.num_rows()] }
    }

    fn add_multiple(&mut self, factor: f64, other: &Self, pool: &ThreadPool) {
        pool.add_multiple(&mut self.dx, factor, &other.dx);
        pool.add_multiple(&mut self.dy, factor, &other.dy);
    }
}

/// A column that stays in the system, and its place in the order of elimination.
#[derive(Clone, Copy)]
struct Kept {
    column: u32,
    place: u32,
}

/// The system with its factor. A vector *by node* has the rows and then the kept columns. A vector
/// *by place* has the same entries in the order of elimination.
pub(super) struct System {
    pub pool: ThreadPool,
    rows: SlicedMatrix,
    eliminated_columns: SlicedMatrix,
    kept_columns: SlicedMatrix,
    kept: Vec<Kept>,
    /// The place of each row, in ascending order.
    places: Vec<u32>,
    assembly: Assembly,
    ldl: Ldl,
    /// `H^-1`, with zeros for the kept columns.
    weights: Vec<f64>,
    /// The diagonal of the matrix, by place: `-H` for a kept column.
    diagonal: Vec<f64>,
    /// The constant that is added to the diagonal of each row.
    regularization: f64,
    /// The residual of the system, by node.
    residual: Vec<f64>,
    /// The right-hand side and then the solution of a solve with the factor, by place.
    permuted: Vec<f64>,
    /// `A' dy`.
    products: Vec<f64>,
    /// Earlier corrections with their images by node, which are orthogonal.
    corrections: Vec<(Unknowns, Vec<f64>)>,
    /// How many solves cost as much as a factorization.
    pub solves_per_factorization: f64,
}

impl System {
    /// Renumbers `form` to suit `layout`, and takes its matrix. Returns `None` if the factor is too
    /// large.
    pub fn new(
        form: &mut StandardForm,
        layout: Layout,
        pool: ThreadPool,
        watch: &mut Watch,
    ) -> Option<Self> {
        let solves_per_factorization = layout.solves_per_factorization(form);
        let Layout { kept, analysis: Analysis { ordering, places, structure }, .. } = layout;
        let (nodes, nonzeros) = (places.len(), structure.nonzeros);
        let ldl = Ldl::new(structure, &pool)?;
        watch.report(Event::Ordered { ordering, dense_columns: kept.len(), nonzeros });

        let mut row_order = inverse(&places);
        row_order.retain(|&node| (node as usize) < form.num_rows());
        let (columns, new_index) = form.renumber(&row_order);
        let kept = kept.iter().zip(&places[form.num_rows()..]);
        let mut kept: Vec<_> =
            kept.map(|(&j, &place)| Kept { column: new_index[j], place }).collect();
        kept.sort_unstable_by_key(|kept| kept.column);
        let mut left_out = kept.iter().map(|kept| kept.column).peekable();
        let all = 0..form.num_cols() as u32;
        let eliminated: Vec<u32> = all.filter(|j| left_out.next_if_eq(j).is_none()).collect();
        let places: Vec<u32> = row_order.iter().map(|&row| places[row as usize]).collect();
        Some(Self {
            pool,
            rows: SlicedMatrix::new(&columns.transpose()),
            assembly: Assembly::new(&columns, &places, &eliminated, &kept),
            eliminated_columns: SlicedMatrix::of_lines(&columns, eliminated),
            kept_columns: SlicedMatrix::of_lines(&columns, kept.iter().map(|k| k.column).collect()),
            ldl,
            weights: vec![0.0; form.num_cols()],
            diagonal: vec![0.0; nodes],
            residual: vec![0.0; nodes],
            permuted: vec![0.0; nodes],
            products: vec![0.0; form.num_cols()],
            corrections: Vec::new(),
            solves_per_factorization,
            regularization: REGULARIZATION,
            kept,
            places,
        })
    }

    /// Goes on with the threads of another `pool`.
    pub fn use_pool(&mut self, pool: ThreadPool) {
        self.ldl.divide_among(&pool);
        self.pool = pool;
    }

    /// Sets `products` to `A x`.
    #[inline(always)]
    pub fn multiply(&self, x: &[f64], products: &mut [f64]) {
        self.pool.multiply(&self.rows, x, products);
    }

    /// Sets `products` to `A' y`.
    #[inline(always)]
    pub fn multiply_transposed(&self, y: &[f64], products: &mut [f64]) {
        self.pool.multiply(&self.eliminated_columns, y, products);
        self.pool.multiply(&self.kept_columns, y, products);
    }

    /// Factorizes the matrix for the diagonal `h`.
    #[inline(always)]
    pub fn factorize(&mut self, h: &[f64], watch: &mut Watch) -> Result<(), Stop> {
        self.weights.iter_mut().zip(h).for_each(|(weight, h)| *weight = h.recip());
        for &Kept { column, place } in &self.kept {
            self.weights[column as usize] = 0.0;
            self.diagonal[place as usize] = -h[column as usize];
        }
        self.pool.multiply_mapped(&self.rows, |a| a * a, &self.weights, &mut self.residual);
        for (&place, sum) in self.places.iter().zip(&self.residual) {
            self.diagonal[place as usize] =
                sum + (RELATIVE_REGULARIZATION * sum + self.regularization);
        }
        let form = |node: usize, column: &mut [f64], places: &[u32]| {
            self.assembly.form(node, &self.weights, column, places);
            column[places[node] as usize] = self.diagonal[node];
        };
        self.ldl.factorize(form, &self.pool, watch)
    }

    /// Solves the system by the factor alone.
    #[inline(always)]
    pub fn solve(&mut self, g: &[f64], r: &[f64], solution: &mut Unknowns) {
        self.pool.each(
            g.len(),
            [&mut solution.dx],
            #[inline(always)]
            |part, [dx]| {
                for ((dx, g), weight) in
                    dx.iter_mut().zip(&g[part.clone()]).zip(&self.weights[part])
                {
                    *dx = -weight * g;
                }
            },
        );
        self.pool.multiply(&self.rows, &solution.dx, &mut solution.dy);
        for ((&place, wanted), found) in self.places.iter().zip(r).zip(&solution.dy) {
            self.permuted[place as usize] = wanted - found;
        }
        for &Kept { column, place } in &self.kept {
            self.permuted[place as usize] = g[column as usize];
        }
        self.substitute(solution);
    }

    /// Corrects `solution` until the norm of its residual is at most `tolerance`, or stops falling.
    /// Returns the norm that it had at first.
    #[inline(always)]
    pub fn refine(&mut self, g: &[f64], r: &[f64], solution: &mut Unknowns, tolerance: f64) -> f64 {
        self.find_residual(g, r, solution);
        let first_size = self.pool.norm(&self.residual);
        let mut size = first_size;
        if size <= tolerance {
            return size;
        }
        let mut corrections = std::mem::take(&mut self.corrections);
        for k in 0..MAX_CORRECTIONS {
            if k == corrections.len() {
                corrections.push((solution.clone(), self.residual.clone()));
            }
            let (earlier, later) = corrections.split_at_mut(k);
            let (correction, image) = &mut later[0];
            self.correct(correction);
            self.apply(correction, image);
            for (other, other_image) in earlier {
                let share = projection(image, other_image, &self.pool);
                correction.add_multiple(-share, other, &self.pool);
                self.pool.add_multiple(image, -share, other_image);
            }
            let step = projection(&self.residual, image, &self.pool);
            if !step.is_finite() {
                break;
            }
            solution.add_multiple(step, correction, &self.pool);
            self.pool.add_multiple(&mut self.residual, -step, image);
            let before = std::mem::replace(&mut size, self.pool.norm(&self.residual));
            if size <= tolerance || size > STAGNATION * before {
                break;
            }
        }
        self.corrections = corrections;
        if size > FAILED_RESIDUAL_RATIO * tolerance && !self.kept.is_empty() {
            self.regularization =
                (REGULARIZATION_GROWTH * self.regularization).min(MAX_REGULARIZATION);
        }
        first_size
    }

    /// Sets `image` to the left-hand side for `unknowns`, by node. The other equations hold by
    /// construction.
    #[inline(always)]
    fn apply(&mut self, unknowns: &Unknowns, image: &mut [f64]) {
        let Unknowns { dx, dy } = unknowns;
        self.pool.multiply(&self.rows, dx, image);
        self.pool.multiply(&self.kept_columns, dy, &mut self.products);
        for (sum, &Kept { column, place }) in image[dy.len()..].iter_mut().zip(&self.kept) {
            let j = column as usize;
            *sum = self.diagonal[place as usize] * dx[j] + self.products[j];
        }
    }

    #[inline(always)]
    fn find_residual(&mut self, g: &[f64], r: &[f64], solution: &Unknowns) {
        let mut residual = std::mem::take(&mut self.residual);
        self.apply(solution, &mut residual);
        let (of_rows, of_kept) = residual.split_at_mut(r.len());
        of_rows.iter_mut().zip(r).for_each(|(found, wanted)| *found = wanted - *found);
        for (found, kept) in of_kept.iter_mut().zip(&self.kept) {
            *found = g[kept.column as usize] - *found;
        }
        self.residual = residual;
    }

    /// Sets `correction` to what the factor gives for the residual.
    #[inline(always)]
    fn correct(&mut self, correction: &mut Unknowns) {
        let places = self.places.iter().copied().chain(self.kept.iter().map(|kept| kept.place));
        places
            .zip(&self.residual)
            .for_each(|(place, &value)| self.permuted[place as usize] = value);
        correction.dx.fill(0.0);
        self.substitute(correction);
    }

    /// Solves with the factor for the right-hand side `permuted`. Sets `dy`, and adds to `dx`.
    #[inline(always)]
    fn substitute(&mut self, unknowns: &mut Unknowns) {
        let Unknowns { dx, dy } = unknowns;
        self.ldl.solve(&mut self.permuted, &self.pool);
        dy.iter_mut()
            .zip(&self.places)
            .for_each(|(dy, &place)| *dy = self.permuted[place as usize]);
        self.pool.each_line(
            &self.eliminated_columns,
            [dx, &mut self.products],
            #[inline(always)]
            |part, [dx, products]| {
                self.eliminated_columns.multiply(part.clone(), |a| a, dy, products);
                for ((dx, weight), product) in dx.iter_mut().zip(&self.weights[part]).zip(products)
                {
                    *dx += weight * *product;
                }
            },
        );
        for &Kept { column, place } in &self.kept {
            dx[column as usize] = self.permuted[place as usize];
        }
    }
}

/// The multiple of `onto` that is nearest to `vector`.
fn projection(vector: &[f64], onto: &[f64], pool: &ThreadPool) -> f64 {
    pool.inner_product(vector, onto) / pool.inner_product(onto, onto)
}
