//! The adapter, the laws and the optimiser, with models defined here.
use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use rankwise_model::matrix::{self, DMatrix};
use rankwise_model::newton::{self, Objective};
use rankwise_model::*;
use std::sync::Arc;

/// Displacement up and displacement at the top cost differently.
#[derive(Debug)]
struct Lopsided;

impl Density for Lopsided {
    fn name(&self) -> &str {
        "lopsided"
    }
    fn parameters(&self, _: usize) -> Vec<Bounded> {
        vec![Bounded::new("shift", 0.0..=10.0, 0.5), Bounded::new("top", 0.0..=10.0, 0.5)]
    }
    fn ln_density(&self, relative: RankingRef<'_>, values: &[f64]) -> f64 {
        let shift: u32 =
            relative.ranks().iter().zip(0..).map(|(rank, place)| rank.abs_diff(place)).sum();
        -values[0] * f64::from(shift) - values[1] * f64::from(relative.ranks()[0])
    }
}

fn lopsided(center: &[u32]) -> Arc<dyn Model> {
    DensityFamily::new(Lopsided)
        .build(center.len(), &Parameters::new(Ordering::new(center).ok(), vec![0.3, 0.6]))
        .unwrap()
}

#[test]
fn one_impl_passes_every_law() {
    laws::check_all(&DensityFamily::new(Lopsided), &*lopsided(&[2, 0, 3, 1]), &Context::default())
        .unwrap();
}

/// Uniform, but known only by simulation.
#[derive(Debug)]
struct Guessed;

impl Model for Guessed {
    fn n_items(&self) -> usize {
        3
    }
    fn parameters(&self) -> Parameters {
        Parameters::new(None, Vec::new())
    }
    fn ln_pmf(&self, _: RankingRef<'_>) -> f64 {
        -6f64.ln()
    }
    fn estimated_ln_pmf(&self, ranking: RankingRef<'_>) -> Option<Estimate> {
        Some(Estimate::simulated(self.ln_pmf(ranking), 0.25))
    }
}

#[test]
fn a_simulated_density_is_not_called_exact_nor_taken_as_a_start() {
    let (mut rows, ctx) = (Rows::new(3), Context::default());
    rows.push_ordering(&[2, 0, 1], Unranked::Last).unwrap();
    let data = Weighted::new(&rows, &[2.0]).unwrap();
    assert_eq!(log_likelihood(&Guessed, &data, &ctx).unwrap().standard_error, Some(0.5));
    let foreign = fit(&DensityFamily::new(Lopsided), &data, &Request::step(Some(&Guessed)), &ctx);
    assert!(matches!(foreign, Err(ModelError::Parameters(_))));
}

#[derive(Debug)]
struct Broken(Arc<dyn Model>, f64);

impl Model for Broken {
    fn n_items(&self) -> usize {
        4
    }
    fn parameters(&self) -> Parameters {
        Parameters::new(None, vec![9.0])
    }
    fn ln_pmf(&self, ranking: RankingRef<'_>) -> f64 {
        self.0.ln_pmf(ranking) + self.1
    }
    fn closed_form(&self, _: Observation<'_>) -> Option<f64> {
        Some(-1.0)
    }
    fn sample(&self, count: usize, sampler: Sampler, ctx: &Context) -> Result<Draws, ModelError> {
        lopsided(&[0, 1, 3, 2]).sample(count, sampler, ctx)
    }
}

#[test]
fn the_laws_catch_broken_models() {
    let (ctx, broken) = (Context::default(), Broken(lopsided(&[0, 1, 2, 3]), 0.0));
    assert!(laws::sums_to_one(&Broken(lopsided(&[0, 1, 2, 3]), 1e-6)).is_err());
    assert!(laws::samplers_follow_the_density(&broken, &ctx).is_err());
    assert!(laws::incomplete_rows_sum_their_completions(&broken, &ctx).is_err());
    assert!(
        laws::fitting_recovers_the_parameters(&DensityFamily::new(Lopsided), &broken, &ctx)
            .is_err()
    );
}

#[test]
fn simulated_probabilities_agree_with_exact_ones() {
    let (model, ctx) = (lopsided(&[3, 1, 4, 0, 5, 2, 7, 6]), Context::default());
    let (mut rows, mut rng) = (Rows::new(8), ctx.stream(0));
    for kind in [Kind::Top, Kind::Subset, Kind::Gaps, Kind::Pairs].repeat(10) {
        rows.push_censored(Ranking::random(8, &mut rng).view(), kind, &mut rng).unwrap();
    }
    let exact = ln_probabilities(&*model, &rows, &ctx).unwrap();
    let rough = ln_probability_table(&[&*model], &rows, 3_000_000, &ctx).unwrap().concat();
    let scores: Vec<f64> = exact
        .iter()
        .zip(&rough)
        .filter_map(|(e, r)| Some((r.value - e.value) / r.standard_error?))
        .collect();
    assert!(exact.iter().all(|e| e.is_exact()) && scores.len() > 5);
    assert!(scores.iter().all(|z| z.abs() < 4.5), "{scores:?}");
}

#[test]
fn the_likeliest_completion_beats_all_others() {
    let (model, ctx) = (lopsided(&[3, 1, 4, 0, 2]), Context::default());
    let mut rows = Rows::new(5);
    rows.push_pairs(&[(2, 3), (0, 1)]).unwrap();
    let found = most_likely_completion(&*model, rows.row(0), 1_000_000, &ctx).unwrap();
    let agreeing = Ranking::all(5).filter(|ranking| rows.row(0).agrees_with(ranking.view()));
    assert_abs_diff_eq!(
        found.ln_pmf,
        agreeing.map(|ranking| model.ln_pmf(ranking.view())).fold(f64::MIN, f64::max)
    );
    assert!(found.proved && rows.row(0).agrees_with(found.ranking.view()));
}

struct Bowl(DMatrix<f64>, Vec<f64>);

impl Objective for Bowl {
    fn evaluate(&self, x: &[f64], gradient: &mut [f64]) -> f64 {
        let pull = &self.0 * DMatrix::from_column_slice(x.len(), 1, x);
        (0..x.len()).for_each(|i| gradient[i] = self.1[i] - pull[i] - 0.1 * x[i].exp());
        (0..x.len()).map(|i| x[i] * (self.1[i] - pull[i] / 2.0) - 0.1 * x[i].exp()).sum()
    }
}

proptest! {
    #[test]
    fn the_optimiser_meets_the_optimality_conditions(cells in prop::collection::vec(-1.0..2.0f64, 36), pull in prop::collection::vec(-4.0..8.0f64, 6)) {
        let root = DMatrix::from_vec(6, 6, cells);
        let bowl = Bowl(&root * root.transpose(), pull);
        let (found, mut gradient) = (newton::maximize(&bowl, &[0.5; 6], |_| (0.0, 1.5), 200, &Context::default()), [0.0; 6]);
        bowl.evaluate(&found.x, &mut gradient);
        prop_assert!(found.converged);
        for (x, slope) in found.x.into_iter().zip(gradient) {
            prop_assert!(slope.abs() < 1e-5 || x == 0.0 && slope < 0.0 || x == 1.5 && slope > 0.0);
        }
    }
}

#[test]
fn large_inverses_are_right() {
    let root = DMatrix::from_fn(230, 230, |i, j| ((i * 31 + j * j * 17) % 23) as f64 / 23.0 - 0.5);
    let matrix = &root * root.transpose() + DMatrix::identity(230, 230);
    assert!(
        (matrix::invert(&matrix).unwrap() * matrix - DMatrix::identity(230, 230)).amax() < 1e-9
    );
}
