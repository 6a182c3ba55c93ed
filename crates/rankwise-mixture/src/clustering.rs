//! From a request for some numbers of clusters to finished fits.

use crate::classify::check_blocks;
use crate::em::{Em, State};
use crate::finish::Run;
use crate::{Component, Criterion, Mixture, MixtureFit};
use rand::RngExt;
use rankwise_model::{
    CenterStatus, Context, Criteria, Family, Fit, ModelError, Ordering, Request, Rows, Search,
    Stop, Weighted, check_data, spread_evenly,
};
use std::ops::RangeInclusive;

const MAX_CLUSTERS: usize = 100;
/// With more distinct rows than this, the search runs on a sample of about half as many.
const SEARCH_ROWS: usize = 3_000;

/// How memberships are estimated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Algorithm {
    /// EM from many starts, with moves out of local optima.
    #[default]
    Em,
    /// Stochastic EM, which draws the memberships, with a trace of its chain.
    SemGibbs,
}

/// Fits mixtures of one family. The result is the best found, and never proved best.
#[derive(Debug, Clone)]
pub struct Clustering<'a> {
    family: &'a dyn Family,
    pub(crate) request: Request<'a>,
    algorithm: Algorithm,
    pub(crate) noise: bool,
    starts: Option<usize>,
    centers: &'a [Ordering],
    stop_by: Option<Criterion>,
}

impl<'a> Clustering<'a> {
    /// EM without noise, under the default request.
    pub fn new(family: &'a dyn Family) -> Self {
        Self {
            family,
            request: Request::default(),
            algorithm: Algorithm::Em,
            noise: false,
            starts: None,
            centers: &[],
            stop_by: None,
        }
    }

    /// Sets the budget for each number of clusters, and the treatment of incomplete rows. A centre
    /// or a search in the request applies only to a single cluster.
    pub fn request(self, request: Request<'a>) -> Self {
        Self { request, ..self }
    }

    /// Chooses the algorithm.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Adds a component of judges who answer uniformly at random.
    pub fn noise(self, noise: bool) -> Self {
        Self { noise, ..self }
    }

    /// Sets the number of random starts, or of chains. The default depends on the budget.
    pub fn starts(self, starts: usize) -> Self {
        Self { starts: Some(starts.clamp(1, 100_000)), ..self }
    }

    /// Runs EM once from these centres, one for each cluster, instead of searching. For one block.
    pub fn starting_at(self, centers: &'a [Ordering]) -> Self {
        Self { centers, ..self }
    }

    /// Ends a range early, once two more clusters have not improved on the best by this criterion.
    pub fn stop_by(self, criterion: Criterion) -> Self {
        Self { stop_by: Some(criterion), ..self }
    }

