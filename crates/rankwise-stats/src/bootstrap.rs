//! Uncertainty from resampling the judges.

use crate::error::{StatsError, undefined};
use rand::RngExt;
use rankwise_consensus::{ConsensusError, Context, Solver};
use rankwise_data::{DataError, Dataset, PairTable, Rows, Weighted};
use rankwise_perm::{Ranking, Stream, raw};
use rayon::prelude::*;

/// What one resample gave.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Replicate {
    /// Each item's rank, from 0.
    pub ranks: Vec<u32>,
    /// Continuous parameters.
    pub values: Vec<f64>,
}

impl Replicate {
    /// Either part may be empty.
    pub fn new(ranks: Vec<u32>, values: Vec<f64>) -> Self {
        Self { ranks, values }
    }
}

/// The results of all resamples.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Bootstrap {
    /// Those that gave a result; at least one.
    pub replicates: Vec<Replicate>,
    /// Those that did not, as when a resample has no finite maximum.
    pub failed: usize,
}

impl Bootstrap {
    /// For each place in one part of the replicates, the central range that holds at least `level`
    /// of them.
    fn intervals<T: Copy + Into<f64>>(
        &self,
        part: impl Fn(&Replicate) -> &[T],
        level: f64,
    ) -> Result<Vec<(T, T)>, StatsError> {
        if !(level > 0.0 && level <= 1.0) {
            return undefined(format!("the level must be a share such as 0.95, not {level}"));
        }
        let count = self.replicates.len();
        let cut =
            ((count as f64 * (1.0 - level) / 2.0 + 1e-9) as usize).min(count.saturating_sub(1) / 2);
        let interval = |place: usize| {
            let mut values: Vec<T> = self.replicates.iter().map(|own| part(own)[place]).collect();
            values.sort_by(|&a, &b| a.into().total_cmp(&b.into()));
            (values[cut], values[count - 1 - cut])
        };
        Ok((0..self.replicates.iter().map(|own| part(own).len()).min().unwrap_or(0))
            .map(interval)
            .collect())
    }

    /// The percentile interval of each item's rank, from 1, at a level such as 0.95.
    pub fn rank_intervals(&self, level: f64) -> Result<Vec<(u32, u32)>, StatsError> {
        let from_one = |(low, high): (u32, u32)| (low.saturating_add(1), high.saturating_add(1));
        Ok(self.intervals(|own| &own.ranks, level)?.into_iter().map(from_one).collect())
    }

    /// The percentile interval of each parameter.
    pub fn value_intervals(&self, level: f64) -> Result<Vec<(f64, f64)>, StatsError> {
        self.intervals(|own| &own.values, level)
    }

    /// For each item, the share of resamples that put it in the top `k`.
    pub fn top_shares(&self, k: usize) -> Vec<f64> {
        let share = |item: usize| {
            let within = self.replicates.iter().filter(|own| (own.ranks[item] as usize) < k);
            within.count() as f64 / self.replicates.len() as f64
        };
        (0..self.replicates.iter().map(|own| own.ranks.len()).min().unwrap_or(0))
            .map(share)
            .collect()
    }

    /// Takes this many ranks and values off the front of each replicate.
    #[doc(hidden)]
    pub fn take(&mut self, ranks: usize, values: usize) -> Self {
        let front = |own: &mut Replicate| {
            Replicate::new(own.ranks.drain(..ranks).collect(), own.values.drain(..values).collect())
        };
        Self { replicates: self.replicates.iter_mut().map(front).collect(), failed: self.failed }
    }
}

