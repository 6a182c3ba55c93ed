//! Whether some columns of names are a cast vote record, for the layouts that can hold one.

use crate::collect::{Lister, Names, is_invalid_mark, overvoted_names, without_id};
use crate::table::headings;
use crate::table::survey::Survey;
use crate::text::cells::{YEARS, key};
use crate::{BallotRule, Layout, ReadAs};
use std::collections::HashSet;

/// No ballot has so many ranks that this is less than the whole sample.
const MOST_CELLS: usize = 100_000;

#[derive(Debug, Clone, Default)]
pub(super) struct Ballots {
    /// `None` if the lists are no ballots.
    pub(super) rule: Option<BallotRule>,
    /// Whether `Name (id)` and `Name` are one candidate.
    merges_ids: bool,
    lone_names: HashSet<String>,
}

impl Ballots {
    pub(super) fn find(survey: &Survey<'_>, columns: &[usize]) -> Self {
        let rows = survey.table.rows.iter().take((MOST_CELLS / columns.len().max(1)).max(1));
        let cells: HashSet<&str> =
            rows.flat_map(|row| columns.iter().map(|&column| row.cell(column))).collect();
        let lone = cells.iter().filter(|cell| !cell.contains('|'));
        let lone_names: HashSet<String> =
            lone.map(|cell| key(without_id(cell).unwrap_or(cell))).collect();
        let is_overvote = |cell: &str| {
            overvoted_names(cell)
                .is_some_and(|names| names.iter().all(|name| lone_names.contains(name)))
        };
        let has_marks = cells.iter().any(|cell| is_invalid_mark(cell) || is_overvote(cell));
        let rule = survey.options.ballot_rule.or(has_marks.then_some(BallotRule::Stop));

        let speaks_of_ballots = |column| {
            let heading = survey.heading(column);
            headings::mentions(heading, "ballot ballotid cvr cvrnumber precinct")
                || headings::is_one_of(heading, "castvoterecord")
        };
        // Elsewhere, `Dune (1984)` is not `Dune`, and `Player (2)` is not `Player`.
        let has_long_id = |cell: &&str| {
            let id = without_id(cell)
                .map(|bare| cell[bare.len()..].trim_matches([' ', '(', ')', '[', ']']));
            id.and_then(|id| id.parse::<u64>().ok()).is_some_and(|id| {
                id >= 100 && !u32::try_from(id).is_ok_and(|id| YEARS.contains(&id))
            })
        };
        let merges_ids = rule.is_some()
            || (0..survey.table.width).any(speaks_of_ballots)
            || cells.iter().any(has_long_id);
        Self { rule, merges_ids, lone_names }
    }

    pub(super) fn lister(&self) -> Lister {
        Lister::new(self.rule, self.lone_names.clone())
    }

    pub(super) fn names(&self) -> Names {
        if self.merges_ids { Names::of_candidates() } else { Names::open() }
    }

    pub(super) fn read_as(&self, otherwise: Layout) -> ReadAs {
        if self.rule.is_some() { ReadAs::CastVoteRecord } else { ReadAs::Table(otherwise) }
    }
}
