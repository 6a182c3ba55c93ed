//! From a request for some numbers of clusters to finished fits.

use crate::classify::check_blocks;
use crate::{Component, Criterion, Mixture, MixtureFit};
use rankwise_model::{
    Context, Criteria, Family, ModelError, Ordering, Request, Search, Stop, Weighted, check_data,
};
use std::ops::RangeInclusive;

const MAX_CLUSTERS: usize = 100;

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
    pub(crate) family: &'a dyn Family,
    pub(crate) request: Request<'a>,
    pub(crate) algorithm: Algorithm,
    pub(crate) noise: bool,
    pub(crate) starts: Option<usize>,
    pub(crate) iterations: Option<usize>,
    pub(crate) burn_in: Option<usize>,
    pub(crate) centers: &'a [Ordering],
    pub(crate) stop_by: Option<Criterion>,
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
            iterations: None,
            burn_in: None,
            centers: &[],
            stop_by: None,
        }
    }

    /// Sets the budget for each number of clusters, and the treatment of incomplete rows. A centre,
    /// values or a search in the request apply only to a single cluster.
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

    /// Sets the length of each chain of SEM-Gibbs, with its burn-in. The default depends on the budget.
    pub fn iterations(self, iterations: usize) -> Self {
        Self { iterations: Some(iterations), ..self }
    }

    /// Sets how many of a chain's first iterations are discarded. The default is a fifth.
    pub fn burn_in(self, burn_in: usize) -> Self {
        Self { burn_in: Some(burn_in.min(u32::MAX as usize)), ..self }
    }

    /// Starts from these centres, one for each cluster. Several clusters then get one run of EM
    /// instead of a search. For one block.
    pub fn starting_at(self, centers: &'a [Ordering]) -> Self {
        Self { centers, ..self }
    }

    /// Ends a range early, once two more clusters have not improved on the best by this criterion.
    pub fn stop_by(self, criterion: Criterion) -> Self {
        Self { stop_by: Some(criterion), ..self }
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
        self.fit_mixtures(blocks, counts, fits, ctx)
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
        let is_fixed = self.request.center.is_some() || self.request.values.is_some();
        if clusters.is_empty() || *clusters.start() == 0 || *clusters.end() > MAX_CLUSTERS {
            return refuse(&format!("the number of clusters must be from 1 to {MAX_CLUSTERS}"));
        } else if !is_single && (is_fixed || self.request.search != Search::Global) {
            return refuse(
                "a fixed centre, fixed values or another search apply only to a single cluster",
            );
        } else if self.iterations.is_some_and(|iterations| iterations <= self.burn_in.unwrap_or(0))
        {
            return refuse("the iterations must be more than the burn-in");
        } else if blocks.len() > 1
            && (is_fixed
                || !self.centers.is_empty()
                || self.request.equal_probability && !is_single)
        {
            return refuse(
                "given centres or values, and the equal-probability method in a mixture, apply only to one block",
            );
        } else if self.request.equal_probability && !is_single && blocks[0].panel().is_some() {
            return refuse(
                "the equal-probability method in a mixture needs one row for each judge",
            );
        } else if !self.centers.is_empty()
            && (*clusters != (self.centers.len()..=self.centers.len())
                || self.request.center.is_some()
                || self.algorithm != Algorithm::Em)
        {
            return refuse(
                "starting centres need EM without a fixed centre, and one centre for each cluster",
            );
        }
        blocks.iter().try_for_each(|block| {
            check_data(self.family, block, &self.request, false)
                .and_then(|()| self.family.check(block))
        })
    }

    pub(crate) fn fit_one(
        &self,
        blocks: &[Weighted<'_>],
        ctx: &Context,
    ) -> Result<MixtureFit, ModelError> {
        let mut request = self.request;
        request.budget /= blocks.len() as u64;
        ctx.report(format_args!("fitting {}", self.family.name()));
        let at = |center| {
            let mut request = request;
            request.center = Some(center);
            rankwise_model::fit(self.family, &blocks[0], &request, ctx)
        };
        let start = self.centers.first().map(at).transpose()?;
        request.start = start.as_ref().map(|fit| &*fit.model).or(request.start);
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

        Ok(MixtureFit {
            mixture,
            clusters: 1,
            single,
            classification: None,
            log_likelihood,
            n_parameters,
            criteria,
            history: Vec::new(),
            chain: None,
            stop,
            notes,
        })
    }
}
