//! Finds the columns of a table of comparisons.

use super::{Shape, Survey, headings};
use crate::error::{Fault, Result, quoted};
use crate::text::cells::key;
use std::collections::HashSet;

/// The search for two sides and an outcome tries every triple among this many columns.
const MOST_COLUMNS: usize = 20;

#[derive(Debug, Clone, Copy)]
pub(crate) struct PairColumns {
    pub(crate) winner: usize,
    pub(crate) loser: usize,
    /// If there is one, this and `loser` hold the two sides, and `winner` names one of them.
    pub(crate) rival: Option<usize>,
    pub(crate) judge: Option<usize>,
}

pub(crate) fn are_pair_headings(first: &str, second: &str) -> bool {
    [[first, second], [second, first]]
        .iter()
        .any(|[a, b]| headings::is_winner(a) && headings::is_loser(b))
}

/// How many thousandths of two columns' names they share. The two sides draw on the same names.
fn overlap(survey: &Survey<'_>, columns: [usize; 2]) -> usize {
    let [first, second] = columns
        .map(|column| survey.table.rows.iter().map(|row| row.cell(column)).collect::<HashSet<_>>());
    (1000 * first.intersection(&second).count()).div_ceil(first.union(&second).count().max(1))
}

/// The two of `columns` of which `outcome` names one, by cell or by heading, and in how many rows.
fn sides(survey: &Survey<'_>, columns: &[usize], outcome: usize) -> Option<([usize; 2], usize)> {
    let table = survey.table;
    let wins = |&column: &usize| {
        let names =
            |won: &str, own: &str| [own, table.heading(column)].map(key).contains(&key(won));
        (column, table.rows.iter().filter(|row| names(row.cell(outcome), row.cell(column))).count())
    };
    let others: Vec<_> =
        columns.iter().filter(|&&column| column != outcome).take(MOST_COLUMNS).map(wins).collect();
    let pairs = others
        .iter()
        .enumerate()
        .flat_map(|(at, a)| others[at + 1..].iter().map(move |b| (*a, *b)));
    let differ = |a: usize, b: usize| {
        2 * table.rows.iter().filter(|row| row.cell(a) != row.cell(b)).count() > table.rows.len()
    };
    let scored = pairs
        .filter(|&((a, first), (b, second))| first + second > 0 && differ(a, b))
        .filter_map(|((a, first), (b, second))| {
            let shared = overlap(survey, [a, b]);
            (shared > 0 || first.min(second) > 0).then_some((first + second, shared, [a, b]))
        });
    scored.max().map(|(rows, _, sides)| (sides, rows))
}

pub(super) fn find(
    survey: &Survey<'_>,
    stated: bool,
    notes: &mut Vec<String>,
) -> Result<Option<Shape>> {
    let (table, judge) = (survey.table, survey.headed(headings::is_judge));
    let shape =
        |winner, loser, rival| Ok(Some(Shape::Pairs(PairColumns { winner, loser, rival, judge })));
    let label = |column: usize| quoted(&table.label(column));
    let named = [headings::is_winner, headings::is_loser].map(|test| survey.headed(test));
    if let [Some(winner), Some(loser)] = named {
        return shape(winner, loser, None);
    }
    let mut columns = survey.unweighted();
    columns.retain(|&column| stated && Some(column) != judge);
    // Draws and blanks name no side, so a column headed as the winner need not do so often.
    let (outcomes, least) = match named[0] {
        Some(winner) => (vec![winner], table.rows.len().div_ceil(3)),
        None => {
            let of_names =
                columns.iter().rev().copied().filter(|&column| survey.profiles[column].is_text());
            (of_names.take(MOST_COLUMNS).collect(), table.rows.len() * 2 / 3 + 1)
        }
    };
    let decided = outcomes.into_iter().find_map(|outcome| {
        sides(survey, &columns, outcome)
            .filter(|found| found.1 >= least)
            .map(|found| (outcome, found.0))
    });
    if let Some((outcome, [first, second])) = decided {
        let [winner, one, other] = [outcome, first, second].map(label);
        notes.push(format!(
            "column {winner} was taken to name the winner between {one} and {other}"
        ));
        return shape(outcome, first, Some(second));
    }
    let likeness = |pair: &&[usize]| {
        let differ = table.rows.iter().filter(|row| row.cell(pair[0]) != row.cell(pair[1])).count();
        (differ, overlap(survey, [pair[0], pair[1]]))
    };
    let Some(&[mut winner, mut loser]) = columns.windows(2).rev().max_by_key(likeness) else {
        return Ok(None);
    };
    if named[0] == Some(loser) || named[1] == Some(winner) {
        (winner, loser) = (loser, winner);
    }
    let [first, second] = [winner, loser].map(label);
    let is_bystander = |column: &usize| ![winner, loser].contains(column);
    if named.iter().flatten().any(is_bystander)
        || [winner, loser].iter().all(|&column| headings::is_side(table.heading(column)))
    {
        return Err(Fault::Ambiguous.says(format!(
            "no column names the winner between {first} and {second}; add one headed winner, or head two columns winner and loser"
        )));
    }
    notes.push(format!("column {first} was taken as the winner and {second} as the loser; head them winner, loser and judge to say otherwise"));
    shape(winner, loser, None)
}
