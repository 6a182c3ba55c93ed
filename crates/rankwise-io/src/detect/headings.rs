//! What a heading suggests about its column.

use crate::text::cells::{position, tokens};

fn is_one_of(heading: &str, words: &[&str]) -> bool {
    heading.len() < 40 && words.contains(&tokens(heading).concat().as_str())
}

pub(crate) fn is_weight(heading: &str) -> bool {
    is_one_of(heading, &["count", "counts", "n", "freq", "frequency", "weight", "weights"])
}

const PEOPLE: [&str; 14] = [
    "judge",
    "assessor",
    "voter",
    "respondent",
    "rater",
    "user",
    "subject",
    "participant",
    "person",
    "ballot",
    "panelist",
    "reviewer",
    "student",
    "id",
];

pub(super) fn is_judge(heading: &str) -> bool {
    let words = tokens(heading);
    match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [who] | [who, "id" | "no" | "number" | "name"] => {
            PEOPLE.contains(&who.strip_suffix("id").filter(|rest| !rest.is_empty()).unwrap_or(who))
        }
        _ => false,
    }
}

/// Whether the column is usually about the judge or the response.
pub(super) fn is_about_judge(heading: &str) -> bool {
    const USUAL: [&str; 28] = [
        "",
        "no",
        "nr",
        "row",
        "index",
        "unnamed0",
        "case",
        "name",
        "age",
        "sex",
        "gender",
        "group",
        "year",
        "date",
        "time",
        "timestamp",
        "duration",
        "progress",
        "status",
        "finished",
        "precinct",
        "region",
        "wave",
        "comment",
        "comments",
        "notes",
        "note",
        "email",
    ];
    let symbol_only = tokens(heading).is_empty() && !["", "#"].contains(&heading);
    !symbol_only && is_one_of(heading, &USUAL)
        || is_judge(heading)
        || heading.ends_with("_TEXT")
        || tokens(heading).last().is_some_and(|word| word == "id")
}

/// Whether the heading is `role`, or `role` with a word such as `name`.
pub(super) fn has_role(heading: &str, role: &str) -> bool {
    let rest = (heading.len() < 40).then(|| tokens(heading).concat());
    rest.as_ref()
        .and_then(|rest| rest.strip_prefix(role))
        .is_some_and(|rest| ["", "name", "id", "item", "team", "player"].contains(&rest))
}

/// Whether the heading names a side of a match, which says nothing about who won.
pub(super) fn is_side(heading: &str) -> bool {
    ["home", "away", "host", "guest", "visitor", "left", "right"]
        .iter()
        .any(|role| has_role(heading, role))
}

/// Whether a heading or a row's label marks a summary of the other columns or rows.
pub(crate) fn is_total(label: &str) -> bool {
    is_one_of(label, &["total", "totals", "grandtotal", "sum", "all", "average", "avg", "mean"])
}

pub(super) fn is_winner(heading: &str) -> bool {
    has_role(heading, "winner")
        || is_one_of(heading, &["win", "won", "topitem", "preferred", "better", "chosen"])
}

pub(super) fn is_loser(heading: &str) -> bool {
    has_role(heading, "loser")
        || is_one_of(heading, &["lose", "lost", "bottomitem", "notpreferred", "worse", "rejected"])
}

pub(super) fn is_item(heading: &str) -> bool {
    is_one_of(
        heading,
        &[
            "item",
            "itemid",
            "itemname",
            "candidate",
            "alternative",
            "option",
            "object",
            "product",
            "label",
        ],
    )
}

pub(super) fn is_rank(heading: &str) -> bool {
    is_one_of(heading, &["rank", "ranking", "position", "place"])
}

pub(super) fn is_score(heading: &str) -> bool {
    is_one_of(
        heading,
        &["score", "scores", "points", "rating", "ratings", "stars", "grade", "mark"],
    )
}

pub(super) fn is_question(heading: &str) -> bool {
    is_one_of(heading, &["question", "questionid", "block", "contest"])
}

/// Whether a heading is only a number or a program's default, which fits items and positions alike.
pub(super) fn says_nothing(heading: &str) -> bool {
    let words = tokens(heading);
    let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [number] => is_number(number) && number.len() < 4,
        ["v" | "x" | "col" | "column" | "var" | "field", number] | ["q", _, number] => {
            is_number(number)
        }
        _ => false,
    }
}

/// The ways that a heading names a question and a part of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// `Question [part]`
    Brackets,
    /// `Question - part`
    Dash,
    /// `block:part`
    Colon,
}

impl Style {
    pub(super) const ALL: [Self; 3] = [Self::Brackets, Self::Dash, Self::Colon];

    /// A part may itself hold a dash, and so may a question; `others` shows where they differ.
    pub(super) fn split<'a>(self, heading: &'a str, others: &[&str]) -> Option<(&'a str, &'a str)> {
        let (question, part) = match self {
            Self::Brackets => heading.strip_suffix(']')?.split_once('[')?,
            Self::Colon => heading.split_once(':')?,
            Self::Dash => {
                let sharing = |at: usize| {
                    others.iter().filter(|other| other.starts_with(&heading[..at + 3])).count()
                };
                let (at, _) = heading.match_indices(" - ").max_by_key(|&(at, _)| sharing(at))?;
                (&heading[..at], &heading[at + 3..])
            }
        };
        Some((question.trim(), part.trim())).filter(|(_, part)| !part.is_empty())
    }
}

/// The question and the position that a heading names, and whether it says so in words. A bare
/// number, as in `Q1_2`, names a position only above names.
pub(super) fn position_of(heading: &str) -> Option<(String, u32, bool)> {
    let split =
        [Style::Brackets, Style::Colon].into_iter().find_map(|style| style.split(heading, &[]));
    if let Some((question, part)) = split
        && let Some((place, worded)) = position(part, false)
            .map(|place| (place, true))
            .or(part.parse().ok().map(|place| (place, false)))
    {
        return Some((question.into(), place, worded));
    }
    if let Some(place) = position(heading, false) {
        // The question is what the headings of all its positions share.
        let mut words = tokens(heading);
        let own = |word: &String| word.parse() == Ok(place) || position(word, true).is_some();
        let at = words.iter().rposition(own)?;
        let suffixed =
            words.get(at + 1).is_some_and(|word| ["st", "nd", "rd", "th"].contains(&word.as_str()));
        words.drain(at..=at + usize::from(suffixed));
        return Some((words.join(" "), place, true));
    }
    let stem = heading.trim_end_matches(|c: char| c.is_ascii_digit());
    Some((
        stem.trim_end_matches(['_', '.', ' ']).into(),
        heading[stem.len()..].parse().ok()?,
        false,
    ))
}
