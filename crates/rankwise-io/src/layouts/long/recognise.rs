//! Finds the judge, the item and the value of a long table.
//!
//! The evidence is the headings, or else the structure: judges recur, a judge has each item once,
//! and a judge's ranks are a ranking.

use super::reader::{Long, Part, Value};
use crate::collect::is_invalid_mark;
use crate::layouts::ballots::Ballots;
use crate::layouts::offer::{Evidence, Kind, Offer, check_zeros, column_flags};
use crate::table::headings;
use crate::table::likeness::Likeness;
use crate::table::survey::{NameId, Survey};
use crate::{Layout, Role};
use std::collections::{HashMap, HashSet};

pub(in crate::layouts) const RANKS: Kind = Kind {
    layouts: &[Layout::Long],
    roles: &[Role::Item, Role::Rank],
    has_scores: false,
    offers: of_ranks,
};

pub(in crate::layouts) const SCORES: Kind = Kind {
    layouts: &[Layout::Long, Layout::Ratings],
    roles: &[Role::Item, Role::Score],
    has_scores: true,
    offers: of_scores,
};

/// Only this many columns are tried as the judge and the item, those with telling headings first.
const MOST_KEYS: usize = 10;
const MOST_VALUES: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq)]
struct Columns {
    judge: usize,
    item: usize,
    value: usize,
}

/// The sample's rows, grouped by what some columns hold.
fn groups(survey: &Survey<'_>, columns: &[usize]) -> Vec<Vec<usize>> {
    let mut groups: HashMap<Vec<NameId>, Vec<usize>> = HashMap::new();
    for row in 0..survey.names(columns[0]).len() {
        let key = columns.iter().map(|&column| survey.names(column)[row]).collect();
        groups.entry(key).or_default().push(row);
    }
    groups.into_values().collect()
}

/// The share of the sample's rows that no earlier row equals in these columns.
fn distinct_share(survey: &Survey<'_>, columns: &[usize]) -> f64 {
    groups(survey, columns).len() as f64 / survey.names(columns[0]).len() as f64
}

/// How much the values look like rankings within the groups of `by`.
fn likeness(survey: &Survey<'_>, by: &[usize], value: usize) -> Likeness {
    let rank = |&row: &usize| survey.doubled_rank(survey.table.rows[row].cell(value));
    let lists = groups(survey, by).into_iter().map(|rows| rows.iter().map(rank).collect());
    Likeness::of(lists, u32::MAX)
}

/// A column that parts each judge's rows into several answers, without which items or ranks repeat.
fn find_part(survey: &Survey<'_>, columns: Columns, is_ranks: bool) -> Option<Part> {
    const REPEATS: f64 = 0.8;
    const DISTINCT: f64 = 0.98;
    let Columns { judge, item, value } = columns;
    let others =
        || survey.free.iter().copied().filter(|column| ![judge, item, value].contains(column));
    if let Some(column) = others().find(|&column| headings::is_question(survey.heading(column))) {
        return Some(Part::Question(column));
    }
    if is_trec_run(survey) && ![judge, item, value].contains(&0) && survey.free.contains(&0) {
        return Some(Part::Question(0));
    }
    if survey.table.cells(item).any(is_invalid_mark) && survey.free.len() <= 3 {
        return None;
    }
    let items_repeat = distinct_share(survey, &[judge, item]) < REPEATS;
    let ranks_repeat = is_ranks && distinct_share(survey, &[judge, value]) < REPEATS;
    let parts = |&column: &usize| {
        let answers = [judge, column];
        distinct_share(survey, &answers) <= 0.5
            && groups(survey, &answers).len() > groups(survey, &[judge]).len()
            && distinct_share(survey, &[judge, column, item]) >= DISTINCT
            && (!is_ranks || likeness(survey, &answers, value).exact_share() >= 0.75)
    };
    let column =
        others().take(2 * MOST_KEYS).filter(|_| items_repeat || ranks_repeat).find(parts)?;
    let is_occasion = headings::has_role(
        survey.heading(column),
        "task set round trial session wave screen race heat",
    );
    Some(if is_occasion { Part::Occasion(column) } else { Part::Question(column) })
}

