//! The one-`impl` route to a family.

use crate::centers::{self, Profile};
use crate::matrix::{self};
use crate::newton::{self, Objective, Optimum};
use crate::{
    Context, Family, Fit, Model, ModelError, Ordering, Parameters, RankingRef, Request, Search,
    Weighted,
};
use rankwise_perm::raw;
use std::fmt::Debug;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// The normaliser is a sum over all rankings.
const MAX_ITEMS: usize = 9;

/// An unnormalised density around a centre. [`DensityFamily`] supplies the rest.
pub trait Density: Debug + Send + Sync + 'static {
    /// The family's name.
    fn name(&self) -> &str;

    /// The continuous parameters for this many items.
    fn parameters(&self, n_items: usize) -> Vec<Bounded>;

    /// The logarithm of the weight of a ranking. `relative.ranks()[j]` is the observed rank of the
    /// centre's j-th item, so the centre itself is the identity. It must be finite within the bounds.
    fn ln_density(&self, relative: RankingRef<'_>, values: &[f64]) -> f64;
}

/// A parameter with its range and a starting value.
#[derive(Debug, Clone, PartialEq)]
pub struct Bounded {
    name: String,
    range: RangeInclusive<f64>,
    start: f64,
}

impl Bounded {
    /// A parameter that lies in `range` and whose search begins at `start`.
    pub fn new(name: impl Into<String>, range: RangeInclusive<f64>, start: f64) -> Self {
        Self { name: name.into(), range, start }
    }

    fn bounds(&self) -> newton::Bounds {
        (*self.range.start(), *self.range.end())
    }
}

/// A [`Density`] as a [`Family`], for up to 9 items: normalised and sampled by enumeration, and
/// fitted by a quasi-Newton method and a search over centres.
#[derive(Debug)]
pub struct DensityFamily<D>(Arc<D>);

impl<D: Density> DensityFamily<D> {
    /// Wraps a density.
    pub fn new(density: D) -> Self {
        Self(Arc::new(density))
    }

    fn bounded(&self, n: usize) -> Result<Vec<Bounded>, ModelError> {
        ModelError::check_size(self.name(), n, MAX_ITEMS, "mallows-kendall")?;
        let parameters = self.0.parameters(n);
        match parameters.iter().find(|parameter| !parameter.range.contains(&parameter.start)) {
            Some(parameter) => {
                Err(ModelError::Parameters(format!("{} starts outside its range", parameter.name)))
            }
            None => Ok(parameters),
        }
    }
}

#[derive(Debug)]
struct DensityModel<D> {
    density: Arc<D>,
    center: Ordering,
    values: Vec<f64>,
    ln_normalizer: f64,
}

fn ln_normalizer(density: &impl Density, n: usize, values: &[f64]) -> f64 {
    let mut terms = Vec::new();
    raw::for_each_permutation(n, |relative| {
        terms.push(density.ln_density(raw::ranking_ref(relative), values))
    });
    raw::ln_sum(&terms)
}

fn ln_weight(
    density: &impl Density,
    center: &[u32],
    ranking: RankingRef<'_>,
    values: &[f64],
) -> f64 {
    density.ln_density(raw::ranking_ref(&raw::compose(ranking.ranks(), center)), values)
}

impl<D: Density> Model for DensityModel<D> {
    fn n_items(&self) -> usize {
        self.center.n_items()
    }

    fn parameters(&self) -> Parameters {
        Parameters::new(Some(self.center.clone()), self.values.clone())
    }

    fn ln_pmf(&self, ranking: RankingRef<'_>) -> f64 {
        ln_weight(&*self.density, self.center.items(), ranking, &self.values) - self.ln_normalizer
    }

    fn ln_normalizer(&self) -> Option<f64> {
        Some(self.ln_normalizer)
    }
}

struct Problem<'a, D> {
    density: &'a D,
    data: &'a Weighted<'a>,
    bounded: Vec<Bounded>,
}

impl<D: Density> Problem<'_, D> {
    fn mean_ln_weight(&self, center: &[u32], values: &[f64]) -> f64 {
        let terms = self.data.iter().filter_map(|(row, weight)| {
            Some(weight * ln_weight(self.density, center, row.ranking()?, values))
        });
        terms.sum::<f64>() / self.data.total_weight()
    }

    fn maximize(
        &self,
        center: &[u32],
        warm: Option<&[f64]>,
        iterations: usize,
        ctx: &Context,
    ) -> Optimum {
        let start = warm.map_or_else(
            || self.bounded.iter().map(|parameter| parameter.start).collect(),
            <[f64]>::to_vec,
        );
        newton::maximize(&(self, center), &start, |i| self.bounded[i].bounds(), iterations, ctx)
    }
}

