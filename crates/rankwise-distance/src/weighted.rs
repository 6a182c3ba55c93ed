//! Distances that weigh positions.

use crate::distance::same_items;
use crate::{Distance, DistanceError};
use rankwise_partial::{Rows, Unranked};
use rankwise_perm::{PermError, RankingRef, raw};

fn check_weights(weights: &[f64]) -> Result<(), DistanceError> {
    let bad = weights.iter().position(|weight| !weight.is_finite() || *weight < 0.0);
    bad.map_or(Ok(()), |index| Err(DistanceError::Weight(index)))
}

/// The cheapest sequence of adjacent swaps, where a swap of positions j and j + 1 costs `w[j]`.
#[derive(Debug, Clone, PartialEq)]
pub struct WeightedKendall {
    /// The cost of moving an item from each position to the top.
    cumulative: Vec<f64>,
}

impl WeightedKendall {
    /// Takes n − 1 weights that do not rise; only then is the cheapest sequence known.
    pub fn new(weights: &[f64]) -> Result<Self, DistanceError> {
        check_weights(weights)?;
        if let Some(index) = weights.windows(2).position(|pair| pair[1] > pair[0]) {
            return Err(DistanceError::Rising(index + 1));
        }
        let mut cumulative = vec![0.0];
        weights.iter().enumerate().for_each(|(j, weight)| cumulative.push(cumulative[j] + weight));
        Ok(Self { cumulative })
    }

    /// The distance between two top-q lists, where q is the length of the shorter. Swaps among
    /// the positions below q are free.
    pub fn between_tops(&self, a: &[u32], b: &[u32]) -> Result<f64, DistanceError> {
        let (n, depth) = (self.cumulative.len(), a.len().min(b.len()));
        let complete = |top: &[u32]| -> Result<_, PermError> {
            raw::check_distinct(top, n)?;
            let mut rows = Rows::new(n);
            let rest = rows.push_ordering(top, Unranked::Unknown).map(|()| rows.row(0).unlisted());
            Ok(raw::ordering(&[top, &rest.unwrap_or_default()].concat()).to_ranking())
        };
        let cut = Self {
            cumulative: (0..n).map(|position| self.cumulative[position.min(depth)]).collect(),
        };
        cut.between(complete(a)?.view(), complete(b)?.view())
    }
}

impl Distance for WeightedKendall {
    #[inline]
    fn to_identity(&self, ranking: RankingRef<'_>) -> f64 {
        if ranking.n_items() != self.cumulative.len() {
            return f64::NAN;
        }
        let mut total = 0.0;
        raw::for_each_v(ranking.ranks(), |j, v| {
            total += self.cumulative[j + v as usize] - self.cumulative[j]
        });
        total
    }

    fn n_items(&self) -> Option<usize> {
        Some(self.cumulative.len())
    }
}

/// Which distance Lee and Yu's weights apply to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LeeYuForm {
    /// `Σ w[i]·w[j]` over inverted pairs.
    Tau,
    /// `Σ w[j]·|s[j] − j|`.
    Footrule,
    /// `Σ w[j]·(s[j] − j)²`.
    Spearman,
    /// The square root of the Spearman form.
    Rho,
}

impl LeeYuForm {
    /// The sum, without a check on the weights.
    #[doc(hidden)]
    #[inline]
    pub fn sum(self, weights: &[f64], s: &[u32]) -> f64 {
        let terms =
            s.iter().zip(weights).zip(0..).map(|((&rank, &w), j)| (w, f64::from(rank.abs_diff(j))));
        match self {
            Self::Tau => {
                let passed = |j: usize| {
                    s.iter()
                        .zip(weights)
                        .skip(j)
                        .filter(|(rank, _)| **rank < s[j])
                        .map(|p| p.1)
                        .sum::<f64>()
                };
                weights.iter().take(s.len()).enumerate().map(|(j, w)| w * passed(j)).sum()
            }
            Self::Footrule => terms.map(|(w, shift)| w * shift).sum(),
            Self::Spearman => terms.map(|(w, shift)| w * shift * shift).sum(),
            Self::Rho => Self::Spearman.sum(weights, s).sqrt(),
        }
    }
}

/// Lee and Yu's weighted distances. Weight j belongs to the reference's j-th item, so the result
/// depends on which ranking is the reference.
#[derive(Debug, Clone, PartialEq)]
pub struct LeeYu {
    form: LeeYuForm,
    weights: Vec<f64>,
}

impl LeeYu {
    /// Takes one weight for each position.
    pub fn new(form: LeeYuForm, weights: &[f64]) -> Result<Self, DistanceError> {
        check_weights(weights).map(|()| Self { form, weights: weights.to_vec() })
    }

    /// The distance between two rankings when weight j belongs to the j-th item of a third. It is
    /// symmetric in the two.
    pub fn between_around(
        &self,
        first: RankingRef<'_>,
        second: RankingRef<'_>,
        center: RankingRef<'_>,
    ) -> Result<f64, DistanceError> {
        [first, second, center]
            .iter()
            .try_for_each(|own| same_items(self.weights.len(), own.n_items()))?;
        let order = second.to_ordering();
        let weight = |&item: &u32| self.weights[center.ranks()[item as usize] as usize];
        let weights: raw::Scratch<f64> = order.items().iter().map(weight).collect();
        Ok(self.form.sum(&weights, &raw::compose(first.ranks(), order.items())))
    }
}

impl Distance for LeeYu {
    fn to_identity(&self, ranking: RankingRef<'_>) -> f64 {
        if ranking.n_items() == self.weights.len() {
            self.form.sum(&self.weights, ranking.ranks())
        } else {
            f64::NAN
        }
    }

    fn n_items(&self) -> Option<usize> {
        Some(self.weights.len())
    }
}
