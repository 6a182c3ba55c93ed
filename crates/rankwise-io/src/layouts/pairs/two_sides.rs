//! Two sides, and a column or two that decide between them.

use super::decisions::{self, Agreement, Decision, Source, Standing};
use super::outcome::{Meaning, Outcome};
use super::reader::{self, Comparisons};
use super::scores::Scores;
use super::sides::{self, Naming, Sides};
use crate::error::quoted;
use crate::layouts::offer::{Evidence, Kind, Offer, column_flags};
use crate::table::headings;

use crate::table::survey::Survey;
use crate::{Layout, Role};

pub(in crate::layouts) const KIND: Kind = Kind {
    layouts: &[Layout::Pairs],
    roles: &[
        Role::First,
        Role::Second,
        Role::Outcome,
        Role::Winner,
        Role::Loser,
        Role::FirstScore,
        Role::SecondScore,
    ],
    has_scores: true,
    offers,
};

/// Two columns that may be sides, with all that may decide between them.
struct Match {
    sides: Sides,
    decisions: Vec<Decision>,
}

impl Match {
    fn standing(&self) -> Option<Standing> {
        self.decisions.first().map(|decision| decision.standing)
    }

    /// Whether anything ties the two columns to each other.
    fn is_related(&self, survey: &Survey<'_>) -> bool {
        let [first, second] = self.sides.columns;
        let is_named = |decision: &Decision| match &decision.source {
            Source::Outcome(outcome) => {
                let names_heading =
                    |cell: &str| self.sides.headings.contains(&crate::text::cells::squashed(cell));
                outcome.holds_names && !decision.is_one_sided()
                    || survey.table.cells(outcome.column).any(names_heading)
                        && outcome.understood > 0.9
                        && survey.table.has_header
            }
            Source::Scores(_) => false,
        };
        let is_text = survey.profile(first).is_text();
        let is_decided = self.standing().is_some_and(|standing| standing < Standing::Bystander);
        self.sides.naming != Naming::Nothing && (is_text || self.sides.names_competitors)
            || survey.share_names(first, second) && (is_text || is_decided)
            || self.decisions.iter().any(is_named)
    }

    /// Higher is likelier to be the sides, where several pairs of columns could be.
    fn merit(&self, survey: &Survey<'_>) -> impl Ord + use<> {
        let [first, second] = self.sides.columns;
        let is_sure = self.standing().is_some_and(|standing| standing < Standing::Doubtful);
        let named = self
            .decisions
            .iter()
            .filter(|decision| decision.holds_names() && decision.standing < Standing::Doubtful);
        let understood = named.map(|decision| decision.verdicts.iter().flatten().count()).max();
        (
            is_sure,
            understood,
            survey.profile(first).is_text(),
            self.sides.names_competitors,
            self.sides.naming != Naming::Nothing,
            survey.share_names(first, second),
            self.sides.naming,
            !self.decisions.is_empty(),
        )
    }
}

/// The decision that the options name, if they do.
fn stated_decision(survey: &Survey<'_>, sides: &Sides) -> Option<Decision> {
    let by_outcome = [Role::Outcome, Role::Winner, Role::Loser].into_iter().find_map(|role| {
        let mut outcome = Outcome::new(survey, sides, survey.role(role)?);
        outcome.is_reversed |= role == Role::Loser;
        Some(Source::Outcome(Box::new(outcome)))
    });
    let by_scores = || stated_scores(survey).map(Source::Scores);
    Some(Decision::new(survey, sides, by_outcome.or_else(by_scores)?, Standing::Result))
}

fn stated_scores(survey: &Survey<'_>) -> Option<Scores> {
    let columns = [survey.role(Role::FirstScore)?, survey.role(Role::SecondScore)?];
    Some(Scores::new(survey, columns, &crate::text::cells::squashed(survey.heading(columns[0]))))
}

fn matches(survey: &Survey<'_>, flags: &[usize]) -> Vec<Match> {
    let decide = |sides: Sides| {
        let stated = stated_decision(survey, &sides);
        let decisions = stated
            .map_or_else(|| decisions::find(survey, &sides, flags), |decision| vec![decision]);
        Match { sides, decisions }
    };
    let columns = sides::name_columns(survey);
    let mut candidates = match [Role::First, Role::Second].map(|role| survey.role(role)) {
        [Some(first), Some(second)] => {
            return vec![decide(Sides::new(survey, [first, second], true))];
        }
        [Some(first), None] => {
            columns.iter().map(|&other| Sides::new(survey, [first, other], true)).collect()
        }
        [None, Some(second)] => {
            columns.iter().map(|&other| Sides::new(survey, [other, second], true)).collect()
        }
        [None, None] => sides::candidates(survey, &columns),
    };
    // Looking for decisions is the costly part, so a wide table's unlikely pairs are not tried.
    const MOST_CANDIDATES: usize = 12;
    let promise = |sides: &Sides| {
        (
            sides.names_competitors,
            sides.naming,
            survey.share_names(sides.columns[0], sides.columns[1]),
        )
    };
    candidates.sort_by_cached_key(|sides| std::cmp::Reverse(promise(sides)));
    candidates.truncate(MOST_CANDIDATES);

    let mut found: Vec<Match> = candidates.into_iter().map(decide).collect();
    found.retain(|found| found.is_related(survey));
    let best = found.iter().map(|found| found.merit(survey)).max();
    found.retain(|found| Some(found.merit(survey)) == best);
    found
}

