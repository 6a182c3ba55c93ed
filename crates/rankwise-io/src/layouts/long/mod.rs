//! A row for each judge and item, with the item's rank, its score, or its marks as best or worst.

mod reader;
mod recognise;
mod structure;

pub(super) use recognise::{PICKS, RANKS, SCORES};
