//! Standard errors for fits to incomplete rows. Those of the completed rows would be too small.

use super::probability::log_likelihood_within;
use crate::matrix::{DMatrix, covariance};
use crate::{Context, Family, Fit, Parameters, Precision, Request, Search, Weighted};
use rankwise_partial::lattice::fewest_edges;

impl Fit {
    pub(super) fn without_standard_errors(mut self) -> Self {
        self.precision
            .iter_mut()
            .filter(|p| matches!(p, Precision::StandardError(_)))
            .for_each(|p| *p = Precision::Unknown);
        self.covariance.clear();
        self
    }
}

/// Replaces the fit's standard errors by those from second differences of the rows' own
/// likelihood, or removes them where that is too costly or not exact.
pub(super) fn observed(
    family: &dyn Family,
    data: &Weighted<'_>,
    fit: Fit,
    exact: bool,
    request: &Request<'_>,
    ctx: &Context,
) -> Fit {
    let (n, at) = (data.n_items(), fit.model.parameters());
    let count = at.values.len();
    // The completed rows' covariance spans the directions in which the values are free to move.
    let spread = (fit.covariance.len() == count * count && count <= 60)
        .then(|| DMatrix::from_row_slice(count, count, &fit.covariance).symmetric_eigen());
    let mut fit = fit.without_standard_errors();
    let Some(spread) = spread.filter(|_| request.search != Search::Step) else { return fit };
    let largest = spread.eigenvalues.max();
    let kept: Vec<usize> =
        (0..count).filter(|&k| spread.eigenvalues[k] > 1e-11 * largest).collect();
    let axes = DMatrix::from_fn(count, kept.len(), |i, k| {
        spread.eigenvectors[(i, kept[k])] * spread.eigenvalues[kept[k]].sqrt()
    });
    let evaluations = (1 + kept.len() * (kept.len() + 1)) as f64;
    let work: f64 = data.iter().map(|(row, _)| 40.0 * fewest_edges(row).max((n * n) as f64)).sum();
    if kept.is_empty()
        || !exact && work * evaluations > request.budget as f64
        || work * evaluations > 4.0 * request.budget as f64
    {
        return fit;
    }
    const STEP: f64 = 0.02;
    let value = |moves: &[usize], sign: f64| {
        let shift = |i: usize| {
            if fit.precision[i] == Precision::AtLimit {
                0.0
            } else {
                moves.iter().map(|&k| sign * STEP * axes[(i, k)]).sum()
            }
        };
        let model = family
            .build(
                n,
                &Parameters::new(
                    at.center.clone(),
                    (0..count).map(|i| at.values[i] + shift(i)).collect(),
                ),
            )
            .ok()?;
        let found = log_likelihood_within(&*model, data, request.budget / 4, ctx).ok()?;
        (found.is_exact() && ctx.cut_short().is_none()).then_some(found.value)
    };
    let information = || {
        let here = value(&[], 0.0)?;
        let bend = |moves: &[usize]| {
            Some((2.0 * here - value(moves, 1.0)? - value(moves, -1.0)?) / (STEP * STEP))
        };
        let mut information = DMatrix::zeros(kept.len(), kept.len());
        for a in 0..kept.len() {
            information[(a, a)] = bend(&[a])?;
            for b in 0..a {
                information[(a, b)] =
                    (bend(&[a, b])? - information[(a, a)] - information[(b, b)]) / 2.0;
                information[(b, a)] = information[(a, b)];
            }
        }
        covariance(&information, |_| false)
    };
    if let Some(inner) = information() {
        let full = &axes * inner * axes.transpose();
        for (i, precision) in fit
            .precision
            .iter_mut()
            .enumerate()
            .filter(|(i, p)| **p == Precision::Unknown && full[(*i, *i)] > 0.0)
        {
            *precision = Precision::StandardError(full[(i, i)].sqrt());
        }
        fit.covariance = full.data.into();
    }
    fit
}
