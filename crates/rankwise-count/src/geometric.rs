//! A stage with P(v) ∝ exp(−θv) on `0..size`. A negative θ mirrors the positive one. Not part of the public API.

/// ln Σ exp(−θv).
#[inline]
pub fn ln_normalizer(size: usize, theta: f64) -> f64 {
    let (size, rise, theta) = (size as f64, (-theta).max(0.0), theta.abs());
    let falling = if theta < 1e-150 { size } else { (-size * theta).exp_m1() / (-theta).exp_m1() };
    falling.ln() + rise * (size - 1.0)
}

/// The mean and the variance.
#[inline]
pub fn moments(size: usize, theta: f64) -> (f64, f64) {
    let (mean, variance) = falling_moments(size as f64, theta.abs());
    (if theta < 0.0 { size as f64 - 1.0 - mean } else { mean }, variance)
}

#[inline]
fn falling_moments(size: f64, theta: f64) -> (f64, f64) {
    if size * theta < 0.02 {
        // The closed form cancels here; the series is good to 1e-12.
        let (square, t) = (size * size, theta);
        let (second, fourth) = ((square - 1.0) / 12.0, (square * square - 1.0) / 720.0);
        let sixth = (square * square * square - 1.0) / 30240.0;
        let mean = (size - 1.0) / 2.0 - t * (second - t * t * (fourth - t * t * sixth));
        return (mean, second - t * t * (3.0 * fourth - 5.0 * t * t * sixth));
    }
    let (one, all) = (1.0 / theta.exp_m1(), 1.0 / (size * theta).exp_m1());
    (one - size * all, one * (1.0 + one) - size * size * all * (1.0 + all))
}

/// The stage's value at a uniform number in [0, 1).
#[inline]
pub fn quantile(size: usize, theta: f64, uniform: f64) -> usize {
    if theta < 0.0 {
        return size - 1 - quantile(size, -theta, uniform);
    }
    let value = if theta < 1e-150 {
        uniform * size as f64
    } else {
        -(uniform * (-(size as f64) * theta).exp_m1()).ln_1p() / theta
    };
    (value as usize).min(size - 1)
}
