use crate::Layout;
use crate::error::some_of;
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
}

impl Default for ReadAs {
    fn default() -> Self {
        Self::Table(Layout::Ranks)
    }
}

impl ReadAs {
    fn spellings(self) -> [&'static str; 2] {
        match self {
            Self::Table(Layout::Ranks) => ["ranks"; 2],
            Self::Table(Layout::Orderings) => ["orderings"; 2],
            Self::Table(Layout::Pairs) => ["pairs"; 2],
            Self::Table(Layout::Ratings) => ["ratings"; 2],
            Self::Table(Layout::Matrix) => ["matrix", "a matrix"],
            Self::Table(Layout::Long) => ["long", "a long table"],
            Self::CastVoteRecord => ["cast-vote-record", "a cast vote record"],
            Self::PrefLib => ["preflib", "PrefLib"],
            Self::LegacyPrefLib => ["legacy-preflib", "legacy PrefLib"],
            Self::Json => ["json", "JSON"],
        }
    }

    /// The name in lower case, with hyphens.
    pub fn name(self) -> &'static str {
        self.spellings()[0]
    }
}

impl fmt::Display for ReadAs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.spellings()[1])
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
}

impl Report {
    pub(crate) fn set_aside(&mut self, reason: &str, line: u64) {
        let known = self.set_aside.iter().position(|entry| entry.reason == reason);
        let index = known.unwrap_or_else(|| {
            self.set_aside.push(SetAside { reason: reason.into(), count: 0, lines: Vec::new() });
            self.set_aside.len() - 1
        });
        let entry = &mut self.set_aside[index];
        entry.count += 1;
        if entry.lines.len() < 100 {
            entry.lines.push(line);
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plural = |count: usize| if count == 1 { "" } else { "s" };
        write!(f, "read as {}: ", self.read_as)?;
        if self.n_items.len() > 1 {
            write!(f, "{} blocks, ", self.n_items.len())?;
        }
        write!(
            f,
            "{} items, {} row{} used",
            self.n_items.iter().sum::<usize>(),
            self.rows_used,
            plural(self.rows_used)
        )?;
        if self.rows_with_ties > 0 {
            write!(f, " ({} with ties)", self.rows_with_ties)?;
        }
        for SetAside { reason, count, lines } in &self.set_aside {
            write!(
                f,
                "; {count} set aside as {reason} (line{} {})",
                plural(*count),
                some_of(lines, *count)
            )?;
        }
        if let Some(column) = &self.weight_column {
            write!(f, "; weights from {column}")?;
        }
        if !self.ignored_columns.is_empty() {
            write!(
                f,
                "; columns ignored: {}",
                some_of(&self.ignored_columns, self.ignored_columns.len())
            )?;
        }
        self.unranked.map_or(Ok(()), |unranked| write!(f, "; unranked: {}", unranked.name()))
    }
}
