use super::from_one;
use super::sample::{emit_rankings, numbered_items};
use crate::failure::{Outcome, refuse_if, usage};
use crate::input::choice;
use crate::session::{Session, within_limit};
use rankwise::count::{Metric, Shell, count, counts, ln_counts};
use rankwise::perm::Rankings;
use rankwise::report::{Document, Table};
use serde_json::json;

/// Beyond this, all the exact Kendall counts together run to hundreds of megabytes.
const EXACT_TABLE_LIMIT: usize = 200;

pub(super) fn metrics() -> impl clap::builder::TypedValueParser<Value = Metric> {
    choice(&Metric::ALL.iter().map(|&metric| (metric.name(), metric)).collect::<Vec<_>>())
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  rankwise count --items 6 --distance cayley
  rankwise count --items 1000 --at 5000
  rankwise count --items 20 --at 30 --draws 5")]
pub(crate) struct Arguments {
    /// The number of items
    #[arg(long, value_name = "N")]
    items: usize,
    /// The distance to count by
    #[arg(long, default_value = "kendall", value_parser = metrics())]
    distance: Metric,
    /// Only this distance
    #[arg(long, value_name = "D")]
    at: Option<u64>,
    /// Draw this many uniform rankings at that distance from item1, item2, …
    #[arg(long, short = 'n', value_name = "N", requires = "at", value_parser = clap::value_parser!(u32).range(1..))]
    draws: Option<u32>,
}

impl Arguments {
    fn draw(&self, at: u64, draws: u32, session: &Session) -> Outcome {
        let (metric, n, ctx) = (self.distance, self.items, session.context());
        let shell = within_limit(&ctx, move || Shell::new(metric, n, at))?.map_err(usage)?;
        refuse_if(
            draws as usize * self.items > 100_000_000,
            "that is more than 100 million ranks; draw in parts with different seeds",
        )?;
        let (mut rng, mut rankings, items) =
            (ctx.stream(0), Rankings::new(self.items), numbered_items(self.items));
        (0..draws)
            .take_while(|_| ctx.cut_short().is_none())
            .try_for_each(|_| rankings.push(&shell.draw(&mut rng)))?;
        if rankings.len() < draws as usize {
            session.notice(&format!("note: stopped after {} of {draws} draws", rankings.len()));
        }
        if session.json {
            return session.show(|| json!({ "distance": metric.name(), "n_items": n, "items": items, "rankings": rankings.iter().map(|own| from_one(own.ranks())).collect::<Vec<_>>() }), Default::default);
        }
        emit_rankings(
            &[(String::new(), items)],
            &[rankings],
            rankwise::io::Format::Ranks,
            None,
            session,
        )
    }

    pub(crate) fn run(&self, session: &Session) -> Outcome {
        let (metric, n) = (self.distance, self.items);
        if let (Some(at), Some(draws)) = (self.at, self.draws) {
            return self.draw(at, draws, session);
        }
        let ctx = session.context();
        let logarithms = within_limit(&ctx, move || ln_counts(metric, n))?.map_err(usage)?;
        let (distances, exact) = match self.at {
            Some(at) => (at..=at, vec![within_limit(&ctx, move || count(metric, n, at))??]),
            None if metric == Metric::Kendall && n > EXACT_TABLE_LIMIT => {
                session.notice(&format!("note: beyond {EXACT_TABLE_LIMIT} items only logarithms are listed; --at gives any one count exactly"));
                (0..=metric.max_distance(n), Vec::new())
            }
            None => (0..=metric.max_distance(n), within_limit(&ctx, move || counts(metric, n))??),
        };
        let rows = distances.enumerate().map(|(index, at)| {
            (
                at,
                logarithms.get(at as usize).filter(|ln| ln.is_finite()),
                exact.get(index).map(ToString::to_string),
            )
        });
        let json = || {
            let rows: Vec<_> = rows
                .clone()
                .map(|(at, ln, count)| json!({ "at": at, "count": count, "log_count": ln }))
                .collect();
            json!({ "distance": metric.name(), "n_items": n, "max_distance": metric.max_distance(n), "counts": rows })
        };
        session.show(json, || {
            let (mut page, mut table) =
                (Document::default(), Table::new(["Distance", "Logarithm", "Count"]));
            rows.clone().for_each(|(at, ln, count)| {
                table.row([
                    at.to_string(),
                    ln.map_or("–".into(), |ln| format!("{ln:.6}")),
                    count.unwrap_or_default(),
                ])
            });
            page.table(table);
            page
        })
    }
}
