//! Parameters below 0, against sums over all rankings.
use proptest::prelude::*;
use rankwise_mallows::{Form, Mallows, THETA_LIMIT};
use rankwise_model::*;

fn forms() -> Vec<Form> {
    let has_theta = |form: &Form| form.can_be_negative() && !form.name().starts_with("weighted");
    Form::ALL.iter().copied().filter(has_theta).collect()
}

fn at(center: &Ordering, values: &[f64]) -> Parameters {
    Parameters::new(Some(center.clone()), values.to_vec())
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(100))]
    #[test]
    fn the_density_is_the_positive_one_continued(form in prop::sample::select(forms()), n in 2usize..7, mut values in prop::collection::vec(-2.0..1.0, 6)) {
        values.truncate(form.n_parameters(n));
        let (family, center) = (Mallows::new(form).allow_negative(true), Ordering::identity(n));
        // Each statistic is read off the ordinary model in which it alone counts.
        let units: Vec<_> = (0..values.len()).map(|j| {
            let unit: Vec<f64> = (0..values.len()).map(|k| f64::from(j == k)).collect();
            Mallows::new(form).build(n, &at(&center, &unit)).unwrap()
        }).collect();
        let statistic = |j: usize, s: &Ranking| -units[j].ln_pmf(s.view()) - units[j].ln_normalizer().unwrap();
        let weight = |s: &Ranking| (-(0..values.len()).map(|j| values[j] * statistic(j, s)).sum::<f64>()).exp();
        let (model, total) = (family.build(n, &at(&center, &values))?, Ranking::all(n).map(|s| weight(&s)).sum::<f64>());
        for s in Ranking::all(n) {
            prop_assert!((model.ln_pmf(s.view()) - (weight(&s) / total).ln()).abs() < 1e-9);
        }
        for (j, found) in model.expected_statistics().unwrap().into_iter().enumerate() {
            prop_assert!((found - Ranking::all(n).map(|s| statistic(j, &s) * weight(&s) / total).sum::<f64>()).abs() < 1e-8);
        }
    }
}

#[test]
fn draws_follow_the_density_and_a_fit_at_the_centre_recovers_it() {
    let (center, ctx) = (Ordering::new([3, 0, 4, 2, 1]).unwrap(), Context::default());
    let mut request = Request::default();
    request.center = Some(&center);
    for form in forms() {
        let family = Mallows::new(form).allow_negative(true);
        let values = &[-0.4, 0.7, -1.1, 0.2, -0.6][..form.n_parameters(5)];
        let truth = family.build(5, &at(&center, values)).unwrap();
        laws::samplers_follow_the_density(&*truth, &ctx).unwrap();
        laws::incomplete_rows_sum_their_completions(&*truth, &ctx).unwrap();
        let mut all = Rankings::new(5);
        Ranking::all(5).for_each(|ranking| all.push(&ranking).unwrap());
        let weights: Vec<f64> = all.iter().map(|own| 500.0 * truth.ln_pmf(own).exp()).collect();
        let rows = Rows::from(&all);
        let data = Weighted::new(&rows, &weights).unwrap();
        let found = fit(&family, &data, &request, &ctx).unwrap();
        for (found, truth) in found.model.parameters().values.iter().zip(values) {
            assert!((found - truth).abs() < 1e-5, "{form:?}: {found} for {truth}");
        }
        assert!(found.precision.iter().all(|own| matches!(own, Precision::StandardError(_))));
        let free = fit(&family, &data, &Request::default(), &ctx).unwrap_err();
        assert!(free.to_string().contains("centre"), "{form:?}");
    }
}

#[test]
fn judges_who_all_oppose_the_centre_reach_the_lower_limit() {
    let (center, mut rows) = (Ordering::identity(4), Rows::new(4));
    rows.push_ordering(&[3, 2, 1, 0], Unranked::Last).unwrap();
    let mut request = Request::default();
    request.center = Some(&center);
    for form in [Form::Kendall, Form::Hamming, Form::Spearman] {
        let (family, data) =
            (Mallows::new(form).allow_negative(true), Weighted::new(&rows, &[5.0]));
        let found = fit(&family, &data.unwrap(), &request, &Context::default()).unwrap();
        assert_eq!(found.model.parameters().values, [-THETA_LIMIT]);
        assert_eq!(found.precision, [Precision::AtLimit]);
    }
}
