use crate::number::{Number, Wide};
use crate::{Metric, recurrences, spearman, young};
use num_bigint::BigUint;

/// Why a count or a draw is not available.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CountError {
    /// The number of items is zero or beyond [`Metric::count_limit`].
    #[error("{metric} counts take 1 to {} items, not {n_items}; cayley and hamming reach furthest", metric.count_limit())]
    #[non_exhaustive]
    Size {
        /// The metric asked for.
        metric: Metric,
        /// The number of items asked for.
        n_items: usize,
    },
    /// There is nothing to draw.
    #[error(
        "no ranking of {n_items} items lies at {metric} distance {distance}; choose one whose count is not 0"
    )]
    #[non_exhaustive]
    Empty {
        /// The metric asked for.
        metric: Metric,
        /// The number of items asked for.
        n_items: usize,
        /// The distance asked for.
        distance: u64,
    },
}

pub(crate) fn check_size(metric: Metric, n_items: usize) -> Result<(), CountError> {
    if (1..=metric.count_limit()).contains(&n_items) {
        Ok(())
    } else {
        Err(CountError::Size { metric, n_items })
    }
}

fn table<T: Number>(metric: Metric, n: usize) -> Result<Vec<T>, CountError> {
    check_size(metric, n)?;
    let mut table = match metric {
        Metric::Kendall => recurrences::mahonian(n),
        Metric::Cayley => recurrences::stirling(n),
        Metric::Hamming => recurrences::displaced(n),
        Metric::Footrule => recurrences::footrule(n),
        Metric::Ulam => young::counts(n),
        Metric::Spearman => spearman::counts(n).iter().map(|&count| T::of(count)).collect(),
    };
    table.truncate(metric.max_distance(n) as usize + 1);
    Ok(table)
}

/// The number of rankings at each distance from 0 to the largest, exactly.
///
/// The Kendall table grows as n³ log n bits: 500 MB at 1,000 items. Prefer [`count`] or
/// [`ln_counts`] there.
pub fn counts(metric: Metric, n_items: usize) -> Result<Vec<BigUint>, CountError> {
    table(metric, n_items)
}

/// The logarithms of [`counts`]; −∞ where the count is 0.
pub fn ln_counts(metric: Metric, n_items: usize) -> Result<Vec<f64>, CountError> {
    Ok(table::<Wide>(metric, n_items)?.iter().map(Wide::ln).collect())
}

/// The number of rankings at one distance, exactly.
pub fn count(metric: Metric, n_items: usize, distance: u64) -> Result<BigUint, CountError> {
    check_size(metric, n_items)?;
    let Some(opposite) = metric.max_distance(n_items).checked_sub(distance) else {
        return Ok(BigUint::ZERO);
    };
    Ok(match metric {
        Metric::Kendall => recurrences::one_mahonian(n_items, distance.min(opposite) as usize),
        _ => counts(metric, n_items)?.swap_remove(distance as usize),
    })
}
