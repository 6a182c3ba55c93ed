//! Statistics against textbook formulas, their nominal levels and known truths.
use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use rankwise_data::{Column, Dataset, Unranked};
use rankwise_luce::PlackettLuce;
use rankwise_mallows::{Form, Mallows};
use rankwise_model::*;
use rankwise_stats::*;
use std::sync::Arc;

fn uniform_rows(n: usize, count: usize, kind: Kind, seed: u64) -> Rows {
    let (mut rng, mut rows) = (Context::new(seed).stream(0), Rows::new(n));
    (0..count).for_each(|_| {
        rows.push_censored(Ranking::random(n, &mut rng).view(), kind, &mut rng).unwrap()
    });
    rows
}

fn kendall(n: usize, theta: f64) -> Arc<dyn Model> {
    Mallows::new(Form::Kendall)
        .build(n, &Parameters::new(Some(Ordering::identity(n)), vec![theta]))
        .unwrap()
}

fn abc(answers: &[(&[&str], f64)]) -> Dataset {
    Dataset::from_orderings(&["A", "B", "C"], answers.iter().copied(), Unranked::Last).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(60))]
    #[test]
    fn complete_rows_give_the_textbook_statistics(n in 2usize..8, seed: u64) {
        let (rows, k, total) = (uniform_rows(n, 20, Kind::Complete, seed), n as f64, 40.0);
        let summary = Summary::new(&Weighted::new(&rows, &[2.0; 20])?)?;
        let spread: f64 = summary.mean_ranks.iter().map(|mean| (mean - (k + 1.0) / 2.0).powi(2)).sum();
        let pairs: f64 = (0..n * n).filter(|c| c / n < c % n).map(|c| (summary.pairs.wins(c / n, c % n) / total - 0.5).powi(2)).sum();
        let places: f64 = (0..n).flat_map(|item| summary.positions.as_ref().unwrap().of(item)).map(|w| (w / total - 1.0 / k).powi(2)).sum();
        let tests = summary.uniformity;
        for (test, statistic, freedom) in [
            (tests.mean_ranks, 12.0 * total / (k * (k + 1.0)) * spread, k - 1.0),
            (tests.pairs, 12.0 * total * (pairs - spread / (k + 1.0)), k * (k - 1.0) / 2.0),
            (tests.positions, total * (k - 1.0) * places, (k - 1.0).powi(2)),
        ] {
            prop_assert!((test.unwrap().statistic - statistic).abs() < 1e-8 && test.unwrap().degrees_of_freedom == freedom);
        }
        prop_assert!((summary.kendall_w.unwrap() - 12.0 * spread / (k * k * k - k)).abs() < 1e-12);
    }

    #[test]
    fn mean_ranks_average_the_completions(kind in prop::sample::select(vec![Kind::Top, Kind::Tied, Kind::Subset, Kind::TiedSubset, Kind::Gaps]), seed: u64) {
        let rows = uniform_rows(5, 1, kind, seed);
        let all = rows.row(0).completions(120).unwrap();
        for (item, found) in mean_ranks(&Weighted::new(&rows, &[1.0])?).into_iter().enumerate() {
            prop_assert!((found - all.iter().map(|r| f64::from(r.ranks()[item] + 1)).sum::<f64>() / all.len() as f64).abs() < 1e-12);
        }
    }
}

#[test]
fn each_test_rejects_one_uniform_data_set_in_twenty() {
    for kind in [Kind::Complete, Kind::Top, Kind::Tied, Kind::Subset, Kind::Gaps, Kind::Pairs] {
        let mut rejected = [0; 3];
        for seed in 0..2000 {
            let tests = Summary::new(
                &Weighted::new(&uniform_rows(5, 100, kind, seed), &[1.0; 100]).unwrap(),
            )
            .unwrap()
            .uniformity;
            for (count, test) in
                rejected.iter_mut().zip([tests.mean_ranks, tests.pairs, tests.positions])
            {
                *count += usize::from(test.is_some_and(|test| test.p_value < 0.05));
            }
        }
        assert!(
            rejected[..if kind.fixes_positions() { 3 } else { 1 }]
                .iter()
                .all(|count| (65..=135).contains(count)),
            "{kind:?} {rejected:?}"
        );
    }
}

