//! BLT, the ballot file of single-transferable-vote counts.
//!
//! ```text
//! 4 1            candidates and seats
//! -2             withdrawn candidates, if any
//! 5 3 1=4 0      a count, the candidates best first, and 0; `=` ties, `-` skips a place
//! 0              the end of the ballots
//! "Tea"          each candidate's name, and then the title
//! ```

use crate::collect::{Collector, Form, JudgeId, Lister, Mark, Names, made_distinct};
use crate::error::{Fault, Result, check_items, quoted, some_of};
use crate::text::lines::Lines;
use crate::text::numbers::Numbers;
use crate::text::stream::{is_cut, whole_lines};
use crate::{Decimal, ReadAs};
use std::collections::HashSet;

/// The line up to a `#` that is outside quotes.
fn without_comment(line: &str) -> &str {
    let mut is_quoted = false;
    let starts_comment = |c: char| {
        is_quoted ^= c == '"';
        c == '#' && !is_quoted
    };
    line.split(starts_comment).next().unwrap_or(line).trim()
}

fn sizes(line: &str) -> Option<[usize; 2]> {
    let numbers: Vec<usize> =
        line.split_whitespace().map(|word| word.parse().ok()).collect::<Option<_>>()?;
    numbers.try_into().ok()
}

fn is_withdrawal(line: &str) -> bool {
    line.split_whitespace()
        .all(|word| word.strip_prefix('-').is_some_and(|id| id.parse::<u32>().is_ok()))
}

/// Whether two sizes are followed by lines that end in 0, and then by names or by more than the head holds.
pub(crate) fn recognise(head: &str) -> bool {
    let mut lines = whole_lines(head).map(without_comment).filter(|line| !line.is_empty());
    if lines.next().and_then(sizes).is_none() {
        return false;
    }
    let mut n_ballots = 0;
    let mut n_others = 0;
    for line in lines.skip_while(|line| is_withdrawal(line)) {
        if line == "0" || line.starts_with('"') {
            return n_ballots > n_others;
        }
        let ends_in_zero = line.split_whitespace().next_back() == Some("0");
        *(if ends_in_zero { &mut n_ballots } else { &mut n_others }) += 1;
    }
    is_cut(head) && n_ballots > 100 * n_others
}

struct Ballots {
    /// For each candidate's number less 1, its item, unless it has withdrawn.
    items: Vec<Option<u32>>,
    lister: Lister,
    numbers: Numbers,
}

impl Ballots {
    fn item(&self, id: &str) -> Result<Option<u32>> {
        let index = id.parse::<usize>().ok().and_then(|id| id.checked_sub(1));
        index.and_then(|index| self.items.get(index).copied()).ok_or_else(|| {
            let count = self.items.len();
            Fault::Row.says(format!(
                "{} is not a candidate's number from 1 to {count}; correct it",
                quoted(id)
            ))
        })
    }

    /// Lists a ballot's candidates, and returns its count.
    fn parse(&mut self, line: &str) -> Result<f64> {
        // A ballot may begin with its id in brackets.
        let ballot = line
            .strip_prefix('(')
            .and_then(|rest| rest.split_once(')'))
            .map_or(line, |(_, rest)| rest);
        let mut words = ballot.split_whitespace();
        let count = self.numbers.weight(words.next().unwrap_or(""))?;
        if words.next_back() != Some("0") {
            return Err(Fault::Row.says("the ballot does not end in 0; add it"));
        }
        for place in words {
            if place == "-" {
                self.lister.push(Mark::Empty, place)?;
                continue;
            }
            let mut is_tied = false;
            for id in place.split('=') {
                let Some(item) = self.item(id)? else { continue };
                self.lister.push(if is_tied { Mark::Tied(item) } else { Mark::Item(item) }, id)?;
                is_tied = true;
            }
        }
        Ok(count)
    }
}

