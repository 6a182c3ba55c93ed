//! Showing a fit of one or more clusters.

use super::{Arguments, Shown};
use crate::commands::judges::spell_answer;
use crate::commands::names_in_order;
use crate::failure::Outcome;
use crate::input::merged;
use rankwise::data::Dataset;
use rankwise::mixture::{Classification, Component, Criterion, MixtureFit};
use rankwise::model::{Context, Estimate, Family, Precision, Stop};
use rankwise::report::{Table, number, p_value};
use rankwise::stats::{Bootstrap, BootstrapTest, modal_ranking};
use serde_json::{Value, json};

/// The typical and the doubtful answers shown for each cluster.
const EXAMPLES: usize = 3;

pub(in crate::commands) fn scores_json(fit: &MixtureFit) -> Value {
    json!({
        "clusters": fit.clusters,
        "log_likelihood": fit.log_likelihood.value,
        "exact": fit.log_likelihood.is_exact(),
        "log_likelihood_standard_error": fit.log_likelihood.standard_error,
        "n_parameters": fit.n_parameters,
        "aic": fit.criteria.aic,
        "bic": fit.criteria.bic,
        "icl": fit.icl,
        "bic_with_centers": Criterion::BicWithCenters.of(fit),
        "stop": fit.stop.name(),
    })
}

/// Several blocks' lists are laid end to end, in the order of `items`.
fn component_json(
    data: &Dataset,
    family: &dyn Family,
    fit: &MixtureFit,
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
                .map(|j| fit.single.get(index).and_then(|own| own.precision.get(j).copied())),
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
        if fit.single.is_empty() { Value::Null } else { known },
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
        .map(|component| component_json(data, family, fit, component))
        .collect();
    let proved = !fit.single.is_empty()
        && fit.single.iter().all(|own| own.center == rankwise::model::CenterStatus::Proved);
    merged(
        merged(json!({ "model": family.name() }), scores_json(fit)),
        json!({ "center_proved": proved, "components": components, "notes": fit.notes }),
    )
}

pub(super) fn likelihood_line(
    estimate: Estimate,
    n_parameters: usize,
    criteria: rankwise::model::Criteria,
    stop: Stop,
) -> String {
    let kind = estimate
        .standard_error
        .map_or("exact".into(), |error| format!("estimated, standard error {}", number(error, 4)));
    let ending = match stop {
        Stop::Budget => " The fit ended at its budget before it converged; --effort gives it more.",
        Stop::TimeLimit => " The fit ended at the time limit.",
        Stop::Interrupted => " The fit was interrupted.",
        _ => "",
    };
    format!(
        "Log-likelihood {:.4} ({kind}); parameters {n_parameters}; AIC {:.2}; BIC {:.2}.{ending}",
        estimate.value, criteria.aic, criteria.bic
    )
}

pub(super) fn show_goodness(data: &Dataset, tests: &[BootstrapTest], shown: &mut Shown) {
    let line = |(test, block): (&BootstrapTest, &rankwise::data::Block)| {
        let about = if tests.len() > 1 { format!(" for {}", block.name()) } else { String::new() };
        format!(
            "Goodness of fit{about}: p {} from {} simulations ({} statistic {:.3}).",
            p_value(test.p_value),
            test.replicates,
            test.measure,
            test.statistic
        )
    };
    shown.page.points(tests.iter().zip(data.blocks()).map(line));
    let json = |test: &BootstrapTest| json!({ "measure": test.measure, "statistic": test.statistic, "p_value": test.p_value, "replicates": test.replicates });
    shown.add(json!({ "goodness_of_fit": tests.iter().map(json).collect::<Value>() }));
}

pub(super) struct View<'a> {
    pub(super) arguments: &'a Arguments,
    pub(super) data: &'a Dataset,
    pub(super) family: &'a dyn Family,
    pub(super) fit: &'a MixtureFit,
    pub(super) spread: Option<&'a Bootstrap>,
}

