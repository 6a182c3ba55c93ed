//! Search over orderings for any cost function. Not part of the public API.

use crate::Context;
pub use crate::median::assignment::assign;
use rand::RngExt;
use rankwise_perm::raw;
use rayon::prelude::*;

#[derive(Debug, Clone, PartialEq)]
pub struct Found {
    pub order: Vec<u32>,
    pub cost: f64,
}

impl Found {
    pub fn at(order: &[u32], cost: impl FnOnce(&[u32]) -> f64) -> Self {
        Self { order: order.to_vec(), cost: cost(order) }
    }

    /// The cheaper one; `self` on a tie.
    pub fn or_better(self, other: Self) -> Self {
        if is_lower(other.cost, self.cost) { other } else { self }
    }
}

/// Lower by more than rounding, so that searches cannot cycle.
#[inline]
pub fn is_lower(cost: f64, than: f64) -> bool {
    cost + 1e-13 * cost.abs() < than || than.is_nan()
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Moves {
    Adjacent,
    InsertAndSwap,
}

/// Takes improving moves until there are none, which gives true, or `evaluations` run out.
pub fn descend(
    found: &mut Found,
    moves: Moves,
    evaluations: &mut u64,
    ctx: &Context,
    mut cost: impl FnMut(&[u32]) -> f64,
) -> bool {
    let (n, mut trial) = (found.order.len(), found.order.clone());
    let reach = if moves == Moves::Adjacent { 2.min(n) } else { n };
    // Short moves first, and again after any gain: they are the likeliest to help.
    let (mut span, mut improved_in_pass) = (1, false);
    while span < reach {
        let mut improved = false;
        for low in 0..n - span {
            for kind in 0..if span == 1 { 1 } else { 3 } {
                if *evaluations == 0 || evaluations.is_multiple_of(4) && ctx.cut_short().is_some() {
                    return false;
                }
                *evaluations -= 1;
                trial.copy_from_slice(&found.order);
                match kind {
                    0 => trial.swap(low, low + span),
                    1 => raw::shift(&mut trial, low, low + span),
                    _ => raw::shift(&mut trial, low + span, low),
                }
                let value = cost(&trial);
                if is_lower(value, found.cost) {
                    found.order.copy_from_slice(&trial);
                    (found.cost, improved) = (value, true);
                }
            }
        }
        if span > 1 || !improved {
            improved_in_pass |= improved;
            span += 1;
        }
        if span == reach && std::mem::take(&mut improved_in_pass) {
            span = 1;
        }
    }
    true
}

/// Runs `task` on threads for each first item, with a function that steps through the orderings
/// that begin with it. The results keep their order.
pub fn over_all<T: Send>(
    n: usize,
    task: impl Fn(&mut dyn FnMut(&mut Vec<u32>) -> bool) -> T + Sync,
) -> Vec<T> {
    let part = |first: usize| {
        let mut started = false;
        task(&mut |order: &mut Vec<u32>| {
            if std::mem::replace(&mut started, true) {
                return raw::next_permutation(&mut order[1..]);
            }
            *order = raw::identity(n);
            raw::shift(order, first, 0);
            true
        })
    };
    if n < 5 { (0..n).map(part).collect() } else { (0..n).into_par_iter().map(part).collect() }
}

/// The best of all orderings, or `None` if the run is cut short.
pub fn best_of_all(n: usize, ctx: &Context, cost: impl Fn(&[u32]) -> f64 + Sync) -> Option<Found> {
    let parts = over_all(n, |next| {
        let (mut order, mut best) = (Vec::new(), Found { order: raw::identity(n), cost: f64::NAN });
        while next(&mut order) {
            if ctx.cut_short().is_some() {
                return None;
            }
            let value = cost(&order);
            if is_lower(value, best.cost) {
                best = Found { order: order.clone(), cost: value };
            }
        }
        Some(best)
    });
    parts.into_iter().collect::<Option<Vec<_>>>()?.into_iter().reduce(Found::or_better)
}

/// A few random swaps and insertions.
pub fn kick(order: &mut [u32], moves: usize, rng: &mut rankwise_perm::Stream) {
    for _ in 0..moves {
        let (from, to) = (rng.random_range(0..order.len()), rng.random_range(0..order.len()));
        if rng.random() { order.swap(from, to) } else { raw::shift(order, from, to) }
    }
}

/// Iterated descent from each of `starts`, on threads, within `evaluations` in all.
pub fn iterate(
    starts: &[Vec<u32>],
    evaluations: u64,
    ctx: &Context,
    cost: impl Fn(&[u32]) -> f64 + Sync,
) -> Found {
    const FRUITLESS_KICKS: usize = 20;
    let run = |(task, start): (usize, &Vec<u32>)| {
        let (mut rng, mut left) = (ctx.stream(task as u64), evaluations / starts.len() as u64);
        let (mut best, mut fruitless) = (Found::at(start, &cost), 0);
        let mut trial = best.clone();
        loop {
            let whole = descend(&mut trial, Moves::InsertAndSwap, &mut left, ctx, &cost);
            fruitless = if is_lower(trial.cost, best.cost) { 0 } else { fruitless + 1 };
            best = best.or_better(trial);
            if !whole || fruitless > FRUITLESS_KICKS {
                return best;
            }
            let mut order = best.order.clone();
            kick(&mut order, 2 + fruitless % 4, &mut rng);
            trial = Found::at(&order, &cost);
        }
    };
    let found: Vec<Found> = starts.par_iter().enumerate().map(run).collect();
    found
        .into_iter()
        .reduce(Found::or_better)
        .unwrap_or(Found { order: Vec::new(), cost: f64::NAN })
}