#[test]
fn an_uneven_design_is_not_mistaken_for_a_preference() {
    let mut rejected = [0; 2];
    for seed in 0..2000 {
        let (mut rng, mut rows) = (Stream::new(seed, 0), Rows::new(6));
        let design = (1..6).map(|other| ([0, other], 12)).chain([([4, 5], 200)]);
        for pair in design.flat_map(|(pair, count)| std::iter::repeat_n(pair, count)) {
            let first = Ranking::random(2, &mut rng).ranks()[0] as usize;
            rows.push_pairs(&[(pair[first], pair[1 - first])]).unwrap();
        }
        let summary = Summary::new(&Weighted::new(&rows, &[1.0; 260]).unwrap()).unwrap();
        assert_eq!((summary.kendall_w, summary.uniformity.positions), (None, None));
        for (count, test) in
            rejected.iter_mut().zip([summary.uniformity.mean_ranks, summary.uniformity.pairs])
        {
            *count += usize::from(test.unwrap().p_value < 0.05);
        }
    }
    assert!(rejected.iter().all(|count| (65..=135).contains(count)), "{rejected:?}");
}

#[test]
fn intervals_are_percentiles_and_refuse_a_level_in_percent() {
    let (data, next) = (abc(&[(&["A", "B", "C"], 4.0)]), std::sync::atomic::AtomicU32::new(0));
    let spread = bootstrap(&data, 100, &Context::default(), |_, _| {
        let number = next.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
        Ok(Replicate::new(vec![number], vec![-f64::from(number)]))
    })
    .unwrap();
    assert_eq!(spread.rank_intervals(0.9), Ok(vec![(6, 95)]));
    assert_eq!(
        (spread.value_intervals(0.5), spread.top_shares(3)),
        (Ok(vec![(-74.0, -25.0)]), vec![0.03])
    );
    assert!(spread.rank_intervals(95.0).is_err() && spread.value_intervals(f64::NAN).is_err());
}

#[test]
fn condorcet_winners_and_cycles() {
    let cycle = abc(&[(&["A", "B", "C"], 1.0), (&["B", "C", "A"], 1.0), (&["C", "A", "B"], 1.0)]);
    let summary = Summary::new(&cycle.single().unwrap()).unwrap();
    assert_eq!((summary.condorcet_winner, summary.cycles), (None, vec![vec![0, 1, 2]]));
    let summary =
        Summary::new(&abc(&[(&["B"], 2.0), (&["A", "B"], 1.0)]).single().unwrap()).unwrap();
    assert_eq!(
        (summary.condorcet_winner, summary.first_choices()),
        (Some(1), Some(vec![1.0, 2.0, 0.0]))
    );
}

#[test]
fn two_groups_get_one_exact_permutation_test() {
    let mut data = abc(&[(&["A", "B", "C"], 4.0), (&["C", "B", "A"], 4.0)]);
    data.add_column(Column::new("group", ["x", "y"])).unwrap();
    let groups = Groups::new(&data, 0, "group").unwrap();
    let test = groups.permutation_test(&Context::default()).unwrap();
    assert_eq!(
        (test.p_value, test.permutations, test.exact, test.statistic),
        (2.0 / 70.0, 70, true, 16.0)
    );
    assert_eq!(
        groups.chi_squared().map(|test| (test.statistic, test.degrees_of_freedom)),
        Ok((16.0, 4.0))
    );
    let pairs = groups.chi_squared_on_pairs().unwrap();
    assert_abs_diff_eq!(pairs.statistic, 24.0, epsilon = 1e-12);
    assert_eq!(pairs.degrees_of_freedom, 5.0);
}

