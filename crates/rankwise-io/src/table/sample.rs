//! A table's headings, and its first rows as a sample.

use crate::error::{Fault, ReadError, Result, quoted, some_of};
use crate::text::cells::key;
use crate::text::record::Record;
use std::collections::HashMap;

pub(crate) const SAMPLE_ROWS: usize = 2000;

#[derive(Debug, Default)]
pub(crate) struct Table {
    /// One for each column; its number from 1 where there is no header.
    pub(crate) headings: Vec<String>,
    /// In exports with a row above the headings: each column's tag or question.
    pub(crate) upper: Vec<String>,
    /// The columns that only record the order in which a form showed things.
    pub(crate) display_order: Vec<usize>,
    pub(crate) has_header: bool,
    /// Whether every column after the first is known to be an item.
    pub(crate) items_are_known: bool,
    pub(crate) width: usize,
    /// The byte between cells, if this is delimited text.
    pub(crate) separator: Option<u8>,
    /// The first rows below the header, without the blank ones.
    pub(crate) rows: Vec<Record>,
    /// Whether the sample ended at its limit, so that more rows may follow.
    pub(crate) is_cut_short: bool,
    /// The lines of the blank rows.
    pub(crate) blank_lines: Vec<u64>,
    /// The lines that could not be cut into cells.
    pub(crate) broken_rows: Vec<ReadError>,
}

impl Table {
    /// The most cells in a row, up to its last filled one.
    pub(crate) fn widest(&self) -> usize {
        self.rows.iter().map(Record::extent).max().unwrap_or(0)
    }

    /// A column's cells in the sample.
    pub(crate) fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(move |row| row.cell(column))
    }

    pub(crate) fn heading(&self, column: usize) -> &str {
        self.headings.get(column).map_or("", String::as_str)
    }

    /// The heading, or the column's number where that is empty.
    pub(crate) fn label(&self, column: usize) -> String {
        match self.heading(column) {
            "" => (column + 1).to_string(),
            heading => heading.into(),
        }
    }

    pub(crate) fn labels(&self, columns: &[usize]) -> Vec<String> {
        columns.iter().map(|&column| self.label(column)).collect()
    }

    /// The column with this heading, as written or in another spelling.
    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        let wanted = key(name);
        let as_written = self.headings.iter().position(|heading| heading == name);
        as_written.or_else(|| (0..self.width).position(|column| key(&self.label(column)) == wanted))
    }

    /// The column with this heading, or else with this number from 1.
    pub(crate) fn require(&self, name: &str) -> Result<usize> {
        let number = name.parse().ok().filter(|number| (1..=self.width).contains(number));
        self.find(name).or(number.map(|number| number - 1)).ok_or_else(|| {
            Fault::Option.says(format!(
                "there is no column {}; choose from: {}",
                quoted(name),
                some_of(&self.headings)
            ))
        })
    }

    /// What to give an option so that it finds just this column.
    pub(crate) fn address(&self, column: usize) -> String {
        let heading = self.heading(column);
        let is_plain = heading.len() <= 60 && !heading.contains(char::is_control);
        if is_plain && !heading.is_empty() && self.find(heading) == Some(column) {
            heading.into()
        } else {
            (column + 1).to_string()
        }
    }
}

/// The commonest value of `size` over the rows; among equals, the one that comes first.
pub(super) fn usual(rows: &[Record], size: impl Fn(&Record) -> usize) -> usize {
    let mut counts = HashMap::new();
    rows.iter().for_each(|row| *counts.entry(size(row)).or_insert(0) += 1);
    rows.iter().rev().map(size).max_by_key(|size| counts[size]).unwrap_or(0)
}
