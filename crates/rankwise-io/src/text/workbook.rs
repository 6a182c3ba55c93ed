//! One sheet of an xlsx workbook, as records.

use super::record::Record;
use super::stream::too_large;
use crate::error::{Fault, ReadError, Result, check_items, quoted, some_of};
use crate::{MAX_UNPACKED_BYTES, ReadOptions};
use calamine::{DataRef, ExcelDateTime, Reader, SheetVisible, Xlsx};
use std::io::{self, Cursor, Read};

fn damaged(error: impl std::fmt::Display) -> ReadError {
    Fault::Format.says(format!(
        "this is not a readable xlsx workbook ({error}); save it again as xlsx or CSV"
    ))
}

/// The workbook reader loads some parts whole, so their size is checked first: as stated, and then
/// as it really is.
fn check_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut total = 0u64;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let stated = part.size();
        total = total.saturating_add(stated);
        if total > MAX_UNPACKED_BYTES {
            return Err(too_large().into());
        }
        if io::copy(&mut part.take(stated + 1), &mut io::sink()).map_err(damaged)? > stated {
            return Err(damaged("a part is larger than it says"));
        }
    }
    Ok(())
}

struct Sheet {
    name: String,
    rows: Vec<Record>,
}

impl Sheet {
    /// A cover sheet with a few lines of text is no rival to a table.
    fn is_table(&self) -> bool {
        self.rows.iter().filter(|row| row.filled().count() > 1).count() > 1
    }
}

/// The rows of the sheet named `wanted`, or else of the only one that holds a table.
pub(crate) fn sheet(
    bytes: &[u8],
    wanted: Option<&str>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Record>> {
    if options.separator.is_some() || options.encoding.is_some() {
        return Err(Fault::Option.says("--separator and --encoding do not apply to a workbook"));
    }
    check_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let is_candidate = |sheet: &&calamine::Sheet| match wanted {
        Some(name) => sheet.name.to_lowercase() == name.to_lowercase(),
        None => sheet.visible == SheetVisible::Visible,
    };
    let all_names = workbook.sheet_names();
    let candidates = workbook.sheets_metadata().iter().filter(is_candidate);
    let names: Vec<String> = candidates.map(|sheet| sheet.name.clone()).collect();
    if let (Some(name), []) = (wanted, &names[..]) {
        return Err(Fault::Option.says(format!(
            "there is no sheet {}; choose from: {}",
            quoted(name),
            some_of(&all_names)
        )));
    }

    let mut sheets = Vec::new();
    for name in names {
        sheets.push(Sheet { rows: rows(&mut workbook, &name)?, name });
    }
    sheets.retain(|sheet| !sheet.rows.is_empty());
    if sheets.iter().any(Sheet::is_table) {
        sheets.retain(Sheet::is_table);
    }
    if sheets.len() > 1 {
        let names: Vec<_> = sheets.iter().map(|sheet| &sheet.name).collect();
        return Err(Fault::Ambiguous.says(format!(
            "several sheets hold data ({}); choose one with --sheet",
            some_of(&names)
        )));
    }
    let Some(Sheet { name, rows }) = sheets.pop() else { return Ok(Vec::new()) };
    if all_names.len() > 1 && wanted.is_none() {
        notes.push(format!("read the sheet {}; --sheet chooses another", quoted(&name)));
    }
    Ok(rows)
}

/// A date or a duration as text, so that it does not pass for the number that stores it.
fn spell_time(time: &ExcelDateTime) -> String {
    const MILLISECONDS_A_DAY: f64 = 86_400_000.0;
    let days = time.as_f64();
    // A time without a date is a duration too, as `mm:ss` formats give.
    if !time.is_duration() && days >= 1.0 {
        let (year, month, day, hour, minute, ..) = time.to_ymd_hms_milli();
        return format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}");
    }
    let sign = if days < 0.0 { "-" } else { "" };
    let milliseconds = (days.abs() * MILLISECONDS_A_DAY).round() as u64;
    let seconds = milliseconds / 1000;
    let clock = format!("{sign}{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    match milliseconds % 1000 {
        0 => clock,
        fraction => format!("{clock}.{fraction:03}"),
    }
}

fn rows(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<Vec<Record>> {
    /// What a record spends on a cell besides its text.
    const BYTES_A_CELL: u64 = 5;

    let mut cells = match workbook.worksheet_cells_reader(name) {
        Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(Vec::new()),
        other => other.map_err(damaged)?,
    };
    let mut rows: Vec<Record> = Vec::new();
    let mut size = 0;
    let mut first_formula = None;
    let mut any_result = false;
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        let line = u64::from(cell.pos.0) + 1;
        let column = cell.pos.1 as usize;
        if cell.formula.is_some() {
            first_formula.get_or_insert((line, column));
            any_result |= cell.value != DataRef::Empty;
        }
        let text = match &cell.value {
            DataRef::Empty => continue,
            DataRef::SharedString(text) => (*text).to_owned(),
            DataRef::DateTime(time) => spell_time(time),
            other => calamine::Data::from(other.clone()).to_string(),
        };
        check_items(column + 1)?;
        if rows.last().is_none_or(|row| row.line != line) {
            rows.push(Record::new(line, []));
        }
        let Some(row) = rows.last_mut().filter(|row| row.len() <= column) else {
            return Err(damaged("cells are out of order"));
        };
        size += text.len() as u64 + BYTES_A_CELL * (column + 1 - row.len()) as u64;
        if size > MAX_UNPACKED_BYTES {
            return Err(too_large().into());
        }
        (row.len()..column).for_each(|_| row.push(""));
        row.push(&text);
    }
    // One formula may well give an empty cell; if all do, they were never worked out.
    if let Some((line, column)) = first_formula.filter(|_| !any_result) {
        let message = "the sheet's formulas have no saved results; open it in a spreadsheet and save it again";
        return Err(Fault::Format.says(message).at(line).in_column(&(column + 1).to_string()));
    }
    Ok(rows)
}
