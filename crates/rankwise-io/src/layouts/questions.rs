//! Choosing one of a file's ranking questions.

use super::offer::Offer;
use crate::error::{Fault, ReadError, Result, flag, quoted, some_of};
use crate::text::cells::key;
use std::collections::{HashMap, HashSet};

/// The offers' questions, each once. A question's number is its place in this list, from 1.
pub(super) fn names(offers: &[Offer]) -> Vec<String> {
    let mut seen = HashSet::new();
    let all = offers.iter().filter_map(|offer| offer.question.as_ref());
    all.filter(|&name| seen.insert(name)).cloned().collect()
}

fn listed(names: &[String], is_shown: impl Fn(&str) -> bool) -> String {
    const LONGEST: usize = 50;
    let spell = |(name, number): (&String, usize)| match name.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{number} \"{}…\"", &name[..end]),
        None => format!("{number} \"{name}\""),
    };
    let shown = names.iter().zip(1..).filter(|(name, _)| is_shown(name));
    some_of(&shown.map(spell).collect::<Vec<_>>())
}

pub(super) fn several(names: &[String], is_shown: impl Fn(&str) -> bool) -> ReadError {
    Fault::Ambiguous.says(format!(
        "there are several ranking questions: {}; choose one with --question",
        listed(names, is_shown)
    ))
}

fn unknown(wanted: &str, names: &[String]) -> ReadError {
    if names.is_empty() {
        return Fault::Option
            .says("this file has no ranking questions to choose from; drop --block");
    }
    Fault::Option.says(format!(
        "there is no question or block {}; choose from: {}",
        quoted(wanted),
        listed(names, |_| true)
    ))
}

/// The question with this name or this number, or the only one that has these words in its name.
pub(super) fn find<'a>(wanted: &str, names: &'a [String]) -> Result<&'a String> {
    let wanted_key = key(wanted);
    let by_name = names.iter().find(|name| key(name) == wanted_key);
    let number = wanted.parse::<usize>().ok();
    let by_number = number.and_then(|number| names.get(number.checked_sub(1)?));
    let words = |text: &str| format!(" {} ", crate::text::cells::tokens(text).join(" "));
    let by_words = || {
        let mut holders = names.iter().filter(|name| words(name).contains(&words(wanted)));
        holders.next().filter(|_| holders.next().is_none() && number.is_none())
    };
    by_name.or(by_number).or_else(by_words).ok_or_else(|| unknown(wanted, names))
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
            let number = self.names.len();
            let Some(wanted) = self.wanted else { return number == 1 };
            // Questions that are named by numbers are found only by those.
            key(wanted) == key(name)
                || wanted.parse() == Ok(number) && name.parse::<usize>().is_err()
        })
    }

    /// Refuses a file in which the choice was missing, or did not name exactly one question.
    pub(super) fn finish(self, column: &str) -> Result<()> {
        let n_kept = self.is_kept.values().filter(|&&is_kept| is_kept).count();
        let are_numbers = self.names.iter().all(|name| name.parse::<usize>().is_ok());
        match self.wanted {
            Some(wanted) if n_kept != 1 => Err(unknown(wanted, &self.names)),
            None if self.names.len() > 1 => {
                let listed =
                    if are_numbers { some_of(&self.names) } else { listed(&self.names, |_| true) };
                Err(Fault::Ambiguous.says(format!(
                    "there are several ranking questions: {listed}; choose one with --question, or join them with {}",
                    flag("ignore", column)
                )))
            }
            _ => Ok(()),
        }
    }
}
