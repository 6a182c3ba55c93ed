//! Plackett-Luce against the laws, closed-form answers and its own optimality conditions.
use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use rand::RngExt;
use rankwise_data::{Column, Dataset, Unranked};
use rankwise_luce::*;
use rankwise_model::*;
use std::sync::Arc;

fn luce(worths: Vec<f64>) -> Arc<dyn Model> {
    PlackettLuce::default().build(worths.len(), &Parameters::new(None, worths)).unwrap()
}

fn fit_answers(family: PlackettLuce, answers: &[(&[&str], f64)]) -> Result<Fit, ModelError> {
    let data =
        Dataset::from_orderings(&["A", "B", "C"], answers.iter().copied(), Unranked::Unknown)
            .unwrap();
    fit(&family, &data.single().unwrap(), &Request::default(), &Context::default())
}

#[test]
fn passes_the_laws() {
    laws::check_all(
        &PlackettLuce::default(),
        &*luce(vec![3.0, 1.0, 2.0, 0.7, 5.0]),
        &Context::default(),
    )
    .unwrap();
    laws::incomplete_rows_sum_their_completions(
        &*luce(vec![1.0, 1e-9, 2.0, 1e-14, 1e-7]),
        &Context::default(),
    )
    .unwrap();
}

#[test]
fn small_cases() {
    let orders = [
        ["A", "B", "C"],
        ["A", "C", "B"],
        ["B", "A", "C"],
        ["B", "C", "A"],
        ["C", "A", "B"],
        ["C", "B", "A"],
    ];
    let even =
        fit_answers(PlackettLuce::default(), &orders.each_ref().map(|order| (&order[..], 2.0)))
            .unwrap();
    assert_abs_diff_eq!(
        log_worths(&even, 0).unwrap()[1].unwrap().standard_error.unwrap(),
        0.534522,
        epsilon = 1e-6
    );

    let idle =
        fit_answers(PlackettLuce::default(), &[(&["A", "B"], 3.0), (&["B", "A"], 1.0)]).unwrap();
    let against_b = log_worths(&idle, 1).unwrap();
    assert_abs_diff_eq!(against_b[0].unwrap().estimate, 1.098612, epsilon = 1e-6);
    assert_abs_diff_eq!(against_b[0].unwrap().standard_error.unwrap(), 1.154701, epsilon = 1e-6);
    assert!(
        against_b[2].is_none()
            && idle.notes[0].contains("never compared: C")
            && idle.n_parameters == 1
    );

    let chain: [(&[&str], f64); 2] = [(&["A", "B"], 1.0), (&["B", "C"], 1.0)];
    let refusal = fit_answers(PlackettLuce::default(), &chain).unwrap_err().to_string();
    assert!(
        refusal.starts_with("no finite maximum exists: A never lost; C never won"),
        "{refusal}"
    );
    let penalised = fit_answers(PlackettLuce::with_penalty(0.5).unwrap(), &chain).unwrap();
    let gap = log_worths(&penalised, 1).unwrap()[0].unwrap().estimate;
    assert_abs_diff_eq!(1.0 / (1.0 + gap.exp()), 0.5 * gap, epsilon = 1e-8);
    assert!(penalised.notes[0].contains("penalty of 0.5"));
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(30))]
    #[test]
    fn fits_are_stationary_for_every_kind(kind in prop::sample::select(vec![Kind::Complete, Kind::Top, Kind::Tied, Kind::Subset, Kind::TiedSubset, Kind::Gaps, Kind::Pairs]), seed: u64) {
        let (ctx, mut rows) = (Context::new(seed), Rows::new(5));
        let mut rng = ctx.stream(9);
        for ranking in luce(vec![3.0, 1.0, 2.0, 1.5, 4.0]).sample(150, Sampler::Auto, &ctx)?.rankings.iter() {
            rows.push_censored(ranking, kind, &mut rng)?;
        }
        let data = Weighted::new(&rows, &[1.0; 150])?;
        let found = fit(&PlackettLuce::default(), &data, &Request::default(), &ctx)?;
        prop_assert!(matches!(found.precision[0], Precision::StandardError(_)));
        for (item, factor) in (0..5).flat_map(|item| [(item, 0.998), (item, 1.002)]) {
            let mut worths = found.model.parameters().values;
            worths[item] *= factor;
            prop_assert!(log_likelihood(&*luce(worths), &data, &ctx)?.value < found.log_likelihood.value);
        }
    }
}

