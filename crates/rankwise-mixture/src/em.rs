//! One run of EM. Clusters and completions are both missing data, and share one E step.

use crate::units::Units;
use crate::{Component, Mixture};
use rankwise_model::{
    Completer, Context, Family, Fit, ModelError, Posterior, Request, Uniform, Weighted,
};
use rayon::prelude::*;
use std::sync::Arc;

/// Memberships are kept above this, so that no cluster loses sight of a row for good.
const LEAST_SHARE: f64 = 1e-15;

/// One cluster's model of one block, with what it says of the rows.
#[derive(Debug)]
pub(crate) struct Part {
    pub(crate) fit: Fit,
    pub(crate) posterior: Posterior,
}

#[derive(Debug, Clone)]
pub(crate) struct State {
    /// By cluster, then by block.
    pub(crate) parts: Vec<Vec<Arc<Part>>>,
    /// With the noise last, if there is any.
    pub(crate) weights: Vec<f64>,
    /// By cluster, then by unit.
    pub(crate) shares: Vec<Vec<f64>>,
    /// Each unit's log-probability, and their weighted sum.
    pub(crate) rows: Vec<f64>,
    pub(crate) value: f64,
}

pub(crate) struct Em<'a> {
    pub(crate) family: &'a dyn Family,
    pub(crate) blocks: &'a [Weighted<'a>],
    units: Units<'a>,
    completers: Vec<Completer<'a>>,
    /// Each block under the uniform model: the start for completions, and the noise.
    neutral: Vec<Posterior>,
    pub(crate) noise: bool,
    /// The work of one iteration for one cluster.
    pub(crate) work: f64,
    pub(crate) ctx: &'a Context,
}

