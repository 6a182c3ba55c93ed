//! What kinds of cell a column holds.

use crate::hashing::new_set;
use crate::text::cells::is_error_value;
use crate::text::ranks::{Rank, rank};
use crate::text::record::Record;
use ahash::AHashSet;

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

/// A profile in the making.
#[derive(Clone, Copy, Default)]
struct Tally {
    profile: Profile,
    errors: usize,
}

/// Text is slow to rule out as a rank, and the same names come again and again.
type KnownText<'a> = AHashSet<&'a str>;

impl Tally {
    #[inline]
    fn add<'a>(&mut self, cell: &'a str, known: &mut KnownText<'a>) {
        const MOST_KNOWN: usize = 100_000;
        let is_known = self.profile.text > 0 && known.contains(cell);
        match if is_known { Rank::Text } else { rank(cell, false) } {
            Rank::Doubled(_) => self.profile.ranks += 1,
            Rank::Number => self.profile.numbers += 1,
            Rank::Text if is_error_value(cell) => self.errors += 1,
            Rank::Text => {
                self.profile.text += 1;
                if !is_known && known.len() < MOST_KNOWN {
                    known.insert(cell);
                }
            }
            Rank::Missing => {}
        }
    }

    /// A column of broken formulas must not pass for a note and be ignored.
    fn finish(self) -> Profile {
        let Self { mut profile, errors } = self;
        if profile.is_text() {
            profile.text += errors;
        } else {
            profile.ranks += errors;
        }
        profile
    }
}

impl Profile {
    /// The profiles of the first `width` columns.
    pub(crate) fn of_all(rows: &[Record], width: usize) -> Vec<Self> {
        let mut tallies = vec![Tally::default(); width];
        let mut known = new_set();
        // Row by row, as the cells lie in memory.
        for row in rows {
            tallies
                .iter_mut()
                .zip(row.cells())
                .for_each(|(tally, cell)| tally.add(cell, &mut known));
        }
        tallies.into_iter().map(Tally::finish).collect()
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
