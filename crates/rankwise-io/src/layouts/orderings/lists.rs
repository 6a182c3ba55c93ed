//! The whole ordering in one cell, as `B > C = A` or `B;C;A;`.

use super::evidence;
use super::joint::Joint;
use crate::collect::{Collector, Lister, Mark, Names};
use crate::error::{Fault, ReadError, Result, quoted};
use crate::layouts::offer::{Evidence, Kind, Offer, Reader, Takes};
use crate::table::body::{Body, Parsed};
use crate::table::headings;
use crate::table::survey::{NameId, Survey};
use crate::text::cells::{BETTER, is_missing, key};
use crate::{Layout, ReadAs};
use std::collections::{HashMap, HashSet};

pub(in crate::layouts) const KIND: Kind =
    Kind { layouts: &[Layout::Orderings], roles: &[], has_scores: false, offers };

fn offers(survey: &Survey<'_>) -> Vec<Offer> {
    const MOST_COLUMNS: usize = 500;
    let text = survey.free.iter().copied().filter(|&column| survey.profile(column).text > 0);

    // A column among many of names is a position, and holds no list.
    let is_position: HashSet<&usize> = survey
        .series
        .iter()
        .filter(|series| series.columns.len() > evidence::WIDEST)
        .flat_map(|series| &series.columns)
        .collect();
    let columns = text.filter(|column| !is_position.contains(column)).take(MOST_COLUMNS);
    let first_offer = |column| Joint::ALL.iter().find_map(|&joint| offer(survey, column, joint));
    columns.filter_map(first_offer).collect()
}

/// Whether the names of most lists come again in another order or company. In prose with a `>`
/// or a `;` in it, they do not.
fn names_recur(lists: &[Vec<NameId>]) -> bool {
    let different: HashSet<&Vec<NameId>> = lists.iter().collect();
    let mut homes = HashMap::new();
    for list in &different {
        for name in list.iter().collect::<HashSet<_>>() {
            *homes.entry(name).or_insert(0) += 1;
        }
    }
    let recurs =
        |list: &&&Vec<NameId>| 2 * list.iter().filter(|name| homes[name] > 1).count() >= list.len();
    2 * different.iter().filter(recurs).count() > different.len()
}

/// Whether most rows hold a list of short names here, as remarks do not.
fn are_all_lists(survey: &Survey<'_>, column: usize) -> bool {
    let split = |cell| Joint::Signs.split(cell);
    const LONGEST_NAME: usize = 100;
    let is_list = |&cell: &_| {
        split(cell).count() > 1 && split(cell).all(|(name, _)| name.len() <= LONGEST_NAME)
    };
    let n_lists = survey.table.cells(column).filter(is_list).count();
    survey.table.width == 1 || 4 * n_lists >= 3 * survey.table.rows.len()
}

/// The error if many lists begin or end with a count or a label, which would make a new item of the
/// name beside it, as in `5 Tea>Milk`.
fn check_ends(cells: &[&str], joint: Joint) -> Option<ReadError> {
    let lists: Vec<Vec<&str>> =
        cells.iter().map(|cell| joint.split(cell).map(|(name, _)| name).collect()).collect();
    let later: HashSet<&str> = lists.iter().flat_map(|list| list.iter().skip(1).copied()).collect();
    let earlier: HashSet<&str> =
        lists.iter().flat_map(|list| list.iter().rev().skip(1).copied()).collect();
    let has_extra = |list: &&Vec<&str>| {
        let [first, .., last] = list[..] else { return false };
        !later.contains(first)
            && first.split_once(' ').is_some_and(|(_, name)| later.contains(name.trim()))
            || !earlier.contains(last)
                && last
                    .rsplit_once(['*', '^'])
                    .is_some_and(|(name, _)| earlier.contains(name.trim()))
    };
    let marked: Vec<&Vec<&str>> = lists.iter().filter(has_extra).collect();
    let example = marked.first().filter(|_| 2 * marked.len() > lists.len())?.join(" > ");
    Some(Fault::Format.says(format!(
        "lists such as {} have a count or a label beside a name; give that a column of its own, or write counts as in 5:Tea>Milk",
        quoted(&example)
    )))
}