#[test]
fn thousands_of_sparse_items_reach_the_maximum() {
    let (n, ctx) = (3000, Context::default());
    let (mut rng, mut rows, mut weights) = (ctx.stream(0), Rows::new(n), Vec::new());
    let truth: Vec<f64> = (0..n).map(|_| rng.random_range(0.2..5.0)).collect();
    // Each pair in both orders, weighted by its probability, makes the truth the maximum.
    for a in (0..n as u32).cycle().take(4 * n) {
        let b = (a + rng.random_range(1..n as u32)) % n as u32;
        for (winner, loser) in [(a, b), (b, a)] {
            rows.push_ordering(&[winner, loser], Unranked::Unknown).unwrap();
            weights.push(truth[winner as usize] / (truth[a as usize] + truth[b as usize]));
        }
    }
    for item in 0..n {
        rows.push_ordering(&[item as u32], Unranked::Last).unwrap();
        weights.push(truth[item] / 100.0);
    }
    let found = fit(
        &PlackettLuce::default(),
        &Weighted::new(&rows, &weights).unwrap(),
        &Request::default(),
        &ctx,
    )
    .unwrap();
    assert_eq!(found.stop, Stop::Finished);
    for (found, worth) in log_worths(&found, 0).unwrap().iter().zip(&truth) {
        assert_abs_diff_eq!(found.unwrap().estimate, (worth / truth[0]).ln(), epsilon = 1e-5);
    }
}

fn two_groups(counts: [f64; 4]) -> Dataset {
    let answers = [&["A", "B"][..], &["B", "A"], &["A", "B"], &["B", "A"]].into_iter().zip(counts);
    let mut data = Dataset::from_orderings(&["A", "B"], answers, Unranked::Last).unwrap();
    data.add_column(Column::new("Town", ["x", "x", "y", "y"])).unwrap();
    data.add_column(Column::new("Age", ["20", "20", "30", "30"])).unwrap();
    data
}

#[test]
fn the_logit_of_two_items_is_the_log_odds_ratio() {
    let (data, ctx) = (two_groups([10.0, 5.0, 4.0, 12.0]), Context::default());
    let by_town = RankOrderedLogit::fit(&data, &["Town".into()], 0, &ctx).unwrap();
    let error = (1.0 / 10.0 + 1.0 / 5.0 + 1.0 / 4.0 + 1.0 / 12.0f64).sqrt();
    let [intercept, slope] = by_town.coefficients[1][..] else { panic!() };
    assert_abs_diff_eq!(intercept.estimate, 0.5f64.ln(), epsilon = 1e-6);
    assert_abs_diff_eq!(slope.estimate, 6f64.ln(), epsilon = 1e-6);
    assert_abs_diff_eq!(slope.standard_error.unwrap(), error, epsilon = 1e-6);
    assert_abs_diff_eq!(slope.p_value.unwrap(), 0.024357, epsilon = 1e-5);
    let by_age = RankOrderedLogit::fit(&data, &["Age".into()], 0, &ctx).unwrap();
    assert_abs_diff_eq!(
        by_age.coefficients[1][1].standard_error.unwrap(),
        error / 10.0,
        epsilon = 1e-6
    );
    assert_abs_diff_eq!(
        by_age.model.model_for(&[30.0]).unwrap().parameters().values[1],
        0.75,
        epsilon = 1e-6
    );
    let both = RankOrderedLogit::fit(&data, &["Town".into(), "Age".into()], 0, &ctx).unwrap_err();
    assert!(both.to_string().starts_with("covariate Age is collinear with Town=y"), "{both}");
    let separated =
        RankOrderedLogit::fit(&two_groups([10.0, 5.0, 0.0, 12.0]), &["Town".into()], 0, &ctx);
    assert!(matches!(separated, Err(ModelError::NoMaximum { .. })), "{separated:?}");
}
