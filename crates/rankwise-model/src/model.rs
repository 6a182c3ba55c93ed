use crate::{Context, ModelError, Observation, Ordering, RankingRef, Rankings, Rows, sampling};
use std::fmt::Debug;
use std::sync::Arc;

/// A distribution over the rankings of some items.
///
/// Three methods are required. The others have defaults, and are overridden where a family knows
/// a faster or an exact way.
///
/// # Panics
/// The methods may panic on a ranking or row with another number of items than the model's.
/// [`ln_probabilities`](crate::ln_probabilities) checks that first.
pub trait Model: Debug + Send + Sync {
    /// The number of items.
    fn n_items(&self) -> usize;

    /// What [`Family::build`](crate::Family::build) needs to make this model again.
    fn parameters(&self) -> Parameters;

    /// The logarithm of a complete ranking's probability.
    fn ln_pmf(&self, ranking: RankingRef<'_>) -> f64;

    /// How many of the values are free to vary.
    fn n_parameters(&self) -> usize {
        self.parameters().values.len()
    }

    /// Where [`ln_pmf`](Self::ln_pmf) is itself simulated: its value with the standard error.
    fn estimated_ln_pmf(&self, _ranking: RankingRef<'_>) -> Option<crate::Estimate> {
        None
    }

    /// Where [`ln_pmf`](Self::ln_pmf) is simulated: the same model, simulated much more briefly.
    #[doc(hidden)]
    fn rough(&self) -> Option<Arc<dyn Model>> {
        None
    }

    /// The standard error of a simulated normaliser's logarithm, which all rows share.
    fn normalizer_error(&self) -> Option<f64> {
        None
    }

    /// The logarithm of an incomplete row's probability, where a formula gives it.
    fn closed_form(&self, _row: Observation<'_>) -> Option<f64> {
        None
    }

    /// Appends each row's log-probability, or NaN where it takes a sum over completions or is simulated.
    /// Callers pay one dynamic dispatch for the whole batch.
    fn ln_batch(&self, rows: &Rows, range: std::ops::Range<usize>, out: &mut Vec<f64>) {
        let ln = |row: Observation<'_>| {
            row.ranking().map_or_else(
                || self.closed_form(row).unwrap_or(f64::NAN),
                |ranking| {
                    self.estimated_ln_pmf(ranking)
                        .map_or_else(|| self.ln_pmf(ranking), |_| f64::NAN)
                },
            )
        };
        out.extend(range.map(|index| ln(rows.row(index))));
    }

    /// The model as a sequence of choices, if it is one. That makes sums over completions far
    /// cheaper than listing them.
    fn stages(&self) -> Option<&dyn Stages> {
        None
    }

    /// The distribution of the order among `items` alone, if it is as simple as the model itself.
    fn restricted(&self, _items: &[u32]) -> Option<Arc<dyn Model>> {
        None
    }

    /// The mean of each statistic that a parameter multiplies, for families that have them.
    fn expected_statistics(&self) -> Option<Vec<f64>> {
        None
    }

    /// The logarithm of the sum of the unnormalised weights, for families that have one.
    fn ln_normalizer(&self) -> Option<f64> {
        None
    }

    /// Draws rankings. By default that is exact up to 9 items, and by Metropolis beyond.
    fn sample(&self, count: usize, sampler: Sampler, ctx: &Context) -> Result<Draws, ModelError> {
        sampling::generic(self, count, sampler, ctx)
    }
}

/// A model whose weight for an ordering is a product of one factor for each position, which
/// depends only on the item chosen and on the set of items above it.
pub trait Stages: Sync {
    /// Writes the factor of each item that is not `placed`, for taking position `depth`.
    fn factors(&self, placed: &[bool], depth: usize, out: &mut [f64]);

    /// The logarithm of the sum of the products over all orderings.
    fn ln_total(&self) -> f64;
}

/// A model's centre, if it has one, and its continuous parameters.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Parameters {
    /// The central ranking, best first.
    pub center: Option<Ordering>,
    /// In the order of [`Family::parameter_names`](crate::Family::parameter_names).
    pub values: Vec<f64>,
}

impl Parameters {
    /// Parameters with or without a centre.
    pub fn new(center: Option<Ordering>, values: Vec<f64>) -> Self {
        Self { center, values }
    }

    /// The centre, after checking it and that there are `count` values within `range`.
    pub fn checked(
        &self,
        n_items: usize,
        count: usize,
        range: std::ops::RangeInclusive<f64>,
    ) -> Result<&Ordering, ModelError> {
        let center =
            self.center.as_ref().filter(|center| center.n_items() == n_items && n_items > 1);
        let center = center.ok_or_else(|| {
            ModelError::Parameters(format!(
                "the model needs a centre that lists all {n_items} items, at least 2"
            ))
        })?;
        if self.values.len() != count {
            return Err(ModelError::Parameters(format!(
                "the model takes {count} parameter(s) for {n_items} items, not {}",
                self.values.len()
            )));
        }
        match self.values.iter().find(|value| !range.contains(value)) {
            Some(value) => Err(ModelError::Parameters(format!(
                "parameter {value} must be from {} to {}",
                range.start(),
                range.end()
            ))),
            None => Ok(center),
        }
    }
}

/// A way to draw rankings.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Sampler {
    /// An exact sampler where the model has one, and otherwise Metropolis.
    #[default]
    Auto,
    /// Draws a distance, then a uniform ranking at it. Exact.
    Distances,
    /// Draws one stage after another. Exact.
    Multistage,
    /// A Markov chain of swaps and insertions. Approximate.
    Metropolis,
}

/// Rankings drawn from a model.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Draws {
    /// The rankings.
    pub rankings: Rankings,
    /// Whether they are independent and follow the model exactly.
    pub exact: bool,
}

impl Draws {
    /// Draws that are exact or not.
    pub fn new(rankings: Rankings, exact: bool) -> Self {
        Self { rankings, exact }
    }
}
