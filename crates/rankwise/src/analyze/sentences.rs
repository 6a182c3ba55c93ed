//! The findings in plain words.

use super::comparisons::{Tally, are_comparisons, are_single_comparisons};
use super::comparisons::{decided_and_upheld, unmet_share};
use super::{Analysis, BlockAnalysis};
use rankwise_data::{Block, Weighted};
use rankwise_report::{number, p_value};
use rankwise_stats::modal_ranking;

/// The first few of some items, as `A, B, C` or `A, B, C, …`.
pub(super) fn leading(block: &Block, order: &[u32], count: usize) -> String {
    let names: Vec<&str> =
        order.iter().take(count).map(|&item| block.items()[item as usize].as_str()).collect();
    names.join(", ") + if order.len() > count { ", …" } else { "" }
}

/// How much the comparisons say, in counts.
fn of_comparisons(block: &Block, found: &BlockAnalysis) -> Vec<String> {
    /// An item with fewer comparisons than this is named as resting on few.
    const FEW: f64 = 10.0;
    let table = &found.summary.pairs;
    let (decided, upheld) = decided_and_upheld(table, &found.consensus.solutions[0]);
    let mut sentences = Vec::new();
    if decided > 0.0 {
        sentences.push(format!(
            "The ranking puts the winner above the loser in {} of the {} comparisons that had a winner.",
            number(upheld, 1),
            number(decided, 1)
        ));
    }
    let unmet = unmet_share(table);
    if unmet > 0.0 {
        let share = (100.0 * unmet).round().clamp(1.0, 99.0);
        sentences.push(format!(
            "{share}% of the pairs of items never met; where that leaves their order open, the item with more net wins comes first."
        ));
    }
    let apart: Vec<u32> =
        table.connected_parts()[1..].iter().flatten().map(|&item| item as u32).collect();
    if !apart.is_empty() {
        sentences.push(format!(
            "No comparisons link these to the rest, so their places at the end say nothing: {}.",
            leading(block, &apart, 5)
        ).replace("….", "…"));
    }
    let mut thin = found.consensus.ordering().items().to_vec();
    thin.retain(|&item| Tally::of(table, item as usize).total() < FEW);
    if !thin.is_empty() {
        sentences.push(format!(
            "{} of the {} items are in fewer than {FEW} comparisons, so their places say little ({}).",
            thin.len(),
            table.n_items(),
            leading(block, &thin, 5)
        ));
    }
    sentences
}