fn offers(survey: &Survey<'_>) -> Vec<Offer> {
    let has_role = |roles: &[Role]| roles.iter().any(|&role| survey.role(role).is_some());
    let names_sides = has_role(&[Role::First, Role::Second]);
    if survey.role(Role::Winner).is_some() && survey.role(Role::Loser).is_some() && !names_sides {
        return Vec::new();
    }
    let flags = reader::draw_flags(survey);
    let mut offers = Vec::new();
    for found in matches(survey, &flags) {
        if survey.role(Role::FirstScore).is_some() != survey.role(Role::SecondScore).is_some() {
            let flags = "--column first-score=NAME --column second-score=NAME";
            let doubt = "only one side's score is named".into();
            offers.push(Offer::unreadable(
                Evidence::Clear,
                "each side has a score",
                flags,
                found.sides.columns,
                doubt,
            ));
        } else if found.decisions.is_empty() {
            offers.extend(undecided(survey, &found.sides, names_sides));
        } else if !is_ordering(survey, &found) {
            offers.extend(
                rivals(survey, &found.decisions)
                    .map(|decision| offer(survey, &found, decision, &flags)),
            );
        }
    }
    offers
}

/// Whether the sides are really a first and a second choice, and the "outcome" repeats the first.
fn is_ordering(survey: &Survey<'_>, found: &Match) -> bool {
    let best = &found.decisions[0];
    let is_doubtful = best.standing >= Standing::Doubtful
        && !headings::is_outcome(survey.heading(best.columns()[0]));
    let has_place_word = !found.sides.names_competitors;
    !survey.is_stated()
        && survey.are_places(&found.sides.columns)
        && has_place_word
        && (best.is_one_sided() || is_doubtful)
}

/// The best decision, and those that say something else of the same rows.
fn rivals<'a>(
    survey: &Survey<'_>,
    decisions: &'a [Decision],
) -> impl Iterator<Item = &'a Decision> {
    const MOST: usize = 3;
    let best = &decisions[0];
    // Once the layout is stated, or among equals, the heading decides.
    let least =
        if survey.is_stated() { best.standing } else { best.standing.max(Standing::Doubtful) };
    let disagrees = move |other: &&Decision| {
        let has_direction =
            matches!((&best.source, &other.source), (Source::Outcome(_), Source::Scores(_)));
        let is_coded =
            matches!(&other.source, Source::Outcome(outcome) if outcome.meaning == Meaning::Coded);
        match best.agreement(other) {
            Agreement::Same => false,
            Agreement::Opposite => !has_direction && !is_coded,
            Agreement::Unrelated => true,
        }
    };
    let others = decisions[1..].iter().filter(move |other| other.standing <= least);
    std::iter::once(best).chain(others.filter(disagrees)).take(MOST)
}

/// Two sides, and nothing that can be read as their result.
fn undecided(survey: &Survey<'_>, sides: &Sides, are_stated: bool) -> Option<Offer> {
    let unread =
        survey.headed(|heading| headings::is_outcome(heading) || headings::is_loser(heading));
    let is_text = survey.profile(sides.columns[0]).is_text();
    if survey.is_stated() && !are_stated && unread.is_none() && sides.naming != Naming::Opposed {
        return None;
    }
    let [first, second] = sides.columns.map(|column| survey.quoted(column));
    let mut doubt = format!("no column names the winner between {first} and {second}");
    if let Some(column) = unread {
        let cell = survey.table.cells(column).find(|cell| !cell.is_empty()).unwrap_or("");
        doubt.push_str(&format!(
            " in a known way (column {} holds {})",
            survey.quoted(column),
            quoted(cell)
        ));
    }
    let flags = format!("{} --column outcome=NAME", side_flags(survey, sides));
    let meaning =
        "a column says which side won, or first-score and second-score in place of outcome";
    let evidence = if unread.is_some() && is_text { Evidence::Clear } else { Evidence::Weak };
    Some(Offer::unreadable(
        evidence,
        meaning,
        flags,
        sides.columns.into_iter().chain(unread),
        doubt,
    ))
}

fn side_flags(survey: &Survey<'_>, sides: &Sides) -> String {
    column_flags(survey, &[(Role::First, sides.columns[0]), (Role::Second, sides.columns[1])])
}

