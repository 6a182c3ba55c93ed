//! The weighted Kendall model. At stage t, the item v places down moves up through the swaps
//! t + v − 1, …, t.

use super::{Center, Law, for_each_choice};
use rand::RngExt;
use rankwise_model::{Kind, ModelError, Observation};
use rankwise_perm::{Stream, raw};

/// Each stage's normaliser, with the weights from `cut` on taken as 0. It is at most n.
pub(crate) fn stage_sums(weights: &[f64], cut: usize) -> raw::Scratch<f64> {
    let mut sums = raw::Scratch::from_elem(1.0, weights.len() + 1);
    (0..weights.len()).rev().for_each(|t| {
        sums[t] = 1.0 + if t < cut { (-weights[t]).exp() } else { 1.0 } * sums[t + 1]
    });
    sums
}

#[derive(Debug)]
pub(crate) struct Swaps {
    weights: Vec<f64>,
    decays: Vec<f64>,
    /// The sums of the weights, and of the stages' log-normalisers, before each position.
    cumulative: Vec<(f64, f64)>,
    sums: raw::Scratch<f64>,
    tied_rank: bool,
}

impl Swaps {
    pub(crate) fn new(weights: &[f64], tied_rank: bool) -> Result<Self, ModelError> {
        rankwise_distance::WeightedKendall::new(weights)
            .map_err(|error| ModelError::Parameters(error.to_string()))?;
        let (sums, mut cumulative) =
            (stage_sums(weights, usize::MAX), vec![(0.0, 0.0); weights.len() + 1]);
        (0..weights.len()).for_each(|t| {
            cumulative[t + 1] = (cumulative[t].0 + weights[t], cumulative[t].1 + sums[t].ln())
        });
        Ok(Self {
            decays: weights.iter().map(|w| (-w).exp()).collect(),
            weights: weights.to_vec(),
            cumulative,
            sums,
            tied_rank,
        })
    }
}

impl Law for Swaps {
    const HAS_FACTORS: bool = true;

    #[inline]
    fn cost(&self, s: &[u32]) -> f64 {
        let mut cost = 0.0;
        raw::for_each_v(s, |j, v| cost += self.cumulative[j + v as usize].0 - self.cumulative[j].0);
        cost
    }

    fn ln_normalizer(&self) -> f64 {
        self.cumulative[self.weights.len()].1
    }

    fn expected(&self) -> Vec<f64> {
        let mut uses = 0.0;
        let next = |t: usize| {
            uses = (1.0 + uses) * self.decays[t] * self.sums[t + 1] / self.sums[t];
            uses
        };
        (0..self.weights.len()).map(next).collect()
    }

    #[inline]
    fn ln_row(&self, row: Observation<'_>, center: &Center) -> Option<f64> {
        let row = row.without_last_tie();
        if !matches!(row.kind(), Kind::Complete | Kind::Top) {
            return None;
        }
        let depth = row.listed().len().min(self.weights.len());
        let (cut, mut cost) = (if self.tied_rank { depth } else { self.weights.len() }, 0.0);
        for_each_choice(&row.listed()[..depth], &center.places, |t, _, v| {
            cost += self.cumulative[cut.min(t + v)].0 - self.cumulative[t].0
        });
        let own_normalizer =
            || stage_sums(&self.weights, cut)[..depth].iter().map(|sum| sum.ln()).sum();
        Some(
            -cost
                - if cut < self.weights.len() {
                    own_normalizer()
                } else {
                    self.cumulative[depth].1
                },
        )
    }

    #[inline]
    fn factors(&self, center: &[u32], placed: &[bool], depth: usize, out: &mut [f64]) {
        let (mut factor, mut decays) = (1.0, self.decays[depth..].iter());
        for &item in center.iter().filter(|&&item| !placed[item as usize]) {
            out[item as usize] = factor;
            factor *= decays.next().unwrap_or(&0.0);
        }
    }

    fn draw(&self, s: &mut [u32], rng: &mut Stream) {
        for (t, slot) in s.iter_mut().enumerate() {
            let (mut left, mut factor, mut at) = (rng.random::<f64>() * self.sums[t] - 1.0, 1.0, t);
            while left >= 0.0 && at < self.decays.len() {
                factor *= self.decays[at];
                (left, at) = (left - factor, at + 1);
            }
            *slot = (at - t) as u32;
        }
        raw::decode_v(s);
    }
}
