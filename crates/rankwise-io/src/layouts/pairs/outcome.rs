//! A column that says which side won: by its name, by a word for its side, or by a score line.
//!
//! One column uses one scheme of words, and `A`, `L` and `1` mean different things in different
//! schemes. So the scheme is chosen once, as the one that explains most of the sample.

use super::sides::{Naming, Sides};
use super::verdict::{self, Verdict};
use crate::error::{Fault, Result, quoted};
use crate::table::headings;
use crate::table::survey::Survey;
use crate::text::cells::{self, key, squashed, tokens};
use crate::text::places::is_in;
use crate::text::ranks::plain_number;
use ahash::AHashMap;
use std::cell::RefCell;
use std::collections::HashMap;

/// How sure a scheme is to mean what it seems to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    /// The cells can only be outcomes, as `1/2-1/2` or `H`, `D` and `A`.
    Evident,
    /// They name a side, which is the winner if the heading says so.
    NamesSide,
    /// They are codes that people use in more than one way, as 0 and 1.
    Coded,
}

/// The words for the first side, the second side and a draw, with spaces between alternatives.
#[derive(Debug, Clone, Default)]
struct Scheme {
    first: String,
    second: String,
    draw: &'static str,
}

impl Scheme {
    fn new(first: &str, second: &str, draw: &'static str) -> Self {
        Self { first: first.into(), second: second.into(), draw }
    }

    /// The sides' own headings and marks, with the marks' initials if those differ.
    fn own(sides: &Sides) -> Self {
        let initials = sides.marks.each_ref().map(|mark| mark.chars().next().unwrap_or(' '));
        let words = |side: usize| {
            let has_initial = initials[0] != initials[1] && sides.naming == Naming::Opposed;
            let initial = if has_initial { initials[side] } else { ' ' };
            format!("{} {} {initial}", sides.headings[side], sides.marks[side])
        };
        let mut scheme = Self { first: words(0), second: words(1), draw: "d t x" };
        if let Some(home) = sides.home() {
            let (at_home, visiting) = if home == 0 {
                (&mut scheme.first, &mut scheme.second)
            } else {
                (&mut scheme.second, &mut scheme.first)
            };
            at_home.push_str(" home h");
            visiting.push_str(" away a visitor");
        }
        scheme
    }

    fn read(&self, word: &str) -> Option<Verdict> {
        let verdicts = [
            (&self.first[..], Verdict::First),
            (&self.second, Verdict::Second),
            (self.draw, Verdict::Draw),
        ];
        verdicts.into_iter().find(|(words, _)| is_in(word, words)).map(|(_, verdict)| verdict)
    }
}

/// The schemes to try after the sides' own, each with what it is worth without a telling heading.
fn other_schemes() -> [(Scheme, Meaning); 10] {
    [
        (Scheme::new("a", "b", "d t x"), Meaning::NamesSide),
        (Scheme::new("left l", "right r", "d t x"), Meaning::NamesSide),
        (Scheme::new("first 1st one", "second 2nd two", "d t x"), Meaning::NamesSide),
        (Scheme::new("home h", "away a", "d t x"), Meaning::NamesSide),
        (Scheme::new("w win won victory", "l loss lose lost defeat", "d t"), Meaning::NamesSide),
        (Scheme::new("1", "2", "x d t"), Meaning::NamesSide),
        (Scheme::new("1", "0", "0.5"), Meaning::Coded),
        (Scheme::new("true yes y", "false no n", ""), Meaning::Coded),
        (Scheme::new("1", "-1", "0"), Meaning::Coded),
        (Scheme::new("1", "2", "0 3"), Meaning::Coded),
    ]
}

/// The cell as one word, and as the word that is left of `Home win` or `Model A is better`.
fn words_of(cell: &str) -> [String; 2] {
    const FILLERS: &str = "win wins won winner is was better preferred prefer team player model side option response the item";
    if let Some(number) = plain_number(cell) {
        return [number.to_string(), number.to_string()];
    }
    if ["½", "1/2"].contains(&cell) {
        return ["0.5".into(), "0.5".into()];
    }
    let mut words = tokens(cell);
    words.retain(|word| !is_in(word, FILLERS));
    [squashed(cell), words.concat()]
}

