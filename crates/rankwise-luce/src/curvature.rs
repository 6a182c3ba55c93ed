//! The negative Hessian in the log-worths.
//!
//! Two items meet in every choice up to the earlier of their own, so a row adds to their cell the
//! smaller of their two running sums.

use crate::choices::Choices;
use rankwise_model::Observation;
use rankwise_model::matrix::DMatrix;

/// Below this many items, going through a row's own pairs is as fast as the kernel.
const KERNEL_ITEMS: usize = 24;
const TILE_ROWS: usize = 32;

/// Adds to the lower triangle of `cells` the minima of each pair of items, for rows of `n` sums.
#[multiversion::multiversion(targets = "simd")]
fn add_minima(tile: &[f64], n: usize, cells: &mut [f64]) {
    let least = |a: f64, b: f64| if a < b { a } else { b };
    for (item, cells) in cells.chunks_exact_mut(n).enumerate() {
        for four in tile.chunks_exact(4 * n) {
            let [a, b, c, d] = [0, 1, 2, 3].map(|row| &four[row * n..][..=item]);
            for (other, cell) in cells[..item].iter_mut().enumerate() {
                *cell += (least(a[item], a[other]) + least(b[item], b[other]))
                    + (least(c[item], c[other]) + least(d[item], d[other]));
            }
        }
    }
}

pub(crate) fn curvature<'a>(
    rows: impl Iterator<Item = (Observation<'a>, f64)>,
    worths: &[f64],
) -> DMatrix<f64> {
    let n = worths.len();
    let (mut together, mut own, mut shared) = (DMatrix::<f64>::zeros(n, n), vec![0.0; n], 0.0);
    let (mut choices, cells, mut tile) = (Choices::default(), together.as_mut_slice(), Vec::new());
    for (row, weight) in rows {
        choices.load(row, worths);
        let term = |_, inverse: f64| weight * inverse * inverse;
        if n >= KERNEL_ITEMS && 3 * choices.items.len() >= n {
            let first = tile.len();
            tile.resize(first + n, 0.0);
            let tail = choices.spread(term, |_, item, sum| tile[first + item] = sum);
            tile[first..].iter_mut().for_each(|sum| *sum += tail);
            if tile.len() == TILE_ROWS * n {
                add_minima(&tile, n, cells);
                tile.clear();
            }
            continue;
        }
        shared += choices.spread(term, |index, item, sum| {
            let (others, amount) = if choices.has_tail {
                (&choices.items[..index], -sum)
            } else {
                (&choices.items[index + 1..], sum)
            };
            own[item] += if choices.has_tail { sum } else { 0.0 };
            others.iter().for_each(|&other| cells[item * n + other as usize] += amount);
        });
    }
    tile.resize(tile.len().next_multiple_of(4 * n), 0.0);
    add_minima(&tile, n, cells);
    let off_diagonal = |i: usize, j: usize| {
        -worths[i]
            * worths[j]
            * (together[(i, j)] + together[(j, i)] + own[i] + own[j] + shared).max(0.0)
    };
    let mut matrix = DMatrix::from_fn(n, n, |i, j| if i == j { 0.0 } else { off_diagonal(i, j) });
    (0..n).for_each(|i| matrix[(i, i)] = -matrix.column(i).sum());
    matrix
}

/// The negative Hessian as an operator, for more items than a matrix suits.
#[derive(Debug)]
pub(crate) struct SparseCurvature<'a> {
    worths: &'a [f64],
    items: Vec<u32>,
    /// One over the worth on offer when each listed item is chosen; 0 for those never chosen.
    inverses: Vec<f64>,
    /// Each row's end in `items`, its weight, and whether it has a tail.
    rows: Vec<(usize, f64, bool)>,
}

impl<'a> SparseCurvature<'a> {
    pub(crate) fn new<'r>(
        rows: impl Iterator<Item = (Observation<'r>, f64)>,
        worths: &'a [f64],
    ) -> Self {
        let (mut sparse, mut choices) = (
            Self { worths, items: Vec::new(), inverses: Vec::new(), rows: Vec::new() },
            Choices::default(),
        );
        for (row, weight) in rows {
            choices.load(row, worths);
            sparse.items.extend_from_slice(&choices.items);
            sparse.inverses.extend_from_slice(&choices.inverses);
            sparse.inverses.resize(sparse.items.len(), 0.0);
            sparse.rows.push((sparse.items.len(), weight, choices.has_tail));
        }
        sparse
    }

    /// The product with `vector`, given the items' exposures.
    pub(crate) fn apply(&self, vector: &[f64], exposure: &[f64]) -> Vec<f64> {
        let scaled: Vec<f64> = vector.iter().zip(self.worths).map(|(v, worth)| v * worth).collect();
        let (all, mut pulls, mut shared, mut start) =
            (scaled.iter().sum::<f64>(), vec![0.0; vector.len()], 0.0, 0);
        for &(end, weight, has_tail) in &self.rows {
            let (items, inverses) = (&self.items[start..end], &self.inverses[start..end]);
            let mut offered =
                if has_tail { all } else { items.iter().map(|&item| scaled[item as usize]).sum() };
            let mut pull = 0.0;
            for (&item, inverse) in items.iter().zip(inverses) {
                pull += weight * offered * inverse * inverse;
                pulls[item as usize] += pull;
                offered -= scaled[item as usize];
            }
            if has_tail {
                items.iter().for_each(|&item| pulls[item as usize] -= pull);
                shared += pull;
            }
            start = end;
        }
        (0..vector.len())
            .map(|i| scaled[i] * exposure[i] - self.worths[i] * (pulls[i] + shared))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use rand::RngExt;
    use rankwise_model::{Kind, Ranking, Rows, Stream};

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(40))]
        #[test]
        fn both_forms_sum_the_covariances_of_the_choices(n in 2usize..60, count in 1usize..80, seed: u64) {
            let (mut rng, mut rows) = (Stream::new(seed, 0), Rows::new(n));
            for &kind in [Kind::Complete, Kind::Top, Kind::Subset].iter().cycle().take(count) {
                rows.push_censored(Ranking::random(n, &mut rng).view(), kind, &mut rng)?;
            }
            let logs: Vec<f64> = (0..n).map(|_| rng.random_range(-2.0..2.0)).collect();
            let worths = crate::law::worths_of(&logs);
            let weighted = || rows.iter().zip(1..).map(|(row, index)| (row, f64::from(index) / 7.0));
            let mut expected = DMatrix::<f64>::zeros(n, n);
            for (row, weight) in weighted() {
                let tail = if row.kind() == Kind::Top { row.unlisted() } else { Vec::new() };
                let all = [row.listed(), &tail].concat();
                for offered in (0..row.listed().len()).map(|first| &all[first..]) {
                    let total: f64 = offered.iter().map(|&item| worths[item as usize]).sum();
                    for (a, b) in offered.iter().flat_map(|&a| offered.iter().map(move |&b| (a as usize, b as usize))) {
                        expected[(a, b)] += weight * worths[a] / total * (f64::from(a == b) - worths[b] / total);
                    }
                }
            }
            prop_assert!((curvature(weighted(), &worths) - &expected).amax() < 1e-8);
            let exposure = crate::choices::Sums::new(weighted(), &worths).exposure;
            let product = SparseCurvature::new(weighted(), &worths).apply(&logs, &exposure);
            let plain = expected * DMatrix::from_column_slice(n, 1, &logs);
            prop_assert!(product.iter().zip(&plain).all(|(a, b)| (a - b).abs() < 1e-8));
        }
    }
}
