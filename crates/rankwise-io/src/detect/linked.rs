//! Finds the columns of the layouts in which a judge takes several rows.

use super::{Shape, Survey, headings};
use crate::error::{Fault, Result, quoted};
use crate::text::cells::key;
use std::collections::HashSet;

#[derive(Debug, Clone, Copy)]
pub(crate) struct PairColumns {
    pub(crate) winner: usize,
    pub(crate) loser: usize,
    /// If there is one, this and `loser` hold the two sides, and `winner` names one of them.
    pub(crate) rival: Option<usize>,
    pub(crate) judge: Option<usize>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct LongColumns {
    pub(crate) judge: usize,
    pub(crate) item: usize,
    pub(crate) rank: usize,
    /// Whether `rank` holds scores, of which the highest is best.
    pub(crate) ratings: bool,
    pub(crate) question: Option<usize>,
}

pub(crate) fn are_pair_headings(first: &str, second: &str) -> bool {
    [[first, second], [second, first]]
        .iter()
        .any(|[a, b]| headings::is_winner(a) && headings::is_loser(b))
}

fn headed(survey: &Survey<'_>, test: fn(&str) -> bool) -> Option<usize> {
    survey.free.iter().copied().find(|&column| test(survey.table.heading(column)))
}

fn unweighted(survey: &Survey<'_>) -> Vec<usize> {
    let usable = |&column: &usize| {
        !headings::is_weight(survey.table.heading(column))
            && !survey.table.heading(column).is_empty()
    };
    survey.free.iter().copied().filter(usable).collect()
}

/// The two columns of which `winner` names one in most rows, by its cell or by its heading.
fn sides(survey: &Survey<'_>, winner: usize) -> Option<[usize; 2]> {
    let table = survey.table;
    let wins = |column: usize| {
        let names = |row: &&crate::text::records::Record| {
            [row.cell(column), table.heading(column)].map(key).contains(&key(row.cell(winner)))
        };
        table.rows.iter().filter(names).count()
    };
    let others: Vec<usize> =
        unweighted(survey).into_iter().filter(|&column| column != winner).take(50).collect();
    let candidates = others
        .iter()
        .enumerate()
        .flat_map(|(at, &a)| others[at + 1..].iter().map(move |&b| [a, b]));
    let counts: std::collections::HashMap<_, _> =
        others.iter().map(|&column| (column, wins(column))).collect();
    let best = candidates.min_by_key(|&[a, b]| (usize::MAX - counts[&a] - counts[&b], b - a))?;
    (2 * (counts[&best[0]] + counts[&best[1]]) > table.rows.len()).then_some(best)
}

pub(super) fn pairs(
    survey: &Survey<'_>,
    stated: bool,
    notes: &mut Vec<String>,
) -> Result<Option<Shape>> {
    let (table, judge) = (survey.table, headed(survey, headings::is_judge));
    let shape =
        |winner, loser, rival| Ok(Some(Shape::Pairs(PairColumns { winner, loser, rival, judge })));
    let named = [headings::is_winner, headings::is_loser].map(|test| headed(survey, test));
    match named {
        [Some(winner), Some(loser)] => return shape(winner, loser, None),
        [Some(winner), None] if stated && let Some([first, second]) = sides(survey, winner) => {
            let [winner_label, first_label, second_label] =
                [winner, first, second].map(|column| quoted(&table.label(column)));
            notes.push(format!("column {winner_label} was taken to name the winner between {first_label} and {second_label}"));
            return shape(winner, first, Some(second));
        }
        _ => {}
    }
    let mut columns = unweighted(survey);
    columns.retain(|&column| stated && Some(column) != judge);
    // The two sides draw on the same names.
    let names = |column| table.rows.iter().map(|row| row.cell(column)).collect::<HashSet<_>>();
    let overlap = |pair: &&[usize]| {
        let (first, second) = (names(pair[0]), names(pair[1]));
        let differ = table.rows.iter().filter(|row| row.cell(pair[0]) != row.cell(pair[1])).count();
        (differ, 1000 * first.intersection(&second).count() / first.union(&second).count().max(1))
    };
    let Some(&[mut winner, mut loser]) = columns.windows(2).rev().max_by_key(overlap) else {
        return Ok(None);
    };
    if named[0] == Some(loser) || named[1] == Some(winner) {
        (winner, loser) = (loser, winner);
    }
    let [first, second] = [winner, loser].map(|column| quoted(&table.label(column)));
    if let Some(other) =
        named.into_iter().flatten().find(|column| ![winner, loser].contains(column))
    {
        return Err(Fault::Ambiguous.says(format!(
            "column {} names neither side of {first} against {second}; head two columns of names winner and loser",
            quoted(&table.label(other))
        )));
    }
    notes.push(format!("column {first} was taken as the winner and {second} as the loser; head them winner, loser and judge to say otherwise"));
    shape(winner, loser, None)
}

pub(super) fn long(
    survey: &Survey<'_>,
    stated: bool,
    notes: &mut Vec<String>,
) -> Result<Option<Shape>> {
    let named @ [judge, item, rank] =
        [headings::is_judge, headings::is_item, headings::is_rank].map(|test| headed(survey, test));
    let (question, mut columns) = (headed(survey, headings::is_question), unweighted(survey));
    columns.retain(|&column| Some(column) != question);
    if let Some(score) = headed(survey, headings::is_score)
        && rank.is_none()
        && (stated || long_ratings(survey).is_some())
    {
        return Err(Fault::Ambiguous.says(format!(
            "column {} seems to hold scores; pass --layout ratings if the highest is best, or head it rank",
            quoted(&survey.table.label(score))
        )));
    }
    let plain = columns.len() == 3
        && rank.is_some_and(|rank| survey.profiles[rank].is_numeric())
        && (judge.or(item).is_some() || survey.profiles[columns[1]].is_text());
    if !stated && !plain && named.contains(&None) {
        return Ok(None);
    }
    let mut rest =
        columns.into_iter().filter(|&column| !named.contains(&Some(column))).chain(question);
    let [Some(judge), Some(item), Some(rank)] = named.map(|known| known.or_else(|| rest.next()))
    else {
        return Ok(None);
    };
    if named.contains(&None) {
        let [judge, item, rank] =
            [judge, item, rank].map(|column| quoted(&survey.table.label(column)));
        notes.push(format!("column {judge} was taken as the judge, {item} as the item and {rank} as the rank; head them judge, item and rank to say otherwise"));
    }
    let question = question.filter(|column| ![judge, item, rank].contains(column));
    Ok(Some(Shape::Long(LongColumns { judge, item, rank, ratings: false, question })))
}

/// A long table of scores, which its headings must show.
pub(super) fn long_ratings(survey: &Survey<'_>) -> Option<Shape> {
    let [judge, item, rank] = [headings::is_judge, headings::is_item, headings::is_score]
        .map(|test| headed(survey, test));
    let (item, rank, question) = (item?, rank?, headed(survey, headings::is_question));
    Some(Shape::Long(LongColumns { judge: judge?, item, rank, ratings: true, question }))
}
