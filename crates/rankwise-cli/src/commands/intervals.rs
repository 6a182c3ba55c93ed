//! The bootstrap flags and their results.

use crate::failure::{Outcome, refuse_if};
use rankwise::data::Dataset;
use rankwise::report::fixed;
use rankwise::stats::Bootstrap;
use serde_json::{Value, json};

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
    level: f64,
    /// Give each item's chance of being in the top K
    #[arg(long, value_name = "K", default_value_t = 1, requires = "bootstrap", value_parser = clap::value_parser!(u32).range(1..))]
    top: u32,
}

impl Intervals {
    pub(super) fn check(&self, data: &Dataset) -> Outcome {
        let most = data.blocks().iter().map(|block| block.items().len()).max().unwrap_or(0);
        refuse_if(self.top as usize > most, &format!("--top must be at most the {most} items"))
    }

    pub(super) fn of(&self, found: &Bootstrap) -> Outcome<Spread> {
        Spread::new(found, self.level, self.top as usize)
    }
}

/// A bootstrap's intervals at one level.
pub(super) struct Spread {
    level: f64,
    top: usize,
    replicates: usize,
    failed: usize,
    ranks: Vec<(u32, u32)>,
    top_shares: Vec<f64>,
    pub(super) values: Vec<(f64, f64)>,
}

impl Spread {
    pub(super) fn new(found: &Bootstrap, level: f64, top: usize) -> Outcome<Self> {
        Ok(Self {
            level,
            top,
            replicates: found.replicates.len(),
            failed: found.failed,
            ranks: found.rank_intervals(level)?,
            top_shares: found.top_shares(top),
            values: found.value_intervals(level)?,
        })
    }

    pub(super) fn append(&mut self, other: Self) {
        self.ranks.extend(other.ranks);
        self.top_shares.extend(other.top_shares);
        self.values.extend(other.values);
    }

    pub(super) fn heading(&self) -> String {
        format!("{}% interval", rankwise::report::number((1e4 * self.level).round() / 100.0, 1))
    }

    pub(super) fn rank_headings(&self) -> [String; 2] {
        [self.heading(), format!("In top {}", self.top)]
    }

    pub(super) fn rank_cells(&self, item: usize) -> [String; 2] {
        let (low, high) = self.ranks[item];
        [format!("{low}–{high}"), format!("{:.1}%", 100.0 * self.top_shares[item])]
    }

    pub(super) fn value_cell(&self, index: usize) -> String {
        format!("{} – {}", fixed(self.values[index].0, 4), fixed(self.values[index].1, 4))
    }

    pub(super) fn summary(&self) -> String {
        let failed = if self.failed > 0 {
            format!("; {} more had no result", self.failed)
        } else {
            String::new()
        };
        format!("Intervals from {} resamples of the judges{failed}.", self.replicates)
    }

    pub(super) fn json(&self) -> Value {
        json!({
            "replicates": self.replicates,
            "failed": self.failed,
            "level": self.level,
            "rank_intervals": self.ranks,
            "top": self.top,
            "top_probabilities": self.top_shares,
        })
    }
}
