//! Fits any family to any rows.

use super::probability::{is_vacuous, log_likelihood_within};
use super::{Completer, Posterior, Uniform, information, spread_evenly};
use crate::error::same_items;
use crate::{
    CenterStatus, Context, Family, Fit, Kind, Model, ModelError, Parameters, Request, Rows, Search,
    Stop, Weighted,
};
use rankwise_consensus::search::{self, Found, Moves};
use rankwise_perm::raw;
use std::sync::Arc;

/// What every fit needs of its input. With `direct`, every row must be of an accepted kind.
pub fn check_data(
    family: &(impl Family + ?Sized),
    data: &Weighted<'_>,
    request: &Request<'_>,
    direct: bool,
) -> Result<(), ModelError> {
    let n = data.n_items();
    request.center.map_or(Ok(()), |center| same_items(n, center.n_items()))?;
    if let Some(start) = request.start {
        same_items(n, start.n_items())?;
    }
    if n < 2 || data.iter().all(|(row, _)| is_vacuous(row)) {
        return Err(ModelError::NoData);
    }
    if direct && (request.values.is_some() || data.rows().kinds().any(|kind| !family.accepts(kind)))
    {
        return Err(ModelError::Unsupported(format!(
            "{} does not take these rows or this request directly; call rankwise_model::fit",
            family.name()
        )));
    }
    let mut circles = data
        .rows()
        .iter()
        .take_while(|_| data.rows().kinds().any(|kind| kind == Kind::Pairs))
        .filter_map(|row| ModelError::contradiction(data, row));
    circles.next().map_or(Ok(()), Err)
}

struct Em<'a> {
    family: &'a dyn Family,
    data: &'a Weighted<'a>,
    completer: Completer<'a>,
    ctx: &'a Context,
}

struct State {
    fit: Fit,
    posterior: Posterior,
    value: f64,
}

impl Em<'_> {
    fn state(&self, fit: Fit) -> State {
        let posterior = self.completer.posterior(&*fit.model, self.ctx);
        let value = posterior
            .ln
            .iter()
            .zip(self.data.weights())
            .filter(|term| *term.1 > 0.0)
            .map(|(ln, weight)| ln * weight)
            .sum();
        State { fit, posterior, value }
    }

    fn maximize(&self, posterior: &Posterior, request: &Request<'_>) -> Result<State, ModelError> {
        let (rows, weights) = self.completer.completed(posterior, self.data.weights());
        Ok(self.state(self.family.fit(&self.data.with(rows, &weights), request, self.ctx)?))
    }

    /// Steps until the likelihood stops rising, which gives true, or `iterations` run out.
    fn climb(
        &self,
        mut state: State,
        request: &Request<'_>,
        iterations: usize,
    ) -> Result<(State, bool), ModelError> {
        let search = if request.search == Search::Global { Search::Step } else { request.search };
        for _ in 0..iterations {
            let next = self.maximize(
                &state.posterior,
                &Request {
                    start: Some(&*state.fit.model),
                    search,
                    budget: request.budget / 100,
                    ..*request
                },
            )?;
            let gain = (next.value - state.value).abs() / self.data.total_weight();
            state = next;
            if gain < if state.posterior.exact { 1e-11 } else { 1e-4 }
                || self.ctx.cut_short().is_some()
            {
                return Ok((state, self.ctx.cut_short().is_none()));
            }
        }
        Ok((state, false))
    }

    /// Completions lean towards the current centre, so EM alone rarely leaves it. This tries other
    /// centres by the likelihood of the rows themselves.
    fn move_center(
        &self,
        state: State,
        request: &Request<'_>,
        steps: f64,
    ) -> Result<State, ModelError> {
        const ITERATIONS: usize = 8;
        let (n, parameters) = (self.data.n_items(), state.fit.model.parameters());
        let Some(center) = &parameters.center else { return Ok(state) };
        let at = |order: &[u32]| {
            let center = raw::ordering(order);
            let model = self
                .family
                .build(n, &Parameters::new(Some(center.clone()), parameters.values.clone()))?;
            self.climb(
                self.state(Fit { model, ..state.fit.clone() }),
                &Request { center: Some(&center), ..*request },
                ITERATIONS,
            )
            .map(|climbed| climbed.0)
        };
        let cost = |order: &[u32]| at(order).map_or(f64::INFINITY, |state| -state.value);
        let mut evaluations = (request.budget as f64 / (steps * ITERATIONS as f64)) as u64;
        let mut found = Found { order: center.items().to_vec(), cost: -state.value };
        if raw::factorial(n) <= evaluations as f64 {
            found =
                search::best_of_all(n, self.ctx, cost).into_iter().fold(found, Found::or_better);
        } else if state.posterior.exact {
            search::descend(&mut found, Moves::InsertAndSwap, &mut evaluations, self.ctx, cost);
        }
        if found.order == center.items() { Ok(state) } else { at(&found.order) }
    }
}

