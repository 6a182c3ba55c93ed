//! The entry points: each picks the reader that the content calls for.

use crate::collect::{Collector, Names, check_total};
use crate::detect::Table;
use crate::error::{Fault, ReadError, Result};
use crate::formats::covariates::Covariate;
use crate::formats::{json, matrix, preflib, table};
use crate::source::Content;
use crate::text::records::{Delimited, Record, Records};
use crate::text::{lines::Lines, workbook};
use crate::{Layout, ReadAs, ReadOptions, Report, Source};
use rankwise_data::{Column, Dataset, PairTable};

/// One block's pair table with its names.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct NamedTable {
    /// The block's name; empty where there is only one.
    pub name: String,
    /// The items' names.
    pub items: Vec<String>,
    /// The table.
    pub table: PairTable,
}

/// A square table of numbers.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Matrix {
    /// The names of the rows and columns.
    pub items: Vec<String>,
    /// Row after row. The diagonal and empty cells are NaN.
    pub values: Vec<f64>,
}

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
    Whole(Dataset, Report),
    Wins(Matrix, Report),
}

fn named<T>(source: Source<'_>, read: impl FnOnce(Source<'_>) -> Result<T>) -> Result<T> {
    let file = source.name.clone();
    read(source).map_err(|error| ReadError { file, ..error })
}

fn records<'a>(
    content: Content<'a>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Records<'a>> {
    Ok(match content {
        Content::Text(stream, head) => {
            Records::Text(Box::new(Delimited::new(stream, &head, options)?))
        }
        Content::Workbook(bytes) => {
            Records::Sheet(workbook::sheet(&bytes, options, notes)?.into_iter())
        }
    })
}

fn matrix_of(
    content: Content<'_>,
    options: &ReadOptions,
    mut report: Report,
) -> Result<(Matrix, Report)> {
    let found =
        matrix::read(records(content, options, &mut report.notes)?, options, &mut report.notes)?;
    let (read_as, n) = (ReadAs::Table(Layout::Matrix), found.items.len());
    Ok((found, Report { read_as, n_items: vec![n], rows_used: n, ..report }))
}

/// Refuses the first of the flags that was given.
fn refuse(format: &str, flags: &[(&str, bool)]) -> Result<()> {
    flags.iter().find(|flag| flag.1).map_or(Ok(()), |flag| {
        Err(Fault::Option.says(format!("{} does not apply to {format}", flag.0)))
    })
}

fn parse<'a>(
    source: Source<'_>,
    options: &'a ReadOptions,
    tables_only: bool,
) -> Result<Parsed<'a>> {
    let mut collector = Box::new(Collector::new(options, tables_only));
    let content = source.open(options, &mut collector.report.notes)?;
    let (weights, ballots) = (
        ("--weights", options.weights.is_some()),
        ("--ballot-rule", options.ballot_rule.is_some()),
    );
    let of_tables = [
        weights,
        ballots,
        ("--separator", options.separator.is_some()),
        ("--header", options.header.is_some()),
        ("--decimal", options.decimal.is_some()),
    ];
    let (unranked, block) =
        (("--unranked", options.unranked.is_some()), ("--block", options.block.is_some()));
    let (items, ignore) =
        (("--items", !options.items.is_empty()), ("--ignore", !options.ignore.is_empty()));
    let zero_based = ("--zero-based", options.zero_based);
    let is_matrix = options.layout == Some(Layout::Matrix);
    let (is_json, version) = match &content {
        Content::Text(_, head) if !is_matrix => (
            head.trim_start()
                .strip_prefix('{')
                .is_some_and(|rest| rest.trim_start().starts_with('"')),
            preflib::recognise(head),
        ),
        _ => (false, None),
    };
    match (content, version) {
        (Content::Text(stream, _), _) if is_json => {
            refuse(
                "JSON data",
                &[
                    &of_tables[..],
                    &[("--layout", options.layout.is_some()), unranked, items, ignore, zero_based],
                ]
                .concat(),
            )?;
            let data = json::read(stream)?;
            let data = options
                .block
                .as_ref()
                .map_or(Ok(None), |name| data.select_block(name).map(Some))?
                .unwrap_or(data);
            check_total(data.total_weight())?;
            let n_items = data.blocks().iter().map(|block| block.items().len()).collect();
            let report = Report {
                read_as: ReadAs::Json,
                n_items,
                rows_used: data.n_judges(),
                ..collector.report
            };
            return Ok(Parsed::Whole(data, report));
        }
        (Content::Text(stream, _), Some(version))
            if options.layout.is_none() || version == preflib::Version::Current =>
        {
            refuse(
                "a PrefLib file",
                &[
                    &of_tables[..],
                    &[
                        (
                            "--layout",
                            options.layout.is_some_and(|layout| layout != Layout::Orderings),
                        ),
                        block,
                    ],
                ]
                .concat(),
            )?;
            preflib::read(Lines::new(stream), version, &mut collector)?;
        }
        (content, _) if is_matrix => {
            refuse("a matrix", &[weights, ballots, unranked, block, items, ignore, zero_based])?;
            let (mut wins, mut report) = matrix_of(content, options, collector.report)?;
            report.notes.extend(matrix::settle_wins(&mut wins));
            (report.n_items, report.rows_used) = (vec![wins.items.len()], wins.items.len());
            return Ok(Parsed::Wins(wins, report));
        }
        (content, _) => {
            table::read(records(content, options, &mut collector.report.notes)?, &mut collector)?
        }
    }
    Ok(Parsed::Rows(collector))
}

