//! The kernels on the cores of the processor.

use super::form::ScaledLp;
use super::kernels::{Kernels, Movement, Step};
use crate::linalg::vector::{greater, inner_product, reduce};
use crate::model::Bounds;
use crate::runtime::ThreadPool;
use crate::sparse::SlicedMatrix;

/// A variable that has not moved counts as having moved this share of the mean, so that it can set
/// out again.
const LEAST_REACH: f64 = 0.03;

/// The primal or the dual vectors.
struct Side {
    /// The bounds of the columns, or of the rows.
    lower: Vec<f64>,
    upper: Vec<f64>,
    /// The costs of the columns. Those of the rows are zero, and never read.
    cost: Vec<f64>,
    /// Each variable's share of the step size.
    rates: Vec<f64>,
    /// How far each variable has lately moved, relative to the mean.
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
    x: Side,
    y: Side,
}

#[inline(always)]
fn clamp(value: f64, lower: f64, upper: f64) -> f64 {
    let value = greater(lower, value);
    if upper < value { upper } else { value }
}

impl Side {
    fn new(bounds: &[Bounds], cost: Vec<f64>, point: Vec<f64>) -> Self {
        let (lower, upper) = bounds.iter().map(|b| (b.lower, b.upper)).unzip();
        let [anchor, image, reflection] = std::array::from_fn(|_| point.clone());
        let (rates, reaches) = (vec![1.0; point.len()], vec![1.0; point.len()]);
        Self { lower, upper, cost, rates, reaches, point, anchor, image, reflection }
    }

    /// Moves each value, whose image is `image(cost, rate, value, product, lower, upper)`. The
    /// product is that of its line of `matrix` and `crossing`.
    #[inline(always)]
    fn advance(
        &mut self,
        (matrix, crossing): (&SlicedMatrix, &[f64]),
        anchor_share: f64,
        image: impl Fn(f64, f64, f64, f64, f64, f64) -> f64 + Sync,
        pool: &ThreadPool,
    ) {
        pool.each_line(
            matrix,
            [&mut self.point, &mut self.reflection],
            #[inline(always)]
            |part, [point, reflection]| {
                let (first, len) = (part.start, point.len());
                matrix.multiply(part, |a| a, crossing, reflection);
                let (rates, anchor) = (&self.rates[first..][..len], &self.anchor[first..][..len]);
                let (lower, upper) = (&self.lower[first..][..len], &self.upper[first..][..len]);
                let (reflection, cost) = (&mut reflection[..len], &self.cost[first..][..len]);
                for k in 0..len {
                    let image =
                        image(cost[k], rates[k], point[k], reflection[k], lower[k], upper[k]);
                    reflection[k] = 2.0 * image - point[k];
                    point[k] = reflection[k] + anchor_share * (anchor[k] - reflection[k]);
                }
            },
        );
    }

    /// `image` holds the point before the last step. Replaces that point by its image, and puts
    /// their difference in `reflection`.
    fn recover_image(&mut self) {
        for (image, reflection) in self.image.iter_mut().zip(&mut self.reflection) {
            (*image, *reflection) = (0.5 * (*reflection + *image), 0.5 * (*reflection - *image));
        }
    }

    /// The square of the norm of `vector` in which the steps are equal.
    fn square(&self, vector: &[f64]) -> f64 {
        reduce(vector, &self.rates, |value, rate| value * value / rate, |a, b| a + b)
    }

    /// Makes the image the point and its anchor, and leaves the anchor's change in `reflection`.
    /// Each reach becomes the geometric mean of itself and that change.
    fn restart(&mut self) {
        for (change, (image, anchor)) in
            self.reflection.iter_mut().zip(self.image.iter().zip(&self.anchor))
        {
            *change = image - anchor;
        }
        self.anchor.copy_from_slice(&self.image);
        self.point.copy_from_slice(&self.image);
        let mean = self.reflection.iter().map(|change| change.abs()).sum::<f64>()
            / self.point.len() as f64;
        if mean.is_normal() {
            for (reach, change) in self.reaches.iter_mut().zip(&self.reflection) {
                *reach = (*reach * (change.abs() / mean + LEAST_REACH)).sqrt();
            }
        }
    }

    /// Sets the greatest rates that the reaches allow: each over its line's sum of the `crossing`
    /// reaches.
    fn fit_rates(&mut self, lines: &SlicedMatrix, crossing: &Self, pool: &ThreadPool) {
        pool.multiply_mapped(lines, f64::abs, &crossing.reaches, &mut self.rates);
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
            x: Side::new(
                &lp.cols,
                lp.cost,
                lp.cols.iter().map(|bounds| bounds.nearest(0.0)).collect(),
            ),
            y: Side::new(&lp.rows, vec![0.0; lp.rows.len()], vec![0.0; lp.rows.len()]),
        }
    }
}

impl Kernels for Cpu {
    fn step(&mut self, Step { tau, sigma, anchor_share }: Step, pool: &ThreadPool) {
        let Self { rows, columns, x, y } = self;
        let primal = move |cost: f64, rate: f64, x: f64, product: f64, lower, upper| {
            clamp(x - tau * rate * (cost - product), lower, upper)
        };
        let dual = move |_, rate: f64, y: f64, activity: f64, lower: f64, upper: f64| {
            let sigma = sigma * rate;
            clamp(0.0, y + sigma * (lower - activity), y + sigma * (upper - activity))
        };
        x.advance((columns, &y.point), anchor_share, primal, pool);
        y.advance((rows, &x.reflection), anchor_share, dual, pool);
    }

    fn measured_step(&mut self, step: Step, pool: &ThreadPool) -> Movement {
        for side in [&mut self.x, &mut self.y] {
            side.image.copy_from_slice(&side.point);
        }
        self.step(step, pool);
        let squares = [&mut self.x, &mut self.y].map(|side| {
            side.recover_image();
            side.square(&side.reflection)
        });
        let mut product = vec![0.0; self.y.point.len()];
        pool.multiply(&self.rows, &self.x.reflection, &mut product);
        Movement { squares, interaction: inner_product(&product, &self.y.reflection) }
    }

    fn restart(&mut self, pool: &ThreadPool) -> [f64; 2] {
        self.x.restart();
        self.y.restart();
        self.x.fit_rates(&self.columns, &self.y, pool);
        self.y.fit_rates(&self.rows, &self.x, pool);
        [&self.x, &self.y].map(|side| side.square(&side.reflection).sqrt())
    }

    fn image(&self) -> [Vec<f64>; 2] {
        [self.x.image.clone(), self.y.image.clone()]
    }
}