/// What `A > B` or `B = A` says, where A and B are words for the sides.
fn of_sign(cell: &str, scheme: &Scheme) -> Option<Verdict> {
    let at = cell.find(['>', '<', '='])?;
    let before = scheme.read(&squashed(&cell[..at]))?;
    let after = scheme.read(&squashed(&cell[at..]))?;
    match &cell[at..=at] {
        _ if before == after => None,
        ">" => Some(before),
        "<" => Some(after),
        _ => Some(Verdict::Draw),
    }
}

#[derive(Debug, Clone)]
pub(super) struct Outcome {
    pub(super) column: usize,
    /// Whether the cells mostly hold the sides' names, rather than words for them.
    pub(super) holds_names: bool,
    /// Whether the column names the loser.
    pub(super) is_reversed: bool,
    pub(super) meaning: Meaning,
    /// Whether some cells are score lines such as `3-1`.
    pub(super) has_score_lines: bool,
    /// Whether some of those share a point, as only results do.
    pub(super) has_half_points: bool,
    /// The share of the sample's filled cells that can be read.
    pub(super) understood: f64,
    scheme: Scheme,
    own: Scheme,
    /// A file repeats a few words millions of times.
    known_words: RefCell<AHashMap<String, Option<Verdict>>>,
}

impl Outcome {
    pub(super) fn new(survey: &Survey<'_>, sides: &Sides, column: usize) -> Self {
        /// A column with more different cells than this holds no words for sides.
        const MOST_WORDS: usize = 100;

        let mut counts: HashMap<&str, usize> = HashMap::new();
        let mut n_filled = 0;
        let mut n_neutral = 0;
        let mut n_names = 0;
        let [first, second] = sides.columns.map(|side| survey.names(side));
        let rows = survey.names(column).iter().zip(first.iter().zip(second));
        for ((name, (first, second)), cell) in rows.zip(survey.table.cells(column)) {
            if !cells::is_missing(cell) {
                n_filled += 1;
                n_names += usize::from(name == first || name == second);
                *counts.entry(cell).or_default() += 1;
            }
        }
        let mut n_score_lines = 0;
        let mut has_draw_word = false;
        let mut worded = Vec::new();
        for (&cell, &count) in &counts {
            if verdict::of_score_line(cell).is_some() {
                n_score_lines += count;
            } else if cell.len() > 40 {
            } else if verdict::is_draw(cell) || verdict::is_unplayed(cell) {
                n_neutral += count;
                has_draw_word |= verdict::is_draw(cell);
            } else if counts.len() <= MOST_WORDS {
                worded.push((cell, words_of(cell), count));
            }
        }

        let own = Scheme::own(sides);
        let explained = |scheme: &Scheme| -> usize {
            let is_read = |(cell, words, _): &&(&str, [String; 2], usize)| {
                words.iter().any(|word| scheme.read(word).is_some())
                    || of_sign(cell, scheme).is_some()
            };
            worded.iter().filter(is_read).map(|(.., count)| count).sum()
        };
        let schemes = [(own.clone(), Meaning::NamesSide)].into_iter().chain(other_schemes());
        let (scheme, mut meaning) = schemes
            .rev()
            .max_by_key(|(scheme, _)| explained(scheme))
            .unwrap_or((own.clone(), Meaning::Coded));
        let n_worded = explained(&scheme);
        let holds_names = n_names > 0 && n_names >= n_worded + n_score_lines;

        let heading = survey.heading(column);
        let uses = |list: &str| worded.iter().any(|(_, words, _)| is_in(&words[0], list));
        let is_counted_from_zero = sides.marks == ["0", "1"] && uses("0 1");
        let mut is_reversed = headings::is_loser(heading);
        if holds_names {
            meaning = Meaning::NamesSide;
        } else if n_score_lines > n_worded
            || meaning == Meaning::NamesSide && (has_draw_word || uses(scheme.draw))
        {
            meaning = Meaning::Evident;
        } else if is_counted_from_zero
            && !headings::is_winner(heading)
            && !headings::is_choice(heading)
        {
            meaning = Meaning::Coded;
        } else if meaning == Meaning::Coded && scheme.second != "2" {
            // Whose result the code is, the heading must say; only half a point speaks for itself.
            if let Some(side) = winning_side(heading, sides) {
                meaning = Meaning::Evident;
                is_reversed = side == 1;
            } else if uses("0.5") {
                meaning = Meaning::NamesSide;
            }
        } else if meaning == Meaning::Coded && sides.marks == ["1", "2"] && uses("1") && uses("2") {
            meaning = Meaning::NamesSide;
        }

        let n_read = n_neutral + if holds_names { n_names } else { n_worded + n_score_lines };
        let says_anything = n_read > n_neutral || headings::is_outcome(heading);
        let mut outcome = Self {
            column,
            holds_names,
            is_reversed,
            meaning,
            has_score_lines: n_score_lines > 0 && !holds_names,
            has_half_points: counts.keys().any(|cell| cell.contains("1/2") || cell.contains('½')),
            understood: if says_anything { n_read as f64 / n_filled.max(1) as f64 } else { 0.0 },
            scheme,
            own,
            known_words: RefCell::new(AHashMap::with_hasher(ahash::RandomState::with_seeds(
                1, 2, 3, 4,
            ))),
        };
        outcome.is_reversed ^= survey.options.lowest_best && outcome.obeys_lowest_best();
        outcome
    }

