use rankwise_model::{Fit, ModelError, Parameters, Precision};

/// An estimate on the scale of log-worths.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Coefficient {
    /// The estimate.
    pub estimate: f64,
    /// Its standard error, if known. The reference item has none.
    pub standard_error: Option<f64>,
    /// The two-sided p-value of a Wald test against 0.
    pub p_value: Option<f64>,
}

impl Coefficient {
    pub(crate) fn new(estimate: f64, variance: Option<f64>) -> Self {
        let standard_error = variance.filter(|&variance| variance > 0.0).map(f64::sqrt);
        let p_value = standard_error.map(|error| {
            statrs::function::erf::erfc((estimate / error).abs() / std::f64::consts::SQRT_2)
        });
        Self { estimate, standard_error, p_value }
    }
}

/// Each item's log-worth less the reference item's, from a Plackett-Luce fit. An item that was
/// never compared gets `None`.
pub fn log_worths(fit: &Fit, reference: usize) -> Result<Vec<Option<Coefficient>>, ModelError> {
    let Parameters { center, values: worths, .. } = fit.model.parameters();
    if center.is_some() || worths.len() != fit.model.n_items() || !worths.iter().all(|&w| w > 0.0) {
        return Err(ModelError::Parameters("log-worths need a plackett-luce fit".into()));
    }
    let (n, estimable) =
        (worths.len(), |item: usize| fit.precision.get(item) != Some(&Precision::NotEstimable));
    if reference >= n || !estimable(reference) {
        return Err(ModelError::Parameters(
            "the reference must be an item that was compared with others".into(),
        ));
    }
    let of_logs = |a: usize, b: usize| {
        fit.covariance.get(a * n + b).map(|covariance| covariance / (worths[a] * worths[b]))
    };
    let variance = |item: usize| {
        Some(
            of_logs(item, item)? + of_logs(reference, reference)? - 2.0 * of_logs(item, reference)?,
        )
        .filter(|_| item != reference)
    };
    Ok((0..n)
        .map(|item| {
            estimable(item)
                .then(|| Coefficient::new((worths[item] / worths[reference]).ln(), variance(item)))
        })
        .collect())
}
