use super::mean::{match_high_mean, match_mean};
use crate::THETA_LIMIT;
use rankwise_count::geometric;
use rankwise_model::newton::Optimum;

/// The log-likelihood −θ·`total` − Σ share·ln Z(size, θ) of geometric stages with one θ. A tie or an
/// unlisted tail enters with a negative share, and the sum stays concave.
#[derive(Debug, Clone, Default)]
pub(super) struct Stage {
    pub(super) total: f64,
    pub(super) sizes: rankwise_perm::raw::Scratch<(usize, f64)>,
}

impl Stage {
    pub(super) fn single(size: usize, share: f64, total: f64) -> Self {
        Self { total, sizes: [(size, share)][..].into() }
    }

    pub(super) fn moments(&self, theta: f64) -> (f64, f64) {
        let term = |&(size, share): &(usize, f64)| (share, geometric::moments(size, theta));
        self.sizes.iter().map(term).fold((0.0, 0.0), |sum, (share, (mean, variance))| {
            (sum.0 + share * mean, sum.1 + share * variance)
        })
    }

    /// The best θ, below 0 only if `negative`, and its log-likelihood.
    pub(super) fn solve(&self, start: f64, negative: bool) -> (f64, f64) {
        let uniform = self.moments(0.0).0;
        let theta = if negative && uniform < self.total {
            match_high_mean(self.total, 2.0 * uniform, |theta| self.moments(theta))
        } else if uniform <= self.total {
            0.0
        } else {
            match_mean(self.total, start, THETA_LIMIT, |theta| self.moments(theta))
        };
        (
            theta,
            -theta * self.total
                - self
                    .sizes
                    .iter()
                    .map(|&(size, share)| share * geometric::ln_normalizer(size, theta))
                    .sum::<f64>(),
        )
    }
}

/// Solves stages that each have their own θ.
pub(super) fn solve_each(stages: &[Stage], warm: Option<&[f64]>, negative: bool) -> Optimum {
    let (x, values): (Vec<f64>, Vec<f64>) = stages
        .iter()
        .enumerate()
        .map(|(j, stage)| stage.solve(warm.map_or(0.5, |warm| warm[j]), negative))
        .unzip();
    Optimum { x, value: values.iter().sum(), converged: true }
}

pub(super) fn information(stages: &[Stage], values: &[f64]) -> super::Uncertainty {
    super::Uncertainty::Separate(
        stages.iter().zip(values).map(|(stage, &theta)| stage.moments(theta).1).collect(),
    )
}
