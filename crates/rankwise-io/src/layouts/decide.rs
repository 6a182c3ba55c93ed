//! The one place that chooses how a table is read.
//!
//! An offer is taken only if nothing speaks against it, and every rival is either weaker or
//! explains only a part of its columns. Otherwise the table is refused, with the likely readings
//! and the flags for each.

use super::offer::{Evidence, Offer};
use super::questions;
use crate::error::{Fault, ReadError, Result};
use crate::table::survey::Survey;
use std::cmp::Reverse;

/// More readings than this would bury the likely ones.
const MOST_READINGS: usize = 4;

pub(super) fn decide(survey: &Survey<'_>, mut offers: Vec<Offer>) -> Result<Offer> {
    let is_stated = survey.is_stated();
    if is_stated {
        offers.iter_mut().for_each(|offer| offer.doubt = None);
    }
    offers.sort_by_key(|offer| (Reverse(offer.evidence), offer.doubt.is_some()));
    if offers.is_empty() {
        return Err(Fault::Format.says(
            "no rankings were found; say what a row is with --layout, name the columns with --column ROLE=NAME or --items, or check --separator",
        ));
    }
    let question_names = questions::names(&offers);
    if let Some(wanted) = &survey.options.block
        && !picks_its_question(&offers[0])
    {
        if offers
            .iter()
            .all(|offer| offer.question.is_none() || offer.evidence < offers[0].evidence)
            && offers[0].question.is_none()
            && offers[0].doubt.is_none()
        {
            return Err(Fault::Option.says("this file has one ranking question; drop --block"));
        }
        let chosen = questions::find(wanted, &question_names)?;
        offers.retain(|offer| offer.question.as_ref() == Some(chosen));
    }

    let best = offers[0].evidence;
    let is_covered = |offer: &Offer| {
        offers.iter().any(|other| {
            other.evidence == best
                && (is_stated || best > Evidence::Hint)
                && other.columns.len() > offer.columns.len()
                && offer.columns.iter().all(|&column| other.explains(column))
        })
    };
    let is_contender =
        |&index: &usize| offers[index].evidence == best && !is_covered(&offers[index]);
    let contenders: Vec<usize> = (0..offers.len()).filter(is_contender).collect();
    match contenders[..] {
        [only] if offers[only].doubt.is_none() && (is_stated || best > Evidence::Hint) => {
            Ok(offers.swap_remove(only))
        }
        _ => Err(refusal(&offers, &contenders, &question_names)),
    }
}

/// Whether `--question` is the offer's own affair. One that fails anyway must not hide why.
fn picks_its_question(offer: &Offer) -> bool {
    match &offer.reader {
        Ok(reader) => reader.takes().question,
        Err(_) => offer.question.is_none() && offer.doubt.is_none(),
    }
}

fn refusal(offers: &[Offer], contenders: &[usize], question_names: &[String]) -> ReadError {
    let leading: Vec<&Offer> = contenders.iter().map(|&index| &offers[index]).collect();
    let mut columns: Vec<usize> = leading.iter().flat_map(|offer| offer.columns.clone()).collect();
    columns.sort_unstable();
    let are_apart = columns.windows(2).all(|pair| pair[0] != pair[1]);
    let are_questions =
        leading.iter().all(|offer| offer.question.is_some() && offer.doubt.is_none());
    if leading.len() > 1 && are_apart && are_questions {
        let is_leading =
            |name: &str| leading.iter().any(|offer| offer.question.as_deref() == Some(name));
        return questions::several(question_names, is_leading);
    }

    let mut cause = match leading.iter().find_map(|offer| offer.doubt.as_ref()) {
        Some(doubt) => doubt.clone(),
        None if leading.len() > 1 => "the table can be read in more than one way".into(),
        None => "nothing shows how the table is to be read".into(),
    };
    // A reading that leaves out much of what the leading ones explain is not a likely one.
    let fewest = leading.iter().map(|offer| offer.columns.len()).min().unwrap_or(0);
    let is_likely =
        |index: &usize| !contenders.contains(index) && offers[*index].columns.len() + 1 >= fewest;
    let others = (0..offers.len()).filter(is_likely);
    let likely = contenders.iter().copied().chain(others).map(|index| &offers[index]);
    let mut said: Vec<String> = Vec::new();
    for offer in likely {
        let flags = flags_for(offer, offers, question_names);
        if said.len() < MOST_READINGS && !said.contains(&flags) {
            let joint = if said.is_empty() { ". Pass" } else { "; or" };
            cause.push_str(&format!("{joint} {flags} if {}", offer.meaning));
            said.push(flags);
        }
    }
    Fault::Ambiguous.says(cause)
}

/// The offer's flags, with its question where the same flags would fit a rival too.
fn flags_for(offer: &Offer, all: &[Offer], question_names: &[String]) -> String {
    let has_twin = all.iter().any(|other| {
        other.flags == offer.flags
            && other.question != offer.question
            && other.evidence >= offer.evidence
    });
    let index = question_names.iter().position(|name| Some(name) == offer.question.as_ref());
    match index {
        Some(index) if has_twin => format!("{} --question {}", offer.flags, index + 1),
        _ => offer.flags.clone(),
    }
}
