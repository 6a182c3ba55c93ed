//! Mixtures against enumeration, known truths and EM's own guarantee.
use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use rankwise_data::{Dataset, Unranked};
use rankwise_isr::Isr;
use rankwise_luce::PlackettLuce;
use rankwise_mallows::{Form, Mallows};
use rankwise_mixture::*;
use rankwise_model::*;
use std::sync::Arc;

fn kendall(center: &[u32], theta: f64) -> Arc<dyn Model> {
    Mallows::new(Form::Kendall)
        .build(center.len(), &Parameters::new(Ordering::new(center).ok(), vec![theta]))
        .unwrap()
}

fn camps(n: u32, theta: f64) -> Mixture {
    let (up, down): (Vec<u32>, Vec<u32>) = ((0..n).collect(), (0..n).rev().collect());
    Mixture::new(vec![
        Component::new(0.75, vec![kendall(&up, theta)]),
        Component::new(0.25, vec![kendall(&down, theta)]),
    ])
    .unwrap()
}

fn censored(mixture: &Mixture, count: usize, kinds: &[Kind], seed: u64) -> Rows {
    let (ctx, draws) =
        (Context::new(seed), mixture.sample(count, Sampler::Auto, &Context::new(seed)).unwrap());
    let (mut rows, mut rng) = (Rows::new(draws.blocks[0].n_items()), ctx.stream(5));
    draws.blocks[0]
        .iter()
        .zip(kinds.iter().cycle())
        .for_each(|(ranking, &kind)| rows.push_censored(ranking, kind, &mut rng).unwrap());
    rows
}

fn quick() -> Request<'static> {
    let mut request = Request::default();
    request.budget /= 50;
    request
}

#[test]
fn the_likelihood_of_a_small_case() {
    let answers = [(&["A", "B", "C"][..], 1.0), (&["C", "B", "A"][..], 1.0)];
    let data = Dataset::from_orderings(&["A", "B", "C"], answers, Unranked::Last).unwrap();
    let scored = camps(3, 2f64.ln()).classify(&data.views(), &Context::default()).unwrap();
    assert_abs_diff_eq!(scored.log_likelihood.value, -3.244863, epsilon = 1e-6);
    assert_abs_diff_eq!(scored.memberships[0][0], 24.0 / 25.0, epsilon = 1e-12);
    assert_abs_diff_eq!(scored.ln_within(0)[1].exp(), 1.0 / 21.0, epsilon = 1e-12);
    let entropy = |p: f64| -p * p.ln() - (1.0 - p) * (1.0 - p).ln();
    let criteria = scored.criteria(camps(3, 1.0).n_parameters());
    assert_abs_diff_eq!(criteria.bic, 2.0 * 3.244863 + 3.0 * 2f64.ln(), epsilon = 1e-5);
    assert_abs_diff_eq!(
        criteria.icl - criteria.bic,
        2.0 * (entropy(0.96) + entropy(3.0 / 11.0)),
        epsilon = 1e-12
    );
}

#[test]
fn a_mixture_is_a_lawful_model() {
    let (model, ctx) = (camps(5, 0.7).marginal(0).unwrap(), Context::default());
    laws::sums_to_one(&*model).unwrap();
    laws::samplers_follow_the_density(&*model, &ctx).unwrap();
    laws::incomplete_rows_sum_their_completions(&*model, &ctx).unwrap();
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(60))]
    /// The mixture keeps only steps that gain, so this checks the plain step that it is built on.
    #[test]
    fn an_exact_step_never_lowers_the_likelihood(which in 0usize..18, n in prop::sample::select(vec![4u32, 5, 7]), seed: u64) {
        let families: Vec<Box<dyn Family>> = Form::ALL.iter().map(|&form| Box::new(Mallows::new(form)) as _).chain([Box::new(PlackettLuce::default()) as _, Box::new(Isr::default()) as _]).collect();
        let (family, ctx, rows) = (&*families[which], Context::new(seed), censored(&camps(n, 0.6), 14, Kind::ALL, seed));
        let (data, completer) = (Weighted::new(&rows, &[1.0; 14])?, Completer::for_family(&rows, family, if n < 7 { 1e9 } else { 3e6 }));
        let (mut model, mut last): (Arc<dyn Model>, _) = (Arc::new(Uniform::new(n as usize)), f64::NEG_INFINITY);
        for step in 0..6 {
            let posterior = completer.posterior(&*model, &ctx);
            let (completed, weights) = completer.completed(&posterior, data.weights());
            model = family.fit(&Weighted::new(completed, &weights)?, &Request::step((step > 0).then_some(&*model)), &ctx)?.model;
            let value = log_likelihood(&*model, &data, &ctx)?.value;
            prop_assert!(!posterior.exact || value >= last - 1e-7, "{} fell from {last} to {value}", family.name());
            last = value;
        }
    }
}

#[test]
fn two_camps_are_found_in_mixed_incomplete_rows_on_any_number_of_threads() {
    let (truth, ctx) = (camps(6, 0.9), Context::default());
    let rows = censored(&truth, 400, Kind::ALL, 1);
    let blocks = [Weighted::new(&rows, &[1.0; 400]).unwrap()];
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let mut request = Request::default();
        request.budget /= 5;
        pool.install(|| {
            Clustering::new(&Mallows::new(Form::Kendall))
                .request(request)
                .fit_range(&blocks, 1..=3, &ctx)
                .unwrap()
        })
    };
    let fits = on(1);
    assert_eq!(format!("{fits:?}"), format!("{:?}", on(2)));
    let best = Criterion::Bic.choose(&fits).unwrap();
    assert_eq!((best.clusters, best.n_parameters), (2, 3));
    assert!(
        best.history.is_sorted()
            && best.log_likelihood.is_exact()
            && best.criteria.icl > best.criteria.bic
    );
    assert!(
        best.log_likelihood.value >= truth.classify(&blocks, &ctx).unwrap().log_likelihood.value
    );
    for (found, expected) in best.mixture.components().iter().zip(truth.components()) {
        assert_eq!(found.models[0].parameters().center, expected.models[0].parameters().center);
        assert_abs_diff_eq!(found.weight, expected.weight, epsilon = 0.06);
    }
}

