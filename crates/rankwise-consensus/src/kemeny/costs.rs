//! The problem in whole numbers, so that comparisons and bounds involve no rounding.

use crate::solver::TOLERANCE;
use rankwise_data::PairTable;
use rankwise_partial::graph::strong_components;
use rankwise_perm::raw;
use std::sync::OnceLock;

/// The *excess* of a ranking is its cost above that of giving every pair its majority order.
#[derive(Debug, Clone)]
pub(super) struct Costs {
    pub(super) n: usize,
    /// The cost of a above b, less that of b above a.
    delta: Vec<i64>,
    /// The excess of tying a and b; empty where ties are not allowed.
    tie: Vec<i64>,
    /// `delta` in 32 bits, by group of columns and then by row; empty where its sums do not fit.
    narrow: OnceLock<Vec<[i32; LANES]>>,
}

pub(super) const LANES: usize = 32;

/// How whole costs relate to the data's.
#[derive(Debug, Clone, Copy)]
pub(super) struct Scale {
    pub(super) unit: f64,
    /// Excesses this close count as equal.
    pub(super) slack: i64,
    pub(super) tolerance: f64,
}

/// A rank vector, in which a rank is the number of items above.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Candidate {
    pub(super) ranks: Vec<u32>,
    pub(super) excess: i64,
}

impl Candidate {
    pub(super) fn order(&self) -> Vec<u32> {
        let mut order = raw::identity(self.ranks.len());
        order.sort_by_key(|&item| self.ranks[item as usize]);
        order
    }
}

/// All excesses fit 63 bits with room to spare while the table's entries sum to less than this.
const CAPACITY: f64 = (1u64 << 59) as f64;

/// A power of ten that makes every entry whole, as it does for weights like 0.25 or 1.37.
fn decimal_factor(entries: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let whole =
        |scaled: f64| scaled < 1e11 && (scaled - scaled.round()).abs() <= scaled * TOLERANCE / 8.0;
    (0..10)
        .map(|digits| 10f64.powi(digits))
        .find(|factor| entries.clone().all(|entry| whole(entry * factor)))
}

