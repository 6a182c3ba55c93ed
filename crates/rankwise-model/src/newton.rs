//! Maximising within bounds. Not part of the public API.
//!
//! Weights that reach zero are the usual case here, so each step solves for the variables that are
//! off their bounds.

use crate::Context;
use nalgebra::{DMatrix, DVector};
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