/// Reads a data set. A matrix of wins becomes one weighted comparison for each cell.
pub fn read(source: Source<'_>, options: &ReadOptions) -> Result<(Dataset, Report)> {
    named(source, |source| match parse(source, options, false)? {
        Parsed::Rows(collector) => collector.into_dataset(),
        Parsed::Whole(data, report) => Ok((data, report)),
        Parsed::Wins(wins, report) => {
            let (mut collector, n) = (Collector::new(options, false), wins.items.len());
            (collector.pairs, collector.blocks) =
                (true, vec![(String::new(), Names::declared(wins.items))]);
            for (cell, &weight) in wins.values.iter().enumerate().filter(|cell| *cell.1 > 0.0) {
                collector.add_part(&[((cell / n) as u32, (cell % n) as u32)], false);
                collector.end_answer(Ok(weight), (cell / n + 1) as u64)?;
            }
            Ok((collector.into_dataset()?.0, report))
        }
    })
}

/// Reads only each block's pair table, in memory that does not grow with the number of rows.
///
/// The exceptions are rows with gaps, and layouts in which a judge takes several rows.
pub fn read_pair_tables(
    source: Source<'_>,
    options: &ReadOptions,
) -> Result<(Vec<NamedTable>, Report)> {
    named(source, |source| match parse(source, options, true)? {
        Parsed::Rows(collector) => collector.into_tables(),
        Parsed::Whole(data, report) => Ok((NamedTable::all_of(&data)?, report)),
        Parsed::Wins(Matrix { items, values }, report) => Ok((
            vec![NamedTable {
                name: String::new(),
                table: PairTable::from_wins(items.len(), values)?,
                items,
            }],
            report,
        )),
    })
}

/// Reads a square table whose cells may be fractions like `1/3`.
pub fn read_matrix(source: Source<'_>, options: &ReadOptions) -> Result<(Matrix, Report)> {
    named(source, |source| {
        let mut report = Report::default();
        let options = ReadOptions { layout: Some(Layout::Matrix), ..options.clone() };
        matrix_of(source.open(&options, &mut report.notes)?, &options, report)
    })
}

/// Reads a whole text of up to 256 MiB, such as a saved model, in any encoding that tables may have.
#[doc(hidden)]
pub fn read_text(source: Source<'_>) -> Result<String> {
    const LIMIT: u64 = 256 << 20;
    named(source, |source| {
        let Content::Text(stream, _) = source.open(&ReadOptions::default(), &mut Vec::new())?
        else {
            return Err(Fault::Format.says("this is a workbook, where a text file is needed"));
        };
        let mut text = String::new();
        if std::io::Read::read_to_string(&mut std::io::Read::take(stream, LIMIT), &mut text)? as u64
            == LIMIT
        {
            return Err(Fault::TooLarge.says(
                "the text is longer than the limit of 256 MiB; check that it is the right file",
            ));
        }
        Ok(text)
    })
}

/// Reads a table with headings as columns of text. Numbers in the [`covariates`](ReadOptions::covariates)
/// lose their decimal commas and thousands marks.
pub fn read_columns(source: Source<'_>, options: &ReadOptions) -> Result<Columns> {
    named(source, |source| {
        let of_rankings = [
            ("--layout", options.layout.is_some()),
            ("--unranked", options.unranked.is_some()),
            ("--weights", options.weights.is_some()),
            ("--block", options.block.is_some()),
            ("--ballot-rule", options.ballot_rule.is_some()),
            ("--items", !options.items.is_empty()),
            ("--ignore", !options.ignore.is_empty()),
            ("--zero-based", options.zero_based),
            ("--skip-bad-rows", options.skip_bad_rows),
            ("--no-header", options.header == Some(false)),
        ];
        refuse("a table of covariates", &of_rankings)?;
        let (mut notes, options) =
            (Vec::new(), ReadOptions { header: Some(true), ..options.clone() });
        let mut records = records(source.open(&options, &mut notes)?, &options, &mut notes)?;
        let table = Table::read(&mut records, &options, &mut notes)?;
        let mut columns: Vec<Column> =
            (0..table.width).map(|column| Column::new(table.label(column), [""; 0])).collect();
        let (mut lines, mut record) = (Vec::new(), Record::default());
        let covariate = |column| Covariate::new(&table, column, records.separator(), &options);
        let covariates: Vec<_> = (0..table.width).map(covariate).collect();
        let mut add = |record: &Record| {
            if record.extent() > table.width {
                return Err(Fault::Format
                    .says("the row has more cells than there are headings; remove the extra ones")
                    .at(record.line));
            } else if record.extent() > 0 {
                for (column, covariate) in columns.iter_mut().zip(&covariates) {
                    column.push(&covariate.cell(&table, record)?);
                }
                lines.push(record.line);
            }
            Ok(())
        };
        table.rows.iter().try_for_each(&mut add)?;
        while records.next(&mut record)? {
            add(&record)?;
        }
        Ok(Columns { columns, lines, notes })
    })
}
