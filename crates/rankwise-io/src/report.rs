//! What a read found and assumed.

use crate::Layout;
use crate::error::{first_of, some_of};
use rankwise_data::Unranked;
use std::fmt;

/// Rows that were not used, for one reason.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct SetAside {
    /// Why.
    pub reason: String,
    /// How many.
    pub count: usize,
    /// The lines of the first 100.
    pub lines: Vec<u64>,
}

/// What a file turned out to be. Its `Display` fits after "read as".
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadAs {
    /// Delimited text or a sheet.
    Table(Layout),
    /// Orderings with marks such as `overvote`.
    CastVoteRecord,
    /// PrefLib's current format.
    PrefLib,
    /// PrefLib's earlier format.
    LegacyPrefLib,
    /// rankwise's own JSON.
    Json,
    /// Counted ballots in the BLT format.
    Blt,
    /// Counted ballots in the Aggregated Ballot Information Format.
    Abif,
}

impl Default for ReadAs {
    fn default() -> Self {
        Self::Table(Layout::Ranks)
    }
}

impl ReadAs {
    /// The name in lower case, with hyphens.
    pub fn name(self) -> &'static str {
        match self {
            Self::Table(layout) => layout.name(),
            Self::CastVoteRecord => "cast-vote-record",
            Self::PrefLib => "preflib",
            Self::LegacyPrefLib => "legacy-preflib",
            Self::Json => "json",
            Self::Blt => "blt",
            Self::Abif => "abif",
        }
    }
}

impl fmt::Display for ReadAs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Table(Layout::Matrix) => "a matrix",
            Self::Table(Layout::Long) => "a long table",
            Self::Table(Layout::BestWorst) => "best and worst",
            Self::Table(layout) => layout.name(),
            Self::CastVoteRecord => "a cast vote record",
            Self::PrefLib => "PrefLib",
            Self::LegacyPrefLib => "legacy PrefLib",
            Self::Json => "JSON",
            Self::Blt => "BLT",
            Self::Abif => "ABIF",
        })
    }
}

/// How a file was read. Its `Display` is one line; the notes come on top of that.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The layout or format.
    pub read_as: ReadAs,
    /// The number of items in each block.
    pub n_items: Vec<usize>,
    /// The rows that were used.
    pub rows_used: usize,
    /// Those of them that tie items.
    pub rows_with_ties: usize,
    /// The rows that were not.
    pub set_aside: Vec<SetAside>,
    /// The column that gave the weights.
    pub weight_column: Option<String>,
    /// The columns that were neither items, weights nor requested covariates.
    pub ignored_columns: Vec<String>,
    /// What unlisted items were taken to mean, if there were any.
    pub unranked: Option<Unranked>,
    /// Defaults that mattered, and doubts.
    pub notes: Vec<String>,
    /// The first row in words, such as `line 2: Coffee > Tea = Juice`. If it only ties items, the
    /// first row that prefers one follows.
    pub first_row: String,
    /// Whether the table was turned, so that a "line" is one of the file's columns.
    pub(crate) transposed: bool,
}

impl Report {
    pub(crate) fn set_aside(&mut self, reason: &str, line: u64) {
        const LINES_KEPT: usize = 100;
        let known = self.set_aside.iter().position(|entry| entry.reason == reason);
        let index = known.unwrap_or_else(|| {
            self.set_aside.push(SetAside { reason: reason.into(), count: 0, lines: Vec::new() });
            self.set_aside.len() - 1
        });
        let entry = &mut self.set_aside[index];
        entry.count += 1;
        if entry.lines.len() < LINES_KEPT {
            entry.lines.push(line);
        }
    }
}

fn plural(count: usize) -> &'static str {
    if count == 1 { "" } else { "s" }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (row, line) = if self.transposed { ("column", "column") } else { ("row", "line") };
        write!(f, "read as {}: ", self.read_as)?;
        if self.n_items.len() > 1 {
            write!(f, "{} blocks, ", self.n_items.len())?;
        }
        write!(f, "{} items, ", self.n_items.iter().sum::<usize>())?;
        write!(f, "{} {row}{} used", self.rows_used, plural(self.rows_used))?;
        if self.rows_with_ties > 0 {
            write!(f, " ({} with ties)", self.rows_with_ties)?;
        }
        for SetAside { reason, count, lines } in &self.set_aside {
            let lines = first_of(lines, (*count).max(lines.len()));
            write!(f, "; {count} set aside as {reason} ({line}{} {lines})", plural(*count))?;
        }
        if let Some(column) = &self.weight_column {
            write!(f, "; weights from {column}")?;
        }
        if !self.ignored_columns.is_empty() {
            write!(f, "; columns ignored: {}", some_of(&self.ignored_columns))?;
        }
        if let Some(unranked) = self.unranked {
            write!(f, "; unranked: {}", unranked.name())?;
        }
        if !self.first_row.is_empty() {
            write!(f, "; {}", self.first_row)?;
        }
        Ok(())
    }
}
