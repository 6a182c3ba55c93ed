//! Takes the sample of a table, and finds its headings below any title rows.

use super::first_row::{first_rows, starts_with_header};
use super::headings;
use super::profile::{Profile, is_text};
use super::sample::{SAMPLE_ROWS, Table, usual};
use super::titles::count_titles;
use crate::error::{Fault, Result, some_of};
use crate::text::cells;
use crate::text::record::Record;
use crate::text::records::Records;
use crate::{Layout, ReadOptions};
use std::collections::HashSet;

const SAMPLE_BYTES: usize = 16 << 20;
/// A wide table shows what it is in fewer rows, and each is costly to study.
const SAMPLE_CELLS: usize = 500_000;

fn take_sample(records: &mut Records<'_>) -> Result<Table> {
    let mut table = Table { separator: records.separator(), ..Table::default() };
    let mut record = Record::default();
    let mut bytes = 0;
    let mut filled = 0;
    while !table.is_cut_short {
        match records.next(&mut record) {
            Ok(false) => break,
            Ok(true) if record.extent() == 0 => table.blank_lines.push(record.line),
            Ok(true) => table.rows.push(record.clone()),
            Err(error) if error.fault == Fault::Row => table.broken_rows.push(error),
            Err(error) => return Err(error),
        }
        bytes += record.bytes() + size_of::<u64>();
        filled += record.filled().count();
        let n_rows = table.rows.len() + table.broken_rows.len();
        table.is_cut_short =
            n_rows >= SAMPLE_ROWS || bytes >= SAMPLE_BYTES || filled >= SAMPLE_CELLS;
    }
    if table.rows.is_empty() {
        let empty = || Fault::Format.says("the file is empty; it needs at least one ranking");
        return Err(table.broken_rows.into_iter().next().unwrap_or_else(empty));
    }
    Ok(table)
}

pub(crate) fn read(
    records: &mut Records<'_>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Table> {
    let mut table = take_sample(records)?;
    if let Some(keys) = records.headings() {
        table.headings = keys.to_vec();
        table.width = keys.len();
        table.has_header = true;
        return Ok(table);
    }

    if options.header != Some(false) && take_ballot_header(&mut table) {
        return Ok(table);
    }
    let titles = count_titles(&table.rows, options);
    let mut above: Vec<Record> = table.rows.drain(..titles).collect();
    table.has_header = options.header.unwrap_or_else(|| starts_with_header(&table.rows, options));
    if table.has_header {
        take_header(&mut table, &mut above);
    } else {
        number_columns(&mut table);
        if options.header.is_none() && options.layout != Some(Layout::Matrix) {
            let line = table.rows[0].line;
            notes.push(format!(
                "line {line} was read as data; pass --header if it holds the headings"
            ));
        }
    }
    if !above.is_empty() {
        let lines: Vec<u64> = above.iter().map(|row| row.line).collect();
        notes.push(format!("skipped as title rows: line {}", some_of(&lines)));
    }
    if table.rows.is_empty() {
        return Err(Fault::Format
            .says("there are headings but no rows; add the rankings, or pass --no-header"));
    }
    Ok(table)
}

/// Dominion's machines write a title, a row of contests, one of candidates, and one that starts
/// with `CvrNumber` and names the other columns. Returns whether the table began so.
fn take_ballot_header(table: &mut Table) -> bool {
    let names_ballots = |row: &Record| headings::is_one_of(row.cell(0), "cvrnumber");
    let Some(last @ 2..) = table.rows.iter().take(4).position(names_ballots) else { return false };
    let [contests, candidates, others, _, ..] = &table.rows[last - 2..] else { return false };
    if !candidates.cell(0).is_empty() {
        return false;
    }
    table.width = candidates.len().max(others.len());
    let heading = |column| {
        if candidates.cell(column).is_empty() {
            others.cell(column)
        } else {
            candidates.cell(column)
        }
    };
    table.headings = (0..table.width).map(|column| heading(column).into()).collect();
    table.upper = spread_questions(contests, table.width, false);
    table.has_header = true;
    table.rows.drain(..=last);
    true
}

fn number_columns(table: &mut Table) {
    table.width = usual(&table.rows, Record::len);
    if table.separator.is_none() {
        table.width = table.width.max(table.widest());
    }
    let reach = table.widest().max(table.width);
    table.headings = (1..=reach).map(|number| number.to_string()).collect();
    let first_line = table.rows[0].line;
    table.blank_lines.retain(|&line| line > first_line);
}