    /// Runs EM on other weights or rows from a fitted mixture, whose clusters keep their places.
    /// This is what a bootstrap needs.
    pub fn refit(
        &self,
        blocks: &[Weighted<'_>],
        from: &Mixture,
        ctx: &Context,
    ) -> Result<Mixture, ModelError> {
        let (clusters, noise): (Vec<&Component>, Vec<&Component>) =
            from.components().iter().partition(|component| !component.is_noise);
        let sizes = |component: &Component| {
            component.models.iter().map(|model| model.n_items()).collect::<Vec<_>>()
        };
        check_blocks(blocks)?;
        if clusters.is_empty()
            || noise.len() > 1
            || !sizes(clusters[0]).into_iter().eq(blocks.iter().map(Weighted::n_items))
        {
            return Err(ModelError::Unsupported(
                "the mixture must be one that was fitted to the same blocks".into(),
            ));
        } else if from.components().len() == 1 {
            return Ok(self.fit_one(blocks, ctx)?.mixture);
        }
        blocks.iter().try_for_each(|block| check_data(self.family, block, &self.request, false))?;
        let em = Em::new(
            self.family,
            blocks,
            !noise.is_empty(),
            self.request.budget as f64 / 100.0,
            ctx,
        );
        let part = |(block, model): (usize, &std::sync::Arc<dyn rankwise_model::Model>)| {
            em.part(block, Fit::new(model.clone(), 0.0, 0, CenterStatus::Searched))
        };
        let parts = clusters
            .iter()
            .map(|component| component.models.iter().enumerate().map(part).collect())
            .collect();
        let mut state = em.state(
            parts,
            clusters.iter().chain(&noise).map(|component| component.weight).collect(),
        );
        em.climb(
            &mut state,
            (self.request.budget as f64 / (em.work * clusters.len() as f64)).clamp(5.0, 2000.0)
                as usize,
            1e-8,
            |_| {},
        );
        let component = |(index, &weight): (usize, &f64)| match state.parts.get(index) {
            Some(parts) => {
                Component::new(weight, parts.iter().map(|part| part.fit.model.clone()).collect())
            }
            None => Component::noise(weight, sizes(clusters[0])),
        };
        Mixture::new(state.weights.iter().enumerate().map(component).collect())
    }

    /// Fits one number of clusters to the views of a data set's blocks.
    pub fn fit(
        &self,
        blocks: &[Weighted<'_>],
        clusters: usize,
        ctx: &Context,
    ) -> Result<MixtureFit, ModelError> {
        self.fit_range(blocks, clusters..=clusters, ctx)?.pop().ok_or(ModelError::CutShort)
    }

    /// Fits each number of clusters in turn. A run that is cut short returns those it reached.
    pub fn fit_range(
        &self,
        blocks: &[Weighted<'_>],
        clusters: RangeInclusive<usize>,
        ctx: &Context,
    ) -> Result<Vec<MixtureFit>, ModelError> {
        self.check(blocks, &clusters)?;
        let mut fits = Vec::new();
        if *clusters.start() == 1 && !self.noise {
            fits.push(self.fit_one(blocks, ctx)?);
        }
        let counts = clusters.start() + fits.len()..=*clusters.end();
        if counts.is_empty() {
            return Ok(fits);
        }
        let spread = self
            .request
            .equal_probability
            .then(|| spread_evenly(blocks[0].rows(), blocks[0].weights(), ctx));
        let fitted = spread.as_ref().map_or_else(
            || blocks.to_vec(),
            |(rows, weights, _)| vec![blocks[0].with(rows, weights)],
        );
        let sample = (fitted[0].rows().len() > SEARCH_ROWS).then(|| subsample(&fitted, ctx));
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
            fits.push(self.finish(blocks, count, run, ctx)?);
        }
        Ok(fits)
    }

    fn check(
        &self,
        blocks: &[Weighted<'_>],
        clusters: &RangeInclusive<usize>,
    ) -> Result<(), ModelError> {
        check_blocks(blocks)?;
        let (is_single, refuse) = (*clusters == (1..=1) && !self.noise, |reason: &str| {
            Err(ModelError::Unsupported(reason.into()))
        });
        if clusters.is_empty() || *clusters.start() == 0 || *clusters.end() > MAX_CLUSTERS {
            return refuse(&format!("the number of clusters must be from 1 to {MAX_CLUSTERS}"));
        } else if !is_single
            && (self.request.center.is_some() || self.request.search != Search::Global)
        {
            return refuse("a fixed centre or another search applies only to a single cluster");
        } else if blocks.len() > 1
            && (self.request.center.is_some()
                || !self.centers.is_empty()
                || self.request.equal_probability && !is_single)
        {
            return refuse(
                "given centres, and the equal-probability method in a mixture, apply only to one block",
            );
        } else if !self.centers.is_empty()
            && (*clusters != (self.centers.len()..=self.centers.len())
                || is_single
                || self.algorithm != Algorithm::Em)
        {
            return refuse(
                "starting centres need EM with several clusters, and one centre for each",
            );
        }
        blocks.iter().try_for_each(|block| {
            check_data(self.family, block, &self.request, false)
                .and_then(|()| self.family.check(block))
        })
    }

    fn fit_one(&self, blocks: &[Weighted<'_>], ctx: &Context) -> Result<MixtureFit, ModelError> {
        let mut request = self.request;
        request.budget /= blocks.len() as u64;
        let single = blocks
            .iter()
            .map(|block| rankwise_model::fit(self.family, block, &request, ctx))
            .collect::<Result<Vec<_>, _>>()?;
        let mixture = Mixture::new(vec![Component::new(
            1.0,
            single.iter().map(|fit| fit.model.clone()).collect(),
        )])?;
        let log_likelihood = rankwise_model::Estimate::weighted_sum(
            single.iter().map(|fit| (fit.log_likelihood, 1.0)),
        );
        let n_parameters = single.iter().map(|fit| fit.n_parameters).sum();
        let criteria = Criteria::new(log_likelihood.value, n_parameters, blocks[0].total_weight());
        let mut notes: Vec<String> = single.iter().flat_map(|fit| fit.notes.clone()).collect();
        notes.dedup();
        let stop = single.iter().map(|fit| fit.stop).max().unwrap_or(Stop::Finished);
        let (history, trace) = (Vec::new(), Vec::new());
        Ok(MixtureFit {
            mixture,
            clusters: 1,
            single,
            classification: None,
            log_likelihood,
            n_parameters,
            criteria,
            icl: criteria.bic,
            history,
            trace,
            stop,
            notes,
        })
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
            let (state, trace) =
                fine.sem(count, chains, (iterations(fine, 1.0) / chains).clamp(10, 500))?;
            return Ok(Run { state, history: Vec::new(), trace, converged: true });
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
                None => return Ok(Run { state, history, trace: Vec::new(), converged }),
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
            weights.push(em.total() / 2.0);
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
