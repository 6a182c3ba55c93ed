use crate::em::{Exact, row_steps};
use crate::law::IsrModel;
use crate::{EXACT_LIMIT, LEAST_ERROR, MAX_ITEMS, gibbs};
use rankwise_model::matrix::DMatrix;
use rankwise_model::{
    CenterStatus, Context, Family, Fit, Model, ModelError, Parameters, Request, Search, Stop,
    Weighted, centers, check_data, log_likelihood,
};
use rankwise_perm::raw;
use std::sync::Arc;

/// The ISR family. Its one value is π, from ½ to 1.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Isr {
    always_simulate: bool,
}

impl Isr {
    /// Uses SEM-Gibbs and the simulated likelihood at any size, not only beyond [`EXACT_LIMIT`].
    pub fn simulated() -> Self {
        Self { always_simulate: true }
    }

    fn simulates(&self, n_items: usize) -> bool {
        self.always_simulate || n_items > EXACT_LIMIT
    }

    fn fit_by_gibbs(
        &self,
        data: &Weighted<'_>,
        request: &Request<'_>,
        ctx: &Context,
    ) -> Result<Fit, ModelError> {
        let (n, start) = (data.n_items(), request.start.map(|model| model.parameters()));
        let previous = request.center.or(start.as_ref().and_then(|start| start.center.as_ref()));
        let center =
            previous.map_or_else(|| centers::borda(data), |center| center.items().to_vec());
        let pi = start.as_ref().and_then(|start| start.values.first().copied()).unwrap_or(0.8);
        let iterations = (request.budget as f64 / (20 * n * n * data.rows().len()) as f64)
            .clamp(3.0, 150.0) as usize;
        let is_step = request.search == Search::Step;
        let (center, pi) = gibbs::fit(
            data,
            center,
            pi,
            request.center.is_none() && request.search != Search::Borda,
            if is_step { 3 } else { iterations },
            ctx,
        );
        let model = Arc::new(IsrModel::new(&raw::ordering(&center), pi, true));
        let mut fit = Fit::new(
            model,
            f64::NAN,
            1,
            if request.center.is_some() { CenterStatus::Given } else { CenterStatus::Searched },
        );
        let is_dear = self.step_work(n, data.rows().len()) > 20.0 * request.budget as f64;
        let scored =
            fit.model.rough().filter(|_| is_step || is_dear).unwrap_or_else(|| fit.model.clone());
        (fit.log_likelihood, fit.stop) =
            (log_likelihood(&*scored, data, ctx)?, ctx.cut_short().unwrap_or(Stop::Finished));
        fit.notes.push("the parameters come from SEM-Gibbs and the likelihood from importance sampling; both are estimates".into());
        Ok(fit)
    }
}

impl Family for Isr {
    fn name(&self) -> &str {
        "isr"
    }

    fn check(&self, data: &Weighted<'_>) -> Result<(), ModelError> {
        ModelError::check_size(self.name(), data.n_items(), MAX_ITEMS, "mallows-kendall")
    }

    fn fit(
        &self,
        data: &Weighted<'_>,
        request: &Request<'_>,
        ctx: &Context,
    ) -> Result<Fit, ModelError> {
        check_data(self, data, request, true)?;
        self.check(data)?;
        request.check_start(self.name(), 1)?;
        let at_limit = |pi: f64| pi <= 0.5 || pi >= 1.0 - 2.0 * LEAST_ERROR;
        let (mut fit, variance) = if self.simulates(data.n_items()) {
            (self.fit_by_gibbs(data, request, ctx)?, None)
        } else {
            let (profile, total) = (Exact::new(data), data.total_weight());
            let found = centers::search(&profile, data, request, ctx);
            if !found.optimum.value.is_finite() {
                return Err(ModelError::CutShort);
            }
            let pi = found.optimum.x[0];
            let mut fit = Fit::new(
                Arc::new(IsrModel::new(&raw::ordering(&found.center), pi, false)),
                found.optimum.value * total,
                1,
                found.status,
            );
            fit.stop = found.stop(ctx);
            let score = |pi: f64| {
                let (_, good, bad) = profile.expect(&found.center, pi, ctx);
                good / pi - bad / (1.0 - pi)
            };
            let step = 1e-4 * (1.0 - pi);
            let variance = (request.search != Search::Step && !at_limit(pi))
                .then(|| 2.0 * step / (total * (score(pi - step) - score(pi + step))));
            (fit, variance.filter(|_| ctx.cut_short().is_none()))
        };
        if request.search == Search::Step {
            return Ok(fit);
        }
        let pi = fit.model.parameters().values[0];
        if at_limit(pi) {
            fit.notes.push(
                if pi > 0.5 {
                    "the judges agree fully, so pi is at its limit of 1"
                } else {
                    "pi is 1/2: the model is uniform, and its centre means nothing"
                }
                .into(),
            );
        }
        Ok(fit.with_covariance(
            1,
            variance.map(|variance| DMatrix::from_element(1, 1, variance)),
            |_| at_limit(pi),
        ))
    }

    fn build(&self, n_items: usize, parameters: &Parameters) -> Result<Arc<dyn Model>, ModelError> {
        ModelError::check_size(self.name(), n_items, MAX_ITEMS, "mallows-kendall")?;
        Ok(Arc::new(IsrModel::new(
            parameters.checked(n_items, 1, 0.5..=1.0)?,
            parameters.values[0],
            self.simulates(n_items),
        )))
    }

    fn step_work(&self, n_items: usize, n_rows: usize) -> f64 {
        2000.0
            + n_rows as f64
                * if self.simulates(n_items) {
                    2e7
                } else {
                    4.0 * row_steps(n_items) + (10 * n_items * n_items) as f64
                }
    }

    fn parameter_names(&self, _: &[String]) -> Vec<String> {
        vec!["pi".into()]
    }
}
