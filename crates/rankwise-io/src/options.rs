//! What a caller can say about a file.

use crate::error::{Fault, Result};
use rankwise_data::Unranked;

/// What a row of a table is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// One judge: a column for each item, holding its rank.
    Ranks,
    /// One judge: a column for each position, or one cell like `B > C = A`.
    Orderings,
    /// One comparison: a winner and a loser, or two sides with an outcome or with scores.
    Pairs,
    /// One item's wins over each other item.
    Matrix,
    /// One judge's rank for one item.
    Long,
    /// One judge: a column for each item, holding a rating, where higher is better.
    Ratings,
    /// One question: the options that were shown, and the best and the worst of them.
    BestWorst,
}

impl Layout {
    /// Every layout.
    pub const ALL: &[Self] = &[
        Self::Ranks,
        Self::Orderings,
        Self::Pairs,
        Self::Matrix,
        Self::Long,
        Self::Ratings,
        Self::BestWorst,
    ];

    /// The name in lower case, with hyphens.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ranks => "ranks",
            Self::Orderings => "orderings",
            Self::Pairs => "pairs",
            Self::Matrix => "matrix",
            Self::Long => "long",
            Self::Ratings => "ratings",
            Self::BestWorst => "best-worst",
        }
    }
}

/// What a column holds, for a table whose headings do not say.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Who answered.
    Judge,
    /// The item, in a long table or one with items in rows.
    Item,
    /// The item's rank, in a long table.
    Rank,
    /// The item's score, in a long table.
    Score,
    /// The winner of a comparison.
    Winner,
    /// The loser of a comparison.
    Loser,
    /// One side of a comparison.
    First,
    /// The other side.
    Second,
    /// Which side won.
    Outcome,
    /// The first side's score.
    FirstScore,
    /// The second side's score.
    SecondScore,
    /// The best of the options shown.
    Best,
    /// The worst of the options shown.
    Worst,
}

impl Role {
    /// Every role.
    pub const ALL: &[Self] = &[
        Self::Judge,
        Self::Item,
        Self::Rank,
        Self::Score,
        Self::Winner,
        Self::Loser,
        Self::First,
        Self::Second,
        Self::Outcome,
        Self::FirstScore,
        Self::SecondScore,
        Self::Best,
        Self::Worst,
    ];

    /// The name in lower case, with hyphens.
    pub fn name(self) -> &'static str {
        match self {
            Self::Judge => "judge",
            Self::Item => "item",
            Self::Rank => "rank",
            Self::Score => "score",
            Self::Winner => "winner",
            Self::Loser => "loser",
            Self::First => "first",
            Self::Second => "second",
            Self::Outcome => "outcome",
            Self::FirstScore => "first-score",
            Self::SecondScore => "second-score",
            Self::Best => "best",
            Self::Worst => "worst",
        }
    }
}

/// How a model takes the several comparisons of one judge.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pairs {
    /// As parts of one hidden ranking: they become one record.
    OneRanking,
    /// As independent of each other: each stays a record, and the judge is kept in the data set's
    /// [`panel`](rankwise_data::Dataset::panel).
    Independent,
}

/// What to do with invalid marks in a cast vote record. Both rules drop a repeated name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum BallotRule {
    /// End the ballot at an overvote or at two skipped positions in a row.
    Stop,
    /// Pass over whatever is invalid.
    Skip,
}

