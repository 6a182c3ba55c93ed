//! Which two columns could be the sides of a comparison.

use crate::table::contrast::{COUNTS, Contrast, SIDES, contrast};
use crate::table::headings;
use crate::table::survey::Survey;
use crate::text::cells::{squashed, tokens};

#[derive(Debug, Clone)]
pub(super) struct Sides {
    /// The first side is the home team or white, wherever its column stands.
    pub(super) columns: [usize; 2],
    /// Each heading in lower case, without spaces.
    pub(super) headings: [String; 2],
    /// What tells the headings apart, such as `home` and `away`; else the headings themselves.
    pub(super) marks: [String; 2],
    pub(super) naming: Naming,
    /// Whether the headings share nothing, or a word for things that compete.
    pub(super) names_competitors: bool,
}

/// What the headings say about being two sides.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Naming {
    Nothing,
    /// They count, as `player1` and `player2` do.
    Counted,
    /// They can only be sides, as `home` and `away`.
    Opposed,
}

/// The one word in which two headings differ, such as `champion` and `challenger`.
fn differing_words(headings: [&str; 2]) -> Option<[String; 2]> {
    let [first, second] = headings.map(tokens);
    let mut differing = first.iter().zip(&second).filter(|(a, b)| a != b);
    let (one, other) = differing.next()?;
    (first.len() == second.len() && differing.next().is_none())
        .then(|| [one.clone(), other.clone()])
}

impl Sides {
    /// Unless `keeps_order`, the headings decide which side is the first.
    pub(super) fn new(survey: &Survey<'_>, mut columns: [usize; 2], keeps_order: bool) -> Self {
        let headings_of = |columns: [usize; 2]| columns.map(|column| survey.heading(column));
        let opposed = contrast(headings_of(columns), &SIDES).map(|found| (Naming::Opposed, found));
        let counted =
            || contrast(headings_of(columns), &COUNTS).map(|found| (Naming::Counted, found));
        let (naming, marks, stem) = match opposed.or_else(counted) {
            Some((naming, Contrast { mut marks, stem, is_swapped })) => {
                if is_swapped && keeps_order {
                    marks.reverse();
                } else if is_swapped {
                    columns.reverse();
                }
                (naming, marks, stem)
            }
            None => {
                let whole = headings_of(columns).map(squashed);
                (
                    Naming::Nothing,
                    differing_words(headings_of(columns)).unwrap_or(whole),
                    String::new(),
                )
            }
        };
        let names_competitors = naming != Naming::Nothing
            && (stem.is_empty()
                || headings::may_be_item(&stem)
                || headings::has_role(&stem, "name side id"));
        Self {
            columns,
            headings: headings_of(columns).map(squashed),
            marks,
            naming,
            names_competitors,
        }
    }

    /// Whether the marks are those of home and away teams, in either order.
    pub(super) fn home(&self) -> Option<usize> {
        let is_home = |mark: &String| {
            ["home", "host", "heim", "local", "domicile", "casa", "thuis"].contains(&mark.as_str())
        };
        self.marks.iter().position(is_home)
    }

    /// Whether a third column holds the same kind of names, and others than these two in its row.
    pub(super) fn has_third(&self, survey: &Survey<'_>, among: &[usize]) -> bool {
        let in_series = |columns: &[usize]| {
            columns.len() > 2 && self.columns.iter().any(|side| columns.contains(side))
        };
        if survey.series.iter().any(|series| in_series(&series.columns)) {
            return true;
        }
        let is_third = |&other: &usize| {
            let repeats: f64 = self.columns.iter().map(|&side| survey.sameness(other, side)).sum();
            !self.columns.contains(&other)
                && survey.profile(other).is_text() == survey.profile(self.columns[0]).is_text()
                && repeats < 0.2
                && self.columns.iter().any(|&side| survey.share_names(other, side))
        };
        // A column of winners that repeats neither side is a first place beside a second and a third.
        let winners = survey.headed(headings::is_winner);
        self.naming == Naming::Nothing && among.iter().chain(&winners).any(is_third)
    }
}

/// The columns that could hold the names of competitors, the likeliest first.
pub(super) fn name_columns(survey: &Survey<'_>) -> Vec<usize> {
    const MOST: usize = 24;
    let has_outcome = survey
        .headed(|heading| headings::is_outcome(heading) || headings::is_choice(heading))
        .is_some();
    let is_named = |column: usize| {
        let heading = squashed(survey.heading(column));
        heading.len() < 30
            && (SIDES.iter().flatten().any(|mark| heading.contains(mark))
                || headings::mentions(survey.heading(column), headings::THINGS))
    };
    let may_hold_names = |&column: &usize| {
        let profile = survey.profile(column);
        let heading = survey.heading(column);
        let is_ids = profile.is_numeric()
            && profile.numbers == 0
            && (survey.is_stated() || has_outcome || is_named(column));
        let has_other_role = headings::is_weight(heading)
            || headings::may_be_judge(heading)
            || headings::is_outcome(heading)
            || headings::is_loser(heading);
        (profile.is_text() || is_ids) && !has_other_role
    };
    let mut columns: Vec<usize> = survey.free.iter().copied().filter(may_hold_names).collect();
    columns.sort_by_cached_key(|&column| (!is_named(column), !survey.profile(column).is_text()));
    columns.truncate(MOST);
    columns.sort_unstable();
    columns
}

/// Every two of `columns` that are of one kind and mostly hold different names.
pub(super) fn candidates(survey: &Survey<'_>, columns: &[usize]) -> Vec<Sides> {
    let mut found = Vec::new();
    for (index, &first) in columns.iter().enumerate() {
        for &second in &columns[index + 1..] {
            let is_one_kind = survey.profile(first).is_text() == survey.profile(second).is_text();
            if is_one_kind && survey.sameness(first, second) <= 0.34 {
                found.push(Sides::new(survey, [first, second], false));
            }
        }
    }
    found.retain(|sides| !sides.has_third(survey, columns));
    found
}
