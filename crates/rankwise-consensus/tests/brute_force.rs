//! Costs, bounds and sets of optima against every ranking.
use proptest::prelude::*;
use rand::RngExt;
use rankwise_consensus::*;
use rankwise_data::{Dataset, Kind, PairTable, Rows, Unranked, Weighted};
use rankwise_distance::Distance;
use rankwise_perm::{Ranking, Stream};

const METHODS: [Method; 7] = [
    Method::Exact,
    Method::Search,
    Method::Borda,
    Method::Copeland,
    Method::Insertion,
    Method::Quick,
    Method::Fast,
];

fn random_rows(n: usize, count: usize, kind: Kind, seed: u64) -> Rows {
    let (mut rng, mut rows) = (Stream::new(seed, 0), Rows::new(n));
    (0..count).for_each(|_| {
        rows.push_censored(Ranking::random(n, &mut rng).view(), kind, &mut rng).unwrap()
    });
    rows
}

fn all_rank_vectors(n: usize, ties: bool) -> Vec<Vec<u32>> {
    if !ties {
        return Ranking::all(n).map(|ranking| ranking.ranks().to_vec()).collect();
    }
    let vectors = (0..n.pow(n as u32))
        .map(|code| (0..n).map(|i| (code / n.pow(i as u32) % n) as u32).collect::<Vec<_>>());
    vectors
        .filter(|v| v.iter().all(|&rank| v.iter().filter(|&&r| r < rank).count() == rank as usize))
        .collect()
}

/// Twice the cost of each rank vector, in exact integers, straight from the rows.
fn doubled_costs(rows: &Rows, weights: &[u64], vectors: &[Vec<u32>]) -> Vec<u128> {
    let mut price = [[[0u128; 3]; 8]; 8];
    for (row, &weight) in rows.iter().zip(weights) {
        let mut add = |a: u32, b: u32, prices: [u128; 3]| {
            (0..3).for_each(|k| price[a as usize][b as usize][k] += prices[k] * u128::from(weight))
        };
        row.for_each_win(|a, b| add(a, b, [0, 1, 2]));
        row.for_each_tie(|a, b| add(a, b, [1, 0, 1]));
    }
    let n = rows.n_items();
    vectors
        .iter()
        .map(|v| {
            (0..n * n)
                .map(|c| price[c / n][c % n][(v[c / n].cmp(&v[c % n]) as i8 + 1) as usize])
                .sum()
        })
        .collect()
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(400))]
    #[test]
    fn kemeny_matches_brute_force(
        (n, ties) in prop_oneof![(1usize..=8, Just(false)), (1usize..=6, Just(true))],
        kind in 0usize..7,
        count in 1usize..8,
        (base, divisor) in prop::sample::select(vec![(0u64, 1.0), (0, 1.0), (0, 10.0), (0, 7.0), (30_000_000_000_000, 1.0)]),
        seed: u64,
    ) {
        let (rows, mut rng) = (random_rows(n, count, Kind::ALL[kind], seed), Stream::new(seed, 1));
        let whole: Vec<u64> = (0..count).map(|_| base + rng.random_range(1..4)).collect();
        let weights: Vec<f64> = whole.iter().map(|&weight| weight as f64 / divisor).collect();
        let (data, ctx) = (Weighted::new(&rows, &weights)?, Context::new(seed));
        let vectors = all_rank_vectors(n, ties);
        let costs = doubled_costs(&rows, &whole, &vectors);
        let least = *costs.iter().min().unwrap();
        let mut optima: Vec<_> = vectors.iter().zip(&costs).filter(|pair| *pair.1 == least).map(|pair| pair.0.clone()).collect();
        optima.sort();
        let real = |doubled: u128| doubled as f64 / 2.0 / divisor;
        for (method, budget) in METHODS.map(|method| (method, u64::MAX)).into_iter().chain([(Method::Exact, 1)]) {
            let found = Kemeny::default().method(method).ties(ties).budget(budget).solve(data.into(), &ctx)?;
            let cost = costs[vectors.iter().position(|v| *v == found.solutions[0]).unwrap()];
            prop_assert!((found.cost - real(cost)).abs() <= found.tolerance);
            prop_assert!(found.lower_bound <= real(least) + found.tolerance);
            prop_assert!(!found.optimal || cost == least);
            prop_assert!(found.unique.is_none_or(|unique| unique == (optima.len() == 1)));
            if method == Method::Exact && budget > 1 {
                prop_assert!(found.optimal && found.unique.is_some());
            }
        }
        let listed = Kemeny::default().ties(ties).all_optima(60).solve(data.into(), &ctx)?;
        prop_assert_eq!(listed.all_listed, optima.len() <= 60);
        prop_assert_eq!(listed.solutions.len(), optima.len().min(60));
        prop_assert!(listed.solutions.is_sorted_by(|a, b| a < b) && listed.solutions.iter().all(|v| optima.binary_search(v).is_ok()));
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(150))]
    #[test]
    fn medians_match_brute_force(n in 1usize..=7, which in 1usize..6, kind in 0usize..6, count in prop_oneof![1usize..9, 70usize..80], unit in prop::sample::select(vec![1.0, 0.3]), seed: u64) {
        let metric = Metric::ALL[which];
        let kind = if matches!(metric, Metric::Cayley | Metric::Ulam) || n > 5 { Kind::Complete } else { Kind::ALL[kind] };
        let rows = random_rows(n, count, kind, seed);
        let weights: Vec<f64> = (0..count).map(|index| unit * (1 + index % 3) as f64).collect();
        let data = Weighted::new(&rows, &weights)?;
        let completions: Vec<_> = rows.iter().map(|row| row.completions(120).unwrap()).collect();
        let cost = |center: &Ranking| -> f64 {
            let mean = |all: &rankwise_perm::Rankings| all.iter().map(|r| metric.between(r, center.view()).unwrap()).sum::<f64>() / all.len() as f64;
            completions.iter().zip(&weights).map(|(all, weight)| weight * mean(all)).sum()
        };
        let costs: Vec<f64> = Ranking::all(n).map(|center| cost(&center)).collect();
        let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
        for method in [Method::Exact, Method::Search, Method::Borda] {
            let found = Median::new(metric).method(method).solve(data.into(), &Context::new(seed))?;
            prop_assert!((found.cost - cost(&Ranking::new(&found.solutions[0])?)).abs() < 1e-8);
            prop_assert!(found.lower_bound <= least + 1e-8);
            prop_assert!(found.optimal || method != Method::Exact);
            prop_assert!(!found.optimal || found.cost < least + 1e-8);
            prop_assert!(found.unique.is_none_or(|unique| unique == (costs.iter().filter(|&&c| c < least + 1e-8).count() == 1)));
        }
    }
}

