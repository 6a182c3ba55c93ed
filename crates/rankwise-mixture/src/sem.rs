//! SEM-Gibbs: memberships are drawn rather than averaged, so the chain wanders around a maximum.

use crate::classify::likeliest;
use crate::em::{Em, State};
use rand::RngExt;
use rankwise_distance::{Distance, Metric};
use rankwise_model::{ModelError, Parameters, Request};
use rankwise_perm::{Stream, raw};
use rayon::prelude::*;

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

struct Snapshot {
    value: f64,
    weights: Vec<f64>,
    /// By cluster, then by block.
    parameters: Vec<Vec<Parameters>>,
    labels: Vec<u16>,
}

impl Snapshot {
    fn new(state: &State) -> Self {
        let label = |row: usize| {
            likeliest(&state.shares.iter().map(|own| own[row]).collect::<raw::Scratch<f64>>())
                as u16
        };
        let parameters = state
            .parts
            .iter()
            .map(|own| own.iter().map(|part| part.fit.model.parameters()).collect())
            .collect();
        Self {
            value: state.value,
            weights: state.weights.clone(),
            parameters,
            labels: (0..state.rows.len()).map(label).collect(),
        }
    }

    fn against(&self, last: &Self, row_weights: &[f64]) -> TraceStep {
        let mean = |terms: Vec<f64>| terms.iter().sum::<f64>() / terms.len().max(1) as f64 + 0.0;
        let squares = |a: &[f64], b: &[f64]| {
            a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).collect::<Vec<_>>()
        };
        let pairs = || self.parameters.iter().flatten().zip(last.parameters.iter().flatten());
        let apart = |(a, b): (&Parameters, &Parameters)| {
            Metric::Kendall
                .between(
                    a.center.as_ref()?.to_ranking().view(),
                    b.center.as_ref()?.to_ranking().view(),
                )
                .ok()
        };
        let cluster = |index: usize| {
            let blocks = || self.parameters[index].iter().zip(&last.parameters[index]);
            ClusterStep {
                weight: (self.weights[index] - last.weights[index]).powi(2),
                parameters: blocks().map(|(a, b)| mean(squares(&a.values, &b.values))).collect(),
                centers: blocks().filter_map(apart).collect(),
            }
        };
        let mut order: Vec<usize> = (0..self.parameters.len()).collect();
        order.sort_by(|&a, &b| last.weights[b].total_cmp(&last.weights[a]));
        TraceStep {
            clusters: order.into_iter().map(cluster).collect(),
            log_likelihood: self.value,
            weights: mean(squares(&self.weights, &last.weights)),
            parameters: mean(pairs().flat_map(|(a, b)| squares(&a.values, &b.values)).collect()),
            centers: mean(pairs().filter_map(apart).collect()),
            rand_index: rand_index(&self.labels, &last.labels, row_weights, self.weights.len()),
        }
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

impl Em<'_> {
    /// Deals each row's judges to the clusters at random.
    fn draw_shares(&self, state: &State, rng: &mut Stream) -> Vec<Vec<f64>> {
        let mut drawn = state.shares.clone();
        for (row, weight) in self.weights().iter().enumerate() {
            let judges = weight.round().clamp(1.0, 1e15);
            let (mut left, mut rest) =
                (judges as u64, state.shares.iter().map(|own| own[row]).sum::<f64>());
            for own in &mut drawn {
                let count = rand_distr::Binomial::new(left, (own[row] / rest).clamp(0.0, 1.0))
                    .map_or(left, |binomial| rng.sample(binomial));
                // A trace of every row stays, so that an emptied cluster can fill again.
                (left, rest, own[row]) =
                    (left - count, rest - own[row], count as f64 / judges + 1e-6);
            }
        }
        drawn
    }

    /// Runs several chains, and returns the likeliest state after any burn-in, with its chain's trace.
    pub(crate) fn sem(
        &self,
        clusters: usize,
        chains: usize,
        iterations: usize,
    ) -> Result<(State, Vec<TraceStep>), ModelError> {
        let chain = |task: usize| {
            let mut rng = self.ctx.stream((clusters as u64) << 48 | task as u64);
            let mut state = self.random_state(clusters, &mut rng)?;
            let (mut best, mut snapshots) = (state.clone(), Vec::new());
            for iteration in (0..iterations).take_while(|_| self.ctx.cut_short().is_none()) {
                state =
                    self.step(&state, &self.draw_shares(&state, &mut rng), &Request::step(None));
                if state.value > best.value || iteration <= iterations / 5 {
                    best = state.clone();
                }
                snapshots.extend((iteration >= iterations / 5).then(|| Snapshot::new(&state)));
            }
            let last = Snapshot::new(&best);
            Ok((
                best,
                snapshots.iter().map(|snapshot| snapshot.against(&last, self.weights())).collect(),
            ))
        };
        let runs = (0..chains.max(1))
            .into_par_iter()
            .map(chain)
            .collect::<Result<Vec<(State, _)>, ModelError>>()?;
        runs.into_iter()
            .reduce(|best, run| if run.0.value > best.0.value { run } else { best })
            .ok_or(ModelError::CutShort)
    }
}
