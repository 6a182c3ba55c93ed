//! Joins each judge's comparisons into one answer, where they are parts of one ranking.

use super::answers::{Form, Part};
use super::collector::Collector;
use super::dataset::select_cells;
use super::items::Kept;
use super::judges::{Conflict, Joined};
use crate::Pairs;
use crate::error::{Fault, Result, some_of};
use std::collections::HashMap;

impl Collector<'_> {
    /// Decides whether each judge's comparisons become one answer, and makes them so. Where they
    /// have been summed up already, only their count changes, which is returned.
    pub(super) fn settle_pairs(&mut self, kept: &Kept) -> Result<Option<Joined>> {
        let Some(mut log) = self.pair_log.take() else { return Ok(None) };
        let is_stated = self.options.pairs == Some(Pairs::OneRanking);
        let conflict = log.check().map(|conflict| self.spell_conflict(conflict));
        if let Some(conflict) = conflict.as_ref().filter(|_| !is_stated) {
            self.report.notes.push(format!(
                "comparisons were taken as independent, because {conflict}; --pairs one-ranking takes each judge's as parts of one ranking"
            ));
            return Ok(None);
        }

        let comparisons = self.report.rows_used;
        let mut joined = None;
        let count = if self.keeps_judges() {
            self.join_judges_pairs()?;
            self.report.rows_used
        } else {
            joined.insert(log.joined(|item| kept.numbers[item as usize].is_some())).count
        };
        if count < comparisons {
            self.report.notes.push(format!(
                "{comparisons} comparisons were joined into one row for each judge, as parts of one ranking; --pairs independent takes them one by one"
            ));
        }
        if let Some(conflict) = conflict {
            self.report.notes.push(format!("not all comparisons fit one ranking: {conflict}"));
        }
        Ok(joined)
    }

    fn spell_conflict(&self, conflict: &Conflict) -> String {
        let names = |items: &[u32]| -> Vec<&String> {
            items.iter().map(|&item| &self.blocks[0].names.list[item as usize]).collect()
        };
        match conflict {
            Conflict::Repeat(pair) => format!("a judge repeats a pair ({})", some_of(&names(pair))),
            Conflict::Circle(items) => {
                format!("a judge prefers {} in a circle", some_of(&names(items)))
            }
            Conflict::Counts => "a judge's rows have different counts".into(),
        }
    }

    /// Makes one answer of each judge's wins. A row of pairs cannot hold a tie, so draws stay apart.
    fn join_judges_pairs(&mut self) -> Result<()> {
        let single = std::mem::take(&mut self.answers);
        // For each new answer: the old one that it starts with, and its wins.
        let mut groups: Vec<(usize, Vec<(u32, u32)>)> = Vec::new();
        let mut group_of_judge = HashMap::new();
        for (answer, head) in single.heads.iter().enumerate() {
            let &[(winner, 0), (loser, 1)] = single.part(answer, 0, 1).entries else {
                groups.push((answer, Vec::new()));
                continue;
            };
            let group = *group_of_judge.entry(head.judge).or_insert_with(|| {
                groups.push((answer, Vec::new()));
                groups.len() - 1
            });
            let (first, wins) = &mut groups[group];
            if single.heads[*first].weight != head.weight {
                let message = format!(
                    "this judge has another count on {}; give each judge one, or pass --pairs independent",
                    self.place(single.heads[*first].line)
                );
                self.bad_row(Fault::Row.says(message), head.line)?;
                continue;
            }
            wins.push((winner, loser));
        }

        for (first, wins) in &groups {
            self.answers.push_part(if wins.is_empty() {
                single.part(*first, 0, 1)
            } else {
                Part { entries: wins, form: Form::Compared }
            });
            self.answers.heads.push(single.heads[*first]);
        }
        self.columns = select_cells(&self.columns, groups.iter().map(|&(first, _)| first));
        self.report.rows_used = groups.len();
        Ok(())
    }
}
