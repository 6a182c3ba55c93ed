//! Finds the headings below any title rows, and keeps the first rows as a sample.

use super::{Profile, headings};
use crate::error::{Fault, Result, quoted, some_of};
use crate::text::cells::{self, Rank, key};
use crate::text::records::{Record, Records};
use crate::{Layout, ReadOptions};
use std::collections::{HashMap, HashSet};

const SAMPLE_ROWS: usize = 2000;
const SAMPLE_BYTES: usize = 16 << 20;

#[derive(Debug, Default)]
pub(crate) struct Table {
    /// One for each column; its number from 1 where there is no header.
    headings: Vec<String>,
    /// The row above the headings, in exports that have one: tags, or each column's question.
    pub(super) upper: Vec<String>,
    pub(crate) has_header: bool,
    pub(crate) width: usize,
    /// The first rows below the header, without the blank ones.
    pub(crate) rows: Vec<Record>,
    /// The lines of the blank ones.
    pub(crate) blank_lines: Vec<u64>,
}

fn is_text(cell: &str) -> bool {
    cells::rank(cell, false) == Rank::Text
}

/// The keys of all the names that occur in `rows`, also inside lists.
fn vocabulary(rows: &[Record]) -> HashSet<String> {
    let cells = rows.iter().take(200).flat_map(Record::filled).filter(|cell| is_text(cell));
    cells.flat_map(|cell| cell.split(['>', '=', ';']).chain([cell])).map(key).collect()
}

impl Table {
    pub(crate) fn read(
        records: &mut Records<'_>,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let (mut table, mut record, mut bytes) = (Self::default(), Record::default(), 0);
        while table.rows.len() < SAMPLE_ROWS && bytes < SAMPLE_BYTES && records.next(&mut record)? {
            bytes += record.bytes() + 8;
            if record.extent() == 0 {
                table.blank_lines.push(record.line)
            } else {
                table.rows.push(record.clone())
            }
        }
        if table.rows.is_empty() {
            return Err(Fault::Format.says("the file is empty; it needs at least one ranking"));
        }
        let titles = table.count_titles(options);
        let above: Vec<Record> = table.rows.drain(..titles).collect();
        table.has_header = options.header.unwrap_or_else(|| table.starts_with_header());
        let mut skipped = above.len();
        if table.has_header {
            skipped -= usize::from(table.take_header(above.last(), records.separator().is_some()));
        } else if options.header.is_none() && options.layout != Some(Layout::Matrix) {
            notes.push(format!(
                "line {} was read as data; pass --header if it holds the headings",
                table.rows[0].line
            ));
        }
        if skipped > 0 {
            let lines: Vec<_> = above[..skipped].iter().map(|row| row.line).collect();
            notes.push(format!("skipped as title rows: line {}", some_of(&lines, skipped)));
        }
        if !table.has_header {
            table.width = table.usual(Record::len).max(if records.separator().is_none() {
                table.widest()
            } else {
                0
            });
            table.headings =
                (1..=table.widest().max(table.width)).map(|number| number.to_string()).collect();
            let first = table.rows[0].line;
            table.blank_lines.retain(|&line| line > first);
        }
        if table.rows.is_empty() {
            return Err(Fault::Format
                .says("there are headings but no rows; add the rankings, or pass --no-header"));
        }
        Ok(table)
    }

    pub(crate) fn widest(&self) -> usize {
        self.rows.iter().map(Record::extent).max().unwrap_or(0)
    }

    /// The commonest value of `size` over the rows; among equals, the one that comes first.
    fn usual(&self, size: impl Fn(&Record) -> usize) -> usize {
        let mut counts = HashMap::new();
        self.rows.iter().for_each(|row| *counts.entry(size(row)).or_insert(0) += 1);
        self.rows.iter().rev().map(size).max_by_key(|size| counts[size]).unwrap_or(0)
    }

