//! Counting inversions in O(n log n).

use rankwise_perm::raw;

const FAN: usize = 16;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Node([u32; FAN]);

/// Row c adds one to the counters of the children after c.
const STEPS: [Node; FAN] = {
    let (mut steps, mut cell) = ([Node([0; FAN]); FAN], 0);
    while cell < FAN * FAN {
        steps[cell / FAN].0[cell % FAN] = (cell % FAN > cell / FAN) as u32;
        cell += 1;
    }
    steps
};

#[inline]
pub(crate) fn inversions(values: &[u32]) -> u64 {
    let n = values.len();
    if n <= 64 {
        let mut total = 0;
        raw::for_each_v(values, |_, v| total += u64::from(v));
        return total;
    }
    if n < 1 << 15 {
        return inversions_within(values, n);
    }
    let (first, second) = values.split_at(n / 2);
    let (within_first, within_second) =
        rayon::join(|| inversions_within(first, n), || inversions_within(second, n));
    // Each value in the first half exceeds that many others, all but those beside it in the second.
    let half = first.len() as u64;
    within_first + within_second + first.iter().map(|&value| u64::from(value)).sum::<u64>()
        - half * (half - 1) / 2
}

/// A 16-way tree of prefix counts over a bit set: one load and one vector addition a level, with
/// no branch that depends on the data.
#[multiversion::multiversion(targets = "simd")]
fn inversions_within(values: &[u32], limit: usize) -> u64 {
    let mut seen = raw::scratch::<u64>(limit.div_ceil(64));
    let (mut starts, mut nodes, mut width) = (raw::Scratch::<usize>::new(), 0, seen.len());
    while width > 1 {
        starts.push(nodes);
        width = width.div_ceil(FAN);
        nodes += width;
    }
    let (seen, starts, mut tree, mut total) =
        (&mut seen[..], &starts[..], vec![Node([0; FAN]); nodes], 0);
    for &value in values.iter().rev() {
        let (mut index, bit) = (value as usize / 64, 1u64 << (value % 64));
        let mut smaller = (seen[index] & (bit - 1)).count_ones();
        seen[index] |= bit;
        for &start in starts {
            let (node, child) = (&mut tree[start + index / FAN].0, index % FAN);
            smaller += node[child];
            *node = std::array::from_fn(|lane| node[lane] + STEPS[child].0[lane]);
            index /= FAN;
        }
        total += u64::from(smaller);
    }
    total
}