/// What resamples draw, in the plural.
fn units(view: &Weighted<'_>) -> &'static str {
    if view.panel().is_none() && are_single_comparisons(view) { "comparisons" } else { "judges" }
}

fn of_block(block: &Block, view: &Weighted<'_>, found: &BlockAnalysis, brief: bool) -> Vec<String> {
    let (BlockAnalysis { summary, consensus, bootstrap }, order) =
        (found, found.consensus.ordering());
    let (first, mut sentences) = (order.items()[0] as usize, Vec::new());
    let quality = match (consensus.optimal, consensus.unique) {
        (true, Some(false)) => {
            "No ranking agrees better with the answers, though others agree as well.".into()
        }
        (true, _) => "No ranking agrees better with the answers.".into(),
        _ => format!(
            "It is the best found; a better one could lower the disagreement by at most {:.2}%.",
            (1e4 * (1.0 - consensus.lower_bound / consensus.cost)).ceil() / 100.0
        ),
    };
    let subject = if brief { format!("For {}, the", block.name()) } else { "The".into() };
    sentences.push(
        format!(
            "{subject} overall ranking, best first, is {}. {quality}",
            leading(block, order.items(), 8)
        )
        .replace("….", "…"),
    );
    if brief {
        return sentences;
    }
    let name = &block.items()[first];
    let head_to_head = if summary.condorcet_winner == Some(first) {
        "beats every other item head to head"
    } else {
        "comes first without beating every other item head to head"
    };
    let resampled = bootstrap.as_ref().map_or(String::new(), |spread| {
        format!(
            ", and is first in {:.0}% of resamples of the {}",
            100.0 * spread.top_shares(1)[first],
            units(view)
        )
    });
    sentences.push(format!("{name} {head_to_head}{resampled}."));

    let chance = summary.uniformity.mean_ranks.map_or(String::new(), |test| {
        let verdict = if test.p_value < 0.05 {
            "more than chance would give"
        } else {
            "which chance alone could give"
        };
        format!(", {verdict} (p {})", p_value(test.p_value))
    });
    if let Some(concordance) = summary.kendall_w {
        let levels = [(0.1, "very weak"), (0.3, "weak"), (0.5, "moderate"), (0.7, "strong")];
        let strength = levels
            .iter()
            .find(|level| concordance < level.0)
            .map_or("very strong", |level| level.1);
        sentences.push(format!(
            "Agreement among the judges is {strength} ({concordance:.2} on a scale from 0 to 1){chance}."
        ));
        return sentences;
    }
    let agreement = summary.uniformity.mean_ranks.map(|test| {
        let amount = if test.p_value < 0.05 { "more" } else { "no more" };
        format!("The answers agree {amount} than chance would give (p {}).", p_value(test.p_value))
    });
    if are_comparisons(view) {
        sentences.extend(of_comparisons(block, found));
        sentences.extend(agreement);
    } else {
        let caution =
            "Not every judge saw every item, so mean ranks also reflect which were compared.";
        sentences
            .push(agreement.map_or(caution.into(), |agreement| format!("{caution} {agreement}")));
    }
    sentences
}

impl Analysis<'_> {
    /// What was found, in a few sentences.
    pub fn findings(&self) -> Vec<String> {
        let data = self.data;
        let views = data.views();
        let mut sentences = Vec::new();
        for ((block, view), found) in data.blocks().iter().zip(&views).zip(&self.blocks) {
            sentences.extend(of_block(block, view, found, self.blocks.len() > 1));
        }
        if let [best, others @ ..] = &self.families[..] {
            let rivals = if others.is_empty() {
                "the only one fitted".into()
            } else {
                format!("the best of {} compared", others.len() + 1)
            };
            sentences.push(format!(
                "Taking all {} ({}) as one group, the model {} is {rivals}.",
                units(&views[0]),
                number(
                    data.panel().map_or(data.total_weight(), |panel| panel.n_judges() as f64),
                    1
                ),
                best.family
            ));
            // With few comparisons for each pair, a model's ranking is steadier than the consensus.
            if views.len() == 1
                && are_comparisons(&views[0])
                && let Some(ranking) = modal_ranking(&*best.fit.mixture.components()[0].models[0])
            {
                let names = leading(&data.blocks()[0], ranking.to_ordering().items(), 8);
                sentences.push(format!("That model's ranking is {names}.").replace("….", "…"));
            }
        }
        let Some(chosen) = self.chosen_clusters() else { return sentences };
        let (components, block) = (chosen.fit.mixture.components(), &data.blocks()[0]);
        if components.len() == 1 {
            sentences.push(format!(
                "Under {}, the answers give no good reason to split the judges into groups.",
                chosen.family
            ));
            return sentences;
        }
        let order = |component: &rankwise_mixture::Component| {
            modal_ranking(&*component.models[0])
                .map_or_else(Vec::new, |ranking| ranking.to_ordering().items().to_vec())
        };
        let orders: Vec<Vec<u32>> = components.iter().map(order).collect();
        // Three items, or as many as it takes to tell a group from the others.
        let favourites = |(component, own): (&rankwise_mixture::Component, &Vec<u32>)| {
            let shared =
                |other: &Vec<u32>| own.iter().zip(other).take_while(|(a, b)| a == b).count();
            let alike = orders.iter().filter(|other| *other != own).map(shared).max();
            let count = (alike.unwrap_or(0) + 1).clamp(3, 8).min(own.len());
            format!(
                "{:.0}% lean to {}",
                100.0 * component.weight,
                leading(block, &own[..count], count)
            )
        };
        let about =
            if self.blocks.len() > 1 { format!(" On {},", block.name()) } else { String::new() };
        let more = if chosen.fit.clusters == self.clusters.len() {
            " or more, as no more were tried"
        } else {
            ""
        };
        sentences.push(format!(
            "The judges fall into {} groups{more}.{about} {}.",
            components.len(),
            components.iter().zip(&orders).map(favourites).collect::<Vec<_>>().join("; ")
        ));
        sentences
    }
}
