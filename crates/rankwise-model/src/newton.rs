//! Maximising within bounds. Not part of the public API.
//!
//! Weights that reach zero are the usual case here, so each step solves for the variables that are
//! off their bounds.

use crate::{Context, Fit, Precision};
pub use nalgebra::DMatrix;
use nalgebra::DVector;
use rayon::prelude::*;

/// A log-likelihood for each unit of weight.
pub trait Objective: Sync {
    /// The value at `x`, with its gradient.
    fn evaluate(&self, x: &[f64], gradient: &mut [f64]) -> f64;

    /// The negative Hessian. Without it, differences start it off and BFGS keeps it up.
    fn curvature(&self, _x: &[f64]) -> Option<DMatrix<f64>> {
        None
    }

    /// Whether one evaluation is worth a thread of its own.
    fn is_costly(&self) -> bool {
        false
    }
}

pub type Bounds = (f64, f64);

#[derive(Debug, Clone)]
pub struct Optimum {
    pub x: Vec<f64>,
    pub value: f64,
    pub converged: bool,
}

/// The negative Hessian by differences of the gradient, stepping away from the upper bounds.
pub fn curvature_of(
    objective: &impl Objective,
    x: &[f64],
    bounds: impl Fn(usize) -> Bounds + Sync,
) -> DMatrix<f64> {
    objective.curvature(x).unwrap_or_else(|| {
        let gradient_at = |moved: usize| {
            let (mut shifted, mut gradient) = (x.to_vec(), vec![0.0; x.len()]);
            let step = shifted.get_mut(moved).map_or(0.0, |value| {
                let size = 1e-6 * value.abs().max(0.1);
                let step = if *value + size > bounds(moved).1 { -size } else { size };
                *value += step;
                step
            });
            objective.evaluate(&shifted, &mut gradient);
            (gradient, step)
        };
        let n = x.len();
        let columns: Vec<_> = if objective.is_costly() {
            (0..=n).into_par_iter().map(gradient_at).collect()
        } else {
            (0..=n).map(gradient_at).collect()
        };
        let slope = |i: usize, j: usize| (columns[n].0[i] - columns[j].0[i]) / columns[j].1;
        DMatrix::from_fn(n, n, |i, j| (slope(i, j) + slope(j, i)) / 2.0)
    })
}

/// Solves on the `free` variables, damping until the system is positive definite.
fn solve(
    curvature: &DMatrix<f64>,
    free: &[usize],
    right: impl Fn(usize) -> f64,
) -> Option<DVector<f64>> {
    let largest = free.iter().map(|&i| curvature[(i, i)].abs()).fold(1e-12, f64::max);
    let mut damping = 1e-13;
    while damping < 1e6 {
        let ridge = |i: usize| {
            damping * (curvature[(i, i)].abs() + if damping > 1e-9 { largest } else { 1e-20 })
        };
        let system = DMatrix::from_fn(free.len(), free.len(), |a, b| {
            curvature[(free[a], free[b])] + if a == b { ridge(free[a]) } else { 0.0 }
        });
        if let Some(factor) = system.cholesky() {
            let mut solution = DVector::from_iterator(free.len(), free.iter().map(|&i| right(i)));
            factor.solve_mut(&mut solution);
            return Some(solution);
        }
        damping *= 100.0;
    }
    None
}

/// A Newton step that stays within the bounds. Variables that would cross one are held there and
/// the rest solved again: all of them if `bold`, or else only those already at it.
fn direction(
    curvature: &DMatrix<f64>,
    gradient: &[f64],
    x: &[f64],
    bounds: &impl Fn(usize) -> Bounds,
    bold: bool,
) -> Option<Vec<f64>> {
    let mut step = vec![0.0; x.len()];
    let pressed = |i: usize, push: f64| {
        x[i] <= bounds(i).0 && push <= 0.0 || x[i] >= bounds(i).1 && push >= 0.0
    };
    let (mut free, mut moved): (Vec<usize>, Vec<usize>) =
        ((0..x.len()).filter(|&i| !pressed(i, gradient[i])).collect(), Vec::new());
    loop {
        let solution = solve(curvature, &free, |i| {
            gradient[i] - moved.iter().map(|&j| curvature[(i, j)] * step[j]).sum::<f64>()
        })?;
        free.iter().zip(&solution).for_each(|(&i, &value)| step[i] = value);
        let count = free.len();
        free.retain(|&i| {
            let reached = (x[i] + step[i]).clamp(bounds(i).0, bounds(i).1);
            let held = if bold { reached != x[i] + step[i] } else { pressed(i, step[i]) };
            if held {
                step[i] = reached - x[i];
                moved.extend((step[i] != 0.0).then_some(i));
            }
            !held
        });
        if free.len() == count {
            return Some(step);
        }
    }
}

