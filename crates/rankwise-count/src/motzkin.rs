//! The footrule through weighted Motzkin paths. Not part of the public API.
//!
//! After the first i positions and ranks, the height is the number of those positions that hold a
//! later rank. The distance is twice the sum of the heights.

use rand::RngExt;
use rankwise_perm::Stream;
use rankwise_perm::raw;

/// The heights that can follow `height`, and the number of ways to reach each.
pub(crate) fn moves(height: usize) -> impl Iterator<Item = (usize, u64)> {
    let h = height as u64;
    [(height + 1, 1), (height, 2 * h + 1), (height.wrapping_sub(1), h * h)]
        .into_iter()
        .filter(|step| step.1 > 0)
}

/// P(ranking) ∝ exp(−θ · footrule), for θ of either sign. O(n²).
#[derive(Debug, Clone)]
pub struct Paths {
    pub ln_normalizer: f64,
    pub mean: f64,
    pub variance: f64,
    /// By step and height, the probabilities of going up and of going up or staying.
    choices: Vec<Vec<[f64; 2]>>,
}

impl Paths {
    pub fn new(n: usize, theta: f64) -> Self {
        // For each height, over the rest of the path: ln weight, mean and variance of the distance.
        let mut ahead = vec![(0.0, 0.0, 0.0)];
        let mut choices = vec![Vec::new(); n];
        for step in (0..n).rev() {
            let mut here = Vec::with_capacity(step.min(n - step) + 1);
            for height in 0..=step.min(n - step) {
                let mut options = [(f64::NEG_INFINITY, 0.0, 0.0); 3];
                for (option, (to, ways)) in options.iter_mut().zip(moves(height)) {
                    if let Some(&(ln, mean, variance)) = ahead.get(to) {
                        let cost = 2.0 * to as f64;
                        *option = (ln + (ways as f64).ln() - theta * cost, mean + cost, variance);
                    }
                }
                let ln = raw::ln_sum(&options.map(|option| option.0));
                let shares = options.map(|option| (option.0 - ln).exp());
                let mean: f64 = (0..3).map(|k| shares[k] * options[k].1).sum();
                let variance = (0..3)
                    .map(|k| shares[k] * (options[k].2 + (options[k].1 - mean).powi(2)))
                    .sum();
                choices[step].push([shares[0], 1.0 - shares[2]]);
                here.push((ln, mean, variance));
            }
            ahead = here;
        }
        let (ln_normalizer, mean, variance) = ahead[0];
        Self { ln_normalizer, mean, variance, choices }
    }

    /// Fills `ranks` with a draw, and returns its distance from the identity.
    pub fn draw(&self, ranks: &mut [u32], rng: &mut Stream) -> u64 {
        let (mut positions, mut values, mut distance) =
            (raw::Scratch::new(), raw::Scratch::new(), 0);
        for (step, choices) in self.choices.iter().enumerate() {
            let (height, here) = (positions.len(), step as u32);
            let ([up, not_down], uniform) = (choices[height], rng.random::<f64>());
            if uniform < up {
                positions.push(here);
                values.push(here);
            } else if uniform < not_down {
                let way = rng.random_range(0..2 * height + 1);
                if way < height {
                    ranks[step] = std::mem::replace(&mut values[way], here);
                } else if way < 2 * height {
                    ranks[std::mem::replace(&mut positions[way - height], here) as usize] = here;
                } else {
                    ranks[step] = here;
                }
            } else {
                ranks[step] = values.swap_remove(rng.random_range(0..height));
                ranks[positions.swap_remove(rng.random_range(0..height)) as usize] = here;
            }
            distance += 2 * positions.len() as u64;
        }
        distance
    }
}
