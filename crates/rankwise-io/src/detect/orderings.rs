//! Finds the columns that list items best first.

use super::{Question, Shape, Survey, headings};
use crate::Layout;
use crate::error::{Fault, Result, quoted};
use crate::formats::orderings::{is_invalid_mark, split_list};
use crate::text::cells::{is_missing, key};
use std::collections::{BTreeSet, HashMap, HashSet};

fn values<'a>(survey: &'a Survey<'_>, column: usize) -> impl Iterator<Item = &'a str> + Clone {
    survey.table.rows.iter().map(move |row| row.cell(column)).filter(|cell| !is_missing(cell))
}

fn positions(survey: &Survey<'_>, blocks: Vec<Question>) -> Shape {
    let numbered = !blocks
        .iter()
        .flat_map(|block| &block.columns)
        // Ragged lists reach beyond the table's width, where the survey has no profile.
        .any(|&column| super::Profile::of(&survey.table.rows, column).is_text());
    Shape::Positions { blocks, numbered }
}

/// Whether most rows name no item twice in these columns, as answers on a scale would.
fn rarely_repeats(survey: &Survey<'_>, columns: &[usize]) -> bool {
    let distinct = |row: &&crate::text::records::Record| {
        let mut seen = HashSet::new();
        columns
            .iter()
            .map(|&column| row.cell(column))
            .all(|cell| is_missing(cell) || is_invalid_mark(cell) || seen.insert(key(cell)))
    };
    let rows = &survey.table.rows[..survey.table.rows.len().min(200)];
    2 * rows.iter().filter(distinct).count() + 1 >= rows.len()
}

/// Positions, each with the column that holds it.
type PlacedColumns = Vec<(u32, usize)>;

/// Columns whose headings name positions.
pub(super) fn headed(survey: &Survey<'_>) -> Result<Option<Shape>> {
    let (table, stated) = (survey.table, survey.options.layout == Some(Layout::Orderings));
    let mut groups: Vec<(String, bool, PlacedColumns)> = Vec::new();
    for &column in survey.free.iter().filter(|_| table.has_header) {
        let Some((name, place, worded)) = headings::position_of(table.heading(column)) else {
            continue;
        };
        match groups.iter_mut().rev().take(200).find(|group| group.0 == name) {
            Some(group) => group.2.push((place, column)),
            None => groups.push((name, worded, vec![(place, column)])),
        }
    }
    let mut questions = Vec::new();
    for (name, worded, mut places) in groups {
        places.sort_unstable();
        let columns: Vec<usize> = places.iter().map(|place| place.1).collect();
        let names = columns.iter().any(|&column| survey.profiles[column].is_text());
        let counted = places[0].0 <= 1 && places.windows(2).all(|pair| pair[1].0 == pair[0].0 + 1);
        let shared = || sharing_names(survey, &columns).len() > 1 || table.rows.len() < 3;
        if columns.len() > 1
            && counted
            && (worded || stated || names && rarely_repeats(survey, &columns) && shared())
        {
            questions.push(Question { name, columns, items: Vec::new() });
        }
    }
    let blocks = questions.iter().all(|question| {
        table.heading(question.columns[0]).starts_with(&format!("{}:", question.name))
    });
    Ok(if questions.is_empty() {
        None
    } else {
        Some(positions(survey, survey.choose(questions, blocks)?))
    })
}

/// Those of `columns` whose cells mostly occur in the others too, or that are empty.
fn sharing_names(survey: &Survey<'_>, columns: &[usize]) -> Vec<usize> {
    let names: Vec<HashSet<String>> =
        columns.iter().map(|&column| values(survey, column).take(500).map(key).collect()).collect();
    let mut homes = HashMap::new();
    names.iter().flatten().for_each(|name| *homes.entry(name).or_insert(0) += 1);
    let shares =
        |own: &HashSet<String>| 4 * own.iter().filter(|name| homes[name] > 1).count() >= own.len();
    columns.iter().zip(&names).filter(|(_, own)| shares(own)).map(|(&column, _)| column).collect()
}

