//! The likelihood and its gradient, row by row, in time that grows with what a row lists.
//!
//! An item takes part in every choice up to its own. Unlisted items of a top-k row take part in all
//! of them, so that share is added to every item at once and taken back from the listed ones.

use rankwise_model::{Kind, Observation};

/// One row as a sequence of choices. It is reused from row to row.
#[derive(Debug, Default)]
pub(crate) struct Choices {
    pub(crate) items: Vec<u32>,
    /// One over the total worth on offer at each choice.
    pub(crate) inverses: Vec<f64>,
    /// Whether items beyond `items` are on offer too.
    pub(crate) has_tail: bool,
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
    pub(crate) fn spread(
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
