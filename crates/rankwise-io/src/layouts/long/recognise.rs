//! The offers of long tables: of ranks, of scores, and of best and worst marks.

use super::reader::{Long, Part, Value};
use super::structure::{self, Candidate, Columns, Heading};
use crate::layouts::ballots::Ballots;
use crate::layouts::offer::{Evidence, Kind, Offer, check_zeros, column_flags, lowest_best_advice};
use crate::table::headings;
use crate::table::survey::Survey;
use crate::text::cells::truth;
use crate::{Layout, Role};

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

pub(in crate::layouts) const PICKS: Kind = Kind {
    layouts: &[Layout::Long, Layout::BestWorst],
    roles: &[Role::Item, Role::Best, Role::Worst],
    has_scores: false,
    offers: of_picks,
};

/// With more columns of values than this, the table is a wide one.
const MOST_VALUES: usize = 3;

fn offer(survey: &Survey<'_>, candidate: &Candidate, value: Value, evidence: Evidence) -> Offer {
    let Columns { judge, item, value: column } = candidate.columns;
    let role = if matches!(value, Value::Score(_)) { Role::Score } else { Role::Rank };
    let what = role.name();
    let [judge_name, item_name, value_name] =
        [judge, item, column].map(|column| survey.quoted(column));
    let mut meaning =
        format!("{value_name} is the {what} that each {judge_name} gives each {item_name}");
    let note = format!(
        "it was taken that {meaning}; --column judge=NAME, item=NAME and {what}=NAME say otherwise"
    );
    let mut flags =
        column_flags(survey, &[(Role::Judge, judge), (Role::Item, item), (role, column)]);
    let answer = candidate.answer_columns();
    let mut zeros = None;
    if role == Role::Score {
        flags.insert_str(0, "--layout ratings ");
        meaning.push_str(lowest_best_advice(survey));
    } else {
        let cells =
            |rows: Vec<usize>| rows.into_iter().map(|row| survey.table.rows[row].cell(column));
        zeros = check_zeros(survey, structure::groups(survey, &answer).into_iter().map(cells));
    }
    let reader = Long { judge, item, value_column: column, value, part: candidate.part };
    Offer::new(evidence, meaning, flags, answer.into_iter().chain([item, column]), reader)
        .with_judge(Some(judge))
        .failing(zeros)
        .noting((!candidate.is_named()).then_some(note))
}

/// The columns that may hold ranks, and whether the options or their headings say so.
fn rank_columns(survey: &Survey<'_>) -> (Vec<usize>, bool) {
    /// In a wider table, an unnamed column of small numbers is likelier anything else.
    const NARROW: usize = 5;
    if let Some(column) = survey.role(Role::Rank) {
        return (vec![column], true);
    }
    let numeric =
        || survey.free.iter().copied().filter(|&column| !survey.profile(column).is_text());
    let says_rank = |&column: &usize| {
        let heading = survey.heading(column);
        let is_position = || survey.series.iter().any(|series| series.columns.contains(&column));
        headings::is_rank(heading) || headings::mentions(heading, "rank") && !is_position()
    };
    let named: Vec<usize> = numeric().take(100).filter(says_rank).take(MOST_VALUES).collect();
    if !named.is_empty() || !survey.is_stated() && survey.table.width > NARROW {
        return (named, true);
    }
    let may_rank = |&column: &usize| {
        let heading = survey.heading(column);
        survey.profile(column).numbers == 0
            && !headings::is_score(heading)
            && !headings::is_weight(heading)
            && !headings::is_judge(heading)
    };
    (Vec::from_iter(numeric().rfind(may_rank)), false)
}

fn of_ranks(survey: &Survey<'_>) -> Vec<Offer> {
    let as_ranks = |item: usize| Value::Rank(Ballots::find(survey, &[item]));
    if structure::is_trec_run(survey) && survey.options.columns.is_empty() {
        let columns = Columns { judge: 5, item: 2, value: 3 };
        let part = structure::find_part(survey, columns, true);
        let run = Candidate { columns, part, headings: [Heading::Silent; 2], is_ranked: true };
        return vec![offer(survey, &run, as_ranks(columns.item), Evidence::Clear)];
    }
    let (values, are_named) = rank_columns(survey);
    let mut offers = Vec::new();
    let mut taken: Vec<usize> = Vec::new();
    for value in values {
        if taken.iter().any(|&other| survey.sameness(other, value) == 1.0) {
            continue;
        }
        let is_plain = headings::is_rank(survey.heading(value)) || survey.is_stated();
        let candidates = structure::candidates(survey, value, true);
        for candidate in candidates.iter().filter(|candidate| is_plain || candidate.is_ranked) {
            let is_clear = candidate.is_named()
                || survey.free.len() == 3 && (candidate.is_ranked || candidate.is_suggested())
                || candidate.is_ranked && candidate.support() > 0;
            let evidence = match (are_named, is_clear) {
                (true, true) => Evidence::Clear,
                (true, false) => Evidence::Weak,
                (false, _) => Evidence::Hint,
            };
            // Scores from 1 to the number of items look just the same.
            let doubt = (!are_named).then(|| {
                format!("nothing shows whether {} holds ranks or scores", survey.quoted(value))
            });
            offers.push(
                offer(survey, candidate, as_ranks(candidate.columns.item), evidence)
                    .doubting(doubt),
            );
            taken.push(value);
        }
    }
    offers
}

