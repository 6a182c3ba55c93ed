//! The wins of a pair table.
//!
//! A row puts a above b when a's latest place is before b's earliest, which covers every kind of
//! row but pairs with one comparison. Rows are packed into tiles of 16-bit places; for one item a,
//! the kernel then runs down the tile with the sums for 32 items b in vector registers.

use crate::{Kind, Weighted, pairs::add};
use rankwise_perm::raw;
use rayon::prelude::*;
use std::ops::{Add, Range};

const LANES: usize = 32;
const TILE_ROWS: usize = 128;
/// Whole weights up to this are summed in 16 bits without overflow.
const NARROW_WEIGHT: f64 = (u16::MAX as usize / TILE_ROWS) as f64;
/// With this many items, one tile is worth sharing between threads.
const WIDE: usize = 256;

/// Fewer ranks than this are not worth waking another thread for.
const SHARED_CELLS: usize = 1 << 17;

pub(crate) fn wins(data: &Weighted<'_>, whole: bool) -> Vec<f64> {
    wins_of(data, whole, 0..data.rows().len())
}

/// The split depends on the data alone, so fractional sums are the same on any number of threads.
fn wins_of(data: &Weighted<'_>, whole: bool, range: Range<usize>) -> Vec<f64> {
    let n = data.n_items();
    if n < WIDE && range.len() > 4096.max(SHARED_CELLS / n.max(1)) {
        let middle = range.start.midpoint(range.end);
        let (mut first, second) = rayon::join(
            || wins_of(data, whole, range.start..middle),
            || wins_of(data, whole, middle..range.end),
        );
        add(&mut first, &second);
        return first;
    }
    let mut table = vec![0.0; n * n];
    let (mut narrow, mut general) = (Tile::<u16>::new(n), Tile::<f64>::new(n));
    let (mut earliest, mut latest) = (raw::scratch(n), raw::scratch(n));
    for index in range {
        let (row, weight) = (data.rows().row(index), data.weights()[index]);
        if weight == 0.0 {
            continue;
        }
        if n <= 6 && row.kind() == Kind::Complete || row.listed().len() * 16 < n {
            row.for_each_win(|a, b| table[a as usize * n + b as usize] += weight);
            continue;
        }
        let (earliest, latest) = if let Some(ranking) = row.ranking() {
            (ranking.ranks(), ranking.ranks())
        } else {
            row.windows(&mut earliest, &mut latest);
            (&earliest[..], &latest[..])
        };
        if whole && weight <= NARROW_WEIGHT {
            narrow.push(earliest, latest, weight as u16, &mut table);
        } else {
            general.push(earliest, latest, weight, &mut table);
        }
    }
    narrow.flush(&mut table);
    general.flush(&mut table);
    table
}

trait Weight: Copy + Default + Add<Output = Self> + Into<f64> + Sync {
    /// Itself where `mask` is all ones, and 0 where it is 0.
    fn masked(self, mask: i16) -> Self;
}

impl Weight for u16 {
    #[inline(always)]
    fn masked(self, mask: i16) -> Self {
        self & mask as u16
    }
}

impl Weight for f64 {
    #[inline(always)]
    fn masked(self, mask: i16) -> Self {
        Self::from_bits(self.to_bits() & mask as u64)
    }
}

struct Tile<W> {
    n: usize,
    /// By group of 32 items, then by row.
    earliest: Vec<[i16; LANES]>,
    latest: Vec<[i16; LANES]>,
    weights: Vec<W>,
}

impl<W: Weight> Tile<W> {
    fn new(n: usize) -> Self {
        Self { n, earliest: Vec::new(), latest: Vec::new(), weights: Vec::new() }
    }

    #[inline]
    fn push(&mut self, earliest: &[u32], latest: &[u32], weight: W, table: &mut [f64]) {
        for (packed, places) in [(&mut self.earliest, earliest), (&mut self.latest, latest)] {
            packed.resize(self.n.div_ceil(LANES) * TILE_ROWS, [0; LANES]);
            for (group, places) in places.chunks(LANES).enumerate() {
                let lanes = &mut packed[group * TILE_ROWS + self.weights.len()];
                lanes.iter_mut().zip(places).for_each(|(lane, &place)| *lane = place as i16);
            }
        }
        self.weights.push(weight);
        if self.weights.len() == TILE_ROWS {
            self.flush(table);
        }
    }

    fn flush(&mut self, table: &mut [f64]) {
        if self.weights.is_empty() {
            return;
        }
        let band = |(group, out)| {
            count(&self.latest[group * TILE_ROWS..], &self.earliest, &self.weights, self.n, out)
        };
        if self.n < WIDE {
            table.chunks_mut(LANES * self.n).enumerate().for_each(band);
        } else {
            table.par_chunks_mut(LANES * self.n).enumerate().for_each(band);
        }
        self.weights.clear();
    }
}

/// Adds the wins of one group of items a over all items b.
#[multiversion::multiversion(targets = "simd")]
fn count<W: Weight>(
    latest: &[[i16; LANES]],
    earliest: &[[i16; LANES]],
    weights: &[W],
    n: usize,
    out: &mut [f64],
) {
    for (group, earliest) in earliest.chunks(TILE_ROWS).enumerate() {
        for (a, out) in out.chunks_mut(n).enumerate() {
            let mut sums = [W::default(); LANES];
            for ((above, below), &weight) in latest.iter().zip(earliest).zip(weights) {
                let place = above[a % LANES];
                for lane in 0..LANES {
                    sums[lane] = sums[lane] + weight.masked(place.wrapping_sub(below[lane]) >> 15);
                }
                // Keeps the compiler from vectorising across rows, with gathers, at an eighth of the speed.
                std::hint::black_box(());
            }
            out[group * LANES..].iter_mut().zip(sums).for_each(|(cell, sum)| *cell += sum.into());
        }
    }
}
