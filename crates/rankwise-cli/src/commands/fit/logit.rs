//! Fitting and showing the rank-ordered logit.

use super::mixture::{likelihood_line, show_goodness};
use super::single::{coefficient_cells, coefficient_json};
use super::{Arguments, Shown};
use crate::failure::{Outcome, usage};
use crate::input::merged;
use rankwise::Fitted;
use rankwise::data::Dataset;
use rankwise::luce::RankOrderedLogit;
use rankwise::model::{Context, Criteria, Estimate};
use rankwise::report::Table;
use serde_json::json;

pub(super) fn fit(
    arguments: &Arguments,
    data: &Dataset,
    covariates: &[String],
    shown: &mut Shown,
    ctx: &Context,
) -> Outcome<Fitted> {
    let (items, intervals) = (data.blocks()[0].items(), &arguments.intervals);
    let reference = arguments
        .reference
        .as_ref()
        .map_or(Ok(0), |name| data.blocks()[0].item(name))
        .map_err(usage)?;
    let fit = RankOrderedLogit::fit(data, covariates, reference, ctx)?;
    let spread = intervals
        .bootstrap
        .map(|count| rankwise::bootstrap_logit(data, covariates, reference, count as usize, ctx))
        .transpose()?;
    let terms = [vec!["intercept".to_owned()], fit.model.encoding().feature_names()].concat();
    let mut table = Table::new(
        ["Item", "Term", "Estimate", "SE", "p"]
            .map(String::from)
            .into_iter()
            .chain(spread.iter().map(|_| intervals.heading())),
    );
    let (mut rows, mut values, mut names) = (Vec::new(), Vec::new(), Vec::new());
    for (index, own) in fit
        .coefficients
        .iter()
        .flatten()
        .enumerate()
        .filter(|(index, _)| index / terms.len() != reference)
    {
        let (item, term) = (&items[index / terms.len()], &terms[index % terms.len()]);
        table.row(
            [item.clone(), term.clone()]
                .into_iter()
                .chain(coefficient_cells(Some(own)))
                .chain(spread.iter().map(|spread| intervals.value_cell(spread, index))),
        );
        let interval = spread.as_ref().map_or(
            json!(null),
            |spread| json!({ "interval": spread.value_interval(index, intervals.level) }),
        );
        rows.push(merged(
            merged(json!({ "item": item, "term": term }), coefficient_json(own)),
            interval,
        ));
        values.push(own.estimate);
        names.push(format!("{item}:{term}"));
    }
    let criteria = Criteria::new(fit.log_likelihood, fit.n_parameters, data.total_weight());
    let bases = fit
        .model
        .encoding()
        .terms()
        .iter()
        .filter_map(|term| Some(format!(", {} against {}", term.name, term.levels.first()?)));
    shown.page.paragraph(format!(
        "Model: plackett-luce with covariates. Log-worths are against {}{}.",
        items[reference],
        bases.collect::<String>()
    ));
    shown.page.table(table).paragraph(likelihood_line(
        Estimate::exact(fit.log_likelihood),
        fit.n_parameters,
        criteria,
        fit.stop,
    ));
    spread.iter().for_each(|spread| _ = shown.page.paragraph(intervals.summary(spread)));
    shown.add(json!({
        "model": arguments.model, "log_likelihood": fit.log_likelihood, "exact": true, "n_parameters": fit.n_parameters, "aic": criteria.aic, "bic": criteria.bic,
        "stop": fit.stop.name(), "components": [{ "weight": 1.0, "parameters": values, "parameter_names": names }], "reference": items[reference], "coefficients": rows,
    }));
    if let Some(count) = arguments.goodness_of_fit {
        show_goodness(
            data,
            &[rankwise::goodness_of_logit(data, &fit.model, count as usize, ctx)?],
            shown,
        );
    }
    Ok(Fitted::Logit(fit.model))
}
