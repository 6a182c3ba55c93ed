//! Every form against the law checks, its definition and enumeration of centres.
use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use rankwise_data::Unranked;
use rankwise_distance::{Distance, LeeYu, LeeYuForm, Metric, SpearmanRoot, WeightedKendall};
use rankwise_mallows::{Form, Mallows, THETA_LIMIT};
use rankwise_model::*;
use std::sync::Arc;

fn build(form: Form, center: &[u32], values: &[f64]) -> Arc<dyn Model> {
    Mallows::new(form)
        .build(center.len(), &Parameters::new(Ordering::new(center).ok(), values.to_vec()))
        .unwrap()
}

fn example(form: Form, center: &[u32]) -> Arc<dyn Model> {
    let n = center.len();
    let scale = if matches!(form, Form::Spearman | Form::WeightedSpearman) { 0.25 } else { 1.0 };
    build(
        form,
        center,
        &(0..form.n_parameters(n))
            .map(|j| scale * (0.9 - 0.5 * j as f64 / n as f64))
            .collect::<Vec<_>>(),
    )
}

fn fit_rows(form: Form, rows: &Rows, weights: &[f64], request: &Request<'_>) -> Fit {
    fit(&Mallows::new(form), &Weighted::new(rows, weights).unwrap(), request, &Context::default())
        .unwrap_or_else(|e| panic!("{form:?}: {e}"))
}

fn draw(model: &dyn Model, count: usize, seed: u64) -> Rows {
    (&model.sample(count, Sampler::Auto, &Context::new(seed)).unwrap().rankings).into()
}

#[test]
fn every_form_passes_the_laws() {
    for &form in Form::ALL {
        laws::check_all(
            &Mallows::new(form),
            &*example(form, &[3, 0, 4, 2, 1]),
            &Context::default(),
        )
        .unwrap_or_else(|e| panic!("{form:?}: {e}"));
    }
}

fn definition(form: Form, w: &[f64], s: &Ranking) -> f64 {
    let dot = |terms: Vec<f64>| terms.iter().zip(w).map(|(term, w)| term * w).sum();
    let of = |distance: &dyn Distance| distance.to_identity(s.view());
    let lee_yu = |form| of(&LeeYu::new(form, w).unwrap());
    match form {
        Form::Rho => w[0] * of(&SpearmanRoot),
        Form::GmmKendall => dot(s.v_code().into_iter().map(f64::from).collect()),
        Form::Multistage => dot(s.inverse().v_code().into_iter().map(f64::from).collect()),
        Form::GmmCayley => dot(s.x_code().into_iter().map(f64::from).collect()),
        Form::GmmHamming => {
            dot(s.ranks().iter().zip(0..).map(|(&rank, j)| f64::from(rank != j)).collect())
        }
        Form::WeightedKendall => of(&WeightedKendall::new(w).unwrap()),
        Form::WeightedTau => lee_yu(LeeYuForm::Tau),
        Form::WeightedFootrule => lee_yu(LeeYuForm::Footrule),
        Form::WeightedSpearman => lee_yu(LeeYuForm::Spearman),
        Form::WeightedRho => lee_yu(LeeYuForm::Rho),
        _ => {
            w[0] * of(Metric::ALL
                .iter()
                .find(|metric| form.name().ends_with(metric.name()))
                .unwrap())
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(200))]
    #[test]
    fn densities_and_means_follow_the_definitions(form in prop::sample::select(Form::ALL), n in 2usize..7, mut w in prop::collection::vec(prop_oneof![Just(0.0), 1e-9..1e-3, 0.01..3.0], 6)) {
        w.truncate(form.n_parameters(n));
        w.sort_by(|a: &f64, b| b.total_cmp(a));
        let model = build(form, Ordering::identity(n).items(), &w);
        let ln_total = |w: &[f64]| Ranking::all(n).map(|s| (-definition(form, w, &s)).exp()).sum::<f64>().ln();
        let total = ln_total(&w);
        for s in Ranking::all(n) {
            prop_assert!((model.ln_pmf(s.view()) + definition(form, &w, &s) + total).abs() < 1e-9);
        }
        if form != Form::WeightedRho || w[0] > 0.01 {
            let mut raised = w.clone();
            raised[0] += 1e-7;
            prop_assert!((model.expected_statistics().unwrap()[0] - (total - ln_total(&raised)) / 1e-7).abs() < 1e-3);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(120))]
    #[test]
    fn the_default_search_finds_the_best_centre(form in prop::sample::select(Form::ALL), kind in prop::sample::select(vec![Kind::Complete, Kind::Top, Kind::Tied]), seed: u64) {
        let (mut rng, mut rows) = (Context::new(seed).stream(0), Rows::new(5));
        let kind = if Mallows::new(form).accepts(kind) { kind } else { Kind::Complete };
        (0..14).for_each(|_| rows.push_censored(Ranking::random(5, &mut rng).view(), kind, &mut rng).unwrap());
        let found = fit_rows(form, &rows, &[1.0; 14], &Request::default());
        let direct = log_likelihood(&*found.model, &Weighted::new(&rows, &[1.0; 14])?, &Context::default())?;
        prop_assert!((found.log_likelihood.value - direct.value).abs() < 1e-8);
        prop_assert_eq!(found.center_status == CenterStatus::Proved, !matches!(form, Form::WeightedTau | Form::WeightedRho));
        for center in Ranking::all(5).map(|ranking| ranking.to_ordering()) {
            let mut request = Request::default();
            request.center = Some(&center);
            prop_assert!(fit_rows(form, &rows, &[1.0; 14], &request).log_likelihood.value <= direct.value + 1e-6);
        }
    }
}

