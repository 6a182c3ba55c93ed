//! A ballot in each row, with a 0/1 column for each candidate and rank, such as `Tea(2)`.
//!
//! The evidence is that one number in the headings, and what is left of them, form a full grid,
//! and that few ballots mark two candidates at one rank.

use super::offer::{Evidence, Kind, Offer, Reader, Takes};
use crate::collect::{Collector, Lister, Names};
use crate::error::{Result, quoted};
use crate::table::body::{Body, Parsed};
use crate::table::survey::Survey;
use crate::text::cells::{is_marked, token_spans, tokens};
use crate::text::places::{self, is_place_word};
use crate::text::record::Record;
use crate::{BallotRule, Layout, ReadAs};
use std::collections::{BTreeMap, HashMap, HashSet};

pub(super) const KIND: Kind =
    Kind { layouts: &[Layout::Orderings], roles: &[], has_scores: false, offers };

/// Numbers later than this in a heading are not tried as its rank.
const MOST_NUMBERS: usize = 4;

const OPENING: [char; 4] = ['(', '[', '（', '【'];
const CLOSING: [char; 4] = [')', ']', '）', '】'];

/// One way to take a heading apart.
struct Cut {
    rank: u32,
    /// Whether brackets, or a word such as `rank` or `2nd`, say that the number is one.
    is_worded: bool,
    /// The text before and after the rank, without the punctuation around it.
    rest: Vec<String>,
}

/// The heading cut at each of its numbers.
fn cuts(heading: &str) -> Vec<Cut> {
    // Hart's machines write `Choice_20_1:Mayor:2:Number of Winners 1:Tea:NON`.
    if let [_, contest, rank, _, name, _] = heading.split(':').collect::<Vec<_>>()[..]
        && let Ok(rank) = rank.parse()
    {
        return vec![Cut { rank, is_worded: true, rest: vec![contest.into(), name.into()] }];
    }
    let words = tokens(heading);
    let spans = token_spans(heading);
    let is_place_word_at = |index: usize| words.get(index).is_some_and(|word| is_place_word(word));
    let cut = |place: places::Place| {
        let before = place.words.start > 0 && is_place_word_at(place.words.start - 1);
        let after = !before && is_place_word_at(place.words.end);
        let start = spans[place.words.start - usize::from(before)].start;
        let end = spans[place.words.end - 1 + usize::from(after)].end;
        let is_joint = |c: char| c.is_whitespace() || "-–_:.,#/|".contains(c);
        let head = heading[..start].trim_end_matches(|c| is_joint(c) || OPENING.contains(&c));
        let tail = heading[end..].trim_start_matches(|c| is_joint(c) || CLOSING.contains(&c));
        let is_enclosed = tail.starts_with(['[', '(']) && tail.ends_with([']', ')']);
        let tail = if is_enclosed { &tail[1..tail.len() - 1] } else { tail };
        let rest =
            [head, tail].into_iter().filter(|part| !part.is_empty()).map(String::from).collect();
        let is_bracketed =
            heading[..start].ends_with(OPENING) && heading[end..].starts_with(CLOSING);
        Cut {
            rank: place.number,
            is_worded: before || after || place.is_ordinal || is_bracketed,
            rest,
        }
    };
    places::places(heading, &words).map(cut).collect()
}

/// One contest's columns.
#[derive(Clone, Default)]
struct Grid {
    contest: String,
    candidates: Vec<String>,
    /// For each rank, the candidates that it has a column for, with that column.
    ranks: Vec<Vec<(u32, usize)>>,
    is_worded: bool,
}

/// A candidate's contest and name, from what a heading holds besides the rank.
fn contest_and_name(rest: &[String]) -> Option<(String, String)> {
    match rest {
        [contest, name] => Some((contest.clone(), name.clone())),
        [whole] => {
            let parts = [" - ", ":", "["].iter().find_map(|mark| whole.rsplit_once(mark));
            let (contest, name) = parts.unwrap_or(("", whole));
            Some((contest.trim().into(), name.trim().trim_end_matches(']').into()))
        }
        _ => None,
    }
}

