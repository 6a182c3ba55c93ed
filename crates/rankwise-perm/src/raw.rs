//! Unchecked operations on slices, shared by the rankwise crates. Not part of the public API.

use crate::Stream;
use crate::batch::Store;
use crate::{Ordering, PermError, Ranking, RankingRef, Rankings};
use rand::RngExt;
use smallvec::{SmallVec, smallvec};

/// Working space that stays on the stack for all but long permutations.
pub type Scratch<T = u32> = SmallVec<[T; 32]>;

pub fn scratch<T: Clone + Default>(n: usize) -> Scratch<T> {
    smallvec![T::default(); n]
}

/// Checks that `values` are distinct and below `limit`.
pub fn check_distinct(values: &[u32], limit: usize) -> Result<(), PermError> {
    // Short lists are cleared in registers; the loop below finds what is wrong.
    if limit <= 64 && values.iter().all(|&value| (value as usize) < limit) {
        let seen = values.iter().fold(0u64, |seen, &value| seen | 1 << value);
        if seen.count_ones() as usize == values.len() {
            return Ok(());
        }
    }
    let mut seen = scratch::<u64>(limit.div_ceil(64));
    for &value in values {
        let value = value as usize;
        crate::error::below(value, limit)?;
        let (word, bit) = (&mut seen[value / 64], 1 << (value % 64));
        if *word & bit != 0 {
            return Err(PermError::Repeated(value));
        }
        *word |= bit;
    }
    Ok(())
}

#[inline]
pub fn ranking_ref(ranks: &[u32]) -> RankingRef<'_> {
    debug_assert!(check_distinct(ranks, ranks.len()).is_ok());
    RankingRef(ranks)
}

pub fn ranking(ranks: &[u32]) -> Ranking {
    ranking_ref(ranks).to_owned()
}

pub fn ordering(items: &[u32]) -> Ordering {
    debug_assert!(check_distinct(items, items.len()).is_ok());
    Ordering(items.into())
}

pub fn rankings(n: usize, ranks: Vec<u32>) -> Rankings {
    Rankings { n, len: ranks.len() / n.max(1), store: Store::Own(ranks) }
}

/// Ranks in memory that is not a `Vec`.
pub trait Ranks: Send + Sync + std::panic::RefUnwindSafe {
    fn ranks(&self) -> &[u32];
}

pub fn shared_rankings(n: usize, ranks: impl Ranks + 'static) -> Rankings {
    Rankings {
        n,
        len: ranks.ranks().len() / n.max(1),
        store: Store::Shared(std::sync::Arc::new(ranks)),
    }
}

pub fn identity(n: usize) -> Vec<u32> {
    (0..n as u32).collect()
}

#[inline]
pub fn invert_into(values: &[u32], inverse: &mut [u32]) {
    for (index, &value) in values.iter().enumerate() {
        inverse[value as usize] = index as u32;
    }
}

pub fn inverse(values: &[u32]) -> Vec<u32> {
    let mut inverse = vec![0; values.len()];
    invert_into(values, &mut inverse);
    inverse
}

/// `out[j] = outer[inner[j]]`. With a ranking and a centre's ordering, the rank of the centre's
/// j-th item.
#[inline]
pub fn compose_into(outer: &[u32], inner: &[u32], out: &mut [u32]) {
    for (slot, &index) in out.iter_mut().zip(inner) {
        *slot = outer[index as usize];
    }
}

#[inline]
pub fn compose(outer: &[u32], inner: &[u32]) -> Scratch {
    let mut out = scratch(inner.len());
    compose_into(outer, inner, &mut out);
    out
}

/// Takes the element at `from` out and puts it back so that it stands at `to`.
#[inline]
pub fn shift<T: Copy>(values: &mut [T], from: usize, to: usize) {
    let moved = values[from];
    if from < to {
        values.copy_within(from + 1..=to, from);
    } else {
        values.copy_within(to..from, to + 1);
    }
    values[to] = moved;
}

/// Indices in order of rising key; equal keys keep their order.
pub fn sorted_by_key(keys: &[f64]) -> Vec<u32> {
    let mut order = identity(keys.len());
    order.sort_by(|&a, &b| (keys[a as usize] + 0.0).total_cmp(&(keys[b as usize] + 0.0)));
    order
}

/// Steps to the next arrangement in lexicographic order; false after the last.
pub fn next_permutation(values: &mut [u32]) -> bool {
    let Some(pivot) = values.windows(2).rposition(|pair| pair[0] < pair[1]) else {
        return false;
    };
    let larger = values.iter().rposition(|&value| value > values[pivot]).unwrap_or(pivot);
    values.swap(pivot, larger);
    values[pivot + 1..].reverse();
    true
}

pub fn for_each_permutation(n: usize, mut visit: impl FnMut(&[u32])) {
    let mut values = identity(n);
    visit(&values);
    while next_permutation(&mut values) {
        visit(&values);
    }
}

