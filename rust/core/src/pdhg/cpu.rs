//! The kernels on one core of the processor.

use super::form::ScaledLp;
use super::kernels::{Kernels, Movement, Step};
use crate::linalg::vector::{greater, inner_product, reduce, vectorized};
use crate::model::Bounds;
use crate::sparse::SlicedMatrix;

/// A variable that has not moved counts as having moved this share of the mean, so that it can set
/// out again.
const LEAST_REACH: f64 = 0.03;

/// The primal or the dual vectors.
struct Side {
    /// The bounds of the columns, or of the rows.
    lower: Vec<f64>,
    upper: Vec<f64>,
    /// Each variable's share of the step size.
    rates: Vec<f64>,
    /// How far each variable has lately moved, beside the others.
    reaches: Vec<f64>,
    point: Vec<f64>,
    anchor: Vec<f64>,
    image: Vec<f64>,
    /// A product with the matrix, which a step replaces by the reflection of the point.
    reflection: Vec<f64>,
}

pub(super) struct Cpu {
    rows: SlicedMatrix,
    columns: SlicedMatrix,
    cost: Vec<f64>,
    x: Side,
    y: Side,
}

#[inline(always)]
fn clamp(value: f64, lower: f64, upper: f64) -> f64 {
    let value = greater(lower, value);
    if upper < value { upper } else { value }
}

impl Side {
    fn new(bounds: &[Bounds], point: Vec<f64>) -> Self {
        let (lower, upper) = bounds.iter().map(|b| (b.lower, b.upper)).unzip();
        let [anchor, image, reflection] = std::array::from_fn(|_| point.clone());
        let (rates, reaches) = (vec![1.0; point.len()], vec![1.0; point.len()]);
        Self { lower, upper, rates, reaches, point, anchor, image, reflection }
    }

    /// Moves each value, whose image is `image(k, rate, value, product, lower, upper)`.
    #[inline(always)]
    fn advance(
        &mut self,
        anchor_share: f64,
        image: impl Fn(usize, f64, f64, f64, f64, f64) -> f64,
    ) {
        let rates = &self.rates[..self.point.len()];
        let len = self.point.len();
        let (point, reflection) = (&mut self.point[..len], &mut self.reflection[..len]);
        let (lower, upper, anchor) = (&self.lower[..len], &self.upper[..len], &self.anchor[..len]);
        for k in 0..len {
            reflection[k] =
                2.0 * image(k, rates[k], point[k], reflection[k], lower[k], upper[k]) - point[k];
            point[k] = reflection[k] + anchor_share * (anchor[k] - reflection[k]);
        }
    }

    /// With the point before the last step in `image`, puts its image there, and the way to that in
    /// `reflection`.
    fn recover_image(&mut self) {
        for (image, reflection) in self.image.iter_mut().zip(&mut self.reflection) {
            (*image, *reflection) = (0.5 * (*reflection + *image), 0.5 * (*reflection - *image));
        }
    }

    /// The square of the norm of `vector` in which the steps are equal.
    fn square(&self, vector: &[f64]) -> f64 {
        reduce(vector, &self.rates, |value, rate| value * value / rate, |a, b| a + b)
    }

    /// Makes the image the point and its anchor, and leaves the anchor's way in `reflection`. Each
    /// reach becomes the geometric mean of itself and that way.
    fn restart(&mut self) {
        for (way, (image, anchor)) in
            self.reflection.iter_mut().zip(self.image.iter().zip(&self.anchor))
        {
            *way = image - anchor;
        }
        self.anchor.copy_from_slice(&self.image);
        self.point.copy_from_slice(&self.image);
        let mean =
            self.reflection.iter().map(|way| way.abs()).sum::<f64>() / self.point.len() as f64;
        if mean.is_normal() {
            for (reach, way) in self.reaches.iter_mut().zip(&self.reflection) {
                *reach = (*reach * (way.abs() / mean + LEAST_REACH)).sqrt();
            }
        }
    }

    /// Sets the greatest rates that the reaches allow: each over its line's sum of the `crossing`
    /// reaches.
    fn fit_rates(&mut self, lines: &SlicedMatrix, crossing: &Self) {
        lines.multiply_mapped(f64::abs, &crossing.reaches, &mut self.rates);
        for (rate, reach) in self.rates.iter_mut().zip(&self.reaches) {
            *rate = if *rate > 0.0 { reach / *rate } else { 1.0 };
        }
    }
}

impl Cpu {
    pub fn new(ScaledLp(lp): ScaledLp) -> Self {
        Self {
            rows: SlicedMatrix::new(&lp.matrix.transpose()),
            columns: SlicedMatrix::new(&lp.matrix),
            x: Side::new(&lp.cols, lp.cols.iter().map(|bounds| bounds.nearest(0.0)).collect()),
            y: Side::new(&lp.rows, vec![0.0; lp.rows.len()]),
            cost: lp.cost,
        }
    }
}

impl Kernels for Cpu {
    fn step(&mut self, Step { tau, sigma, anchor_share }: Step) {
        let Self { rows, columns, cost, x, y } = self;
        vectorized(
            #[inline(always)]
            || {
                let cost = &cost[..x.point.len()];
                columns.multiply(&y.point, &mut x.reflection);
                x.advance(anchor_share, |j, rate, x, product, lower, upper| {
                    clamp(x - tau * rate * (cost[j] - product), lower, upper)
                });
                rows.multiply(&x.reflection, &mut y.reflection);
                y.advance(anchor_share, |_, rate, y, activity, lower, upper| {
                    let sigma = sigma * rate;
                    clamp(0.0, y + sigma * (lower - activity), y + sigma * (upper - activity))
                });
            },
        );
    }

    fn measured_step(&mut self, step: Step) -> Movement {
        for side in [&mut self.x, &mut self.y] {
            side.image.copy_from_slice(&side.point);
        }
        self.step(step);
        let squares = [&mut self.x, &mut self.y].map(|side| {
            side.recover_image();
            side.square(&side.reflection)
        });
        let mut product = vec![0.0; self.y.point.len()];
        self.rows.multiply(&self.x.reflection, &mut product);
        Movement { squares, interaction: inner_product(&product, &self.y.reflection) }
    }

    fn restart(&mut self) -> [f64; 2] {
        self.x.restart();
        self.y.restart();
        self.x.fit_rates(&self.columns, &self.y);
        self.y.fit_rates(&self.rows, &self.x);
        [&self.x, &self.y].map(|side| side.square(&side.reflection).sqrt())
    }

    fn image(&self) -> [Vec<f64>; 2] {
        [self.x.image.clone(), self.y.image.clone()]
    }
}