#[test]
fn blocks_noise_and_sem_gibbs() {
    let cluster = |weight, a: &[u32], b: &[u32]| {
        Component::new(weight, vec![kendall(a, 1.5), kendall(b, 1.5)])
    };
    let truth = vec![
        cluster(0.5, &[0, 1, 2, 3], &[0, 1, 2, 3, 4]),
        cluster(0.3, &[0, 1, 2, 3], &[4, 2, 3, 1, 0]),
        Component::noise(0.2, [4, 5]),
    ];
    let (truth, ctx, family) =
        (Mixture::new(truth).unwrap(), Context::default(), Mallows::new(Form::Kendall));
    let rows: Vec<Rows> =
        truth.sample(600, Sampler::Auto, &ctx).unwrap().blocks.iter().map(Rows::from).collect();
    let blocks: Vec<_> =
        rows.iter().map(|rows| Weighted::new(rows, &[1.0; 600]).unwrap()).collect();
    for algorithm in [Algorithm::Em, Algorithm::SemGibbs] {
        let found = Clustering::new(&family)
            .noise(true)
            .algorithm(algorithm)
            .fit(&blocks, 2, &ctx)
            .unwrap();
        for (found, expected) in found.mixture.components().iter().zip(truth.components()) {
            assert_eq!(
                (found.is_noise, found.models[1].parameters().center),
                (expected.is_noise, expected.models[1].parameters().center)
            );
            assert_abs_diff_eq!(found.weight, expected.weight, epsilon = 0.06);
        }
        let steps = found.chain.as_ref().map_or(&[][..], |chain| &chain.steps);
        assert_eq!(steps.is_empty(), algorithm == Algorithm::Em);
        for step in steps {
            let parts: Vec<f64> =
                step.clusters.iter().flat_map(|own| own.parameters.clone()).collect();
            assert_abs_diff_eq!(
                parts.iter().sum::<f64>() / parts.len() as f64,
                step.parameters,
                epsilon = 1e-12
            );
            // The noise takes up what the two clusters' weights gain or lose.
            let [a, b] = [0, 1].map(|index| step.clusters[index].weight.sqrt());
            let noise = 3.0 * step.weights - a * a - b * b;
            assert!([a + b, a - b].iter().any(|change| (change * change - noise).abs() < 1e-12));
        }
        assert!(steps.iter().all(|step| step.rand_index > 0.85
            && step.log_likelihood <= found.log_likelihood.value + 1e-6));
    }
}

#[test]
fn a_chain_has_the_length_asked_for_and_traces_completions() {
    let (rows, family) = (
        censored(&camps(5, 0.5), 40, &[Kind::Complete, Kind::Subset], 3),
        Mallows::new(Form::Kendall),
    );
    let (views, ctx) = ([Weighted::new(&rows, &[1.0; 40]).unwrap()], Context::default());
    let clustering =
        Clustering::new(&family).algorithm(Algorithm::SemGibbs).starts(2).iterations(70);
    assert!(clustering.clone().burn_in(70).fit(&views, 2, &ctx).is_err());
    let found = clustering.burn_in(10).fit(&views, 2, &ctx).unwrap();
    let chain = found.chain.unwrap();
    assert_eq!((chain.burn_in, chain.steps.len()), (10, 60));
    assert!(chain.start.components().iter().all(|own| own.weight == 0.5));
    let chosen = chain.steps.iter().find(|step| step.weights + step.parameters == 0.0).unwrap();
    assert!(chosen.completions[0].iter().all(|&distance| distance == 0.0));
    let moved = |row: usize| chain.spread(|step| step.completions[0][row]).0 > 0.0;
    assert!(
        (0..40).any(moved) && (0..40).all(|row| !moved(row) || rows.row(row).ranking().is_none())
    );
    let values: Vec<f64> = chain.steps.iter().map(|step| step.rand_index).collect();
    let by_pairs: f64 =
        values.iter().flat_map(|a| values.iter().map(move |b| (a - b).powi(2))).sum();
    let deviation = chain.spread(|step| step.rand_index).1;
    assert_abs_diff_eq!(deviation, (by_pairs / (2.0 * 60.0 * 59.0)).sqrt(), epsilon = 1e-12);
}

#[test]
fn surplus_clusters_are_reported() {
    let answers = [(&["A", "B", "C"][..], 5.0), (&["C", "B", "A"][..], 3.0)];
    let data = Dataset::from_orderings(&["A", "B", "C"], answers, Unranked::Last).unwrap();
    let found = Clustering::new(&Mallows::new(Form::Kendall))
        .request(quick())
        .fit(&data.views(), 4, &Context::default())
        .unwrap();
    assert_abs_diff_eq!(
        found.log_likelihood.value,
        5.0 * 0.625f64.ln() + 3.0 * 0.375f64.ln(),
        epsilon = 1e-5
    );
    assert!(found.notes.iter().any(|note| note.contains("collapsed")));
    assert!(
        found.notes.iter().any(|note| note.contains("the same as") || note.contains("emptied"))
    );
}

#[test]
fn a_mixture_needs_items() {
    assert!(Mixture::new(vec![Component::noise(1.0, [0])]).is_err());
}
