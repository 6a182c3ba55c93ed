//! Holds the rows as read until the whole file has shown its items and what unranked means.

mod answers;
mod collector;
mod dataset;
mod examples;
mod finish;
mod fold;
mod items;
mod join;
mod judges;
mod lister;
mod names;
mod unranked;

pub(crate) use answers::Form;
pub(crate) use collector::{Block, Collector};
pub(crate) use examples::first_record;
pub use finish::NamedTable;
pub(crate) use finish::check_total;
pub(crate) use judges::{JudgeId, panel_note};
pub(crate) use lister::{Lister, Mark, is_invalid_mark, overvoted_names};
pub(crate) use names::{Names, made_distinct, without_id};
pub(crate) use unranked::Unlisted;
