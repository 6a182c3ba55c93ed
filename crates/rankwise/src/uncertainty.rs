//! Joins the statistics, which know no family, to mixtures and the logit.

use crate::{Fitted, SavedModel};
use rankwise_data::{Dataset, DatasetBuilder, Weighted};
use rankwise_luce::RankOrderedLogit;
use rankwise_mixture::{Clustering, Mixture};
use rankwise_model::{Context, Estimate, Model, ModelError, Parameters, RankingRef};
use rankwise_perm::raw;
use rankwise_stats::{
    Bootstrap, BootstrapTest, Replicate, StatsError, bootstrap, bootstrap_goodness,
    kullback_leibler, modal_ranking,
};
use std::sync::Arc;

/// Bootstraps a fit of one or more clusters, each resample starting from `fitted`.
///
/// A replicate lists, for each cluster but the noise, the ranks of each block's modal ranking; and
/// for each cluster its weight followed by each block's values.
pub fn bootstrap_mixture(
    data: &Dataset,
    clustering: &Clustering<'_>,
    fitted: &Mixture,
    replicates: usize,
    ctx: &Context,
) -> Result<Bootstrap, StatsError> {
    bootstrap(data, replicates, ctx, |weights, ctx| {
        let views: Vec<_> =
            data.views().iter().map(|view| view.with(view.rows(), weights)).collect();
        let mut replicate = Replicate::default();
        for component in clustering.refit(&views, fitted, ctx)?.components() {
            replicate.values.push(component.weight);
            for model in component.models.iter().filter(|_| !component.is_noise) {
                replicate.values.extend(model.parameters().values);
                replicate
                    .ranks
                    .extend(modal_ranking(&**model).iter().flat_map(|ranking| ranking.ranks()));
            }
        }
        Ok(replicate)
    })
}

/// Bootstraps a rank-ordered logit. A replicate's values are each item's coefficients in turn.
pub fn bootstrap_logit(
    data: &Dataset,
    covariates: &[String],
    reference: usize,
    replicates: usize,
    ctx: &Context,
) -> Result<Bootstrap, StatsError> {
    // Judges with equal answers differ in their covariates, so the records themselves are resampled.
    rankwise_stats::bootstrap_records(data, replicates, ctx, |weights, ctx| {
        let (view, block) = (data.single()?, &data.blocks()[0]);
        let mut builder = DatasetBuilder::new(vec![(String::new(), block.items().to_vec())])?;
        data.judges().iter().zip(weights).try_for_each(|(judge, &weight)| {
            builder.push(&[view.rows().row(judge.row)], weight, judge.line)
        })?;
        let mut resample = builder.finish();
        data.columns().iter().try_for_each(|column| resample.add_column(column.clone()))?;
        Ok(Replicate::new(
            Vec::new(),
            RankOrderedLogit::fit(&resample, covariates, reference, ctx)?
                .model
                .coefficients()
                .concat(),
        ))
    })
}

/// Tests each block's fit by parametric bootstrap, refitting the block's own part of the mixture.
pub fn goodness_of_fit(
    data: &Dataset,
    clustering: &Clustering<'_>,
    fitted: &Mixture,
    replicates: usize,
    ctx: &Context,
) -> Result<Vec<BootstrapTest>, StatsError> {
    let test = |(block, view): (usize, &Weighted<'_>)| {
        let own = fitted.of_block(block).ok_or(ModelError::NoData)?;
        let refit = |view: &Weighted<'_>, ctx: &Context| {
            clustering.refit(&[*view], &own, ctx)?.marginal(0).ok_or(ModelError::NoData)
        };
        // With several blocks, the test must treat the data as it treats each simulation.
        let model = if data.blocks().len() > 1 {
            refit(view, ctx)?
        } else {
            own.marginal(0).ok_or(ModelError::NoData)?
        };
        bootstrap_goodness(&*model, view, replicates, &ctx.fork(block as u64), refit)
    };
    data.views().iter().enumerate().map(test).collect()
}

