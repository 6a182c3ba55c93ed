//! Who gave an answer, and whether each judge's comparisons can be parts of one ranking.

use crate::hashing::HASHER;
use crate::text::cells::{self, key};
use rankwise_data::{Dataset, Rows};
use rankwise_perm::raw::Scratch;
use rayon::slice::ParallelSliceMut;

/// A judge, known by a hash of the name, so that millions of names need not be kept. Two of ten
/// million names collide once in 400,000 files, and are then only taken for one judge.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct JudgeId(u64);

impl JudgeId {
    /// A judge who is not named, and so is the same as no other.
    pub(crate) const UNKNOWN: Self = Self(0);

    /// Letter case and stray spaces do not make a new judge.
    #[inline]
    pub(crate) fn of(cell: &str) -> Self {
        if cells::is_missing(cell) {
            return Self::UNKNOWN;
        }
        let name = cells::name(cell);
        let hash = if name.bytes().all(|byte| byte.is_ascii_graphic()) {
            // The same bytes as the key, without its allocations.
            HASHER.hash_one(
                &name.bytes().map(|byte| byte.to_ascii_lowercase()).collect::<Scratch<u8>>()[..],
            )
        } else {
            HASHER.hash_one(key(name).as_bytes())
        };
        Self(hash.max(1))
    }

    /// An id for a data set's panel, where each unknown judge must have another.
    pub(super) fn or_number(self, record: usize) -> u64 {
        if self == Self::UNKNOWN { record as u64 } else { self.0 }
    }
}

/// Whether any judge occurs twice. Sorting finds that out faster than the map of a panel.
pub(super) fn any_repeats(mut ids: Vec<u64>) -> bool {
    ids.par_sort_unstable();
    ids.windows(2).any(|pair| pair[0] == pair[1])
}

pub(crate) fn panel_note(data: &Dataset) -> Option<String> {
    let judges = data.panel()?.n_judges();
    Some(format!(
        "the {} answers come from {judges} judges, and resamples and clusters keep a judge's answers together",
        data.n_judges()
    ))
}

/// One row of a pairs file, in 16 bytes.
#[derive(Debug, Clone, Copy)]
struct Comparison {
    judge: JudgeId,
    /// The winner, unless it is a draw. Items number less than 2¹⁶.
    first: u16,
    second: u16,
    /// Twice the weight's index in the log, plus 1 for a draw.
    weight_and_draw: u32,
}

impl Comparison {
    fn is_draw(self) -> bool {
        self.weight_and_draw % 2 == 1
    }

    fn pair(self) -> (u16, u16) {
        (self.first.min(self.second), self.first.max(self.second))
    }
}

/// Why a judge's comparisons are no parts of one ranking.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Conflict {
    Repeat([u32; 2]),
    Circle(Vec<u32>),
    /// The comparisons have different counts, so that some were made more often.
    Counts,
}

/// The judges' comparisons so far, kept only until the first conflict is found.
#[derive(Debug)]
pub(super) struct PairLog {
    comparisons: Vec<Comparison>,
    /// Each run of equal weights once.
    weights: Vec<f64>,
    conflict: Option<Conflict>,
    next_check_at: usize,
}

/// How many records the comparisons make if each judge's are joined, and their weight.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Joined {
    pub(super) count: usize,
    pub(super) weight: f64,
}

impl PairLog {
    const FIRST_CHECK: usize = 1 << 14;
    /// Checks come this much further apart each time, so that all but the last cost little.
    const CHECK_GROWTH: usize = 8;

    pub(super) fn new() -> Self {
        Self {
            comparisons: Vec::new(),
            weights: Vec::new(),
            conflict: None,
            next_check_at: Self::FIRST_CHECK,
        }
    }

    #[inline]
    pub(super) fn push(&mut self, judge: JudgeId, sides: [u32; 2], is_draw: bool, weight: f64) {
        if self.conflict.is_some() {
            return;
        }
        if self.weights.last() != Some(&weight) {
            self.weights.push(weight);
        }
        let [first, second] = sides.map(|item| item as u16);
        let weight_and_draw = 2 * (self.weights.len() as u32 - 1) + u32::from(is_draw);
        self.comparisons.push(Comparison { judge, first, second, weight_and_draw });
        if self.comparisons.len() == self.next_check_at {
            self.next_check_at *= Self::CHECK_GROWTH;
            self.check();
        }
    }

    fn weight(&self, comparison: Comparison) -> f64 {
        self.weights[comparison.weight_and_draw as usize / 2]
    }

    fn by_judge(&self) -> impl Iterator<Item = &[Comparison]> {
        self.comparisons.chunk_by(|a, b| a.judge == b.judge)
    }

    /// Looks for a conflict among the comparisons so far.
    pub(super) fn check(&mut self) -> Option<&Conflict> {
        if self.conflict.is_none() {
            self.comparisons.par_sort_unstable_by_key(|row| row.judge);
            for rows in self.comparisons.chunk_by_mut(|a, b| a.judge == b.judge) {
                rows.sort_unstable_by_key(|row| row.pair());
            }
            // The least, so that the message does not depend on how the names hash.
            self.conflict =
                self.by_judge().filter_map(|rows| self.conflict_in(rows)).min_by_key(|conflict| {
                    match conflict {
                        Conflict::Repeat(pair) => (0, pair.to_vec()),
                        Conflict::Circle(items) => (1, items.clone()),
                        Conflict::Counts => (2, Vec::new()),
                    }
                });
        }
        if self.conflict.is_some() {
            self.comparisons = Vec::new();
        }
        self.conflict.as_ref()
    }

    /// Takes one judge's comparisons, sorted by pair.
    fn conflict_in(&self, rows: &[Comparison]) -> Option<Conflict> {
        if let Some(twins) = rows.windows(2).find(|twins| twins[0].pair() == twins[1].pair()) {
            let (low, high) = twins[0].pair();
            return Some(Conflict::Repeat([low.into(), high.into()]));
        }
        if rows.iter().any(|&row| self.weight(row) != self.weight(rows[0])) {
            return Some(Conflict::Counts);
        }
        if rows.len() < 3 {
            return None;
        }
        let decided = rows.iter().filter(|row| !row.is_draw());
        let pairs: Vec<_> = decided.map(|row| (row.first.into(), row.second.into())).collect();
        let mut answer = Rows::new(crate::MAX_ITEMS);
        answer.push_pairs(&pairs).ok()?;
        answer.row(0).contradiction().map(Conflict::Circle)
    }

    /// After a check without conflict: a judge's wins make one record, and each draw another.
    pub(super) fn joined(&self, is_kept: impl Fn(u32) -> bool) -> Joined {
        let mut weights = Vec::new();
        for rows in self.by_judge() {
            let kept =
                rows.iter().filter(|row| is_kept(row.first.into()) && is_kept(row.second.into()));
            let draws = kept.clone().filter(|row| row.is_draw()).count();
            let records = draws + usize::from(kept.count() > draws);
            match weights.last_mut() {
                Some((weight, count)) if *weight == self.weight(rows[0]) => *count += records,
                _ => weights.push((self.weight(rows[0]), records)),
            }
        }
        // Sorted, so that the rounding does not depend on how the names hash.
        weights.sort_by(|a, b| a.0.total_cmp(&b.0));
        Joined {
            count: weights.iter().map(|&(_, count)| count).sum(),
            weight: weights.iter().map(|&(weight, count)| weight * count as f64).sum(),
        }
    }
}
