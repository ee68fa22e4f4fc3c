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
//! Conjugate residuals, with the factor as the preconditioner, take that error and the rounding
//! errors out again.

mod analysis;
mod assembly;
mod layout;

use super::form::StandardForm;
use crate::linalg::ldl::Ldl;
use crate::linalg::vector::{add_multiple, inner_product, norm};
use crate::runtime::{Event, Stop, Watch};
use crate::sparse::{add_scaled, dot};
use analysis::Analysis;
use assembly::Assembly;
pub(super) use layout::Layout;

/// Added to the diagonal of each row: a constant, and a share of a few rounding errors, so that
/// the pivots of dependent rows stay positive.
const REGULARIZATION: f64 = 1e-12;
const RELATIVE_REGULARIZATION: f64 = 1e-15;

/// The constant regularization when columns are kept. A row's pivot may then be little else, and
/// the kept columns lose as many digits as its reciprocal has.
const KEPT_REGULARIZATION: f64 = 1e-8;

/// The most corrections of one solution.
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

    fn add_multiple(&mut self, factor: f64, other: &Self) {
        add_multiple(&mut self.dx, factor, &other.dx);
        add_multiple(&mut self.dy, factor, &other.dy);
    }
}

/// The system with its factor. A vector *by node* has the rows and then the kept columns. A vector
/// *by place* has the same entries in the order of elimination.
pub(super) struct System<'a> {
    form: &'a StandardForm,
    kept: Vec<usize>,
    places: Vec<u32>,
    assembly: Assembly,
    ldl: Ldl,
    /// `H^-1`, with zeros for the kept columns.
    weights: Vec<f64>,
    /// By place: `-H` for a kept column, and the regularization for a row.
    diagonal: Vec<f64>,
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

impl<'a> System<'a> {
    /// Returns `None` if the factor is too large.
    pub fn new(
        form: &'a StandardForm,
        layout: Layout,
        threads: usize,
        watch: &mut Watch,
    ) -> Option<Self> {
        let assembly = Assembly::new(form, &layout);
        let solves_per_factorization = layout.solves_per_factorization(form);
        let Layout { kept, analysis: Analysis { ordering, places, structure }, .. } = layout;
        let nonzeros = structure.nonzeros;
        let ldl = Ldl::new(structure, threads)?;
        watch.report(Event::Ordered { ordering, dense_columns: kept.len(), nonzeros });
        Some(Self {
            form,
            assembly,
            ldl,
            weights: vec![0.0; form.num_cols()],
            diagonal: vec![0.0; places.len()],
            residual: vec![0.0; places.len()],
            permuted: vec![0.0; places.len()],
            products: vec![0.0; form.num_cols()],
            corrections: Vec::new(),
            solves_per_factorization,
            kept,
            places,
        })
    }

    /// Factorizes the matrix for the diagonal `h`.
    pub fn factorize(&mut self, h: &[f64], watch: &mut Watch) -> Result<(), Stop> {
        self.weights.iter_mut().zip(h).for_each(|(weight, h)| *weight = h.recip());
        self.diagonal.fill(if self.kept.is_empty() { REGULARIZATION } else { KEPT_REGULARIZATION });
        for (&j, &place) in self.kept.iter().zip(&self.places[self.form.num_rows()..]) {
            (self.weights[j], self.diagonal[place as usize]) = (0.0, -h[j]);
        }
        let form = |node: usize, column: &mut [f64], places: &[u32]| {
            self.assembly.form(node, &self.weights, column, places);
            let diagonal = &mut column[places[node] as usize];
            *diagonal += RELATIVE_REGULARIZATION * *diagonal + self.diagonal[node];
        };
        self.ldl.factorize(form, watch)
    }

    /// Solves the system by the factor alone.
    pub fn solve(&mut self, g: &[f64], r: &[f64], solution: &mut Unknowns) {
        for ((dx, g), weight) in solution.dx.iter_mut().zip(g).zip(&self.weights) {
            *dx = -weight * g;
        }
        solution.dy.fill(0.0);
        self.find_residual(g, r, solution);
        self.correct(solution);
    }

