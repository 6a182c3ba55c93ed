use crate::error::{StatsError, undefined};
use rankwise_model::{Context, Estimate, Model, Rows, Sampler, ln_probabilities};
use rankwise_perm::raw;

/// The most outcomes, 8!, that a divergence is summed over.
#[doc(hidden)]
pub const DIVERGENCE_OUTCOMES: f64 = 40_320.0;

/// The Kullback-Leibler divergence of `to` from `from`, in nats: exact up to 8 items, and beyond
/// that the mean over `draws` rankings drawn from `from`.
pub fn kullback_leibler(
    from: &dyn Model,
    to: &dyn Model,
    draws: usize,
    ctx: &Context,
) -> Result<Estimate, StatsError> {
    let (n, mut rows) = (from.n_items(), Rows::new(from.n_items()));
    let enumerated = raw::factorial(n) <= DIVERGENCE_OUTCOMES;
    if enumerated {
        raw::for_each_permutation(n, |order| rows.push_complete(order));
    } else {
        rows = (&from.sample(draws, Sampler::Auto, ctx)?.rankings).into();
    }
    let (p, q) = (ln_probabilities(from, &rows, ctx)?, ln_probabilities(to, &rows, ctx)?);
    divergence_of(&p, &q, enumerated, [from, to])
}

/// The divergence from two distributions' log-probabilities of every outcome, or else of draws from
/// the first. The errors of the `models`' normalisers do not average out over draws.
#[doc(hidden)]
pub fn divergence_of<'a>(
    p: &[Estimate],
    q: &[Estimate],
    enumerated: bool,
    models: impl IntoIterator<Item = &'a dyn Model>,
) -> Result<Estimate, StatsError> {
    if enumerated {
        let terms = p.iter().zip(q).flat_map(|(&p, &q)| [(p, p.value.exp()), (q, -p.value.exp())]);
        let sum = Estimate::weighted_sum(terms);
        return Ok(sum.standard_error.map_or(Estimate::exact(sum.value.max(0.0)), |_| sum));
    } else if p.len() < 2 {
        return undefined("a divergence needs at least two draws");
    }
    let (count, terms) = (p.len() as f64, p.iter().zip(q).map(|(p, q)| p.value - q.value));
    let mean = terms.clone().sum::<f64>() / count;
    let variance = terms.map(|term| (term - mean).powi(2)).sum::<f64>() / (count - 1.0) / count;
    let errors = models.into_iter().filter_map(|model| model.normalizer_error());
    Ok(Estimate::simulated(
        mean,
        (variance + errors.map(|error| error * error).sum::<f64>()).sqrt(),
    ))
}
