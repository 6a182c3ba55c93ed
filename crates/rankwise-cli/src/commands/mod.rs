//! One module for each command, and a few that several share.

pub(crate) mod ahp;
pub(crate) mod analyze;
pub(crate) mod consensus;
pub(crate) mod convert;
pub(crate) mod count;
pub(crate) mod describe;
pub(crate) mod distance;
pub(crate) mod divergence;
pub(crate) mod fit;
mod intervals;
mod judges;
pub(crate) mod label_rank;
pub(crate) mod predict;
pub(crate) mod sample;

use crate::failure::{Outcome, refuse_if};
use rankwise::FamilyOptions;
use rankwise::mallows::Form;
use rankwise::model::{Criteria, Estimate, Family};
use rankwise::report::{fixed, number};
use serde_json::{Value, json};

/// The names of the built-in families, for `--help` and completions.
fn model_names() -> clap::builder::PossibleValuesParser {
    clap::builder::PossibleValuesParser::new(
        Form::ALL.iter().map(|form| form.name()).chain(["plackett-luce", "isr"]),
    )
}

fn family_options(model: &str, allow_negative: bool) -> Outcome<FamilyOptions> {
    let can = Form::ALL.iter().any(|form| form.name() == model && form.can_be_negative());
    refuse_if(allow_negative && !can, &format!("--allow-negative does not apply to {model}"))?;
    let mut options = FamilyOptions::default();
    options.allow_negative = allow_negative;
    Ok(options)
}

fn effort(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|factor| (1e-3..=1e6).contains(factor))
        .ok_or_else(|| "give a factor from 0.001 to 1000000".into())
}

/// The values of `--parameters`, where one stands for all.
fn one_for_each(values: &[f64], family: &dyn Family, items: &[String]) -> Vec<f64> {
    if let [one] = *values {
        vec![one; family.parameter_names(items).len()]
    } else {
        values.to_vec()
    }
}

fn estimate_kind(estimate: Estimate, decimals: usize) -> String {
    estimate.standard_error.map_or("exact".into(), |error| {
        format!("estimated, standard error {}", number(error, decimals))
    })
}

fn likelihood_text(estimate: Estimate, n_parameters: usize, criteria: Criteria) -> String {
    let [aic, bic, icl] = [criteria.aic, criteria.bic, criteria.icl].map(|value| fixed(value, 2));
    let icl = if icl == bic { String::new() } else { format!("; ICL {icl}") };
    let (value, kind) = (fixed(estimate.value, 4), estimate_kind(estimate, 4));
    format!(
        "Log-likelihood {value} ({kind}); parameters {n_parameters}; AIC {aic}; BIC {bic}{icl}."
    )
}

fn likelihood_json(estimate: Estimate, n_parameters: usize, criteria: Criteria) -> Value {
    json!({
        "log_likelihood": estimate.value,
        "exact": estimate.is_exact(),
        "log_likelihood_standard_error": estimate.standard_error,
        "n_parameters": n_parameters,
        "aic": criteria.aic,
        "bic": criteria.bic,
        "icl": criteria.icl,
    })
}

fn from_one(ranks: &[u32]) -> Vec<u32> {
    ranks.iter().map(|rank| rank + 1).collect()
}

fn names_in_order<'a>(items: &'a [String], order: &[u32]) -> Vec<&'a str> {
    order.iter().map(|&item| items[item as usize].as_str()).collect()
}

fn test_json(test: rankwise::stats::ChiSquared) -> Value {
    json!({ "statistic": test.statistic, "degrees_of_freedom": crate::input::amount(test.degrees_of_freedom), "p_value": test.p_value })
}

/// One block's keys as they are; several blocks' under `blocks`, each with its name and items.
fn by_block<'a>(blocks: impl ExactSizeIterator<Item = (&'a str, &'a [String], Value)>) -> Value {
    let named =
        |(name, items, own)| crate::input::merged(json!({ "name": name, "items": items }), own);
    if blocks.len() == 1 {
        blocks.map(|block| block.2).collect::<Vec<_>>().swap_remove(0)
    } else {
        json!({ "blocks": blocks.map(named).collect::<Vec<_>>() })
    }
}
