//! ABIF, the Aggregated Ballot Information Format.
//!
//! ```text
//! {"title": "Drinks"}     metadata, which is passed over
//! =T:[Green tea]          a short token for a name
//! 5:Coffee>T=[Iced milk]  a count and an order
//! 2:Coffee/3,T/5          or scores, of which the highest is best
//! ```

use crate::collect::{Collector, Form, JudgeId, Lister, Mark, Names};
use crate::error::{Fault, Result, quoted};
use crate::text::lines::Lines;
use crate::text::numbers::Numbers;
use crate::text::ranks::from_scores;
use crate::text::stream::whole_lines;
use crate::{Decimal, ReadAs};
use std::collections::{HashMap, HashSet};

/// One candidate on a ballot.
struct Choice<'a> {
    /// The sign before it; `>` for the first.
    sign: char,
    name: &'a str,
    score: Option<&'a str>,
}

/// The name at the start of `text`, in brackets, in quotes or bare, and what follows it.
fn take_name<'a>(text: &'a str, ends: &[char]) -> Option<(&'a str, &'a str)> {
    let text = text.trim_start();
    let (name, rest) = if let Some(inner) = text.strip_prefix('[') {
        inner.split_once(']')?
    } else if let Some(inner) = text.strip_prefix('"') {
        inner.split_once('"')?
    } else {
        text.split_at(text.find(ends).unwrap_or(text.len()))
    };
    Some((name.trim(), rest.trim_start())).filter(|(name, _)| !name.is_empty())
}

fn is_end(rest: &str) -> bool {
    rest.is_empty() || rest.starts_with('#')
}

fn choices(order: &str) -> Option<Vec<Choice<'_>>> {
    const ENDS: [char; 5] = ['>', '=', ',', '/', '#'];
    let mut choices = Vec::new();
    let mut rest = order.trim_start();
    let mut sign = '>';
    while !is_end(rest) {
        let name;
        (name, rest) = take_name(rest, &ENDS)?;
        let mut score = None;
        if let Some(scored) = rest.strip_prefix('/') {
            let (digits, after) = scored.split_at(scored.find(ENDS).unwrap_or(scored.len()));
            score = Some(digits.trim());
            rest = after;
        }
        choices.push(Choice { sign, name, score });
        if !is_end(rest) {
            sign = rest.chars().next().filter(|sign| ['>', '=', ','].contains(sign))?;
            rest = rest[1..].trim_start();
        }
    }
    Some(choices)
}

/// A ballot line's count and order.
fn ballot(line: &str) -> Option<(&str, &str)> {
    let (count, order) = line.split_once([':', '*'])?;
    count.trim().parse::<f64>().is_ok().then_some((count.trim(), order))
}

/// The token and the name in `=T:[Green tea]`, or in the older `[Green tea]: T`.
fn declaration(line: &str) -> Option<(&str, &str)> {
    let (before, rest) = take_name(line.strip_prefix('=').unwrap_or(line), &[':'])?;
    let (after, rest) = take_name(rest.strip_prefix(':')?, &['#'])?;
    match line.chars().next()? {
        '=' if is_end(rest) => Some((before, after)),
        '[' if is_end(rest) => Some((after, before)),
        _ => None,
    }
}

fn is_passed_over(line: &str) -> bool {
    line.is_empty() || line.starts_with(['#', '{', '@'])
}

/// Whether most lines are a count, a colon and an order. A time such as `10:15,Tea,Milk` is not.
pub(crate) fn recognise(head: &str) -> bool {
    const LINES: usize = 200;
    let is_ballot = |line: &&str| {
        let choices = ballot(line).and_then(|(_, order)| choices(order));
        choices.is_some_and(|choices| {
            let starts_like_minutes = choices.first().is_some_and(|first| {
                first.name.starts_with(|c: char| c.is_ascii_digit())
                    && first.name.contains([';', '\t', ':'])
            });
            !starts_like_minutes
                && choices.iter().all(|choice| choice.sign != ',' || choice.score.is_some())
        })
    };
    let lines =
        whole_lines(head).filter(|line| !is_passed_over(line) && declaration(line).is_none());
    let lines: Vec<&str> = lines.take(LINES).collect();
    let starts_so = lines.first().is_some_and(|line| ballot(line).is_some());
    starts_so && 2 * lines.iter().copied().filter(is_ballot).count() > lines.len()
}

