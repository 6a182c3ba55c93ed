//! Maximum likelihood for each form.

mod components;
mod cycles;
mod lee_yu;
mod matches;
mod mean;
mod one_parameter;
mod stage;
mod stagewise;

use crate::{Form, Mallows, THETA_LIMIT};
use rankwise_model::centers::{self, Centered, Profile};
use rankwise_model::matrix::DMatrix;
use rankwise_model::{
    Context, Family, Fit, ModelError, Parameters, Precision, Request, Search, Weighted,
    log_likelihood,
};
use rankwise_perm::raw;

/// A centre with its values, before it becomes a `Fit`.
struct Solution {
    found: Centered,
    /// For a unit of weight; `None` in a step of EM.
    uncertainty: Option<Uncertainty>,
}

enum Uncertainty {
    /// The information of each value, where they are independent.
    Separate(Vec<f64>),
    /// The covariance, if it exists.
    Joint(Option<DMatrix<f64>>),
}

/// A likelihood with its centre held fixed.
struct At<'a, P>(&'a P, &'a [u32]);

trait Informed: Profile {
    fn uncertainty(&self, center: &[u32], values: &[f64]) -> Uncertainty;
}

fn solve(
    profile: &impl Informed,
    data: &Weighted<'_>,
    request: &Request<'_>,
    ctx: &Context,
) -> Solution {
    let found = centers::search(profile, data, request, ctx);
    let wanted = request.search != Search::Step && ctx.cut_short().is_none();
    Solution {
        uncertainty: wanted.then(|| profile.uncertainty(&found.center, &found.optimum.x)),
        found,
    }
}

impl Mallows {
    fn bounds(&self) -> (f64, f64) {
        match self.form {
            Form::WeightedRho => (0.0, THETA_LIMIT * THETA_LIMIT),
            _ => (if self.negative { -THETA_LIMIT } else { 0.0 }, THETA_LIMIT),
        }
    }

    fn is_at_limit(&self, value: f64) -> bool {
        value <= self.bounds().0 || value >= self.bounds().1
    }
}

pub(crate) fn fit(
    family: &Mallows,
    data: &Weighted<'_>,
    request: &Request<'_>,
    ctx: &Context,
) -> Result<Fit, ModelError> {
    let mut used = usize::MAX;
    let Solution { found, uncertainty } = match family.form {
        Form::GmmKendall => {
            solve(&components::Components::new(data, family.negative)?, data, request, ctx)
        }
        Form::GmmCayley => {
            solve(&cycles::Closures::new(data, family.bounds().0), data, request, ctx)
        }
        Form::GmmHamming => {
            solve(&matches::Places::new(data, family.bounds())?, data, request, ctx)
        }
        Form::Multistage | Form::WeightedKendall => {
            let profile = stagewise::Stagewise::new(family, data);
            used = profile.depth();
            solve(&profile, data, request, ctx)
        }
        form if form.lee_yu().is_some() => {
            solve(&lee_yu::Weights::new(family, data)?, data, request, ctx)
        }
        _ => one_parameter::solve(family, data, request, ctx)?,
    };
    let (total, stop) = (data.total_weight(), found.stop(ctx));
    let values: Vec<f64> =
        found.optimum.x.iter().map(|value| value.min(family.bounds().1)).collect();
    let model = family.build(
        data.n_items(),
        &Parameters::new(Some(raw::ordering(&found.center)), values.clone()),
    )?;
    let mut fit =
        Fit::new(model, found.optimum.value * total, values.len().min(used), found.status);
    fit.stop = stop;
    // The Kendall value came exactly from the pair table; the others are checked against the model.
    if request.search != Search::Step && family.form != Form::Kendall
        || fit.model.normalizer_error().is_some()
    {
        fit.log_likelihood = log_likelihood(&*fit.model, data, ctx)?;
    }
    let Some(uncertainty) = uncertainty else { return Ok(fit) };
    let at_limit = |j: usize| family.is_at_limit(values[j]);
    let (covariance, silent) = match uncertainty {
        Uncertainty::Joint(covariance) => (covariance.map(|matrix| matrix / total), Vec::new()),
        Uncertainty::Separate(information) => {
            let variance = |i: usize, j: usize| {
                if i == j && !at_limit(j) && information[j] > 0.0 {
                    1.0 / (information[j] * total)
                } else {
                    0.0
                }
            };
            let silent =
                (0..values.len()).filter(|&j| information[j] == 0.0 && values[j] == 0.0).collect();
            (Some(DMatrix::from_fn(values.len(), values.len(), variance)), silent)
        }
    };
    fit = fit.with_covariance(values.len(), covariance, at_limit);
    silent.iter().for_each(|&j| fit.precision[j] = Precision::NotEstimable);
    fit.n_parameters -= silent.len();
    if values.iter().any(|&value| value.abs() >= family.bounds().1) {
        fit.notes.push(format!("the judges are so alike that a parameter would grow without end; it was stopped at a size of {}", family.bounds().1));
    }
    if values.iter().all(|&value| value == 0.0) {
        fit.notes.push(
            "every parameter is 0: the model is uniform, and its centre means nothing".into(),
        );
    }
    Ok(fit)
}