impl View<'_> {
    fn show_selection(&self, fits: &[MixtureFit], shown: &mut Shown) {
        let mut table = Table::new([
            "Clusters",
            "Log-likelihood",
            "Parameters",
            "AIC",
            "BIC",
            "ICL",
            "BIC with centres",
            "",
        ]);
        for fit in fits {
            let error = fit
                .log_likelihood
                .standard_error
                .map_or(String::new(), |error| format!(" ± {error:.2}"));
            let first = [
                fit.clusters.to_string(),
                format!("{:.3}{error}", fit.log_likelihood.value),
                fit.n_parameters.to_string(),
            ];
            let criteria =
                [fit.criteria.aic, fit.criteria.bic, fit.icl, Criterion::BicWithCenters.of(fit)]
                    .map(|value| format!("{value:.2}"));
            table.row(
                first
                    .into_iter()
                    .chain(criteria)
                    .chain((fit.clusters == self.fit.clusters).then(|| "chosen".into())),
            );
        }
        shown.page.table(table);
        shown.add(json!({ "selection": fits.iter().map(scores_json).collect::<Value>() }));
    }

    fn show_examples(&self, scored: &Classification, cluster: usize, shown: &mut Shown) {
        let mut table = Table::new(["", "Line", "Membership", "Entropy", "Answer"]);
        for (kind, rows) in
            [("typical", scored.most_typical(cluster)), ("doubtful", scored.most_doubtful(cluster))]
        {
            let mut examples = Vec::new();
            for &row in rows.iter().take(EXAMPLES) {
                let line = self
                    .data
                    .judges()
                    .iter()
                    .find(|judge| judge.row == row)
                    .map_or(0, |judge| judge.line);
                let (membership, entropy, answer) = (
                    scored.memberships[row][cluster],
                    scored.entropy(row),
                    spell_answer(self.data, row),
                );
                examples.push(json!({ "line": line, "membership": membership, "entropy": entropy, "answer": answer }));
                table.row([
                    kind.into(),
                    line.to_string(),
                    format!("{membership:.3}"),
                    format!("{entropy:.3}"),
                    answer,
                ]);
            }
            shown.json["components"][cluster][kind] = examples.into();
        }
        if table.rows().len() > 1 {
            shown.page.table(table);
        }
    }

    /// `first` holds the component's places in a bootstrap replicate's ranks and values.
    fn show_component(
        &self,
        cluster: usize,
        first: (usize, usize),
        shown: &mut Shown,
    ) -> Outcome<(usize, usize)> {
        let (component, intervals) =
            (&self.fit.mixture.components()[cluster], &self.arguments.intervals);
        let (mut rank, mut value) = (first.0, first.1 + 1);
        if self.fit.single.is_empty() {
            let interval = self.spread.map_or(String::new(), |spread| {
                format!(" ({})", intervals.value_cell(spread, first.1))
            });
            shown.page.heading(format!(
                "{}: share {:.4}{interval}",
                if component.is_noise {
                    "Noise".into()
                } else {
                    format!("Cluster {}", cluster + 1)
                },
                component.weight
            ));
        }
        for (index, (block, model)) in self
            .data
            .blocks()
            .iter()
            .zip(&component.models)
            .enumerate()
            .filter(|_| !component.is_noise)
        {
            let (own, parameters) = (self.fit.single.get(index), model.parameters());
            let mode =
                modal_ranking(&**model).map_or_else(Vec::new, |ranking| ranking.ranks().to_vec());
            let prefix = if self.data.blocks().len() > 1 {
                format!("{}: ", block.name())
            } else {
                String::new()
            };
            let label = if parameters.center.is_some() {
                format!("Centre{}", own.map_or("", |fit| super::single::center_status(fit.center)))
            } else {
                "By worth".into()
            };
            shown.page.paragraph(format!(
                "{prefix}{label}: {}",
                rankwise::spell_ranks(block.items(), &mode)
            ));
            self.show_parameters(block, &parameters.values, own, value, shown)?;
            if let Some(spread) = self.spread {
                let mut table =
                    Table::new(["Item".to_owned()].into_iter().chain(intervals.rank_headings()));
                let mut order: Vec<usize> = (0..mode.len()).collect();
                order.sort_by_key(|&item| mode[item]);
                order.iter().for_each(|&item| {
                    table.row(
                        [block.items()[item].clone()]
                            .into_iter()
                            .chain(intervals.rank_cells(spread, rank + item)),
                    )
                });
                shown.page.table(table);
            }
            (rank, value) = (rank + mode.len(), value + parameters.values.len());
        }
        if let Some(spread) = self.spread {
            let each: Vec<_> = (first.1..value)
                .map(|index| spread.value_interval(index, intervals.level))
                .collect();
            let values = json!({ "weight_interval": each[0], "parameter_intervals": each[1..] });
            shown.json["components"][cluster]["bootstrap"] =
                merged(intervals.json(spread, first.0..rank), values);
        }
        self.fit
            .classification
            .iter()
            .for_each(|scored| self.show_examples(scored, cluster, shown));
        Ok((rank, value))
    }

    pub(super) fn show(&self, fits: &[MixtureFit], shown: &mut Shown, ctx: &Context) -> Outcome {
        let fit = self.fit;
        shown.add(mixture_json(self.data, self.family, fit));
        if fits.len() > 1 {
            self.show_selection(fits, shown);
        }
        let size = if fit.single.is_empty() {
            let kept = fit.mixture.components().iter().filter(|own| !own.is_noise).count();
            format!(
                ", {kept} cluster{} (the best found, not proved best)",
                if kept == 1 { "" } else { "s" }
            )
        } else {
            String::new()
        };
        shown.page.paragraph(format!("Model: {}{size}", self.family.name()));
        (0..fit.mixture.components().len())
            .try_fold((0, 0), |first, cluster| self.show_component(cluster, first, shown))?;
        shown.page.paragraph(likelihood_line(
            fit.log_likelihood,
            fit.n_parameters,
            fit.criteria,
            fit.stop,
        ));
        self.show_pearson(shown, ctx);
        if !fit.trace.is_empty() {
            let cluster = |own: &rankwise::mixture::ClusterStep| json!({ "weight": own.weight, "parameters": own.parameters, "centers": own.centers });
            let step = |own: &rankwise::mixture::TraceStep| {
                json!({
                    "log_likelihood": own.log_likelihood,
                    "weights": own.weights,
                    "parameters": own.parameters,
                    "centers": own.centers,
                    "rand_index": own.rand_index,
                    "clusters": own.clusters.iter().map(cluster).collect::<Value>(),
                })
            };
            shown.add(json!({ "trace": fit.trace.iter().map(step).collect::<Value>() }));
            shown.page.paragraph(format!("SEM-Gibbs ran {} iterations after its burn-in, and this is the likeliest; --json gives the trace.", fit.trace.len()));
        }
        self.spread
            .iter()
            .for_each(|spread| _ = shown.page.paragraph(self.arguments.intervals.summary(spread)));
        shown.page.points(fit.notes.iter().map(|note| format!("Note: {note}.")));
        Ok(())
    }
}