    /// Whether the cells are numbers, whose direction `--lowest-best` turns round.
    pub(super) fn obeys_lowest_best(&self) -> bool {
        self.has_score_lines || self.meaning == Meaning::Coded && self.scheme.second != "2"
    }

    /// The word that gives the first side the win, for a notice.
    pub(super) fn word_for_first(&self) -> &str {
        let words = if self.is_reversed { &self.scheme.second } else { &self.scheme.first };
        words.split(' ').next().unwrap_or("")
    }

    fn of_word(&self, cell: &str) -> Option<Verdict> {
        const MOST_KNOWN: usize = 1000;
        if let Some(&known) = self.known_words.borrow().get(cell) {
            return known;
        }
        let words = words_of(cell);
        let by = |scheme: &Scheme| {
            words.iter().find_map(|word| scheme.read(word)).or_else(|| of_sign(cell, scheme))
        };
        let verdict = if verdict::is_unplayed(cell) {
            Some(Verdict::Unplayed)
        } else if verdict::is_draw(cell) {
            Some(Verdict::Draw)
        } else if self.holds_names {
            // Among names, a lone letter or digit is more likely a wrong name than a side.
            by(&self.own).filter(|_| cell.len() > 1)
        } else {
            verdict::of_score_line(cell).or_else(|| by(&self.scheme)).or_else(|| by(&self.own))
        };
        let mut known_words = self.known_words.borrow_mut();
        if known_words.len() < MOST_KNOWN {
            known_words.insert(cell.into(), verdict);
        }
        verdict
    }

    /// What `cell` says about the sides with these names.
    #[inline]
    pub(super) fn verdict(&self, cell: &str, names: [&str; 2]) -> Result<Verdict> {
        let side_where = |is_named: &dyn Fn(&str) -> bool| match names.map(is_named) {
            _ if cells::is_missing(cell) => None,
            [true, _] => Some(Verdict::First),
            [_, true] => Some(Verdict::Second),
            _ => None,
        };
        let name = cells::name(cell);
        let as_written = || side_where(&|side| side.eq_ignore_ascii_case(name));
        let verdict = if self.holds_names {
            as_written().or_else(|| self.of_word(cell))
        } else {
            self.of_word(cell)
        };
        let verdict =
            verdict.or_else(|| side_where(&|side| key(side) == key(name))).ok_or_else(|| {
                Fault::Row.says(format!(
                    "{} is neither {} nor {}; name one of them, or write draw",
                    quoted(cell),
                    quoted(names[0]),
                    quoted(names[1])
                ))
            })?;
        Ok(verdict.reversed_if(self.is_reversed))
    }
}

/// The side that a heading such as `home_win` or `B chosen` says has won where its cell is true.
fn winning_side(heading: &str, sides: &Sides) -> Option<usize> {
    const WINS: [&str; 8] =
        ["winner", "wins", "win", "won", "chosen", "preferred", "better", "selected"];
    let whole = squashed(heading);
    let rest = WINS
        .iter()
        .find_map(|word| whole.strip_suffix(word).or_else(|| whole.strip_prefix(word)))?;
    let rest = rest.strip_suffix("is").or_else(|| rest.strip_prefix("is")).unwrap_or(rest);
    let names = |side: &usize| {
        !rest.is_empty() && (rest == sides.headings[*side] || rest == sides.marks[*side])
    };
    let by_order = ["first", "second"].iter().position(|&word| word == rest);
    (0..2).find(names).or(by_order)
}
