//! The φ-component model. Stage j depends only on the item placed there and on the items left.

use super::stage::{Stage, information, solve_each};
use super::{Informed, Uncertainty};
use crate::form::SUBSET_LIMIT;
use crate::laws::for_each_term;
use rankwise_data::PairTable;
use rankwise_model::centers::{Profile, improve_by_swaps};
use rankwise_model::newton::Optimum;
use rankwise_model::{Context, Kind, ModelError, Weighted};
use rankwise_perm::raw::{self, bits};

pub(super) struct Components<'a> {
    data: &'a Weighted<'a>,
    table: PairTable,
    negative: bool,
}

/// For each of the centre's items, the share by which the later ones beat it.
fn beaten(center: &[u32], share: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    let mut sums = vec![0.0; center.len()];
    for (j, &later) in center.iter().enumerate() {
        sums.iter_mut()
            .zip(&center[..j])
            .for_each(|(sum, &item)| *sum += share(later as usize, item as usize));
    }
    sums
}

impl<'a> Components<'a> {
    pub(super) fn new(data: &'a Weighted<'a>, negative: bool) -> Result<Self, ModelError> {
        Ok(Self { data, table: PairTable::new(data)?, negative })
    }

    /// The share of the rows that put `a` above `b`.
    fn share(&self, a: usize, b: usize) -> f64 {
        self.table.wins(a, b) / self.table.total_weight()
    }

    fn stages(&self, center: &[u32]) -> Vec<Stage> {
        let n = center.len();
        let mut stages: Vec<Stage> = beaten(center, |a, b| self.share(a, b))
            .iter()
            .take(n - 1)
            .enumerate()
            .map(|(j, &total)| Stage::single(n - j, 1.0, total))
            .collect();
        if !self.data.rows().all_complete() {
            let (places, mut shares) = (raw::inverse(center), vec![0.0; n * n]);
            let mut listed = vec![false; n];
            for (row, weight) in self.data.iter() {
                let share = weight / self.data.total_weight();
                if row.kind() == Kind::Tied {
                    for_each_term(row, center, &places, |j, _, open| shares[j * n + open] += share);
                    continue;
                }
                row.listed().iter().for_each(|&item| listed[places[item as usize] as usize] = true);
                let mut later = 0;
                for j in (0..n).rev() {
                    let unlisted = usize::from(!std::mem::take(&mut listed[j]));
                    shares[j * n + later * unlisted] += share;
                    later += unlisted;
                }
            }
            for (j, stage) in stages.iter_mut().enumerate() {
                // Rows that leave the whole stage open cancel exactly, and are left out.
                let informative =
                    shares[j * n..][..n - j - 1].iter().enumerate().filter(|share| *share.1 > 0.0);
                stage.sizes[0].1 = informative.clone().map(|share| share.1).sum();
                stage.sizes.extend(
                    informative.filter(|share| share.0 > 0).map(|(open, share)| (open + 1, -share)),
                );
            }
        }
        stages
    }
}

impl Profile for Components<'_> {
    fn fit_at(&self, center: &[u32], warm: Option<&[f64]>, _: &Context) -> Optimum {
        solve_each(&self.stages(center), warm, self.negative)
    }

    fn fit_steps(&self) -> f64 {
        let n = self.data.n_items() as f64;
        let rows = self.data.rows().len() as f64;
        n * (2.0 * n + 500.0)
            + if self.data.rows().all_complete() {
                0.0
            } else {
                n * (10.0 * rows + 200.0 * n.min(rows))
            }
    }

    fn improve(&self, center: &mut Vec<u32>, values: &[f64], budget: u64, ctx: &Context) {
        // A pair that a row leaves open has no fixed cost. Counting it as half gives a proposal,
        // which the true likelihood then has to confirm.
        let is_exact = self.data.rows().all_complete();
        let share = |a: usize, b: usize| {
            if is_exact {
                self.share(a, b)
            } else {
                (1.0 + self.share(a, b) - self.share(b, a)) / 2.0
            }
        };
        let (mut beaten, mut proposal) = (beaten(center, share), center.clone());
        improve_by_swaps(&mut proposal, budget / 20, ctx, |at, first, second| {
            let (upper, lower) =
                (beaten[at + 1] + share(first, second), beaten[at] - share(second, first));
            let change = values[at] * (upper - beaten[at])
                + values.get(at + 1).unwrap_or(&0.0) * (lower - beaten[at + 1]);
            (beaten[at], beaten[at + 1]) = (upper, lower);
            change
        });
        let value = |center: &[u32]| self.fit_at(center, Some(values), ctx).value;
        if is_exact || proposal != *center && value(&proposal) > value(center) {
            *center = proposal;
        }
    }

    fn prove(&self, center: &[u32], value: f64, budget: u64, ctx: &Context) -> Option<Vec<u32>> {
        let n = center.len();
        if n > SUBSET_LIMIT || !self.data.rows().all_complete() || ((10 * n) << n) as u64 > budget {
            return None;
        }
        let mut search = Exact::new(self, (value, center.to_vec()), budget / 500);
        search.descend(&mut Vec::new(), (1 << n) - 1, 0.0, ctx).then_some(search.best.1)
    }
}

