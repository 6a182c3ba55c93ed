//! The runs for several numbers of clusters: a rough search, then a fine finish.

use crate::em::{Em, State};
use crate::finish::Run;
use crate::{Algorithm, Clustering, MixtureFit};
use rand::RngExt;
use rankwise_model::{
    CenterStatus, Context, Fit, ModelError, Ordering, Request, Rows, Weighted, check_data,
    spread_evenly,
};
use std::ops::RangeInclusive;

/// With more distinct rows than this, the search runs on a sample of about half as many.
const SEARCH_ROWS: usize = 3_000;

impl Clustering<'_> {
    /// Appends a fit for each of `counts` to `fits`.
    pub(crate) fn fit_mixtures(
        &self,
        blocks: &[Weighted<'_>],
        counts: RangeInclusive<usize>,
        mut fits: Vec<MixtureFit>,
        ctx: &Context,
    ) -> Result<Vec<MixtureFit>, ModelError> {
        let spread = self
            .request
            .equal_probability
            .then(|| spread_evenly(blocks[0].rows(), blocks[0].weights(), ctx));
        let fitted = spread.as_ref().map_or_else(
            || blocks.to_vec(),
            |(rows, weights, _)| vec![blocks[0].with(rows, weights)],
        );
        // A sample of the rows would tear a panel's judges apart.
        let is_sampled = fitted[0].rows().len() > SEARCH_ROWS && fitted[0].panel().is_none();
        let sample = is_sampled.then(|| subsample(&fitted, ctx));
        let sampled = sample.as_ref().map(|(rows, weights)| {
            fitted
                .iter()
                .zip(rows)
                .map(|(block, rows)| block.with(rows, weights))
                .collect::<Vec<_>>()
        });
        let budget = self.request.budget as f64;
        let rough = Em::new(
            self.family,
            sampled.as_deref().unwrap_or(&fitted),
            self.noise,
            budget / 2500.0,
            ctx,
        );
        let fine = Em::new(self.family, &fitted, self.noise, budget / 150.0, ctx);
        let mut smaller = None;
        for count in counts {
            let hopeless = self
                .stop_by
                .and_then(|criterion| criterion.choose(&fits))
                .is_some_and(|best| best.clusters + 2 < count);
            if hopeless || ctx.cut_short().is_some() && !fits.is_empty() {
                break;
            }
            ctx.report(format_args!("fitting {} with {count} clusters", self.family.name()));
            let run = self.run(&rough, &fine, count, &mut smaller)?;
            ctx.report(format_args!("scoring {} with {count} clusters", self.family.name()));
            fits.push(self.finish(blocks, count, run, ctx)?);
        }
        Ok(fits)
    }

    fn run(
        &self,
        rough: &Em<'_>,
        fine: &Em<'_>,
        count: usize,
        smaller: &mut Option<State>,
    ) -> Result<Run, ModelError> {
        let iterations = |em: &Em<'_>, share: f64| {
            (self.request.budget as f64 * share / (em.work * count as f64)).min(1e7) as usize
        };
        if self.algorithm == Algorithm::SemGibbs {
            let chains = self.starts.unwrap_or((iterations(fine, 1.0) / 500).clamp(1, 10));
            let length = self.iterations.unwrap_or_else(|| {
                (iterations(fine, 1.0) / chains).clamp(10, 500) + self.burn_in.unwrap_or(0)
            });
            let (state, chain) =
                fine.sem(count, chains, (length, self.burn_in.unwrap_or(length / 5)))?;
            return Ok(Run { state, history: Vec::new(), chain: Some(chain), converged: true });
        }
        let candidates = if self.centers.is_empty() {
            rough.search(count, self.starts, iterations(rough, 0.6), smaller.as_ref())?
        } else {
            vec![self.given_state(rough)?]
        };
        *smaller = candidates.first().cloned();
        let transfer = |state: State| {
            let parts = state.parts.iter().map(|own| {
                own.iter()
                    .enumerate()
                    .map(|(block, part)| fine.part(block, part.fit.clone()))
                    .collect()
            });
            fine.state(parts.collect(), state.weights)
        };
        let finalists = candidates
            .into_iter()
            .take(if iterations(fine, 0.4) < 20 { 1 } else { 4 })
            .map(transfer);
        let mut state = finalists
            .reduce(|best, state| if state.value > best.value { state } else { best })
            .ok_or(ModelError::CutShort)?;
        let (mut history, mut left) = (vec![state.value], iterations(fine, 0.4).clamp(3, 20_000));
        let exact = state.parts.iter().flatten().all(|part| part.posterior.exact);
        // A step of EM only improves on each centre; now and then look for the best.
        let mut thorough = Request::default();
        thorough.budget = self.request.budget / (40 * count * fine.blocks.len()) as u64;
        loop {
            let converged =
                fine.climb(&mut state, left, if exact { 1e-11 } else { 1e-5 }, |value| {
                    history.push(value)
                });
            left = (iterations(fine, 0.4).min(20_000)).saturating_sub(history.len());
            let next = (converged && left > 0).then(|| fine.step(&state, &state.shares, &thorough));
            match next.filter(|next| next.value > state.value + 1e-7 * fine.total()) {
                Some(next) => state = next,
                None => return Ok(Run { state, history, chain: None, converged }),
            }
            history.push(state.value);
        }
    }

    /// Each cluster starts at its centre, with the parameters that fit the judges nearest to it.
    fn given_state(&self, em: &Em<'_>) -> Result<State, ModelError> {
        let (block, mut rows) = (&em.blocks[0], Rows::new(em.blocks[0].n_items()));
        let start = |center: &Ordering| {
            let mut request = Request::step(None);
            request.center = Some(center);
            check_data(self.family, block, &request, false)?;
            let (complete, mut weights, _) = spread_evenly(block.rows(), block.weights(), em.ctx);
            rows = complete;
            rows.push_complete(center.items());
            weights.push(block.total_weight() / 2.0);
            let fit = self.family.fit(&block.with(&rows, &weights), &request, em.ctx)?;
            Ok(vec![em.part(0, Fit::new(fit.model, 0.0, fit.n_parameters, CenterStatus::Searched))])
        };
        Ok(em.even_state(self.centers.iter().map(start).collect::<Result<_, ModelError>>()?))
    }
}

/// A systematic sample of the rows by weight, with the same total.
fn subsample(blocks: &[Weighted<'_>], ctx: &Context) -> (Vec<Rows>, Vec<f64>) {
    let stride = blocks[0].total_weight() / (SEARCH_ROWS / 2) as f64;
    let (mut reached, mut chosen, mut weights) =
        (ctx.stream(u64::MAX).random::<f64>(), Vec::new(), Vec::new());
    for (row, weight) in blocks[0].weights().iter().enumerate() {
        reached += weight / stride;
        if reached >= 1.0 {
            chosen.push(row);
            weights.push(reached.floor() * stride);
            reached = reached.fract();
        }
    }
    (blocks.iter().map(|block| block.rows().select(chosen.iter().copied())).collect(), weights)
}
