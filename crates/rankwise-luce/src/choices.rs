//! The likelihood and its derivatives, row by row, in time that grows with what a row lists.
//!
//! An item takes part in every choice up to its own. Unlisted items of a top-k row take part in all
//! of them, so that share is added to every item at once and taken back from the listed ones.

use rankwise_model::newton::DMatrix;
use rankwise_model::{Kind, Observation};

/// One row as a sequence of choices. It is reused from row to row.
#[derive(Debug, Default)]
pub(crate) struct Choices {
    items: Vec<u32>,
    /// One over the total worth on offer at each choice.
    inverses: Vec<f64>,
    /// Whether items beyond `items` are on offer too.
    has_tail: bool,
}

impl Choices {
    /// Loads a complete, top-k or subset row, for worths that sum to 1. Returns its log-probability.
    #[inline]
    pub(crate) fn load(&mut self, row: Observation<'_>, worths: &[f64]) -> f64 {
        let listed = row.listed();
        self.items.clear();
        self.items.extend_from_slice(listed);
        let (mut count, mut offered) = (listed.len(), 0.0);
        self.has_tail = row.kind() == Kind::Top;
        if self.has_tail {
            offered = 1.0 - listed.iter().map(|&item| worths[item as usize]).sum::<f64>();
            // A tiny difference would be mostly rounding.
            if offered < 1e-4 {
                self.items.extend(row.unlisted());
                self.has_tail = false;
            }
        } else {
            count = count.saturating_sub(1);
        }
        if !self.has_tail {
            offered = self.items[count..].iter().map(|&item| worths[item as usize]).sum();
        }
        self.inverses.resize(count, 0.0);
        let (mut ln, mut product) = (0.0, 1.0);
        for (inverse, &item) in self.inverses.iter_mut().zip(listed).rev() {
            offered += worths[item as usize];
            *inverse = 1.0 / offered;
            product *= worths[item as usize] * *inverse;
            if product < 1e-100 {
                (ln, product) = (ln + product.ln(), 1.0);
            }
        }
        ln + product.ln()
    }

    /// Calls `visit(index, item, sum)` with the sum of `term` over the choices that the item takes
    /// part in, less the share that every item gets, which is returned.
    #[inline]
    fn spread(
        &self,
        term: impl Fn(usize, f64) -> f64,
        mut visit: impl FnMut(usize, usize, f64),
    ) -> f64 {
        let shared = if self.has_tail {
            self.inverses.iter().enumerate().map(|(t, &inverse)| term(t, inverse)).sum()
        } else {
            0.0
        };
        let mut sum = -shared;
        for (index, &item) in self.items.iter().enumerate() {
            sum += self.inverses.get(index).map_or(0.0, |&inverse| term(index, inverse));
            visit(index, item as usize, sum);
        }
        shared
    }
}

/// Sums over rows. An item's expected wins are its worth times its exposure.
#[derive(Debug)]
pub(crate) struct Sums {
    pub(crate) ln: f64,
    pub(crate) wins: Vec<f64>,
    pub(crate) exposure: Vec<f64>,
}

impl Sums {
    pub(crate) fn new<'a>(
        rows: impl Iterator<Item = (Observation<'a>, f64)>,
        worths: &[f64],
    ) -> Self {
        let mut sums =
            Self { ln: 0.0, wins: vec![0.0; worths.len()], exposure: vec![0.0; worths.len()] };
        let (mut choices, mut shared) = (Choices::default(), 0.0);
        for (row, weight) in rows {
            sums.ln += weight * choices.load(row, worths);
            choices.items[..choices.inverses.len()]
                .iter()
                .for_each(|&item| sums.wins[item as usize] += weight);
            shared += choices
                .spread(|_, inverse| weight * inverse, |_, item, sum| sums.exposure[item] += sum);
        }
        sums.exposure.iter_mut().for_each(|exposure| *exposure = (*exposure + shared).max(0.0));
        sums
    }

    pub(crate) fn slope(&self, item: usize, worths: &[f64]) -> f64 {
        self.wins[item] - worths[item] * self.exposure[item]
    }
}

/// The negative Hessian in the log-worths.
pub(crate) fn curvature<'a>(
    rows: impl Iterator<Item = (Observation<'a>, f64)>,
    worths: &[f64],
) -> DMatrix<f64> {
    let n = worths.len();
    let (mut together, mut own, mut shared) = (DMatrix::<f64>::zeros(n, n), vec![0.0; n], 0.0);
    let (mut choices, cells) = (Choices::default(), together.as_mut_slice());
    for (row, weight) in rows {
        choices.load(row, worths);
        let visit = |index: usize, item: usize, sum: f64| {
            let (others, amount) = if choices.has_tail {
                (&choices.items[..index], -sum)
            } else {
                (&choices.items[index + 1..], sum)
            };
            own[item] += if choices.has_tail { sum } else { 0.0 };
            others.iter().for_each(|&other| cells[item * n + other as usize] += amount);
        };
        shared += choices.spread(|_, inverse| weight * inverse * inverse, visit);
    }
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