#[test]
fn fits_to_incomplete_rows_are_maxima_with_the_right_standard_errors() {
    for (form, n) in
        [(Form::Kendall, 5), (Form::Kendall, 8), (Form::Cayley, 5), (Form::Footrule, 8)]
    {
        let center = Ordering::identity(n);
        let (mut rng, mut rows) = (Context::new(2).stream(0), Rows::new(n));
        for (row, kind) in draw(&*example(form, center.items()), 60, 1).iter().zip(
            [Kind::Top, Kind::Subset, Kind::Gaps, Kind::Pairs, Kind::TiedSubset].iter().cycle(),
        ) {
            rows.push_censored(row.ranking().unwrap(), *kind, &mut rng).unwrap();
        }
        let found = fit_rows(form, &rows, &[1.0; 60], &Request::default());
        let Parameters { center, values, .. } = found.model.parameters();
        let at = |theta: f64| {
            log_likelihood(
                &*build(form, center.as_ref().unwrap().items(), &[theta]),
                &Weighted::new(&rows, &[1.0; 60]).unwrap(),
                &Context::default(),
            )
            .unwrap()
            .value
        };
        let [below, here, above] = [-1e-3, 0.0, 1e-3].map(|step| at(values[0] + step));
        assert!(
            here > below && here > above && found.log_likelihood == Estimate::exact(here),
            "{form:?} {n}"
        );
        let Precision::StandardError(error) = found.precision[0] else {
            panic!("{form:?} {n}: {:?}", found.precision)
        };
        assert_abs_diff_eq!(error, 1e-3 / (2.0 * here - below - above).sqrt(), epsilon = 1e-4);
    }
}

