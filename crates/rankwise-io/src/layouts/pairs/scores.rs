//! Two columns that hold a number for each side.

use super::sides::Sides;
use super::verdict::{Verdict, is_unplayed};
use crate::error::{Fault, Result};
use crate::table::contrast::{COUNTS, Marks, SIDES, contrast};
use crate::table::headings;
use crate::table::survey::Survey;
use crate::text::cells::{is_non_finish, squashed, truth};
use crate::text::numbers::Numbers;
use crate::text::places::is_in;

/// What the headings say the numbers are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    /// The score that decides the match, or a 1 for its winner.
    Final,
    /// A score with more to its name, such as `rater_score`.
    Qualified,
    /// Anything else: strokes, ratings before the match, ids.
    Unknown,
}

#[derive(Debug, Clone)]
pub(super) struct Scores {
    /// The first side's column, and the second's.
    pub(super) columns: [usize; 2],
    pub(super) measure: Measure,
    /// Whether the columns only flag the winner, so that two zeros need not be a draw.
    pub(super) are_flags: bool,
    pub(super) lowest_best: bool,
    numbers: Numbers,
}

const SCORE_WORDS: [&str; 12] = [
    "score", "goal", "points", "pts", "runs", "sets", "tore", "buts", "goles", "gols", "punkte",
    "reti",
];

fn measure(stem: &str, are_flags: bool) -> Measure {
    const PLAIN: &str = "s team player model final total ft fulltime match game scored";
    const NOT_THE_RESULT: &[&str] = &[
        "against", "conceded", "allowed", "half", "ht", "pred", "proj", "exp", "pre", "penalt",
        "period", "quarter",
    ];
    let is_plain = |rest: &str| {
        let rest = rest.strip_suffix('s').filter(|rest| is_in(rest, PLAIN)).unwrap_or(rest);
        rest.is_empty()
            || is_in(rest, PLAIN)
            || rest.strip_prefix('s').is_some_and(|rest| is_in(rest, PLAIN))
    };
    let flags_winner =
        ["win", "won", "chosen", "preferred", "selected"].iter().any(|word| stem.contains(word));
    if is_in(stem, "g ftg") || are_flags && flags_winner {
        return Measure::Final;
    }
    let Some(word) = SCORE_WORDS.iter().find(|word| stem.contains(*word)) else {
        return Measure::Unknown;
    };
    let rest = stem.replacen(word, "", 1);
    if is_plain(&rest) {
        Measure::Final
    } else if NOT_THE_RESULT.iter().any(|word| rest.contains(word)) {
        Measure::Unknown
    } else {
        Measure::Qualified
    }
}

impl Scores {
    pub(super) fn new(survey: &Survey<'_>, columns: [usize; 2], stem: &str) -> Self {
        let are_flags = columns.iter().all(|&column| survey.holds_flags(column));
        Self {
            columns,
            measure: measure(stem, are_flags),
            are_flags: are_flags && !SCORE_WORDS.iter().any(|word| stem.contains(word)),
            lowest_best: survey.options.lowest_best,
            numbers: survey.numbers(&columns),
        }
    }

    #[inline]
    fn score(&self, cell: &str) -> Result<Option<f64>> {
        if let Ok(whole) = cell.parse::<u32>() {
            return Ok(Some(whole.into()));
        }
        if is_non_finish(cell) {
            return Ok(Some(if self.lowest_best { f64::INFINITY } else { f64::NEG_INFINITY }));
        }
        self.numbers.score(cell).or_else(|error| match truth(cell) {
            Some(is_true) if self.are_flags => Ok(Some(f64::from(u8::from(is_true)))),
            // League tables write P for postponed.
            _ if is_unplayed(cell) || cell == "P" => Ok(None),
            _ => Err(error),
        })
    }

    /// The error comes with the side whose cell is wrong.
    #[inline]
    pub(super) fn verdict(
        &self,
        cells: [&str; 2],
    ) -> std::result::Result<Verdict, (usize, crate::ReadError)> {
        let first = self.score(cells[0]).map_err(|error| (0, error))?;
        let second = self.score(cells[1]).map_err(|error| (1, error))?;
        let verdict = match (first, second) {
            (None, None) => Verdict::Unplayed,
            (Some(first), Some(second)) => Verdict::of_scores(first, second),
            _ if self.are_flags => Verdict::of_scores(first.unwrap_or(0.0), second.unwrap_or(0.0)),
            _ => {
                let missing = Fault::Row.says("only one side has a score; fill in the other");
                return Err((usize::from(first.is_some()), missing));
            }
        };
        Ok(verdict.reversed_if(self.lowest_best))
    }
}

/// Every two columns of numbers whose headings give one to each side.
pub(super) fn find(survey: &Survey<'_>, sides: &Sides) -> Vec<Scores> {
    const MOST_COLUMNS: usize = 60;
    let may_score = |&column: &usize| {
        !sides.columns.contains(&column)
            && !survey.heading(column).is_empty()
            && (survey.holds_scores(column) || survey.holds_flags(column))
    };
    let columns: Vec<usize> =
        survey.free.iter().copied().filter(may_score).take(MOST_COLUMNS).collect();

    // The sides' own marks come first, since others match only by their order.
    let initial = |side: usize| {
        &sides.marks[side][..sides.marks[side].chars().next().map_or(0, char::len_utf8)]
    };
    let mut known: Vec<Marks<'_>> = vec![
        [&sides.headings[0], &sides.headings[1]],
        [&sides.marks[0], &sides.marks[1]],
        [initial(0), initial(1)],
    ];
    let general = [
        ["for", "against"],
        ["gf", "ga"],
        ["dom", "ext"],
        ["scored", "conceded"],
        ["", "opponent"],
        ["", "opp"],
        ["team", "opp"],
    ];
    let by_order = SIDES.iter().chain(&COUNTS).chain(&general);
    let is_turned = SIDES.iter().chain(&COUNTS).any(|[one, other]| sides.marks == [*other, *one]);
    known.extend(by_order.map(|&[one, other]| if is_turned { [other, one] } else { [one, other] }));

    let mut found = Vec::new();
    for (index, &one) in columns.iter().enumerate() {
        for &other in &columns[index + 1..] {
            let both = [one, other].map(|column| survey.heading(column));
            if let Some(differs) = contrast(both, &known) {
                let ordered = if differs.is_swapped { [other, one] } else { [one, other] };
                let stem = if differs.marks.iter().any(|mark| mark == "gf") {
                    "goals"
                } else {
                    &differs.stem
                };
                found.push(Scores::new(survey, ordered, stem));
            } else if let Some(ordered) = by_position(survey, sides, [one, other]) {
                found.push(Scores::new(survey, ordered, &squashed(both[0])));
            }
        }
    }
    found
}

/// Two columns with one heading, as in `Visitor, PTS, Home, PTS`, stand in the order of the sides.
fn by_position(survey: &Survey<'_>, sides: &Sides, columns: [usize; 2]) -> Option<[usize; 2]> {
    let [one, other] = columns.map(|column| survey.heading(column));
    // pandas makes the second of two equal headings `PTS.1`.
    let is_twin = one == other || other.strip_suffix(".1") == Some(one);
    let is_in_order = sides.columns[0] < sides.columns[1];
    (is_twin && !headings::is_about_judge(one)).then_some(if is_in_order {
        columns
    } else {
        [columns[1], columns[0]]
    })
}
