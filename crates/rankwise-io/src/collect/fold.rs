//! Sums rows into pair tables as they stream by, before it is known what unranked means.
//!
//! Only the listed items' wins and ties are summed, with the weight of the rows that list each
//! item. If unlisted items turn out to be last, a's further wins over b are the rows that list a,
//! less those that list both.

use super::{Answers, Names, Part};
use crate::ReadOptions;
use crate::error::Result;
use rankwise_data::{DataError, PairTable, Rows, Unranked, Weighted};
use std::thread::JoinHandle;

/// Entries held before they are summed; few enough to stay in the cache.
const CHUNK: usize = 120_000;

#[derive(Debug, Default)]
pub(super) struct Sums {
    table: Option<PairTable>,
    listed: Vec<f64>,
    /// The last chunk's rows, for their allocation.
    spare: Option<Rows>,
    /// The fewest items that a row listed.
    pub(super) shortest: Option<usize>,
}

type Summed = (Vec<Sums>, Answers);

#[derive(Debug)]
pub(super) struct Folded {
    /// Whole only after [`Folded::wait`].
    pub(super) blocks: Vec<Sums>,
    /// The thread that sums one chunk while the next is read. It hands back the chunk's allocation.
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
fn tabulate(
    n: usize,
    total: f64,
    wins: impl Fn(usize, usize) -> f64,
    ties: impl Fn(usize, usize) -> f64,
) -> Result<PairTable> {
    let cells = || (0..n).flat_map(|a| (0..n).map(move |b| (a, b)));
    if n > PairTable::MAX_ITEMS {
        return Err(DataError::TooManyItems(n).into());
    }
    let any_tie = cells().any(|(a, b)| ties(a, b) > 0.0);
    let ties = cells().filter(|_| any_tie).map(|(a, b)| ties(a, b)).collect();
    Ok(PairTable::from_parts(n, cells().map(|(a, b)| wins(a, b)).collect(), ties, total)?)
}

impl Sums {
    /// The table over the items at `kept`, which may include some that came later.
    pub(super) fn table(&self, kept: &[u32], unranked: Unranked) -> Result<Option<PairTable>> {
        let Some(table) = &self.table else { return Ok(None) };
        let of = |get: fn(&PairTable, usize, usize) -> f64, a: usize, b: usize| {
            let (a, b) = (kept[a] as usize, kept[b] as usize);
            if a.max(b) < table.n_items() { get(table, a, b) } else { 0.0 }
        };
        let wins = |a: usize, b: usize| match unranked {
            Unranked::Unknown => of(PairTable::wins, a, b),
            _ => (self.listed.get(kept[a] as usize).unwrap_or(&0.0)
                - of(PairTable::wins, b, a)
                - of(PairTable::ties, a, b))
            .max(0.0),
        };
        tabulate(kept.len(), table.total_weight(), wins, |a, b| of(PairTable::ties, a, b)).map(Some)
    }

    fn add(&mut self, rows: &Rows, weights: &[f64]) -> Result<()> {
        let (n, data) = (rows.n_items(), Weighted::new(rows, weights)?);
        let mut table = PairTable::new(&data)?;
        match &self.table {
            Some(earlier) if earlier.n_items() == n => table.merge(earlier)?,
            _ => self
                .table(&rankwise_perm::raw::identity(n), Unranked::Unknown)?
                .map_or(Ok(()), |grown| table.merge(&grown))?,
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
    pairs: bool,
) -> Result<()> {
    let weights: Vec<f64> = ready.iter().map(|&answer| answers.heads[answer].0).collect();
    blocks.resize_with(sizes.len(), Sums::default);
    for (block, (sums, &n)) in blocks.iter_mut().zip(sizes).enumerate() {
        let mut rows =
            sums.spare.take().filter(|rows| rows.n_items() == n).unwrap_or_else(|| Rows::new(n));
        rows.clear();
        for entries in ready.iter().map(|answer| answers.part(answer * sizes.len() + block)) {
            sums.shortest = Some(sums.shortest.unwrap_or(usize::MAX).min(entries.len()));
            if pairs {
                rows.push_pairs(entries)
            } else {
                rows.push_ranks(entries, Unranked::Unknown)
            }
            .map_err(DataError::from)?;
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
        let mut spare;
        (self.blocks, spare) =
            summing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        spare.entries.clear();
        spare.parts.clear();
        spare.heads.clear();
        Ok(spare)
    }

    /// Sums the held answers, but for those whose skipped positions may yet matter.
    pub(super) fn absorb(
        &mut self,
        answers: &mut Answers,
        blocks: &[(String, Names)],
        pairs: bool,
        options: &ReadOptions,
    ) -> Result<()> {
        let count = blocks.len();
        let may_be_gaps = options.unranked.is_none_or(|unranked| unranked == Unranked::Gaps);
        let chunk = std::mem::replace(answers, self.wait()?);
        let (waiting, ready): (Vec<usize>, Vec<usize>) =
            (0..chunk.heads.len()).partition(|answer| {
                may_be_gaps && chunk.parts[answer * count..][..count].iter().any(|part| part.skips)
            });
        for answer in waiting {
            for index in answer * count..(answer + 1) * count {
                answers.entries.extend_from_slice(chunk.part(index));
                answers.parts.push(Part { end: answers.entries.len(), ..chunk.parts[index] });
            }
            answers.heads.push(chunk.heads[answer]);
        }
        let sizes: Vec<usize> = blocks.iter().map(|block| block.1.list.len()).collect();
        self.next_at = 2 * answers.entries.len() + CHUNK.max(sizes.iter().map(|n| n * n).sum());
        // Inside a pool the other threads have work of their own.
        if rayon::current_num_threads() == 1 || rayon::current_thread_index().is_some() {
            return add_answers(&mut self.blocks, &sizes, &chunk, &ready, pairs);
        }
        let mut sums = std::mem::take(&mut self.blocks);
        let work =
            move || add_answers(&mut sums, &sizes, &chunk, &ready, pairs).map(|()| (sums, chunk));
        self.summing = Some(std::thread::Builder::new().spawn(work)?);
        Ok(())
    }
}
