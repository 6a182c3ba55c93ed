//! SEM-Gibbs: draw each row's arrival order, count its comparisons, and fit to the counts.

use crate::Odds;
use crate::em::Comparisons;
use crate::simulated;
use rankwise_model::{Context, Weighted};
use rankwise_perm::{Stream, raw};
use rayon::prelude::*;

/// The positions that have arrived, as bits.
#[derive(Default)]
struct Arrived([u64; crate::MAX_ITEMS.div_ceil(64)]);

impl Arrived {
    #[inline]
    fn insert(&mut self, position: u32) {
        self.0[position as usize / 64] |= 1 << (position % 64);
    }

    #[inline]
    fn first_from(&self, position: u32) -> Option<u32> {
        let (word, masked) =
            (position as usize / 64, self.0[position as usize / 64] & u64::MAX << (position % 64));
        let words = std::iter::once(masked).chain(self.0[word + 1..].iter().copied());
        words
            .zip(word as u32..)
            .find(|word| word.0 != 0)
            .map(|(bits, index)| 64 * index + bits.trailing_zeros())
    }
}

/// Redraws each position's place in the arrival order, given the order of the others.
fn sweep(x: &[u32], odds: Odds, arrivals: &mut Vec<u32>, rng: &mut Stream) {
    let (chance, mut chances) =
        (|i: u32, j: u32| odds.of(x[i as usize], x[j as usize]), Vec::with_capacity(x.len()));
    for moved in 0..x.len() as u32 {
        arrivals.retain(|&other| other != moved);
        let (mut arrived, mut weight) = (Arrived::default(), 1.0);
        chances.clear();
        chances.push(weight);
        for &other in &*arrivals {
            // Two neighbours in the order change only the comparisons of the one placed higher.
            let (i, j) = (moved.min(other), moved.max(other));
            let next = arrived.first_from(i);
            let higher_first = next.map_or(1.0, |next| chance(i, next)) * chance(i, j);
            let lower_first = chance(i, next.map_or(j, |next| next.min(j)));
            weight *=
                if other == i { higher_first / lower_first } else { lower_first / higher_first };
            chances.push(weight);
            if weight > 1e200 {
                chances.iter_mut().for_each(|chance| *chance /= weight);
                weight = 1.0;
            }
            arrived.insert(other);
        }
        arrivals.insert(raw::pick(&chances, rng), moved);
    }
}

/// The pairs of positions that this arrival order compares, the higher first.
fn compared(arrivals: &[u32]) -> Vec<(u32, u32)> {
    let (mut arrived, mut pairs) = (Vec::<u32>::with_capacity(arrivals.len()), Vec::new());
    for &new in arrivals {
        let place = arrived.partition_point(|&other| other < new);
        pairs.extend(
            arrived[..place]
                .iter()
                .map(|&before| (before, new))
                .chain(arrived.get(place).map(|&after| (new, after))),
        );
        arrived.insert(place, new);
    }
    pairs
}

/// The centre and π from the comparisons of the last two thirds of the iterations.
pub(crate) fn fit(
    data: &Weighted<'_>,
    mut center: Vec<u32>,
    mut pi: f64,
    move_center: bool,
    iterations: usize,
    ctx: &Context,
) -> (Vec<u32>, f64) {
    let n = center.len();
    let mut chains: Vec<_> = data
        .iter()
        .zip(0..)
        .map(|((row, weight), task)| (row.listed(), weight, Vec::new(), ctx.stream(task)))
        .collect();
    let mut kept = Comparisons::new(n);
    for iteration in 0..iterations {
        let (places, odds, mut counts) =
            (raw::inverse(&center), Odds::new(pi), Comparisons::new(n));
        for batch in chains.chunks_mut((4_000_000 / (n * n)).max(2)) {
            let step = |(order, _, arrivals, rng): &mut (&[u32], f64, Vec<u32>, Stream)| {
                let x = raw::compose(&places, order);
                if iteration == 0 {
                    *arrivals = simulated::run(&x, odds, 8, rng).1;
                }
                sweep(&x, odds, arrivals, rng);
                compared(arrivals)
            };
            let drawn: Vec<_> = batch.par_iter_mut().map(step).collect();
            for ((order, weight, ..), pairs) in batch.iter().zip(drawn) {
                pairs
                    .into_iter()
                    .for_each(|(i, j)| counts.add(order[i as usize], order[j as usize], *weight));
            }
        }
        let last = iteration + 1 == iterations || ctx.cut_short().is_some();
        if iteration >= iterations / 3 || last {
            kept.merge(&counts);
        }
        let counts = if last { &kept } else { &counts };
        if move_center {
            counts.improve(&mut center);
        }
        pi = counts.pi(&center);
        if last {
            break;
        }
    }
    (center, pi)
}
