//! A row for each judge and a column for each item, holding a rank or a rating.

mod grid;
mod groups;
mod ranks;
mod ratings;
mod select;

pub(super) use ranks::KIND as RANKS;
pub(super) use ratings::KIND as RATINGS;
