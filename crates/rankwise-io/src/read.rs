//! The entry points: each picks the reader that the content calls for.

use crate::collect::{Collector, Form, JudgeId, NamedTable, Names, Unlisted};
use crate::collect::{check_total, first_record, panel_note};
use crate::error::{Fault, ReadError, Result};
use crate::formats::{abif, blt, json, preflib};
use crate::layouts::{self, matrix};
use crate::options::Flag;
use crate::source::Content;
use crate::table::covariates::Covariate;
use crate::table::header;
use crate::text::delimited::Delimited;
use crate::text::json_lines::{self, JsonLines};
use crate::text::lines::Lines;
use crate::text::record::Record;
use crate::text::records::Records;
use crate::text::stream::Stream;
use crate::{Layout, Matrix, ReadAs, ReadOptions, Report, Source};
use rankwise_data::{Column, Dataset, PairTable};
use std::io::Read;

/// A table of text, such as new judges' covariates.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Columns {
    /// The columns.
    pub columns: Vec<Column>,
    /// Each row's line.
    pub lines: Vec<u64>,
    /// Defaults that mattered, and doubts.
    pub notes: Vec<String>,
}

enum Parsed<'a> {
    Rows(Box<Collector<'a>>),
    Whole(Box<Dataset>, Report),
    Wins(Matrix, Report),
}

/// What the first lines of a text show it to be.
enum Format {
    PrefLib(preflib::Version),
    Blt,
    Abif,
    Json,
    Table,
}

impl Format {
    /// A format whose mark is only a pattern of numbers gives way to a layout that is stated.
    fn of(head: &str, layout: Option<Layout>) -> Self {
        let may_be_ballots = layout.is_none_or(|layout| layout == Layout::Orderings);
        match preflib::recognise(head) {
            _ if layout == Some(Layout::Matrix) => Self::Table,
            Some(version) if version == preflib::Version::Current || layout.is_none() => {
                Self::PrefLib(version)
            }
            _ if may_be_ballots && blt::recognise(head) => Self::Blt,
            _ if may_be_ballots && abif::recognise(head) => Self::Abif,
            _ if json::recognise(head) && !json_lines::recognise(head) => Self::Json,
            _ => Self::Table,
        }
    }
}

/// Puts the file's name into the error.
fn named<T>(source: Source<'_>, read: impl FnOnce(Source<'_>) -> Result<T>) -> Result<T> {
    let file = source.name.clone();
    read(source).map_err(|error| ReadError { file, ..error })
}

fn records<'a>(content: Content<'a>, options: &ReadOptions) -> Result<Records<'a>> {
    let (stream, head) = match content {
        Content::Sheet(rows) => return Ok(Records::Sheet(rows.into_iter())),
        Content::Text { stream, head } => (stream, head),
    };
    if json_lines::recognise(&head) {
        options.refuse("JSON Lines", &[Flag::Separator])?;
        return Ok(Records::Json(Box::new(JsonLines::new(stream, &head)?)));
    }
    let inside_list = head.trim_start().strip_prefix('[').map(str::trim_start);
    if inside_list.is_some_and(|rest| json::recognise(rest) || rest.starts_with('[')) {
        return Err(json::foreign("it is one list of records"));
    }
    Ok(Records::Text(Box::new(Delimited::new(stream, &head, options)?)))
}

fn parse_matrix(
    content: Content<'_>,
    options: &ReadOptions,
    mut report: Report,
) -> Result<(Matrix, Report)> {
    let matrix = matrix::read(records(content, options)?, options, &mut report.notes)?;
    let n = matrix.items.len();
    Ok((
        matrix,
        Report { read_as: ReadAs::Table(Layout::Matrix), n_items: vec![n], rows_used: n, ..report },
    ))
}

fn parse_wins<'a>(
    content: Content<'_>,
    options: &ReadOptions,
    report: Report,
) -> Result<Parsed<'a>> {
    use Flag::*;
    let of_rows =
        [Weights, BallotRule, Unranked, Block, Items, Ignore, ZeroBased, Column, LowestBest, Pairs];
    options.refuse("a matrix", &of_rows)?;
    let (mut wins, mut report) = parse_matrix(content, options, report)?;
    report.notes.extend(wins.settle_wins());
    report.n_items = vec![wins.items.len()];
    report.rows_used = wins.items.len();
    report.first_row = wins.first_win();
    Ok(Parsed::Wins(wins, report))
}

fn parse_json<'a>(
    stream: Stream<'_>,
    options: &ReadOptions,
    mut report: Report,
) -> Result<Parsed<'a>> {
    use Flag::*;
    options.refuse("JSON data", &Flag::OF_TABLES)?;
    options.refuse("JSON data", &[BallotRule, Layout, Unranked, Items, Ignore, ZeroBased])?;
    if options.pairs == Some(crate::Pairs::OneRanking) {
        return Err(Fault::Option
            .says("JSON data keep each judge's comparisons as they were saved; drop --pairs"));
    }
    let mut data = json::read(stream, options.pairs.is_some())?;
    if let Some(name) = &options.block {
        data = data.select_block(name)?;
    }
    check_total(data.total_weight())?;
    report.read_as = ReadAs::Json;
    report.n_items = data.blocks().iter().map(|block| block.items().len()).collect();
    report.rows_used = data.n_judges();
    report.first_row = first_record(&data);
    report.notes.extend(panel_note(&data));
    Ok(Parsed::Whole(Box::new(data), report))
}

