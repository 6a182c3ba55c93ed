//! Places in words: `2nd`, `Second choice`, `Rang 2`, `runner-up`.

use super::cells::{squashed, token_spans, tokens};
use std::collections::HashMap;
use std::sync::LazyLock;

/// The words for the first, second and later places, in the languages that forms commonly use.
const ORDINALS: [&str; 20] = [
    "first erste erster erstes premier première primer primero primera primeiro primeira primo prima eerste",
    "second zweite zweiter zweites deuxième seconde segundo segunda secondo seconda tweede",
    "third dritte dritter drittes troisième tercer tercero tercera terceiro terceira terzo terza derde",
    "fourth vierte vierter viertes quatrième cuarto cuarta quarto quarta vierde",
    "fifth fünfte fünfter fünftes cinquième quinto quinta vijfde",
    "sixth sechste sechster sixième sexto sexta sesto sesta zesde",
    "seventh siebte siebter septième séptimo séptima",
    "eighth achte achter huitième octavo octava",
    "ninth neunte neunter neuvième noveno novena",
    "tenth zehnte zehnter dixième décimo décima",
    "eleventh",
    "twelfth",
    "thirteenth",
    "fourteenth",
    "fifteenth",
    "sixteenth",
    "seventeenth",
    "eighteenth",
    "nineteenth",
    "twentieth",
];

/// What makes a number an ordinal, as in `2nd` or `2ème`.
const SUFFIXES: &str = "st nd rd th er re ère ème eme º ª";

/// Words that make the number beside them a place.
const PLACE_WORDS: &str = "rank ranked ranking choice position pos place pref preference pick \
    favorite favourite priority rang platz wahl rangfolge rangplatz priorität präferenz choix \
    classement préférence priorité puesto lugar posición preferencia clasificación prioridad \
    elección posição classificação escolha preferência scelta posto posizione classifica \
    preferenza keuze plaats rangorde voorkeur plats plass rangering sija miejsce pozycja pořadí \
    ранг место 順位 排名 第 位";

/// Words that may stand around a place without changing it.
const FILLERS: &str = "my the our your no nr number preferred important liked likely option \
    meine mon ma mi opción opção";
const BEST_WORDS: &str = "best most top highest";
const WORST_WORDS: &str = "worst least last lowest bottom";

/// Longer texts are sentences that only happen to hold a number.
const LONGEST_HEADING: usize = 300;
const LONGEST_CELL: usize = 80;

/// Whether `word` is in a list of words with spaces between them.
pub(crate) fn is_in(word: &str, list: &str) -> bool {
    // A wide table asks this for every heading, and few words get past their first letter.
    let Some(&initial) = word.as_bytes().first() else { return false };
    let is_word_at = |start: usize| {
        let (before, rest) = list.as_bytes().split_at(start);
        let after = rest.strip_prefix(word.as_bytes());
        before.last().is_none_or(|&byte| byte == b' ')
            && after.is_some_and(|after| after.first().is_none_or(|&byte| byte == b' '))
    };
    !word.contains(' ') && memchr::memchr_iter(initial, list.as_bytes()).any(is_word_at)
}

fn ordinal_word(word: &str) -> Option<u32> {
    static NUMBERS: LazyLock<HashMap<&str, u32>> = LazyLock::new(|| {
        let numbered = ORDINALS.iter().zip(1..);
        numbered
            .flat_map(|(words, number)| words.split(' ').map(move |word| (word, number)))
            .collect()
    });
    NUMBERS.get(word).copied()
}

/// A number or an ordinal among some words.
#[derive(Debug, Clone)]
pub(crate) struct Place {
    pub(crate) number: u32,
    pub(crate) is_ordinal: bool,
    /// The words that it takes up.
    pub(crate) words: std::ops::Range<usize>,
}

/// The numbers and ordinals among `words`, which are the [`tokens`] of `text`.
pub(crate) fn places(text: &str, words: &[String]) -> impl Iterator<Item = Place> {
    // In `Rank 1: St. Mary's` the suffix stands apart, and is none.
    let is_suffix = move |at: usize| {
        let touches = || matches!(&token_spans(text)[at - 1..=at], [number, suffix] if number.end == suffix.start);
        words.get(at).is_some_and(|word| is_in(word, SUFFIXES))
            && (words.get(at + 1).is_none_or(|next| is_place_word(next)) || touches())
    };
    (0..words.len()).filter_map(move |at| {
        if let Some(number) = ordinal_word(&words[at]) {
            return Some(Place { number, is_ordinal: true, words: at..at + 1 });
        }
        let number = words[at].parse().ok()?;
        let is_ordinal = is_suffix(at + 1);
        Some(Place { number, is_ordinal, words: at..at + 1 + usize::from(is_ordinal) })
    })
}

