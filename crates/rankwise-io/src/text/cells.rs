//! What a cell says.

use crate::Decimal;
use crate::error::{Fault, Result, quoted};
pub(crate) use rankwise_data::name_key as key;

#[inline]
pub(crate) fn trim(cell: &str) -> &str {
    let plain = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_graphic);
    if plain(cell.as_bytes().first()) && plain(cell.as_bytes().last()) {
        return cell;
    }
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'))
}

pub(crate) fn is_missing(cell: &str) -> bool {
    ["", "na", "n/a", "#n/a", "nan", "null", "-", "–", "—", "."]
        .iter()
        .any(|mark| cell.eq_ignore_ascii_case(mark))
}

fn is_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// Keeps a spreadsheet from running text as a formula. [`name`] undoes it.
pub(crate) fn guarded(text: &str) -> String {
    if is_formula(text) && !text.parse::<f64>().is_ok_and(f64::is_finite) {
        format!("'{text}")
    } else {
        text.into()
    }
}

pub(crate) fn name(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(cell)
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Rank {
    Missing,
    /// Twice the rank, so that mid-ranks are whole.
    Doubled(u32),
    /// A number that is no rank.
    Number,
    Text,
}

#[inline]
pub(crate) fn rank(cell: &str, zero_based: bool) -> Rank {
    let (bytes, digit) = (cell.as_bytes(), |byte: &u8| u32::from(byte.wrapping_sub(b'0')));
    let doubled = match (bytes.first().map(digit), bytes.last().map(digit)) {
        // One arm for both lengths, since a branch between them cannot be predicted.
        (Some(first @ 0..=9), Some(last @ 0..=9)) if bytes.len() <= 2 => {
            20 * first * (bytes.len() as u32 - 1) + 2 * last
        }
        _ if (3..=8).contains(&bytes.len()) && bytes.iter().all(u8::is_ascii_digit) => {
            2 * bytes.iter().fold(0, |value, byte| 10 * value + digit(byte))
        }
        _ => match unusual_rank(trim(cell)) {
            Rank::Doubled(doubled) => doubled,
            other => return other,
        },
    };
    match doubled {
        _ if zero_based => Rank::Doubled(doubled + 2),
        0 => Rank::Missing,
        1 => Rank::Number,
        _ => Rank::Doubled(doubled),
    }
}

fn unusual_rank(cell: &str) -> Rank {
    if is_missing(cell) {
        return Rank::Missing;
    }
    let plain = cell.strip_prefix('\'').unwrap_or(cell);
    // Forms often label the ends of the scale, as in `1 (best)`.
    let labelled = plain.strip_suffix(')').and_then(|rest| rest.split_once(" ("));
    let is_end = |label: &str| {
        ["best", "worst", "most", "least", "top", "highest", "lowest"]
            .iter()
            .any(|word| label.to_lowercase().starts_with(word))
    };
    let plain = labelled.filter(|own| is_end(own.1)).map_or(plain, |own| own.0);
    let decimal = plain.parse().ok().or_else(|| plain.replacen(',', ".", 1).parse().ok());
    match decimal
        .filter(|value: &f64| value.is_finite())
        .or_else(|| position(plain, true).map(f64::from))
    {
        None => Rank::Text,
        Some(-99.0) => Rank::Missing,
        Some(value) if (0.0..1e9).contains(&value) && (2.0 * value).fract() == 0.0 => {
            Rank::Doubled((2.0 * value) as u32)
        }
        Some(_) => Rank::Number,
    }
}

const ORDINALS: [&str; 12] = [
    "first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth",
    "eleventh", "twelfth",
];
const POSITION_WORDS: [&str; 10] = [
    "rank",
    "ranking",
    "choice",
    "position",
    "pos",
    "place",
    "pref",
    "preference",
    "pick",
    "favorite",
];

/// The words and numbers of a text, in lower case.
pub(crate) fn tokens(text: &str) -> Vec<String> {
    let letters: Vec<char> = text.to_lowercase().chars().collect();
    let runs = letters.chunk_by(|a, b| {
        a.is_alphabetic() && b.is_alphabetic() || a.is_ascii_digit() && b.is_ascii_digit()
    });
    runs.filter(|run| run[0].is_alphanumeric()).map(String::from_iter).collect()
}

/// The position in `2nd`, `Second choice`, `rank 2` and the like. Unless the text must hold
/// nothing `more`, other words may stand beside a position word, as in `Mayor 2nd Choice`.
pub(crate) fn position(text: &str, nothing_more: bool) -> Option<u32> {
    if text.len() > 300 {
        return None;
    }
    let words = tokens(text);
    let word = |index: usize| words.get(index).map_or("", String::as_str);
    let is_keyword = |index: usize| POSITION_WORDS.contains(&word(index));
    (0..words.len()).find_map(|at| {
        let number = word(at).parse::<u32>().ok();
        let suffixed = number.filter(|_| ["st", "nd", "rd", "th"].contains(&word(at + 1)));
        let ordinal = suffixed
            .or(ORDINALS.iter().position(|&name| name == word(at)).map(|index| index as u32 + 1));
        let after = at + 1 + usize::from(suffixed.is_some());
        let keyword = is_keyword(at.wrapping_sub(1)) || ordinal.is_some() && is_keyword(after);
        let alone = words.len() == after - at + usize::from(keyword);
        ordinal.or(number.filter(|_| keyword)).filter(|_| alone || keyword && !nothing_more)
    })
}

/// The decimal mark that a number shows, unless it could as well be grouping thousands.
fn shown_mark(cell: &str) -> Option<Decimal> {
    let at = cell.rfind(['.', ','])?;
    let (mark, other) = if cell[at..].starts_with('.') {
        (Decimal::Point, Decimal::Comma)
    } else {
        (Decimal::Comma, Decimal::Point)
    };
    let (before, after) = (cell[..at].trim_start_matches(['-', '+']), &cell[at + 1..]);
    if before.contains(&cell[at..=at]) {
        return Some(other);
    }
    let thousands = after.len() == 3
        && after.bytes().all(|b| b.is_ascii_digit())
        && (1..=3).contains(&before.len())
        && !before.starts_with('0');
    (!thousands).then_some(mark)
}

/// Reads the numbers of one file.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Numbers {
    mark: Option<Decimal>,
    /// Where cells are separated by semicolons, `1.234` may well be a whole number.
    point_in_doubt: bool,
}

