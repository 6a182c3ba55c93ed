//! Results for each judge, in the input's order.

use super::{from_one, names_in_order};
use crate::failure::Outcome;
use crate::input::amount;
use rankwise::data::{Column, Dataset};
use rankwise::mixture::{Classification, Imputed, Mixture};
use rankwise::model::{Context, Ranking};
use rankwise::report::{Table, fixed, number};
use rankwise::{spell_ranks, spell_row};
use serde_json::{Value, json};

pub(super) fn spell_answer(data: &Dataset, row: usize) -> String {
    data.blocks()
        .iter()
        .map(|block| spell_row(block.items(), block.rows().row(row)))
        .collect::<Vec<_>>()
        .join(" | ")
}

pub(super) struct Scores<'a> {
    data: &'a Dataset,
    pub(super) scored: Classification,
    /// By block, then by row.
    completions: Vec<Vec<Option<Imputed>>>,
}

impl<'a> Scores<'a> {
    pub(super) fn new(
        mixture: &Mixture,
        data: &'a Dataset,
        known: Option<Classification>,
        ctx: &Context,
    ) -> Outcome<Self> {
        let views = data.views();
        let scored = known.map_or_else(|| mixture.classify(&views, ctx), Ok)?;
        let completions = (0..views.len())
            .map(|block| mixture.most_likely_completions(&views, &scored, block, ctx))
            .collect::<Result<_, _>>()?;
        Ok(Self { data, scored, completions })
    }

    /// For a file, numbers keep all their digits, and the input's other columns come along.
    pub(super) fn table(&self, for_file: bool) -> Table {
        let (data, scored, clusters) =
            (self.data, &self.scored, self.scored.memberships.first().map_or(0, Vec::len));
        let (columns, digits) = (if for_file { data.columns() } else { &[] }, |value: f64| {
            if for_file { format!("{value:?}") } else { fixed(value, 4) }
        });
        let open: Vec<usize> = (0..data.blocks().len())
            .filter(|&block| self.completions[block].iter().any(Option::is_some))
            .collect();
        let (mixed, simulated) = (clusters > 1 || for_file, !scored.log_likelihood.is_exact());
        let mut headings: Vec<String> = ["line"]
            .into_iter()
            .chain(columns.iter().map(Column::name))
            .chain(["weight", "log_probability"])
            .map(String::from)
            .collect();
        headings.extend(simulated.then(|| "standard_error".into()));
        headings.extend(
            ["cluster".into(), "entropy".into()]
                .into_iter()
                .chain((1..=clusters).map(|cluster| format!("cluster_{cluster}")))
                .filter(|_| mixed),
        );
        for &block in &open {
            let prefix = if data.blocks().len() > 1 {
                format!("{}:", data.blocks()[block].name())
            } else {
                String::new()
            };
            headings.extend(
                ["completion_probability", "completion_proved", "completion"]
                    .map(|heading| format!("{prefix}{heading}")),
            );
        }
        let mut table = Table::new(headings);
        for (index, judge) in data.judges().iter().enumerate() {
            let (row, ln) = (judge.row, scored.ln_probabilities[judge.row]);
            let mut cells: Vec<String> = [judge.line.to_string()]
                .into_iter()
                .chain(columns.iter().map(|column| column.cell(index).into()))
                .collect();
            cells.extend([
                if for_file { digits(judge.weight) } else { number(judge.weight, 4) },
                digits(ln.value),
            ]);
            cells.extend(simulated.then(|| digits(ln.standard_error.unwrap_or(0.0))));
            let (cluster, entropy, shares) = scored.of_record(data, index);
            let shares = shares.iter().map(|&share| digits(share));
            cells.extend(
                [(cluster + 1).to_string(), digits(entropy)]
                    .into_iter()
                    .chain(shares)
                    .filter(|_| mixed),
            );
            for &block in &open {
                let spelt = |Imputed { completion: own, probability: chance, .. }: &Imputed| {
                    [
                        digits(*chance),
                        own.proved.to_string(),
                        spell_ranks(data.blocks()[block].items(), own.ranking.ranks()),
                    ]
                };
                cells.extend(
                    self.completions[block][row].as_ref().map_or_else(Default::default, spelt),
                );
            }
            table.row(cells);
        }
        table
    }

    pub(super) fn json(&self) -> Value {
        let judge = |(index, judge): (usize, &rankwise::data::Judge)| {
            let (cluster, entropy, memberships) = self.scored.of_record(self.data, index);
            let completion = |(block, own): (&rankwise::data::Block, &Vec<Option<Imputed>>)| {
                own[judge.row].as_ref().map(|Imputed { completion: own, probability: chance, .. }| json!({ "ordering": names_in_order(block.items(), own.ranking.to_ordering().items()), "probability": chance, "proved": own.proved }))
            };
            let ln = self.scored.ln_probabilities[judge.row];
            json!({
                "line": judge.line, "weight": amount(judge.weight), "log_probability": ln.value, "standard_error": ln.standard_error,
                "cluster": cluster + 1, "memberships": memberships, "entropy": entropy,
                "log_probability_within": self.scored.ln_within(judge.row),
                "completions": self.data.blocks().iter().zip(&self.completions).map(completion).collect::<Vec<_>>(),
            })
        };
        self.data.judges().iter().enumerate().map(judge).collect()
    }
}

/// Predicted rankings, for people and files, and for JSON.
pub(super) fn predictions(
    items: &[String],
    lines: &[u64],
    rankings: &[Ranking],
) -> (Table, Vec<Value>) {
    let mut table = Table::new(["line", "ordering"]);
    lines.iter().zip(rankings).for_each(|(line, ranking)| {
        table.row([line.to_string(), spell_ranks(items, ranking.ranks())])
    });
    let json = |(line, ranking): (&u64, &Ranking)| json!({ "line": line, "ranks": from_one(ranking.ranks()), "ordering": names_in_order(items, ranking.to_ordering().items()) });
    (table, lines.iter().zip(rankings).map(json).collect())
}