/// Never ends lower than it starts.
pub fn maximize(
    objective: &impl Objective,
    start: &[f64],
    bounds: impl Fn(usize) -> Bounds + Sync,
    iterations: usize,
    ctx: &Context,
) -> Optimum {
    let n = start.len();
    let mut x: Vec<f64> = (0..n).map(|i| start[i].clamp(bounds(i).0, bounds(i).1)).collect();
    let (mut gradient, mut trial, mut next_gradient) = (vec![0.0; n], vec![0.0; n], vec![0.0; n]);
    let mut value = objective.evaluate(&x, &mut gradient);
    let (mut curvature, mut fresh, mut converged) =
        (curvature_of(objective, &x, &bounds), true, false);
    for iteration in 1..=iterations {
        let mut reached = None;
        converged = false;
        for bold in [true, false] {
            let Some(step) = direction(&curvature, &gradient, &x, &bounds, bold) else { continue };
            let promise: f64 = step.iter().zip(&gradient).map(|(s, g)| s * g).sum();
            let noise = 1e-14 * value.abs().max(1.0);
            converged = promise.abs() <= noise && !bold;
            let mut length = 1.0;
            while promise * length > noise && reached.is_none() {
                (0..n).for_each(|i| {
                    trial[i] = (x[i] + length * step[i]).clamp(bounds(i).0, bounds(i).1)
                });
                let gain = objective.evaluate(&trial, &mut next_gradient) - value;
                let expected: f64 = (0..n).map(|i| (trial[i] - x[i]) * gradient[i]).sum();
                reached = (gain > 0.0 && gain > 0.05 * expected && gain.is_finite())
                    .then_some(value + gain);
                length *= if bold && length < 0.1 { 0.0 } else { 0.3 };
            }
            // A rise that rounding hides is as good as none.
            converged |= !bold && reached.is_none() && promise.abs() < 1e-8 * value.abs().max(1.0);
            if reached.is_some() {
                break;
            }
        }
        let Some(reached) = reached else {
            if fresh || converged {
                break;
            }
            (curvature, fresh) = (curvature_of(objective, &x, &bounds), true);
            continue;
        };
        std::mem::swap(&mut x, &mut trial);
        std::mem::swap(&mut gradient, &mut next_gradient);
        value = reached;
        if iteration == iterations || ctx.cut_short().is_some() {
            break;
        }
        match objective.curvature(&x) {
            Some(exact) => curvature = exact,
            None if iteration.is_multiple_of(2 * n + 5) => {
                (curvature, fresh) = (curvature_of(objective, &x, &bounds), true)
            }
            None => {
                let moved = DVector::from_fn(n, |i, _| x[i] - trial[i]);
                let (change, predicted) = (
                    DVector::from_fn(n, |i, _| next_gradient[i] - gradient[i]),
                    &curvature * &moved,
                );
                if change.dot(&moved) > 0.0 && predicted.dot(&moved) > 0.0 {
                    curvature.ger(1.0 / change.dot(&moved), &change, &change, 1.0);
                    curvature.ger(-1.0 / predicted.dot(&moved), &predicted, &predicted, 1.0);
                }
                fresh = false;
            }
        }
    }
    // A parameter on its way to infinity stalls where the likelihood has gone flat; send it on.
    for i in
        (0..n).filter(|&i| converged && curvature[(i, i)].abs() < 1e-8 && bounds(i).1.is_finite())
    {
        trial.copy_from_slice(&x);
        trial[i] = bounds(i).1;
        if x[i] > 3.0
            && x[i] < trial[i]
            && objective.evaluate(&trial, &mut next_gradient) >= value - 1e-13
        {
            x[i] = trial[i];
        }
    }
    Optimum { x, value, converged }
}