/// Refuses the options that no file of counted orders takes, and `others`.
fn refuse_for_orders(subject: &str, options: &ReadOptions, others: &[Flag]) -> Result<()> {
    options.refuse(subject, &Flag::OF_TABLES)?;
    options.refuse(subject, &[Flag::Block, Flag::Pairs])?;
    if options.layout != Some(Layout::Orderings) {
        options.refuse(subject, &[Flag::Layout])?;
    }
    options.refuse(subject, others)
}

fn parse<'a>(
    source: Source<'_>,
    options: &'a ReadOptions,
    tables_only: bool,
) -> Result<Parsed<'a>> {
    let mut collector = Box::new(Collector::new(options, tables_only));
    let content = source.open(options, &mut collector.report.notes)?;
    let format = match &content {
        Content::Text { head, .. } => Format::of(head, options.layout),
        Content::Sheet(_) => Format::Table,
    };
    match (format, content) {
        (Format::Json, Content::Text { stream, .. }) => {
            return parse_json(stream, options, collector.report);
        }
        (Format::PrefLib(version), Content::Text { stream, .. }) => {
            refuse_for_orders("a PrefLib file", options, &[Flag::BallotRule])?;
            preflib::read(Lines::new(stream), version, &mut collector)?;
        }
        (Format::Blt, Content::Text { stream, .. }) => {
            refuse_for_orders("a BLT file", options, &[Flag::ZeroBased])?;
            blt::read(Lines::new(stream), &mut collector)?;
        }
        (Format::Abif, Content::Text { stream, .. }) => {
            refuse_for_orders("an ABIF file", options, &[Flag::ZeroBased])?;
            abif::read(Lines::new(stream), &mut collector)?;
        }
        (_, content) if options.layout == Some(Layout::Matrix) => {
            return parse_wins(content, options, collector.report);
        }
        (_, content) => layouts::read(records(content, options)?, &mut collector)?,
    }
    Ok(Parsed::Rows(collector))
}

/// One weighted comparison for each cell with any wins.
fn comparisons_of(wins: Matrix, options: &ReadOptions) -> Result<Dataset> {
    let n = wins.items.len();
    let mut collector = Collector::new(options, false);
    collector.unlisted = Unlisted::Unseen;
    collector.set_names(Names::declared(wins.items));
    for (cell, &weight) in wins.values.iter().enumerate().filter(|&(_, &weight)| weight > 0.0) {
        let (winner, loser) = (cell / n, cell % n);
        collector.add_part(&[(winner as u32, 0), (loser as u32, 1)], Form::Ranked);
        collector.end_answer(Ok(weight), winner as u64 + 1, JudgeId::UNKNOWN)?;
    }
    Ok(collector.into_dataset()?.0)
}

/// Reads a data set. A matrix of wins becomes one weighted comparison for each cell.
///
/// ```
/// use rankwise_io::{ReadOptions, Source, read};
///
/// let text = "home,away,home_score,away_score\nNorth,South,0,2\nSouth,East,1,1\n";
/// let (data, report) = read(Source::bytes("league.csv", text), &ReadOptions::default())?;
/// assert_eq!(data.item_labels(), ["North", "South", "East"]);
/// assert_eq!(report.first_row, "line 2: South > North");
/// # Ok::<(), rankwise_io::ReadError>(())
/// ```
///
/// # Errors
/// A [`ReadError`] with the place and the remedy, whose [`Fault`] says whether the file, one of its
/// rows or an option is wrong. A table that does not show how it is meant is [`Fault::Ambiguous`].
pub fn read(source: Source<'_>, options: &ReadOptions) -> Result<(Dataset, Report)> {
    named(source, |source| match parse(source, options, false)? {
        Parsed::Rows(collector) => collector.into_dataset(),
        Parsed::Whole(data, report) => Ok((*data, report)),
        Parsed::Wins(wins, report) => Ok((comparisons_of(wins, options)?, report)),
    })
}

/// Reads only each block's pair table, in memory that does not grow with the number of rows.
///
/// The exceptions are rows with gaps, long and transposed tables, and comparisons by named judges.
/// Those take 16 bytes each until some judge repeats a pair, and are read whole under
/// [`Pairs::OneRanking`](crate::Pairs::OneRanking).
///
/// ```
/// use rankwise_io::{ReadOptions, Source, read_pair_tables};
///
/// let file = Source::bytes("drinks.csv", "Tea,Coffee,count\n1,2,7\n2,1,4\n");
/// let (tables, _) = read_pair_tables(file, &ReadOptions::default())?;
/// assert_eq!(tables[0].table.wins(0, 1), 7.0);
/// # Ok::<(), rankwise_io::ReadError>(())
/// ```
///
/// # Errors
/// As [`read`], and [`Fault::TooLarge`] beyond [`PairTable::MAX_ITEMS`].
pub fn read_pair_tables(
    source: Source<'_>,
    options: &ReadOptions,
) -> Result<(Vec<NamedTable>, Report)> {
    named(source, |source| match parse(source, options, true)? {
        Parsed::Rows(collector) => collector.into_tables(),
        Parsed::Whole(data, report) => Ok((NamedTable::all_of(&data)?, report)),
        Parsed::Wins(Matrix { items, values }, report) => {
            let table = PairTable::from_wins(items.len(), values)?;
            Ok((vec![NamedTable { name: String::new(), items, table }], report))
        }
    })
}

