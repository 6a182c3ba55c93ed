//! Whether the first row of a table holds headings or data.

use super::contrast::{SIDES, contrast};
use super::headings;
use super::profile::{Profile, is_text};
use crate::ReadOptions;
use crate::text::cells::{self, BETTER, key};
use crate::text::places;
use crate::text::ranks::plain_number;
use crate::text::record::Record;
use std::collections::HashSet;

/// The rows that a possible heading is compared with.
const COMPARED_ROWS: usize = 200;

pub(super) fn first_rows(rows: &[Record]) -> &[Record] {
    &rows[..rows.len().min(COMPARED_ROWS)]
}

/// The keys of all the names that occur in `rows`, also inside lists.
pub(super) fn vocabulary(rows: &[Record]) -> HashSet<String> {
    let cells: HashSet<&str> = first_rows(rows).iter().flat_map(Record::filled).collect();
    let names = cells.into_iter().filter(|cell| is_text(cell));
    names.flat_map(|cell| cell.split(|c| is_joint(c) || c == '=').chain([cell])).map(key).collect()
}

/// Whether the character may stand between the names of a list.
fn is_joint(c: char) -> bool {
    c == ';' || BETTER.contains(&c)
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
        .map(|cell| cell.parse().ok().filter(|year| cells::YEARS.contains(year)))
        .collect();
    let are_years = years.is_some_and(|years| {
        years.len() > 1
            && years.windows(2).all(|pair| {
                pair[0].abs_diff(pair[1]) == years[0].abs_diff(years[1]) && pair[0] != pair[1]
            })
    });
    below.len() > 1 && (has_corner || are_years || numbers.into_iter().all(is_far_above))
}

pub(super) fn starts_with_header(rows: &[Record], options: &ReadOptions) -> bool {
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
    let names: Vec<String> = texts.flat_map(|cell| cell.split(is_joint)).map(key).collect();
    let recurring = names.iter().filter(|&name| known.contains(name)).count();
    let is_list =
        first.filled().any(|cell| cell.matches(BETTER).count() > 1 || cell.contains(" > "));
    !is_list && (2 * recurring < names.len() || is_named_from_below(first, below))
}
