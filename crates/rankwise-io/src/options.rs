use rankwise_data::Unranked;

/// What a row of a table is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// One judge: a column for each item, holding its rank.
    Ranks,
    /// One judge: a column for each position, or one cell like `B > C = A`.
    Orderings,
    /// One comparison: winner, loser and perhaps a judge.
    Pairs,
    /// One item's wins over each other item.
    Matrix,
    /// One judge's rank for one item.
    Long,
    /// One judge: a column for each item, holding a rating, where higher is better.
    Ratings,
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
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// The rule for cast vote records.
    pub ballot_rule: Option<BallotRule>,
    /// Ranks and item numbers start at 0.
    pub zero_based: bool,
    /// Set bad rows aside and count them, rather than stop at the first.
    pub skip_bad_rows: bool,
}
