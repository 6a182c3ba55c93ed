//! Sums rows into pair tables as they stream by, before it is known what unranked means.
//!
//! Only the listed items' wins and ties are summed, with the weight of the rows that list each
//! item. If unlisted items turn out to be last, a's further wins over b are the rows that list a,
//! less those that list both.

use super::answers::{Answers, Form};
use crate::error::Result;
use rankwise_data::{DataError, PairTable, Rows, Unranked, Weighted};
use std::thread::JoinHandle;

/// Entries held before they are summed; few enough to stay in the cache.
const CHUNK: usize = 120_000;

/// One block's rows so far.
#[derive(Debug, Default)]
pub(super) struct Sums {
    table: Option<PairTable>,
    /// For each item, the weight of the rows that list it.
    listed: Vec<f64>,
    /// The last chunk's rows, for their allocation.
    spare: Option<Rows>,
    /// How many rows listed each number of items.
    pub(super) lengths: Vec<usize>,
}

/// What the summing thread hands back: the sums, and the chunk for its allocation.
type Summed = (Vec<Sums>, Answers);

#[derive(Debug)]
pub(super) struct Folded {
    /// Whole only after [`Folded::wait`].
    pub(super) blocks: Vec<Sums>,
    /// The thread that sums one chunk while the next is read.
    summing: Option<JoinHandle<Result<Summed>>>,
    /// The number of held entries at which to sum again.
    pub(super) next_at: usize,
}

impl Default for Folded {
    fn default() -> Self {
        Self { blocks: Vec::new(), summing: None, next_at: CHUNK }
    }
}

/// A table over `n` items from two functions of a pair.
pub(super) fn tabulate(
    n: usize,
    total: f64,
    wins: impl Fn(usize, usize) -> f64,
    ties: impl Fn(usize, usize) -> f64,
) -> Result<PairTable> {
    if n > PairTable::MAX_ITEMS {
        return Err(DataError::TooManyItems(n).into());
    }
    let cells = || (0..n).flat_map(|a| (0..n).map(move |b| (a, b)));
    let wins = cells().map(|(a, b)| wins(a, b)).collect();
    let any_tie = cells().any(|(a, b)| ties(a, b) > 0.0);
    let ties = if any_tie { cells().map(|(a, b)| ties(a, b)).collect() } else { Vec::new() };
    Ok(PairTable::from_parts(n, wins, ties, total)?)
}

impl Sums {
    /// The table over the items at `kept`, which may include some that came later.
    pub(super) fn table(&self, kept: &[u32], unranked: Unranked) -> Result<Option<PairTable>> {
        let Some(table) = &self.table else { return Ok(None) };
        let summed = |get: fn(&PairTable, usize, usize) -> f64, a: usize, b: usize| {
            let (a, b) = (kept[a] as usize, kept[b] as usize);
            if a.max(b) < table.n_items() { get(table, a, b) } else { 0.0 }
        };
        let ties = |a: usize, b: usize| summed(PairTable::ties, a, b);
        let wins = |a: usize, b: usize| {
            if unranked == Unranked::Unknown {
                return summed(PairTable::wins, a, b);
            }
            let listing_a = self.listed.get(kept[a] as usize).unwrap_or(&0.0);
            (listing_a - summed(PairTable::wins, b, a) - ties(a, b)).max(0.0)
        };
        tabulate(kept.len(), table.total_weight(), wins, ties).map(Some)
    }

    fn add(&mut self, rows: &Rows, weights: &[f64]) -> Result<()> {
        let n = rows.n_items();
        let data = Weighted::new(rows, weights)?;
        let mut table = PairTable::new(&data)?;
        if let Some(earlier) = self.table.as_ref().filter(|earlier| earlier.n_items() == n) {
            table.merge(earlier)?;
        } else if let Some(grown) =
            self.table(&rankwise_perm::raw::identity(n), Unranked::Unknown)?
        {
            table.merge(&grown)?;
        }
        self.table = Some(table);
        self.listed.resize(n, 0.0);
        for (row, weight) in data.iter() {
            row.listed().iter().for_each(|&item| self.listed[item as usize] += weight);
        }
        Ok(())
    }
}

/// Adds the `ready` answers to each block's sums; `sizes` holds the blocks' numbers of items.
fn add_answers(
    blocks: &mut Vec<Sums>,
    sizes: &[usize],
    answers: &Answers,
    ready: &[usize],
) -> Result<()> {
    let weights: Vec<f64> = ready.iter().map(|&answer| answers.heads[answer].weight).collect();
    blocks.resize_with(sizes.len(), Sums::default);
    for (block, (sums, &n)) in blocks.iter_mut().zip(sizes).enumerate() {
        let reusable = sums.spare.take().filter(|rows| rows.n_items() == n);
        let mut rows = reusable.unwrap_or_else(|| Rows::new(n));
        rows.clear();
        sums.lengths.resize(n + 1, 0);
        for &answer in ready {
            let part = answers.part(answer, block, sizes.len());
            let pushed = if part.form == Form::Compared {
                rows.push_pairs(part.entries)
            } else {
                sums.lengths[part.entries.len()] += 1;
                rows.push_ranks(part.entries, Unranked::Unknown)
            };
            pushed.map_err(DataError::from)?;
        }
        sums.add(&rows, &weights)?;
        sums.spare = Some(rows);
    }
    Ok(())
}

impl Folded {
    /// Lets the last chunk's sums arrive. Returns no answers, with room for a chunk if there was one.
    pub(super) fn wait(&mut self) -> Result<Answers> {
        let Some(summing) = self.summing.take() else { return Ok(Answers::default()) };
        let (blocks, mut spare) =
            summing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        self.blocks = blocks;
        spare.clear();
        Ok(spare)
    }

    /// Sums the held answers, but for those whose skipped positions may yet matter.
    pub(super) fn absorb(
        &mut self,
        answers: &mut Answers,
        sizes: Vec<usize>,
        stated: Option<Unranked>,
    ) -> Result<()> {
        let n_blocks = sizes.len();
        let may_be_gaps = stated.is_none_or(|unranked| unranked == Unranked::Gaps);
        let chunk = std::mem::replace(answers, self.wait()?);
        let must_wait = |&answer: &usize| {
            may_be_gaps && chunk.parts(answer, n_blocks).any(|part| part.form == Form::Skipping)
        };
        let (waiting, ready): (Vec<usize>, Vec<usize>) =
            (0..chunk.heads.len()).partition(must_wait);
        for answer in waiting {
            chunk.parts(answer, n_blocks).for_each(|part| answers.push_part(part));
            answers.heads.push(chunk.heads[answer]);
        }
        // Each sum costs a pass over the tables and over the waiting answers.
        let table_cells: usize = sizes.iter().map(|n| n * n).sum();
        self.next_at = 2 * answers.n_entries() + CHUNK.max(table_cells);

        // Inside a pool the other threads have work of their own.
        if rayon::current_num_threads() == 1 || rayon::current_thread_index().is_some() {
            return add_answers(&mut self.blocks, &sizes, &chunk, &ready);
        }
        let mut sums = std::mem::take(&mut self.blocks);
        let work = move || add_answers(&mut sums, &sizes, &chunk, &ready).map(|()| (sums, chunk));
        self.summing = Some(std::thread::Builder::new().spawn(work)?);
        Ok(())
    }
}
