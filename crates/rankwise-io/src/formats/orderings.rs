//! Items listed best first, in a column for each position or in one cell.

use super::table::Body;
use crate::BallotRule;
use crate::collect::{Collector, Names};
use crate::detect::Question;
use crate::error::{Fault, Result, quoted};
use crate::text::cells::{self, trim};
use crate::{Layout, ReadAs};

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Skipped,
    Overvote,
}

#[inline]
fn mark(cell: &str) -> Option<Mark> {
    let is = |words: &[&str]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
    if is(&["undervote", "skipped"]) {
        Some(Mark::Skipped)
    } else {
        is(&["overvote"]).then_some(Mark::Overvote)
    }
}

pub(crate) fn is_invalid_mark(cell: &str) -> bool {
    mark(cell).is_some()
}

/// The names in `B > C = A` or `B;C;A;`, each with whether it ties with the one before.
pub(crate) fn split_list(cell: &str) -> impl Iterator<Item = (&str, bool)> {
    let groups = cell.split(if cell.contains('>') || !cell.contains(';') { '>' } else { ';' });
    let ties = cell.contains('>') || !cell.contains(';');
    groups.map(trim).filter(|group| !group.is_empty()).flat_map(move |group| {
        let tied = ties && group.split('=').all(|name| !["", "'"].contains(&trim(name)));
        group
            .split(move |c| tied && c == '=')
            .enumerate()
            .map(|(index, name)| (trim(name), index > 0))
    })
}

/// `7.0` and `7` are one id.
pub(super) fn item_name(cell: &str) -> &str {
    let whole = cell.split_once(['.', ',']).filter(|(digits, zeros)| {
        digits.parse::<u32>().is_ok() && zeros.len() < 3 && zeros.bytes().all(|b| b == b'0')
    });
    cells::name(whole.map_or(cell, |(digits, _)| digits))
}

/// Builds one ordering after another, under the rule for ballots if there is one.
#[derive(Default)]
struct Lister {
    rule: Option<BallotRule>,
    entries: Vec<(u32, u32)>,
    listed: Vec<bool>,
    /// Ballots with an overvote, with a skipped position before a name, with a repeated name, and
    /// that lost names.
    affected: [usize; 4],
}

impl Lister {
    /// Takes each position's cell, whether it ties with the one before, and a label for errors.
    /// Returns whether positions are left empty between names.
    fn list<'a>(
        &mut self,
        cells: impl Iterator<Item = (&'a str, bool, usize)>,
        names: &mut Names,
    ) -> std::result::Result<bool, (crate::ReadError, usize)> {
        self.entries.drain(..).for_each(|entry| self.listed[entry.0 as usize] = false);
        let (mut position, mut group, mut skipped, mut stopped, mut seen) =
            (0, 0, 0, false, [false; 4]);
        for (cell, tied, column) in cells {
            let mark = mark(cell);
            if mark.is_some() && self.rule.is_none() {
                return Err((
                    Fault::Ambiguous.says(format!(
                        "{} marks a cast vote record; choose --ballot-rule stop or skip",
                        quoted(cell)
                    )),
                    column,
                ));
            }
            if cell.is_empty() || mark.is_some() {
                skipped = if mark == Some(Mark::Overvote) { 0 } else { skipped + 1 };
                seen[0] |= mark == Some(Mark::Overvote);
                stopped |= self.rule == Some(BallotRule::Stop) && (seen[0] || skipped > 1);
                position += u32::from(self.rule.is_none());
                continue;
            }
            let item = names.intern(item_name(cell)).map_err(|error| (error, column))?;
            self.listed.resize(self.listed.len().max(names.list.len()), false);
            let repeated = self.listed[item as usize];
            if repeated && self.rule.is_none() {
                let message = format!(
                    "{} is listed twice; remove one, or for ballots pass --ballot-rule",
                    quoted(cell)
                );
                return Err((Fault::Row.says(message), column));
            }
            seen = [
                seen[0],
                seen[1] || std::mem::take(&mut skipped) > 0,
                seen[2] || repeated,
                seen[3] || stopped && !repeated,
            ];
            if !repeated && !stopped {
                group = if tied { group } else { position };
                self.listed[item as usize] = true;
                self.entries.push((item, group));
                position += 1;
            }
        }
        self.affected.iter_mut().zip(seen).for_each(|(count, seen)| *count += usize::from(seen));
        Ok(self.rule.is_none() && seen[1])
    }

