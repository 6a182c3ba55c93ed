use crate::{Context, Fit, Kind, Model, ModelError, Ordering, Parameters, Weighted};
use std::fmt::Debug;
use std::sync::Arc;

/// A set of models, and the way to fit one. [`Density`](crate::Density) is the shorter route.
pub trait Family: Debug + Send + Sync {
    /// The name in the registry and in saved models.
    fn name(&self) -> &str;

    /// Fits rows of the kinds that the family [`accepts`](Self::accepts). Call [`fit`](crate::fit)
    /// instead, which checks the data and takes every kind.
    ///
    /// Weights are fractional, and the result must be no worse than `request.start`, so that one
    /// EM serves every family.
    fn fit(
        &self,
        data: &Weighted<'_>,
        request: &Request<'_>,
        ctx: &Context,
    ) -> Result<Fit, ModelError>;

    /// Whether [`fit`](Self::fit) takes rows of this kind as they are. Other rows reach it as
    /// weighted completions.
    fn accepts(&self, kind: Kind) -> bool {
        kind == Kind::Complete
    }

    /// Refuses, at once, data that the family cannot fit.
    fn check(&self, _data: &Weighted<'_>) -> Result<(), ModelError> {
        Ok(())
    }

    /// The model with these parameters. Saving, and moves of the centre in mixtures, need it.
    fn build(
        &self,
        _n_items: usize,
        _parameters: &Parameters,
    ) -> Result<Arc<dyn Model>, ModelError> {
        Err(ModelError::Unsupported(format!("{} cannot be built from parameters", self.name())))
    }

    /// The rough work of one step of EM, in nanoseconds on one core. Budgets are divided by it.
    fn step_work(&self, n_items: usize, n_rows: usize) -> f64 {
        2000.0 + 15.0 * (n_items * n_rows) as f64
    }

    /// A name for each of a model's values, given the items' names.
    fn parameter_names(&self, _items: &[String]) -> Vec<String> {
        Vec::new()
    }
}

/// How to look for the centre.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Search {
    /// The global optimum where the budget allows, and otherwise a wide local search.
    #[default]
    Global,
    /// Adjacent swaps from the start's centre, or else from the Borda ranking, as in the rankdist paper.
    Adjacent,
    /// The Borda ranking, as in the PerMallows paper.
    Borda,
    /// One cheap improvement on the start, without standard errors: a step of EM.
    Step,
}

/// What a fit is asked to do, beyond the default of finding the best model.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Request<'a> {
    /// A model of the same family to start from.
    pub start: Option<&'a dyn Model>,
    /// Fit the other parameters at this centre.
    pub center: Option<&'a Ordering>,
    /// Hold the continuous parameters at these values, and look only for the centre. Only
    /// [`fit`](crate::fit) does that; a family never sees them.
    pub values: Option<&'a [f64]>,
    /// How to look for the centre.
    pub search: Search,
    /// The work to allow, in steps of roughly a nanosecond on one core.
    pub budget: u64,
    /// Spread each incomplete row evenly over its completions, as in the rankdist paper, rather
    /// than maximise its probability.
    pub equal_probability: bool,
}

impl Default for Request<'_> {
    fn default() -> Self {
        Self {
            start: None,
            center: None,
            values: None,
            search: Search::Global,
            budget: 5_000_000_000,
            equal_probability: false,
        }
    }
}

impl<'a> Request<'a> {
    /// Refuses a start that does not have the family's `count` values.
    pub fn check_start(&self, family: &str, count: usize) -> Result<(), ModelError> {
        if self.start.is_some_and(|start| start.parameters().values.len() != count) {
            return Err(ModelError::Parameters(format!("the start is not a model of {family}")));
        }
        Ok(())
    }

    /// A step of EM, from `start` if there is one.
    pub fn step(start: Option<&'a dyn Model>) -> Self {
        Self { start, search: Search::Step, budget: 50_000_000, ..Self::default() }
    }
}