fn of_scores(survey: &Survey<'_>) -> Vec<Offer> {
    let options = survey.options;
    let has_direction = options.layout == Some(Layout::Ratings)
        || options.lowest_best
        || survey.role(Role::Score).is_some();
    let headed = survey.headed(headings::is_score).filter(|&column| survey.holds_scores(column));
    let named = survey.role(Role::Score).or(headed);
    let names_columns = options.items.iter().any(|name| survey.table.find(name).is_some());
    let has_ranks = survey.headed(headings::is_rank).is_some()
        || options.layout == Some(Layout::Long) && named.is_none();
    if names_columns || survey.table.items_are_known || has_ranks && !has_direction {
        return Vec::new();
    }
    let is_value = |&column: &usize| {
        let heading = survey.heading(column);
        let is_other =
            survey.is_usual_covariate(column) && !headings::is_one_of(heading, "time duration");
        !is_other && !headings::is_rank(heading) && survey.holds_scores(column)
    };
    let all_values: Vec<usize> =
        survey.free.iter().copied().filter(is_value).take(MOST_VALUES + 3).collect();
    let values = match named {
        Some(column) => vec![column],
        None if all_values.len() <= MOST_VALUES => all_values.clone(),
        None => Vec::new(),
    };

    let mut offers = Vec::new();
    for candidate in
        values.into_iter().flat_map(|value| structure::candidates(survey, value, false))
    {
        let Columns { judge, item, value } = candidate.columns;
        // Beside other columns of numbers, only the headings tell a long table from a wide one.
        let is_alone = all_values.iter().all(|column| [judge, item, value].contains(column));
        let is_shown =
            is_alone || candidate.is_named() || named.is_some() && candidate.is_suggested();
        let evidence = if is_shown && (named.is_some() || has_direction) {
            Evidence::Clear
        } else if named.is_some() && has_direction {
            Evidence::Weak
        } else if is_shown || named.is_some() || candidate.is_suggested() {
            Evidence::Hint
        } else {
            continue;
        };
        let made = offer(survey, &candidate, Value::Score(survey.numbers(&[value])), evidence);
        let doubt = format!(
            "column {} seems to hold scores, and nothing shows which end is best",
            survey.quoted(value)
        );
        offers.push(if has_direction {
            made
        } else {
            Offer::unreadable(evidence, made.meaning, made.flags, made.columns, doubt)
        });
    }
    offers
}

/// A row for each option shown, with one column that marks the best and one the worst.
fn of_picks(survey: &Survey<'_>) -> Vec<Offer> {
    let marked = |role: Role, words: &str| {
        let headed = || {
            survey
                .free
                .iter()
                .copied()
                .take(100)
                .find(|&column| headings::is_one_of(survey.heading(column), words))
        };
        survey.role(role).or_else(headed).filter(|&column| survey.holds_flags(column))
    };
    let (Some(best), Some(worst)) =
        (marked(Role::Best, "best most isbest"), marked(Role::Worst, "worst least isworst"))
    else {
        return Vec::new();
    };
    let mut keys = structure::keys(survey, &[best, worst]);
    keys.truncate(8);
    let headed = keys.iter().copied().find(|&column| headings::may_be_item(survey.heading(column)));
    let Some(item) = survey.role(Role::Item).or(headed) else { return Vec::new() };
    keys.retain(|&column| column != item);
    let judges = survey.judge_among(&[item]).map_or(keys.clone(), |judge| vec![judge]);

    let is_one_question = |rows: &Vec<usize>| {
        let marks = |column| {
            rows.iter()
                .filter(|&&row| truth(survey.table.rows[row].cell(column)) == Some(true))
                .count()
        };
        rows.len() > 1 && marks(best) <= 1 && marks(worst) <= 1
    };
    let groups_questions = |&(judge, occasion): &(usize, Option<usize>)| {
        let groups =
            structure::groups(survey, &Vec::from_iter([judge].into_iter().chain(occasion)));
        10 * groups.iter().filter(|rows| is_one_question(rows)).count() >= 9 * groups.len()
    };
    let occasions = [None].into_iter().chain(keys.iter().copied().map(Some));
    let mut groupings =
        occasions.flat_map(|occasion| judges.iter().map(move |&judge| (judge, occasion)));
    let Some((judge, occasion)) = groupings.find(groups_questions) else { return Vec::new() };

    let meaning = format!(
        "{} and {} mark each {}",
        survey.quoted(best),
        survey.quoted(worst),
        survey.quoted(item)
    );
    let flags =
        column_flags(survey, &[(Role::Item, item), (Role::Best, best), (Role::Worst, worst)]);
    let columns = [item, best, worst].into_iter().chain(occasion);
    let reader = Long {
        judge,
        item,
        value_column: best,
        value: Value::Picks { worst },
        part: occasion.map(Part::Occasion),
    };
    vec![Offer::new(Evidence::Clear, meaning, flags, columns, reader).with_judge(Some(judge))]
}
