//! One reader for each format and layout.

pub(crate) mod covariates;
pub(crate) mod json;
mod linked;
pub(crate) mod matrix;
pub(crate) mod orderings;
pub(crate) mod preflib;
pub(crate) mod questions;
mod ranks;
pub(crate) mod table;
