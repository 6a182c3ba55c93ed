//! Distances against shortest paths and plain loops.
use proptest::prelude::*;
use rankwise_distance::*;
use rankwise_partial::{Rows, Unranked};
use rankwise_perm::Stream;
use std::collections::HashMap;

fn named(text: &str) -> Ranking {
    Ordering::new(text.bytes().map(|letter| u32::from(letter - b'A')).collect::<Vec<_>>())
        .unwrap()
        .to_ranking()
}

/// Bellman-Ford over orderings, where `cost` prices a swap or an insertion of two positions.
fn shortest_paths(
    from: &Ordering,
    insert: bool,
    cost: impl Fn(usize, usize) -> f64,
) -> HashMap<Ordering, f64> {
    let (n, mut best) = (from.n_items(), HashMap::from([(from.clone(), 0.0)]));
    let mut queue = std::collections::VecDeque::from([from.clone()]);
    while let Some(at) = queue.pop_front() {
        for (i, j) in (0..n * n).map(|cell| (cell / n, cell % n)) {
            let (mut next, length) = (at.clone(), best[&at] + cost(i, j));
            if insert { next.move_item(i, j) } else { next.swap(i, j) }.unwrap();
            if length < best.get(&next).unwrap_or(&f64::INFINITY) - 1e-12 {
                best.insert(next.clone(), length);
                queue.push_back(next);
            }
        }
    }
    best
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(40))]
    #[test]
    fn edit_distances_are_shortest_paths(mut w in prop::collection::vec(0.0..3.0f64, 4), seed: u64) {
        w.sort_by(|a, b| b.total_cmp(a));
        let from = Ranking::random(5, &mut Stream::new(seed, 0));
        let adjacent = |i: usize, j: usize, cost: &[f64]| if j == i + 1 { cost[i] } else { f64::INFINITY };
        let order = from.to_ordering();
        let cases: [(&dyn Distance, _); 4] = [
            (&Metric::Kendall, shortest_paths(&order, false, |i, j| adjacent(i, j, &[1.0; 4]))),
            (&Metric::Cayley, shortest_paths(&order, false, |_, _| 1.0)),
            (&Metric::Ulam, shortest_paths(&order, true, |_, _| 1.0)),
            (&WeightedKendall::new(&w)?, shortest_paths(&order, false, |i, j| adjacent(i, j, &w))),
        ];
        for (distance, paths) in cases {
            prop_assert_eq!(paths.len(), 120);
            for (to, length) in paths {
                prop_assert!((distance.between(to.to_ranking().view(), from.view())? - length).abs() < 1e-9);
            }
        }
        for (to, length) in shortest_paths(&order, false, |i, j| adjacent(i, j, &[w[0], w[1], 0.0, 0.0])) {
            prop_assert!((WeightedKendall::new(&w)?.between_tops(&to.items()[..2], &order.items()[..2])? - length).abs() < 1e-9);
        }
    }

    #[test]
    fn sums_and_batches_match_plain_loops(n in 1usize..150, count in 1usize..70, seed: u64) {
        let (mut rng, mut batch) = (Stream::new(seed, 0), Rankings::new(n));
        (0..count).for_each(|_| batch.push(&Ranking::random(n, &mut rng)).unwrap());
        let (a, b) = (batch.get(0).unwrap(), batch.get(count - 1).unwrap());
        let (x, y, w) = (a.ranks(), b.ranks(), (1..=n).map(|j| j as f64).collect::<Vec<_>>());
        let shift = |i: usize| f64::from(x[i].abs_diff(y[i]));
        let weight = |i: usize| w[y[i] as usize];
        let opposite = (0..n * n).map(|c| (c / n, c % n)).filter(|&(i, j)| x[i] < x[j] && y[i] > y[j]);
        let mut longest = vec![1; n];
        let order = b.to_ordering();
        for (j, i) in (0..n).flat_map(|j| (0..j).map(move |i| (j, i))) {
            if x[order.items()[i] as usize] < x[order.items()[j] as usize] {
                longest[j] = longest[j].max(longest[i] + 1);
            }
        }
        let squares: f64 = (0..n).map(|i| weight(i) * shift(i).powi(2)).sum();
        let cases: [(&dyn Distance, f64); 10] = [
            (&Metric::Kendall, opposite.clone().count() as f64),
            (&Metric::Ulam, (n - longest.iter().max().unwrap()) as f64),
            (&Metric::Hamming, (0..n).filter(|&i| x[i] != y[i]).count() as f64),
            (&Metric::Footrule, (0..n).map(shift).sum()),
            (&Metric::Spearman, (0..n).map(|i| shift(i).powi(2)).sum()),
            (&SpearmanRoot, (0..n).map(|i| shift(i).powi(2)).sum::<f64>().sqrt()),
            (&LeeYu::new(LeeYuForm::Tau, &w)?, opposite.clone().map(|(i, j)| weight(i) * weight(j)).sum()),
            (&LeeYu::new(LeeYuForm::Footrule, &w)?, (0..n).map(|i| weight(i) * shift(i)).sum()),
            (&LeeYu::new(LeeYuForm::Spearman, &w)?, squares),
            (&LeeYu::new(LeeYuForm::Rho, &w)?, squares.sqrt()),
        ];
        let center = Ranking::random(n, &mut rng);
        let own = |i: usize| w[center.ranks()[i] as usize];
        let around = |form| LeeYu::new(form, &w).unwrap().between_around(a, b, center.view());
        prop_assert_eq!(around(LeeYuForm::Footrule)?, (0..n).map(|i| own(i) * shift(i)).sum::<f64>());
        prop_assert_eq!(around(LeeYuForm::Tau)?, opposite.map(|(i, j)| own(i) * own(j)).sum::<f64>());
        for (distance, expected) in cases {
            prop_assert_eq!(distance.between(a, b)?, expected);
            let table = distance.all_pairs(&batch)?;
            prop_assert_eq!(table[(count - 1) * count], expected);
            prop_assert_eq!(&table[(count - 1) * count..], distance.one_to_many(b, &batch)?);
        }
    }
}

