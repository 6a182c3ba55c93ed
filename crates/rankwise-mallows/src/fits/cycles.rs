//! The generalised Cayley model. Each place's θ follows from the share of rows whose cycle closes there.

use super::{Informed, Uncertainty};
use crate::THETA_LIMIT;
use rankwise_consensus::{Median, Method, Metric};
use rankwise_model::centers::{Profile, improve_by};
use rankwise_model::newton::Optimum;
use rankwise_model::{Context, Weighted};
use rankwise_perm::raw;

pub(super) struct Closures<'a> {
    data: &'a Weighted<'a>,
    /// Each row's ranks and share of the weight.
    rows: Vec<(&'a [u32], f64)>,
    lowest: f64,
}

impl<'a> Closures<'a> {
    /// The best θ and its log-likelihood, at a place with `later` places after it. For θ from 0 up,
    /// the likelihood does not fall as `closed` rises.
    fn place(&self, later: usize, closed: f64) -> (f64, f64) {
        let (later, joined) = (later as f64, (1.0 - closed).max(0.0));
        let theta = (later * closed / joined).ln().clamp(self.lowest, THETA_LIMIT);
        let theta = if theta.abs() < 1e-12 { 0.0 } else { theta };
        (theta, -theta * joined - (later * (-theta).exp()).ln_1p())
    }

    pub(super) fn new(data: &'a Weighted<'a>, lowest: f64) -> Self {
        Self {
            lowest,
            data,
            rows: data
                .iter()
                .filter_map(|(row, weight)| {
                    Some((row.ranking()?.ranks(), weight / data.total_weight()))
                })
                .collect(),
        }
    }

    /// Branch and bound over the centre's places in order. `ends[k]` holds, for the k-th free item
    /// and each row, the first free place that the item leads to. False if the budget ran out.
    fn descend(&self, search: &mut Tree<'_>, ends: &[Vec<u8>], value: f64) -> bool {
        let (n, at) = (search.order.len(), search.order.len() - ends.len());
        if ends.len() == 1 {
            if value > search.best.0 + 1e-13 {
                search.best = (value, search.order.clone());
            }
            return true;
        }
        search.steps =
            search.steps.saturating_sub((ends.len() * (4 * self.rows.len() + 100)) as u64);
        if search.steps == 0 || search.ctx.cut_short().is_some() {
            return false;
        }
        // A row can close at a later place only if its item leads to that place or an earlier one.
        let (mut closing, mut most) = (raw::Scratch::new(), raw::scratch::<f64>(n));
        for item in ends {
            let mut shares = raw::scratch::<f64>(n);
            item.iter().zip(&self.rows).for_each(|(&end, row)| shares[end as usize] += row.1);
            closing.push(shares[at]);
            let mut sum = shares[at];
            for later in at + 1..n {
                sum += shares[later];
                most[later] = most[later].max(sum);
            }
        }
        let bound: f64 =
            (at + 1..n - 1).map(|later| self.place(n - 1 - later, most[later]).1).sum();
        (0..ends.len()).all(|chosen| {
            let value = value + self.place(n - 1 - at, closing[chosen]).1;
            if value + bound <= search.best.0 + 1e-13 {
                return true;
            }
            let follow = |item: &Vec<u8>| {
                item.iter()
                    .zip(&ends[chosen])
                    .map(|(&end, &via)| if end as usize == at { via } else { end })
                    .collect()
            };
            let rest: Vec<Vec<u8>> = ends
                .iter()
                .enumerate()
                .filter(|item| item.0 != chosen)
                .map(|item| follow(item.1))
                .collect();
            raw::shift(&mut search.order, at + chosen, at);
            let whole = self.descend(search, &rest, value);
            raw::shift(&mut search.order, at, at + chosen);
            whole
        })
    }
}

struct Tree<'a> {
    order: Vec<u32>,
    best: (f64, Vec<u32>),
    steps: u64,
    ctx: &'a Context,
}

impl Profile for Closures<'_> {
    fn fit_at(&self, center: &[u32], _: Option<&[f64]>, _: &Context) -> Optimum {
        let (n, mut closed) = (center.len(), raw::scratch::<f64>(center.len()));
        for &(ranks, share) in &self.rows {
            raw::for_each_cycle_top(&raw::compose(ranks, center), |top| closed[top] += share);
        }
        let (x, values): (Vec<f64>, Vec<f64>) =
            (0..n - 1).map(|j| self.place(n - 1 - j, closed[j])).unzip();
        Optimum { x, value: values.iter().sum(), converged: true }
    }

    fn fit_steps(&self) -> f64 {
        (self.data.n_items() * (6 * self.rows.len() + 50)) as f64
    }

    fn improve(&self, center: &mut Vec<u32>, _: &[f64], budget: u64, ctx: &Context) {
        improve_by(center, self.fit_steps() as usize, budget / 2, ctx, |center| {
            -self.fit_at(center, None, ctx).value
        });
    }

    fn starts(&self, ctx: &Context) -> Vec<Vec<u32>> {
        Median::new(Metric::Cayley)
            .method(Method::Search)
            .budget(1_000_000_000)
            .center(self.data, ctx)
            .into_iter()
            .map(|found| found.0)
            .collect()
    }

    fn prove(&self, center: &[u32], value: f64, budget: u64, ctx: &Context) -> Option<Vec<u32>> {
        let n = center.len();
        let ends = (0..n).map(|item| self.rows.iter().map(|row| row.0[item] as u8).collect());
        let mut tree = Tree {
            order: raw::identity(n),
            best: (value, center.to_vec()),
            steps: budget / 2,
            ctx,
        };
        (n <= 16 && self.descend(&mut tree, &ends.collect::<Vec<_>>(), 0.0)).then_some(tree.best.1)
    }
}

impl Informed for Closures<'_> {
    fn uncertainty(&self, center: &[u32], values: &[f64]) -> Uncertainty {
        let joins = values
            .iter()
            .zip((1..center.len()).rev())
            .map(|(theta, later)| later as f64 / (later as f64 + theta.exp()));
        Uncertainty::Separate(joins.map(|p| p * (1.0 - p)).collect())
    }
}