#[test]
fn three_dimensions_reproduce_four_items() {
    let (rows, weights) = (uniform_rows(4, 30, Kind::Complete, 4), [1.0; 30]);
    let biplot = Biplot::<3>::in_dimensions(&Weighted::new(&rows, &weights).unwrap()).unwrap();
    for (&row, judge) in biplot.rows.iter().zip(&biplot.judges) {
        for (item, rank) in biplot.items.iter().zip(rows.row(row).ranking().unwrap().ranks()) {
            let product: f64 = item.iter().zip(judge).map(|(a, b)| a * b).sum();
            assert_abs_diff_eq!(product, 1.5 - f64::from(*rank), epsilon = 1e-9);
        }
    }
}

#[test]
fn projections_reproduce_what_fits_in_two_dimensions() {
    for count in [2, 30] {
        let (rows, weights) = (uniform_rows(3, count, Kind::Complete, 4), vec![1.0; count]);
        let biplot = Biplot::new(&Weighted::new(&rows, &weights).unwrap()).unwrap();
        assert_abs_diff_eq!(biplot.explained[0] + biplot.explained[1], 1.0, epsilon = 1e-12);
        for (&row, judge) in biplot.rows.iter().zip(&biplot.judges) {
            for (item, rank) in biplot.items.iter().zip(rows.row(row).ranking().unwrap().ranks()) {
                assert_abs_diff_eq!(
                    item[0] * judge[0] + item[1] * judge[1],
                    1.0 - f64::from(*rank),
                    epsilon = 1e-9
                );
            }
        }
    }
    let line = abc(&[(&["A", "B", "C"], 3.0), (&["B", "A", "C"], 2.0), (&["C", "B", "A"], 1.0)]);
    let points = RankingMap::new(&line.single().unwrap()).unwrap().points;
    assert_abs_diff_eq!((points[0][0] - points[1][0]).abs(), 1.0, epsilon = 1e-9);
    assert_abs_diff_eq!((points[0][0] - points[2][0]).abs(), 3.0, epsilon = 1e-9);
}

#[test]
fn ahp_of_three_items_has_a_closed_form() {
    let names = ["a", "b", "c"].map(String::from);
    let found = Ahp::new(&names, &[1.0, 3.0, 5.0, f64::NAN, 1.0, 3.0, 0.2, f64::NAN, 1.0]).unwrap();
    let root = (9.0f64 / 5.0).cbrt();
    assert_abs_diff_eq!(found.lambda_max, 1.0 + root + 1.0 / root, epsilon = 1e-12);
    assert_abs_diff_eq!(found.weights[0] / found.weights[1], 15f64.cbrt(), epsilon = 1e-12);
    assert_abs_diff_eq!(found.koczkodaj, 1.0 - 5.0 / 9.0, epsilon = 1e-12);
    assert_abs_diff_eq!(
        found.saaty.unwrap(),
        (root + 1.0 / root - 2.0) / 2.0 / 0.58,
        epsilon = 1e-12
    );
    let rounded = Ahp::new(&names, &[1.0, 3.0, 9.0, 0.33, 1.0, 3.0, 0.11, 0.33, 1.0]).unwrap();
    assert!((3.0..3.001).contains(&rounded.lambda_max));
    assert!(
        Ahp::new(&names, &[1.0, 3.0, 5.0, 3.0, 1.0, 3.0, 0.2, 1.0, 1.0])
            .unwrap_err()
            .to_string()
            .contains("not reciprocal")
    );
}

#[test]
fn divergences_match_the_exponential_family_formula() {
    for n in [6, 15] {
        let (from, to) = (kendall(n, 0.8), kendall(n, 0.3));
        let expected = -0.5 * from.expected_statistics().unwrap()[0] + to.ln_normalizer().unwrap()
            - from.ln_normalizer().unwrap();
        let found = kullback_leibler(&*from, &*to, 20_000, &Context::default()).unwrap();
        assert!(
            found.is_exact() == (n == 6)
                && (found.value - expected).abs() < 4.0 * found.standard_error.unwrap_or(1e-12)
        );
    }
}

