use super::intervals::{Intervals, Spread};
use super::{by_block, from_one, names_in_order};
use crate::failure::{Outcome, refuse_if};
use crate::input::{Input, amount, choice, merged, source, with_input};
use crate::session::Session;
use rankwise::consensus::{Consensus, Kemeny, Median, Method, Metric, Solver, Stop};
use rankwise::report::{Document, Table, number};
use rankwise::stats::bootstrap_consensus;
use serde_json::{Value, json};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  rankwise consensus ballots.soi
  rankwise consensus judges.csv --ties --all
  rankwise consensus survey.csv --bootstrap 1000 --top 3
  rankwise consensus wins.txt --layout matrix --time-limit 10 --json")]
pub(crate) struct Arguments {
    /// Search and prove, search only, or one quick heuristic
    #[arg(long, default_value = "exact", value_parser = choice(&[
        ("exact", Method::Exact), ("search", Method::Search), ("borda", Method::Borda), ("copeland", Method::Copeland),
        ("insertion", Method::Insertion), ("quick", Method::Quick), ("fast", Method::Fast),
    ]))]
    method: Method,
    /// The distance to minimise
    #[arg(long, default_value = "kendall", value_parser = super::count::metrics())]
    distance: Metric,
    /// Let the consensus tie items
    #[arg(long)]
    ties: bool,
    /// List every optimum
    #[arg(long)]
    all: bool,
    /// The most optima to list
    #[arg(long, value_name = "N", default_value_t = 1000, requires = "all", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    max_solutions: u32,
    /// Multiply the default budget of work; unlike a time limit, this gives the same result on any machine
    #[arg(long, value_name = "FACTOR", value_parser = super::effort)]
    effort: Option<f64>,
    #[command(flatten)]
    intervals: Intervals,
    #[command(flatten)]
    input: Input,
}

struct Solved {
    name: String,
    items: Vec<String>,
    found: Consensus,
    spread: Option<Spread>,
}

/// The first solution's groups of tied items, best first.
fn tiers<'a>(items: &'a [String], found: &Consensus) -> Vec<Vec<&'a str>> {
    let (order, ranks) = (found.ordering(), &found.solutions[0]);
    let groups = order.items().chunk_by(|&a, &b| ranks[a as usize] == ranks[b as usize]);
    groups.map(|group| names_in_order(items, group)).collect()
}

pub(super) fn consensus_json(items: &[String], found: &Consensus) -> Value {
    let tiers = tiers(items, found);
    merged(json!({ "ordering": tiers.concat(), "tiers": tiers }), scores_json(found))
}

fn scores_json(found: &Consensus) -> Value {
    json!({
        "solutions": found.solutions.iter().map(|ranks| from_one(ranks)).collect::<Vec<_>>(),

        "cost": amount(found.cost),
        "lower_bound": amount(found.lower_bound),
        "optimal": found.optimal,
        "tolerance": found.tolerance,
        "unique": found.unique,
        "all_listed": found.all_listed,
        "tau_x": found.tau_x,
        "stop": found.stop.name(),
    })
}

/// The keys of one consensus for all blocks laid end to end, so that scripts find them at the top.
pub(super) fn joint_json<'a>(all: impl Iterator<Item = &'a Consensus> + Clone) -> Value {
    Consensus::joined(all).as_ref().map_or(Value::Null, scores_json)
}

impl Arguments {
    fn solver(&self, resample: bool) -> Box<dyn Solver> {
        const RESAMPLE_BUDGET: u64 = 100_000_000;
        let scaled = |default: u64| self.effort.map(|effort| (default as f64 * effort) as u64);
        let budget = |default| {
            if resample {
                Some(scaled(RESAMPLE_BUDGET).unwrap_or(RESAMPLE_BUDGET))
            } else {
                scaled(default)
            }
        };
        if self.distance != Metric::Kendall {
            return Box::new(
                budget(Median::DEFAULT_BUDGET)
                    .into_iter()
                    .fold(Median::new(self.distance).method(self.method), Median::budget),
            );
        }
        let kemeny = Kemeny::default()
            .method(self.method)
            .ties(self.ties)
            .check_uniqueness(!resample)
            .prefer_net_wins(true);
        let kemeny =
            budget(Kemeny::default_budget(self.method)).into_iter().fold(kemeny, Kemeny::budget);
        Box::new(if self.all && !resample {
            kemeny.all_optima(self.max_solutions as usize)
        } else {
            kemeny
        })
    }

