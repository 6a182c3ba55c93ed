//! What all layouts share: a table's headings and first rows, what can be said of its columns, and
//! the pass over its body. Nothing here knows any one layout.

pub(crate) mod body;
pub(crate) mod contrast;
pub(crate) mod covariates;
mod first_row;
pub(crate) mod header;
pub(crate) mod headings;
pub(crate) mod likeness;
pub(crate) mod profile;
pub(crate) mod sample;
pub(crate) mod series;
pub(crate) mod survey;
mod titles;
