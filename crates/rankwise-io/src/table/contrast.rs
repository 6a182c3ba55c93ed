//! Two headings that differ only in whose they are, as `home_score` and `away_score` do.

use crate::text::cells::squashed;

/// What marks the first and the second of a pair of columns.
pub(crate) type Marks<'a> = [&'a str; 2];

/// Marks that can only mean the two sides of a comparison.
pub(crate) const SIDES: [Marks<'static>; 18] = [
    ["home", "away"],
    ["home", "visitor"],
    ["home", "visiting"],
    ["home", "road"],
    ["host", "guest"],
    ["host", "visitor"],
    ["left", "right"],
    ["white", "black"],
    ["red", "blue"],
    ["team", "opponent"],
    ["player", "opponent"],
    ["heim", "gast"],
    ["heim", "auswärts"],
    ["local", "visitante"],
    ["domicile", "extérieur"],
    ["domicile", "exterieur"],
    ["casa", "trasferta"],
    ["thuis", "uit"],
];

/// Marks that count two columns, and may as well begin a longer series.
pub(crate) const COUNTS: [Marks<'static>; 6] =
    [["first", "second"], ["one", "two"], ["a", "b"], ["1", "2"], ["0", "1"], ["x", "y"]];

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Contrast {
    pub(crate) marks: [String; 2],
    /// What the headings share, in lower case and without spaces.
    pub(crate) stem: String,
    /// Whether the first mark is in the second heading.
    pub(crate) is_swapped: bool,
}

/// What is left of `first` if swapping one mark for the other turns it into `second`.
fn shared_stem(first: &str, second: &str, [one, other]: Marks<'_>) -> Option<String> {
    if first.len() + other.len() != second.len() + one.len() {
        return None;
    }
    let cuts = first.char_indices().map(|(at, _)| at).chain([first.len()]);
    cuts.into_iter().find_map(|at| {
        let (before, rest) = first.split_at(at);
        let after = rest.strip_prefix(one)?;
        let fits = second.strip_prefix(before)?.strip_prefix(other)? == after;
        fits.then(|| format!("{before}{after}"))
    })
}

/// The first of `known` by which the two headings differ, either way round.
pub(crate) fn contrast(headings: [&str; 2], known: &[Marks<'_>]) -> Option<Contrast> {
    const LONGEST: usize = 200;
    if headings.iter().any(|heading| heading.len() > LONGEST) {
        return None;
    }
    let [first, second] = headings.map(squashed);
    known.iter().filter(|[one, other]| one != other).find_map(|&marks| {
        let (stem, is_swapped) = match shared_stem(&first, &second, marks) {
            Some(stem) => (stem, false),
            None => (shared_stem(&second, &first, marks)?, true),
        };
        Some(Contrast { marks: marks.map(String::from), stem, is_swapped })
    })
}