/// Whether the rows are `query Q0 document rank score run`.
fn is_trec_run(survey: &Survey<'_>) -> bool {
    survey.table.width == 6 && survey.table.cells(1).all(|cell| cell == "Q0")
}

/// 2 if the heading is one for the role, 1 if it may be, and otherwise 0.
fn judge_merit(heading: &str) -> u8 {
    if headings::is_judge(heading) { 2 } else { headings::is_event(heading).into() }
}

fn item_merit(heading: &str) -> u8 {
    if headings::is_item(heading) { 2 } else { headings::may_be_item(heading).into() }
}

struct Candidate {
    columns: Columns,
    part: Option<Part>,
    /// What the headings say for the judge and the item, from 0 to 4.
    merit: u8,
    /// Whether each judge's values are a ranking, if they are ranks.
    is_ranked: bool,
}

/// The likeliest judges and items for one column of values.
fn candidates(survey: &Survey<'_>, value: usize, is_ranks: bool) -> Vec<Candidate> {
    let is_key = |&column: &usize| {
        let heading = survey.table.heading(column);
        column != value
            && !heading.is_empty()
            && !headings::is_weight(heading)
            && survey.profile(column).numbers == 0
    };
    let keys: Vec<usize> =
        survey.free.iter().copied().filter(is_key).take(20 * MOST_KEYS).collect();
    let for_role = |role: Role, merit: fn(&str) -> u8| -> Vec<(usize, u8)> {
        if let Some(column) = survey.role(role) {
            return vec![(column, 2)];
        }
        let mut merits: Vec<_> =
            keys.iter().map(|&column| (column, merit(survey.heading(column)))).collect();
        merits.sort_by_key(|&(_, merit)| std::cmp::Reverse(merit));
        merits.truncate(MOST_KEYS);
        merits
    };
    let judges = for_role(Role::Judge, judge_merit);
    let items = for_role(Role::Item, item_merit);
    let n_keys = keys.len()
        + [Role::Judge, Role::Item].iter().filter(|&&role| survey.role(role).is_some()).count();

    let mut found = Vec::new();
    let mut named = None;
    for &(judge, judge_merit) in &judges {
        let is_label = judge_merit > 0 || survey.profile(judge).is_text() || n_keys == 2;
        let recurs = is_label && distinct_share(survey, &[judge]) <= 0.75;
        for &(item, item_merit) in items.iter().filter(|&&(item, _)| item != judge) {
            let columns = Columns { judge, item, value };
            let merit = judge_merit + item_merit;
            let is_given = merit == 4 || survey.is_stated() && n_keys == 2 && is_ranks;
            let is_name = item_merit > 0
                || survey.profile(item).is_text()
                || headings::is_about_judge(survey.heading(item))
                || n_keys == 2;
            // Two columns of the same names are the sides of a match.
            let are_sides =
                merit < 2 && survey.profile(judge).is_text() && survey.share_names(judge, item);
            if !is_given && (!recurs || !is_name || are_sides) {
                continue;
            }
            let part = if merit >= 2 { find_part(survey, columns, is_ranks) } else { None };
            let answer: Vec<usize> = [judge].into_iter().chain(part.map(Part::column)).collect();
            let has_items_once = distinct_share(survey, &[&answer[..], &[item]].concat()) >= 0.8
                || is_ranks && survey.table.cells(item).any(is_invalid_mark);
            let fit = likeness(survey, &answer, value);
            let is_ranked = !is_ranks || fit.exact_share() >= 0.75;
            let candidate = Candidate { columns, part, merit, is_ranked };
            if recurs && has_items_once && (!is_ranks || fit.is_plausible() || merit == 4) {
                found.push(candidate);
            } else if is_given
                && (is_ranks || survey.role(Role::Score).is_some())
                && named.as_ref().is_none_or(|other: &Candidate| other.merit < merit)
            {
                named = Some(candidate);
            }
        }
    }
    // Headings that name both are believed, unless the rows show a better judge for the same item.
    if let Some(named) = named
        && (found.is_empty()
            || named.merit == 4 && found.iter().all(|other| other.merit < 4 && !other.is_ranked))
    {
        return vec![named];
    }
    let best = found
        .iter()
        .map(|candidate| (candidate.merit == 4, candidate.is_ranked, candidate.merit))
        .max();
    found.retain(|candidate| {
        Some((candidate.merit == 4, candidate.is_ranked, candidate.merit)) == best
    });
    // Columns that only restate each other, as a name and its id do, are one reading.
    let mut seen = HashSet::new();
    let partition = |column: usize| {
        let mut rows = groups(survey, &[column]);
        rows.sort();
        rows
    };
    found.sort_by_key(|candidate| !survey.profile(candidate.columns.item).is_text());
    found.retain(|candidate| {
        seen.insert([candidate.columns.judge, candidate.columns.item].map(partition))
    });
    // Three columns that say nothing else stand in the usual order, once scores are ruled out or stated.
    let is_value_named =
        headings::is_rank(survey.heading(value)) || headings::is_score(survey.heading(value));
    if n_keys == 2
        && (is_value_named && (is_ranks || survey.is_stated()) || is_ranks && survey.is_stated())
    {
        found.sort_by_key(|candidate| candidate.columns.judge);
        found.truncate(1);
    }
    found
}

