//! One sheet of an xlsx workbook, as records.

use super::records::Record;
use crate::error::{Fault, ReadError, Result, check_items, quoted, some_of};
use crate::source::too_large;
use crate::{MAX_UNPACKED_BYTES, ReadOptions};
use calamine::{DataRef, Reader, SheetVisible, Xlsx};
use std::io::{self, Cursor, Read};

fn damaged(error: impl std::fmt::Display) -> ReadError {
    Fault::Format.says(format!(
        "this is not a readable xlsx workbook ({error}); save it again as xlsx or CSV"
    ))
}

/// The workbook reader loads some parts whole, so their size is checked first: as stated, and then
/// as it really is.
fn check_size(bytes: &[u8]) -> Result<()> {
    let (mut archive, mut total) =
        (zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?, 0u64);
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

pub(crate) fn sheet(
    bytes: &[u8],
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Record>> {
    if options.separator.is_some() || options.encoding.is_some() {
        return Err(Fault::Option.says("--separator and --encoding do not apply to a workbook"));
    }
    check_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let wanted = |sheet: &&calamine::Sheet| match &options.sheet {
        Some(name) => sheet.name.to_lowercase() == name.to_lowercase(),
        None => sheet.visible == SheetVisible::Visible,
    };
    let all = workbook.sheet_names();
    let names: Vec<String> =
        workbook.sheets_metadata().iter().filter(wanted).map(|sheet| sheet.name.clone()).collect();
    if let (Some(name), []) = (&options.sheet, &names[..]) {
        return Err(Fault::Option.says(format!(
            "there is no sheet {}; choose from: {}",
            quoted(name),
            some_of(&all, all.len())
        )));
    }
    let mut tables = Vec::new();
    for name in &names {
        let rows = rows(&mut workbook, name)?;
        // A cover sheet with a few lines of text is no rival to a table.
        let is_table = rows.iter().filter(|row| row.filled().count() > 1).count() > 1;
        if !rows.is_empty() {
            tables.push((is_table, name, rows));
        }
    }
    if tables.iter().any(|table| table.0) {
        tables.retain(|table| table.0);
    }
    if tables.len() > 1 {
        let names: Vec<_> = tables.iter().map(|table| table.1).collect();
        return Err(Fault::Ambiguous.says(format!(
            "several sheets hold data ({}); choose one with --sheet",
            some_of(&names, names.len())
        )));
    }
    let Some((_, name, rows)) = tables.pop() else { return Ok(Vec::new()) };
    if all.len() > 1 && options.sheet.is_none() {
        notes.push(format!("read the sheet {}; --sheet chooses another", quoted(name)));
    }
    Ok(rows)
}

fn rows(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<Vec<Record>> {
    let mut cells = match workbook.worksheet_cells_reader(name) {
        Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(Vec::new()),
        other => other.map_err(damaged)?,
    };
    let (mut rows, mut size) = (Vec::<Record>::new(), 0);
    let (mut first_formula, mut any_result) = (None, false);
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        if cell.formula.is_some() {
            first_formula.get_or_insert(cell.pos);
            any_result |= cell.value != DataRef::Empty;
        }
        let text = match &cell.value {
            DataRef::Empty => continue,
            DataRef::SharedString(text) => (*text).to_owned(),
            // A date must not pass for the number that stores it.
            DataRef::DateTime(date) => {
                let (year, month, day, hour, minute, ..) = date.to_ymd_hms_milli();
                let day = if year < 1900 {
                    String::new()
                } else {
                    format!("{year}-{month:02}-{day:02} ")
                };
                format!("{day}{hour:02}:{minute:02}")
            }
            other => calamine::Data::from(other.clone()).to_string(),
        };
        let (line, column) = (u64::from(cell.pos.0) + 1, cell.pos.1 as usize);
        check_items(column + 1)?;
        if rows.last().is_none_or(|row| row.line != line) {
            rows.push(Record::default());
        }
        let Some(row) = rows.last_mut().filter(|row| row.len() <= column) else {
            return Err(damaged("cells are out of order"));
        };
        size += text.len() as u64 + 5 * (column + 1 - row.len()) as u64;
        if size > MAX_UNPACKED_BYTES {
            return Err(too_large().into());
        }
        row.line = line;
        (row.len()..column).for_each(|_| row.push(""));
        row.push(&text);
    }
    // One formula may well give an empty cell; if all do, they were never worked out.
    if let Some((row, column)) = first_formula.filter(|_| !any_result) {
        let message = "the sheet's formulas have no saved results; open it in a spreadsheet and save it again";
        return Err(Fault::Format
            .says(message)
            .at(u64::from(row) + 1)
            .in_column(&(column + 1).to_string()));
    }
    Ok(rows)
}
