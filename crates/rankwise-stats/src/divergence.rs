use crate::error::{StatsError, undefined};
use rankwise_model::{Context, Estimate, Model, Rows, Sampler, ln_probabilities};
use rankwise_perm::raw;

const EXACT_LIMIT: usize = 8;

/// The Kullback-Leibler divergence of `to` from `from`, in nats: exact up to 8 items, and beyond
/// that the mean over `draws` rankings drawn from `from`.
pub fn kullback_leibler(
    from: &dyn Model,
    to: &dyn Model,
    draws: usize,
    ctx: &Context,
) -> Result<Estimate, StatsError> {
    let n = from.n_items();
    if to.n_items() != n || draws < 2 {
        return undefined(
            "a divergence needs two models of the same items, and at least two draws",
        );
    }
    let mut rows = Rows::new(n);
    if n <= EXACT_LIMIT {
        raw::for_each_permutation(n, |order| rows.push_complete(order));
    } else {
        rows = (&from.sample(draws, Sampler::Auto, ctx)?.rankings).into();
    }
    let pairs =
        ln_probabilities(from, &rows, ctx)?.into_iter().zip(ln_probabilities(to, &rows, ctx)?);
    if n <= EXACT_LIMIT {
        let sum = Estimate::weighted_sum(
            pairs.flat_map(|(p, q)| [(p, p.value.exp()), (q, -p.value.exp())]),
        );
        return Ok(sum.standard_error.map_or(Estimate::exact(sum.value.max(0.0)), |_| sum));
    }
    let terms: Vec<f64> = pairs.map(|(p, q)| p.value - q.value).collect();
    let (count, mean) = (draws as f64, terms.iter().sum::<f64>() / draws as f64);
    let variance =
        terms.iter().map(|term| (term - mean).powi(2)).sum::<f64>() / (count - 1.0) / count;
    let shared: f64 = [from, to]
        .iter()
        .filter_map(|model| model.normalizer_error())
        .map(|error| error * error)
        .sum();
    Ok(Estimate::simulated(mean, (variance + shared).sqrt()))
}
