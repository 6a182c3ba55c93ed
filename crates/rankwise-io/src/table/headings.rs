//! What a heading suggests about its column.

use crate::text::cells::{squashed, tokens};
use crate::text::places::is_in;

/// Longer headings are questions, whose words say little about the column's role.
const LONGEST: usize = 40;

/// Whether the heading, without case, spaces and punctuation, is in a list with spaces between.
pub(crate) fn is_one_of(heading: &str, list: &str) -> bool {
    heading.len() < LONGEST && is_in(&squashed(heading), list)
}

/// Whether one of the heading's words is in the list.
pub(crate) fn mentions(heading: &str, list: &str) -> bool {
    tokens(heading).iter().any(|word| is_in(word, list))
}

/// Whether the heading is one of `roles`, perhaps with a word such as `name` after it.
pub(crate) fn has_role(heading: &str, roles: &str) -> bool {
    let whole = if heading.len() < LONGEST { squashed(heading) } else { return false };
    let starts_alike = |role: &&str| role.as_bytes().first() == whole.as_bytes().first();
    let likely = roles.split_ascii_whitespace().filter(starts_alike);
    let mut rests = likely.filter_map(|role| whole.strip_prefix(role));
    rests.any(|rest| rest.is_empty() || is_in(rest, "name id no number item team player model"))
}

/// What is counted in a table of counted answers.
const COUNTED: &str = "votes voters ballots respondents responses people judges stimmen voix votos";

pub(crate) fn is_weight(heading: &str) -> bool {
    if heading.len() >= LONGEST {
        return false;
    }
    let whole = squashed(heading);
    let is_counted = |rest: &str| is_in(rest, COUNTED) || is_in(&format!("{rest}s"), COUNTED);
    let after = |prefix: &str| whole.strip_prefix(prefix).is_some_and(|rest| is_in(rest, COUNTED));
    is_in(
        &whole,
        "count counts n freq frequency weight weights wt wgt anzahl häufigkeit effectif frecuencia",
    ) || "numberof numof noof num nb n of total".split_ascii_whitespace().any(after)
        || heading.starts_with('#') && after("")
        || whole.strip_suffix("count").is_some_and(is_counted)
}

/// Whether the heading may head counts, though it may as well head ids or an item.
pub(crate) fn may_count(heading: &str) -> bool {
    is_one_of(heading, COUNTED)
}

const PEOPLE: &str = "judge assessor voter respondent rater user subject participant person ballot \
    panelist reviewer student id";

/// These are as often things to rank, so they name the judge only in a column that is left over.
const OTHER_PEOPLE: &str = "worker annotator labeler labeller evaluator expert taster farmer \
    panellist consumer customer juror juge juez teilnehmer resp";

pub(crate) fn is_judge(heading: &str) -> bool {
    has_role(heading, PEOPLE) && !mentions(heading, "item team player model")
}

pub(crate) fn may_be_judge(heading: &str) -> bool {
    is_judge(heading) || has_role(heading, OTHER_PEOPLE)
}

/// Whether the column is usually about the judge or the response.
pub(crate) fn is_about_judge(heading: &str) -> bool {
    const USUAL: &str = "no nr row index unnamed0 case name age sex gender group year date time \
        timestamp duration progress status finished precinct region wave comment comments notes \
        note email";
    ["", "#"].contains(&heading)
        || is_one_of(heading, USUAL)
        || is_judge(heading)
        || heading.ends_with("_TEXT")
        || tokens(heading).last().is_some_and(|word| word == "id")
}

/// Whether a heading or a row's label marks a summary of the other columns or rows.
pub(crate) fn is_total(label: &str) -> bool {
    const TOTALS: &str = "total totals grandtotal sum all average avg mean gesamt summe durchschnitt mittelwert moyenne promedio";
    // "Mean Girls" and "Total Recall" are none.
    let is_of_measure = || match &tokens(label)[..] {
        [one, other] => [(one, other), (other, one)].iter().any(|(total, measure)| {
            (is_in(total, TOTALS) || *total == "overall")
                && is_in(measure, "score rank points time rating accuracy")
        }),
        _ => false,
    };
    is_one_of(label, TOTALS)
        || label.len() < LONGEST && label.contains([' ', '_', '.']) && is_of_measure()
}

pub(crate) fn is_winner(heading: &str) -> bool {
    has_role(
        heading,
        "winner winning victor sieger gewinner vainqueur gagnant ganador vencedor vincitore winnaar",
    ) || is_one_of(heading, "win won topitem preferred better chosen winnertie")
}

