//! Makes a data set of the answers as read.

use super::answers::{Answers, Form};
use super::collector::{Block, Collector};
use super::items::Kept;
use super::judges::any_repeats;
use super::unranked::Unlisted;
use crate::error::{Fault, Result};
use rankwise_data::{Column, Dataset, DatasetBuilder, Rows, Unranked};

impl Collector<'_> {
    pub(super) fn dataset(&mut self, kept: &[Kept], unranked: Unranked) -> Result<Dataset> {
        let named = |(block, kept): (&Block, &Kept)| {
            let items = kept.items.iter().map(|&item| block.names.list[item as usize].clone());
            (block.name.clone(), items.collect())
        };
        let mut builder = DatasetBuilder::new(self.blocks.iter().zip(kept).map(named).collect())?;
        let answers = std::mem::take(&mut self.answers);
        let mut answer_rows = AnswerRows {
            blocks: kept.iter().map(|kept| Rows::new(kept.items.len())).collect(),
            entries: Vec::new(),
            fewest_items: if self.unlisted == Unlisted::Unseen { 2 } else { 1 },
            unranked,
        };
        let mut used = Vec::new();
        for (answer, head) in answers.heads.iter().enumerate() {
            if !answer_rows.fill(&answers, answer, kept) {
                let misfit = "the ranks do not fit as positions with gaps; correct them, or pass --unranked unknown";
                self.bad_row(Fault::Row.says(misfit), head.line)?;
                self.report.rows_used -= 1;
                continue;
            }
            let rows: rankwise_perm::raw::Scratch<_> =
                answer_rows.blocks.iter().map(|rows| rows.row(0)).collect();
            if rows.iter().all(|row| row.is_blank()) {
                self.report.set_aside("blank", head.line);
                self.report.rows_used -= 1;
                continue;
            }
            builder.push(&rows, head.weight, head.line)?;
            if !self.columns.is_empty() {
                used.push(answer);
            }
        }

        let mut data = builder.finish();
        for column in select_cells(&self.columns, used.iter().copied()) {
            data.add_column(column)?;
        }
        let ids = || used.iter().map(|&answer| answers.heads[answer].judge.or_number(answer));
        if self.judge_column.is_some() && any_repeats(ids().collect()) {
            data.set_panel(ids())?;
        }
        Ok(data)
    }
}

pub(super) fn select_cells(
    columns: &[Column],
    records: impl Iterator<Item = usize> + Clone,
) -> Vec<Column> {
    let select = |column: &Column| {
        Column::new(column.name(), records.clone().map(|record| column.cell(record)))
    };
    columns.iter().map(select).collect()
}

/// One answer at a time, as a row for each block.
struct AnswerRows {
    blocks: Vec<Rows>,
    entries: Vec<(u32, u32)>,
    /// A part with fewer items left says nothing.
    fewest_items: usize,
    unranked: Unranked,
}

impl AnswerRows {
    /// Returns whether the answer's ranks fit as positions.
    fn fill(&mut self, answers: &Answers, answer: usize, kept: &[Kept]) -> bool {
        let parts = answers.parts(answer, kept.len());
        for ((rows, kept), part) in self.blocks.iter_mut().zip(kept).zip(parts) {
            let number = |item: u32| kept.numbers[item as usize];
            let entries = part.entries.iter();
            self.entries.clear();
            rows.clear();
            let pushed = if part.form == Form::Compared {
                self.entries.extend(entries.filter_map(|&(a, b)| number(a).zip(number(b))));
                rows.push_pairs(&self.entries)
            } else {
                self.entries.extend(entries.filter_map(|&(item, at)| Some((number(item)?, at))));
                if self.entries.len() < self.fewest_items {
                    self.entries.clear();
                }
                // With every item listed, ranks give order only, whatever they skip.
                let is_complete = self.entries.len() == rows.n_items();
                let meaning = if is_complete { Unranked::Last } else { self.unranked };
                rows.push_ranks(&self.entries, meaning)
            };
            if pushed.is_err() {
                return false;
            }
        }
        true
    }
}
