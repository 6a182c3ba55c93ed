//! The flags that say how to read a file.

use crate::failure::{Failure, Outcome, usage};
use crate::session::Session;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use rankwise::SavedModel;
use rankwise::data::{Block, Dataset, Encoding, Unranked};
use rankwise::io::{self, BallotRule, Decimal, Layout, Pairs, ReadOptions, Report, Role, Source};
use rankwise::perm::Ordering;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// A flag's values by name, so that `--help` and completions list them.
pub(crate) fn choice<T: Copy + Send + Sync + 'static>(
    values: &[(&'static str, T)],
) -> impl TypedValueParser<Value = T> + use<T> {
    let values = values.to_vec();
    PossibleValuesParser::new(values.iter().map(|value| value.0)).try_map(move |name| {
        values.iter().find(|value| value.0 == name).map(|value| value.1).ok_or("unknown value")
    })
}

fn layouts() -> impl TypedValueParser<Value = Layout> {
    let named: Vec<_> = Layout::ALL.iter().map(|&layout| (layout.name(), layout)).collect();
    choice(&named)
}

fn column(text: &str) -> Result<(Role, String), String> {
    let (role, name) = text.split_once('=').unwrap_or((text, ""));
    match Role::ALL.iter().find(|known| known.name() == role) {
        Some(&role) if !name.is_empty() => Ok((role, name.into())),
        _ => {
            let roles: Vec<&str> = Role::ALL.iter().map(|role| role.name()).collect();
            Err(format!("give ROLE=NAME, where ROLE is one of {}", roles.join(", ")))
        }
    }
}

fn separator(text: &str) -> Result<u8, String> {
    match (text, text.as_bytes()) {
        ("tab" | "\\t", _) => Ok(b'\t'),
        ("space", _) => Ok(b' '),
        ("comma", _) => Ok(b','),
        ("semicolon", _) => Ok(b';'),
        (_, &[byte]) => Ok(byte),
        _ => Err("give one character, or tab, space, comma or semicolon".into()),
    }
}

/// The flags that any table takes.
#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct TableFlags {
    /// The character between cells, or tab or space
    #[arg(long, value_name = "CHAR", value_parser = separator)]
    separator: Option<u8>,
    /// The text encoding, such as windows-1251
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The decimal mark
    #[arg(long, value_parser = choice(&[("point", Decimal::Point), ("comma", Decimal::Comma)]))]
    decimal: Option<Decimal>,
    /// The sheet of a workbook, or the file in a zip archive
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The first row holds headings
    #[arg(long, conflicts_with = "no_header")]
    header: bool,
    /// The first row holds data
    #[arg(long)]
    no_header: bool,
}

impl TableFlags {
    pub(crate) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.separator, options.encoding, options.decimal) =
            (self.separator, self.encoding.clone(), self.decimal);
        (options.sheet, options.header) =
            (self.sheet.clone(), (self.header || self.no_header).then_some(self.header));
        options
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct Input {
    /// The data; - is standard input
    #[arg(help_heading = "Arguments")]
    pub(crate) file: PathBuf,
    /// What a row is
    #[arg(long, value_parser = layouts())]
    layout: Option<Layout>,
    /// What a column holds, by heading or number. Roles: judge, item, rank, score, winner, loser,
    /// first, second, outcome, first-score, second-score, best, worst
    #[arg(long, value_name = "ROLE=NAME", value_parser = column)]
    column: Vec<(Role, String)>,
    /// Items are in rows, with a column for each judge or event
    #[arg(long)]
    transpose: bool,
    /// The lowest score is best, as with times or errors
    #[arg(long)]
    lowest_best: bool,
    /// Take a judge's comparisons as parts of one ranking, or one by one
    #[arg(long, value_parser = choice(&[("one-ranking", Pairs::OneRanking), ("independent", Pairs::Independent)]))]
    pairs: Option<Pairs>,
    /// An unlisted item is below the listed ones, was not seen, or fills a free position
    #[arg(long, value_parser = choice(&[("last", Unranked::Last), ("unknown", Unranked::Unknown), ("gaps", Unranked::Gaps)]))]
    unranked: Option<Unranked>,
    /// The column of counts or weights
    #[arg(long, value_name = "COLUMN")]
    weights: Option<String>,
    /// Keep only these items
    #[arg(long, value_name = "A,B", value_parser = names)]
    items: Vec<Names>,
    /// Leave out these columns or items
    #[arg(long, value_name = "A,B", value_parser = names)]
    ignore: Vec<Names>,
    /// Keep only this block or survey question, by name or number
    #[arg(long, visible_alias = "question", value_name = "NAME")]
    block: Option<String>,
    /// In a cast vote record, stop at an overvote or two skips, or skip what is invalid
    #[arg(long, value_parser = choice(&[("stop", BallotRule::Stop), ("skip", BallotRule::Skip)]))]
    ballot_rule: Option<BallotRule>,
    /// Ranks and item numbers start at 0
    #[arg(long)]
    zero_based: bool,
    /// Set bad rows aside and count them
    #[arg(long)]
    skip_bad_rows: bool,
    #[command(flatten)]
    table: TableFlags,
}

/// Names given as `A,B,C` or `A > B > C`. A backslash keeps the next character in the name.
#[derive(Debug, Clone)]
pub(crate) struct Names(pub(crate) Vec<String>);

pub(crate) fn names(text: &str) -> Result<Names, String> {
    let (mark, mut names, mut characters) = (
        if text.contains(" > ") || !text.contains(',') { '>' } else { ',' },
        vec![String::new()],
        text.chars(),
    );
    while let Some(c) = characters.next() {
        let last = names.len() - 1;
        match c {
            '\\' => names[last].extend(characters.next()),
            _ if c == mark => names.push(String::new()),
            _ => names[last].push(c),
        }
    }
    let names: Vec<String> = names.iter().map(|name| name.trim().into()).collect();
    if names.iter().any(String::is_empty) {
        Err("a name is empty".into())
    } else {
        Ok(Names(names))
    }
}