fn offer(survey: &Survey<'_>, candidate: &Candidate, value: Value, evidence: Evidence) -> Offer {
    let Columns { judge, item, value: column } = candidate.columns;
    let role = if matches!(value, Value::Score(_)) { Role::Score } else { Role::Rank };
    let [judge_name, item_name, value_name] =
        [judge, item, column].map(|column| survey.quoted(column));
    let mut meaning = format!(
        "{value_name} is the {} that each {judge_name} gives each {item_name}",
        role.name()
    );
    let note = format!(
        "it was taken that {meaning}; --column judge=NAME, item=NAME and {}=NAME say otherwise",
        role.name()
    );
    if role == Role::Score && !survey.options.lowest_best {
        meaning.push_str(", with --lowest-best if the lowest is best");
    }
    let mut flags =
        column_flags(survey, &[(Role::Judge, judge), (Role::Item, item), (role, column)]);
    if role == Role::Score {
        flags.insert_str(0, "--layout ratings ");
    }
    let answer: Vec<usize> = [judge].into_iter().chain(candidate.part.map(Part::column)).collect();
    let lists = groups(survey, &answer)
        .into_iter()
        .map(|rows| rows.into_iter().map(|row| survey.table.rows[row].cell(column)));
    let zeros = if role == Role::Rank { check_zeros(survey, lists) } else { None };
    let columns = answer.into_iter().chain([item, column]);
    let reader = Long { judge, item, value_column: column, value, part: candidate.part };
    Offer::new(evidence, meaning, flags, columns, reader)
        .with_judge(Some(judge))
        .failing(zeros)
        .noting(Some(note).filter(|_| candidate.merit < 4))
}