    /// Corrects `solution` until the norm of its residual is at most `tolerance`, or stops falling.
    /// Returns the norm that it had at first.
    pub fn refine(&mut self, g: &[f64], r: &[f64], solution: &mut Unknowns, tolerance: f64) -> f64 {
        self.find_residual(g, r, solution);
        let first_size = norm(&self.residual);
        let mut size = first_size;
        if size <= tolerance {
            return size;
        }
        let mut corrections = std::mem::take(&mut self.corrections);
        for k in 0..MAX_CORRECTIONS {
            if k == corrections.len() {
                corrections.push((Unknowns::zeros(self.form), vec![0.0; self.places.len()]));
            }
            let (earlier, later) = corrections.split_at_mut(k);
            let (correction, image) = &mut later[0];
            correction.dx.fill(0.0);
            correction.dy.fill(0.0);
            self.correct(correction);
            self.apply(correction, image);
            for (other, other_image) in earlier {
                let share = projection(image, other_image);
                correction.add_multiple(-share, other);
                add_multiple(image, -share, other_image);
            }
            let step = projection(&self.residual, image);
            if !step.is_finite() {
                break;
            }
            solution.add_multiple(step, correction);
            add_multiple(&mut self.residual, -step, image);
            let before = std::mem::replace(&mut size, norm(&self.residual));
            if size <= tolerance || size > STAGNATION * before {
                break;
            }
        }
        self.corrections = corrections;
        first_size
    }

    /// Sets `image` to the left-hand side for `unknowns`, by node. The other equations hold by
    /// construction.
    fn apply(&self, unknowns: &Unknowns, image: &mut [f64]) {
        let Unknowns { dx, dy } = unknowns;
        let (of_rows, of_kept) = image.split_at_mut(dy.len());
        of_rows.iter_mut().zip(self.form.rows.lines()).for_each(|(sum, row)| *sum = dot(row, dx));
        for ((sum, &j), &place) in of_kept.iter_mut().zip(&self.kept).zip(&self.places[dy.len()..])
        {
            *sum = self.diagonal[place as usize] * dx[j] + dot(self.form.columns.line(j), dy);
        }
    }

    fn find_residual(&mut self, g: &[f64], r: &[f64], solution: &Unknowns) {
        let mut residual = std::mem::take(&mut self.residual);
        self.apply(solution, &mut residual);
        let (of_rows, of_kept) = residual.split_at_mut(r.len());
        of_rows.iter_mut().zip(r).for_each(|(found, wanted)| *found = wanted - *found);
        of_kept.iter_mut().zip(&self.kept).for_each(|(found, &j)| *found = g[j] - *found);
        self.residual = residual;
    }

    /// Adds to `unknowns`, whose `dy` is zero, what the factor gives for the residual.
    fn correct(&mut self, unknowns: &mut Unknowns) {
        let Unknowns { dx, dy } = unknowns;
        for (&place, &value) in self.places.iter().zip(&self.residual) {
            self.permuted[place as usize] = value;
        }
        self.ldl.solve(&mut self.permuted);
        self.products.fill(0.0);
        for ((dy, &place), row) in dy.iter_mut().zip(&self.places).zip(self.form.rows.lines()) {
            *dy = self.permuted[place as usize];
            add_scaled(&mut self.products, *dy, row);
        }
        for ((dx, weight), product) in dx.iter_mut().zip(&self.weights).zip(&self.products) {
            *dx += weight * product;
        }
        for (&j, &place) in self.kept.iter().zip(&self.places[dy.len()..]) {
            dx[j] += self.permuted[place as usize];
        }
    }
}

/// The multiple of `onto` that is nearest to `vector`.
fn projection(vector: &[f64], onto: &[f64]) -> f64 {
    inner_product(vector, onto) / inner_product(onto, onto)
}
