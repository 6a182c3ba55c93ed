//! A column of winners and a column of losers. Only the headings can show that.

use super::reader::{self, Comparisons};
use super::verdict::is_draw;
use crate::layouts::offer::{Evidence, Kind, Offer, column_flags};
use crate::table::contrast::contrast;
use crate::table::headings;
use crate::table::survey::Survey;
use crate::text::cells::squashed;
use crate::{Layout, Role};

pub(in crate::layouts) const KIND: Kind = Kind {
    layouts: &[Layout::Pairs],
    roles: &[Role::Winner, Role::Loser],
    has_scores: false,
    offers,
};

/// The column with this role, by the options or by its heading. Names are better than ids.
fn named(survey: &Survey<'_>, role: Role, test: fn(&str) -> bool) -> Option<usize> {
    let headed = survey.free.iter().copied().filter(|&column| test(survey.heading(column)));
    survey.role(role).or_else(|| headed.min_by_key(|&column| !survey.profile(column).is_text()))
}

/// Headings such as `WTeam` and `LTeam`.
fn by_initials(survey: &Survey<'_>) -> Option<[usize; 2]> {
    let starts_with = |letter: char| {
        let is_marked = move |&column: &usize| {
            let rest = survey.heading(column).strip_prefix([letter, letter.to_ascii_uppercase()]);
            rest.is_some_and(headings::may_be_item)
        };
        survey.free.iter().copied().find(is_marked)
    };
    let columns = [starts_with('w')?, starts_with('l')?];
    contrast(columns.map(|column| survey.heading(column)), &[["w", "l"]]).map(|_| columns)
}

/// The two neighbouring columns that look most like sides, with the one that is `known` among them.
fn guess(survey: &Survey<'_>, known: [Option<usize>; 2]) -> Option<[usize; 2]> {
    const MOST_COLUMNS: usize = 100;
    let may_be_side = |&column: &usize| {
        let heading = survey.table.heading(column);
        !heading.is_empty()
            && !headings::is_weight(heading)
            && !headings::may_be_judge(heading)
            && !known.contains(&Some(column))
    };
    let columns: Vec<usize> =
        survey.free.iter().copied().filter(may_be_side).take(MOST_COLUMNS).collect();
    let pairs: Vec<[usize; 2]> = match known {
        [Some(winner), _] => columns.iter().map(|&other| [winner, other]).collect(),
        [_, Some(loser)] => columns.iter().map(|&other| [other, loser]).collect(),
        _ => columns.windows(2).map(|pair| [pair[0], pair[1]]).collect(),
    };
    let differ = |&[first, second]: &[usize; 2]| survey.sameness(first, second) < 0.2;
    let likeness = |&[first, second]: &[usize; 2]| {
        let [one, other] = [first, second].map(|column| survey.name_set(column));
        (1000 * one.intersection(&other).count()).div_ceil(one.union(&other).count().max(1))
    };
    let best = pairs.into_iter().filter(differ).rev().max_by_key(likeness)?;
    (likeness(&best) > 0
        || survey.is_stated() && columns.len() + known.iter().flatten().count() == 2)
        .then_some(best)
}

/// The winner's and the loser's scores, if the sample has a row in which they are equal.
fn level_scores(survey: &Survey<'_>, sides: [usize; 2]) -> Option<[usize; 2]> {
    let marks = [["winner", "loser"], ["winning", "losing"], ["w", "l"]];
    let is_score = |&column: &usize| {
        let heading = squashed(survey.heading(column));
        !sides.contains(&column)
            && ["score", "pts", "points", "goals"]
                .iter()
                .any(|word| heading.contains(word) && !heading.contains("rank"))
    };
    let columns: Vec<usize> = survey.free.iter().copied().filter(is_score).take(10).collect();
    let mut pairs = columns.iter().flat_map(|&one| columns.iter().map(move |&other| [one, other]));
    let scores = pairs.find(|pair| {
        contrast(pair.map(|column| survey.heading(column)), &marks)
            .is_some_and(|differs| !differs.is_swapped)
    })?;
    (survey.sameness(scores[0], scores[1]) > 0.0).then_some(scores)
}

fn offers(survey: &Survey<'_>) -> Vec<Offer> {
    let known = [
        named(survey, Role::Winner, headings::is_winner),
        named(survey, Role::Loser, headings::is_loser),
    ];
    let headed = match known {
        [Some(winner), Some(loser)] if winner != loser => Some([winner, loser]),
        [None, None] => by_initials(survey),
        _ => None,
    };
    // In a wide table, two neighbours are no likelier than any other reading.
    let has_series = survey.series.iter().any(|series| series.columns.len() > 2);
    let is_narrow = survey.table.width <= 4 && !has_series || survey.is_stated();
    let Some(sides) = headed.or_else(|| guess(survey, known).filter(|_| is_narrow)) else {
        return Vec::new();
    };
    let holds_names = survey.profile(sides[0]).is_text() || !survey.table.has_header;
    if headed.is_none() && !holds_names && !survey.is_stated() && known == [None; 2] {
        return Vec::new();
    }
    let [winner, loser] = sides.map(|column| survey.quoted(column));

    let mut draw_flags = reader::draw_flags(survey);
    draw_flags.retain(|column| !sides.contains(column));
    let tells_draws = |&column: &usize| {
        headings::is_outcome(survey.heading(column))
            && !sides.contains(&column)
            && survey.table.cells(column).any(is_draw)
    };
    draw_flags.extend(survey.free.iter().copied().filter(tells_draws));
    let columns = [&sides[..], &draw_flags].concat();
    let judge = reader::judge(survey, &columns);
    let meaning = format!("{winner} always beats {loser}");
    let flags = column_flags(survey, &[(Role::Winner, sides[0]), (Role::Loser, sides[1])]);
    let level = level_scores(survey, sides);
    let holds_ties = headings::mentions(survey.heading(sides[0]), "tie");
    let draw_scores = level.filter(|_| holds_ties);
    let level_note = level.filter(|_| !holds_ties).map(|scores| {
        let [one, other] = scores.map(|column| survey.table.address(column));
        let flags = column_flags(survey, &[(Role::First, sides[0]), (Role::Second, sides[1]), (Role::FirstScore, scores[0]), (Role::SecondScore, scores[1])]);
        format!("some rows have equal {one} and {other}, and were taken as wins; {flags} makes them draws")
    });
    let reader = Comparisons { sides, outcome: None, scores: None, draw_flags, draw_scores };
    if headed.is_none() {
        let note = format!(
            "column {winner} was taken as the winner and {loser} as the loser; --column winner=NAME and loser=NAME say otherwise"
        );
        let doubt = format!("nothing shows that {meaning}");
        let offer = Offer::new(Evidence::Hint, meaning, flags, columns, reader);
        return vec![offer.doubting(Some(doubt)).noting([note]).with_judge(judge)];
    }
    // An item of that name would lose now and then.
    let has_draws =
        survey.table.cells(sides[0]).any(is_draw) && !survey.table.cells(sides[1]).any(is_draw);
    let doubt = has_draws.then(|| format!("column {winner} names a draw, where an item is needed"));
    vec![
        Offer::new(Evidence::Clear, meaning, flags, columns, reader)
            .doubting(doubt)
            .noting(level_note)
            .with_judge(judge),
    ]
}
