//! Writers, which say what a format cannot hold.

mod files;
mod preflib;
mod tables;

use crate::formats::json::{self, Entry};
use crate::{ReadOptions, Source};
pub use files::{write_atomically, write_csv};
use rankwise_data::{Column, Dataset, Kind, Unranked};
use std::io;
pub use tables::write_rankings;

/// A form to write a data set in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// CSV with a column for each item.
    Ranks,
    /// CSV with a column for each position, or with one cell like `B > C = A` if there are ties.
    Orderings,
    /// PrefLib's current format.
    PrefLib,
    /// JSON, which loses nothing.
    Json,
}

/// How to write a data set. Start from [`WriteOptions::new`], or pass a [`Format`] alone.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The form to write.
    pub format: Format,
    /// If true, equal answers are merged under a count; if false, counts are expanded to repeated
    /// rows. By default each record stays as it is.
    pub counted: Option<bool>,
}

impl WriteOptions {
    /// The defaults for a format.
    pub fn new(format: Format) -> Self {
        Self { format, counted: None }
    }
}

impl From<Format> for WriteOptions {
    fn from(format: Format) -> Self {
        Self::new(format)
    }
}

/// A data set in some format.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    /// The file's content.
    pub bytes: Vec<u8>,
    /// What the content does not hold, and what it takes to read it back.
    pub losses: Vec<String>,
}

fn refusal(message: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, message)
}

/// The most rows that whole counts are expanded to.
const MAX_ROWS: f64 = 5e7;

/// The records to write, and the other columns with a cell for each.
fn entries(data: &Dataset, counted: Option<bool>) -> io::Result<(Vec<Entry>, Vec<Column>)> {
    if counted == Some(true) {
        let entry = |(row, &weight): (usize, &f64)| Entry { row, weight, judge: None };
        return Ok((data.weights().iter().enumerate().map(entry).collect(), Vec::new()));
    }
    let entry = |record: usize| Entry {
        row: data.judges()[record].row,
        weight: data.judges()[record].weight,
        judge: data.panel().map(|panel| panel.judge_of(record)),
    };
    let records = 0..data.n_judges();
    if counted.is_none() {
        return Ok((records.map(entry).collect(), data.columns().to_vec()));
    }

    if data.judges().iter().any(|judge| judge.weight.fract() != 0.0)
        || data.total_weight() > MAX_ROWS
    {
        return Err(refusal(
            "only whole counts, up to 50 million in all, can become repeated rows; keep the counts",
        ));
    }
    let repeated =
        records.flat_map(|record| std::iter::repeat_n(record, entry(record).weight as usize));
    let repeat_cells = |column: &Column| {
        Column::new(column.name(), repeated.clone().map(|record| column.cell(record)))
    };
    let columns = data.columns().iter().map(repeat_cells).collect();
    Ok((repeated.map(|record| Entry { weight: 1.0, ..entry(record) }).collect(), columns))
}

/// Writes a data set.
///
/// ```
/// use rankwise_io::{Format, ReadOptions, Source, read, write};
///
/// let file = Source::bytes("drinks.csv", "Tea,Coffee\n2,1\n");
/// let (data, _) = read(file, &ReadOptions::default())?;
/// assert_eq!(write(&data, Format::Orderings)?.bytes, b"rank1,rank2\nCoffee,Tea\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// [`io::ErrorKind::InvalidInput`] where the format cannot express the answers.
pub fn write(data: &Dataset, options: impl Into<WriteOptions>) -> io::Result<Written> {
    let WriteOptions { format, counted } = options.into();
    let rows = || data.blocks().iter().flat_map(|block| block.rows().iter());
    if format != Format::Json && rows().any(|row| row.kind() == Kind::Pairs) {
        return Err(refusal("a judge's pairwise comparisons are no ranking; write them as JSON"));
    }
    let counted = if format == Format::PrefLib { Some(true) } else { counted };
    let is_merged = counted == Some(true);
    let (entries, columns) = entries(data, counted)?;
    let mut losses = Vec::new();
    if is_merged && !data.columns().is_empty() {
        let names: Vec<&str> = data.columns().iter().map(Column::name).collect();
        losses.push(format!("merged rows have no place for the columns {}", names.join(", ")));
    }
    let bytes = match format {
        Format::Json => {
            return Ok(Written { bytes: json::write(data, &entries, &columns)?, losses });
        }
        Format::PrefLib => preflib::write(data, &mut losses)?,
        _ => tables::write(data, format, &entries, &columns, is_merged)?,
    };

    let mut meanings: Vec<Unranked> = rows().filter_map(json::meaning).collect();
    meanings.sort_by_key(|&meaning| meaning.name());
    meanings.dedup();
    match meanings[..] {
        [] | [Unranked::Last] => {}
        [only] => losses.push(format!(
            "the file does not say what unranked means; read it with --unranked {}",
            only.name()
        )),
        _ => losses.push("the rows differ in what unranked means, which only JSON keeps".into()),
    }
    let options = ReadOptions { unranked: meanings.first().copied(), ..ReadOptions::default() };
    losses.extend(check(data, &bytes, format, options));
    Ok(Written { bytes, losses })
}

/// Reads the result back, so that no way for a name or a column to get lost goes unmentioned.
fn check(data: &Dataset, bytes: &[u8], format: Format, options: ReadOptions) -> Option<String> {
    let again = |options: &ReadOptions| {
        crate::read(Source::bytes("the output", bytes), options).map(|read| read.0)
    };
    let (back, flag) = match again(&options) {
        Err(error) if error.fault == crate::Fault::Ambiguous && format == Format::Ranks => {
            let stated =
                ReadOptions { layout: Some(crate::Layout::Ranks), header: Some(true), ..options };
            (again(&stated), Some("the headings do not show the layout; read the file with --layout ranks --header".to_owned()))
        }
        other => (other, None),
    };
    let back = match back {
        Ok(back) => back,
        Err(error) => {
            return Some(format!(
                "the file does not read back without options ({}); JSON does",
                error.message
            ));
        }
    };
    let (before, after) = (data.item_labels(), back.item_labels());
    let sets =
        [&before, &after].map(|labels| labels.iter().collect::<std::collections::BTreeSet<_>>());
    let differing: Vec<_> = sets[0].symmetric_difference(&sets[1]).collect();
    if !differing.is_empty() {
        return Some(format!(
            "these items do not read back as they are: {}; JSON keeps them",
            crate::error::some_of(&differing)
        ));
    }
    let (written, read) = (data.total_weight(), back.total_weight());
    if (written - read).abs() > 1e-9 * written {
        return Some(format!(
            "the weights add up to {read} when read back, not {written}; JSON keeps them"
        ));
    }
    flag.or((before != after).then(|| "the items read back in another order".into()))
}
