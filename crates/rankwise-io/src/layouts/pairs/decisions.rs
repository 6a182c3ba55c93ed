//! Every way in which a table's other columns might decide between two sides.

use super::outcome::{Meaning, Outcome, says_loser};
use super::scores::{self, Measure, Scores};
use super::sides::Sides;
use super::verdict::Verdict;
use crate::Role;
use crate::table::headings;
use crate::table::survey::Survey;
use crate::text::cells;

/// How well a column's heading and cells show that it decides the row. The best comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Standing {
    /// Headed as the winner or the result.
    Result,
    /// Headed as the sides' scores.
    Scores,
    /// Headed less plainly, or with cells that can only be outcomes.
    Likely,
    /// It fits, but may as well name the loser, or count the wrong way.
    Doubtful,
    /// Two numbers that may be anything, such as the sides' ratings.
    Bystander,
}

#[derive(Debug, Clone)]
pub(super) enum Source {
    Outcome(Box<Outcome>),
    Scores(Scores),
}

#[derive(Debug, Clone)]
pub(super) struct Decision {
    pub(super) source: Source,
    pub(super) standing: Standing,
    /// What it says of each row of the sample, where that can be read.
    pub(super) verdicts: Vec<Option<Verdict>>,
}

/// How two decisions compare on the rows in which both name a winner.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Agreement {
    Same,
    Opposite,
    Unrelated,
}

impl Decision {
    pub(super) fn new(
        survey: &Survey<'_>,
        sides: &Sides,
        source: Source,
        standing: Standing,
    ) -> Self {
        let verdict = |row: &crate::text::record::Record| match &source {
            Source::Outcome(outcome) => {
                let names = sides.columns.map(|side| cells::name(row.cell(side)));
                outcome.verdict(row.cell(outcome.column), names).ok()
            }
            Source::Scores(scores) => {
                scores.verdict(scores.columns.map(|column| row.cell(column))).ok()
            }
        };
        Self { verdicts: survey.table.rows.iter().map(verdict).collect(), source, standing }
    }

    pub(super) fn roles(&self) -> Vec<(Role, usize)> {
        match &self.source {
            Source::Outcome(outcome) => vec![(Role::Outcome, outcome.column)],
            Source::Scores(scores) => {
                [Role::FirstScore, Role::SecondScore].into_iter().zip(scores.columns).collect()
            }
        }
    }

    pub(super) fn columns(&self) -> Vec<usize> {
        self.roles().into_iter().map(|(_, column)| column).collect()
    }

    pub(super) fn holds_names(&self) -> bool {
        matches!(&self.source, Source::Outcome(outcome) if outcome.holds_names)
    }

    /// Whether only one side ever wins, as the home team "does" in a column of venues.
    pub(super) fn is_one_sided(&self) -> bool {
        !self.verdicts.contains(&Some(Verdict::First))
            || !self.verdicts.contains(&Some(Verdict::Second))
    }

    pub(super) fn agreement(&self, other: &Self) -> Agreement {
        /// A forfeit or an appeal overturns a few scores.
        const NEARLY_ALL: f64 = 0.95;
        let both = self.verdicts.iter().zip(&other.verdicts).filter_map(|(a, b)| a.zip(*b));
        let decided = both.filter(|(a, b)| a.has_winner() && b.has_winner());
        let count = decided.clone().count() as f64;
        let same = decided.filter(|(a, b)| a == b).count() as f64;
        if same >= NEARLY_ALL * count {
            Agreement::Same
        } else if count - same >= NEARLY_ALL * count {
            Agreement::Opposite
        } else {
            Agreement::Unrelated
        }
    }
}

/// Whether the heading says that the column names a side for another reason than winning.
fn is_about_something_else(heading: &str) -> bool {
    const WORDS: &str = "venue host country city location ground stadium site toss favourite favorite \
        server serve starter shown position hand handedness predicted prediction forecast expected tip \
        half halftime ht htr time date season";
    let is_setting = headings::mentions(heading, WORDS)
        || headings::is_one_of(heading, "round set leg day week group stage sex gender neutral");
    is_setting && !headings::is_outcome(heading)
}

fn standing_of(survey: &Survey<'_>, outcome: &Outcome) -> Option<Standing> {
    let heading = survey.heading(outcome.column);
    let is_result = headings::is_outcome(heading) || headings::is_loser(heading);
    let is_likely = headings::is_choice(heading)
        || says_loser(heading)
        || headings::mentions(
            heading,
            "winner won wins result outcome verdict preferred preference better choice chosen",
        )
        || outcome.has_score_lines && headings::mentions(heading, "score ft final");
    // Under a plain heading, a few cells that cannot be read are bad rows.
    let least = if is_result || is_likely { 0.5 } else { 0.95 };
    if outcome.understood < least || is_about_something_else(heading) {
        return None;
    }
    Some(match outcome.meaning {
        Meaning::Coded if is_result || is_likely => Standing::Doubtful,
        Meaning::Coded => Standing::Bystander,
        _ if is_result => Standing::Result,
        Meaning::Evident if outcome.has_score_lines && !is_likely && !outcome.has_half_points => {
            Standing::Doubtful
        }
        Meaning::Evident => Standing::Likely,
        Meaning::NamesSide if is_likely => Standing::Likely,
        // Codes 1 and 2 under any other heading are a round or a sex.
        Meaning::NamesSide
            if survey.profile(outcome.column).is_numeric() && !outcome.holds_names =>
        {
            Standing::Bystander
        }
        Meaning::NamesSide => Standing::Doubtful,
    })
}

/// The decisions for these sides, the best first.
pub(super) fn find(survey: &Survey<'_>, sides: &Sides, flags: &[usize]) -> Vec<Decision> {
    const MOST_COLUMNS: usize = 40;
    let mut found = Vec::new();
    for scores in scores::find(survey, sides) {
        let standing = match scores.measure {
            Measure::Final => Standing::Scores,
            Measure::Qualified => Standing::Likely,
            Measure::Unknown => Standing::Bystander,
        };
        found.push(Decision::new(survey, sides, Source::Scores(scores), standing));
    }
    let scored: Vec<usize> = found.iter().flat_map(Decision::columns).collect();

    let is_left = |&column: &usize| {
        let heading = survey.heading(column);
        ![&sides.columns[..], flags, &scored].iter().any(|taken| taken.contains(&column))
            && !headings::is_weight(heading)
            && !headings::may_be_judge(heading)
    };
    let mut columns: Vec<usize> = survey.free.iter().copied().filter(is_left).collect();
    columns.sort_by_cached_key(|&column| !headings::is_outcome(survey.heading(column)));
    for column in columns.into_iter().take(MOST_COLUMNS) {
        let outcome = Outcome::new(survey, sides, column);
        let Some(standing) = standing_of(survey, &outcome) else { continue };
        let decision = Decision::new(survey, sides, Source::Outcome(Box::new(outcome)), standing);
        if standing < Standing::Doubtful
            || !decision.is_one_sided()
            || headings::is_outcome(survey.heading(column))
        {
            found.push(decision);
        }
    }
    // A column that names the winner is plainer than one that names the loser.
    let is_reversed = |decision: &Decision| matches!(&decision.source, Source::Outcome(outcome) if outcome.is_reversed);
    found.sort_by_key(|decision| (decision.standing, is_reversed(decision)));
    found
}
