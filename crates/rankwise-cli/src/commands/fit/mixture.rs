//! Showing a fit of one or more clusters.

use super::json::{mixture_json, scores_json};
use super::verdicts::likelihood_line;
use super::{Arguments, Shown};
use crate::commands::intervals::Spread;
use crate::commands::judges::spell_answer;
use crate::failure::Outcome;
use crate::input::merged;
use rankwise::ComponentBootstrap;
use rankwise::data::Dataset;
use rankwise::mixture::{Classification, Criterion, MixtureFit};
use rankwise::model::{Context, Family};
use rankwise::report::{Table, fixed};
use rankwise::stats::modal_ranking;
use serde_json::{Value, json};

/// The typical and the doubtful answers shown for each cluster.
const EXAMPLES: usize = 5;

fn rank_table(items: &[String], ranks: &[u32], spread: &Spread) -> Table {
    let mut table = Table::new(["Item".to_owned()].into_iter().chain(spread.rank_headings()));
    let mut order: Vec<usize> = (0..ranks.len()).collect();
    order.sort_by_key(|&item| ranks[item]);
    for item in order {
        table.row([items[item].clone()].into_iter().chain(spread.rank_cells(item)));
    }
    table
}

pub(super) struct View<'a> {
    pub(super) arguments: &'a Arguments,
    pub(super) data: &'a Dataset,
    pub(super) family: &'a dyn Family,
    pub(super) fit: &'a MixtureFit,
    pub(super) spread: Option<&'a [ComponentBootstrap]>,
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
                fixed(fit.log_likelihood.value, 3) + &error,
                fit.n_parameters.to_string(),
            ];
            let criteria = [
                fit.criteria.aic,
                fit.criteria.bic,
                fit.criteria.icl,
                Criterion::BicWithCenters.of(fit),
            ]
            .map(|value| format!("{value:.2}"));
            let emptied =
                fit.clusters - fit.mixture.components().iter().filter(|own| !own.is_noise).count();
            let remarks = [
                (fit.clusters == self.fit.clusters).then(|| "chosen".into()),
                (emptied > 0).then(|| format!("{emptied} emptied")),
            ];
            let remarks = remarks.into_iter().flatten().collect::<Vec<_>>().join(", ");
            table.row(first.into_iter().chain(criteria).chain([remarks]));
        }
        shown.page.table(table);
        shown.add(json!({ "selection": fits.iter().map(scores_json).collect::<Value>() }));
    }

    fn show_examples(&self, scored: &Classification, cluster: usize, shown: &mut Shown) {
        let mut table =
            Table::new(["", "Line", "Log-probability", "Membership", "Entropy", "Answer"]);
        let lines = self.data.first_lines();
        for (kind, rows) in
            [("typical", scored.most_typical(cluster)), ("doubtful", scored.most_doubtful(cluster))]
        {
            let mut examples = Vec::new();
            for &row in rows.iter().take(EXAMPLES) {
                let (line, within) = (lines[row], scored.ln_within(row)[cluster]);
                let (membership, entropy, answer) = (
                    scored.memberships[row][cluster],
                    scored.entropy(row),
                    spell_answer(self.data, row),
                );
                examples.push(json!({ "line": line, "log_probability": within, "membership": membership, "entropy": entropy, "answer": answer }));
                table.row([
                    kind.into(),
                    line.to_string(),
                    fixed(within, 3),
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

    fn show_component(&self, cluster: usize, shown: &mut Shown) -> Outcome {
        let (component, intervals) =
            (&self.fit.mixture.components()[cluster], &self.arguments.intervals);
        let resampled = self.spread.map(|all| &all[cluster]);
        let mut whole = resampled.map(|own| intervals.of(&own.weight)).transpose()?;
        if self.fit.single.is_empty() {
            let interval =
                whole.as_ref().map_or(String::new(), |own| format!(" ({})", own.value_cell(0)));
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
                format!(
                    "Centre{}",
                    own.map_or("", |fit| super::single::center_status(fit.center_status))
                )
            } else {
                "By worth".into()
            };
            shown.page.paragraph(format!(
                "{prefix}{label}: {}",
                rankwise::spell_ranks(block.items(), &mode)
            ));
            let spread = resampled.map(|own| intervals.of(&own.blocks[index])).transpose()?;
            self.show_parameters(block, &parameters.values, own, spread.as_ref(), shown)?;
            if let Some((whole, spread)) = whole.as_mut().zip(spread) {
                shown.page.table(rank_table(block.items(), &mode, &spread));
                whole.append(spread);
            }
        }
        if let Some(whole) = whole {
            let values = json!({ "weight_interval": whole.values[0], "parameter_intervals": whole.values[1..] });
            shown.json["components"][cluster]["bootstrap"] = merged(whole.json(), values);
        }
        self.fit
            .classification
            .iter()
            .for_each(|scored| self.show_examples(scored, cluster, shown));
        Ok(())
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
            .try_for_each(|cluster| self.show_component(cluster, shown))?;
        shown.page.paragraph(likelihood_line(
            fit.log_likelihood,
            fit.n_parameters,
            fit.criteria,
            fit.stop,
        ));
        self.show_pearson(shown, ctx);
        fit.chain.iter().for_each(|chain| self.show_chain(chain, shown));
        if self.arguments.covariance {
            let each = fit.single.iter().map(|own| super::json::square_json(&own.covariance));
            shown.add(json!({ "covariances": each.collect::<Value>() }));
        }
        if let Some(first) = self.spread.and_then(<[_]>::first) {
            shown.page.paragraph(self.arguments.intervals.of(&first.weight)?.summary());
        }
        shown.page.points(fit.notes.iter().map(|note| format!("Note: {note}.")));
        Ok(())
    }
}
