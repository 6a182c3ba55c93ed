//! The likelihood by sequential Monte Carlo over arrival orders. The estimate of a probability is
//! unbiased, so that of its logarithm errs low if at all.
//!
//! A position is compared with the later ones that arrive after it, and with the first of those
//! that arrived before it. That depends only on where it arrives among the later positions, so an
//! order is built from the last position up, drawing each one's slot by its own comparisons.

use crate::Odds;
use rand::RngExt;
use rankwise_model::Estimate;
use rankwise_perm::{Stream, raw};

/// Independent runs, whose spread gives the standard error.
const RUNS: usize = 8;

/// Draws the slot of the next position up, and returns the mean chance over all slots.
/// `beats[j]` is the chance that it is judged to beat position j.
#[inline]
fn extend(beats: &[f64], arrivals: &mut Vec<u32>, chances: &mut Vec<f64>, rng: &mut Stream) -> f64 {
    let mut first = u32::MAX;
    chances.clear();
    chances.push(1.0);
    chances.extend(arrivals.iter().map(|&j| {
        first = first.min(j);
        beats[first as usize]
    }));
    let (mut later, mut total) = (1.0, chances[arrivals.len()]);
    for (chance, &j) in chances.iter_mut().zip(&*arrivals).rev() {
        later *= beats[j as usize];
        *chance *= later;
        total += *chance;
    }
    // Late slots are the likely ones, so the search starts there.
    let mut left = rng.random::<f64>() * total;
    let slot = chances.iter().rposition(|chance| {
        left -= chance;
        left < 0.0
    });
    arrivals.insert(slot.unwrap_or(arrivals.len()), (beats.len() - 1 - arrivals.len()) as u32);
    total / chances.len() as f64
}

/// One run: the logarithm of the estimate, and an arrival order drawn from the particles.
pub(crate) fn run(x: &[u32], odds: Odds, particles: usize, rng: &mut Stream) -> (f64, Vec<u32>) {
    let (mut orders, mut weights) = (vec![Vec::new(); particles], vec![1.0; particles]);
    let (mut spare, mut chances, mut ln) = (orders.clone(), Vec::new(), 0.0);
    for &place in x.iter().rev() {
        let beats: Vec<f64> = x.iter().map(|&other| odds.of(place, other)).collect();
        orders
            .iter_mut()
            .zip(&mut weights)
            .for_each(|(order, weight)| *weight *= extend(&beats, order, &mut chances, rng));
        let mean = weights.iter().sum::<f64>() / particles as f64;
        weights.iter_mut().for_each(|weight| *weight /= mean);
        ln += mean.ln();
        if weights.iter().map(|weight| weight * weight).sum::<f64>() > 2.0 * particles as f64 {
            let (mut source, mut reached) = (0, weights[0] - rng.random::<f64>());
            for copy in &mut spare {
                while reached < 0.0 && source + 1 < particles {
                    source += 1;
                    reached += weights[source];
                }
                copy.clone_from(&orders[source]);
                reached -= 1.0;
            }
            std::mem::swap(&mut orders, &mut spare);
            weights.fill(1.0);
        }
    }
    (ln, orders.swap_remove(raw::pick(&weights, rng)))
}

/// The stream depends on the ordering alone, so a model gives it the same value every time.
pub(crate) fn ln_probability(x: &[u32], odds: Odds, is_rough: bool) -> Estimate {
    let key =
        x.iter().fold(0u64, |key, &place| (key ^ u64::from(place)).wrapping_mul(0x100_0000_01b3));
    let (mut rng, particles) =
        (Stream::new(0, key), (800_000 / (x.len() * x.len())).clamp(16, 500));
    let particles = if is_rough { (particles / 20).max(4) } else { particles };
    Estimate::from_ln_weights(&[(); RUNS].map(|()| run(x, odds, particles, &mut rng).0)).0
}
