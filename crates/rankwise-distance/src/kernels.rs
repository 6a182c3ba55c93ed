//! Batches for the metrics that are sums over a fixed vector of features.
//!
//! For all pairs, rankings are stored feature by feature in tiles, so that each vector lane serves one ranking
//! and nothing has to be summed across lanes.

use crate::Metric;
use rankwise_perm::Rankings;
use rayon::prelude::*;

const LANES: usize = 64;

/// Beyond this the sums outgrow 32 bits.
const SUM_LIMIT: usize = 2000;

fn differs(a: u32, b: u32) -> u32 {
    u32::from(a != b)
}

fn shift(a: u32, b: u32) -> u32 {
    (a.wrapping_sub(b) as i32).unsigned_abs()
}

fn squared_shift(a: u32, b: u32) -> u32 {
    a.wrapping_sub(b).wrapping_mul(a.wrapping_sub(b))
}

pub(crate) fn one_to_many(
    metric: Metric,
    reference: &[u32],
    rankings: &Rankings,
) -> Option<Vec<f64>> {
    let n = reference.len();
    let is_sum = matches!(metric, Metric::Hamming | Metric::Footrule | Metric::Spearman);
    if !is_sum || !(1..=SUM_LIMIT).contains(&n) || n != rankings.n_items() {
        return None;
    }
    let (mut distances, size) = (vec![0.0; rankings.len()], (1 << 16) / n);
    let parts = distances.par_chunks_mut(size).zip(rankings.as_flat().par_chunks(size * n));
    parts.for_each(|(out, ranks)| match metric {
        Metric::Hamming => sums(reference, ranks, out, differs),
        Metric::Footrule => sums(reference, ranks, out, shift),
        _ => sums(reference, ranks, out, squared_shift),
    });
    Some(distances)
}

#[multiversion::multiversion(targets = "simd")]
fn sums<F: Fn(u32, u32) -> u32>(reference: &[u32], ranks: &[u32], out: &mut [f64], term: F) {
    for (distance, ranks) in out.iter_mut().zip(ranks.chunks_exact(reference.len())) {
        let mut sum = 0u32;
        for (&a, &b) in reference.iter().zip(ranks) {
            sum = sum.wrapping_add(term(a, b));
        }
        *distance = sum.into();
    }
}

pub(crate) fn all_pairs(metric: Metric, rankings: &Rankings) -> Option<Vec<f64>> {
    let n = rankings.n_items();
    let features = match metric {
        _ if n < 2 || rankings.is_empty() => return None,
        // Beyond this the bit vectors lose to O(n log n).
        Metric::Kendall if n <= 512 => {
            rankings.iter().flat_map(|ranking| pair_bits(ranking.ranks())).collect()
        }
        Metric::Hamming | Metric::Footrule | Metric::Spearman if n <= SUM_LIMIT => {
            rankings.as_flat().to_vec()
        }
        _ => return None,
    };
    let (count, width) = (rankings.len(), features.len() / rankings.len());
    let mut tiles = vec![[0; LANES]; count.div_ceil(LANES) * width];
    for (index, row) in features.chunks(width).enumerate() {
        tiles[index / LANES * width..]
            .iter_mut()
            .zip(row)
            .for_each(|(tile, &value)| tile[index % LANES] = value);
    }
    let mut table = vec![0.0; count * count];
    let bands = table.par_chunks_mut(16 * count).zip(features.par_chunks(16 * width));
    bands.for_each(|(out, references)| match metric {
        Metric::Kendall => band(references, &tiles, width, out, |a, b| (a ^ b).count_ones()),
        Metric::Hamming => band(references, &tiles, width, out, differs),
        Metric::Footrule => band(references, &tiles, width, out, shift),
        _ => band(references, &tiles, width, out, squared_shift),
    });
    Some(table)
}

/// One bit for each pair of items: whether the first is above the second.
fn pair_bits(ranks: &[u32]) -> Vec<u32> {
    let n = ranks.len();
    let (mut words, mut bit) = (vec![0; (n * (n - 1) / 2).div_ceil(32)], 0);
    for (a, &rank) in ranks.iter().enumerate() {
        for &other in &ranks[..a] {
            words[bit / 32] |= u32::from(rank < other) << (bit % 32);
            bit += 1;
        }
    }
    words
}

#[multiversion::multiversion(targets = "simd")]
fn band<F: Fn(u32, u32) -> u32>(
    references: &[u32],
    tiles: &[[u32; LANES]],
    width: usize,
    out: &mut [f64],
    term: F,
) {
    let count = out.len() / (references.len() / width);
    for (index, tile) in tiles.chunks(width).enumerate() {
        for (reference, row) in references.chunks(width).zip(out.chunks_mut(count)) {
            let mut sums = [0u32; LANES];
            for (&feature, lanes) in reference.iter().zip(tile) {
                for lane in 0..LANES {
                    sums[lane] = sums[lane].wrapping_add(term(feature, lanes[lane]));
                }
            }
            row[index * LANES..].iter_mut().zip(sums).for_each(|(cell, sum)| *cell = sum.into());
        }
    }
}
