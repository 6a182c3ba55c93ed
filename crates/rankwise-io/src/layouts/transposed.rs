//! A column for each judge or event, and a row for each item or position: a league table, a
//! benchmark, judges' lists side by side. `--transpose` turns it, and the other layouts then read it.

use super::offer::{Evidence, Kind, Offer, lowest_best_advice};
use crate::collect::Collector;
use crate::error::{Fault, ReadError, Result, check_items, quoted, some_of};
use crate::table::headings;
use crate::table::likeness::Likeness;
use crate::table::sample::{SAMPLE_ROWS, Table};
use crate::table::survey::{MISSING, Survey};
use crate::text::cells::{self, is_missing};
use crate::text::record::Record;
use crate::text::records::Records;
use crate::{Layout, ReadOptions, Role};
use std::collections::{HashMap, HashSet};

/// No `--layout` allows it: it is only ever suggested.
pub(super) const KIND: Kind = Kind { layouts: &[], roles: &[], has_scores: true, offers };

/// The parts of a table that is to be turned.
struct Parts {
    /// The column of the items' names, if the judges' columns hold numbers and there is one.
    labels: Option<usize>,
    judges: Vec<usize>,
    /// Whether the judges' columns list names, best first.
    are_lists: bool,
}

fn is_distinct(survey: &Survey<'_>, column: usize) -> bool {
    let filled = survey.names(column).iter().filter(|&&name| name != MISSING).count();
    survey.name_set(column).len() == filled
}

fn parts(survey: &Survey<'_>) -> Parts {
    let free = || survey.free.iter().copied();
    let is_text =
        |&column: &usize| survey.profile(column).is_text() && !survey.holds_scores(column);
    let text: Vec<usize> = free().filter(is_text).collect();
    let is_summary = |column: usize| {
        let heading = survey.heading(column);
        headings::is_total(heading)
            || headings::is_rank(heading)
            || headings::is_one_of(heading, "overall overallrank")
    };
    let headed = || {
        free().find(|&column| {
            headings::may_be_item(survey.heading(column)) && is_distinct(survey, column)
        })
    };
    let named = || {
        text.iter().copied().find(|&column| is_distinct(survey, column)).or(text.first().copied())
    };
    let labels = survey.role(Role::Item).or_else(headed).or_else(named);
    let numbers_rows = |column: usize| {
        let heading = survey.heading(column);
        survey.table.has_header
            && (["", "#"].contains(&heading)
                || headings::is_one_of(heading, "id no nr row index unnamed0"))
    };
    let is_judge = |&column: &usize| {
        Some(column) != labels
            && survey.holds_scores(column)
            && !is_summary(column)
            && !numbers_rows(column)
    };
    let judges: Vec<usize> = free().filter(is_judge).collect();

    let are_lists = survey.options.layout == Some(Layout::Orderings)
        || text.len() > 1 && judges.len() < 2 && survey.role(Role::Item).is_none();
    if !are_lists {
        return Parts { labels, judges, are_lists };
    }
    let lists = if text.len() > 1 { text } else { judges };
    Parts { labels: None, judges: lists, are_lists }
}

