//! Newton's method on the log-worths: with a matrix for few items, and by conjugate gradients for many.

use crate::choices::Sums;
use crate::curvature::{SparseCurvature, curvature};
use crate::law::worths_of;
use argmin::core::{Executor, Operator, State};
use argmin::solver::conjugategradient::ConjugateGradient;
use rankwise_model::matrix::DMatrix;
use rankwise_model::{Context, Weighted};

const DENSE_LIMIT: usize = 200;

pub(crate) struct Problem<'a> {
    pub(crate) data: &'a Weighted<'a>,
    pub(crate) penalty: f64,
}

pub(crate) struct Point {
    pub(crate) worths: Vec<f64>,
    pub(crate) sums: Sums,
    /// Centred on 0.
    log_worths: Vec<f64>,
    penalised: f64,
}

/// The Newton system, scaled so that its diagonal is about 1.
struct Scaled<'a> {
    curvature: SparseCurvature<'a>,
    exposure: &'a [f64],
    scales: &'a [f64],
    penalty: f64,
}

impl Operator for Scaled<'_> {
    type Param = Vec<f64>;
    type Output = Vec<f64>;

    fn apply(&self, vector: &Vec<f64>) -> Result<Vec<f64>, argmin::core::Error> {
        let step: Vec<f64> = vector.iter().zip(self.scales).map(|(v, scale)| v * scale).collect();
        let product = self.curvature.apply(&step, self.exposure);
        Ok((0..step.len())
            .map(|i| self.scales[i] * (product[i] + self.penalty * step[i]) + 1e-12 * vector[i])
            .collect())
    }
}

impl Problem<'_> {
    pub(crate) fn at(&self, log_worths: &[f64]) -> Point {
        let mean = log_worths.iter().sum::<f64>() / log_worths.len() as f64;
        let (worths, log_worths): (_, Vec<f64>) =
            (worths_of(log_worths), log_worths.iter().map(|ln| ln - mean).collect());
        let sums = Sums::new(self.data.iter(), &worths);
        let penalised =
            sums.ln - self.penalty / 2.0 * log_worths.iter().map(|ln| ln * ln).sum::<f64>();
        Point { worths, sums, log_worths, penalised }
    }

    /// Hunter's minorise-maximise step, which never lowers the likelihood and needs no matrix.
    pub(crate) fn minorize(&self, point: &Point) -> Point {
        let ratio = |i: usize| point.sums.wins[i] / (point.sums.exposure[i] * point.worths[i]);
        // An item that never wins would go to 0 at once; part of the way is a gain too.
        let moved = |(i, ln): (usize, &f64)| {
            ln + if ratio(i).is_nan() { 0.0 } else { ratio(i).ln().clamp(-5.0, 5.0) }
        };
        self.at(&point
            .log_worths
            .iter()
            .enumerate()
            .map(moved)
            .map(|ln| if ln.is_nan() { -50.0 } else { ln.clamp(-50.0, 50.0) })
            .collect::<Vec<_>>())
    }

    /// The negative Hessian, with the penalty.
    pub(crate) fn information(&self, worths: &[f64]) -> DMatrix<f64> {
        let mut matrix = curvature(self.data.iter(), worths);
        (0..worths.len()).for_each(|i| matrix[(i, i)] += self.penalty);
        matrix
    }

    fn direction(&self, point: &Point, gradient: &[f64]) -> Option<Vec<f64>> {
        let n = gradient.len();
        if n <= DENSE_LIMIT {
            // The likelihood is flat along a common shift, and so is the gradient; a touch more on
            // the diagonal makes the system solvable.
            let mut matrix = self.information(&point.worths);
            (0..n).for_each(|i| {
                matrix[(i, i)] = matrix[(i, i)] * (1.0 + 1e-10) + 1e-14 * self.data.total_weight()
            });
            return Some(
                matrix.cholesky()?.solve(&DMatrix::from_column_slice(n, 1, gradient)).data.into(),
            );
        }
        let exposure = &point.sums.exposure;
        let scale = |i: usize| {
            Some(point.worths[i] * exposure[i] + self.penalty)
                .filter(|&diagonal| diagonal > 0.0)
                .map_or(0.0, |diagonal| diagonal.powf(-0.5))
        };
        let scales: Vec<f64> = (0..n).map(scale).collect();
        let right: Vec<f64> =
            gradient.iter().zip(&scales).map(|(slope, scale)| slope * scale).collect();
        let size = right.iter().map(|r| r * r).sum::<f64>();
        let system = Scaled {
            curvature: SparseCurvature::new(self.data.iter(), &point.worths),
            exposure,
            scales: &scales,
            penalty: self.penalty,
        };
        let executor = Executor::new(system, ConjugateGradient::<_, f64>::new(right));
        // The solver's cost is the squared residual.
        let solved = executor
            .configure(|state| {
                state.param(vec![0.0; n]).max_iters(2 * n as u64).target_cost(1e-4 * size)
            })
            .run()
            .ok()?;
        Some(
            solved
                .state()
                .get_param()?
                .iter()
                .zip(&scales)
                .map(|(value, scale)| value * scale)
                .collect(),
        )
    }

    /// Returns the best point, and whether it is the maximum.
    pub(crate) fn maximize(
        &self,
        mut point: Point,
        iterations: usize,
        ctx: &Context,
    ) -> (Point, bool) {
        for _ in (0..iterations).take_while(|_| ctx.cut_short().is_none()) {
            let gradient: Vec<f64> = (0..point.worths.len())
                .map(|i| point.sums.slope(i, &point.worths) - self.penalty * point.log_worths[i])
                .collect();
            let Some(step) = self.direction(&point, &gradient) else { break };
            let promise: f64 = step.iter().zip(&gradient).map(|(s, g)| s * g).sum();
            let noise = 1e-13 * point.penalised.abs().max(1e-3 * self.data.total_weight());
            let mut length =
                (8.0 / step.iter().fold(0.0f64, |longest, s| longest.max(s.abs()))).min(1.0);
            loop {
                let next = self.at(&point
                    .log_worths
                    .iter()
                    .zip(&step)
                    .map(|(ln, s)| ln + length * s)
                    .collect::<Vec<_>>());
                // The last step gains less than rounding shows, but still sharpens the estimate.
                if promise <= noise || promise.is_nan() {
                    return (
                        if next.penalised >= point.penalised - noise { next } else { point },
                        true,
                    );
                } else if next.penalised > point.penalised + 0.01 * length * promise {
                    point = next;
                    break;
                } else if length * promise <= noise {
                    return (point, promise < 1e4 * noise);
                }
                length /= 3.0;
            }
        }
        (point, false)
    }
}
