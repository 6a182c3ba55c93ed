use crate::Mixture;
use rankwise_model::{
    Context, Draws, Estimate, Model, ModelError, Observation, Parameters, RankingRef, Rows, Sampler,
};
use rankwise_perm::raw;

/// A mixture with one block, as a model.
#[derive(Debug)]
pub(crate) struct Blend(pub(crate) Mixture);

impl Blend {
    fn parts(&self) -> impl Iterator<Item = (f64, &dyn Model)> {
        self.0.components.iter().map(|component| (component.weight.ln(), &*component.models[0]))
    }
}

impl Model for Blend {
    fn n_items(&self) -> usize {
        self.0.components[0].models[0].n_items()
    }

    fn parameters(&self) -> Parameters {
        Parameters::new(None, Vec::new())
    }

    fn ln_pmf(&self, ranking: RankingRef<'_>) -> f64 {
        self.parts()
            .map(|(ln_weight, model)| ln_weight + model.ln_pmf(ranking))
            .fold(f64::NEG_INFINITY, raw::ln_add)
    }

    fn estimated_ln_pmf(&self, ranking: RankingRef<'_>) -> Option<Estimate> {
        let error = self
            .parts()
            .filter_map(|(_, model)| model.estimated_ln_pmf(ranking)?.standard_error)
            .reduce(f64::max)?;
        Some(Estimate::simulated(self.ln_pmf(ranking), error))
    }

    fn normalizer_error(&self) -> Option<f64> {
        self.parts().filter_map(|(_, model)| model.normalizer_error()).reduce(f64::max)
    }

    fn closed_form(&self, row: Observation<'_>) -> Option<f64> {
        self.parts().try_fold(f64::NEG_INFINITY, |sum, (ln_weight, model)| {
            Some(raw::ln_add(sum, ln_weight + model.closed_form(row)?))
        })
    }

    fn ln_batch(&self, rows: &Rows, range: std::ops::Range<usize>, out: &mut Vec<f64>) {
        let (mut sums, mut own) = (vec![f64::NEG_INFINITY; range.len()], Vec::new());
        for (ln_weight, model) in self.parts() {
            model.ln_batch(rows, range.clone(), &mut own);
            for (sum, ln) in sums.iter_mut().zip(own.drain(..)) {
                *sum = if ln.is_nan() || sum.is_nan() {
                    f64::NAN
                } else {
                    raw::ln_add(*sum, ln_weight + ln)
                };
            }
        }
        out.extend(sums);
    }

    fn sample(&self, count: usize, sampler: Sampler, ctx: &Context) -> Result<Draws, ModelError> {
        let mut draws = self.0.sample(count, sampler, ctx)?;
        Ok(Draws::new(draws.blocks.swap_remove(0), draws.exact))
    }
}
