//! Finds the columns of ranks or ratings, and the questions that they belong to.

use super::headings::{self, Style};
use super::item_columns::{Grid, select};
use super::{Question, Shape, Survey};
use crate::Layout;
use crate::error::{Fault, Result, quoted};
use crate::text::cells;

fn question(name: &str, columns: Vec<usize>, item: impl Fn(usize) -> String) -> Question {
    Question {
        name: name.into(),
        items: columns.iter().map(|&column| item(column)).collect(),
        columns,
    }
}

fn strict_share(survey: &Survey<'_>, question: &Question) -> f64 {
    Grid::new(survey, question.columns.clone()).strict_share()
}

pub(super) fn is_convincing(survey: &Survey<'_>, shape: &Shape) -> bool {
    let ranked = |block: &Question| {
        block.columns.iter().filter(|&&column| !survey.profiles[column].is_blank()).count()
    };
    matches!(shape, Shape::Ranks { blocks, .. } if blocks.iter().all(|block| ranked(block) > 1 && strict_share(survey, block) >= 0.5))
}

fn select_any(survey: &Survey<'_>, columns: &[usize], notes: &mut Vec<String>) -> Vec<usize> {
    if survey.options.layout != Some(Layout::Ratings) {
        return select(survey, columns, notes);
    }
    let is_rating = |&column: &usize| {
        let heading = survey.table.heading(column);
        survey.profiles[column].is_numeric()
            && !headings::is_weight(heading)
            && !headings::is_total(heading)
            && !headings::is_about_judge(heading)
    };
    let ratings: Vec<usize> = columns.iter().copied().filter(is_rating).collect();
    let names: Vec<_> = ratings.iter().map(|&column| survey.table.label(column)).collect();
    notes.push(format!(
        "taken as ratings: {}; --items or --ignore changes that",
        crate::error::some_of(&names, names.len())
    ));
    ratings
}

/// Groups the columns by the question that `split` finds for them.
fn grouped(
    survey: &Survey<'_>,
    split: impl Fn(usize) -> Option<(String, String)>,
    notes: &mut Vec<String>,
) -> Vec<Question> {
    let mut groups: Vec<(String, Vec<usize>)> = Vec::new();
    for (column, (name, _)) in
        survey.free.iter().filter_map(|&column| Some((column, split(column)?)))
    {
        match groups.iter_mut().rev().take(200).find(|group| group.0 == name) {
            Some(group) => group.1.push(column),
            None => groups.push((name, vec![column])),
        }
    }
    let item =
        |column| split(column).map_or_else(String::new, |(_, item)| cells::name(&item).into());
    let groups = groups.iter().filter(|group| group.1.len() > 1);
    let questions =
        groups.map(|(name, columns)| question(name, select_any(survey, columns, notes), item));
    questions.filter(|question| question.columns.len() > 1).collect()
}

fn questions(survey: &Survey<'_>, notes: &mut Vec<String>) -> (Vec<Question>, bool) {
    let (table, mut plain_notes) = (survey.table, Vec::new());
    let plain = question("", select_any(survey, &survey.free, &mut plain_notes), |column| {
        table.label(column)
    });
    let filled: Vec<usize> = plain
        .columns
        .iter()
        .copied()
        .filter(|&column| !survey.profiles[column].is_blank())
        .collect();
    let split = |style: Style, column: usize| {
        let near: Vec<&str> =
            (column.saturating_sub(20)..column + 20).map(|other| table.heading(other)).collect();
        style
            .split(table.heading(column), &near)
            .map(|(question, item)| (question.to_owned(), item.to_owned()))
    };
    // Qualtrics can put the same wording over two questions; their tags differ.
    let tagged = |style, column| {
        split(style, column).map(|(name, item)| {
            (table.upper.get(column).map_or(name.clone(), |tag| format!("{tag} {name}")), item)
        })
    };
    let from_upper = |column: usize| {
        table.upper.get(column).map(|question| (question.clone(), table.label(column)))
    };
    for style in Style::ALL.map(Some).into_iter().chain([None]) {
        let mut own_notes = Vec::new();
        let is_text_entry = |column: &usize| table.heading(*column).ends_with(" - Text");
        let found = grouped(
            survey,
            |c| {
                Some(c)
                    .filter(|c| !is_text_entry(c))
                    .and_then(|c| style.map_or_else(|| from_upper(c), |s| tagged(s, c)))
            },
            &mut own_notes,
        );
        // Items named "Rocky: II" and "Alien: III" are one ranking if the rows say so.
        let within_one = found.iter().any(|question| {
            filled.iter().all(|column| question.columns.binary_search(column).is_ok())
        });
        let share = |question: &Question| strict_share(survey, question);
        let best = found.iter().map(share).fold(0.0, f64::max);
        let partial =
            found.iter().map(|question| question.columns.len()).sum::<usize>() < filled.len();
        if !found.is_empty()
            && (within_one || best > share(&plain) || best == share(&plain) && !partial)
        {
            notes.extend(own_notes);
            let is_blocks = style == Some(Style::Colon);
            // A grid of ratings beside a ranking question is not a second one.
            let keep = |question: &Question| {
                is_blocks || survey.options.block.is_some() || best < 0.8 || share(question) >= 0.5
            };
            return (found.iter().filter(|question| keep(question)).cloned().collect(), is_blocks);
        }
    }
    notes.extend(plain_notes);
    (if plain.columns.len() > 1 { vec![plain] } else { Vec::new() }, false)
}

pub(super) fn find(survey: &Survey<'_>, notes: &mut Vec<String>) -> Result<Option<Shape>> {
    let (table, options) = (survey.table, survey.options);
    let by_heading: Option<Vec<usize>> =
        options.items.iter().map(|name| table.find(name)).collect();
    let blocks = if let Some(mut columns) =
        by_heading.filter(|columns| columns.len() > 1 && options.block.is_none())
    {
        columns.sort_unstable();
        columns.dedup();
        vec![question("", columns, |column| table.label(column))]
    } else {
        let (found, are_blocks) = questions(survey, notes);
        if found.is_empty() {
            let numeric =
                survey.free.iter().filter(|&&column| survey.profiles[column].is_numeric()).count();
            let hint = "the numbers are not ranks from 1 to the number of items; pass --layout ratings for scores, or name the columns with --items";
            return if numeric > 1 && table.has_header {
                Err(Fault::Format.says(hint))
            } else {
                Ok(None)
            };
        }
        survey.choose(found, are_blocks)?
    };
    for block in &blocks {
        let mut seen = std::collections::HashSet::new();
        if let Some(index) = block.items.iter().position(|item| !seen.insert(item)) {
            let message = format!(
                "two columns are named {}; give each item its own name",
                quoted(&block.items[index])
            );
            return Err(Fault::Format
                .says(message)
                .in_column(&(block.columns[index] + 1).to_string()));
        }
    }
    let ignores_ranks = options
        .ignore
        .iter()
        .filter_map(|name| table.find(name))
        .any(|column| survey.profiles[column].is_numeric());

    Ok(Some(Shape::Ranks {
        blocks,
        ratings: options.layout == Some(Layout::Ratings),
        narrowed: ignores_ranks || !options.items.is_empty(),
    }))
}
