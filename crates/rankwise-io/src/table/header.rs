//! Takes the sample of a table, and finds its headings below any title rows.

use super::contrast::{SIDES, contrast};
use super::headings;
use super::profile::{Profile, is_text};
use super::sample::{SAMPLE_ROWS, Table};
use crate::error::{Fault, Result, some_of};
use crate::text::cells::{self, key};
use crate::text::places;
use crate::text::ranks::plain_number;
use crate::text::record::Record;
use crate::text::records::Records;
use crate::{Layout, ReadOptions};
use std::collections::{HashMap, HashSet};

const SAMPLE_BYTES: usize = 16 << 20;
const MOST_TITLES: usize = 50;
/// The rows that a possible heading is compared with.
const COMPARED_ROWS: usize = 200;

fn first_rows(rows: &[Record]) -> &[Record] {
    &rows[..rows.len().min(COMPARED_ROWS)]
}

/// The keys of all the names that occur in `rows`, also inside lists.
fn vocabulary(rows: &[Record]) -> HashSet<String> {
    let cells: HashSet<&str> = first_rows(rows).iter().flat_map(Record::filled).collect();
    let names = cells.into_iter().filter(|cell| is_text(cell));
    names.flat_map(|cell| cell.split(['>', '=', ';']).chain([cell])).map(key).collect()
}

/// The commonest value of `size` over the rows; among equals, the one that comes first.
fn usual(rows: &[Record], size: impl Fn(&Record) -> usize) -> usize {
    let mut counts = HashMap::new();
    rows.iter().for_each(|row| *counts.entry(size(row)).or_insert(0) += 1);
    rows.iter().rev().map(size).max_by_key(|size| counts[size]).unwrap_or(0)
}