fn offers(survey: &Survey<'_>) -> Vec<Offer> {
    let table = survey.table;
    /// Items in rows come with few judges, and the check passes over every cell.
    const WIDEST: usize = 300;
    if survey.options.transpose
        || table.width > WIDEST
        || table.rows.len() < 2
        || table.is_cut_short
    {
        return Vec::new();
    }
    let Parts { labels, judges, are_lists } = parts(survey);
    if judges.len() < 2 {
        return Vec::new();
    }
    let suggest = |evidence, meaning: &str, flags: &str| {
        let doubt = "the table seems to have a column for each judge or event".into();
        vec![Offer::unreadable(
            evidence,
            meaning,
            flags,
            judges.iter().copied().chain(labels),
            doubt,
        )]
    };
    if are_lists {
        let repeats_name = |row: &Record| {
            let names = judges
                .iter()
                .map(|&column| survey.id(row.cell(column)))
                .filter(|&name| name != MISSING);
            names.clone().collect::<HashSet<_>>().len() < names.count()
        };
        if !judges.iter().all(|&column| is_distinct(survey, column))
            || !survey.share_names(judges[0], judges[1])
        {
            return Vec::new();
        }
        // One row that names an item twice is a slip.
        let is_likelier = table.rows.iter().filter(|row| repeats_name(row)).count() > 1;
        let evidence = if is_likelier { Evidence::Weak } else { Evidence::Hint };
        return suggest(evidence, "each column lists items, best first", "--transpose");
    }

    let Some(labels) = labels.filter(|&column| is_distinct(survey, column)) else {
        return Vec::new();
    };
    let rank = |row: &Record, column: usize| survey.doubled_rank(row.cell(column));
    let by_row =
        table.rows.iter().map(|row| judges.iter().map(|&column| rank(row, column)).collect());
    let by_row = Likeness::of(by_row, 2 * judges.len() as u32);
    let by_column =
        judges.iter().map(|&column| table.rows.iter().map(|row| rank(row, column)).collect());
    let by_column = Likeness::of(by_column, 2 * table.rows.len() as u32);
    let says_so = headings::may_be_item(survey.heading(labels))
        || judges.iter().all(|&column| {
            headings::is_event(survey.heading(column)) || is_year(survey.heading(column))
        });
    let lead = (by_column.exact_share(), by_column.strict_share())
        .partial_cmp(&(by_row.exact_share(), by_row.strict_share()));
    let leads = lead.is_some_and(|lead| lead.is_gt() || lead.is_eq() && says_so);
    let holds_ranks = by_column.is_plausible()
        && judges.iter().all(|&column| survey.profile(column).numbers == 0);

    if headings::is_event(survey.heading(labels))
        && !says_so
        && !by_column.is_convincing(table.rows.len())
    {
        return Vec::new();
    }
    let meaning = format!("each {} is an item", survey.quoted(labels));
    if !holds_ranks || survey.options.lowest_best {
        let evidence = if says_so { Evidence::Weak } else { Evidence::Hint };
        let advice = lowest_best_advice(survey);
        return suggest(
            evidence,
            &format!("{meaning} with its scores{advice}"),
            "--layout ratings --transpose",
        );
    }
    let evidence = if leads && by_column.is_convincing(table.rows.len()) {
        Evidence::Clear
    } else if leads || says_so {
        Evidence::Weak
    } else {
        Evidence::Hint
    };
    suggest(evidence, &format!("{meaning} with its ranks"), "--transpose")
}

fn is_year(heading: &str) -> bool {
    heading
        .get(..4)
        .and_then(|digits| digits.parse().ok())
        .is_some_and(|year: u32| cells::YEARS.contains(&year))
}

/// A table with a row for each of the file's columns. A row's line is that column's number.
pub(super) struct Turned {
    pub(super) table: Table,
    /// The rows after the sample.
    pub(super) rest: Vec<Record>,
    /// Without the options that turning has carried out.
    pub(super) options: ReadOptions,
    pub(super) places: Places,
}

/// Where in the file the turned table's rows and columns were.
pub(super) struct Places {
    headings: Vec<String>,
    lines: HashMap<String, u64>,
}

impl Places {
    pub(super) fn turn_back(&self, error: ReadError) -> ReadError {
        if error.fault == Fault::Option {
            return error;
        }
        let line = error.column.as_ref().and_then(|label| self.lines.get(label).copied());
        let column = error
            .line
            .and_then(|number| self.headings.get((number as usize).checked_sub(1)?).cloned());
        ReadError { line, column, ..error }
    }
}

