use crate::error::{check_weight, same_length};
use crate::{DataError, Kind, Weighted, pair_kernel};
use rankwise_partial::graph::strong_components;

/// For each ordered pair of items, the weight of the rows that put the first above the second,
/// and of those that tie them.
#[derive(Debug, Clone, PartialEq)]
pub struct PairTable {
    n: usize,
    wins: Vec<f64>,
    /// Empty while nothing ties.
    ties: Vec<f64>,
    total_weight: f64,
    whole: bool,
    pair_rows: PairRows,
}

/// What rows of several comparisons add to the number of answers, should they be counted one by one.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct PairRows {
    /// The weight of the comparisons after each row's first.
    further: f64,
    /// Whether some row repeats a pair or makes a circle, and so is no part of a ranking.
    inconsistent: bool,
}

impl PairRows {
    fn of(data: &Weighted<'_>) -> Self {
        let mut found = Self::default();
        if data.rows().kinds().all(|kind| kind != Kind::Pairs) {
            return found;
        }
        for (row, weight) in data.iter().filter(|(row, _)| row.kind() == Kind::Pairs) {
            found.further += weight * (row.pairs().count() - 1) as f64;
            // A row keeps its pairs sorted.
            let repeats = || row.pairs().zip(row.pairs().skip(1)).any(|(pair, next)| pair == next);
            found.inconsistent = found.inconsistent || repeats() || row.contradiction().is_some();
        }
        found
    }
}

/// Sums of whole numbers are exact below this.
const EXACT_LIMIT: f64 = (1u64 << 53) as f64;

impl PairTable {
    /// The most items in a table: about 1 GB.
    pub const MAX_ITEMS: usize = 12_000;

    /// Counts the rows, on vector units and threads.
    pub fn new(data: &Weighted<'_>) -> Result<Self, DataError> {
        let n = Self::check_size(data.n_items())?;
        let mut ties = Vec::new();
        if data.rows().kinds().any(|kind| !matches!(kind, Kind::Complete | Kind::Top)) {
            for (row, weight) in data.iter() {
                row.for_each_tie(|a, b| {
                    ties.resize(n * n, 0.0);
                    ties[a as usize * n + b as usize] += weight;
                    ties[b as usize * n + a as usize] += weight;
                });
            }
        }
        let whole = all_whole(data.weights());
        Ok(Self {
            n,
            wins: pair_kernel::wins(data, whole),
            ties,
            total_weight: data.total_weight(),
            whole,
            pair_rows: PairRows::of(data),
        })
    }

    /// From a square table of wins, row after row, whose diagonal is ignored. The total weight is
    /// that of the pair compared most often.
    pub fn from_wins(n_items: usize, wins: Vec<f64>) -> Result<Self, DataError> {
        let mut table = Self::from_parts(n_items, wins, Vec::new(), 0.0)?;
        let pairs = (0..n_items).flat_map(|a| (0..a).map(move |b| (a, b)));
        table.total_weight =
            pairs.map(|(a, b)| table.wins(a, b) + table.wins(b, a)).fold(0.0, f64::max);
        Ok(table)
    }

    /// From tables of wins and of ties, the second empty or symmetric.
    #[doc(hidden)]
    pub fn from_parts(
        n: usize,
        mut wins: Vec<f64>,
        ties: Vec<f64>,
        total_weight: f64,
    ) -> Result<Self, DataError> {
        Self::check_size(n)?;
        same_length("cells", n * n, wins.len())?;
        wins.iter_mut().step_by(n + 1).for_each(|diagonal| *diagonal = 0.0);
        wins.iter().try_for_each(|&weight| check_weight(weight))?;
        let whole = all_whole(&wins) && all_whole(&ties);
        Ok(Self { n, wins, ties, total_weight, whole, pair_rows: PairRows::default() })
    }

    pub(crate) fn check_size(n: usize) -> Result<usize, DataError> {
        if n <= Self::MAX_ITEMS { Ok(n) } else { Err(DataError::TooManyItems(n)) }
    }

    /// Adds the table of more rows about the same items.
    pub fn merge(&mut self, other: &Self) -> Result<(), DataError> {
        same_length("items", self.n, other.n)?;
        self.ties.resize(self.ties.len().max(other.ties.len()), 0.0);
        add(&mut self.wins, &other.wins);
        add(&mut self.ties, &other.ties);
        self.total_weight += other.total_weight;
        self.whole &= other.whole;
        self.pair_rows.further += other.pair_rows.further;
        self.pair_rows.inconsistent |= other.pair_rows.inconsistent;
        Ok(())
    }

    /// The number of items.
    pub fn n_items(&self) -> usize {
        self.n
    }

    /// The total weight of the rows.
    pub fn total_weight(&self) -> f64 {
        self.total_weight
    }

    /// The weight of the answers that τx averages over, each of which speaks of a pair at most
    /// once. That is the total weight, unless some row repeats a pair or makes a circle: then
    /// every comparison is an answer.
    pub fn answer_weight(&self) -> f64 {
        if self.pair_rows.inconsistent {
            self.total_weight + self.pair_rows.further
        } else {
            self.total_weight
        }
    }

    /// The weight that puts `a` above `b`.
    ///
    /// # Panics
    /// Like a slice, if an item is out of range.
    #[inline]
    pub fn wins(&self, a: usize, b: usize) -> f64 {
        self.wins[a * self.n..][..self.n][b]
    }

    /// The weight that ties `a` and `b`.
    ///
    /// # Panics
    /// Like a slice, if an item is out of range.
    #[inline]
    pub fn ties(&self, a: usize, b: usize) -> f64 {
        assert!(a.max(b) < self.n, "the table has {} items", self.n);
        self.ties.get(a * self.n + b).copied().unwrap_or(0.0)
    }

    /// The weight that compares `a` and `b` at all.
    ///
    /// # Panics
    /// Like a slice, if an item is out of range.
    #[inline]
    pub fn comparisons(&self, a: usize, b: usize) -> f64 {
        self.wins(a, b) + self.wins(b, a) + self.ties(a, b)
    }

    /// The groups of items that comparisons link, directly or through others, the largest first.
    /// The table says nothing about two items of different groups.
    pub fn connected_parts(&self) -> Vec<Vec<usize>> {
        let met = |a: usize| (0..self.n).filter(move |&b| self.comparisons(a, b) > 0.0);
        let widen = |part: Vec<u32>| part.into_iter().map(|item| item as usize).collect();
        let mut parts: Vec<Vec<usize>> =
            strong_components(self.n, met).into_iter().map(widen).collect();
        parts.sort_by_key(|part| (std::cmp::Reverse(part.len()), part[0]));
        parts
    }

    /// Whether every entry is a whole number that was summed without rounding.
    pub fn is_exact(&self) -> bool {
        self.whole && self.total_weight < EXACT_LIMIT
    }
}

fn all_whole(weights: &[f64]) -> bool {
    weights.iter().all(|&weight| weight < EXACT_LIMIT && weight as u64 as f64 == weight)
}

pub(crate) fn add(sums: &mut [f64], terms: &[f64]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
}
