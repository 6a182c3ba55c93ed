//! Many short runs, of which the best go on, and then moves that lift a run out of its local optimum.

use crate::em::{Em, Part, State};
use rand::RngExt;
use rankwise_model::{ModelError, Parameters, Request};
use rankwise_perm::{Stream, raw};
use rayon::prelude::*;
use std::sync::Arc;

/// Iterations for all candidates, for the better third, and for the best two.
const HEATS: [usize; 3] = [8, 18, 100];
const TOLERANCE: f64 = 1e-8;

impl Em<'_> {
    /// A cluster around one judge, with the others behind it at a lower weight. Fitting is the one
    /// way to do that which every family understands.
    fn seed_cluster(&self, row: usize, rng: &mut Stream) -> Result<Vec<Arc<Part>>, ModelError> {
        let mut weights = self.weights().to_vec();
        weights[row] += self.total() * rng.random_range(0.4..1.5);
        self.refit(&weights, None, &Request::step(None))
    }

    fn with_noise(&self, mut weights: Vec<f64>, noise: f64) -> Vec<f64> {
        weights.extend(self.noise.then_some(noise));
        let total: f64 = weights.iter().sum();
        weights.iter().map(|weight| weight / total).collect()
    }

    pub(crate) fn even_state(&self, parts: Vec<Vec<Arc<Part>>>) -> State {
        let weights = self.with_noise(vec![1.0; parts.len()], 0.3);
        self.state(parts, weights)
    }

    pub(crate) fn random_state(
        &self,
        clusters: usize,
        rng: &mut Stream,
    ) -> Result<State, ModelError> {
        let parts = (0..clusters).map(|_| self.seed_cluster(raw::pick(self.weights(), rng), rng));
        Ok(self.even_state(parts.collect::<Result<_, _>>()?))
    }

    /// Puts a new cluster at `index`, which may be one past the last, around a judge whom the
    /// present clusters explain badly.
    fn reseed(&self, state: &State, index: usize, rng: &mut Stream) -> Result<State, ModelError> {
        let candidates = (0..rng.random_range(1..4)).map(|_| raw::pick(self.weights(), rng));
        let surprise = |&row: &usize| self.weights()[row].ln() - state.rows[row];
        let row = candidates.max_by(|a, b| surprise(a).total_cmp(&surprise(b))).unwrap_or(0);
        let (mut parts, mut weights) =
            (state.parts.clone(), state.weights[..state.parts.len()].to_vec());
        parts.resize(parts.len().max(index + 1), Vec::new());
        weights.resize(parts.len(), 0.0);
        (parts[index], weights[index]) =
            (self.seed_cluster(row, rng)?, rng.random_range(0.2..1.0) / parts.len() as f64);
        Ok(self.state(
            parts,
            self.with_noise(weights, state.weights[state.weights.len() - 1].max(0.01)),
        ))
    }

    /// Moves one item of a cluster's centre in one block, if the family has centres.
    fn nudge(&self, state: &State, cluster: usize, rng: &mut Stream) -> Option<State> {
        let block = rng.random_range(0..self.blocks.len());
        let (mut fit, n) = (state.parts[cluster][block].fit.clone(), self.blocks[block].n_items());
        let Parameters { center, values, .. } = fit.model.parameters();
        let (mut order, span) =
            (center?.items().to_vec(), rng.random_range(1..n.min(4)).min(rng.random_range(1..n)));
        let low = rng.random_range(0..n - span);
        match rng.random_range(0..3) {
            0 => order.swap(low, low + span),
            1 => raw::shift(&mut order, low, low + span),
            _ => raw::shift(&mut order, low + span, low),
        }
        fit.model =
            self.family.build(n, &Parameters::new(Some(raw::ordering(&order)), values)).ok()?;
        let mut parts = state.parts.clone();
        parts[cluster][block] = self.part(block, fit);
        Some(self.state(parts, state.weights.clone()))
    }

    fn mutate(&self, state: &State, rng: &mut Stream) -> Result<State, ModelError> {
        let (mut state, clusters) = (state.clone(), state.parts.len());
        for _ in 0..rng.random_range(1..=2) {
            let cluster = rng.random_range(0..clusters);
            let nudged = rng.random_bool(0.65).then(|| self.nudge(&state, cluster, rng)).flatten();
            state = nudged.map_or_else(|| self.reseed(&state, cluster, rng), Ok)?;
        }
        Ok(state)
    }

    /// Runs candidates through the heats. Those that fall back into a `known` optimum drop out.
    /// Returns the survivors, best first, and the iterations spent.
    fn race(&self, mut field: Vec<State>, known: &[State], most: usize) -> (Vec<State>, usize) {
        let mut spent = field.len();
        for (heat, iterations) in HEATS.into_iter().enumerate() {
            if heat > 0 {
                let mut seen: Vec<_> = known.iter().map(centers).collect();
                field.retain(|state| {
                    let own = centers(state);
                    let is_new = own.is_empty()
                        || !seen.contains(&own)
                        || known.iter().all(|other| state.value > other.value);
                    seen.push(own);
                    is_new
                });
                field.truncate(if heat == 1 { field.len().div_ceil(3).max(2) } else { 2 });
            }
            let climb = |state: &mut State| {
                let mut count = 0;
                self.climb(state, iterations.min(most), TOLERANCE, |_| count += 1);
                count
            };
            spent += field.par_iter_mut().with_max_len(1).map(climb).sum::<usize>();
            field.sort_by(|a, b| b.value.total_cmp(&a.value));
        }
        (field, spent)
    }

    /// The best few optima found in about `iterations`, best first. `smaller` has one cluster less.
    pub(crate) fn search(
        &self,
        clusters: usize,
        starts: Option<usize>,
        iterations: usize,
        smaller: Option<&State>,
    ) -> Result<Vec<State>, ModelError> {
        let starts = starts.unwrap_or((iterations / 60).clamp(2, 10 * clusters));
        let field =
            |round: u64,
             size: usize,
             make: &(dyn Fn(usize, &mut Stream) -> Result<State, ModelError> + Sync)| {
                let tasks = (0..size)
                    .into_par_iter()
                    .filter(|&task| task == 0 || self.ctx.cut_short().is_none());
                tasks
                    .map(|task| {
                        make(
                            task,
                            &mut self
                                .ctx
                                .stream((clusters as u64) << 48 | round << 24 | task as u64),
                        )
                    })
                    .collect::<Result<Vec<_>, _>>()
            };
        let first = field(0, starts.max(1), &|task, rng| match smaller {
            Some(smaller) if task % 3 == 0 => self.reseed(smaller, clusters - 1, rng),
            _ => self.random_state(clusters, rng),
        })?;
        let most = (iterations / 8).max(2);
        let (mut best, mut spent) = self.race(first, &[], most);
        let (mut round, mut fruitless) = (0, 0);
        while spent < iterations && fruitless < 3 * clusters && self.ctx.cut_short().is_none() {
            round += 1;
            let mutants = field(round, (iterations / 100).clamp(2, 16), &|task, rng| {
                self.mutate(&best[if task % 2 == 0 { 0 } else { task / 2 % best.len() }], rng)
            })?;
            let (found, used) = self.race(mutants, &best, most);
            let gained = found
                .first()
                .is_some_and(|state| state.value > best[0].value + 1e-6 * self.total());
            (spent, fruitless) = (spent + used, if gained { 0 } else { fruitless + 1 });
            best.extend(found);
            best.sort_by(|a, b| b.value.total_cmp(&a.value));
            best.dedup_by(|a, b| (a.value - b.value).abs() < 1e-6 * self.total());
            best.truncate(4);
        }

        Ok(best)
    }
}

/// The clusters' centres, in an order that does not depend on their labels; empty without centres.
fn centers(state: &State) -> Vec<Vec<rankwise_model::Ordering>> {
    let of_cluster = |parts: &Vec<Arc<Part>>| {
        parts.iter().map(|part| part.fit.model.parameters().center).collect::<Option<Vec<_>>>()
    };
    let mut all: Vec<_> = state.parts.iter().filter_map(of_cluster).collect();
    all.sort();
    all
}
