//! Predicting a judge's ranking from the most similar judges.

use crate::error::{StatsError, undefined};
use crate::scores::{mean_ranks, modal_ranking};
use rand::seq::SliceRandom;
use rankwise_data::{Column, Dataset, Encoding, Rows, Weighted};
use rankwise_model::{Context, Family, Ordering, Ranking, Request, fit};
use rankwise_perm::raw;
use rayon::prelude::*;

/// The weight, against 1 for the nearest neighbour, of the overall order; its reverse gets half.
/// They settle what the neighbours leave open, and give every local model a finite maximum.
const ANCHOR: f64 = 0.01;
/// Cross-validation scores at most this many judges.
const MAX_TESTED: usize = 2_000;

/// Label ranking by nearest neighbours, with a local model of any family.
///
/// Each feature is scaled to the range 0 to 1. A neighbour's weight falls linearly with its
/// Euclidean distance, to 0 at the first judge beyond the neighbours.
#[derive(Debug, Clone)]
pub struct LabelRanker<'a> {
    family: &'a dyn Family,
    view: Weighted<'a>,
    encoding: Encoding,
    scales: Vec<f64>,
    equal_weights: bool,
    /// Each judge's features, row and weight.
    judges: Vec<(Vec<f64>, usize, f64)>,
}

/// How well one number of neighbours predicts held-out judges.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Validation {
    /// The number of neighbours.
    pub neighbors: usize,
    /// The mean Kendall τ, over the pairs that each judge's row speaks of.
    pub tau: f64,
}

impl<'a> LabelRanker<'a> {
    /// Takes a data set with one block, and the names of the columns to measure nearness by.
    pub fn new(
        data: &'a Dataset,
        covariates: &[String],
        family: &'a dyn Family,
    ) -> Result<Self, StatsError> {
        let (view, encoding) = (data.single()?, Encoding::infer(data.columns(), covariates)?);
        let design = encoding.apply(data.columns(), &data.lines())?;
        let range = |feature: usize| {
            design.rows().fold((f64::MAX, f64::MIN), |(low, high), row| {
                (low.min(row[feature]), high.max(row[feature]))
            })
        };
        let scales = (0..design.width())
            .map(range)
            .map(|(low, high)| if high > low { 1.0 / (high - low) } else { 0.0 })
            .collect();
        let judges: Vec<_> = design
            .rows()
            .zip(data.judges())
            .filter(|judge| judge.1.weight > 0.0)
            .map(|(own, judge)| (own.to_vec(), judge.row, judge.weight))
            .collect();
        if judges.len() < 2 {
            return undefined("label ranking needs at least two judges");
        }
        Ok(Self { family, view, encoding, scales, equal_weights: false, judges })
    }

    /// Whether all neighbours count the same, however near.
    pub fn equal_weights(self, equal_weights: bool) -> Self {
        Self { equal_weights, ..self }
    }

    /// Measures nearness in the features' own units, as the pmr paper does.
    pub fn unscaled(self) -> Self {
        Self { scales: vec![1.0; self.scales.len()], ..self }
    }

    /// How covariates become features.
    pub fn encoding(&self) -> &Encoding {
        &self.encoding
    }

    fn check_neighbors(&self, neighbors: usize) -> Result<(), StatsError> {
        let count = self.judges.len();
        if (1..=count).contains(&neighbors) {
            return Ok(());
        }
        undefined(format!(
            "{count} judges cannot give {neighbors} neighbours; choose from 1 to {count}"
        ))
    }

    fn anchor(&self, known: &[usize]) -> Ordering {
        let mut weights = vec![0.0; self.view.rows().len()];
        known.iter().for_each(|&judge| weights[self.judges[judge].1] += self.judges[judge].2);
        raw::ordering(&raw::sorted_by_key(&mean_ranks(&self.view.with(self.view.rows(), &weights))))
    }

    fn by_distance(&self, features: &[f64], known: &[usize]) -> Vec<(f64, usize)> {
        let distance = |judge: usize| {
            self.judges[judge]
                .0
                .iter()
                .zip(features)
                .zip(&self.scales)
                .map(|((a, b), scale)| ((a - b) * scale).powi(2))
                .sum::<f64>()
                .sqrt()
        };
        let mut sorted: Vec<_> = known.iter().map(|&judge| (distance(judge), judge)).collect();
        sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
        sorted
    }