/// New weights. Whole ones count as so many judges; with fractional ones, each is one judge.
fn resample(weights: &[f64], rng: &mut Stream) -> Vec<f64> {
    let (mut drawn, total) = (vec![0.0; weights.len()], weights.iter().sum::<f64>());
    if !are_counts(weights) {
        (0..weights.len())
            .map(|_| rng.random_range(0..weights.len()))
            .for_each(|judge| drawn[judge] += weights[judge]);
        return drawn;
    }
    let (mut left, mut rest) = (total as u64, total);
    for (drawn, weight) in drawn.iter_mut().zip(weights) {
        let count = rand_distr::Binomial::new(left, (weight / rest).min(1.0))
            .map_or(0, |binomial| rng.sample(binomial));
        (*drawn, left, rest) = (count as f64, left - count, rest - weight);
    }
    drawn
}

fn are_counts(weights: &[f64]) -> bool {
    weights.iter().all(|weight| weight.fract() == 0.0) && weights.iter().sum::<f64>() <= 1e15
}

fn record_weights(data: &Dataset) -> Vec<f64> {
    data.judges().iter().map(|judge| judge.weight).collect()
}

/// Calls `estimate` with resampled weights for the data set's distinct rows, on threads.
/// [`Weighted::reweighted`] applies them.
///
/// Whole weights count as so many judges. With fractional ones, each record is one judge and keeps
/// its weight. Where the data have a [`panel`](Dataset::panel), its judges are drawn, each with all
/// their records. A run that is cut short returns the resamples that it finished.
pub fn bootstrap(
    data: &Dataset,
    replicates: usize,
    ctx: &Context,
    estimate: impl Fn(&[f64], &Context) -> Result<Replicate, StatsError> + Sync,
) -> Result<Bootstrap, StatsError> {
    if let Some(panel) = data.panel() {
        let of_judges = |counts: &[f64], ctx: &Context| estimate(&panel.row_weights(counts), ctx);
        return repeat(panel.counts(), replicates, ctx, of_judges);
    }
    if are_counts(&record_weights(data)) {
        return repeat(data.weights(), replicates, ctx, estimate);
    }
    bootstrap_records(data, replicates, ctx, |records, ctx| {
        let mut merged = vec![0.0; data.weights().len()];
        data.judges().iter().zip(records).for_each(|(judge, weight)| merged[judge.row] += weight);
        estimate(&merged, ctx)
    })
}

/// Like [`bootstrap`], with one weight for each record, for estimates that use covariates.
pub fn bootstrap_records(
    data: &Dataset,
    replicates: usize,
    ctx: &Context,
    estimate: impl Fn(&[f64], &Context) -> Result<Replicate, StatsError> + Sync,
) -> Result<Bootstrap, StatsError> {
    let weights = record_weights(data);
    let Some(panel) = data.panel() else { return repeat(&weights, replicates, ctx, estimate) };
    repeat(panel.counts(), replicates, ctx, |counts, ctx| {
        let resampled = |(record, weight): (usize, &f64)| weight * counts[panel.judge_of(record)];
        estimate(&weights.iter().enumerate().map(resampled).collect::<Vec<_>>(), ctx)
    })
}

