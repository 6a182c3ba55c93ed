//! Finds the columns of a table with a row for each judge and item.

use super::{Shape, Survey, headings};
use crate::error::{Fault, Result, quoted};
use crate::text::cells::tokens;
use std::collections::HashSet;

#[derive(Debug, Clone, Copy)]
pub(crate) struct LongColumns {
    pub(crate) judge: usize,
    pub(crate) item: usize,
    pub(crate) rank: usize,
    /// Whether `rank` holds scores, of which the highest is best.
    pub(crate) ratings: bool,
    pub(crate) question: Option<usize>,
}

fn guess_note(survey: &Survey<'_>, columns: [usize; 3], third: &str) -> String {
    let [judge, item, rank] = columns.map(|column| quoted(&survey.table.label(column)));
    format!(
        "column {judge} was taken as the judge, {item} as the item and {rank} as the {third}; head them judge, item and {third} to say otherwise"
    )
}

pub(super) fn find(
    survey: &Survey<'_>,
    stated: bool,
    notes: &mut Vec<String>,
) -> Result<Option<Shape>> {
    let named @ [judge, item, rank] =
        [headings::is_judge, headings::is_item, headings::is_rank].map(|test| survey.headed(test));
    if let Some(score) = survey.headed(headings::is_score)
        && rank.is_none()
        && (stated || of_ratings(survey, &mut Vec::new()).is_some())
    {
        return Err(Fault::Ambiguous.says(format!(
            "column {} seems to hold scores; pass --layout ratings if the highest is best, or head it rank",
            quoted(&survey.table.label(score))
        )));
    }
    let (columns, is_guess) = (survey.unweighted(), named.contains(&None));
    let plain = columns.len() == 3
        && rank.is_some_and(|rank| survey.profiles[rank].is_numeric())
        && (judge.or(item).is_some() || survey.profiles[columns[1]].is_text());
    if !stated && !plain && is_guess {
        return Ok(None);
    }
    let mut rest = columns.into_iter().filter(|&column| !named.contains(&Some(column)));
    let [Some(judge), Some(item), Some(rank)] = named.map(|known| known.or_else(|| rest.next()))
    else {
        return Ok(None);
    };
    notes.extend(is_guess.then(|| guess_note(survey, [judge, item, rank], "rank")));
    let question = survey.headed(headings::is_question).filter(|_| !is_guess);
    Ok(Some(Shape::Long(LongColumns { judge, item, rank, ratings: false, question })))
}

/// A long table of scores: one column is headed so, judges recur, and each scores an item once.
pub(super) fn of_ratings(survey: &Survey<'_>, notes: &mut Vec<String>) -> Option<Shape> {
    let (table, rank) = (survey.table, survey.headed(headings::is_score)?);
    let named = [headings::is_judge, headings::is_item].map(|test| survey.headed(test));
    let question = survey.headed(headings::is_question).filter(|_| !named.contains(&None));
    let is_id = |column: usize| tokens(table.heading(column)).concat().ends_with("id");
    let mut rest = survey.unweighted();
    rest.retain(|&column| column != rank && !named.contains(&Some(column)));
    rest.retain(|&column| is_id(column) || !headings::is_about_judge(table.heading(column)));
    let mut unnamed = rest.into_iter();
    let [judge, item] = named.map(|known| known.or_else(|| unnamed.next()));
    let (judge, item, is_guess) = (judge?, item?, named.contains(&None));
    let distinct = |columns: &[Option<usize>]| {
        let cells = table.rows.iter().map(|row| {
            columns.iter().flatten().map(|&column| row.cell(column)).collect::<Vec<_>>()
        });
        cells.collect::<HashSet<_>>().len()
    };
    let count = table.rows.len();
    let is_long = 4 * distinct(&[Some(judge)]) <= 3 * count
        && 10 * distinct(&[Some(judge), Some(item), question]) >= 8 * count;
    let is_plain = unnamed.next().is_none() && (survey.profiles[item].is_text() || is_id(item));
    if !is_long
        || is_guess && !is_plain
        || survey.options.items.iter().any(|name| table.find(name).is_some())
    {
        return None;
    }
    notes.extend(is_guess.then(|| guess_note(survey, [judge, item, rank], "score")));
    Some(Shape::Long(LongColumns { judge, item, rank, ratings: true, question }))
}
