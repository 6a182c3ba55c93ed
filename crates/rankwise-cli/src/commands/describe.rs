use super::{by_block, test_json};
use crate::failure::Outcome;
use crate::input::{Input, amount, merged};
use crate::session::Session;
use rankwise::consensus::Context;
use rankwise::data::Dataset;
use rankwise::report::{Document, Table, fixed, number, p_value};
use rankwise::stats::{Biplot, Groups, RankingMap, Summary};
use serde_json::{Value, json};

/// Wider tables do not fit a terminal.
const MOST_COLUMNS: usize = 20;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  rankwise describe survey.csv
  rankwise describe survey.csv --by Region
  rankwise describe survey.csv --projections --json")]
pub(crate) struct Arguments {
    /// Compare the groups of judges that this column makes, by a permutation test
    #[arg(long, value_name = "COLUMN")]
    by: Option<String>,
    /// Also compare them by the pmr paper's chi-squared test
    #[arg(long, requires = "by")]
    chi_squared: bool,
    /// Add the coordinates of the preference analysis and of the map of rankings
    #[arg(long)]
    projections: bool,
    #[command(flatten)]
    input: Input,
}

fn tests(summary: &Summary) -> [(&'static str, Option<rankwise::stats::ChiSquared>); 3] {
    [
        ("mean_ranks", summary.uniformity.mean_ranks),
        ("pairs", summary.uniformity.pairs),
        ("marginals", summary.uniformity.positions),
    ]
}

fn cycles<'a>(items: &'a [String], summary: &Summary) -> Vec<Vec<&'a str>> {
    summary
        .cycles
        .iter()
        .map(|cycle| cycle.iter().map(|&item| &items[item][..]).collect())
        .collect()
}

/// Amounts that stand together: without decimals only if all are whole.
fn alike(mut all: impl Iterator<Item = f64>) -> impl Fn(f64) -> String {
    let decimals = usize::from(all.any(|value| (value - value.round()).abs() > 1e-9));
    move |value| if value.abs() < 1e15 { fixed(value, decimals) } else { number(value, decimals) }
}

pub(super) fn summary_json(items: &[String], summary: &Summary) -> Value {
    json!({
        "mean_ranks": summary.mean_ranks,
        "first_choices": summary.first_choices(),
        "condorcet_winner": summary.condorcet_winner.map(|item| &items[item]),
        "cycles": cycles(items, summary),
        "kendall_w": summary.kendall_w,
        "uniformity": Value::from_iter(tests(summary).map(|(name, test)| (name, json!(test.map(test_json))))),
    })
}

fn square(n: usize, cell: impl Fn(usize, usize) -> f64) -> Value {
    (0..n).map(|row| (0..n).map(|column| amount(cell(row, column))).collect::<Value>()).collect()
}

fn summary_text(items: &[String], summary: &Summary, page: &mut Document) {
    let (n, firsts) = (items.len(), summary.first_choices());
    let first = alike(firsts.iter().flatten().copied());
    let mut table =
        Table::new(["Item", "Mean rank"].into_iter().chain(firsts.iter().map(|_| "First choices")));
    (0..n).for_each(|item| {
        table.row(
            [items[item].clone(), format!("{:.3}", summary.mean_ranks[item])]
                .into_iter()
                .chain(firsts.iter().map(|own| first(own[item]))),
        )
    });
    page.table(table);
    let mut grid = |caption: &str, headings: Vec<String>, cell: &dyn Fn(usize, usize) -> f64| {
        let mut table = Table::new([vec![String::new()], headings].concat());
        let spell = alike((0..n * n).map(|index| cell(index / n, index % n)));
        (0..n).for_each(|row| {
            table.row(
                [items[row].clone()]
                    .into_iter()
                    .chain((0..n).map(|column| spell(cell(row, column)))),
            )
        });
        page.paragraph(caption).table(table);
    };
    if n <= MOST_COLUMNS {
        grid("Judges who put the row's item above the column's:", items.to_vec(), &|a, b| {
            summary.pairs.wins(a, b)
        });
        let positions = (1..=n).map(|at| at.to_string());
        summary.positions.iter().for_each(|own| {
            grid(
                "Judges who put the item in each position:",
                positions.clone().collect(),
                &|item, at| own.of(item)[at],
            )
        });
    } else {
        page.paragraph(format!("With more than {MOST_COLUMNS} items, the pair and position tables are given only by --json."));
    }
    let winner = summary.condorcet_winner.map_or("There is no Condorcet winner.".into(), |item| {
        format!("{} is the Condorcet winner.", items[item])
    });
    let cycles = cycles(items, summary)
        .into_iter()
        .map(|cycle| format!("Majorities run in a circle among {}.", cycle.join(", ")));
    let agreement = summary.kendall_w.map_or(
        "Not every judge saw every item, so mean ranks and positions also reflect which were compared. Go by the pairs, the consensus or a model.".into(),
        |concordance| format!("Kendall's W is {concordance:.4}."),
    );
    page.points([winner].into_iter().chain(cycles).chain([agreement]));
    let mut table = Table::new(["Test of uniformity", "Chi-squared", "df", "p"]);
    for (name, test) in tests(summary).into_iter().filter_map(|(name, test)| Some((name, test?))) {
        table.row([
            name.replace('_', " "),
            format!("{:.3}", test.statistic),
            number(test.degrees_of_freedom, 0),
            p_value(test.p_value),
        ]);
    }
    page.table(table);
}