/// Like [`bootstrap`], with a view of each block. The views keep the resampled panel, which a
/// mixture needs.
pub fn bootstrap_views(
    data: &Dataset,
    replicates: usize,
    ctx: &Context,
    estimate: impl Fn(&[Weighted<'_>], &Context) -> Result<Replicate, StatsError> + Sync,
) -> Result<Bootstrap, StatsError> {
    let views = data.views();
    let Some(panel) = data.panel() else {
        return bootstrap(data, replicates, ctx, |weights, ctx| {
            let resampled: Vec<_> =
                views.iter().map(|view| view.with(view.rows(), weights)).collect();
            estimate(&resampled, ctx)
        });
    };
    repeat(panel.counts(), replicates, ctx, |counts, ctx| {
        let panel = panel.recounted(|judge| counts[judge]);
        let weights = panel.row_weights(counts);
        let resampled =
            views.iter().map(|view| view.with(view.rows(), &weights).with_panel(&panel));
        estimate(&resampled.collect::<Result<Vec<_>, _>>()?, ctx)
    })
}

fn repeat(
    weights: &[f64],
    replicates: usize,
    ctx: &Context,
    estimate: impl Fn(&[f64], &Context) -> Result<Replicate, StatsError> + Sync,
) -> Result<Bootstrap, StatsError> {
    let run = |task: usize| {
        ctx.report(format_args!("bootstrap: {replicates} resamples"));
        let result = ctx.cut_short().is_none().then(|| {
            estimate(&resample(weights, &mut ctx.stream(task as u64)), &ctx.fork(task as u64))
        });
        result.filter(|_| ctx.cut_short().is_none())
    };
    let results: Vec<_> = (0..replicates).into_par_iter().filter_map(run).collect();
    let first_error = results.iter().find_map(|result| result.as_ref().err().cloned());
    let (count, replicates) = (results.len(), results.into_iter().flatten().collect::<Vec<_>>());
    match first_error {
        _ if !replicates.is_empty() => {
            Ok(Bootstrap { failed: count - replicates.len(), replicates })
        }
        Some(error) => Err(error),
        None if ctx.cut_short().is_some() => Err(StatsError::CutShort),
        None => undefined("a bootstrap needs at least one resample"),
    }
}

/// The table with each item `a` called `labels[a]`.
fn relabelled(table: &PairTable, labels: &[u32]) -> Result<PairTable, DataError> {
    let n = table.n_items();
    let items = raw::inverse(labels);
    let cells = |get: fn(&PairTable, usize, usize) -> f64| {
        let cell = |index: usize| get(table, items[index / n] as usize, items[index % n] as usize);
        (0..n * n).map(cell).collect()
    };
    PairTable::from_parts(n, cells(PairTable::wins), cells(PairTable::ties), table.total_weight())
}

/// Shuffles the parts into each other, and keeps the order within each. Tied ranks stay as they are.
fn interleave(ranks: &mut [u32], parts: &[Vec<usize>], rng: &mut Stream) {
    if parts.len() < 2 || raw::check_distinct(ranks, ranks.len()).is_err() {
        return;
    }
    let places = Ranking::random(ranks.len(), rng);
    for part in parts {
        let mut own_places: Vec<u32> = part.iter().map(|&item| places.ranks()[item]).collect();
        own_places.sort_unstable();
        let mut members = part.clone();
        members.sort_by_key(|&item| ranks[item]);
        members.into_iter().zip(own_places).for_each(|(item, place)| ranks[item] = place);
    }
}

/// Bootstraps one block's consensus.
///
/// A solver's way of breaking ties must not pass for certainty. So the items are relabelled at
/// random in each resample, and groups of items that the data never compare are shuffled together.
pub fn bootstrap_consensus(
    data: &Dataset,
    block: usize,
    solver: &dyn Solver,
    replicates: usize,
    ctx: &Context,
) -> Result<Bootstrap, StatsError> {
    let Some(&view) = data.views().get(block) else { return undefined("there is no such block") };
    let n = view.n_items();
    let parts = PairTable::new(&view)?.connected_parts();
    bootstrap(data, replicates, ctx, |weights, ctx| {
        let mut rng = ctx.stream(0);
        let labels = Ranking::random(n, &mut rng);
        let table = relabelled(&PairTable::new(&view.with(view.rows(), weights))?, labels.ranks())?;
        let found = match solver.solve((&table).into(), ctx) {
            Err(ConsensusError::Unsupported(_)) => {
                let mut rows = Rows::new(n);
                for row in view.rows().iter() {
                    rows.push_renamed(row, |item| labels.ranks()[item as usize])?;
                }
                solver.solve(view.with(&rows, weights).into(), ctx)
            }
            other => other,
        }?;
        let Some(solution) = found.solutions.first() else { return Ok(Replicate::default()) };
        let mut ranks = raw::compose(solution, labels.ranks()).to_vec();
        interleave(&mut ranks, &parts, &mut rng);
        Ok(Replicate::new(ranks, Vec::new()))
    })
}
