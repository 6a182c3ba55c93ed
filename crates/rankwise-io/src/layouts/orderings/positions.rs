//! A column for each position, holding the item there.

use super::evidence::{self, Lists, sharing_names};
use crate::Layout;
use crate::collect::{Block, Collector, Form, Mark, Unlisted};
use crate::error::{Fault, ReadError, Result};
use crate::layouts::ballots::Ballots;
use crate::layouts::offer::{Evidence, Kind, Offer, Reader, Takes, check_zeros};
use crate::table::body::{Body, Parsed};
use crate::table::headings;
use crate::table::series::{Counting, Series};
use crate::table::survey::Survey;
use crate::text::cells;
use crate::text::places::{self, Named, Worded};

pub(in crate::layouts) const KIND: Kind =
    Kind { layouts: &[Layout::Orderings], roles: &[], has_scores: false, offers };

const UNSHOWN: &str = "nothing shows that the names in a row stand in order of preference";

/// The columns of one question, best first, and what they show.
#[derive(Clone)]
struct Found {
    name: String,
    columns: Vec<usize>,
    evidence: Evidence,
    doubt: Option<String>,
    error: Option<ReadError>,
    /// Whether the last column holds the worst of those seen, so that the rest were not seen.
    ends_at_worst: bool,
}

impl Found {
    fn new(name: &str, columns: Vec<usize>, evidence: Evidence, is_shown: bool) -> Self {
        let doubt = (!is_shown).then(|| UNSHOWN.into());
        Self { name: name.into(), columns, evidence, doubt, error: None, ends_at_worst: false }
    }
}

fn offers(survey: &Survey<'_>) -> Vec<Offer> {
    let mut found: Vec<Found> =
        survey.series.iter().filter_map(|series| of_series(survey, series)).collect();
    found.extend(of_named_places(survey));
    found.retain(|found| !is_part_of_more(survey, found));
    if found.iter().all(|found| found.evidence == Evidence::Hint) {
        let is_new = |other: &Found| found.iter().all(|known| known.columns != other.columns);
        let is_wanted =
            |other: &Found| found.is_empty() || other.evidence > Evidence::Hint && is_new(other);
        found.extend(of_other_columns(survey).filter(is_wanted));
    }
    let is_block =
        |found: &Found| survey.heading(found.columns[0]).starts_with(&format!("{}:", found.name));
    let (blocks, single): (Vec<Found>, Vec<Found>) =
        found.into_iter().partition(|found| is_block(found) && survey.options.block.is_none());
    let questions = single.into_iter().map(|found| vec![found]);
    questions
        .chain(Some(blocks).filter(|blocks| !blocks.is_empty()))
        .map(|blocks| offer(survey, blocks))
        .collect()
}

/// Whether a column next to these, or among them, holds further names of the same lists, as
/// `neutral` between `most` and `least` does. Numbered places need no more.
fn is_part_of_more(survey: &Survey<'_>, found: &Found) -> bool {
    let first = found.columns.iter().min().map_or(0, |first| first.saturating_sub(1));
    let last = found.columns.iter().max().map_or(0, |last| last + 1);
    let is_in_series =
        |column: &usize| survey.series.iter().any(|series| series.columns.contains(column));
    let continues = |&column: &usize| {
        survey.profile(column).is_text()
            && !found.columns.contains(&column)
            && !is_in_series(&column)
            && found.columns.iter().all(|&other| survey.sameness(column, other) == 0.0)
            && found.columns.iter().any(|&other| survey.share_names(column, other))
    };
    let near = survey.free.iter().copied().filter(|column| (first..=last).contains(column));
    found.columns.len() <= evidence::WIDEST
        && !survey.are_places(&found.columns)
        && near.into_iter().any(|column| continues(&column))
}

