//! What kinds of cell a column holds.

use crate::text::cells::is_error_value;
use crate::text::ranks::{Rank, rank};
use crate::text::record::Record;

/// How many of a column's first cells are of each kind. Missing cells do not count.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Profile {
    pub(crate) ranks: usize,
    /// Numbers that are no ranks.
    pub(crate) numbers: usize,
    pub(crate) text: usize,
}

pub(crate) fn is_text(cell: &str) -> bool {
    rank(cell, false) == Rank::Text
}

impl Profile {
    pub(crate) fn of(rows: &[Record], column: usize) -> Self {
        let mut profile = Self::default();
        // Text is slow to rule out as a rank, and comes in runs.
        let mut last_text = "";
        let mut errors = 0;
        for cell in rows.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_empty()) {
            match if cell == last_text { Rank::Text } else { rank(cell, false) } {
                Rank::Doubled(_) => profile.ranks += 1,
                Rank::Number => profile.numbers += 1,
                Rank::Text if is_error_value(cell) => errors += 1,
                Rank::Text => {
                    profile.text += 1;
                    last_text = cell;
                }
                Rank::Missing => {}
            }
        }
        // A column of broken formulas must not pass for a note and be ignored.
        if profile.is_text() {
            profile.text += errors;
        } else {
            profile.ranks += errors;
        }
        profile
    }

    pub(crate) fn count(self) -> usize {
        self.ranks + self.numbers + self.text
    }

    pub(crate) fn is_blank(self) -> bool {
        self.count() == 0
    }

    /// By majority, so that a bad cell is a bad row and does not hide its column.
    pub(crate) fn is_numeric(self) -> bool {
        !self.is_blank() && self.ranks + self.numbers >= self.text
    }

    pub(crate) fn is_text(self) -> bool {
        self.text > self.ranks + self.numbers
    }
}
