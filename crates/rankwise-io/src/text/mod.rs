//! From bytes to records of cells, and what a single cell says.

pub(crate) mod archive;
pub(crate) mod cells;
pub(crate) mod delimited;
pub(crate) mod json_lines;
pub(crate) mod lines;
pub(crate) mod numbers;
pub(crate) mod places;
pub(crate) mod ranks;
pub(crate) mod record;
pub(crate) mod records;
pub(crate) mod stream;
pub(crate) mod workbook;
