//! The bootstrap flags and their results.

use rankwise::stats::Bootstrap;
use serde_json::{Value, json};
use std::ops::Range;

fn level(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|&level| level > 0.0 && level < 1.0)
        .ok_or_else(|| "give a level between 0 and 1, such as 0.95".into())
}

#[derive(clap::Args)]
pub(super) struct Intervals {
    /// Resample the judges this many times, for intervals
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    pub(super) bootstrap: Option<u32>,
    /// The intervals' level
    #[arg(long, default_value_t = 0.95, requires = "bootstrap", value_parser = level)]
    pub(super) level: f64,
    /// Give each item's chance of being in the top K
    #[arg(long, value_name = "K", default_value_t = 1, requires = "bootstrap", value_parser = clap::value_parser!(u32).range(1..))]
    top: u32,
}

impl Intervals {
    pub(super) fn heading(&self) -> String {
        format!("{}% interval", rankwise::report::number((1e4 * self.level).round() / 100.0, 1))
    }

    pub(super) fn rank_headings(&self) -> [String; 2] {
        [self.heading(), format!("In top {}", self.top)]
    }

    pub(super) fn rank_cells(&self, spread: &Bootstrap, item: usize) -> [String; 2] {
        let (low, high) = spread.rank_interval(item, self.level);
        [
            format!("{low}–{high}"),
            format!("{:.1}%", 100.0 * spread.top_share(item, self.top as usize)),
        ]
    }

    pub(super) fn value_cell(&self, spread: &Bootstrap, index: usize) -> String {
        let (low, high) = spread.value_interval(index, self.level);
        format!("{low:.4} – {high:.4}")
    }

    pub(super) fn summary(&self, spread: &Bootstrap) -> String {
        let failed = if spread.failed > 0 {
            format!("; {} more had no result", spread.failed)
        } else {
            String::new()
        };
        format!("Intervals from {} resamples of the judges{failed}.", spread.replicates.len())
    }

    pub(super) fn json(&self, spread: &Bootstrap, items: Range<usize>) -> Value {
        ranks_json(spread, items, self.level, self.top as usize)
    }
}

pub(super) fn ranks_json(spread: &Bootstrap, items: Range<usize>, level: f64, top: usize) -> Value {
    json!({
        "replicates": spread.replicates.len(),
        "failed": spread.failed,
        "level": level,
        "rank_intervals": items.clone().map(|item| spread.rank_interval(item, level)).collect::<Vec<_>>(),
        "top": top,
        "top_probabilities": items.map(|item| spread.top_share(item, top)).collect::<Vec<_>>(),
    })
}