impl Informed for Components<'_> {
    fn uncertainty(&self, center: &[u32], values: &[f64]) -> Uncertainty {
        information(&self.stages(center), values)
    }
}

/// A stage's best likelihood is convex in its mean, so chords through a table of it are upper
/// bounds. A pass over all subsets with those bounds then guides a search with the exact values.
struct Exact {
    n: usize,
    /// For each item, the share by which each low and each high half of a set beats it.
    halves: Vec<[Vec<f64>; 2]>,
    /// By the set of items left: a bound on the rest, and the best exact value that has reached it.
    bounds: Vec<f64>,
    reached: Vec<f64>,
    best: (f64, Vec<u32>),
    nodes: u64,
}

impl Exact {
    fn new(profile: &Components<'_>, best: (f64, Vec<u32>), nodes: u64) -> Self {
        let n = best.1.len();
        let sums = |item, first: usize, count: usize| {
            (0..1usize << count)
                .map(|set| bits(set).map(|a| profile.share(first + a, item)).sum())
                .collect()
        };
        let halves =
            (0..n).map(|item| [sums(item, 0, n / 2), sums(item, n / 2, n - n / 2)]).collect();
        let mut exact = Self {
            n,
            halves,
            bounds: vec![0.0; 1 << n],
            reached: vec![f64::NEG_INFINITY; 1 << n],
            best,
            nodes,
        };
        let knots = (1usize << (n / 2)).max(8);
        let knot = |size: usize, k: usize| {
            Stage::single(size, 1.0, (size - 1) as f64 / 2.0 * k as f64 / knots as f64)
                .solve(0.5, false)
                .1
        };
        let chords: Vec<Vec<f64>> =
            (2..=n).map(|size| (0..=knots + 1).map(|k| knot(size, k)).collect()).collect();
        for left in (1..1usize << n).filter(|left| !left.is_power_of_two()) {
            let size = left.count_ones() as usize;
            let (chord, scale) = (&chords[size - 2], 2.0 * knots as f64 / (size - 1) as f64);
            let bound = |item: usize| {
                let at = (exact.beaten(item, left) * scale).min(knots as f64);
                let k = at as u32 as usize;
                chord[k]
                    + (at - k as f64) * (chord[k + 1] - chord[k])
                    + exact.bounds[left ^ 1 << item]
            };
            exact.bounds[left] = bits(left).map(bound).fold(f64::NEG_INFINITY, f64::max);
        }
        exact
    }

    #[inline]
    fn beaten(&self, item: usize, left: usize) -> f64 {
        self.halves[item][0][left & ((1 << (self.n / 2)) - 1)]
            + self.halves[item][1][left >> (self.n / 2)]
    }

    /// False if the budget ran out.
    fn descend(&mut self, order: &mut Vec<u32>, left: usize, value: f64, ctx: &Context) -> bool {
        if value + self.bounds[left] <= self.best.0 + 1e-13 || value <= self.reached[left] {
            return true;
        }
        self.reached[left] = value;
        if left == 0 {
            self.best = (value, order.clone());
        }
        bits(left).all(|item| {
            self.nodes = self.nodes.saturating_sub(1);
            let gain = Stage::single(self.n - order.len(), 1.0, self.beaten(item, left))
                .solve(0.5, false)
                .1;
            order.push(item as u32);
            let whole = self.nodes > 0
                && ctx.cut_short().is_none()
                && self.descend(order, left ^ 1 << item, value + gain, ctx);
            order.pop();
            whole
        })
    }
}
