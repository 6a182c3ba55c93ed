//! The weighted rho model, normalised by enumeration.

use super::Law;
use rankwise_distance::LeeYuForm;
use rankwise_perm::raw;

#[derive(Debug)]
pub(crate) struct Root {
    weights: Vec<f64>,
    ln_normalizer: f64,
    slopes: Vec<f64>,
}

impl Root {
    /// Returns the distance, after adding `share(distance)` times its gradient to `slopes`.
    #[inline]
    pub(crate) fn add_slopes(
        weights: &[f64],
        s: &[u32],
        slopes: &mut [f64],
        share: impl FnOnce(f64) -> f64,
    ) -> f64 {
        let distance = LeeYuForm::Rho.sum(weights, s);
        // The root is infinitely steep at 0.
        let scale = share(distance) / (2.0 * distance.max(1e-6));
        slopes
            .iter_mut()
            .zip(s)
            .zip(0..)
            .for_each(|((slope, rank), j)| *slope += scale * f64::from(rank.abs_diff(j).pow(2)));
        distance
    }

    pub(crate) fn new(weights: &[f64]) -> Self {
        let (mut total, mut slopes) = (0.0, vec![0.0; weights.len()]);
        raw::for_each_permutation(weights.len(), |s| {
            Self::add_slopes(weights, s, &mut slopes, |distance| {
                let weight = (-distance).exp();
                total += weight;
                weight
            });
        });
        slopes.iter_mut().for_each(|slope| *slope /= total);
        Self { weights: weights.to_vec(), ln_normalizer: total.ln(), slopes }
    }
}

impl Law for Root {
    const HAS_DRAW: bool = false;

    fn cost(&self, s: &[u32]) -> f64 {
        LeeYuForm::Rho.sum(&self.weights, s)
    }

    fn ln_normalizer(&self) -> f64 {
        self.ln_normalizer
    }

    fn expected(&self) -> Vec<f64> {
        self.slopes.clone()
    }
}
