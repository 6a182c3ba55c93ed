//! What a chain of SEM-Gibbs leaves behind: how far each iteration was from the final estimate.

use crate::Mixture;
use crate::classify::likeliest;
use crate::em::{Em, State};
use rankwise_distance::{Distance, Metric};
use rankwise_model::{ModelError, Parameters, Ranking, most_likely_completion};
use rankwise_perm::raw;
use rayon::prelude::*;

/// Completions are traced while the incomplete rows times the iterations stay below this.
const MOST_COMPLETIONS: usize = 100_000;
const COMPLETION_BUDGET: u64 = 50_000;

/// The chain of SEM-Gibbs that gave a fit.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Chain {
    /// Where it began, with the clusters by falling final weight. Those that emptied come last.
    pub start: Mixture,
    /// The number of iterations that were discarded.
    pub burn_in: usize,
    /// The iterations after them; none if the run was cut short before.
    pub steps: Vec<TraceStep>,
}

impl Chain {
    /// The mean and the standard deviation over the steps of some part of them.
    pub fn spread(&self, of: impl Fn(&TraceStep) -> f64) -> (f64, f64) {
        let count = self.steps.len() as f64;
        let mean = self.steps.iter().map(&of).sum::<f64>() / count.max(1.0);
        let squares: f64 = self.steps.iter().map(|step| (of(step) - mean).powi(2)).sum();
        (mean + 0.0, (squares / (count - 1.0).max(1.0)).sqrt() + 0.0)
    }
}

/// How far one iteration of SEM-Gibbs is from the final estimate.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct TraceStep {
    /// The iteration's log-likelihood.
    pub log_likelihood: f64,
    /// The mean squared difference of the clusters' weights.
    pub weights: f64,
    /// The mean squared difference of the continuous parameters.
    pub parameters: f64,
    /// The mean Kendall distance of the centres; 0 without centres.
    pub centers: f64,
    /// The Rand index of the two partitions, which ignores the clusters' labels.
    pub rand_index: f64,
    /// The distances for each cluster, by falling final weight.
    pub clusters: Vec<ClusterStep>,
    /// By block and row, the Kendall distance of the likeliest completion found under the row's
    /// cluster. Empty if all rows are complete, or if incomplete rows times steps exceed 100,000.
    pub completions: Vec<Vec<f64>>,
}

/// One cluster's part of a [`TraceStep`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ClusterStep {
    /// The squared difference of its weight.
    pub weight: f64,
    /// By block, the mean squared difference of the continuous parameters.
    pub parameters: Vec<f64>,
    /// By block, the Kendall distance of the centre; empty without centres.
    pub centers: Vec<f64>,
}

pub(crate) struct Snapshot {
    value: f64,
    mixture: Mixture,
    labels: Vec<u16>,
}

impl Snapshot {
    pub(crate) fn new(em: &Em<'_>, state: &State) -> Result<Self, ModelError> {
        let label = |row: usize| {
            likeliest(&state.shares.iter().map(|own| own[row]).collect::<raw::Scratch<f64>>())
                as u16
        };
        let labels = (0..state.rows.len()).map(label).collect();
        Ok(Self { value: state.value, mixture: em.mixture(state)?, labels })
    }

    fn weights(&self) -> Vec<f64> {
        self.mixture.components.iter().map(|own| own.weight).collect()
    }

    /// By cluster, then by block.
    fn parameters(&self) -> Vec<Vec<Parameters>> {
        let clusters = self.mixture.components.iter().filter(|own| !own.is_noise);
        clusters.map(|own| own.models.iter().map(|model| model.parameters()).collect()).collect()
    }

    /// The clusters by falling weight.
    fn order(&self) -> Vec<u32> {
        let clusters = self.mixture.components.iter().filter(|own| !own.is_noise);
        raw::sorted_by_key(&clusters.map(|own| -own.weight).collect::<Vec<_>>())
    }

    /// By block, then by row; `None` for a complete row.
    fn completions(&self, em: &Em<'_>) -> Vec<Vec<Option<Ranking>>> {
        let of_block = |block: usize| {
            let complete = |(row, &label): (rankwise_model::Observation<'_>, &u16)| {
                let model = &*self.mixture.components[usize::from(label)].models[block];
                let search = || most_likely_completion(model, row, COMPLETION_BUDGET, em.ctx).ok();
                Some(row.ranking().is_none().then(search)??.ranking)
            };
            em.blocks[block].rows().iter().zip(&self.labels).map(complete).collect()
        };
        (0..em.blocks.len()).map(of_block).collect()
    }

