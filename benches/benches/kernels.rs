//! The vector kernels beside plain loops. An item is one comparison, or one term of a distance.

use divan::Bencher;
use divan::counter::ItemsCount;
use jobs::draw;
use rankwise::data::{PairTable, Rows, Weighted};
use rankwise::distance::{Distance, Metric};
use rayon::prelude::*;

const CELLS: usize = 4_000_000;
const ALL_PAIRS: usize = 1_000;

#[divan::bench(args = [10, 96, 1000], sample_count = 10)]
fn pair_table(bencher: Bencher<'_, '_>, n: usize) {
    let (rows, weights) =
        (Rows::from(&draw("mallows-kendall", n, 0.0, CELLS / n).unwrap()), vec![1.0; CELLS / n]);
    bencher
        .counter(ItemsCount::new(CELLS * n))
        .bench(|| PairTable::new(&Weighted::new(&rows, &weights).unwrap()));
}

#[divan::bench(args = [10, 96, 1000], sample_count = 3)]
fn pair_table_by_plain_loop(bencher: Bencher<'_, '_>, n: usize) {
    let rows = Rows::from(&draw("mallows-kendall", n, 0.0, CELLS / n).unwrap());
    bencher.counter(ItemsCount::new(CELLS * n)).bench(|| {
        let mut wins = vec![0.0; n * n];
        for order in rows.iter().map(|row| row.listed()) {
            for (at, &a) in order.iter().enumerate() {
                order[at + 1..].iter().for_each(|&b| wins[a as usize * n + b as usize] += 1.0);
            }
        }
        wins
    });
}

#[divan::bench(args = [Metric::Kendall, Metric::Footrule, Metric::Hamming, Metric::Spearman], sample_count = 10)]
fn all_pairs_of_100_items(bencher: Bencher<'_, '_>, metric: Metric) {
    let (rankings, terms) = (
        draw("mallows-kendall", 100, 0.0, ALL_PAIRS).unwrap(),
        if metric == Metric::Kendall { 4950 } else { 100 },
    );
    bencher
        .counter(ItemsCount::new(ALL_PAIRS * ALL_PAIRS * terms))
        .bench(|| metric.all_pairs(&rankings));
}

#[divan::bench(args = Metric::ALL, sample_count = 10)]
fn one_to_many_of_100_items(bencher: Bencher<'_, '_>, metric: &Metric) {
    let rankings = draw("mallows-kendall", 100, 0.0, CELLS / 100).unwrap();
    bencher
        .counter(ItemsCount::new(CELLS))
        .bench(|| metric.one_to_many(rankings.get(0).unwrap(), &rankings));
}

/// The limit of `one_to_many`, which reads each rank once.
#[divan::bench(sample_count = 10)]
fn reading_the_ranks_alone(bencher: Bencher<'_, '_>) {
    let rankings = draw("mallows-kendall", 100, 0.0, CELLS / 100).unwrap();
    let xor = |ranks: &[u32]| ranks.iter().fold(0, |all, rank| all ^ rank);
    bencher
        .counter(ItemsCount::new(CELLS))
        .bench(|| rankings.as_flat().par_chunks(1 << 16).map(xor).max());
}

fn main() {
    divan::main();
}
