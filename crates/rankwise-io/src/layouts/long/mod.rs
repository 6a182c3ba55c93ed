//! A row for each judge and item, with the item's rank or its score.

mod reader;
mod recognise;

pub(super) use recognise::{RANKS, SCORES};
