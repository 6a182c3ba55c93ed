//! Lee and Yu's weighted models.

use super::{At, Informed, Uncertainty, matches::reassign};
use crate::laws::{Law, Root, Subsets};
use crate::{Form, Mallows};
use rankwise_data::{PairTable, PositionTable};
use rankwise_model::centers::{Profile, improve_by};
use rankwise_model::matrix::{self};
use rankwise_model::newton::{self, Objective, Optimum};
use rankwise_model::{Context, ModelError, Weighted};
use rankwise_perm::raw;

pub(super) struct Weights<'a> {
    family: &'a Mallows,
    data: &'a Weighted<'a>,
    /// For tau, the share that puts one item above another; otherwise an item's mean term at a place.
    table: Vec<Vec<f64>>,
}

impl<'a> Weights<'a> {
    pub(super) fn new(family: &'a Mallows, data: &'a Weighted<'a>) -> Result<Self, ModelError> {
        let (n, total) = (data.n_items(), data.total_weight());
        let tabulate = |cell: &dyn Fn(usize, usize) -> f64| {
            (0..n).map(|a| (0..n).map(|b| cell(a, b) / total).collect()).collect()
        };
        let table = if family.form == Form::WeightedTau {
            let pairs = PairTable::new(data)?;
            tabulate(&|a, b| pairs.wins(a, b))
        } else {
            let (positions, power) = (
                PositionTable::new(data)?,
                if family.form == Form::WeightedFootrule { 1 } else { 2 },
            );
            tabulate(&|item, place| {
                positions
                    .of(item)
                    .iter()
                    .enumerate()
                    .map(|(at, weight)| weight * at.abs_diff(place).pow(power) as f64)
                    .sum()
            })
        };
        Ok(Self { family, data, table })
    }

    /// The data's mean distance, with its gradient.
    fn distance(&self, center: &[u32], weights: &[f64], slopes: &mut [f64]) -> f64 {
        slopes.fill(0.0);
        let weighted = |slopes: &[f64]| {
            slopes.iter().zip(weights).map(|(slope, weight)| slope * weight).sum::<f64>()
        };
        match self.family.form {
            Form::WeightedTau => {
                for (j, i) in (0..center.len()).flat_map(|j| (0..j).map(move |i| (j, i))) {
                    let inverted = self.table[center[j] as usize][center[i] as usize];
                    slopes[i] += inverted * weights[j];
                    slopes[j] += inverted * weights[i];
                }
                weighted(slopes) / 2.0
            }
            Form::WeightedRho => {
                let rows = self.data.iter().filter_map(|(row, weight)| {
                    Some((row.ranking()?.ranks(), weight / self.data.total_weight()))
                });
                rows.map(|(ranks, share)| {
                    share
                        * Root::add_slopes(weights, &raw::compose(ranks, center), slopes, |_| share)
                })
                .sum()
            }
            _ => {
                slopes
                    .iter_mut()
                    .enumerate()
                    .for_each(|(place, slope)| *slope = self.table[center[place] as usize][place]);
                weighted(slopes)
            }
        }
    }

    fn evaluation_steps(&self) -> f64 {
        let n = self.data.n_items() as f64;
        match self.family.form {
            Form::WeightedRho => {
                4.0 * n * (raw::factorial(self.data.n_items()) + self.data.rows().len() as f64)
            }
            Form::WeightedTau => n * (3.0 * n.exp2() + 40.0 * (n / 2.0).exp2()),
            _ => n * (2.0 * n.exp2() + 15.0 * n),
        }
    }

    fn maximize(&self, center: &[u32], start: &[f64], iterations: usize, ctx: &Context) -> Optimum {
        let mut found =
            newton::maximize(&At(self, center), start, |_| self.family.bounds(), iterations, ctx);
        // Products of weights creep towards 0 without reaching it.
        let uniform = -raw::ln_factorial(center.len());
        if found.converged && found.value < uniform + 1e-10 {
            (found.x, found.value) = (vec![0.0; center.len()], uniform);
        }
        // Tau depends only on products of weights.
        if self.family.form == Form::WeightedTau && found.x.iter().sum::<f64>() < 0.0 {
            found.x.iter_mut().for_each(|weight| *weight = -*weight);
        }
        found
    }
}

impl Objective for At<'_, Weights<'_>> {
    fn evaluate(&self, x: &[f64], gradient: &mut [f64]) -> f64 {
        let (ln_normalizer, expected) = if self.0.family.form == Form::WeightedRho {
            let law = Root::new(x);
            (law.ln_normalizer(), law.expected())
        } else {
            let law = Subsets::new(self.0.family.form, x.len(), x);
            (law.ln_normalizer(), law.slopes())
        };
        let distance = self.0.distance(self.1, x, gradient);
        gradient.iter_mut().zip(expected).for_each(|(slope, expected)| *slope = expected - *slope);
        -distance - ln_normalizer
    }

    fn is_costly(&self) -> bool {
        self.0.evaluation_steps() > 1e6
    }
}

impl Profile for Weights<'_> {
    fn fit_at(&self, center: &[u32], warm: Option<&[f64]>, ctx: &Context) -> Optimum {
        let n = center.len() as f64;
        // At the maximum, a weight times its item's mean term is of the order of 1.
        let guess = |(place, &item): (usize, &u32)| match self.family.form {
            Form::WeightedTau => (2.0 / n).sqrt(),
            Form::WeightedRho => 0.3,
            _ => 0.3 / self.table[item as usize][place].max(0.1),
        };
        let start =
            warm.map_or_else(|| center.iter().enumerate().map(guess).collect(), <[f64]>::to_vec);
        self.maximize(center, &start, 300, ctx)
    }

    fn step_at(&self, center: &[u32], warm: &[f64], ctx: &Context) -> Optimum {
        self.maximize(center, warm, 2, ctx)
    }

    fn fit_steps(&self) -> f64 {
        (self.evaluation_steps() + 1000.0)
            * (self.data.n_items() as f64 + if self.is_concave() { 10.0 } else { 30.0 })
    }

    fn improve(&self, center: &mut Vec<u32>, values: &[f64], budget: u64, ctx: &Context) {
        if self.is_concave() {
            return reassign(center, ctx, |item, place| values[place] * self.table[item][place]);
        }
        let n = center.len();
        let steps =
            n * if self.family.form == Form::WeightedRho { 4 * self.data.rows().len() } else { n };
        improve_by(center, steps, budget, ctx, |center| {
            self.distance(center, values, &mut raw::scratch(n))
        });
    }

    fn is_concave(&self) -> bool {
        matches!(self.family.form, Form::WeightedFootrule | Form::WeightedSpearman)
    }
}

impl Informed for Weights<'_> {
    fn uncertainty(&self, center: &[u32], values: &[f64]) -> Uncertainty {
        let curvature = newton::curvature_of(&At(self, center), values, |_| self.family.bounds());
        Uncertainty::Joint(matrix::covariance(&curvature, |j| self.family.is_at_limit(values[j])))
    }
}