/// The inverse of a positive definite matrix, or `None` if it is singular within rounding.
pub fn invert(matrix: &DMatrix<f64>) -> Option<DMatrix<f64>> {
    let inverse = blocked_inverse(matrix)?;
    (0..matrix.nrows())
        .all(|i| (0.0..1e9).contains(&(inverse[(i, i)] * matrix[(i, i)])))
        .then_some(inverse)
}

/// By Schur complements, which puts the work into fast matrix products.
fn blocked_inverse(matrix: &DMatrix<f64>) -> Option<DMatrix<f64>> {
    let (n, h) = (matrix.nrows(), matrix.nrows() / 2);
    if n <= 96 {
        return Some(matrix.clone().cholesky()?.inverse());
    }
    let first = blocked_inverse(&matrix.view((0, 0), (h, h)).into())?;
    let link = &first * matrix.view((0, h), (h, n - h));
    let second = blocked_inverse(
        &(matrix.view((h, h), (n - h, n - h)) - matrix.view((h, 0), (n - h, h)) * &link),
    )?;
    let corner = -(&link * &second);
    let mut inverse = DMatrix::zeros(n, n);
    inverse.view_mut((0, 0), (h, h)).copy_from(&(first - &corner * link.transpose()));
    inverse.view_mut((h, 0), (n - h, h)).copy_from(&corner.transpose());
    inverse.view_mut((0, h), (h, n - h)).copy_from(&corner);
    inverse.view_mut((h, h), (n - h, n - h)).copy_from(&second);
    Some(inverse)
}

/// The covariance of the variables that are not `held`, with zeros for those that are.
pub fn covariance(
    information: &DMatrix<f64>,
    held: impl Fn(usize) -> bool,
) -> Option<DMatrix<f64>> {
    let n = information.nrows();
    let free: Vec<usize> = (0..n).filter(|&i| !held(i)).collect();
    let inverse = invert(&information.select_rows(&free).select_columns(&free))?;
    let mut full = DMatrix::zeros(n, n);
    for (a, &i) in free.iter().enumerate() {
        free.iter().enumerate().for_each(|(b, &j)| full[(j, i)] = inverse[(b, a)]);
    }
    Some(full)
}

impl Fit {
    /// Sets the covariance and the standard errors.
    #[doc(hidden)]
    pub fn with_covariance(
        self,
        count: usize,
        covariance: Option<DMatrix<f64>>,
        at_limit: impl Fn(usize) -> bool,
    ) -> Self {
        let precision = |i: usize| match covariance.as_ref().map(|covariance| covariance[(i, i)]) {
            _ if at_limit(i) => Precision::AtLimit,
            Some(variance) if variance > 0.0 && variance.is_finite() => {
                Precision::StandardError(variance.sqrt())
            }
            _ => Precision::Unknown,
        };
        let precision = (0..count).map(precision).collect();
        Self {
            precision,
            covariance: covariance.map_or_else(Vec::new, |matrix| matrix.data.into()),
            ..self
        }
    }
}

/// The θ in `0..=limit` at which a falling mean meets `target`. `moments` gives the mean and the
/// variance, which is the mean's rate of fall.
pub fn match_mean(target: f64, start: f64, limit: f64, moments: impl Fn(f64) -> (f64, f64)) -> f64 {
    let (mut low, mut high, mut theta) = (-1.0, limit + 1.0, start.clamp(0.0, limit));
    if target <= 0.0 && moments(0.0).0 > 0.0 {
        return limit;
    }
    for _ in 0..200 {
        let (mean, variance) = moments(theta);
        // A mean that only rounding sets apart from the uniform one belongs to θ = 0.
        if mean <= target * (1.0 + 1e-13) {
            high = theta
        } else {
            low = theta
        }
        // Newton's step on ln(mean), which is close to straight for large θ.
        let next = theta + (mean / target).ln() * mean / variance;
        if high <= 0.0
            || low >= limit
            || (next - theta).abs() <= 1e-9 * theta && theta > 1e-9
            || high - low < 1e-14
        {
            return if (low.max(0.0)..=high.min(limit)).contains(&next) && high > 0.0 {
                next
            } else {
                theta
            };
        }
        theta = if next > low && next < high { next } else { (low + high) / 2.0 }.clamp(0.0, limit);
        if theta < 1e-9 && low < 0.0 {
            theta = 0.0;
        }
    }
    theta
}
