//! Square tables of numbers: labelled, bare, or in LOLIB's form. Whether the cells are wins of the
//! row or of the column no table shows, so a matrix is read only when the options say.

use super::offer::{Evidence, Kind, Offer};
use crate::ReadOptions;
use crate::error::{Fault, ReadError, Result, check_items, quoted};
use crate::table::header;
use crate::table::headings::is_total;
use crate::table::profile::is_text;
use crate::table::sample::Table;
use crate::table::survey::Survey;
use crate::text::cells::{self, key};
use crate::text::numbers::{LARGEST_WEIGHT, Numbers};
use crate::text::record::Record;
use crate::text::records::Records;
use rankwise_data::{DataError, PairTable};
use std::collections::{HashMap, HashSet};

/// `--layout matrix` goes straight to [`read`], so this kind is only ever suggested.
pub(super) const KIND: Kind = Kind { layouts: &[], roles: &[], has_scores: false, offers };

/// A square table of numbers.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Matrix {
    /// The names of the rows and columns.
    pub items: Vec<String>,
    /// Row after row. The diagonal and empty cells are NaN.
    pub values: Vec<f64>,
}

fn offers(survey: &Survey<'_>) -> Vec<Offer> {
    let table = survey.table;
    let rows = &table.rows;
    let row_names: HashSet<String> = table.cells(0).map(key).collect();
    let is_row_name = |column: usize| row_names.contains(&key(table.heading(column)));
    let is_labelled = table.has_header
        && table.width > 2
        && (table.width.abs_diff(rows.len() + 1) <= 1 || table.is_cut_short)
        && (1..table.width).filter(|&column| is_row_name(column)).count() + 1 >= rows.len().max(3);
    let has_size = rows[0].extent() == 1
        && rows[0].cell(0).parse::<usize>().is_ok_and(|n| {
            let n_cells: usize = rows[1..].iter().map(|row| row.filled().count()).sum();
            n > 1
                && (n.checked_mul(n) == Some(n_cells)
                    || table.is_cut_short && rows[1].extent() == n)
        });
    let is_empty = |cell: &str| cells::is_missing(cell) || cell.parse() == Ok(0.0);
    let is_square = table.width > 2
        && (rows.len() == table.width || table.is_cut_short && rows.len() < table.width)
        && (0..rows.len())
            .all(|index| is_empty(rows[index].cell(index)) && !survey.profile(index).is_text());
    let (evidence, doubt) = if is_labelled {
        (Evidence::Clear, "rows and columns have the same names, like a table of wins")
    } else if has_size {
        (Evidence::Clear, "the first line states a size, as that of a table of wins does")
    } else if is_square {
        (Evidence::Weak, "the numbers form a square, like a table of wins")
    } else {
        return Vec::new();
    };
    let meaning = "a cell holds the wins of its row over its column";
    vec![Offer::unreadable(
        evidence,
        meaning,
        "--layout matrix",
        0..table.width.max(table.widest()),
        doubt.into(),
    )]
}

fn value(numbers: Numbers, cell: &str) -> Result<f64> {
    if cells::is_missing(cell) {
        return Ok(f64::NAN);
    }
    let value = match cell.split_once('/') {
        Some((top, bottom)) => numbers.parse(top.trim())? / numbers.parse(bottom.trim())?,
        None => numbers.parse(cell)?,
    };
    if (0.0..=LARGEST_WEIGHT).contains(&value) {
        return Ok(value);
    }
    let message =
        format!("{} is not a number from 0 to {LARGEST_WEIGHT:e}; correct it", quoted(cell));
    Err(Fault::Row.says(message))
}

/// Empty cells come back as NaN.
pub(crate) fn read(
    mut records: Records<'_>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Matrix> {
    // A cell of a matrix cannot be set aside.
    let as_whole = |error: ReadError| match error.fault {
        Fault::Row => ReadError { fault: Fault::Format, ..error },
        _ => error,
    };
    let mut table = header::read(&mut records, options, notes).map_err(as_whole)?;
    if let Some(error) = table.broken_rows.pop() {
        return Err(as_whole(error));
    }
    let mut rows = std::mem::take(&mut table.rows);
    let stands_alone = rows[0].extent() == 1
        && rows.get(1).is_none_or(|next| next.extent() > 1 || table.width == 1);
    let stated_size = rows[0].cell(0).parse::<f64>().ok().filter(|_| stands_alone);
    let n = stated_size.map_or(table.width.saturating_sub(1), |n| n as usize);
    check_items(n)?;
    if n > PairTable::MAX_ITEMS {
        return Err(DataError::TooManyItems(n).into());
    }

    // Reading on beyond a square would only fill memory.
    let mut record = Record::default();
    let mut n_cells = 0;
    while n_cells <= (n + 2) * (n + 2) && records.next(&mut record).map_err(as_whole)? {
        n_cells += record.len();
        rows.extend((record.extent() > 0).then(|| record.clone()));
    }
    let sample = rows.iter().skip(1).flat_map(|row| row.cells().skip(1));
    let numbers = Numbers::new(options.decimal, table.separator, sample);
    let matrix = if stated_size.is_some() {
        lolib(n, &rows[1..], numbers)
    } else {
        square(&table, &rows, numbers)
    };
    let mut matrix = matrix.map_err(as_whole)?;
    let n = matrix.items.len();
    if n < 2 {
        return Err(Fault::Format.says("a matrix needs at least two items"));
    }
    if options.transpose {
        matrix.values = (0..n * n).map(|cell| matrix.values[cell % n * n + cell / n]).collect();
    }
    Ok(matrix)
}

