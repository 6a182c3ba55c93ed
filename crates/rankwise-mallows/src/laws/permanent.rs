//! The Spearman model beyond the reach of subsets. Its normaliser is a permanent, estimated by
//! sequential importance sampling on the doubly stochastic scaling of the matrix.

use super::Law;
use rankwise_distance::{Distance, Metric};
use rankwise_model::Estimate;
use rankwise_perm::{Stream, raw};

#[derive(Debug)]
pub(crate) struct Permanent {
    theta: f64,
    /// The factor for each shift.
    decays: Vec<f64>,
    ln_normalizer: Estimate,
    pub(crate) moments: (f64, f64),
}

impl Permanent {
    pub(crate) fn new(n: usize, theta: f64) -> Self {
        let decays: Vec<f64> =
            (0..n).map(|shift| (-theta * (shift * shift) as f64).exp().max(1e-150)).collect();
        let mut scales = vec![1.0; n];
        for _ in 0..20 {
            scales = (0..n)
                .map(|i| {
                    (scales[i] / (0..n).map(|j| decays[i.abs_diff(j)] * scales[j]).sum::<f64>())
                        .sqrt()
                })
                .collect();
        }
        // A rank's chance at each item: its share there, against its share in all later items.
        let (mut chances, mut later) = (vec![0.0; n * n], vec![1e-100; n]);
        for (i, j) in (0..n).rev().flat_map(|i| (0..n).map(move |j| (i, j))) {
            let share = scales[i] * decays[i.abs_diff(j)];
            chances[i * n + j] = share / later[j];
            later[j] += share;
        }
        // A fixed stream makes the estimate a function of θ alone, so that a saved model round-trips.
        let (mut rng, mut ln_weights, mut distances) = (Stream::new(0, 0), Vec::new(), Vec::new());
        for _ in 0..(40_000_000 / (n * n)).clamp(48, 4000) {
            let (mut free, mut options, mut ln_weight, mut distance) =
                (raw::identity(n), Vec::new(), 0.0, 0.0);
            for (i, chances) in chances.chunks(n).enumerate() {
                options.clear();
                options.extend(free.iter().map(|&j| chances[j as usize]));
                let chosen = raw::pick(&options, &mut rng);
                ln_weight += (options.iter().sum::<f64>() / options[chosen]).ln();
                distance += i.abs_diff(free.swap_remove(chosen) as usize).pow(2) as f64;
            }
            ln_weights.push(ln_weight - theta * distance);
            distances.push(distance);
        }
        let (ln_normalizer, shares) = Estimate::from_ln_weights(&ln_weights);
        let mean: f64 =
            distances.iter().zip(&shares).map(|(distance, share)| distance * share).sum();
        let variance = distances
            .iter()
            .zip(&shares)
            .map(|(distance, share)| (distance - mean).powi(2) * share)
            .sum();
        Self { theta, decays, ln_normalizer, moments: (mean, variance) }
    }
}

impl Law for Permanent {
    const HAS_FACTORS: bool = true;
    const HAS_DRAW: bool = false;

    fn cost(&self, s: &[u32]) -> f64 {
        self.theta * Metric::Spearman.to_identity(raw::ranking_ref(s))
    }

    fn ln_normalizer(&self) -> f64 {
        self.ln_normalizer.value.max(0.0)
    }

    fn normalizer_error(&self) -> Option<f64> {
        self.ln_normalizer.standard_error
    }

    fn expected(&self) -> Vec<f64> {
        vec![self.moments.0]
    }

    fn factors(&self, center: &[u32], _: &[bool], depth: usize, out: &mut [f64]) {
        center
            .iter()
            .enumerate()
            .for_each(|(j, &item)| out[item as usize] = self.decays[j.abs_diff(depth)]);
    }
}