/// n! as a float: infinite from 171 on.
pub fn factorial(n: usize) -> f64 {
    (2..=n.min(171)).map(|k| k as f64).product()
}

pub fn ln_factorial(n: usize) -> f64 {
    if n <= 170 { factorial(n).ln() } else { (2..=n).map(|k| (k as f64).ln()).sum() }
}

/// The lexicographic index of a permutation of at most 20 values.
#[inline]
pub fn small_index(values: &[u32]) -> usize {
    let (mut unused, mut index) = (u32::MAX, 0);
    for (j, &value) in values.iter().enumerate() {
        index = index * (values.len() - j) + (unused & ((1 << value) - 1)).count_ones() as usize;
        unused &= !(1 << value);
    }
    index
}

/// Calls `visit(j, v)` from the last position to the first, where `v` counts the later values
/// that are smaller. O(n log n).
#[inline]
pub fn for_each_v(values: &[u32], mut visit: impl FnMut(usize, u32)) {
    let n = values.len();
    if n <= 64 {
        let mut seen = 0u64;
        for (j, &value) in values.iter().enumerate().rev() {
            visit(j, (seen & ((1 << value) - 1)).count_ones());
            seen |= 1 << value;
        }
        return;
    }
    // A Fenwick tree over 64-bit words: 64 times smaller than one over values, so it stays in cache.
    let words = n.div_ceil(64);
    let (mut seen, mut tree) = (scratch::<u64>(words), scratch::<u32>(words + 1));
    let (seen, tree) = (&mut seen[..], &mut tree[..]);
    for (j, &value) in values.iter().enumerate().rev() {
        let (word, bit) = (value as usize / 64, 1u64 << (value % 64));
        let mut smaller = (seen[word] & (bit - 1)).count_ones();
        seen[word] |= bit;
        let mut node = word;
        while node > 0 {
            smaller += tree[node];
            node &= node - 1;
        }
        node = word + 1;
        while node <= words {
            tree[node] += 1;
            node += node & node.wrapping_neg();
        }
        visit(j, smaller);
    }
}

/// Turns a V code, padded to full length with a final 0, into its permutation in place.
pub fn decode_v(code: &mut [u32]) {
    if (16..=crate::byte_lanes::LANES).contains(&code.len()) {
        return crate::byte_lanes::decode_v(code);
    }
    let mut unused: Scratch = (0..code.len() as u32).rev().collect();
    for slot in code {
        *slot = unused.remove(unused.len() - 1 - *slot as usize);
    }
}

/// Calls `visit(j)` with the largest member of each cycle.
#[inline]
pub fn for_each_cycle_top(values: &[u32], mut visit: impl FnMut(usize)) {
    let mut seen = scratch::<bool>(values.len());
    let seen = &mut seen[..];
    for top in (0..values.len()).rev() {
        if !seen[top] {
            visit(top);
            let mut at = top;
            while !seen[at] {
                seen[at] = true;
                at = values[at] as usize;
            }
        }
    }
}

/// Fills `out` with a uniform draw among the permutations whose X code is `joins`.
pub fn decode_x(out: &mut [u32], joins: impl Fn(usize) -> bool, rng: &mut Stream) {
    let n = out.len();
    for j in (0..n).rev() {
        out[j] = j as u32;
        if j + 1 < n && joins(j) {
            out.swap(j, rng.random_range(j + 1..n));
        }
    }
}

/// An index drawn in proportion to `weights`, whose sum must be positive.
pub fn pick(weights: &[f64], rng: &mut Stream) -> usize {
    let mut left = rng.random::<f64>() * weights.iter().sum::<f64>();
    for (index, &weight) in weights.iter().enumerate() {
        left -= weight;
        if left < 0.0 {
            return index;
        }
    }
    weights.iter().rposition(|&weight| weight > 0.0).unwrap_or(0)
}

/// An index drawn in proportion to the exponentials of `ln_weights`.
pub fn pick_ln(ln_weights: &[f64], rng: &mut Stream) -> usize {
    let top = ln_weights.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    pick(&ln_weights.iter().map(|ln| (ln - top).exp()).collect::<Scratch<f64>>(), rng)
}

/// ln(exp(a) + exp(b)).
#[inline]
pub fn ln_add(a: f64, b: f64) -> f64 {
    let (low, high) = if a < b { (a, b) } else { (b, a) };
    if low == f64::NEG_INFINITY { high } else { high + (low - high).exp().ln_1p() }
}

/// ln Σ exp.
pub fn ln_sum(values: &[f64]) -> f64 {
    let top = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    if top.is_infinite() {
        top
    } else {
        top + values.iter().map(|v| (v - top).exp()).sum::<f64>().ln()
    }
}

/// The positions of the set bits, lowest first.
#[inline]
pub fn bits(mut mask: usize) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}
