//! Finds the judge and the item of a long table, for a given column of values.
//!
//! The evidence is the headings, or else the structure: judges and items recur, a judge has each
//! item once, and a judge's ranks are a ranking.

use super::reader::Part;
use crate::collect::is_invalid_mark;
use crate::table::headings;
use crate::table::likeness::Likeness;
use crate::table::survey::{NameId, Survey};
use crate::{Layout, Role};
use std::collections::{HashMap, HashSet};

/// Only this many columns are tried as the judge and the item, those with telling headings first.
const MOST_KEYS: usize = 10;
/// A column recurs if at most this share of its cells are new.
const RECURRING: f64 = 0.75;
/// Columns tell the rows apart if at least this share of the rows are new.
const DISTINCT: f64 = 0.8;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Columns {
    pub(super) judge: usize,
    pub(super) item: usize,
    pub(super) value: usize,
}

/// What a heading says for a role.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Heading {
    Silent,
    /// As `race` for the judge, or `driver` for the item.
    Suggests,
    /// The role's own word, or the options name the column.
    Names,
}

fn as_judge(heading: &str) -> Heading {
    if headings::is_judge(heading) {
        Heading::Names
    } else if headings::is_event(heading) {
        Heading::Suggests
    } else {
        Heading::Silent
    }
}

