//! Parses a row of two sides, however its winner is told.

use super::outcome::Outcome;
use super::scores::Scores;
use super::verdict::{Verdict, is_draw};
use crate::Layout;
use crate::collect::{Collector, Form};
use crate::error::{Fault, Result, flag, quoted};
use crate::layouts::offer::{Reader, Takes};
use crate::table::body::{Body, Parsed, Row};
use crate::table::headings;

use crate::table::survey::Survey;
use crate::text::cells::{self, is_missing, truth};

/// With neither an outcome nor scores, the first side is the winner.
pub(super) struct Comparisons {
    pub(super) sides: [usize; 2],
    /// Decides where its cell is filled.
    pub(super) outcome: Option<Outcome>,
    pub(super) scores: Option<Scores>,
    /// Columns that say only whether the row is a draw.
    pub(super) draw_flags: Vec<usize>,
    /// The scores of a winner and a loser, where equal ones make a draw.
    pub(super) draw_scores: Option<[usize; 2]>,
}

/// The free columns headed like `tie`, `is_draw` or `winner_tie` that hold yes or no.
pub(super) fn draw_flags(survey: &Survey<'_>) -> Vec<usize> {
    let is_flag = |&column: &usize| {
        let heading = survey.heading(column);
        let says_draw = headings::mentions(heading, "tie tied draw drawn")
            || headings::is_one_of(heading, "istie isdraw");
        says_draw
            && !headings::mentions(heading, "break breaker odds")
            && survey
                .table
                .cells(column)
                .all(|cell| is_missing(cell) || truth(cell).is_some() || is_draw(cell))
    };
    survey.free.iter().copied().filter(is_flag).collect()
}

/// The judge's column. A bare `id` that never repeats in a full sample only numbers the rows.
pub(super) fn judge(survey: &Survey<'_>, taken: &[usize]) -> Option<usize> {
    let numbers_rows = |&column: &usize| {
        survey.role(crate::Role::Judge).is_none()
            && headings::has_role(survey.heading(column), "id")
            && survey.table.is_cut_short
            && survey.only_rises(column)
    };
    survey.judge_among(taken).filter(|column| !numbers_rows(column))
}

impl Comparisons {
    #[inline]
    fn verdict(&self, row: Row<'_>) -> Result<Verdict> {
        let says_draw =
            |&column: &usize| truth(row.cell(column)).unwrap_or_else(|| is_draw(row.cell(column)));
        let are_level = |[one, other]: [usize; 2]| {
            !is_missing(row.cell(one)) && row.cell(one) == row.cell(other)
        };
        if self.draw_flags.iter().any(says_draw) || self.draw_scores.is_some_and(are_level) {
            return Ok(Verdict::Draw);
        }
        if let Some(outcome) = &self.outcome {
            let cell = row.cell(outcome.column);
            if self.scores.is_none() || !is_missing(cell) {
                let names = self.sides.map(|side| cells::name(row.cell(side)));
                return outcome
                    .verdict(cell, names)
                    .map_err(|error| row.blame(outcome.column, error));
            }
        }
        let Some(scores) = &self.scores else { return Ok(Verdict::First) };
        match scores.verdict(scores.columns.map(|column| row.cell(column))) {
            Err((side, error)) => Err(row.blame(scores.columns[side], error)),
            // No flag at all is set.
            Ok(Verdict::Draw) if scores.are_flags && !self.draw_flags.is_empty() => {
                Ok(Verdict::Unplayed)
            }
            Ok(verdict) => Ok(verdict),
        }
    }

    #[inline]
    fn parse(&self, row: Row<'_>, collector: &mut Collector<'_>) -> Result<Parsed> {
        let verdict = self.verdict(row);
        if verdict == Ok(Verdict::Unplayed) {
            return Ok(Parsed::SetAside("unplayed"));
        }
        let is_winner_first = self.outcome.is_none() && self.scores.is_none();
        let roles = if is_winner_first { ["winner", "loser"] } else { ["side"; 2] };
        let mut items = [0; 2];
        for side in 0..2 {
            let column = self.sides[side];
            let name = row.name(column, roles[side])?;
            items[side] = match collector.names().known(name) {
                Some(item) => item,
                None => {
                    self.check_not_headings(row)?;
                    collector.names().intern(name).map_err(|error| row.blame(column, error))?
                }
            };
        }
        let [first, second] = items;
        if first == second {
            let name = quoted(row.cell(self.sides[1]));
            let same = Fault::Row.says(format!("{name} is compared with itself; correct one side"));
            return Err(row.blame(self.sides[1], same));
        }
        let entries = match verdict? {
            Verdict::Second => [(second, 0), (first, 1)],
            Verdict::Draw => [(first, 0), (second, 0)],
            _ => [(first, 0), (second, 1)],
        };
        collector.add_part(&entries, Form::Ranked);
        Ok(Parsed::Answer)
    }

    /// Files joined end to end repeat their header, which would read as one more win.
    fn check_not_headings(&self, row: Row<'_>) -> Result<()> {
        let [one, other] = self.sides.map(|side| row.cell(side));
        let are_roles = |winner, loser| headings::is_winner(winner) && headings::is_loser(loser);
        if are_roles(one, other) || are_roles(other, one) {
            let message =
                "this row holds headings; remove the rows above it, or it if it repeats them";
            return Err(Fault::Format.says(message));
        }
        Ok(())
    }
}

impl Reader for Comparisons {
    fn takes(&self) -> Takes {
        let lowest_best = self.scores.is_some()
            || self.outcome.as_ref().is_some_and(|outcome| outcome.obeys_lowest_best());
        Takes { pairs: true, lowest_best, ..Takes::default() }
    }

    fn read(&self, body: &mut Body<'_, '_>, collector: &mut Collector<'_>) -> Result<()> {
        collector.expect_unseen(Layout::Pairs)?;
        let Some(judge) = body.frame.judge else {
            return body.read_answers(collector, |row, collector| self.parse(row, collector));
        };
        collector.expect_judges_pairs();
        let ignoring = flag("ignore", &body.frame.table.address(judge));
        body.read_answers(collector, |row, collector| {
            let parsed = self.parse(row, collector)?;
            if parsed == Parsed::Answer && is_missing(row.cell(judge)) {
                let message = format!("the judge is missing; fill it in, or pass {ignoring}");
                return Err(row.blame(judge, Fault::Row.says(message)));
            }
            Ok(parsed)
        })
    }
}
