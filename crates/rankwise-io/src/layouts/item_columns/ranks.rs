//! A column for each item, holding its rank. The evidence is that the rows are rankings.

use super::grid::Grid;
use super::groups::{self, Blocks, Group, Ranked};
use super::select::{self, NEARLY_ALL};
use crate::collect::{Collector, Form};
use crate::error::{Fault, ReadError, Result};
use crate::layouts::offer::{Evidence, Kind, Offer, Reader, Takes, check_zeros};
use crate::table::body::{Body, Parsed, Row};
use crate::table::headings;
use crate::table::series::Counting;
use crate::table::survey::Survey;
use crate::text::ranks::{Rank, named_rank, not_a_rank, rank, to_positions};
use crate::{Layout, ReadAs};
use rankwise_data::Unranked;
use std::collections::HashSet;

pub(in crate::layouts) const KIND: Kind =
    Kind { layouts: &[Layout::Ranks], roles: &[], has_scores: false, offers };

const RANKING_WORDS: &str = "rank ranking order reihenfolge ordnen classez ordena ordene";
const RATING_WORDS: &str = "rate rating satisfied satisfaction agree score scores stars";

fn offers(survey: &Survey<'_>) -> Vec<Offer> {
    if let Some(group) = groups::stated(survey) {
        return vec![offer(survey, Blocks(vec![group]))];
    }
    // Columns headed `rank1`, `rank2` and so on are positions, whatever they hold.
    let of_places = survey.series.iter().filter(|series| series.counting == Counting::Places);
    let places: HashSet<&usize> =
        of_places.filter(|_| !survey.is_stated()).flat_map(|series| &series.columns).collect();
    let columns = survey.free.iter().copied().filter(|column| !places.contains(column)).collect();
    let mut questions = groups::find(survey, columns, select::ranked);
    if questions.is_empty() && survey.is_stated() {
        // Reading them all names the first cell that is no rank.
        let has_ranks = |&column: &usize| {
            survey.profile(column).ranks > 0 && !survey.is_usual_covariate(column)
        };
        let columns: Vec<usize> = survey.free.iter().copied().filter(has_ranks).collect();
        questions.extend(
            (columns.len() > 1).then(|| Blocks(vec![Group::plain(survey, columns, Vec::new())])),
        );
    }
    questions.into_iter().map(|blocks| offer(survey, blocks)).collect()
}

/// What one question's rows show, and what speaks against ranks.
fn weigh(survey: &Survey<'_>, group: &Group) -> (Evidence, Option<String>) {
    let likeness = Grid::new(survey, group.columns.clone()).likeness();
    let n_filled =
        group.columns.iter().filter(|&&column| !survey.profile(column).is_blank()).count();
    // Ranks among more items than the columns hold may skip and tie in any way.
    let may_be_odd = groups::is_narrowed(survey) || survey.options.unranked.is_some();
    let says_rank = headings::mentions(&group.name, RANKING_WORDS);
    let says_rate = headings::mentions(&group.name, RATING_WORDS) && !says_rank;

    let evidence = if likeness.is_convincing(n_filled) || says_rank && likeness.is_plausible() {
        Evidence::Clear
    } else if says_rate && likeness.tied_share() > 0.5 {
        Evidence::Hint
    } else if likeness.is_plausible() || may_be_odd || says_rank && likeness.strict_share() > 0.0 {
        Evidence::Weak
    } else {
        Evidence::Hint
    };
    let names_role = |item: &&String| {
        headings::is_outcome(item)
            || headings::is_loser(item)
            || headings::mentions(item, "winner worst")
    };
    let doubt = if group.items.iter().all(|item| headings::says_nothing(item)) {
        Some("these numbers could be ranks or orderings".into())
    } else if evidence == Evidence::Hint {
        Some("the numbers in a row are not ranks from 1 to the number of items".into())
    } else if evidence == Evidence::Weak {
        let role = group.items.iter().find(names_role);
        role.map(|item| format!("{} is hardly an item", crate::error::quoted(item)))
    } else {
        None
    };
    (evidence, doubt)
}

fn offer(survey: &Survey<'_>, blocks: Blocks) -> Offer {
    let weighed = blocks.0.iter().map(|group| weigh(survey, group));
    let best = weighed.max_by_key(|(evidence, doubt)| (*evidence, doubt.is_none()));
    let claimed_item = check_claimed_items(survey, &blocks);
    let (evidence, doubt) = match best {
        Some(best) if claimed_item.is_none() => best,
        _ => (Evidence::Clear, None),
    };
    let first = &blocks.0[0];
    let lists =
        survey.table.rows.iter().map(|row| first.columns.iter().map(|&column| row.cell(column)));
    let error = blocks.check_names().or_else(|| check_zeros(survey, lists)).or(claimed_item);
    let label = first.label();
    let notes = blocks.notes();
    let columns = blocks.columns();
    let reader = Ranks { blocks, is_narrowed: groups::is_narrowed(survey) };
    Offer::new(evidence, "each column holds an item's rank", "--layout ranks", columns, reader)
        .doubting(doubt)
        .failing(error)
        .answering(label)
        .noting(notes)
}

