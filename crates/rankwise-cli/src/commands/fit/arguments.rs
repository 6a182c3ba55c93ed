//! The flags of `fit`, and which of them go together.

use crate::commands::intervals::Intervals;
use crate::commands::{effort, family_options, model_names};
use crate::failure::{Outcome, refuse_if};
use crate::input::{Input, Names, choice, names};
use rankwise::FamilyOptions;
use rankwise::mixture::{Algorithm, Criterion};
use rankwise::model::Search;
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
pub(super) enum Incomplete {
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
    pub(super) model: String,
    /// Write the fitted model, for sample and predict
    #[arg(long, value_name = "FILE")]
    pub(super) save: Option<PathBuf>,
    /// Hold the centre at this ordering, best first
    #[arg(long, value_name = "A,B,C", value_parser = names)]
    pub(super) center: Option<Names>,
    /// Hold the parameters at these values, in the order that fit shows; one value stands for all
    #[arg(long, visible_alias = "theta", value_name = "X,Y", value_delimiter = ',', allow_hyphen_values = true, conflicts_with_all = ["covariates", "penalty"])]
    pub(super) parameters: Vec<f64>,
    /// Start from this centre; give it once for each cluster
    #[arg(long, value_name = "A,B,C", value_parser = names, conflicts_with = "center")]
    pub(super) start_at: Vec<Names>,
    /// How to look for the centre: the global optimum where affordable, or as the papers do
    #[arg(long, conflicts_with = "center", value_parser = choice(&[("global", Search::Global), ("adjacent", Search::Adjacent), ("borda", Search::Borda)]))]
    pub(super) search: Option<Search>,
    /// How to treat incomplete rows: by their probability, or by the rankdist paper's shortcuts
    #[arg(long, value_enum, default_value = "likelihood")]
    pub(super) incomplete: Incomplete,
    /// Multiply the default budget of work
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, value_parser = effort, conflicts_with = "covariates")]
    pub(super) effort: f64,
    /// Let Lee and Yu's weights go below 0, or theta at a given --center
    #[arg(long)]
    pub(super) allow_negative: bool,
    /// For plackett-luce: a ridge penalty on the log-worths, so that a maximum exists
    #[arg(long, value_name = "X", conflicts_with = "covariates")]
    pub(super) penalty: Option<f64>,
    /// For plackett-luce: the item that log-worths are measured against [default: the first]
    #[arg(long, value_name = "ITEM")]
    pub(super) reference: Option<String>,
    /// For plackett-luce: columns that the log-worths depend on
    #[arg(long, value_name = "A,B", value_parser = names, conflicts_with_all = ["clusters", "noise", "memberships", "incomplete", "top"])]
    pub(super) covariates: Vec<Names>,
    /// Test the fit by this many simulations
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    pub(super) goodness_of_fit: Option<u32>,
    /// Add the parameters' covariance matrix to --json, for a single cluster
    #[arg(long, requires = "json")]
    pub(super) covariance: bool,
    /// List on standard error how long each phase took
    #[arg(long)]
    pub(super) timings: bool,
    #[command(flatten)]
    pub(super) intervals: Intervals,
    /// The number of clusters, or a range to choose from
    #[arg(long, value_name = "K|A..B", default_value = "1", value_parser = cluster_range, help_heading = "Clusters")]
    pub(super) clusters: RangeInclusive<usize>,
    /// What to choose by [default: bic]
    #[arg(long, help_heading = "Clusters", value_parser = choice(&[("bic", Criterion::Bic), ("icl", Criterion::Icl), ("bic-with-centers", Criterion::BicWithCenters)]))]
    pub(super) criterion: Option<Criterion>,
    /// Add a component of judges who answer at random
    #[arg(long, help_heading = "Clusters")]
    pub(super) noise: bool,
    /// How to estimate the memberships [default: em]
    #[arg(long, help_heading = "Clusters", value_parser = choice(&[("em", Algorithm::Em), ("sem-gibbs", Algorithm::SemGibbs)]))]
    pub(super) algorithm: Option<Algorithm>,
    /// The number of random starts or chains
    #[arg(long, value_name = "N", help_heading = "Clusters", conflicts_with = "start_at", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    pub(super) starts: Option<u32>,
    /// For sem-gibbs: each chain's length, with its burn-in [default: up to 500]
    #[arg(long, value_name = "N", help_heading = "Clusters", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    pub(super) iterations: Option<u32>,
    /// For sem-gibbs: the first iterations to discard [default: a fifth]
    #[arg(long, value_name = "N", help_heading = "Clusters", value_parser = clap::value_parser!(u32).range(0..100_000))]
    pub(super) burn_in: Option<u32>,
    /// Write plots of the criterion, the memberships and the chain into this folder
    #[arg(long, value_name = "FOLDER", help_heading = "Clusters")]
    pub(super) svg: Option<PathBuf>,
    /// Write each judge's memberships and likeliest completion as CSV, in the input's order
    #[arg(long, value_name = "FILE", help_heading = "Clusters")]
    pub(super) memberships: Option<PathBuf>,
    #[command(flatten)]
    pub(super) input: Input,
}

