//! What a layout says about a table.

use crate::collect::Collector;
use crate::error::{Fault, ReadError, Result, flag};
use crate::table::body::Body;
use crate::table::survey::Survey;
use crate::{Layout, Role};

/// A layout, as the list of all of them knows it.
pub(super) struct Kind {
    /// The values of `--layout` that allow it.
    pub(super) layouts: &'static [Layout],
    /// The roles of `--column` that it takes, besides the judge.
    pub(super) roles: &'static [Role],
    /// Whether `--lowest-best` can apply.
    pub(super) has_scores: bool,
    pub(super) offers: fn(&Survey<'_>) -> Vec<Offer>,
}

/// How much speaks for a reading.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    /// Nothing. The reading is only suggested in a refusal, or taken because the options state it.
    Hint,
    /// The cells fit the reading, as they might fit another.
    Weak,
    /// The headings say so, or the cells would hardly be so by chance.
    Clear,
}

/// The options that apply only to some readings, and what a reading expects of the rows.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Takes {
    pub(super) ballot_rule: bool,
    pub(super) pairs: bool,
    pub(super) lowest_best: bool,
    /// Whether the reader picks the question itself, row by row.
    pub(super) question: bool,
    pub(super) ragged_rows: bool,
    /// Whether an answer takes several rows, so that a column of `votes` belongs to the items.
    pub(super) several_rows: bool,
    /// Whether a column that the sample lacks could be one more item or position.
    pub(super) any_column: bool,
}

/// Parses the rows of a table.
pub(super) trait Reader {
    fn takes(&self) -> Takes;

    fn read(&self, body: &mut Body<'_, '_>, collector: &mut Collector<'_>) -> Result<()>;
}

/// One way to read a table.
pub(super) struct Offer {
    pub(super) evidence: Evidence,
    /// What the table then says, to follow "if".
    pub(super) meaning: String,
    /// The flags that state this reading.
    pub(super) flags: String,
    /// The columns that it explains, in rising order.
    pub(super) columns: Vec<usize>,
    /// The judge's column, if the reading needs it. It is then among `columns`.
    pub(super) judge: Option<usize>,
    /// What speaks against it, or what it leaves unexplained. Stating the layout overrules that.
    pub(super) doubt: Option<String>,
    /// The name by which `--question` picks it from the file's other questions.
    pub(super) question: Option<String>,
    /// What to tell the user if it is taken.
    pub(super) notes: Vec<String>,
    /// The error if the table cannot be read so, even when that is stated.
    pub(super) reader: Result<Box<dyn Reader>>,
}

impl Offer {
    pub(super) fn new(
        evidence: Evidence,
        meaning: impl Into<String>,
        flags: impl Into<String>,
        columns: impl IntoIterator<Item = usize>,
        reader: impl Reader + 'static,
    ) -> Self {
        let unread = Self::unreadable(evidence, meaning, flags, columns, String::new());
        Self { doubt: None, reader: Ok(Box::new(reader)), ..unread }
    }

    /// A reading that needs more flags before it can be carried out.
    pub(super) fn unreadable(
        evidence: Evidence,
        meaning: impl Into<String>,
        flags: impl Into<String>,
        columns: impl IntoIterator<Item = usize>,
        doubt: String,
    ) -> Self {
        let mut columns: Vec<usize> = columns.into_iter().collect();
        columns.sort_unstable();
        columns.dedup();
        let meaning = meaning.into();
        let flags = flags.into();
        Self {
            evidence,
            reader: Err(Fault::Ambiguous.says(format!("{doubt}; pass {flags} if {meaning}"))),
            meaning,
            flags,
            columns,
            judge: None,
            doubt: Some(doubt),
            question: None,
            notes: Vec::new(),
        }
    }

    /// Keeps the first doubt that is raised.
    pub(super) fn doubting(self, doubt: Option<String>) -> Self {
        Self { doubt: self.doubt.or(doubt), ..self }
    }

    pub(super) fn failing(self, error: Option<ReadError>) -> Self {
        Self { reader: error.map_or(self.reader, Err), ..self }
    }

    pub(super) fn answering(self, name: impl Into<String>) -> Self {
        Self { question: Some(name.into()), ..self }
    }

    pub(super) fn noting(mut self, notes: impl IntoIterator<Item = String>) -> Self {
        self.notes.extend(notes);
        self
    }

    pub(super) fn with_judge(mut self, judge: Option<usize>) -> Self {
        if let Some(judge) = judge
            && let Err(at) = self.columns.binary_search(&judge)
        {
            self.columns.insert(at, judge);
        }
        Self { judge, ..self }
    }

    pub(super) fn explains(&self, column: usize) -> bool {
        self.columns.binary_search(&column).is_ok()
    }
}

/// `--column ROLE=NAME` for each of some columns.
pub(super) fn column_flags(survey: &Survey<'_>, roles: &[(Role, usize)]) -> String {
    let spell = |&(role, column): &(Role, usize)| {
        flag("column", &format!("{}={}", role.name(), survey.table.address(column)))
    };
    roles.iter().map(spell).collect::<Vec<_>>().join(" ")
}

/// 0 means unranked, unless the file counts from 0, and then every list has exactly one.
pub(super) fn check_zeros<'a>(
    survey: &Survey<'_>,
    mut lists: impl Iterator<Item = impl Iterator<Item = &'a str>>,
) -> Option<ReadError> {
    let options = survey.options;
    let is_zero = |cell: &&str| cell.parse() == Ok(0.0);
    let is_in_doubt = !options.zero_based
        && options.unranked.is_none()
        && lists.all(|list| list.filter(is_zero).count() == 1);
    is_in_doubt.then(|| {
        Fault::Ambiguous.says("every answer has one 0; pass --zero-based if counting starts at 0, or --unranked last if 0 means unranked")
    })
}

/// What to add to a reading of scores, unless the options say already which end is best.
pub(super) fn lowest_best_advice(survey: &Survey<'_>) -> &'static str {
    if survey.options.lowest_best { "" } else { ", with --lowest-best if the lowest is best" }
}