/// The decimal mark. The other of the two groups thousands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decimal {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// Settles what a file does not say itself. Start from the default, which detects everything.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// What a row is.
    pub layout: Option<Layout>,
    /// What an unlisted item means.
    pub unranked: Option<Unranked>,
    /// The column of weights.
    pub weights: Option<String>,
    /// Keep only these items.
    pub items: Vec<String>,
    /// Items that exist even if the file never names them, as `block:item` where there are several
    /// blocks. Scoring new answers under a fitted model needs them.
    pub known_items: Vec<String>,
    /// Columns or items to leave out.
    pub ignore: Vec<String>,
    /// Columns that describe the judges, and so are never items or weights. Their numbers are read
    /// like weights, and rewritten with a decimal point.
    pub covariates: Vec<String>,
    /// Keep only this block or survey question, by name or by number from 1.
    pub block: Option<String>,
    /// Whether the first row holds headings.
    pub header: Option<bool>,
    /// The byte between cells; a space stands for any run of blanks.
    pub separator: Option<u8>,
    /// The text encoding, by its WHATWG label, such as `windows-1251`.
    pub encoding: Option<String>,
    /// The decimal mark in weights, ratings and covariates.
    pub decimal: Option<Decimal>,
    /// The sheet of a workbook, or the file in a zip archive.
    pub sheet: Option<String>,
    /// The rule for cast vote records.
    pub ballot_rule: Option<BallotRule>,
    /// Ranks and item numbers start at 0.
    pub zero_based: bool,
    /// Set bad rows aside and count them, rather than stop at the first.
    pub skip_bad_rows: bool,
    /// What some columns hold. Each is named by its heading, or by its number from 1.
    pub columns: Vec<(Role, String)>,
    /// The table has a column for each judge, and a row for each item or position.
    pub transpose: bool,
    /// The numbers are scores of which the lowest is best, such as times or errors.
    pub lowest_best: bool,
    /// How to take a judge's comparisons. The default is [`Pairs::Independent`] if some judge
    /// repeats a pair or makes a circle, and otherwise [`Pairs::OneRanking`].
    pub pairs: Option<Pairs>,
}

/// An option that some files have no use for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flag {
    Layout,
    Unranked,
    Weights,
    Items,
    Ignore,
    Block,
    Header,
    NoHeader,
    Separator,
    Decimal,
    BallotRule,
    ZeroBased,
    SkipBadRows,
    Column,
    Transpose,
    LowestBest,
    Pairs,
}

impl Flag {
    /// Those that only a table takes.
    pub(crate) const OF_TABLES: [Self; 7] = [
        Self::Weights,
        Self::Separator,
        Self::Header,
        Self::Decimal,
        Self::Column,
        Self::Transpose,
        Self::LowestBest,
    ];
}

impl ReadOptions {
    /// The option's name, and whether it is given.
    fn state(&self, flag: Flag) -> (&'static str, bool) {
        match flag {
            Flag::Layout => ("--layout", self.layout.is_some()),
            Flag::Unranked => ("--unranked", self.unranked.is_some()),
            Flag::Weights => ("--weights", self.weights.is_some()),
            Flag::Items => ("--items", !self.items.is_empty()),
            Flag::Ignore => ("--ignore", !self.ignore.is_empty()),
            Flag::Block => ("--block", self.block.is_some()),
            Flag::Header => ("--header", self.header.is_some()),
            Flag::NoHeader => ("--no-header", self.header == Some(false)),
            Flag::Separator => ("--separator", self.separator.is_some()),
            Flag::Decimal => ("--decimal", self.decimal.is_some()),
            Flag::BallotRule => ("--ballot-rule", self.ballot_rule.is_some()),
            Flag::ZeroBased => ("--zero-based", self.zero_based),
            Flag::SkipBadRows => ("--skip-bad-rows", self.skip_bad_rows),
            Flag::Column => ("--column", !self.columns.is_empty()),
            Flag::Transpose => ("--transpose", self.transpose),
            Flag::LowestBest => ("--lowest-best", self.lowest_best),
            Flag::Pairs => ("--pairs", self.pairs.is_some()),
        }
    }

    /// Refuses the first of the flags that is given.
    pub(crate) fn refuse(&self, subject: &str, flags: &[Flag]) -> Result<()> {
        match flags.iter().map(|&flag| self.state(flag)).find(|&(_, is_given)| is_given) {
            Some((name, _)) => {
                Err(Fault::Option.says(format!("{name} does not apply to {subject}")))
            }
            None => Ok(()),
        }
    }
}