    fn against(&self, last: &Self, row_weights: &[f64]) -> TraceStep {
        let mean = |terms: Vec<f64>| terms.iter().sum::<f64>() / terms.len().max(1) as f64 + 0.0;
        let squares = |a: &[f64], b: &[f64]| {
            a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).collect::<Vec<_>>()
        };
        let (own, theirs) = (self.parameters(), last.parameters());
        let weights = squares(&self.weights(), &last.weights());
        let pairs = || own.iter().flatten().zip(theirs.iter().flatten());
        let apart = |(a, b): (&Parameters, &Parameters)| {
            kendall(&a.center.as_ref()?.to_ranking(), &b.center.as_ref()?.to_ranking())
        };
        let cluster = |index: usize| {
            let blocks = || own[index].iter().zip(&theirs[index]);
            ClusterStep {
                weight: weights[index],
                parameters: blocks().map(|(a, b)| mean(squares(&a.values, &b.values))).collect(),
                centers: blocks().filter_map(apart).collect(),
            }
        };
        TraceStep {
            clusters: last.order().into_iter().map(|index| cluster(index as usize)).collect(),
            log_likelihood: self.value,
            parameters: mean(pairs().flat_map(|(a, b)| squares(&a.values, &b.values)).collect()),
            centers: mean(pairs().filter_map(apart).collect()),
            rand_index: rand_index(&self.labels, &last.labels, row_weights, weights.len()),
            weights: mean(weights),
            completions: Vec::new(),
        }
    }
}

fn kendall(first: &Ranking, second: &Ranking) -> Option<f64> {
    Metric::Kendall.between(first.view(), second.view()).ok()
}

impl Chain {
    pub(crate) fn new(
        em: &Em<'_>,
        mut start: Mixture,
        burn_in: usize,
        kept: &[Snapshot],
        last: &Snapshot,
    ) -> Self {
        let rows = em.blocks.iter().flat_map(|block| block.rows().iter());
        let searches = kept.len() * rows.filter(|row| row.ranking().is_none()).count();
        // In a panel the labels are the judges', and a row has no one cluster to be completed in.
        let labels_rows = em.blocks[0].panel().is_none();
        let settled = (labels_rows && (1..=MOST_COMPLETIONS).contains(&searches))
            .then(|| last.completions(em));
        let step = |snapshot: &Snapshot| {
            let mut step = snapshot.against(last, em.weights());
            let apart = |(a, b): (Option<Ranking>, &Option<Ranking>)| kendall(&a?, b.as_ref()?);
            if let Some(settled) = &settled {
                for (own, settled) in snapshot.completions(em).into_iter().zip(settled) {
                    let pairs = own.into_iter().zip(settled);
                    step.completions.push(pairs.map(|pair| apart(pair).unwrap_or(0.0)).collect());
                }
            }
            step
        };
        let sorted: Vec<_> =
            last.order().iter().map(|&index| start.components[index as usize].clone()).collect();
        start.components[..sorted.len()].clone_from_slice(&sorted);
        Self { start, burn_in, steps: kept.par_iter().map(step).collect() }
    }
}

/// The share of pairs of judges that two partitions both join or both part.
fn rand_index(first: &[u16], second: &[u16], weights: &[f64], clusters: usize) -> f64 {
    let (mut both, mut rows, mut columns) =
        (vec![0.0; clusters * clusters], vec![0.0; clusters], vec![0.0; clusters]);
    for ((&a, &b), weight) in first.iter().zip(second).zip(weights) {
        both[a as usize * clusters + b as usize] += weight;
        rows[a as usize] += weight;
        columns[b as usize] += weight;
    }
    let (squares, total) = (
        |cells: &[f64]| cells.iter().map(|cell| cell * cell).sum::<f64>(),
        rows.iter().sum::<f64>(),
    );
    // Fractional weights that sum to little are shares, not counts of judges.
    let pairs = if total >= 2.0 { total * (total - 1.0) } else { total * total };
    (1.0 - (squares(&rows) + squares(&columns) - 2.0 * squares(&both)) / pairs).clamp(0.0, 1.0)
}