impl<'a> Em<'a> {
    pub(crate) fn new(
        family: &'a dyn Family,
        blocks: &'a [Weighted<'a>],
        noise: bool,
        step_budget: f64,
        ctx: &'a Context,
    ) -> Self {
        let completers: Vec<_> = blocks
            .iter()
            .map(|block| {
                Completer::for_family(block.rows(), family, step_budget / blocks.len() as f64)
            })
            .collect();
        let neutral = completers
            .iter()
            .zip(blocks)
            .map(|(completer, block)| completer.posterior(&Uniform::new(block.n_items()), ctx))
            .collect();
        let work = completers
            .iter()
            .zip(blocks)
            .map(|(completer, block)| {
                family.step_work(block.n_items(), completer.size())
                    + 30.0 * block.rows().len() as f64
            })
            .sum::<f64>();
        let units = Units::of(&blocks[0]);
        Self { family, blocks, units, completers, neutral, noise, work: work + units.work(), ctx }
    }

    /// The weight of each unit.
    pub(crate) fn weights(&self) -> &'a [f64] {
        self.units.weights
    }

    pub(crate) fn total(&self) -> f64 {
        self.units.total
    }

    pub(crate) fn part(&self, block: usize, fit: Fit) -> Arc<Part> {
        Arc::new(Part { posterior: self.completers[block].posterior(&*fit.model, self.ctx), fit })
    }

    /// The state's clusters in their present order, and then the noise.
    pub(crate) fn mixture(&self, state: &State) -> Result<Mixture, ModelError> {
        let component = |(index, &weight): (usize, &f64)| match state.parts.get(index) {
            Some(parts) => {
                Component::new(weight, parts.iter().map(|part| part.fit.model.clone()).collect())
            }
            None => Component::noise(weight, self.blocks.iter().map(Weighted::n_items)),
        };
        Mixture::new(state.weights.iter().enumerate().map(component).collect())
    }

    /// Fits one cluster to units with these weights. A block that fails keeps its `previous` model,
    /// as it does when none of the cluster's judges answered it.
    pub(crate) fn refit(
        &self,
        weights: &[f64],
        previous: Option<&[Arc<Part>]>,
        request: &Request<'_>,
    ) -> Result<Vec<Arc<Part>>, ModelError> {
        let weights = &*self.units.row_weights(weights);
        let refit = |(index, block): (usize, &Weighted<'_>)| {
            let previous = previous.map(|parts| &parts[index]);
            let (rows, weights) = self.completers[index]
                .completed(previous.map_or(&self.neutral[index], |part| &part.posterior), weights);
            let mut request = *request;
            request.start = previous.map(|part| &*part.fit.model);
            let fit = self.family.fit(&block.with(rows, &weights), &request, self.ctx);
            fit.map(|fit| self.part(index, fit)).or_else(|error| previous.cloned().ok_or(error))
        };
        self.blocks.iter().enumerate().map(refit).collect()
    }

    /// The E step.
    pub(crate) fn state(&self, parts: Vec<Vec<Arc<Part>>>, weights: Vec<f64>) -> State {
        let count = self.weights().len();
        let joint = |(cluster, weight): (usize, &f64)| {
            let mut ln = vec![weight.ln(); count];
            for block in 0..self.blocks.len() {
                let own = parts
                    .get(cluster)
                    .map_or(&self.neutral[block], |parts| &parts[block].posterior);
                self.units.add_rows(&mut ln, &own.ln);
            }
            ln
        };
        let (mut shares, mut rows): (Vec<Vec<f64>>, _) =
            (weights.iter().enumerate().map(joint).collect(), vec![0.0; count]);
        for (row, ln) in rows.iter_mut().enumerate() {
            let top = shares.iter().map(|own| own[row]).fold(f64::NEG_INFINITY, f64::max);
            shares.iter_mut().for_each(|own| {
                own[row] = if own[row] == top { 1.0 } else { (own[row] - top).exp() }
            });
            let sum: f64 = shares.iter().map(|own| own[row]).sum();
            shares.iter_mut().for_each(|own| own[row] = (own[row] / sum).max(LEAST_SHARE));
            *ln = top + sum.ln();
        }
        let value = rows
            .iter()
            .zip(self.weights())
            .filter(|row| *row.1 > 0.0)
            .map(|(ln, weight)| ln * weight)
            .sum::<f64>();
        State {
            parts,
            weights,
            shares,
            rows,
            value: if value.is_nan() { f64::NEG_INFINITY } else { value },
        }
    }

    /// The M step at the given memberships, and the E step after it.
    pub(crate) fn step(&self, state: &State, shares: &[Vec<f64>], request: &Request<'_>) -> State {
        let masses: Vec<Vec<f64>> = shares
            .iter()
            .map(|own| {
                own.iter().zip(self.weights()).map(|(share, weight)| share * weight).collect()
            })
            .collect();
        let refit = |(parts, masses): (&Vec<Arc<Part>>, &Vec<f64>)| {
            self.refit(masses, Some(parts), request).unwrap_or_else(|_| parts.clone())
        };
        let parts = if self.work > 3e5 {
            state.parts.par_iter().zip(&masses).map(refit).collect()
        } else {
            state.parts.iter().zip(&masses).map(refit).collect()
        };
        let sums: Vec<f64> = masses.iter().map(|own| own.iter().sum()).collect();
        self.state(parts, sums.iter().map(|sum| sum / sums.iter().sum::<f64>()).collect())
    }

    /// Iterates until a step gains less than `tolerance` for each unit of weight, which gives true.
    /// `observe` sees the log-likelihood after each iteration.
    ///
    /// EM creeps where clusters overlap, so the memberships are pushed on along their last change.
    /// A push that does not gain is taken back, and the likelihood never falls.
    pub(crate) fn climb(
        &self,
        state: &mut State,
        iterations: usize,
        tolerance: f64,
        mut observe: impl FnMut(f64),
    ) -> bool {
        let (request, mut used, mut run) = (Request::step(None), state.shares.clone(), 0);
        let mut before = state.shares.clone();
        for _ in (0..iterations).take_while(|_| self.ctx.cut_short().is_none()) {
            let push = f64::from(run) / f64::from(run + 3);
            for row in 0..state.rows.len() {
                let pushed = |cluster: usize| {
                    (state.shares[cluster][row] * (1.0 + push) - push * before[cluster][row])
                        .max(state.shares[cluster][row] / 8.0)
                };
                let sum: f64 = (0..used.len()).map(pushed).sum();
                used.iter_mut()
                    .enumerate()
                    .for_each(|(cluster, own)| own[row] = pushed(cluster) / sum);
            }
            let next = self.step(state, &used, &request);
            let gain = next.value - state.value;
            if gain > 0.0 {
                before = std::mem::replace(state, next).shares;
            }
            observe(state.value);
            let small = gain <= tolerance * self.total() || gain.is_nan();
            if small && run == 0 {
                return true;
            }
            run = if small { 0 } else { run + 1 };
        }
        false
    }
}
