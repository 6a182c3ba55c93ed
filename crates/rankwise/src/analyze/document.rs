//! The analysis as a document, for the terminal and for the page.

use super::comparisons::{Tally, are_comparisons};
use super::plots::Plots;
use super::sentences::leading;
use super::{Analysis, CRITERION, Candidate};

use rankwise_report::{Document, Plot, Table, fixed, number};
use rankwise_stats::{mean_ranks, modal_ranking};

fn scores(first: &str, candidates: &[Candidate], label: impl Fn(&Candidate) -> String) -> Table {
    let mut table = Table::new([first, "Log-likelihood", "Parameters", "BIC", "BIC with centres"]);
    for candidate @ Candidate { fit, .. } in candidates {
        let error = fit
            .log_likelihood
            .standard_error
            .map_or(String::new(), |error| format!(" ± {error:.2}"));
        let [bic, with_centers] =
            [fit.criteria.bic, CRITERION.of(fit)].map(|value| format!("{value:.1}"));
        table.row([
            label(candidate),
            fixed(fit.log_likelihood.value, 2) + &error,
            fit.n_parameters.to_string(),
            bic,
            with_centers,
        ]);
    }
    table
}

fn consensus_table(plots: &Plots<'_>, shown: usize) -> Table {
    let found = plots.found;
    let top = (plots.order.len() / 2).clamp(1, 3);
    let shows_tallies = are_comparisons(plots.view);
    let spread =
        found.rank_intervals().zip(found.bootstrap.as_ref().map(|spread| spread.top_shares(top)));

    let mut headings = vec!["Rank".to_owned(), "Item".to_owned()];
    let figures: &[&str] = if shows_tallies { &["Won", "Drawn", "Lost"] } else { &["Mean rank"] };
    headings.extend(figures.iter().map(|&heading| heading.to_owned()));
    if spread.is_some() {
        headings.extend(["95% interval".to_owned(), format!("In top {top}")]);
    }
    let mut table = Table::new(headings);
    for ((name, &item), rank) in plots.names().into_iter().zip(&plots.order).zip(1..).take(shown) {
        let mut cells = vec![rank.to_string(), name];
        if shows_tallies {
            let Tally { won, drawn, lost } = Tally::of(&found.summary.pairs, item);
            cells.extend([won, drawn, lost].map(|weight| number(weight, 1)));
        } else {
            cells.push(format!("{:.2}", found.summary.mean_ranks[item]));
        }
        if let Some((intervals, shares)) = &spread {
            let (low, high) = intervals[item];
            cells.extend([format!("{low}–{high}"), format!("{:.0}%", 100.0 * shares[item])]);
        }
        table.row(cells);
    }
    table
}