    fn local(
        &self,
        sorted: &[(f64, usize)],
        neighbors: usize,
        anchor: &Ordering,
        ctx: &Context,
    ) -> Result<Ranking, StatsError> {
        // Judges as near as the last neighbour count too, so that the file's order does not matter.
        let last = sorted[neighbors.clamp(1, sorted.len()) - 1].0;
        let near = &sorted[..sorted.partition_point(|judge| judge.0 <= last)];
        let (nearest, edge) =
            (near[0].0, sorted.get(near.len()).map_or(2.0 * last + 1.0, |judge| judge.0));
        let (mut merger, mut ends) =
            (rankwise_partial::Merger::new([self.view.n_items()]), Rows::new(self.view.n_items()));
        for &(distance, judge) in near {
            let nearness =
                if self.equal_weights { 1.0 } else { (edge - distance) / (edge - nearest) };
            merger.add(
                &[self.view.rows().row(self.judges[judge].1)],
                self.judges[judge].2 * nearness,
            );
        }
        [anchor.clone(), anchor.reversed()]
            .iter()
            .for_each(|order| ends.push_complete(order.items()));
        ends.iter()
            .zip([ANCHOR, ANCHOR / 2.0])
            .for_each(|(row, weight)| _ = merger.add(&[row], weight * self.judges[near[0].1].2));
        let mut request = Request::default();
        request.budget = 2_000_000;
        let found =
            fit(self.family, &self.view.with(&merger.blocks[0], &merger.weights), &request, ctx)?;
        modal_ranking(&*found.model).map_or_else(
            || undefined(format!("{} has no ranking to predict", self.family.name())),
            Ok,
        )
    }

    /// Predicts a ranking for each new judge, whose covariates are in `columns`; `lines` serve the messages.
    pub fn predict(
        &self,
        columns: &[Column],
        lines: &[u64],
        neighbors: usize,
        ctx: &Context,
    ) -> Result<Vec<Ranking>, StatsError> {
        self.check_neighbors(neighbors)?;
        let (design, known) =
            (self.encoding.apply(columns, lines)?, (0..self.judges.len()).collect::<Vec<_>>());
        let (anchor, rows) = (self.anchor(&known), design.rows().collect::<Vec<_>>());
        rows.par_iter()
            .map(|features| {
                self.local(&self.by_distance(features, &known), neighbors, &anchor, ctx)
            })
            .collect()
    }

    /// Cross-validates each number of neighbours over `folds` random folds. With no `candidates`,
    /// it tries a range from 1 to 60.
    pub fn cross_validate(
        &self,
        candidates: &[usize],
        folds: usize,
        ctx: &Context,
    ) -> Result<Vec<Validation>, StatsError> {
        candidates.iter().try_for_each(|&neighbors| self.check_neighbors(neighbors))?;
        let (count, folds) = (self.judges.len(), folds.clamp(2, self.judges.len()));
        let usual: Vec<usize> = [1, 3, 5, 7, 10, 15, 20, 30, 45, 60]
            .into_iter()
            .filter(|&k| k <= count - count.div_ceil(folds))
            .collect();
        let (candidates, mut order) = (
            if candidates.is_empty() { &usual } else { candidates },
            (0..count).collect::<Vec<_>>(),
        );
        order.shuffle(&mut ctx.stream(0));
        let (mut sums, mut total) = (vec![0.0; candidates.len()], 0.0);
        for fold in 0..folds.min(MAX_TESTED) {
            ctx.report(format_args!("cross-validation: fold {} of {folds}", fold + 1));
            let known: Vec<usize> = (0..count)
                .filter(|index| index % folds != fold)
                .map(|index| order[index])
                .collect();
            let (anchor, tested) = (
                self.anchor(&known),
                order.iter().take(MAX_TESTED).skip(fold).step_by(folds).collect::<Vec<_>>(),
            );
            let score = |&&judge: &&usize| {
                ctx.cut_short().map_or(Ok(()), |_| Err(StatsError::CutShort))?;
                let ((features, row, weight), mut pairs) = (&self.judges[judge], Vec::new());
                self.view
                    .rows()
                    .row(*row)
                    .for_each_win(|a, b| pairs.push((a as usize, b as usize)));
                let sorted = self.by_distance(features, &known);
                let tau = |ranks: &[u32]| {
                    pairs
                        .iter()
                        .map(|&(a, b)| if ranks[a] < ranks[b] { 1.0 } else { -1.0 })
                        .sum::<f64>()
                        / pairs.len().max(1) as f64
                };
                let taus = candidates.iter().map(|&k| {
                    self.local(&sorted, k, &anchor, ctx).map(|ranking| tau(ranking.ranks()))
                });
                Ok((
                    if pairs.is_empty() { 0.0 } else { *weight },
                    taus.collect::<Result<Vec<_>, _>>()?,
                ))
            };
            for (weight, taus) in
                tested.par_iter().map(score).collect::<Result<Vec<_>, StatsError>>()?
            {
                total += weight;
                sums.iter_mut().zip(taus).for_each(|(sum, tau)| *sum += weight * tau);
            }
        }
        Ok(candidates
            .iter()
            .zip(sums)
            .map(|(&neighbors, sum)| Validation {
                neighbors,
                tau: sum / f64::max(total, f64::MIN_POSITIVE),
            })
            .collect())
    }
}

impl Validation {
    /// The one with the highest τ; the first among equals.
    pub fn best(all: &[Self]) -> Option<Self> {
        all.iter().copied().reduce(|best, other| if other.tau > best.tau { other } else { best })
    }
}