    fn count_titles(&self, options: &ReadOptions) -> usize {
        let fullest = self.rows.iter().map(|row| row.filled().count()).max().unwrap_or(0);
        let is_title = |&(index, row): &(usize, &Record)| {
            let (filled, below) = (row.filled().count(), &self.rows[index + 1..]);
            let lolib_size =
                options.layout == Some(Layout::Matrix) && filled == 1 && !is_text(row.cell(0));
            let sparse = filled == 1 && fullest > 1 || filled <= 3 && 2 * filled <= fullest;
            let comment =
                row.cell(0).starts_with("# ") || row.cell(0).starts_with('#') && filled == 1;
            let prose = || {
                let (known, first) = (vocabulary(below), row.filled().next().unwrap_or(""));
                // A heading for some columns only, above data, is not a title; nor is a short ordering.
                let heads_data = filled > 1
                    && below[0].filled().any(|cell| !is_text(cell))
                    && self.rows[..=index].iter().all(|r| r.len() >= below[0].len());
                is_text(first)
                    && !first.contains('>')
                    && !heads_data
                    && !row.filled().any(|cell| known.contains(&key(cell)))
            };
            !below.is_empty()
                && !lolib_size
                && (comment || sparse && options.header != Some(false) && prose())
        };
        self.rows.iter().enumerate().take(50).take_while(is_title).count()
    }

    fn starts_with_header(&self) -> bool {
        let (first, below) = (&self.rows[0], &self.rows[1..]);
        let profiles: Vec<_> = (0..first.len())
            .map(|column| Profile::of(&below[..below.len().min(200)], column))
            .collect();
        let cells = || first.cells().zip(&profiles).filter(|(cell, _)| !cell.is_empty());
        let positions =
            first.filled().filter(|cell| cells::position(cell, false).is_some()).count();
        let ordinal_ranks = below
            .iter()
            .take(20)
            .flat_map(Record::filled)
            .any(|cell| cells::position(cell, true).is_some());
        let telling =
            |cell: &str| cell.len() > 1 && (headings::is_weight(cell) || headings::is_judge(cell));
        let is_outcome = |cell: &str| {
            ["winner", "loser", "result"].iter().any(|role| headings::has_role(cell, role))
        };
        let names_outcome = first.filled().any(is_outcome)
            && !below.iter().take(200).flat_map(Record::filled).any(is_outcome);
        if first.filled().any(telling) || names_outcome || positions > 1 && !ordinal_ranks {
            return true;
        }
        let over_numbers = cells().filter(|(_, profile)| profile.is_numeric()).count();
        let names_over_numbers =
            cells().filter(|(cell, profile)| profile.is_numeric() && is_text(cell)).count();
        let numbers_over_names = cells()
            .filter(|(cell, profile)| {
                profile.is_text() && !is_text(cell) && !cells::is_missing(cell)
            })
            .count();
        if names_over_numbers > 0 || numbers_over_names > 1 {
            return true;
        }
        if over_numbers > 1 && 2 * over_numbers >= cells().count() || !first.filled().any(is_text) {
            // Years or product codes as headings are far above anything below them.
            let value = |cell: &str| cell.parse::<f64>().ok();
            let largest = below
                .iter()
                .flat_map(Record::filled)
                .filter_map(value)
                .fold(first.len() as f64, f64::max);
            let unnamed_names = first.cell(0).is_empty()
                && below.len() > 1
                && below.iter().all(|row| is_text(row.cell(0)));
            return unnamed_names
                || below.len() > 1
                    && first.filled().all(|cell| value(cell).is_some_and(|v| v > 10.0 * largest));
        }
        let known = vocabulary(below);
        let names: Vec<_> = first
            .filled()
            .filter(|cell| is_text(cell))
            .flat_map(|cell| cell.split(['>', ';']))
            .map(key)
            .collect();
        !first.filled().any(|cell| cell.contains(" > "))
            && 2 * names.iter().filter(|&name| known.contains(name)).count() < names.len()
    }