/// Whether what a series' headings share says nothing about its columns: a program's default, a
/// question's code, or the question itself.
fn is_neutral(survey: &Survey<'_>, series: &Series) -> bool {
    let first = survey.heading(series.columns[0]);
    let is_code = series.name.contains(|c: char| c.is_ascii_digit());
    let is_bare_part = first.ends_with(']') || first.contains(':');
    series.counting == Counting::Numbers
        && (headings::says_nothing(first)
            || is_code
            || is_bare_part
            || headings::is_one_of(&series.name, "r p q"))
}

fn of_series(survey: &Survey<'_>, series: &Series) -> Option<Found> {
    let columns = &series.columns;
    let found =
        |evidence, is_shown| Some(Found::new(&series.name, columns.clone(), evidence, is_shown));
    let has_names = columns.iter().any(|&column| survey.profile(column).is_text());
    if series.counting != Counting::Places && !has_names {
        let may_be_positions = series.counting == Counting::Numbers
            && (survey.is_stated() || is_neutral(survey, series))
            && columns.iter().any(|&column| survey.profile(column).is_numeric());
        return found(Evidence::Hint, false).filter(|_| may_be_positions);
    }
    let lists = Lists::new(survey, columns);
    if series.counting == Counting::Places {
        let is_answered = columns.iter().any(|&column| !survey.profile(column).is_blank());
        let is_clear = lists.rarely_repeat() && is_answered;
        return found(if is_clear { Evidence::Clear } else { Evidence::Weak }, true);
    }
    let shares = sharing_names(survey, columns).len() > 1 || survey.table.rows.len() < 3;
    if !lists.rarely_repeat() || !shares {
        return found(Evidence::Hint, false).filter(|_| survey.is_stated());
    }

    // Things that were shown may have their ranks or scores in a second series.
    let has_answers_beside = survey.series.iter().any(|other| {
        other.columns.len() == columns.len()
            && other.columns.iter().all(|&column| survey.profile(column).is_numeric())
    });
    let names_things = series.counting == Counting::Letters || headings::may_be_item(&series.name);
    let is_question_code = series.name.contains(|c: char| c.is_ascii_digit());
    if names_things {
        found(if has_answers_beside { Evidence::Clear } else { Evidence::Weak }, false)
    } else if columns.len() == 2 {
        found(Evidence::Weak, is_question_code || lists.are_complete())
    } else if is_neutral(survey, series) || lists.are_complete() {
        found(Evidence::Clear, true)
    } else {
        found(Evidence::Weak, lists.are_ragged())
    }
}

/// Headings such as `Gold, Silver, Bronze` or `Top choice, Second choice, Last choice`.
fn of_named_places(survey: &Survey<'_>) -> Option<Found> {
    const LAST: u32 = u32::MAX;
    let mut has_middle = false;
    let mut any_by_name = false;
    let mut placed: Vec<(u32, usize)> = Vec::new();
    for &column in survey.free.iter().filter(|&&column| survey.profile(column).is_text()) {
        let heading = survey.heading(column);
        let named = places::by_name(heading);
        any_by_name |= named.is_some() || places::in_heading(heading).is_none();
        has_middle |= named == Some(Named::Middle);
        placed.extend(match (named, places::in_cell(heading)) {
            (Some(Named::Place(place)), _) | (None, Some(Worded::Place(place))) => {
                Some((place, column))
            }
            (Some(Named::Middle), _) => Some((2, column)),
            (Some(Named::Last), _) => Some((LAST, column)),
            _ => None,
        });
    }
    placed.sort_unstable();
    let columns: Vec<usize> = placed.iter().map(|&(_, column)| column).collect();
    let ends_at_worst = placed.pop_if(|(place, _)| *place == LAST).is_some();
    let counts_up = placed.iter().zip(1..).all(|(&(place, _), next)| place == next);

    if columns.len() < 2 || !any_by_name || !counts_up || survey.are_places(&columns) {
        return None;
    }
    let lists = Lists::new(survey, &columns);
    if !lists.rarely_repeat()
        || sharing_names(survey, &columns).len() < 2 && survey.table.rows.len() > 2
    {
        return None;
    }
    // Between the first places and the worst there may be items that no column holds.
    let is_whole = !ends_at_worst || has_middle || lists.are_complete();
    let evidence = if is_whole || columns.len() > 2 { Evidence::Clear } else { Evidence::Hint };
    Some(Found { ends_at_worst, ..Found::new("", columns, evidence, is_whole) })
}

