//! The Hamming models. With a = exp(θ) − 1, a ranking's weight is proportional to the product of
//! 1 + a over its fixed places. Expanding that gives a set of places forced to be fixed, and a
//! uniform permutation of the rest; and the sum of it all is ∫ exp(−t) Π (t + a) dt.

use super::{Law, each, summed_if};
use rand::RngExt;
use rand::seq::SliceRandom;
use rankwise_model::matrix::DMatrix;
use rankwise_perm::{Stream, raw};

#[derive(Debug)]
pub(crate) struct Matches {
    thetas: Vec<f64>,
    odds: Vec<f64>,
    /// The cumulative probability of each number of forced places.
    forced: Vec<f64>,
    shared: bool,
    ln_normalizer: f64,
}

impl Matches {
    pub(crate) fn new(n: usize, values: &[f64]) -> Self {
        let (thetas, shared) = (each(values, n), values.len() == 1);
        let odds: Vec<f64> = thetas.iter().map(|theta| theta.exp_m1()).collect();
        // The logarithms of the elementary symmetric polynomials of the odds.
        let mut terms = vec![f64::NEG_INFINITY; n + 1];
        terms[0] = 0.0;
        for (j, ln_odds) in odds.iter().map(|a| a.ln()).enumerate() {
            if shared {
                terms[j + 1] = terms[j] + ln_odds + ((n - j) as f64 / (j + 1) as f64).ln();
            } else {
                (0..=j)
                    .rev()
                    .for_each(|k| terms[k + 1] = raw::ln_add(terms[k + 1], terms[k] + ln_odds));
            }
        }
        let mut ln_factorial = 0.0;
        for (free, term) in terms.iter_mut().rev().enumerate().skip(1) {
            ln_factorial += (free as f64).ln();
            *term += ln_factorial;
        }
        let (total, mut sum) = (raw::ln_sum(&terms), 0.0);
        for term in &mut terms {
            sum += (*term - total).exp();
            *term = sum;
        }
        Self {
            ln_normalizer: (total - thetas.iter().sum::<f64>()).max(0.0),
            thetas,
            odds,
            forced: terms,
            shared,
        }
    }
}

#[inline]
pub(super) fn cost(thetas: &[f64], s: &[u32]) -> f64 {
    s.iter()
        .zip(0..)
        .zip(thetas)
        .map(|((&rank, j), theta)| f64::from(u8::from(rank != j)) * theta)
        .sum()
}

impl Law for Matches {
    const HAS_FACTORS: bool = true;

    #[inline]
    fn cost(&self, s: &[u32]) -> f64 {
        cost(&self.thetas, s)
    }

    fn ln_normalizer(&self) -> f64 {
        self.ln_normalizer
    }

    fn expected(&self) -> Vec<f64> {
        let mut fixed = vec![0.0; self.thetas.len()];
        Quadrature::new(fixed.len()).integrate(&self.thetas, &mut fixed, None);
        summed_if(self.shared, fixed.iter().map(|share| (1.0 - share).max(0.0)))
    }

    fn factors(&self, center: &[u32], _: &[bool], depth: usize, out: &mut [f64]) {
        center
            .iter()
            .zip(&self.odds)
            .for_each(|(&item, odds)| out[item as usize] = 1.0 / (1.0 + odds));
        out[center[depth] as usize] = 1.0;
    }

    #[inline]
    fn draw(&self, s: &mut [u32], rng: &mut Stream) {
        let (n, target) = (s.len(), rng.random::<f64>());
        let count = self.forced.partition_point(|&sum| sum <= target).min(n);
        // Given t, the places are forced independently.
        let t = rand_distr::Gamma::new((n - count + 1) as f64, 1.0)
            .map_or(1.0, |gamma| rng.sample(gamma));
        let (mut free, mut count) = (raw::scratch::<u32>(n), 0);
        for ((slot, odds), j) in s.iter_mut().zip(&self.odds).zip(0..) {
            (*slot, free[count]) = (j, j);
            count += usize::from(rng.random::<f64>() * (t + odds) >= *odds);
        }
        let mut images = raw::Scratch::from(&free[..count]);
        images.shuffle(rng);
        free.iter().zip(images).for_each(|(&j, image)| s[j as usize] = image);
    }
}

/// The trapezoid rule for the integral, at t = ln(1 + exp(v))², where it is good to rounding for
/// any number of items. It gives derivatives in O(n) a node.
#[derive(Debug)]
pub(crate) struct Quadrature(Vec<(f64, f64)>);

impl Quadrature {
    pub(crate) fn new(n: usize) -> Self {
        const STEP: f64 = 0.25;
        let node = |index: usize| {
            let v = index as f64 * STEP - 17.0;
            let root = v.exp().ln_1p();
            (root * root, (2.0 * STEP * root / (1.0 + (-v).exp())).ln() - root * root)
        };
        Self((0..((24.0 + (n as f64).sqrt()) / STEP) as usize).map(node).collect())
    }

    /// The log-normaliser, with each place's probability of being fixed, and their covariance.
    pub(crate) fn integrate(
        &self,
        thetas: &[f64],
        fixed: &mut [f64],
        covariance: Option<&mut DMatrix<f64>>,
    ) -> f64 {
        let (n, decays): (usize, Vec<f64>) =
            (thetas.len(), thetas.iter().map(|theta| (-theta).exp()).collect());
        let factor = |t: f64, decay: f64| t * decay + (1.0 - decay);
        let ln_product = |t: f64| {
            decays
                .chunks(16)
                .map(|chunk| chunk.iter().map(|&decay| factor(t, decay)).product::<f64>().ln())
                .sum::<f64>()
        };
        let terms: Vec<f64> =
            self.0.iter().map(|&(t, ln_weight)| ln_weight + ln_product(t)).collect();
        let total = raw::ln_sum(&terms);
        let nodes: Vec<(f64, f64)> = self
            .0
            .iter()
            .zip(&terms)
            .filter(|node| *node.1 > total - 80.0)
            .map(|(node, term)| (node.0, (term - total).exp()))
            .collect();
        fixed.iter_mut().zip(&decays).for_each(|(share, &decay)| {
            *share = nodes.iter().map(|&(t, weight)| weight / factor(t, decay)).sum()
        });
        if let Some(covariance) = covariance {
            let centred = DMatrix::from_fn(n, nodes.len(), |j, k| {
                nodes[k].1.sqrt() * (1.0 / factor(nodes[k].0, decays[j]) - fixed[j])
            });
            *covariance = &centred * centred.transpose();
            (0..n).for_each(|j| covariance[(j, j)] = (fixed[j] * (1.0 - fixed[j])).max(0.0));
        }
        total
    }
}
