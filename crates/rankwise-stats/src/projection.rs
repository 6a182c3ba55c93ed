//! Rankings in a few dimensions.

use crate::error::{StatsError, undefined};
use crate::scores::centred_ranks;
use nalgebra::DMatrix;
use rankwise_data::Weighted;
use rankwise_distance::{Distance, Metric, kemeny_snell};
use rankwise_perm::raw;

/// The largest matrix to decompose.
const SIDE: usize = 400;

/// The heaviest rows, at most `count`, heaviest first.
fn heaviest(data: &Weighted<'_>, count: usize) -> Vec<usize> {
    let order =
        raw::sorted_by_key(&data.weights().iter().map(|weight| -weight).collect::<Vec<_>>());
    order
        .into_iter()
        .map(|row| row as usize)
        .filter(|&row| data.weights()[row] > 0.0)
        .take(count)
        .collect()
}

/// The `D` leading eigenvectors, scaled by the roots of their values, and their share of the
/// positive values. The largest entry of each is positive, so that plots do not flip.
fn leading<const D: usize>(matrix: DMatrix<f64>) -> (DMatrix<f64>, [f64; D]) {
    let eigen = matrix.symmetric_eigen();
    let order =
        raw::sorted_by_key(&eigen.eigenvalues.iter().map(|value| -value).collect::<Vec<_>>());
    let total =
        eigen.eigenvalues.iter().map(|value| value.max(0.0)).sum::<f64>().max(f64::MIN_POSITIVE);
    let (mut axes, mut shares) = (DMatrix::zeros(order.len(), D), [0.0; D]);
    for (axis, &index) in order
        .iter()
        .take(D)
        .enumerate()
        .filter(|axis| eigen.eigenvalues[*axis.1 as usize] > 1e-12 * total)
    {
        let (value, vector) =
            (eigen.eigenvalues[index as usize], eigen.eigenvectors.column(index as usize));
        axes.set_column(axis, &(vector * value.sqrt() * vector[vector.iamax()].signum()));
        shares[axis] = value / total;
    }
    (axes, shares)
}

fn points<const D: usize>(matrix: &DMatrix<f64>) -> Vec<[f64; D]> {
    matrix.row_iter().map(|row| std::array::from_fn(|axis| row[axis])).collect()
}

/// Multidimensional preference analysis: the singular value decomposition of the centred ranks. A
/// judge prefers the items that lie furthest in the judge's direction.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Biplot<const D: usize = 2> {
    /// Each item's point, in `D` dimensions.
    pub items: Vec<[f64; D]>,
    /// The rows used, heaviest first: all, or the heaviest 400 if there are also more than 400 items.
    pub rows: Vec<usize>,
    /// Each of those rows' direction. Its product with an item's point is about how far above the
    /// middle rank the row puts the item.
    pub judges: Vec<[f64; D]>,
    /// Each dimension's share of the sum of squares.
    pub explained: [f64; D],
}

impl Biplot {
    /// Decomposes rows with a positive total weight, in two dimensions.
    pub fn new(data: &Weighted<'_>) -> Result<Self, StatsError> {
        Self::in_dimensions(data)
    }
}

impl<const D: usize> Biplot<D> {
    /// The same in any number of dimensions, as in `Biplot::<3>::in_dimensions`.
    pub fn in_dimensions(data: &Weighted<'_>) -> Result<Self, StatsError> {
        let (n, rows) =
            (data.n_items(), heaviest(data, if data.n_items() > SIDE { SIDE } else { usize::MAX }));
        if rows.is_empty() || n < 2 {
            return undefined("a biplot needs two items and a row with positive weight");
        }
        let (total, mut scores) = (
            rows.iter().map(|&row| data.weights()[row]).sum::<f64>(),
            DMatrix::zeros(n, rows.len()),
        );
        rows.iter()
            .zip(scores.as_mut_slice().chunks_mut(n))
            .for_each(|(&row, own)| centred_ranks(data.rows().row(row), own));
        let weighted = DMatrix::from_fn(n, rows.len(), |item, index| {
            -scores[(item, index)] * (data.weights()[rows[index]] / total).sqrt()
        });
        let (items, explained) = if n <= rows.len() {
            leading(&weighted * weighted.transpose())
        } else {
            let (mut directions, explained) = leading(weighted.transpose() * &weighted);
            directions.column_iter_mut().for_each(|mut axis| _ = axis.try_normalize_mut(0.0));
            (&weighted * directions, explained)
        };
        let mut judges = -scores.transpose() * &items;
        (0..D).for_each(|axis| {
            judges
                .column_mut(axis)
                .unscale_mut(items.column(axis).norm_squared().max(f64::MIN_POSITIVE))
        });
        Ok(Self { items: points(&items), rows, judges: points(&judges), explained })
    }
}

/// Classical scaling of the commonest distinct answers by their Kendall distance, with ties at ½.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct RankingMap {
    /// The rows shown, heaviest first: up to 150, and fewer if many items are ranked incompletely.
    pub rows: Vec<usize>,
    /// Their points.
    pub points: Vec<[f64; 2]>,
    /// Each dimension's share of the positive eigenvalues.
    pub explained: [f64; 2],
}

impl RankingMap {
    /// Maps rows with a positive total weight.
    pub fn new(data: &Weighted<'_>) -> Result<Self, StatsError> {
        let rows = heaviest(
            data,
            if data.rows().all_complete() {
                150
            } else {
                (8000 / data.n_items().max(1)).clamp(4, 150)
            },
        );
        let count = rows.len();
        if count == 0 {
            return undefined("a map needs a row with positive weight");
        }
        let distance = |a: usize, b: usize| {
            let (a, b) = (data.rows().row(rows[a]), data.rows().row(rows[b]));
            a.ranking().zip(b.ranking()).map_or_else(
                || kemeny_snell(a, b).map(|both| both / 2.0),
                |(a, b)| Metric::Kendall.between(a, b),
            )
        };
        let mut squares = DMatrix::from_fn(count, count, |a, b| {
            if a < b { distance(a, b).map_or(0.0, |d| d * d) } else { 0.0 }
        });
        squares.fill_lower_triangle_with_upper_triangle();
        let (means, mean) = (squares.column_mean(), squares.mean());
        let (axes, explained) = leading(DMatrix::from_fn(count, count, |a, b| {
            (means[a] + means[b] - mean - squares[(a, b)]) / 2.0
        }));
        Ok(Self { rows, points: points(&axes), explained })
    }
}