pub(crate) fn flatten(lists: &[Names]) -> Vec<String> {
    lists.iter().flat_map(|list| list.0.clone()).collect()
}

impl Names {
    pub(crate) fn numbers(&self, block: &Block) -> Outcome<Vec<u32>> {
        self.0.iter().map(|name| block.item(name).map(|item| item as u32).map_err(usage)).collect()
    }

    pub(crate) fn ordering(&self, block: &Block) -> Outcome<Ordering> {
        let whole = Ordering::new(self.numbers(block)?)
            .ok()
            .filter(|order| order.n_items() == block.items().len());
        whole.ok_or_else(|| {
            usage(format!("a centre must list each of the {} items once", block.items().len()))
        })
    }
}

pub(crate) fn source(path: &Path) -> Source<'static> {
    if path == Path::new("-") {
        Source::reader("standard input", std::io::stdin())
    } else {
        Source::path(path)
    }
}

pub(crate) fn saved_model(path: &Path) -> Outcome<SavedModel> {
    let text = io::read_text(source(path))?;
    let hint =
        if text.trim_start().starts_with('{') { "" } else { "; the model comes before the data" };
    SavedModel::from_json(&text)
        .map_err(|error| Failure::Data(format!("{}: {error}{hint}", path.display())))
}

/// Reads judges' covariates.
pub(crate) fn covariates(
    path: &Path,
    encoding: &Encoding,
    mut options: ReadOptions,
    session: &Session,
) -> Outcome<io::Columns> {
    options.covariates = encoding
        .terms()
        .iter()
        .filter(|term| term.levels.is_empty())
        .map(|term| term.name.clone())
        .collect();
    let read = io::read_columns(source(path), &options)?;
    session.notice(&format!(
        "{}: read as covariates: {}",
        path.display(),
        judges(read.lines.len())
    ));
    read.notes.iter().for_each(|note| session.notice(&format!("note: {note}")));
    Ok(read)
}

pub(crate) fn judges(count: usize) -> String {
    format!("{count} judge{}", if count == 1 { "" } else { "s" })
}

/// A data set with how it was read.
pub(crate) struct Loaded {
    pub(crate) data: Dataset,
    pub(crate) report: Report,
}

impl Loaded {
    pub(crate) fn json(&self, rest: Value) -> Value {
        with_input(&self.data.item_labels(), self.data.total_weight(), &self.report, rest)
    }
}

pub(crate) fn merged(mut first: Value, second: Value) -> Value {
    if let (Some(first), Value::Object(second)) = (first.as_object_mut(), second) {
        first.extend(second);
    }
    first
}

/// The keys of every command that reads data, followed by its own.
pub(crate) fn with_input(items: &[String], total: f64, report: &Report, rest: Value) -> Value {
    let set_aside: Vec<_> = report
        .set_aside
        .iter()
        .map(|rows| json!({ "reason": rows.reason, "count": rows.count, "lines": rows.lines }))
        .collect();
    let input = json!({
        "read_as": report.read_as.name(),
        "rows_used": report.rows_used,
        "set_aside": set_aside,
        "ignored_columns": report.ignored_columns,
        "weight_column": report.weight_column,
        "unranked": report.unranked.map(Unranked::name),
        "first_row": report.first_row,
        "notes": report.notes,
    });
    merged(
        merged(json!({ "items": items, "n_observations": amount(total) }), rest),
        json!({ "input": input }),
    )
}

/// A whole amount without its `.0`.
pub(crate) fn amount(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < 9e15 { json!(value as i64) } else { json!(value) }
}

impl Input {
    pub(crate) fn options(&self) -> ReadOptions {
        let mut options = self.table.options();
        (options.layout, options.unranked, options.ballot_rule) =
            (self.layout, self.unranked, self.ballot_rule);
        (options.weights, options.block) = (self.weights.clone(), self.block.clone());
        (options.items, options.ignore) = (flatten(&self.items), flatten(&self.ignore));
        (options.zero_based, options.skip_bad_rows) = (self.zero_based, self.skip_bad_rows);
        options.columns.clone_from(&self.column);
        options.transpose = self.transpose;
        options.lowest_best = self.lowest_best;
        options.pairs = self.pairs;
        options
    }

    pub(crate) fn name(&self) -> String {
        if self.file == Path::new("-") {
            "standard input".into()
        } else {
            self.file.display().to_string()
        }
    }

    pub(crate) fn announce(&self, report: &Report, session: &Session) {
        session.notice(&format!("{}: {report}", self.name()));
        report.notes.iter().for_each(|notice| session.notice(&format!("note: {notice}")));
    }

    pub(crate) fn load_with(&self, options: &ReadOptions, session: &Session) -> Outcome<Loaded> {
        let (data, mut report) = io::read(source(&self.file), options)?;
        if data.judges().iter().any(|judge| judge.weight.fract() != 0.0) {
            report.notes.push("the weights are fractional: likelihoods, standard errors and chi-squared tests count them as judges, but resampling and permutation tests take each row as one judge".into());
        }
        self.announce(&report, session);
        Ok(Loaded { data, report })
    }

    /// Reads the data, keeping the `covariates` columns from being taken for items.
    pub(crate) fn load(&self, covariates: &[String], session: &Session) -> Outcome<Loaded> {
        let mut options = self.options();
        options.covariates = covariates.to_vec();
        self.load_with(&options, session)
    }
}
