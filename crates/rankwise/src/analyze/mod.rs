//! The whole job with no choices to make.

mod comparisons;
mod document;
mod models;
mod plots;
mod sentences;

use comparisons::are_single_comparisons;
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

/// The steps that one block's consensus may take, and all its resamples together.
const CONSENSUS_BUDGET: f64 = 3e9;
const RESAMPLING_BUDGET: f64 = 4e9;

/// The steps of local search in one resample.
fn search_budget(n_items: usize) -> f64 {
    (100.0 * (n_items * n_items) as f64).clamp(1e5, 2e6)
}

/// The steps of one resample: drawing each row's weight and adding the row to the pair table,
/// relabelling that table and preparing its costs, and the search.
fn cost_of_one_resample(view: &Weighted<'_>) -> f64 {
    const DRAWING_A_WEIGHT: f64 = 100.0;
    const FOR_EACH_CELL: f64 = 80.0;
    let n = view.n_items() as f64;
    // A comparison touches one cell; a longer row passes over the table in vector lanes.
    let adding_a_row = if are_single_comparisons(view) { 1.0 } else { n * (5.0 + n / 16.0) };
    view.rows().len() as f64 * (DRAWING_A_WEIGHT + adding_a_row)
        + FOR_EACH_CELL * n * n
        + search_budget(view.n_items())
}

fn analyze_block(
    data: &Dataset,
    block: usize,
    view: &Weighted<'_>,
    left_out: &mut Vec<String>,
    ctx: &Context,
) -> Result<BlockAnalysis, StatsError> {
    ctx.report(format_args!("summarising"));
    let summary = Summary::new(view)?;
    let share = 1.0 / data.blocks().len() as f64;
    let solver = Kemeny::default().budget((CONSENSUS_BUDGET * share) as u64).prefer_net_wins(true);
    let consensus = solver.solve((&summary.pairs).into(), ctx)?;

    let resamples = (RESAMPLING_BUDGET * share / cost_of_one_resample(view)).min(MOST_RESAMPLES);
    let bootstrap = if data.n_judges() < 2 && view.total_weight() < 2.0 {
        Err("there is only one judge to resample")
    } else if resamples < FEWEST_RESAMPLES {
        Err("too slow at this size; try `rankwise consensus --bootstrap 200`")
    } else {
        let budget = search_budget(view.n_items()) as u64;
        let search =
            Kemeny::default().method(Method::Search).budget(budget).check_uniqueness(false);
        let search = search.prefer_net_wins(true);
        bootstrap_consensus(data, block, &search, resamples as usize, ctx)
            .or(Err("the run was cut short"))
    };
    if let Err(reason) = bootstrap {
        left_out.push(format!("Rank intervals: {reason}."));
    }
    Ok(BlockAnalysis { summary, consensus, bootstrap: bootstrap.ok() })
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
