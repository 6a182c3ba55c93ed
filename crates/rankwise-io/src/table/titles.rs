//! Finds the titles and comments above a table.

use super::first_row::{starts_with_header, vocabulary};
use super::profile::is_text;
use super::sample::usual;
use crate::text::cells::{BETTER, key};
use crate::text::record::Record;
use crate::{Layout, ReadOptions};

const MOST_TITLES: usize = 50;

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
    if !is_sparse || !is_text(first) || first.contains(BETTER) {
        return false;
    }
    // A heading for some columns only, above data, is not a title; nor is a short ordering.
    let heads_data = filled > 1
        && below[0].filled().any(|cell| !is_text(cell))
        && rows[..=index].iter().all(|row| row.len() >= below[0].len());
    let known = vocabulary(below);
    !heads_data && !row.filled().any(|cell| known.contains(&key(cell)))
}

pub(super) fn count_titles(rows: &[Record], options: &ReadOptions) -> usize {
    let fullest = rows.iter().map(|row| row.filled().count()).max().unwrap_or(0);
    let is_title = |&index: &usize| {
        let is_marked = rows[index].cell(0).starts_with('#') && is_comment(&rows[index..], options);
        let may_be_prose = options.header != Some(false) && !is_matrix_size(&rows[index], options);
        is_marked || may_be_prose && is_prose(rows, index, fullest)
    };
    (0..rows.len() - 1).take(MOST_TITLES).take_while(is_title).count()
}