impl Arguments {
    fn groups(
        &self,
        data: &Dataset,
        block: usize,
        column: &str,
        page: &mut Document,
        ctx: &Context,
    ) -> Outcome<Value> {
        let (groups, items) = (Groups::new(data, block, column)?, data.blocks()[block].items());
        let (means, test, rough) = (
            groups.summaries(),
            groups.permutation_test(ctx)?,
            self.chi_squared.then(|| groups.chi_squared()).transpose()?,
        );
        let on_pairs = self.chi_squared.then(|| groups.chi_squared_on_pairs().ok()).flatten();
        let rough_line = |table: &str, own: rankwise::stats::ChiSquared| {
            format!(
                "Chi-squared on {table} {:.3} on {} df: p {}, a rough guide as the cells are not independent.",
                own.statistic,
                own.degrees_of_freedom,
                p_value(own.p_value)
            )
        };
        let mut table = Table::new(
            [column.to_owned()].into_iter().chain(means.iter().map(|group| group.name.clone())),
        );
        table.row(
            ["Judges".to_owned()]
                .into_iter()
                .chain(means.iter().map(|group| number(group.weight, 2))),
        );
        items.iter().enumerate().for_each(|(item, name)| {
            table.row(
                [name.clone()]
                    .into_iter()
                    .chain(means.iter().map(|group| format!("{:.3}", group.mean_ranks[item]))),
            )
        });
        let kind = if test.exact { "all" } else { "random" };
        let verdicts = [
            Some(
                format!(
                    "Permutation test of equal mean ranks: p {} ({kind} {} relabellings).",
                    p_value(test.p_value),
                    test.permutations
                )
                .replace("(random ", "("),
            ),
            rough.map(|own| rough_line("positions", own)),
            on_pairs.map(|own| rough_line("pairs", own)),
            (groups.left_out() > 0)
                .then(|| format!("Rows left out for an empty {column}: {}.", groups.left_out())),
        ];
        page.paragraph("Mean ranks by group:").table(table).points(verdicts.into_iter().flatten());
        let levels: Vec<_> = means.iter().map(|own| json!({ "name": own.name, "n_observations": amount(own.weight), "mean_ranks": own.mean_ranks })).collect();
        Ok(json!({ "groups": {
            "column": column, "levels": levels, "left_out": groups.left_out(), "statistic": test.statistic, "p_value": test.p_value,
            "permutations": test.permutations, "exact": test.exact, "chi_squared": rough.map(test_json),
            "chi_squared_on_pairs": on_pairs.map(test_json),
        }}))
    }

    fn projections(data: &Dataset, block: usize, page: &mut Document) -> Outcome<Value> {
        let (view, items) = (data.views()[block], data.blocks()[block].items());
        let (biplot, map) = (Biplot::<3>::in_dimensions(&view)?, RankingMap::new(&view)?);
        let mut table = Table::new(["Item", "Dimension 1", "Dimension 2", "Dimension 3"]);
        items.iter().zip(&biplot.items).for_each(|(name, point)| {
            table.row([name.clone()].into_iter().chain(point.map(|x| fixed(x, 4))))
        });
        let explained = biplot.explained[0] + biplot.explained[1];
        page.paragraph(format!(
            "Preference analysis: two dimensions explain {explained:.6} of the variation, and three {:.6}.",
            explained + biplot.explained[2]
        ))
        .table(table);
        let answers = |rows: &[usize], points: Value| -> Value {
            let answer = |(index, &row): (usize, &usize)| json!({ "answer": rankwise::spell_row(items, view.rows().row(row)), "weight": amount(view.weights()[row]), "point": points[index] });
            rows.iter().enumerate().map(answer).collect()
        };
        Ok(json!({
            "preference_analysis": { "explained": explained, "shares": biplot.explained, "items": biplot.items, "judges": answers(&biplot.rows, json!(biplot.judges)) },
            "map": { "explained": map.explained.iter().sum::<f64>(), "answers": answers(&map.rows, json!(map.points)) },
        }))
    }

    pub(crate) fn run(&self, session: &Session) -> Outcome {
        let (loaded, ctx) = (self.input.load(self.by.as_slice(), session)?, session.context());
        let (data, mut page, mut blocks) = (&loaded.data, Document::default(), Vec::new());
        for (index, (block, view)) in data.blocks().iter().zip(data.views()).enumerate() {
            let (summary, n, mut own) = (Summary::new(&view)?, view.n_items(), Value::Null);
            if data.blocks().len() > 1 {
                page.heading(block.name());
            }
            summary_text(block.items(), &summary, &mut page);
            if !view.rows().all_complete() {
                page.paragraph("For ranks and positions, ties and unranked items are spread evenly over the places they could have. Pairs count only where an answer speaks.");
            }
            if session.json {
                let marginals = summary
                    .positions
                    .as_ref()
                    .map(|table| square(n, |item, at| table.of(item)[at]));
                let tables = json!({ "pairs": square(n, |a, b| summary.pairs.wins(a, b)), "ties": square(n, |a, b| summary.pairs.ties(a, b)), "marginals": marginals });
                own = merged(summary_json(block.items(), &summary), tables);
            }
            if self.projections {
                own = merged(own, Self::projections(data, index, &mut page)?);
            }
            if let Some(column) = &self.by {
                own = merged(own, self.groups(data, index, column, &mut page, &ctx)?);
            }
            blocks.push((block.name(), block.items(), own));
        }
        session.show(|| loaded.json(by_block(blocks.into_iter())), || page)
    }
}
