//! The ranks of some columns in the sample.

use crate::table::likeness::Likeness;
use crate::table::survey::Survey;
use crate::text::ranks::named_rank;

/// About this many cells are looked at, so that a very wide table is no slower.
const CELLS: usize = 200_000;
const FEWEST_ROWS: usize = 20;

/// Doubled ranks, with 0 for none.
#[derive(Clone)]
pub(super) struct Grid {
    pub(super) columns: Vec<usize>,
    pub(super) rows: Vec<Vec<u32>>,
}

impl Grid {
    pub(super) fn new(survey: &Survey<'_>, columns: Vec<usize>) -> Self {
        let value = |cell: &str| match survey.doubled_rank(cell) {
            0 if cell.len() > 2 => named_rank(cell, columns.len()).unwrap_or(0),
            rank => rank,
        };
        let sample = survey.table.rows.iter().take((CELLS / columns.len().max(1)).max(FEWEST_ROWS));
        let rows =
            sample.map(|row| columns.iter().map(|&column| value(row.cell(column))).collect());
        Self { rows: rows.collect(), columns }
    }

    /// Takes out the column at `index`, and returns its number in the table.
    pub(super) fn remove(&mut self, index: usize) -> usize {
        for row in &mut self.rows {
            row.remove(index);
        }
        self.columns.remove(index)
    }

    pub(super) fn ranks_in(&self, index: usize) -> impl Iterator<Item = u32> + Clone {
        self.rows.iter().map(move |row| row[index]).filter(|&rank| rank > 0)
    }

    /// Whether the column repeats another's rank in any row.
    pub(super) fn ever_ties(&self, index: usize) -> bool {
        let ties = |row: &Vec<u32>| {
            row[index] > 0 && row.iter().filter(|&&rank| rank == row[index]).count() > 1
        };
        self.rows.iter().any(ties)
    }

    pub(super) fn likeness(&self) -> Likeness {
        Likeness::of(self.rows.iter().cloned(), 2 * self.columns.len() as u32)
    }

    /// For each column, the rows that are better off without it, less those that are worse off: a
    /// stranger repeats another's rank or sticks out, while an item leaves a hole when taken away.
    pub(super) fn strangeness(&self) -> Vec<f64> {
        let mut scores = vec![0.0; self.columns.len()];
        for row in &self.rows {
            let mut sorted: Vec<u32> = row.iter().copied().filter(|&rank| rank > 0).collect();
            sorted.sort_unstable();
            for (score, &rank) in scores.iter_mut().zip(row).filter(|&(_, &rank)| rank > 0) {
                *score += strangeness_in(&sorted, rank);
            }
        }
        scores
    }

    /// The grid cut into runs of neighbouring columns, each of whose rows are strict rankings.
    /// `None` unless that uses up every column.
    pub(super) fn strict_runs(&self) -> Option<Vec<Vec<usize>>> {
        const WIDEST: usize = 60;
        const ROWS: usize = 100;
        let width = Some(self.columns.len()).filter(|&width| width <= WIDEST)?;
        let is_question = |start: usize, end: usize| {
            let lists = self.rows.iter().take(ROWS).map(|row| row[start..end].to_vec());
            let likeness = Likeness::of(lists, u32::MAX);
            likeness.strict_share() >= 0.9 && likeness.is_convincing(end - start)
        };
        let mut runs = Vec::new();
        let mut start = 0;
        while start < width {
            let end = (start + 2..=width).rev().find(|&end| is_question(start, end))?;
            runs.push(self.columns[start..end].to_vec());
            start = end;
        }
        Some(runs)
    }
}

/// 1 if a row's sorted ranks are better off without this one, -1 if worse.
fn strangeness_in(sorted: &[u32], rank: u32) -> f64 {
    let below = sorted.partition_point(|&other| other < rank);
    let through = sorted.partition_point(|&other| other <= rank);
    let is_last = through == sorted.len();
    if through - below > 1 {
        // Ranks that skip ahead after a tie were given with the tied item in mind.
        let leaves_room =
            !is_last && sorted[through] > rank + 2 && sorted[through] as usize == 2 * (through + 1);
        return if leaves_room { -1.0 } else { 1.0 };
    }
    if rank % 2 == 1 {
        return 1.0;
    }
    if !is_last {
        return -1.0;
    }
    let previous = below.checked_sub(1).map_or(0, |before| sorted[before]);
    let follows = rank == previous + 2 || rank as usize == 2 * (below + 1);
    if follows { 0.0 } else { 1.0 }
}
