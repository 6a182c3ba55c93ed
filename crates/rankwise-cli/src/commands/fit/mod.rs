mod arguments;
mod chain;
pub(super) mod json;
mod logit;
mod mixture;
mod single;
mod verdicts;

use super::judges::Scores;
use crate::failure::{Outcome, refuse_if, usage};
use crate::input::{Names, flatten, merged};
use crate::session::{Session, check_outputs};
pub(crate) use arguments::Arguments;
use arguments::Incomplete;
use rankwise::data::Dataset;
use rankwise::mixture::{Clustering, MixtureFit};
use rankwise::model::{Family, Request};
use rankwise::report::{Document, Plot};
use rankwise::{Fitted, SavedModel};
use serde_json::Value;

/// A result in both forms, built up part by part.
#[derive(Default)]
struct Shown {
    page: Document,
    json: Value,
}

impl Shown {
    fn add(&mut self, keys: Value) {
        self.json = if self.json.is_null() { keys } else { merged(self.json.take(), keys) };
    }
}

impl Arguments {
    fn clustering<'a>(&self, family: &'a dyn Family) -> Clustering<'a> {
        let mut clustering =
            Clustering::new(family).noise(self.noise).algorithm(self.algorithm.unwrap_or_default());
        let counts: [(_, fn(_, _) -> _); 3] = [
            (self.starts, Clustering::starts),
            (self.iterations, Clustering::iterations),
            (self.burn_in, Clustering::burn_in),
        ];
        for (count, set) in counts.into_iter().filter_map(|(count, set)| Some((count?, set))) {
            clustering = set(clustering, count as usize);
        }
        clustering
    }

    fn plots(&self, data: &Dataset, fits: &[MixtureFit], best: &MixtureFit) -> Vec<Plot> {
        let criterion = self.criterion.unwrap_or_default();
        let values: Vec<_> = fits.iter().map(|fit| (fit.clusters, criterion.of(fit))).collect();
        let memberships = best.classification.as_ref().map(|scored| {
            let shares = scored.memberships.iter().map(Vec::as_slice);
            Plot::memberships(&shares.zip(data.weights().iter().copied()).collect::<Vec<_>>())
        });
        let agreement = best.chain.as_ref().map(|chain| {
            Plot::rand_index(&chain.steps.iter().map(|step| step.rand_index).collect::<Vec<_>>())
        });
        let selection = (fits.len() > 1).then(|| Plot::criterion(&values, criterion.label()));
        [selection, memberships, agreement].into_iter().flatten().collect()
    }

    fn fit_clusters(
        &self,
        data: &Dataset,
        family: &dyn Family,
        shown: &mut Shown,
        session: &Session,
    ) -> Outcome<Fitted> {
        let (block, ctx) = (&data.blocks()[0], session.context());
        let names_items =
            self.center.is_some() || !self.start_at.is_empty() || self.reference.is_some();
        refuse_if(
            data.blocks().len() > 1 && (names_items || !self.parameters.is_empty()),
            "--center, --start-at, --parameters and --reference need one block; choose it with --block",
        )?;
        let ordering = |names: &Names| names.ordering(block);
        let center = self.center.as_ref().map(ordering).transpose()?;
        let starts = self.start_at.iter().map(ordering).collect::<Outcome<Vec<_>>>()?;
        let (values, mut request) =
            (super::one_for_each(&self.parameters, family, block.items()), Request::default());
        (request.center, request.values) =
            (center.as_ref(), Some(&values[..]).filter(|own| !own.is_empty()));
        (request.search, request.equal_probability) =
            (self.search.unwrap_or_default(), self.incomplete == Incomplete::EqualProbability);
        request.budget = (request.budget as f64 * self.effort) as u64;
        let clustering = self.clustering(family).starting_at(&starts);
        let resamples = self.intervals.bootstrap.or(self.goodness_of_fit).is_some();
        let fits = clustering.clone().request(request).fit_range(
            &data.views(),
            self.clusters.clone(),
            &if resamples { ctx.with_half_the_time() } else { ctx.clone() },
        )?;
        let best = self
            .criterion
            .unwrap_or_default()
            .choose(&fits)
            .ok_or_else(|| usage("no number of clusters was fitted"))?;
        request.budget /= 25;
        let refitting = clustering.request(request);
        let resample = |count: u32| {
            rankwise::bootstrap_mixture(data, &refitting, &best.mixture, count as usize, &ctx)
        };
        let spread = self.intervals.bootstrap.map(resample).transpose()?;
        session.phase("summarising");
        let view =
            mixture::View { arguments: self, data, family, fit: best, spread: spread.as_deref() };
        view.show(&fits, shown, &ctx)?;
        if let Some(count) = self.goodness_of_fit {
            let tests =
                rankwise::goodness_of_fit(data, &refitting, &best.mixture, count as usize, &ctx)?;
            verdicts::show_goodness(data, &tests, shown);
        }
        session.phase("writing");
        if let Some(path) = &self.memberships {
            let scores = Scores::new(&best.mixture, data, best.classification.clone(), &ctx)?;
            session.emit_csv(Some(path), scores.table(true).rows())?;
        }
        if let Some(folder) = &self.svg {
            session.emit_plots(folder, &self.plots(data, &fits, best))?;
            if best.classification.is_none() {
                session.notice("note: one cluster was chosen, so only the criterion is plotted");
            }
        }
        Ok(Fitted::Mixture(best.mixture.clone()))
    }

    pub(crate) fn run(&self, session: &Session) -> Outcome {
        let (options, covariates, mut shown) =
            (self.options()?, flatten(&self.covariates), Shown::default());
        check_outputs(&[&self.input.file], &[self.save.as_deref(), self.memberships.as_deref()])?;
        if self.timings {
            session.time_phases("reading");
        }
        let (loaded, registry) =
            (self.input.load(&covariates, session)?, rankwise::families(options)?);
        let (data, family) = (&loaded.data, registry.get(&self.model)?);
        self.intervals.check(data)?;
        let fitted = if covariates.is_empty() {
            self.fit_clusters(data, family, &mut shown, session)?
        } else {
            session.phase("fitting the logit");
            logit::fit(self, data, &covariates, &mut shown, &session.context())?
        };
        if let Some(path) = &self.save {
            session.emit(
                Some(path),
                SavedModel::for_data(family, options, data, fitted)?.to_json()?.as_bytes(),
            )?;
        }
        session.show(|| loaded.json(shown.json), || shown.page)
    }
}
