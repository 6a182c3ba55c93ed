//! Finds the columns of the layouts in which a judge takes several rows.

use super::{Shape, Survey, headings};
use crate::error::quoted;
use std::collections::HashSet;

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

pub(super) fn pairs(survey: &Survey<'_>, stated: bool, notices: &mut Vec<String>) -> Option<Shape> {
    let (table, judge) = (survey.table, headed(survey, headings::is_judge));
    if let (Some(winner), Some(loser)) =
        (headed(survey, headings::is_winner), headed(survey, headings::is_loser))
    {
        return Some(Shape::Pairs { winner, loser, judge });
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
    let &[winner, loser] = columns.windows(2).rev().max_by_key(overlap)? else { return None };
    let [first, second] = [winner, loser].map(|column| quoted(&table.label(column)));
    notices.push(format!("column {first} was taken as the winner and {second} as the loser; head them winner, loser and judge to say otherwise"));
    Some(Shape::Pairs { winner, loser, judge })
}

pub(super) fn long(survey: &Survey<'_>, stated: bool) -> Option<Shape> {
    let [judge, item, rank] =
        [headings::is_judge, headings::is_item, headings::is_rank].map(|test| headed(survey, test));
    let columns = unweighted(survey);
    let plain = columns.len() == 3
        && rank.is_some_and(|rank| survey.profiles[rank].is_numeric())
        && (judge.or(item).is_some() || survey.profiles[columns[1]].is_text());
    if !stated && !plain && [judge, item, rank].contains(&None) {
        return None;
    }
    let mut rest =
        columns.into_iter().filter(|&column| ![judge, item, rank].contains(&Some(column)));
    let [judge, item, rank] = [judge, item, rank].map(|known| known.or_else(|| rest.next()));
    Some(Shape::Long { judge: judge?, item: item?, rank: rank? })
}