/// Orderings in one cell, or in columns whose headings do not help.
pub(super) fn unheaded(survey: &Survey<'_>, stated: bool) -> Result<Option<Shape>> {
    let table = survey.table;
    if let Some(shape) = lists(survey, stated)? {
        return Ok(Some(shape));
    }
    let named = |column| {
        table.has_header
            && (headings::is_weight(table.heading(column))
                || headings::is_about_judge(table.heading(column)))
    };
    let beyond = (table.width..table.widest()).filter(|_| !table.has_header);
    let open: Vec<usize> =
        survey.free.iter().copied().filter(|&column| !named(column)).chain(beyond).collect();
    let is_text = |column: usize| super::Profile::of(&table.rows, column).is_text();
    let text: Vec<usize> = open.iter().copied().filter(|&column| is_text(column)).collect();
    let sharing = sharing_names(survey, &text);
    let columns = match (sharing.first(), sharing.last()) {
        // An item that is always first or last shares nothing, so only a column of ids is dropped.
        (Some(&first), Some(&last)) if first < last => {
            let is_id = |column| {
                table.rows.len() > 2
                    && values(survey, column).map(key).collect::<HashSet<_>>().len()
                        == table.rows.len()
            };
            let is_constant =
                |column| values(survey, column).map(key).collect::<HashSet<_>>().len() == 1;
            let foreign = |column: usize| if table.has_header { true } else { is_id(column) };
            let outside = |&column: &usize| !(first..=last).contains(&column) && foreign(column);
            if let Some(&column) = text.iter().find(|&column| {
                table.has_header
                    && outside(column)
                    && is_constant(*column)
                    && (column + 1 == first || *column == last + 1)
            }) {
                let message = "every row has the same name here, which may be an item or not; head the positions rank1, rank2 and so on, or pass --ignore";
                return Err(Fault::Ambiguous.says(message).in_column(&table.label(column)));
            }
            text.iter().copied().filter(|column| !outside(column)).collect()
        }
        _ if stated && text.len() < 2 => {
            open.into_iter().filter(|&column| !is_text(column) || table.width == 1).collect()
        }
        _ if stated || !table.has_header => text,
        _ => Vec::new(),
    };
    let plausible =
        stated && !columns.is_empty() || columns.len() > 1 && rarely_repeats(survey, &columns);
    let question = Question { columns, ..Question::default() };
    Ok(if plausible {
        Some(positions(survey, survey.choose(vec![question], false)?))
    } else {
        None
    })
}

fn lists(survey: &Survey<'_>, stated: bool) -> Result<Option<Shape>> {
    let (mut questions, mut selection) = (Vec::new(), None);
    for &column in survey.free.iter().filter(|&&column| !survey.profiles[column].is_blank()) {
        let lists: Vec<BTreeSet<String>> = values(survey, column)
            .take(200)
            .map(|cell| split_list(cell).map(|entry| key(entry.0)).collect())
            .collect();
        let marked = values(survey, column)
            .filter(|cell| cell.contains('>') || cell.contains(" = "))
            .count();
        let several = lists.iter().filter(|list| list.len() > 1).count();
        let name = survey.table.label(column);
        let chosen =
            stated || survey.options.block.as_ref().is_some_and(|wanted| key(wanted) == key(&name));
        // Lists with semicolons are rankings if all hold the same items; otherwise ticked boxes.
        let same_items = 10 * lists.iter().filter(|list| **list == lists[lists.len() / 2]).count()
            >= 9 * lists.len();
        if several == 0 || 5 * several < lists.len() {
        } else if 5 * marked >= lists.len() || same_items {
            questions.push(Question { name, columns: vec![column], items: Vec::new() });
        } else if selection.is_none() || chosen {
            selection = Some((chosen, Question { name, columns: vec![column], items: Vec::new() }));
        }
    }
    match selection {
        Some((true, question)) if questions.is_empty() || !stated => questions.push(question),
        Some((_, question)) if questions.is_empty() => {
            let message = format!(
                "the lists under {} hold different items, like ticked boxes; pass --layout orderings if they are rankings",
                quoted(&question.name)
            );
            return Err(Fault::Ambiguous.says(message));
        }
        _ => {}
    }
    Ok(if questions.is_empty() {
        None
    } else {
        Some(Shape::Lists { column: survey.choose(questions, false)?[0].columns[0] })
    })
}
