//! The best centre for values that are known.

use crate::centers::borda;
use crate::incomplete::log_likelihood_within;
use crate::{
    CenterStatus, Context, Family, Fit, Model, ModelError, Parameters, Request, Search, Stop,
    Weighted,
};
use rankwise_consensus::search::{self, Found, Moves};
use rankwise_perm::raw;

pub(crate) fn fit_center(
    family: &dyn Family,
    data: &Weighted<'_>,
    values: &[f64],
    request: &Request<'_>,
    ctx: &Context,
) -> Result<Fit, ModelError> {
    let n = data.n_items();
    let build = |center: Option<&[u32]>| {
        family.build(n, &Parameters::new(center.map(raw::ordering), values.to_vec()))
    };
    let finish = |center: Option<&[u32]>, status| {
        let model = build(center)?;
        let log_likelihood = log_likelihood_within(&*model, data, request.budget / 2, ctx)?;
        let stop = ctx.cut_short().unwrap_or(Stop::Finished);
        Ok(Fit { log_likelihood, stop, ..Fit::new(model, 0.0, 0, status) })
    };
    if let Some(center) = request.center {
        return finish(Some(center.items()), CenterStatus::Given);
    } else if build(None).is_ok() {
        return finish(None, CenterStatus::Absent);
    }
    let center_of = |model: &dyn Model| Some(model.parameters().center?.items().to_vec());
    let start = request.start.and_then(center_of).unwrap_or_else(|| borda(data));
    let budget = request.budget / 500;
    let likelihood =
        |center: &[u32]| log_likelihood_within(&*build(Some(center))?, data, budget, ctx);
    let is_exact = likelihood(&start)?.is_exact();
    let cost = |center: &[u32]| likelihood(center).map_or(f64::INFINITY, |own| -own.value);
    let has_formulas = data.rows().kinds().all(|kind| family.accepts(kind));
    let steps =
        family.step_work(n, data.rows().len()) + if has_formulas { 0.0 } else { budget as f64 };
    let (mut evaluations, mut found) =
        ((request.budget as f64 / steps) as u64, Found::at(&start, cost));
    match request.search {
        Search::Borda => {}
        Search::Global => {
            let affordable = is_exact && raw::factorial(n) <= evaluations as f64;
            if let Some(best) = affordable.then(|| search::best_of_all(n, ctx, cost)).flatten() {
                return finish(Some(&best.order), CenterStatus::Proved);
            }
            // The family's own search knows its likelihood, and gets much further for its work.
            let free = Request { values: None, budget: request.budget / 2, ..*request };
            let best =
                crate::fit(family, data, &free, ctx).ok().and_then(|fit| center_of(&*fit.model));
            found =
                best.iter().fold(found, |found, center| found.or_better(Found::at(center, cost)));
            let searched =
                search::iterate(&[found.order.clone(), start], evaluations / 2, ctx, cost);
            found = found.or_better(searched);
        }
        _ => _ = search::descend(&mut found, Moves::Adjacent, &mut evaluations, ctx, cost),
    }
    finish(Some(&found.order), CenterStatus::Searched)
}
