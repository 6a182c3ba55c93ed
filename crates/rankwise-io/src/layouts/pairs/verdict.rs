//! How a comparison ended, and the words for that which need no knowledge of its sides.

use crate::text::cells::{is_missing, squashed, tokens};
use crate::text::places::{is_in, split_label};
use crate::text::ranks::plain_number;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    First,
    Second,
    Draw,
    Unplayed,
}

impl Verdict {
    /// The higher score wins.
    pub(super) fn of_scores(first: f64, second: f64) -> Self {
        if first > second {
            Self::First
        } else if first < second {
            Self::Second
        } else {
            Self::Draw
        }
    }

    pub(super) fn reversed_if(self, is_reversed: bool) -> Self {
        match self {
            Self::First if is_reversed => Self::Second,
            Self::Second if is_reversed => Self::First,
            other => other,
        }
    }

    pub(super) fn has_winner(self) -> bool {
        matches!(self, Self::First | Self::Second)
    }
}

/// Whether the cell says in a word that neither side won.
pub(super) fn is_draw(cell: &str) -> bool {
    const WORDS: &str = "tie tied ties draw drawn equal same even both neither bothbad bothgood \
        botharebad botharegood tievote bothbadvote nopreference nodifference indifferent remis unentschieden empate \
        nul matchnul pareggio gelijkspel";
    let is_qualified = || {
        tokens(cell).first().is_some_and(|word| is_in(word, "tie draw"))
            && (cell.contains(['(', '_']) || cell.to_lowercase().contains("both"))
    };
    ["=", "[[C]]"].contains(&cell) || is_in(&squashed(cell), WORDS) || is_qualified()
}

pub(super) fn is_unplayed(cell: &str) -> bool {
    const WORDS: &str = "postponed cancelled canceled abandoned suspended scheduled pending unplayed \
        notplayed noresult nr tbd tba none skip skipped vs";
    is_missing(cell) || ["*", "?", "-:-"].contains(&cell) || is_in(&squashed(cell), WORDS)
}

/// Reads `1-0`, `3:1`, `1/2-1/2` or `2–2 (aet)`, where the first number is the first side's.
pub(super) fn of_score_line(cell: &str) -> Option<Verdict> {
    let score = |text: &str| match text.trim() {
        "1/2" | "½" => Some(0.5),
        other => plain_number(other),
    };
    let bare = if cell.contains(" (") { split_label(cell).0 } else { cell };
    let (first, second) = bare.split_once(['-', '–', '—', ':'])?;
    let (first, second) = (score(first)?, score(second)?);
    // A season such as 2020-21 is no score.
    (first < 1000.0 && second >= 0.0).then(|| Verdict::of_scores(first, second))
}
