//! A cell as a rank, and a row of ranks as positions.

use super::cells::{is_missing, is_non_finish, trim};
use super::places::{self, Named, Worded};
use crate::error::{Fault, ReadError, quoted};
use unicode_normalization::UnicodeNormalization;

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
    let bytes = cell.as_bytes();
    let digit = |byte: &u8| u32::from(byte.wrapping_sub(b'0'));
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
    const LARGEST: f64 = 1e9;
    /// What survey programs write for a question that was seen but not answered.
    const NOT_ANSWERED: f64 = -99.0;

    if is_missing(cell) || is_non_finish(cell) {
        return Rank::Missing;
    }
    let cell = cell.strip_prefix('\'').unwrap_or(cell);
    let value = match plain_number(cell) {
        Some(value) => value,
        None => match places::in_cell(cell) {
            Some(Worded::Place(place)) => f64::from(place),
            Some(Worded::Reversed) => return Rank::Number,
            None => return Rank::Text,
        },
    };
    if value == NOT_ANSWERED {
        Rank::Missing
    } else if (0.0..LARGEST).contains(&value) && (2.0 * value).fract() == 0.0 {
        Rank::Doubled((2.0 * value) as u32)
    } else {
        Rank::Number
    }
}

/// A number with either decimal mark, also in full-width digits.
pub(crate) fn plain_number(cell: &str) -> Option<f64> {
    let is_full_width = |c: char| ('０'..='９').contains(&c);
    let value = if cell.starts_with(is_full_width) {
        cell.nfkc().collect::<String>().parse().ok()
    } else if cell.contains(',') {
        cell.replacen(',', ".", 1).parse().ok()
    } else {
        cell.parse().ok()
    };
    value.filter(|value: &f64| value.is_finite())
}

/// The doubled rank of `Top choice` or `Last`, among `n_items`. Such words count only in a column
/// that holds ranks, because anywhere else they may well be names.
pub(crate) fn named_rank(cell: &str, n_items: usize) -> Option<u32> {
    match places::by_name(cell)? {
        Named::Place(place) => Some(2 * place),
        Named::Middle => (n_items == 3).then_some(4),
        Named::Last => Some(2 * n_items as u32),
    }
}

pub(crate) fn not_a_rank(cell: &str) -> ReadError {
    let remedy = if places::in_cell(cell) == Some(Worded::Reversed) {
        "pass --layout ratings if the highest number is best"
    } else {
        "use 1, 2, 3 and so on, with halves only for ties, or leave the cell empty"
    };
    Fault::Row.says(format!("{} is not a rank; {remedy}", quoted(cell)))
}

/// Whether a group of `size` equal doubled ranks comes next, after `above` items that ended at the
/// doubled rank `previous`. Ties may take their first, middle or last position, or the next number.
pub(crate) fn comes_next(rank: u32, size: u32, above: u32, previous: u32) -> bool {
    [2 * (above + 1), 2 * above + size + 1, 2 * (above + size), previous + 2].contains(&rank)
}

/// Turns (item, doubled rank) into (item, position), in rising position. Returns whether the ranks
/// skip positions, or an item with a half rank that no tie explains.
pub(crate) fn to_positions(entries: &mut [(u32, u32)]) -> Result<bool, u32> {
    entries.sort_unstable_by_key(|&(item, rank)| (rank, item));
    let mut above = 0;
    let mut previous = 0;
    let mut skips = false;
    for group in entries.chunk_by(|a, b| a.1 == b.1) {
        let (item, rank) = group[0];
        let size = group.len() as u32;
        if rank % 2 == 1 && size % 2 == 1 {
            return Err(item);
        }
        skips |= !comes_next(rank, size, above, previous);
        above += size;
        previous = rank;
    }

    let mut above = 0;
    for group in entries.chunk_by_mut(|a, b| a.1 == b.1) {
        let (_, rank) = group[0];
        let size = group.len() as u32;
        let stated = if rank % 2 == 1 { rank.saturating_sub(size + 1) / 2 } else { rank / 2 - 1 };
        for (_, position) in group {
            *position = if skips { stated } else { above };
        }
        above += size;
    }
    Ok(skips)
}

/// Turns (item, score) into (item, position), in rising position.
pub(crate) fn from_scores(scores: &mut [(u32, f64)], lowest_best: bool) -> Vec<(u32, u32)> {
    let direction = if lowest_best { 1.0 } else { -1.0 };
    // Adding 0 makes -0 and 0 one score.
    scores.sort_by(|a, b| (direction * a.1 + 0.0).total_cmp(&(direction * b.1 + 0.0)));
    let mut entries = Vec::with_capacity(scores.len());
    for group in scores.chunk_by(|a, b| a.1 == b.1) {
        let position = entries.len() as u32;
        entries.extend(group.iter().map(|&(item, _)| (item, position)));
    }
    entries
}
