//! Checks that any family can run in its tests.
//!
//! Each takes a model of the family with few items, 4 to 6, and parameters inside their ranges.
//! Together they compare the family with enumeration over all rankings.

use crate::{
    Context, Family, Fit, Kind, Model, ModelError, Ranking, Request, Rows, Sampler, Weighted, fit,
    ln_probabilities,
};
use rankwise_perm::{Rankings, raw};

/// A law that does not hold.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Violation {
    /// Two numbers that should agree do not.
    #[error("{law}: expected {expected} but found {found}")]
    #[non_exhaustive]
    Mismatch {
        /// What was checked.
        law: String,
        /// The value by enumeration, or the largest allowed.
        expected: f64,
        /// The family's value.
        found: f64,
    },
    /// The family refused something that it should do.
    #[error(transparent)]
    Failed(#[from] ModelError),
}

fn close(
    law: impl Into<String>,
    expected: f64,
    found: f64,
    tolerance: f64,
) -> Result<(), Violation> {
    if (expected - found).abs() <= tolerance {
        Ok(())
    } else {
        Err(Violation::Mismatch { law: law.into(), expected, found })
    }
}

fn enumerate(model: &dyn Model) -> Result<(Rankings, Vec<f64>), Violation> {
    ModelError::check_size("a law check", model.n_items(), 7, "a smaller model")?;
    let mut all = Vec::new();
    raw::for_each_permutation(model.n_items(), |ranks| all.extend_from_slice(ranks));
    let all = raw::rankings(model.n_items(), all);
    let probabilities = all.iter().map(|ranking| model.ln_pmf(ranking).exp()).collect();
    Ok((all, probabilities))
}

fn fit_rows(
    family: &dyn Family,
    rows: &Rows,
    weights: &[f64],
    ctx: &Context,
) -> Result<Fit, ModelError> {
    fit(family, &Weighted::new(rows, weights)?, &Request::default(), ctx)
}

/// Runs every law.
pub fn check_all(family: &dyn Family, model: &dyn Model, ctx: &Context) -> Result<(), Violation> {
    sums_to_one(model)?;
    samplers_follow_the_density(model, ctx)?;
    incomplete_rows_sum_their_completions(model, ctx)?;
    relabelling_changes_nothing(family, model, ctx)?;
    weight_two_is_a_repeated_row(family, model, ctx)?;
    fitting_recovers_the_parameters(family, model, ctx)
}

/// The probabilities of all rankings add up to 1.
pub fn sums_to_one(model: &dyn Model) -> Result<(), Violation> {
    close("the probabilities sum to one", 1.0, enumerate(model)?.1.iter().sum(), 1e-9)
}

/// For each sampler that the model offers, Pearson's χ² of 20,000 draws is within five standard
/// deviations of its mean.
pub fn samplers_follow_the_density(model: &dyn Model, ctx: &Context) -> Result<(), Violation> {
    const DRAWS: usize = 20_000;
    let (_, probabilities) = enumerate(model)?;
    for sampler in [Sampler::Auto, Sampler::Distances, Sampler::Multistage, Sampler::Metropolis] {
        let draws = match model.sample(DRAWS, sampler, ctx) {
            Err(ModelError::Unsupported(_)) if sampler != Sampler::Auto => continue,
            other => other?,
        };
        // Rare rankings share the first cell.
        let mut cells = vec![(0.0, 0.0); probabilities.len() + 1];
        let cell =
            |index: usize| if probabilities[index] * (DRAWS as f64) < 10.0 { 0 } else { index + 1 };
        probabilities
            .iter()
            .enumerate()
            .for_each(|(index, p)| cells[cell(index)].0 += p * DRAWS as f64);
        draws
            .rankings
            .iter()
            .for_each(|ranking| cells[cell(raw::small_index(ranking.ranks()))].1 += 1.0);
        cells.retain(|cell| cell.0 > 0.0);
        let (statistic, freedom) = (
            cells.iter().map(|(e, o)| (o - e).powi(2) / e.max(1.0)).sum::<f64>(),
            cells.len() as f64 - 1.0,
        );
        close(
            format!("χ² of the {sampler:?} sampler"),
            freedom,
            statistic.max(freedom),
            5.0 * (2.0 * freedom).sqrt(),
        )?;
    }
    Ok(())
}