/// Whether the second row names the columns of numbers, below a row of tags or with holes.
fn has_second_header(rows: &[Record]) -> bool {
    let [first, second, below @ ..] = rows else { return false };
    if second.filled().filter(|cell| is_text(cell)).nth(1).is_none() {
        return false;
    }
    let profiles = Profile::of_all(first_rows(below), second.len());
    let is_numeric = |&column: &usize| profiles[column].is_numeric();
    let numeric: Vec<usize> = (0..second.len()).filter(is_numeric).collect();
    let named: Vec<usize> =
        numeric.iter().copied().filter(|&column| is_text(second.cell(column))).collect();
    let is_unnumbered =
        |&column: &usize| second.cell(column).is_empty() || is_text(second.cell(column));
    let is_tag_or_hole = |&column: &usize| {
        let cell = first.cell(column);
        cell.is_empty() || cell.starts_with('Q') && headings::says_nothing(cell)
    };
    named.len() > 1 && numeric.iter().all(is_unnumbered) && named[1..].iter().any(is_tag_or_hole)
}

/// Whether a title is really the question over the first of its columns, and so the upper row of
/// the header. It then does not start at the margin, or has a blank under it.
fn is_question_row(title: &Record, lower: &Record) -> bool {
    let heads_ids = lower.cell(0).is_empty()
        && title.len() == lower.len()
        && headings::is_about_judge(title.cell(0));
    title.line + 1 == lower.line && (title.extent() > 1 || heads_ids)
}

/// Takes one to three header rows off the sample, and perhaps the last of the rows `above`.
fn take_header(table: &mut Table, above: &mut Vec<Record>) {
    let is_import_ids =
        |row: &Record| row.filled().any(|cell| cell.starts_with('{') && cell.contains("ImportId"));
    let qualtrics = table.rows.iter().take(3).position(is_import_ids);
    let taken = match qualtrics {
        Some(index) => index + 1,
        None => 1 + usize::from(has_second_header(&table.rows)),
    };
    let mut header: Vec<Record> = table.rows.drain(..taken).collect();
    let last_line = header[taken - 1].line;
    table.blank_lines.retain(|&line| line > last_line);
    header.truncate(qualtrics.unwrap_or(2).max(1));
    let lower = header.pop().unwrap_or_default();
    let upper = header.pop().or_else(|| above.pop_if(|title| is_question_row(title, &lower)));

    table.width = lower.len().max(upper.as_ref().map_or(0, Record::extent));
    if table.separator.is_none() {
        table.width = table.width.max(table.widest());
    }
    let heading = |column| match (lower.cell(column), &upper) {
        ("" | "Response" | "Open-Ended Response", Some(upper)) => upper.cell(column).to_owned(),
        (cell, _) => cells::unguarded(cell).to_owned(),
    };
    table.headings = (0..table.width).map(heading).collect();
    // NumPy puts `# ` before the first heading.
    if let Some(bare) = table.headings[0].strip_prefix("# ")
        && !bare.starts_with("of ")
        && !headings::is_weight(&table.headings[0])
    {
        table.headings[0] = bare.into();
    }
    match &upper {
        Some(upper) => table.upper = spread_questions(upper, table.width, qualtrics.is_some()),
        None if has_unheaded_row_names(table) => {
            table.headings.insert(0, String::new());
            table.width += 1;
        }
        None => {}
    }
    let is_display_order = |&column: &usize| {
        headings::is_display_order(table.heading(column))
            || upper.as_ref().is_some_and(|upper| headings::is_display_order(upper.cell(column)))
    };
    table.display_order = (0..table.width).filter(is_display_order).collect();
}

/// Each column's question: the last one written at or before it, or the stem of its tag.
fn spread_questions(upper: &Record, width: usize, are_tags: bool) -> Vec<String> {
    let mut question = "";
    let of_column = |column: usize| {
        if !upper.cell(column).is_empty() {
            question = upper.cell(column);
        }
        let is_tag = are_tags || headings::says_nothing(question);
        let stem = question.split('_').next().filter(|_| is_tag);
        stem.unwrap_or(question).to_owned()
    };
    (0..width).map(of_column).collect()
}

/// R writes no heading above its row names, so that each row has one cell more than the header.
fn has_unheaded_row_names(table: &Table) -> bool {
    let rows = &table.rows;
    let mut names = HashSet::new();
    let are_distinct =
        rows.iter().all(|row| row.len() == table.width + 1 && names.insert(row.cell(0)));
    let is_name_or_count =
        |(row, number): (&Record, usize)| row.cell(0).parse() == Ok(number) || is_text(row.cell(0));
    are_distinct
        && rows.iter().zip(1..).all(is_name_or_count)
        && table.widest() > table.width
        && (rows.len() > 1 || is_text(rows[0].cell(0)))
}