fn as_item(heading: &str) -> Heading {
    if headings::is_item(heading) {
        Heading::Names
    } else if headings::may_be_item(heading) {
        Heading::Suggests
    } else {
        Heading::Silent
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Candidate {
    pub(super) columns: Columns,
    pub(super) part: Option<Part>,
    /// What the headings of the judge and of the item say.
    pub(super) headings: [Heading; 2],
    /// Whether each judge's values are a ranking, if they are ranks.
    pub(super) is_ranked: bool,
}

impl Candidate {
    pub(super) fn is_named(&self) -> bool {
        self.headings == [Heading::Names; 2]
    }

    /// Whether the headings name one role, or suggest both.
    pub(super) fn is_suggested(&self) -> bool {
        self.support() >= 2
    }

    pub(super) fn support(&self) -> u8 {
        self.headings.iter().map(|&heading| heading as u8).sum()
    }

    /// The columns that tell one answer from another.
    pub(super) fn answer_columns(&self) -> Vec<usize> {
        [self.columns.judge].into_iter().chain(self.part.map(Part::column)).collect()
    }
}

/// The sample's rows, grouped by what some columns hold.
pub(super) fn groups(survey: &Survey<'_>, columns: &[usize]) -> Vec<Vec<usize>> {
    let names: Vec<&[NameId]> = columns.iter().map(|&column| survey.names(column)).collect();
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut index_of = HashMap::new();
    for row in 0..names[0].len() {
        let key: rankwise_perm::raw::Scratch = names.iter().map(|names| names[row]).collect();
        let index = *index_of.entry(key).or_insert(groups.len());
        groups.resize_with(groups.len().max(index + 1), Vec::new);
        groups[index].push(row);
    }
    groups
}

/// The share of the sample's rows that no earlier row equals in these columns.
pub(super) fn distinct_share(survey: &Survey<'_>, columns: &[usize]) -> f64 {
    groups(survey, columns).len() as f64 / survey.names(columns[0]).len() as f64
}

/// How much the values look like rankings within the groups of `by`.
fn likeness(survey: &Survey<'_>, by: &[usize], value: usize) -> Likeness {
    let rank = |&row: &usize| survey.doubled_rank(survey.table.rows[row].cell(value));
    Likeness::of(
        groups(survey, by).into_iter().map(|rows| rows.iter().map(rank).collect()),
        u32::MAX,
    )
}

fn is_ranked(likeness: Likeness) -> bool {
    likeness.exact_share() >= 0.75 && likeness.orders_items()
}

/// Whether the rows are `query Q0 document rank score run`.
pub(super) fn is_trec_run(survey: &Survey<'_>) -> bool {
    survey.table.width == 6 && survey.table.cells(1).all(|cell| cell == "Q0")
}

/// A column that parts each judge's rows into several answers, without which items or ranks repeat.
pub(super) fn find_part(survey: &Survey<'_>, columns: Columns, is_ranks: bool) -> Option<Part> {
    const OCCASIONS: &str = "task set round trial session wave screen race heat";
    let Columns { judge, item, value } = columns;
    let others =
        || survey.free.iter().copied().filter(|column| ![judge, item, value].contains(column));
    let is_question = |&column: &usize| {
        headings::is_question(survey.heading(column)) || column == 0 && is_trec_run(survey)
    };
    if let Some(column) = others().find(is_question) {
        return Some(Part::Question(column));
    }
    let items_repeat = distinct_share(survey, &[judge, item]) < DISTINCT;
    let ranks_repeat = is_ranks && distinct_share(survey, &[judge, value]) < DISTINCT;
    if !items_repeat && !ranks_repeat {
        return None;
    }
    let parts = |&column: &usize| {
        let share = distinct_share(survey, &[judge, column]);
        share <= 0.5
            && share > distinct_share(survey, &[judge])
            && distinct_share(survey, &[judge, column, item]) >= 0.98
            && (!is_ranks || is_ranked(likeness(survey, &[judge, column], value)))
    };
    let column = others().take(2 * MOST_KEYS).find(parts)?;
    let is_occasion = headings::has_role(survey.heading(column), OCCASIONS);
    Some(if is_occasion { Part::Occasion(column) } else { Part::Question(column) })
}

/// The columns that could name a judge or an item.
pub(super) fn keys(survey: &Survey<'_>, values: &[usize]) -> Vec<usize> {
    let is_key = |&column: &usize| {
        let heading = survey.table.heading(column);
        !values.contains(&column)
            && !heading.is_empty()
            && !headings::is_weight(heading)
            && survey.profile(column).numbers == 0
    };
    survey.free.iter().copied().filter(is_key).take(20 * MOST_KEYS).collect()
}

/// The keys to try in a role. One whose heading names the other role is not among them.
fn for_role(survey: &Survey<'_>, keys: &[usize], role: Role) -> Vec<(usize, Heading)> {
    if let Some(column) = survey.role(role) {
        return vec![(column, Heading::Names)];
    }
    let weigh = |&column: &usize| {
        let heading = survey.heading(column);
        let (own, other) = if role == Role::Judge {
            (as_judge(heading), as_item(heading))
        } else {
            (as_item(heading), as_judge(heading))
        };
        // A bare `id` may number anything.
        (own >= other || other < Heading::Names || headings::has_role(heading, "id"))
            .then_some((column, own))
    };
    let mut weighed: Vec<_> = keys.iter().filter_map(weigh).collect();
    weighed.sort_by_key(|&(_, says)| std::cmp::Reverse(says));
    weighed.truncate(MOST_KEYS);
    weighed
}

/// Whether the sample has the structure of a long table under this candidate.
fn fits(
    survey: &Survey<'_>,
    candidate: &mut Candidate,
    is_ranks: bool,
    are_only_keys: bool,
) -> bool {
    let Columns { judge, item, value } = candidate.columns;
    let is_label = |column: usize, says: Heading| {
        says > Heading::Silent
            || are_only_keys
            || survey.profile(column).is_text()
            || headings::is_about_judge(survey.heading(column))
    };
    // Two columns of the same names are the sides of a match.
    let are_sides = || survey.profile(judge).is_text() && survey.share_names(judge, item);
    let is_unlikely = || are_sides() || !is_ranks && distinct_share(survey, &[item]) > RECURRING;
    if !is_label(judge, candidate.headings[0])
        || !is_label(item, candidate.headings[1])
        || distinct_share(survey, &[judge]) > RECURRING
        || !candidate.is_suggested() && is_unlikely()
    {
        return false;
    }
    if candidate.is_suggested() {
        candidate.part = find_part(survey, candidate.columns, is_ranks);
    }
    let answer = candidate.answer_columns();
    let has_items_once = distinct_share(survey, &[&answer[..], &[item]].concat()) >= DISTINCT;
    if !is_ranks {
        return has_items_once;
    }
    let likeness = likeness(survey, &answer, value);
    candidate.is_ranked = is_ranked(likeness);
    (has_items_once || survey.table.cells(item).any(is_invalid_mark))
        && likeness.is_plausible()
        && likeness.orders_items()
}

/// The likeliest judges and items for one column of values.
pub(super) fn candidates(survey: &Survey<'_>, value: usize, is_ranks: bool) -> Vec<Candidate> {
    let keys = keys(survey, &[value]);
    let n_stated =
        [Role::Judge, Role::Item].iter().filter(|&&role| survey.role(role).is_some()).count();
    let are_only_keys = keys.len() + n_stated == 2;
    let is_value_named =
        headings::is_rank(survey.heading(value)) || headings::is_score(survey.heading(value));
    let is_layout_stated = survey.options.layout == Some(Layout::Long) && is_ranks;

    let items = for_role(survey, &keys, Role::Item);
    let mut fitting = Vec::new();
    // The first rows of a file that is sorted by item or by rank show no structure.
    let mut believed = None;
    for (judge, judge_says) in for_role(survey, &keys, Role::Judge) {
        for &(item, item_says) in items.iter().filter(|&&(item, _)| item != judge) {
            let columns = Columns { judge, item, value };
            let mut candidate = Candidate {
                columns,
                part: None,
                headings: [judge_says, item_says],
                is_ranked: !is_ranks,
            };
            let is_given = candidate.is_named()
                && (is_ranks || are_only_keys || survey.role(Role::Score).is_some())
                || are_only_keys
                    && (is_layout_stated || is_value_named && is_ranks && candidate.is_suggested());
            if fits(survey, &mut candidate, is_ranks, are_only_keys) {
                fitting.push(candidate);
            } else if is_given
                && believed.is_none_or(|other: Candidate| other.support() < candidate.support())
            {
                believed =
                    Some(Candidate { part: find_part(survey, columns, is_ranks), ..candidate });
            }
        }
    }
    if let Some(believed) = believed {
        // An `id` may only number the rows, where another column is the judge.
        let is_better = |other: &Candidate| {
            other.is_named()
                || !believed.is_named()
                || other.is_ranked && other.columns.item == believed.columns.item
        };
        fitting.retain(is_better);
        if fitting.is_empty() {
            return vec![believed];
        }
    }

    let merit =
        |candidate: &Candidate| (candidate.is_named(), candidate.is_ranked, candidate.support());
    let best = fitting.iter().map(merit).max();
    fitting.retain(|candidate| Some(merit(candidate)) == best);
    // Columns that only restate each other, as a name and its id do, are one reading.
    fitting.sort_by_key(|candidate| !survey.profile(candidate.columns.item).is_text());
    let mut seen = HashSet::new();
    fitting.retain(|Candidate { columns, .. }| {
        seen.insert([columns.judge, columns.item].map(|column| groups(survey, &[column])))
    });
    // Three columns that say nothing else stand in the usual order.
    if are_only_keys && (is_layout_stated || is_value_named && (is_ranks || survey.is_stated())) {
        fitting.sort_by_key(|candidate| candidate.columns.judge);
        fitting.truncate(1);
    }
    fitting
}