/// The names on one line: each in quotes, or else the whole line.
fn names_in(line: &str) -> Vec<String> {
    let Some(inner) = line.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else {
        return vec![line.into()];
    };
    // Scottish councils write `"Jo SMITH" "Party"` on a line, so the caller decides what several mean.
    inner.split("\" \"").map(|name| name.replace("\"\"", "\"").trim().to_owned()).collect()
}

fn read_names(lines: &mut Lines<'_>, count: usize) -> Result<Vec<String>> {
    let mut by_line: Vec<Vec<String>> = Vec::new();
    while by_line.len() <= count
        && let Some((_, line)) = lines.next()?
    {
        let line = without_comment(line);
        by_line.extend((!line.is_empty()).then(|| names_in(line)));
    }
    let mut names: Vec<String> = if by_line.len() >= count {
        by_line.into_iter().filter_map(|names| names.into_iter().next()).collect()
    } else {
        by_line.concat()
    };
    if names.len() < count {
        return Err(Fault::Format.says(format!(
            "the file names {} of its {count} candidates; check that it is whole",
            names.len()
        )));
    }
    names.truncate(count);
    Ok(made_distinct((1..).zip(names)))
}

pub(crate) fn read(mut lines: Lines<'_>, collector: &mut Collector<'_>) -> Result<()> {
    collector.report.read_as = ReadAs::Blt;
    let mut ballots = Ballots {
        items: Vec::new(),
        lister: Lister::new(collector.options.ballot_rule, HashSet::new()),
        numbers: Numbers::new(Some(Decimal::Point), None, std::iter::empty()),
    };
    let mut has_sizes = false;
    loop {
        let Some((number, line)) = lines.next()? else {
            return Err(Fault::Format.says("the ballots do not end in a line with 0 and the names; check that the file is whole"));
        };
        let line = without_comment(line);
        if line.is_empty() {
            continue;
        } else if line == "0" {
            break;
        } else if line.starts_with('"') {
            return Err(Fault::Format
                .says("the names begin before the ballots end; add a line with 0 above them")
                .at(number));
        } else if !std::mem::replace(&mut has_sizes, true) {
            let [count, _seats] = sizes(line).unwrap_or_default();
            check_items(count).map_err(|error| error.at(number))?;
            ballots.items = vec![Some(0); count];
        } else if collector.blocks.is_empty() && is_withdrawal(line) {
            for id in line.split_whitespace().map(|word| &word[1..]) {
                ballots.item(id).map_err(|error| crate::ReadError {
                    fault: Fault::Format,
                    ..error.at(number)
                })?;
                ballots.items[id.parse::<usize>().unwrap_or(1) - 1] = None;
            }
        } else {
            if collector.blocks.is_empty() {
                ballots
                    .items
                    .iter_mut()
                    .flatten()
                    .zip(0..)
                    .for_each(|(item, number)| *item = number);
                let standing = ballots.items.iter().flatten().count();
                collector.set_names(Names::declared(vec![String::new(); standing]));
            }
            ballots.lister.start();
            let count = ballots.parse(line);
            // A skipped place on a ballot is closed up, and never a gap.
            let (entries, _) = ballots.lister.finish();
            collector.add_part(entries, Form::Ranked);
            collector.end_answer(count, number, JudgeId::UNKNOWN)?;
        }
    }

    let names = read_names(&mut lines, ballots.items.len())?.into_iter().zip(&ballots.items);
    let (standing, withdrawn): (Vec<_>, Vec<_>) = names.partition(|(_, item)| item.is_some());
    collector.set_names(Names::declared(standing.into_iter().map(|(name, _)| name).collect()));
    if !withdrawn.is_empty() {
        let names: Vec<String> = withdrawn.into_iter().map(|(name, _)| name).collect();
        collector
            .report
            .notes
            .push(format!("withdrawn, and left out of every ballot: {}", some_of(&names)));
    }
    collector.report.notes.extend(ballots.lister.note());
    Ok(())
}