#[test]
fn long_rankings_match_the_v_code() {
    for n in [1025, 40_001] {
        let ranking = Ranking::random(n, &mut Stream::new(1, 0));
        let expected: f64 = ranking.v_code().iter().map(|&v| f64::from(v)).sum();
        assert_eq!(Metric::Kendall.to_identity(ranking.view()), expected);
    }
}

#[test]
fn small_cases() {
    let between = |metric: Metric, a, b| metric.between(named(a).view(), named(b).view()).unwrap();
    assert_eq!(between(Metric::Ulam, "ABDC", "BCAD"), 2.0);
    assert_eq!(between(Metric::Ulam, "DCAB", "CBDA"), 2.0);
    assert_eq!(
        ["BCDA", "BADC", "DBCA"].map(|other| between(Metric::Cayley, "ABCD", other)),
        [3.0, 2.0, 1.0]
    );
    assert_eq!(kendall_tau(named("ABC").view(), named("CBA").view()), Ok(-1.0));
    assert!(Metric::Kendall.between(named("AB").view(), named("ABC").view()).is_err());
    assert_eq!(WeightedKendall::new(&[1.0, 2.0]), Err(DistanceError::Rising(1)));
}

#[test]
fn tau_x_is_the_product_of_score_matrices() {
    let vectors: Vec<[u32; 3]> = (0..27).map(|code| [code % 3, code / 3 % 3, code / 9]).collect();
    let mut rows = Rows::new(3);
    vectors
        .iter()
        .for_each(|v| rows.push_ranks(&[(0, v[0]), (1, v[1]), (2, v[2])], Unranked::Last).unwrap());
    let score = |v: [u32; 3], i: usize, j: usize| {
        if i == j {
            0.0
        } else if v[i] <= v[j] {
            1.0
        } else {
            -1.0
        }
    };
    for (a, b) in (0..27 * 27).map(|cell| (cell / 27, cell % 27)) {
        let product: f64 =
            (0..9).map(|c| score(vectors[a], c / 3, c % 3) * score(vectors[b], c / 3, c % 3)).sum();
        assert_eq!(tau_x(rows.row(a), rows.row(b)), Ok(product / 6.0));
        assert_eq!(kemeny_snell(rows.row(a), rows.row(b)), Ok((6.0 - product) / 2.0));
    }
}