/// Reads a square table whose cells may be fractions like `1/3`.
///
/// ```
/// use rankwise_io::{ReadOptions, Source, read_matrix};
///
/// let file = Source::bytes("ratios.csv", ",Price,Taste\nPrice,1,1/4\nTaste,4,1\n");
/// let (matrix, _) = read_matrix(file, &ReadOptions::default())?;
/// assert_eq!(matrix.values[1], 0.25);
/// # Ok::<(), rankwise_io::ReadError>(())
/// ```
///
/// # Errors
/// [`Fault::Format`] if the table is not square, or a cell is no number from 0 up.
pub fn read_matrix(source: Source<'_>, options: &ReadOptions) -> Result<(Matrix, Report)> {
    named(source, |source| {
        let mut report = Report::default();
        let options = ReadOptions { layout: Some(Layout::Matrix), ..options.clone() };
        parse_matrix(source.open(&options, &mut report.notes)?, &options, report)
    })
}

/// Reads a whole text of up to 256 MiB, such as a saved model, in any encoding that tables may have.
///
/// # Errors
/// [`Fault::Format`] for a workbook, and [`Fault::TooLarge`] for a longer text.
#[doc(hidden)]
pub fn read_text(source: Source<'_>) -> Result<String> {
    const LIMIT: u64 = 256 << 20;
    named(source, |source| {
        let Content::Text { stream, .. } = source.open(&ReadOptions::default(), &mut Vec::new())?
        else {
            return Err(Fault::Format.says("this is a workbook, where a text file is needed"));
        };
        let mut text = String::new();
        if stream.take(LIMIT).read_to_string(&mut text)? as u64 == LIMIT {
            let message =
                "the text is longer than the limit of 256 MiB; check that it is the right file";
            return Err(Fault::TooLarge.says(message));
        }
        Ok(text)
    })
}

/// Reads a table with headings as columns of text. Numbers in the [`covariates`](ReadOptions::covariates)
/// lose their decimal commas and thousands marks.
///
/// ```
/// use rankwise_io::{ReadOptions, Source, read_columns};
///
/// let file = Source::bytes("judges.csv", "Age,Town\n31,Leeds\n");
/// let read = read_columns(file, &ReadOptions::default())?;
/// assert_eq!(read.columns[1].cell(0), "Leeds");
/// # Ok::<(), rankwise_io::ReadError>(())
/// ```
///
/// # Errors
/// [`Fault::Option`] for an option that applies only to rankings, and [`Fault::Format`] for a row
/// with more cells than there are headings.
pub fn read_columns(source: Source<'_>, options: &ReadOptions) -> Result<Columns> {
    named(source, |source| {
        use Flag::*;
        let of_rankings = [
            Layout,
            Unranked,
            Weights,
            Block,
            BallotRule,
            Items,
            Ignore,
            ZeroBased,
            SkipBadRows,
            NoHeader,
            Column,
            Transpose,
            LowestBest,
            Pairs,
        ];
        options.refuse("a table of covariates", &of_rankings)?;
        parse_columns(source, &ReadOptions { header: Some(true), ..options.clone() })
    })
}

fn parse_columns(source: Source<'_>, options: &ReadOptions) -> Result<Columns> {
    let mut notes = Vec::new();
    let mut records = records(source.open(options, &mut notes)?, options)?;
    let table = header::read(&mut records, options, &mut notes)?;
    if let Some(error) = table.broken_rows.first() {
        return Err(ReadError { fault: Fault::Format, ..error.clone() });
    }
    let covariates: Vec<_> =
        (0..table.width).map(|column| Covariate::new(&table, column, options)).collect();
    let mut columns: Vec<_> =
        (0..table.width).map(|column| Column::new(table.label(column), [""; 0])).collect();
    let mut lines = Vec::new();
    let mut add = |record: &Record| {
        if record.extent() > table.width {
            let message = "the row has more cells than there are headings; remove the extra ones";
            return Err(Fault::Format.says(message).at(record.line));
        }
        if record.extent() > 0 {
            for (column, covariate) in columns.iter_mut().zip(&covariates) {
                column.push(&covariate.cell(&table, record)?);
            }
            lines.push(record.line);
        }
        Ok(())
    };
    table.rows.iter().try_for_each(&mut add)?;
    let mut record = Record::default();
    while records.next(&mut record)? {
        add(&record)?;
    }
    Ok(Columns { columns, lines, notes })
}
