use crate::{Chain, Classification, Mixture};
use rankwise_model::{Criteria, Estimate, Fit, Stop};

/// A fitted mixture, and how good it is.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct MixtureFit {
    /// The mixture.
    pub mixture: Mixture,
    /// The number of clusters asked for, without the noise. Fewer remain if some emptied.
    pub clusters: usize,
    /// For a single cluster without noise: each block's fit, with its standard errors.
    pub single: Vec<Fit>,
    /// How the rows fall among the clusters; `None` for a single cluster without noise.
    pub classification: Option<Classification>,
    /// The log-likelihood.
    pub log_likelihood: Estimate,
    /// The continuous parameters and the free weights; centres do not count.
    pub n_parameters: usize,
    /// AIC, BIC and ICL.
    pub criteria: Criteria,
    /// The log-likelihood after each iteration of the last run of EM.
    pub history: Vec<f64>,
    /// For SEM-Gibbs, the chain that the estimate came from.
    pub chain: Option<Chain>,
    /// Why the fit ended.
    pub stop: Stop,
    /// What a user should know, in sentences.
    pub notes: Vec<String>,
}

/// What to choose the number of clusters by.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Criterion {
    /// The Bayesian information criterion.
    #[default]
    Bic,
    /// The integrated completed likelihood, which also wants the clusters well separated.
    Icl,
    /// BIC plus 2 ln n! for each centre, the price of naming one ranking among all. Plain BIC gives
    /// centres away, and so finds clusters in noise when there are many items and few judges.
    BicWithCenters,
}

impl Criterion {
    /// The criterion in words, such as `BIC`.
    pub fn label(self) -> &'static str {
        match self {
            Self::Bic => "BIC",
            Self::Icl => "ICL",
            Self::BicWithCenters => "BIC with centres",
        }
    }

    /// The criterion's value for a fit; lower is better.
    pub fn of(self, fit: &MixtureFit) -> f64 {
        let models = fit.mixture.components().iter().flat_map(|component| &component.models);
        let centered = models.filter(|model| model.parameters().center.is_some());
        match self {
            Self::Bic => fit.criteria.bic,
            Self::Icl => fit.criteria.icl,
            Self::BicWithCenters => {
                fit.criteria.bic
                    + centered
                        .map(|model| 2.0 * rankwise_perm::raw::ln_factorial(model.n_items()))
                        .sum::<f64>()
            }
        }
    }

    /// The fit with the lowest value; the first among equals.
    pub fn choose<'a>(
        self,
        fits: impl IntoIterator<Item = &'a MixtureFit>,
    ) -> Option<&'a MixtureFit> {
        let value = |fit| self.of(fit);
        fits.into_iter()
            .reduce(|best, fit| if value(fit) < value(best) - 1e-6 { fit } else { best })
    }
}
