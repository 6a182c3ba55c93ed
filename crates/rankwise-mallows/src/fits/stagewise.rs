//! The multistage and weighted Kendall models, whose stages are the observed positions.

use super::stage::{Stage, information, solve_each};
use super::{Informed, Uncertainty};
use crate::laws::{for_each_choice, stage_sums};
use crate::{Form, Mallows, THETA_LIMIT};
use rankwise_model::centers::{Profile, improve_by_swaps};
use rankwise_model::matrix::{self, DMatrix};
use rankwise_model::newton::{self, Objective, Optimum};
use rankwise_model::{Context, Observation, Weighted};
use rankwise_perm::raw;

pub(super) struct Stagewise<'a> {
    data: &'a Weighted<'a>,
    by_swap: bool,
    negative: bool,
    tied_rank: bool,
    /// Rows that share a normaliser: the first weight taken as 0, and the share that reaches each stage.
    groups: Vec<(usize, Vec<f64>)>,
}

impl<'a> Stagewise<'a> {
    pub(super) fn new(family: &Mallows, data: &'a Weighted<'a>) -> Self {
        let last = data.n_items() - 1;
        let mut by_depth = vec![0.0; last + 1];
        data.iter().for_each(|(row, weight)| {
            by_depth[row.listed().len().min(last)] += weight / data.total_weight()
        });
        let groups = if family.tied_rank {
            (1..=last)
                .filter(|&depth| by_depth[depth] > 0.0)
                .map(|depth| (depth, vec![by_depth[depth]; depth]))
                .collect()
        } else {
            (1..last).rev().for_each(|depth| by_depth[depth] += by_depth[depth + 1]);
            vec![(last, by_depth[1..].to_vec())]
        };
        Self {
            data,
            by_swap: family.form == Form::WeightedKendall,
            negative: family.negative,
            tied_rank: family.tied_rank,
            groups,
        }
    }

    /// The number of weights that any row uses; the tied-rank method fixes the rest at 0.
    pub(super) fn depth(&self) -> usize {
        self.groups.last().map_or(0, |group| group.0)
    }

    fn cut(&self, row: Observation<'_>) -> usize {
        (row.n_items() - 1).min(if self.tied_rank { row.listed().len() } else { usize::MAX })
    }

    /// The mean of what each parameter multiplies.
    fn statistics(&self, center: &[u32]) -> Vec<f64> {
        let (n, places) = (center.len(), raw::inverse(center));
        let (mut sums, mut ends) = (vec![0.0; n], vec![0.0; n]);
        for (row, weight) in self.data.iter() {
            if self.by_swap {
                let cut = self.cut(row);
                for_each_choice(row.listed(), &places, |stage, _, passed| {
                    let used = if passed > 0 { weight } else { 0.0 };
                    sums[stage] += used;
                    ends[cut.min(stage + passed)] += used;
                });
            } else {
                for_each_choice(row.listed(), &places, |stage, _, passed| {
                    sums[stage] += weight * passed as f64
                });
            }
        }
        (1..n).filter(|_| self.by_swap).for_each(|k| sums[k] += sums[k - 1] - ends[k]);
        sums[..n - 1].iter().map(|sum| sum.max(0.0) / self.data.total_weight()).collect()
    }

    fn stages(&self, center: &[u32]) -> Vec<Stage> {
        let stage = |(t, (total, &share))| Stage::single(center.len() - t, share, total);
        self.statistics(center).into_iter().zip(&self.groups[0].1).enumerate().map(stage).collect()
    }

    fn swap_weights(
        &self,
        center: &[u32],
        warm: Option<&[f64]>,
        iterations: usize,
        ctx: &Context,
    ) -> Optimum {
        let objective = Drops { groups: &self.groups, uses: self.statistics(center) };
        let start = warm.map_or_else(
            || {
                let sizes = (2..=center.len()).map(|size| {
                    (
                        size,
                        self.groups
                            .iter()
                            .filter_map(|group| group.1.get(center.len() - size))
                            .sum(),
                    )
                });
                drops(&vec![
                    Stage { total: objective.uses.iter().sum(), sizes: sizes.collect() }
                        .solve(0.5, false)
                        .0;
                    center.len() - 1
                ])
            },
            drops,
        );
        let bounds = |k: usize| (0.0, if k < self.depth() { THETA_LIMIT } else { 0.0 });
        let found = newton::maximize(&objective, &start, bounds, iterations, ctx);
        Optimum { x: weights(&found.x).to_vec(), ..found }
    }
}

fn drops(weights: &[f64]) -> Vec<f64> {
    weights
        .iter()
        .enumerate()
        .map(|(k, weight)| weight - weights.get(k + 1).unwrap_or(&0.0))
        .collect()
}

fn weights(drops: &[f64]) -> raw::Scratch<f64> {
    let mut weights = raw::Scratch::from(drops);
    (1..drops.len()).rev().for_each(|k| weights[k - 1] += weights[k]);
    weights
}

/// Sums a matrix along both axes, from the first cell on or from the last back.
fn accumulate(matrix: &mut DMatrix<f64>, forward: bool) {
    let n = matrix.nrows();
    for _ in 0..2 {
        for (to, from) in (1..n).map(|k| if forward { (k, k - 1) } else { (n - 1 - k, n - k) }) {
            (0..n).for_each(|row| matrix[(row, to)] += matrix[(row, from)]);
        }
        matrix.transpose_mut();
    }
}

/// The weighted Kendall likelihood in the drops between weights, which need only be 0 or more.
struct Drops<'a> {
    groups: &'a [(usize, Vec<f64>)],
    uses: Vec<f64>,
}