    /// Takes one to three header rows. Returns whether `title` turned out to be the upper one.
    fn take_header(&mut self, title: Option<&Record>, is_delimited: bool) -> bool {
        let qualtrics = self.rows.iter().take(3).position(|row| {
            row.filled().any(|cell| cell.starts_with('{') && cell.contains("ImportId"))
        });
        let taken = qualtrics.map_or(1 + usize::from(self.has_second_header()), |index| index + 1);
        let mut header: Vec<Record> = self.rows.drain(..taken).collect();
        let last_line = header[taken - 1].line;
        self.blank_lines.retain(|&line| line > last_line);
        header.truncate(qualtrics.unwrap_or(2).max(1));
        let lower = &header[header.len() - 1];
        // A question above its first column only looks like a title, but does not start at the margin.
        let title = title.filter(|title| {
            header.len() == 1
                && title.line + 1 == lower.line
                && (title.extent() > 1
                    || lower.cell(0).is_empty()
                        && title.len() == lower.len()
                        && headings::is_about_judge(title.cell(0)))
        });
        let upper = header.first().filter(|_| header.len() > 1).or(title);
        self.width = lower.len().max(upper.map_or(0, Record::extent)).max(if is_delimited {
            0
        } else {
            self.widest()
        });
        let heading = |column| match (lower.cell(column), upper) {
            ("" | "Response" | "Open-Ended Response", Some(upper)) => upper.cell(column).to_owned(),
            (own, _) => cells::name(own).to_owned(),
        };
        self.headings = (0..self.width).map(heading).collect();
        if let Some(upper) = upper {
            let mut question = "";
            for column in 0..self.width {
                question =
                    Some(upper.cell(column)).filter(|cell| !cell.is_empty()).unwrap_or(question);
                let tag = question
                    .split('_')
                    .next()
                    .filter(|_| qualtrics.is_some() || headings::says_nothing(question));
                self.upper.push(tag.unwrap_or(question).into());
            }
        }
        // R writes no heading above its row names.
        let mut first_cells = HashSet::new();
        let named_rows = self
            .rows
            .iter()
            .all(|row| row.len() == self.width + 1 && first_cells.insert(row.cell(0)));
        let counted = self
            .rows
            .iter()
            .zip(1..)
            .all(|(row, number)| row.cell(0).parse() == Ok(number) || is_text(row.cell(0)));
        if upper.is_none()
            && named_rows
            && counted
            && self.widest() > self.width
            && (self.rows.len() > 1 || is_text(self.rows[0].cell(0)))
        {
            self.headings.insert(0, String::new());
            self.width += 1;
        }
        title.is_some()
    }

    /// Whether the second row names the columns of numbers, below a row of tags or with holes.
    fn has_second_header(&self) -> bool {
        let [first, second, below @ ..] = &self.rows[..] else { return false };
        let numeric: Vec<usize> = (0..second.len())
            .filter(|&c| Profile::of(&below[..below.len().min(200)], c).is_numeric())
            .collect();
        let named: Vec<usize> =
            numeric.iter().copied().filter(|&column| is_text(second.cell(column))).collect();
        named.len() > 1
            && numeric
                .iter()
                .all(|&column| second.cell(column).is_empty() || is_text(second.cell(column)))
            && named[1..].iter().any(|&column| {
                first.cell(column).is_empty()
                    || first.cell(column).starts_with('Q')
                        && headings::says_nothing(first.cell(column))
            })
    }

    pub(crate) fn heading(&self, column: usize) -> &str {
        self.headings.get(column).map_or("", String::as_str)
    }

    /// The heading, or the column's number where that is empty.
    pub(crate) fn label(&self, column: usize) -> String {
        Some(self.heading(column))
            .filter(|heading| !heading.is_empty())
            .map_or_else(|| (column + 1).to_string(), String::from)
    }

    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        let wanted = key(name);
        self.headings
            .iter()
            .position(|heading| heading == name)
            .or_else(|| (0..self.width).position(|column| key(&self.label(column)) == wanted))
    }

    pub(crate) fn require(&self, name: &str) -> Result<usize> {
        let unknown = || {
            format!(
                "there is no column {}; choose from: {}",
                quoted(name),
                some_of(&self.headings, self.headings.len())
            )
        };
        self.find(name).ok_or_else(|| Fault::Option.says(unknown()))
    }
}