impl<D: Density> Objective for (&Problem<'_, D>, &[u32]) {
    fn evaluate(&self, x: &[f64], gradient: &mut [f64]) -> f64 {
        let (problem, center) = *self;
        let value = |x: &[f64]| {
            problem.mean_ln_weight(center, x) - ln_normalizer(problem.density, center.len(), x)
        };
        let (here, mut moved) = (value(x), x.to_vec());
        for (i, slope) in gradient.iter_mut().enumerate() {
            let ((low, high), size) = (problem.bounded[i].bounds(), 1e-4 * x[i].abs().max(0.1));
            let mut at = |step: f64| {
                moved[i] = x[i] + step;
                value(&moved)
            };
            // One-sided at a bound, to the same order as the central difference.
            *slope = match (x[i] - 2.0 * size >= low, x[i] + 2.0 * size <= high) {
                (true, true) => (at(size) - at(-size)) / (2.0 * size),
                (false, false) => 0.0,
                (_, room_above) => {
                    let step = if room_above { size } else { -size };
                    (4.0 * at(step) - at(2.0 * step) - 3.0 * here) / (2.0 * step)
                }
            };
            moved[i] = x[i];
        }
        here
    }
}

impl<D: Density> Profile for Problem<'_, D> {
    fn fit_at(&self, center: &[u32], warm: Option<&[f64]>, ctx: &Context) -> Optimum {
        self.maximize(center, warm, 200, ctx)
    }

    fn step_at(&self, center: &[u32], warm: &[f64], ctx: &Context) -> Optimum {
        self.maximize(center, Some(warm), 2, ctx)
    }

    fn fit_steps(&self) -> f64 {
        let (n, count) = (self.data.n_items(), self.bounded.len() as f64);
        (raw::factorial(n) + self.data.rows().len() as f64)
            * 5.0
            * n as f64
            * (2.0 * count + 1.0)
            * (count + 10.0)
    }

    fn improve(&self, center: &mut Vec<u32>, values: &[f64], budget: u64, ctx: &Context) {
        centers::improve_by(
            center,
            5 * center.len() * self.data.rows().len(),
            budget,
            ctx,
            |center| -self.mean_ln_weight(center, values),
        );
    }

    fn is_concave(&self) -> bool {
        false
    }
}

impl<D: Density> Family for DensityFamily<D> {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn check(&self, data: &Weighted<'_>) -> Result<(), ModelError> {
        self.bounded(data.n_items()).map(drop)
    }

    fn fit(
        &self,
        data: &Weighted<'_>,
        request: &Request<'_>,
        ctx: &Context,
    ) -> Result<Fit, ModelError> {
        crate::check_data(self, data, request, true)?;
        let problem = Problem { density: &*self.0, data, bounded: self.bounded(data.n_items())? };
        request.check_start(self.name(), problem.bounded.len())?;
        let found = centers::search(&problem, data, request, ctx);
        let x = &found.optimum.x;
        let model = self.build(
            data.n_items(),
            &Parameters::new(Some(raw::ordering(&found.center)), x.clone()),
        )?;
        let fit = Fit {
            stop: found.stop(ctx),
            ..Fit::new(model, found.optimum.value * data.total_weight(), x.len(), found.status)
        };
        if request.search == Search::Step {
            return Ok(fit);
        }
        let bounds = |i: usize| problem.bounded[i].bounds();
        let at_limit = |i: usize| x[i] <= bounds(i).0 || x[i] >= bounds(i).1;
        let information =
            newton::curvature_of(&(&problem, &found.center[..]), x, bounds) * data.total_weight();
        Ok(fit.with_covariance(x.len(), matrix::covariance(&information, at_limit), at_limit))
    }

    fn build(&self, n_items: usize, parameters: &Parameters) -> Result<Arc<dyn Model>, ModelError> {
        let (bounded, values) = (self.bounded(n_items)?, parameters.values.clone());
        let center = parameters.checked(n_items, bounded.len(), f64::MIN..=f64::MAX)?.clone();
        if let Some((parameter, value)) =
            bounded.iter().zip(&values).find(|(parameter, value)| !parameter.range.contains(value))
        {
            return Err(ModelError::Parameters(format!(
                "{} must be in {:?}, not {value}",
                parameter.name, parameter.range
            )));
        }
        let ln_normalizer = ln_normalizer(&*self.0, n_items, &values);
        if !ln_normalizer.is_finite() {
            return Err(ModelError::Parameters(format!(
                "the density of {} is not finite at {values:?}; narrow its bounds",
                self.name()
            )));
        }
        Ok(Arc::new(DensityModel { density: self.0.clone(), center, values, ln_normalizer }))
    }

    fn step_work(&self, n_items: usize, n_rows: usize) -> f64 {
        let count = self.0.parameters(n_items).len() as f64;
        5.0 * n_items as f64
            * ((raw::factorial(n_items) + n_rows as f64) * (2.0 * count + 1.0) * (count + 3.0)
                + (n_rows * n_items * n_items) as f64)
    }

    fn parameter_names(&self, items: &[String]) -> Vec<String> {
        self.0.parameters(items.len()).into_iter().map(|parameter| parameter.name).collect()
    }
}