impl Drops<'_> {
    /// Calls `visit(k, onward, mean, variance)` for each swap of a group: the chance that an item
    /// which reaches it passes it, and the moments of its uses. Returns the log-normaliser.
    fn walk(
        weights: &[f64],
        (cut, shares): &(usize, Vec<f64>),
        mut visit: impl FnMut(usize, f64, f64, f64),
    ) -> f64 {
        let (sums, mut mean, mut square) = (stage_sums(weights, *cut), 0.0, 0.0);
        for (k, share) in shares.iter().enumerate() {
            let onward = 1.0 - 1.0 / sums[k];
            (mean, square) = (onward * (share + mean), onward * onward * (share + square));
            visit(k, onward, mean, mean - square);
        }
        shares.iter().zip(sums).map(|(share, sum)| share * sum.ln()).sum()
    }
}

impl Objective for Drops<'_> {
    fn evaluate(&self, x: &[f64], gradient: &mut [f64]) -> f64 {
        let weights = weights(x);
        gradient.iter_mut().zip(&self.uses).for_each(|(slope, uses)| *slope = -uses);
        let ln_normalizer: f64 = self
            .groups
            .iter()
            .map(|group| Self::walk(&weights, group, |k, _, mean, _| gradient[k] += mean))
            .sum();
        (1..x.len()).for_each(|k| gradient[k] += gradient[k - 1]);
        -ln_normalizer
            - weights.iter().zip(&self.uses).map(|(weight, uses)| weight * uses).sum::<f64>()
    }

    fn curvature(&self, x: &[f64]) -> Option<DMatrix<f64>> {
        let (weights, mut matrix, mut column) =
            (weights(x), DMatrix::zeros(x.len(), x.len()), raw::scratch::<f64>(x.len()));
        for group in self.groups {
            Self::walk(&weights, group, |k, onward, _, variance| {
                column[..k].iter_mut().for_each(|covariance| {
                    *covariance = if *covariance > 1e-100 { *covariance * onward } else { 0.0 }
                });
                column[k] = variance;
                (0..=k).for_each(|earlier| matrix[(earlier, k)] += column[earlier]);
            });
        }
        matrix.fill_lower_triangle_with_upper_triangle();
        accumulate(&mut matrix, true);
        Some(matrix)
    }
}

impl Profile for Stagewise<'_> {
    fn fit_at(&self, center: &[u32], warm: Option<&[f64]>, ctx: &Context) -> Optimum {
        if self.by_swap {
            self.swap_weights(center, warm, 200, ctx)
        } else {
            solve_each(&self.stages(center), warm, self.negative)
        }
    }

    fn step_at(&self, center: &[u32], warm: &[f64], ctx: &Context) -> Optimum {
        if self.by_swap {
            self.swap_weights(center, Some(warm), 1, ctx)
        } else {
            self.fit_at(center, Some(warm), ctx)
        }
    }

    fn fit_steps(&self) -> f64 {
        let n = self.data.n_items() as f64;
        n * (4.0 * self.data.rows().len() as f64
            + 400.0
            + if self.by_swap { n * (50.0 + n) } else { 0.0 })
    }

    /// When two neighbours in the centre trade places, only the stage of the one chosen first changes.
    fn improve(&self, center: &mut Vec<u32>, values: &[f64], budget: u64, ctx: &Context) {
        let (n, count, places) = (center.len(), self.data.rows().len(), raw::inverse(center));
        // By item, then by row: its stage, and the parameter that one more item passed would add.
        let (mut stages, mut next) = (vec![n as u32; n * count], vec![0u32; n * count]);
        let mut rows = Vec::with_capacity(count);
        for (index, (row, weight)) in self.data.rows().iter().zip(self.data.weights()).enumerate() {
            rows.push((weight / self.data.total_weight(), self.cut(row) as u32));
            for_each_choice(row.listed(), &places, |stage, place, passed| {
                let cell = center[place] as usize * count + index;
                (stages[cell], next[cell]) =
                    (stage as u32, (stage + if self.by_swap { passed } else { 0 }) as u32);
            });
        }
        let shift = u32::from(self.by_swap);
        improve_by_swaps(
            center,
            (budget / (3 * count as u64)).max(4 * n as u64),
            ctx,
            |_, first, second| {
                let [upper, lower] = next
                    .get_disjoint_mut([
                        first * count..(first + 1) * count,
                        second * count..(second + 1) * count,
                    ])
                    .unwrap_or_default();
                let order = stages[first * count..].iter().zip(&stages[second * count..]);
                let mut change = 0.0;
                for (((upper, lower), (a, b)), &(weight, cut)) in
                    upper.iter_mut().zip(lower).zip(order).zip(&rows)
                {
                    let (loses, gains) = (u32::from(a < b), u32::from(b < a));
                    *lower -= gains * shift;
                    let parameter = loses * *upper + gains * *lower;
                    *upper += loses * shift;
                    let sign = (loses as i32 - gains as i32) * i32::from(parameter < cut);
                    change += f64::from(sign)
                        * weight
                        * values[(parameter as usize).min(values.len() - 1)];
                }
                change
            },
        );
    }
}

impl Informed for Stagewise<'_> {
    fn uncertainty(&self, center: &[u32], values: &[f64]) -> Uncertainty {
        if !self.by_swap {
            return information(&self.stages(center), values);
        }
        let (objective, drops) =
            (Drops { groups: &self.groups, uses: self.statistics(center) }, drops(values));
        let held = |k: usize| drops[k] <= 0.0 || values[k] >= THETA_LIMIT;
        let mut covariance =
            objective.curvature(&drops).and_then(|curvature| matrix::covariance(&curvature, held));
        covariance.iter_mut().for_each(|matrix| accumulate(matrix, false));
        Uncertainty::Joint(covariance)
    }
}