    fn report(&self, collector: &mut Collector<'_>) {
        let [overvotes, skips, repeats, cut] = self.affected;
        let rule = match self.rule {
            None => return,
            Some(BallotRule::Stop) => format!(
                "{cut} lost names by stopping at an overvote or two skips; --ballot-rule skip keeps them"
            ),
            Some(_) => {
                "invalid marks were passed over; --ballot-rule stop ends a ballot there".into()
            }
        };
        collector.report.notes.push(format!("ballots with an overvote: {overvotes}, with a skipped position: {skips}, with a repeated name: {repeats}; {rule}"));
    }
}

pub(super) fn read_positions(
    body: &mut Body<'_, '_>,
    blocks: &[Question],
    numbered: bool,
    collector: &mut Collector<'_>,
) -> Result<()> {
    let (options, table) = (collector.options, body.table);
    let has_marks = table.rows.iter().any(|row| {
        blocks
            .iter()
            .flat_map(|block| &block.columns)
            .any(|&column| is_invalid_mark(row.cell(column)))
    });
    let mut lister = Lister {
        rule: options.ballot_rule.or(has_marks.then_some(BallotRule::Stop)),
        ..Lister::default()
    };
    collector.report.read_as = if lister.rule.is_some() {
        ReadAs::CastVoteRecord
    } else {
        ReadAs::Table(Layout::Orderings)
    };
    let name = |block: &Question| if blocks.len() > 1 { block.name.clone() } else { String::new() };
    collector.blocks = blocks.iter().map(|block| (name(block), Names::open())).collect();
    let is_pad = |cell: &str| {
        cells::is_missing(cell)
            || numbered && (cell == "-99" || !options.zero_based && item_name(cell) == "0")
    };
    // Without headings, a later row may be longer than any in the sample.
    let known = if table.has_header || body.plan.weight.is_some() {
        usize::MAX
    } else {
        table.widest().max(table.width)
    };
    let mut has_holes = vec![false; blocks.len()];
    body.read_answers(collector, |row, collector| {
        for (index, block) in blocks.iter().enumerate() {
            let columns = block.columns.iter().copied().chain(known..row.record.len());
            let cells = columns.map(|column| {
                (
                    Some(row.record.cell(column)).filter(|cell| !is_pad(cell)).unwrap_or(""),
                    false,
                    column,
                )
            });
            let skips = lister
                .list(cells, &mut collector.blocks[index].1)
                .map_err(|(error, column)| error.in_column(&table.label(column)))?;
            has_holes[index] |= skips;
            collector.add_part(&lister.entries, skips);
        }
        Ok(())
    })?;
    let lacks_items =
        |index: usize| blocks[index].columns.len() > collector.blocks[index].1.list.len();
    if (0..blocks.len()).any(|index| has_holes[index] && lacks_items(index)) {
        collector.report.notes.push("there are more positions than items, and some were read as empty; if NA or a like mark is an item, rename it".into());
    }
    lister.report(collector);
    Ok(())
}

pub(super) fn read_lists(
    body: &mut Body<'_, '_>,
    column: usize,
    collector: &mut Collector<'_>,
) -> Result<()> {
    let mut lister = Lister { rule: collector.options.ballot_rule, ..Lister::default() };
    collector.report.read_as = ReadAs::Table(Layout::Orderings);
    collector.blocks = vec![(String::new(), Names::open())];
    body.read_answers(collector, |row, collector| {
        let cell =
            Some(row.record.cell(column)).filter(|cell| !cells::is_missing(cell)).unwrap_or("");
        let cells = split_list(cell).map(|(name, tied)| (name, tied, column));
        lister
            .list(cells, &mut collector.blocks[0].1)
            .map_err(|(error, _)| error.in_column(&row.table.label(column)))?;
        collector.add_part(&lister.entries, false);
        Ok(())
    })?;
    lister.report(collector);
    Ok(())
}