pub(crate) fn is_loser(heading: &str) -> bool {
    has_role(heading, "loser losing verlierer perdant perdedor perdente verliezer")
        || is_one_of(
            heading,
            "lose lost bottomitem notpreferred worse rejected losertie eliminated",
        )
}

/// Whether the heading says that the column tells how a comparison ended.
pub(crate) fn is_outcome(heading: &str) -> bool {
    const NAMES: &str =
        "result outcome verdict res ftr ergebnis résultat resultado risultato uitslag";
    let whole = squashed(heading);
    let prefixes = ["", "match", "game", "final", "fulltime", "ft", "overall"];
    let mut rests = prefixes.iter().filter_map(|prefix| whole.strip_prefix(prefix));
    rests.any(|rest| is_one_of(rest, NAMES) || is_winner(rest))
}

/// Whether the heading says that the column holds what a judge chose.
pub(crate) fn is_choice(heading: &str) -> bool {
    const NAMES: &str = "choice chosen selected selection pick picked vote preference preferred \
        decision judgment judgement label answer response best";
    let whole = squashed(heading);
    let prefixes = ["", "human", "user", "my", "final", "overall"];
    prefixes.iter().filter_map(|prefix| whole.strip_prefix(prefix)).any(|rest| {
        has_role(rest, NAMES) || rest.strip_suffix("side").is_some_and(|rest| is_in(rest, NAMES))
    })
}

/// Words for things that get ranked.
pub(crate) const THINGS: &str = "item candidate alternative option object product label team club \
    player athlete driver horse runner contestant competitor model system method algorithm \
    classifier variety genotype treatment sample entry stimulus brand concept fighter doc document \
    movie film song wine university";

pub(crate) fn is_item(heading: &str) -> bool {
    has_role(heading, "item candidate alternative option object product label")
}

pub(crate) fn may_be_item(heading: &str) -> bool {
    has_role(heading, THINGS)
}

/// Whether the heading names something that ranks items without being a person.
pub(crate) fn is_event(heading: &str) -> bool {
    const EVENTS: &str = "race event heat season year round week stage game match contest \
        tournament dataset task benchmark metric test criterion query run list source trial session";
    let stem = heading.trim_end_matches(|c: char| c.is_ascii_digit());
    has_role(stem, EVENTS) || may_be_judge(stem)
}

pub(crate) fn is_rank(heading: &str) -> bool {
    is_one_of(heading, "rank ranking position pos place placing finish rang platz posición puesto")
}

pub(crate) fn is_score(heading: &str) -> bool {
    is_one_of(heading, "score scores points rating ratings stars grade mark")
}

pub(crate) fn is_question(heading: &str) -> bool {
    is_one_of(heading, "question questionid block contest")
}

/// Whether a survey program wrote here in which order it showed the choices or blocks.
pub(crate) fn is_display_order(heading: &str) -> bool {
    let lower = heading.to_lowercase();
    let phrases = ["display order", "displayorder", "presentation order", "order shown"];
    heading.contains("_DO_")
        || heading.ends_with("_DO")
        || heading.starts_with("DO-")
        || phrases.iter().any(|phrase| lower.replace('_', " ").contains(phrase))
}

/// Whether a heading is only a number or a program's default, which fits items and positions alike.
pub(crate) fn says_nothing(heading: &str) -> bool {
    let words = tokens(heading);
    let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [number] => is_number(number) && number.len() < 4 && !heading.starts_with('#'),
        ["v" | "x" | "col" | "column" | "var" | "field", number] | ["q", _, number] => {
            is_number(number)
        }
        _ => false,
    }
}

/// The ways that a heading names a question and a part of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// `Question [part]`
    Brackets,
    /// `Question - part`
    Dash,
    /// `block:part`
    Colon,
}

impl Style {
    pub(crate) const ALL: [Self; 3] = [Self::Brackets, Self::Dash, Self::Colon];

    /// A part may itself hold a dash, and so may a question; `others` shows where they differ.
    pub(crate) fn split<'a>(
        self,
        heading: &'a str,
        others: &[String],
    ) -> Option<(&'a str, &'a str)> {
        const DASH: &str = " - ";
        let (question, part) = match self {
            Self::Brackets => heading.strip_suffix(']')?.split_once('[')?,
            Self::Colon => heading.split_once(':')?,
            Self::Dash => {
                let sharing = |at: usize| {
                    let start = &heading[..at + DASH.len()];
                    others.iter().filter(|other| other.starts_with(start)).count()
                };
                let (at, _) = heading.match_indices(DASH).max_by_key(|&(at, _)| sharing(at))?;
                (&heading[..at], &heading[at + DASH.len()..])
            }
        };
        Some((question.trim(), part.trim())).filter(|(_, part)| !part.is_empty())
    }
}
