//! The whole job with no choices to make.

mod document;
mod models;
mod plots;
mod sentences;

use rankwise_consensus::{Consensus, Context, Kemeny, Method, Solver};
use rankwise_data::{Dataset, Weighted};
use rankwise_mixture::MixtureFit;
use rankwise_stats::{Bootstrap, StatsError, Summary, bootstrap_consensus};

/// What [`analyze`] found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Analysis<'a> {
    data: &'a Dataset,
    /// One for each ranking question.
    pub blocks: Vec<BlockAnalysis>,
    /// The families fitted as one cluster, best first by BIC with centres. All score the same rows.
    pub families: Vec<Candidate>,
    /// One family's fits for 1, 2, … clusters; empty if that was left out.
    pub clusters: Vec<Candidate>,
    /// What was left out, and why, in sentences.
    pub left_out: Vec<String>,
}

/// The summary and consensus of one ranking question.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct BlockAnalysis {
    /// The descriptive statistics.
    pub summary: Summary,
    /// The Kemeny consensus.
    pub consensus: Consensus,
    /// The consensus of each resample, by local search, unless that was left out.
    pub bootstrap: Option<Bootstrap>,
}

/// One family's fit.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Candidate {
    /// The family's name.
    pub family: String,
    /// The fit.
    pub fit: MixtureFit,
}

/// Models are compared with their centres paid for.
const CRITERION: rankwise_mixture::Criterion = rankwise_mixture::Criterion::BicWithCenters;
const LEVEL: f64 = 0.95;
const MOST_RESAMPLES: f64 = 500.0;
const FEWEST_RESAMPLES: f64 = 40.0;

fn analyze_block(
    data: &Dataset,
    block: usize,
    view: &Weighted<'_>,
    left_out: &mut Vec<String>,
    ctx: &Context,
) -> Result<BlockAnalysis, StatsError> {
    ctx.report(format_args!("summarising"));
    let (summary, share) = (Summary::new(view)?, 1.0 / data.blocks().len() as f64);
    let consensus =
        Kemeny::default().budget((3e9 * share) as u64).solve((&summary.pairs).into(), ctx)?;
    let (n, rows) = (view.n_items() as f64, view.rows().len() as f64);
    let search = (n * n * 100.0).clamp(1e5, 2e6);
    let resamples = (4e9 * share / (rows * (100.0 + n * (5.0 + n / 16.0)) + 80.0 * n * n + search))
        .min(MOST_RESAMPLES);
    let reason = match () {
        () if data.n_judges() < 2 && view.total_weight() < 2.0 => {
            Some("there is only one judge to resample")
        }
        () if resamples < FEWEST_RESAMPLES => {
            Some("too slow at this size; try `rankwise consensus --bootstrap 200`")
        }
        () => None,
    };
    let solver =
        Kemeny::default().method(Method::Search).budget(search as u64).check_uniqueness(false);
    let bootstrap = reason
        .is_none()
        .then(|| bootstrap_consensus(data, block, &solver, resamples as usize, ctx).ok())
        .flatten();
    if bootstrap.is_none() {
        left_out.push(format!("Rank intervals: {}.", reason.unwrap_or("the run was cut short")));
    }
    Ok(BlockAnalysis { summary, consensus, bootstrap })
}

/// Summarises the data, finds the consensus with its uncertainty, compares the families that suit
/// the data's size and kind, and chooses the number of clusters.
///
/// Every step has a budget of work, and what would be too slow is left out and named.
pub fn analyze<'a>(data: &'a Dataset, ctx: &Context) -> Result<Analysis<'a>, StatsError> {
    let (views, mut left_out) = (data.views(), Vec::new());
    let blocks = views
        .iter()
        .enumerate()
        .map(|(block, view)| analyze_block(data, block, view, &mut left_out, ctx))
        .collect::<Result<_, _>>()?;
    left_out.dedup();
    let registry = crate::families(crate::FamilyOptions::default())?;
    let families = models::compare(&registry, &views, &mut left_out, ctx);
    let clusters = models::cluster(&registry, &views, &families, &mut left_out, ctx);
    Ok(Analysis { data, blocks, families, clusters, left_out })
}

impl BlockAnalysis {
    fn rank_intervals(&self) -> Option<Vec<(u32, u32)>> {
        self.bootstrap.as_ref()?.rank_intervals(LEVEL).ok()
    }
}

impl Analysis<'_> {
    /// The best number of clusters of the family that was clustered.
    pub fn chosen_clusters(&self) -> Option<&Candidate> {
        let best = CRITERION.choose(self.clusters.iter().map(|own| &own.fit))?;
        self.clusters.iter().find(|own| std::ptr::eq(&own.fit, best))
    }

    /// The best of all the fits.
    pub fn best_model(&self) -> Option<&Candidate> {
        self.families
            .first()
            .into_iter()
            .chain(self.chosen_clusters())
            .min_by(|a, b| CRITERION.of(&a.fit).total_cmp(&CRITERION.of(&b.fit)))
    }
}
