//! The cells of columns about the judges.

use super::sample::Table;
use crate::ReadOptions;
use crate::error::{Fault, Result};
use crate::text::cells;
use crate::text::numbers::Numbers;
use crate::text::record::Record;

/// One column. Its text is kept, but a requested covariate's numbers are rewritten plainly.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Covariate {
    pub(crate) column: usize,
    numbers: Option<Numbers>,
}

impl Covariate {
    pub(crate) fn new(table: &Table, column: usize, options: &ReadOptions) -> Self {
        if !options.covariates.iter().any(|name| table.find(name) == Some(column)) {
            return Self { column, numbers: None };
        }
        let sample = table.cells(column).filter(|cell| !cells::is_missing(cell));
        let numbers = Numbers::new(options.decimal, table.separator, sample.clone());
        let is_text =
            |cell: &&str| numbers.parse(cell).is_err_and(|error| error.fault != Fault::Ambiguous);
        // One cell in five may be a slip.
        let is_numeric = 5 * sample.clone().filter(is_text).count() <= sample.count();
        Self { column, numbers: is_numeric.then_some(numbers) }
    }

    pub(crate) fn cell(self, table: &Table, record: &Record) -> Result<String> {
        let cell = cells::unguarded(record.cell(self.column));
        match self.numbers.map(|numbers| numbers.parse(cell)) {
            Some(Ok(value)) if cell.parse() != Ok(value) => Ok(value.to_string()),
            Some(Err(error)) if error.fault == Fault::Ambiguous => {
                Err(error.at(record.line).in_column(&table.label(self.column)))
            }
            _ => Ok(cell.into()),
        }
    }
}