#[test]
fn small_cases() {
    let (m, ctx) = (build(Form::Kendall, &[0, 1, 2], &[2f64.ln()]), Context::default());
    assert_abs_diff_eq!(m.ln_normalizer().unwrap().exp(), 21.0 / 8.0, epsilon = 1e-12);
    assert_abs_diff_eq!(m.ln_pmf(Ranking::identity(3).view()).exp(), 8.0 / 21.0, epsilon = 1e-12);
    assert_abs_diff_eq!(m.expected_statistics().unwrap()[0], 19.0 / 21.0, epsilon = 1e-12);
    for (theta, expected) in [(0.0, 863.231987), (1.0, 91.050700)] {
        assert_abs_diff_eq!(
            build(Form::Kendall, Ordering::identity(200).items(), &[theta])
                .ln_normalizer()
                .unwrap(),
            expected,
            epsilon = 1e-6
        );
    }
    let mut rows = Rows::new(3);
    rows.push_ordering(&[0], Unranked::Last).unwrap();
    rows.push_ranks(&[(0, 0), (1, 0), (2, 2)], Unranked::Last).unwrap();
    rows.push_ranks(&[(1, 1)], Unranked::Gaps).unwrap();
    for (found, expected) in ln_probabilities(&*m, &rows, &ctx).unwrap().iter().zip([4.0, 4.0, 3.0])
    {
        assert_abs_diff_eq!(found.value.exp(), expected / 7.0, epsilon = 1e-12);
    }
}

#[test]
fn degenerate_data_give_finite_flagged_fits() {
    let of = |n, rankings: Vec<Ranking>| {
        let mut batch = Rankings::new(n);
        rankings.iter().for_each(|ranking| batch.push(ranking).unwrap());
        Rows::from(&batch)
    };
    for &form in Form::ALL {
        for weight in [1.0, 50.0] {
            let agreed = fit_rows(
                form,
                &of(4, vec![Ranking::new([2, 0, 3, 1]).unwrap()]),
                &[weight],
                &Request::default(),
            );
            assert!((-1e-4..=0.0).contains(&agreed.log_likelihood.value), "{form:?} {agreed:?}");
            assert!(
                agreed.precision.contains(&Precision::AtLimit) && !agreed.notes.is_empty(),
                "{form:?} {agreed:?}"
            );
            assert!(
                agreed
                    .model
                    .parameters()
                    .values
                    .iter()
                    .all(|&value| value <= THETA_LIMIT * THETA_LIMIT)
            );
        }
        let uniform =
            fit_rows(form, &of(4, Ranking::all(4).collect()), &[1.0; 24], &Request::default());
        assert_abs_diff_eq!(uniform.log_likelihood.value, -24.0 * 24f64.ln(), epsilon = 1e-6);
        assert!(
            uniform.precision.iter().all(|&p| p == Precision::AtLimit) && !uniform.notes.is_empty(),
            "{form:?} {uniform:?}"
        );
        let two =
            fit_rows(form, &of(2, Ranking::all(2).collect()), &[3.0, 1.0], &Request::default());
        assert_abs_diff_eq!(
            two.log_likelihood.value,
            3.0 * 0.75f64.ln() + 0.25f64.ln(),
            epsilon = 1e-7
        );
    }
}

#[test]
fn closed_forms_fit_and_sample_at_a_thousand_items() {
    let center = Ranking::random(1000, &mut Context::default().stream(0)).to_ordering();
    let mut request = Request::default();
    request.budget /= 20;
    use Form::*;
    for (form, theta) in [
        (Kendall, 0.5),
        (Cayley, 8.0),
        (Hamming, 7.0),
        (Footrule, 0.3),
        (GmmKendall, 0.5),
        (GmmCayley, 8.0),
        (GmmHamming, 6.5),
        (Multistage, 0.5),
        (WeightedKendall, 0.5),
    ] {
        let truth = build(form, center.items(), &vec![theta; form.n_parameters(1000)]);
        let rows = draw(&*truth, 60, 3);
        let found = fit_rows(form, &rows, &[1.0; 60], &request);
        let mut values = found.model.parameters().values;
        values.sort_by(f64::total_cmp);
        assert!(
            (values[values.len() / 2] / theta - 1.0).abs() < 0.08,
            "{form:?} {}",
            values[values.len() / 2]
        );
        let of_truth = log_likelihood(
            &*truth,
            &Weighted::new(&rows, &[1.0; 60]).unwrap(),
            &Context::default(),
        )
        .unwrap();
        assert!(
            found.log_likelihood.is_exact() && found.log_likelihood.value >= of_truth.value,
            "{form:?}"
        );
    }
}

