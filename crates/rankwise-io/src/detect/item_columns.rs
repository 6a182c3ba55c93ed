//! Tells columns of ranks from counts, ids and covariates, by whether rows are rankings with them.

use super::{Survey, headings};
use crate::error::quoted;
use crate::text::cells::{self, Rank};

/// The doubled ranks of some columns in the sample, with 0 for none.
pub(super) struct Grid {
    columns: Vec<usize>,
    rows: Vec<Vec<u32>>,
}

impl Grid {
    pub(super) fn new(survey: &Survey<'_>, columns: Vec<usize>) -> Self {
        let value = |cell| {
            if let Rank::Doubled(value) = cells::rank(cell, survey.options.zero_based) {
                value
            } else {
                0
            }
        };
        let sample = survey.table.rows.iter().take((200_000 / columns.len().max(1)).max(20));
        Self {
            rows: sample
                .map(|row| columns.iter().map(|&column| value(row.cell(column))).collect())
                .collect(),
            columns,
        }
    }

    fn remove(&mut self, index: usize) -> usize {
        self.rows.iter_mut().for_each(|row| _ = row.remove(index));
        self.columns.remove(index)
    }

    fn values(&self, index: usize) -> impl Iterator<Item = u32> + Clone {
        self.rows.iter().map(move |row| row[index]).filter(|&value| value > 0)
    }

    /// The share of the rows that rank something and hold 1 to k, each once.
    pub(super) fn strict_share(&self) -> f64 {
        let strict = |row: &&Vec<u32>| {
            let mut values: Vec<u32> = row.iter().copied().filter(|&value| value > 0).collect();
            values.sort_unstable();
            values.iter().zip(1..).all(|(&value, rank)| value == 2 * rank)
        };
        let ranked = self.rows.iter().filter(|row| row.iter().any(|&value| value > 0));
        ranked.clone().filter(strict).count() as f64 / ranked.count().max(1) as f64
    }

    /// For each column, the rows that are better off without it, less those that are worse off: a
    /// stranger repeats another's rank or sticks out, while an item leaves a hole when taken away.
    fn strangeness(&self) -> Vec<f64> {
        let mut scores = vec![0.0; self.columns.len()];
        for row in &self.rows {
            let mut sorted: Vec<u32> = row.iter().copied().filter(|&value| value > 0).collect();
            sorted.sort_unstable();
            for (score, &value) in scores.iter_mut().zip(row).filter(|pair| *pair.1 > 0) {
                let (below, through) = (
                    sorted.partition_point(|&v| v < value),
                    sorted.partition_point(|&v| v <= value),
                );
                let follows = value == below.checked_sub(1).map_or(0, |before| sorted[before]) + 2
                    || value as usize == 2 * (below + 1);
                *score += match (through - below, through == sorted.len()) {
                    (1, _) if value % 2 == 1 => 1.0,
                    (1, true) => f64::from(u8::from(!follows)),
                    (1, false) => -1.0,
                    // Ranks that skip ahead after a tie were given with the tied item in mind.
                    (_, false)
                        if sorted[through] > value + 2
                            && sorted[through] as usize == 2 * (through + 1) =>
                    {
                        -1.0
                    }
                    _ => 1.0,
                };
            }
        }
        scores
    }
}