/// Columns whose headings do not help, or that have none.
fn of_other_columns(survey: &Survey<'_>) -> Option<Found> {
    let table = survey.table;
    let beyond = (table.width..table.widest()).filter(|_| !table.has_header);
    let free = survey.free.iter().copied().filter(|&column| !survey.is_usual_covariate(column));
    let holds_dates = |&column: &usize| table.cells(column).all(cells::is_date_or_time);
    let open: Vec<usize> = free.chain(beyond).collect();
    let mut text: Vec<usize> =
        open.iter().copied().filter(|&column| survey.profile(column).is_text()).collect();
    if !text.iter().all(holds_dates) {
        text.retain(|column| !holds_dates(column));
    }
    let sharing = sharing_names(survey, &text);
    let numbers: Vec<usize> =
        open.iter().copied().filter(|&column| !survey.profile(column).is_text()).collect();

    let mut error = None;
    let columns = if let [first, .., last] = sharing[..] {
        // An item that is always first or last shares nothing, so only a column of ids is dropped.
        let is_id = |column| {
            table.rows.len() > 2 && survey.name_set(column).len() == survey.names(column).len()
        };
        let is_inside = |column| (first..=last).contains(&column);
        let is_neighbour = |column: usize| column + 1 == first || column == last + 1;
        let is_constant =
            |&&column: &&usize| is_neighbour(column) && survey.name_set(column).len() == 1;
        if let Some(&column) = text.iter().find(is_constant).filter(|_| table.has_header) {
            let message = "every row has the same name here, which may be an item or not; head the positions rank1, rank2 and so on, or pass --ignore";
            error = Some(Fault::Ambiguous.says(message).in_column(&table.label(column)));
        }
        text.retain(|&column| is_inside(column) || !table.has_header && !is_id(column));
        text
    } else if numbers.len() > text.len() && (survey.is_stated() || !table.has_header) {
        return Some(Found::new("", numbers, Evidence::Hint, false));
    } else if survey.is_stated() || !table.has_header {
        text
    } else {
        return None;
    };
    let lists = Lists::new(survey, &columns);
    if columns.len() < 2 || !lists.rarely_repeat() {
        return Some(Found::new("", columns, Evidence::Hint, false))
            .filter(|found| survey.is_stated() && !found.columns.is_empty());
    }
    // Two names in a row are as often the sides of a match.
    let is_long = columns.len() > 2;
    let first = survey.heading(columns[0]);
    let starts_at_best =
        places::by_name(first) == Some(Named::Place(1)) || headings::is_winner(first);
    let is_shown = if table.has_header {
        starts_at_best && is_long
    } else {
        is_long || lists.are_complete() || lists.are_ragged()
    };
    let ends_at_worst =
        places::by_name(survey.heading(columns[columns.len() - 1])) == Some(Named::Last);
    let doubt = evidence::stranger(survey, &columns, &lists)
        .or_else(|| evidence::unexplained_count(survey, &columns));
    let found = Found::new("", columns, Evidence::Weak, is_shown);
    Some(Found { doubt: found.doubt.clone().or(doubt), error, ends_at_worst, ..found })
}

