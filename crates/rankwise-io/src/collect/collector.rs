//! Where every reader puts its answers.

use super::answers::{Answers, Form, Head, Part};
use super::examples::Examples;
use super::fold::Folded;
use super::judges::{JudgeId, PairLog};
use super::names::Names;
use super::unranked::Unlisted;
use crate::error::{Fault, ReadError, Result, shorten};
use crate::{Layout, Pairs, ReadAs, ReadOptions, Report};
use rankwise_data::{Column, Unranked};

/// One ranking question.
#[derive(Debug)]
pub(crate) struct Block {
    /// Empty where there is only one.
    pub(crate) name: String,
    pub(crate) names: Names,
}

/// A reader sets up the blocks, and then for each answer adds one part for each block and ends it.
#[derive(Debug)]
pub(crate) struct Collector<'a> {
    pub(crate) options: &'a ReadOptions,
    pub(crate) report: Report,
    pub(crate) blocks: Vec<Block>,
    /// The other columns, with a cell for each answer that was kept.
    pub(crate) columns: Vec<Column>,
    /// What the layout itself says about unlisted items.
    pub(crate) unlisted: Unlisted,
    /// Whether the ranks may have been given among more items than were read.
    pub(crate) is_narrowed: bool,
    /// The names in `--ignore` that were columns.
    pub(crate) ignored_columns: Vec<String>,
    /// The heading of the column that names the judges.
    pub(crate) judge_column: Option<String>,
    /// In a table that was turned, the heading that each "line" had.
    pub(crate) turned_headings: Vec<String>,
    pub(super) answers: Answers,
    /// Where only pair tables are wanted: the rows so far, summed up.
    pub(super) folded: Option<Folded>,
    /// Where answers are single comparisons by named judges.
    pub(super) pair_log: Option<PairLog>,
    pub(super) first_bad_row: Option<ReadError>,
    pub(super) examples: Examples,
    open_answer_ties: bool,
}

impl<'a> Collector<'a> {
    pub(crate) fn new(options: &'a ReadOptions, tables_only: bool) -> Self {
        // Judges whose rows must be joined cannot be summed up row by row.
        let streams = tables_only && options.pairs != Some(Pairs::OneRanking);
        Self {
            options,
            report: Report::default(),
            blocks: Vec::new(),
            columns: Vec::new(),
            unlisted: Unlisted::Unsaid,
            is_narrowed: false,
            ignored_columns: Vec::new(),
            judge_column: None,
            turned_headings: Vec::new(),
            answers: Answers::default(),
            folded: streams.then(Folded::default),
            pair_log: None,
            first_bad_row: None,
            examples: Examples::default(),
            open_answer_ties: false,
        }
    }

    /// Sets up the only block.
    pub(crate) fn set_names(&mut self, names: Names) {
        self.blocks = vec![Block { name: String::new(), names }];
    }

    /// The items of the first block.
    #[inline]
    pub(crate) fn names(&mut self) -> &mut Names {
        &mut self.blocks[0].names
    }

    /// Whether the judges and their columns are wanted, and not only pair tables.
    pub(crate) fn keeps_judges(&self) -> bool {
        self.folded.is_none()
    }

    /// Sets up one block for a layout whose rows say nothing about the items that they do not name.
    pub(crate) fn expect_unseen(&mut self, layout: Layout) -> Result<()> {
        if self.options.unranked.is_some_and(|unranked| unranked != Unranked::Unknown) {
            return Err(
                Fault::Option.says("a comparison says nothing about other items; drop --unranked")
            );
        }
        self.report.read_as = ReadAs::Table(layout);
        self.unlisted = Unlisted::Unseen;
        self.set_names(Names::open());
        Ok(())
    }

    /// Says that each answer is one comparison by a named judge, so that a judge's may be joined.
    pub(crate) fn expect_judges_pairs(&mut self) {
        if self.options.pairs != Some(Pairs::Independent) {
            self.pair_log = Some(PairLog::new());
        }
    }

    /// Where a line is, in words.
    pub(crate) fn place(&self, line: u64) -> String {
        match self.turned_headings.get((line as usize).wrapping_sub(1)) {
            Some(heading) => format!("column {}", shorten(heading)),
            None => format!("line {line}"),
        }
    }

    /// Adds the next block of the open answer.
    #[inline]
    pub(crate) fn add_part(&mut self, entries: &[(u32, u32)], form: Form) {
        self.open_answer_ties |=
            form != Form::Compared && entries.windows(2).any(|pair| pair[0].1 == pair[1].1);
        self.answers.push_part(Part { entries, form });
    }

    /// Adds a part in which the `middle` items lie between the two others, in unknown order.
    pub(crate) fn add_best_and_worst(
        &mut self,
        best: Option<u32>,
        middle: &[u32],
        worst: Option<u32>,
    ) {
        if middle.len() <= 1 {
            let order = best.into_iter().chain(middle.iter().copied()).chain(worst);
            return self.add_part(&order.zip(0..).collect::<Vec<_>>(), Form::Ranked);
        }
        let below_best = middle.iter().chain(&worst).filter_map(|&item| Some((best?, item)));
        let above_worst = middle.iter().filter_map(|&item| Some((item, worst?)));
        self.add_part(&below_best.chain(above_worst).collect::<Vec<_>>(), Form::Compared);
    }

    /// Ends the answer at `line`, given its weight or its fault. Returns whether it was kept.
    #[inline]
    pub(crate) fn end_answer(
        &mut self,
        weight: Result<f64>,
        line: u64,
        judge: JudgeId,
    ) -> Result<bool> {
        let n_blocks = self.blocks.len();
        let ties = std::mem::take(&mut self.open_answer_ties);
        let weight = match weight {
            Ok(weight) if !self.answers.open_answer_is_blank(n_blocks) => weight,
            other => {
                self.answers.discard_open_answer(n_blocks);
                match other {
                    Ok(_) => self.report.set_aside("blank", line),
                    Err(error) => self.bad_row(error, line)?,
                }
                return Ok(false);
            }
        };
        self.answers.heads.push(Head { weight, line, judge });
        self.report.rows_used += 1;
        self.report.rows_with_ties += usize::from(ties);
        self.blocks.iter_mut().for_each(|block| block.names.confirm());
        if !self.examples.is_complete {
            self.examples.offer(&self.answers, n_blocks);
        }
        if let Some(log) = &mut self.pair_log {
            let sides = self.answers.part(self.answers.heads.len() - 1, 0, 1).entries;
            log.push(judge, [sides[0].0, sides[1].0], ties, weight);
        }
        if let Some(folded) = &mut self.folded
            && self.answers.n_entries() >= folded.next_at
        {
            let sizes = self.blocks.iter().map(|block| block.names.list.len()).collect();
            folded.absorb(&mut self.answers, sizes, self.options.unranked)?;
        }
        Ok(true)
    }

    /// Stops at a bad row, or sets it aside if so asked.
    pub(crate) fn bad_row(&mut self, error: ReadError, line: u64) -> Result<()> {
        if !self.options.skip_bad_rows || error.fault != Fault::Row {
            return Err(error.at(line));
        }
        self.blocks.iter_mut().for_each(|block| block.names.forget_unconfirmed());
        self.report.set_aside("bad", line);
        self.first_bad_row.get_or_insert(error.at(line));
        Ok(())
    }
}
