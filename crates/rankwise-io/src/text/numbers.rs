//! A cell as a number: a weight, a score or a duration.

use super::cells::{is_error_value, is_missing, is_non_finish};
use super::places::split_label;
use crate::Decimal;
use crate::error::{Fault, Result, quoted};

/// Spaces and apostrophes group thousands under either decimal mark.
const GROUPERS: [char; 4] = [' ', '\u{a0}', '\u{202f}', '\''];

/// Sums of weights must stay far from overflow.
pub(crate) const LARGEST_WEIGHT: f64 = 1e80;

/// The decimal mark that a number shows, unless it could as well be grouping thousands.
fn shown_mark(cell: &str) -> Option<Decimal> {
    let at = cell.rfind(['.', ','])?;
    let (mark, other) = if cell[at..].starts_with('.') {
        (Decimal::Point, Decimal::Comma)
    } else {
        (Decimal::Comma, Decimal::Point)
    };
    let before = cell[..at].trim_start_matches(['-', '+']);
    let after = &cell[at + 1..];
    if before.contains(&cell[at..=at]) {
        return Some(other);
    }
    let may_group = after.len() == 3
        && after.bytes().all(|b| b.is_ascii_digit())
        && (1..=3).contains(&before.len())
        && !before.starts_with('0');
    (!may_group).then_some(mark)
}

/// The seconds in `1:02.5` or `1:02:03`.
pub(crate) fn duration(cell: &str) -> Option<f64> {
    let (whole_parts, seconds) = cell.rsplit_once(':')?;
    let mut minutes = 0.0;
    for (index, part) in whole_parts.split(':').enumerate() {
        let value: u32 = part.parse().ok()?;
        if index > 1 || index == 1 && value >= 60 {
            return None;
        }
        minutes = 60.0 * minutes + f64::from(value);
    }
    let has_two_digits = seconds.bytes().take_while(u8::is_ascii_digit).count() == 2;
    let seconds: f64 = seconds.replacen(',', ".", 1).parse().ok()?;
    // Rounding to microseconds makes `1:01.1` and `61.1` the same number.
    let total = ((60.0 * minutes + seconds) * 1e6).round() / 1e6;
    (has_two_digits && seconds < 60.0).then_some(total)
}

/// The number in `71%`, `5 (best)` or `4 - Good`.
fn without_unit(cell: &str) -> &str {
    split_label(cell).0.trim_end_matches(['%', ' ', '\u{a0}'])
}

/// Whether the cell holds a score in a form that no rank takes: with a unit, a label or thousands.
pub(crate) fn is_dressed_score(cell: &str) -> bool {
    let numbers = Numbers { mark: Some(Decimal::Point), point_in_doubt: false };
    cell.starts_with(|c: char| c.is_ascii_digit() || c == '-')
        && numbers.parse(without_unit(cell)).is_ok()
}

/// Reads the numbers of one file.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Numbers {
    mark: Option<Decimal>,
    /// Where cells are separated by semicolons, `1.234` may well be a whole number.
    point_in_doubt: bool,
}

impl Numbers {
    /// Takes the decimal mark from the first cell of `sample` that shows it.
    pub(crate) fn new<'a>(
        stated: Option<Decimal>,
        separator: Option<u8>,
        sample: impl Iterator<Item = &'a str>,
    ) -> Self {
        let mut numeric = sample.filter(|cell| !cell.contains(':') && !is_missing(cell));
        Self {
            mark: stated.or_else(|| numeric.find_map(|cell| shown_mark(without_unit(cell)))),
            point_in_doubt: separator == Some(b';'),
        }
    }

    pub(crate) fn parse(self, cell: &str) -> Result<f64> {
        let cell = cell.strip_prefix('\'').unwrap_or(cell);
        let finite = |text: &str| text.parse().ok().filter(|value: &f64| value.is_finite());
        let not_a_number = || {
            let what = if is_error_value(cell) { "a spreadsheet's error" } else { "not a number" };
            Fault::Row.says(format!("{} is {what}; correct it", quoted(cell)))
        };
        if !cell.contains(|c| c == '.' || c == ',' || GROUPERS.contains(&c)) {
            return finite(cell).ok_or_else(not_a_number);
        }

        let mark = shown_mark(cell).or(self.mark);
        let (decimal, grouping) =
            if mark == Some(Decimal::Comma) { (',', '.') } else { ('.', ',') };
        let (whole, fraction) = cell.split_once(decimal).unwrap_or((cell, ""));
        let groups: Vec<&str> = whole.split(|c| c == grouping || GROUPERS.contains(&c)).collect();
        let plain = if fraction.is_empty() {
            groups.concat()
        } else {
            format!("{}.{fraction}", groups.concat())
        };
        let is_well_grouped = groups[1..].iter().all(|group| group.len() == 3);
        let value = finite(&plain).filter(|_| is_well_grouped).ok_or_else(not_a_number)?;
        if mark.is_none() && (cell.contains(',') || self.point_in_doubt && cell.contains('.')) {
            return Err(Fault::Ambiguous.says(format!(
                "{} may have decimals or thousands; pass --decimal comma or --decimal point",
                quoted(cell)
            )));
        }
        Ok(value)
    }

    /// A score, or `None` where the item has none.
    pub(crate) fn score(self, cell: &str) -> Result<Option<f64>> {
        if is_missing(cell) || is_non_finish(cell) || cell == "-99" {
            return Ok(None);
        }
        match self.parse(cell) {
            Err(error) if error.fault == Fault::Row => match duration(cell) {
                Some(seconds) => Ok(Some(seconds)),
                None if without_unit(cell) == cell => Err(error),
                None => self.parse(without_unit(cell)).map(Some),
            },
            other => other.map(Some),
        }
    }

    pub(crate) fn weight(self, cell: &str) -> Result<f64> {
        if is_missing(cell) {
            return Err(Fault::Row.says("the count is missing; fill it in"));
        }
        let weight = self.parse(cell)?;
        if (0.0..=LARGEST_WEIGHT).contains(&weight) {
            // Turns -0 into 0.
            return Ok(weight.abs());
        }
        let fault = if weight < 0.0 { "negative" } else { "too large" };
        Err(Fault::Row.says(format!("the count {} is {fault}; correct it", quoted(cell))))
    }
}
