//! Square tables of numbers: labelled, bare, or in LOLIB's form.

use crate::detect::{Table, is_total};
use crate::error::{Fault, Result, check_items, quoted};
use crate::text::cells::{self, Numbers, key};
use crate::text::records::{Record, Records};
use crate::{Matrix, ReadOptions};
use rankwise_data::{DataError, PairTable};

fn value(numbers: Numbers, cell: &str) -> Result<f64> {
    if cells::is_missing(cell) {
        return Ok(f64::NAN);
    }
    let value = match cell.split_once('/') {
        Some((top, bottom)) => numbers.parse(top.trim())? / numbers.parse(bottom.trim())?,
        None => numbers.parse(cell)?,
    };
    if (0.0..=1e80).contains(&value) {
        Ok(value)
    } else {
        Err(Fault::Row.says(format!("{} is not a number from 0 to 1e80; correct it", quoted(cell))))
    }
}

/// Empty cells come back as NaN.
pub(crate) fn read(
    mut records: Records<'_>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Matrix> {
    let mut table = Table::read(&mut records, options, notes)?;
    let mut rows = std::mem::take(&mut table.rows);
    let stated = rows[0].cell(0).parse::<f64>().ok().filter(|_| {
        rows[0].extent() == 1
            && rows.get(1).is_none_or(|next| next.extent() > 1 || table.width == 1)
    });
    let n = stated.map_or(table.width.saturating_sub(1), |n| n as usize);
    check_items(n)?;
    if n > PairTable::MAX_ITEMS {
        return Err(DataError::TooManyItems(n).into());
    }
    let (mut record, mut cells) = (Record::default(), 0);
    // Reading on beyond a square would only fill memory.
    while cells <= (n + 2) * (n + 2) && records.next(&mut record)? {
        cells += record.len();
        rows.extend(Some(record.clone()).filter(|record| record.extent() > 0));
    }
    let numbers = Numbers::new(
        options.decimal,
        records.separator(),
        rows.iter().skip(1).flat_map(|row| row.cells().skip(1)),
    );
    let matrix = if stated.is_some() {
        lolib(n, &rows[1..], numbers)
    } else {
        square(&table, &rows, numbers)
    };
    // A cell of a matrix cannot be set aside.
    let matrix = matrix.map_err(|error| {
        if error.fault == Fault::Row {
            crate::ReadError { fault: Fault::Format, ..error }
        } else {
            error
        }
    })?;
    if matrix.items.len() < 2 {
        Err(Fault::Format.says("a matrix needs at least two items"))
    } else {
        Ok(matrix)
    }
}

/// Makes a matrix a table of wins: drops a last row and column of totals, and fills empty cells
/// with 0. Returns notes on what it did.
pub(crate) fn settle_wins(matrix: &mut Matrix) -> Vec<String> {
    let (mut notes, width) = (Vec::new(), matrix.items.len());
    let column_sum = |column: usize| -> f64 {
        matrix
            .values
            .chunks(width)
            .take(width - 1)
            .map(|row| row[column])
            .filter(|value| !value.is_nan())
            .sum()
    };
    let last_row = &matrix.values[(width - 1) * width..][..width - 1];
    // A nonzero diagonal, which is otherwise ignored, may be part of the totals.
    let holds_sums = last_row
        .iter()
        .enumerate()
        .all(|(column, total)| total.is_nan() || *total >= column_sum(column) * (1.0 - 1e-9));
    if let Some(name) = matrix.items.pop_if(|name| width > 2 && holds_sums && is_total(name)) {
        matrix.values = matrix
            .values
            .chunks(width)
            .take(width - 1)
            .flat_map(|row| &row[..width - 1])
            .copied()
            .collect();
        notes.push(format!("the row and column {} were taken as totals and left out; rename them if they are an item", quoted(&name)));
    }
    let empty = matrix.values.iter().filter(|value| value.is_nan()).count() - matrix.items.len();
    notes.extend(
        (empty > 0).then(|| format!("cells without a number were taken as no wins: {empty}")),
    );
    matrix.values.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = 0.0);
    notes
}

fn lolib(n: usize, rows: &[Record], numbers: Numbers) -> Result<Matrix> {
    let found: usize = rows.iter().map(|row| row.filled().count()).sum();
    if found != n * n {
        return Err(Fault::Format.says(format!(
            "{n} items need {} numbers but there are {found}; check the size on the first line",
            n * n
        )));
    }
    let cells = rows.iter().flat_map(|row| row.filled().map(|cell| (row.line, cell))).enumerate();
    let values = cells.map(|(index, (line, cell))| {
        if index % (n + 1) == 0 {
            Ok(f64::NAN)
        } else {
            value(numbers, cell).map_err(|error| error.at(line))
        }
    });
    Ok(Matrix {
        items: (1..=n).map(|number| number.to_string()).collect(),
        values: values.collect::<Result<_>>()?,
    })
}

fn square(table: &Table, rows: &[Record], numbers: Numbers) -> Result<Matrix> {
    // Without a header, a first row like ",1,2,3" above rows "1,…" and "2,…" is one all the same.
    let numbered = !table.has_header
        && rows[0].cell(0).is_empty()
        && rows[1..].iter().zip(1..).all(|(row, column)| row.cell(0) == rows[0].cell(column));
    let (first, rows) = (&rows[0], &rows[usize::from(numbered)..]);
    let heading = |column| if numbered { first.cell(column) } else { table.heading(column) };
    let width = (0..table.width)
        .rposition(|c| {
            rows.iter().any(|row| !row.cell(c).is_empty())
                || table.has_header && !heading(c).is_empty()
        })
        .map_or(0, |last| last + 1);
    let n = rows.len();
    let labelled = numbered
        || rows.iter().all(|row| {
            cells::rank(row.cell(0), false) == cells::Rank::Text && !row.cell(0).contains('/')
        })
        || table.has_header && width == n + 1;
    let offset = usize::from(labelled);
    if width > n + offset || width + 1 < n + offset || table.has_header && width != n + offset {
        return Err(Fault::Format.says(format!(
            "the table has {n} rows and {} columns; a matrix must be square",
            width.saturating_sub(offset)
        )));
    }
    let has_names = table.has_header || numbered;
    let name = |item: usize| {
        if has_names {
            heading(item + offset).into()
        } else if labelled {
            cells::name(rows[item].cell(0)).into()
        } else {
            (item + 1).to_string()
        }
    };
    let items: Vec<String> = (0..n).map(name).collect();
    let mut unused: std::collections::HashMap<String, usize> =
        items.iter().map(|item| key(item)).zip(0..).collect();
    if unused.len() < n {
        return Err(Fault::Format.says("two items have one name; give each its own"));
    }
    let mut values = vec![f64::NAN; n * n];
    for (index, row) in rows.iter().enumerate() {
        let unknown = || {
            Fault::Format
                .says(format!(
                    "the row {} has no column of its own; give rows and columns the same names",
                    quoted(row.cell(0))
                ))
                .at(row.line)
        };
        let item = if labelled {
            unused.remove(&key(cells::name(row.cell(0)))).ok_or_else(unknown)?
        } else {
            index
        };
        if row.extent() > n + offset {
            return Err(Fault::Format
                .says("the row has more cells than there are items; remove the extra ones")
                .at(row.line));
        }
        for other in (0..n).filter(|&other| other != item) {
            values[item * n + other] = value(numbers, row.cell(other + offset))
                .map_err(|error| error.at(row.line).in_column(&items[other]))?;
        }
    }
    Ok(Matrix { items, values })
}
