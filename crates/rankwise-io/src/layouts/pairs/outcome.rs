//! A column that says which side won: by its name, by a word for its side, or by a score line.
//!
//! One column uses one scheme of words, and `A`, `L` and `1` mean different things in different
//! schemes. So the scheme is chosen once, as the one that explains most of the sample.

use super::sides::{Naming, Sides};
use super::verdict::{self, Verdict};
use crate::error::{Fault, Result, quoted};
use crate::hashing::new_map;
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
        for (words, mark) in [&mut scheme.first, &mut scheme.second].into_iter().zip(&sides.marks) {
            // A fight's corners.
            if sides.marks.iter().any(|mark| mark == "r") {
                words.push_str(if mark == "r" { " red" } else { " blue" });
            }
        }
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

    /// Whether the words are a side's result, such as a win or 1, and not words for a side.
    fn is_result(&self) -> bool {
        is_in("0", &self.second) && self.first == "1"
            || self.second == "-1"
            || is_in("loss", &self.second)
            || is_in("false", &self.second)
    }

    fn read_cell(&self, cell: &str, words: &[String; 2]) -> Option<Verdict> {
        words.iter().find_map(|word| self.read(word)).or_else(|| of_sign(cell, self))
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
        (Scheme::new("1", "2", "x d t 1.5"), Meaning::NamesSide),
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
    // `W 2-1`, and Go's `B+R`, say how after they say who.
    let who = match cell.split_once([' ', '+']) {
        Some((letter, how))
            if letter.len() == 1
                && (cell.contains('+') || verdict::of_score_line(how).is_some()) =>
        {
            letter
        }
        _ => cell,
    };
    let mut words = tokens(who);
    words.retain(|word| !is_in(word, FILLERS));
    let rest = words.concat();
    [squashed(cell), rest.strip_suffix("vote").unwrap_or(&rest).into()]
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
        let census = Census::of(survey, sides, column);
        let own = Scheme::own(sides);
        let mut scheme = own.clone();
        let mut meaning = Meaning::NamesSide;
        for (other, its_meaning) in other_schemes() {
            if census.explained_by(&other) > census.explained_by(&scheme) {
                scheme = other;
                meaning = its_meaning;
            }
        }
        let n_worded = census.explained_by(&scheme);
        let holds_names = census.n_names > 0 && census.n_names >= n_worded + census.n_score_lines;

        let heading = survey.heading(column);
        let mut is_reversed = says_loser(heading);
        if holds_names {
            meaning = Meaning::NamesSide;
        } else if census.n_score_lines > n_worded {
            meaning = Meaning::Evident;
        } else {
            let owner = owner(heading, sides).filter(|_| scheme.is_result());
            is_reversed ^= owner == Some(1);
            meaning = refine(meaning, &scheme, &census, sides, heading, owner.is_some());
        }

        let n_read = if holds_names { census.n_names } else { n_worded + census.n_score_lines };
        let says_anything = n_read > 0 || headings::is_outcome(heading);
        let n_understood = if says_anything { n_read + census.n_neutral } else { 0 };
        let mut outcome = Self {
            column,
            holds_names,
            is_reversed,
            meaning,
            has_score_lines: census.n_score_lines > 0 && !holds_names,
            has_half_points: census.has_half_points,
            understood: n_understood as f64 / census.n_filled.max(1) as f64,
            scheme,
            own,
            known_words: RefCell::new(new_map()),
        };
        outcome.is_reversed ^= survey.options.lowest_best && outcome.obeys_lowest_best();
        outcome
    }

    /// Whether the cells are one side's results, such as `W` or 1, and do not name a side.
    pub(super) fn holds_results(&self) -> bool {
        self.scheme.is_result() && !self.holds_names
    }

    /// Whether the cells are numbers, whose direction `--lowest-best` turns round.
    pub(super) fn obeys_lowest_best(&self) -> bool {
        self.has_score_lines || self.meaning == Meaning::Coded && self.scheme.is_result()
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
        let by = |scheme: &Scheme| scheme.read_cell(cell, &words);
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

/// What the sample's cells of one column are.
#[derive(Default)]
struct Census<'a> {
    n_filled: usize,
    /// Those that hold the name of one of their row's sides.
    n_names: usize,
    n_score_lines: usize,
    /// Draws and unplayed matches.
    n_neutral: usize,
    has_draw_word: bool,
    has_half_points: bool,
    /// The other different cells, each with its words and its count.
    worded: Vec<(&'a str, [String; 2], usize)>,
}

impl<'a> Census<'a> {
    fn of(survey: &Survey<'a>, sides: &Sides, column: usize) -> Self {
        /// A column with more different cells than this holds no words for sides.
        const MOST_WORDS: usize = 300;
        const LONGEST_WORD: usize = 40;

        let mut census = Self::default();
        let mut counts: HashMap<&str, usize> = HashMap::new();
        let [first, second] = sides.columns.map(|side| survey.names(side));
        let rows = survey.names(column).iter().zip(first.iter().zip(second));
        for ((name, (first, second)), cell) in rows.zip(survey.table.cells(column)) {
            if !cells::is_missing(cell) {
                census.n_filled += 1;
                census.n_names += usize::from(name == first || name == second);
                *counts.entry(cell).or_default() += 1;
            }
        }
        for (&cell, &count) in counts.iter().filter(|(cell, _)| cell.len() <= LONGEST_WORD) {
            if verdict::of_score_line(cell).is_some() {
                census.n_score_lines += count;
                census.has_half_points |= cell.contains("1/2") || cell.contains('½');
            } else if verdict::is_draw(cell) || verdict::is_unplayed(cell) {
                census.n_neutral += count;
                census.has_draw_word |= verdict::is_draw(cell);
            } else if counts.len() <= MOST_WORDS {
                census.worded.push((cell, words_of(cell), count));
            }
        }
        census
    }

    fn explained_by(&self, scheme: &Scheme) -> usize {
        let explained =
            self.worded.iter().filter(|(cell, words, _)| scheme.read_cell(cell, words).is_some());
        explained.map(|(.., count)| count).sum()
    }

    fn uses(&self, list: &str) -> bool {
        self.worded.iter().any(|(_, words, _)| is_in(&words[1], list))
    }
}

/// What a scheme is worth, given the rest of the column and its heading.
fn refine(
    meaning: Meaning,
    scheme: &Scheme,
    census: &Census<'_>,
    sides: &Sides,
    heading: &str,
    has_owner: bool,
) -> Meaning {
    const WINNING: [&str; 9] =
        ["win", "won", "chose", "prefer", "better", "select", "pick", "loss", "lost"];
    if meaning == Meaning::NamesSide {
        // Under `result`, 0 and 1 are likelier points than the numbers of `player0` and `player1`.
        let may_be_points = sides.marks == ["0", "1"]
            && census.uses("0 1")
            && !headings::is_winner(heading)
            && !headings::is_choice(heading);
        let has_draws = census.has_draw_word || census.uses(scheme.draw);
        return match (may_be_points, has_draws) {
            (true, _) => Meaning::Coded,
            (_, true) => Meaning::Evident,
            _ => Meaning::NamesSide,
        };
    }
    let says_winning = WINNING.iter().any(|word| squashed(heading).contains(word));
    let has_half_points = census.uses("0.5");
    if !scheme.is_result() {
        let counts_sides = sides.marks == ["1", "2"] && census.uses("1") && census.uses("2");
        if counts_sides { Meaning::NamesSide } else { Meaning::Coded }
    } else if has_owner && (says_winning || has_half_points) {
        Meaning::Evident
    } else if has_half_points {
        Meaning::NamesSide
    } else {
        Meaning::Coded
    }
}

/// Whether the heading says that the column is about losing.
pub(super) fn says_loser(heading: &str) -> bool {
    const WORDS: &str =
        "loser losing lose loses loss lost less least not worse worst defeated beaten rejected";
    let is_both = headings::mentions(heading, "win won winner wins");
    headings::is_loser(heading) || headings::mentions(heading, WORDS) && !is_both
}

/// The side whose result a heading such as `away_result`, `HomeWin` or `chose_b` announces.
fn owner(heading: &str, sides: &Sides) -> Option<usize> {
    let whole = squashed(heading);
    let words = tokens(heading);
    let is_named = |&side: &usize| {
        let mark = &sides.marks[side];
        // A letter or a digit counts only as a word of its own.
        words.iter().any(|word| word == mark || word == ["first", "second"][side])
            || mark.len() > 2 && whole.contains(mark)
    };
    let mut named = (0..2).filter(is_named);
    // In `a_beats_b` the side that comes first is the owner.
    let place = |&side: &usize| words.iter().position(|word| *word == sides.marks[side]);
    match (named.next(), named.next()) {
        (Some(_), Some(_)) => (0..2).filter(|side| place(side).is_some()).min_by_key(place),
        (only, _) => only,
    }
}
