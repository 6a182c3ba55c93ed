//! The findings in plain words.

use super::{Analysis, BlockAnalysis};
use rankwise_data::Block;
use rankwise_report::{number, p_value};
use rankwise_stats::modal_ranking;

/// The first few of some items, as `A, B, C` or `A, B, C, …`.
pub(super) fn leading(block: &Block, order: &[u32], count: usize) -> String {
    let names: Vec<&str> =
        order.iter().take(count).map(|&item| block.items()[item as usize].as_str()).collect();
    names.join(", ") + if order.len() > count { ", …" } else { "" }
}

fn of_block(block: &Block, found: &BlockAnalysis, brief: bool) -> Vec<String> {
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
            ", and is first in {:.0}% of resamples of the judges",
            100.0 * spread.top_shares(1)[first]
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
    } else {
        let agreement = summary.uniformity.mean_ranks.map_or(String::new(), |test| {
            let amount = if test.p_value < 0.05 { "more" } else { "no more" };
            format!(
                " The answers agree {amount} than chance would give (p {}).",
                p_value(test.p_value)
            )
        });
        sentences.push(format!("Not every judge saw every item, so mean ranks also reflect which were compared.{agreement}"));
    }
    sentences
}

impl Analysis<'_> {
    /// What was found, in a few sentences.
    pub fn findings(&self) -> Vec<String> {
        let data = self.data;
        let mut sentences: Vec<String> = data
            .blocks()
            .iter()
            .zip(&self.blocks)
            .flat_map(|(block, found)| of_block(block, found, self.blocks.len() > 1))
            .collect();
        if let [best, others @ ..] = &self.families[..] {
            let rivals = if others.is_empty() {
                "the only one fitted".into()
            } else {
                format!("the best of {} compared", others.len() + 1)
            };
            sentences.push(format!(
                "Taking all judges ({}) as one group, the model {} is {rivals}.",
                number(data.total_weight(), 1),
                best.family
            ));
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
