//! Tests of uniformity.
//!
//! Each statistic is divided by its variance under random relabelling of each row's items. For
//! complete rows that gives the textbook formulas (Marden 1995), and it stays right with ties and
//! unlisted items, where those would not.

use crate::design;
use nalgebra::DMatrix;
use rankwise_data::{Kind, Observation, PairTable, PositionTable, Weighted};
use statrs::distribution::ContinuousCDF;

/// The most items for the test of positions on incomplete rows, which inverts an n × n matrix.
const POSITION_LIMIT: usize = 60;

/// A statistic that is χ² for many judges.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ChiSquared {
    /// The statistic.
    pub statistic: f64,
    /// The degrees of freedom.
    pub degrees_of_freedom: f64,
    /// The chance of a statistic this large under the null hypothesis.
    pub p_value: f64,
}

impl ChiSquared {
    /// `None` without degrees of freedom.
    pub(crate) fn new(statistic: f64, degrees_of_freedom: f64) -> Option<Self> {
        let (statistic, law) =
            (statistic.max(0.0), statrs::distribution::ChiSquared::new(degrees_of_freedom).ok()?);
        // The exact tail converges slowly for huge degrees of freedom, where Wilson and Hilferty's is accurate.
        let spread = 2.0 / (9.0 * degrees_of_freedom);
        let normal = || {
            statrs::function::erf::erfc(
                ((statistic / degrees_of_freedom).cbrt() - 1.0 + spread) / (2.0 * spread).sqrt(),
            ) / 2.0
        };
        let p_value = if degrees_of_freedom > 1e6 { normal() } else { law.sf(statistic) };
        (statistic.is_finite() && degrees_of_freedom.is_finite()).then_some(Self {
            statistic,
            degrees_of_freedom,
            p_value,
        })
    }
}

/// Three tests of the hypothesis that the items are interchangeable. Each is `None` where the rows
/// hold nothing for it. Where judges gave several rows, there is only the first, judge by judge.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Uniformity {
    /// From the mean ranks: Friedman's test. Where judges saw only some items it takes that as
    /// given, for up to 300 items.
    pub mean_ranks: Option<ChiSquared>,
    /// From the pair table. Where judges saw only some items, each row must be one comparison.
    pub pairs: Option<ChiSquared>,
    /// From the position table, if all judges saw all items; with incomplete rows, up to 60 items.
    pub positions: Option<ChiSquared>,
}

/// The squared length of a table of margins, split into what net wins explain and what runs in circles.
fn split(n: usize, margins: impl FnOnce(&mut dyn FnMut(usize, usize, f64))) -> [f64; 2] {
    let (mut net, mut total) = (vec![0.0; n], 0.0);
    margins(&mut |a, b, margin| {
        (net[a], net[b], total) = (net[a] + margin, net[b] - margin, total + margin * margin);
    });
    let explained = net.iter().map(|net| net * net).sum::<f64>() / n as f64;
    [explained, if total - explained > 1e-9 * total { total - explained } else { 0.0 }]
}

fn split_row(row: Observation<'_>) -> [f64; 2] {
    let n = row.n_items() as f64;
    match row.kind() {
        Kind::Complete => [(n * n - 1.0) / 3.0, (n - 1.0) * (n - 2.0) / 6.0],

        _ => split(row.n_items(), |add| row.for_each_win(|a, b| add(a as usize, b as usize, 1.0))),
    }
}

fn pair_test(data: &Weighted<'_>, table: &PairTable) -> Option<ChiSquared> {
    let n = data.n_items();
    let observed = split(n, |add| {
        (0..n).for_each(|a| (0..a).for_each(|b| add(a, b, table.wins(a, b) - table.wins(b, a))))
    });
    let expected = data.iter().fold([0.0; 2], |sum, (row, weight)| {
        let own = split_row(row);
        [sum[0] + weight * own[0], sum[1] + weight * own[1]]
    });
    let freedom = [(n - 1) as f64, ((n - 1) * (n - 2) / 2) as f64];
    let parts = (0..2).filter(|&part| expected[part] > 0.0);
    ChiSquared::new(
        parts.clone().map(|part| freedom[part] * observed[part] / expected[part]).sum(),
        parts.map(|part| freedom[part]).sum(),
    )
}

fn position_test(data: &Weighted<'_>, table: &PositionTable) -> Option<ChiSquared> {
    let (n, total) = (data.n_items(), data.total_weight());
    let (freedom, even) = ((n - 1) as f64, total / n as f64);
    if data.rows().all_complete() {
        let squares: f64 =
            (0..n).flat_map(|item| table.of(item)).map(|weight| (weight - even).powi(2)).sum();
        return ChiSquared::new(freedom * squares / total, freedom * freedom);
    }
    let mut covariance =
        Some(n).filter(|&n| n <= POSITION_LIMIT).map(|n| DMatrix::from_element(n, n, -even))?;
    for (row, weight) in data.iter() {
        row.for_each_position(|items, first, shares| {
            for (a, share) in shares.iter().enumerate() {
                shares.iter().enumerate().for_each(|(b, other)| {
                    covariance[(first + b, first + a)] +=
                        weight * items.len() as f64 * share * other
                });
            }
        });
    }
    let excess = DMatrix::from_fn(n, n, |item, at| table.of(item)[at] - even);
    let (statistic, rank) = quadratic_test(&excess, covariance, total);
    ChiSquared::new(freedom * statistic, freedom * rank)
}

/// The squared length of each row under the pseudo-inverse of `covariance`, summed, and its rank.
pub(crate) fn quadratic_test(
    rows: &DMatrix<f64>,
    covariance: DMatrix<f64>,
    total: f64,
) -> (f64, f64) {
    let eigen = covariance.symmetric_eigen();
    let along = rows * &eigen.eigenvectors;
    let axes = (0..rows.ncols()).filter(|&axis| eigen.eigenvalues[axis] > 1e-9 * total);
    let squares =
        axes.clone().map(|axis| along.column(axis).norm_squared() / eigen.eigenvalues[axis]);
    (squares.sum(), axes.count() as f64)
}

impl Uniformity {
    /// `scores` holds the squared length of the summed centred ranks, and the sum of the rows' own.
    pub(crate) fn new(
        data: &Weighted<'_>,
        scores: (f64, f64),
        pairs: &PairTable,
        positions: Option<&PositionTable>,
    ) -> Self {
        if let Some(panel) = data.panel() {
            return Self {
                mean_ranks: design::panel_test(data, panel),
                pairs: None,
                positions: None,
            };
        }
        if design::leaves_items_unseen(data) {
            let (mean_ranks, pairs) =
                (design::mean_rank_test(data), design::pair_test(data, pairs));
            return Self { mean_ranks, pairs, positions: None };
        }
        let freedom = (data.n_items() - 1) as f64;
        Self {
            mean_ranks: (scores.1 > 0.0)
                .then(|| ChiSquared::new(freedom * scores.0 / scores.1, freedom))
                .flatten(),
            pairs: pair_test(data, pairs),
            positions: positions.and_then(|table| position_test(data, table)),
        }
    }
}
