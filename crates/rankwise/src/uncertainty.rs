//! Joins the statistics, which know no family, to mixtures and the logit.

use rankwise_data::{Dataset, DatasetBuilder, Weighted};
use rankwise_luce::RankOrderedLogit;
use rankwise_mixture::{Clustering, Component, Mixture};
use rankwise_model::{Context, Model, ModelError};
use rankwise_stats::{
    Bootstrap, BootstrapTest, Misfit, Replicate, StatsError, bootstrap_goodness, bootstrap_views,
    modal_ranking,
};

/// What the resamples gave for one component of a mixture.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ComponentBootstrap {
    /// Its weight, as the one value.
    pub weight: Bootstrap,
    /// For each block, the ranks of its modal ranking and its values. Empty for the noise.
    pub blocks: Vec<Bootstrap>,
}

fn modal_ranks(model: &dyn Model) -> Vec<u32> {
    modal_ranking(model).map_or_else(Vec::new, |ranking| ranking.ranks().to_vec())
}

/// Bootstraps a fit of one or more clusters, each resample starting from `fitted`.
pub fn bootstrap_mixture(
    data: &Dataset,
    clustering: &Clustering<'_>,
    fitted: &Mixture,
    replicates: usize,
    ctx: &Context,
) -> Result<Vec<ComponentBootstrap>, StatsError> {
    let layout = |mixture: &Mixture| {
        let sizes = |model: &dyn Model| (modal_ranks(model).len(), model.parameters().values.len());
        let of = |own: &Component| {
            own.models.iter().filter(|_| !own.is_noise).map(|model| sizes(&**model)).collect()
        };
        mixture.components().iter().map(of).collect::<Vec<Vec<_>>>()
    };
    let expected = layout(fitted);
    let mut whole = bootstrap_views(data, replicates, ctx, |views, ctx| {
        let (mut replicate, refitted) =
            (Replicate::default(), clustering.refit(views, fitted, ctx)?);
        if layout(&refitted) != expected {
            return Err(StatsError::Undefined(
                "the mixture must be one that this clustering fitted".into(),
            ));
        }
        for component in refitted.components() {
            replicate.values.push(component.weight);
            for model in component.models.iter().filter(|_| !component.is_noise) {
                replicate.values.extend(model.parameters().values);
                replicate.ranks.extend(modal_ranks(&**model));
            }
        }
        Ok(replicate)
    })?;
    let part = |sizes: &Vec<(usize, usize)>| ComponentBootstrap {
        weight: whole.take(0, 1),
        blocks: sizes.iter().map(|&(ranks, values)| whole.take(ranks, values)).collect(),
    };
    Ok(expected.iter().map(part).collect())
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
    let (rows, lines) = (data.single()?.rows(), data.lines());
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
    BootstrapTest::new(Misfit::Pairs, misfit(data, logit, ctx)?, replicates, ctx, |task| {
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
