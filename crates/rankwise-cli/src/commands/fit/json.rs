//! The JSON keys of a fit.

use crate::commands::{likelihood_json, names_in_order};
use crate::input::merged;
use rankwise::data::Dataset;
use rankwise::mixture::{Component, Criterion, MixtureFit};
use rankwise::model::{Family, Fit, Precision};
use serde_json::{Value, json};

pub(in crate::commands) fn scores_json(fit: &MixtureFit) -> Value {
    let scores = likelihood_json(fit.log_likelihood, fit.n_parameters, fit.criteria);
    let rest = json!({ "bic_with_centers": Criterion::BicWithCenters.of(fit), "stop": fit.stop.name(), "notes": fit.notes });
    merged(merged(json!({ "clusters": fit.clusters }), scores), rest)
}

/// A square matrix that is stored row after row; null if it is empty.
pub(super) fn square_json(cells: &[f64]) -> Value {
    if cells.is_empty() { Value::Null } else { cells.chunks(cells.len().isqrt()).collect() }
}

/// Several blocks' lists are laid end to end, in the order of `items`.
pub(super) fn component_json(
    data: &Dataset,
    family: &dyn Family,
    single: &[Fit],
    component: &Component,
) -> Value {
    let labels = data.item_labels();
    let (mut center, mut values, mut names, mut precision, mut first) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new(), 0);
    for (index, (block, model)) in
        data.blocks().iter().zip(&component.models).enumerate().filter(|_| !component.is_noise)
    {
        let (parameters, prefix) = (
            model.parameters(),
            if data.blocks().len() > 1 { format!("{}:", block.name()) } else { String::new() },
        );
        center.extend(
            parameters.center.iter().flat_map(|own| names_in_order(&labels[first..], own.items())),
        );
        names.extend(
            family.parameter_names(block.items()).iter().map(|name| format!("{prefix}{name}")),
        );
        precision.extend(
            (0..parameters.values.len())
                .map(|j| single.get(index).and_then(|own| own.precision.get(j).copied())),
        );
        values.extend(parameters.values);
        first += block.items().len();
    }
    let errors: Vec<_> = precision
        .iter()
        .map(|own| if let Some(Precision::StandardError(error)) = own { Some(error) } else { None })
        .collect();
    let flagged = |flag| {
        precision
            .iter()
            .zip(&names)
            .filter(|own| *own.0 == Some(flag))
            .map(|own| own.1)
            .collect::<Vec<_>>()
    };
    let shown: Vec<_> = values
        .iter()
        .zip(&precision)
        .map(|(value, own)| (*own != Some(Precision::NotEstimable)).then_some(value))
        .collect();
    let keys = json!({ "weight": component.weight, "noise": component.is_noise, "parameters": shown, "parameter_names": names });
    let known = json!({ "standard_errors": errors, "at_limit": flagged(Precision::AtLimit), "not_estimable": flagged(Precision::NotEstimable) });
    merged(
        merged(keys, if center.is_empty() { Value::Null } else { json!({ "center": center }) }),
        if single.is_empty() { Value::Null } else { known },
    )
}

pub(in crate::commands) fn mixture_json(
    data: &Dataset,
    family: &dyn Family,
    fit: &MixtureFit,
) -> Value {
    let components: Vec<_> = fit
        .mixture
        .components()
        .iter()
        .map(|component| component_json(data, family, &fit.single, component))
        .collect();
    let proved = !fit.single.is_empty()
        && fit.single.iter().all(|own| own.center_status == rankwise::model::CenterStatus::Proved);
    merged(
        merged(json!({ "model": family.name() }), scores_json(fit)),
        json!({ "center_proved": proved, "components": components }),
    )
}
