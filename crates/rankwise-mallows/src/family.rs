use crate::laws::{self, Centered};
use crate::{Form, fits};
use rankwise_model::{
    Context, Family, Fit, Kind, Model, ModelError, Parameters, Request, Weighted, check_data,
};
use std::sync::Arc;

/// Larger values would overflow exp.
const LARGEST_VALUE: f64 = 500.0;

/// A distance-based family.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Mallows {
    pub(crate) form: Form,
    pub(crate) negative: bool,
    pub(crate) tied_rank: bool,
}

impl Mallows {
    /// The family of this form, with parameters from 0 up.
    pub fn new(form: Form) -> Self {
        Self { form, negative: false, tied_rank: false }
    }

    /// Lets the parameters go below 0, in the forms that [can](Form::can_be_negative). A negative θ
    /// makes the centre unlikely, and is fitted only at a given centre.
    pub fn allow_negative(self, allow: bool) -> Self {
        Self { negative: allow && self.form.can_be_negative(), ..self }
    }

    /// For [`Form::WeightedKendall`]: scores a top-k row with the weights beyond k set to 0, which
    /// is the tied-rank method of the rankdist paper.
    pub fn tied_rank(self, tied_rank: bool) -> Self {
        Self { tied_rank: tied_rank && self.form == Form::WeightedKendall, ..self }
    }

    fn check_size(&self, n_items: usize) -> Result<(), ModelError> {
        let (limit, instead) = match self.form.metric() {
            _ if !self.negative || self.form == Form::Kendall => self.form.limit(),
            Some(metric) => (metric.count_limit(), "mallows-kendall"),
            None if self.form == Form::GmmHamming => (laws::Derangements::MAX_ITEMS, "gmm-kendall"),
            None => self.form.limit(),
        };
        ModelError::check_size(self.name(), n_items, limit, instead)
    }
}

impl Family for Mallows {
    fn name(&self) -> &str {
        self.form.name()
    }

    fn accepts(&self, kind: Kind) -> bool {
        match self.form {
            Form::Kendall | Form::GmmKendall => {
                matches!(kind, Kind::Complete | Kind::Top | Kind::Tied)
            }
            Form::Multistage | Form::WeightedKendall => matches!(kind, Kind::Complete | Kind::Top),
            _ => kind == Kind::Complete,
        }
    }

    fn check(&self, data: &Weighted<'_>) -> Result<(), ModelError> {
        if self.tied_rank
            && data.rows().iter().any(|row| !self.accepts(row.without_last_tie().kind()))
        {
            return Err(ModelError::Unsupported(
                "the tied-rank method takes only complete and top-k rows".into(),
            ));
        }
        self.check_size(data.n_items())
    }

    fn fit(
        &self,
        data: &Weighted<'_>,
        request: &Request<'_>,
        ctx: &Context,
    ) -> Result<Fit, ModelError> {
        check_data(self, data, request, true)?;
        self.check(data)?;
        request.check_start(self.name(), self.form.n_parameters(data.n_items()))?;
        if self.negative && self.form.lee_yu().is_none() && request.center.is_none() {
            return Err(ModelError::Unsupported(
                "a theta that may be negative is fitted only at a given centre, in one cluster"
                    .into(),
            ));
        }
        fits::fit(self, data, request, ctx)
    }

    fn build(&self, n: usize, parameters: &Parameters) -> Result<Arc<dyn Model>, ModelError> {
        self.check_size(n)?;
        let (form, lowest) = (self.form, if self.negative { -LARGEST_VALUE } else { 0.0 });
        let (center, values) = (
            parameters.checked(n, form.n_parameters(n), lowest..=LARGEST_VALUE)?,
            &parameters.values[..],
        );
        let is_negative = values.iter().any(|&value| value < 0.0);
        let model = match form {
            Form::Kendall | Form::GmmKendall | Form::Multistage => {
                Centered::model(form, center, values, laws::Geometric::new(form, n, values))
            }
            Form::WeightedKendall => {
                Centered::model(form, center, values, laws::Swaps::new(values, self.tied_rank)?)
            }
            Form::Cayley | Form::GmmCayley => {
                Centered::model(form, center, values, laws::Cycles::new(n, values))
            }
            Form::GmmHamming if is_negative => {
                Centered::model(form, center, values, laws::Derangements::new(values))
            }
            Form::Hamming | Form::Footrule | Form::Spearman if is_negative => {
                Centered::model(form, center, values, laws::Counted::new(form, n, values[0])?)
            }
            Form::Hamming | Form::GmmHamming => {
                Centered::model(form, center, values, laws::Matches::new(n, values))
            }
            Form::Ulam | Form::Rho => {
                Centered::model(form, center, values, laws::Counted::new(form, n, values[0])?)
            }
            Form::Footrule => {
                Centered::model(form, center, values, laws::Footrule::new(n, values[0]))
            }
            Form::Spearman if n > crate::form::SUBSET_LIMIT => {
                Centered::model(form, center, values, laws::Permanent::new(n, values[0]))
            }
            Form::WeightedRho => Centered::model(form, center, values, laws::Root::new(values)),
            _ => Centered::model(form, center, values, laws::Subsets::new(form, n, values)),
        };
        let overflow = || {
            ModelError::Parameters(
                "the parameters are so far below 0 that the normaliser overflows".into(),
            )
        };
        model.ln_normalizer().filter(|ln| ln.is_finite()).map(|_| model).ok_or_else(overflow)
    }

    fn step_work(&self, n_items: usize, n_rows: usize) -> f64 {
        let n = n_items as f64;
        let (fixed, per_cell) = match self.form {
            Form::Kendall => (n * (10.0 * n + 200.0), 5.0 + n / 8.0),
            Form::GmmKendall => (n * (20.0 * n + 1500.0), 50.0 + n / 8.0),
            Form::Multistage => (400.0 * n, 50.0),
            Form::WeightedKendall => (n * n * (50.0 + n), 50.0),
            Form::Cayley | Form::GmmCayley | Form::Ulam | Form::Rho => {
                (2.0 * n.powi(3).min(1e5), (6.0 * n * n).min(1e4))
            }
            Form::Hamming | Form::Footrule => (n * n * (100.0 + n), 8.0),
            Form::GmmHamming => (20_000.0 + n * (2000.0 + n * (100.0 + n)), 8.0),
            Form::Spearman if n_items > crate::form::SUBSET_LIMIT => (5e8, 8.0),
            Form::WeightedRho => {
                (4.0 * n * (n + 5.0) * rankwise_perm::raw::factorial(n_items), 8.0 * n * n)
            }
            _ => (n * (n + 5.0) * (3.0 * n.exp2() + 200.0), 8.0 + n),
        };
        2000.0 + fixed + per_cell * n * n_rows as f64
    }

    fn parameter_names(&self, items: &[String]) -> Vec<String> {
        let stem = if self.name().starts_with("weighted") { "w" } else { "theta" };
        match self.form.metric() {
            Some(_) => vec![stem.into()],
            None => {
                (1..=self.form.n_parameters(items.len())).map(|j| format!("{stem}{j}")).collect()
            }
        }
    }
}
