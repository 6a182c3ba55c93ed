mod logit;
pub(super) mod mixture;
mod single;

use super::intervals::Intervals;
use super::{family_options, judges::Scores, model_names};
use crate::failure::{Outcome, refuse_if, usage};
use crate::input::{Input, Loaded, Names, choice, flatten, merged, names};
use crate::session::{Session, check_outputs};
use rankwise::mixture::{Algorithm, Clustering, Criterion};
use rankwise::model::{Request, Search};
use rankwise::report::Document;
use rankwise::{FamilyOptions, Fitted, SavedModel};
use serde_json::Value;
use std::ops::RangeInclusive;
use std::path::PathBuf;

fn cluster_range(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (low, high) = text.split_once("..").unwrap_or((text, text));
    let range = low
        .trim()
        .parse()
        .ok()
        .zip(high.trim_start_matches('=').trim().parse().ok())
        .filter(|&(low, high)| 1 <= low && low <= high && high <= 100);
    range
        .map(|(low, high)| low..=high)
        .ok_or_else(|| "give a number from 1 to 100, or a range such as 1..6".into())
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Incomplete {
    Likelihood,
    EqualProbability,
    TiedRank,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  rankwise fit survey.csv --model mallows-kendall
  rankwise fit survey.csv --model weighted-kendall --clusters 1..6 --save model.json
  rankwise fit survey.csv --model plackett-luce --covariates Age,Region
  rankwise fit survey.csv --model isr --bootstrap 200 --goodness-of-fit 199")]
pub(crate) struct Arguments {
    /// The family
    #[arg(long, default_value = "mallows-kendall", value_parser = model_names())]
    model: String,
    /// Write the fitted model, for sample and predict
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Fit the parameters at this centre, best first. With several clusters, give it once for each, as the start of EM
    #[arg(long, value_name = "A,B,C", value_parser = names)]
    center: Vec<Names>,
    /// How to look for the centre: the global optimum where affordable, or as the papers do
    #[arg(long, conflicts_with = "center", value_parser = choice(&[("global", Search::Global), ("adjacent", Search::Adjacent), ("borda", Search::Borda)]))]
    search: Option<Search>,
    /// How to treat incomplete rows: by their probability, or by the rankdist paper's shortcuts
    #[arg(long, value_enum, default_value = "likelihood")]
    incomplete: Incomplete,
    /// Multiply the default budget of work
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, value_parser = super::effort, conflicts_with = "covariates")]
    effort: f64,
    /// Let Lee and Yu's weights go below 0
    #[arg(long)]
    allow_negative: bool,
    /// For plackett-luce: a ridge penalty on the log-worths, so that a maximum exists
    #[arg(long, value_name = "X", conflicts_with = "covariates")]
    penalty: Option<f64>,
    /// For plackett-luce: the item that log-worths are measured against [default: the first]
    #[arg(long, value_name = "ITEM")]
    reference: Option<String>,
    /// For plackett-luce: columns that the log-worths depend on
    #[arg(long, value_name = "A,B", value_parser = names, conflicts_with_all = ["clusters", "noise", "memberships", "incomplete", "top"])]
    covariates: Vec<Names>,
    /// Test the fit by this many simulations
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    goodness_of_fit: Option<u32>,
    #[command(flatten)]
    intervals: Intervals,
    /// The number of clusters, or a range to choose from
    #[arg(long, value_name = "K|A..B", default_value = "1", value_parser = cluster_range, help_heading = "Clusters")]
    clusters: RangeInclusive<usize>,
    /// What to choose by [default: bic]
    #[arg(long, help_heading = "Clusters", value_parser = choice(&[("bic", Criterion::Bic), ("icl", Criterion::Icl), ("bic-with-centers", Criterion::BicWithCenters)]))]
    criterion: Option<Criterion>,
    /// Add a component of judges who answer at random
    #[arg(long, help_heading = "Clusters")]
    noise: bool,
    /// How to estimate the memberships [default: em]
    #[arg(long, help_heading = "Clusters", value_parser = choice(&[("em", Algorithm::Em), ("sem-gibbs", Algorithm::SemGibbs)]))]
    algorithm: Option<Algorithm>,
    /// The number of random starts or chains
    #[arg(long, value_name = "N", help_heading = "Clusters", conflicts_with = "center", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    starts: Option<u32>,
    /// Write each judge's memberships and likeliest completion as CSV, in the input's order
    #[arg(long, value_name = "FILE", help_heading = "Clusters")]
    memberships: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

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
    fn is_mixture(&self) -> bool {
        *self.clusters.end() > 1 || self.noise
    }

    fn options(&self) -> Outcome<FamilyOptions> {
        let (is_luce, mixture) = (self.model == "plackett-luce", self.is_mixture());
        refuse_if(
            !is_luce
                && (self.penalty.is_some()
                    || self.reference.is_some()
                    || !self.covariates.is_empty()),
            "--penalty, --reference and --covariates apply only to --model plackett-luce",
        )?;
        refuse_if(
            is_luce && (self.search.is_some() || !self.center.is_empty()),
            "plackett-luce has no centre, so --center and --search do not apply",
        )?;
        refuse_if(
            mixture && (self.search.is_some() || self.reference.is_some()),
            "--search and --reference apply only to a single cluster",
        )?;
        refuse_if(
            !mixture && (self.algorithm.is_some() || self.starts.is_some()),
            "--algorithm and --starts need --clusters or --noise",
        )?;
        refuse_if(
            self.criterion.is_some() && self.clusters.start() == self.clusters.end(),
            "--criterion needs a range, as in --clusters 1..6",
        )?;
        let one_each = self.clusters == (self.center.len()..=self.center.len())
            && self.algorithm != Some(Algorithm::SemGibbs);
        refuse_if(
            !self.center.is_empty() && !one_each,
            "give --center once for each cluster, with one number of clusters and EM",
        )?;
        refuse_if(
            self.incomplete == Incomplete::TiedRank && self.model != "weighted-kendall",
            "--incomplete tied-rank applies only to --model weighted-kendall",
        )?;

        let mut options = family_options(&self.model, self.allow_negative)?;
        (options.tied_rank, options.penalty) =
            (self.incomplete == Incomplete::TiedRank, self.penalty.unwrap_or(0.0));
        Ok(options)
    }

    fn fit_clusters(
        &self,
        Loaded { data, .. }: &Loaded,
        options: FamilyOptions,
        shown: &mut Shown,
        session: &Session,
    ) -> Outcome<Fitted> {
        let (registry, ctx) = (rankwise::families(options)?, session.context());
        refuse_if(
            data.blocks().len() > 1 && (!self.center.is_empty() || self.reference.is_some()),
            "--center and --reference need one block; choose it with --block",
        )?;
        let centers = self
            .center
            .iter()
            .map(|names| names.ordering(&data.blocks()[0]))
            .collect::<Outcome<Vec<_>>>()?;
        let (family, mut request) = (registry.get(&self.model)?, Request::default());
        (request.search, request.equal_probability) =
            (self.search.unwrap_or_default(), self.incomplete == Incomplete::EqualProbability);
        (request.center, request.budget) = (
            centers.first().filter(|_| !self.is_mixture()),
            (request.budget as f64 * self.effort) as u64,
        );
        let clustering =
            Clustering::new(family).noise(self.noise).algorithm(self.algorithm.unwrap_or_default());
        let clustering = self
            .starts
            .into_iter()
            .fold(clustering, |own, starts| own.starts(starts as usize))
            .starting_at(if self.is_mixture() { &centers } else { &[] });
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
        let spread = self
            .intervals
            .bootstrap
            .map(|count| {
                rankwise::bootstrap_mixture(data, &refitting, &best.mixture, count as usize, &ctx)
            })
            .transpose()?;
        let view =
            mixture::View { arguments: self, data, family, fit: best, spread: spread.as_ref() };
        view.show(&fits, shown, &ctx)?;
        if let Some(count) = self.goodness_of_fit {
            mixture::show_goodness(
                data,
                &rankwise::goodness_of_fit(data, &refitting, &best.mixture, count as usize, &ctx)?,
                shown,
            );
        }
        if let Some(path) = &self.memberships {
            session.emit_csv(
                Some(path),
                Scores::new(&best.mixture, data, best.classification.clone(), &ctx)?
                    .table(true)
                    .rows(),
            )?;
        }
        Ok(Fitted::Mixture(best.mixture.clone()))
    }

    pub(crate) fn run(&self, session: &Session) -> Outcome {
        let (options, covariates, mut shown) =
            (self.options()?, flatten(&self.covariates), Shown::default());
        check_outputs(&[&self.input.file], &[self.save.as_deref(), self.memberships.as_deref()])?;
        let loaded = self.input.load(&covariates, session)?;
        let fitted = if covariates.is_empty() {
            self.fit_clusters(&loaded, options, &mut shown, session)?
        } else {
            logit::fit(self, &loaded.data, &covariates, &mut shown, &session.context())?
        };
        if let Some(path) = &self.save {
            session.emit(
                Some(path),
                SavedModel::for_data(&self.model, options, &loaded.data, fitted)?
                    .to_json()?
                    .as_bytes(),
            )?;
        }
        session.show(|| loaded.json(shown.json), || shown.page)
    }
}
