//! Gathers each judge's rows, wherever in the file they stand, and makes an answer of them.

use crate::collect::{Collector, Form, JudgeId, Lister, Mark, Names, Unlisted};
use crate::error::{Fault, Result, quoted};
use crate::hashing::{new_map, new_set};
use crate::layouts::ballots::Ballots;
use crate::layouts::offer::{Reader, Takes};
use crate::layouts::questions::Filter;
use crate::table::body::{Body, Row};
use crate::text::cells::is_missing;
use crate::text::numbers::Numbers;
use crate::text::ranks::{Rank, from_scores, not_a_rank, rank, to_positions};
use crate::{Layout, ReadAs};
use ahash::{AHashMap, AHashSet};

/// A column that parts a judge's rows.
#[derive(Debug, Clone, Copy)]
pub(super) enum Part {
    /// Into questions about different things, of which one is read.
    Question(usize),
    /// Into several answers about the same items.
    Occasion(usize),
}

impl Part {
    pub(super) fn column(self) -> usize {
        match self {
            Self::Question(column) | Self::Occasion(column) => column,
        }
    }
}

pub(super) enum Value {
    Rank(Ballots),
    Score(Numbers),
    /// The column of values marks the best, and this one the worst.
    Picks {
        worst: usize,
    },
}

pub(super) struct Long {
    pub(super) judge: usize,
    pub(super) item: usize,
    pub(super) value_column: usize,
    pub(super) value: Value,
    pub(super) part: Option<Part>,
}

/// One row.
#[derive(Debug, Clone, Copy)]
struct Entry {
    mark: Mark,
    /// A score, a doubled rank, or 1 for the best and -1 for the worst.
    value: f64,
    line: u64,
}

struct Answer {
    judge: JudgeId,
    line: u64,
    weight: f64,
    /// The other columns' cells in its first row.
    cells: Vec<String>,
    entries: Vec<Entry>,
}

struct Gathered<'a> {
    answers: Vec<Answer>,
    /// By judge and occasion.
    index_of: AHashMap<(JudgeId, JudgeId), usize>,
    /// Each answer's index with each of its items.
    listed: AHashSet<(usize, u32)>,
    filter: Filter<'a>,
    lister: Lister,
}

impl Long {
    fn ballot_rule_applies(&self) -> bool {
        matches!(&self.value, Value::Rank(ballots) if ballots.rule.is_some())
    }

    /// The row's score or doubled rank, if it has one.
    fn value(&self, row: Row<'_>, zero_based: bool) -> Result<Option<f64>> {
        let cell = row.cell(self.value_column);
        let value =
            match &self.value {
                Value::Score(numbers) => numbers.score(cell),
                Value::Rank(_) => match rank(cell, zero_based) {
                    Rank::Missing => Ok(None),
                    Rank::Doubled(rank) => Ok(Some(f64::from(rank))),
                    _ => Err(not_a_rank(cell)),
                },
                Value::Picks { worst } => {
                    match (row.is_marked(self.value_column)?, row.is_marked(*worst)?) {
                        (true, true) => Err(Fault::Row
                            .says("one option is both the best and the worst; correct one")),
                        (is_best, is_worst) => {
                            Ok(Some(f64::from(i8::from(is_best) - i8::from(is_worst))))
                        }
                    }
                }
            };
        value.map_err(|error| row.blame(self.value_column, error))
    }

    fn add_row(
        &self,
        row: Row<'_>,
        gathered: &mut Gathered<'_>,
        collector: &mut Collector<'_>,
    ) -> Result<()> {
        row.check_width()?;
        let occasion = match self.part {
            Some(Part::Question(column))
                if !gathered.filter.keeps(row.name(column, "question")?) =>
            {
                return Ok(());
            }
            Some(Part::Occasion(column)) => JudgeId::of(row.cell(column)),
            _ => JudgeId::UNKNOWN,
        };
        let judge_name = row.name(self.judge, "judge")?;
        let judge = JudgeId::of(judge_name);
        let weight = row.weight()?;
        let mark = if self.ballot_rule_applies() && is_missing(row.cell(self.item)) {
            Mark::Empty
        } else {
            let name = row.name(self.item, "item")?;
            gathered
                .lister
                .mark(name, collector.names())
                .map_err(|error| row.blame(self.item, error))?
        };
        let value = self.value(row, collector.options.zero_based)?;

        let line = row.record.line;
        let index = match gathered.index_of.get(&(judge, occasion)) {
            Some(&index) => index,
            None => {
                let cells = row.other_cells().collect::<Result<_>>()?;
                gathered.answers.push(Answer { judge, line, weight, cells, entries: Vec::new() });
                gathered.index_of.insert((judge, occasion), gathered.answers.len() - 1);
                gathered.answers.len() - 1
            }
        };
        let answer = &mut gathered.answers[index];
        if answer.weight != weight {
            return Err(Fault::Row.says(format!(
                "judge {} has another count on line {}; give each judge one, or leave the column of counts out with --ignore",
                quoted(judge_name),
                answer.line
            )));
        }
        if let Mark::Item(item) = mark
            && !self.ballot_rule_applies()
            && !gathered.listed.insert((index, item))
        {
            let name = quoted(row.cell(self.item));
            let twice = Fault::Row.says(format!("this judge ranks {name} twice; remove one row"));
            return Err(row.blame(self.item, twice));
        }
        answer.entries.extend(value.map(|value| Entry { mark, value, line }));
        collector.names().confirm();
        Ok(())
    }
}

