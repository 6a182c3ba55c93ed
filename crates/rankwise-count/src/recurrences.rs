//! Counts that grow one item at a time.

use crate::number::Number;
use num_bigint::{BigInt, BigUint};

/// Coefficients of Π (1 − q^m) / (1 − q).
pub(crate) fn mahonian<T: Number>(n: usize) -> Vec<T> {
    // Only the rising half is computed: there the subtraction loses no precision.
    let mirror = |row: &mut Vec<T>, max: usize, len: usize| {
        for d in row.len()..len {
            row.push(max.checked_sub(d).map_or(T::of(0), |opposite| row[opposite].clone()));
        }
    };
    let (mut row, mut max) = (vec![T::of(1)], 0);
    for m in 2..=n {
        mirror(&mut row, max, (max + m - 1) / 2 + 1);
        max += m - 1;
        for d in 1..row.len() {
            let (done, rest) = row.split_at_mut(d);
            rest[0].add(&done[d - 1]);
        }
        for d in (m..row.len()).rev() {
            let (lower, rest) = row.split_at_mut(d);
            rest[0].subtract(&lower[d - m]);
        }
    }
    mirror(&mut row, max, max + 1);
    row
}

/// One coefficient, from the numerator Π (1 − q^m), whose coefficients stay small, and the
/// binomial series of (1 − q)^−n.
pub(crate) fn one_mahonian(n: usize, distance: usize) -> BigUint {
    let mut numerator = vec![BigInt::ZERO; distance + 1];
    numerator[0] = 1.into();
    for m in 1..=n {
        for d in (m..=distance.min(m * (m + 1) / 2)).rev() {
            let (lower, rest) = numerator.split_at_mut(d);
            rest[0] -= &lower[d - m];
        }
    }
    let (mut binomial, mut sum) = (BigInt::from(1), BigInt::ZERO);
    for (k, coefficient) in numerator.iter().rev().enumerate() {
        sum += coefficient * &binomial;
        binomial = binomial * (n + k) / (k + 1);
    }
    sum.into_parts().1
}

/// Coefficients of Π (1 + m q): unsigned Stirling numbers of the first kind, by n − cycles.
pub(crate) fn stirling<T: Number>(n: usize) -> Vec<T> {
    let mut row = vec![T::of(0); n];
    row[0] = T::of(1);
    for m in 1..n {
        for d in (1..=m).rev() {
            let joined = row[d - 1].times(m as u64);
            row[d].add(&joined);
        }
    }
    row
}

/// C(n, d) times the derangements of d items.
pub(crate) fn displaced<T: Number>(n: usize) -> Vec<T> {
    let mut row = vec![T::of(1), T::of(0)];
    for d in 2..=n {
        let mut next = row[d - 1].times(d as u64 - 1);
        next.add(&row[d - 2].times((n - d + 2) as u64));
        next.multiply((n - d + 1) as u64);
        next.divide(d as u64);
        row.push(next);
    }
    row
}

/// Weighted Motzkin paths by area, which is half the distance.
pub(crate) fn footrule<T: Number>(n: usize) -> Vec<T> {
    let mut by_height = vec![vec![T::of(1)]];
    for step in 1..=n {
        let mut next: Vec<Vec<T>> = vec![Vec::new(); step.min(n - step) + 1];
        for (height, by_area) in by_height.iter().enumerate() {
            for (to, ways) in crate::motzkin::moves(height) {
                let Some(target) = next.get_mut(to) else { continue };
                target.resize(target.len().max(by_area.len() + to), T::of(0));
                target[to..]
                    .iter_mut()
                    .zip(by_area)
                    .for_each(|(sum, paths)| sum.add(&paths.times(ways)));
            }
        }
        by_height = next;
    }
    by_height.swap_remove(0).into_iter().flat_map(|count| [count, T::of(0)]).collect()
}
