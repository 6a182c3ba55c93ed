//! The exact likelihood's EM, with the arrival orders as the missing data.

use crate::polynomial::{self, Powers};
use crate::relative::Indexed;
use crate::{LEAST_ERROR, Odds, subsets};
use rankwise_model::centers::{Profile, improve_by};
use rankwise_model::newton::Optimum;
use rankwise_model::{Context, Weighted};
use rankwise_perm::raw;
use rayon::prelude::*;
use std::cell::Cell;

/// How often one item was judged to beat another.
pub(crate) struct Comparisons {
    n: usize,
    wins: Vec<f64>,
}

fn best_pi(good: f64, bad: f64) -> f64 {
    let pi = (good / (good + bad)).min(1.0 - LEAST_ERROR);
    if pi < 0.5 + 1e-12 { 0.5 } else { pi }
}

impl Comparisons {
    pub(crate) fn new(n: usize) -> Self {
        Self { n, wins: vec![0.0; n * n] }
    }

    #[inline]
    pub(crate) fn add(&mut self, winner: u32, loser: u32, weight: f64) {
        self.wins[winner as usize * self.n + loser as usize] += weight;
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        self.wins.iter_mut().zip(&other.wins).for_each(|(sum, wins)| *sum += wins);
    }

    fn wins(&self, winner: u32, loser: u32) -> f64 {
        self.wins[winner as usize * self.n + loser as usize]
    }

    fn good_and_bad(&self, center: &[u32]) -> (f64, f64) {
        let pairs =
            center.iter().enumerate().flat_map(|(j, &b)| center[..j].iter().map(move |&a| (a, b)));
        pairs
            .fold((0.0, 0.0), |(good, bad), (a, b)| (good + self.wins(a, b), bad + self.wins(b, a)))
    }

    pub(crate) fn pi(&self, center: &[u32]) -> f64 {
        let (good, bad) = self.good_and_bad(center);
        best_pi(good, bad)
    }

    /// Moves items while that makes fewer comparisons wrong.
    pub(crate) fn improve(&self, center: &mut [u32]) {
        let swaps = 100 * (self.n * self.n) as u64;
        let total: f64 = self.wins.iter().sum();
        rankwise_model::centers::improve_by_swaps(center, swaps, &Context::default(), |_, a, b| {
            (self.wins[a * self.n + b] - self.wins[b * self.n + a]) / total
        });
    }
}

pub(crate) struct Exact<'a> {
    n: usize,
    /// Each row's ordering and share of the weight.
    rows: Vec<(&'a [u32], f64)>,
    /// The same rows, if there are few enough items for polynomials.
    indexed: Option<Indexed<'a>>,
}

/// The steps of work in one row's expected comparisons.
pub(crate) fn row_steps(n: usize) -> f64 {
    if n <= polynomial::LIMIT { (n * n * n) as f64 / 2.0 } else { 25.0 * (n as f64).exp2() }
}

impl<'a> Exact<'a> {
    pub(crate) fn new(data: &Weighted<'a>) -> Self {
        let (n, total) = (data.n_items(), data.total_weight());
        let rows: Vec<_> =
            data.iter().map(|(row, weight)| (row.listed(), weight / total)).collect();
        Self { n, indexed: (n <= polynomial::LIMIT).then(|| Indexed::new(&rows)), rows }
    }

    fn comparisons(&self, center: &[u32], pi: f64, ctx: &Context) -> (f64, Comparisons) {
        let (places, mut ln, mut counts) = (raw::inverse(center), 0.0, Comparisons::new(self.n));
        for batch in self.rows.chunks((4e7 / row_steps(self.n)).max(2.0) as usize) {
            let expected: Vec<_> = batch
                .par_iter()
                .map(|(order, _)| {
                    subsets::comparisons(&raw::compose(&places, order), Odds::new(pi))
                })
                .collect();
            for (&(order, share), (own, compared)) in batch.iter().zip(expected) {
                ln += share * own;
                compared.iter().enumerate().for_each(|(cell, chance)| {
                    counts.add(order[cell / self.n], order[cell % self.n], share * chance)
                });
            }
            if ctx.cut_short().is_some() {
                return (f64::NEG_INFINITY, counts);
            }
        }
        (ln, counts)
    }

