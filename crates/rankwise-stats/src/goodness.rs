//! Whether a fitted model could have produced the data.

use crate::error::{StatsError, undefined};
use crate::uniformity::ChiSquared;
use rankwise_data::{Kind, PairTable, Rows, Weighted};
use rankwise_model::{Context, Model, ModelError, Sampler, ln_probabilities};
use rankwise_partial::Merger;
use rankwise_perm::raw;
use rayon::prelude::*;
use std::sync::Arc;

/// Pearson's test over all rankings.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Pearson {
    /// The statistic with its p-value.
    pub test: ChiSquared,
    /// Whether, by Cochran's rule, some expected count is below 1 or a fifth of them are below 5.
    /// The p-value is then not to be trusted; [`bootstrap_goodness`] is.
    pub small_counts: bool,
}

/// Σ (observed − expected)² / expected over all rankings, from the observed ones alone.
fn pearson_statistic(
    model: &dyn Model,
    data: &Weighted<'_>,
    ctx: &Context,
) -> Result<f64, StatsError> {
    let mut merger = Merger::new([data.n_items()]);
    data.iter().for_each(|(row, weight)| _ = merger.add(&[row], weight));
    let terms = ln_probabilities(model, &merger.blocks[0], ctx)?.into_iter().zip(&merger.weights);
    Ok(terms
        .map(|(ln, observed)| observed * observed / data.total_weight() * (-ln.value).exp())
        .sum::<f64>()
        - data.total_weight())
}

/// Pearson's χ² of complete rankings of up to 10 items, for a model with `n_parameters` fitted.
pub fn pearson(
    model: &dyn Model,
    data: &Weighted<'_>,
    n_parameters: usize,
    ctx: &Context,
) -> Result<Pearson, StatsError> {
    let (n, total) = (data.n_items(), data.total_weight());
    if data.rows().kinds().any(|kind| kind != Kind::Complete) || n > 10 {
        return undefined(
            "Pearson's test needs complete rankings of at most 10 items; use the parametric bootstrap",
        );
    }
    let (statistic, cells) = (pearson_statistic(model, data, ctx)?, raw::factorial(n));
    let Some(test) = ChiSquared::new(statistic, cells - 1.0 - n_parameters as f64) else {
        return undefined("the model leaves no degrees of freedom");
    };
    let (mut small, mut tiny) = (0.0, total < 4.0 * cells);
    if !tiny {
        raw::for_each_permutation(n, |ranks| {
            let expected = total * model.ln_pmf(raw::ranking_ref(ranks)).exp();
            (small, tiny) = (small + f64::from(expected < 5.0), tiny || expected < 1.0);
        });
    }
    Ok(Pearson { test, small_counts: tiny || small > cells / 5.0 })
}

/// A measure of how badly a model fits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Misfit {
    /// Pearson's χ², for complete rankings with a judge for every possible one.
    Pearson,
    /// The squared distance between the data's pair table and a simulated one.
    Pairs,
}

impl Misfit {
    /// The measure in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pearson => "pearson",
            Self::Pairs => "pairs",
        }
    }
}

/// A test by parametric bootstrap.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct BootstrapTest {
    /// What was measured.
    pub measure: Misfit,
    /// Its value for the data.
    pub statistic: f64,
    /// The share of simulated data sets that fit their own refitted model as badly.
    pub p_value: f64,
    /// The simulated data sets that could be refitted.
    pub replicates: usize,
}

