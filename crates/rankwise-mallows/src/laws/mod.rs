//! The distributions around the identity, and the model that moves one to a centre.

mod counted;
mod cycles;
mod derangements;
mod footrule;
mod geometric;
mod matches;
mod permanent;
mod root;
mod subsets;
mod swaps;

pub(crate) use counted::{Counted, Counts};
pub(crate) use cycles::Cycles;
pub(crate) use derangements::Derangements;
pub(crate) use footrule::Footrule;
pub(crate) use geometric::{Geometric, for_each_choice, for_each_term};
pub(crate) use matches::{Matches, Quadrature};
pub(crate) use permanent::Permanent;
pub(crate) use root::Root;
pub(crate) use subsets::Subsets;
pub(crate) use swaps::{Swaps, stage_sums};

use crate::Form;
use rankwise_distance::Metric;
use rankwise_model::{
    Context, Draws, Model, ModelError, Observation, Ordering, Parameters, RankingRef, Sampler,
    Stages, sampling,
};
use rankwise_perm::{Stream, raw};
use std::fmt::Debug;
use std::sync::Arc;

/// A centre's items best first, and each item's place in it.
#[derive(Debug)]
pub(crate) struct Center {
    pub(crate) order: Ordering,
    pub(crate) places: raw::Scratch,
}

/// In every method, `s[j]` is the observed rank of the centre's j-th item.
pub(crate) trait Law: Debug + Send + Sync + 'static {
    const HAS_FACTORS: bool = false;
    const HAS_DRAW: bool = true;

    /// The negative logarithm of the weight.
    fn cost(&self, s: &[u32]) -> f64;
    fn ln_normalizer(&self) -> f64;
    fn expected(&self) -> Vec<f64>;

    fn normalizer_error(&self) -> Option<f64> {
        None
    }

    /// The log-probability of a row, complete or not, where that is cheaper than going by `s`.
    fn ln_row(&self, _row: Observation<'_>, _center: &Center) -> Option<f64> {
        None
    }

    /// As [`Stages::factors`], if `HAS_FACTORS`.
    fn factors(&self, _center: &[u32], _placed: &[bool], _depth: usize, _out: &mut [f64]) {}

    /// Fills `s` with an exact draw, if `HAS_DRAW`.
    fn draw(&self, _s: &mut [u32], _rng: &mut Stream) {}
}

#[derive(Debug)]
pub(crate) struct Centered<L> {
    form: Form,
    center: Center,
    values: Vec<f64>,
    law: L,
}

impl<L: Law> Centered<L> {
    pub(crate) fn model(form: Form, order: &Ordering, values: &[f64], law: L) -> Arc<dyn Model> {
        let center = Center { places: order.to_ranking().ranks().into(), order: order.clone() };
        Arc::new(Self { form, center, values: values.to_vec(), law })
    }
}

impl<L: Law> Model for Centered<L> {
    fn n_items(&self) -> usize {
        self.center.places.len()
    }

    fn parameters(&self) -> Parameters {
        Parameters::new(Some(self.center.order.clone()), self.values.clone())
    }

    #[inline]
    fn ln_pmf(&self, ranking: RankingRef<'_>) -> f64 {
        assert_eq!(ranking.n_items(), self.n_items(), "the ranking is of other items");
        -self.law.cost(&raw::compose(ranking.ranks(), self.center.order.items()))
            - self.law.ln_normalizer()
    }

    fn normalizer_error(&self) -> Option<f64> {
        self.law.normalizer_error()
    }

    fn closed_form(&self, row: Observation<'_>) -> Option<f64> {
        self.law.ln_row(row, &self.center)
    }

    fn ln_batch(
        &self,
        rows: &rankwise_model::Rows,
        range: std::ops::Range<usize>,
        out: &mut Vec<f64>,
    ) {
        let ln = |row: Observation<'_>| {
            self.closed_form(row).or_else(|| Some(self.ln_pmf(row.ranking()?)))
        };
        out.extend(range.map(|index| ln(rows.row(index)).unwrap_or(f64::NAN)));
    }

    fn stages(&self) -> Option<&dyn Stages> {
        // Factors that grow with the items would overflow.
        let grows = self.form.lee_yu().is_none() && self.values.iter().any(|&value| value < 0.0);
        (L::HAS_FACTORS && !grows).then_some(self)
    }

    fn expected_statistics(&self) -> Option<Vec<f64>> {
        Some(self.law.expected())
    }

    fn ln_normalizer(&self) -> Option<f64> {
        Some(self.law.ln_normalizer())
    }

    fn sample(&self, count: usize, sampler: Sampler, ctx: &Context) -> Result<Draws, ModelError> {
        let (order, n) = (self.center.order.items(), self.n_items());
        // Beyond 16 items, preparing each Spearman distance would take longer than the chain.
        let by_distance =
            self.form.metric().is_some_and(|metric| metric != Metric::Spearman || n <= 16);
        match sampler {
            Sampler::Auto | Sampler::Multistage if L::HAS_DRAW => {
                sampling::around(order, count, ctx, |s, rng| self.law.draw(s, rng))
            }
            Sampler::Auto if by_distance => {
                Counts::of(self.form, n)?.sample(self.values[0], &self.center, count, ctx)
            }
            Sampler::Distances if self.form.metric().is_some() => {
                Counts::of(self.form, n)?.sample(self.values[0], &self.center, count, ctx)
            }
            _ => sampling::generic(self, count, sampler, ctx),
        }
    }
}

impl<L: Law> Stages for Centered<L> {
    #[inline]
    fn factors(&self, placed: &[bool], depth: usize, out: &mut [f64]) {
        self.law.factors(self.center.order.items(), placed, depth, out);
    }

    fn ln_total(&self) -> f64 {
        self.law.ln_normalizer()
    }
}

/// One value for each of `count` terms, from one for each or one for all.
fn each(values: &[f64], count: usize) -> Vec<f64> {
    values.iter().copied().cycle().take(count).collect()
}

/// The terms' means, summed if the terms share one parameter.
fn summed_if(shared: bool, means: impl Iterator<Item = f64>) -> Vec<f64> {
    if shared { vec![means.sum()] } else { means.collect() }
}
