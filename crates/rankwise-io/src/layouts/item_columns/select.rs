//! Tells columns of ranks from counts, ids and covariates, by whether rows are rankings with them.

use super::grid::Grid;
use crate::table::headings;
use crate::table::survey::Survey;
use rankwise_data::Unranked;

/// Rows count as rankings if this share of them are strict ones.
pub(super) const NEARLY_ALL: f64 = 0.9;

/// Those of `columns`, which must be in rising order, that hold items' ranks.
pub(super) fn ranked(
    survey: &Survey<'_>,
    columns: &[usize],
    notes: &mut Vec<String>,
) -> Vec<usize> {
    let candidates = columns.iter().copied().filter(|&column| may_hold_ranks(survey, column));
    let mut grid = Grid::new(survey, candidates.collect());
    drop_out_of_range(survey, &mut grid, columns.len());
    drop_usual_covariates(survey, &mut grid);
    drop_strangers(survey, &mut grid, notes);
    with_unranked_items(survey, grid.columns, columns)
}

fn is_covariate_heading(survey: &Survey<'_>, column: usize) -> bool {
    survey.is_usual_covariate(column) || headings::may_count(survey.heading(column))
}

fn may_hold_ranks(survey: &Survey<'_>, column: usize) -> bool {
    let table = survey.table;
    let profile = survey.profile(column);
    let is_row_names = column == 0 && table.has_header && table.heading(0).is_empty();
    if is_row_names || table.heading(column).eq_ignore_ascii_case("count") {
        return false;
    }
    if profile.is_blank() {
        // The profile takes 0 for a missing rank.
        return survey.options.zero_based && table.cells(column).any(|cell| cell == "0");
    }
    let most_other_numbers = if is_covariate_heading(survey, column) { 0 } else { profile.ranks };
    profile.is_numeric() && profile.numbers <= most_other_numbers
}

/// Removes the columns whose numbers are mostly more than there can be items.
fn drop_out_of_range(survey: &Survey<'_>, grid: &mut Grid, most_items: usize) {
    let options = survey.options;
    let highest = 2 * (most_items + options.ignore.len()) as u32;
    let is_out = |&index: &usize| {
        2 * grid.ranks_in(index).filter(|&rank| rank > highest).count()
            > grid.ranks_in(index).count()
    };
    let outside: Vec<usize> = (0..grid.columns.len()).filter(is_out).collect();
    // Where ranks give order only they may be large, but then they are so in most columns.
    let is_order_only = options.unranked == Some(Unranked::Unknown) || !options.ignore.is_empty();
    if !is_order_only || 2 * outside.len() < grid.columns.len() {
        for index in outside.into_iter().rev() {
            grid.remove(index);
        }
    }
}

/// Removes columns such as `id` and `Age`, unless the rows need them to be rankings.
fn drop_usual_covariates(survey: &Survey<'_>, grid: &mut Grid) {
    loop {
        let scores = grid.strangeness();
        let numbers_rows = grid.rows.len() > 2
            && grid.rows.iter().zip(1..).all(|(row, number)| row.first() == Some(&(2 * number)));
        let is_suspect = |&index: &usize| {
            let column = grid.columns[index];
            // A count is in every row, so a "Weight" that most rows leave empty is an item.
            let is_sparse_weight = headings::is_weight(survey.heading(column))
                && 2 * grid.ranks_in(index).count() < grid.rows.len();
            is_covariate_heading(survey, column) && !is_sparse_weight && scores[index] >= 0.0
                || index == 0 && numbers_rows && scores[index] > 1.0
        };
        let suspects = (0..scores.len()).filter(is_suspect);
        let Some(worst) = suspects.max_by(|&a, &b| scores[a].total_cmp(&scores[b])) else { return };
        grid.remove(worst);
    }
}

/// Removes columns with unremarkable headings without which nearly every row is a strict ranking.
fn drop_strangers(survey: &Survey<'_>, grid: &mut Grid, notes: &mut Vec<String>) {
    const MOST_STRANGERS: usize = 20;
    /// A stranger is one in at least this share of the rows that fill it, net.
    const STRANGE: f64 = 0.6;
    const FEWEST_ROWS: usize = 5;

    let mut trial = grid.clone();
    let mut strangers = Vec::new();
    while trial.columns.len() > 2
        && strangers.len() < MOST_STRANGERS
        && trial.likeness().strict_share() < NEARLY_ALL
    {
        let scores = trial.strangeness();
        let share = |index: usize| {
            let n_ranks = trial.ranks_in(index).count();
            // An item that some leave blank, and others put far down, sticks out too.
            let is_often_blank = (n_ranks as f64) < NEARLY_ALL * trial.rows.len() as f64;
            let is_rare_item = is_often_blank && !trial.ever_ties(index);
            if is_rare_item { 0.0 } else { scores[index] / n_ranks.max(2) as f64 }
        };
        let shares: Vec<f64> = (0..scores.len()).map(share).collect();
        let worst = (0..shares.len()).max_by(|&a, &b| shares[a].total_cmp(&shares[b]));
        let Some(worst) = worst.filter(|&worst| shares[worst] >= STRANGE) else { break };
        strangers.push(survey.quoted(trial.remove(worst)));
    }
    if strangers.is_empty() {
        return;
    }
    let names = strangers.join(", ");
    let is_borne_out = trial.likeness().strict_share() >= NEARLY_ALL
        && grid.rows.len() >= FEWEST_ROWS
        && strangers.len() <= trial.columns.len();
    if is_borne_out {
        notes.push(format!("{names}: not taken as an item, because the rows are rankings only without it; --items names the items"));
        *grid = trial;
    } else {
        notes.push(format!("{names}: taken as an item, though it mostly repeats another item's rank; --ignore leaves a column out"));
    }
}

/// Adds the empty columns among and beside `items`: those are items that nobody ranked.
fn with_unranked_items(
    survey: &Survey<'_>,
    mut items: Vec<usize>,
    allowed: &[usize],
) -> Vec<usize> {
    let table = survey.table;
    let (Some(&first), Some(&last)) = (items.first(), items.last()) else { return items };
    let is_unranked = |&column: &usize| {
        survey.profile(column).is_blank()
            && !survey.is_usual_covariate(column)
            && allowed.binary_search(&column).is_ok()
    };
    let before = (0..first).rev().take_while(is_unranked);
    let among =
        (first..last).filter(|column| is_unranked(column) && items.binary_search(column).is_err());
    let after = (last + 1..table.width).take_while(is_unranked);
    // Without headings, empty cells at the end are only trailing separators.
    let exists = |&column: &usize| {
        table.has_header || column < last || table.cells(column).any(|cell| !cell.is_empty())
    };
    let blank: Vec<usize> = before.chain(among).chain(after).filter(exists).collect();
    items.extend(blank);
    items.sort_unstable();
    items
}
