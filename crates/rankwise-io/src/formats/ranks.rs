//! A column for each item.

use super::table::{Body, Row};
use crate::collect::{Collector, Names};
use crate::detect::Question;
use crate::error::{Fault, Result, quoted, some_of};
use crate::text::cells::{self, Numbers, Rank};
use crate::{Layout, ReadAs};
use rankwise_data::Unranked;

/// Turns (item, doubled rank) into (item, position), in rising position. Returns whether the ranks
/// skip positions, or the item whose rank cannot be.
pub(super) fn to_positions(entries: &mut [(u32, u32)]) -> std::result::Result<bool, u32> {
    entries.sort_unstable_by_key(|&(item, rank)| (rank, item));
    let (mut above, mut previous, mut skips) = (0, 0, false);
    for group in entries.chunk_by(|a, b| a.1 == b.1) {
        let (rank, size) = (group[0].1, group.len() as u32);
        if rank % 2 == 1 && size % 2 == 1 {
            return Err(group[0].0);
        }
        // Ties may take their first, middle or last position, or the next number.
        skips |= ![2 * (above + 1), 2 * above + size + 1, 2 * (above + size), previous + 2]
            .contains(&rank);
        (above, previous) = (above + size, rank);
    }
    let mut above = 0;
    for group in entries.chunk_by_mut(|a, b| a.1 == b.1) {
        let (rank, size) = (group[0].1, group.len() as u32);
        let stated = if rank % 2 == 1 { rank.saturating_sub(size + 1) / 2 } else { rank / 2 - 1 };
        group.iter_mut().for_each(|entry| entry.1 = if skips { stated } else { above });
        above += size;
    }
    Ok(skips)
}

pub(super) fn not_a_rank(cell: &str) -> crate::ReadError {
    Fault::Row.says(format!("{} is not a rank; use 1, 2, 3 and so on, with halves only for ties, or leave the cell empty", quoted(cell)))
}

struct Parser {
    entries: Vec<(u32, u32)>,
    sorted: Vec<(u32, u32)>,
    zero_based: bool,
    /// Whether a rank may exceed the number of items.
    order_only: bool,
}

impl Parser {
    #[inline]
    fn ranks(&mut self, row: Row<'_>, block: &Question) -> Result<bool> {
        let n = block.columns.len();
        let place = |error: crate::ReadError, column| error.in_column(&row.table.label(column));
        self.entries.clear();
        for (&column, item) in block.columns.iter().zip(0..) {
            match cells::rank(row.record.raw(column), self.zero_based) {
                Rank::Missing => {}
                Rank::Doubled(rank) if rank as usize <= 2 * n || self.order_only => {
                    self.entries.push((item, rank))
                }
                Rank::Doubled(_) => {
                    let beyond = if self.zero_based {
                        "too high, under --zero-based, for"
                    } else {
                        "more than the"
                    };
                    let message = format!(
                        "rank {} is {beyond} {n} items; correct it, or pass --layout ratings for scores, or --unranked unknown if ranks give order only",
                        row.record.cell(column)
                    );
                    return Err(place(Fault::Row.says(message), column));
                }
                _ => return Err(place(not_a_rank(row.record.cell(column)), column)),
            }
        }
        // The usual row holds 1 to k, and needs no sorting.
        self.sorted.clear();
        self.sorted.resize(self.entries.len(), (0, u32::MAX));
        for &(item, rank) in self.entries.iter().filter(|entry| entry.1 % 2 == 0) {
            if let Some(slot) = self.sorted.get_mut(rank as usize / 2 - 1) {
                *slot = (item, rank / 2 - 1);
            }
        }
        if self.sorted.iter().all(|slot| slot.1 != u32::MAX) {
            return Ok(false);
        }
        self.sorted.copy_from_slice(&self.entries);
        to_positions(&mut self.sorted).map_err(|item| {
            let column = block.columns[item as usize];
            place(not_a_rank(row.record.cell(column)), column)
        })
    }

    fn ratings(&mut self, row: Row<'_>, block: &Question, numbers: Numbers) -> Result<bool> {
        let (mut items, mut scores) = (Vec::new(), Vec::new());
        for (&column, item) in block.columns.iter().zip(0..) {
            let score = numbers
                .rating(row.record.cell(column))
                .map_err(|error| error.in_column(&row.table.label(column)))?;
            items.extend(score.map(|_| item));
            scores.extend(score);
        }
        let ranks = rankwise_perm::ranks_from_ratings(&scores).unwrap_or_default();
        self.sorted = items.into_iter().zip(ranks).collect();
        self.sorted.sort_by_key(|entry| entry.1);

        Ok(false)
    }
}

pub(super) fn read(
    body: &mut Body<'_, '_>,
    blocks: &[Question],
    ratings: bool,
    narrowed: bool,
    collector: &mut Collector<'_>,
) -> Result<()> {
    let options = collector.options;
    collector.report.read_as = ReadAs::Table(if ratings { Layout::Ratings } else { Layout::Ranks });
    collector.blocks = blocks
        .iter()
        .map(|block| (block.name.clone(), Names::declared(block.items.clone())))
        .collect();
    (collector.narrowed, collector.unseen_by_default) = (narrowed, ratings);
    let order_only = narrowed || options.unranked == Some(Unranked::Unknown);
    let (numbers, mut parser) = (
        body.numbers,
        Parser {
            entries: Vec::new(),
            sorted: Vec::new(),
            zero_based: options.zero_based,
            order_only,
        },
    );
    let mut ranked: Vec<Vec<bool>> =
        blocks.iter().map(|block| vec![false; block.items.len()]).collect();
    body.read_answers(collector, |row, collector| {
        for (block, ranked) in blocks.iter().zip(&mut ranked) {
            let skips = if ratings {
                parser.ratings(row, block, numbers)
            } else {
                parser.ranks(row, block)
            }?;
            parser.sorted.iter().for_each(|entry| ranked[entry.0 as usize] = true);
            collector.add_part(&parser.sorted, skips);
        }
        Ok(())
    })?;
    if options.layout.is_none() && 2 * collector.report.rows_with_ties > collector.report.rows_used
    {
        collector.report.notes.push("most rows have ties; if the numbers are scores and the highest is best, pass --layout ratings".into());
    }
    let items = blocks.iter().flat_map(|block| &block.items).zip(ranked.concat());
    let never: Vec<_> = items.filter(|item| !item.1).map(|item| item.0).collect();
    if !never.is_empty() {
        collector.report.notes.push(format!(
            "taken as an item that nobody ranked: {}; --ignore leaves a column out",
            some_of(&never, never.len())
        ));
    }
    Ok(())
}