/// Reads the rest of the table, and checks each row's width.
fn all_rows(table: &mut Table, mut records: Records<'_>) -> Result<Vec<Record>> {
    if let Some(error) = table.broken_rows.pop() {
        return Err(ReadError { fault: Fault::Format, ..error });
    }
    let mut rows = std::mem::take(&mut table.rows);
    let mut record = Record::default();
    while records.next(&mut record)? {
        rows.extend((record.extent() > 0).then(|| record.clone()));
        check_items(rows.len())?;
    }
    let is_cut = |row: &&Record| {
        table.separator.is_some()
            && row.len() < table.width
            && !table.heading(table.width - 1).is_empty()
    };
    match rows.iter().find(|row| row.extent() > table.width || is_cut(row)) {
        Some(row) => Err(Fault::Format
            .says(format!("the table has {} columns but this row has {}; give every row a cell for each column", table.width, row.len()))
            .at(row.line)),
        None => Ok(rows),
    }
}

pub(super) fn turn(
    mut table: Table,
    records: Records<'_>,
    collector: &mut Collector<'_>,
) -> Result<Turned> {
    let stated = collector.options;
    if stated.columns.iter().any(|&(role, _)| role != Role::Item) {
        return Err(Fault::Option.says("with --transpose, --column names only the item"));
    } else if stated.layout.is_some_and(|layout| {
        ![Layout::Ranks, Layout::Ratings, Layout::Orderings].contains(&layout)
    }) {
        return Err(Fault::Option
            .says("--transpose applies only to ranks, ratings, orderings and matrices"));
    }
    // Weights and covariates are rows here, and are found after turning.
    let of_columns = ReadOptions { weights: None, covariates: Vec::new(), ..stated.clone() };
    let Parts { labels, judges, are_lists } = parts(&Survey::new(&table, &of_columns)?);
    if judges.is_empty() {
        return Err(Fault::Format.says(
            "no column holds ranks, scores or a list of names; check that --transpose is right",
        ));
    }
    let mut rows = all_rows(&mut table, records)?;
    if let Some(labels) = labels {
        let totals: Vec<u64> = rows
            .extract_if(.., |row| headings::is_total(row.cell(labels)))
            .map(|row| row.line)
            .collect();
        let note = format!("left out as totals: line {}", some_of(&totals));
        collector.report.notes.extend(Some(note).filter(|_| !totals.is_empty()));
    }

    let mut lines = HashMap::new();
    let mut headings = vec![String::from("column")];
    for (row, number) in rows.iter().zip(1..) {
        let heading = match labels {
            Some(labels) if is_missing(row.cell(labels)) => {
                let missing = Fault::Format.says("the item is missing; fill it in");
                return Err(missing.at(row.line).in_column(&table.label(labels)));
            }
            Some(labels) => cells::name(row.cell(labels)).to_owned(),
            None if are_lists => format!("rank{number}"),
            None => number.to_string(),
        };
        if let Some(first) = lines.insert(heading.clone(), row.line) {
            let message = format!(
                "{} is on line {first} too; give each item one row, or name the items' column with --column item=NAME",
                quoted(&heading)
            );
            return Err(Fault::Format.says(message).at(row.line));
        }
        headings.push(heading);
    }
    let column_labels = table.labels(&(0..table.width).collect::<Vec<_>>());
    let turn_column = |&column: &usize| {
        let cells = rows.iter().map(|row| row.cell(column));
        Record::new(column as u64 + 1, [column_labels[column].as_str()].into_iter().chain(cells))
    };
    let mut turned: Vec<Record> = judges.iter().map(turn_column).collect();
    let rest = turned.split_off(turned.len().min(SAMPLE_ROWS));

    let is_unused =
        |&column: &usize| Some(column) != labels && judges.binary_search(&column).is_err();
    collector.report.ignored_columns =
        (0..table.width).filter(is_unused).map(|column| table.label(column)).collect();
    collector.report.transposed = true;
    collector.ignored_columns =
        stated.ignore.iter().filter(|name| table.find(name).is_some()).cloned().collect();
    collector.turned_headings.clone_from(&column_labels);
    let width = headings.len();
    Ok(Turned {
        table: Table {
            headings,
            has_header: true,
            items_are_known: !are_lists,
            width,
            rows: turned,
            ..Table::default()
        },
        rest,
        options: ReadOptions { columns: Vec::new(), ..stated.clone() },
        places: Places { headings: column_labels, lines },
    })
}