/// The full grids that arise if `pick` chooses the rank among each heading's numbers.
fn grids(
    survey: &Survey<'_>,
    columns: &[(usize, Vec<Cut>)],
    pick: impl Fn(&[Cut]) -> Option<&Cut>,
) -> Vec<Grid> {
    /// The column for each rank and candidate.
    type Ovals = BTreeMap<(u32, usize), usize>;
    let mut contests: Vec<(Grid, Ovals)> = Vec::new();
    let mut index_of = HashMap::new();
    let mut number_of = HashMap::new();
    for (column, cuts) in columns {
        let Some(cut) = pick(cuts) else { continue };
        let Some((contest, name)) = contest_and_name(&cut.rest) else { continue };
        let contest = survey.table.upper.get(*column).cloned().unwrap_or(contest);
        let index = *index_of.entry(contest.clone()).or_insert_with(|| {
            contests.push((
                Grid { contest, is_worded: cut.is_worded, ..Grid::default() },
                BTreeMap::new(),
            ));
            contests.len() - 1
        });
        let (grid, cells) = &mut contests[index];
        let candidate = *number_of.entry((index, name.clone())).or_insert_with(|| {
            grid.candidates.push(name);
            grid.candidates.len() - 1
        });
        cells.insert((cut.rank, candidate), *column);
    }
    let complete = |(mut grid, cells): (Grid, Ovals)| {
        for (&(rank, candidate), &column) in &cells {
            if rank as usize == grid.ranks.len() + 1 {
                grid.ranks.push(Vec::new());
            }
            grid.ranks.get_mut((rank as usize).checked_sub(1)?)?.push((candidate as u32, column));
        }
        // A write-in may lack a few ranks.
        let is_full = 5 * cells.len() >= 4 * grid.candidates.len() * grid.ranks.len();
        (grid.candidates.len() > 1 && grid.ranks.len() > 1 && is_full).then_some(grid)
    };
    contests.into_iter().filter_map(complete).collect()
}

impl Grid {
    fn columns(&self) -> Vec<usize> {
        let mut columns: Vec<usize> =
            self.ranks.iter().flatten().map(|&(_, column)| column).collect();
        columns.sort_unstable();
        columns
    }

    /// The share of the sample's marked ballots that have no two marks in a rank or for a candidate.
    fn clean_share(&self, survey: &Survey<'_>) -> Option<f64> {
        let marks = |row: &Record| -> Vec<(usize, usize)> {
            let cells = self.ranks.iter().enumerate().flat_map(|(rank, columns)| {
                columns.iter().map(move |&(candidate, column)| (rank, candidate as usize, column))
            });
            let marked = cells.filter(|&(.., column)| is_marked(row.cell(column)) == Some(true));
            marked.map(|(rank, candidate, _)| (rank, candidate)).collect()
        };
        let is_clean = |marks: &&Vec<(usize, usize)>| {
            let (ranks, candidates): (HashSet<usize>, HashSet<usize>) =
                marks.iter().copied().unzip();
            ranks.len() == marks.len() && candidates.len() == marks.len()
        };
        let ballots: Vec<_> =
            survey.table.rows.iter().map(marks).filter(|marks| !marks.is_empty()).collect();
        let n_clean = ballots.iter().filter(is_clean).count();
        (!ballots.is_empty()).then(|| n_clean as f64 / ballots.len() as f64)
    }
}