impl Arguments {
    pub(super) fn is_mixture(&self) -> bool {
        *self.clusters.end() > 1 || self.noise
    }

    pub(super) fn options(&self) -> Outcome<FamilyOptions> {
        let (is_luce, mixture) = (self.model == "plackett-luce", self.is_mixture());
        refuse_if(
            !is_luce
                && (self.penalty.is_some()
                    || self.reference.is_some()
                    || !self.covariates.is_empty()),
            "--penalty, --reference and --covariates apply only to --model plackett-luce",
        )?;
        refuse_if(
            is_luce
                && (self.search.is_some() || self.center.is_some() || !self.start_at.is_empty()),
            "plackett-luce has no centre, so --center, --start-at and --search do not apply",
        )?;
        let is_held = self.center.is_some() || !self.parameters.is_empty();
        refuse_if(
            mixture
                && (self.search.is_some()
                    || self.reference.is_some()
                    || is_held
                    || self.covariance),
            "--center, --parameters, --search, --reference and --covariance apply only to a single cluster; --start-at gives each cluster a first centre",
        )?;
        refuse_if(
            !mixture && (self.algorithm.is_some() || self.starts.is_some() || self.svg.is_some()),
            "--algorithm, --starts and --svg need more than one cluster, or --noise",
        )?;
        refuse_if(
            self.criterion.is_some() && self.clusters.start() == self.clusters.end(),
            "--criterion needs a range, as in --clusters 1..6",
        )?;
        let (is_chain, starts) = (self.algorithm == Some(Algorithm::SemGibbs), self.start_at.len());
        refuse_if(
            starts > 0 && (self.clusters != (starts..=starts) || is_chain),
            "give --start-at once for each cluster, with one number of clusters and EM",
        )?;
        refuse_if(
            starts > 0 && self.search == Some(Search::Borda),
            "--search borda takes the Borda ranking, so --start-at does not apply",
        )?;
        refuse_if(
            !is_chain && self.iterations.or(self.burn_in).is_some(),
            "--iterations and --burn-in need --algorithm sem-gibbs",
        )?;
        refuse_if(
            self.iterations.is_some() && self.iterations <= self.burn_in,
            "--iterations must be more than --burn-in",
        )?;
        refuse_if(
            !self.parameters.is_empty() && self.incomplete == Incomplete::EqualProbability,
            "--parameters does not go with --incomplete equal-probability",
        )?;
        refuse_if(
            self.incomplete == Incomplete::TiedRank && self.model != "weighted-kendall",
            "--incomplete tied-rank applies only to --model weighted-kendall",
        )?;

        let mut options = family_options(&self.model, self.allow_negative)?;
        refuse_if(
            self.allow_negative && !self.model.starts_with("weighted") && !is_held,
            "a negative theta is fitted only at a given centre; add --center",
        )?;
        (options.tied_rank, options.penalty) =
            (self.incomplete == Incomplete::TiedRank, self.penalty.unwrap_or(0.0));
        Ok(options)
    }
}
