use std::fmt::Write;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Text with control characters and direction overrides spelt out, so that it cannot move a
/// terminal's cursor or reorder what stands beside it.
pub fn printable(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\n' | '\r' | '\t' => out.push(' '),
            _ if c.is_control()
                || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}') =>
            {
                _ = write!(out, "{}", c.escape_unicode())
            }
            _ => out.push(c),
        }
    }
    out
}

/// Text for the content or an attribute of HTML or SVG.
pub(crate) fn markup(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

/// At most `columns` wide, with the middle left out: long names often differ only at the end.
pub(crate) fn shortened(text: &str, columns: usize) -> String {
    let text = printable(text);
    if text.width() <= columns {
        return text;
    }
    let fitting = |mut room: usize| {
        move |c: &char| room.checked_sub(c.width().unwrap_or(0)).map(|left| room = left).is_some()
    };
    let tail: Vec<char> = text.chars().rev().take_while(fitting(columns / 3)).collect();
    text.chars()
        .take_while(fitting(columns - columns / 3 - 1))
        .chain(['…'])
        .chain(tail.into_iter().rev())
        .collect()
}

/// A number with `decimals` places: none if it is whole, and with an exponent if they would hide it.
pub fn number(value: f64, decimals: usize) -> String {
    match value.abs() {
        size if !size.is_finite() => "–".into(),
        size if size.fract() == 0.0 && size < 1e16 => format!("{}", value + 0.0),
        size if size >= 1e16 || size < 0.5 * 0.1f64.powi(decimals as i32) => format!("{value:.2e}"),
        _ => format!("{value:.decimals$}"),
    }
}

/// A number with exactly `decimals` places, and no minus sign before a zero.
pub fn fixed(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    if text.bytes().all(|byte| b"-0.".contains(&byte)) { text.replace('-', "") } else { text }
}

/// A p-value to four places, or with an exponent.
pub fn p_value(p: f64) -> String {
    if p < 1e-300 {
        "<1e-300".into()
    } else if p < 1e-3 {
        format!("{p:.2e}")
    } else {
        format!("{p:.4}")
    }
}
