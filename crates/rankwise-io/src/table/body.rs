//! The pass over a table's rows, with what all layouts share: widths, weights, judges and the
//! other columns.

use super::covariates::Covariate;
use super::sample::Table;
use crate::collect::{Collector, JudgeId};
use crate::error::{Fault, ReadError, Result, quoted};
use crate::text::cells;
use crate::text::numbers::Numbers;
use crate::text::record::Record;
use crate::text::records::Records;

/// The columns that every layout treats alike.
pub(crate) struct Frame<'a> {
    pub(crate) table: &'a Table,
    pub(crate) weight: Option<usize>,
    pub(crate) weights: Numbers,
    pub(crate) judge: Option<usize>,
    /// The columns that are kept as text.
    pub(crate) others: Vec<Covariate>,
    /// Whether rows may stop short, as lists of names do. Elsewhere that hides a lost cell.
    pub(crate) is_ragged: bool,
}

pub(crate) struct Body<'a, 's> {
    pub(crate) frame: Frame<'a>,
    pub(crate) records: Records<'s>,
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    pub(crate) record: &'a Record,
    frame: &'a Frame<'a>,
}

impl<'a> Row<'a> {
    #[inline]
    pub(crate) fn cell(self, column: usize) -> &'a str {
        self.record.cell(column)
    }

    /// Says in which column an error is.
    pub(crate) fn blame(self, column: usize, error: ReadError) -> ReadError {
        error.in_column(&self.frame.table.label(column))
    }

    /// The name in a cell that must hold one.
    #[inline]
    pub(crate) fn name(self, column: usize, what: &str) -> Result<&'a str> {
        let cell = self.cell(column);
        if cells::is_missing(cell) {
            let missing = Fault::Row.says(format!("the {what} is missing; fill it in"));
            return Err(self.blame(column, missing));
        }
        Ok(cells::name(cell))
    }

    /// Whether a tick box is ticked.
    #[inline]
    pub(crate) fn is_marked(self, column: usize) -> Result<bool> {
        let cell = self.cell(column);
        cells::is_marked(cell).ok_or_else(|| {
            self.blame(column, Fault::Row.says(format!("{} is no mark; use 1 or 0", quoted(cell))))
        })
    }

    #[inline]
    pub(crate) fn check_width(self) -> Result<()> {
        let table = self.frame.table;
        let found = self.record.len();
        let expected = table.width;
        if found == expected {
            return Ok(());
        }
        let is_ragged = self.frame.is_ragged && self.frame.weight.is_none();
        let is_unnamed = |column| table.has_header && table.heading(column).is_empty();
        let is_short =
            !(found..expected).all(is_unnamed) && table.separator.is_some() && !is_ragged;
        let is_long = self.record.extent() > expected && (table.has_header || !is_ragged);
        if is_short || is_long {
            return Err(Fault::Row.says(format!(
                "the table has {expected} columns but this row has {found}; give every row a cell for each column"
            )));
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn weight(self) -> Result<f64> {
        let Some(column) = self.frame.weight else { return Ok(1.0) };
        self.frame.weights.weight(self.cell(column)).map_err(|error| self.blame(column, error))
    }

    pub(crate) fn other_cells(self) -> impl Iterator<Item = Result<String>> {
        self.frame.others.iter().map(move |other| other.cell(self.frame.table, self.record))
    }

    /// Whether a stray quote seems to have made whole rows part of one of the other cells.
    fn swallows_rows(self) -> bool {
        let is_like_row =
            |line: &str| line.matches([',', ';', '\t']).count() + 1 >= self.frame.table.width;
        let swallows = |other: &Covariate| {
            let cell = self.record.raw(other.column);
            cell.contains('\n') && cell.lines().skip(1).any(is_like_row)
        };
        self.frame.table.separator.is_some() && self.frame.others.iter().any(swallows)
    }
}

/// What a layout made of a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Parsed {
    /// It added a part for each block.
    Answer,
    /// The row is no answer and no mistake, for this reason.
    SetAside(&'static str),
}

impl Body<'_, '_> {
    /// Visits each row that is not blank.
    #[inline]
    pub(crate) fn for_each(
        &mut self,
        collector: &mut Collector<'_>,
        mut visit: impl FnMut(Row<'_>, &mut Collector<'_>) -> Result<()>,
    ) -> Result<()> {
        let frame = &self.frame;
        let set_aside_broken = |error: ReadError, collector: &mut Collector<'_>| {
            let line = error.line.unwrap_or(0);
            collector.bad_row(error, line)
        };
        frame.table.blank_lines.iter().for_each(|&line| collector.report.set_aside("blank", line));
        for error in &frame.table.broken_rows {
            set_aside_broken(error.clone(), collector)?;
        }

        let mut sample = frame.table.rows.iter();
        let mut later = Record::default();
        loop {
            let record = match sample.next() {
                Some(record) => record,
                None => match self.records.next(&mut later) {
                    Ok(true) => &later,
                    Ok(false) => return Ok(()),
                    Err(error) if error.fault == Fault::Row => {
                        set_aside_broken(error, collector)?;
                        continue;
                    }
                    Err(error) => return Err(error),
                },
            };
            if record.filled().next().is_none() {
                collector.report.set_aside("blank", record.line);
            } else {
                visit(Row { record, frame }, collector).map_err(|error| error.at(record.line))?;
            }
        }
    }

    /// For layouts with one answer in each row.
    #[inline]
    pub(crate) fn read_answers(
        &mut self,
        collector: &mut Collector<'_>,
        mut parse: impl FnMut(Row<'_>, &mut Collector<'_>) -> Result<Parsed>,
    ) -> Result<()> {
        let judge_column = self.frame.judge;
        let mut swallowing_line = None;
        self.for_each(collector, |row, collector| {
            let line = row.record.line;
            if swallowing_line.is_none() && row.swallows_rows() {
                swallowing_line = Some(line);
            }
            let weight = match row.check_width().and_then(|()| parse(row, collector)) {
                Ok(Parsed::Answer) => row.weight(),
                Ok(Parsed::SetAside(reason)) => {
                    collector.report.set_aside(reason, line);
                    return Ok(());
                }
                Err(error) => Err(error),
            };
            let judge =
                judge_column.map_or(JudgeId::UNKNOWN, |column| JudgeId::of(row.cell(column)));
            if collector.end_answer(weight, line, judge)? {
                for (column, cell) in collector.columns.iter_mut().zip(row.other_cells()) {
                    column.push(&cell?);
                }
            }
            Ok(())
        })?;
        if let Some(line) = swallowing_line {
            collector.report.notes.push(format!(
                "a quoted cell on line {line} runs over lines that look like rows; check for a stray quote"
            ));
        }
        Ok(())
    }
}
