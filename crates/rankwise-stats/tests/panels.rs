//! Tests and resamples where each judge gives several rows that hang together.
use rand::RngExt;
use rankwise_data::Dataset;
use rankwise_model::*;
use rankwise_stats::*;

/// Each judge has a taste of their own, plus `signal` for each step down the items, and answers
/// 1 to 40 random pairs by it.
fn panel(n_items: u32, n_judges: u64, signal: f64, seed: u64) -> Dataset {
    let mut rng = Context::new(seed).stream(0);
    let mut rows = Rows::new(n_items as usize);
    let mut judges = Vec::new();
    for judge in 0..n_judges {
        let taste: Vec<f64> =
            (0..n_items).map(|item| rng.random::<f64>() - signal * f64::from(item)).collect();
        for _ in 0..rng.random_range(1..=40) {
            let first = rng.random_range(0..n_items);
            let second = (first + rng.random_range(1..n_items)) % n_items;
            let first_wins = taste[first as usize] > taste[second as usize];
            rows.push_pairs(&[if first_wins { (first, second) } else { (second, first) }]).unwrap();
            judges.push(judge);
        }
    }
    let names = (0..n_items).map(|item| item.to_string()).collect();
    let mut data = Dataset::from_rows(names, &rows, &vec![1.0; rows.len()]).unwrap();
    data.set_panel(judges).unwrap();
    data
}

fn rejections(n_items: u32, n_judges: u64, signal: f64, runs: u64) -> usize {
    let rejects = |&seed: &u64| {
        let data = panel(n_items, n_judges, signal, seed);
        let test = Summary::new(&data.single().unwrap()).unwrap().uniformity.mean_ranks;
        test.is_some_and(|test| test.p_value < 0.05)
    };
    (0..runs).filter(rejects).count()
}

#[test]
fn the_test_by_judge_keeps_its_level_and_has_power() {
    for (n_items, n_judges) in [(2, 30), (3, 8), (5, 30), (30, 8), (30, 60)] {
        // At most 5% of 2,000, give or take three standard errors.
        let count = rejections(n_items, n_judges, 0.0, 2000);
        assert!(count <= 129, "{n_items} items, {n_judges} judges: {count}");
    }
    assert!(rejections(5, 30, 0.12, 200) >= 180);
    assert_eq!(rejections(5, 7, 1.0, 5), 0, "seven judges are too few for a test");
}

#[test]
fn a_resample_holds_whole_judges() {
    // One judge says A > B five times, and another B > A three times.
    let answers = [(&["A", "B"][..], 2.0), (&["B", "A"][..], 3.0), (&["A", "B"][..], 3.0)];
    let mut data = Dataset::from_orderings(&["A", "B"], answers, Unranked::Last).unwrap();
    data.set_panel([1, 2, 1]).unwrap();
    let keep = |weights: &[f64], _: &Context| Ok(Replicate::new(Vec::new(), weights.to_vec()));
    let distinct = |found: Bootstrap| {
        let mut all: Vec<Vec<f64>> =
            found.replicates.into_iter().map(|replicate| replicate.values).collect();
        all.sort_by(|a, b| a.partial_cmp(b).unwrap());
        all.dedup();
        all
    };
    let ctx = Context::new(1);
    assert_eq!(
        distinct(bootstrap(&data, 100, &ctx, keep).unwrap()),
        [[0.0, 6.0], [5.0, 3.0], [10.0, 0.0]]
    );
    let by_record = distinct(bootstrap_records(&data, 100, &ctx, keep).unwrap());
    assert_eq!(by_record, [[0.0, 6.0, 0.0], [2.0, 3.0, 3.0], [4.0, 0.0, 6.0]]);
    let of_views = bootstrap_views(&data, 100, &ctx, |views, ctx| {
        let panel = views[0].panel().unwrap();
        assert_eq!(panel.row_weights(panel.counts()), views[0].weights());
        keep(panel.counts(), ctx)
    });
    assert_eq!(distinct(of_views.unwrap()), [[0.0, 2.0], [1.0, 1.0], [2.0, 0.0]]);
}

#[test]
fn intervals_from_whole_judges_cover_the_truth() {
    // Without a signal each of two items wins half of the time, but a judge always picks the same.
    let share_won = |views: &[Weighted<'_>], _: &Context| {
        let table = rankwise_data::PairTable::new(&views[0]).unwrap();
        let share = table.wins(0, 1) / table.comparisons(0, 1);
        Ok(Replicate::new(Vec::new(), vec![share]))
    };
    let covers = |&seed: &u64| {
        let found = bootstrap_views(&panel(2, 60, 0.0, seed), 400, &Context::new(seed), share_won);
        let (low, high) = found.unwrap().value_intervals(0.95).unwrap()[0];
        low <= 0.5 && 0.5 <= high
    };
    // 95% of 400, less three standard errors.
    let count = (0..400).filter(covers).count();
    assert!(count >= 367, "{count}");
}
