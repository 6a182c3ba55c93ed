use crate::{
    Context, Draws, Kind, Model, ModelError, Observation, Parameters, RankingRef, Sampler, Stages,
    sampling,
};
use rand::seq::SliceRandom;
use rankwise_perm::raw;
use std::sync::Arc;

/// Every ranking equally likely: the neutral start for EM, and a mixture's noise.
#[derive(Debug, Clone, Copy)]
pub struct Uniform {
    n: usize,
    ln_factorial: f64,
}

impl Uniform {
    /// Over this many items.
    pub fn new(n: usize) -> Self {
        Self { n, ln_factorial: raw::ln_factorial(n) }
    }
}

impl Model for Uniform {
    fn n_items(&self) -> usize {
        self.n
    }

    fn parameters(&self) -> Parameters {
        Parameters::new(None, Vec::new())
    }

    fn ln_pmf(&self, _: RankingRef<'_>) -> f64 {
        -self.ln_factorial
    }

    fn closed_form(&self, row: Observation<'_>) -> Option<f64> {
        (row.kind() != Kind::Pairs)
            .then(|| row.ln_completions())?
            .map(|count| count - self.ln_factorial)
    }

    fn stages(&self) -> Option<&dyn Stages> {
        Some(self)
    }

    fn restricted(&self, items: &[u32]) -> Option<Arc<dyn Model>> {
        Some(Arc::new(Self::new(items.len())))
    }

    fn sample(&self, count: usize, _: Sampler, ctx: &Context) -> Result<Draws, ModelError> {
        sampling::around(&raw::identity(self.n), count, ctx, |ranks, rng| {
            ranks.iter_mut().zip(0..).for_each(|(slot, rank)| *slot = rank);
            ranks.shuffle(rng);
        })
    }
}

impl Stages for Uniform {
    fn factors(&self, _: &[bool], _: usize, out: &mut [f64]) {
        out.fill(1.0);
    }

    fn ln_total(&self) -> f64 {
        self.ln_factorial
    }
}
