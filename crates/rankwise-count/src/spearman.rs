//! Spearman counts by meeting in the middle. The distance is 2 Σ j² − 2 Σ j·s[j], and the sum of
//! products splits over the set of ranks that the first half of the positions holds.

use rankwise_perm::Stream;
use rankwise_perm::raw::{bits, pick};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

/// For each set of at most ⌈n/2⌉ ranks, its arrangements by their sum of products.
#[derive(Debug)]
pub(crate) struct Halves {
    n: usize,
    start: Vec<u32>,
    lowest: Vec<u16>,
    arrangements: Vec<u32>,
}

impl Halves {
    /// Shells of one size share the table, which is freed with the last of them.
    fn shared(n: usize) -> Arc<Self> {
        static LAST: Mutex<Weak<Halves>> = Mutex::new(Weak::new());
        let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
        let halves =
            last.upgrade().filter(|halves| halves.n == n).unwrap_or_else(|| Arc::new(Self::new(n)));
        *last = Arc::downgrade(&halves);
        halves
    }

    fn new(n: usize) -> Self {
        let mut table =
            Self { n, start: vec![0, 1], lowest: vec![0; 1 << n], arrangements: vec![1] };
        for set in 1..1usize << n {
            let last = set.count_ones() as usize - 1;
            if last < n.div_ceil(2) {
                let highest: usize = bits(set).enumerate().map(|(j, rank)| j * rank).sum();
                let lowest: usize = bits(set).enumerate().map(|(j, rank)| (last - j) * rank).sum();
                let mut row = vec![0; highest - lowest + 1];
                for rank in bits(set) {
                    let (from, counts) = table.of(set ^ 1 << rank);
                    row[from + last * rank - lowest..]
                        .iter_mut()
                        .zip(counts)
                        .for_each(|(sum, count)| *sum += count);
                }
                table.lowest[set] = lowest as u16;
                table.arrangements.extend(row);
            }
            table.start.push(table.arrangements.len() as u32);
        }
        table
    }

    /// The lowest sum of products, and the counts from there on.
    fn of(&self, set: usize) -> (usize, &[u32]) {
        (
            self.lowest[set].into(),
            &self.arrangements[self.start[set] as usize..self.start[set + 1] as usize],
        )
    }

    fn count(&self, set: usize, sum: Option<usize>) -> f64 {
        let (lowest, counts) = self.of(set);
        sum.and_then(|sum| counts.get(sum.checked_sub(lowest)?)).map_or(0.0, |&count| count.into())
    }

    fn splits(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let (all, half) = ((1usize << self.n) - 1, self.n as u32 / 2);
        (0..=all).filter(move |set| set.count_ones() == half).map(move |set| (set, all ^ set))
    }

    /// Half the distance plus both halves' sums of products, when the later positions hold `second`.
    fn total(&self, second: usize) -> usize {
        (0..self.n).map(|j| j * j).sum::<usize>() - self.n / 2 * bits(second).sum::<usize>()
    }

    /// The permutations with this split at this distance, by the first half's sum of products.
    fn ways(&self, (first, second): (usize, usize), distance: usize) -> impl Iterator<Item = f64> {
        let ((lowest, counts), total) = (self.of(first), self.total(second));
        counts.iter().zip(lowest..).map(move |(&count, sum)| {
            f64::from(count) * self.count(second, total.checked_sub(distance / 2 + sum))
        })
    }

    fn arrange(&self, mut set: usize, mut sum: usize, ranks: &mut [u32], rng: &mut Stream) {
        for position in (0..ranks.len()).rev() {
            let ways = |rank: usize| self.count(set ^ 1 << rank, sum.checked_sub(position * rank));
            let chosen = pick(&bits(set).map(ways).collect::<Vec<_>>(), rng);
            let rank = bits(set).nth(chosen).unwrap_or_default();
            (ranks[position], set, sum) = (rank as u32, set ^ 1 << rank, sum - position * rank);
        }
    }
}

#[multiversion::multiversion(targets = "simd")]
fn convolve(first: &[u32], second: &[u32], product: &mut [u64]) {
    for (shift, &factor) in first.iter().enumerate() {
        for (sum, &count) in product[shift..].iter_mut().zip(second) {
            *sum += u64::from(factor) * u64::from(count);
        }
    }
}

pub(crate) fn counts(n: usize) -> &'static [u64] {
    static KNOWN: [OnceLock<Vec<u64>>; 21] = [const { OnceLock::new() }; 21];
    KNOWN[n].get_or_init(|| {
        let halves = Halves::shared(n);
        let mut counts = vec![0; n * (n * n - 1) / 3 + 1];
        // Equal halves can trade places, and one product serves both splits.
        let even = n.is_multiple_of(2);
        for (first, second) in halves.splits().filter(|(first, second)| !even || first < second) {
            let ((low_first, a), (low_second, b)) = (halves.of(first), halves.of(second));
            let mut product = vec![0; a.len() + b.len() - 1];
            convolve(a, b, &mut product);
            for &later in &[second, first][..1 + usize::from(even)] {
                let farthest = halves.total(later) - low_first - low_second;
                product
                    .iter()
                    .enumerate()
                    .for_each(|(sum, count)| counts[2 * (farthest - sum)] += count);
            }
        }
        counts
    })
}

/// The splits at one distance, with their cumulative numbers of permutations.
#[derive(Debug, Clone)]
pub(crate) struct Splits {
    halves: Arc<Halves>,
    distance: usize,
    cumulative: Vec<(f64, (usize, usize))>,
}

impl Splits {
    /// `distance` must be even.
    pub(crate) fn new(n: usize, distance: usize) -> Option<Self> {
        let (halves, mut cumulative, mut total) = (Halves::shared(n), Vec::new(), 0.0);
        for split in halves.splits() {
            let ways: f64 = halves.ways(split, distance).sum();
            if ways > 0.0 {
                total += ways;
                cumulative.push((total, split));
            }
        }
        (total > 0.0).then_some(Self { halves, distance, cumulative })
    }

    pub(crate) fn draw(&self, ranks: &mut [u32], rng: &mut Stream) {
        let (halves, last) = (&self.halves, self.cumulative.len() - 1);
        let target = rand::RngExt::random::<f64>(rng) * self.cumulative[last].0;
        let (first, second) =
            self.cumulative[self.cumulative.partition_point(|entry| entry.0 <= target).min(last)].1;
        let sum = halves.of(first).0
            + pick(&halves.ways((first, second), self.distance).collect::<Vec<_>>(), rng);
        let (early, late) = ranks.split_at_mut(halves.n / 2);
        halves.arrange(first, sum, early, rng);
        halves.arrange(second, halves.total(second) - self.distance / 2 - sum, late, rng);
    }
}
