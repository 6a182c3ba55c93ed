//! What columns of names show about being orderings.
//!
//! Names side by side are not enough: a list of matches, or a plan of who tastes what, looks the
//! same. The headings must name places, or the rows must be ones that only rankings give.

use crate::collect::is_invalid_mark;
use crate::error::flag;
use crate::table::headings;
use crate::table::survey::{MISSING, NameId, Survey};
use crate::text::cells::{self, squashed};
use crate::text::places::is_in;
use crate::text::ranks::plain_number;
use std::collections::{HashMap, HashSet};

/// Longer rows than this are no matches or plans, and are spared the checks that tell those apart.
pub(super) const WIDEST: usize = 30;

/// The names in some columns, row by row, without the empty cells and the marks of ballots.
pub(super) struct Lists {
    rows: Vec<Vec<NameId>>,
}

impl Lists {
    pub(super) fn new(survey: &Survey<'_>, columns: &[usize]) -> Self {
        const CELLS: usize = 5000;
        let n_rows = (CELLS / columns.len().max(1)).clamp(5, 200);
        let mut rows = vec![Vec::new(); survey.table.rows.len().min(n_rows)];
        for &column in columns {
            for (row, cell) in rows.iter_mut().zip(survey.table.cells(column)) {
                row.extend(
                    Some(survey.id(cell)).filter(|&name| name != MISSING && !is_invalid_mark(cell)),
                );
            }
        }
        rows.retain(|row| !row.is_empty());
        Self { rows }
    }

    /// Whether most rows name no item twice. Answers on a scale would.
    pub(super) fn rarely_repeat(&self) -> bool {
        let is_distinct =
            |row: &&Vec<NameId>| row.iter().collect::<HashSet<_>>().len() == row.len();
        2 * self.rows.iter().filter(is_distinct).count() + 1 >= self.rows.len()
    }

    /// Whether nearly all rows list all the items.
    pub(super) fn are_complete(&self) -> bool {
        let n_items = self.rows.iter().flatten().collect::<HashSet<_>>().len();
        10 * self.rows.iter().filter(|row| row.len() == n_items).count() >= 9 * self.rows.len()
    }

    /// Whether the rows differ in length, as those of people who stop early do.
    pub(super) fn are_ragged(&self) -> bool {
        self.rows.iter().any(|row| row.len() != self.rows[0].len())
    }
}

/// Those of `columns` whose names mostly occur in the others too, or that are empty.
pub(super) fn sharing_names(survey: &Survey<'_>, columns: &[usize]) -> Vec<usize> {
    let names: Vec<HashSet<NameId>> =
        columns.iter().map(|&column| survey.name_set(column)).collect();
    let mut homes = HashMap::new();
    names.iter().flatten().for_each(|name| *homes.entry(name).or_insert(0) += 1);
    let shares = |names: &HashSet<NameId>| {
        4 * names.iter().filter(|name| homes[name] > 1).count() >= names.len()
    };
    let sharing = columns.iter().zip(&names).filter(|(_, names)| shares(names));
    sharing.map(|(&column, _)| column).collect()
}

/// Whether a cell is one that tells how a comparison ended, rather than a name.
fn is_outcome_word(cell: &str) -> bool {
    const WORDS: &str = "left right tie draw tiebothbad modela modelb home away first second win \
        loss true false yes no";
    let is_score = cell.split_once(['-', ':', '–']).is_some_and(|(first, second)| {
        [first, second]
            .iter()
            .all(|part| plain_number(part).is_some() || ["1/2", "½"].contains(part))
    });
    is_score || is_in(&squashed(cell), WORDS)
}

/// A column whose names stay apart from those of the first columns, so that it lists other things.
/// An item that is always first, or two that always share the top, do that too, so such columns
/// count only with many rows that are not complete, or with words that are hardly items.
pub(super) fn stranger(survey: &Survey<'_>, columns: &[usize], lists: &Lists) -> Option<String> {
    const MANY_ROWS: usize = 5;
    if columns.len() > WIDEST {
        return None;
    }
    let mut apart: Vec<(usize, HashSet<NameId>)> =
        columns.iter().map(|&column| (column, survey.name_set(column))).collect();
    let richest = (0..apart.len()).rev().max_by_key(|&index| apart[index].1.len())?;
    let (_, mut reached) = apart.remove(richest);
    while let Some(index) = apart.iter().position(|(_, names)| !names.is_disjoint(&reached)) {
        reached.extend(apart.remove(index).1);
    }
    let is_complete = lists.are_complete();
    let is_strange = |(column, names): &&(usize, HashSet<NameId>)| {
        let filled = survey.table.cells(*column).filter(|cell| !cells::is_missing(cell));
        let n_filled = filled.clone().count();
        let varies_apart = n_filled >= MANY_ROWS && names.len() > 1 && !is_complete;
        varies_apart || 2 * filled.filter(|cell| is_outcome_word(cell)).count() > n_filled
    };
    let (column, _) = apart.iter().find(is_strange)?;
    Some(format!("column {} holds other things than the columns beside it", survey.quoted(*column)))
}

/// A column beside an ordering that says which of its items won or lost, and says otherwise.
pub(super) fn unexplained_outcome(survey: &Survey<'_>, columns: &[usize]) -> Option<String> {
    const AGREES: f64 = 0.8;
    let first = *columns.first().filter(|_| columns.len() <= WIDEST)?;
    let is_verdict = |&column: &usize| {
        let heading = survey.heading(column);
        headings::is_outcome(heading) || headings::is_one_of(heading, "best chosen selected")
    };
    let contradicts = |&column: &usize| {
        let naming: f64 = columns.iter().map(|&other| survey.sameness(column, other)).sum();
        // One name in every row is the election's winner, not the row's.
        naming >= AGREES
            && survey.sameness(column, first) < AGREES
            && survey.name_set(column).len() > 1
    };
    let others = survey.free.iter().copied().filter(|column| !columns.contains(column));
    let column = others.filter(is_verdict).find(contradicts)?;
    Some(format!("column {} names another item than the first", survey.quoted(column)))
}

/// Without headings, a column of whole numbers beside lists that are all different may count them.
pub(super) fn unexplained_count(survey: &Survey<'_>, columns: &[usize]) -> Option<String> {
    let table = survey.table;
    if table.has_header || survey.options.weights.is_some() {
        return None;
    }
    let list =
        |row: usize| columns.iter().map(|&column| table.rows[row].cell(column)).collect::<Vec<_>>();
    let are_distinct =
        (0..table.rows.len()).map(list).collect::<HashSet<_>>().len() == table.rows.len();
    let may_count = |&column: &usize| {
        !columns.contains(&column)
            && table.cells(column).all(|cell| cell.parse::<u64>().is_ok())
            && !survey.only_rises(column)
    };
    let column =
        table.address(survey.free.iter().copied().find(may_count).filter(|_| are_distinct)?);
    Some(format!(
        "the numbers in column {column} may be counts, to be named with {} or left out with {}",
        flag("weights", &column),
        flag("ignore", &column)
    ))
}
