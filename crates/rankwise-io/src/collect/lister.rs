//! Turns what stands at each position of a list or a ballot into an ordering.

use super::answers::Form;
use super::names::{Names, without_id};
use crate::BallotRule;
use crate::error::{Fault, Result, quoted};
use crate::text::cells::{self, is_any_of, key, trim};
use std::collections::HashSet;

/// What stands at one position.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    Item(u32),
    /// An item that ties with the one before.
    Tied(u32),
    Empty,
    Overvote,
}

fn invalid_mark(cell: &str) -> Option<Mark> {
    if is_any_of(cell, &["(blank)", "no selection", "no ranking"]) {
        return Some(Mark::Empty);
    }
    let cell = cell.trim_matches(['$', '[', ']', '(', ')']);
    if is_any_of(cell, &["undervote", "under vote", "undervotes", "skipped"]) {
        Some(Mark::Empty)
    } else if is_any_of(cell, &["overvote", "over vote", "overvotes"]) {
        Some(Mark::Overvote)
    } else {
        None
    }
}

/// Whether the cell is a word that only a cast vote record holds.
pub(crate) fn is_invalid_mark(cell: &str) -> bool {
    invalid_mark(cell).is_some()
}

/// The keys of the names in an overvote that is written as `A|B`.
pub(crate) fn overvoted_names(cell: &str) -> Option<Vec<String>> {
    if !cell.contains('|') {
        return None;
    }
    let names = cell.split('|').map(trim).map(|name| without_id(name).unwrap_or(name));
    names.map(|name| (!name.is_empty()).then(|| key(name))).collect()
}

/// What can be wrong with a ballot: as flags for one, or as counts for all.
#[derive(Debug, Clone, Copy, Default)]
struct Flaws<T> {
    overvote: T,
    /// An empty position before a name.
    skip: T,
    repeat: T,
    /// A name after the place where the ballot stopped.
    lost_name: T,
}

/// Builds one ordering after another, under the rule for ballots if there is one.
#[derive(Debug, Default)]
pub(crate) struct Lister {
    rule: Option<BallotRule>,
    /// The keys of names that are known to stand alone somewhere in the file.
    lone_names: HashSet<String>,
    entries: Vec<(u32, u32)>,
    is_listed: Vec<bool>,
    position: u32,
    /// The empty positions since the last that held anything.
    empty_run: u32,
    has_stopped: bool,
    flaws: Flaws<bool>,
    totals: Flaws<usize>,
}

impl Lister {
    pub(crate) fn new(rule: Option<BallotRule>, lone_names: HashSet<String>) -> Self {
        Self { rule, lone_names, ..Self::default() }
    }

    /// What a filled cell stands for.
    #[inline]
    pub(crate) fn mark(&self, cell: &str, names: &mut Names) -> Result<Mark> {
        match names.known(cell) {
            Some(item) => Ok(Mark::Item(item)),
            None => self.new_mark(cell, names),
        }
    }

    fn new_mark(&self, cell: &str, names: &mut Names) -> Result<Mark> {
        // A bar may also be part of a name, so outside ballots every name beside it must be known.
        let is_known = |name: &String| self.lone_names.contains(name) || names.has(name);
        let is_overvote = overvoted_names(cell).is_some_and(|parts| match self.rule {
            Some(_) => parts.iter().any(is_known),
            None => parts.iter().all(is_known),
        });
        // Anywhere else these words may be names.
        let on_ballot = |words: &[&str]| self.rule.is_some() && is_any_of(cell, words);
        let overvote = (is_overvote || on_ballot(&["over"])).then_some(Mark::Overvote);
        let skip = on_ballot(&["blank", "under", "--"]).then_some(Mark::Empty);
        match invalid_mark(cell).or(overvote).or(skip) {
            None => names.intern(cells::name(cell)).map(Mark::Item),
            Some(mark) if self.rule.is_some() => Ok(mark),
            Some(_) => Err(Fault::Ambiguous.says(format!(
                "{} marks a cast vote record; choose --ballot-rule stop or skip",
                quoted(cell)
            ))),
        }
    }

    /// Begins the next list.
    #[inline]
    pub(crate) fn start(&mut self) {
        for (item, _) in self.entries.drain(..) {
            self.is_listed[item as usize] = false;
        }
        self.position = 0;
        self.empty_run = 0;
        self.has_stopped = false;
        self.flaws = Flaws::default();
    }

    /// Takes the next position. `name` is for the error about an item that is listed twice.
    #[inline]
    pub(crate) fn push(&mut self, mark: Mark, name: &str) -> Result<()> {
        let stops = self.rule == Some(BallotRule::Stop);
        let item = match mark {
            Mark::Item(item) | Mark::Tied(item) => item,
            Mark::Empty => {
                self.empty_run += 1;
                self.has_stopped |= stops && self.empty_run > 1;
                // Without a rule for ballots, an empty position may be a gap.
                self.position += u32::from(self.rule.is_none());
                return Ok(());
            }
            Mark::Overvote => {
                self.empty_run = 0;
                self.flaws.overvote = true;
                self.has_stopped |= stops;
                return Ok(());
            }
        };
        self.flaws.skip |= std::mem::take(&mut self.empty_run) > 0;
        if self.is_listed.len() <= item as usize {
            self.is_listed.resize(item as usize + 1, false);
        }
        if self.is_listed[item as usize] {
            self.flaws.repeat = true;
            return self.rule.map(drop).ok_or_else(|| {
                Fault::Row.says(format!(
                    "{} is listed twice; remove one, or for ballots pass --ballot-rule",
                    quoted(name)
                ))
            });
        }
        if self.has_stopped {
            self.flaws.lost_name = true;
            return Ok(());
        }
        let position = match (mark, self.entries.last()) {
            (Mark::Tied(_), Some(&(_, above))) => above,
            _ => self.position,
        };
        self.is_listed[item as usize] = true;
        self.entries.push((item, position));
        self.position += 1;
        Ok(())
    }

    /// Takes a position at which all of `items` are marked.
    pub(crate) fn push_marked(&mut self, items: &[u32]) -> Result<()> {
        let mark = match *items {
            [] => Mark::Empty,
            [item] => Mark::Item(item),
            _ => Mark::Overvote,
        };
        self.push(mark, "")
    }

    /// Ends the list, and gives its (item, position) entries.
    #[inline]
    pub(crate) fn finish(&mut self) -> (&[(u32, u32)], Form) {
        self.totals.overvote += usize::from(self.flaws.overvote);
        self.totals.skip += usize::from(self.flaws.skip);
        self.totals.repeat += usize::from(self.flaws.repeat);
        self.totals.lost_name += usize::from(self.flaws.lost_name);
        (&self.entries, Form::of_ranks(self.rule.is_none() && self.flaws.skip))
    }

    /// How many ballots the rule affected.
    pub(crate) fn note(&self) -> Option<String> {
        let Flaws { overvote, skip, repeat, lost_name } = self.totals;
        let effect = match self.rule? {
            BallotRule::Stop => format!(
                "{lost_name} lost names by stopping at an overvote or two skips; --ballot-rule skip keeps them"
            ),
            BallotRule::Skip => {
                "invalid marks were passed over; --ballot-rule stop ends a ballot there".into()
            }
        };
        Some(format!(
            "ballots with an overvote: {overvote}, with a skipped position: {skip}, with a repeated name: {repeat}; {effect}"
        ))
    }
}
