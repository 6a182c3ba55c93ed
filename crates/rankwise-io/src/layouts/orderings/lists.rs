//! The whole ordering in one cell, as `B > C = A` or `B;C;A;`.

use crate::collect::{Collector, Mark, Names};
use crate::error::Result;
use crate::layouts::offer::{Evidence, Kind, Offer, Reader, Takes};
use crate::table::body::{Body, Parsed};
use crate::table::headings;
use crate::table::survey::{NameId, Survey};
use crate::text::cells::{is_missing, key, trim};
use crate::{Layout, ReadAs};
use std::collections::{HashMap, HashSet};

pub(in crate::layouts) const KIND: Kind =
    Kind { layouts: &[Layout::Orderings], roles: &[], has_scores: false, offers };

/// The names in a list, each with whether it ties with the one before.
fn split(cell: &str) -> impl Iterator<Item = (&str, bool)> {
    let has_signs = cell.contains('>') || !cell.contains(';');
    let groups = cell.split(if has_signs { '>' } else { ';' });
    groups.map(trim).filter(|group| !group.is_empty()).flat_map(move |group| {
        // In `=SUM(A1)` the sign is part of a name.
        let has_ties = has_signs && group.split('=').all(|name| !["", "'"].contains(&trim(name)));
        let names = group.split(move |c| has_ties && c == '=');
        names.enumerate().map(|(index, name)| (trim(name), index > 0))
    })
}

fn offers(survey: &Survey<'_>) -> Vec<Offer> {
    let text = survey.free.iter().copied().filter(|&column| survey.profile(column).text > 0);
    text.filter_map(|column| offer(survey, column)).collect()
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
    const LONGEST_NAME: usize = 100;
    let is_list = |cell: &&str| {
        split(cell).count() > 1 && split(cell).all(|(name, _)| name.len() <= LONGEST_NAME)
    };
    let n_lists = survey.table.cells(column).filter(is_list).count();
    survey.table.width == 1 || 4 * n_lists >= 3 * survey.table.rows.len()
}

fn offer(survey: &Survey<'_>, column: usize) -> Option<Offer> {
    const ROWS: usize = 200;
    let cells: Vec<&str> =
        survey.table.cells(column).filter(|cell| !is_missing(cell)).take(ROWS).collect();
    // One cell in five suffices, since many people name only their first choice.
    let is_common = |count: usize| count > 0 && 5 * count >= cells.len();
    if !is_common(cells.iter().filter(|cell| split(cell).nth(1).is_some()).count()) {
        return None;
    }
    let names_in = |cell: &&str| split(cell).map(|(name, _)| survey.id(name)).collect();
    let lists: Vec<Vec<NameId>> = cells.iter().map(names_in).collect();
    let has_signs =
        is_common(cells.iter().filter(|cell| cell.contains('>') || cell.contains(" = ")).count());
    let sets: Vec<HashSet<&NameId>> = lists.iter().map(HashSet::from_iter).collect();
    let hold_same_items =
        10 * sets.iter().filter(|&set| *set == sets[sets.len() / 2]).count() >= 9 * sets.len();

    let label = survey.table.label(column);
    let says_rank =
        headings::is_one_of(&label, "ranking rankings ordering order preferences preference");
    let is_chosen = survey.options.block.as_ref().is_some_and(|wanted| key(wanted) == key(&label));
    // Lists with semicolons are rankings if all hold the same items; otherwise they are ticked boxes.
    let is_marked = has_signs || hold_same_items || says_rank || is_chosen;
    let evidence = if is_marked && (says_rank || names_recur(&lists)) {
        Evidence::Clear
    } else if is_marked && (is_chosen || are_all_lists(survey, column)) {
        Evidence::Weak
    } else {
        Evidence::Hint
    };
    let quoted = survey.quoted(column);
    let doubt = (evidence == Evidence::Hint).then(|| {
        format!("the lists under {quoted} hold different items, like ticked boxes or remarks")
    });
    let meaning = format!("the lists under {quoted} are rankings");
    let offer = Offer::new(evidence, meaning, "--layout orderings", [column], Lists { column });
    Some(
        offer
            .doubting(doubt.or_else(|| super::evidence::unexplained_count(survey, &[column])))
            .as_question(label),
    )
}

struct Lists {
    column: usize,
}

impl Reader for Lists {
    fn takes(&self) -> Takes {
        Takes { ballot_rule: true, ..Takes::default() }
    }

    fn read(&self, body: &mut Body<'_, '_>, collector: &mut Collector<'_>) -> Result<()> {
        let mut lister = crate::collect::Lister::new(collector.options.ballot_rule, HashSet::new());
        collector.report.read_as = ReadAs::Table(Layout::Orderings);
        collector.set_names(Names::open());
        body.read_answers(collector, |row, collector| {
            let cell = row.cell(self.column);
            lister.start();
            for (name, is_tied) in split(if is_missing(cell) { "" } else { cell }) {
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
