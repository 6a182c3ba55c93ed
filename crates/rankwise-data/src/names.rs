//! Matching names as people type them.

use crate::DataError;
use unicode_normalization::UnicodeNormalization;

/// What two spellings of one name share, whatever their case, spacing and Unicode form.
#[doc(hidden)]
pub fn name_key(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase().nfc().collect()
}

/// The index of `name` among `known`: as written, or else in another spelling.
#[doc(hidden)]
pub fn position_of<'a>(
    name: &str,
    mut known: impl Iterator<Item = &'a str> + Clone,
) -> Option<usize> {
    known.clone().position(|other| other == name).or_else(|| {
        let key = name_key(name);
        known.position(|other| name_key(other) == key)
    })
}

pub(crate) fn find<'a>(
    what: &'static str,
    name: &str,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Result<usize, DataError> {
    position_of(name, known.clone()).ok_or_else(|| DataError::UnknownName {
        what,
        name: name.into(),
        known: known.map(String::from).collect(),
    })
}
