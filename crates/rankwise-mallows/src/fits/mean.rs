//! The maximum of a one-parameter exponential family, where its mean meets the data's.

use crate::THETA_LIMIT;

/// The θ below 0 for a `target` above the uniform mean, of a statistic that reaches up to `top`.
pub(super) fn match_high_mean(target: f64, top: f64, moments: impl Fn(f64) -> (f64, f64)) -> f64 {
    let mirrored = |theta: f64| {
        let (mean, variance) = moments(-theta);
        (top - mean, variance)
    };
    0.0 - match_mean(top - target, 0.5, THETA_LIMIT, mirrored)
}

/// The θ in `0..=limit` at which a falling mean meets `target`. `moments` gives the mean and the
/// variance, which is the mean's rate of fall.
pub(super) fn match_mean(
    target: f64,
    start: f64,
    limit: f64,
    moments: impl Fn(f64) -> (f64, f64),
) -> f64 {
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