pub(crate) fn is_place_word(word: &str) -> bool {
    is_in(word, PLACE_WORDS)
}

/// The place that a heading names, as `2nd`, `rank 2`, `2. Wahl` and `Mayor 2nd Choice` do.
pub(crate) fn in_heading(heading: &str) -> Option<Place> {
    if heading.len() > LONGEST_HEADING {
        return None;
    }
    let words = tokens(heading);
    let is_place_word_at = |index: usize| words.get(index).is_some_and(|word| is_place_word(word));
    places(heading, &words).find(|place| {
        let before = place.words.start.checked_sub(1).is_some_and(is_place_word_at);
        let after = is_place_word_at(place.words.end);
        let alone = place.words.len() == words.len();
        // In `Q1 Rank these` the number belongs to the question.
        before || after && words.len() == 2 || place.is_ordinal && (alone || after)
    })
}

/// What a short text says about a place.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Worded {
    Place(u32),
    /// A point on a scale on which the highest is best, such as `5 (best)` or `1 - least liked`.
    Reversed,
}

/// Reads `My third choice`, `#3`, `3.`, `1 (best)` and the like.
pub(crate) fn in_cell(cell: &str) -> Option<Worded> {
    if cell.len() > LONGEST_CELL {
        return None;
    }
    let (text, label) = split_label(cell);
    let words = tokens(text);
    let place = places(text, &words).next()?;
    let around = || words[..place.words.start].iter().chain(&words[place.words.end..]);
    let is_harmless = |word: &String| {
        is_place_word(word) || is_in(word, FILLERS) || place.is_ordinal && is_in(word, BEST_WORDS)
    };
    let has_affix = text.starts_with(['#', '=']) || text.ends_with(['.', ')', '°', '=']);
    let has_keyword = around().any(|word| is_place_word(word) || is_in(word, "no nr number"));
    let label_says = |list: &str| tokens(label).first().is_some_and(|word| is_in(word, list));
    let is_labelled = (label_says(BEST_WORDS) || label_says(WORST_WORDS))
        && text.starts_with(|c: char| c.is_alphanumeric());
    let is_place = place.is_ordinal || has_affix || has_keyword || is_labelled;
    if !is_place
        || !around().all(is_harmless)
        || !label.is_empty() && !is_labelled && !place.is_ordinal
    {
        return None;
    }
    let is_reversed = match place.number {
        0 | 1 => label_says(WORST_WORDS),
        _ => label_says(BEST_WORDS),
    };
    Some(if is_reversed { Worded::Reversed } else { Worded::Place(place.number) })
}

/// Splits the label off the end of a scale, as in `1 (best)` or `5 - Very good`.
pub(crate) fn split_label(cell: &str) -> (&str, &str) {
    if !cell.contains(' ') {
        return (cell, "");
    }
    let splits = [" (", " - ", " – ", " = ", ": "].iter().filter_map(|mark| cell.split_once(mark));
    splits.min_by_key(|(text, _)| text.len()).unwrap_or((cell, ""))
}

/// A place that is named without a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Named {
    Place(u32),
    /// The second of three.
    Middle,
    Last,
}

/// Reads `Top choice`, `Runner-up`, `Bronze`, `Least preferred` and the like.
pub(crate) fn by_name(text: &str) -> Option<Named> {
    if text.len() > LONGEST_CELL {
        return None;
    }
    match squashed(text).trim_end_matches("medal") {
        "gold" | "winner" | "champion" | "favorite" | "favourite" => return Some(Named::Place(1)),
        "silver" | "runnerup" | "runnersup" => return Some(Named::Place(2)),
        "bronze" => return Some(Named::Place(3)),
        _ => {}
    }
    let mut words = tokens(text);
    words.retain(|word| !is_place_word(word) && !is_in(word, FILLERS));
    match &words[..] {
        [word] if is_in(word, BEST_WORDS) => Some(Named::Place(1)),
        [word] if is_in(word, "middle mid medium neutral intermediate") => Some(Named::Middle),
        [word] if is_in(word, WORST_WORDS) => Some(Named::Last),
        _ => None,
    }
}
