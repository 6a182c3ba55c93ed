use rankwise_perm::{PermError, RankingRef, Rankings, raw};
use rayon::prelude::*;

/// Why a distance cannot be taken.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DistanceError {
    /// The rankings, or the rankings and the weights, do not fit each other.
    #[error(transparent)]
    Items(#[from] PermError),
    /// A weight is negative or not finite.
    #[error("weight {} must be a finite number, 0 or more", .0 + 1)]
    Weight(usize),
    /// A weighted Kendall weight is larger than the one before it.
    #[error("weight {} is larger than the one before it; weighted Kendall weights must not rise", .0 + 1)]
    Rising(usize),
}

pub(crate) fn same_items(expected: usize, found: usize) -> Result<(), DistanceError> {
    if expected == found { Ok(()) } else { Err(PermError::Length { expected, found }.into()) }
}

/// A distance that does not depend on how the items are labelled.
pub trait Distance: std::fmt::Debug + Send + Sync {
    /// The distance of a ranking from the identity. The other methods check sizes and come here.
    fn to_identity(&self, ranking: RankingRef<'_>) -> f64;

    /// The number of items, if the distance is defined for only one.
    fn n_items(&self) -> Option<usize> {
        None
    }

    /// The distance of `ranking` from `reference`.
    fn between(
        &self,
        ranking: RankingRef<'_>,
        reference: RankingRef<'_>,
    ) -> Result<f64, DistanceError> {
        same_items(self.n_items().unwrap_or(reference.n_items()), reference.n_items())?;
        same_items(reference.n_items(), ranking.n_items())?;
        let mut relative = raw::scratch(ranking.n_items());
        let slots = &mut relative[..];
        reference
            .ranks()
            .iter()
            .zip(ranking.ranks())
            .for_each(|(&place, &rank)| slots[place as usize] = rank);
        Ok(self.to_identity(raw::ranking_ref(&relative)))
    }

    /// The distance of each ranking from `reference`, on threads.
    fn one_to_many(
        &self,
        reference: RankingRef<'_>,
        rankings: &Rankings,
    ) -> Result<Vec<f64>, DistanceError> {
        plain_one_to_many(self, reference, rankings)
    }

    /// The square table of distances, row after row, on threads. Row i takes ranking i as reference.
    fn all_pairs(&self, rankings: &Rankings) -> Result<Vec<f64>, DistanceError> {
        plain_all_pairs(self, rankings)
    }
}

pub(crate) fn plain_one_to_many(
    distance: &(impl Distance + ?Sized),
    reference: RankingRef<'_>,
    rankings: &Rankings,
) -> Result<Vec<f64>, DistanceError> {
    same_items(distance.n_items().unwrap_or(reference.n_items()), reference.n_items())?;
    same_items(reference.n_items(), rankings.n_items())?;
    let (order, n) = (reference.to_ordering(), rankings.n_items().max(1));
    let measure = |relative: &mut Vec<u32>, ranks: &[u32]| {
        raw::compose_into(ranks, order.items(), relative);
        distance.to_identity(raw::ranking_ref(relative))
    };
    let each = rankings.as_flat().par_chunks(n).with_min_len(4096 / n + 1);
    Ok(each.map_init(|| vec![0; n], measure).collect())
}

pub(crate) fn plain_all_pairs(
    distance: &(impl Distance + ?Sized),
    rankings: &Rankings,
) -> Result<Vec<f64>, DistanceError> {
    let references = rankings.as_flat().par_chunks(rankings.n_items().max(1));
    let rows = references.map(|ranks| distance.one_to_many(raw::ranking_ref(ranks), rankings));
    Ok(rows.collect::<Result<Vec<_>, _>>()?.concat())
}