/// Each record answered anew `copies` times under the logit, and observed the way that it was.
fn simulate_logit(
    data: &Dataset,
    logit: &RankOrderedLogit,
    copies: u64,
    ctx: &Context,
) -> Result<Dataset, StatsError> {
    let (rows, lines) =
        (data.single()?.rows(), data.judges().iter().map(|judge| judge.line).collect::<Vec<_>>());
    let (design, mut simulated) =
        (logit.encoding().apply(data.columns(), &lines)?, rankwise_data::Rows::new(rows.n_items()));
    for copy in 0..copies {
        let drawn = logit.sample(&design, &ctx.fork(copy))?;
        drawn.iter().zip(data.judges()).try_for_each(|(ranking, judge)| {
            simulated.push_observed_like(ranking, rows.row(judge.row))
        })?;
    }
    let mut result =
        Dataset::from_rows(data.item_labels(), &simulated, &vec![1.0; simulated.len()])?;
    data.columns()
        .iter()
        .filter(|_| copies == 1)
        .try_for_each(|column| result.add_column(column.clone()))?;
    Ok(result)
}

/// Tests a rank-ordered logit by parametric bootstrap on the pair table, keeping each judge's
/// covariates. Every record must have weight 1.
pub fn goodness_of_logit(
    data: &Dataset,
    logit: &RankOrderedLogit,
    replicates: usize,
    ctx: &Context,
) -> Result<BootstrapTest, StatsError> {
    if data.judges().iter().any(|judge| judge.weight != 1.0) {
        return Err(StatsError::Undefined("this test needs one row for each judge; expand counts with `rankwise convert --uncounted`".into()));
    }
    let covariates: Vec<String> =
        logit.encoding().terms().iter().map(|term| term.name.clone()).collect();
    let misfit = |data: &Dataset, logit: &RankOrderedLogit, ctx: &Context| {
        rankwise_stats::pair_misfit(
            &data.single()?,
            &simulate_logit(data, logit, 4, &ctx.fork(u64::MAX))?.single()?,
        )
    };
    BootstrapTest::new("pairs", misfit(data, logit, ctx)?, replicates, |task| {
        let ctx = ctx.fork(task as u64);
        let simulated =
            ctx.cut_short().is_none().then(|| simulate_logit(data, logit, 1, &ctx))?.ok()?;
        misfit(
            &simulated,
            &RankOrderedLogit::fit(&simulated, &covariates, 0, &ctx).ok()?.model,
            &ctx,
        )
        .ok()
        .filter(|_| ctx.cut_short().is_none())
    })
}

/// A model whose item i is the caller's item `items[i]`.
#[derive(Debug)]
struct Relabelled {
    model: Arc<dyn Model>,
    items: Vec<u32>,
}

impl Model for Relabelled {
    fn n_items(&self) -> usize {
        self.items.len()
    }

    fn parameters(&self) -> Parameters {
        Parameters::new(None, Vec::new())
    }

    fn ln_pmf(&self, ranking: RankingRef<'_>) -> f64 {
        self.model.ln_pmf(raw::ranking_ref(&raw::compose(ranking.ranks(), &self.items)))
    }

    fn normalizer_error(&self) -> Option<f64> {
        self.model.normalizer_error()
    }
}

impl SavedModel {
    /// For each block, the Kullback-Leibler divergence of `other` from this model, with blocks and
    /// items matched by name; see [`kullback_leibler`].
    pub fn divergences(
        &self,
        other: &Self,
        draws: usize,
        ctx: &Context,
    ) -> Result<Vec<Estimate>, StatsError> {
        let (Fitted::Mixture(from), Fitted::Mixture(to)) = (self.fitted(), other.fitted()) else {
            return Err(StatsError::Undefined("a model with covariates is a different distribution for each judge; compare models without".into()));
        };
        let own = self.builder()?.finish();
        let divergence = |(index, block): (usize, &rankwise_data::Block)| {
            let differ = || {
                StatsError::Undefined(format!(
                    "the two models must have the same blocks and items; the first has {}",
                    block.items().join(", ")
                ))
            };
            let single = own.blocks().len() == 1 && other.blocks().len() == 1;
            let theirs = other
                .blocks()
                .iter()
                .position(|theirs| single || theirs.0 == block.name())
                .ok_or_else(differ)?;
            let items = other.blocks()[theirs]
                .1
                .iter()
                .map(|name| block.item(name).map(|item| item as u32))
                .collect::<Result<Vec<_>, _>>()?;
            if items.len() != block.items().len() {
                return Err(differ());
            }
            raw::check_distinct(&items, block.items().len()).map_err(|_| differ())?;
            let relabelled = Relabelled { model: to.marginal(theirs).ok_or_else(differ)?, items };
            kullback_leibler(&*from.marginal(index).ok_or_else(differ)?, &relabelled, draws, ctx)
        };
        own.blocks().iter().enumerate().map(divergence).collect()
    }
}