/// Those of `columns` that hold items' ranks.
pub(super) fn select(
    survey: &Survey<'_>,
    columns: &[usize],
    notes: &mut Vec<String>,
) -> Vec<usize> {
    let (table, profiles) = (survey.table, &survey.profiles);
    let named = |column: usize| {
        table.has_header
            && (headings::is_weight(table.heading(column))
                || headings::is_about_judge(table.heading(column)))
    };
    let holds_ranks = |&column: &usize| {
        let profile = profiles[column];
        let zeros = || {
            survey.options.zero_based
                && profile.is_blank()
                && table.rows.iter().any(|row| row.cell(column) == "0")
        };
        let unnamed = table.has_header && table.heading(column).is_empty() && column == 0;
        let enough =
            if named(column) { profile.numbers == 0 } else { profile.ranks >= profile.numbers };
        (profile.is_numeric() && enough || zeros())
            && !unnamed
            && !table.heading(column).eq_ignore_ascii_case("count")
    };
    let candidates: Vec<usize> = columns.iter().copied().filter(holds_ranks).collect();
    let mut grid = Grid::new(survey, candidates);
    let order_only = survey.options.unranked == Some(rankwise_data::Unranked::Unknown)
        || !survey.options.ignore.is_empty();
    let limit = 2 * (columns.len() + survey.options.ignore.len()) as u32;
    let out_of_range: Vec<bool> = (0..grid.columns.len())
        .map(|i| 2 * grid.values(i).filter(|&v| v > limit).count() > grid.values(i).count())
        .collect();
    // Where ranks give order only they may be large, but then they are so in most columns.
    if !order_only || 2 * out_of_range.iter().filter(|&&out| out).count() < out_of_range.len() {
        (0..out_of_range.len())
            .rev()
            .filter(|&index| out_of_range[index])
            .for_each(|index| _ = grid.remove(index));
    }
    loop {
        let scores = grid.strangeness();
        let counts_rows = |i: usize| {
            i == 0
                && grid.rows.len() > 2
                && grid.rows.iter().zip(1..).all(|(row, number)| row[0] == 2 * number)
        };
        let sparse_weight = |i: usize| {
            headings::is_weight(table.heading(grid.columns[i]))
                && 2 * grid.values(i).count() < grid.rows.len()
        };
        let suspects = (0..scores.len()).filter(|&i| {
            (named(grid.columns[i]) && !sparse_weight(i) && scores[i] >= 0.0)
                || counts_rows(i) && scores[i] > 1.0
        });
        let Some(worst) = suspects.max_by(|&a, &b| scores[a].total_cmp(&scores[b])) else { break };
        grid.remove(worst);
    }
    drop_strangers(survey, &mut grid, notes);
    let mut items = grid.columns;
    // An empty column beside the items is an item that nobody ranked.
    let unranked = |&column: &usize| {
        profiles[column].is_blank() && !named(column) && columns.binary_search(&column).is_ok()
    };
    if let (Some(&first), Some(&last)) = (items.first(), items.last()) {
        let inside =
            (first..last).filter(|column| unranked(column) && items.binary_search(column).is_err());
        let blank: Vec<usize> = (0..first)
            .rev()
            .take_while(unranked)
            .chain(inside)
            .chain((last + 1..table.width).take_while(unranked))
            .collect();
        items.extend(blank.into_iter().filter(|&column| {
            table.has_header
                || column < last
                || table.rows.iter().any(|row| !row.cell(column).is_empty())
        }));
        items.sort_unstable();
    }
    items
}

/// Removes columns with unremarkable headings without which nearly every row is a strict ranking.
fn drop_strangers(survey: &Survey<'_>, grid: &mut Grid, notes: &mut Vec<String>) {
    let (mut trial, mut strangers) =
        (Grid { columns: grid.columns.clone(), rows: grid.rows.clone() }, Vec::new());
    while trial.columns.len() > 2 && strangers.len() < 20 && trial.strict_share() < 0.9 {
        let scores = trial.strangeness();
        let shares = scores
            .iter()
            .enumerate()
            .map(|(index, score)| (index, score / trial.values(index).count().max(2) as f64));
        let Some((worst, share)) =
            shares.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|worst| worst.1 >= 0.6)
        else {
            break;
        };
        strangers.push((trial.remove(worst), share));
    }
    let names = strangers
        .iter()
        .map(|stranger| quoted(&survey.table.label(stranger.0)))
        .collect::<Vec<_>>()
        .join(", ");
    if strangers.is_empty() {
        return;
    }
    if trial.strict_share() >= 0.9 && grid.rows.len() >= 5 && strangers.len() <= trial.columns.len()
    {
        notes.push(format!("{names}: not taken as an item, because the rows are rankings only without it; --items names the items"));
        *grid = trial;
    } else {
        notes.push(format!("{names}: taken as an item, though it mostly repeats another item's rank; --ignore leaves a column out"));
    }
}