impl Numbers {
    pub(crate) fn new<'a>(
        stated: Option<Decimal>,
        separator: Option<u8>,
        mut sample: impl Iterator<Item = &'a str>,
    ) -> Self {
        Self {
            mark: stated.or_else(|| sample.find_map(shown_mark)),
            point_in_doubt: separator == Some(b';'),
        }
    }

    pub(crate) fn parse(self, cell: &str) -> Result<f64> {
        let cell = cell.strip_prefix('\'').unwrap_or(cell);
        let finite = |text: &str| text.parse().ok().filter(|value: &f64| value.is_finite());
        let not_a_number =
            || Fault::Row.says(format!("{} is not a number; correct it", quoted(cell)));
        if !cell.contains(['.', ',', ' ', '\u{a0}', '\u{202f}', '\'']) {
            return finite(cell).ok_or_else(not_a_number);
        }
        let mark = shown_mark(cell).or(self.mark);
        let (decimal, grouping) =
            if mark == Some(Decimal::Comma) { (',', '.') } else { ('.', ',') };
        let (whole, fraction) = cell.split_once(decimal).unwrap_or((cell, ""));
        let groups: Vec<&str> = whole.split([grouping, ' ', '\u{a0}', '\u{202f}', '\'']).collect();
        let plain = if fraction.is_empty() {
            groups.concat()
        } else {
            format!("{}.{fraction}", groups.concat())
        };
        let value = finite(&plain)
            .filter(|_| groups[1..].iter().all(|group| group.len() == 3))
            .ok_or_else(not_a_number)?;
        if mark.is_none() && (cell.contains(',') || self.point_in_doubt && cell.contains('.')) {
            let message = format!(
                "{} may have decimals or thousands; pass --decimal comma or --decimal point",
                quoted(cell)
            );
            return Err(Fault::Ambiguous.says(message));
        }
        Ok(value)
    }

    pub(crate) fn rating(self, cell: &str) -> Result<Option<f64>> {
        (!is_missing(cell) && cell != "-99").then(|| self.parse(cell)).transpose()
    }

    pub(crate) fn weight(self, cell: &str) -> Result<f64> {
        match self.parse(cell) {
            Err(_) if is_missing(cell) => Err(Fault::Row.says("the count is missing; fill it in")),
            Ok(weight) if !(0.0..=1e80).contains(&weight) => Err(Fault::Row.says(format!(
                "the count {} is {}; correct it",
                quoted(cell),
                if weight < 0.0 { "negative" } else { "too large" }
            ))),
            other => other.map(f64::abs),
        }
    }
}
