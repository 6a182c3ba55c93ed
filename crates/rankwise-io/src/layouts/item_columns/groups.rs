//! Which columns belong to which question.

use super::grid::Grid;
use crate::collect::{Block, Collector, Names};
use crate::error::{Fault, ReadError, quoted};
use crate::table::headings::Style;
use crate::table::survey::Survey;
use crate::text::cells;
use std::collections::{HashMap, HashSet};

/// The columns of one question.
#[derive(Debug, Clone)]
pub(super) struct Group {
    /// Empty where the headings name no question.
    pub(super) name: String,
    pub(super) columns: Vec<usize>,
    /// The item of each column.
    pub(super) items: Vec<String>,
    pub(super) notes: Vec<String>,
}

/// Picks the items' columns from some columns in rising order.
pub(super) type Select = fn(&Survey<'_>, &[usize], &mut Vec<String>) -> Vec<usize>;

impl Group {
    /// Columns whose headings are the items' names as they stand.
    pub(super) fn plain(survey: &Survey<'_>, columns: Vec<usize>, notes: Vec<String>) -> Self {
        Self { name: String::new(), items: survey.table.labels(&columns), columns, notes }
    }

    /// What `--question` knows it by.
    pub(super) fn label(&self) -> String {
        const ITEMS_SHOWN: usize = 3;
        if !self.name.is_empty() {
            return self.name.clone();
        }
        let rest = if self.items.len() > ITEMS_SHOWN { ", …" } else { "" };
        self.items[..self.items.len().min(ITEMS_SHOWN)].join(", ") + rest
    }

    fn strict_share(&self, survey: &Survey<'_>) -> f64 {
        Grid::new(survey, self.columns.clone()).likeness().strict_share()
    }

    /// The error if a heading cannot be an item's name.
    fn check_names(&self) -> Option<ReadError> {
        let mut seen = HashSet::new();
        self.items.iter().zip(&self.columns).find_map(|(item, column)| {
            let message = if cells::is_error_value(item) {
                format!(
                    "the heading {} is a spreadsheet's error; give the item its name",
                    quoted(item)
                )
            } else if !seen.insert(item) {
                format!("two columns are named {}; give each item its own name", quoted(item))
            } else {
                return None;
            };
            Some(Fault::Format.says(message).in_column(&(column + 1).to_string()))
        })
    }
}

/// What each judge answers in one reading: one question, or several blocks.
#[derive(Debug, Clone)]
pub(super) struct Blocks(pub(super) Vec<Group>);

impl Blocks {
    pub(super) fn columns(&self) -> Vec<usize> {
        self.0.iter().flat_map(|group| group.columns.clone()).collect()
    }

    pub(super) fn notes(&self) -> Vec<String> {
        self.0.iter().flat_map(|group| group.notes.clone()).collect()
    }

    pub(super) fn check_names(&self) -> Option<ReadError> {
        self.0.iter().find_map(Group::check_names)
    }

    pub(super) fn declare(&self, collector: &mut Collector<'_>) {
        let block = |group: &Group| Block {
            name: group.name.clone(),
            names: Names::declared(group.items.clone()),
        };
        collector.blocks = self.0.iter().map(block).collect();
    }
}

/// A column's question and item, by one style of heading or else by the row above the headings.
fn split(survey: &Survey<'_>, style: Option<Style>, column: usize) -> Option<(String, String)> {
    /// A question's columns stand together, so only this many on each side need comparing.
    const NEAR: usize = 20;
    let table = survey.table;
    let heading = table.heading(column);
    if heading.ends_with(" - Text") {
        return None;
    }
    let tag = table.upper.get(column);
    let Some(style) = style else { return Some((tag?.clone(), table.label(column))) };
    let near = &table.headings[column.saturating_sub(NEAR)..(column + NEAR).min(table.width)];
    let (question, item) = style.split(heading, near)?;
    // Qualtrics can put the same wording over two questions; their tags differ.
    Some((tag.map_or(question.into(), |tag| format!("{tag} {question}")), item.into()))
}

fn by_style(
    survey: &Survey<'_>,
    columns: &[usize],
    style: Option<Style>,
    select: Select,
) -> Vec<Group> {
    let mut groups: Vec<(String, Vec<usize>)> = Vec::new();
    let mut index_of = HashMap::new();
    let mut item_of = HashMap::new();
    for &column in columns {
        let Some((name, item)) = split(survey, style, column) else { continue };
        let index = *index_of.entry(name.clone()).or_insert_with(|| {
            groups.push((name, Vec::new()));
            groups.len() - 1
        });
        groups[index].1.push(column);
        item_of.insert(column, cells::unguarded(&item).to_owned());
    }
    let settle = |(name, columns): (String, Vec<usize>)| {
        let mut notes = Vec::new();
        let columns = select(survey, &columns, &mut notes);
        let items = columns.iter().map(|column| item_of[column].clone()).collect();
        Group { name, columns, items, notes }
    };
    let of_several = groups.into_iter().filter(|(_, columns)| columns.len() > 1);
    of_several.map(settle).filter(|group| group.columns.len() > 1).collect()
}

/// Whether `groups` describe the columns better than one question over all of `whole` does. Items
/// named "Rocky: II" and "Alien: III" are one ranking if the rows say so.
fn are_questions(survey: &Survey<'_>, groups: &[Group], whole: &Group) -> bool {
    if groups.is_empty() {
        return false;
    }
    let is_filled = |column: &&usize| !survey.profile(**column).is_blank();
    let filled: Vec<&usize> = whole.columns.iter().filter(is_filled).collect();
    let holds_all =
        |group: &Group| filled.iter().all(|column| group.columns.binary_search(column).is_ok());
    if groups.iter().any(holds_all) {
        return true;
    }
    let best = groups.iter().map(|group| group.strict_share(survey)).fold(0.0, f64::max);
    let together = whole.strict_share(survey);
    let n_grouped: usize = groups.iter().map(|group| group.columns.len()).sum();
    // Two questions of one size look like one with a stranger for each of the other's items.
    let mut grouped = groups.iter().flat_map(|group| &group.columns);
    let is_apart = grouped.all(|column| whole.columns.binary_search(column).is_err());
    best > together || best == together && n_grouped >= filled.len() || is_apart
}

/// Questions under plain headings, which only the rows tell apart.
fn unnamed(survey: &Survey<'_>, columns: &[usize], whole: Group) -> Vec<Group> {
    const FEWEST_ROWS: usize = 3;
    let holds_ranks = |&column: &usize| {
        let profile = survey.profile(column);
        let is_small = |cell| survey.doubled_rank(cell) as usize <= 2 * columns.len();
        profile.is_numeric()
            && profile.numbers == 0
            && !survey.is_usual_covariate(column)
            && survey.table.cells(column).all(is_small)
    };
    let candidates: Vec<usize> = columns.iter().copied().filter(holds_ranks).collect();
    let is_settled = candidates.len() <= whole.columns.len() && whole.strict_share(survey) >= 0.5;
    if !is_settled
        && survey.table.rows.len() >= FEWEST_ROWS
        && let Some(runs) = Grid::new(survey, candidates).strict_runs()
        && runs.len() > 1
    {
        return runs.into_iter().map(|run| Group::plain(survey, run, Vec::new())).collect();
    }
    Vec::from_iter(Some(whole).filter(|whole| whole.columns.len() > 1))
}

/// The columns that `--items` names, or that a turned table is known to have.
pub(super) fn stated(survey: &Survey<'_>) -> Option<Group> {
    let (table, options) = (survey.table, survey.options);
    if table.items_are_known {
        let columns = survey.free.iter().copied().filter(|&column| column > 0).collect();
        return Some(Group::plain(survey, columns, Vec::new()));
    }
    let mut columns: Vec<usize> =
        options.items.iter().map(|name| table.find(name)).collect::<Option<_>>()?;
    columns.sort_unstable();
    columns.dedup();
    let are_items = columns.len() > 1 && columns.iter().any(|&column| survey.holds_scores(column));
    (are_items && options.block.is_none()).then(|| Group::plain(survey, columns, Vec::new()))
}

/// Every question among `columns`, whatever the styles of their headings, from left to right.
pub(super) fn find(survey: &Survey<'_>, mut columns: Vec<usize>, select: Select) -> Vec<Blocks> {
    let whole_of = |columns: &[usize]| {
        let mut notes = Vec::new();
        let selected = select(survey, columns, &mut notes);
        Group::plain(survey, selected, notes)
    };
    let mut whole = whole_of(&columns);
    let mut found = Vec::new();
    for style in Style::ALL.map(Some).into_iter().chain([None]) {
        let groups = by_style(survey, &columns, style, select);
        if !are_questions(survey, &groups, &whole) {
            continue;
        }
        let taken: HashSet<usize> = groups.iter().flat_map(|group| group.columns.clone()).collect();
        columns.retain(|column| !taken.contains(column));
        whole = whole_of(&columns);
        if style == Some(Style::Colon) && survey.options.block.is_none() {
            found.push(Blocks(groups));
        } else {
            found.extend(groups.into_iter().map(|group| Blocks(vec![group])));
        }
    }
    // Beside named questions, other numbers are a question only if they are plainly rankings.
    let is_question = |group: &Group| {
        let likeness = || Grid::new(survey, group.columns.clone()).likeness();
        found.is_empty() || likeness().is_convincing(group.columns.len())
    };
    let rest: Vec<Group> =
        unnamed(survey, &columns, whole).into_iter().filter(is_question).collect();
    found.extend(rest.into_iter().map(|group| Blocks(vec![group])));
    found.sort_by_key(|blocks| blocks.0[0].columns[0]);
    found
}

/// Whether the options left out columns that may have been items.
pub(super) fn is_narrowed(survey: &Survey<'_>) -> bool {
    let mut ignored = survey.options.ignore.iter().filter_map(|name| survey.table.find(name));
    !survey.options.items.is_empty() || ignored.any(|column| survey.profile(column).is_numeric())
}

/// Remembers which items some row has ranked.
pub(super) struct Ranked(Vec<Vec<bool>>);

impl Ranked {
    pub(super) fn new(blocks: &Blocks) -> Self {
        Self(blocks.0.iter().map(|group| vec![false; group.items.len()]).collect())
    }

    #[inline]
    pub(super) fn add(&mut self, block: usize, entries: &[(u32, u32)]) {
        let is_ranked = &mut self.0[block];
        entries.iter().for_each(|&(item, _)| is_ranked[item as usize] = true);
    }

    pub(super) fn note(&self, blocks: &Blocks) -> Option<String> {
        let items = blocks.0.iter().flat_map(|group| &group.items).zip(self.0.concat());
        let never: Vec<_> =
            items.filter(|&(_, is_ranked)| !is_ranked).map(|(item, _)| item).collect();
        (!never.is_empty()).then(|| {
            format!(
                "taken as an item that nobody ranked: {}; --ignore leaves a column out",
                crate::error::some_of(&never)
            )
        })
    }
}
