use crate::choices::Choices;
use rand::RngExt;
use rankwise_model::{
    Context, Draws, Kind, Model, ModelError, Observation, Parameters, RankingRef, Rows, Sampler,
    Stages, sampling,
};
use rankwise_perm::raw;
use std::sync::Arc;

/// Keeps products of worths within the range of a float.
pub(crate) const SMALLEST_WORTH: f64 = 1e-120;

#[derive(Debug)]
pub(crate) struct Luce {
    /// They sum to 1.
    pub(crate) worths: Vec<f64>,
}

pub(crate) fn worths_of(log_worths: &[f64]) -> Vec<f64> {
    let total = raw::ln_sum(log_worths);
    log_worths.iter().map(|ln| (ln - total).exp().max(SMALLEST_WORTH)).collect()
}

pub(crate) fn has_formula(kind: Kind) -> bool {
    matches!(kind, Kind::Complete | Kind::Top | Kind::Subset)
}

impl Luce {
    /// Exponential clocks that run at the worths ring in a Plackett-Luce order.
    pub(crate) fn draw(&self, ranks: &mut [u32], rng: &mut rankwise_perm::Stream) {
        let times: raw::Scratch<f64> = self
            .worths
            .iter()
            .map(|worth| rng.sample::<f64, _>(rand_distr::Exp1) / worth)
            .collect();
        raw::invert_into(&raw::sorted_by_key(&times), ranks);
    }
    /// Worths that already sum to 1 are kept to the last bit, so that a saved model round-trips.
    pub(crate) fn new(mut worths: Vec<f64>) -> Self {
        let total: f64 = worths.iter().sum();
        let scale = if (total - 1.0).abs() < 1e-13 { 1.0 } else { total };
        worths.iter_mut().for_each(|worth| *worth = (*worth / scale).max(SMALLEST_WORTH));
        Self { worths }
    }
}

impl Model for Luce {
    fn n_items(&self) -> usize {
        self.worths.len()
    }

    fn parameters(&self) -> Parameters {
        Parameters::new(None, self.worths.clone())
    }

    fn n_parameters(&self) -> usize {
        self.worths.len() - 1
    }

    fn ln_pmf(&self, ranking: RankingRef<'_>) -> f64 {
        assert_eq!(ranking.n_items(), self.worths.len(), "the ranking is of other items");
        let (mut offered, mut ln, mut product) = (0.0, 0.0, 1.0);
        for &item in ranking.to_ordering().items().iter().rev() {
            offered += self.worths[item as usize];
            product *= self.worths[item as usize] / offered;
            if product < 1e-100 {
                (ln, product) = (ln + f64::ln(product), 1.0);
            }
        }
        ln + product.ln()
    }

    fn closed_form(&self, row: Observation<'_>) -> Option<f64> {
        let row = row.without_last_tie();
        has_formula(row.kind()).then(|| Choices::default().load(row, &self.worths))
    }

    fn ln_batch(&self, rows: &Rows, range: std::ops::Range<usize>, out: &mut Vec<f64>) {
        let mut choices = Choices::default();
        out.extend(range.map(|index| rows.row(index).without_last_tie()).map(|row| {
            if has_formula(row.kind()) { choices.load(row, &self.worths) } else { f64::NAN }
        }));
    }

    fn stages(&self) -> Option<&dyn Stages> {
        Some(self)
    }

    fn restricted(&self, items: &[u32]) -> Option<Arc<dyn Model>> {
        Some(Arc::new(Self::new(
            items
                .iter()
                .map(|&item| self.worths.get(item as usize).copied())
                .collect::<Option<_>>()?,
        )))
    }

    fn sample(&self, count: usize, sampler: Sampler, ctx: &Context) -> Result<Draws, ModelError> {
        if !matches!(sampler, Sampler::Auto | Sampler::Multistage) {
            return sampling::generic(self, count, sampler, ctx);
        }
        sampling::around(&raw::identity(self.n_items()), count, ctx, |ranks, rng| {
            self.draw(ranks, rng)
        })
    }
}

impl Stages for Luce {
    fn factors(&self, placed: &[bool], _: usize, out: &mut [f64]) {
        let offered: f64 = self
            .worths
            .iter()
            .zip(placed)
            .map(|(worth, &placed)| f64::from(u8::from(!placed)) * worth)
            .sum();
        let scale = 1.0 / offered;
        out.iter_mut().zip(&self.worths).for_each(|(factor, worth)| *factor = worth * scale);
    }

    fn ln_total(&self) -> f64 {
        0.0
    }
}