    /// The E step: the mean log-likelihood, and the mean numbers of good and of bad comparisons.
    pub(crate) fn expect(&self, center: &[u32], pi: f64, ctx: &Context) -> (f64, f64, f64) {
        let Some(indexed) = &self.indexed else {
            let (ln, counts) = self.comparisons(center, pi, ctx);
            let (good, bad) = counts.good_and_bad(center);
            return (ln, good, bad);
        };
        let (powers, mut sum) = (Powers::new(Odds::new(pi)), (0.0, 0.0, 0.0));
        indexed.for_each(center, |relative, share| {
            let (probability, good, bad) = powers.evaluate(self.n, relative);
            sum = (sum.0 + share * probability.ln(), sum.1 + share * good, sum.2 + share * bad);
        });
        sum
    }

    /// EM on π, hastened by the secant through its last two steps wherever that gains.
    fn climb(&self, center: &[u32], pi: f64, iterations: usize, ctx: &Context) -> Optimum {
        let step = |pi: f64| {
            let (value, good, bad) = self.expect(center, pi, ctx);
            (pi, value, best_pi(good, bad) - pi)
        };
        let (mut here, mut before) = (step(best_pi(pi, 1.0 - pi)), None::<(f64, f64, f64)>);
        let settled = |here: (f64, f64, f64)| here.2.abs() <= 1e-7 * (1.0 - here.0);
        for _ in 0..iterations {
            if settled(here) || ctx.cut_short().is_some() {
                break;
            }
            let leap = before
                .map(|before| here.0 - here.2 * (here.0 - before.0) / (here.2 - before.2))
                .filter(|leap| leap.is_finite());
            let next = leap
                .map(|leap| step(leap.clamp(0.5, 1.0 - LEAST_ERROR)))
                .filter(|next| next.1 > here.1)
                .unwrap_or_else(|| step(here.0 + here.2));
            (before, here) = (Some(here), next);
        }
        Optimum { x: vec![here.0], value: here.1, converged: settled(here) }
    }
}

impl Profile for Exact<'_> {
    fn fit_at(&self, center: &[u32], warm: Option<&[f64]>, ctx: &Context) -> Optimum {
        self.climb(center, warm.map_or(0.75, |warm| warm[0]), 100, ctx)
    }

    fn step_at(&self, center: &[u32], warm: &[f64], ctx: &Context) -> Optimum {
        self.climb(center, warm[0], 1, ctx)
    }

    fn fit_steps(&self) -> f64 {
        5.0 * (200.0 + row_steps(self.n) * self.rows.len() as f64)
    }

    fn improve(&self, center: &mut Vec<u32>, values: &[f64], budget: u64, ctx: &Context) {
        let Some(indexed) = &self.indexed else {
            return self.comparisons(center, values[0], ctx).1.improve(center);
        };
        // Neighbouring centres meet the same relative orderings again and again.
        let (powers, known) = (
            Powers::new(Odds::new(values[0])),
            vec![Cell::new(1.0); raw::factorial(self.n) as usize],
        );
        let ln = |relative: usize| {
            let slot = &known[relative];
            if slot.get() > 0.0 {
                slot.set(powers.evaluate(self.n, relative).0.ln().min(0.0));
            }
            slot.get()
        };
        improve_by(center, 4 * self.n * self.rows.len(), budget, ctx, |center| {
            let mut cost = 0.0;
            indexed.for_each(center, |relative, share| cost -= share * ln(relative));
            cost
        });
    }

    /// The likelihood in π is not known to have one peak, so trying every centre is not called a proof.
    fn is_concave(&self) -> bool {
        false
    }
}