/// The optimum of a table of wins by dynamic programming over subsets.
fn subset_optimum(n: usize, wins: &[f64]) -> f64 {
    let mut best = vec![0.0; 1 << n];
    for set in 1..1usize << n {
        let members = || (0..n).filter(move |item| set >> item & 1 == 1);
        let ending = |last: usize| {
            best[set ^ 1 << last]
                + members().filter(|&b| b != last).map(|b| wins[last * n + b]).sum::<f64>()
        };
        best[set] = members().map(ending).fold(f64::INFINITY, f64::min);
    }
    best[(1 << n) - 1]
}

#[test]
fn tournaments_that_need_branching_match_dynamic_programming() {
    // Paley tournaments have a wide gap between the triangle bound and the optimum.
    for (n, seed) in [(11, 0), (11, 1), (15, 2), (16, 3), (19, 4)] {
        let mut rng = Stream::new(seed, 0);
        let modulus = if n == 11 { 11 } else { 19 };
        let beats = |a: usize, b: usize| (1..modulus).any(|k| (a + k * k) % modulus == b);
        let wins: Vec<f64> = (0..n * n)
            .map(
                |c| if beats(c / n, c % n) { rng.random_range(20..=20 + seed) as f64 } else { 0.0 },
            )
            .collect();
        let found = Kemeny::default()
            .solve((&PairTable::from_wins(n, wins.clone()).unwrap()).into(), &Context::default())
            .unwrap();
        assert_eq!((found.cost, found.optimal), (subset_optimum(n, &wins), true));
    }
}

#[test]
fn results_do_not_depend_on_threads_and_survive_an_interrupt() {
    let rows = random_rows(90, 7, Kind::Complete, 5);
    let data = Weighted::new(&rows, &[1.0; 7]).unwrap();
    let solve =
        |ctx: &Context| Kemeny::default().budget(200_000_000).solve(data.into(), ctx).unwrap();
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| solve(&Context::new(3)))
    };
    let alone = on(1);
    assert_eq!(alone, on(2));
    let cut = solve(&Context::new(3).with_interrupt(std::sync::Arc::new(true.into())));
    assert_eq!((cut.stop, cut.optimal), (Stop::Interrupted, false));
    assert!(cut.lower_bound <= alone.cost && cut.cost >= alone.lower_bound);
}

#[test]
fn top_lists_are_not_subsets() {
    let answers = [(&["A", "B"][..], 1.0), (&["B", "C"][..], 3.0)];
    for (unranked, ranks, cost) in
        [(Unranked::Unknown, [0, 1, 2], 0.0), (Unranked::Last, [2, 0, 1], 2.0)]
    {
        let data = Dataset::from_orderings(&["A", "B", "C"], answers, unranked).unwrap();
        let found =
            Kemeny::default().solve(data.single().unwrap().into(), &Context::default()).unwrap();
        assert_eq!((&found.solutions[0][..], found.cost), (&ranks[..], cost));
    }
}

#[test]
fn no_cap_lists_every_optimum() {
    let table = PairTable::from_wins(3, vec![1.0; 9]).unwrap();
    let found = Kemeny::default()
        .all_optima(usize::MAX)
        .solve((&table).into(), &Context::default())
        .unwrap();
    assert_eq!((found.solutions.len(), found.all_listed), (6, true));
}

proptest! {
    #[test]
    fn preferring_net_wins_keeps_the_optimum(n in 3usize..8, count in 1usize..14, seed: u64) {
        let mut rng = Stream::new(seed, 0);
        let mut rows = Rows::new(n);
        for _ in 0..count {
            let sides = Ranking::random(n, &mut rng);
            let second_place = u32::from(rng.random_bool(0.8));
            rows.push_ranks(&[(sides.ranks()[0], 0), (sides.ranks()[1], second_place)], Unranked::Unknown)?;
        }
        let weights = vec![1.0; count];
        let solver = Kemeny::default().prefer_net_wins(true);
        let found = solver.solve(Weighted::new(&rows, &weights)?.into(), &Context::default())?;
        let cost_of = |vectors: &[Vec<u32>]| doubled_costs(&rows, &vec![1; count], vectors).into_iter().min();
        prop_assert_eq!(cost_of(&found.solutions), cost_of(&all_rank_vectors(n, false)));
        prop_assert_eq!(cost_of(&found.solutions), Some((2.0 * found.cost) as u128));
        prop_assert!(Ranking::new(found.solutions[0].clone()).is_ok());
    }
}
