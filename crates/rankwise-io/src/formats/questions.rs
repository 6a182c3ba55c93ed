//! Choosing one of a file's ranking questions.

use crate::ReadError;
use crate::error::{Fault, quoted, some_of};
use crate::text::cells::key;
use std::collections::HashMap;

fn listed(names: &[&str]) -> String {
    let all: Vec<_> =
        names.iter().zip(1..).map(|(name, number)| format!("{number} {}", quoted(name))).collect();
    some_of(&all, all.len())
}

pub(crate) fn several(names: &[&str]) -> ReadError {
    let listed = listed(names);
    Fault::Ambiguous
        .says(format!("there are several ranking questions: {listed}; choose one with --question"))
}

pub(crate) fn unknown(wanted: &str, names: &[&str]) -> ReadError {
    let (wanted, listed) = (quoted(wanted), listed(names));
    Fault::Option.says(format!("there is no question or block {wanted}; choose from: {listed}"))
}

/// Picks one question's rows from a table that names the question in a column.
#[derive(Debug, Default)]
pub(super) struct Filter<'a> {
    wanted: Option<&'a str>,
    names: Vec<String>,
    is_kept: HashMap<String, bool>,
}

impl<'a> Filter<'a> {
    pub(super) fn new(wanted: Option<&'a str>) -> Self {
        Self { wanted, ..Self::default() }
    }

    pub(super) fn keeps(&mut self, name: &str) -> bool {
        *self.is_kept.entry(key(name)).or_insert_with(|| {
            self.names.push(name.into());
            let by_number = |wanted: &str| {
                wanted.parse() == Ok(self.names.len()) && name.parse::<usize>().is_err()
            };
            self.wanted.map_or(self.names.len() == 1, |wanted| {
                key(wanted) == key(name) || by_number(wanted)
            })
        })
    }

    /// Refuses a file in which the choice was missing, or did not name exactly one question.
    pub(super) fn finish(self, column: &str) -> Result<(), ReadError> {
        let names: Vec<&str> = self.names.iter().map(String::as_str).collect();
        match self.wanted {
            None if names.len() > 1 => {
                let error = several(&names);
                Err(ReadError {
                    message: format!("{}, or join them with --ignore {column}", error.message),
                    ..error
                })
            }
            Some(wanted) if self.is_kept.values().filter(|&&kept| kept).count() != 1 => {
                Err(unknown(wanted, &names))
            }
            _ => Ok(()),
        }
    }
}