#[test]
fn beyond_its_limit_a_family_estimates_or_refuses() {
    // Adding one item multiplies the Spearman normaliser by a nearly constant factor.
    let ln = |n: usize| build(Form::Spearman, Ordering::identity(n).items(), &[0.1]);
    let [a, b, simulated] = [17, 18, 30].map(ln);
    let extrapolated = b.ln_normalizer().unwrap()
        + 12.0 * (b.ln_normalizer().unwrap() - a.ln_normalizer().unwrap());
    assert!(
        (simulated.ln_normalizer().unwrap() - extrapolated).abs()
            < 4.0 * simulated.normalizer_error().unwrap()
    );
    let rows = draw(&*simulated, 200, 1);
    let found = fit_rows(Form::Spearman, &rows, &[1.0; 200], &Request::default());
    assert!(
        !found.log_likelihood.is_exact() && (found.model.parameters().values[0] - 0.1).abs() < 0.01
    );
    let refusal = fit(
        &Mallows::new(Form::WeightedTau),
        &Weighted::new(&rows, &[1.0; 200]).unwrap(),
        &Request::default(),
        &Context::default(),
    );
    assert_eq!(
        refusal.unwrap_err().to_string(),
        "weighted-tau takes at most 20 items, not 30; weighted-kendall works at this size"
    );
}

#[test]
fn the_tied_rank_method_zeroes_the_weights_below_each_row() {
    let (family, mut rows) = (Mallows::new(Form::WeightedKendall).tied_rank(true), Rows::new(5));
    let mut rng = Context::default().stream(0);
    draw(&*example(Form::WeightedKendall, &[1, 0, 2, 4, 3]), 200, 1)
        .iter()
        .for_each(|row| rows.push_censored(row.ranking().unwrap(), Kind::Top, &mut rng).unwrap());
    let found = fit(
        &family,
        &Weighted::new(&rows, &[1.0; 200]).unwrap(),
        &Request::default(),
        &Context::default(),
    )
    .unwrap();
    let Parameters { center, values, .. } = found.model.parameters();
    let by_enumeration = |values: &[f64]| -> f64 {
        let of_row = |row: Observation<'_>| {
            let cut: Vec<f64> = values
                .iter()
                .enumerate()
                .map(|(k, &w)| if k < row.listed().len() { w } else { 0.0 })
                .collect();
            let model = build(Form::WeightedKendall, center.as_ref().unwrap().items(), &cut);
            row.completions(120)
                .unwrap()
                .iter()
                .map(|ranking| model.ln_pmf(ranking).exp())
                .sum::<f64>()
                .ln()
        };
        rows.iter().map(of_row).sum()
    };
    assert_abs_diff_eq!(found.log_likelihood.value, by_enumeration(&values), epsilon = 1e-8);
    for factor in [0.99, 1.01] {
        assert!(
            by_enumeration(&values.iter().map(|w| w * factor).collect::<Vec<_>>())
                < found.log_likelihood.value
        );
    }
}

#[test]
fn a_large_sample_begins_as_a_small_one_and_can_grow() {
    let model = example(Form::GmmCayley, Ordering::identity(50).items());
    let [small, large] = [100, 50_000]
        .map(|count| model.sample(count, Sampler::Auto, &Context::default()).unwrap().rankings);
    assert_eq!(small.as_flat(), &large.as_flat()[..5_000]);
    let mut grown = large.clone();
    assert_eq!(grown, large);
    grown.push(small.get(7).unwrap()).unwrap();
    assert!(grown.iter().eq(large.iter().chain(small.get(7))));
}