fn offer(survey: &Survey<'_>, column: usize, joint: Joint) -> Option<Offer> {
    let split = |cell| joint.split(cell);
    const ROWS: usize = 200;
    let cells: Vec<&str> =
        survey.table.cells(column).filter(|cell| !is_missing(cell)).take(ROWS).collect();
    // One cell in five suffices, since many people name only their first choice.
    let is_common = |count: usize| count > 0 && 5 * count >= cells.len();
    if !is_common(cells.iter().filter(|&&cell| split(cell).nth(1).is_some()).count()) {
        return None;
    }
    if !is_common(cells.iter().filter(|cell| joint.fits(cell)).count())
        || joint == Joint::Array && !cells.iter().any(|cell| cell.starts_with('['))
    {
        return None;
    }
    let names_in = |&cell| split(cell).map(|(name, _)| survey.id(name)).collect();
    let lists: Vec<Vec<NameId>> = cells.iter().map(names_in).collect();
    let has_signs = is_common(
        cells.iter().filter(|cell| cell.contains(BETTER) || cell.contains(" = ")).count(),
    );
    let sets: Vec<HashSet<&NameId>> = lists.iter().map(HashSet::from_iter).collect();
    let hold_same_items =
        10 * sets.iter().filter(|&set| *set == sets[sets.len() / 2]).count() >= 9 * sets.len();

    let label = survey.table.label(column);
    let says_rank =
        headings::is_one_of(&label, "ranking rankings ordering order preferences preference");
    let is_chosen = survey.options.block.as_ref().is_some_and(|wanted| key(wanted) == key(&label));
    let has_recurring_names = names_recur(&lists);
    // Lists with semicolons are rankings if all hold the same items; otherwise they are ticked boxes.
    let is_plain_list = (says_rank || hold_same_items || survey.is_stated()) && has_recurring_names;
    if joint != Joint::Signs && !is_plain_list {
        return None;
    }
    let is_marked = has_signs || hold_same_items || says_rank || is_chosen;
    let evidence = if is_marked && (says_rank || has_recurring_names) {
        Evidence::Clear
    } else if is_marked && (is_chosen || are_all_lists(survey, column)) {
        Evidence::Weak
    } else {
        Evidence::Hint
    };
    let heading = survey.quoted(column);
    let doubt = (evidence == Evidence::Hint).then(|| {
        format!("the lists under {heading} hold different items, like ticked boxes or remarks")
    });
    let meaning = format!("the lists under {heading} are rankings");
    let offer =
        Offer::new(evidence, meaning, "--layout orderings", [column], Lists { column, joint })
            .failing(check_ends(&cells, joint));
    Some(
        offer
            .doubting(doubt.or_else(|| evidence::unexplained_count(survey, &[column])))
            .answering(label),
    )
}

struct Lists {
    column: usize,
    joint: Joint,
}

impl Reader for Lists {
    fn takes(&self) -> Takes {
        Takes { ballot_rule: true, ..Takes::default() }
    }

    fn read(&self, body: &mut Body<'_, '_>, collector: &mut Collector<'_>) -> Result<()> {
        let mut lister = Lister::new(collector.options.ballot_rule, HashSet::new());
        collector.report.read_as = ReadAs::Table(Layout::Orderings);
        collector.set_names(Names::open());
        body.read_answers(collector, |row, collector| {
            let cell = row.cell(self.column);
            if !self.joint.fits(cell) {
                let message = "this is no plain list of names; write it as in Tea > Milk = Juice";
                return Err(row.blame(self.column, Fault::Row.says(message)));
            }
            lister.start();
            for (name, is_tied) in self.joint.split(if is_missing(cell) { "" } else { cell }) {
                let mark = lister.mark(name, collector.names()).map(|mark| match mark {
                    Mark::Item(item) if is_tied => Mark::Tied(item),
                    other => other,
                });
                mark.and_then(|mark| lister.push(mark, name))
                    .map_err(|error| row.blame(self.column, error))?;
            }
            let (entries, form) = lister.finish();
            collector.add_part(entries, form);
            Ok(Parsed::Answer)
        })?;
        collector.report.notes.extend(lister.note());
        Ok(())
    }
}
