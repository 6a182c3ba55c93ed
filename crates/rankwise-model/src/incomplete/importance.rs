//! Completions drawn one position at a time, with importance weights.

use crate::{Estimate, Model, Observation, Stages};
use rankwise_partial::walk::Rule;
use rankwise_perm::{Stream, raw};

/// Completions as orderings, with their shares of the posterior.
pub(super) struct Sample {
    pub(super) orders: Vec<u32>,
    pub(super) shares: Vec<f64>,
    pub(super) ln_probability: Estimate,
}

/// Stands in for a model without stages: each position goes to an item early in the centre, or to
/// the centre's own item there.
struct Guide<'a> {
    center: &'a [u32],
    decay: f64,
    bonus: f64,
}

impl Stages for Guide<'_> {
    fn factors(&self, placed: &[bool], depth: usize, out: &mut [f64]) {
        let mut weight = 1.0;
        for &item in self.center.iter().filter(|&&item| !placed[item as usize]) {
            out[item as usize] = weight;
            weight = (weight * self.decay).max(1e-100);
        }
        out[self.center[depth] as usize] *= self.bonus;
    }

    fn ln_total(&self) -> f64 {
        0.0
    }
}

/// With `greedy`, the first completion takes the likeliest item at each position, and the
/// estimate is not to be used.
pub(super) fn draw(
    model: &dyn Model,
    row: Observation<'_>,
    draws: usize,
    greedy: bool,
    rng: &mut Stream,
) -> Sample {
    let (n, rule) = (row.n_items(), Rule::new(row));
    let center = model.stages().is_none().then(|| {
        model.parameters().center.map_or_else(|| raw::identity(n), |center| center.items().to_vec())
    });
    let center = center.unwrap_or_default();
    let guides = [(0.15, 1.0), (0.5, 1.0), (1.0, 1.0), (1.0, 2.0 * n as f64)]
        .map(|(decay, bonus)| Guide { center: &center, decay, bonus });
    let proposals: Vec<&dyn Stages> = model
        .stages()
        .map_or_else(|| guides.iter().map(|guide| guide as &dyn Stages).collect(), |own| vec![own]);
    let draws = draws.next_multiple_of(proposals.len());
    let (mut placed, mut factors, mut ranks) = (vec![false; n], vec![0.0; n], vec![0; n]);
    let (mut allowed, mut chances) = (Vec::new(), Vec::new());
    let (mut orders, mut ln_weights, mut error) =
        (Vec::with_capacity(draws * n), Vec::with_capacity(draws), 0.0f64);
    for draw in 0..draws {
        // The path's probability under each proposal, as a logarithm and a pending product.
        let mut paths = [(0.0, 1.0); 4];
        placed.fill(false);
        for depth in 0..n {
            rule.allowed(depth, &placed, &mut allowed);
            let mut chosen = 0;
            for turn in (0..proposals.len()).filter(|_| allowed.len() > 1) {
                let proposal = (draw + turn) % proposals.len();
                proposals[proposal].factors(&placed, depth, &mut factors);
                rule.lift(&placed, &mut factors);
                chances.clear();
                chances.extend(
                    allowed.iter().map(|&item| factors[item as usize].clamp(1e-100, 1e100)),
                );
                if turn == 0 {
                    let likeliest = || {
                        (0..chances.len())
                            .max_by(|&a, &b| chances[a].total_cmp(&chances[b]))
                            .unwrap_or(0)
                    };
                    chosen =
                        if greedy && draw == 0 { likeliest() } else { raw::pick(&chances, rng) };
                }
                let (ln, product) = &mut paths[proposal];
                *product *= chances[chosen] / chances.iter().sum::<f64>();
                if *product < 1e-50 {
                    (*ln, *product) = (*ln + f64::ln(*product), 1.0);
                }
            }
            let item = allowed[chosen];
            (placed[item as usize], ranks[item as usize]) = (true, depth as u32);
            orders.push(item);
        }
        let ln_paths: raw::Scratch<f64> =
            paths[..proposals.len()].iter().map(|(ln, product)| ln + product.ln()).collect();
        let ranking = raw::ranking_ref(&ranks);
        let target = model
            .estimated_ln_pmf(ranking)
            .unwrap_or_else(|| Estimate::exact(model.ln_pmf(ranking)));
        error = error.max(target.standard_error.unwrap_or(0.0));
        ln_weights.push(target.value - raw::ln_sum(&ln_paths) + (proposals.len() as f64).ln());
    }
    let (ln_probability, shares) = Estimate::from_ln_weights(&ln_weights);
    let standard_error =
        ln_probability.standard_error.map(|own| own.hypot(error / (draws as f64).sqrt()));
    Sample { orders, shares, ln_probability: Estimate { standard_error, ..ln_probability } }
}

impl Estimate {
    /// The logarithm of the mean of some importance weights, and each one's share.
    #[doc(hidden)]
    pub fn from_ln_weights(ln_weights: &[f64]) -> (Self, Vec<f64>) {
        let (count, total) = (ln_weights.len() as f64, raw::ln_sum(ln_weights));
        let shares: Vec<f64> = ln_weights.iter().map(|ln| (ln - total).exp()).collect();
        let concentration: f64 = shares.iter().map(|share| share * share).sum();
        let mut variance = (count * concentration - 1.0).max(0.0) / (count - 1.0).max(1.0);
        // When a few draws carry all the weight, that formula cannot exceed 1 however poor the
        // estimate; the spread of the logarithms is then the honest measure.
        if concentration > (4.0 / count).clamp(1.0 / 3.0, 0.9) {
            let mean = ln_weights.iter().sum::<f64>() / count;
            variance =
                variance.max(ln_weights.iter().map(|ln| (ln - mean).powi(2)).sum::<f64>() / count);
        }
        (Self::simulated(total - count.ln(), variance.sqrt()), shares)
    }
}
