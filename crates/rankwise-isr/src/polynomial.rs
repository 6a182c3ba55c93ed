//! For few items, an ordering's probability as a polynomial in π, worked out once.

use crate::Odds;
use rankwise_perm::raw::{self, bits};
use std::sync::OnceLock;

pub(crate) const LIMIT: usize = 7;
/// One more than the most comparisons.
const SIDE: usize = LIMIT * (LIMIT - 1) / 2 + 1;

/// The numbers of good and of bad comparisons, with the share of arrival orders that have them.
type Terms = Vec<(u8, u8, f64)>;

fn ordering_at(n: usize, mut index: usize) -> Vec<u32> {
    let mut code = vec![0; n];
    for (term, radix) in code.iter_mut().rev().zip(1..) {
        (*term, index) = ((index % radix) as u32, index / radix);
    }
    raw::decode_v(&mut code);
    code
}

fn expand(x: &[u32]) -> Terms {
    let (n, side) = (x.len(), x.len() * (x.len() - 1) / 2 + 1);
    let mut counts = vec![0u16; (side * side) << n];
    counts[0] = 1;
    for (set, j) in (1..1usize << n).flat_map(|set| bits(set).map(move |j| (set, j))) {
        let pairs = bits(set & ((1 << j) - 1))
            .map(|i| (i, j))
            .chain(bits(set >> j >> 1).take(1).map(|after| (j, j + 1 + after)));
        let shift: usize =
            pairs.map(|(winner, loser)| if x[winner] < x[loser] { side } else { 1 }).sum();
        let (earlier, here) = counts.split_at_mut(set * side * side);
        here[shift..side * side]
            .iter_mut()
            .zip(&earlier[(set ^ 1 << j) * side * side..])
            .for_each(|(sum, count)| *sum += count);
    }
    let whole = counts[counts.len() - side * side..].iter().enumerate().filter(|term| *term.1 > 0);
    whole
        .map(|(cell, &count)| {
            ((cell / side) as u8, (cell % side) as u8, f64::from(count) / raw::factorial(n))
        })
        .collect()
}

#[derive(Debug, Clone)]
pub(crate) struct Powers([[f64; SIDE]; 2]);

impl Powers {
    pub(crate) fn new(odds: Odds) -> Self {
        let mut powers = [[1.0; SIDE]; 2];
        (1..SIDE).for_each(|k| {
            (powers[0][k], powers[1][k]) =
                (powers[0][k - 1] * odds.good, powers[1][k - 1] * odds.bad)
        });
        Self(powers)
    }

    /// The probability of the ordering of `n` items with this lexicographic index, and the expected
    /// numbers of good and of bad comparisons.
    #[inline]
    pub(crate) fn evaluate(&self, n: usize, index: usize) -> (f64, f64, f64) {
        static KNOWN: [OnceLock<Vec<OnceLock<Terms>>>; LIMIT + 1] =
            [const { OnceLock::new() }; LIMIT + 1];
        let table = KNOWN[n].get_or_init(|| vec![OnceLock::new(); raw::factorial(n) as usize]);
        let (mut total, mut goods, mut bads) = (0.0, 0.0, 0.0);
        for &(good, bad, share) in table[index].get_or_init(|| expand(&ordering_at(n, index))) {
            let term = share * self.0[0][good as usize] * self.0[1][bad as usize];
            (total, goods, bads) =
                (total + term, goods + term * f64::from(good), bads + term * f64::from(bad));
        }
        (total, goods / total, bads / total)
    }
}
