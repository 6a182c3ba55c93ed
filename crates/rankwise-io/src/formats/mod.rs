//! The formats that are no tables. Each module recognises one by its first lines, and parses it.

pub(crate) mod abif;
pub(crate) mod blt;
pub(crate) mod json;
pub(crate) mod preflib;
