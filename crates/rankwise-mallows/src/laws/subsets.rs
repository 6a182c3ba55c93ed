//! Models normalised by a sum over the sets of items that fill the first positions, in O(2ⁿn).

use super::{Law, each, summed_if};
use crate::Form;
use rankwise_distance::LeeYuForm;
use rankwise_perm::Stream;
use rankwise_perm::raw::{self, bits};

#[derive(Debug)]
pub(crate) struct Subsets {
    form: LeeYuForm,
    shared: bool,
    weights: Vec<f64>,
    /// Sets are split into this many low bits and the rest.
    half: usize,
    /// By column, then by the item placed. A column is a position; for tau, it is one half of the
    /// set above, and the two halves' factors multiply.
    factors: Vec<f64>,
    /// The weight of all ways to go on from each set.
    onward: Vec<f64>,
}

impl Subsets {
    pub(crate) fn new(form: Form, n: usize, values: &[f64]) -> Self {
        let (shared, form) = (form == Form::Spearman, form.lee_yu().unwrap_or(LeeYuForm::Spearman));
        let mut law = Self {
            form,
            shared,
            weights: each(values, n),
            half: n / 2,
            factors: Vec::new(),
            onward: vec![1.0; 1 << n],
        };
        law.factors = (0..law.columns() * n)
            .map(|cell| (-law.weights[cell % n] * law.load(cell / n, cell % n)).exp())
            .collect();
        let all = (1 << n) - 1;
        for set in (0..all).rev() {
            let factor = law.factor(set);
            let total = bits(all ^ set).map(|j| factor(j) * law.onward[set | 1 << j]).sum();
            drop(factor);
            law.onward[set] = total;
        }
        law
    }

    fn columns(&self) -> usize {
        let n = self.weights.len();
        if self.form == LeeYuForm::Tau { (1 << self.half) + (1 << (n - self.half)) } else { n }
    }

    /// The items that a column of tau puts above j although the centre has them later.
    fn passed(&self, column: usize, j: usize) -> impl Iterator<Item = usize> + use<> {
        bits(
            column.checked_sub(1 << self.half).map_or(column, |high| high << self.half) >> (j + 1)
                << (j + 1),
        )
    }

    /// What item j's weight multiplies.
    fn load(&self, column: usize, j: usize) -> f64 {
        match self.form {
            LeeYuForm::Tau => self.passed(column, j).map(|i| self.weights[i]).sum(),
            LeeYuForm::Footrule => j.abs_diff(column) as f64,
            _ => j.abs_diff(column).pow(2) as f64,
        }
    }

    #[inline]
    fn columns_of(&self, set: usize) -> (usize, Option<usize>) {
        if self.form == LeeYuForm::Tau {
            (set & ((1 << self.half) - 1), Some((1 << self.half) + (set >> self.half)))
        } else {
            (set.count_ones() as usize, None)
        }
    }

    #[inline]
    fn factor(&self, set: usize) -> impl Fn(usize) -> f64 {
        let (n, (first, second)) = (self.weights.len(), self.columns_of(set));
        move |j| {
            self.factors[first * n + j] * second.map_or(1.0, |second| self.factors[second * n + j])
        }
    }

    /// The derivative of the negative log-normaliser by each item's weight.
    pub(crate) fn slopes(&self) -> Vec<f64> {
        let (n, all) = (self.weights.len(), self.onward.len() - 1);
        let (mut reach, mut flows) = (vec![0.0; all + 1], vec![0.0; self.factors.len()]);
        reach[0] = 1.0 / self.onward[0];
        for set in 0..all {
            let (factor, (first, second), here) =
                (self.factor(set), self.columns_of(set), reach[set]);
            for j in bits(all ^ set) {
                let step = here * factor(j);
                reach[set | 1 << j] += step;
                let flow = step * self.onward[set | 1 << j];
                flows[first * n + j] += flow;
                second.into_iter().for_each(|second| flows[second * n + j] += flow);
            }
        }
        let mut slopes = vec![0.0; n];
        for (cell, flow) in flows.iter().enumerate() {
            let (column, j) = (cell / n, cell % n);
            slopes[j] += flow * self.load(column, j);
            if self.form == LeeYuForm::Tau {
                self.passed(column, j).for_each(|i| slopes[i] += flow * self.weights[j]);
            }
        }
        slopes
    }
}

impl Law for Subsets {
    const HAS_FACTORS: bool = true;

    #[inline]
    fn cost(&self, s: &[u32]) -> f64 {
        self.form.sum(&self.weights, s)
    }

    fn ln_normalizer(&self) -> f64 {
        self.onward[0].ln()
    }

    fn expected(&self) -> Vec<f64> {
        summed_if(self.shared, self.slopes().into_iter())
    }

    fn factors(&self, center: &[u32], placed: &[bool], _: usize, out: &mut [f64]) {
        // Scaling by the weight of what follows leaves the products as they are, up to the total,
        // and makes each factor a true probability; `ln_total` is put back at the first step.
        let set = center
            .iter()
            .enumerate()
            .fold(0, |set, (j, &item)| set | usize::from(placed[item as usize]) << j);
        let (factor, scale) = (
            self.factor(set),
            if set == 0 { 1.0 } else { 1.0 / self.onward[set].max(f64::MIN_POSITIVE) },
        );
        bits((self.onward.len() - 1) ^ set).for_each(|j| {
            out[center[j] as usize] = factor(j) * (self.onward[set | 1 << j] * scale)
        });
    }

    fn draw(&self, s: &mut [u32], rng: &mut Stream) {
        let mut set = 0;
        for depth in 0..s.len() as u32 {
            let factor = self.factor(set);
            let chance = |j: usize| {
                if set >> j & 1 == 1 { 0.0 } else { factor(j) * self.onward[set | 1 << j] }
            };
            let j = raw::pick(&(0..s.len()).map(chance).collect::<raw::Scratch<f64>>(), rng);
            (s[j], set) = (depth, set | 1 << j);
        }
    }
}