struct Ballots {
    /// The item of each declared token.
    tokens: HashMap<String, u32>,
    lister: Lister,
    numbers: Numbers,
}

impl Ballots {
    fn declare(&mut self, token: &str, name: &str, names: &mut Names) -> Result<()> {
        if token != name && names.known(token).is_some() || self.tokens.contains_key(token) {
            let message = format!(
                "{} is declared twice, or after its first use; declare it once, above the ballots",
                quoted(token)
            );
            return Err(Fault::Format.says(message));
        }
        self.tokens.insert(token.into(), names.intern(name)?);
        names.confirm();
        Ok(())
    }

    /// A ballot's count and its (item, position) entries.
    fn parse(&mut self, line: &str, names: &mut Names) -> Result<(f64, Vec<(u32, u32)>)> {
        let malformed =
            || Fault::Row.says("expected a count, a colon and an order, as in 3:Tea>Milk=Juice");
        let (count, order) = ballot(line).ok_or_else(malformed)?;
        let count = self.numbers.weight(count)?;
        let choices = choices(order).ok_or_else(malformed)?;
        let is_unordered = choices.iter().any(|choice| choice.sign == ',');
        let mut scores = Vec::new();
        self.lister.start();
        for Choice { sign, name, score } in choices {
            let item =
                self.tokens.get(name).map_or_else(|| names.intern(name), |&item| Ok(item))?;
            self.lister
                .push(if sign == '=' { Mark::Tied(item) } else { Mark::Item(item) }, name)?;
            if is_unordered && scores.iter().all(|&(other, _)| other != item) {
                let unscored = || {
                    Fault::Row.says(format!(
                        "{} has neither a score nor a place; use > between names",
                        quoted(name)
                    ))
                };
                scores.push((item, self.numbers.parse(score.ok_or_else(unscored)?)?));
            }
        }
        let (entries, _) = self.lister.finish();
        Ok((count, if is_unordered { from_scores(&mut scores, false) } else { entries.to_vec() }))
    }
}

pub(crate) fn read(mut lines: Lines<'_>, collector: &mut Collector<'_>) -> Result<()> {
    collector.report.read_as = ReadAs::Abif;
    collector.set_names(Names::open());
    let mut ballots = Ballots {
        tokens: HashMap::new(),
        lister: Lister::new(collector.options.ballot_rule, HashSet::new()),
        numbers: Numbers::new(Some(Decimal::Point), None, std::iter::empty()),
    };
    let mut n_lines = 0;
    let mut counts_number_lines = true;
    while let Some((number, line)) = lines.next()? {
        let line = line.trim();
        if is_passed_over(line) {
            continue;
        }
        if let Some((token, name)) = declaration(line) {
            ballots.declare(token, name, collector.names()).map_err(|error| error.at(number))?;
            continue;
        }
        let count = ballots.parse(line, collector.names()).map(|(count, entries)| {
            collector.add_part(&entries, Form::Ranked);
            count
        });
        n_lines += 1;
        counts_number_lines &= count == Ok(f64::from(n_lines));
        collector.end_answer(count, number, JudgeId::UNKNOWN)?;
    }
    if counts_number_lines && n_lines > 2 {
        let note = "the numbers before the colons were taken as counts, though they run 1, 2, 3; remove them if they only number the lines";
        collector.report.notes.push(note.into());
    }
    collector.report.notes.extend(ballots.lister.note());
    Ok(())
}