#[multiversion::multiversion(targets = "simd")]
fn excess_above(deltas: &[i64], rank: u32, ranks: &[u32]) -> i64 {
    deltas
        .iter()
        .zip(ranks)
        .map(|(&delta, &other)| if rank < other { delta.max(0) } else { 0 })
        .sum()
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

impl Costs {
    pub(super) fn new(table: &PairTable, ties: bool) -> (Self, Scale) {
        let n = table.n_items();
        let entries =
            (0..n).flat_map(|a| (0..n).flat_map(move |b| [table.wins(a, b), table.ties(a, b)]));
        let sum: f64 = entries.clone().sum();
        let exact = table.is_exact() && sum < CAPACITY;
        let decimal = if exact {
            Some(1.0)
        } else {
            decimal_factor(entries).filter(|factor| sum * factor < CAPACITY)
        };
        let factor = decimal.unwrap_or((CAPACITY / sum).min(1e300));
        let whole = |entry: f64| if exact { entry as i64 } else { (entry * factor).round() as i64 };
        let mut costs = Self {
            n,
            delta: vec![0; n * n],
            tie: vec![0; if ties { n * n } else { 0 }],
            narrow: OnceLock::new(),
        };
        let mut common = 0;
        for (a, b) in (0..n).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let margin = whole(table.wins(a, b)) - whole(table.wins(b, a));
            (costs.delta[a * n + b], costs.delta[b * n + a]) = (-2 * margin, 2 * margin);
            if common != 2 {
                common = gcd(2 * margin.unsigned_abs(), common);
            }
            if ties {
                let tie = margin.abs() - whole(table.ties(a, b));
                (costs.tie[a * n + b], costs.tie[b * n + a]) = (tie, tie);
                common = gcd(tie.unsigned_abs(), common);
            }
        }
        // The coarser the unit, the sooner a bound rounds up to the best cost.
        let common = common.max(1) as i64;
        let cells = costs.delta.iter_mut().chain(&mut costs.tie);
        if common == 2 {
            cells.for_each(|cell| *cell /= 2)
        } else {
            cells.for_each(|cell| *cell /= common)
        }
        let unit = common as f64 / (2.0 * factor);
        let tolerance = if exact { 0.0 } else { TOLERANCE * sum + (n * n) as f64 / CAPACITY * sum };
        let slack =
            if decimal.is_some() { 0 } else { (TOLERANCE * sum / unit / (n as f64 + 2.0)) as i64 };
        (costs, Scale { unit, slack, tolerance })
    }

    pub(super) fn allows_ties(&self) -> bool {
        !self.tie.is_empty()
    }

    #[inline]
    pub(super) fn deltas(&self, a: usize) -> &[i64] {
        &self.delta[a * self.n..][..self.n]
    }

    pub(super) fn narrow_columns(&self, group: usize) -> Option<&[[i32; LANES]]> {
        let pack = || {
            let fits = (0..self.n).all(|a| {
                self.deltas(a).iter().map(|delta| delta.abs()).sum::<i64>() <= i32::MAX.into()
            });
            let tiles = (0..self.n)
                .step_by(LANES)
                .filter(|_| fits)
                .flat_map(|first| (0..self.n).map(move |a| (a, first)));
            tiles
                .map(|(a, first)| {
                    std::array::from_fn(|lane| {
                        self.deltas(a).get(first + lane).map_or(0, |&d| d as i32)
                    })
                })
                .collect()
        };
        self.narrow.get_or_init(pack).get(group * self.n..(group + 1) * self.n)
    }

    /// The excess of a above b.
    #[inline]
    pub(super) fn above(&self, a: usize, b: usize) -> i64 {
        self.delta[a * self.n + b].max(0)
    }

    /// The excess of tying a and b, where ties are allowed.
    #[inline]
    pub(super) fn tied(&self, a: usize, b: usize) -> i64 {
        self.tie[a * self.n + b]
    }

    pub(super) fn candidate(&self, ranks: Vec<u32>) -> Candidate {
        let mut excess = 0;
        for (a, &rank) in ranks.iter().enumerate() {
            excess += excess_above(self.deltas(a), rank, &ranks);
            if self.allows_ties() {
                excess +=
                    (0..a).filter(|&b| ranks[b] == rank).map(|b| self.tied(a, b)).sum::<i64>();
            }
        }
        Candidate { ranks, excess }
    }

    /// The excess if every pair had its cheapest relation.
    pub(super) fn pairwise_bound(&self) -> i64 {
        self.tie.iter().map(|&tie| tie.min(0)).sum::<i64>() / 2
    }

    /// The problem on `items`, numbered in that order.
    pub(super) fn restricted(&self, items: &[u32]) -> Self {
        let pick = |table: &[i64]| {
            let rows = items
                .iter()
                .filter(|_| !table.is_empty())
                .map(|&a| &table[a as usize * self.n..][..self.n]);
            let mut picked = Vec::with_capacity(table.len().min(items.len().pow(2)));
            rows.for_each(|row| picked.extend(items.iter().map(|&b| row[b as usize])));
            picked
        };
        Self {
            n: items.len(),
            delta: pick(&self.delta),
            tie: pick(&self.tie),
            narrow: OnceLock::new(),
        }
    }

    /// Groups of items, such that putting an earlier group's item above a later one's is at least
    /// `lead` cheaper than any other relation. With 0, some optimum keeps the groups in order; with
    /// more, all do.
    pub(super) fn components(&self, lead: i64) -> Vec<Vec<u32>> {
        strong_components(self.n, |a| {
            let deltas = self.deltas(a);
            let yields = move |b: usize| {
                deltas[b] >= lead && (!self.allows_ties() || self.tied(a, b) >= lead)
            };
            (0..self.n).filter(move |&b| !yields(b))
        })
    }

    /// The items by net wins.
    pub(super) fn borda_scores(&self) -> Vec<f64> {
        (0..self.n).map(|a| self.deltas(a).iter().sum::<i64>() as f64).collect()
    }
}