impl Answer {
    fn items(&self) -> impl Iterator<Item = (u32, f64)> {
        self.entries.iter().filter_map(|entry| match entry.mark {
            Mark::Item(item) => Some((item, entry.value)),
            _ => None,
        })
    }

    fn add_ranks(&self, collector: &mut Collector<'_>) -> Result<()> {
        let mut entries: Vec<(u32, u32)> =
            self.items().map(|(item, rank)| (item, rank as u32)).collect();
        loop {
            let item = match to_positions(&mut entries) {
                Ok(skips) => {
                    collector.add_part(&entries, Form::of_ranks(skips));
                    return Ok(());
                }
                Err(item) => item,
            };
            let culprit = self.entries.iter().find(|entry| entry.mark == Mark::Item(item));
            let half = Fault::Row.says("this is a half rank without a tie; correct it");
            collector.bad_row(half, culprit.map_or(self.line, |entry| entry.line))?;
            entries.retain(|&(other, _)| other != item);
        }
    }

    fn add_picks(&self, collector: &mut Collector<'_>) -> Result<()> {
        let marked =
            |mark: f64| self.items().filter(move |&(_, value)| value == mark).map(|(item, _)| item);
        if marked(1.0).count() > 1 || marked(-1.0).count() > 1 {
            return Err(Fault::Row.says(
                "the question that starts here has two best or two worst options; correct one",
            ));
        }
        let middle: Vec<u32> = marked(0.0).collect();
        collector.add_best_and_worst(marked(1.0).next(), &middle, marked(-1.0).next());
        Ok(())
    }

    /// A rank without a row was skipped, and one with two names is an overvote.
    fn add_ballot(&mut self, lister: &mut Lister, collector: &mut Collector<'_>) -> Result<()> {
        self.entries.sort_by(|a, b| a.value.total_cmp(&b.value));
        lister.start();
        let mut next_rank = 1;
        for marks in self.entries.chunk_by(|a, b| a.value == b.value) {
            let rank = marks[0].value as u32 / 2;
            // No rule tells two skips from more.
            for _ in (next_rank..rank).take(2) {
                lister.push(Mark::Empty, "")?;
            }
            next_rank = rank + 1;
            let mut filled =
                marks.iter().map(|entry| entry.mark).filter(|&mark| mark != Mark::Empty);
            let first = filled.next().unwrap_or(Mark::Empty);
            lister
                .push(if filled.all(|mark| mark == first) { first } else { Mark::Overvote }, "")?;
        }
        let (entries, form) = lister.finish();
        collector.add_part(entries, form);
        Ok(())
    }
}

impl Reader for Long {
    fn takes(&self) -> Takes {
        let is_scores = matches!(self.value, Value::Score(_));
        Takes {
            ballot_rule: matches!(self.value, Value::Rank(_)),
            several_rows: true,
            lowest_best: is_scores,
            question: matches!(self.part, Some(Part::Question(_))),
            ..Takes::default()
        }
    }

    fn read(&self, body: &mut Body<'_, '_>, collector: &mut Collector<'_>) -> Result<()> {
        let options = collector.options;
        let lister = match &self.value {
            Value::Rank(ballots) => {
                collector.report.read_as = ballots.read_as(Layout::Long);
                collector.set_names(ballots.names());
                ballots.lister()
            }
            Value::Picks { .. } => {
                collector.expect_unseen(Layout::BestWorst)?;
                Lister::default()
            }
            Value::Score(_) => {
                collector.report.read_as = ReadAs::Table(Layout::Ratings);
                collector.unlisted = Unlisted::LikelyUnseen;
                collector.set_names(Names::open());
                Lister::default()
            }
        };

        let mut gathered = Gathered {
            answers: Vec::new(),
            index_of: new_map(),
            listed: new_set(),
            filter: Filter::new(options.block.as_deref()),
            lister,
        };
        body.for_each(collector, |row, collector| {
            self.add_row(row, &mut gathered, collector)
                .or_else(|error| collector.bad_row(error, row.record.line))
        })?;
        let Gathered { answers, filter, mut lister, .. } = gathered;
        if let Some(Part::Question(column)) = self.part {
            filter.finish(&body.frame.table.address(column))?;
        }

        for mut answer in answers {
            let mut weight = Ok(answer.weight);
            match self.value {
                Value::Rank(_) if self.ballot_rule_applies() => {
                    answer.add_ballot(&mut lister, collector)?
                }
                Value::Rank(_) => answer.add_ranks(collector)?,
                Value::Picks { .. } => weight = answer.add_picks(collector).and(weight),
                Value::Score(_) => {
                    let mut scores: Vec<_> = answer.items().collect();
                    collector
                        .add_part(&from_scores(&mut scores, options.lowest_best), Form::Ranked);
                }
            }
            if collector.end_answer(weight, answer.line, answer.judge)? {
                for (column, cell) in collector.columns.iter_mut().zip(&answer.cells) {
                    column.push(cell);
                }
            }
        }
        collector.report.notes.extend(lister.note());
        Ok(())
    }
}
