use crate::connectivity::compared_items;
use crate::law::{Luce, has_formula};
use crate::solve::Problem;
use rankwise_model::matrix::{DMatrix, covariance};
use rankwise_model::{
    CenterStatus, Context, Family, Fit, Kind, Model, ModelError, Parameters, Precision, Request,
    Search, Stop, Weighted, check_data,
};
use std::sync::Arc;

/// Standard errors need the inverse of an n × n matrix.
const STANDARD_ERROR_LIMIT: usize = 2_000;

/// The Plackett-Luce family. Its values are the items' worths, which sum to 1.
///
/// Complete, top-k and subset rows have a formula. A row with ties, gaps or several comparisons
/// counts as the sum over the strict orders that agree with it.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct PlackettLuce {
    penalty: f64,
}

impl PlackettLuce {
    /// Subtracts `penalty / 2` times the sum of the squared, centred log-worths, so that a maximum
    /// always exists. It is a normal prior of variance `1 / penalty`.
    pub fn with_penalty(penalty: f64) -> Result<Self, ModelError> {
        let valid = (0.0..=1e12).contains(&penalty).then_some(Self { penalty });
        valid.ok_or_else(|| {
            ModelError::Parameters(format!("the penalty must be from 0 to 1e12, not {penalty}"))
        })
    }

    /// The covariance of the worths, from that of the log-worths with one of them held.
    fn covariance(
        &self,
        problem: &Problem<'_>,
        worths: &[f64],
        compared: &[bool],
    ) -> Option<DMatrix<f64>> {
        let (n, information) = (worths.len(), problem.information(worths));
        let surest = (0..n).max_by(|&a, &b| information[(a, a)].total_cmp(&information[(b, b)]))?;
        let of_logs =
            covariance(&information, |i| !compared[i] || i == surest && self.penalty == 0.0)?;
        let with_mean: Vec<f64> = of_logs
            .column_iter()
            .map(|column| column.iter().zip(worths).map(|(c, w)| c * w).sum())
            .collect();
        let of_mean: f64 = with_mean.iter().zip(worths).map(|(c, w)| c * w).sum();
        Some(DMatrix::from_fn(n, n, |i, j| {
            worths[i] * worths[j] * (of_logs[(i, j)] - with_mean[i] - with_mean[j] + of_mean)
        }))
    }
}

impl Family for PlackettLuce {
    fn name(&self) -> &str {
        "plackett-luce"
    }

    fn accepts(&self, kind: Kind) -> bool {
        has_formula(kind)
    }

    fn check(&self, data: &Weighted<'_>) -> Result<(), ModelError> {
        compared_items(data, self.penalty == 0.0).map(drop)
    }

    fn fit(
        &self,
        data: &Weighted<'_>,
        request: &Request<'_>,
        ctx: &Context,
    ) -> Result<Fit, ModelError> {
        check_data(self, data, request, true)?;
        if request.center.is_some() || matches!(request.search, Search::Borda | Search::Adjacent) {
            return Err(ModelError::Unsupported(
                "plackett-luce has no centre to fix or search for".into(),
            ));
        }
        let (n, problem, is_step) = (
            data.n_items(),
            Problem { data, penalty: self.penalty },
            request.search == Search::Step,
        );
        let compared =
            if is_step { Vec::new() } else { compared_items(data, self.penalty == 0.0)? };
        let start = request
            .start
            .map(|model| model.parameters().values)
            .filter(|worths| worths.len() == n && worths.iter().all(|&w| w > 0.0));
        let mut point = problem.at(&start
            .as_ref()
            .map_or_else(|| vec![0.0; n], |worths| worths.iter().map(|w| w.ln()).collect()));
        for _ in 0..if self.penalty > 0.0 {
            0
        } else if is_step && start.is_none() {
            10
        } else {
            1
        } {
            point = problem.minorize(&point);
        }
        let iterations = if !is_step { 200 } else { 3 * usize::from(self.penalty > 0.0) };
        let (point, converged) = problem.maximize(point, iterations, ctx);
        let mut worths = point.worths;
        let idle: Vec<usize> = (0..compared.len()).filter(|&item| !compared[item]).collect();
        let typical = (0..compared.len())
            .filter(|&item| compared[item])
            .map(|item| worths[item].ln())
            .sum::<f64>()
            / (n - idle.len()) as f64;
        idle.iter().for_each(|&item| worths[item] = typical.exp());
        let model = Arc::new(Luce::new(worths));
        let mut fit = Fit::new(
            model.clone(),
            point.sums.ln,
            (n - idle.len()).saturating_sub(1),
            CenterStatus::Absent,
        );
        if is_step {
            return Ok(fit);
        }
        fit.stop = if converged { Stop::Finished } else { ctx.cut_short().unwrap_or(Stop::Budget) };
        let affordable = n <= STANDARD_ERROR_LIMIT && ctx.cut_short().is_none();
        fit = fit.with_covariance(
            n,
            affordable.then(|| self.covariance(&problem, &model.worths, &compared)).flatten(),
            |_| false,
        );
        idle.iter().for_each(|&item| fit.precision[item] = Precision::NotEstimable);
        if !idle.is_empty() {
            let names: Vec<String> = idle.iter().map(|&item| data.item_name(item)).collect();
            fit.notes.push(format!(
                "not estimable, as never compared: {}; a typical worth stands in when sampling",
                names.join(", ")
            ));
        }
        if n > STANDARD_ERROR_LIMIT {
            fit.notes.push(format!("standard errors are computed for up to {STANDARD_ERROR_LIMIT} items; use the bootstrap for intervals"));
        }
        if self.penalty > 0.0 {
            fit.notes.push(format!("a penalty of {} pulls the worths together; the log-likelihood leaves it out, and is not the maximum", self.penalty));
        }
        Ok(fit)
    }

    fn build(&self, n_items: usize, parameters: &Parameters) -> Result<Arc<dyn Model>, ModelError> {
        let worths = &parameters.values;
        if parameters.center.is_some()
            || n_items < 2
            || worths.len() != n_items
            || !worths.iter().all(|&worth| worth > 0.0 && worth < 1e100)
        {
            return Err(ModelError::Parameters(format!(
                "plackett-luce takes one positive worth for each of the {n_items} items, at least 2, and no centre"
            )));
        }
        Ok(Arc::new(Luce::new(worths.clone())))
    }

    fn parameter_names(&self, items: &[String]) -> Vec<String> {
        items.to_vec()
    }
}
