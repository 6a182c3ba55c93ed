//! From the last state of a run to a result: a stable order, criteria, and notes on what went wrong.

use crate::em::State;
use crate::units::Units;
use crate::{Chain, Classification, Clustering, Component, Mixture, MixtureFit};
use rankwise_model::{Context, Model, ModelError, Stop, Weighted};

/// A converged state with what its run has to report.
pub(crate) struct Run {
    pub(crate) state: State,
    pub(crate) history: Vec<f64>,
    pub(crate) chain: Option<Chain>,
    pub(crate) converged: bool,
}

impl Clustering<'_> {
    pub(crate) fn finish(
        &self,
        blocks: &[Weighted<'_>],
        clusters: usize,
        run: Run,
        ctx: &Context,
    ) -> Result<MixtureFit, ModelError> {
        let (Run { state, history, mut chain, converged }, total) =
            (run, Units::of(&blocks[0]).total);
        let mut kept: Vec<_> = state.parts.iter().zip(state.weights.iter().copied()).collect();
        kept.sort_by(|a, b| {
            (b.1 * 1e9).round().total_cmp(&(a.1 * 1e9).round()).then_with(|| {
                a.0[0].fit.model.parameters().center.cmp(&b.0[0].fit.model.parameters().center)
            })
        });
        // A cluster with less than a hundredth of the lightest judge explains nothing.
        let lightest = blocks[0].iter().map(|row| row.1).fold(1.0, f64::min);
        kept.truncate(
            kept.iter().filter(|cluster| cluster.1 * total > 0.01 * lightest).count().max(1),
        );
        chain
            .iter_mut()
            .flat_map(|chain| &mut chain.steps)
            .for_each(|step| step.clusters.truncate(kept.len()));
        let mut components: Vec<_> = kept
            .iter()
            .map(|(parts, weight)| {
                Component::new(*weight, parts.iter().map(|part| part.fit.model.clone()).collect())
            })
            .collect();
        components.extend(self.noise.then(|| {
            Component::noise(state.weights[clusters], blocks.iter().map(Weighted::n_items))
        }));
        let sum: f64 = components.iter().map(|component| component.weight).sum();
        components.iter_mut().for_each(|component| component.weight /= sum);
        let n_parameters = components.len() - 1
            + kept
                .iter()
                .flat_map(|cluster| cluster.0)
                .map(|part| part.fit.n_parameters)
                .sum::<usize>();
        let mixture = Mixture::new(components)?;
        let classification = mixture.classify_within(blocks, self.request.budget / 2, ctx)?;
        let (log_likelihood, mut notes) = (
            classification.log_likelihood,
            diagnose(&mixture, &classification, blocks[0].weights()),
        );
        if kept.len() < clusters {
            notes.push(format!(
                "{} of the {clusters} clusters emptied and were dropped",
                clusters - kept.len()
            ));
        }
        if !state.parts.iter().flatten().all(|part| part.posterior.exact) {
            notes.push("some rows have too many completions to sum at each step, so the fit used draws and is close to a maximum, not at it".into());
        }
        if self.request.equal_probability {
            notes.push("incomplete rows were spread evenly over their completions; the log-likelihood is that of the rows as given".into());
        }
        let criteria = classification.criteria(n_parameters);
        let stop = ctx.cut_short().unwrap_or(if converged { Stop::Finished } else { Stop::Budget });
        Ok(MixtureFit {
            mixture,
            clusters,
            single: Vec::new(),
            classification: Some(classification),
            log_likelihood,
            n_parameters,
            criteria,
            history,
            chain,
            stop,
            notes,
        })
    }
}

fn is_certain(model: &dyn Model) -> bool {
    let center = model.parameters().center.filter(|_| model.n_items() > 1);
    center.is_some_and(|center| model.ln_pmf(center.to_ranking().view()) > -1e-5)
}

/// Notes on clusters that hold one answer alone, and on those that repeat another.
fn diagnose(mixture: &Mixture, classification: &Classification, weights: &[f64]) -> Vec<String> {
    let (count, mut notes) =
        (mixture.components().iter().filter(|component| !component.is_noise).count(), Vec::new());
    let masses = |cluster: usize| {
        let own: Vec<f64> = classification
            .memberships
            .iter()
            .zip(weights)
            .map(|(shares, weight)| shares[cluster] * weight)
            .collect();
        let total: f64 = own.iter().sum();
        own.into_iter().map(|mass| mass / total).collect::<Vec<_>>()
    };
    let profiles: Vec<Vec<f64>> = (0..count).map(masses).collect();
    for (cluster, profile) in profiles.iter().enumerate() {
        let is_twin = |other: &Vec<f64>| {
            other.iter().zip(profile).map(|(a, b)| (a - b).abs()).sum::<f64>() < 1e-3
        };
        if let Some(twin) = profiles[..cluster].iter().position(is_twin) {
            notes.push(format!(
                "cluster {} is the same as cluster {}; fewer clusters fit as well",
                cluster + 1,
                twin + 1
            ));
        } else if profile.iter().any(|&share| share > 0.999) {
            notes.push(format!("cluster {} has collapsed onto a single answer", cluster + 1));
        } else if mixture.components()[cluster].models.iter().any(|model| is_certain(&**model)) {
            notes.push(format!(
                "cluster {} gives only its centre, so its parameters are at their limit",
                cluster + 1
            ));
        }
    }
    notes
}