/// The columns that may be part of a grid, with the ways to cut their headings.
fn mark_columns(survey: &Survey<'_>) -> Vec<(usize, Vec<Cut>)> {
    let holds_marks = |&column: &usize| {
        // A few other cells are bad rows.
        let cells = survey.table.cells(column).take(20);
        cells.clone().filter(|cell| is_marked(cell).is_none()).nth(cells.count() / 4).is_none()
    };
    let with_cuts = |column: usize| (column, cuts(survey.heading(column)));
    let (marked, others): (Vec<usize>, Vec<usize>) =
        survey.free.iter().copied().partition(holds_marks);
    let mut columns: Vec<_> = marked.into_iter().map(with_cuts).collect();
    if columns.len() < others.len() {
        return columns;
    }

    // A damaged column belongs to its grid too, so that it is an error and no votes go missing.
    let candidates: HashSet<&Vec<String>> =
        columns.iter().flat_map(|(_, cuts)| cuts).map(|cut| &cut.rest).collect();
    let names_candidate =
        |(_, cuts): &(usize, Vec<Cut>)| cuts.iter().any(|cut| candidates.contains(&cut.rest));
    let damaged: Vec<_> = others.into_iter().map(with_cuts).filter(names_candidate).collect();
    if 3 * damaged.len() <= columns.len() {
        columns.extend(damaged);
        columns.sort_by_key(|&(column, _)| column);
    }
    columns
}

fn offers(survey: &Survey<'_>) -> Vec<Offer> {
    let columns = mark_columns(survey);

    // Names may hold numbers too, so the rank is counted from either end, the last first.
    let mut found: Vec<Grid> = Vec::new();
    found.extend(grids(survey, &columns, |cuts| cuts.iter().rfind(|cut| cut.is_worded)));
    for index in 0..MOST_NUMBERS {
        found.extend(grids(survey, &columns, |cuts| cuts.iter().rev().nth(index)));
        found.extend(grids(survey, &columns, |cuts| cuts.get(index)));
    }
    found.sort_by_cached_key(|grid| (std::cmp::Reverse(grid.columns().len()), !grid.is_worded));
    let mut offers: Vec<Offer> = Vec::new();
    for (index, grid) in found.iter().enumerate() {
        let columns = grid.columns();
        if offers.iter().any(|offer| columns.iter().any(|&column| offer.explains(column))) {
            continue;
        }
        let is_other_way = |other: &Grid| other.columns() == columns && other.ranks != grid.ranks;
        let Some(clean_share) = grid.clean_share(survey) else { continue };
        let is_ballot = grid.is_worded || survey.options.ballot_rule.is_some();
        let doubt = if clean_share < 0.5 && survey.options.ballot_rule.is_none() {
            Some("most rows mark several candidates at one rank, or one at several".into())
        } else if !grid.is_worded && found[index..].iter().any(is_other_way) {
            Some("either number in a heading could be the rank".into())
        } else {
            None
        };
        // Boxes that were ticked or coded independently are often clean by chance.
        let is_clear = is_ballot || doubt.is_none() && clean_share >= 0.7;
        let evidence = if is_clear { Evidence::Clear } else { Evidence::Weak };
        let (candidate, column) = grid.ranks[1][0];
        let meaning = format!(
            "a mark under {} gives {} rank 2",
            survey.quoted(column),
            quoted(&grid.candidates[candidate as usize])
        );
        let label = if grid.contest.is_empty() {
            survey.table.label(columns[0])
        } else {
            grid.contest.clone()
        };
        let offer = Offer::new(evidence, meaning, "--layout orderings", columns, grid.clone());
        offers.push(offer.doubting(doubt).answering(label));
    }
    offers
}

impl Reader for Grid {
    fn takes(&self) -> Takes {
        Takes { ballot_rule: true, any_column: true, ..Takes::default() }
    }

    fn read(&self, body: &mut Body<'_, '_>, collector: &mut Collector<'_>) -> Result<()> {
        let rule = collector.options.ballot_rule.unwrap_or(BallotRule::Stop);
        let mut lister = Lister::new(Some(rule), HashSet::new());
        let mut marked = Vec::new();
        collector.report.read_as = ReadAs::CastVoteRecord;
        collector.set_names(Names::declared(self.candidates.clone()));
        body.read_answers(collector, |row, collector| {
            lister.start();
            for columns in &self.ranks {
                marked.clear();
                for &(candidate, column) in columns {
                    if row.is_marked(column)? {
                        marked.push(candidate);
                    }
                }
                lister.push_marked(&marked)?;
            }
            let (entries, form) = lister.finish();
            collector.add_part(entries, form);
            Ok(Parsed::Answer)
        })?;
        collector.report.notes.extend(lister.note());
        Ok(())
    }
}
