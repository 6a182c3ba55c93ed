//! The rows of a table, wherever they come from.

use super::delimited::Delimited;
use super::json_lines::JsonLines;
use super::record::Record;
use crate::error::Result;

pub(crate) enum Records<'a> {
    Text(Box<Delimited<'a>>),
    Json(Box<JsonLines<'a>>),
    /// Rows in memory, which end at their last filled cell.
    Sheet(std::vec::IntoIter<Record>),
}

impl Records<'_> {
    /// Reads the next record that is not an empty line. False at the end. After an error of
    /// [`Fault::Row`](crate::Fault::Row), reading can go on.
    #[inline]
    pub(crate) fn next(&mut self, record: &mut Record) -> Result<bool> {
        match self {
            Self::Text(text) => text.next(record),
            Self::Json(lines) => lines.next(record),
            Self::Sheet(rows) => Ok(rows.next().map(|row| *record = row).is_some()),
        }
    }

    /// The separator, if this is delimited text.
    pub(crate) fn separator(&self) -> Option<u8> {
        match self {
            Self::Text(text) => Some(text.separator()),
            _ => None,
        }
    }

    /// The headings, if the format names its columns apart from the rows.
    pub(crate) fn headings(&self) -> Option<&[String]> {
        match self {
            Self::Json(lines) => lines.keys(),
            _ => None,
        }
    }

    /// The first column that turned up only after the headings were settled, with its line.
    pub(crate) fn late_column(&self) -> Option<&(u64, String)> {
        match self {
            Self::Json(lines) => lines.late_key(),
            _ => None,
        }
    }
}