impl Analysis<'_> {
    /// The whole report, with its plots. `preamble` says how the data were read.
    pub fn report(&self, title: &str, preamble: &[String]) -> Document {
        self.document(title, preamble, true)
    }

    /// The report for a terminal: without plots, and with only the first 30 items.
    pub fn brief(&self) -> Document {
        self.document("", &[], false)
    }

    fn document(&self, title: &str, preamble: &[String], plots: bool) -> Document {
        let (data, mut page, views) = (self.data, Document::new(title), self.data.views());
        page.heading("Findings").points(self.findings());
        let mut profiles = Vec::new();
        for (index, ((block, view), found)) in
            data.blocks().iter().zip(&views).zip(&self.blocks).enumerate()
        {
            let model = self.best_model().and_then(|best| best.fit.mixture.marginal(index));
            let clusters = self
                .best_model()
                .map(|best| best.fit.mixture.components())
                .filter(|all| all.len() > 1);
            let centers = clusters
                .into_iter()
                .flatten()
                .filter_map(|own| rankwise_stats::modal_ranking(&*own.models[index]));
            let own = Plots {
                centers: centers.collect(),
                block,
                view,
                found,
                order: found
                    .consensus
                    .ordering()
                    .items()
                    .iter()
                    .map(|&item| item as usize)
                    .collect(),
                model: model.as_deref(),
            };
            let (suffix, consensus) = (
                if views.len() > 1 { format!(": {}", block.name()) } else { String::new() },
                &found.consensus,
            );
            page.heading(format!("Consensus{suffix}"))
                .table(consensus_table(&own, if plots { usize::MAX } else { 30 }));
            let status = if consensus.optimal {
                "proved optimal".into()
            } else {
                format!(
                    "not proved optimal; the lower bound is {}",
                    number(consensus.lower_bound, 2)
                )
            };
            let resamples = found.bootstrap.as_ref().map_or(String::new(), |spread| {
                format!(
                    " Intervals come from a local search on each of {} resamples.",
                    spread.replicates.len()
                )
            });
            let rest = if plots || own.order.len() <= 30 {
                String::new()
            } else {
                format!(" `rankwise consensus` lists all {} items.", own.order.len())
            };
            // τx averages over all pairs, of which a comparison speaks of one, and positions are unknown.
            let has_rankings = !are_comparisons(view);
            let correlation = if has_rankings {
                format!("; correlation with the answers (tau_x) {:.4}", consensus.tau_x)
            } else {
                String::new()
            };
            page.paragraph(format!(
                "Disagreement {} ({status}){correlation}.{resamples}{rest}",
                number(consensus.cost, 2)
            ));
            if plots {
                own.intervals().into_iter().for_each(|plot| _ = page.plot(plot));
                page.heading(format!("The answers in pictures{suffix}"));
                page.plot(own.pairs());
                if has_rankings {
                    let pictures = [own.positions(), own.biplot(), own.map(), own.polytope()];
                    pictures.into_iter().flatten().for_each(|plot| _ = page.plot(plot));
                    profiles.extend(self.profile(&own));
                }
            }
        }
        if !self.families.is_empty() {
            page.heading("Models")
                .table(scores("Model", &self.families, |candidate| candidate.family.clone()));
            page.paragraph("Lower BIC is better. The last column, which decides, also charges each model for its central ranking. A ± marks a simulated value.");
        }
        if let Some(chosen) = self.chosen_clusters() {
            page.heading(format!("Clusters ({})", chosen.family)).table(scores(
                "Clusters",
                &self.clusters,
                |candidate| candidate.fit.clusters.to_string(),
            ));
            if self.families.first().is_some_and(|best| best.family != chosen.family) {
                page.paragraph("Of the models that were quick enough to try with clusters, this one fitted best.");
            }
            page.plot(Plot::criterion(
                &self
                    .clusters
                    .iter()
                    .map(|own| (own.fit.clusters, CRITERION.of(&own.fit)))
                    .collect::<Vec<_>>(),
                CRITERION.label(),
            ));
            let headings = data
                .blocks()
                .iter()
                .map(|block| if views.len() > 1 { block.name() } else { "Ranking, best first" });
            let mut table = Table::new(["Cluster", "Share"].into_iter().chain(headings));
            for (component, cluster) in chosen.fit.mixture.components().iter().zip(1..) {
                let modes =
                    component.models.iter().zip(data.blocks()).filter_map(|(model, block)| {
                        Some(leading(block, modal_ranking(&**model)?.to_ordering().items(), 8))
                    });
                table.row(
                    [cluster.to_string(), format!("{:.1}%", 100.0 * component.weight)]
                        .into_iter()
                        .chain(modes),
                );
            }
            page.table(table).points(chosen.fit.notes.iter().map(|note| format!("Note: {note}.")));
            profiles.into_iter().for_each(|plot| _ = page.plot(plot));
        }
        for (heading, points) in
            [("Left out", &self.left_out[..]), ("How the file was read", preamble)]
                .into_iter()
                .filter(|part| !part.1.is_empty())
        {
            page.heading(heading).points(points);
        }
        page
    }

    fn profile(&self, plots: &Plots<'_>) -> Option<Plot> {
        let fit = &self.chosen_clusters()?.fit;
        let (memberships, view) = (&fit.classification.as_ref()?.memberships, plots.view);
        let of_cluster = |(cluster, component): (usize, &rankwise_mixture::Component)| {
            let weights: Vec<f64> = memberships
                .iter()
                .zip(view.weights())
                .map(|(shares, weight)| shares[cluster] * weight)
                .collect();
            let means = mean_ranks(&view.with(view.rows(), &weights));
            (
                format!("{:.0}% of judges", 100.0 * component.weight),
                plots.order.iter().map(|&item| means[item]).collect(),
            )
        };
        Some(Plot::cluster_profiles(
            &plots.names(),
            &fit.mixture.components().iter().enumerate().map(of_cluster).collect::<Vec<_>>(),
            plots.order.len(),
        ))
    }
}