impl Matrix {
    /// Makes it a table of wins: drops a last row and column of totals, and fills empty cells with
    /// 0. Returns notes on what it did.
    pub(crate) fn settle_wins(&mut self) -> Vec<String> {
        let mut notes = Vec::new();
        let width = self.items.len();
        let last = width - 1;
        let column_sum = |column: usize| -> f64 {
            let above_last = self.values.chunks(width).take(last);
            above_last.map(|row| row[column]).filter(|value| !value.is_nan()).sum()
        };
        // A nonzero diagonal, which is otherwise ignored, may be part of the totals.
        let holds_sum = |column: usize| {
            let total = self.values[last * width + column];
            total.is_nan() || total >= column_sum(column) * (1.0 - 1e-9)
        };
        let holds_sums = (0..last).all(holds_sum);
        if let Some(name) = self.items.pop_if(|name| width > 2 && holds_sums && is_total(name)) {
            self.values = self
                .values
                .chunks(width)
                .take(last)
                .flat_map(|row| &row[..last])
                .copied()
                .collect();
            notes.push(format!(
                "the row and column {} were taken as totals and left out; rename them if they are an item",
                quoted(&name)
            ));
        }
        let n_empty = self.values.iter().filter(|value| value.is_nan()).count() - self.items.len();
        if n_empty > 0 {
            notes.push(format!("cells without a number were taken as no wins: {n_empty}"));
        }
        self.values.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = 0.0);
        notes
    }

    /// The first cell with any wins, in words.
    pub(crate) fn first_win(&self) -> String {
        let n = self.items.len();
        let Some(cell) = self.values.iter().position(|&wins| wins > 0.0) else {
            return String::new();
        };
        let [winner, loser] =
            [cell / n, cell % n].map(|item| crate::error::shorten(&self.items[item]));
        format!("first wins: {winner} > {loser} ({})", self.values[cell])
    }
}

fn lolib(n: usize, rows: &[Record], numbers: Numbers) -> Result<Matrix> {
    let found: usize = rows.iter().map(|row| row.filled().count()).sum();
    if found != n * n {
        return Err(Fault::Format.says(format!(
            "{n} items need {} numbers but there are {found}; check the size on the first line",
            n * n
        )));
    }
    let mut values = Vec::with_capacity(found);
    for row in rows {
        for cell in row.filled() {
            let is_diagonal = values.len() % (n + 1) == 0;
            values.push(if is_diagonal {
                f64::NAN
            } else {
                value(numbers, cell).map_err(|error| error.at(row.line))?
            });
        }
    }
    Ok(Matrix { items: (1..=n).map(|number| number.to_string()).collect(), values })
}

fn square(table: &Table, rows: &[Record], numbers: Numbers) -> Result<Matrix> {
    // Without a header, a first row like ",1,2,3" above rows "1,…" and "2,…" is one all the same.
    let first = &rows[0];
    let is_numbered = !table.has_header
        && first.cell(0).is_empty()
        && rows[1..].iter().zip(1..).all(|(row, column)| row.cell(0) == first.cell(column));
    let rows = &rows[usize::from(is_numbered)..];
    let n = rows.len();
    let heading = |column| if is_numbered { first.cell(column) } else { table.heading(column) };
    let is_used = |column: usize| {
        rows.iter().any(|row| !row.cell(column).is_empty())
            || table.has_header && !heading(column).is_empty()
    };
    let width = (0..table.width).rposition(is_used).map_or(0, |last| last + 1);
    let has_labels = is_numbered
        || rows.iter().all(|row| is_text(row.cell(0)) && !row.cell(0).contains('/'))
        || table.has_header && width == n + 1;
    let offset = usize::from(has_labels);
    // Without a header, the last column of a triangle may be empty.
    if width > n + offset || width + 1 < n + offset || table.has_header && width != n + offset {
        return Err(Fault::Format.says(format!(
            "the table has {n} rows and {} columns; a matrix must be square",
            width.saturating_sub(offset)
        )));
    }

    let name = |item: usize| {
        if table.has_header || is_numbered {
            heading(item + offset).into()
        } else if has_labels {
            cells::unguarded(rows[item].cell(0)).into()
        } else {
            (item + 1).to_string()
        }
    };
    let items: Vec<String> = (0..n).map(name).collect();
    let mut without_row: HashMap<String, usize> =
        items.iter().map(|item| key(item)).zip(0..).collect();
    if without_row.len() < n {
        return Err(Fault::Format.says("two items have one name; give each its own"));
    }
    let mut values = vec![f64::NAN; n * n];
    for (index, row) in rows.iter().enumerate() {
        let item = if has_labels {
            without_row.remove(&key(cells::unguarded(row.cell(0))))
        } else {
            Some(index)
        };
        let Some(item) = item else {
            let label = quoted(row.cell(0));
            let message = format!(
                "the row {label} has no column of its own; give rows and columns the same names"
            );
            return Err(Fault::Format.says(message).at(row.line));
        };
        if row.extent() > n + offset {
            let message = "the row has more cells than there are items; remove the extra ones";
            return Err(Fault::Format.says(message).at(row.line));
        }
        for other in (0..n).filter(|&other| other != item) {
            let wins = value(numbers, row.cell(other + offset));
            values[item * n + other] =
                wins.map_err(|error| error.at(row.line).in_column(&items[other]))?;
        }
    }
    Ok(Matrix { items, values })
}