fn take_sample(records: &mut Records<'_>) -> Result<Table> {
    let mut table = Table { separator: records.separator(), ..Table::default() };
    let mut record = Record::default();
    let mut bytes = 0;
    while table.rows.len() + table.broken_rows.len() < SAMPLE_ROWS && bytes < SAMPLE_BYTES {
        match records.next(&mut record) {
            Ok(false) => break,
            Ok(true) if record.extent() == 0 => table.blank_lines.push(record.line),
            Ok(true) => table.rows.push(record.clone()),
            Err(error) if error.fault == Fault::Row => table.broken_rows.push(error),
            Err(error) => return Err(error),
        }
        bytes += record.bytes() + size_of::<u64>();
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

/// Whether the row is the lone number with which LOLIB's files state their size.
fn is_matrix_size(row: &Record, options: &ReadOptions) -> bool {
    options.layout == Some(Layout::Matrix) && row.filled().count() == 1 && !is_text(row.cell(0))
}

/// Whether the first of `rows` is a comment. `# of votes,rank1,rank2` only looks like one.
fn is_comment(rows: &[Record], options: &ReadOptions) -> bool {
    let (row, below) = (&rows[0], &rows[1..]);
    if row.filled().count() == 1 {
        return row.cell(0).starts_with('#');
    }
    let could_be_headings = row.len() == usual(below, Record::len)
        && !below[0].cell(0).starts_with("# ")
        && options.header != Some(false)
        && !starts_with_header(below, options)
        && starts_with_header(rows, options);
    row.cell(0).starts_with("# ") && !could_be_headings
}

/// Whether the row at `index` is a few words of prose above the table.
fn is_prose(rows: &[Record], index: usize, fullest: usize) -> bool {
    let (row, below) = (&rows[index], &rows[index + 1..]);
    let filled = row.filled().count();
    let is_sparse = filled == 1 && fullest > 1 || filled <= 3 && 2 * filled <= fullest;
    let first = row.filled().next().unwrap_or("");
    if !is_sparse || !is_text(first) || first.contains('>') {
        return false;
    }
    // A heading for some columns only, above data, is not a title; nor is a short ordering.
    let heads_data = filled > 1
        && below[0].filled().any(|cell| !is_text(cell))
        && rows[..=index].iter().all(|row| row.len() >= below[0].len());
    let known = vocabulary(below);
    !heads_data && !row.filled().any(|cell| known.contains(&key(cell)))
}

fn count_titles(rows: &[Record], options: &ReadOptions) -> usize {
    let fullest = rows.iter().map(|row| row.filled().count()).max().unwrap_or(0);
    let is_title = |&index: &usize| {
        let is_marked = rows[index].cell(0).starts_with('#') && is_comment(&rows[index..], options);
        let may_be_prose = options.header != Some(false) && !is_matrix_size(&rows[index], options);
        is_marked || may_be_prose && is_prose(rows, index, fullest)
    };
    (0..rows.len() - 1).take(MOST_TITLES).take_while(is_title).count()
}

/// Whether the first row has words that only headings have.
fn has_heading_words(first: &Record, below: &[Record], options: &ReadOptions) -> bool {
    let is_role_name = |cell: &str| {
        let mut named = options.columns.iter().map(|(_, name)| name);
        is_text(cell) && named.any(|name| key(name) == key(cell))
    };
    let is_telling =
        |cell: &str| cell.len() > 1 && (headings::is_weight(cell) || headings::is_judge(cell));
    if first.filled().any(|cell| is_telling(cell) || is_role_name(cell)) {
        return true;
    }

    let cells_below = || first_rows(below).iter().flat_map(Record::filled);
    let names_outcome = |cell: &str| {
        let is_role = headings::is_outcome(cell)
            || headings::is_loser(cell)
            || headings::is_choice(cell)
            || headings::is_one_of(cell, "worst")
            || cell.contains('_') && headings::mentions(cell, "winner score result");
        is_role && !cells_below().any(|other| other.eq_ignore_ascii_case(cell))
    };
    let n_places = first.filled().filter(|cell| places::in_heading(cell).is_some()).count();
    let has_worded_ranks = || {
        cells_below().take(COMPARED_ROWS).any(|cell| {
            plain_number(cell).is_none() && !is_text(cell) && places::in_heading(cell).is_some()
        })
    };
    first.filled().any(names_outcome)
        || names_sides(first, below)
        || n_places > 1 && !has_worded_ranks()
}

/// Whether two cells of the first row name the sides of a match, and not the things below them.
fn names_sides(first: &Record, below: &[Record]) -> bool {
    const WIDEST: usize = 30;
    let are_sides = |one: usize, other: usize| {
        let cells = [first.cell(one), first.cell(other)];
        let is_lettered = contrast(cells, &[["a", "b"]])
            .is_some_and(|differs| headings::may_be_item(&differs.stem));
        let recurs = |row: &Record| {
            [one, other].iter().any(|&column| cells::is_any_of(row.cell(column), &cells))
        };
        (is_lettered || contrast(cells, &SIDES).is_some()) && !first_rows(below).iter().any(recurs)
    };
    let width = first.len().min(WIDEST);
    !below.is_empty() && (0..width).any(|one| (one + 1..width).any(|other| are_sides(one, other)))
}

/// Whether one column's cells name other cells of the first row, as a column of `left` and
/// `right` does, and no other column has those names.
fn is_named_from_below(first: &Record, below: &[Record]) -> bool {
    const WIDEST: usize = 100;
    if first.len() > WIDEST {
        return false;
    }
    let words: HashSet<String> = first.filled().filter(|cell| is_text(cell)).map(key).collect();
    let hits = |column: usize| {
        first_rows(below).iter().filter(|row| words.contains(&key(row.cell(column)))).count()
    };
    let naming: Vec<usize> = (0..first.len()).filter(|&column| hits(column) > 0).collect();
    matches!(naming[..], [only] if first.len() > 2 && hits(only) > 1
        && !vocabulary(below).contains(&key(first.cell(only))))
}

/// Whether a first row of numbers holds headings: years or product codes are far above anything
/// below them, and R leaves the corner above its row names empty.
fn has_numbers_as_headings(first: &Record, below: &[Record]) -> bool {
    const FAR_ABOVE: f64 = 10.0;
    let value = |cell: &str| cell.parse::<f64>().ok();
    let values_below = below.iter().flat_map(Record::filled).filter_map(value);
    let largest = values_below.fold(first.len() as f64, f64::max);
    let is_far_above = |cell: &str| value(cell).is_some_and(|value| value > FAR_ABOVE * largest);
    let has_row_names = below.iter().all(|row| is_text(row.cell(0)));
    let has_corner = first.cell(0).is_empty() && has_row_names;
    let beside_names = first.cells().skip(usize::from(has_row_names));
    let numbers: Vec<&str> = beside_names.filter(|cell| !cell.is_empty()).collect();
    let years: Option<Vec<u32>> = numbers
        .iter()
        .map(|cell| cell.parse().ok().filter(|year| (1800..2200).contains(year)))
        .collect();
    let are_years = years.is_some_and(|years| {
        years.len() > 1
            && years.windows(2).all(|pair| {
                pair[0].abs_diff(pair[1]) == years[0].abs_diff(years[1]) && pair[0] != pair[1]
            })
    });
    below.len() > 1 && (has_corner || are_years || numbers.into_iter().all(is_far_above))
}

fn starts_with_header(rows: &[Record], options: &ReadOptions) -> bool {
    let (first, below) = (&rows[0], &rows[1..]);
    if first.filled().count() == 1 && !is_text(first.cell(0)) {
        return false;
    }
    if has_heading_words(first, below, options) {
        return true;
    }

    let mut over_numbers = 0;
    let mut names_over_numbers = 0;
    let mut numbers_over_names = 0;
    let profiles = Profile::of_all(first_rows(below), first.len());
    for (column, cell) in first.cells().enumerate().filter(|(_, cell)| !cell.is_empty()) {
        let profile = profiles[column];
        if profile.is_numeric() {
            // `#1` over plain numbers is a name, though over `#2` it is a rank.
            let is_plain = |cell: &str| plain_number(cell).is_some();
            let is_worded = !is_plain(cell) && places::in_cell(cell).is_some();
            let stands_out = is_worded
                && first_rows(below).iter().all(|row| is_plain(row.cell(column)))
                && cell.starts_with('#');
            over_numbers += 1;
            names_over_numbers += usize::from(is_text(cell) || stands_out);
        } else if profile.is_text() {
            numbers_over_names += usize::from(!is_text(cell) && !cells::is_missing(cell));
        }
    }
    if names_over_numbers > 0 || numbers_over_names > 1 {
        return true;
    }
    let is_mostly_numbers = over_numbers > 1 && 2 * over_numbers >= first.filled().count();
    if is_mostly_numbers || !first.filled().any(is_text) {
        return has_numbers_as_headings(first, below);
    }

    // Among names, a row of headings is one whose words mostly do not come again.
    let known = vocabulary(below);
    let texts = first.filled().filter(|cell| is_text(cell));
    let names: Vec<String> = texts.flat_map(|cell| cell.split(['>', ';'])).map(key).collect();
    let recurring = names.iter().filter(|&name| known.contains(name)).count();
    let is_list = first.filled().any(|cell| cell.matches('>').count() > 1 || cell.contains(" > "));
    !is_list && (2 * recurring < names.len() || is_named_from_below(first, below))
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
