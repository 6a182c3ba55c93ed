//! Runs of headings that count: `rank1, rank2, …`, `Q1_1, Q1_2, …` or `Variety A, Variety B, …`.

use super::headings::Style;
use super::sample::Table;
use crate::text::cells::tokens;
use crate::text::places;
use std::collections::HashMap;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Counting {
    /// The headings name places in so many words.
    Places,
    Numbers,
    Letters,
}

#[derive(Debug, Clone)]
pub(crate) struct Series {
    /// What the headings share.
    pub(crate) name: String,
    pub(crate) counting: Counting,
    /// From the first of the count to the last.
    pub(crate) columns: Vec<usize>,
}

struct Member {
    name: String,
    counting: Counting,
    number: u32,
}

/// `Wine 3` as `Wine` and 3.
fn split_number(text: &str) -> Option<(&str, u32)> {
    let stem = text.trim_end_matches(|c: char| c.is_ascii_digit());
    Some((stem.trim_end_matches(['_', '.', ' ', '-']), text[stem.len()..].parse().ok()?))
}

/// `Variety C`, `variety_c` or `optionC` as the stem and 3.
fn split_letter(text: &str) -> Option<(&str, u32)> {
    let letter = text.chars().next_back().filter(char::is_ascii_alphabetic)?;
    let stem = &text[..text.len() - 1];
    let stands_alone = stem.chars().next_back().is_none_or(|before| {
        !before.is_alphabetic() || before.is_lowercase() && letter.is_uppercase()
    });
    let number = u32::from(letter.to_ascii_lowercase()) - u32::from('a') + 1;
    stands_alone.then(|| (stem.trim_end_matches(['_', '.', ' ', '-']), number))
}

fn member(heading: &str) -> Option<Member> {
    let make = |name: &str, counting, number| Member { name: name.into(), counting, number };
    let parts = [Style::Brackets, Style::Colon].iter().find_map(|style| style.split(heading, &[]));
    if let Some((question, part)) = parts {
        if let Some(place) = places::in_heading(part) {
            return Some(make(question, Counting::Places, place.number));
        }
        if let Some((_, number)) = split_number(part).filter(|_| heading.ends_with(']')) {
            return Some(make(question, Counting::Numbers, number));
        }
        if let Ok(number) = part.parse() {
            return Some(make(question, Counting::Numbers, number));
        }
    }
    if let Some(place) = places::in_heading(heading) {
        let mut words = tokens(heading);
        // In `Rank your top 3 - Choice 1` it is the last number that counts.
        let is_place = |other: &places::Place| {
            other.is_ordinal
                || other.words.start > 0 && places::is_place_word(&words[other.words.start - 1])
        };
        let place = places::places(heading, &words).filter(is_place).last().unwrap_or(place);
        words.drain(place.words);
        return Some(make(&words.join(" "), Counting::Places, place.number));
    }
    if let Some((stem, number)) = split_number(heading) {
        let counting = if stem == "#" || stem.eq_ignore_ascii_case("top") {
            Counting::Places
        } else {
            Counting::Numbers
        };
        return Some(make(stem, counting, number));
    }
    split_letter(heading).map(|(stem, number)| make(stem, Counting::Letters, number))
}

/// The series of two or more among `columns` that count from 0 or 1 without a hole.
pub(crate) fn find(table: &Table, columns: &[usize]) -> Vec<Series> {
    let mut groups: Vec<Vec<(u32, usize)>> = Vec::new();
    let mut found = Vec::new();
    let mut index_of = HashMap::new();
    for &column in columns.iter().filter(|_| table.has_header) {
        let Some(Member { name, counting, number }) = member(table.heading(column)) else {
            continue;
        };
        let index = *index_of.entry((name.clone(), counting)).or_insert_with(|| {
            found.push(Series { name, counting, columns: Vec::new() });
            groups.push(Vec::new());
            groups.len() - 1
        });
        groups[index].push((number, column));
    }
    for (series, mut members) in found.iter_mut().zip(groups) {
        members.sort_unstable();
        let has_no_hole = members.windows(2).all(|pair| pair[1].0 - pair[0].0 == 1);
        if members[0].0 <= 1 && has_no_hole {
            series.columns = members.into_iter().map(|(_, column)| column).collect();
        }
    }
    found.retain(|series| series.columns.len() > 1);
    found
}