fn offer(survey: &Survey<'_>, blocks: Vec<Found>) -> Offer {
    let table = survey.table;
    let columns: Vec<usize> = blocks.iter().flat_map(|found| found.columns.clone()).collect();
    let first = &blocks[0];
    let evidence = blocks.iter().map(|found| found.evidence).max().unwrap_or(first.evidence);
    let doubt = blocks
        .iter()
        .filter(|found| found.evidence == evidence)
        .map(|found| found.doubt.clone())
        .min()
        .flatten();
    let doubt = doubt.or_else(|| evidence::unexplained_outcome(survey, &first.columns));

    let is_numbered = !columns.iter().any(|&column| survey.profile(column).is_text());
    let last = first.columns[first.columns.len() - 1];
    let pads_with_zeros = table.cells(last).all(|cell| cell.parse() == Ok(0.0));
    let lists = table.rows.iter().map(|row| first.columns.iter().map(|&column| row.cell(column)));
    let zeros = check_zeros(survey, lists).filter(|_| is_numbered && !pads_with_zeros);
    let error = first.error.clone().or(zeros);

    let meaning = format!(
        "columns {} to {} list items, best first",
        survey.quoted(first.columns[0]),
        survey.quoted(last)
    );
    let label =
        if first.name.is_empty() { table.label(first.columns[0]) } else { first.name.clone() };
    let reader = Positions { ballots: Ballots::find(survey, &columns), is_numbered, blocks };
    Offer::new(evidence, meaning, "--layout orderings", columns, reader)
        .doubting(doubt)
        .failing(error)
        .answering(label)
}

struct Positions {
    blocks: Vec<Found>,
    /// Whether the items are numbers, so that 0 and -99 only pad a row.
    is_numbered: bool,
    ballots: Ballots,
}

impl Reader for Positions {
    fn takes(&self) -> Takes {
        Takes { ballot_rule: true, ragged_rows: true, any_column: true, ..Takes::default() }
    }

    fn read(&self, body: &mut Body<'_, '_>, collector: &mut Collector<'_>) -> Result<()> {
        let table = body.frame.table;
        let zero_based = collector.options.zero_based;
        let block = |found: &Found| Block {
            name: if self.blocks.len() > 1 { found.name.clone() } else { String::new() },
            names: self.ballots.names(),
        };
        collector.blocks = self.blocks.iter().map(block).collect();
        collector.report.read_as = self.ballots.read_as(Layout::Orderings);
        collector.unlisted = if self.blocks[0].ends_at_worst {
            Unlisted::LikelyUnseen
        } else {
            Unlisted::Places(self.blocks.iter().map(|found| found.columns.len()).max().unwrap_or(0))
        };
        let is_empty = |cell: &str| {
            cells::is_missing(cell)
                || self.is_numbered && (cell == "-99" || !zero_based && cells::name(cell) == "0")
        };
        // Without headings, a later row may be longer than any in the sample.
        let is_open_ended = !table.has_header && body.frame.weight.is_none();
        let first_unknown =
            if is_open_ended { table.widest().max(table.width) } else { usize::MAX };

        let mut lister = self.ballots.lister();
        let mut has_holes = vec![false; self.blocks.len()];
        body.read_answers(collector, |row, collector| {
            for (block, found) in self.blocks.iter().enumerate() {
                let names = &mut collector.blocks[block].names;
                lister.start();
                for column in found.columns.iter().copied().chain(first_unknown..row.record.len()) {
                    let cell = row.cell(column);
                    let mark =
                        if is_empty(cell) { Ok(Mark::Empty) } else { lister.mark(cell, names) };
                    mark.and_then(|mark| lister.push(mark, cell))
                        .map_err(|error| row.blame(column, error))?;
                }
                let (entries, form) = lister.finish();
                has_holes[block] |= form == Form::Skipping;
                collector.add_part(entries, form);
            }
            Ok(Parsed::Answer)
        })?;
        let lacks_items = |block: usize| {
            self.blocks[block].columns.len() > collector.blocks[block].names.list.len()
        };
        if (0..self.blocks.len()).any(|block| has_holes[block] && lacks_items(block)) {
            collector.report.notes.push("there are more positions than items, and some were read as empty; if NA or a like mark is an item, rename it".into());
        }
        collector.report.notes.extend(lister.note());
        Ok(())
    }
}
