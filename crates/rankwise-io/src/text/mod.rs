//! Lines, records and cells.

pub(crate) mod cells;
pub(crate) mod lines;
pub(crate) mod records;
pub(crate) mod workbook;
