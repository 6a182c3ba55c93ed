use crate::{Model, Stop};
use std::sync::Arc;

/// A number that is exact or simulated.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The number.
    pub value: f64,
    /// The simulation's standard error; `None` if the number is exact.
    pub standard_error: Option<f64>,
}

impl Estimate {
    /// An exact number.
    pub fn exact(value: f64) -> Self {
        Self { value, standard_error: None }
    }

    /// A simulated number.
    pub fn simulated(value: f64, standard_error: f64) -> Self {
        Self { value, standard_error: Some(standard_error) }
    }

    /// Whether the number is exact.
    pub fn is_exact(self) -> bool {
        self.standard_error.is_none()
    }

    /// The weighted sum of independent estimates.
    pub fn weighted_sum(terms: impl IntoIterator<Item = (Self, f64)>) -> Self {
        let (mut value, mut variance) = (0.0, None);
        for (term, weight) in terms.into_iter().filter(|term| term.1 != 0.0) {
            value += weight * term.value;
            variance = term
                .standard_error
                .map(|error| variance.unwrap_or(0.0) + (weight * error).powi(2))
                .or(variance);
        }
        Self { value, standard_error: variance.map(f64::sqrt) }
    }
}

/// How good a fit's centre is known to be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum CenterStatus {
    /// No other centre has a higher likelihood.
    Proved,
    /// The best that a search found.
    Searched,
    /// Given in the request.
    Given,
    /// The family has no centre.
    Absent,
}

impl CenterStatus {
    /// The status in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Searched => "searched",
            Self::Given => "given",
            Self::Absent => "absent",
        }
    }
}

/// How well one parameter is known.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Precision {
    /// Its standard error from the observed information, with the centre taken as known.
    StandardError(f64),
    /// It is at an end of its range, where a standard error has no meaning.
    AtLimit,
    /// The data say nothing about it; its value is a placeholder.
    NotEstimable,
    /// No standard error was computed.
    Unknown,
}

/// A fitted model, and how good it is.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fit {
    /// The model.
    pub model: Arc<dyn Model>,
    /// Its log-likelihood on the data.
    pub log_likelihood: Estimate,
    /// The free continuous parameters; a centre does not count.
    pub n_parameters: usize,
    /// Whether the centre is proved best.
    pub center_status: CenterStatus,
    /// One for each of the model's values, or empty.
    pub precision: Vec<Precision>,
    /// The covariance of the model's values, row after row, or empty.
    pub covariance: Vec<f64>,
    /// Why the fit ended.
    pub stop: Stop,
    /// What a user should know, in sentences.
    pub notes: Vec<String>,
}

impl Fit {
    /// A finished fit with an exact likelihood and no standard errors.
    pub fn new(
        model: Arc<dyn Model>,
        log_likelihood: f64,
        n_parameters: usize,
        center_status: CenterStatus,
    ) -> Self {
        let log_likelihood = Estimate::exact(log_likelihood);
        Self {
            model,
            log_likelihood,
            n_parameters,
            center_status,
            precision: Vec::new(),
            covariance: Vec::new(),
            stop: Stop::Finished,
            notes: Vec::new(),
        }
    }
}

/// Penalised likelihoods; lower is better.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Criteria {
    /// Akaike's: 2 for each parameter.
    pub aic: f64,
    /// Schwarz's: the logarithm of the total weight for each parameter.
    pub bic: f64,
    /// The integrated completed likelihood: BIC plus twice the entropy of any memberships.
    pub icl: f64,
}

impl Criteria {
    /// From a log-likelihood, its number of parameters and the data's total weight.
    pub fn new(log_likelihood: f64, n_parameters: usize, total_weight: f64) -> Self {
        let (deviance, count) = (-2.0 * log_likelihood, n_parameters as f64);
        let bic = deviance + total_weight.ln() * count;
        Self { aic: deviance + 2.0 * count, bic, icl: bic }
    }
}
