//! A cell as a name, and the marks that are no names.

pub(crate) use rankwise_data::name_key as key;
use std::ops::Range;

/// The signs for "better than" between the names of a list.
pub(crate) const BETTER: [char; 3] = ['>', '≻', '→'];

/// Numbers that are likelier years than ids, counts or ranks.
pub(crate) const YEARS: Range<u32> = 1800..2200;

/// The cell without stray spaces, visible or not.
#[inline]
pub(crate) fn trim(cell: &str) -> &str {
    let is_plain = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_graphic);
    if is_plain(cell.as_bytes().first()) && is_plain(cell.as_bytes().last()) {
        return cell;
    }
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'))
}

#[inline]
pub(crate) fn is_any_of(cell: &str, marks: &[&str]) -> bool {
    marks.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
}

#[inline]
pub(crate) fn is_missing(cell: &str) -> bool {
    cell.len() <= 4
        && is_any_of(cell, &["", "na", "n/a", "#n/a", "nan", "null", "-", "–", "—", "."])
}

/// Whether a results table says that the item did not start, did not finish or was disqualified.
pub(crate) fn is_non_finish(cell: &str) -> bool {
    is_any_of(cell, &["dnf", "dns", "dsq", "dq", "dnq", "dnp", "ret", "wd", "nc"])
}

/// Whether a spreadsheet wrote this in place of a formula's result.
pub(crate) fn is_error_value(cell: &str) -> bool {
    const ENGLISH: [&str; 9] = [
        "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!",
    ];
    const TRANSLATED: [&str; 7] =
        ["#BEZUG!", "#WERT!", "#VALEUR!", "#NOM?", "#¡REF!", "#¡VALOR!", "#RIF!"];
    cell.starts_with('#') && (is_any_of(cell, &ENGLISH) || is_any_of(cell, &TRANSLATED))
}

/// Whether the cell begins like `2026-03-01`, `1/3/2026` or `10:15`.
pub(crate) fn is_date_or_time(cell: &str) -> bool {
    let start = cell.split([' ', 'T']).next().unwrap_or("");
    let count_numbers = |marks: &[char]| {
        let is_number = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
        start.split(marks).all(is_number).then(|| start.split(marks).count())
    };
    count_numbers(&['-', '/', '.']) == Some(3) || matches!(count_numbers(&[':']), Some(2 | 3))
}

/// What a tick box says.
pub(crate) fn truth(cell: &str) -> Option<bool> {
    if is_any_of(cell, &["1", "1.0", "1,0", "true", "yes", "y", "x", "✓", "✔", "wahr", "vrai"])
    {
        Some(true)
    } else if is_any_of(cell, &["0", "0.0", "0,0", "false", "no", "n", "falsch", "faux"]) {
        Some(false)
    } else {
        None
    }
}

fn is_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// Like [`truth`], where an empty box is one that was not ticked.
#[inline]
pub(crate) fn is_marked(cell: &str) -> Option<bool> {
    truth(cell).or(is_missing(cell).then_some(false))
}

/// Keeps a spreadsheet from running text as a formula. [`unguarded`] undoes it.
pub(crate) fn guarded(text: &str) -> String {
    if is_formula(text) && !text.parse::<f64>().is_ok_and(f64::is_finite) {
        format!("'{text}")
    } else {
        text.into()
    }
}

pub(crate) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(cell)
}

/// The name in a cell. `7.0` and `7` are one id.
#[inline]
pub(crate) fn name(cell: &str) -> &str {
    if !cell.starts_with(|c: char| c.is_ascii_digit()) {
        return unguarded(cell);
    }
    match cell.split_once(['.', ',']) {
        Some((digits, "" | "0" | "00")) if digits.parse::<u32>().is_ok() => digits,
        _ => cell,
    }
}

/// Where the words and the numbers of a text stand.
pub(crate) fn token_spans(text: &str) -> Vec<Range<usize>> {
    let characters: Vec<(usize, char)> = text.char_indices().collect();
    let runs = characters.chunk_by(|(_, a), (_, b)| {
        a.is_alphabetic() && b.is_alphabetic() || a.is_ascii_digit() && b.is_ascii_digit()
    });
    let span = |run: &[(usize, char)]| {
        let (last_at, last) = run[run.len() - 1];
        run[0].0..last_at + last.len_utf8()
    };
    runs.filter(|run| run[0].1.is_alphanumeric()).map(span).collect()
}

/// The words and numbers of a text, in lower case.
pub(crate) fn tokens(text: &str) -> Vec<String> {
    token_spans(text).into_iter().map(|span| text[span].to_lowercase()).collect()
}

/// The letters and digits of a text, in lower case: `Home team`, `home_team` and `HomeTeam` agree.
pub(crate) fn squashed(text: &str) -> String {
    if text.is_ascii() {
        let mut squashed = text.to_ascii_lowercase();
        squashed.retain(|c| c.is_ascii_alphanumeric());
        return squashed;
    }
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
