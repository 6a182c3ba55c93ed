//! Tests of uniformity for judges who saw only some of the items.
//!
//! Who saw what is taken as given. Relabelling all items would treat it as random too, and reject
//! too often where some pairs are compared more than others.

use crate::scores::centred_ranks;
use crate::uniformity::{ChiSquared, quadratic_test};
use nalgebra::DMatrix;
use rankwise_data::{Kind, PairTable, Panel, Weighted};

/// The test of mean ranks inverts an n × n matrix.
const MOST_ITEMS: usize = 300;

/// Whether some row speaks of a part of the items and leaves the others open.
pub(crate) fn leaves_items_unseen(data: &Weighted<'_>) -> bool {
    data.iter().any(|(row, _)| !row.kind().fixes_positions() && !row.is_blank())
}

/// As Skillings and Mack's test: each row is relabelled among its own items. A judge's several
/// comparisons cannot be, and are reversed as a whole instead.
pub(crate) fn mean_rank_test(data: &Weighted<'_>) -> Option<ChiSquared> {
    let n = Some(data.n_items()).filter(|&n| n <= MOST_ITEMS)?;
    let (mut sums, mut covariance) = (DMatrix::zeros(1, n), DMatrix::zeros(n, n));
    let (mut scores, mut over_all) = (vec![0.0; n], 0.0);
    for (row, weight) in data.iter() {
        centred_ranks(row, &mut scores);
        sums.iter_mut().zip(&scores).for_each(|(sum, score)| *sum += weight * score);
        let squares = weight * scores.iter().map(|score| score * score).sum::<f64>();
        if row.kind().fixes_positions() {
            over_all += squares;
            continue;
        }
        let items: Vec<usize> = row.mentioned().into_iter().map(|item| item as usize).collect();
        for (&a, &b) in items.iter().flat_map(|a| items.iter().map(move |b| (a, b))) {
            covariance[(b, a)] += match row.kind() {
                Kind::Pairs => weight * scores[a] * scores[b],
                _ => squares * relabelled(items.len(), a == b),
            };
        }
    }
    covariance += DMatrix::from_fn(n, n, |a, b| over_all * relabelled(n, a == b));
    let (statistic, rank) = quadratic_test(&sums, covariance, data.total_weight());
    ChiSquared::new(statistic, rank)
}

/// For judges with several rows each, which may hang together in any way.
///
/// Each judge's scores are summed and scaled to length 1, so that no judge outweighs the rest. The
/// statistic is the squared length of their sum. Under the null hypothesis a judge's scores are as
/// likely reversed, which gives it the mean J, the number of judges, and the variance 2 Σ (sⱼ·sₖ)²
/// over j ≠ k. It is scaled to the χ² with those two moments (Satterthwaite 1946).
pub(crate) fn panel_test(data: &Weighted<'_>, panel: &Panel) -> Option<ChiSquared> {
    /// Fewer judges have too few ways to be reversed for any χ² to fit.
    const FEWEST_JUDGES: f64 = 8.0;

    let n = Some(data.n_items()).filter(|&n| n <= MOST_ITEMS)?;
    let mut sums = vec![0.0; n];
    let mut products: DMatrix<f64> = DMatrix::zeros(n, n);
    let mut judges = 0.0;
    let mut of_row = vec![0.0; n];
    for (judge, &count) in panel.counts().iter().enumerate() {
        let mut scores = vec![0.0; n];
        for &(row, weight) in panel.answers(judge) {
            centred_ranks(data.rows().row(row), &mut of_row);
            scores.iter_mut().zip(&of_row).for_each(|(sum, score)| *sum += weight * score);
        }
        let length = scores.iter().map(|score| score * score).sum::<f64>().sqrt();
        let scored: Vec<usize> = (0..n).filter(|&item| scores[item] != 0.0).collect();
        for &a in &scored {
            sums[a] += count * scores[a] / length;
            for &b in &scored {
                products[(b, a)] += count * (scores[a] / length) * (scores[b] / length);
            }
        }
        judges += if scored.is_empty() { 0.0 } else { count };
    }
    let variance = 2.0 * (products.norm_squared() - judges);
    if judges < FEWEST_JUDGES || variance <= 1e-9 * judges {
        return None;
    }
    let scale = 2.0 * judges / variance;
    ChiSquared::new(scale * sums.iter().map(|sum| sum * sum).sum::<f64>(), scale * judges)
}

/// The covariance of two of `count` shuffled scores whose squares sum to 1.
fn relabelled(count: usize, same: bool) -> f64 {
    (f64::from(same) - 1.0 / count as f64) / (count.max(2) - 1) as f64
}

/// Only where each row is one comparison are the pairs independent.
pub(crate) fn pair_test(data: &Weighted<'_>, table: &PairTable) -> Option<ChiSquared> {
    let is_single = |kind, listed| matches!(kind, Kind::Subset | Kind::TiedSubset) && listed <= 2;
    data.iter().all(|(row, _)| is_single(row.kind(), row.listed().len())).then_some(())?;
    let pairs =
        (0..data.n_items()).flat_map(|a| (0..a).map(move |b| (table.wins(a, b), table.wins(b, a))));
    let compared = pairs.filter(|(won, lost)| won + lost > 0.0);
    let statistic = compared.clone().map(|(won, lost)| (won - lost).powi(2) / (won + lost)).sum();
    ChiSquared::new(statistic, compared.count() as f64)
}