/// The probability of a row of any kind is the sum over the rankings that agree with it.
pub fn incomplete_rows_sum_their_completions(
    model: &dyn Model,
    ctx: &Context,
) -> Result<(), Violation> {
    let ((all, probabilities), n) = (enumerate(model)?, model.n_items());
    let (mut rows, mut rng) = (Rows::new(n), ctx.stream(0));
    for kind in Kind::ALL.repeat(8) {
        rows.push_censored(Ranking::random(n, &mut rng).view(), kind, &mut rng)
            .map_err(|error| ModelError::Data(error.into()))?;
    }
    for (row, found) in rows.iter().zip(ln_probabilities(model, &rows, ctx)?) {
        let sum: f64 = all
            .iter()
            .zip(&probabilities)
            .filter(|(ranking, _)| row.agrees_with(*ranking))
            .map(|(_, p)| p)
            .sum();
        close(
            format!("the log-probability of a {:?} row", row.kind()),
            sum.ln(),
            found.value,
            1e-8,
        )?;
    }
    Ok(())
}

/// Giving the items other numbers leaves the fitted likelihood as it is.
pub fn relabelling_changes_nothing(
    family: &dyn Family,
    model: &dyn Model,
    ctx: &Context,
) -> Result<(), Violation> {
    let (n, draws) = (model.n_items(), model.sample(80, Sampler::Auto, ctx)?.rankings);
    let labels: Vec<u32> = (0..n as u32).map(|item| (n as u32 + 1 - item) % n as u32).collect();
    let renamed = raw::rankings(
        n,
        draws.iter().flat_map(|ranking| raw::compose(ranking.ranks(), &labels)).collect(),
    );
    let [before, after] =
        [&draws, &renamed].map(|rankings| fit_rows(family, &rankings.into(), &[1.0; 80], ctx));
    close(
        "the log-likelihood after relabelling",
        before?.log_likelihood.value,
        after?.log_likelihood.value,
        1e-5,
    )
}

/// A row of weight 2 gives the same likelihood and covariance as the row twice.
pub fn weight_two_is_a_repeated_row(
    family: &dyn Family,
    model: &dyn Model,
    ctx: &Context,
) -> Result<(), Violation> {
    let rows = Rows::from(&model.sample(80, Sampler::Auto, ctx)?.rankings);
    let weighted = fit_rows(family, &rows, &[[2.0; 40], [1.0; 40]].concat(), ctx)?;
    let repeated = fit_rows(family, &rows.select((0..80).chain(0..40)), &[1.0; 120], ctx)?;
    close(
        "the log-likelihood with weights",
        repeated.log_likelihood.value,
        weighted.log_likelihood.value,
        1e-5,
    )?;
    let [expected, found] =
        [repeated, weighted].map(|fit| fit.covariance.iter().map(|cell| cell.abs()).sum::<f64>());
    close("the covariance with weights", expected, found, 1e-2 * expected)
}

/// Fitting all rankings, each weighted by its probability, gives the model back: its likelihood,
/// its probabilities and its values.
pub fn fitting_recovers_the_parameters(
    family: &dyn Family,
    model: &dyn Model,
    ctx: &Context,
) -> Result<(), Violation> {
    let (all, probabilities) = enumerate(model)?;
    let found = fit_rows(
        family,
        &(&all).into(),
        &probabilities.iter().map(|p| 1000.0 * p).collect::<Vec<_>>(),
        ctx,
    )?;
    close(
        "the fitted log-likelihood",
        probabilities.iter().map(|p| 1000.0 * p * p.ln()).sum(),
        found.log_likelihood.value,
        1e-5,
    )?;
    let rebuilt = match family.build(model.n_items(), &found.model.parameters()) {
        Err(ModelError::Unsupported(_)) => found.model.clone(),
        other => other?,
    };
    all.iter().try_for_each(|ranking| {
        close("a fitted log-probability", model.ln_pmf(ranking), rebuilt.ln_pmf(ranking), 1e-3)
    })?;
    let (expected, found) = (model.parameters().values, found.model.parameters().values);
    expected
        .iter()
        .zip(&found)
        .try_for_each(|(&expected, &found)| close("a fitted parameter", expected, found, 1e-3))
}
