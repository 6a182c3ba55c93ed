//! Cuts a list that stands in one cell into its names.

use crate::text::cells::{BETTER, trim};
use std::ops::Range;

/// What stands between the names of a list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Joint {
    /// `>` with `=`, or else `;`, whichever the cell has.
    Signs,
    /// Commas between brackets, as JSON and Python write a list.
    Array,
    /// A sign that names and prose hold too, so that only recurring names show a list.
    Plain(&'static str),
}

const QUOTES: [char; 2] = ['"', '\''];

/// What stands between the brackets, if the cell has them.
fn inside_brackets(cell: &str) -> Option<&str> {
    cell.strip_prefix('[')?.strip_suffix(']')
}

fn unquoted(name: &str) -> &str {
    let inside = |quote: char| name.strip_prefix(quote)?.strip_suffix(quote);
    QUOTES.into_iter().find_map(inside).unwrap_or(name)
}

/// The first comma after the name that `text` starts with, which may be quoted.
fn comma_after_name(text: &str) -> Option<usize> {
    let start = text.len() - text.trim_start().len();
    let quote = text[start..].chars().next().filter(|first| QUOTES.contains(first));
    let closing = quote.and_then(|quote| text[start + 1..].find(quote));
    let end = closing.map_or(start, |closing| start + 1 + closing);
    text[end..].find(',').map(|comma| end + comma)
}

impl Joint {
    /// In the order in which they are tried.
    pub(super) const ALL: [Self; 6] = [
        Self::Signs,
        Self::Array,
        Self::Plain(","),
        Self::Plain("|"),
        Self::Plain("\n"),
        Self::Plain(" / "),
    ];

    /// Whether [`Joint::split`] gives the names that the cell means. Nested lists and escapes
    /// would leave brackets and backslashes in them.
    pub(super) fn fits(self, cell: &str) -> bool {
        let is_flat = |inside: &str| {
            let is_name = |name: &str| !name.starts_with(['[', '{']) && !name.contains('\\');
            self.pieces(inside, false).all(is_name)
        };
        match (self, inside_brackets(cell)) {
            (Self::Array, Some(inside)) => is_flat(inside),
            (Self::Array, None) => !cell.contains(','),
            (Self::Plain(","), Some(_)) => false,
            _ => true,
        }
    }

    /// Where the first joint in `text` lies.
    fn find(self, text: &str, has_signs: bool) -> Option<Range<usize>> {
        let (start, length) = match self {
            Self::Signs if has_signs => {
                text.match_indices(BETTER).next().map(|(start, sign)| (start, sign.len()))?
            }
            Self::Signs => (text.find(';')?, 1),
            Self::Array => (comma_after_name(text)?, 1),
            Self::Plain(joint) => (text.find(joint)?, joint.len()),
        };
        Some(start..start + length)
    }

    fn pieces(self, text: &str, has_signs: bool) -> impl Iterator<Item = &str> {
        let mut rest = Some(text);
        std::iter::from_fn(move || {
            let text = rest?;
            let joint = self.find(text, has_signs);
            rest = joint.as_ref().map(|joint| &text[joint.end..]);
            Some(trim(joint.map_or(text, |joint| &text[..joint.start])))
        })
    }

    /// The names in a list, each with whether it ties with the one before.
    pub(super) fn split(self, cell: &str) -> impl Iterator<Item = (&str, bool)> {
        let has_signs = self == Self::Signs && (cell.contains(BETTER) || !cell.contains(';'));
        let has_arrows = has_signs
            && cell.contains("->")
            && cell.matches("->").count() == cell.matches('>').count();
        let text = if self == Self::Array { inside_brackets(cell).unwrap_or(cell) } else { cell };
        let groups = self.pieces(text, has_signs).map(move |group| match self {
            Self::Array => unquoted(group),
            // The shaft of an arrow belongs to no name.
            Self::Signs if has_arrows => trim(group.trim_end_matches('-')),
            _ => group,
        });
        groups.filter(|group| !group.is_empty()).flat_map(move |group| {
            // In `=SUM(A1)` the sign is part of a name.
            let has_ties =
                has_signs && group.split('=').all(|name| !["", "'"].contains(&trim(name)));
            let names = group.split(move |c| has_ties && c == '=');
            names.enumerate().map(|(index, name)| (trim(name), index > 0))
        })
    }
}
