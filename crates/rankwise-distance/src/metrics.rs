use crate::distance::{plain_all_pairs, plain_one_to_many};
use crate::{Distance, DistanceError, Metric, inversions::inversions, kernels};
use rankwise_perm::{RankingRef, Rankings, raw};

impl Distance for Metric {
    #[inline]
    fn to_identity(&self, ranking: RankingRef<'_>) -> f64 {
        let s = ranking.ranks();
        let shifts = s.iter().zip(0..).map(|(&rank, place)| u64::from(rank.abs_diff(place)));
        match self {
            Self::Kendall => inversions(s) as f64,
            Self::Cayley => {
                let mut distance = s.len();
                raw::for_each_cycle_top(s, |_| distance -= 1);
                distance as f64
            }
            Self::Hamming => shifts.filter(|&shift| shift > 0).count() as f64,
            Self::Ulam => (s.len() - longest_increasing(s)) as f64,
            Self::Footrule => shifts.sum::<u64>() as f64,
            Self::Spearman => shifts.map(|shift| u128::from(shift * shift)).sum::<u128>() as f64,
            // `Metric` may grow; the test that enumerates `Metric::ALL` catches a missing arm.
            _ => f64::NAN,
        }
    }

    fn one_to_many(
        &self,
        reference: RankingRef<'_>,
        rankings: &Rankings,
    ) -> Result<Vec<f64>, DistanceError> {
        kernels::one_to_many(*self, reference.ranks(), rankings)
            .map_or_else(|| plain_one_to_many(self, reference, rankings), Ok)
    }

    fn all_pairs(&self, rankings: &Rankings) -> Result<Vec<f64>, DistanceError> {
        kernels::all_pairs(*self, rankings).map_or_else(|| plain_all_pairs(self, rankings), Ok)
    }
}

fn longest_increasing(values: &[u32]) -> usize {
    if values.len() <= 64 {
        // The tops of the patience piles as bits: each value replaces the next larger top.
        let tops = values.iter().fold(0u64, |tops, &value| {
            let larger = tops & u64::MAX << value;
            tops ^ (larger & larger.wrapping_neg()) | 1 << value
        });
        return tops.count_ones() as usize;
    }
    let mut tops: Vec<u32> = Vec::new();
    for &value in values {
        match tops.partition_point(|&top| top < value) {
            pile if pile == tops.len() => tops.push(value),
            pile => tops[pile] = value,
        }
    }
    tops.len()
}

/// The square root of the Spearman distance: the Euclidean distance between rank vectors.
#[derive(Debug, Clone, Copy, Default)]
pub struct SpearmanRoot;

impl Distance for SpearmanRoot {
    fn to_identity(&self, ranking: RankingRef<'_>) -> f64 {
        Metric::Spearman.to_identity(ranking).sqrt()
    }

    fn all_pairs(&self, rankings: &Rankings) -> Result<Vec<f64>, DistanceError> {
        Ok(Metric::Spearman.all_pairs(rankings)?.into_iter().map(f64::sqrt).collect())
    }
}

/// Kendall's τ: 1 for equal rankings and −1 for opposite ones.
pub fn kendall_tau(a: RankingRef<'_>, b: RankingRef<'_>) -> Result<f64, DistanceError> {
    Ok(1.0
        - 2.0 * Metric::Kendall.between(a, b)?
            / Metric::Kendall.max_distance(a.n_items()).max(1) as f64)
}