#[test]
fn goodness_of_fit_accepts_the_truth_and_rejects_another_family() {
    let (family, ctx) = (Mallows::new(Form::Kendall), Context::default());
    let refit = |data: &Weighted<'_>, ctx: &Context| {
        fit(&family, data, &Request::default(), ctx).map(|found| found.model)
    };
    for (n, kind) in [(4, Kind::Complete), (7, Kind::Top)] {
        let other = PlackettLuce::default()
            .build(
                n,
                &Parameters::new(
                    None,
                    (0..n).map(|item| if item == 0 { 9.0 } else { 1.0 }).collect(),
                ),
            )
            .unwrap();
        for (truth, fits) in [(kendall(n, 0.4), true), (other, false)] {
            let (mut rows, mut rng) = (Rows::new(n), ctx.stream(1));
            truth
                .sample(600, Sampler::Auto, &ctx.fork(77_777))
                .unwrap()
                .rankings
                .iter()
                .for_each(|ranking| rows.push_censored(ranking, kind, &mut rng).unwrap());
            let data = Weighted::new(&rows, &[1.0; 600]).unwrap();
            let model = refit(&data, &ctx).unwrap();
            let test = bootstrap_goodness(&*model, &data, 199, &ctx, refit).unwrap();
            assert_eq!(test.p_value > 0.01, fits, "{test:?}");
            if kind == Kind::Complete {
                assert_abs_diff_eq!(
                    pearson(&*model, &data, 1, &ctx).unwrap().test.p_value,
                    test.p_value,
                    epsilon = 0.1
                );
            }
        }
    }
}

#[test]
fn label_ranking_learns_a_rule_with_any_family() {
    let answers: Vec<(&[&str], f64)> = (0..40)
        .map(|age| (if age < 20 { &["A", "B", "C"][..] } else { &["C", "A", "B"] }, 1.0))
        .collect();
    let (mut data, ctx) = (abc(&answers), Context::default());
    data.add_column(Column::new("age", (0..40).map(|age| (age + age / 20 * 10).to_string())))
        .unwrap();
    for family in [&PlackettLuce::default() as &dyn Family, &Mallows::new(Form::Cayley)] {
        let ranker = LabelRanker::new(&data, &["age".into()], family).unwrap();
        assert_eq!(
            Validation::best(&ranker.cross_validate(&[], 10, &ctx).unwrap()).unwrap().tau,
            1.0
        );
        let predicted =
            ranker.predict(&[Column::new("age", ["3.5", "60"])], &[1, 2], 5, &ctx).unwrap();
        assert_eq!([predicted[0].ranks(), predicted[1].ranks()], [[0, 1, 2], [1, 2, 0]]);
    }
}

#[test]
fn misuse_is_an_error_rather_than_a_number() {
    let mut data = abc(&[(&["A", "B", "C"], 40.0), (&["C", "B", "A"], 40.0)]);
    data.add_column(Column::new("group", ["x", "y"])).unwrap();
    let expired = Context::default().with_time_limit(std::time::Duration::ZERO);
    assert_eq!(
        Groups::new(&data, 0, "group").unwrap().permutation_test(&expired),
        Err(StatsError::CutShort)
    );
    let family = Mallows::new(Form::GmmHamming);
    let ranker = LabelRanker::new(&data, &["group".into()], &family).unwrap();
    assert!(ranker.cross_validate(&[3], 2, &Context::default()).is_err());
    let other =
        fit(&family, &data.single().unwrap(), &Request::default(), &Context::default()).unwrap();
    assert!(rankwise_luce::log_worths(&other, 0).is_err());
}
