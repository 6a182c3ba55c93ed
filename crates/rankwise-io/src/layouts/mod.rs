//! The layouts of a table. Each module recognises one and parses it.
//!
//! A layout never decides that a table is its own. It makes [offers](offer::Offer): what speaks for
//! a reading, which columns that explains, and what speaks against it. [`decide`] weighs the offers
//! of all layouts, and takes one only if nothing speaks against it and no rival is left
//! unexplained. There is no fallback.
//!
//! To add a layout, write its module with a [`Kind`](offer::Kind), and name that in [`all::KINDS`].

mod all;
mod ballots;
mod best_worst;
mod decide;
mod item_columns;
mod long;
mod mark_grid;
pub(crate) mod matrix;
mod offer;
mod orderings;
mod pairs;
mod questions;
mod run;
mod transposed;

pub(crate) use run::read;