/// Simulates data sets from `model`, each row observed the way that a row of `data` was, and
/// compares how badly each fits its own `refit` with how badly the data fit the model.
pub fn bootstrap_goodness(
    model: &dyn Model,
    data: &Weighted<'_>,
    replicates: usize,
    ctx: &Context,
    refit: impl Fn(&Weighted<'_>, &Context) -> Result<Arc<dyn Model>, ModelError> + Sync,
) -> Result<BootstrapTest, StatsError> {
    let (n, total) = (data.n_items(), data.total_weight());
    if data.weights().iter().any(|weight| weight.fract() != 0.0) || !(1.0..=5e6).contains(&total) {
        return undefined(
            "the goodness-of-fit test simulates each judge, so it needs whole counts, up to 5 million in all",
        );
    }
    let simulate =
        |model: &dyn Model, copies: usize, ctx: &Context| -> Result<Merger, StatsError> {
            let (draws, mut merger, mut own) = (
                model.sample(copies * total as usize, Sampler::Auto, ctx)?,
                Merger::new([n]),
                Rows::new(n),
            );
            for (ranking, pattern) in draws.rankings.iter().zip(
                data.iter()
                    .flat_map(|(row, weight)| std::iter::repeat_n(row, copies * weight as usize)),
            ) {
                own.clear();
                own.push_observed_like(ranking, pattern)?;
                merger.add(&[own.row(0)], 1.0);
            }
            Ok(merger)
        };
    let dense = data.rows().all_complete() && raw::factorial(n) <= total;
    let misfit = |model: &dyn Model, observed: &Weighted<'_>, ctx: &Context| {
        if dense {
            return pearson_statistic(model, observed, ctx);
        }
        const COPIES: usize = 4;
        let expected = simulate(model, COPIES, &ctx.fork(u64::MAX))?;
        pair_misfit(observed, &data.with(&expected.blocks[0], &expected.weights))
    };
    let statistic = misfit(model, data, ctx)?;
    let replicate = |task: usize| {
        ctx.report(format_args!("goodness of fit: {replicates} simulations"));
        let ctx = ctx.fork(task as u64);
        let simulated = simulate(model, 1, &ctx).ok()?;
        let view = data.with(&simulated.blocks[0], &simulated.weights);
        misfit(&*refit(&view, &ctx).ok()?, &view, &ctx).ok().filter(|_| ctx.cut_short().is_none())
    };
    BootstrapTest::new(
        if dense { Misfit::Pearson } else { Misfit::Pairs },
        statistic,
        replicates,
        ctx,
        replicate,
    )
}

/// The squared distance between the pair tables of some rows and of a simulation of them, at the
/// rows' weight.
#[doc(hidden)]
pub fn pair_misfit(observed: &Weighted<'_>, simulated: &Weighted<'_>) -> Result<f64, StatsError> {
    let (n, total, scale) = (
        observed.n_items(),
        observed.total_weight(),
        observed.total_weight() / simulated.total_weight(),
    );
    let (observed, simulated) = (PairTable::new(observed)?, PairTable::new(simulated)?);
    Ok((0..n * n)
        .map(|cell| {
            (observed.wins(cell / n, cell % n) - scale * simulated.wins(cell / n, cell % n)).powi(2)
        })
        .sum::<f64>()
        / total)
}

impl BootstrapTest {
    /// Compares `statistic` with those that `replicate` gives, on threads.
    #[doc(hidden)]
    pub fn new(
        measure: Misfit,
        statistic: f64,
        replicates: usize,
        ctx: &Context,
        replicate: impl Fn(usize) -> Option<f64> + Send + Sync,
    ) -> Result<Self, StatsError> {
        let others: Vec<f64> = (0..replicates).into_par_iter().filter_map(replicate).collect();
        if others.is_empty() && ctx.cut_short().is_some() {
            return Err(StatsError::CutShort);
        } else if others.is_empty() {
            return undefined("no simulated data set could be refitted; use a simpler model");
        }
        // Perfect fits differ only by where their optimisers stopped.
        let as_bad =
            others.iter().filter(|&&other| other >= statistic * (1.0 - 1e-9) - 1e-6).count();
        let p_value = (1 + as_bad) as f64 / (others.len() + 1) as f64;
        Ok(Self { measure, statistic: statistic.max(0.0), p_value, replicates: others.len() })
    }
}
