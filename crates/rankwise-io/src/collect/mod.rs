//! Holds the rows as read until the whole file has shown its items and what unranked means.

mod finish;
mod fold;
mod names;

use crate::error::{Fault, ReadError, Result};
use crate::{ReadOptions, Report};
pub(crate) use finish::check_total;
pub(crate) use names::Names;
use rankwise_data::Column;

/// One block of one answer, as its place in the list of entries.
#[derive(Debug, Clone, Copy)]
struct Part {
    end: usize,
    /// Whether its ranks skip positions that ties do not explain.
    skips: bool,
}

#[derive(Debug, Default)]
struct Answers {
    /// (item, position) sorted by position, or (winner, loser).
    entries: Vec<(u32, u32)>,
    parts: Vec<Part>,
    /// The weight and the line.
    heads: Vec<(f64, u64)>,
}

impl Answers {
    fn part(&self, index: usize) -> &[(u32, u32)] {
        &self.entries
            [index.checked_sub(1).map_or(0, |before| self.parts[before].end)..self.parts[index].end]
    }
}

#[derive(Debug)]
pub(crate) struct Collector<'a> {
    pub(crate) options: &'a ReadOptions,
    pub(crate) report: Report,
    /// Each block's name and items.
    pub(crate) blocks: Vec<(String, Names)>,
    pub(crate) columns: Vec<Column>,
    /// Whether entries are comparisons.
    pub(crate) pairs: bool,
    /// Whether the ranks may have been given among more items than were read.
    pub(crate) narrowed: bool,
    /// Whether an empty cell says nothing about its item, as with ratings.
    pub(crate) unseen_by_default: bool,
    /// The names in `--ignore` that were columns.
    pub(crate) ignored_columns: Vec<String>,
    answers: Answers,
    /// Where only pair tables are wanted: the rows so far, summed up.
    folded: Option<fold::Folded>,
    first_bad_row: Option<ReadError>,
    tied: bool,
}

impl<'a> Collector<'a> {
    pub(crate) fn new(options: &'a ReadOptions, tables_only: bool) -> Self {
        Self {
            options,
            report: Report::default(),
            blocks: Vec::new(),
            columns: Vec::new(),
            pairs: false,
            narrowed: false,
            unseen_by_default: false,
            ignored_columns: Vec::new(),
            answers: Answers::default(),
            folded: tables_only.then(fold::Folded::default),
            first_bad_row: None,
            tied: false,
        }
    }

    pub(crate) fn keeps_columns(&self) -> bool {
        self.folded.is_none()
    }

    /// Adds the next block of the current answer, from (item, position) in rising position.
    #[inline]
    pub(crate) fn add_part(&mut self, entries: &[(u32, u32)], skips: bool) {
        self.tied |= !self.pairs && entries.windows(2).any(|pair| pair[0].1 == pair[1].1);
        self.answers.entries.extend_from_slice(entries);
        self.answers.parts.push(Part { end: self.answers.entries.len(), skips });
    }

    fn discard_parts(&mut self) {
        let answers = &mut self.answers;
        answers.parts.truncate(answers.heads.len() * self.blocks.len());
        answers.entries.truncate(answers.parts.last().map_or(0, |part| part.end));
    }

    /// Ends the answer at `line`, given its weight or its fault. Returns whether it was kept.
    #[inline]
    pub(crate) fn end_answer(&mut self, weight: Result<f64>, line: u64) -> Result<bool> {
        let tied = std::mem::take(&mut self.tied);
        let answers = &mut self.answers;
        let before = (answers.heads.len() * self.blocks.len())
            .checked_sub(1)
            .map_or(0, |last| answers.parts[last].end);
        match weight {
            Ok(weight) if answers.entries.len() > before => answers.heads.push((weight, line)),
            other => {
                self.discard_parts();
                match other {
                    Ok(_) => self.report.set_aside("blank", line),
                    Err(error) => self.bad_row(error, line)?,
                }
                return Ok(false);
            }
        }
        self.report.rows_used += 1;
        self.report.rows_with_ties += usize::from(tied);
        self.blocks.iter_mut().for_each(|block| block.1.confirm());
        if let Some(folded) = &mut self.folded
            && self.answers.entries.len() >= folded.next_at
        {
            folded.absorb(&mut self.answers, &self.blocks, self.pairs, self.options)?;
        }
        Ok(true)
    }

    /// Stops at a bad row, or sets it aside if so asked.
    pub(crate) fn bad_row(&mut self, error: ReadError, line: u64) -> Result<()> {
        if !self.options.skip_bad_rows || error.fault != Fault::Row {
            return Err(error.at(line));
        }
        self.blocks.iter_mut().for_each(|block| block.1.forget_unconfirmed());
        self.report.set_aside("bad", line);
        self.first_bad_row.get_or_insert(error.at(line));
        Ok(())
    }
}