/// Refuses a covariate that is really an item: the rows are rankings with it, and not without.
fn check_claimed_items(survey: &Survey<'_>, blocks: &Blocks) -> Option<ReadError> {
    const ALL_BUT_SLIPS: f64 = 0.95;
    if survey.options.covariates.is_empty() || groups::is_narrowed(survey) {
        return None;
    }
    let share = |columns: Vec<usize>| Grid::new(survey, columns).likeness().strict_share();
    let lacking = blocks.0.iter().filter(|group| share(group.columns.clone()) < NEARLY_ALL);
    let lacking: Vec<&Group> = lacking.collect();
    let completes = |&column: &usize| {
        lacking.iter().any(|group| share([&group.columns[..], &[column]].concat()) >= ALL_BUT_SLIPS)
    };
    let mut claimed = survey.options.covariates.iter().filter_map(|name| survey.table.find(name));
    Some(Fault::Option.says(format!(
        "column {} holds an item's ranks; choose a column that describes the judges",
        survey.quoted(claimed.find(completes)?)
    )))
}

struct Ranks {
    blocks: Blocks,
    is_narrowed: bool,
}

impl Reader for Ranks {
    fn takes(&self) -> Takes {
        Takes { any_column: true, ..Takes::default() }
    }

    fn read(&self, body: &mut Body<'_, '_>, collector: &mut Collector<'_>) -> Result<()> {
        let options = collector.options;
        collector.report.read_as = ReadAs::Table(Layout::Ranks);
        collector.is_narrowed = self.is_narrowed;
        self.blocks.declare(collector);
        let mut parser = Parser {
            entries: Vec::new(),
            sorted: Vec::new(),
            zero_based: options.zero_based,
            is_order_only: self.is_narrowed || options.unranked == Some(Unranked::Unknown),
        };
        let mut ranked = Ranked::new(&self.blocks);
        body.read_answers(collector, |row, collector| {
            for (block, group) in self.blocks.0.iter().enumerate() {
                let form = parser.parse(row, &group.columns)?;
                ranked.add(block, &parser.sorted);
                collector.add_part(&parser.sorted, form);
            }
            Ok(Parsed::Answer)
        })?;
        let report = &mut collector.report;
        if options.layout.is_none() && 2 * report.rows_with_ties > report.rows_used {
            report.notes.push("most rows have ties; if the numbers are scores and the highest is best, pass --layout ratings".into());
        }
        report.notes.extend(ranked.note(&self.blocks));
        Ok(())
    }
}

struct Parser {
    /// (item, doubled rank), in the order of the columns.
    entries: Vec<(u32, u32)>,
    /// (item, position), in rising position.
    sorted: Vec<(u32, u32)>,
    zero_based: bool,
    /// Whether a rank may exceed the number of items.
    is_order_only: bool,
}

impl Parser {
    /// Leaves the row in `sorted`.
    #[inline]
    fn parse(&mut self, row: Row<'_>, columns: &[usize]) -> Result<Form> {
        const EMPTY: u32 = u32::MAX;
        let n = columns.len();
        self.entries.clear();
        for (&column, item) in columns.iter().zip(0..) {
            match rank(row.record.raw(column), self.zero_based) {
                Rank::Missing => {}
                Rank::Doubled(rank) if rank as usize <= 2 * n || self.is_order_only => {
                    self.entries.push((item, rank));
                }
                other => {
                    let rank = self.unusual(other, row.cell(column), n);
                    self.entries.push((item, rank.map_err(|error| row.blame(column, error))?));
                }
            }
        }

        // The usual row holds 1 to k, and needs no sorting.
        self.sorted.clear();
        self.sorted.resize(self.entries.len(), (0, EMPTY));
        for &(item, rank) in self.entries.iter().filter(|&&(_, rank)| rank % 2 == 0) {
            let position = rank / 2 - 1;
            if let Some(slot) = self.sorted.get_mut(position as usize) {
                *slot = (item, position);
            }
        }
        if self.sorted.iter().all(|&(_, position)| position != EMPTY) {
            return Ok(Form::Ranked);
        }
        self.sorted.copy_from_slice(&self.entries);
        to_positions(&mut self.sorted).map(Form::of_ranks).map_err(|item| {
            let column = columns[item as usize];
            row.blame(column, not_a_rank(row.cell(column)))
        })
    }

    /// The doubled rank of a cell that is no plain rank among `n` items.
    #[cold]
    fn unusual(&self, read: Rank, cell: &str, n: usize) -> Result<u32> {
        if !matches!(read, Rank::Doubled(_)) {
            return named_rank(cell, n).ok_or_else(|| not_a_rank(cell));
        }
        let beyond =
            if self.zero_based { "too high, under --zero-based, for" } else { "more than the" };
        Err(Fault::Row.says(format!(
            "rank {cell} is {beyond} {n} items; correct it, or pass --layout ratings for scores, or --unranked unknown if ranks give order only"
        )))
    }
}