/// Fits `family` to rows of any kind by maximum likelihood.
///
/// Rows that the family does not accept go through EM. That is exact where their completions can
/// be summed within the budget, and otherwise draws some, which a note then says.
pub fn fit(
    family: &dyn Family,
    data: &Weighted<'_>,
    request: &Request<'_>,
    ctx: &Context,
) -> Result<Fit, ModelError> {
    check_data(family, data, request, false)?;
    family.check(data)?;
    if let Some(values) = request.values {
        return crate::held::fit_center(family, data, values, request, ctx);
    }
    let likelihood =
        |model: &Arc<dyn Model>| log_likelihood_within(&**model, data, request.budget / 2, ctx);
    if request.equal_probability && !data.rows().all_complete() {
        let (rows, weights, exact) = spread_evenly(data.rows(), data.weights(), ctx);
        let mut fit =
            family.fit(&data.with(&rows, &weights), request, ctx)?.without_standard_errors();
        fit.notes.push(equal_probability_note(exact));
        return Ok(Fit {
            log_likelihood: likelihood(&fit.model)?,
            center_status: searched(fit.center_status),
            ..fit
        });
    }
    if data.rows().kinds().all(|kind| family.accepts(kind)) {
        return family.fit(data, request, ctx);
    }
    let (n, budget) = (data.n_items(), request.budget as f64);
    let simplified = || data.rows().iter().map(|row| row.without_last_tie());
    if simplified().all(|row| family.accepts(row.kind())) {
        let mut rows = Rows::new(n);
        simplified().for_each(|row| rows.copy(row));
        return family.fit(&data.with(&rows, data.weights()), request, ctx);
    }
    let em = |step_budget| Em {
        family,
        data,
        completer: Completer::for_family(data.rows(), family, step_budget),
        ctx,
    };
    let steps = |em: &Em<'_>| family.step_work(n, em.completer.size());
    let iterations =
        |em: &Em<'_>, share: f64, most: f64| (budget * share / steps(em)).clamp(2.0, most) as usize;
    // A rough plan gets close cheaply; a fine one, which may be exact, finishes.
    let rough = em(budget / 500.0);
    let neutral = rough.completer.posterior(request.start.unwrap_or(&Uniform::new(n)), ctx);
    let first = rough.maximize(&neutral, &Request { budget: request.budget / 10, ..*request })?;
    let limit = if first.posterior.exact { 300.0 } else { 30.0 };
    let (mut state, _) = rough.climb(first, request, iterations(&rough, 0.25, limit))?;
    if request.search == Search::Global && request.center.is_none() && ctx.cut_short().is_none() {
        state = rough.move_center(
            state,
            &Request { budget: request.budget / 4, ..*request },
            steps(&rough),
        )?;
    }
    let (mut fine, mut converged) = (rough, false);
    if ctx.cut_short().is_none() {
        if !state.posterior.exact {
            fine = em(budget / 15.0);
            state = fine.state(state.fit);
        }
        let limit = iterations(&fine, 0.7, if state.posterior.exact { 5000.0 } else { 6.0 });
        (state, converged) = fine.climb(state, request, limit)?;
    }
    let last = Request { start: Some(&*state.fit.model), budget: request.budget / 10, ..*request };
    let State { fit, posterior, .. } =
        if ctx.cut_short().is_some() { state } else { fine.maximize(&state.posterior, &last)? };
    let mut fit = information::observed(family, data, fit, posterior.exact, request, ctx);
    if !posterior.exact {
        fit.notes.push("some rows have too many completions to sum at each step, so the fit used draws and is close to the maximum, not at it".into());
    }
    let stop = ctx.cut_short().unwrap_or(if converged || !posterior.exact {
        fit.stop
    } else {
        Stop::Budget
    });
    Ok(Fit {
        log_likelihood: likelihood(&fit.model)?,
        center_status: searched(fit.center_status),
        stop,
        ..fit
    })
}

/// A centre that is best for completed rows is not proved best for the rows themselves.
fn searched(status: CenterStatus) -> CenterStatus {
    if status == CenterStatus::Proved { CenterStatus::Searched } else { status }
}

fn equal_probability_note(exact: bool) -> String {
    let over =
        if exact { "their completions" } else { "some of their completions, drawn at random" };
    format!(
        "incomplete rows were spread evenly over {over}; the log-likelihood is that of the rows as given, which this does not maximise"
    )
}
