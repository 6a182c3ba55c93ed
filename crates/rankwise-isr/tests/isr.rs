//! ISR against running the insertion sort over every arrival order.
use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use rankwise_isr::Isr;
use rankwise_model::*;
use std::sync::Arc;

fn isr(family: Isr, center: &Ordering, pi: f64) -> Arc<dyn Model> {
    family.build(center.n_items(), &Parameters::new(Some(center.clone()), vec![pi])).unwrap()
}

fn by_arrival_orders(observed: &Ranking, center: &Ranking, pi: f64) -> f64 {
    let (ranks, places) = (observed.ranks(), center.ranks());
    let path = |arrivals: Ranking| {
        let (mut list, mut chance) = (Vec::<usize>::new(), 1.0);
        for new in arrivals.ranks().iter().map(|&item| item as usize) {
            let place = list.iter().take_while(|&&other| ranks[other] < ranks[new]).count();
            for (at, &other) in list.iter().enumerate().take(place + 1) {
                chance *=
                    if (at == place) == (places[new] < places[other]) { pi } else { 1.0 - pi };
            }
            list.insert(place, new);
        }
        chance
    };
    let paths: Vec<f64> = Ranking::all(ranks.len()).map(path).collect();
    paths.iter().sum::<f64>() / paths.len() as f64
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(100))]
    #[test]
    fn subsets_sum_all_arrival_orders(n in 2usize..=8, pi in 0.5..0.999f64, seed: u64) {
        let mut rng = Context::new(seed).stream(0);
        let (observed, center) = (Ranking::random(n, &mut rng), Ranking::random(n, &mut rng));
        let found = isr(Isr::default(), &center.to_ordering(), pi).ln_pmf(observed.view());
        prop_assert!((found - by_arrival_orders(&observed, &center, pi).ln()).abs() < 1e-10);
    }
}

#[test]
fn passes_the_laws() {
    laws::check_all(
        &Isr::default(),
        &*isr(Isr::default(), &Ordering::new([3, 0, 4, 2, 1]).unwrap(), 0.75),
        &Context::default(),
    )
    .unwrap();
}

#[test]
fn em_reaches_the_peak_and_the_simulated_route_agrees() {
    for (n, pi) in [(9, 0.7), (14, 0.9)] {
        let (center, ctx) = (
            Ranking::random(n, &mut Context::default().stream(0)).to_ordering(),
            Context::default(),
        );
        let rows = Rows::from(
            &isr(Isr::default(), &center, pi).sample(100, Sampler::Auto, &ctx).unwrap().rankings,
        );
        let data = Weighted::new(&rows, &[1.0; 100]).unwrap();
        let mut request = Request::default();
        request.budget /= 10;
        let exact = fit(&Isr::default(), &data, &request, &ctx).unwrap();
        let Parameters { center: Some(found), values, .. } = exact.model.parameters() else {
            panic!()
        };
        let at = |family, pi| log_likelihood(&*isr(family, &found, pi), &data, &ctx).unwrap();
        let [below, here, above] =
            [-1e-3, 0.0, 1e-3].map(|step| at(Isr::default(), values[0] + step).value);
        assert!(here > below && here > above);
        assert_abs_diff_eq!(exact.log_likelihood.value, here, epsilon = 1e-8);
        let Precision::StandardError(error) = exact.precision[0] else { panic!() };
        assert_abs_diff_eq!(error, 1e-3 / (2.0 * here - below - above).sqrt(), epsilon = 1e-5);

        let simulated = at(Isr::simulated(), values[0]);
        assert!(
            (simulated.value - here).abs() < 3.5 * simulated.standard_error.unwrap()
                && simulated.standard_error < Some(0.6),
            "{simulated:?} {here}"
        );
        let by_gibbs = fit(&Isr::simulated(), &data, &request, &ctx).unwrap();
        assert!(
            (by_gibbs.model.parameters().values[0] - values[0]).abs() < error / 2.0
                && !by_gibbs.log_likelihood.is_exact()
        );
    }
}

#[test]
fn forty_items_are_fitted_and_marked_as_estimated() {
    let (center, ctx) =
        (Ranking::random(40, &mut Context::default().stream(0)).to_ordering(), Context::default());
    let rows = Rows::from(
        &isr(Isr::default(), &center, 0.9).sample(150, Sampler::Auto, &ctx).unwrap().rankings,
    );
    let found = fit(
        &Isr::default(),
        &Weighted::new(&rows, &[1.0; 150]).unwrap(),
        &Request::default(),
        &ctx,
    )
    .unwrap();
    assert!(
        (found.model.parameters().values[0] - 0.9).abs() < 0.005
            && found.log_likelihood.standard_error < Some(3.0),
        "{:?} {:?}",
        found.model.parameters(),
        found.log_likelihood
    );
    assert!(!found.log_likelihood.is_exact());
}