fn of_ranks(survey: &Survey<'_>) -> Vec<Offer> {
    let as_ranks = |item: usize| Value::Rank(Ballots::find(survey, &[item]));
    if is_trec_run(survey) && survey.options.columns.is_empty() {
        let columns = Columns { judge: 5, item: 2, value: 3 };
        let run = Candidate {
            columns,
            part: find_part(survey, columns, true),
            merit: 0,
            is_ranked: true,
        };
        return vec![offer(survey, &run, as_ranks(2), Evidence::Clear)];
    }
    let numeric =
        || survey.free.iter().copied().filter(|&column| !survey.profile(column).is_text());
    let says_rank = |&column: &usize| {
        let heading = survey.heading(column);
        headings::is_rank(heading)
            || headings::mentions(heading, "rank")
                && !survey.series.iter().any(|series| series.columns.contains(&column))
    };
    let mut values: Vec<usize> = survey.role(Role::Rank).map_or_else(
        || numeric().filter(says_rank).take(MOST_VALUES).collect(),
        |column| vec![column],
    );
    let is_named = !values.is_empty();
    if !is_named && (survey.is_stated() || survey.table.width <= 5) {
        let may_rank = |&column: &usize| {
            let heading = survey.heading(column);
            survey.profile(column).numbers == 0
                && !headings::is_score(heading)
                && !headings::is_weight(heading)
                && !headings::is_judge(heading)
        };
        values.extend(numeric().filter(may_rank).last());
    }

    let mut offers = Vec::new();
    let mut taken: Vec<usize> = Vec::new();
    for value in values {
        if taken.iter().any(|&other| survey.sameness(other, value) == 1.0) {
            continue;
        }
        let is_plain =
            headings::is_rank(survey.heading(value)) || survey.role(Role::Rank).is_some();
        for candidate in candidates(survey, value, true) {
            if !is_plain && !candidate.is_ranked && !survey.is_stated() {
                continue;
            }
            let is_clear = candidate.merit == 4
                || candidate.is_ranked && (candidate.merit > 0 || survey.free.len() == 3);
            let evidence = match (is_named, is_clear) {
                (true, true) => Evidence::Clear,
                (true, false) => Evidence::Weak,
                (false, _) => Evidence::Hint,
            };
            // Scores from 1 to the number of items look just the same.
            let doubt = (!is_named).then(|| {
                format!("nothing shows whether {} holds ranks or scores", survey.quoted(value))
            });
            offers.push(
                offer(survey, &candidate, as_ranks(candidate.columns.item), evidence)
                    .doubting(doubt),
            );
            taken.push(value);
        }
    }
    offers
}

fn of_scores(survey: &Survey<'_>) -> Vec<Offer> {
    let options = survey.options;
    // With `--items` naming columns, the table is a wide one.
    if options.items.iter().any(|name| survey.table.find(name).is_some())
        || survey.table.items_are_known
    {
        return Vec::new();
    }
    let is_value = |&column: &usize| {
        let heading = survey.heading(column);
        !survey.is_usual_covariate(column)
            && !headings::is_rank(heading)
            && survey.holds_scores(column)
            || headings::is_one_of(heading, "time duration")
    };
    let headed = survey.headed(headings::is_score).filter(|&column| survey.holds_scores(column));
    let named = survey.role(Role::Score).or(headed);
    let values: Vec<usize> = match named {
        Some(column) => vec![column],
        None => survey.free.iter().copied().filter(is_value).take(MOST_VALUES + 1).collect(),
    };
    let has_direction = options.layout == Some(Layout::Ratings)
        || options.lowest_best
        || survey.role(Role::Score).is_some();
    let has_ranks = survey.headed(headings::is_rank).is_some() && !has_direction;
    let is_wide = values.len() > MOST_VALUES;
    let mut offers = Vec::new();
    for &value in values.iter().filter(|_| !is_wide && !has_ranks) {
        for candidate in candidates(survey, value, false) {
            // Beside other columns of numbers, only the headings tell a long table from a wide one.
            let is_alone = survey.free.iter().all(|column| {
                [candidate.columns.judge, candidate.columns.item, value].contains(column)
                    || !is_value(column)
            });
            let is_shown =
                candidate.merit == 4 || is_alone || named.is_some() && candidate.merit >= 2;
            if !is_shown
                && candidate.merit < 2
                && named.is_none()
                && survey.role(Role::Item).is_none()
            {
                continue;
            }
            let evidence = if is_shown && (named.is_some() || has_direction) {
                Evidence::Clear
            } else if named.is_some() && has_direction {
                Evidence::Weak
            } else {
                Evidence::Hint
            };
            let made = offer(survey, &candidate, Value::Score(survey.numbers(&[value])), evidence);
            offers.push(if has_direction {
                made
            } else {
                let doubt = format!(
                    "column {} seems to hold scores, and nothing shows which end is best",
                    survey.quoted(value)
                );
                Offer::unreadable(evidence, made.meaning, made.flags, made.columns, doubt)
            });
        }
    }
    offers
}
