//! Fitting and showing the rank-ordered logit.

use super::json::square_json;
use super::single::{coefficient_cells, coefficient_json};
use super::verdicts::{likelihood_line, show_goodness};
use super::{Arguments, Shown};
use crate::commands::intervals::Spread;
use crate::commands::likelihood_json;
use crate::failure::{Outcome, usage};
use crate::input::merged;
use rankwise::Fitted;
use rankwise::data::Dataset;
use rankwise::luce::RankOrderedLogit;
use rankwise::model::Context;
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
    let spread = spread.map(|found| intervals.of(&found)).transpose()?;
    let terms = [vec!["intercept".to_owned()], fit.model.encoding().feature_names()].concat();
    let mut table = Table::new(
        ["Item", "Term", "Estimate", "SE", "p"]
            .map(String::from)
            .into_iter()
            .chain(spread.iter().map(Spread::heading)),
    );
    let (mut rows, mut free, mut names) = (Vec::new(), Vec::new(), Vec::new());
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
                .chain(spread.iter().map(|spread| spread.value_cell(index))),
        );
        rows.push(merged(json!({ "item": item, "term": term }), coefficient_json(own)));
        free.push((index, own));
        names.push(format!("{item}:{term}"));
    }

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
        fit.log_likelihood,
        fit.n_parameters,
        fit.criteria,
        fit.stop,
    ));
    let mut component = json!({
        "weight": 1.0,
        "noise": false,
        "parameters": free.iter().map(|own| own.1.estimate).collect::<Vec<_>>(),
        "parameter_names": names,
        "standard_errors": free.iter().map(|own| own.1.standard_error).collect::<Vec<_>>(),
        "at_limit": [],
        "not_estimable": [],
    });
    if let Some(spread) = &spread {
        shown.page.paragraph(spread.summary());
        let each: Vec<_> = free.iter().map(|own| spread.values[own.0]).collect();
        component["bootstrap"] = merged(
            spread.json(),
            json!({ "weight_interval": [1.0, 1.0], "parameter_intervals": each }),
        );
    }
    shown.add(json!({ "model": arguments.model, "clusters": 1 }));
    shown.add(likelihood_json(fit.log_likelihood, fit.n_parameters, fit.criteria));
    shown.add(json!({
        "bic_with_centers": fit.criteria.bic, "stop": fit.stop.name(), "center_proved": false,
        "components": [component], "notes": [], "reference": items[reference], "coefficients": rows,
    }));
    if arguments.covariance {
        let (width, all) = (items.len() * terms.len(), &fit.covariance);
        let cells: Vec<f64> =
            free.iter().flat_map(|a| free.iter().map(|b| all[a.0 * width + b.0])).collect();
        shown.add(json!({ "covariances": [square_json(&cells)] }));
    }
    if let Some(count) = arguments.goodness_of_fit {
        show_goodness(
            data,
            &[rankwise::goodness_of_logit(data, &fit.model, count as usize, ctx)?],
            shown,
        );
    }
    Ok(Fitted::Logit(fit.model))
}
