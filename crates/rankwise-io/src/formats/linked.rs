//! Layouts in which a judge's answer takes several rows: pairs and long tables.

use super::orderings::item_name;
use super::questions::Filter;
use super::ranks::{not_a_rank, to_positions};
use super::table::{Body, Row};
use crate::collect::{Collector, Names};
use crate::detect::{LongColumns, PairColumns, are_pair_headings};
use crate::error::{Fault, Result, quoted, some_of};
use crate::text::cells::{self, Rank};
use crate::{Layout, ReadAs};
use rankwise_data::{Rows, Unranked};
use std::collections::{HashMap, HashSet};

struct Judge {
    name: String,
    line: u64,
    weight: f64,
    cells: Vec<String>,
    entries: Vec<(u32, u32)>,
    has_good_row: bool,
}

fn filled<'a>(row: Row<'a>, column: usize, what: &str) -> Result<&'a str> {
    let missing = || {
        Fault::Row
            .says(format!("the {what} is missing; fill it in"))
            .in_column(&row.table.label(column))
    };
    Some(row.record.cell(column))
        .filter(|cell| !cells::is_missing(cell))
        .map(item_name)
        .ok_or_else(missing)
}

/// The winner's and the loser's names.
fn outcome(
    row: Row<'_>,
    PairColumns { winner, loser, rival, .. }: PairColumns,
) -> Result<[&str; 2]> {
    let won = filled(row, winner, "winner")?;
    let Some(rival) = rival else {
        let lost = filled(row, loser, "loser")?;
        if are_pair_headings(won, lost) {
            return Err(Fault::Format.says(
                "this row holds headings; remove the rows above it, or it if it repeats them",
            ));
        }
        return Ok([won, lost]);
    };
    let [first, second] = [filled(row, loser, "side")?, filled(row, rival, "side")?];
    let is_named = |name: &str| cells::key(name) == cells::key(won);
    match [first, second, row.table.heading(loser), row.table.heading(rival)]
        .iter()
        .position(|name| is_named(name))
    {
        Some(0 | 2) => Ok([first, second]),
        Some(_) => Ok([second, first]),
        None => Err(Fault::Row
            .says(format!(
                "{} is neither {} nor {}; name one of them",
                quoted(won),
                quoted(first),
                quoted(second)
            ))
            .in_column(&row.table.label(winner))),
    }
}

/// Gathers each judge's entries to one question, wherever in the file they stand.
fn gather(
    body: &mut Body<'_, '_>,
    (judge_column, question): (usize, Option<usize>),
    collector: &mut Collector<'_>,
    mut entry: impl FnMut(Row<'_>, usize, &mut Names) -> Result<Option<(u32, u32)>>,
) -> Result<Vec<Judge>> {
    let (mut judges, mut by_name) = (Vec::<Judge>::new(), HashMap::new());
    let mut filter = Filter::new(collector.options.block.as_deref());
    body.for_each(collector, |row, collector| {
        let mut add = || {
            row.check_width()?;
            if let Some(column) = question
                && !filter.keeps(filled(row, column, "question")?)
            {
                return Ok(());
            }
            let (name, weight) = (filled(row, judge_column, "judge")?, row.weight()?);
            let index = *by_name.entry(cells::key(name)).or_insert(judges.len());
            if index == judges.len() {
                judges.push(Judge {
                    name: name.into(),
                    line: row.record.line,
                    weight,
                    cells: row.other_cells().collect::<Result<_>>()?,
                    has_good_row: false,
                    entries: Vec::new(),
                });
            }
            if judges[index].weight != weight {
                return Err(Fault::Row.says(format!(
                    "judge {} has another count on line {}; give each judge one",
                    quoted(name),
                    judges[index].line
                )));
            }
            judges[index].entries.extend(entry(row, index, &mut collector.blocks[0].1)?);
            judges[index].has_good_row = true;
            collector.blocks[0].1.confirm();
            Ok(())
        };
        add().or_else(|error| collector.bad_row(error, row.record.line))
    })?;
    question.map_or(Ok(()), |column| filter.finish(&body.table.label(column)))?;
    // A judge whose only rows were bad has been counted with those.
    judges.retain(|judge| judge.has_good_row);
    if collector.keeps_columns() {
        collector.columns.push(rankwise_data::Column::new(body.table.label(judge_column), [""; 0]));
    }
    Ok(judges)
}

fn end_judge(judge: &Judge, weight: Result<f64>, collector: &mut Collector<'_>) -> Result<()> {
    if collector.end_answer(weight, judge.line)? {
        collector
            .columns
            .iter_mut()
            .zip(judge.cells.iter().chain([&judge.name]))
            .for_each(|(column, cell)| column.push(cell));
    }
    Ok(())
}

pub(super) fn read_pairs(
    body: &mut Body<'_, '_>,
    columns @ PairColumns { loser, judge, .. }: PairColumns,
    collector: &mut Collector<'_>,
) -> Result<()> {
    if collector.options.unranked.is_some_and(|unranked| unranked != Unranked::Unknown) {
        return Err(
            Fault::Option.says("a comparison says nothing about other items; drop --unranked")
        );
    }
    (collector.report.read_as, collector.pairs) = (ReadAs::Table(Layout::Pairs), true);
    collector.blocks = vec![(String::new(), Names::open())];
    let pair = |row: Row<'_>, names: &mut Names| {
        let [won, lost] = outcome(row, columns)?;
        let pair = (names.intern(won)?, names.intern(lost)?);
        let same = || {
            Fault::Row.says(format!(
                "{} is compared with itself; correct one side",
                quoted(row.record.cell(loser))
            ))
        };
        if pair.0 == pair.1 { Err(same().in_column(&row.table.label(loser))) } else { Ok(pair) }
    };
    let Some(judge) = judge else {
        return body.read_answers(collector, |row, collector| {
            let pair = pair(row, &mut collector.blocks[0].1)?;
            collector.add_part(&[pair], false);
            Ok(())
        });
    };
    let judges =
        gather(body, (judge, None), collector, |row, _, names| pair(row, names).map(Some))?;
    let (mut rows, mut contradicting) = (Rows::new(collector.blocks[0].1.list.len()), Vec::new());
    for judge in &judges {
        rows.clear();
        let circle = rows
            .push_pairs(&judge.entries)
            .ok()
            .and_then(|()| rows.row(0).contradiction())
            .map(|circle| {
                let names: Vec<_> =
                    circle.iter().map(|&item| &collector.blocks[0].1.list[item as usize]).collect();
                format!(
                    "judge {} prefers {} in a circle",
                    quoted(&judge.name),
                    some_of(&names, names.len())
                )
            });
        collector.add_part(&judge.entries, false);
        let refused = circle.as_ref().filter(|_| collector.options.skip_bad_rows);
        end_judge(
            judge,
            refused.map_or(Ok(judge.weight), |circle| Err(Fault::Row.says(circle))),
            collector,
        )?;
        contradicting.extend(
            circle
                .filter(|_| !collector.options.skip_bad_rows)
                .map(|circle| format!("{circle}, from line {}", judge.line)),
        );
    }
    let (column, comparisons) =
        (body.table.label(judge), judges.iter().map(|judge| judge.entries.len()).sum::<usize>());
    collector.report.notes.push(format!("{comparisons} comparisons were joined into one row for each judge; --ignore {column} takes them one by one"));
    if let Some(first) = contradicting.first() {
        collector.report.notes.push(format!("judges who contradict themselves: {} ({first}); they are kept, and --skip-bad-rows sets them aside", contradicting.len()));
    }
    Ok(())
}