/// What a decision says, and what is unsure about it.
fn describe(survey: &Survey<'_>, sides: &Sides, decision: &Decision) -> (String, Option<String>) {
    let [first, second] = sides.columns.map(|column| survey.quoted(column));
    let is_sure = decision.standing < Standing::Doubtful;
    match &decision.source {
        Source::Scores(scores) => {
            let [one, other] = scores.columns.map(|column| survey.quoted(column));
            let end = if scores.lowest_best { "lower" } else { "higher" };
            let meaning =
                format!("the {end} of {one} and {other} wins between {first} and {second}");
            let doubt =
                format!("nothing shows whether {one} and {other} are scores, or which end wins");
            (meaning, Some(doubt).filter(|_| !is_sure && !scores.lowest_best))
        }
        Source::Outcome(outcome) => {
            let column = survey.quoted(outcome.column);
            let meaning = if outcome.has_score_lines {
                format!("{column} gives the score of {first} and then that of {second}")
            } else if outcome.meaning == Meaning::Coded || outcome.holds_results() {
                format!(
                    "{} under {column} means that {first} beats {second}",
                    outcome.word_for_first()
                )
            } else {
                let role = if outcome.is_reversed { "loser" } else { "winner" };
                format!("{column} names the {role} between {first} and {second}")
            };
            // In chess white's score comes first wherever white's column stands; elsewhere it may not.
            let is_order_unsure = outcome.has_score_lines
                && sides.columns[0] > sides.columns[1]
                && sides.marks[0] != "white"
                && survey.role(Role::First).is_none();
            let doubt = format!("nothing shows what {column} says about {first} and {second}");
            (meaning, Some(doubt).filter(|_| !is_sure || is_order_unsure))
        }
    }
}

fn offer(survey: &Survey<'_>, found: &Match, decision: &Decision, flags: &[usize]) -> Offer {
    let sides = &found.sides;
    let mut reader = Comparisons {
        sides: sides.columns,
        outcome: None,
        scores: None,
        draw_flags: flags.to_vec(),
        draw_scores: None,
    };
    let mut columns = [&sides.columns[..], flags, &decision.columns()].concat();
    match &decision.source {
        Source::Scores(scores) => reader.scores = Some(scores.clone()),
        Source::Outcome(outcome) => {
            reader.outcome = Some((**outcome).clone());
            reader.scores = stated_scores(survey).or_else(|| backing_scores(found, decision));
            // A column that names the loser as well says nothing new, but is no rival's to read.
            let names_loser = |other: &&Decision| {
                headings::is_loser(survey.heading(other.columns()[0]))
                    && decision.agreement(other) == Agreement::Same
            };
            columns.extend(found.decisions.iter().filter(names_loser).flat_map(Decision::columns));
            columns
                .extend([Role::Winner, Role::Loser].iter().filter_map(|&role| survey.role(role)));
        }
    }
    columns.extend(reader.scores.iter().flat_map(|scores| scores.columns));

    let (meaning, doubt) = describe(survey, sides, decision);
    let turns = reader.outcome.as_ref().is_none_or(Outcome::obeys_lowest_best)
        && !survey.options.lowest_best;
    let advice = if turns { ", with --lowest-best for the other way round" } else { "" };
    let note = format!(
        "it was taken that {meaning}{}",
        if turns { "; --lowest-best turns that round" } else { "" }
    );
    let role_flags =
        format!("{} {}", side_flags(survey, sides), column_flags(survey, &decision.roles()));
    let is_text = survey.profile(sides.columns[0]).is_text();
    let is_clear = decision.standing < Standing::Bystander
        && (is_text || sides.names_competitors || decision.standing == Standing::Result)
        || is_text && sides.names_competitors;
    let evidence = if is_clear { Evidence::Clear } else { Evidence::Weak };
    let judge = reader::judge(survey, &columns);

    // `--layout pairs` says that the rows are comparisons, but not what a code or a number means.
    let is_settled_by_layout = decision.standing == Standing::Doubtful
        && matches!(&decision.source, Source::Outcome(outcome) if outcome.meaning == Meaning::NamesSide);
    let meaning = format!("{meaning}{advice}");
    match doubt {
        Some(doubt) if !is_settled_by_layout => {
            Offer::unreadable(evidence, meaning, role_flags, columns, doubt)
        }
        doubt => Offer::new(evidence, meaning, role_flags, columns, reader)
            .doubting(doubt)
            .noting([note]),
    }
    .with_judge(judge)
}

/// Final scores that bear the outcome out, for the rows in which it is empty.
fn backing_scores(found: &Match, outcome: &Decision) -> Option<Scores> {
    let mut finals = found.decisions.iter().filter(|other| other.standing == Standing::Scores);
    finals.find_map(|other| {
        let Source::Scores(mut scores) = other.source.clone() else { return None };
        match outcome.agreement(other) {
            Agreement::Same => {}
            Agreement::Opposite => scores.lowest_best = !scores.lowest_best,
            Agreement::Unrelated => return None,
        }
        Some(scores)
    })
}
