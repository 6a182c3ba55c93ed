//! A column for each item, holding a score. No table shows which end of a scale is best, so this
//! reading is taken only when the options say.

use super::groups::{self, Blocks, Group, Ranked};
use crate::collect::{Collector, Form, Unlisted};
use crate::error::{Result, some_of};
use crate::layouts::offer::{Evidence, Kind, Offer, Reader, Takes, lowest_best_advice};
use crate::table::body::{Body, Parsed};
use crate::table::headings;
use crate::table::survey::Survey;
use crate::text::cells::is_non_finish;
use crate::text::numbers::Numbers;
use crate::text::ranks::from_scores;
use crate::{Layout, ReadAs};

pub(in crate::layouts) const KIND: Kind =
    Kind { layouts: &[Layout::Ratings], roles: &[], has_scores: true, offers };

fn select(survey: &Survey<'_>, columns: &[usize], notes: &mut Vec<String>) -> Vec<usize> {
    let numbers_rows = |column: usize| {
        column == 0
            && survey.counts_up(0)
            && survey.table.rows[0].cell(0).len() == 1
            && survey.table.rows.len() > 3
    };
    let is_plain = |&column: &usize| !survey.is_usual_covariate(column) && !numbers_rows(column);
    let is_rating = |column: &usize| is_plain(column) && survey.holds_numbers(*column);
    // Between two ratings, `Time` or `Weight` is one more.
    let is_enclosed = |&index: &usize| {
        let neighbours =
            index.checked_sub(1).map(|before| columns[before]).zip(columns.get(index + 1).copied());
        let is_count = headings::is_one_of(survey.heading(columns[index]), "count n id age year");
        !is_count
            && neighbours.is_some_and(|(before, after)| is_rating(&before) && is_rating(&after))
    };
    let kept = (0..columns.len()).filter(|index| is_plain(&columns[*index]) || is_enclosed(index));
    let candidates = kept
        .map(|index| columns[index])
        .filter(|&column| !headings::is_total(survey.heading(column)));
    let (mut ratings, others): (Vec<usize>, Vec<usize>) =
        candidates.partition(|&column| survey.holds_numbers(column));
    // A lone column of times beside plain scores is the time of day.
    let timed: Vec<usize> =
        others.into_iter().filter(|&column| survey.holds_scores(column)).collect();
    let is_time_of_day = |&column: &usize| {
        headings::is_one_of(
            survey.heading(column),
            "start end starttime endtime completiontime submitted",
        )
    };
    let are_times = survey.options.lowest_best || ratings.len() < 2;
    ratings.extend(timed.into_iter().filter(|column| are_times && !is_time_of_day(column)));
    ratings.sort_unstable();
    let names = some_of(&survey.table.labels(&ratings));
    notes.push(format!("taken as ratings: {names}; --items or --ignore changes that"));
    ratings
}

fn offers(survey: &Survey<'_>) -> Vec<Offer> {
    let is_asked_for = survey.is_stated() || survey.options.lowest_best;
    if let Some(group) = groups::stated(survey) {
        return vec![offer(survey, Blocks(vec![group]), is_asked_for)];
    }
    if is_asked_for {
        let questions = groups::find(survey, survey.free.clone(), select);
        return questions.into_iter().map(|blocks| offer(survey, blocks, true)).collect();
    }
    // This only makes a suggestion, for which a wide table's first columns do.
    const SUGGESTED: usize = 200;
    let columns = &survey.free[..survey.free.len().min(SUGGESTED)];
    let group = Group::plain(survey, select(survey, columns, &mut Vec::new()), Vec::new());
    let is_table = group.columns.len() > 1;
    Vec::from_iter(is_table.then(|| offer(survey, Blocks(vec![group]), false)))
}

fn offer(survey: &Survey<'_>, blocks: Blocks, is_asked_for: bool) -> Offer {
    let columns = blocks.columns();
    let mut meaning = String::from("each column holds an item's score");
    meaning.push_str(lowest_best_advice(survey));
    if columns.iter().any(|&column| survey.table.cells(column).any(is_non_finish)) {
        meaning.push_str(" and --unranked last to put non-finishers below the rest");
    }
    let mut notes = blocks.notes();
    let has_labels = !columns.contains(&0);
    if has_labels && headings::may_be_item(survey.heading(0)) && !survey.table.items_are_known {
        notes.push(format!(
            "each {} was taken for a judge; if those are the items, pass --transpose",
            survey.quoted(0)
        ));
    }

    let label = blocks.0[0].label();
    let error = blocks.check_names();
    let reader = Ratings {
        blocks,
        numbers: survey.numbers(&columns),
        has_labels,
        is_narrowed: groups::is_narrowed(survey),
    };
    let evidence = if is_asked_for { Evidence::Weak } else { Evidence::Hint };
    let offer = Offer::new(evidence, meaning, "--layout ratings", columns, reader)
        .failing(error)
        .noting(notes);
    if is_asked_for {
        offer.answering(label)
    } else {
        offer.doubting(Some(
            "the numbers in a row are not ranks from 1 to the number of items".into(),
        ))
    }
}

struct Ratings {
    blocks: Blocks,
    numbers: Numbers,
    /// Whether the first column names the rows, and so may mark one as a total.
    has_labels: bool,
    is_narrowed: bool,
}

impl Reader for Ratings {
    fn takes(&self) -> Takes {
        Takes { lowest_best: true, any_column: true, ..Takes::default() }
    }

    fn read(&self, body: &mut Body<'_, '_>, collector: &mut Collector<'_>) -> Result<()> {
        let lowest_best = collector.options.lowest_best;
        collector.report.read_as = ReadAs::Table(Layout::Ratings);
        collector.unlisted = Unlisted::LikelyUnseen;
        collector.is_narrowed = self.is_narrowed;
        self.blocks.declare(collector);
        let mut scores = Vec::new();
        let mut ranked = Ranked::new(&self.blocks);
        body.read_answers(collector, |row, collector| {
            if self.has_labels && headings::is_total(row.cell(0)) {
                return Ok(Parsed::SetAside("totals"));
            }
            for (block, group) in self.blocks.0.iter().enumerate() {
                scores.clear();
                for (&column, item) in group.columns.iter().zip(0..) {
                    let score = self.numbers.score(row.cell(column));
                    scores.extend(
                        score.map_err(|error| row.blame(column, error))?.map(|score| (item, score)),
                    );
                }
                let entries = from_scores(&mut scores, lowest_best);
                ranked.add(block, &entries);
                collector.add_part(&entries, Form::Ranked);
            }
            Ok(Parsed::Answer)
        })?;
        collector.report.notes.extend(ranked.note(&self.blocks));
        Ok(())
    }
}
