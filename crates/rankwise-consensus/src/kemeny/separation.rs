//! Finds violated triangles, on a 16-bit copy of the relaxed solution.

use super::costs::Costs;
use super::relaxation::{price, variables};

const ONE: i16 = 8192;
const LANES: usize = 32;

#[derive(Debug)]
pub(super) struct Separator {
    /// The row length, padded to whole vectors.
    width: usize,
    /// How far a is above b, and the transpose. The diagonal and the padding hold `ONE`.
    above: Vec<i16>,
    below: Vec<i16>,
    calls: usize,
}

impl Separator {
    pub(super) fn new(costs: &Costs) -> Self {
        let width = costs.n.next_multiple_of(LANES);
        let mut separator = Self {
            width,
            above: vec![ONE; costs.n * width],
            below: vec![ONE; costs.n * width],
            calls: 0,
        };
        variables(costs).for_each(|(a, b)| {
            separator.set(costs, a, b, if price(costs, a, b) < 0 { ONE } else { 0 })
        });
        separator
    }

    #[inline]
    fn set(&mut self, costs: &Costs, a: usize, b: usize, share: i16) {
        (self.above[a * self.width + b], self.below[b * self.width + a]) = (share, share);
        if !costs.allows_ties() {
            (self.above[b * self.width + a], self.below[a * self.width + b]) =
                (ONE - share, ONE - share);
        }
    }

    /// Takes cells with their values from −1 to 1.
    pub(super) fn update(&mut self, costs: &Costs, values: impl Iterator<Item = (u32, f64)>) {
        let n = costs.n as u32;
        for (cell, value) in values {
            self.set(
                costs,
                (cell / n) as usize,
                (cell % n) as usize,
                ((value + 1.0) * f64::from(ONE / 2) + 0.5) as i16,
            );
        }
    }

    /// For each item, how many others the relaxed solution puts above it, less those below.
    pub(super) fn depths(&self) -> Vec<f64> {
        let sum = |row: &[i16]| row.iter().map(|&share| i32::from(share)).sum::<i32>();
        self.below
            .chunks(self.width)
            .zip(self.above.chunks(self.width))
            .map(|(up, down)| (sum(up) - sum(down)).into())
            .collect()
    }

    /// For each a somewhat above c, a most violated `[a, b, c]`: neither is a above b, nor b above c.
    /// `[a, a, c]` stands for a and c above each other.
    pub(super) fn violated(&mut self, costs: &Costs, work: &mut u64) -> Vec<[u32; 3]> {
        self.calls += 1;
        let mut found = Vec::new();
        let scanned =
            scan(&self.above, &self.below, self.width, costs.allows_ties(), self.calls, &mut found);
        *work += (self.above.len() / 2
            + scanned * (6 + self.width / 32)
            + found.len() * (10 + self.width / 16)) as u64;
        found
    }
}

/// Without ties every circle has an arc against the items' numbering, and those are few.
#[multiversion::multiversion(targets = "simd")]
fn scan(
    above: &[i16],
    below: &[i16],
    width: usize,
    ties: bool,
    turn: usize,

    found: &mut Vec<[u32; 3]>,
) -> usize {
    let (n, groups, mut scanned) = (above.len() / width, width / LANES, 0);
    for (a, from_a) in above.chunks(width).enumerate() {
        let from_groups = from_a.as_chunks::<LANES>().0;
        for c in (0..if ties { n } else { a }).filter(|&c| from_a[c] > 0 && c != a) {
            scanned += 1;
            if ties && c < a && from_a[c] + above[c * width + a] > ONE {
                found.push([a as u32, a as u32, c as u32]);
            }
            let to_groups = below[c * width..][..width].as_chunks::<LANES>().0;
            let mut lowest = [i16::MAX; LANES];
            for (first, second) in from_groups.iter().zip(to_groups) {
                lowest = std::array::from_fn(|lane| {
                    lowest[lane].min(first[lane].wrapping_add(second[lane]))
                });
            }
            let lowest = lowest.into_iter().fold(i16::MAX, i16::min);
            if lowest + 1 >= from_a[c] {
                continue;
            }
            // Equally violated triangles abound, and taking them in turn spreads the multipliers.
            let spin = (turn + a * 31 + c * 17).wrapping_mul(0x9e37_79b9) >> 16;
            for group in (spin % groups..groups).chain(0..spin % groups) {
                let (first, second) = (&from_groups[group], &to_groups[group]);
                let hits = (0..LANES).fold(0, |hits, lane| {
                    hits | u32::from(first[lane].wrapping_add(second[lane]) == lowest) << lane
                });
                if hits != 0 {
                    let shift = (spin >> 8) as u32 % 32;
                    let lane = (hits.rotate_right(shift).trailing_zeros() + shift) % 32;
                    found.push([a as u32, (group * LANES) as u32 + lane, c as u32]);
                    break;
                }
            }
        }
    }
    scanned
}