    pub(crate) fn run(&self, session: &Session) -> Outcome {
        let is_kendall = self.distance == Metric::Kendall;
        refuse_if(
            !is_kendall && (self.ties || self.all),
            "--ties and --all apply only to --distance kendall",
        )?;
        refuse_if(
            !is_kendall && !matches!(self.method, Method::Exact | Method::Search | Method::Borda),
            "this method applies only to --distance kendall; use exact, search or borda",
        )?;
        refuse_if(self.all && self.method != Method::Exact, "--all needs --method exact")?;
        refuse_if(
            self.effort.is_some() && !matches!(self.method, Method::Exact | Method::Search),
            "--effort applies only to the methods exact and search",
        )?;
        refuse_if(
            self.effort.is_some() && !matches!(self.distance.name(), "kendall" | "cayley" | "ulam"),
            "--effort does not apply to this distance, whose consensus needs no search",
        )?;
        let (solver, mut blocks) = (self.solver(false), Vec::new());
        let (total, report) = if is_kendall && self.intervals.bootstrap.is_none() {
            let (tables, report) =
                rankwise::io::read_pair_tables(source(&self.input.file), &self.input.options())?;
            self.input.announce(&report, session);
            let (ctx, total) = (session.context(), tables[0].table.total_weight());
            for own in tables {
                blocks.push(Solved {
                    found: solver.solve((&own.table).into(), &ctx)?,
                    name: own.name,
                    items: own.items,
                    spread: None,
                });
            }
            (total, report)
        } else {
            let (loaded, ctx) = (self.input.load(&[], session)?, session.context());
            self.intervals.check(&loaded.data)?;
            refuse_if(
                !is_kendall && self.input.options().layout == Some(rankwise::io::Layout::Matrix),
                "a matrix takes only --distance kendall",
            )?;
            for (index, (block, view)) in
                loaded.data.blocks().iter().zip(loaded.data.views()).enumerate()
            {
                let found = solver.solve(
                    view.into(),
                    &if self.intervals.bootstrap.is_some() {
                        ctx.with_half_the_time()
                    } else {
                        ctx.clone()
                    },
                )?;
                let spread = self.intervals.bootstrap.map(|count| {
                    bootstrap_consensus(
                        &loaded.data,
                        index,
                        &*self.solver(true),
                        count as usize,
                        &ctx,
                    )
                });
                blocks.push(Solved {
                    name: block.name().into(),
                    items: block.items().to_vec(),
                    found,
                    spread: spread
                        .transpose()?
                        .map(|found| self.intervals.of(&found))
                        .transpose()?,
                });
            }
            (loaded.data.total_weight(), loaded.report)
        };
        let json = || {
            let label = |own: &Solved, item: &String| {
                if blocks.len() > 1 { format!("{}:{item}", own.name) } else { item.clone() }
            };
            let labels: Vec<String> = blocks
                .iter()
                .flat_map(|own| own.items.iter().map(move |item| label(own, item)))
                .collect();
            let resampled = |own: &Solved| {
                own.spread
                    .as_ref()
                    .map_or(Value::Null, |spread| json!({ "bootstrap": spread.json() }))
            };
            let each = by_block(blocks.iter().map(|own| {
                (
                    &own.name[..],
                    &own.items[..],
                    merged(consensus_json(&own.items, &own.found), resampled(own)),
                )
            }));
            with_input(
                &labels,
                total,
                &report,
                merged(
                    merged(
                        json!({ "distance": self.distance.name() }),
                        joint_json(blocks.iter().map(|own| &own.found)),
                    ),
                    each,
                ),
            )
        };
        session.show(json, || {
            let mut page = Document::default();
            for own in &blocks {
                if blocks.len() > 1 {
                    page.heading(&own.name);
                }
                self.describe(own, &mut page);
            }
            page
        })
    }

    fn describe(&self, Solved { items, found, spread, .. }: &Solved, page: &mut Document) {
        let mut table = Table::new(
            ["Rank", "Item"]
                .map(String::from)
                .into_iter()
                .chain(spread.iter().flat_map(Spread::rank_headings)),
        );
        for item in found.ordering().items().iter().map(|&item| item as usize) {
            let resampled = spread.iter().flat_map(|spread| spread.rank_cells(item));
            table.row(
                [(found.solutions[0][item] + 1).to_string(), items[item].clone()]
                    .into_iter()
                    .chain(resampled),
            );
        }
        let gap = found.cost - found.lower_bound;
        let status = match (found.optimal, found.unique) {
            (true, Some(true)) => "proved optimal, and the only optimum".into(),
            (true, Some(false)) if !self.all && self.distance == Metric::Kendall => {
                "proved optimal, but not the only optimum (--all lists them)".into()
            }
            (true, Some(false)) => "proved optimal, but not the only optimum".into(),
            (true, None) => "proved optimal; whether it is the only optimum is not known".into(),
            _ => format!(
                "not proved optimal: lower bound {}, gap {} ({}%)",
                number(found.lower_bound, 4),
                number(gap, 4),
                number(100.0 * gap / found.cost, 2)
            ),
        };
        let ending = match found.stop {
            Stop::Budget => {
                " The search ended at its budget; --effort or --time-limit gives it longer."
            }
            Stop::TimeLimit => " The search ended at the time limit.",
            Stop::Interrupted => " The search was interrupted.",
            _ => "",
        };
        page.table(table).paragraph(format!(
            "Cost {}, {status}. tau_x {:.6}.{ending}",
            number(found.cost, 4),
            found.tau_x
        ));
        spread.iter().for_each(|spread| _ = page.paragraph(spread.summary()));
        if self.all && found.optimal && found.unique != Some(true) {
            let whole = if found.all_listed {
                "and there are no more"
            } else {
                "but the list is not whole; see --max-solutions and --time-limit"
            };
            page.paragraph(format!("{} optima, {whole}:", found.solutions.len()))
                .points(found.solutions.iter().map(|ranks| rankwise::spell_ranks(items, ranks)));
        }
    }
}