pub(super) fn read_long(
    body: &mut Body<'_, '_>,
    LongColumns { judge, item, rank, ratings, question }: LongColumns,
    collector: &mut Collector<'_>,
) -> Result<()> {
    collector.report.read_as = ReadAs::Table(if ratings { Layout::Ratings } else { Layout::Long });
    collector.unseen_by_default = ratings;
    // With ratings, an entry holds its place in `scores` until all are read.
    let (mut scores, numbers) = (Vec::new(), body.numbers);
    collector.blocks = vec![(String::new(), Names::open())];
    let (mut seen, zero_based) = (HashSet::new(), collector.options.zero_based);
    let judges = gather(body, (judge, question), collector, |row, judge, names| {
        let number = names.intern(filled(row, item, "item")?)?;
        let entry = match cells::rank(row.record.cell(rank), zero_based) {
            _ if ratings => {
                let score = numbers
                    .rating(row.record.cell(rank))
                    .map_err(|error| error.in_column(&row.table.label(rank)))?;
                scores.extend(score);
                score.map(|_| (number, scores.len() as u32 - 1))
            }
            Rank::Missing => None,
            Rank::Doubled(rank) => Some((number, rank)),
            _ => return Err(not_a_rank(row.record.cell(rank)).in_column(&row.table.label(rank))),
        };
        let twice = || {
            Fault::Row.says(format!(
                "this judge ranks {} twice; remove one row",
                quoted(row.record.cell(item))
            ))
        };
        if seen.insert((judge, number)) {
            Ok(entry)
        } else {
            Err(twice().in_column(&row.table.label(item)))
        }
    })?;
    for mut judge in judges {
        if ratings {
            let own: Vec<f64> =
                judge.entries.iter().map(|entry| scores[entry.1 as usize]).collect();
            let ranks = rankwise_perm::ranks_from_ratings(&own).unwrap_or_default();
            judge.entries.iter_mut().zip(ranks).for_each(|(entry, rank)| entry.1 = 2 * (rank + 1));
        }
        let skips = to_positions(&mut judge.entries);
        collector.add_part(&judge.entries, skips.unwrap_or(false));
        let half = |_| {
            Fault::Row.says(format!(
                "judge {} gives a half rank without a tie; correct it",
                quoted(&judge.name)
            ))
        };
        end_judge(&judge, skips.map(|_| judge.weight).map_err(half), collector)?;
    }
    Ok(())
}
